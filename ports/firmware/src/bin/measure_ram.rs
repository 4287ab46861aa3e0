//! Prints the RAM that running the quadratic takes, and the size of its image.

#![no_std]
#![no_main]

use core::arch::asm;
use core::hint::black_box;

use cortex_m_semihosting::hprintln;
use exprloom::vm::{Program, RunError};
use exprloom_firmware::{ARITHMETIC, QUADRATIC, exit};

const PAINT: u32 = 0xC0DE_F00D;
const PAINTED_WORDS: usize = 256;

#[inline(never)]
fn run(
    program: &Program<'_, f32>,
    variables: &mut [f32],
    scratch: &mut [f32],
) -> Result<f32, RunError> {
    program.run(variables, scratch)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let Ok(program) = black_box(Program::load(QUADRATIC, &ARITHMETIC)) else { exit(false) };
    let (mut variables, mut scratch) = ([2.0, 3.0, 4.0, 5.0], [0.0; 4]);
    let (variables, scratch) =
        black_box((&mut variables[..], &mut scratch[..program.scratch_len()]));

    // The deepest word that loses its paint shows how far the call's stack went.
    let top: *mut u32;
    // SAFETY: this only reads the stack pointer.
    unsafe { asm!("mov {}, sp", out(reg) top) };
    let mut depth = PAINTED_WORDS;
    while depth > 0 {
        // SAFETY: the stack below the pointer is unused RAM, and no interrupt is enabled.
        unsafe { top.wrapping_sub(depth).write_volatile(PAINT) };
        depth -= 1;
    }
    let result = run(&program, variables, scratch);
    depth = PAINTED_WORDS;
    // SAFETY: as above.
    while unsafe { top.wrapping_sub(depth).read_volatile() } == PAINT {
        depth -= 1;
    }

    hprintln!("{} {}", 4 * depth + size_of_val(scratch), QUADRATIC.len());
    exit(result == Ok(69.0))
}
