//! `exprloom compile`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use exprloom::vm::Number;
use exprloom::{Formula, Language, NumberVisitor, Options, Symbols};

use crate::console::Console;
use crate::derive::DeriveFlag;
use crate::device_flags::{DeviceFlags, TypeFlag};
use crate::formulas::Input;
use crate::outcome::{Outcome, Stop};
use crate::remedies::Surface;
use crate::sheets::Opened;
use crate::{files, paths};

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
    fn symbols<T>(&self, options: &Options, console: &mut Console) -> Outcome<Symbols<T>> {
        let definitions = self.input.language.definitions(options, console)?;
        console.warn(&self.device.hidden_by(&definitions))?;
        Ok(self.device.symbols(&definitions))
    }

    pub fn run(&self, console: &mut Console) -> Outcome {
        console.surface = Surface::Device;
        if self.input.is_file(&self.output) && self.output.is_file() {
            return Err(Stop::Usage("that would replace the source with its image"));
        }
        let image = match self.input.sheet(false, console)? {
            Some(opened) => {
                self.derive.refuse_sheet()?;
                self.number_type.visit(&opened.options, OfSheet(self, &opened, console))?
            }
            None => {
                let options = self.input.options(Language::Mep, false, console)?;
                self.derive
                    .number_type(&self.number_type)
                    .visit(&options, Typed(self, &options, console))?
            }
        };
        if paths::is_standard_output(&self.output) {
            return console.write(&image);
        }
        files::replace(&self.output, &image)
    }
}

struct Typed<'a>(&'a Compile, &'a Options, &'a mut Console);

impl NumberVisitor for Typed<'_> {
    type Output = Outcome<Vec<u8>>;

    fn visit<T: Number>(self) -> Self::Output {
        let Self(command @ Compile { input, derive, strip, emit, output, .. }, options, console) =
            self;
        let symbols = command.symbols::<T>(options, console)?;
        let formula = Formula::parse_leniently(options, input.single(options.language())?);
        let program = derive.compile(&formula, &symbols)?;
        console.warn(program.warnings())?;
        let name = output.file_stem().unwrap_or_default().to_string_lossy();
        Ok(match emit {
            Emit::Bin if *strip => program.stripped_image(),
            Emit::Bin => program.image(),
            Emit::C => program.to_c(&name, *strip).into_bytes(),
            Emit::Rust => program.to_rust(&name, *strip).into_bytes(),
        })
    }
}

struct OfSheet<'a>(&'a Compile, &'a Opened, &'a mut Console);

impl NumberVisitor for OfSheet<'_> {
    type Output = Outcome<Vec<u8>>;

    fn visit<T: Number>(self) -> Self::Output {
        let Self(
            command @ &Compile { strip, emit, ref output, .. },
            Opened { sheet, options },
            console,
        ) = self;
        let symbols = command.symbols::<T>(options, console)?;
        let calculator = sheet.compile(&symbols)?;
        console
            .warn(&[calculator.program().warnings(), &sheet.example_warnings(&symbols)].concat())?;
        let named_after = if paths::is_standard_output(output) {
            Path::new(sheet.source().name())
        } else {
            output
        };
        let name = named_after.file_stem().unwrap_or_default().to_string_lossy();
        let name = name.trim_matches(['<', '>']);
        Ok(match emit {
            Emit::Bin if strip => calculator.program().stripped_image(),
            Emit::Bin => calculator.program().image(),
            Emit::C => calculator.to_c(name, strip).into_bytes(),
            Emit::Rust => calculator.to_rust(name, strip).into_bytes(),
        })
    }
}
