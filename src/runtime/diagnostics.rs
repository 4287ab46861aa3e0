//! The wording of run-time faults, and of values that do not suit a program.

use super::Program;
use super::monitor::Event;
use crate::compile::Note;
use crate::diagnostic::wording::{closest, list, quote, shorten};
use crate::diagnostic::{Code, Diagnostic, Remedy, Span};
use crate::ir::sign;
use crate::operation::Operation;
use crate::symbols::Failure;
use crate::vm::instruction::{Op, Shape};
use crate::vm::{Builtin, Fault, Number};

impl<T: Number> Program<T> {
    pub(super) fn fault(&self, event: &Event<T>, fault: Fault) -> Diagnostic {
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
        let diagnostic =
            self.at(event, code, &message, &format!("this is {}", self.describe(event)));
        let is_xor =
            event.instruction.op == Op::Apply && event.instruction.builtin().0 == Builtin::BIT_XOR;
        let is_condition = matches!(event.instruction.op, Op::JumpUnless | Op::Not | Op::Truth);
        match fault {
            Fault::NotAnInteger if is_xor => self.offer_power(diagnostic),
            Fault::NotAnInteger => diagnostic.with_help(
                "make an integer of a float with `round` or `int`; `fmod` is `%` for floats",
            ),
            Fault::NotANumber if is_condition => {
                diagnostic.with_help("a condition is a number, or a word such as `true` or `no`")
            }
            Fault::NotANumber => diagnostic.with_help("arithmetic needs numbers; compare strings with `eq`, and write a variable with `$`"),
            Fault::Overflow => diagnostic.with_help("divide before you multiply").with_remedy(Remedy::WidenNumberType),
            _ => diagnostic,
        }
    }

    pub(super) fn failed_call(&self, call: &Event<T>, failure: Failure) -> Diagnostic {
        let name = quote(&self.host.natives[usize::from(call.instruction.call().function)].name);
        let label = format!("this is {}", self.describe(call));
        match failure {
            Failure::Code(code) => self.fault(call, Fault::Function(code)),
            Failure::OnlyOnDevice => self.fault(call, Fault::Function(-1)).with_help("only the device has this function; to run it here, define a stand-in of the same name"),
Failure::Error(error) => self
                .at(call, Code::FunctionFailed, &format!("{name} failed: {error}"), &label)
                .caused_by(error),
            Failure::NoContext(needed) => self
                .at(
                    call,
                    Code::BadInput,
                    &format!("{name} needs a context of the type `{needed}`"),
                    &label,
                )
                .with_help("lend it one with `Program::run_with` or `Evaluator::eval_with`"),
        }
    }

    pub(super) fn no_such_variable(&self, name: &str) -> Diagnostic {
        let message = format!("the program has no variable {}", quote(name));
        let help = match closest(name, self.variables()) {
            Some(guess) => format!("did you mean {}?", quote(guess)),
            None if self.host.variables.is_empty() => "it has none at all".to_owned(),
            None => format!("it has {}", list(self.variables().map(quote), "and")),
        };
        Diagnostic::new(Code::BadInput, self.source().clone(), message).with_help(help)
    }

    /// `offset` is that of the instruction which first reads the variable.
    pub(super) fn no_value(&self, variable: usize, offset: usize) -> Diagnostic {
        let name = quote(&self.host.variables[variable]);
        let (source, span) = self.files.locate(self.code.origins[offset / 2][offset % 2].span);
        let message = format!("no value is given for {name}");
        Diagnostic::new(Code::UnknownVariable, source.clone(), message)
            .with_label(span, format!("this needs {name}"))
    }

    fn offer_power(&self, diagnostic: Diagnostic) -> Diagnostic {
        let (range, help) = (
            diagnostic.labels()[0].range(),
            "in Tcl, `^` is exclusive or; a power is written `**`",
        );
        let source = diagnostic.source().clone();
        let mut carets =
            source.text()[range.clone()].match_indices('^').map(|(at, _)| range.start + at);
        match (carets.next(), carets.next()) {
            (Some(at), None) => diagnostic.with_help(help).with_fix(Span::new(at, at + 1), "**"),
            _ => diagnostic.with_help(help),
        }
    }

    pub(super) fn not_finite(&self, event: &Event<T>, result: &T) -> Diagnostic {
        let (cause, label) = self.why_not_finite(event, result);
        self.at(event, Code::NotFinite, cause, &label).with_remedy(Remedy::AllowNonFinite)
    }

    pub(super) fn lost_fault(&self, event: &Event<T>, value: &T) -> Diagnostic {
        let message = format!("the result was made from a step that gave {}", value.display());
        self.at(event, Code::LostFault, &message, &self.why_not_finite(event, value).1)
            .with_help("test for this case with `if`, before the step")
    }

    /// The cause, and what to say at the step.
    fn why_not_finite(&self, event: &Event<T>, result: &T) -> (&'static str, String) {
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
        (cause, label)
    }

    fn at(&self, event: &Event<T>, code: Code, message: &str, label: &str) -> Diagnostic {
        let origin = self.code.origins[event.offset / 2][event.offset % 2];
        let (message, label) = match origin.note {
            Some(Note::NoCase) => {
                ("none of these cases applies", "add a last case, with \"otherwise\"")
            }
            _ => (message, label),
        };
        let (source, span) = self.files.locate(origin.span);
        Diagnostic::new(code, source.clone(), message).with_label(span, label)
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
        let operands: Vec<String> = values.iter().map(operand).collect();
        let operation = match op {
            Op::SubtractFrom => Some(Operation::Subtract),
            Op::DivideInto => Some(Operation::Divide),
            Op::Apply => Some(Operation::Builtin(instruction.builtin().0)),
            _ => Operation::of_opcode(op),
        };
        let sign = operation.map_or("", |operation| sign(operation, self.code.signs));
        match (op, &operands[..]) {
            (Op::Negate, [x]) => format!("-{x}"),
            (Op::Power, [x]) => format!("{x} ^ {}", instruction.argument),
            (Op::Apply, [x]) if sign == "!" => format!("{x}!"),
            (Op::Call, _) => {
                let native = &self.host.natives[usize::from(instruction.call().function)];
                format!("{}({})", native.name, values.join(", "))
            }
            (_, [x, y])
                if op.shape() == Shape::Read
                    || sign == "mod"
                    || !sign.starts_with(char::is_alphabetic) =>
            {
                format!("{x} {sign} {y}")
            }
            (Op::Apply, _) => format!("{sign}({})", values.join(", ")),
            _ => values.concat(),
        }
    }
}
