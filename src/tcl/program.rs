//! A Tcl expression, compiled for the same VM as every other language.

use super::calls::{CallError, Calls, Context};
use super::datum::Datum;
use super::limits::{self, Limits};
use super::{Host, Kind, Value};
use crate::compile::Target;
use crate::diagnostic::wording::{closest, quote};
use crate::diagnostic::{Code, Diagnostic, Error, Limit, Remedy, Span};
use crate::formula::{Definition, Evaluation, Formula, Trace};
use crate::language::Language;
use crate::operation::HostOperation;
use crate::runtime::{self, Compilation, Monitor};
use crate::symbols::Symbols;
use crate::vm::{self, Arity, Fault, Number};

/// A compiled Tcl expression. It can be shared between threads.
#[derive(Clone, Debug)]
pub struct Program {
    program: runtime::Program<Datum>,
    /// The literals' values. The code reads them as variables, since an image cannot hold them.
    literals: Vec<Datum>,
    limits: Limits,
}

impl Program {
    /// Compiles a formula in [`Language::Tcl`], which may call the `definitions`.
    pub fn compile(formula: &Formula, definitions: &[Definition]) -> Result<Self, Error> {
        Self::check(formula, definitions, false, |mut compilation, calls| {
            Ok(Self::of(compilation.program(formula.style(), calls)?.0, &compilation, formula))
        })
    }

    fn of(
        program: runtime::Program<Datum>,
        compilation: &Compilation<'_>,
        formula: &Formula,
    ) -> Self {
        let literals = compilation.checked.folder.numbers.values();
        Self { program, literals, limits: Limits::of(&formula.options) }
    }

    /// Passes the checked formula to `then`, with the host's operations that its code calls.
    fn check<R>(
        formula: &Formula,
        definitions: &[Definition],
        marks_steps: bool,
        then: impl FnOnce(Compilation<'_>, &Symbols<Datum>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        if formula.options.language != Language::Tcl {
            let message = format!("this formula is in {}, not in tcl", formula.options.language);
            return Err(Diagnostic::new(Code::BadInput, formula.source().clone(), message)
                .with_help("use `Formula::compile`")
                .into());
        }
        let calls = HostOperation::ALL.iter().map(|operation| operation.name());
        let calls = calls.fold(Symbols::new(), |symbols, name| {
            symbols.device_function(name, Arity::at_least(0))
        });
        let symbols = definitions.iter().cloned().fold(Symbols::<Datum>::new(), Symbols::define);
        formula.check(&symbols, Target::Host, marks_steps, |compilation| then(compilation, &calls))
    }

