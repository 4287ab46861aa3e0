//! Exports `sheet`. Each call parses the text again, so that JavaScript has nothing to free.

use exprloom::session::{Session, Subject};
use exprloom::sheet::Quantity;
use exprloom::{Language, Markup, Sheet};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use crate::answer::{Answer, answer, diagnostics};
use crate::object::{list, object, or_null, record};
use crate::render::MARKUPS;
use crate::request::Request;

#[derive(Clone, Copy)]
enum Work {
    Describe,
    Check,
    Run,
    Render,
    Compile,
}

#[wasm_bindgen]
pub fn sheet(text: &str, options: JsValue) -> JsValue {
    answer(|| {
        let request = Request::new(options, Sheet::language_of(&text.into()), Language::Mep)?;
        let works = [
            ("check", Work::Check),
            ("run", Work::Run),
            ("render", Work::Render),
            ("compile", Work::Compile),
        ];
        let session = request.session(Some("type"))?;
        let parse = || Sheet::parse_leniently(&request.options, text);
        match request.choice("work", &works)?.unwrap_or(Work::Describe) {
            Work::Describe => {
                let sheet = parse();
                let runner = session.prepare(&Subject::Sheet(sheet.clone()))?;
                Ok(object! {
                    language: sheet.language().name(),
                    inputs: list(sheet.inputs().map(described)),
                    states: list(sheet.states().map(described)),
                    outputs: list(sheet.outputs().map(described)),
                    warnings: diagnostics(runner.warnings()),
                })
            }
            Work::Check => Ok(diagnostics(&session.check(&Subject::Sheet(parse())))),
            Work::Run => run(&request, session, parse()),
            Work::Render => render(&request, session, &parse()),
            Work::Compile => request.compile(&session, &Subject::Sheet(parse())),
        }
    })
}

/// Runs the sheet once. Values are returned as strings, which keep all the digits of every type.
fn run(request: &Request, session: Session, sheet: Sheet) -> Answer {
    let (runner, warnings) = request.run(session, &Subject::Sheet(sheet.clone()))?;
    let field = |name| Some((name, runner.get(name)?.to_string().into()));
    Ok(object! {
        outputs: record(sheet.outputs().map(Quantity::name).filter_map(field)),
        states: record(sheet.states().map(Quantity::name).filter_map(field)),
        warnings: diagnostics(&warnings),
    })
}

fn render(request: &Request, mut session: Session, sheet: &Sheet) -> Answer {
    request.give_values(&mut session)?;
    let worked = session.work(sheet)?;
    if request.text("to").is_some_and(|to| to == "page") {
        return Ok(session.page(&worked)?.into());
    }
    Ok(worked.render(request.choice("to", &MARKUPS)?.unwrap_or(Markup::MathMl)).into())
}

fn described(quantity: &Quantity) -> JsValue {
    object! {
        name: quantity.name(),
        description: or_null(quantity.description()),
        default: or_null(quantity.default()),
        range: or_null(quantity.range().map(|range| list([*range.start(), *range.end()]))),
        step: or_null(quantity.step()),
    }
}
