//! How large one evaluation's values may be, and how much work it may do on large ones.
//!
//! The VM's operations take no context, so a run passes its limits to them in a thread-local.

use std::cell::Cell;

use crate::language::Language;
use crate::options::Options;
use crate::vm::Fault;

/// The work limit, counted in additions of the largest integers. It also bounds memory use.
const ADDITIONS: f64 = 4096.0;
/// The cost of multiplying two of the largest integers, counted in additions.
const PRODUCT: f64 = 512.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub integer_bits: u32,
    pub string_bytes: usize,
}

#[derive(Clone, Copy)]
struct Meter {
    limits: Limits,
    /// The integer size that work is measured against. It is never less than the default limit.
    full_bits: f64,
    /// The remaining work, in bits processed. It is negative once the limit has been exceeded.
    work_left: f64,
}

thread_local!(static METER: Cell<Option<Meter>> = const { Cell::new(None) });

impl Limits {
    pub(super) fn of(options: &Options) -> Self {
        Self { integer_bits: options.max_integer_bits, string_bytes: options.max_length }
    }

    fn standard() -> Self {
        Self::of(&Options::new(Language::Tcl))
    }

    pub(super) fn current() -> Self {
        METER.get().map_or_else(Self::standard, |meter| meter.limits)
    }

    /// Calls `run` under these limits. An evaluation nested in a command keeps the outer limits.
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
        let full_bits = f64::from(self.integer_bits.max(Self::standard().integer_bits));
        METER.set(Some(Meter { limits: self, full_bits, work_left: ADDITIONS * full_bits }));
        let _end = End;
        run()
    }
}

/// Fails if an integer with this base-2 logarithm would exceed the size limit.
pub(super) fn check_size(logarithm: f64) -> Result<(), Fault> {
    if logarithm < f64::from(Limits::current().integer_bits) {
        Ok(())
    } else {
        Err(Fault::Overflow)
    }
}

/// Charges the work of one pass over a value of this size.
pub(super) fn spend_linear(bits: f64) -> Result<(), Fault> {
    spend(|_| bits)
}

/// Charges the work of multiplying integers of these sizes, or of a similar operation.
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

/// Returns true if the work limit has been exceeded. It then stays true for the rest of the
/// evaluation, and no computed value can be trusted.
pub(super) fn is_spent() -> bool {
    METER.get().is_some_and(|meter| meter.work_left < 0.0)
}
