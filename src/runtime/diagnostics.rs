//! Builds the diagnostics for run-time faults, and for arguments that do not match a program.

use super::bytecode::Bytecode;
use crate::compile::Note;
use crate::diagnostic::wording::{closest, count, list, quote, shorten};
use crate::diagnostic::{Code, Diagnostic, Error, Remedy, Report, Span};
use crate::ir::sign;
use crate::operation::Operation;
use crate::symbols::Failure;
use crate::vm::instruction::{Instruction, Op, Shape};
use crate::vm::{Builtin, Fault};

impl Bytecode {
    #[inline]
    pub(super) fn check_count(&self, given: usize) -> Result<(), Error> {
        if given == self.variables.len() { Ok(()) } else { Err(self.wrong_count(given)) }
    }

    #[cold]
    fn wrong_count(&self, given: usize) -> Error {
        let wanted = count(self.variables.len(), "variable");
        self.bad_input(format!("the program has {wanted}, but got values for {given}"))
            .with_help("pass one for each name in `Program::variables`, in that order")
            .into()
    }

    pub(super) fn wrong_length(&self, name: &str, length: usize, rows: usize) -> Error {
        self.bad_input(format!("the column of `{name}` has {length} values, for {rows} results"))
            .into()
    }

    pub(super) fn index_of(&self, name: &str) -> Result<usize, Diagnostic> {
        self.variables.get_index_of(name).ok_or_else(|| self.no_such_variable(name))
    }

    /// Checks that `names` are all variables, and that they include every input.
    pub(super) fn check_given(&self, names: &[&str]) -> Result<(), Error> {
        let mut report = Report::new(self.files.main().clone());
        let mut is_given = vec![false; self.variables.len()];
        for name in names {
            match self.variables.get_index_of(*name) {
                Some(index) => is_given[index] = true,
                None => report.push_with(|| self.no_such_variable(name)),
            }
        }
        for (index, offset) in self.inputs().into_iter().filter(|(index, _)| !is_given[*index]) {
            report.push_with(|| {
                let name = quote(&self.variables[index]);
                let message = format!("no value is given for {name}");
                self.at(offset, Code::UnknownVariable, &message, &format!("this needs {name}"))
            });
        }
        report.check()
    }

    fn no_such_variable(&self, name: &str) -> Diagnostic {
        let names = || self.variables.iter().map(String::as_str);
        let help = match closest(name, names()) {
            Some(guess) => format!("did you mean {}?", quote(guess)),
            None if self.variables.is_empty() => "it has none at all".to_owned(),
            None => format!("it has {}", list(names().map(quote), "and")),
        };
        self.bad_input(format!("the program has no variable {}", quote(name))).with_help(help)
    }

    fn bad_input(&self, message: String) -> Diagnostic {
        Diagnostic::new(Code::BadInput, self.files.main().clone(), message)
    }

    fn at(&self, offset: usize, code: Code, message: &str, label: &str) -> Diagnostic {
        let (source, span) = self.files.locate(self.code.origins[offset / 2][offset % 2].span);
        Diagnostic::new(code, source.clone(), message).with_label(span, label)
    }
}

/// An instruction that ran, and its input values.
#[derive(Clone)]
pub(super) struct Event<T> {
    pub offset: usize,
    pub instruction: Instruction,
    /// The accumulator, if the instruction reads it, and then the operands.
    pub inputs: Vec<T>,
}

/// An [`Event`] with its inputs formatted, from which diagnostics are made.
pub(super) struct Explanation<'a> {
    pub bytecode: &'a Bytecode,
    pub offset: usize,
    pub instruction: Instruction,
    pub inputs: Vec<String>,
    /// The name of the function that the instruction calls, or empty if it is not a call.
    pub function: &'a str,
}

