//! One evaluation of a compiled formula.

use std::cell::Cell;
use std::hint::black_box;

use exprloom::{Formula, Language, Options, Precedence, Program, Symbols};
use fasteval::{Compiler, Evaler, eval_compiled_ref};

use crate::corpus::{CHANGING, INPUTS, NAMES, VALUES, formulas};
use crate::timing::{Scores, Work};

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
        vec![
            entrant("exprloom", text, &expected, evaluator(program)),
            entrant("exprloom, Program::eval", text, &expected, shared(program)),
            entrant("exprloom, vm::Program", text, &expected, in_place(program)),
            entrant("fasteval", text, &expected, fasteval(text)),
        ]
    })
}

/// Checks a contender's results, and wraps it in the loop that all of them share.
fn entrant(
    name: &'static str,
    text: &str,
    expected: &[f64],
    mut evaluate: impl FnMut([f64; 2]) -> f64 + 'static,
) -> (&'static str, Work<'static>) {
    for (&inputs, &expected) in INPUTS.iter().zip(expected) {
        // The peers reorder sums and turn divisions into products, so their last digits differ.
        let found = evaluate(inputs);
        assert!(
            (found - expected).abs() <= 1e-9 * expected.abs().max(1.0),
            "{name}: {text} gave {found}, not {expected}"
        );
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
    move |inputs| {
        set(evaluator.variables_mut(), inputs);
        evaluator.eval().unwrap()
    }
}

fn shared(program: &'static Program<f64>) -> impl FnMut([f64; 2]) -> f64 {
    let mut variables = VALUES;
    move |inputs| {
        set(&mut variables, inputs);
        program.eval(&variables).unwrap()
    }
}

/// The machine that a device runs.
fn in_place(program: &Program<f64>) -> impl FnMut([f64; 2]) -> f64 + use<> {
    use exprloom::vm::{Number, Program, Table};
    static BINDINGS: Table<f64> = Table::new(&NAMES).library(f64::LIBRARY);
    let program = Program::load(program.image().leak(), &BINDINGS).unwrap();
    let (mut variables, mut scratch) = (VALUES, vec![0.0; program.scratch_len()]);
    move |inputs| {
        set(&mut variables, inputs);
        program.run(&mut variables, &mut scratch).unwrap()
    }
}

/// Variables for the peers that bind them by address.
pub fn bound_variables() -> &'static [Cell<f64>; 6] {
    Box::leak(Box::new(VALUES.map(Cell::new)))
}

#[inline(always)]
fn set_bound(variables: &[Cell<f64>; 6], [a, x]: [f64; 2]) {
    variables[CHANGING[0]].set(a);
    variables[CHANGING[1]].set(x);
}

pub fn fasteval_slab(variables: &'static [Cell<f64>; 6]) -> fasteval::Slab {
    let mut slab = fasteval::Slab::with_capacity(256);
    for (name, variable) in NAMES.iter().zip(variables) {
        // SAFETY: fasteval keeps only the address, and the variables live for ever.
        unsafe { slab.ps.add_unsafe_var((*name).to_owned(), &*variable.as_ptr()) };
    }
    slab
}

pub fn fasteval_compile(text: &str, slab: &mut fasteval::Slab) -> fasteval::Instruction {
    let parsed = fasteval::Parser::new().parse(text, &mut slab.ps).expect(text);
    parsed.from(&slab.ps).compile(&slab.ps, &mut slab.cs)
}

fn fasteval(text: &str) -> impl FnMut([f64; 2]) -> f64 + use<> {
    let variables = bound_variables();
    let mut slab = fasteval_slab(variables);
    let compiled = fasteval_compile(text, &mut slab);
    move |inputs| {
        set_bound(variables, inputs);
        let evaluate = || {
            Ok::<_, fasteval::Error>(eval_compiled_ref!(
                &compiled,
                &slab,
                &mut fasteval::EmptyNamespace
            ))
        };
        evaluate().unwrap()
    }
}
