//! A compiled formula on the host.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::evaluator::Held;
use super::monitor::AnyFault;
use super::prepared::Shared;
use super::{Evaluator, Image, Monitor, inspect, write};
use crate::compile::Code;
use crate::diagnostic::wording::{count, shorten};
use crate::diagnostic::{self, Allowed, Diagnostic, Error, Files, Report, Source};
use crate::symbols::{Failure, Names, Native, Symbols, UnknownNames};
use crate::vm::crc::Crc;
use crate::vm::image::{NAME_END, Sections};
use crate::vm::instruction::{Instruction, Op, Space};
use crate::vm::{self, Bindings, Declaration, LoadError, Number, Routine};

/// A formula compiled for the number type `T`. It can be shared between threads.
///
/// ```
/// use exprloom::{Formula, Language, Symbols};
///
/// let program = Formula::parse(Language::Mep, "1 / (x - 2)")?.compile::<f64>(&Symbols::new())?;
/// assert_eq!(program.eval(&[4.0])?, 0.5);
/// assert_eq!(program.eval(&[2.0])?, f64::INFINITY);
/// assert!(program.run_finite(&mut [2.0]).is_err());
/// # Ok::<(), exprloom::Error>(())
/// ```
#[derive(Clone)]
pub struct Program<T> {
    pub(super) code: Code,
    pub(super) host: Host<T>,
    pub(super) files: Files,
    warnings: Vec<Diagnostic>,
    pub(super) allowed: Allowed,
    shared: Shared<T>,
}

#[derive(Clone)]
pub(super) struct Host<T> {
    pub variables: Arc<Names>,
    pub natives: Arc<Vec<Native<T>>>,
}

/// What a run lends to the caller's functions.
pub(crate) struct Calls<'a> {
    context: &'a mut dyn Any,
    /// The VM carries only a code.
    pub failure: Option<Failure>,
}

impl<'a> Calls<'a> {
    pub(crate) fn new(context: &'a mut dyn Any) -> Self {
        Self { context, failure: None }
    }
}

impl<T: Number> Bindings<T, Calls<'_>> for Host<T> {
    fn variable(&self, index: usize) -> Option<&str> {
        self.variables.get_index(index).map(String::as_str)
    }

    fn function(&self, index: usize) -> Option<Declaration<'_>> {
        self.natives.get(index).map(Native::declaration)
    }

    fn call(&self, index: usize, calls: &mut Calls<'_>, arguments: &[T]) -> Result<T, i32> {
        (self.natives[index].body)(calls.context, arguments).map_err(|failure| {
            calls.failure = Some(failure);
            1
        })
    }

    fn routines(&self) -> &[Routine<T>] {
        T::LIBRARY
    }
}

impl<T: Number> Program<T> {
    pub(crate) fn new(
        code: Code,
        variables: Arc<Names>,
        symbols: &Symbols<T>,
        files: Files,
        report: &Report,
    ) -> Self {
        let host = Host { variables, natives: symbols.natives.clone() };
        let (warnings, allowed) = (report.diagnostics(), report.allowed());
        Self { code, host, files, warnings, allowed, shared: Shared::default() }
    }

    /// Verifies an image as a device would. If `symbols` lists no variables, the image's own names
    /// serve. Run-time errors point into the image's disassembly.
    pub fn from_image(bytes: &[u8], symbols: &Symbols<T>) -> Result<Self, LoadError> {
        let image = Image::read(bytes)?;
        let variables = match image.variables() {
            Some(names) if symbols.unknown_names == UnknownNames::All => {
                Arc::new(names.into_iter().collect())
            }
            _ => symbols.variables.clone(),
        };
        let host = Host { variables, natives: symbols.natives.clone() };
        let loaded = vm::Program::<T, Calls<'_>>::load(bytes, &host)?;
        let (listing, origins) = inspect::listing(loaded.code, loaded.constants, &host, Vec::new());
        let (words, constants) = (loaded.code.to_vec(), loaded.constants.to_vec());
        let has = |wanted: fn(Instruction) -> bool| {
            Instruction::each(&words).any(|(_, step)| wanted(step))
        };
        let (assigns, calls_out) = (has(Instruction::assigns), has(|step| step.op == Op::Call));
        let code = Code {
            words,
            constants,
            slots: loaded.slots,
            origins,
            assigns,
            calls_out,
            ..Code::default()
        };
        let source = Source::from(listing).named("<disassembly>");
        Ok(Self::new(
            code,
            host.variables,
            symbols,
            Files::new(source.clone()),
            &Report::new(source),
        ))
    }

