//! The analysis, of a formula or a sheet.

use std::str::FromStr;

use exprloom::analysis::{Analysis, Cause, Fault, Output, Question, SideBySide};
use exprloom::vm::{Number, Q16_16};
use exprloom::{Language, Sheet};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::answer::{Answer, Refusal, answer, diagnostics, in_units};
use crate::request::Request;

type Analyzer = fn(&Request, &str, bool, &Question) -> Answer<Analysis>;

const TYPES: [(&str, Analyzer); 5] = [
    ("f64", in_type::<f64>),
    ("f32", in_type::<f32>),
    ("q16.16", in_type::<Q16_16>),
    ("i32", in_type::<i32>),
    ("i64", in_type::<i64>),
];

#[wasm_bindgen]
pub fn analyze(text: &str, is_sheet: bool, options: &str) -> String {
    answer(|| {
        let named = Sheet::language_of(&text.into()).filter(|_| is_sheet);
        let request = Request::in_language(options, named, Language::Mep)?;
        let analyzer = request.choice("type", &TYPES)?.unwrap_or(TYPES[0].1);
        let analysis = analyzer(&request, text, is_sheet, &question(&request)?)?;
        Ok(json!({
            "type": analysis.number_type().to_string(),
            "holds": analysis.holds(),
            "outputs": Value::from_iter(analysis.outputs().iter().map(|each| output(each, text))),
            "faults": Value::from_iter(analysis.faults().iter().map(|each| fault(each, text))),
            "assumptions": analysis.assumptions(),
            "warnings": diagnostics(analysis.warnings()),
            "text": analysis.to_string(),
            "page": request.flag("page").then(|| SideBySide::from(analysis.clone()).page()),
        }))
    })
}

fn in_type<T: Number>(
    request: &Request,
    text: &str,
    is_sheet: bool,
    question: &Question,
) -> Answer<Analysis> {
    let symbols = request.symbols::<T>();
    Ok(match is_sheet {
        true => Sheet::parse_leniently(&request.options, text).analyze(&symbols, question)?,
        false => request.formula(text).analyze(&symbols, question)?,
    })
}

fn question(request: &Request) -> Answer<Question> {
    let mut question = Question::new();
    for (name, range) in request.option("ranges").as_object().into_iter().flatten() {
        let numbers = range.as_array().into_iter().flatten().filter_map(Value::as_str);
        question = match Vec::from_iter(numbers)[..] {
            [low, high] => question.range(name, low, high),
            [low, high, step] => question.steps(name, low, high, step),
            _ => {
                let shapes = "[low, high] or [low, high, step]";
                return Err(Refusal::Usage(format!("the range of `{name}` must be {shapes}")));
            }
        };
    }
    question =
        request.texts_of_variables().fold(question, |all, (name, text)| all.value(name, text));
    question = amount(request, "maxError")?.into_iter().fold(question, Question::max_error);
    Ok(amount(request, "effort")?.into_iter().fold(question, Question::effort))
}

fn amount<T: FromStr + PartialOrd + Default>(request: &Request, name: &str) -> Answer<Option<T>> {
    let given = request.option(name);
    let amount = given.as_str().and_then(|text| text.parse().ok()).filter(|x| *x >= T::default());
    if amount.is_none() && !given.is_null() {
        return Err(Refusal::Usage(format!("`{name}` cannot be {given}")));
    }
    Ok(amount)
}

fn input(values: Option<&[(String, String)]>) -> Value {
    values.map_or(Value::Null, |values| values.iter().cloned().collect())
}

fn output(output: &Output, text: &str) -> Value {
    let cause = |cause: &Cause| {
        let [start, end] = in_units(text, cause.span());
        json!({"start": start, "end": end, "share": cause.share(), "message": cause.message(), "advice": cause.advice()})
    };
    json!({
        "name": output.name(),
        "range": output.range().map(|range| [*range.start(), *range.end()]),
        "errorBound": output.error_bound().ok(),
        "unknown": output.error_bound().err(),
        "errorSeen": output.error_seen(),
        "worstInput": input(output.worst_input()),
        "exact": output.is_exact(),
        "causes": Value::from_iter(output.causes().iter().map(cause)),
    })
}

fn fault(fault: &Fault, text: &str) -> Value {
    let [start, end] = in_units(text, fault.span());
    json!({
        "kind": fault.kind().name(), "start": start, "end": end, "input": input(fault.input()),
        "message": fault.message(), "advice": fault.advice(),
    })
}
