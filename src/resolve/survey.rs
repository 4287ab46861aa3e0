//! What the values of a sheet use, and which of those uses are sure.
//!
//! A *region* is a value's formula, or a branch within it. It surely needs the values that it names
//! outside its own branches, and those that both branches of a conditional surely need.

use std::collections::BTreeMap;

/// How many values are looked at, past those that two branches name, for any that both need.
const MOST_STEPS: usize = 256;

/// All that is by definition has the symbols' order.
pub(crate) struct Survey {
    /// The values, each after all that it uses.
    pub order: Vec<usize>,
    /// By definition, its place in that order.
    pub ranks: Vec<usize>,
    /// By definition, what each of its regions surely needs, in the order that they open.
    pub regions: Vec<Vec<Vec<usize>>>,
    /// By definition, whether any formula names it.
    pub is_used: Vec<bool>,
    /// By definition, whether it is a value that is known before the run, and so cannot fail.
    pub is_constant: Vec<bool>,
    /// The regions that are open, as a definition and a place among its regions.
    open: Vec<(usize, usize)>,
    /// First branches whose second is open.
    waiting: Vec<(usize, usize)>,
}

impl Survey {
    pub(super) fn new(definitions: usize) -> Self {
        Self {
            order: Vec::new(),
            ranks: vec![0; definitions],
            regions: vec![Vec::new(); definitions],
            is_used: vec![false; definitions],
            is_constant: vec![false; definitions],
            open: Vec::new(),
            waiting: Vec::new(),
        }
    }

    pub(super) fn begin_value(&mut self, value: usize) {
        self.open.push((value, self.regions[value].len()));
        self.regions[value].push(Vec::new());
    }

    pub(super) fn end_value(&mut self, value: usize, is_constant: bool) {
        self.open.pop();
        self.is_constant[value] =
            is_constant && self.surely_needs(value).iter().all(|&used| self.is_constant[used]);
        self.ranks[value] = self.order.len();
        self.order.push(value);
    }

    pub(super) fn surely_needs(&self, value: usize) -> &[usize] {
        &self.regions[value][0]
    }

    pub(super) fn need(&mut self, value: usize) {
        if let Some(&(owner, region)) = self.open.last() {
            self.regions[owner][region].push(value);
        }
    }

    pub(super) fn begin_branch(&mut self, is_second: bool) {
        let Some(&(owner, _)) = self.open.last() else { return };
        if is_second {
            self.waiting.extend(self.open.pop());
        }
        self.begin_value(owner);
    }

    pub(super) fn end_branch(&mut self, is_second: bool) {
        let second = self.open.pop().filter(|_| is_second);
        if let Some(branches) = second.and_then(|second| Some([self.waiting.pop()?, second])) {
            self.common_needs(branches).into_iter().for_each(|value| self.need(value));
        }
    }

    /// Follows both branches' needs from the latest value down, and stops each where they meet.
    fn common_needs(&self, branches: [(usize, usize); 2]) -> Vec<usize> {
        const BOTH: u8 = 0b11;
        let mut pending = BTreeMap::<usize, u8>::new();
        for (side, (owner, region)) in branches.into_iter().enumerate() {
            for &value in &self.regions[owner][region] {
                *pending.entry(self.ranks[value]).or_default() |= 1 << side;
            }
        }
        let (mut common, mut steps) = (Vec::new(), MOST_STEPS + pending.len());
        while let Some((rank, sides)) = pending.pop_last() {
            let (value, needs) = (self.order[rank], self.surely_needs(self.order[rank]));
            if sides == BOTH {
                common.push(value);
            } else if let Some(left) = steps.checked_sub(needs.len()) {
                steps = left;
                needs
                    .iter()
                    .for_each(|&used| *pending.entry(self.ranks[used]).or_default() |= sides);
            }
        }
        common
    }

    /// The `roots` and all that they may need, each after all that it uses.
    pub(crate) fn reached_from(&self, roots: &[usize]) -> Vec<usize> {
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
