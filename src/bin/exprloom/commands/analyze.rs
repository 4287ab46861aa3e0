//! `exprloom analyze`.

use clap::{Args, ValueEnum};
use exprloom::analysis::{Analysis, Question, SideBySide};
use exprloom::session::{Session, Subject};
use exprloom::vm::NumberType;
use exprloom::{Code, Diagnostic, Error, Language};

use crate::flags::device::TypeFlag;
use crate::flags::input::Input;
use crate::flags::question::{self, QuestionFlags, RangeFlags};
use crate::flags::values::VariableFlags;
use crate::io::console::Console;
use crate::io::outcome::{self, Outcome};

const SIDE_BY_SIDE: [NumberType; 3] = [NumberType::F64, NumberType::F32, NumberType::Q16_16];

/// Prove that a formula cannot fail on a range of inputs, and bound its rounding error
#[derive(Args)]
#[command(
    after_help = "Without --type it shows f64, f32 and q16.16 side by side, and the exit status is that \
    of f64.\n\nExample:\n  exprloom analyze 'x*(3.3/4095)' --range 'x=0..4095 step 1'"
)]
pub struct Analyze {
    /// The output format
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

impl Analyze {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let opened = self.input.open(Language::Mep, false, console)?;
        if opened.options.language() == Language::Tcl {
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
        let session = self.input.language.session(&opened.options, &self.number_type, console)?;
        let question =
            self.ranges.add_to(self.question.question(), &self.variables, &session, console)?;
        self.show(&opened.single(&session)?, &session, &question, console)
    }

    fn show(
        &self,
        subject: &Subject,
        session: &Session,
        question: &Question,
        console: &mut Console,
    ) -> Outcome {
        let analyze = |number_type: NumberType| {
            let session = session.clone().number_type(number_type);
            question::with_progress(question, number_type, |it| session.analyze(subject, it))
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

    /// Reports the errors, or only counts them if the text output has already shown them.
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
