//! What `vm_only` holds, and one built-in function.

#![no_std]
#![no_main]

use core::hint::black_box;

use exprloom::vm::{Bindings, Builtin, Routine, Table};
use exprloom_firmware::{QUADRATIC, exit, runs_quadratic};

const MATH: &[Routine<f32>] = &[Routine::standard(Builtin::LN)];
static BINDINGS: Table<f32> = Table::new(&["a", "b", "c", "x"]).library(MATH);

#[cortex_m_rt::entry]
fn main() -> ! {
    exit(runs_quadratic(QUADRATIC, black_box(&BINDINGS as &dyn Bindings<f32>)))
}
