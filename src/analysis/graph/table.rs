//! Models a sheet's lookup table, both as the exact lines between its points and as the rounded lines
//! that the VM uses.
//!
//! The analysis treats a table as one function, not as the comparisons and branches that it compiles
//! to. Its lines meet, so picking the neighbouring line near a point adds almost no error. Separate
//! branches would hide that fact.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use crate::analysis::numbers::{Interval, Real};
use crate::analysis::rules;
use crate::analysis::steps::{Arithmetic, Bits, Enclosure, Step, ideal};
use crate::graph::{Numbers, table};
use crate::ir::Points;
use crate::vm::Fault;
use crate::vm::instruction::Op;

#[derive(Debug)]
pub(crate) struct Table {
    points: Vec<Point>,
    /// The compiled line segments. The first is flat and covers everything below the first point.
    /// Each other segment starts at a point.
    pieces: Vec<Piece>,
}

#[derive(Debug)]
struct Point {
    /// The point's x and y, and the slope to the next point. The other fields hold these as balls and
    /// as intervals.
    exact: [Real; 3],
    near: [Real; 3],
    enclosed: [Interval; 3],
}

#[derive(Debug)]
struct Piece {
    x: Bits,
    y: Bits,
    terms: Vec<Vec<(Op, Bits)>>,
    /// The values that the VM produces on this piece. `error` bounds their difference from the exact
    /// table.
    values: Interval,
    error: Interval,
}

impl Table {
    pub(crate) fn new(
        written: &Points,
        numbers: &mut dyn Numbers,
        arithmetic: &Arithmetic,
    ) -> Self {
        let real = |text: &str| Real::parse(text).unwrap_or(Real::UNKNOWN);
        let pairs =
            Vec::from_iter(written.pairs.iter().map(|[x, y]| [real(&x.text), real(&y.text)]));
        let point = |(index, [x, y]): (usize, &[Real; 2])| {
            let slope = pairs
                .get(index + 1)
                .map_or(0.0.into(), |[next_x, next_y]| next_y.sub(y).div(&next_x.sub(x)));
            let exact = [x.clone(), y.clone(), slope];
            let near = exact.each_ref().map(Real::near);
            Point { enclosed: near.each_ref().map(Real::interval), near, exact }
        };
        let pieces = table::pieces(written, numbers).expect("the table has been checked");
        let bits = |value| Bits::of_constant(value, numbers);
        let piece = |table::Piece { x, y, terms }| {
            let term =
                |term: Vec<_>| term.into_iter().map(|(op, value)| (op, bits(value))).collect();
            let terms = terms.into_iter().map(term).collect();
            Piece { x: bits(x), y: bits(y), terms, values: Interval::ALL, error: Interval::ALL }
        };
        let mut table = Self {
            points: pairs.iter().enumerate().map(point).collect(),
            pieces: pieces.into_iter().map(piece).collect(),
        };
        for index in 0..table.pieces.len() {
            (table.pieces[index].values, table.pieces[index].error) =
                table.measure(index, arithmetic);
        }
        table
    }

    /// Returns the values and the error of a piece. The error is its rounding plus the distance of
    /// its line from the exact table, which is greatest at the piece's ends or where the exact table
    /// bends.
    fn measure(&self, index: usize, arithmetic: &Arithmetic) -> (Interval, Interval) {
        let (piece, next) =
            (&self.pieces[index], self.pieces.get(index + 1).unwrap_or(&self.pieces[index]));
        let real = |bits| arithmetic.to_real(bits).exactly();
        let (start, end) = (real(piece.x), real(next.x));
        let is_inside = |x: &&Real| {
            (index == 0 || x.sub(&start).sign() != Some(Ordering::Less))
                && (index + 1 == self.pieces.len() || x.sub(&end).sign() != Some(Ordering::Greater))
        };
        let bends =
            self.points[index.saturating_sub(1)..].iter().take(2).map(|point| &point.exact[0]);
        let distance = |x: &Real| {
            let line =
                piece.line(x.clone(), real, |op, a, b| ideal::apply(Step::Machine(op), &a, &b));
            line.sub(&self.ideal(x)).interval()
        };
        let distance = bends
            .filter(is_inside)
            .chain([&start, &end])
            .map(distance)
            .fold(Interval::EMPTY, Interval::hull);

        let exact = |values| Enclosure::exact(values, arithmetic.tiniest, arithmetic);
        let rounded = piece.line(
            exact(start.interval().hull(end.interval())),
            |bits| exact(arithmetic.ball(bits).interval()),
            |op, a, b| rules::of_distinct_operands(Step::Machine(op), &a, &b, arithmetic),
        );
        (rounded.actual, rounded.error + distance)
    }

