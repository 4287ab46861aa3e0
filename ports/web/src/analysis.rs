//! Exports the range and error analysis of a formula or a sheet.

use std::str::FromStr;

use exprloom::analysis::{Cause, Fault, Libm, Output, Question, SideBySide};
use exprloom::session::Form;
use exprloom::{Language, Sheet};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use crate::answer::{Answer, Refusal, answer, diagnostics, in_units};
use crate::object::{list, object, or_null, record};
use crate::request::{Request, texts};

#[wasm_bindgen]
pub fn analyze(text: &str, is_sheet: bool, options: JsValue) -> JsValue {
    answer(|| {
        let named = Sheet::language_of(&text.into()).filter(|_| is_sheet);
        let request = Request::new(options, named, Language::Mep)?;
        let session = request.session(Some("type"))?;
        let subject = session.parse(if is_sheet { Form::Sheet } else { Form::Formula }, text);
        let analysis = session.analyze(&subject, &question(&request)?)?;
        Ok(object! {
            type: analysis.number_type().to_string(),
            holds: analysis.holds(),
            outputs: list(analysis.outputs().iter().map(|each| output(each, text))),
            states: list(analysis.states().iter().map(|each| output(each, text))),
            faults: list(analysis.faults().iter().map(|each| fault(each, text))),
            assumptions: list(analysis.assumptions()),
            warnings: diagnostics(analysis.warnings()),
            text: analysis.to_string(),
            page: or_null(request.flag("page").then(|| SideBySide::from(analysis.clone()).page())),
        })
    })
}

fn question(request: &Request) -> Answer<Question> {
    let mut question = Question::new();
    for (name, range) in request.fields("ranges") {
        question = match &texts(&range)[..] {
            [low, high] => question.range(name, low, high),
            [low, high, step] => question.steps(name, low, high, step),
            _ => {
                let shapes = "[low, high] or [low, high, step]";
                return Err(Refusal::Usage(format!("the range of `{name}` must be {shapes}")));
            }
        };
    }
    question = request.variables().fold(question, |all, (name, text)| all.value(name, text.trim()));
    let libraries = Vec::from_iter(Libm::ALL.iter().map(|&libm| (libm.name(), libm)));
    question = request.choice("libm", &libraries)?.into_iter().fold(question, Question::libm);
    question = amount(request, "maxError")?.into_iter().fold(question, Question::max_error);
    Ok(amount(request, "effort")?.into_iter().fold(question, Question::effort))
}

fn amount<T: FromStr + PartialOrd + Default>(request: &Request, name: &str) -> Answer<Option<T>> {
    let Some(given) = request.text(name) else { return Ok(None) };
    let amount = given.parse().ok().filter(|amount| *amount >= T::default());
    amount.map(Some).ok_or_else(|| Refusal::Usage(format!("`{name}` cannot be {given}")))
}

fn input(values: Option<&[(String, String)]>) -> JsValue {
    or_null(values.map(|values| record(values.iter().map(|(name, value)| (&**name, value.into())))))
}

fn finite(value: Option<f64>) -> JsValue {
    or_null(value.filter(|value| value.is_finite()))
}

fn output(output: &Output, text: &str) -> JsValue {
    let long_run = |bound: Result<f64, &str>| object! {errorBound: finite(bound.ok()), unknown: or_null(bound.err())};
    let cause = |cause: &Cause| {
        let [start, end] = in_units(text, cause.span());
        object! {start: start, end: end, share: cause.share(), message: cause.message(), advice: or_null(cause.advice())}
    };
    object! {
        name: or_null(output.name()),
        range: or_null(output.range().map(|range| list([*range.start(), *range.end()].map(Some).map(finite)))),
        errorBound: finite(output.error_bound().ok()),
        unknown: or_null(output.error_bound().err()),
        longRun: or_null(output.long_run_bound().map(long_run)),
        errorSeen: finite(output.error_seen()),
        worstInput: input(output.worst_input()),
        exact: output.is_exact(),
        causes: list(output.causes().iter().map(cause)),
    }
}

fn fault(fault: &Fault, text: &str) -> JsValue {
    let [start, end] = in_units(text, fault.span());
    object! {
        kind: fault.kind().name(), start: start, end: end, input: input(fault.input()),
        message: fault.message(), advice: fault.advice(),
    }
}
