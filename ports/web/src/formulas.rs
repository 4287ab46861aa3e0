//! Exports the functions on single formulas and on grammars.

use exprloom::session::{Session, Subject};
use exprloom::workbench::{self, PestGrammar};
use exprloom::{Formula, Language, Source, Symbols};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use crate::answer::{Answer, answer, diagnostics, warnings};
use crate::grammar;
use crate::object::{list, object, or_null, record};
use crate::request::Request;

fn request(options: JsValue) -> Answer<Request> {
    Request::new(options, None, Language::Mep)
}

fn formula(request: &Request, text: &str) -> Subject {
    Subject::Formula(Formula::parse_leniently(&request.options, text))
}

/// Returns a session in the number type that the option named `option` selects. Tcl ignores that
/// option, because it has its own types of value.
fn session(request: &Request, option: &str) -> Answer<Session> {
    request.session(Some(option).filter(|_| request.options.language() != Language::Tcl))
}

#[wasm_bindgen]
pub fn check(text: &str, options: JsValue) -> JsValue {
    answer(|| {
        let request = request(options)?;
        let session = match request.options.language().is_notation() {
            true => request.session(None)?,
            false => session(&request, "numberType")?,
        };
        Ok(diagnostics(&session.check(&formula(&request, text))))
    })
}

/// Returns the variables that a formula reads before it assigns them.
#[wasm_bindgen]
pub fn variables(text: &str, options: JsValue) -> JsValue {
    answer(|| {
        let request = request(options)?;
        let formula = Formula::parse_leniently(&request.options, text);
        let symbols =
            request.definitions()?.into_iter().fold(Symbols::<f64>::new(), Symbols::define);
        let Ok(program) = formula.compile(&symbols) else {
            return Ok(list(formula.variables()));
        };
        let names = Vec::from_iter(program.variables());
        Ok(list(program.inputs().into_iter().map(|index| names[index])))
    })
}

#[wasm_bindgen]
pub fn calculate(text: &str, options: JsValue) -> JsValue {
    answer(|| {
        let request = request(options)?;
        let (runner, of_run) = request.run(session(&request, "type")?, &formula(&request, text))?;
        Ok(object! {
            value: runner.value().map(|value| value.to_string()),
            assigned: record(runner.outputs().map(|(name, value)| (name, value.to_string().into()))),
            warnings: warnings(&[runner.warnings(), &of_run].concat()),
        })
    })
}

#[wasm_bindgen]
pub fn tabulate(text: &str, variable: &str, inputs: &[f64], options: JsValue) -> JsValue {
    answer(|| {
        let request = request(options)?;
        let mut session = session(&request, "numberType")?.allow_nonfinite(true);
        request.give_values(&mut session)?;
        session.set(variable, "0")?;
        let mut runner = session.prepare(&formula(&request, text))?;
        let given = Vec::from_iter(request.variables());
        let is_tcl = request.options.language() == Language::Tcl;
        let at = |input: &f64| {
            // Reset the variables, because evaluating the previous point may have assigned to them.
            given.iter().for_each(|(name, text)| _ = runner.set(name, text.trim()));
            // In Tcl, a whole number needs a decimal point to be a float.
            let text = if is_tcl { format!("{input:?}") } else { input.to_string() };
            (runner.set(variable, &text) || is_tcl).then(|| runner.run().ok())??;
            runner.value()?.to_f64().filter(|value| value.is_finite())
        };
        Ok(list(inputs.iter().map(at).map(|value| value.unwrap_or(f64::NAN))))
    })
}

#[wasm_bindgen]
pub fn compile(text: &str, options: JsValue) -> JsValue {
    answer(|| {
        let request = request(options)?;
        request.compile(&request.session(Some("type"))?, &formula(&request, text))
    })
}

#[wasm_bindgen(js_name = grammarText)]
pub fn grammar_text(options: JsValue) -> JsValue {
    answer(|| {
        let options = request(options)?.options;
        Ok(or_null(
            workbench::grammar_text(&options).filter(|_| !options.language().has_operator_table()),
        ))
    })
}

#[wasm_bindgen(js_name = parseTree)]
pub fn parse_tree(grammar: &str, rule: &str, text: &str) -> JsValue {
    answer(|| -> Answer {
        let grammar = PestGrammar::load(Source::from(grammar).named(grammar::NAME))?;
        Ok(grammar.parse(rule, text)?.to_string().into())
    })
}
