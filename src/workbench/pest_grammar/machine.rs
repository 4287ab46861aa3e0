//! Runs rules on pest's interpreter, within a budget.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use pest::error::{Error as PestError, ErrorVariant};
use pest::iterators::Pairs;
use pest_meta::ast::Rule;
use pest_vm::Vm;

use super::Attempt;
use super::expectations::Expectations;
use super::steps::{self, ROUND};

/// How many rules a parse may try, and how many more for each byte that it has reached. This is far
/// more than a linear-time grammar needs.
const TRIES: usize = 200_000;
const TRIES_PER_BYTE: usize = 2_000;

/// How many bytes of stack a parse may use. On the listed targets, pest itself stops before the
/// stack overflows.
const STACK: usize = if cfg!(all(
    any(target_arch = "x86_64", target_arch = "aarch64"),
    any(all(target_os = "linux", target_env = "gnu"), target_os = "macos", target_env = "msvc"),
)) {
    usize::MAX
} else {
    1 << 20
};

pub(super) struct Machine {
    vm: Vm,
    /// Runs the same rules with the markers of `expectations.rs`, to explain a failure.
    marked: Vm,
    stack: usize,
}

pub(super) enum Stop<'a> {
    NoMatch(PestError<&'a str>),
    /// The budget ran out at this attempt. The rule's name is empty if the attempt was an iteration
    /// of a repeat.
    Runaway(Attempt),
    /// The stack ran out at this offset.
    TooDeep(usize),
}

/// Counts the work of one parse. pest's own call limit is global to the process, so a library must
/// not set it.
#[derive(Default)]
struct Meter {
    tries: usize,
    furthest: usize,
    attempts: Option<Vec<Attempt>>,
    expectations: Expectations,
    stack_start: usize,
    stack_size: usize,
}

/// Returns an approximation of the stack pointer.
fn stack_address() -> usize {
    let local = 0u8;
    std::hint::black_box(&raw const local).addr()
}

thread_local!(static METER: RefCell<Meter> = RefCell::default());

fn count(attempt: Attempt) {
    METER.with_borrow_mut(|meter| {
        if attempt.rule.starts_with('(') && meter.expectations.take(&attempt.rule, attempt.offset) {
            return;
        }
        (meter.tries, meter.furthest) =
            (meter.tries.saturating_add(1), meter.furthest.max(attempt.offset));
        if cfg!(panic = "unwind") {
            if meter.tries > TRIES.saturating_add(TRIES_PER_BYTE.saturating_mul(meter.furthest)) {
                resume_unwind(Box::new(Stop::Runaway(attempt)));
            }
            if meter.stack_start.abs_diff(stack_address()) > meter.stack_size {
                resume_unwind(Box::new(Stop::TooDeep(attempt.offset)));
            }
        }
        if let Some(attempts) = meter.attempts.as_mut().filter(|attempts| attempts.len() < TRIES) {
            attempts.extend((attempt.rule != ROUND).then_some(attempt));
        }
    });
}

impl Machine {
    pub(super) fn new(rules: &[Rule]) -> Self {
        let vm = |is_marked| {
            let listener = Box::new(|rule, at: &pest::Position<'_>| {
                count(Attempt { rule, offset: at.pos() });
                false
            });
            Vm::new_with_listener(steps::of(rules, is_marked), listener)
        };
        Self { vm: vm(false), marked: vm(true), stack: STACK }
    }

    /// Returns what a failed parse expected, or `None` if the run with markers is stopped early.
    pub(super) fn expectations(&self, rule: &str, text: &str) -> Option<Expectations> {
        let (outcome, meter) = self.run(&self.marked, rule, text, None);
        let is_mismatch = matches!(outcome, Err(Stop::NoMatch(error)) if matches!(error.variant, ErrorVariant::ParsingError { .. }));
        is_mismatch.then_some(meter.expectations)
    }

    /// Parses a text. If `attempts` is `Some`, the rules that are tried are added to it, up to a
    /// limit.
    pub(super) fn parse<'a>(
        &'a self,
        rule: &'a str,
        text: &'a str,
        attempts: &mut Option<Vec<Attempt>>,
    ) -> Result<Pairs<'a, &'a str>, Stop<'a>> {
        let (outcome, meter) = self.run(&self.vm, rule, text, attempts.take());
        *attempts = meter.attempts;
        outcome
    }

    fn run<'a>(
        &self,
        vm: &'a Vm,
        rule: &'a str,
        text: &'a str,
        attempts: Option<Vec<Attempt>>,
    ) -> (Result<Pairs<'a, &'a str>, Stop<'a>>, Meter) {
        METER.set(Meter {
            attempts,
            stack_start: stack_address(),
            stack_size: self.stack,
            ..Meter::default()
        });
        let outcome = catch_unwind(AssertUnwindSafe(|| vm.parse(rule, text)));
        let outcome = match outcome.map_err(|payload| payload.downcast::<Stop<'static>>()) {
            Ok(parsed) => parsed.map_err(Stop::NoMatch),
            Err(Ok(stop)) => Err(*stop),
            Err(Err(panic)) => resume_unwind(panic),
        };
        (outcome, METER.take())
    }
}

#[cfg(test)]
mod tests {
    use pest_meta::parser::{self, Rule};

    use super::{Machine, Stop};

    #[test]
    fn a_parse_stops_where_its_share_of_the_stack_ends() {
        let grammar = parser::parse(Rule::grammar_rules, r#"a = { "-" ~ a | "1" }"#).unwrap();
        let rules = parser::consume_rules(grammar).unwrap();
        let machine = Machine { stack: 1 << 16, ..Machine::new(&rules) };
        assert!(machine.parse("a", "-1", &mut None).is_ok());
        let deep = "-".repeat(100_000) + "1";
        assert!(matches!(machine.parse("a", &deep, &mut None), Err(Stop::TooDeep(2..1000))));
    }
}
