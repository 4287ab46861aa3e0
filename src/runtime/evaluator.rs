//! Evaluating one program many times.

use std::fmt;

use super::Program;
use super::prepared::Prepared;
use crate::diagnostic::Error;
use crate::vm::{Fault, Number};

/// A [`Program`] with working memory of its own, so that an evaluation has nothing to set up.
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
    program: &'a Program<T>,
    memory: Memory<T>,
}

#[derive(Clone)]
enum Memory<T> {
    Prepared(Prepared<T>),
    Plain(Vec<T>),
}

impl<'a, T: Number> Evaluator<'a, T> {
    pub(super) fn new(program: &'a Program<T>) -> Self {
        let plain = || Memory::Plain(vec![T::from_bool(false); program.variables().len()]);
        Self { program, memory: Prepared::new(program).map_or_else(plain, Memory::Prepared) }
    }

    /// The values of the program's variables, which start as zero and last between evaluations.
    #[inline]
    pub fn variables_mut(&mut self) -> &mut [T] {
        match &mut self.memory {
            Memory::Prepared(prepared) => prepared.variables_mut(),
            Memory::Plain(variables) => variables,
        }
    }

    /// Evaluates the formula on the variables' current values, as [`Program::run`] does.
    #[inline]
    pub fn eval(&mut self) -> Result<T, Error> {
        if let Memory::Prepared(prepared) = &mut self.memory
            && let Some(value) = prepared.run()
        {
            return Ok(value);
        }
        self.eval_plainly_or_explain()
    }

    #[cold]
    #[inline(never)]
    fn eval_plainly_or_explain(&mut self) -> Result<T, Error> {
        if let Memory::Prepared(prepared) = &mut self.memory
            && let Some((call, code)) = prepared.take_failure()
        {
            return Err(self.program.fault(&call, Fault::Function(code)).into());
        }
        self.program.run(self.variables_mut())
    }
}

impl<T> fmt::Debug for Evaluator<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator").field("program", self.program).finish_non_exhaustive()
    }
}