    /// Returns the warnings from parsing and compiling.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.program.warnings()
    }

    /// Evaluates the expression. An error points at the operation, and shows its operands.
    ///
    /// When called from a [`Host`] method, it shares the limits of the outer evaluation.
    pub fn eval(&self, host: &mut dyn Host) -> Result<Value, Error> {
        self.run(host, &mut Monitor::new(&self.program)).map(Value)
    }

    /// Evaluates a formula and records every stage and step. A run-time error becomes part of the
    /// trace.
    pub fn trace(
        formula: &Formula,
        definitions: &[Definition],
        host: &mut dyn Host,
    ) -> Result<Trace, Error> {
        let (plain, probed, probes) =
            Self::check(formula, definitions, true, |mut compilation, calls| {
                let plain = compilation.program(formula.style(), calls)?.0;
                let plain = Self::of(plain, &compilation, formula);
                let (probed, probes) = compilation.probed(calls)?;
                Ok((plain, Self::of(probed, &compilation, formula), probes))
            })?;
        let mut monitor = Monitor::new(&probed.program);
        let result = probed.run(host, &mut monitor);
        let kind = |value: &Datum| match value.kind() {
            Kind::Integer => "INT".to_owned(),
            Kind::Float => "FLOAT".to_owned(),
            Kind::String => "STRING".to_owned(),
        };
        let evaluation = Evaluation { probes, probed: &monitor.probed, result: result.map(Some) };
        Trace::new(formula.tokens(), evaluation, kind, &plain.program, &plain.literals)
    }

    fn run(&self, host: &mut dyn Host, monitor: &mut Monitor<'_, Datum>) -> Result<Datum, Error> {
        let vm::Program { code, constants, variables, slots, .. } = self.program.linked.plain();
        let machine = vm::Program { code, constants, bindings: &Calls, variables, slots };
        let mut context = Context { host, failure: None };
        self.limits.apply_to(|| {
            let result = machine.execute(
                &mut context,
                &mut self.literals.clone(),
                &mut vec![Datum::from_bool(false); slots],
                monitor,
            );
            match result {
                // A comparison cannot return an error, so it may have hit the work limit without
                // reporting it.
                Ok(_) if limits::is_spent() => {
                    Err(too_large(monitor.fault(Fault::Overflow)).into())
                }
                Ok(value) => self
                    .normalise(value)
                    .map_err(|error| monitor.origin_of_nan().map_or(error, Error::from)),
                Err(error) => Err(self.explain(monitor, error.fault(), &context).into()),
            }
        })
    }

    /// Converts a result that looks like a number into that number, and rejects NaN.
    fn normalise(&self, value: Datum) -> Result<Datum, Error> {
        let whole = |code, message: &str| {
            let source = self.program.source();
            let start = source.text().len() - source.text().trim_start().len();
            Diagnostic::new(code, source.clone(), message)
                .with_label(start..source.text().trim_end().len(), "the result")
        };
        match value.numeric() {
            Ok(number) if number.to_f64().is_nan() => {
                Err(whole(Code::Domain, "the result is not a number").into())
            }
            Ok(number) => Ok(Datum::Number(number)),
            Err(Fault::Overflow) => Err(too_large(whole(Code::IntegerTooLarge, "")).into()),
            Err(_) => Ok(value),
        }
    }

    fn explain(
        &self,
        monitor: &Monitor<'_, Datum>,
        fault: Fault,
        context: &Context<'_>,
    ) -> Diagnostic {
        let diagnostic = monitor.fault(fault);
        let (range, text) = (diagnostic.labels()[0].range(), self.program.source().text());
        let span = Span::new(range.start, range.end);
        match (&context.failure, fault) {
            _ if limits::is_spent() => too_large(diagnostic),
            (Some(CallError::TooLong), _) => too_long(diagnostic),
            (Some(CallError::UnknownVariable(name)), _) => {
                let unknown = diagnostic
                    .reworded(Code::UnknownVariable, "")
                    .says(format!("unknown variable {}", quote(name)), "has no value");
                let names = context.host.variable_names();
                match closest(name, names.iter().map(String::as_str)) {
                    Some(guess) if span.of(text).strip_prefix('$') == Some(name) => unknown
                        .with_help(format!("did you mean {}?", quote(format!("${guess}"))))
                        .with_fix(span, format!("${{{guess}}}")),
                    _ => unknown.with_remedy(Remedy::GiveValue(name.clone())),
                }
            }
            (Some(CallError::Other(message)), _) => diagnostic.says(message, "this failed"),
            (None, Fault::Overflow) => too_large(diagnostic),
            (None, Fault::NotANumber | Fault::NotAnInteger) => {
                monitor.origin_of_nan().unwrap_or(diagnostic)
            }
            _ => diagnostic,
        }
    }
}

/// Rewrites a diagnostic to say that an integer is too large, or that the work limit was reached.
fn too_large(diagnostic: Diagnostic) -> Diagnostic {
    let bits = Limits::current().integer_bits;
    let message = match limits::is_spent() {
        true => "this formula passes the limit of work on large integers and strings".to_owned(),
        false => format!("this integer would exceed the limit of {bits} bits"),
    };
    diagnostic
        .reworded(Code::IntegerTooLarge, message)
        .with_remedy(Remedy::RaiseLimit(Limit::IntegerBits))
}

fn too_long(diagnostic: Diagnostic) -> Diagnostic {
    let message =
        format!("this string would exceed the limit of {} bytes", Limits::current().string_bytes);
    diagnostic
        .reworded(Code::TooLong, "")
        .says(message, "too long")
        .with_remedy(Remedy::RaiseLimit(Limit::Length))
}
