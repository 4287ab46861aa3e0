//! Runs a program under observation, so that a failure can name its operation and operands.

use std::any::Any;
use std::collections::HashMap;
use std::rc::Rc;

use super::program::{Calls, Program};
use crate::compile::Note;
use crate::diagnostic::{Diagnostic, Error};
use crate::vm::instruction::{Instruction, Op};
use crate::vm::machine::{Memory, Observer};
use crate::vm::{Fault, Number};

/// An instruction, and the values that it started from.
#[derive(Clone)]
pub(super) struct Event<T> {
    pub offset: usize,
    pub instruction: Instruction,
    /// The accumulator, if it is read, and then the operands.
    pub inputs: Vec<T>,
}

/// The event that first gave a value which is not finite, and that value.
type Culprit<T> = Rc<(Event<T>, T)>;

pub(crate) struct Monitor<'a, T> {
    program: &'a Program<T>,
    current: Event<T>,
    /// For each value that is not finite, where that began.
    accumulator: Option<Culprit<T>>,
    stored: HashMap<u32, Culprit<T>>,
    assigned: Option<Culprit<T>>,
    /// The offsets of a trace's probes; and the index and value of each that has run.
    probes: Vec<usize>,
    pub probed: Vec<(usize, T)>,
}

impl<'a, T: Number> Monitor<'a, T> {
    pub(crate) fn new(program: &'a Program<T>) -> Self {
        let instruction = Instruction { op: Op::Load, argument: 0 };
        let origins = program.code.origins.iter().enumerate();
        let probes = origins
            .filter(|(_, [origin, _])| origin.note == Some(Note::Probe))
            .map(|(word, _)| 2 * word);
        Self {
            program,
            current: Event { offset: 0, instruction, inputs: Vec::new() },
            accumulator: None,
            stored: HashMap::new(),
            assigned: None,
            probes: probes.collect(),
            probed: Vec::new(),
        }
    }

    /// With `finite`, a result or an assigned value that is infinite or NaN is an error.
    pub(crate) fn run(
        &mut self,
        context: &mut dyn Any,
        variables: &mut [T],
        finite: bool,
    ) -> Result<T, Error> {
        let program = self.program;
        let mut slots = vec![T::from_bool(false); program.code.slots];
        let mut calls = Calls::new(context);
        let result = program.plain().execute(&mut calls, variables, &mut slots, self);
        let value = result.map_err(|error| match calls.failure {
            Some(failure) => program.failed_call(&self.current, failure),
            None => self.fault(error.fault()),
        })?;
        match self.assigned.take().or(self.accumulator.take()).filter(|_| finite) {
            Some(culprit) => Err(program.not_finite(&culprit.0, &culprit.1).into()),
            None => Ok(value),
        }
    }

    /// The operation that made the last value, or an operand of the last instruction, not finite.
    pub(crate) fn origin_of_nan(&self) -> Option<Diagnostic> {
        let stored =
            || self.current.instruction.operands().find_map(|operand| self.stored.get(&operand.0));
        let (event, _) = &**self.accumulator.as_ref().or_else(stored)?;
        (event.instruction.op == Op::Apply).then(|| self.program.fault(event, Fault::Domain))
    }

    /// The fault of the last instruction that began.
    pub(crate) fn fault(&self, fault: Fault) -> Diagnostic {
        self.program.fault(&self.current, fault)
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
