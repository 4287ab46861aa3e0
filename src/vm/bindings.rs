//! What the firmware offers to formulas: variables, functions and built-in routines.

use core::fmt;

use super::crc::Crc;
use super::image::NAME_END;
use super::{Builtin, Number, Routine};

/// How many arguments a function takes. A plain number converts to [`Arity::exactly`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arity {
    pub(crate) least: u8,
    pub(crate) open_ended: bool,
}

impl Arity {
    /// Accepts exactly `count` arguments.
    pub const fn exactly(count: u8) -> Self {
        Self { least: count, open_ended: false }
    }

    /// Accepts `count` or more arguments. A call to one of the caller's functions can have at most
    /// 255.
    pub const fn at_least(count: u8) -> Self {
        Self { least: count, open_ended: true }
    }

    /// Returns true if a call may have `count` arguments.
    pub fn accepts(self, count: usize) -> bool {
        let least = usize::from(self.least);
        count == least || (self.open_ended && count > least)
    }
}

impl From<u8> for Arity {
    fn from(count: u8) -> Self {
        Self::exactly(count)
    }
}

/// A function's name, arity and purity, which the compilers and the loader need.
#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub(crate) name: &'a str,
    pub(crate) arity: Arity,
    pub(crate) pure: bool,
}

impl<'a> Declaration<'a> {
    /// Declares an impure function: every call in a formula is made, in order, on every run.
    ///
    /// Functions may share a name if their arities differ. In EmExpr, the name may be an operator.
    pub const fn new(name: &'a str, arity: Arity) -> Self {
        Self { name, arity, pure: false }
    }

    /// Promises that the result depends on the arguments alone, so calls may be folded or merged.
    #[must_use]
    pub const fn pure(mut self) -> Self {
        self.pure = true;
        self
    }
}

/// The variables and functions that images are loaded against. Each is identified by its index.
///
/// [`Table`] implements this over constant data. `C` is the context that functions receive.
///
/// An image records the names that it was compiled against. It loads if the bindings begin with
/// those names, so firmware may add to the end of either list and still run its stored images.
pub trait Bindings<T, C = ()>: Sync {
    /// Returns the name of a variable, or `None` if `index` is past the last variable.
    fn variable(&self, index: usize) -> Option<&str>;

    /// Returns the declaration of a function, or `None` if `index` is past the last function.
    /// Images can call the first 256.
    fn function(&self, index: usize) -> Option<Declaration<'_>>;

    /// Calls a function. An error code reaches the caller unchanged, in [`Fault::Function`].
    ///
    /// [`Fault::Function`]: super::Fault::Function
    fn call(&self, index: usize, context: &mut C, arguments: &[T]) -> Result<T, i32>;

    /// Returns the built-in functions that images may use.
    fn routines(&self) -> &[Routine<T>];

    /// Finds the routine for a built-in function. Override this if your routines are not in one
    /// slice.
    fn routine(&self, builtin: Builtin) -> Option<&Routine<T>> {
        builtin.routine_in(self.routines())
    }
}

/// Returns the checksum of the variable and function names, up to the given limits, and the number
/// of each that it covers.
pub(crate) fn signature<T, C>(
    bindings: &dyn Bindings<T, C>,
    [most_variables, most_functions]: [usize; 2],
) -> (u32, [usize; 2]) {
    let mut crc = Crc::new();
    let mut add = |name: &str| crc = crc.update(name.as_bytes()).update(&[NAME_END]);
    let (mut variables, mut functions) = (0, 0);
    while let Some(name) = bindings.variable(variables).filter(|_| variables < most_variables) {
        add(name);
        variables += 1;
    }
    while let Some(function) = bindings.function(functions).filter(|_| functions < most_functions) {
        add(function.name);
        functions += 1;
    }
    (crc.finish(), [variables, functions])
}

/// A function that the firmware provides in a [`Table`].
pub struct Function<T, C = ()> {
    declaration: Declaration<'static>,
    body: fn(&mut C, &[T]) -> Result<T, i32>,
}

impl<T, C> Function<T, C> {
    /// Defines an impure function; see [`Declaration::new`]. `body` is only called with a number of
    /// arguments that `arity` accepts.
    pub const fn new(
        name: &'static str,
        arity: Arity,
        body: fn(&mut C, &[T]) -> Result<T, i32>,
    ) -> Self {
        Self { declaration: Declaration::new(name, arity), body }
    }

    /// See [`Declaration::pure`].
    #[must_use]
    pub const fn pure(self) -> Self {
        Self { declaration: self.declaration.pure(), body: self.body }
    }
}

/// [`Bindings`] that can be a `static`, and so live in flash.
pub struct Table<'a, T, C = ()> {
    variables: &'a [&'a str],
    functions: &'a [Function<T, C>],
    library: &'a [Routine<T>],
}

impl<'a, T, C> Table<'a, T, C> {
    /// Creates a table of variables, listed in the order of the slice that is passed to a run.
    /// Arithmetic, comparisons and conditions work; other operations need a
    /// [`library`](Self::library).
    pub const fn new(variables: &'a [&'a str]) -> Self {
        Self { variables, functions: &[], library: &[] }
    }

    /// Sets the firmware's own functions.
    #[must_use]
    pub const fn functions(mut self, functions: &'a [Function<T, C>]) -> Self {
        self.functions = functions;
        self
    }

    /// Sets the built-in functions: [`Number::LIBRARY`], or a few picked by [`Routine::standard`].
    #[must_use]
    pub const fn library(mut self, library: &'a [Routine<T>]) -> Self {
        self.library = library;
        self
    }
}

impl<T: Number, C> Bindings<T, C> for Table<'_, T, C> {
    fn variable(&self, index: usize) -> Option<&str> {
        self.variables.get(index).copied()
    }

    fn function(&self, index: usize) -> Option<Declaration<'_>> {
        self.functions.get(index).map(|function| function.declaration)
    }

    fn call(&self, index: usize, context: &mut C, arguments: &[T]) -> Result<T, i32> {
        // The verifier has checked the index, so the code -1 is never seen.
        (self.functions.get(index).ok_or(-1)?.body)(context, arguments)
    }

    fn routines(&self) -> &[Routine<T>] {
        self.library
    }
}

impl<T, C> fmt::Debug for Function<T, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Function").field(&self.declaration).finish()
    }
}

impl<T, C> fmt::Debug for Table<'_, T, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table")
            .field("variables", &self.variables)
            .field("functions", &self.functions)
            .finish_non_exhaustive()
    }
}
