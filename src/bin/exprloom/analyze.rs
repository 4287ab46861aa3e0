//! `exprloom analyze`.

use clap::{Args, ValueEnum};
use exprloom::analysis::{Analysis, Question, SideBySide};
use exprloom::vm::{Number, NumberType};
use exprloom::{
    Code, Definition, Diagnostic, Error, Formula, Language, NumberVisitor, Sheet, Symbols,
};

use crate::console::Console;
use crate::device_flags::TypeFlag;
use crate::formulas::Input;
use crate::outcome::{self, Outcome};
use crate::question::{self, QuestionFlags, RangeFlags};
use crate::value_reader::ValueReader;
use crate::values::VariableFlags;

const SIDE_BY_SIDE: [NumberType; 3] = [NumberType::F64, NumberType::F32, NumberType::Q16_16];

/// Prove that a formula cannot fail on a range of inputs, and bound its rounding error
#[derive(Args)]
#[command(
    after_help = "Without --type it shows f64, f32 and q16.16 side by side, and the exit status is that \
    of f64.\n\nExample:\n  exprloom analyze 'x*(3.3/4095)' --range 'x=0..4095 step 1'"
)]
pub struct Analyze {
    /// Who is to read it
    #[arg(long, value_enum, value_name = "OUTPUT", default_value = "text")]
    to: Output,
    #[command(flatten)]
    number_type: TypeFlag,
    #[command(flatten)]
    question: QuestionFlags,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    ranges: RangeFlags,
    #[command(flatten)]
    variables: VariableFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Output {
    /// People
    Text,
    /// Programs: one line for each number type
    Json,
    /// A browser: the text, and plots
    Page,
}

#[derive(Clone, Copy)]
enum Subject<'a> {
    Formula(&'a Formula),
    Sheet(&'a Sheet),
}

impl Analyze {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let (options, sheet) = match self.input.sheet(false, console)? {
            Some(opened) => (opened.options, Some(opened.sheet)),
            None => (self.input.options(Language::Mep, false, console)?, None),
        };
        if options.language() == Language::Tcl {
            let problem = outcome::problem(
                "analyze",
                Code::Unsupported,
                "Tcl cannot be analysed, since it mixes integers and floats",
            );
            return Err(Error::from(problem.with_help(
                "write the formula in `--lang cexpr`, whose syntax is close, without the `$`",
            ))
            .into());
        }
        let reader = ValueReader::new(&options, &self.input.language, false);
        let question =
            self.ranges.add_to(self.question.question(), &self.variables, &reader, console)?;
        let definitions = self.input.language.definitions(&options, console)?;
        match &sheet {
            Some(sheet) => {
                self.show(Typed(Subject::Sheet(sheet), &definitions, &question), console)
            }
            None => {
                let formula =
                    Formula::parse_leniently(&options, self.input.single(options.language())?);
                self.show(Typed(Subject::Formula(&formula), &definitions, &question), console)
            }
        }
    }

    fn show(
        &self,
        Typed(subject, definitions, question): Typed<'_>,
        console: &mut Console,
    ) -> Outcome {
        let analyze = |number_type: NumberType| {
            let analysis = question::with_progress(question, number_type, |question| {
                number_type.visit(Typed(subject, definitions, question))
            });
            analysis.expect("the flag takes only the types that come with the crate")
        };
        let types =
            self.number_type.number_type.as_ref().map_or(&SIDE_BY_SIDE[..], std::slice::from_ref);
        let first = analyze(types[0])?;
        console.warn_before_run(first.warnings())?;
        let errors = first.errors();
        let others = types[1..].iter().map(|&number_type| (number_type, analyze(number_type)));
        let all = Vec::from_iter([(types[0], Ok(first))].into_iter().chain(others));

        match self.to {
            Output::Json => all.iter().try_for_each(|(number_type, analysis)| {
                console.line(json(*number_type, analysis))
            })?,
            Output::Page => console.line(SideBySide::from_iter(all).page())?,
            Output::Text => console.print(SideBySide::from_iter(all))?,
        }
        self.conclude(&errors, console);
        Ok(())
    }

    /// The text has shown them already.
    fn conclude(&self, errors: &[Diagnostic], console: &mut Console) {
        if self.to == Output::Text && console.is_for_people() {
            console.errors += errors.len();
        } else {
            console.report(errors);
        }
    }
}

fn json(number_type: NumberType, analysis: &Result<Analysis, Error>) -> String {
    analysis.as_ref().map(Analysis::to_json).unwrap_or_else(|error| {
        let message = serde_json::Value::from(error.first().message());
        format!(
            r#"{{"type":"{number_type}","outputs":[],"faults":[],"holds":false,"error":{message}}}"#
        )
    })
}

struct Typed<'a>(Subject<'a>, &'a [Definition], &'a Question);

impl NumberVisitor for Typed<'_> {
    type Output = Result<Analysis, Error>;

    fn visit<T: Number>(self) -> Self::Output {
        let Self(subject, definitions, question) = self;
        let symbols = definitions.iter().cloned().fold(Symbols::<T>::new(), Symbols::define);
        match subject {
            Subject::Formula(formula) => formula.analyze(&symbols, question),
            Subject::Sheet(sheet) => sheet.analyze(&symbols, question),
        }
    }
}
