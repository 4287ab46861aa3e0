//! What is known of one node over a set of inputs.
//!
//! A node has an *actual* value, which the VM gives, and an *ideal* one, in real numbers. Its error
//! is the first less the second. For some numbers within the slopes, it is exactly
//!
//! ```text
//! error = own error + first slope × first operand's error + second slope × second operand's error
//! ```
//!
//! A slope is taken between the actual and the ideal operand, so no term of second order is left over.

use super::arithmetic::Arithmetic;
use super::fault::FaultKind;
use crate::analysis::numbers::Interval;

/// Each interval is empty if there is no such value. Runs that fail are left out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    pub actual: Interval,
    /// A power of two that divides every actual value.
    pub unit: f64,
    /// For when zero lies inside `actual`, and a test has ruled it out.
    pub is_never_zero: bool,
    pub ideal: Interval,
    pub error: Interval,
    pub own_error: Interval,
    pub slopes: [Interval; 2],
    /// Whether the own error holds a jump, such as that of a test which may go the other way.
    pub may_jump: bool,
    /// A fault that is not ruled out, and a measure that shrinks as a proof comes nearer.
    pub risk: Option<(FaultKind, f64)>,
}

impl Enclosure {
    pub(crate) const NEVER: Self = Self {
        actual: Interval::EMPTY,
        unit: f64::INFINITY,
        is_never_zero: false,
        ideal: Interval::EMPTY,
        error: Interval::EMPTY,
        own_error: Interval::EMPTY,
        slopes: [Interval::ZERO; 2],
        may_jump: false,
        risk: None,
    };

    /// Values that have no error.
    #[inline]
    pub(crate) fn exact(values: Interval, unit: f64, arithmetic: &Arithmetic) -> Self {
        let (error, own_error) = (Interval::ZERO, Interval::ZERO);
        let mut exact =
            Self { unit, ideal: values, error, own_error, actual: values, ..Self::NEVER };
        exact.narrow(values, arithmetic);
        exact
    }

    /// Any value of the type, with any error.
    pub(crate) fn unknown(arithmetic: &Arithmetic) -> Self {
        let (ideal, own_error) = (Interval::ALL, Interval::ALL);
        Self { ideal, own_error, ..Self::exact(arithmetic.range, 0.0, arithmetic) }
    }

    /// Keeps the actual values that lie in an interval, and draws what follows from that.
    #[inline]
    pub(crate) fn narrow(&mut self, allowed: Interval, arithmetic: &Arithmetic) {
        self.actual = self.actual.intersection(allowed);
        self.unit = self.unit.max(match self.actual.only() {
            Some(value) => unit_of(value),
            None => arithmetic.spacing(self.actual.distance_from_zero().min(f64::MAX)),
        });
        if self.is_never_zero && (self.actual.low == 0.0 || self.actual.high == 0.0) {
            let side = Interval::at_least(self.unit.min(f64::MAX));
            self.actual =
                self.actual.intersection(if self.actual.low == 0.0 { side } else { -side });
        }
    }

    pub(crate) fn may_be_zero(&self) -> bool {
        self.actual.contains(0.0) && !self.is_never_zero
    }

    /// The actual values below zero, and those above.
    pub(crate) fn sides(&self) -> [Interval; 2] {
        let positive = Interval::at_least(self.unit.min(f64::MAX));
        [self.actual.intersection(-positive), self.actual.intersection(positive)]
    }

    /// All that lies between an actual value and its ideal one.
    pub(crate) fn reach(&self) -> Interval {
        self.actual.hull(self.ideal)
    }

    pub(crate) fn risking(self, kind: FaultKind, measure: f64) -> Self {
        Self { risk: self.risk.or((measure > 0.0).then_some((kind, measure))), ..self }
    }

    /// Works out the error. `is_in_step` says that the node is reached in both kinds of number or in
    /// neither, so that its actual values tell of its ideal ones.
    #[inline]
    pub(crate) fn settle(&mut self, operand_errors: [Interval; 2], is_in_step: bool) {
        let mut error = self.own_error;
        for (slope, operand_error) in self.slopes.iter_mut().zip(operand_errors) {
            if operand_error.is_zero() {
                *slope = Interval::ZERO;
            } else if !slope.is_zero() {
                *slope = slope.bounded_or_all();
                error = error + *slope * operand_error;
            }
        }
        let difference = self.actual - self.ideal;
        self.error = error.intersection(difference);
        if self.error.is_empty() || difference.magnitude() < 0.5 * error.magnitude() {
            (self.own_error, self.slopes) = (self.error, [Interval::ZERO; 2]);
        }
        if is_in_step {
            self.ideal = self.ideal.intersection(self.actual - self.error);
        }
    }
}

/// The value of the lowest bit that is set.
fn unit_of(x: f64) -> f64 {
    let bits = x.abs().to_bits();
    match bits << 12 {
        _ if bits == 0 => f64::INFINITY,
        0 => x.abs(),
        _ => x.abs() - f64::from_bits(bits & (bits - 1)),
    }
}
