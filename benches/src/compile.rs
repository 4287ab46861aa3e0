//! Text to a program that is ready to run.

use std::hint::black_box;

use exprloom::Symbols;
use exprloom::emexpr::{Compiler, Scratch};
use exprloom::vm::{self, Table};
use exprloom::workbench::Engine;

use crate::corpus::{LONG, NAMES, VALUES, formulas};
use crate::evaluate::{agree, compile, options};
use crate::peers::Fasteval;
use crate::timing::{Scores, repeat};

pub fn on_the_host() -> Scores {
    Scores::over(formulas(LONG), |text| {
        let ours = |engine| {
            let (options, symbols) = (options().engine(engine), Symbols::new().variables(NAMES));
            repeat(move || compile(black_box(text), &options, &symbols))
        };
        let mut fasteval = Fasteval::new();
        vec![
            ("exprloom", ours(Engine::Lalrpop)),
            ("exprloom, with pest", ours(Engine::Pest)),
            ("fasteval", repeat(move || fasteval.compile(black_box(text)))),
        ]
    })
}

/// Without a heap. nanoexpr looks names up when it runs, and exprloom when it compiles.
pub fn on_a_device() -> Scores {
    static BINDINGS: Table<f64> = Table::new(&NAMES);
    Scores::over(formulas(LONG), |text| {
        let (mut image, mut scratch) = ([0; 1024], [Scratch::EMPTY; 64]);
        let mut code = [nanoexpr::Instruction::default(); 256];

        let ours = Compiler::new(&BINDINGS).compile(text, &mut image, &mut scratch).unwrap();
        let ours = vm::Program::load(ours, &BINDINGS)
            .unwrap()
            .run(&mut VALUES.to_owned(), &mut [0.0; 64])
            .unwrap();
        let named: [_; 6] = std::array::from_fn(|index| (NAMES[index], VALUES[index]));
        let theirs =
            nanoexpr::compile::<f64, 64>(text, &mut code).unwrap().evaluate(&named).unwrap();
        assert!(agree(theirs, ours), "{text}");

        vec![
            (
                "exprloom",
                repeat(move || {
                    black_box(Compiler::new(&BINDINGS).compile(
                        black_box(text),
                        &mut image,
                        &mut scratch,
                    ))
                    .is_ok()
                }),
            ),
            (
                "nanoexpr",
                repeat(move || {
                    black_box(nanoexpr::compile::<f64, 64>(black_box(text), &mut code)).is_ok()
                }),
            ),
        ]
    })
}
