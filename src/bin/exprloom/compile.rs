//! `exprloom compile`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use exprloom::vm::{Arity, Number};
use exprloom::{Formula, Language, NumberVisitor};

use crate::arguments::{OrderFlag, TypeFlag};
use crate::console::{Console, Outcome, Stop};
use crate::emit::Emit;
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
    variables: OrderFlag,
    /// A function that the device has, in the order of its table: adc/1, or mean/2+ for two or more
    #[arg(long = "func", value_name = "NAME/ARITY", value_parser = function, allow_hyphen_values = true)]
    functions: Vec<(String, Arity)>,
    /// The form to write the image in
    #[arg(long, value_enum, value_name = "FORM", default_value = "bin")]
    emit: Emit,
    /// Leave the names out
    #[arg(long)]
    strip: bool,
    #[command(flatten)]
    input: Input,
}

fn function(text: &str) -> Result<(String, Arity), &'static str> {
    let parsed =
        text.rsplit_once('/').filter(|(name, _)| !name.is_empty()).and_then(|(name, arity)| {
            let arity = match arity.strip_suffix('+') {
                Some(least) => Arity::at_least(least.parse().ok()?),
                None => Arity::exactly(arity.parse().ok()?),
            };
            Some((name.to_owned(), arity))
        });
    parsed.ok_or("write it as in `--func adc/1`, with at most 255 arguments")
}

impl Compile {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let image =
            self.number_type.visit(&self.input.options(Language::Mep), Typed(self, console))?;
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
        let Self(Compile { input, variables, functions, strip, emit, output, .. }, console) = self;
        let options = input.options(Language::Mep);
        let symbols = variables.apply(input.language.symbols::<T>(&options, console)?);
        let symbols = (functions.iter())
            .fold(symbols, |symbols, (name, arity)| symbols.device_function(name, *arity));
        let program = Formula::parse_leniently(&options, input.single(options.language())?)
            .compile(&symbols)?;
        console.warn(program.warnings())?;
        let image = if *strip { program.stripped_image() } else { program.image() };
        Ok(emit.wrap(image, &program, output))
    }
}
