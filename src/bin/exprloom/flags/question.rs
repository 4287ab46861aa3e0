//! The flags that configure the analysis, and its progress bar.

use std::io::{self, IsTerminal};
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use exprloom::analysis::{Libm, Question};
use exprloom::session::Session;
use exprloom::vm::NumberType;
use indicatif::{ProgressBar, ProgressStyle};

use super::values::VariableFlags;
use crate::io::console::Console;
use crate::io::outcome::Outcome;

/// The delay before the progress bar appears, so that a quick analysis shows none.
const QUIET_START: Duration = Duration::from_millis(300);

#[derive(Args)]
pub struct QuestionFlags {
    /// Fail unless every output is proved to be off by at most this much
    #[arg(long, value_name = "E", value_parser = error_size)]
    max_error: Option<f64>,
    /// How much work the search may do. More may tighten a bound, or settle a fault [default: 100]
    #[arg(long, value_name = "N")]
    effort: Option<u32>,
    /// The math library that the device calls: Rust's libm crate; glibc, newlib or picolibc; or avr-libc
    /// [default: the sheet's, or rust]
    #[arg(long, value_name = "LIBRARY", value_parser = libm_parser())]
    libm: Option<Libm>,
}

#[derive(Args)]
#[command(next_help_heading = "Values")]
pub struct RangeFlags {
    /// The values that an input takes: x=0..3.3, 'x=-pi..pi', or 'adc=0..4095 step 1'
    #[arg(long = "range", value_name = "NAME=LO..HI", value_parser = range)]
    ranges: Vec<(String, Vec<String>)>,
}

fn libm_parser() -> impl TypedValueParser<Value = Libm> {
    PossibleValuesParser::new(Libm::ALL.iter().map(|libm| libm.name()))
        .try_map(|name| Libm::from_name(&name).ok_or("no such library"))
}

fn error_size(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|size: &f64| *size >= 0.0)
        .ok_or("write a number that is not negative, such as 0.01")
}

/// Parses `NAME=LO..HI step S` into the name and a list of the low end, the high end and any step.
fn range(text: &str) -> Result<(String, Vec<String>), &'static str> {
    let parts = || {
        let (name, rest) = text.split_once('=')?;
        let (low, rest) = rest.split_once("..").filter(|(_, rest)| !rest.starts_with('.'))?;
        let numbers = Vec::from_iter(
            [low]
                .into_iter()
                .chain(rest.splitn(2, " step "))
                .map(|number| number.trim().to_owned()),
        );
        (!name.trim().is_empty() && !numbers.iter().any(String::is_empty))
            .then(|| (name.trim().to_owned(), numbers))
    };
    parts().ok_or("write it as in `--range x=0..3.3` or `--range 'x=0..4095 step 1'`")
}

impl QuestionFlags {
    pub fn are_given(&self) -> bool {
        self.max_error.is_some() || self.effort.is_some() || self.libm.is_some()
    }

    pub fn question(&self) -> Question {
        let question = self.max_error.into_iter().fold(Question::new(), Question::max_error);
        let question = self.libm.into_iter().fold(question, Question::libm);
        self.effort.into_iter().fold(question, Question::effort)
    }
}

impl RangeFlags {
    /// Adds the `--range` and `--var` values to the question. A `--var` overrides a `--range` of
    /// the same name.
    pub fn add_to(
        &self,
        mut question: Question,
        variables: &VariableFlags,
        session: &Session,
        console: &mut Console,
    ) -> Outcome<Question> {
        // Pass a plain number on as text, since converting a large integer to `f64` would lose
        // digits.
        let mut decimal = |name: &str, text: &str| -> Outcome<String> {
            if text.trim().parse::<f64>().is_ok() {
                return Ok(text.trim().to_owned());
            }
            let (value, warnings) = session.read_real(name, text)?;
            console.warn(&warnings).map(|()| format!("{value}"))
        };
        for (name, numbers) in &self.ranges {
            let numbers: Vec<String> =
                numbers.iter().map(|number| decimal(name, number)).collect::<Outcome<_>>()?;
            question = match numbers.get(2) {
                Some(step) => question.steps(name, &numbers[0], &numbers[1], step),
                None => question.range(name, &numbers[0], &numbers[1]),
            };
        }
        variables.given.iter().try_fold(question, |question, (name, text)| {
            Ok(question.value(name, decimal(name, text)?))
        })
    }
}

/// Calls `work` with the question, and shows a progress bar if standard error is a terminal.
pub fn with_progress<R>(
    question: &Question,
    number_type: NumberType,
    work: impl FnOnce(&Question) -> R,
) -> R {
    if !io::stderr().is_terminal() {
        return work(question);
    }
    let style = ProgressStyle::with_template("analysing in {prefix} {wide_bar} {percent}%");
    let bar =
        ProgressBar::new(1000).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let shown = bar.clone();
    let result = work(&question.clone().progress(move |share| {
        if shown.elapsed() > QUIET_START {
            shown.set_prefix(number_type.to_string());
            shown.set_position((1000.0 * share) as u64);
        }
    }));
    bar.finish_and_clear();
    result
}