    fn piece_at(&self, rank: i64, arithmetic: &Arithmetic) -> usize {
        self.pieces[1..].partition_point(|piece| arithmetic.rank(piece.x) <= rank)
    }

    pub(crate) fn actual(&self, x: Bits, arithmetic: &Arithmetic) -> Result<Bits, Fault> {
        let piece = &self.pieces[self.piece_at(arithmetic.rank(x), arithmetic)];
        piece.line(Ok(x), Ok, |op, a, b| (arithmetic.compute)(Step::Machine(op), [a?, b?, a?]))
    }

    pub(crate) fn ideal(&self, x: &Real) -> Real {
        let form = |point: &'_ Point, index: usize| match x {
            Real::Exact(_) => point.exact[index].clone(),
            _ => point.near[index].clone(),
        };
        let on_line = |point| form(point, 1).add(&x.sub(&form(point, 0)).mul(&form(point, 2)));
        let mut value = form(&self.points[0], 1).add(&x.mul(&0.0.into()));
        for (index, point) in self
            .points
            .iter()
            .enumerate()
            .take(*self.lines(x.interval()).end())
            .skip(self.lines(x.interval()).start().saturating_sub(1))
        {
            match x.sub(&form(point, 0)).sign() {
                Some(Ordering::Less) if index == 0 => {}
                Some(Ordering::Less) => return on_line(&self.points[index - 1]),
                Some(_) => value = on_line(point),
                None => return Real::UNKNOWN,
            }
        }
        value
    }

    /// Returns the indices of the exact lines that `x` may overlap. Line 0 is the flat line before
    /// the first point.
    fn lines(&self, x: Interval) -> RangeInclusive<usize> {
        self.points.partition_point(|point| point.enclosed[0].high <= x.low)
            ..=self.points.partition_point(|point| point.enclosed[0].low <= x.high)
    }

    /// Bounds the exact table's values and slopes on an interval.
    fn image(&self, x: Interval) -> (Interval, Interval) {
        let on_line = |line: usize| {
            let [start, y, slope] = self.points[line.saturating_sub(1)].enclosed;
            let end = self.points.get(line).map_or(f64::INFINITY, |next| next.enclosed[0].high);
            let slope = if line == 0 { Interval::ZERO } else { slope };
            let part = if line == 0 { x } else { x.intersection(Interval::new(start.low, end)) };
            (y + (part - start) * slope, slope)
        };
        let hull = |(a, b): (Interval, Interval), (c, d)| (a.hull(c), b.hull(d));
        self.lines(x).map(on_line).fold((Interval::EMPTY, Interval::EMPTY), hull)
    }

    pub(crate) fn enclose(&self, x: &Enclosure, arithmetic: &Arithmetic) -> Enclosure {
        let piece_at = |end: f64| self.piece_at(arithmetic.rank_near(end), arithmetic);
        let pieces =
            self.pieces.get(piece_at(x.actual.low)..=piece_at(x.actual.high)).unwrap_or_default();
        let hull = |part: fn(&Piece) -> Interval| {
            pieces.iter().map(part).fold(Interval::EMPTY, Interval::hull)
        };
        let own_error = hull(|piece| piece.error);
        let actual = (self.image(x.actual).0 + own_error).intersection(hull(|piece| piece.values));
        Enclosure {
            ideal: self.image(x.ideal).0,
            own_error,
            slopes: [self.image(x.reach()).1, Interval::ZERO],
            ..Enclosure::exact(arithmetic.inward(actual), arithmetic.tiniest, arithmetic)
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.points.len()
    }
}

impl Piece {
    /// Evaluates the piece with the same operations as the compiled code, on any kind of value.
    fn line<V: Clone>(
        &self,
        x: V,
        constant: impl Fn(Bits) -> V,
        apply: impl Fn(Op, V, V) -> V,
    ) -> V {
        self.terms.iter().fold(constant(self.y), |total, term| {
            let distance = apply(Op::Subtract, x.clone(), constant(self.x));
            let rise = term
                .iter()
                .fold(distance, |value, &(op, operand)| apply(op, value, constant(operand)));
            apply(Op::Add, total, rise)
        })
    }
}
