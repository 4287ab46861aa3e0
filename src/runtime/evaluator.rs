//! Evaluating one program many times.

use std::any::Any;
use std::fmt;

use super::Program;
use super::prepared::{self, Prepared, Stop};
use crate::diagnostic::Error;
use crate::vm::Number;

/// A [`Program`] with working memory of its own, so that an evaluation has nothing to set up.
///
/// It borrows the program, or owns it if it was made by [`Program::into_evaluator`].
///
/// ```
/// use exprloom::{Formula, Language, Symbols};
///
/// let program = Formula::parse(Language::Mep, "x^2")?.compile::<f64>(&Symbols::new())?;
/// let mut evaluator = program.evaluator();
/// let mut sum = 0.0;
/// for x in 1..=3 {
///     evaluator.variables_mut()[0] = f64::from(x);
///     sum += evaluator.eval()?;
/// }
/// assert_eq!(sum, 14.0);
/// # Ok::<(), exprloom::Error>(())
/// ```
#[derive(Clone)]
pub struct Evaluator<'a, T> {
    program: Held<'a, T>,
    prepared: Prepared<T>,
    /// The variables, followed by the constants and slots if the program has prepared steps.
    frame: Box<[T]>,
    variables: usize,
}

#[derive(Clone)]
enum Held<'a, T> {
    Borrowed(&'a Program<T>),
    Owned(Box<Program<T>>),
}

impl<T> Held<'_, T> {
    fn get(&self) -> &Program<T> {
        match self {
            Self::Borrowed(program) => program,
            Self::Owned(program) => program,
        }
    }
}

impl<T: Number> Program<T> {
    /// Returns an [`Evaluator`], which is the fastest way to evaluate the formula many times.
    pub fn evaluator(&self) -> Evaluator<'_, T> {
        Evaluator::new(Held::Borrowed(self))
    }

    /// Returns an evaluator that owns the program, so that it can be stored in a struct.
    pub fn into_evaluator(self) -> Evaluator<'static, T> {
        Evaluator::new(Held::Owned(Box::new(self)))
    }
}

impl<'a, T: Number> Evaluator<'a, T> {
    fn new(program: Held<'a, T>) -> Self {
        let linked = &program.get().linked;
        let (prepared, variables) = (Prepared::new(&linked.bytecode), linked.host.variables.len());
        let frame = match prepared.has_steps() {
            true => prepared::new_frame(linked),
            false => vec![T::from_bool(false); variables].into(),
        };
        Self { program, prepared, frame, variables }
    }

    /// Returns the program that this evaluator runs.
    pub fn program(&self) -> &Program<T> {
        self.program.get()
    }

    /// Sets a variable by its name. In a hot loop, [`variables_mut`](Self::variables_mut) is faster.
    pub fn set(&mut self, name: &str, value: T) -> Result<(), Error> {
        let index = self.program().bytecode().index_of(name)?;
        self.variables_mut()[index] = value;
        Ok(())
    }

    /// Returns a variable's value, or `None` if the program has no variable of that name.
    pub fn get(&self, name: &str) -> Option<&T> {
        Some(&self.frame[self.program().variable_index(name)?])
    }

    /// Returns the variables' values. They start as zero and persist between evaluations.
    #[inline]
    pub fn variables_mut(&mut self) -> &mut [T] {
        &mut self.frame[..self.variables]
    }

    /// Evaluates the formula on the variables' current values, as [`Program::run`] does.
    #[inline(always)]
    pub fn eval(&mut self) -> Result<T, Error> {
        self.eval_with(&mut ())
    }

    /// Like [`eval`](Self::eval), but passes a context to functions, as [`Program::run_with`] does.
    #[inline(always)]
    pub fn eval_with<C: Any>(&mut self, context: &mut C) -> Result<T, Error> {
        let mut stop = None;
        let mut value = self.prepared.start(&mut self.frame, &mut stop);
        // Building a single `Ok` for both paths lets the value stay in a register.
        if stop.is_some() {
            value = self.finish(context, value, &mut stop)?;
        }
        Ok(value)
    }

    #[cold]
    #[inline(never)]
    fn finish(
        &mut self,
        context: &mut dyn Any,
        value: T,
        stop: &mut Option<Stop>,
    ) -> Result<T, Error> {
        self.prepared.finish(&self.program.get().linked, context, &mut self.frame, value, stop)
    }
}

impl<T> fmt::Debug for Evaluator<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator").field("program", self.program.get()).finish_non_exhaustive()
    }
}
