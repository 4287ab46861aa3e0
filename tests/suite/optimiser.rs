//! Every way of running a formula gives the same bits.

use exprloom::vm::{self, Number, Table};
use exprloom::{Definition, Formula, Image, Language, Options, Program, Symbols};
use proptest::prelude::*;

use crate::generate::{self, VARIABLES, bits, config};

fn compile(text: &str, optimise: bool) -> Program<f64> {
    let formula = Formula::parse(Options::new(Language::Mep).optimise(optimise), text).unwrap();
    formula.compile(&Symbols::new().variables(VARIABLES)).unwrap()
}

fn on_device(program: &Program<f64>, mut values: [f64; 3]) -> f64 {
    static BINDINGS: Table<f64> = Table::new(&VARIABLES).library(f64::LIBRARY);
    let image = program.stripped_image();
    let loaded = vm::Program::load(&image, &BINDINGS).unwrap();
    loaded.run(&mut values, &mut vec![0.0; loaded.scratch_len()]).unwrap()
}

fn instructions(text: &str) -> String {
    let listing = Image::read(&compile(text, true).image()).unwrap().to_string();
    let lines = listing.split_once("\n\n").unwrap().1.lines();
    lines
        .map(|line| line.split_whitespace().skip(1).collect::<Vec<_>>().join(" "))
        .collect::<Vec<_>>()
        .join("; ")
}

#[test]
fn what_is_folded_and_shared() {
    crate::support::check(
        "2*3+x          ⇒ load 6; add x
        x+2+3           ⇒ load x; add 2; add 3
        0*x             ⇒ load 0; mul x
        1/0             ⇒ load 1; div 0
        x-y*z           ⇒ load y; mul z; rsub x
        (x+y)/(x+y)     ⇒ load x; add y; store slot[0]; div slot[0]
        if(1<2, x, y/z) ⇒ load x
        if(z, x*y, 0) + x*y ⇒ load z; unless to 8; load x; mul y; jump to 10; load 0; store slot[0]; load x; mul y; add slot[0]",
        instructions,
    );
}

#[test]
fn an_index_is_constant_whether_or_not_it_is_folded() {
    let definitions = ["g(n) = a_n", "f(n) = sum_(k=1)^n k"]
        .map(|text| Definition::parse(Language::AsciiMath, text).unwrap());
    let symbols = definitions
        .into_iter()
        .fold(Symbols::new().variables(["a_2", "a_3", "a_n"]), Symbols::define);
    for optimise in [true, false] {
        let formula = Formula::parse(
            Options::new(Language::AsciiMath).optimise(optimise),
            "f(2+1) + sum_(k=1)^2 g(k+1)",
        );
        assert_eq!(
            formula.unwrap().compile(&symbols).unwrap().eval(&[20.0, 300.0, 4000.0]).unwrap(),
            326.0
        );
    }
}

#[test]
fn a_definition_keeps_its_own_language_s_policies() {
    let value = |language, definition| {
        let symbols =
            Symbols::<f64>::new().define(Definition::parse(language, definition).unwrap());
        "f(2)".parse::<Formula>().unwrap().compile(&symbols).unwrap().eval(&[]).unwrap()
    };
    assert_eq!(value(Language::AsciiMath, "f(θ) = theta^2"), 4.0);
    assert_eq!(value(Language::Tcl, "f(x) = $x + 010 + 0x10"), 26.0);
    assert_eq!(value(Language::EmExpr, "f(x) = log(E) + x"), 3.0);
}

#[test]
fn small_powers_multiply_in_one_order() {
    let x = 1.234_567_890_123_f64;
    let (square, cube) = (x * x, x * x * x);
    let expected =
        [square, cube, square * square, square * square * x, cube * cube, cube * cube * x];
    for (exponent, expected) in (2..).zip(expected) {
        for text in
            [format!("x^{exponent}"), format!("{x}^({exponent}.0)"), format!("pow(x, {exponent})")]
        {
            assert_eq!(compile(&text, true).eval(&[x, 0.0, 0.0]).unwrap(), expected, "{text}");
        }
    }
}

