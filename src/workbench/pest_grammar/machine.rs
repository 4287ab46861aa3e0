//! Runs rules on pest's interpreter, within a budget.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use pest::error::Error as PestError;
use pest::iterators::Pairs;
use pest_meta::ast::Rule;
use pest_vm::Vm;

use super::Attempt;
use super::steps::{self, ROUND};

/// How many rules a parse may try, and how many more for each byte that it has reached: far more
/// than a grammar needs that takes linear time.
const TRIES: usize = 200_000;
const TRIES_A_BYTE: usize = 2_000;

pub(super) struct Machine(Vm);

pub(super) enum Stop<'a> {
    NoMatch(PestError<&'a str>),
    /// The budget ran out at this attempt. Its rule has no name if it was a round of a repeat.
    Runaway(Attempt),
}

/// pest's own call limit is for the whole process, which a library must not set.
#[derive(Default)]
struct Meter {
    tries: usize,
    furthest: usize,
    attempts: Option<Vec<Attempt>>,
}

thread_local!(static METER: RefCell<Meter> = RefCell::default());

fn count(attempt: Attempt) {
    METER.with_borrow_mut(|meter| {
        (meter.tries, meter.furthest) =
            (meter.tries.saturating_add(1), meter.furthest.max(attempt.offset));
        if meter.tries > TRIES.saturating_add(TRIES_A_BYTE.saturating_mul(meter.furthest))
            && cfg!(panic = "unwind")
        {
            resume_unwind(Box::new(attempt));
        }
        if let Some(attempts) = meter.attempts.as_mut().filter(|attempts| attempts.len() < TRIES) {
            attempts.extend((attempt.rule != ROUND).then_some(attempt));
        }
    });
}

impl Machine {
    pub(super) fn new(rules: &[Rule]) -> Self {
        let listener = Box::new(|rule, at: &pest::Position<'_>| {
            count(Attempt { rule, offset: at.pos() });
            false
        });
        Self(Vm::new_with_listener(steps::of(rules), listener))
    }

    /// If there is a list of `attempts`, adds the first of the rules that are tried.
    pub(super) fn parse<'a>(
        &'a self,
        rule: &'a str,
        text: &'a str,
        attempts: &mut Option<Vec<Attempt>>,
    ) -> Result<Pairs<'a, &'a str>, Stop<'a>> {
        METER.set(Meter { attempts: attempts.take(), ..Meter::default() });
        let outcome = catch_unwind(AssertUnwindSafe(|| self.0.parse(rule, text)));
        *attempts = METER.take().attempts;
        match outcome.map_err(|payload| payload.downcast()) {
            Ok(parsed) => parsed.map_err(Stop::NoMatch),
            Err(Ok(last)) => Err(Stop::Runaway(*last)),
            Err(Err(panic)) => resume_unwind(panic),
        }
    }
}
