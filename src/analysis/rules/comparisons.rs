//! Rules for comparisons: their possible outcomes, and what each outcome implies about the operands.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::Operands;
use crate::analysis::numbers::Interval;
use crate::analysis::steps::{Arithmetic, Enclosure};

const ORDERS: [Ordering; 3] = [Less, Equal, Greater];

/// Bounds on the first operand minus the second, before any rounding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Difference {
    pub actual: Interval,
    pub ideal: Interval,
    pub is_never_zero: bool,
}

impl Difference {
    pub(crate) fn reversed(self) -> Self {
        Self { actual: -self.actual, ideal: -self.ideal, ..self }
    }
}

impl Operands<'_> {
    #[inline]
    pub(super) fn difference(&self) -> Difference {
        let Self { x, y, are_the_same, .. } = *self;
        let (actual, ideal) = (x.actual - y.actual, x.ideal - y.ideal);
        match self.difference {
            _ if are_the_same => {
                Difference { actual: Interval::ZERO, ideal: Interval::ZERO, is_never_zero: false }
            }
            Some(known) => Difference {
                actual: known.actual.intersection(actual),
                ideal: known.ideal.intersection(ideal),
                ..known
            },
            None => {
                Difference { actual, ideal, is_never_zero: x.is_never_zero && y.actual.is_zero() }
            }
        }
    }
}

fn may_have_sign(x: Interval, sign: Ordering) -> bool {
    match sign {
        Less => x.low < 0.0,
        Equal => x.contains(0.0),
        Greater => x.high > 0.0,
    }
}

/// Returns the interval of the multiples of `unit` that have this sign.
fn with_sign(sign: Ordering, unit: f64) -> Interval {
    let positive = Interval::at_least(unit.min(f64::MAX));
    match sign {
        Less => -positive,
        Equal => Interval::ZERO,
        Greater => positive,
    }
}

/// Narrows operands whose actual and ideal orders differ. That can only happen if they are no further
/// apart than their errors. Returns the resulting bound on their difference.
fn bring_together(x: &mut Enclosure, y: &mut Enclosure, arithmetic: &Arithmetic) -> Interval {
    let near = Interval::within((x.error - y.error).magnitude());
    x.narrow(arithmetic.inward(y.actual + near), arithmetic);
    y.narrow(arithmetic.inward(x.actual + near), arithmetic);
    x.ideal = x.ideal.intersection(y.ideal + near);
    y.ideal = y.ideal.intersection(x.ideal + near);
    near
}

pub(super) fn compare(holds_in: &[Ordering], operands: Operands<'_>) -> Enclosure {
    let (Operands { x, y, arithmetic, .. }, difference) = (operands, operands.difference());
    let truth = |order: Ordering| Interval::point(holds_in.contains(&order).into());
    let actual_orders = || {
        ORDERS.into_iter().filter(|&order| {
            may_have_sign(difference.actual, order) && !(order == Equal && difference.is_never_zero)
        })
    };
    let ideal_orders =
        || ORDERS.into_iter().filter(|&order| may_have_sign(difference.ideal, order));
    let actual = actual_orders().map(truth).fold(Interval::EMPTY, Interval::hull);
    let ideal = ideal_orders().map(truth).fold(Interval::EMPTY, Interval::hull);

    let (mut own_error, error) = (Interval::ZERO, x.error - y.error);
    if !(actual - ideal).is_zero() && !error.is_zero() && !operands.are_the_same {
        let (mut x, mut y) = (*x, *y);
        bring_together(&mut x, &mut y, arithmetic);
        for order in actual_orders() {
            let gap = (x.actual - y.actual).intersection(with_sign(order, x.unit.min(y.unit)));
            for ideal_order in ideal_orders().filter(|&ideal| may_have_sign(gap - error, ideal)) {
                own_error = own_error.hull(truth(order) - truth(ideal_order));
            }
        }
    }
    Enclosure {
        actual,
        unit: 1.0,
        ideal,
        own_error,
        may_jump: !own_error.is_zero(),
        ..Enclosure::NEVER
    }
}

/// Narrows the operands, assuming that a comparison has these outcomes on the VM (actual) and in real
/// numbers (ideal). Returns what that implies about their difference.
pub(crate) fn assume(
    holds_in: &[Ordering],
    [actual_truth, ideal_truth]: [Option<bool>; 2],
    [x, y]: [&mut Enclosure; 2],
    arithmetic: &Arithmetic,
) -> Difference {
    let mut known =
        Difference { actual: Interval::ALL, ideal: Interval::ALL, is_never_zero: false };
    if actual_truth.zip(ideal_truth).is_some_and(|(actual, ideal)| actual != ideal) {
        let near = bring_together(x, y, arithmetic);
        (known.actual, known.ideal) = (near, near);
    }
    let differences = |truth: bool, unit: f64| {
        let orders = ORDERS.into_iter().filter(|order| holds_in.contains(order) == truth);
        orders.map(|order| with_sign(order, unit)).fold(Interval::EMPTY, Interval::hull)
    };
    if let Some(truth) = ideal_truth {
        known.ideal = known.ideal.intersection(differences(truth, 0.0));
        x.ideal = x.ideal.intersection(y.ideal + known.ideal);
        y.ideal = y.ideal.intersection(x.ideal - known.ideal);
    }
    if let Some(truth) = actual_truth {
        known.actual = known.actual.intersection(differences(truth, x.unit.min(y.unit)));
        known.is_never_zero = holds_in.contains(&Equal) != truth;
        keep_apart(x, y, known, arithmetic);
        keep_apart(y, x, known.reversed(), arithmetic);
    }
    known
}

fn keep_apart(x: &mut Enclosure, y: &Enclosure, difference: Difference, arithmetic: &Arithmetic) {
    x.is_never_zero |= difference.is_never_zero && y.actual.is_zero();
    x.narrow(arithmetic.inward(y.actual + difference.actual), arithmetic);
    let only = y.actual.only().filter(|_| difference.is_never_zero);
    if difference.actual.low > 0.0 || only == Some(x.actual.low) {
        x.narrow(arithmetic.above(y.actual.low), arithmetic);
    }
    if difference.actual.high < 0.0 || only == Some(x.actual.high) {
        x.narrow(arithmetic.below(y.actual.high), arithmetic);
    }
}
