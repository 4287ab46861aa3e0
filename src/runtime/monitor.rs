//! Runs a program under observation, so that a failure can name its operation and operands.

use std::any::Any;
use std::collections::HashMap;
use std::rc::Rc;

use super::diagnostics::Event;
use super::linked::{Calls, Linked, with_zeros};
use crate::compile::Note;
use crate::diagnostic::{Diagnostic, Error};
use crate::vm::instruction::{Instruction, Op};
use crate::vm::machine::{Memory, Observer};
use crate::vm::{Builtin, Fault, Number};

/// The event that first produced an infinite or NaN value, and that value.
type Culprit<T> = Rc<(Event<T>, T)>;

pub(crate) struct Monitor<'a, T> {
    program: &'a Linked<T>,
    current: Event<T>,
    /// The origin of the accumulator's value, if that value is infinite or NaN.
    accumulator: Option<Culprit<T>>,
    /// Keyed by operand: the origin of each infinite or NaN value in memory.
    stored: HashMap<u32, Culprit<T>>,
    /// The origin of the first infinite or NaN value that was assigned to a variable.
    assigned: Option<Culprit<T>>,
    /// The origin of a lost fault in the accumulator. A fault is "lost" when a finite value is
    /// computed from an infinite or NaN one, as in `1/(1/0)`.
    lost_in_accumulator: Option<Culprit<T>>,
    /// Keyed by operand: the origin of each lost fault in memory.
    lost_in_memory: HashMap<u32, Culprit<T>>,
    /// The first lost fault that decided a branch or was assigned to a variable.
    lost_for_good: Option<Culprit<T>>,
    /// The offsets of the probes: the instructions at which a trace records the accumulator.
    probes: Vec<usize>,
    /// The index and value of each probe that has run.
    pub probed: Vec<(usize, T)>,
}

impl<'a, T: Number> Monitor<'a, T> {
    pub(super) fn of(program: &'a Linked<T>) -> Self {
        let instruction = Instruction { op: Op::Load, argument: 0 };
        let origins = program.bytecode.code.origins.iter().enumerate();
        let probes = origins
            .filter(|(_, [origin, _])| origin.note == Some(Note::Probe))
            .map(|(word, _)| 2 * word);
        Self {
            program,
            current: Event { offset: 0, instruction, inputs: Vec::new() },
            accumulator: None,
            stored: HashMap::new(),
            assigned: None,
            lost_in_accumulator: None,
            lost_in_memory: HashMap::new(),
            lost_for_good: None,
            probes: probes.collect(),
            probed: Vec::new(),
        }
    }

    /// Runs the program. If `finite` is true, an infinite or NaN result or assignment is an error.
    pub(crate) fn run(
        &mut self,
        context: &mut dyn Any,
        variables: &mut [T],
        finite: bool,
    ) -> Result<T, Error> {
        let program = self.program;
        let mut slots = vec![T::from_bool(false); program.bytecode.code.slots];
        let mut calls = Calls::new(context);
        let result = program.plain().execute(&mut calls, variables, &mut slots, self);
        let value = result.map_err(|error| match calls.failure {
            Some(failure) => program.explain(&self.current).failed_call(failure),
            None => self.fault(error.fault()),
        })?;
        let culprit = self.assigned.take().or(self.accumulator.take()).filter(|_| finite);
        let Some((event, result)) = culprit.as_deref() else { return Ok(value) };
        let are_finite = event.inputs.iter().all(T::is_finite);
        let is_zero = Vec::from_iter(event.inputs.iter().map(|input| input.is_true() == Ok(false)));
        let result = result.display().to_string();
        Err(program.explain(event).not_finite(&result, are_finite, &is_zero).into())
    }

    /// Returns a warning if the last run's result depended on a step that was infinite or NaN.
    pub(crate) fn lost_fault(&self) -> Option<Diagnostic> {
        let (event, value) =
            &**self.lost_for_good.as_ref().or(self.lost_in_accumulator.as_ref())?;
        Some(self.program.explain(event).lost_fault(&value.display().to_string()))
            .filter(|warning| !self.program.bytecode.allowed.has(warning.code()))
    }

