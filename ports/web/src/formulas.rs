//! Single formulas, and grammars.

use exprloom::workbench::{self, PestGrammar};
use exprloom::{Formula, Language, Markup, Source, tcl};
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::answer::{self, Answer, answer, diagnostics, with_warnings};
use crate::numbers::{Calculate, Compile};
use crate::request::Request;

#[wasm_bindgen]
pub fn check(text: &str, options: &str) -> String {
    answer(|| {
        let request = Request::new(options, Language::Mep)?;
        let formula = request.formula(text);
        let found = match request.options.language() {
            language if language.is_notation() => Ok(formula.diagnostics()),
            Language::Tcl => request.tcl(&formula).map(|program| program.warnings().to_vec()),
            _ => formula
                .compile(&request.symbols::<f64>())
                .map(|program| program.warnings().to_vec()),
        };
        Ok(diagnostics(&found.unwrap_or_else(|error| error.diagnostics().to_vec())))
    })
}

#[wasm_bindgen]
pub fn render(text: &str, options: &str) -> String {
    answer(|| {
        let request = Request::new(options, Language::AsciiMath)?;
        let usual = if request.options.language() == Language::MEval {
            Markup::Html
        } else {
            Markup::MathMl
        };
        let markup = request.choice(
            "to",
            &[("mathml", Markup::MathMl), ("html", Markup::Html), ("latex", Markup::Latex)],
        )?;
        Ok(Formula::parse(&request.options, text)?.render(markup.unwrap_or(usual)).into())
    })
}

#[wasm_bindgen]
pub fn variables(text: &str, options: &str) -> String {
    answer(|| Ok(Request::new(options, Language::Mep)?.inputs(text).into()))
}

#[wasm_bindgen]
pub fn calculate(text: &str, options: &str) -> String {
    answer(|| {
        let request = Request::new(options, Language::Mep)?;
        let formula = request.formula(text);
        if request.options.language() == Language::Tcl {
            let program = request.tcl(&formula)?;
            let value = program.eval(&mut request.scope())?.to_string();
            return Ok(with_warnings(json!({"value": value, "assigned": {}}), program.warnings()));
        }
        request.in_its_type(Calculate(&request, &formula))
    })
}

#[wasm_bindgen]
pub fn tabulate(text: &str, variable: &str, inputs: &[f64], options: &str) -> String {
    answer(|| {
        let request = Request::new(options, Language::Mep)?;
        let formula = request.formula(text);
        let results: Vec<Option<f64>> = if request.options.language() == Language::Tcl {
            let (program, mut scope) = (request.tcl(&formula)?, request.scope());
            let at = |&input: &f64| {
                scope.set(variable, tcl::Value::from(input));
                program.eval(&mut scope).ok()?.to_f64()
            };
            inputs.iter().map(at).collect()
        } else {
            let symbols = request.symbols().variables(request.names().chain([variable]));
            let (program, mut given) =
                (formula.compile(&symbols.allow_new_assignments())?, request.values()?);
            given.push((variable, 0.0));
            let at = |&input: &f64| {
                given.last_mut()?.1 = input;
                program.eval(&program.bind(&given)).ok()
            };
            inputs.iter().map(at).collect()
        };
        Ok(results.into())
    })
}

#[wasm_bindgen]
pub fn compile(text: &str, options: &str) -> String {
    answer(|| {
        let request = Request::new(options, Language::Mep)?;
        request.in_its_type(Compile(&request, &request.formula(text)))
    })
}

#[wasm_bindgen(js_name = grammarText)]
pub fn grammar_text(options: &str) -> String {
    answer(|| {
        let options = Request::new(options, Language::Mep)?.options;
        Ok(workbench::grammar_text(&options)
            .filter(|_| !options.language().has_operator_table())
            .into())
    })
}

#[wasm_bindgen(js_name = parseTree)]
pub fn parse_tree(grammar: &str, rule: &str, text: &str) -> String {
    answer(|| -> Answer {
        let grammar = PestGrammar::load(Source::from(grammar).named(answer::GRAMMAR))?;
        Ok(grammar.parse(rule, text)?.to_string().into())
    })
}
