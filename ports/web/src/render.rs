//! Exports `render`, which converts a formula to MathML, HTML or LaTeX.

use exprloom::{Formula, Language, Markup};
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use crate::answer::answer;
use crate::request::Request;

pub const MARKUPS: [(&str, Markup); 3] =
    [("mathml", Markup::MathMl), ("html", Markup::Html), ("latex", Markup::Latex)];

#[wasm_bindgen]
pub fn render(text: &str, options: JsValue) -> JsValue {
    answer(|| {
        let request = Request::new(options, None, Language::AsciiMath)?;
        let is_meval = request.options.language() == Language::MEval;
        let usual = if is_meval { Markup::Html } else { Markup::MathMl };
        let markup = request.choice("to", &MARKUPS)?.unwrap_or(usual);
        Ok(Formula::parse(&request.options, text)?.render(markup).into())
    })
}
