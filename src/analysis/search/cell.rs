//! A cell is a part of the input space: a range for each input, and assumed outcomes for some
//! comparisons.

use crate::analysis::graph::sample::Point;
use crate::analysis::graph::{Graph, NodeId};
use crate::analysis::numbers::Interval;

/// Up to this depth, a range is split at the midpoint of its values. Deeper splits halve the number
/// of values.
const EVEN_SPLITS: u32 = 6;

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    /// The range of each input, in the order of the graph's grids.
    pub sides: Vec<Side>,
    /// Comparison nodes, each with its assumed outcome on the VM and in real numbers. `None` assumes
    /// nothing.
    pub assumptions: Vec<(NodeId, [Option<bool>; 2])>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub first: i64,
    pub last: i64,
    pub values: Interval,
    /// The number of times that this range has been halved.
    pub depth: u32,
}

impl Cell {
    /// Takes the first and last index of each input.
    fn new(graph: &Graph, ends: impl Iterator<Item = (i64, i64)>) -> Self {
        let side = |(input, (first, last))| Side::new(graph, input, first, last, 0);
        Self { sides: ends.enumerate().map(side).collect(), assumptions: Vec::new() }
    }

    pub(crate) fn whole(graph: &Graph) -> Self {
        Self::new(graph, graph.grids.iter().map(|grid| (grid.first, grid.last)))
    }

    pub(crate) fn at(graph: &Graph, point: &[i64]) -> Self {
        Self::new(graph, point.iter().map(|&index| (index, index)))
    }

    /// Returns a tiny cell around a point. It has several values, so that its bound does not benefit
    /// from a rounding that happens to be exact at the point.
    pub(crate) fn around(graph: &Graph, point: &[i64]) -> Self {
        let most = if graph.arithmetic.is_integer() { 0 } else { 16 };
        let ends = graph.grids.iter().zip(point).map(|(grid, index)| {
            let reach = (grid.len() >> 16).min(most) as i64;
            let (first, last) = (index.saturating_sub(reach), index.saturating_add(reach));
            (first.max(grid.first), last.min(grid.last))
        });
        Self::new(graph, ends)
    }

    pub(crate) fn halves(&self, graph: &Graph, input: usize) -> Vec<Self> {
        let side = self.sides[input];
        let middle = side.middle(graph, input).clamp(side.first, side.last - 1);
        let half = |(first, last)| {
            let mut half = self.clone();
            half.sides[input] = Side::new(graph, input, first, last, side.depth + 1);
            half
        };
        [(side.first, middle), (middle + 1, side.last)].map(half).into()
    }

    pub(crate) fn assuming(&self, comparison: NodeId, truths: [Option<bool>; 2]) -> Self {
        let mut part = self.clone();
        part.assumptions.push((comparison, truths));
        part
    }

    pub(crate) fn depth(&self) -> usize {
        self.assumptions.len() + self.sides.iter().map(|side| side.depth as usize).sum::<usize>()
    }

    pub(crate) fn centre(&self, graph: &Graph) -> Point {
        self.sides.iter().enumerate().map(|(input, side)| side.at(0.5, graph, input)).collect()
    }

    /// Returns a corner of the cell. Bit `n` of `ends` selects the low or the high end of input `n`.
    pub(crate) fn corner(&self, ends: u64) -> Point {
        let end = |(input, side): (usize, &Side)| {
            if ends.rotate_right(input as u32) & 1 == 0 { side.first } else { side.last }
        };
        self.sides.iter().enumerate().map(end).collect()
    }

    /// Returns a random point in the cell. Most coordinates are uniform in value. The rest are near
    /// the ends, or uniform in index, which favours floats of small magnitude.
    pub(crate) fn random_point(&self, graph: &Graph, random: &mut Random) -> Point {
        let index = |(input, side): (usize, &Side)| {
            let (bits, share) = (random.bits(), random.share());
            let count = side.last.abs_diff(side.first).saturating_add(1);
            // This randomises the low bits of a small float, which would otherwise all be zero.
            let nudge = (bits >> 8) % count.min(1 << 12).min(1 + (count >> 12));
            match bits % 8 {
                0 => side.first.wrapping_add_unsigned(random.bits() % count),
                1 => side.at(share.powi(8), graph, input),
                2 => side.at(1.0 - share.powi(8), graph, input),
                _ => side.at(share, graph, input).saturating_add_unsigned(nudge).min(side.last),
            }
        };
        self.sides.iter().enumerate().map(index).collect()
    }
}

impl Side {
    fn new(graph: &Graph, input: usize, first: i64, last: i64, depth: u32) -> Self {
        Self {
            first,
            last,
            values: graph.grids[input].values(first, last, &graph.arithmetic),
            depth,
        }
    }

    /// Returns the index of the value that lies `share` of the way through the range.
    pub(crate) fn at(&self, share: f64, graph: &Graph, input: usize) -> i64 {
        let value = self.values.low * (1.0 - share) + self.values.high * share;
        graph.grids[input].index_near(value, &graph.arithmetic).clamp(self.first, self.last)
    }

    /// Returns the last index of the lower half, when the range is split.
    fn middle(&self, graph: &Graph, input: usize) -> i64 {
        let Interval { low, high } = self.values;
        if low < 0.0 && high > 0.0 {
            return graph.grids[input].index_near(0.0, &graph.arithmetic) - 1;
        }
        if self.depth <= EVEN_SPLITS {
            return self.at(0.5, graph, input);
        }
        // Halving the number of values instead of the width reaches a single float in 64 steps. But
        // most floats are negligibly close to zero, so the split point moves towards zero by a number
        // of powers of two that doubles at each depth.
        let middle = self.first.midpoint(self.last);
        let Some(digits) =
            graph.arithmetic.digits.filter(|_| graph.grids[input].range.step.is_none())
        else {
            return middle;
        };
        let reach = 1 << (digits as u32 + self.depth - EVEN_SPLITS).min(62);
        match high > 0.0 {
            true => middle.max(self.last - reach),
            false => middle.min(self.first + reach),
        }
    }
}

/// The SplitMix64 random generator. Its seed is fixed, so that a question always gets the same
/// answer.
#[derive(Default)]
pub(crate) struct Random(u64);

impl Random {
    pub(crate) fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn share(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }
}
