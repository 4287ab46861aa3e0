//! What the firmware programs share. None of them has an allocator.

#![no_std]

use core::hint::black_box;

use cortex_m_semihosting::debug;
use exprloom::vm::{Bindings, Builtin, Program, Routine, Table};

/// The bytes of a file that the build script wrote.
#[macro_export]
macro_rules! built {
    ($($part:literal),*) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $($part),*))
    };
}

pub static QUADRATIC: &[u8] = built!("quadratic.img");
pub static ARITHMETIC: Table<f32> = Table::new(&["a", "b", "c", "x"]);

/// For the formulas in `formulas/timed`.
pub static SENSOR: Table<f32> = Table::new(&["x"]).library(MATH);
const MATH: &[Routine<f32>] = &[Routine::standard(Builtin::LN), Routine::standard(Builtin::POW)];

/// The bindings, hidden from the optimiser so that it keeps all that any bindings could need.
#[inline(always)]
pub fn opaque_bindings() -> &'static dyn Bindings<f32> {
    black_box(&ARITHMETIC)
}

/// Whether an image, of which the optimiser may assume nothing, computes the quadratic.
#[inline(always)]
pub fn runs_quadratic(image: &[u8], bindings: &dyn Bindings<f32>) -> bool {
    let Ok(program) = Program::load(black_box(image), bindings) else { return false };
    matches!(program.run(black_box(&mut [2.0, 3.0, 4.0, 5.0]), black_box(&mut [0.0])), Ok(69.0))
}

/// Ends the emulator.
pub fn exit(success: bool) -> ! {
    debug::exit(if success { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    loop {
        core::hint::spin_loop();
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(false)
}