/// A formula, and its value by Rust's own arithmetic.
fn arithmetic() -> impl Strategy<Value = (String, f64)> {
    let leaves = [("x", 1.5), ("y", -0.3), ("z", 7.0), ("2", 2.0), ("0.1", 0.1)];
    let leaf = proptest::sample::select(leaves.to_vec())
        .prop_map(|(text, value)| (text.to_owned(), value));
    leaf.prop_recursive(7, 80, 2, |inner| {
        (0..6, inner.clone(), inner).prop_map(|(operator, (a, x), (b, y))| match operator {
            0 => (format!("({a}+{b})"), x + y),
            1 => (format!("({a}-{b})"), x - y),
            2 => (format!("({a}*{b})"), x * y),
            3 => (format!("({a}/{b})"), x / y),
            4 => (format!("(-{a})"), -x),
            _ => (format!("if({a}<{b},{b},{a})"), if x < y { y } else { x }),
        })
    })
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn arithmetic_is_as_written((text, expected) in arithmetic()) {
        prop_assert_eq!(bits(compile(&text, true).eval(&[1.5, -0.3, 7.0]).unwrap()), bits(expected));
    }

    #[test]
    fn every_machine_agrees(text in generate::mep(), values in generate::values()) {
        let expected = bits(on_device(&compile(&text, false), values));
        for program in [compile(&text, true), compile(&text, false)] {
            let mut evaluator = program.evaluator();
            evaluator.variables_mut().copy_from_slice(&values);
            prop_assert_eq!(bits(on_device(&program, values)), expected);
            prop_assert_eq!(bits(program.eval(&values).unwrap()), expected);
            prop_assert_eq!(bits(program.run(&mut values.clone()).unwrap()), expected);
            prop_assert_eq!(bits(evaluator.eval().unwrap()), expected);
            prop_assert_eq!(bits(evaluator.eval().unwrap()), expected);
        }
    }

    #[test]
    fn sums_and_definitions_mean_the_same_everywhere(text in generate::series(), values in generate::values()) {
        let definitions = generate::DEFINITIONS.map(|text| Definition::parse(Language::AsciiMath, text).unwrap());
        let symbols = definitions.into_iter().fold(Symbols::new().variables(VARIABLES), Symbols::define);
        let parse = |optimise| Formula::parse(Options::new(Language::AsciiMath).optimise(optimise), &text).unwrap();
        let result = |formula: &Formula| formula.compile(&symbols).map(|program| program.eval(&values).unwrap());
        let outcome = |formula: &Formula| result(formula).map(bits).map_err(|error| error.code());
        let (formula, expected) = (parse(true), outcome(&parse(true)));
        prop_assert_eq!(outcome(&parse(false)), expected);
        prop_assert_eq!(formula.inline(&symbols).map_err(|error| error.code()).and_then(|inlined| outcome(&inlined)), expected);

        let trace = formula.trace(&symbols, &Vec::from_iter(VARIABLES.into_iter().zip(values)));
        prop_assert_eq!(trace.as_ref().err().map(|error| error.code()), expected.err());
        if let (Ok(trace), Ok(value)) = (trace, result(&formula)) {
            let shown = format!("Result\n  f64 {}", value.display());
            prop_assert!(trace.to_string().ends_with(&shown) || !value.is_finite(), "{}", trace);
        }
    }

    #[test]
    fn columns_give_what_rows_give(text in generate::mep(), [x, y, z] in generate::values()) {
        let (program, mut results) = (compile(&text, true), [0.0; 150]);
        let [xs, ys] = [x, y].map(|first| Vec::from_iter((0..150).map(|row| first * f64::from(row % 13 - 5))));
        program.eval_columns(&[&xs, &ys, &[z]], &mut results).unwrap();
        for row in (0..150).step_by(7) {
            prop_assert_eq!(bits(results[row]), bits(on_device(&program, [xs[row], ys[row], z])));
        }
    }
}
