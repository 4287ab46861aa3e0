//! What holds for every sheet.

use exprloom::vm::{Number, Q16_16};
use exprloom::{Formula, Language, Markup, Options, Precedence, Sheet, Symbols};
use proptest::prelude::*;

use crate::generate::{config, soup};

/// Each `#` is an operand.
const SHAPES: &[&str] = &[
    "# + #",
    "# - #*#",
    "#/#",
    "if(#, #, #)",
    "if(# > #, #, 1)",
    "# and #",
    "# or #",
    "f(#, #)",
    "t(#)",
    "min(#, #)",
    "if(#, 2, #/#)",
];
const HELPERS: [&str; 2] = ["f(a, b) = if(a < 2, b, a - y)", "table t(u) = -2: 6, 0: 1, 3: 7"];

/// The formulas of `v0`, `v1`, …, each of which may use those before it, in braces.
fn formulas() -> impl Strategy<Value = Vec<String>> {
    let formula = (proptest::sample::select(SHAPES), any::<[u8; 3]>());
    proptest::collection::vec(formula, 1..8).prop_map(|formulas| {
        let written = formulas.into_iter().enumerate().map(|(count, (shape, picks))| {
            picks.into_iter().fold(shape.to_owned(), |text, pick| {
                let operand = match usize::from(pick) % (3 + 2 * count) {
                    plain @ 0..3 => ["x", "y", "2"][plain].to_owned(),
                    earlier => format!("{{v{}}}", (earlier - 3) / 2),
                };
                text.replacen('#', &operand, 1)
            })
        });
        written.collect()
    })
}

fn statements(formulas: &[String]) -> Vec<String> {
    let values = formulas
        .iter()
        .enumerate()
        .map(|(at, formula)| format!("v{at} = {}", formula.replace(['{', '}'], "")));
    let others = ["input x", "input y"].into_iter().chain(HELPERS).map(str::to_owned);
    values.chain(others).chain([format!("output z = v{}", formulas.len() - 1)]).collect()
}

fn as_sheet<T: Number>(statements: &[String], inputs: [i8; 2], optimise: bool) -> Option<String> {
    let sheet = Sheet::parse(Options::new(Language::Mep).optimise(optimise), statements.join("\n"))
        .unwrap();
    let mut calculator = sheet.compile::<T>(&Symbols::new()).unwrap().allow_nonfinite(true);
    for (name, value) in ["x", "y"].into_iter().zip(inputs) {
        calculator.set(name, T::parse(&value.to_string()).unwrap()).unwrap();
    }
    calculator.run().ok().map(|_| calculator.get("z").unwrap().display().to_string())
}

fn written_out<T: Number>(formulas: &[String], inputs: [i8; 2]) -> Option<String> {
    let text = formulas
        .iter()
        .enumerate()
        .rev()
        .fold(format!("{{v{}}}", formulas.len() - 1), |text, (at, formula)| {
            text.replace(&format!("{{v{at}}}"), &format!("({formula})"))
        });
    let helpers = Sheet::parse_leniently(Language::Mep, HELPERS.join("\n"));
    let symbols =
        helpers.definitions().fold(Symbols::<T>::new().variables(["x", "y"]), Symbols::define);
    let program =
        Formula::parse(Options::new(Language::Mep).precedence(Precedence::Textbook), text)
            .unwrap()
            .compile(&symbols)
            .unwrap();
    program
        .eval(&inputs.map(|value| T::parse(&value.to_string()).unwrap()))
        .ok()
        .map(|value| value.display().to_string())
}

const PIECES: &[&str] = &[
    "\n",
    "\n",
    "\n  ",
    "input ",
    "output ",
    "table ",
    "state ",
    "next ",
    "example ",
    "language ",
    "asciimath",
    " gives ",
    " in ",
    " step ",
    " within ",
    "a",
    "b",
    "f(",
    ")",
    " = ",
    "1",
    "-2.5",
    "1e999",
    "..",
    ": ",
    ", ",
    " #",
    "\"",
    "`",
    "[",
    "é",
    "_",
    "+",
    "\r",
    "\na = 1\n",
];

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn a_sheet_in_any_order_equals_its_formulas_written_out(
        (formulas, shuffled) in formulas().prop_flat_map(|formulas| (Just(formulas.clone()), Just(statements(&formulas)).prop_shuffle())),
        inputs in [-2..4_i8, -2..4_i8],
        optimise: bool,
    ) {
        prop_assert_eq!(as_sheet::<i32>(&shuffled, inputs, optimise), written_out::<i32>(&formulas, inputs));
        prop_assert_eq!(as_sheet::<f64>(&shuffled, inputs, optimise), written_out::<f64>(&formulas, inputs));
        prop_assert_eq!(as_sheet::<Q16_16>(&shuffled, inputs, optimise), as_sheet::<Q16_16>(&statements(&formulas), inputs, true));
    }
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn any_text_is_a_sheet_or_gets_an_error_within_it(text in soup(PIECES)) {
        let sheet = Sheet::parse_leniently(Language::Mep, &text);
        for found in sheet.check::<f32>(&Symbols::new()) {
            prop_assert_eq!(found.source().text().len(), text.len());
            prop_assert!(found.labels().iter().all(|label| text.get(label.range()).is_some()));
        }
        prop_assert!(sheet.render(Markup::MathMl).ends_with("</math>"));
    }
}
