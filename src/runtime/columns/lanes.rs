//! Branches within a block. Arithmetic runs for every row, and a row that has jumped waits: it stores
//! nothing, and gets its value back where it lands.

use super::BLOCK;
use super::steps::Jump;
use crate::vm::Number;

pub(super) struct Lanes<T> {
    /// For each row, the step from which it runs.
    resumes: [u32; BLOCK],
    /// The step from which every row runs.
    all_resume: u32,
    parked: Vec<T>,
    spare: Vec<T>,
}

impl<T: Number> Lanes<T> {
    pub(super) fn new() -> Self {
        let block = vec![T::from_bool(false); BLOCK];
        Self { resumes: [0; BLOCK], all_resume: 0, parked: block.clone(), spare: block }
    }

    #[inline(always)]
    pub(super) fn reset(&mut self) {
        if std::mem::take(&mut self.all_resume) > 0 {
            self.resumes.fill(0);
        }
    }

    /// Whether each row runs at this step; `None` if all do.
    #[inline(always)]
    pub(super) fn running(&self, step: u32) -> Option<impl Iterator<Item = bool>> {
        (step < self.all_resume).then(|| self.resumes.iter().map(move |&resume| resume <= step))
    }

    #[inline(always)]
    pub(super) fn store(&mut self, step: u32, values: &[T], to: &mut [T]) {
        if step >= self.all_resume {
            return to.clone_from_slice(values);
        }
        choose(self.resumes.iter().map(|&resume| resume <= step), values, to, &mut self.spare);
        to.clone_from_slice(&self.spare[..to.len()]);
    }

    /// Gives the next step that any row runs.
    #[inline(always)]
    pub(super) fn jump(&mut self, step: u32, jump: Jump, values: &[T]) -> u32 {
        let leaves = |resume: u32, value: &T| {
            (resume <= step) & !(jump.is_conditional & (value.is_true() == Ok(true)))
        };
        if jump.keeps_value {
            // A row that runs has no use for its parked value, so it does not matter if it stays.
            let running = self.resumes.iter().map(|&resume| resume <= step);
            choose(running, values, &self.parked, &mut self.spare);
            std::mem::swap(&mut self.parked, &mut self.spare);
        }
        self.all_resume = self.all_resume.max(jump.target);
        let mut earliest = u32::MAX;
        for (resume, value) in self.resumes.iter_mut().zip(values) {
            *resume = (*resume).max(jump.target * u32::from(leaves(*resume, value)));
            earliest = earliest.min(*resume);
        }
        earliest.max(step + 1)
    }

    #[inline(always)]
    pub(super) fn land(&mut self, step: u32, values: &mut [T]) {
        let landing = self.resumes.iter().map(|&resume| resume == step);
        choose(landing, &self.parked, values, &mut self.spare);
        values.clone_from_slice(&self.spare[..values.len()]);
    }
}

/// It has no branch. It writes to a third block, since a masked store is slow on some processors.
#[inline(always)]
fn choose<T: Clone>(tests: impl Iterator<Item = bool>, yes: &[T], no: &[T], out: &mut [T]) {
    for (((out, yes), no), holds) in out.iter_mut().zip(yes).zip(no).zip(tests) {
        *out = std::hint::select_unpredictable(holds, yes.clone(), no.clone());
    }
}
