//! Bounds a linear recurrence `e ← J·e + w`, whose matrix `J` may differ from step to step.
//!
//! Write `J` as a fixed `A` plus at most `D`. Unrolling N steps gives `|e| ≤ S·(|w| + D·E) + |Aᴺ|·E`,
//! where `S` is the sum of `|Aᵏ|` for k below N, and `E` bounds the earlier errors. So any `E` that
//! is at least this right side is a bound, by induction. Absolute values are taken after the powers,
//! because `|A|` itself does not contract for a typical second-order filter.

use crate::analysis::numbers::Interval;

/// The most multiplications that may be spent on the powers of a matrix.
const MAX_WORK: usize = 1_000_000;
/// The unrolling stops at a power of `A` whose entries are all smaller than this.
const NEGLIGIBLE: f64 = 1e-4;

type Matrix = Vec<Vec<f64>>;

pub(crate) struct System {
    /// The fixed matrix `A`, which holds the midpoints of the slopes.
    middle: Matrix,
    /// The matrix `D`, which bounds the distance of `J` from `A`. It also covers the rounding in the
    /// powers of `A`.
    spread: Matrix,
}

/// What feedback does to a disturbance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Damping {
    /// The disturbance may shrink in every run.
    Direct,
    /// The disturbance dies away, but may grow for some runs first.
    Eventual,
    /// The disturbance stays or grows.
    Absent,
}

impl System {
    /// Builds the system from the rows and columns of `slopes` that `members` lists. Returns `None`
    /// if a slope is not finite.
    pub(crate) fn new(slopes: &[Vec<Interval>], members: &[usize]) -> Option<Self> {
        let entries = |entry: &dyn Fn(Interval) -> f64| -> Matrix {
            let row =
                |&row: &usize| members.iter().map(|&column| entry(slopes[row][column])).collect();
            members.iter().map(row).collect()
        };
        let middle = |slope: Interval| slope.midpoint();
        let rounding = 2.0 * members.len() as f64 * f64::EPSILON;
        let spread =
            entries(&|slope| (slope + -middle(slope)).magnitude() + rounding * slope.magnitude());
        let middle = entries(&middle);
        middle
            .iter()
            .chain(&spread)
            .flatten()
            .all(|entry| entry.is_finite())
            .then_some(Self { middle, spread })
    }

    /// Bounds each state's accumulated error, given the most that one run adds to it.
    pub(crate) fn bound(&self, added: &[f64]) -> Option<Vec<f64>> {
        let (sum, rest) = self.powers();
        let mut gain = product(&sum, &self.spread);
        add_sizes(&mut gain, &rest);
        solve(&gain, &Vec::from_iter(sum.iter().map(|row| dot(row, added))))
    }

    pub(crate) fn damping(&self) -> Damping {
        let least = |(middle, spread): (&Vec<f64>, &Vec<f64>)| {
            middle
                .iter()
                .zip(spread)
                .map(|(middle, spread)| (middle.abs() - spread).max(0.0))
                .collect()
        };
        let least: Matrix = self.middle.iter().zip(&self.spread).map(least).collect();
        let ones = vec![1.0; least.len()];
        match (solve(&least, &ones), solve(&sizes(&self.powers().1), &ones)) {
            (Some(_), _) => Damping::Direct,
            (None, Some(_)) => Damping::Eventual,
            (None, None) => Damping::Absent,
        }
    }

    /// Returns `S`, the sum of `|Aᵏ|` for k below N, and the last power `Aᴺ`.
    fn powers(&self) -> (Matrix, Matrix) {
        let count = self.middle.len();
        let mut sum = Matrix::from_iter(
            (0..count).map(|row| (0..count).map(|column| f64::from(row == column)).collect()),
        );
        let mut power = self.middle.clone();
        // With one state, further powers give the same bound.
        for _ in 0..if count == 1 { 0 } else { MAX_WORK / count.pow(3).max(10) } {
            let largest =
                power.iter().flatten().fold(0.0, |most: f64, entry| most.max(entry.abs()));
            if !(NEGLIGIBLE..1e12).contains(&largest) {
                break;
            }
            add_sizes(&mut sum, &power);
            power = product(&power, &self.middle);
        }
        (sum, power)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let entry = |row: &[f64], column: usize| row.iter().zip(b).map(|(a, b)| a * b[column]).sum();
    a.iter().map(|row| (0..b.len()).map(|column| entry(row, column)).collect()).collect()
}

fn sizes(matrix: &Matrix) -> Matrix {
    matrix.iter().map(|row| row.iter().map(|entry| entry.abs()).collect()).collect()
}

fn add_sizes(sum: &mut Matrix, term: &Matrix) {
    sum.iter_mut().flatten().zip(term.iter().flatten()).for_each(|(sum, term)| *sum += term.abs());
}

/// Finds a vector `E` that is at least `added + gain·E`, where no entry is negative. Gaussian
/// elimination proposes `E` with some slack, and the inequality is then checked.
fn solve(gain: &Matrix, added: &[f64]) -> Option<Vec<f64>> {
    // This factor covers the rounding in the sums of non-negative terms, here and in `S`.
    const UPWARDS: f64 = 1.0 + 2e-11;
    let slack = 1e-9 * added.iter().copied().fold(1e-280, f64::max);
    let count = added.len();
    let equation = |row: usize| {
        let factors =
            (0..count).map(|column| f64::from(row == column) - gain[row][column] * UPWARDS.powi(2));
        Vec::from_iter(factors.chain([added[row] * (1.0 + 1e-6) + slack]))
    };
    let mut rows = Matrix::from_iter((0..count).map(equation));
    for diagonal in 0..count {
        let pivot =
            Vec::from_iter(rows[diagonal].iter().map(|entry| entry / rows[diagonal][diagonal]));
        for row in &mut rows {
            let factor = row[diagonal];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        rows[diagonal] = pivot;
    }
    let bounds = Vec::from_iter(rows.iter().map(|row| row[count]));
    let holds = |row: usize| {
        (0.0..f64::INFINITY).contains(&bounds[row])
            && (added[row] + dot(&gain[row], &bounds)) * UPWARDS <= bounds[row]
    };
    (0..count).all(holds).then_some(bounds)
}
