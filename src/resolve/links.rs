//! What a walk through a sheet keeps of its values.

use super::{Schedule, Survey};
use crate::diagnostic::Span;

pub(super) enum Pass<'a, 's> {
    /// Each value is walked once, when it is first named.
    Survey(&'a mut Survey),
    Follow(&'a mut Schedule<'s>),
}

pub(super) struct Links<'a, 's, V> {
    pub pass: Pass<'a, 's>,
    /// By definition, its value if that has surely been calculated by now.
    pub known: Vec<Option<V>>,
    /// The values that became known, and where in that list each open branch began.
    learnt: Vec<usize>,
    branches: Vec<usize>,
    /// The definitions that are open, each with the place that led to it.
    pub chain: Vec<(usize, Span)>,
}

impl<'a, 's, V: Copy> Links<'a, 's, V> {
    pub(super) fn new(pass: Pass<'a, 's>, definitions: usize) -> Self {
        Self {
            pass,
            known: vec![None; definitions],
            learnt: Vec::new(),
            branches: Vec::new(),
            chain: Vec::new(),
        }
    }

    pub(super) fn learn(&mut self, index: usize, value: V) {
        self.known[index] = Some(value);
        self.learnt.push(index);
    }

    /// Gives the values to calculate at its start.
    pub(super) fn begin_branch(&mut self, is_second: bool) -> Vec<usize> {
        if is_second {
            self.forget_branch();
        }
        match &mut self.pass {
            Pass::Survey(survey) => {
                survey.begin_branch(is_second);
                Vec::new()
            }
            Pass::Follow(schedule) => {
                self.branches.push(self.learnt.len());
                let needs = schedule.next_region();
                schedule.due(needs, |value| self.known[value].is_some())
            }
        }
    }

    pub(super) fn end_branch(&mut self, is_second: bool) {
        self.forget_branch();
        if let Pass::Survey(survey) = &mut self.pass {
            survey.end_branch(is_second);
        }
    }

    fn forget_branch(&mut self) {
        if let Some(start) = self.branches.pop() {
            self.learnt.drain(start..).for_each(|value| self.known[value] = None);
        }
    }
}
