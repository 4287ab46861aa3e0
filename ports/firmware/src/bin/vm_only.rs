//! The loader, verifier and machine.

#![no_std]
#![no_main]

use exprloom_firmware::{QUADRATIC, exit, opaque_bindings, runs_quadratic};

#[cortex_m_rt::entry]
fn main() -> ! {
    exit(runs_quadratic(QUADRATIC, opaque_bindings()))
}
