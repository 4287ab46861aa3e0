//! How large one evaluation's values may be, and how much work it may do on large ones.
//!
//! The VM's operations take no context, so a run lends its limits to them through the thread.

use std::cell::Cell;

use crate::language::Language;
use crate::options::Options;
use crate::vm::Fault;

/// An evaluation may do this many additions of the largest integers, which also bounds its memory.
const ADDITIONS: f64 = 4096.0;
/// What multiplying two of the largest integers counts as.
const PRODUCT: f64 = 512.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub integer_bits: u32,
    pub string_bytes: usize,
}

#[derive(Clone, Copy)]
struct Meter {
    limits: Limits,
    /// The largest integer that the work is measured by. A lower limit leaves it as it is.
    full_bits: f64,
    /// In bits passed over. Below zero once too much has been asked.
    work_left: f64,
}

thread_local!(static METER: Cell<Option<Meter>> = const { Cell::new(None) });

impl Limits {
    pub(super) fn of(options: &Options) -> Self {
        Self { integer_bits: options.max_integer_bits, string_bytes: options.max_length }
    }

    fn usual() -> Self {
        Self::of(&Options::new(Language::Tcl))
    }

    pub(super) fn current() -> Self {
        METER.get().map_or_else(Self::usual, |meter| meter.limits)
    }

    /// An evaluation within another, by way of a command, keeps to the limits of the outer one.
    pub(super) fn apply_to<R>(self, run: impl FnOnce() -> R) -> R {
        struct End;
        impl Drop for End {
            fn drop(&mut self) {
                METER.set(None);
            }
        }
        if METER.get().is_some() {
            return run();
        }
        let full_bits = f64::from(self.integer_bits.max(Self::usual().integer_bits));
        METER.set(Some(Meter { limits: self, full_bits, work_left: ADDITIONS * full_bits }));
        let _end = End;
        run()
    }
}

/// Refuses an integer whose logarithm to base 2 is at least this.
pub(super) fn check_size(logarithm: f64) -> Result<(), Fault> {
    if logarithm < f64::from(Limits::current().integer_bits) {
        Ok(())
    } else {
        Err(Fault::Overflow)
    }
}

/// Counts one pass over a value of this size.
pub(super) fn spend_linear(bits: f64) -> Result<(), Fault> {
    spend(|_| bits)
}

/// Counts a product of integers of these sizes, or work like it.
pub(super) fn spend_quadratic(bits: f64, other_bits: f64) -> Result<(), Fault> {
    spend(|full_bits| PRODUCT * bits * other_bits / full_bits)
}

fn spend(cost: impl FnOnce(f64) -> f64) -> Result<(), Fault> {
    if let Some(mut meter) = METER.get() {
        meter.work_left -= cost(meter.full_bits);
        METER.set(Some(meter));
    }
    if is_spent() { Err(Fault::Overflow) } else { Ok(()) }
}

/// Once this holds, so does it for the rest of the evaluation, and no value can be trusted.
pub(super) fn is_spent() -> bool {
    METER.get().is_some_and(|meter| meter.work_left < 0.0)
}