impl Explanation<'_> {
    pub(super) fn fault(&self, fault: Fault) -> Diagnostic {
        let (code, message) = match fault {
            Fault::Overflow => {
                (Code::Overflow, format!("the result does not fit {}", self.bytecode.number_type))
            }
            Fault::DivisionByZero => (Code::DivisionByZero, fault.to_string()),
            Fault::NotANumber | Fault::NotAnInteger => (Code::OperandType, fault.to_string()),
            Fault::Function(code) => {
                (Code::FunctionFailed, format!("{} failed with code {code}", quote(self.function)))
            }
            _ => (Code::Domain, fault.to_string()),
        };
        let diagnostic = self.at(code, &message, &format!("this is {}", self.describe()));
        let is_xor =
            self.instruction.op == Op::Apply && self.instruction.builtin().0 == Builtin::BIT_XOR;
        let is_condition = matches!(self.instruction.op, Op::JumpUnless | Op::Not | Op::Truth);
        match fault {
            Fault::NotAnInteger if is_xor => self.offer_power(diagnostic),
            Fault::NotAnInteger => diagnostic.with_help(
                "convert a float to an integer with `round` or `int`; `fmod` is `%` for floats",
            ),
            Fault::NotANumber if is_condition => {
                diagnostic.with_help("a condition is a number, or a word such as `true` or `no`")
            }
            Fault::NotANumber => diagnostic.with_help(
                "arithmetic needs numbers; compare strings with `eq`, and write a variable with `$`",
            ),
            Fault::Overflow => diagnostic
                .with_help("divide before you multiply")
                .with_remedy(Remedy::WidenNumberType),
            _ => diagnostic,
        }
    }

    pub(super) fn failed_call(&self, failure: Failure) -> Diagnostic {
        let name = quote(self.function);
        let label = format!("this is {}", self.describe());
        match failure {
            Failure::Code(code) => self.fault(Fault::Function(code)),
            Failure::OnlyOnDevice => self.fault(Fault::Function(-1)).with_help(
                "only the device has this function; to run it here, define a replacement with the same name",
            ),
            Failure::Error(error) => self
                .at(Code::FunctionFailed, &format!("{name} failed: {error}"), &label)
                .caused_by(error),
            Failure::NoContext(needed) => self
                .at(Code::BadInput, &format!("{name} needs a context of the type `{needed}`"), &label)
                .with_help("pass one with `Program::run_with` or `Evaluator::eval_with`"),
        }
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

    /// Reports a result that is infinite or NaN. `is_zero` has an entry for each input.
    pub(super) fn not_finite(
        &self,
        result: &str,
        are_finite: bool,
        is_zero: &[bool],
    ) -> Diagnostic {
        let cause = match (self.instruction.op, is_zero) {
            _ if !are_finite => "an input is not a finite number",
            (Op::Divide, [_, true]) | (Op::DivideInto, [true, _]) => "division by zero",
            _ if result.contains("NaN") => "the operation is not defined for these values",
            (_, [true]) => "the result is infinite",
            _ => "the result is infinite, or too large to hold",
        };
        self.at(Code::NotFinite, cause, &self.gives(result)).with_remedy(Remedy::AllowNonFinite)
    }

    pub(super) fn lost_fault(&self, result: &str) -> Diagnostic {
        let message = format!("the result was made from a step that gave {result}");
        self.at(Code::LostFault, &message, &self.gives(result))
            .with_help("test for this case with `if`, before the step")
    }

    fn gives(&self, result: &str) -> String {
        match self.instruction.op {
            Op::Load => format!("a value here is {result}"),
            _ => format!("{} gives {result}", self.describe()),
        }
    }

    fn has_note(&self, note: Note) -> bool {
        self.bytecode.code.origins[self.offset / 2][self.offset % 2].note == Some(note)
    }

    fn at(&self, code: Code, mut message: &str, mut label: &str) -> Diagnostic {
        if self.has_note(Note::NoCase) {
            message = "none of these cases applies";
            label = "add a last case, with \"otherwise\"";
        }
        self.bytecode.at(self.offset, code, message, label)
    }

    /// Formats the operation with its operands' values: `1 / 0`, `sqrt(-1)`.
    fn describe(&self) -> String {
        let instruction = self.instruction;
        let mut values: Vec<String> = self.inputs.iter().map(|value| shorten(value)).collect();
        let mut op = instruction.op;
        if matches!(op, Op::SubtractFrom | Op::DivideInto) || self.has_note(Note::Swapped) {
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
        let sign = operation.map_or("", |operation| sign(operation, self.bytecode.code.signs));
        match (op, &operands[..]) {
            (Op::Negate, [x]) => format!("-{x}"),
            (Op::Power, [x]) => format!("{x} ^ {}", instruction.argument),
            (Op::Apply, [x]) if sign == "!" => format!("{x}!"),
            (Op::Call, _) => format!("{}({})", self.function, values.join(", ")),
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
