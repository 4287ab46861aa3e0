//! Converts results, diagnostics and usage errors to JavaScript objects.

use std::ops::Range;

use exprloom::{Diagnostic, Error, Remedy};
use wasm_bindgen::JsValue;

use crate::object::{list, object, or_null};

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

pub type Answer<T = JsValue> = Result<T, Refusal>;

pub fn answer(work: impl FnOnce() -> Answer) -> JsValue {
    match work() {
        Ok(result) => object! {result: result},
        Err(Refusal::Formula(error)) => object! {diagnostics: diagnostics(error.diagnostics())},
        Err(Refusal::Usage(message)) => object! {misuse: message},
    }
}

/// Returns `None` if there are no warnings. The result then has no `warnings` field, which suits
/// callers that compare the whole object.
#[cfg(feature = "core")]
pub fn warnings(warnings: &[Diagnostic]) -> Option<JsValue> {
    (!warnings.is_empty()).then(|| diagnostics(warnings))
}

pub fn diagnostics(diagnostics: &[Diagnostic]) -> JsValue {
    list(diagnostics.iter().map(diagnostic))
}

/// Converts a byte range to UTF-16 code units, by which JavaScript indexes strings.
pub fn in_units(text: &str, range: Range<usize>) -> [usize; 2] {
    let before = |offset| text.char_indices().take_while(move |(at, _)| *at < offset);
    [range.start, range.end].map(|offset| before(offset).map(|(_, c)| c.len_utf16()).sum())
}

fn diagnostic(diagnostic: &Diagnostic) -> JsValue {
    let source = diagnostic.source();
    let units = |range| in_units(source.text(), range);
    let labels = diagnostic.labels().iter().map(|label| {
        let ([start, end], (line, column)) =
            (units(label.range()), source.line_and_column(label.range().start));
        object! {start: start, end: end, line: line, column: column, message: label.message()}
    });
    let fixes = diagnostic.fixes().iter().map(|fix| {
        let [start, end] = units(fix.range());
        object! {start: start, end: end, replacement: fix.replacement(), safe: fix.is_safe()}
    });
    object! {
        severity: diagnostic.severity().to_string(),
        code: diagnostic.code().as_str(),
        message: diagnostic.message(),
        source: source.name().trim_matches(['<', '>']),
        labels: list(labels),
        help: or_null(diagnostic.clone().word_remedy(as_options).help()),
        fixes: list(fixes),
    }
}

/// Describes a remedy in terms of the JavaScript options, or returns `None` if it has no option.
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
