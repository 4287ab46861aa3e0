//! Results, diagnostics and misuse as JSON.

use std::ops::Range;

use exprloom::{Diagnostic, Error, Remedy};
use serde_json::{Value, json};

/// The names of the texts other than the formula.
pub const GRAMMAR: &str = "<grammar>";
pub const DEFINITION: &str = "<definition>";

pub enum Refusal {
    Formula(Error),
    /// The caller's options are wrong.
    Usage(String),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Formula(error)
    }
}

pub type Answer<T = Value> = Result<T, Refusal>;

pub fn answer(work: impl FnOnce() -> Answer) -> String {
    let answer = match work() {
        Ok(result) => json!({"result": result}),
        Err(Refusal::Formula(error)) => json!({"diagnostics": diagnostics(error.diagnostics())}),
        Err(Refusal::Usage(message)) => json!({"misuse": message}),
    };
    answer.to_string()
}

/// A result with no warnings stays as it is, for callers that compare it whole.
pub fn with_warnings(mut result: Value, warnings: &[Diagnostic]) -> Value {
    if !warnings.is_empty() {
        result["warnings"] = diagnostics(warnings);
    }
    result
}

pub fn diagnostics(diagnostics: &[Diagnostic]) -> Value {
    diagnostics.iter().map(diagnostic).collect()
}

/// JavaScript indexes strings by UTF-16 units.
pub fn in_units(text: &str, range: Range<usize>) -> [usize; 2] {
    let before = |offset| text.char_indices().take_while(move |(at, _)| *at < offset);
    [range.start, range.end].map(|offset| before(offset).map(|(_, c)| c.len_utf16()).sum())
}

fn diagnostic(diagnostic: &Diagnostic) -> Value {
    let source = diagnostic.source();
    let units = |range| in_units(source.text(), range);
    let labels = diagnostic.labels().iter().map(|label| {
        let ([start, end], (line, column)) = (units(label.range()), source.line_and_column(label.range().start));
        json!({"start": start, "end": end, "line": line, "column": column, "message": label.message()})
    });
    let fixes = diagnostic.fixes().iter().map(|fix| {
        let [start, end] = units(fix.range());
        json!({"start": start, "end": end, "replacement": fix.replacement(), "safe": fix.is_safe()})
    });
    json!({
        "severity": diagnostic.severity().to_string(),
        "code": diagnostic.code().as_str(),
        "message": diagnostic.message(),
        "source": source.name().trim_matches(['<', '>']),
        "labels": Value::from_iter(labels),
        "help": diagnostic.clone().word_remedy(as_options).help(),
        "fixes": Value::from_iter(fixes),
    })
}

/// `None` for what JavaScript has no option for.
fn as_options(remedy: &Remedy) -> Option<String> {
    Some(match remedy {
        Remedy::GiveValue(_) => "give it a value in `variables`, or list it in `order`".into(),
        Remedy::SetInput(_) => "give it a value among the inputs".into(),
        Remedy::GiveRange(_) => "give it one in `ranges`, or a value in `variables`".into(),
        Remedy::DefineFunction(name) => format!("add `{name}(x) = …` to `definitions`"),
        Remedy::DefineConstant => "give the name a value in `definitions`, as in `n = 10`".into(),
        Remedy::UseDynamicType => "leave `type` out".into(),
        Remedy::EvaluateOnHost => "use `evaluate`".into(),
        Remedy::SwitchLanguage(language) => format!("set `language` to \"{language}\""),
        Remedy::UseDecimalComma => "in asciimath, set `decimal` to \",\"".into(),
        _ => return None,
    })
}
