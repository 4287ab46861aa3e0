//! `exprloom compile`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use exprloom::Language;
use exprloom::session::Session;

use crate::flags::derive::DeriveFlag;
use crate::flags::device::{DeviceFlags, TypeFlag};
use crate::flags::input::Input;
use crate::io::console::Console;
use crate::io::outcome::{Outcome, Stop};
use crate::io::remedies::Surface;
use crate::io::{files, paths};

/// Compile a formula or a sheet to an image that a device can run
#[derive(Args)]
#[command(
    after_help = "Example:\n  exprloom compile 'a*x^2 + b*x + c' --type f32 --vars a,b,c,x -o q.img"
)]
pub struct Compile {
    /// Where to write the image; - for standard output
    #[arg(short, long, value_name = "IMAGE")]
    output: PathBuf,
    #[command(flatten)]
    number_type: TypeFlag,
    #[command(flatten)]
    device: DeviceFlags,
    /// The form to write the image in
    #[arg(long, value_enum, value_name = "FORM", default_value = "bin")]
    emit: Emit,
    /// Leave the names out
    #[arg(long)]
    strip: bool,
    #[command(flatten)]
    derive: DeriveFlag,

    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    /// The bytes as they are
    Bin,
    /// A C header
    C,
    /// Rust items
    Rust,
}

impl Compile {
    pub fn run(&self, console: &mut Console) -> Outcome {
        console.surface = Surface::Device;
        if self.input.is_file(&self.output) && self.output.is_file() {
            return Err(Stop::Usage("that would replace the source with its image"));
        }
        let opened = self.input.open(Language::Mep, false, console)?;
        let definitions = self.input.language.definitions(&opened.options, console)?;
        console.warn(&self.device.hidden_by(&definitions))?;
        let session = Session::new(&opened.options).number_type(self.number_type.number_type);
        let session = self.derive.apply(self.device.apply(session.define(definitions)));
        let subject = opened.single(&session)?;
        let compiled = session.compile(&subject)?.stripped(self.strip);
        console.warn(compiled.warnings())?;

        let is_printed = paths::is_standard_output(&self.output);
        let sheet_file = subject.sheet().map(|sheet| Path::new(sheet.source().name()));
        let named_after = sheet_file.filter(|_| is_printed).unwrap_or(&self.output);
        let name = named_after.file_stem().unwrap_or_default().to_string_lossy();
        let name = name.trim_matches(['<', '>']);
        let bytes = match self.emit {
            Emit::Bin => compiled.image(),
            Emit::C => compiled.to_c(name).into_bytes(),
            Emit::Rust => compiled.to_rust(name).into_bytes(),
        };
        if is_printed { console.write(&bytes) } else { files::replace(&self.output, &bytes) }
    }
}
