//! AsciiMath text to MathML.

use std::hint::black_box;

use exprloom::workbench::Engine;
use exprloom::{Formula, Language, Markup, Options};

use crate::corpus::{ASCIIMATH, formulas};
use crate::timing::{Scores, repeat};

pub fn scores() -> Scores {
    Scores::over(formulas(ASCIIMATH), |text| {
        let ours = |engine| {
            let options = Options::new(Language::AsciiMath).engine(engine);
            repeat(move || {
                Formula::parse(&options, black_box(text)).unwrap().render(Markup::MathMl)
            })
        };
        vec![
            ("exprloom", ours(Engine::Lalrpop)),
            ("exprloom, with pest", ours(Engine::Pest)),
            ("asciimath-parser, parsing", repeat(move || asciimath_parser::parse(black_box(text)))),
            (
                "mathemascii",
                repeat(move || mathemascii::render_mathml(mathemascii::parse(black_box(text)))),
            ),
        ]
    })
}
