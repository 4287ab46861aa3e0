//! AsciiMath text to MathML.

use std::hint::black_box;

use exprloom::{Formula, Language, Markup};

use crate::corpus::{ASCIIMATH, formulas};
use crate::timing::{Scores, repeat};

pub fn scores() -> Scores {
    Scores::over(formulas(ASCIIMATH), |text| {
        let ours = move || {
            Formula::parse(Language::AsciiMath, black_box(text)).unwrap().render(Markup::MathMl)
        };
        vec![
            ("exprloom", repeat(ours)),
            (
                "mathemascii",
                repeat(move || mathemascii::render_mathml(mathemascii::parse(black_box(text)))),
            ),
        ]
    })
}
