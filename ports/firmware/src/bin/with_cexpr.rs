//! What `with_compiler` holds, but for cexpr.

#![no_std]
#![no_main]

use core::hint::black_box;

use exprloom::emexpr::{Compiler, Grammar, Scratch};
use exprloom_firmware::{exit, opaque_bindings, runs_quadratic};

#[cortex_m_rt::entry]
fn main() -> ! {
    let (bindings, text) = (opaque_bindings(), black_box("a*x**2+b*x+c"));
    let mut buffer = [0; 64];
    let mut scratch = [const { Scratch::EMPTY }; 4];
    match Compiler::arithmetic(bindings).grammar(&Grammar::CEXPR).compile(
        text,
        &mut buffer,
        &mut scratch,
    ) {
        Ok(image) => exit(runs_quadratic(image, bindings)),
        Err(ref error) => {
            black_box(error);
            exit(false)
        }
    }
}
