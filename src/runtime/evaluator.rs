//! Evaluating one program many times.

use std::any::Any;
use std::fmt;

use super::Program;
use super::prepared::Prepared;
use crate::diagnostic::Error;
use crate::vm::Number;

/// A [`Program`] with working memory of its own, so that an evaluation has nothing to set up.
///
/// It borrows the program, or with [`Program::into_evaluator`] owns it.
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
    memory: Memory<T>,
}

#[derive(Clone)]
pub(super) enum Held<'a, T> {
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

#[derive(Clone)]
enum Memory<T> {
    Prepared(Prepared<T>),
    Plain(Vec<T>),
}

impl<T: Number> Memory<T> {
    #[inline]
    fn variables_mut(&mut self) -> &mut [T] {
        match self {
            Self::Prepared(prepared) => prepared.variables_mut(),
            Self::Plain(variables) => variables,
        }
    }
}

impl<'a, T: Number> Evaluator<'a, T> {
    pub(super) fn new(program: Held<'a, T>) -> Self {
        let plain = || Memory::Plain(vec![T::from_bool(false); program.get().variables().len()]);
        Self { memory: Prepared::new(program.get()).map_or_else(plain, Memory::Prepared), program }
    }

    /// The program that it runs.
    pub fn program(&self) -> &Program<T> {
        self.program.get()
    }

    /// Sets a variable by its name. In a hot loop, [`variables_mut`](Self::variables_mut) is faster.
    pub fn set(&mut self, name: &str, value: T) -> Result<(), Error> {
        let index = self
            .program()
            .variable_index(name)
            .ok_or_else(|| self.program().no_such_variable(name))?;
        self.variables_mut()[index] = value;
        Ok(())
    }

    /// A variable's value; `None` if the program has none of that name.
    pub fn get(&self, name: &str) -> Option<&T> {
        let index = self.program().variable_index(name)?;
        Some(match &self.memory {
            Memory::Prepared(prepared) => &prepared.variables()[index],
            Memory::Plain(variables) => &variables[index],
        })
    }

    /// The values of the program's variables, which start as zero and last between evaluations.
    #[inline]
    pub fn variables_mut(&mut self) -> &mut [T] {
        self.memory.variables_mut()
    }

    /// Evaluates the formula on the variables' current values, as [`Program::run`] does.
    #[inline]
    pub fn eval(&mut self) -> Result<T, Error> {
        self.eval_with(&mut ())
    }

    /// The same, with a context, as [`Program::run_with`] does.
    #[inline]
    pub fn eval_with<C: Any>(&mut self, context: &mut C) -> Result<T, Error> {
        if let Memory::Prepared(prepared) = &mut self.memory
            && let Some(value) = prepared.run()
        {
            return Ok(value);
        }
        self.eval_plainly_or_explain(context)
    }

    #[cold]
    #[inline(never)]
    fn eval_plainly_or_explain(&mut self, context: &mut dyn Any) -> Result<T, Error> {
        if let Memory::Prepared(prepared) = &mut self.memory
            && let Some((call, failure)) = prepared.take_failure()
        {
            return Err(self.program.get().failed_call(&call, failure).into());
        }
        self.program.get().run_in(context, self.memory.variables_mut())
    }
}

impl<T> fmt::Debug for Evaluator<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator").field("program", self.program.get()).finish_non_exhaustive()
    }
}
