//! A verified image, ready to run.

use core::fmt;

use super::bindings::signature;
use super::image::Sections;
use super::instruction::{Instruction, Word};
use super::verify::verify;
use super::{Bindings, LoadError, Number, RunError};

/// A verified image. It borrows the image's bytes and runs them in place.
///
/// `C` is the context that the caller's functions receive.
pub struct Program<'a, T, C = ()> {
    pub(crate) code: &'a [Word],
    pub(crate) constants: &'a [u8],
    pub(crate) bindings: &'a dyn Bindings<T, C>,
    pub(crate) variables: usize,
    pub(crate) slots: usize,
}

impl<'a, T: Number, C> Program<'a, T, C> {
    /// Checks the image's checksum, version, number type and signature, and every instruction.
    ///
    /// `image` must be exactly the image, with nothing after it. It needs no alignment.
    pub fn load(image: &'a [u8], bindings: &'a dyn Bindings<T, C>) -> Result<Self, LoadError> {
        let image = Sections::read(image)?;
        if image.number_type != T::TYPE {
            return Err(LoadError::NumberType(image.number_type));
        }
        let (expected, [variables, functions]) =
            signature(bindings, [image.variables, image.functions]);
        if (expected, variables, functions) != (image.signature, image.variables, image.functions) {
            return Err(LoadError::Signature);
        }
        let slots = verify(&image, bindings)?;
        let Sections { code, constants, .. } = image;
        Ok(Self { code, constants, bindings, variables, slots })
    }

    /// Returns the number of variables that a run needs.
    pub fn variable_count(&self) -> usize {
        self.variables
    }

    /// Returns the number of scratch values that a run needs.
    pub fn scratch_len(&self) -> usize {
        self.slots
    }

    /// Returns false if the program ends in an assignment. A run then returns the last assigned
    /// value.
    pub fn has_value(&self) -> bool {
        let (mut offset, mut assigns) = (0, false);
        while let Some((instruction, next)) = Instruction::decode(self.code, offset) {
            assigns = instruction.assigns();
            offset = next;
        }
        !assigns
    }

    /// Like [`run`](Self::run), with a context for the caller's functions.
    pub fn run_with(
        &self,
        context: &mut C,
        variables: &mut [T],
        scratch: &mut [T],
    ) -> Result<T, RunError> {
        self.execute(context, variables, scratch, &mut ())
    }
}

impl<T: Number> Program<'_, T> {
    /// Runs the program on the variables' current values; assignments write to them.
    ///
    /// Jumps only go forward, so no instruction runs twice.
    pub fn run(&self, variables: &mut [T], scratch: &mut [T]) -> Result<T, RunError> {
        self.run_with(&mut (), variables, scratch)
    }
}

impl<T, C> Clone for Program<'_, T, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, C> Copy for Program<'_, T, C> {}

impl<T, C> fmt::Debug for Program<'_, T, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("words", &self.code.len())
            .field("variables", &self.variables)
            .field("scratch", &self.slots)
            .finish_non_exhaustive()
    }
}
