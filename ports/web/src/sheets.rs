//! Sheets. Each call reads the text anew, so that JavaScript has nothing to free.

use exprloom::sheet::{Calculator, Quantity};
use exprloom::vm::Number;
use exprloom::{Language, Markup, NumberVisitor, Sheet};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use crate::answer::{Answer, answer, diagnostics};
use crate::numbers::borrowed;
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
        let work = request.choice("work", &works)?.unwrap_or(Work::Describe);
        request.in_its_type(
            "type",
            Typed(&request, &Sheet::parse_leniently(&request.options, text), work),
        )
    })
}

struct Typed<'a>(&'a Request, &'a Sheet, Work);

impl NumberVisitor for Typed<'_> {
    type Output = Answer;

    fn visit<T: Number>(self) -> Answer {
        let (Self(request, sheet, work), symbols) = (&self, self.0.symbols::<T>()?);
        match work {
            Work::Describe => Ok(object! {
                language: sheet.language().name(),
                inputs: list(sheet.inputs().map(described)),
                states: list(sheet.states().map(described)),
                outputs: list(sheet.outputs().map(described)),
                warnings: diagnostics(sheet.compile(&symbols)?.program().warnings()),
            }),
            Work::Check => Ok(diagnostics(&sheet.check(&symbols))),
            Work::Run => run(request, sheet, sheet.compile(&symbols)?),
            Work::Render => {
                let worked = sheet.work(&symbols, &borrowed(&request.values()?))?;
                if request.text("to").is_some_and(|to| to == "page") {
                    return Ok(worked.page(&symbols).into());
                }
                Ok(worked.render(request.choice("to", &MARKUPS)?.unwrap_or(Markup::MathMl)).into())
            }
            Work::Compile => {
                let symbols = request.ordered_symbols::<T>()?;
                let calculator = sheet.compile(&symbols)?;
                let header = |name: &str, strip| calculator.to_c(name, strip);
                Ok(request.compiled(calculator.program(), &sheet.example_warnings(&symbols), header))
            }
        }
    }
}

/// Values go as text, which keeps every type's whole.
fn run<T: Number>(request: &Request, sheet: &Sheet, mut calculator: Calculator<T>) -> Answer {
    request.values()?.into_iter().try_for_each(|(name, value)| calculator.set(&name, value))?;
    let warnings = calculator.run()?;
    let field = |name| Some((name, calculator.get(name)?.display().to_string().into()));
    Ok(object! {
        outputs: record(sheet.outputs().map(Quantity::name).filter_map(field)),
        states: record(sheet.states().map(Quantity::name).filter_map(field)),
        warnings: diagnostics(&warnings),
    })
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