    /// The variables, in the order that evaluation takes their values.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.host.variables.iter().map(String::as_str)
    }

    /// A variable's place in that order.
    pub fn variable_index(&self, name: &str) -> Option<usize> {
        self.host.variables.get_index_of(name)
    }

    /// Values for [`eval`](Self::eval), from named ones. A variable that is not named is zero, a
    /// name that is not a variable is ignored, and of two values the later wins. See also
    /// [`try_bind`](Self::try_bind).
    pub fn bind(&self, named: &[(&str, T)]) -> Vec<T> {
        let mut values = vec![T::from_bool(false); self.host.variables.len()];
        for (name, value) in named {
            if let Some(index) = self.variable_index(name) {
                values[index] = value.clone();
            }
        }
        values
    }

    /// Like [`bind`](Self::bind), but it is an error to leave out one of the
    /// [`inputs`](Self::inputs), or to name something that is not a variable.
    ///
    /// ```
    /// # use exprloom::{Formula, Symbols};
    /// let program = "width * height".parse::<Formula>()?.compile(&Symbols::new())?;
    /// let error = program.try_bind(&[("width", 2.0), ("heigth", 3.0)]).unwrap_err();
    /// assert_eq!(error.first().help(), Some("did you mean `height`?"));
    /// # Ok::<(), exprloom::Error>(())
    /// ```
    pub fn try_bind(&self, named: &[(&str, T)]) -> Result<Vec<T>, Error> {
        let mut report = Report::new(self.source().clone());
        let mut is_given = vec![false; self.host.variables.len()];
        for (name, _) in named {
            match self.variable_index(name) {
                Some(index) => is_given[index] = true,
                None => report.push_with(|| self.no_such_variable(name)),
            }
        }
        for (index, offset) in self.first_uses(|op| op != Op::Store, true) {
            if !is_given[index] {
                report.push_with(|| self.no_value(index, offset));
            }
        }
        report.check().map(|()| self.bind(named))
    }

    /// The places of the variables whose values matter: those read before they are assigned.
    pub fn inputs(&self) -> Vec<usize> {
        self.first_uses(|op| op != Op::Store, true).into_iter().map(|(index, _)| index).collect()
    }

    /// The places of the variables that the program assigns, in order of first assignment.
    pub fn outputs(&self) -> Vec<usize> {
        self.first_uses(|op| op == Op::Store, false).into_iter().map(|(index, _)| index).collect()
    }

    /// Each with the offset of that instruction.
    fn first_uses(
        &self,
        wanted: impl Fn(Op) -> bool,
        other_uses_hide: bool,
    ) -> Vec<(usize, usize)> {
        let mut seen = vec![false; self.host.variables.len()];
        let mut found = Vec::new();
        for (offset, instruction) in Instruction::each(&self.code.words) {
            for operand in
                instruction.operands().filter(|operand| operand.space() == Some(Space::Variable))
            {
                let (seen, wanted) = (&mut seen[operand.index()], wanted(instruction.op));
                if wanted && !*seen {
                    found.push((operand.index(), offset));
                }
                *seen |= wanted || other_uses_hide;
            }
        }
        found
    }

    /// False if the formula ends in an assignment. Evaluating it then gives what was last assigned.
    pub fn has_value(&self) -> bool {
        self.plain().has_value()
    }

    /// What parsing and compiling warned of.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Evaluates the formula, given a value for each of its [`variables`](Self::variables).
    /// Floats follow IEEE 754. In a hot loop, an [`evaluator`](Self::evaluator) is a little faster.
    #[inline]
    pub fn eval(&self, variables: &[T]) -> Result<T, Error> {
        // With one `Ok` for both ways, the value stays in a register.
        Ok(match self.shared.eval_again(variables) {
            Some(value) => value,
            None => self.eval_in_full(variables)?,
        })
    }

    #[inline(never)]
    fn eval_in_full(&self, variables: &[T]) -> Result<T, Error> {
        self.check_count(variables.len())?;
        if let Some(ready) = self.shared.for_run(self) {
            return ready.eval(self, variables);
        }
        with_zeros(variables.len(), |copy| {
            copy.clone_from_slice(variables);
            self.run_plainly(&mut (), copy)
        })
    }

    /// Like [`eval`](Self::eval), and assignments write to `variables`.
    pub fn run(&self, variables: &mut [T]) -> Result<T, Error> {
        self.run_in(&mut (), variables)
    }

    /// Like [`run`](Self::run), with a context for the [functions](Symbols::function_with) that
    /// take one. If they take another type, that is an error.
    pub fn run_with<C: Any>(&self, context: &mut C, variables: &mut [T]) -> Result<T, Error> {
        self.run_in(context, variables)
    }

    #[inline]
    fn run_in(&self, context: &mut dyn Any, variables: &mut [T]) -> Result<T, Error> {
        self.check_count(variables.len())?;
        match self.shared.for_run(self) {
            Some(ready) => ready.run(self, context, variables),
            None => self.run_plainly(context, variables),
        }
    }

    #[inline(never)]
    pub(super) fn run_plainly(
        &self,
        context: &mut dyn Any,
        variables: &mut [T],
    ) -> Result<T, Error> {
        // Code without effects can fail quickly first, and then again under observation.
        if !(self.code.assigns || self.code.calls_out)
            && let Ok(value) = with_zeros(self.code.slots, |slots| {
                self.plain().execute(&mut Calls::new(&mut ()), variables, slots, &mut ())
            })
        {
            return Ok(value);
        }
        Monitor::new(self).run(context, variables, false)
    }

    /// Like [`run`](Self::run), but a result or an assigned value that is infinite or NaN is an
    /// error, which points at the operation where that began.
    pub fn run_finite(&self, variables: &mut [T]) -> Result<T, Error> {
        self.check_count(variables.len())?;
        Monitor::new(self).run(&mut (), variables, true)
    }

    /// Like [`run`](Self::run), and also gives a warning if the result depends on a step that was
    /// infinite or NaN, and yet is finite: `1/(1/0)`, `if(sqrt(-1), 1, 2)`. With `finite`, it fails
    /// where [`run_finite`](Self::run_finite) does.
    pub fn run_checked(
        &self,
        variables: &mut [T],
        finite: bool,
    ) -> Result<(T, Option<Diagnostic>), Error> {
        self.check_count(variables.len())?;
        if !self.code.calls_out
            && let Some(value) = self.run_if_sound(variables)
        {
            return Ok((value, None));
        }
        let mut monitor = Monitor::new(self);
        let value = monitor.run(&mut (), variables, finite)?;
        Ok((value, monitor.lost_fault()))
    }

    /// Changes nothing, and gives nothing, unless every step gives a finite value.
    fn run_if_sound(&self, variables: &mut [T]) -> Option<T> {
        with_zeros(variables.len(), |copy| {
            copy.clone_from_slice(variables);
            let mut seen = AnyFault::default();
            let value = with_zeros(self.code.slots, |slots| {
                self.plain().execute(&mut Calls::new(&mut ()), copy, slots, &mut seen)
            });
            value.ok().filter(|_| !seen.0).inspect(|_| variables.clone_from_slice(copy))
        })
    }

    /// How many values of scratch a run on a device needs.
    pub fn scratch_len(&self) -> usize {
        self.code.slots
    }

    /// The fastest way to evaluate the formula many times.
    pub fn evaluator(&self) -> Evaluator<'_, T> {
        Evaluator::new(Held::Borrowed(self))
    }

    /// An evaluator that owns the program, and so can be a field of a struct.
    pub fn into_evaluator(self) -> Evaluator<'static, T> {
        Evaluator::new(Held::Owned(Box::new(self)))
    }

    /// The image for [`vm::Program::load`], with the names of its variables and functions.
    pub fn image(&self) -> Vec<u8> {
        self.write_image(true)
    }

    /// The image without names. Its signature still ties it to them.
    pub fn stripped_image(&self) -> Vec<u8> {
        self.write_image(false)
    }

    pub(crate) fn write_image(&self, with_names: bool) -> Vec<u8> {
        let names =
            self.variables().chain(self.host.natives.iter().map(|native| native.name.as_str()));
        let names: Vec<u8> = names.flat_map(|name| name.bytes().chain([NAME_END])).collect();
        write::image(&Sections {
            number_type: T::TYPE,
            signature: Crc::of(&names),
            variables: self.host.variables.len(),
            functions: self.host.natives.len(),
            code: &self.code.words,
            constants: &self.code.constants,
            names: if with_names { &names } else { &[] },
        })
    }

    /// The disassembly. `literals` are what to call the variables, if they stand for those.
    pub(crate) fn listing(&self, literals: &[T]) -> String {
        let literals =
            literals.iter().map(|literal| shorten(&literal.display().to_string())).collect();
        inspect::listing(&self.code.words, &self.code.constants, &self.host, literals).0
    }

    pub(super) fn constants(&self) -> impl ExactSizeIterator<Item = T> {
        self.code.constants.chunks_exact(T::SIZE.max(1)).map(T::decode)
    }

    pub(crate) fn calls_out(&self) -> bool {
        self.code.calls_out
    }

    pub(crate) fn source(&self) -> &Source {
        self.files.main()
    }

    /// The same code on the machine that a device runs.
    pub(crate) fn plain<'c>(&self) -> vm::Program<'_, T, Calls<'c>> {
        vm::Program {
            code: &self.code.words,
            constants: &self.code.constants,
            bindings: &self.host,
            variables: self.host.variables.len(),
            slots: self.code.slots,
        }
    }

    #[inline]
    pub(super) fn check_count(&self, given: usize) -> Result<(), Error> {
        if given == self.host.variables.len() { Ok(()) } else { Err(self.wrong_count(given)) }
    }

    #[cold]
    fn wrong_count(&self, given: usize) -> Error {
        let wanted = count(self.host.variables.len(), "variable");
        let message = format!("the program has {wanted}, but got values for {given}");
        Diagnostic::new(diagnostic::Code::BadInput, self.source().clone(), message)
            .with_help("pass one for each name in `Program::variables`, in that order")
            .into()
    }
}

/// Lends working memory, from the stack if a little is enough.
#[inline]
fn with_zeros<T: Number, R>(count: usize, work: impl FnOnce(&mut [T]) -> R) -> R {
    let (mut few, mut many): ([T; 8], _) =
        (std::array::from_fn(|_| T::from_bool(false)), Vec::new());
    work(few.get_mut(..count).unwrap_or_else(|| {
        many.resize(count, T::from_bool(false));
        &mut many
    }))
}

impl<T> fmt::Debug for Program<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Program").field("source", &self.files.main().text()))
            .field("variables", &self.host.variables)
            .finish_non_exhaustive()
    }
}
