//! One evaluation of a compiled formula.

use std::hint::black_box;

use exprloom::vm::Number;
use exprloom::{Formula, Language, Options, Precedence, Program, Symbols};
use fixed::types::I16F16;

use crate::corpus::{CHANGING, INPUTS, LONG, NAMES, VALUES, formulas};
use crate::peers;
use crate::timing::{Scores, Work, repeat};

pub const SHARED: &str = "exprloom, Program::eval";

pub fn options() -> Options {
    Options::new(Language::Mep).precedence(Precedence::Textbook)
}

pub fn compile(text: &str, options: &Options, symbols: &Symbols<f64>) -> Program<f64> {
    Formula::parse(options, text).and_then(|formula| formula.compile(symbols)).expect(text)
}

pub fn scores(corpus: &'static str) -> Scores {
    Scores::over(formulas(corpus), |text| {
        let program: &Program<f64> =
            Box::leak(compile(text, &options(), &Symbols::new().variables(NAMES)).into());
        let expected = INPUTS.map(shared(program));
        let mut entrants = vec![
            entrant("exprloom", text, &expected, evaluator(program)),
            entrant(SHARED, text, &expected, shared(program)),
            entrant("exprloom, vm::Program", text, &expected, in_place(program)),
            entrant("native Rust", text, &expected, peers::native(text)),
            #[cfg(feature = "exprtk")]
            entrant("ExprTk", text, &expected, peers::exprtk(text)),
            entrant("muparser", text, &expected, peers::muparser(text)),
        ];
        // fasteval has no `sqrt` or `exp`.
        entrants.extend(
            (corpus == LONG).then(|| entrant("fasteval", text, &expected, peers::fasteval(text))),
        );
        entrants
    })
}

pub fn preparing() -> Scores {
    Scores::over(formulas(LONG), |text| {
        let program = compile(text, &options(), &Symbols::new().variables(NAMES));
        vec![("exprloom", repeat(move || drop(black_box(program.evaluator()))))]
    })
}

/// Formulas that suit integers too.
const SCALINGS: [&str; 4] = [
    "a*b+c",
    "(x*1000-d*7)/(b+20)+y*3",
    "if(x>c,(x-c)*b/4+a,x*d-y)",
    "((a*x+b)*x+c)*x+d-(y*y-a*b)/(c+1)+(x-y)*(a+d)",
];

pub fn types() -> Scores {
    fn both<T: Number>(names: [&'static str; 2], text: &str) -> [(&'static str, Work<'static>); 2] {
        let formula = Formula::parse(options(), text).unwrap();
        let program = formula.compile::<T>(&Symbols::new().variables(NAMES)).unwrap();
        let values = ["2", "3", "5", "7", "11", "13"].map(|value| T::parse(value).unwrap());
        let mut evaluator = program.clone().into_evaluator();
        evaluator.variables_mut().clone_from_slice(&values);
        [
            (names[0], repeat(move || black_box(&mut evaluator).eval().unwrap())),
            (names[1], repeat(move || program.eval(black_box(&values)).unwrap())),
        ]
    }
    Scores::over(SCALINGS, |text| {
        let entrants = [
            both::<f64>(["f64", "f64, Program::eval"], text),
            both::<i32>(["i32", "i32, Program::eval"], text),
            both::<i64>(["i64", "i64, Program::eval"], text),
            both::<I16F16>(["q16.16", "q16.16, Program::eval"], text),
        ];
        entrants.into_iter().flatten().collect()
    })
}

/// The peers reorder sums and turn divisions into products, so their last digits differ.
pub fn agree(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 1e-9 * expected.abs().max(1.0)
}

/// Checks a contender's results, and wraps it in the loop that all of them share.
fn entrant(
    name: &'static str,
    text: &str,
    expected: &[f64],
    mut evaluate: impl FnMut([f64; 2]) -> f64 + 'static,
) -> (&'static str, Work<'static>) {
    for (&inputs, &expected) in INPUTS.iter().zip(expected) {
        let found = evaluate(inputs);
        assert!(agree(found, expected), "{name}: {text} gave {found}, not {expected}");
    }
    let work = move |times| {
        let inputs = black_box(&INPUTS);
        for step in 0..times {
            black_box(evaluate(inputs[step % inputs.len()]));
        }
    };
    (name, Box::new(work))
}

#[inline(always)]
fn set(variables: &mut [f64], [a, x]: [f64; 2]) {
    (variables[CHANGING[0]], variables[CHANGING[1]]) = (a, x);
}

fn evaluator(program: &'static Program<f64>) -> impl FnMut([f64; 2]) -> f64 {
    let mut evaluator = program.evaluator();
    evaluator.variables_mut().copy_from_slice(&VALUES);
    #[inline(always)]
    move |inputs| {
        set(evaluator.variables_mut(), inputs);
        evaluator.eval().unwrap()
    }
}

fn shared(program: &'static Program<f64>) -> impl FnMut([f64; 2]) -> f64 {
    let mut variables = VALUES;
    #[inline(always)]
    move |inputs| {
        set(&mut variables, inputs);
        program.eval(&variables).unwrap()
    }
}

/// The machine that a device runs.
fn in_place(program: &Program<f64>) -> impl FnMut([f64; 2]) -> f64 + use<> {
    use exprloom::vm::{Program, Table};
    static BINDINGS: Table<f64> = Table::new(&NAMES).library(f64::LIBRARY);
    let program = Program::load(program.image().leak(), &BINDINGS).unwrap();
    let (mut variables, mut scratch) = (VALUES, vec![0.0; program.scratch_len()]);
    #[inline(always)]
    move |inputs| {
        set(&mut variables, inputs);
        program.run(&mut variables, &mut scratch).unwrap()
    }
}