    /// Propagates lost faults through the current instruction, which produced `value`. `earlier` is
    /// the origin of the accumulator's previous value, if that was infinite or NaN.
    fn follow_lost(&mut self, earlier: Option<&Culprit<T>>, value: &T) {
        let Event { instruction, inputs, .. } = &self.current;
        // An infinite input came from the caller, so it is not reported.
        let is_step = |culprit: &&Culprit<T>| culprit.0.inputs.iter().all(T::is_finite);
        let lost = self.lost_in_accumulator.take().filter(|_| reads_accumulator(instruction.op));
        let in_accumulator = lost.or_else(|| earlier.filter(is_step).cloned());
        let in_memory =
            instruction.operands().filter(|_| instruction.op != Op::Store).find_map(|operand| {
                self.lost_in_memory
                    .get(&operand.0)
                    .or_else(|| self.stored.get(&operand.0).filter(is_step))
                    .cloned()
            });
        // In `x != 0 && 1/x > 2`, the fault is harmless when the other operand decides the result.
        let deciding = match instruction.op {
            Op::And => Some(false),
            Op::Or => Some(true),
            _ => None,
        };
        let is_decided =
            [&in_accumulator, &in_memory].into_iter().zip(inputs).any(|(lost, input)| {
                lost.is_none() && deciding.is_some() && input.is_true().ok() == deciding
            });
        let is_test = instruction.op == Op::Apply && instruction.builtin().0 == Builtin::IS_NAN;
        let lost = in_accumulator.or(in_memory).filter(|_| !is_decided && !is_test);
        match (instruction.op, &lost) {
            (Op::JumpUnless, Some(_)) if self.lost_for_good.is_none() => {
                self.lost_for_good = lost.clone()
            }
            (Op::Store, Some(_))
                if instruction.assigns() && value.is_finite() && self.lost_for_good.is_none() =>
            {
                self.lost_for_good = lost.clone()
            }
            (Op::Store, Some(culprit)) => {
                _ = self.lost_in_memory.insert(instruction.argument, culprit.clone())
            }
            (Op::Store, None) => _ = self.lost_in_memory.remove(&instruction.argument),
            _ => {}
        }
        self.lost_in_accumulator = lost.filter(|_| value.is_finite());
    }

    /// Returns a domain error for the built-in function that made the accumulator, or an operand of
    /// the last instruction, infinite or NaN.
    pub(crate) fn origin_of_nan(&self) -> Option<Diagnostic> {
        let stored =
            || self.current.instruction.operands().find_map(|operand| self.stored.get(&operand.0));
        let (event, _) = &**self.accumulator.as_ref().or_else(stored)?;
        (event.instruction.op == Op::Apply)
            .then(|| self.program.explain(event).fault(Fault::Domain))
    }

    /// Reports `fault` at the last instruction that started to run.
    pub(crate) fn fault(&self, fault: Fault) -> Diagnostic {
        self.program.explain(&self.current).fault(fault)
    }
}

impl<T: Number> Linked<T> {
    #[inline(never)]
    pub(super) fn run_plainly(
        &self,
        context: &mut dyn Any,
        variables: &mut [T],
    ) -> Result<T, Error> {
        let code = &self.bytecode.code;
        // Code without side effects can run unobserved first, and run again only to explain a
        // failure.
        if !(code.assigns || code.calls_out)
            && let Ok(value) = with_zeros(code.slots, |slots| {
                self.plain().execute(&mut Calls::new(&mut ()), variables, slots, &mut ())
            })
        {
            return Ok(value);
        }
        Monitor::of(self).run(context, variables, false)
    }
}

fn reads_accumulator(op: Op) -> bool {
    !matches!(op, Op::Load | Op::Call)
}

impl<T: Number> Observer<T> for Monitor<'_, T> {
    fn before(
        &mut self,
        offset: usize,
        instruction: Instruction,
        value: &T,
        memory: &Memory<'_, T>,
    ) {
        (self.current.offset, self.current.instruction) = (offset, instruction);
        self.probed.extend(self.probes.binary_search(&offset).map(|index| (index, value.clone())));
        let inputs = &mut self.current.inputs;
        inputs.clear();
        inputs.extend(reads_accumulator(instruction.op).then(|| value.clone()));
        inputs.extend(instruction.operands().filter_map(|operand| memory.read(operand)));
    }

    fn after(&mut self, value: &T) {
        let instruction = self.current.instruction;
        let earlier = self.accumulator.take().filter(|_| reads_accumulator(instruction.op));
        let is_clean = earlier.is_none()
            && self.lost_in_accumulator.is_none()
            && self.stored.is_empty()
            && self.lost_in_memory.is_empty();
        if !is_clean {
            self.follow_lost(earlier.as_ref(), value);
        }
        if !value.is_finite() {
            let stored =
                || instruction.operands().find_map(|operand| self.stored.get(&operand.0).cloned());
            let this = || Rc::new((self.current.clone(), value.clone()));
            self.accumulator = Some(earlier.or_else(stored).unwrap_or_else(this));
        }
        if instruction.op == Op::Store {
            match &self.accumulator {
                Some(culprit) => _ = self.stored.insert(instruction.argument, culprit.clone()),
                None if self.stored.is_empty() => {}
                None => _ = self.stored.remove(&instruction.argument),
            }
            if instruction.assigns() && self.assigned.is_none() {
                self.assigned = self.accumulator.clone();
            }
        }
    }
}

/// Records only whether any step was infinite or NaN, which is much faster than a [`Monitor`].
#[derive(Default)]
pub(super) struct AnyFault(pub bool);

impl<T: Number> Observer<T> for AnyFault {
    fn before(&mut self, _: usize, _: Instruction, _: &T, _: &Memory<'_, T>) {}

    #[inline]
    fn after(&mut self, value: &T) {
        self.0 |= !value.is_finite();
    }
}
