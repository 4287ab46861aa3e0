//! Prints the RAM that running the quadratic and Steinhart–Hart takes, and the size of the first's image.

#![no_std]
#![no_main]

use core::arch::asm;
use core::hint::black_box;

use cortex_m_semihosting::hprintln;
use exprloom::vm::{Program, RunError, Table};
use exprloom_firmware::{ARITHMETIC, QUADRATIC, SENSOR, built, exit};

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

/// The bytes of stack and scratch.
#[inline(never)]
fn ram(image: &[u8], bindings: &Table<f32>, mut variables: [f32; 4]) -> usize {
    let Ok(program) = black_box(Program::load(image, bindings)) else { exit(false) };
    let mut scratch = [0.0; 4];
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

    if result.is_ok_and(f32::is_finite) { 4 * depth + size_of_val(scratch) } else { exit(false) }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let quadratic = ram(QUADRATIC, &ARITHMETIC, [2.0, 3.0, 4.0, 5.0]);
    let steinhart = ram(built!("steinhart.img"), &SENSOR, [12000.0; 4]);
    hprintln!("{} {} {}", quadratic, steinhart, QUADRATIC.len());
    exit(true)
}
