//! A formula as a list of steps, in the order written. This is the whole optimiser.
//!
//! It never changes a result: a step is folded by the VM's own definition, and only if that gives
//! a finite value, so every fault still happens at run time, where and when it would have.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::short_map::ShortMap;
use crate::diagnostic::Span;
use crate::symbols::Native;
use crate::vm::instruction::Op;
use crate::vm::{Builtin, Kernel, Number, semantics};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Variable(u32),
    Constant(u32),
    /// What the step with this index gives.
    Step(u32),
    /// A slot of its own, which may be written in one branch and read in a later one.
    Cell(u32),
    /// Only [`NONE`](Self::NONE). With a number in every variant, comparing takes no branch.
    Absent(u32),
}

impl Default for Value {
    fn default() -> Self {
        Self::NONE
    }
}

impl Value {
    /// An input that a step does not have, or a value whose error has been reported.
    pub(crate) const NONE: Self = Self::Absent(0);

    /// Whether a sheet's value has been calculated yet, and that value.
    pub(super) fn of_cell(cell: usize) -> (Self, Self) {
        (Self::Cell(2 * cell as u32), Self::Cell(2 * cell as u32 + 1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Machine(Op),
    Power(u8),
    /// Divides, to give what cases do when none of them applies.
    NoCase,
    /// A built-in function of three arguments takes the last two as `Argument`s.
    Apply(Builtin),
    /// Puts its input in this place for the call that follows.
    Argument(u8),
    Call {
        function: u8,
        count: u8,
    },
    /// Writes its first input to its second, a variable or a cell.
    Assign,
    If,
    /// Ends the first branch, with its value.
    Else,
    /// Ends the second branch, with its value, and gives the conditional's.
    EndIf,
    /// Shows its input to a trace.
    Probe,
    /// Gives its input: as the program's result, to outlast an assignment to that variable, or so that
    /// the analysis can tell one use of it from another.
    Copy,
}

/// An action and its inputs. Few actions share their inputs, so those come first, in one word.
#[derive(PartialEq, Eq, Hash)]
struct Computation(u64, Action);

impl Computation {
    #[cfg_attr(not(optimise_for_size), inline(always))]
    fn new(action: Action, [first, second]: [Value; 2]) -> Self {
        let number = |value| {
            let (kind, index) = match value {
                Value::Variable(index) => (0, index),
                Value::Constant(index) => (1, index),
                Value::Step(index) => (2, index),
                Value::Cell(index) => (3, index),
                Value::Absent(index) => (4, index),
            };
            index << 3 | kind
        };
        Self(u64::from(number(first)) << 32 | u64::from(number(second)), action)
    }
}

pub(crate) struct Step {
    pub action: Action,
    pub inputs: [Value; 2],
    pub span: Span,
    /// The last step that reads this one's value; 0 if none does.
    pub last_use: u32,
}

/// A conditional whose branches are being added.
#[derive(Clone, Copy)]
pub(super) struct Branches {
    /// The condition, if it is a constant.
    truth: Option<bool>,
    /// The same, if the other branch is to be left out.
    taken: Option<bool>,
    steps_before: usize,
    known_before: usize,
    first_value: Value,
}

/// What is done about a step whose inputs are constants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Folding {
    /// Its value takes its place. Steps that repeat an earlier one are left out too.
    Replace,
    /// It stays, but its value is known all the same, for the bounds and indices of sums.
    Remember,
    Never,
}

pub(crate) struct Plan<T> {
    pub steps: Vec<Step>,
    /// By their bits.
    constants: ShortMap<u128, T>,
    /// The steps that have surely run by now, by what they compute.
    known: ShortMap<Computation, Value>,
    /// The value of each step that [`Folding::Remember`] kept, as the index of a constant.
    remembered: HashMap<u32, u32, RandomState>,
    folding: Folding,
    /// Whether a step of constants had no finite value, or one divides by zero.
    pub may_always_fail: bool,
    cells: usize,
}

impl<T: Number> Plan<T> {
    pub(super) fn new(nodes: usize, folding: Folding) -> Self {
        let steps = (nodes / 2 + 2).min(4096);
        Self {
            steps: Vec::with_capacity(steps),
            constants: ShortMap::with_capacity(steps / 2),
            known: ShortMap::with_capacity(steps),
            remembered: HashMap::default(),
            folding,
            may_always_fail: false,
            cells: 0,
        }
    }

    pub(super) fn constant(&mut self, value: T) -> Value {
        let mut bits = [0; 16];
        let key = match bits.get_mut(..T::SIZE).filter(|bytes| !bytes.is_empty()) {
            Some(bytes) => {
                value.encode(bytes);
                u128::from_le_bytes(bits)
            }
            // Constants of any other size are not shared.
            None => self.constants.len() as u128,
        };
        Value::Constant(self.constants.add(key, value) as u32)
    }

    pub(super) fn into_constants(self) -> Vec<T> {
        self.constants.into_values().collect()
    }

    pub(super) fn constant_count(&self) -> usize {
        self.constants.len()
    }

    /// What a value is, if it depends on constants alone.
    #[inline]
    pub(crate) fn value_of(&self, value: Value) -> Option<&T> {
        self.constant_index(value).map(|index| self.constants.at(index as usize))
    }

    #[inline]
    fn constant_index(&self, value: Value) -> Option<u32> {
        match value {
            Value::Constant(index) => Some(index),
            Value::Step(step) => self.remembered.get(&step).copied(),
            Value::Variable(_) | Value::Cell(_) | Value::Absent(_) => None,
        }
    }

    #[inline]
    pub(super) fn note_divisor(&mut self, divisor: Value) {
        self.may_always_fail |=
            self.value_of(divisor).is_some_and(|divisor| divisor.is_true() == Ok(false));
    }

    fn optimises(&self) -> bool {
        self.folding == Folding::Replace
    }

    /// Notes that a step always gives the same as `value`, if that is a constant.
    fn remember(&mut self, step: Value, value: Option<Value>) -> Value {
        if let (Value::Step(step), Some(index)) =
            (step, value.and_then(|value| self.constant_index(value)))
        {
            self.remembered.insert(step, index);
        }
        step
    }

    /// Adds a pure step of one or two inputs, unless its value is known already.
    pub(super) fn compute(&mut self, action: Action, inputs: [Value; 2], span: Span) -> Value {
        self.compute_inline(action, inputs, span)
    }

    /// The same, for the one caller that most steps come from.
    #[cfg_attr(not(optimise_for_size), inline(always))]
    pub(super) fn compute_inline(
        &mut self,
        action: Action,
        inputs: [Value; 2],
        span: Span,
    ) -> Value {
        if !self.optimises() {
            return self.compute_as_written(action, inputs, span);
        }
        if let [Value::Constant(_), Value::Constant(_) | Value::NONE] = inputs
            && let Some(folded) = self.fold(action, inputs)
        {
            return folded;
        }
        let (next, count) = (self.steps.len() as u32, self.known.len());
        let (computation, value) = (Computation::new(action, inputs), Value::Step(next));
        // Nothing has read the last step yet.
        let place = match inputs.contains(&Value::Step(next.wrapping_sub(1))) {
            true => self.known.add_new(computation, value),
            false => self.known.add(computation, value),
        };
        if place < count { *self.known.at(place) } else { self.push(action, inputs, span) }
    }

    fn compute_as_written(&mut self, action: Action, inputs: [Value; 2], span: Span) -> Value {
        let folded = if self.folding == Folding::Never { None } else { self.fold(action, inputs) };
        let step = self.push(action, inputs, span);
        self.remember(step, folded)
    }

    fn fold(&mut self, action: Action, inputs: [Value; 2]) -> Option<Value> {
        let left = self.value_of(inputs[0])?.clone();
        let right = match inputs[1] {
            Value::NONE => None,
            right => Some(self.value_of(right)?.clone()),
        };
        let result = match (action, right) {
            (Action::Machine(op), Some(right)) => semantics::binary(op, left, right),
            (Action::Machine(op), None) => semantics::unary(op, 0, left),
            (Action::Power(exponent), _) => semantics::unary(Op::Power, exponent.into(), left),
            (Action::Apply(builtin), right) => match (builtin.find_in(T::LIBRARY)?, right) {
                (Kernel::Unary(function), None) => function(left),
                (Kernel::Binary(function), Some(right)) => function(left, right),
                _ => return None,
            },
            _ => return None,
        };
        self.accept_folded(result.ok())
    }

    fn accept_folded(&mut self, result: Option<T>) -> Option<Value> {
        let folded = result.filter(T::is_finite).map(|value| self.constant(value));
        self.may_always_fail |= folded.is_none();
        folded
    }

    pub(super) fn apply_ternary(
        &mut self,
        builtin: Builtin,
        inputs: [Value; 3],
        span: Span,
    ) -> Value {
        let folded = match (
            inputs.map(|input| self.value_of(input).cloned()),
            builtin.find_in(T::LIBRARY),
        ) {
            ([Some(x), Some(y), Some(z)], Some(Kernel::Ternary(function))) => {
                self.accept_folded(function(x, y, z).ok())
            }
            _ => None,
        };
        if let Some(folded) = folded.filter(|_| self.optimises()) {
            return folded;
        }
        self.pass(&inputs[1..], span);
        let step = self.push(Action::Apply(builtin), [inputs[0], Value::NONE], span);
        self.remember(step, folded)
    }

    pub(super) fn call(&mut self, function: u8, arguments: &[Value], span: Span) -> Value {
        self.pass(arguments, span);
        self.push(Action::Call { function, count: arguments.len() as u8 }, [Value::NONE; 2], span)
    }

    pub(super) fn pure_call(
        &mut self,
        function: u8,
        native: &Native<T>,
        arguments: &[Value],
        span: Span,
    ) -> Value {
        let values: Option<Vec<T>> = arguments.iter().map(|&a| self.value_of(a).cloned()).collect();
        let folded = values.and_then(|values| self.accept_folded(native.fold(&values)));
        if !self.optimises() {
            let step = self.call(function, arguments, span);
            return self.remember(step, folded);
        }
        if let Some(folded) = folded {
            return folded;
        }
        // `known` has keys of two values, and a call may have more arguments. So each argument is
        // entered together with the key of those before it, and that entry's place is the next key.
        let key = arguments.iter().fold(Value::NONE, |earlier, &argument| {
            let entry = Computation::new(Action::Argument(0), [earlier, argument]);
            Value::Step(self.known.add(entry, Value::NONE) as u32)
        });
        let action = Action::Call { function, count: arguments.len() as u8 };
        let value = Value::Step((self.steps.len() + arguments.len()) as u32);
        let place = self.known.add(Computation::new(action, [key, Value::NONE]), value);
        match *self.known.at(place) {
            earlier if earlier != value => earlier,
            _ => self.call(function, arguments, span),
        }
    }

    /// Last first, since the last one computed may still be in the accumulator.
    fn pass(&mut self, arguments: &[Value], span: Span) {
        for (place, &argument) in arguments.iter().enumerate().rev() {
            self.push(Action::Argument(place as u8), [argument, Value::NONE], span);
        }
    }

    /// A step that gives the same value, so that this use of it can be told from others.
    pub(super) fn copy(&mut self, value: Value, span: Span) -> Value {
        let step = self.push(Action::Copy, [value, Value::NONE], span);
        self.remember(step, Some(value))
    }

    pub(super) fn probe(&mut self, value: Value, span: Span) {
        self.push(Action::Probe, [value, Value::NONE], span);
    }

    pub(super) fn assign(&mut self, variable: Value, value: Value, span: Span) {
        self.known.truncate(0);
        self.push(Action::Assign, [value, variable], span);
    }

    /// Starts this many of a sheet's values as not yet calculated.
    pub(super) fn add_cells(&mut self, count: usize) {
        self.cells = 2 * count;
        for cell in 0..count {
            let not_yet = self.constant(T::from_bool(false));
            self.store(Value::of_cell(cell).0, not_yet);
        }
    }

    pub(super) fn cell_count(&self) -> usize {
        self.cells
    }

    pub(super) fn store(&mut self, cell: Value, value: Value) {
        self.push(Action::Assign, [value, cell], Span::default());
    }

    /// The same value, in a form that no later assignment changes.
    pub(super) fn outlasting(&mut self, value: Value, span: Span) -> Value {
        match value {
            Value::Variable(_) => self.push(Action::Copy, [value, Value::NONE], span),
            _ => value,
        }
    }

    pub(super) fn begin_if(&mut self, condition: Value, span: Span) -> Branches {
        let truth = self.value_of(condition).and_then(|condition| condition.is_true().ok());
        let taken = truth.filter(|_| self.optimises());
        if taken.is_none() {
            self.push(Action::If, [condition, Value::NONE], span);
        }
        let (steps_before, known_before) = (self.steps.len(), self.known.len());
        Branches { truth, taken, steps_before, known_before, first_value: Value::NONE }
    }

    pub(super) fn begin_else(&mut self, branches: Branches, value: Value, span: Span) -> Branches {
        self.end_branch(branches, true);
        if branches.taken.is_none() {
            self.push(Action::Else, [value, Value::NONE], span);
        }
        let (steps_before, known_before) = (self.steps.len(), self.known.len());
        Branches { steps_before, known_before, first_value: value, ..branches }
    }

    pub(super) fn end_if(&mut self, branches: Branches, value: Value, span: Span) -> Value {
        self.end_branch(branches, false);
        let chosen = branches.truth.map(|truth| if truth { branches.first_value } else { value });
        if let Some(chosen) = chosen.filter(|_| self.optimises()) {
            return chosen;
        }
        let step = self.push(Action::EndIf, [value, Value::NONE], span);
        self.remember(step, chosen)
    }

    /// Forgets what a branch computed, unless it always runs; and drops it, if it never does.
    fn end_branch(&mut self, branches: Branches, is_first: bool) {
        if branches.taken != Some(is_first) {
            self.known.truncate(branches.known_before);
        }
        if branches.taken == Some(!is_first) {
            self.steps.truncate(branches.steps_before);
        }
    }

    /// `result` is `Value::NONE` for a program that ends in an assignment.
    pub(super) fn finish(&mut self, result: Value, span: Span) {
        if result != Value::NONE {
            self.push(Action::Copy, [result, Value::NONE], span);
        }
        for index in 0..self.steps.len() {
            for input in self.steps[index].inputs {
                if let Value::Step(source) = input {
                    self.steps[source as usize].last_use = index as u32;
                }
            }
        }
    }

    #[inline]
    fn push(&mut self, action: Action, inputs: [Value; 2], span: Span) -> Value {
        self.steps.push(Step { action, inputs, span, last_use: 0 });
        Value::Step(self.steps.len() as u32 - 1)
    }
}
