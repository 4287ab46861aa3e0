//! Where a sheet's values are calculated: at the start of each region that surely needs them, unless
//! a region around it has them already.
//!
//! So a fault in a value that only untaken branches use never happens. The VM cannot jump back, so a
//! value that several such regions need is written out in each.

use super::Survey;

pub(crate) struct Schedule<'a> {
    pub(super) survey: &'a Survey,
    pub(super) roots: &'a [usize],
    /// What is calculated before any branch.
    pub(super) first: Vec<usize>,
    /// By definition, how often it has been written out.
    copies: Vec<usize>,
    /// By definition, the cell that keeps it for later places.
    pub(super) cells: Vec<Option<usize>>,
    /// How many more nodes the second and later copies may add.
    room: usize,
    /// The values that are open, each with the place of its next region.
    open: Vec<(usize, usize)>,
    is_pending: Vec<bool>,
}

impl<'a> Schedule<'a> {
    /// Calculates a value only where it is needed.
    pub(crate) fn lazy(survey: &'a Survey, roots: &'a [usize], room: usize) -> Self {
        let mut schedule = Self::eager(survey, roots);
        schedule.first.retain(|&value| survey.is_constant[value]);
        schedule.first.extend(roots);
        Self { room, ..schedule }
    }

    /// Calculates every value on every run, which is the same where a fault stops nothing.
    pub(crate) fn eager(survey: &'a Survey, roots: &'a [usize]) -> Self {
        let count = survey.ranks.len();
        Self {
            survey,
            roots,
            first: survey.reached_from(roots),
            copies: vec![0; count],
            cells: vec![None; count],
            room: 0,
            open: Vec::new(),
            is_pending: vec![false; count],
        }
    }

    /// After it has been followed, gives a cell to each value that has several copies, and makes
    /// ready to be followed again. Gives the number of cells.
    pub(crate) fn assign_cells(&mut self) -> usize {
        let mut count = 0;
        for (cell, copies) in self.cells.iter_mut().zip(&mut self.copies) {
            *cell = (std::mem::take(copies) > 1).then_some(count);
            count += usize::from(cell.is_some());
        }
        self.room = usize::MAX;
        count
    }

    /// False if there is no room for another copy.
    pub(super) fn begin_value(&mut self, value: usize, nodes: usize) -> bool {
        self.open.push((value, 1));
        self.copies[value] += 1;
        let cost = if self.copies[value] > 1 { nodes } else { 0 };
        self.room.checked_sub(cost).map(|left| self.room = left).is_some()
    }

    pub(super) fn end_value(&mut self) {
        self.open.pop();
    }

    /// What the branch that opens next names, and surely needs.
    pub(super) fn next_region(&mut self) -> &'a [usize] {
        let Some((value, region)) = self.open.last_mut() else { return &[] };
        *region += 1;
        self.survey.regions[*value].get(*region - 1).map_or(&[], Vec::as_slice)
    }

    /// `needs` and all that they surely need, as far as that is not known, in the order to calculate.
    pub(super) fn due(&mut self, needs: &[usize], is_known: impl Fn(usize) -> bool) -> Vec<usize> {
        let (mut due, mut pending) = (Vec::new(), needs.to_vec());
        while let Some(value) = pending.pop() {
            if !is_known(value) && !std::mem::replace(&mut self.is_pending[value], true) {
                due.push(value);
                pending.extend(self.survey.surely_needs(value));
            }
        }
        due.iter().for_each(|&value| self.is_pending[value] = false);
        due.sort_unstable_by_key(|&value| self.survey.ranks[value]);
        due
    }
}
