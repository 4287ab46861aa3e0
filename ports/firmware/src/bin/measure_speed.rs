//! Prints how many instructions a run and a compilation take, under QEMU's `-icount`.

#![no_std]
#![no_main]

use core::hint::black_box;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_semihosting::hprintln;
use exprloom::emexpr::{Compiler, Scratch};
use exprloom::vm::{Bindings, Program};
use exprloom_firmware::{SENSOR, built, exit};

const REPEATS: u32 = 400;

/// The clock's ticks for `REPEATS` calls. It counts down, in 24 bits.
fn ticks(mut work: impl FnMut()) -> u32 {
    let start = SYST::get_current();
    for _ in 0..REPEATS {
        work();
    }
    start.wrapping_sub(SYST::get_current()) & 0xFF_FFFF
}

/// The count includes the passing of the arguments, but not the loop's own instructions.
fn instructions(work: impl FnMut()) -> u32 {
    const SPINS: u32 = 500;
    let idle = ticks(|| black_box(()));
    // A loop of two instructions gives the clock's rate.
    // SAFETY: it only counts a register down.
    let calibration = ticks(|| unsafe {
        core::arch::asm!("2: subs {0}, #1", "bne 2b", inout(reg) SPINS as usize => _);
    }) - idle;
    (u64::from(ticks(work) - idle) * u64::from(2 * SPINS + 1)).div_ceil(calibration.into()) as u32
}

fn run(image: &[u8], x: f32) -> u32 {
    let Ok(program) = black_box(Program::load(image, &SENSOR)) else { exit(false) };
    let (mut variables, mut scratch) = ([x], [0.0; 4]);
    let (variables, scratch) = black_box((&mut variables[..], &mut scratch[..]));
    if program.run(variables, scratch).is_err() {
        exit(false);
    }
    instructions(|| _ = black_box(&program.run(variables, scratch)))
}

fn compile_and_load(text: &str) -> u32 {
    let (mut buffer, mut scratch) = ([0; 96], [const { Scratch::EMPTY }; 8]);
    instructions(|| {
        let bindings: &dyn Bindings<f32> = black_box(&SENSOR);
        let image = Compiler::new(bindings).compile(black_box(text), &mut buffer, &mut scratch);
        if !image.is_ok_and(|image| black_box(Program::load(image, bindings)).is_ok()) {
            exit(false);
        }
    })
}

#[cortex_m_rt::entry]
fn main() -> ! {
    // SAFETY: nothing else uses the peripherals.
    let mut clock = unsafe { cortex_m::Peripherals::steal() }.SYST;
    clock.set_clock_source(SystClkSource::Core);
    clock.set_reload(0xFF_FFFF);
    clock.enable_counter();

    hprintln!(
        "{} {} {} {} {}",
        run(built!("linear.img"), 500.0),
        run(built!("pt100.img"), 123.4),
        run(built!("steinhart.img"), 12000.0),
        run(built!("altitude.img"), 95000.0),
        compile_and_load(include_str!("../../formulas/timed/pt100.mep").trim_ascii()),
    );
    exit(true)
}
