//! `exprloom compile`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use exprloom::vm::Number;
use exprloom::{Formula, Language, NumberVisitor};

use crate::arguments::{TypeFlag, VariablesFlag};
use crate::console::{Console, Outcome, Stop};
use crate::files;
use crate::formulas::Input;

/// Compile a formula to an image that a device can run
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
    variables: VariablesFlag,
    /// Leave the names out
    #[arg(long)]
    strip: bool,
    #[command(flatten)]
    input: Input,
}

impl Compile {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let image = self.number_type.visit(Typed(self, console))?;
        if files::is_standard_stream(&self.output) {
            return console.out.write_all(&image).map_err(|error| Stop::from_output(&error));
        }
        files::replace(&self.output, &image)
    }
}

struct Typed<'a>(&'a Compile, &'a mut Console);

impl NumberVisitor for Typed<'_> {
    type Output = Outcome<Vec<u8>>;

    fn visit<T: Number>(self) -> Self::Output {
        let Self(Compile { input, variables, strip, .. }, console) = self;
        let options = input.options(Language::Mep);
        let symbols = variables.apply(input.language.symbols::<T>(&options, console)?);
        let program = Formula::parse_leniently(&options, input.single(options.language())?)
            .compile(&symbols)?;
        console.warn(program.warnings())?;
        Ok(if *strip { program.stripped_image() } else { program.image() })
    }
}
