//! Single formulas, and grammars.

use exprloom::vm::Dynamic;
use exprloom::workbench::{self, PestGrammar};
use exprloom::{Error, Formula, Language, NumberVisitor, Source, tcl};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use crate::answer::{Answer, answer, diagnostics, warnings};
use crate::grammar;
use crate::numbers::{Calculate, Check, Compile, Tabulate, finite_or_nan};
use crate::object::{list, object, or_null};
use crate::request::Request;

fn request(options: JsValue) -> Answer<Request> {
    Request::new(options, None, Language::Mep)
}

fn tcl_program(request: &Request, formula: &Formula) -> Result<tcl::Program, Error> {
    tcl::Program::compile(formula, &request.definitions()?)
}

fn tcl_scope(request: &Request) -> tcl::Scope {
    let mut scope = tcl::Scope::new();
    request.variables().for_each(|(name, text)| scope.set(&name, &*text));
    scope
}

#[wasm_bindgen]
pub fn check(text: &str, options: JsValue) -> JsValue {
    answer(|| {
        let request = request(options)?;
        let formula = request.formula(text);
        match request.options.language() {
            language if language.is_notation() => {
                request.definitions()?;
                Ok(diagnostics(&formula.diagnostics()))
            }
            Language::Tcl => Ok(diagnostics(tcl_program(&request, &formula)?.warnings())),
            _ => request.in_its_type("numberType", Check(&request, &formula)),
        }
    })
}

/// Those that a formula reads before it assigns them.
#[wasm_bindgen]
pub fn variables(text: &str, options: JsValue) -> JsValue {
    answer(|| {
        let request = request(options)?;
        let formula = request.formula(text);
        let Ok(program) = formula.compile(&request.symbols::<f64>()?) else {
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
        let formula = request.formula(text);
        if request.options.language() != Language::Tcl {
            return request.in_its_type("type", Calculate(&request, &formula));
        }
        let program = tcl_program(&request, &formula)?;
        let value = program.eval(&mut tcl_scope(&request))?.to_string();
        Ok(object! {value: value, assigned: object! {}, warnings: warnings(program.warnings())})
    })
}

#[wasm_bindgen]
pub fn tabulate(text: &str, variable: &str, inputs: &[f64], options: JsValue) -> JsValue {
    answer(|| {
        let request = request(options)?;
        let formula = request.formula(text);
        if request.options.language() != Language::Tcl {
            return request.in_its_type(
                "numberType",
                Tabulate { request: &request, formula, variable, inputs },
            );
        }
        let (program, mut scope) = (tcl_program(&request, &formula)?, tcl_scope(&request));
        let at = |&input: &f64| {
            scope.set(variable, tcl::Value::from(input));
            program.eval(&mut scope).ok()?.to_f64()
        };
        Ok(list(inputs.iter().map(at).map(finite_or_nan)))
    })
}

#[wasm_bindgen]
pub fn compile(text: &str, options: JsValue) -> JsValue {
    answer(|| {
        let request = request(options)?;
        let formula = request.formula(text);
        match request.options.language() {
            Language::Tcl if request.option("type").is_none() => {
                Compile(&request, &formula).visit::<Dynamic>()
            }
            _ => request.in_its_type("type", Compile(&request, &formula)),
        }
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
