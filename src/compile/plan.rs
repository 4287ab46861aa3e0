//! A program as a list of steps, in the order written, with repeated steps shared.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::diagnostic::Span;
use crate::graph::Const;
use crate::vm::Builtin;
use crate::vm::instruction::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Variable(u32),
    Constant(u32),
    /// The result of the step with this index.
    Step(u32),
    /// A slot of its own, which may be written in one branch and read in a later one.
    Cell(u32),
    /// Used only by [`NONE`](Self::NONE). It has a number so that comparing values needs no branch.
    Absent(u32),
}

impl Value {
    /// Marks an input that a step does not have, or the missing value of an assignment.
    pub(crate) const NONE: Self = Self::Absent(0);

    pub(super) fn of(Const(index): Const) -> Self {
        Self::Constant(index)
    }

    /// Returns the flag that says whether a sheet's value has been calculated yet, and that value.
    pub(super) fn of_cell(cell: usize) -> (Self, Self) {
        (Self::Cell(2 * cell as u32), Self::Cell(2 * cell as u32 + 1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Machine(Op),
    Power(u8),
    /// Divides zero by zero, which is the result when none of the cases of a formula applies.
    NoCase,
    /// A built-in function of three arguments takes the last two as `Argument`s.
    Apply(Builtin),
    /// Stores its input as the argument with this index, for the call that follows.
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
    /// Ends the second branch, with its value. Its result is the value of the conditional.
    EndIf,
    /// Shows its input to a trace.
    Probe,
    /// Copies its input, to be the program's result or to survive an assignment to that variable.
    Copy,
}

/// The key under which a step is shared: its inputs, packed in one word, and its action. The
/// inputs come first because they usually differ, which ends a comparison early.
#[derive(PartialEq, Eq, Hash)]
struct Computation(u64, Action);

impl Computation {
    #[inline]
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
    /// The condition, if it is a constant and the other branch is to be left out.
    taken: Option<bool>,
    steps_before: usize,
    known_before: usize,
    first_value: Value,
}

pub(crate) struct Plan {
    pub steps: Vec<Step>,
    /// The steps that are certain to have run at this point, keyed by what they compute.
    known: IndexMap<Computation, Value, RandomState>,
    optimises: bool,
    cells: usize,
}

impl Plan {
    pub(super) fn new(nodes: usize, optimises: bool) -> Self {
        let steps = (nodes / 2 + 2).min(4096);
        let known = IndexMap::with_capacity_and_hasher(steps, RandomState::default());
        Self { steps: Vec::with_capacity(steps), known, optimises, cells: 0 }
    }

    /// Adds a pure step of one or two inputs, unless an earlier step has its value.
    #[inline]
    pub(super) fn compute(&mut self, action: Action, inputs: [Value; 2], span: Span) -> Value {
        let earlier = self.earlier(Computation::new(action, inputs), 0);
        earlier.unwrap_or_else(|| self.push(action, inputs, span))
    }

    /// Returns the step that has computed this. If there is none, notes that it is about to be added
    /// after `preparations` other steps.
    #[inline]
    fn earlier(&mut self, computation: Computation, preparations: usize) -> Option<Value> {
        let next = Value::Step((self.steps.len() + preparations) as u32);
        let value = self.optimises.then(|| *self.known.entry(computation).or_insert(next));
        value.filter(|&value| value != next)
    }

    pub(super) fn apply_ternary(
        &mut self,
        builtin: Builtin,
        inputs: [Value; 3],
        span: Span,
    ) -> Value {
        self.pass(&inputs[1..], span);
        self.push(Action::Apply(builtin), [inputs[0], Value::NONE], span)
    }

    pub(super) fn call(&mut self, function: u8, arguments: &[Value], span: Span) -> Value {
        self.pass(arguments, span);
        self.push(Action::Call { function, count: arguments.len() as u8 }, [Value::NONE; 2], span)
    }

    pub(super) fn pure_call(&mut self, function: u8, arguments: &[Value], span: Span) -> Value {
        // `known` has keys of two values, and a call may have more arguments. So each argument is
        // entered together with the key of those before it, and that entry's index is the next key.
        let key = arguments.iter().fold(Value::NONE, |earlier, &argument| {
            let entry = Computation::new(Action::Argument(0), [earlier, argument]);
            Value::Step(self.known.insert_full(entry, Value::NONE).0 as u32)
        });
        let action = Action::Call { function, count: arguments.len() as u8 };
        let earlier = self.earlier(Computation::new(action, [key, Value::NONE]), arguments.len());
        earlier.unwrap_or_else(|| self.call(function, arguments, span))
    }

    /// Passes the last argument first, since the last one computed may still be in the accumulator.
    fn pass(&mut self, arguments: &[Value], span: Span) {
        for (place, &argument) in arguments.iter().enumerate().rev() {
            self.push(Action::Argument(place as u8), [argument, Value::NONE], span);
        }
    }

    pub(super) fn probe(&mut self, value: Value, span: Span) {
        self.push(Action::Probe, [value, Value::NONE], span);
    }

    pub(super) fn assign(&mut self, variable: Value, value: Value, span: Span) {
        self.forget_since(0);
        self.push(Action::Assign, [value, variable], span);
    }

    /// Makes room for a sheet's value, and marks it as not yet calculated.
    pub(super) fn add_cell(&mut self, cell: usize, not_yet: Value) {
        self.cells = 2 * (cell + 1);
        self.store(Value::of_cell(cell).0, not_yet);
    }

    pub(super) fn cell_count(&self) -> usize {
        self.cells
    }

    pub(super) fn store(&mut self, cell: Value, value: Value) {
        self.push(Action::Assign, [value, cell], Span::default());
    }

    /// Returns the same value, in a form that no later assignment changes.
    pub(super) fn outlasting(&mut self, value: Value, span: Span) -> Value {
        match value {
            Value::Variable(_) => self.push(Action::Copy, [value, Value::NONE], span),
            _ => value,
        }
    }

    /// Starts a conditional. `truth` is the value of the condition, if that is a constant.
    pub(super) fn begin_if(
        &mut self,
        condition: Value,
        truth: Option<bool>,
        span: Span,
    ) -> Branches {
        let taken = truth.filter(|_| self.optimises);
        if taken.is_none() {
            self.push(Action::If, [condition, Value::NONE], span);
        }
        let (steps_before, known_before) = (self.steps.len(), self.known.len());
        Branches { taken, steps_before, known_before, first_value: Value::NONE }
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
        match branches.taken {
            Some(true) => branches.first_value,
            Some(false) => value,
            None => self.push(Action::EndIf, [value, Value::NONE], span),
        }
    }

    /// Stops sharing the steps of a branch unless it always runs, and removes them if it never does.
    fn end_branch(&mut self, branches: Branches, is_first: bool) {
        if branches.taken != Some(is_first) {
            self.forget_since(branches.known_before);
        }
        if branches.taken == Some(!is_first) {
            self.steps.truncate(branches.steps_before);
        }
    }

    fn forget_since(&mut self, kept: usize) {
        // `IndexMap::truncate` may clear the whole table, however few entries it has by now.
        while self.known.len() > kept {
            self.known.pop();
        }
    }

    /// Finds the last use of each step. `result` is `NONE` for a program that ends in an assignment.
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
