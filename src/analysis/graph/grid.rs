//! The values that an input may take, numbered in order.

use std::cmp::Ordering;

use num_traits::ToPrimitive;

use crate::analysis::numbers::{Interval, Real};
use crate::analysis::question::Range;
use crate::analysis::steps::{Arithmetic, Bits};
use crate::diagnostic::wording::quote;
use crate::vm::Decimal;

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub name: String,
    /// The range as it was given.
    pub range: Range,
    /// The indices of the first and last values. If the range has no step, an index is a rank (see
    /// `Arithmetic::first_rank`).
    pub first: i64,
    pub last: i64,
    steps: Option<Steps>,
    /// A power of two that divides every value.
    pub unit: f64,
    /// True if the given range extends beyond what the number type can hold.
    pub is_clipped: bool,
}

/// Evenly spaced values. The value at an index is `(start + index × step) × 10^exponent`.
#[derive(Clone, Copy, Debug)]
struct Steps {
    start: i128,
    step: i128,
    exponent: i32,
}

impl Grid {
    /// Creates the grid for a range. The error says what is wrong with the range.
    pub(crate) fn new(name: &str, range: &Range, arithmetic: &Arithmetic) -> Result<Self, String> {
        let real = |text: &str| {
            Real::parse(text).ok_or_else(|| format!("{} is not a number", quote(text)))
        };
        let (low, high) = (real(&range.low)?, real(&range.high)?);
        if high.sub(&low).sign() == Some(Ordering::Less) {
            return Err("it ends before it starts".to_owned());
        }
        let [least, most] = [arithmetic.first_rank(), arithmetic.last_rank]
            .map(|rank| arithmetic.to_real(arithmetic.at_rank(rank)).exactly());
        let is_before = |a: &Real, b: &Real| a.sub(b).sign() != Some(Ordering::Greater);
        let is_clipped = !(is_before(&least, &low) && is_before(&high, &most));
        let (start, end) = (
            if is_before(&least, &low) { &low } else { &least },
            if is_before(&high, &most) { &high } else { &most },
        );
        // Counts the steps from `origin` to `x`, rounding up or down.
        let count = |x: &Real, origin: &Real, step: &Real, up: bool| {
            let steps = x.sub(origin).div(step).fraction()?;
            (if up { steps.ceil() } else { steps.floor() }).to_integer().to_i64()
        };

        let (mut steps, mut unit) = (None, arithmetic.tiniest);
        let ends = if let Some(text) = &range.step {
            let step = real(text)?;
            if step.sign() != Some(Ordering::Greater) {
                return Err("its step is not positive".to_owned());
            }
            unit = unit_of(&low).min(unit_of(&step));
            if arithmetic.is_integer() && unit < 1.0 {
                return Err(format!("{} has only whole numbers", arithmetic.number_type));
            }
            let too_fine = || "it has too many steps, or too many digits".to_owned();
            let ends = count(start, &low, &step, true).zip(count(end, &low, &step, false));
            let (first, last) = ends.ok_or_else(too_fine)?;
            steps = Some(Steps::new(&range.low, text, last).ok_or_else(too_fine)?);
            Some((first, last))
        } else {
            // Each end is rounded as the number type parses it, since typing that number as an input
            // gives that value.
            let rank =
                |text: &str, x: &Real, up: bool| match (arithmetic.parse)(text) {
                    Some(bits) => Some(arithmetic.rank(bits)),
                    None if arithmetic.is_float() => Some(arithmetic.rank_near(
                        x.ball()?.high.clamp(arithmetic.range.low, arithmetic.range.high),
                    )),
                    None => count(x, &0.0.into(), &arithmetic.tiniest.into(), up),
                };
            rank(&range.low, start, true).zip(rank(&range.high, end, false))
        };
        let (first, last) = ends
            .filter(|(first, last)| first <= last && is_before(start, end))
            .ok_or_else(|| format!("{} has no value in it", arithmetic.number_type))?;
        let unit = unit.max(arithmetic.tiniest);
        Ok(Self {
            name: name.to_owned(),
            range: range.clone(),
            first,
            last,
            steps,
            unit,
            is_clipped,
        })
    }

    pub(crate) fn len(&self) -> u64 {
        self.last.abs_diff(self.first).saturating_add(1)
    }

    pub(crate) fn value(&self, index: i64, arithmetic: &Arithmetic) -> Bits {
        let Some(Steps { start, step, exponent }) = self.steps else {
            return arithmetic.at_rank(index);
        };
        let text = format!("{}e{exponent}", start + i128::from(index) * step);
        // Parsing only fails for a number that is too small to tell from zero.
        (arithmetic.parse)(&text).unwrap_or(Bits::ZERO)
    }

    pub(crate) fn values(&self, first: i64, last: i64, arithmetic: &Arithmetic) -> Interval {
        let end = |index| arithmetic.ball(self.value(index, arithmetic)).interval();
        end(first).hull(end(last))
    }

    /// Returns the index of the value nearest to `x`. The index may lie outside the grid.
    pub(crate) fn index_near(&self, x: f64, arithmetic: &Arithmetic) -> i64 {
        match self.steps {
            Some(Steps { start, step, exponent }) => {
                ((x * libm::exp10(-f64::from(exponent)) - start as f64) / step as f64).round()
                    as i64
            }
            None => arithmetic.rank_near(x),
        }
    }
}

impl Steps {
    /// Returns `None` if the values up to index `last` need too many digits to be held exactly.
    fn new(start: &str, step: &str, last: i64) -> Option<Self> {
        let exact = |text| Decimal::parse(text).filter(Decimal::is_exact);
        let (start, step) = (exact(start)?, exact(step)?);
        let exponent = if start.digits() == 0 {
            step.exponent()
        } else {
            start.exponent().min(step.exponent())
        };
        let scaled = |decimal: Decimal| {
            let scale = 10_i128.checked_pow((decimal.exponent() - exponent).max(0).unsigned_abs());
            let size = if decimal.digits() == 0 {
                0
            } else {
                scale?.checked_mul(decimal.digits().into())?
            };
            Some(if decimal.is_negative() { -size } else { size })
        };
        let (start, step) = (scaled(start)?, scaled(step)?);
        step.checked_mul(last.into())?.checked_add(start).map(|_| Self { start, step, exponent })
    }
}

/// Returns the largest power of two that divides `x`, or zero if none does.
fn unit_of(x: &Real) -> f64 {
    let Some(fraction) = x.fraction() else { return 0.0 };
    let Some(twos) = fraction.numer().trailing_zeros() else { return f64::INFINITY };
    let halvings = fraction.denom().bits() - 1;
    match fraction.denom().trailing_zeros() == Some(halvings) {
        true => libm::ldexp(1.0, (twos as i32 - halvings as i32).min(1000)),
        false => 0.0,
    }
}
