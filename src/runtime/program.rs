//! A compiled formula on the host.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::bytecode::Bytecode;
use super::inspect::{Image, Legend, format_constants};
use super::linked::{Calls, Host, Linked, with_zeros};
use super::monitor::{AnyFault, Monitor};
use super::prepared::Shared;
use crate::compile::Code;
use crate::diagnostic::wording::shorten;
use crate::diagnostic::{Diagnostic, Error, Files, Report, Source};
use crate::symbols::{Names, Symbols, UnknownNames};
use crate::vm::{self, LoadError, Number};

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
    pub(crate) linked: Linked<T>,
    warnings: Vec<Diagnostic>,
    shared: Shared<T>,
}

impl<T: Number> Program<T> {
    pub(crate) fn new(
        code: Code,
        variables: Arc<Names>,
        symbols: &Symbols<T>,
        files: Files,
        report: &Report,
    ) -> Self {
        let host = Host { variables: variables.clone(), natives: symbols.natives.clone() };
        let bytecode = Bytecode::new(code, variables, T::TYPE, T::SIZE, files, report);
        let linked = Linked { bytecode, host };
        Self { linked, warnings: report.diagnostics(), shared: Shared::default() }
    }

    /// Loads and verifies an image, as a device would. If `symbols` lists no variables, the names
    /// in the image are used. Run-time errors point into the image's disassembly.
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
        let constants = format_constants::<T>(loaded.constants);
        let legend = Legend::new(&host.variables, Vec::new(), &host.functions(), constants);
        let (code, source) = legend.disassemble(loaded.code, loaded.constants, loaded.slots);
        let files = Files::new(source.clone());
        Ok(Self::new(code, host.variables, symbols, files, &Report::new(source)))
    }

    /// Returns the names of the variables, in the order that evaluation takes their values.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.bytecode().variables.iter().map(String::as_str)
    }

    /// Returns a variable's index in [`variables`](Self::variables).
    pub fn variable_index(&self, name: &str) -> Option<usize> {
        self.bytecode().variables.get_index_of(name)
    }

    /// Arranges named values in the order that [`eval`](Self::eval) takes. A variable that is not
    /// named is zero, a name that is not a variable is ignored, and if a name is repeated its last
    /// value is used. See also [`try_bind`](Self::try_bind).
    pub fn bind(&self, named: &[(&str, T)]) -> Vec<T> {
        let mut values = vec![T::from_bool(false); self.bytecode().variables.len()];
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
        self.bytecode().check_given(&Vec::from_iter(named.iter().map(|(name, _)| *name)))?;
        Ok(self.bind(named))
    }

    /// Returns the indices of the variables that are read before they are assigned.
    pub fn inputs(&self) -> Vec<usize> {
        self.bytecode().inputs().into_iter().map(|(index, _)| index).collect()
    }

    /// Returns the indices of the variables that the program assigns, in order of first assignment.
    pub fn outputs(&self) -> Vec<usize> {
        self.bytecode().outputs()
    }

    /// Returns false if the formula ends in an assignment. Evaluating such a formula returns the
    /// last value that it assigned.
    pub fn has_value(&self) -> bool {
        self.linked.plain().has_value()
    }

    /// Returns the warnings from parsing and compiling.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Evaluates the formula, given a value for each of its [`variables`](Self::variables).
    /// Floats follow IEEE 754. In a hot loop, an [`evaluator`](Self::evaluator) is a little faster.
    #[inline]
    pub fn eval(&self, variables: &[T]) -> Result<T, Error> {
        // Building a single `Ok` for both paths lets the value stay in a register.
        Ok(match self.shared.eval_again(variables) {
            Some(value) => value,
            None => self.eval_in_full(variables)?,
        })
    }

    #[inline(never)]
    fn eval_in_full(&self, variables: &[T]) -> Result<T, Error> {
        self.bytecode().check_count(variables.len())?;
        if let Some(ready) = self.shared.for_run(&self.linked) {
            return ready.eval(&self.linked, variables);
        }
        with_zeros(variables.len(), |copy| {
            copy.clone_from_slice(variables);
            self.linked.run_plainly(&mut (), copy)
        })
    }

    /// Like [`eval`](Self::eval), but assignments also update `variables`.
    pub fn run(&self, variables: &mut [T]) -> Result<T, Error> {
        self.run_in(&mut (), variables)
    }

    /// Like [`run`](Self::run), but passes a context to the [functions](Symbols::function_with)
    /// that take one. Calling a function that expects another type of context is an error.
    pub fn run_with<C: Any>(&self, context: &mut C, variables: &mut [T]) -> Result<T, Error> {
        self.run_in(context, variables)
    }

    #[inline]
    fn run_in(&self, context: &mut dyn Any, variables: &mut [T]) -> Result<T, Error> {
        self.bytecode().check_count(variables.len())?;
        match self.shared.for_run(&self.linked) {
            Some(ready) => ready.run(&self.linked, context, variables),
            None => self.linked.run_plainly(context, variables),
        }
    }

    /// Like [`run`](Self::run), but fails if the result or an assigned value is infinite or NaN.
    /// The error points at the first operation that produced such a value.
    pub fn run_finite(&self, variables: &mut [T]) -> Result<T, Error> {
        self.bytecode().check_count(variables.len())?;
        Monitor::new(self).run(&mut (), variables, true)
    }

    /// Like [`run`](Self::run), but also returns a warning if a finite result depends on a step
    /// that was infinite or NaN, as in `1/(1/0)` or `if(sqrt(-1), 1, 2)`. If `finite` is true, it
    /// fails whenever [`run_finite`](Self::run_finite) would.
    pub fn run_checked(
        &self,
        variables: &mut [T],
        finite: bool,
    ) -> Result<(T, Option<Diagnostic>), Error> {
        self.bytecode().check_count(variables.len())?;
        if !self.bytecode().code.calls_out
            && let Some(value) = self.run_if_finite(variables)
        {
            return Ok((value, None));
        }
        let mut monitor = Monitor::new(self);
        let value = monitor.run(&mut (), variables, finite)?;
        Ok((value, monitor.lost_fault()))
    }

    /// Runs the program on a copy of `variables`. If every step is finite, it updates them and
    /// returns the result. Otherwise it returns `None` and leaves them unchanged.
    fn run_if_finite(&self, variables: &mut [T]) -> Option<T> {
        with_zeros(variables.len(), |copy| {
            copy.clone_from_slice(variables);
            let mut seen = AnyFault::default();
            let value = with_zeros(self.bytecode().code.slots, |slots| {
                self.linked.plain().execute(&mut Calls::new(&mut ()), copy, slots, &mut seen)
            });
            value.ok().filter(|_| !seen.0).inspect(|_| variables.clone_from_slice(copy))
        })
    }

    /// Returns the number of scratch values that a run on a device needs.
    pub fn scratch_len(&self) -> usize {
        self.bytecode().code.slots
    }

    /// Returns the image for [`vm::Program::load`], with the names of its variables and functions.
    pub fn image(&self) -> Vec<u8> {
        self.write_image(true)
    }

    /// Returns the image without the names. It keeps their checksum, so loading still checks them.
    pub fn stripped_image(&self) -> Vec<u8> {
        self.write_image(false)
    }

    pub(crate) fn write_image(&self, with_names: bool) -> Vec<u8> {
        self.bytecode().image(&self.linked.host.functions(), with_names)
    }

    /// Returns the disassembly. Tcl keeps its `literals` in the first variables, so those variables
    /// are shown as their values.
    pub(crate) fn listing(&self, literals: &[T]) -> String {
        let literals =
            literals.iter().map(|literal| shorten(&literal.display().to_string())).collect();
        let Linked { bytecode: Bytecode { code, .. }, host } = &self.linked;
        let constants = format_constants::<T>(&code.constants);
        Legend::new(&host.variables, literals, &host.functions(), constants).listing(&code.words).0
    }

    pub(crate) fn bytecode(&self) -> &Bytecode {
        &self.linked.bytecode
    }

    pub(crate) fn calls_out(&self) -> bool {
        self.bytecode().code.calls_out
    }

    pub(crate) fn source(&self) -> &Source {
        self.bytecode().files.main()
    }
}

impl<'a, T: Number> Monitor<'a, T> {
    pub(crate) fn new(program: &'a Program<T>) -> Self {
        Self::of(&program.linked)
    }
}

impl<T> fmt::Debug for Program<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Program").field("source", &self.linked.bytecode.files.main().text()))
            .field("variables", &self.linked.host.variables)
            .finish_non_exhaustive()
    }
}
