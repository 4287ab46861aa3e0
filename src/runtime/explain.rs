//! Runs a program under observation, so that a failure can name its operation and operands.

use std::collections::HashMap;
use std::rc::Rc;

use super::Program;
use crate::compile::Note;
use crate::diagnostic::wording::{quote, shorten};
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::vm::instruction::{Instruction, Op, Shape, Space};
use crate::vm::machine::{Memory, Observer};
use crate::vm::{Builtin, Fault, Number};

pub(super) fn run<T: Number>(
    program: &Program<T>,
    variables: &mut [T],
    finite: bool,
) -> Result<T, Error> {
    let mut witness = Witness::new();
    let mut slots = vec![T::from_bool(false); program.code.slots];
    match program.plain().execute(&mut (), variables, &mut slots, &mut witness) {
        Err(error) => Err(program.fault(&witness.current, error.fault()).into()),
        Ok(value) => match witness.assigned.or(witness.accumulator).filter(|_| finite) {
            Some(culprit) => Err(program.not_finite(&culprit.0, &culprit.1).into()),
            None => Ok(value),
        },
    }
}

/// An instruction, and the values that it started from.
#[derive(Clone)]
pub(crate) struct Event<T> {
    offset: usize,
    instruction: Instruction,
    /// The accumulator, if it is read, and then the operands.
    inputs: Vec<T>,
}

/// The event that first gave a value which is not finite, and that value.
type Culprit<T> = Rc<(Event<T>, T)>;

pub(crate) struct Witness<T> {
    pub current: Event<T>,
    /// For each value that is not finite, where that began.
    accumulator: Option<Culprit<T>>,
    stored: HashMap<u32, Culprit<T>>,
    assigned: Option<Culprit<T>>,
}

impl<T> Witness<T> {
    pub(crate) fn new() -> Self {
        let instruction = Instruction { op: Op::Load, argument: 0 };
        let current = Event { offset: 0, instruction, inputs: Vec::new() };
        Self { current, accumulator: None, stored: HashMap::new(), assigned: None }
    }
}

fn reads_accumulator(op: Op) -> bool {
    !matches!(op, Op::Load | Op::Call)
}

impl<T: Number> Observer<T> for Witness<T> {
    fn before(
        &mut self,
        offset: usize,
        instruction: Instruction,
        value: &T,
        memory: &Memory<'_, T>,
    ) {
        (self.current.offset, self.current.instruction) = (offset, instruction);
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
            if instruction.operand().space() == Some(Space::Variable) && self.assigned.is_none() {
                self.assigned = self.accumulator.clone();
            }
        }
    }
}

impl<T: Number> Program<T> {
    pub(crate) fn fault(&self, event: &Event<T>, fault: Fault) -> Diagnostic {
        let (code, message) = match fault {
            Fault::Overflow => (Code::Overflow, format!("the result does not fit {}", T::TYPE)),
            Fault::DivisionByZero => (Code::DivisionByZero, fault.to_string()),
            Fault::NotANumber | Fault::NotAnInteger => (Code::OperandType, fault.to_string()),
            Fault::Function(code) => {
                let name = &self.host.natives[usize::from(event.instruction.call().function)].name;
                (Code::FunctionFailed, format!("{} failed with code {code}", quote(name)))
            }
            _ => (Code::Domain, fault.to_string()),
        };
        self.at(event, code, &message, &format!("this is {}", self.describe(event)))
    }

    fn not_finite(&self, event: &Event<T>, result: &T) -> Diagnostic {
        let is_zero = |value: &T| value.is_true() == Ok(false);
        let shown = result.display().to_string();
        let cause = match (event.instruction.op, &event.inputs[..]) {
            (_, inputs) if !inputs.iter().all(T::is_finite) => "an input is not a finite number",
            (Op::Divide, [_, divisor]) | (Op::DivideInto, [divisor, _]) if is_zero(divisor) => {
                "division by zero"
            }
            _ if shown.contains("NaN") => "the operation is not defined for these values",
            (_, [only]) if is_zero(only) => "the result is infinite",
            _ => "the result is infinite, or too large to hold",
        };
        let label = match event.instruction.op {
            Op::Load => format!("a value here is {shown}"),
            _ => format!("{} gives {shown}", self.describe(event)),
        };
        self.at(event, Code::NotFinite, cause, &label).with_help_for_each(
            format!("`Program::run` returns {shown} as it is"),
            format!("to go on with {shown}, pass `--allow-nonfinite`"),
        )
    }

    fn at(&self, event: &Event<T>, code: Code, message: &str, label: &str) -> Diagnostic {
        let origin = self.code.origins[event.offset / 2][event.offset % 2];
        let (message, label) = match origin.note {
            Some(Note::NoCase) => {
                ("none of these cases applies", "add a last case, with \"otherwise\"")
            }
            _ => (message, label),
        };
        Diagnostic::new(code, self.source.clone(), message).with_label(origin.span, label)
    }

    /// The operation with its operands' values: `1 / 0`, `sqrt(-1)`.
    fn describe(&self, event: &Event<T>) -> String {
        let Event { offset, instruction, inputs } = event;
        let mut values: Vec<String> =
            inputs.iter().map(|value| shorten(&value.display().to_string())).collect();
        let mut op = instruction.op;
        if matches!(op, Op::SubtractFrom | Op::DivideInto)
            || self.code.origins[offset / 2][offset % 2].note == Some(Note::Swapped)
        {
            values.reverse();
            op = op.mirrored().unwrap_or(op);
        }
        let operand = |value: &String| {
            if value.starts_with('-') { format!("({value})") } else { value.clone() }
        };
        let infix = |sign: &str| values.iter().map(operand).collect::<Vec<_>>().join(sign);
        match op {
            Op::Add => infix(" + "),
            Op::Subtract | Op::SubtractFrom => infix(" - "),
            Op::Multiply => infix(" * "),
            Op::Divide | Op::DivideInto => infix(" / "),
            Op::Negate => format!("-{}", infix("")),
            Op::Not => format!("!{}", infix("")),
            Op::Power => format!("{} to the power {}", infix(""), instruction.argument),
            Op::Apply => match instruction.builtin().0 {
                Builtin::POW => infix(" to the power "),
                Builtin::MOD | Builtin::FMOD => infix(" mod "),
                Builtin::FACTORIAL => infix("") + "!",
                builtin => format!("{}({})", builtin.name(), values.join(", ")),
            },
            Op::Call => {
                let name = &self.host.natives[usize::from(instruction.call().function)].name;
                format!("{name}({})", values.join(", "))
            }
            _ if op.shape() == Shape::Read => infix(&format!(" {} ", op.mnemonic())),
            _ => values.concat(),
        }
    }
}
