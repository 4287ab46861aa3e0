//! The baseline that the flash figures subtract.

#![no_std]
#![no_main]

#[cortex_m_rt::entry]
fn main() -> ! {
    exprloom_firmware::exit(core::hint::black_box(true))
}
