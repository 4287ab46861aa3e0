//! The built-in functions: their numbers in an image, and the routines that implement them.

use core::fmt;

use super::builtin_table::builtin_table;
use super::{Fault, Number};

/// A built-in function, identified by its number in the image format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Builtin(pub(crate) u8);

macro_rules! builtins {
    ($($id:literal $constant:ident $name:literal $doc:literal $(=> $kind:ident($routine:expr))?;)*) => {
        impl Builtin {
            $(#[doc = $doc] pub const $constant: Self = Self($id);)*

            /// Returns the name that a disassembly shows.
            pub const fn name(self) -> &'static str {
                match self.0 {
                    $($id => $name,)*
                    _ => "unknown",
                }
            }
        }
    };
}

builtin_table!(builtins);

impl Builtin {
    /// Returns the number of arguments that the function takes.
    pub const fn arity(self) -> usize {
        match self.0 {
            0..128 => 1,
            128..240 => 2,
            240.. => 3,
        }
    }

    /// Finds this function's routine by linear search. Libraries list the most common functions
    /// first.
    pub(super) fn routine_in<T>(self, library: &[Routine<T>]) -> Option<&Routine<T>> {
        library.iter().find(|routine| routine.builtin == self)
    }

    #[cfg(feature = "std")]
    pub(crate) fn find_in<T>(self, library: &[Routine<T>]) -> Option<Kernel<T>> {
        self.routine_in(library).map(|routine| routine.kernel)
    }
}

/// One number type's implementation of a [`Builtin`].
pub struct Routine<T> {
    pub(crate) builtin: Builtin,
    pub(crate) kernel: Kernel<T>,
}

impl<T> fmt::Debug for Routine<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Routine").field(&self.builtin.name()).finish()
    }
}

pub(crate) enum Kernel<T> {
    Unary(fn(T) -> Result<T, Fault>),
    Binary(fn(T, T) -> Result<T, Fault>),
    Ternary(fn(T, T, T) -> Result<T, Fault>),
}

impl<T> Clone for Kernel<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Kernel<T> {}

impl<T> Routine<T> {
    /// Implements a built-in function of one argument.
    ///
    /// # Panics
    /// If `builtin` has another arity. In a `const` or `static`, that is a compile error.
    pub const fn unary(builtin: Builtin, function: fn(T) -> Result<T, Fault>) -> Self {
        assert!(builtin.arity() == 1);
        Self { builtin, kernel: Kernel::Unary(function) }
    }

    /// Like [`unary`](Self::unary), for two arguments.
    pub const fn binary(builtin: Builtin, function: fn(T, T) -> Result<T, Fault>) -> Self {
        assert!(builtin.arity() == 2);
        Self { builtin, kernel: Kernel::Binary(function) }
    }

    /// Like [`unary`](Self::unary), for three arguments.
    pub const fn ternary(builtin: Builtin, function: fn(T, T, T) -> Result<T, Fault>) -> Self {
        assert!(builtin.arity() == 3);
        Self { builtin, kernel: Kernel::Ternary(function) }
    }
}

impl<T: Number> Routine<T> {
    /// Picks one routine from [`Number::LIBRARY`]. In a `const` or `static`, only the routines
    /// that are picked cost flash.
    ///
    /// ```
    /// use exprloom::vm::{Builtin, Routine, Table};
    ///
    /// const MATH: &[Routine<f32>] = &[Routine::standard(Builtin::LN)];
    /// static BINDINGS: Table<f32> = Table::new(&["ohms"]).library(MATH);
    /// ```
    ///
    /// # Panics
    /// If the type lacks the function. In a `const` or `static`, that is a compile error.
    #[expect(clippy::panic, reason = "meant for constants, where it stops the build")]
    pub const fn standard(builtin: Builtin) -> Self {
        match Self::standard_kernel(builtin) {
            Some(kernel) => Self { builtin, kernel },
            None => panic!("this number type lacks the function; is the `libm` feature on?"),
        }
    }

    pub(crate) const fn standard_kernel(builtin: Builtin) -> Option<Kernel<T>> {
        let mut rest = T::LIBRARY;
        while let [routine, tail @ ..] = rest {
            if routine.builtin.0 == builtin.0 {
                return Some(routine.kernel);
            }
            rest = tail;
        }
        None
    }
}
