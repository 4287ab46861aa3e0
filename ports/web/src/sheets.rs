//! Sheets. Each call reads the text anew, so that JavaScript has nothing to free.

use exprloom::sheet::Quantity;
use exprloom::vm::Number;
use exprloom::{Language, Markup, NumberVisitor, Sheet};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::answer::{Answer, answer, diagnostics, with_warnings};
use crate::numbers::compiled;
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
pub fn sheet(text: &str, options: &str) -> String {
    answer(|| {
        let request =
            Request::in_language(options, Sheet::language_of(&text.into()), Language::Mep)?;
        let works = [
            ("check", Work::Check),
            ("run", Work::Run),
            ("render", Work::Render),
            ("compile", Work::Compile),
        ];
        let work = request.choice("work", &works)?.unwrap_or(Work::Describe);
        request.in_its_type(Typed(&request, &Sheet::parse_leniently(&request.options, text), work))
    })
}

struct Typed<'a>(&'a Request, &'a Sheet, Work);

impl NumberVisitor for Typed<'_> {
    type Output = Answer;

    fn visit<T: Number>(self) -> Answer {
        let (Self(request, sheet, work), symbols) = (&self, self.0.symbols::<T>());
        match work {
            Work::Describe => {
                let lists = json!({"inputs": described(sheet.inputs()), "states": described(sheet.states()), "outputs": described(sheet.outputs())});
                Ok(with_warnings(lists, sheet.compile(&symbols)?.program().warnings()))
            }
            Work::Check => Ok(diagnostics(&sheet.check(&symbols))),
            Work::Run => self.run::<T>(),
            Work::Render => {
                let worked = sheet.work(&symbols, &request.values()?)?;
                let outputs = [
                    ("mathml", Some(Markup::MathMl)),
                    ("html", Some(Markup::Html)),
                    ("latex", Some(Markup::Latex)),
                    ("page", None),
                ];
                let markup = request.choice("to", &outputs)?.unwrap_or(Some(Markup::MathMl));
                Ok(markup
                    .map_or_else(|| worked.page(&symbols), |markup| worked.render(markup))
                    .into())
            }
            Work::Compile => {
                let calculator = sheet.compile(&request.ordered(symbols))?;
                Ok(compiled(request, calculator.program()))
            }
        }
    }
}

impl Typed<'_> {
    fn run<T: Number>(&self) -> Answer {
        let Self(request, sheet, _) = self;
        let mut calculator = sheet.compile(&request.symbols::<T>())?;
        request.values()?.into_iter().try_for_each(|(name, value)| calculator.set(name, value))?;
        let warnings = calculator.run()?;
        let value = |quantity: &Quantity| {
            Some((quantity.name().to_owned(), calculator.get(quantity.name())?.real_value()))
        };
        let [outputs, states] = [
            Value::from_iter(sheet.outputs().filter_map(value).map(pair)),
            Value::from_iter(sheet.states().filter_map(value).map(pair)),
        ];
        Ok(with_warnings(json!({"outputs": outputs, "states": states}), &warnings))
    }
}

/// A list of pairs keeps their order.
fn pair((name, value): (String, Option<f64>)) -> Value {
    json!([name, value])
}

fn described<'a>(quantities: impl Iterator<Item = &'a Quantity>) -> Value {
    let describe = |quantity: &Quantity| {
        let range = quantity.range().map(|range| [*range.start(), *range.end()]);
        json!({"name": quantity.name(), "description": quantity.description(), "default": quantity.default(), "range": range, "step": quantity.step()})
    };
    quantities.map(describe).collect()
}
