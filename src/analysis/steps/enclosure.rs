//! Intervals that bound one node's value and error over a set of inputs.
//!
//! A node has an *actual* value, which the VM calculates, and an *ideal* value, which exact real
//! arithmetic would give. Its error is the actual value minus the ideal value. For some numbers
//! within the slope intervals, the error is exactly
//!
//! ```text
//! error = own error + first slope × first operand's error + second slope × second operand's error
//! ```
//!
//! Each slope covers all points between the actual and the ideal operand, so no second-order term is
//! left over.

use super::arithmetic::Arithmetic;
use super::fault::FaultKind;
use crate::analysis::numbers::Interval;

/// Bounds on a node's actual (VM) value, ideal (exact) value and error, in the runs that do not fail.
/// An interval is empty if the node has no such value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    pub actual: Interval,
    /// A power of two that divides every actual value.
    pub unit: f64,
    /// True if a comparison has ruled out zero, even though `actual` may contain it.
    pub is_never_zero: bool,
    pub ideal: Interval,
    pub error: Interval,
    /// The error that this step adds, apart from the errors of its operands.
    pub own_error: Interval,
    /// The factors by which the operands' errors reach this step's result.
    pub slopes: [Interval; 2],
    /// True if `own_error` includes a discontinuity, such as a comparison whose outcome rounding may
    /// change.
    pub may_jump: bool,
    /// A fault that is not ruled out, with a score that shrinks as the search gets closer to ruling
    /// it out.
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

    /// Returns the enclosure of values that have no error.
    #[inline]
    pub(crate) fn exact(values: Interval, unit: f64, arithmetic: &Arithmetic) -> Self {
        let (error, own_error) = (Interval::ZERO, Interval::ZERO);
        let mut exact =
            Self { unit, ideal: values, error, own_error, actual: values, ..Self::NEVER };
        exact.narrow(values, arithmetic);
        exact
    }

    /// Returns an enclosure that allows any value of the type, with any error.
    pub(crate) fn unknown(arithmetic: &Arithmetic) -> Self {
        let (ideal, own_error) = (Interval::ALL, Interval::ALL);
        Self { ideal, own_error, ..Self::exact(arithmetic.range, 0.0, arithmetic) }
    }

    /// Restricts the actual values to `allowed`, and updates `unit`. If zero is ruled out, it is cut
    /// off the ends.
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

    /// Returns the negative and the positive actual values, as two intervals.
    pub(crate) fn sides(&self) -> [Interval; 2] {
        let positive = Interval::at_least(self.unit.min(f64::MAX));
        [self.actual.intersection(-positive), self.actual.intersection(positive)]
    }

    /// Returns an interval that covers the actual values, the ideal values and everything between
    /// them.
    pub(crate) fn reach(&self) -> Interval {
        self.actual.hull(self.ideal)
    }

    pub(crate) fn with_risk(self, kind: FaultKind, measure: f64) -> Self {
        Self { risk: self.risk.or((measure > 0.0).then_some((kind, measure))), ..self }
    }

    /// Calculates the total error from the node's own error and its operands' errors. `is_in_step`
    /// says that the VM and exact arithmetic agree on whether the node is reached, so that its actual
    /// values can narrow its ideal values.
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

/// Returns the value of the lowest set bit of `x`, which is the largest power of two that divides it.
fn unit_of(x: f64) -> f64 {
    let bits = x.abs().to_bits();
    match bits << 12 {
        _ if bits == 0 => f64::INFINITY,
        0 => x.abs(),
        _ => x.abs() - f64::from_bits(bits & (bits - 1)),
    }
}
