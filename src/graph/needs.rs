//! Which values of a sheet are sure to be needed, and where.
//!
//! A *region* is a value's body, or a branch within it. It surely needs the values that it names
//! outside its own branches, and those that both branches of a conditional surely need.

use std::collections::BTreeMap;

use super::{Body, Graph, Kind, Known};

/// How many further values are searched for one that both branches of a conditional need.
const MOST_STEPS: usize = 256;

pub(super) struct Needs<'a> {
    /// The values, each after all that it uses.
    order: &'a [usize],
    /// Indexed by statement: its place in that order.
    pub ranks: Vec<usize>,
    /// Indexed by statement: what each of its regions surely needs, in the order that they open.
    pub regions: Vec<Vec<Vec<usize>>>,
    /// Indexed by statement: true if it is known before the run, and so cannot fail.
    pub is_constant: Vec<bool>,
}

impl<'a> Needs<'a> {
    /// `values` has what folding found for each statement.
    pub(super) fn new(graph: &'a Graph, values: &[Known]) -> Self {
        let count = graph.bodies.len();
        let mut needs = Self {
            order: &graph.order,
            ranks: vec![0; count],
            regions: vec![Vec::new(); count],
            is_constant: vec![false; count],
        };
        for (rank, (value, body)) in graph.bodies().take(graph.order.len()).enumerate() {
            needs.ranks[value] = rank;
            needs.regions[value] = needs.regions_of(body);
            needs.is_constant[value] = values[value].constant().is_some()
                && needs.surely(value).iter().all(|&used| needs.is_constant[used]);
        }
        needs
    }

    /// Returns the values that any calculation of this one needs.
    pub(super) fn surely(&self, value: usize) -> &[usize] {
        &self.regions[value][0]
    }

    fn regions_of(&self, body: &Body) -> Vec<Vec<usize>> {
        let mut regions = vec![Vec::new()];
        // A first branch stays here until its conditional ends.
        let mut open = vec![0];
        for (_, kind, _) in body.iter() {
            match kind {
                Kind::Value(used) => regions[open[open.len() - 1]].push(used as usize),
                Kind::If | Kind::Else => {
                    open.push(regions.len());
                    regions.push(Vec::new());
                }
                Kind::EndIf => {
                    let branches = open.split_off(open.len() - 2);
                    let common = self.common([&regions[branches[0]], &regions[branches[1]]]);
                    regions[open[open.len() - 1]].extend(common);
                }
                _ => {}
            }
        }
        regions
    }

    /// Follows both branches' needs from the latest value down, and stops each where they meet.
    fn common(&self, branches: [&[usize]; 2]) -> Vec<usize> {
        const BOTH: u8 = 0b11;
        let mut pending = BTreeMap::<usize, u8>::new();
        for (side, values) in branches.into_iter().enumerate() {
            for &value in values {
                *pending.entry(self.ranks[value]).or_default() |= 1 << side;
            }
        }
        let mut common = Vec::new();
        let mut steps = MOST_STEPS + pending.len();
        while let Some((rank, sides)) = pending.pop_last() {
            let value = self.order[rank];
            if sides == BOTH {
                common.push(value);
            } else if let Some(left) = steps.checked_sub(self.surely(value).len()) {
                steps = left;
                for &used in self.surely(value) {
                    *pending.entry(self.ranks[used]).or_default() |= sides;
                }
            }
        }
        common
    }

    /// Returns the roots and every value that they may need.
    pub(super) fn reached_from(&self, roots: &[usize]) -> Vec<usize> {
        let mut is_reached = vec![false; self.ranks.len()];
        roots.iter().for_each(|&root| is_reached[root] = true);
        for &value in self.order.iter().rev() {
            if is_reached[value] {
                self.regions[value].iter().flatten().for_each(|&used| is_reached[used] = true);
            }
        }
        self.order.iter().copied().filter(|&value| is_reached[value]).collect()
    }
}
