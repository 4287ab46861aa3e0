//! Bytecode together with the caller's functions, which is all that a run needs.

use std::any::Any;
use std::sync::Arc;

use super::bytecode::Bytecode;
use super::diagnostics::{Event, Explanation};
use crate::symbols::{Failure, Names, Native};
use crate::vm::instruction::Op;
use crate::vm::{self, Bindings, Declaration, Number, Routine};

#[derive(Clone)]
pub(crate) struct Linked<T> {
    pub bytecode: Bytecode,
    pub host: Host<T>,
}

impl<T: Number> Linked<T> {
    pub(super) fn constants(&self) -> impl ExactSizeIterator<Item = T> {
        self.bytecode.code.constants.chunks_exact(T::SIZE.max(1)).map(T::decode)
    }

    /// Returns the program for the plain VM, which is the interpreter that a device runs.
    pub(crate) fn plain<'c>(&self) -> vm::Program<'_, T, Calls<'c>> {
        let Bytecode { code, variables, .. } = &self.bytecode;
        vm::Program {
            code: &code.words,
            constants: &code.constants,
            bindings: &self.host,
            variables: variables.len(),
            slots: code.slots,
        }
    }

    /// Formats an event's values, so that its diagnostics need not be generic.
    pub(super) fn explain(&self, event: &Event<T>) -> Explanation<'_> {
        let Event { offset, instruction, ref inputs } = *event;
        let inputs = inputs.iter().map(|value| value.display().to_string()).collect();
        let function = match instruction.op {
            Op::Call => &self.host.natives[usize::from(instruction.call().function)].name,
            _ => "",
        };
        Explanation { bytecode: &self.bytecode, offset, instruction, inputs, function }
    }
}

#[derive(Clone)]
pub(crate) struct Host<T> {
    pub variables: Arc<Names>,
    pub natives: Arc<Vec<Native<T>>>,
}

impl<T> Host<T> {
    pub(crate) fn functions(&self) -> Vec<&str> {
        self.natives.iter().map(|native| native.name.as_str()).collect()
    }
}

/// The state that a run passes to the caller's functions.
pub(crate) struct Calls<'a> {
    context: &'a mut dyn Any,
    /// Why a function failed. It is kept here because the VM passes on only an error code.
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

/// Calls `work` with `count` zeros, which are on the stack if there are few enough.
#[inline]
pub(super) fn with_zeros<T: Number, R>(count: usize, work: impl FnOnce(&mut [T]) -> R) -> R {
    let (mut few, mut many): ([T; 8], _) =
        (std::array::from_fn(|_| T::from_bool(false)), Vec::new());
    work(few.get_mut(..count).unwrap_or_else(|| {
        many.resize(count, T::from_bool(false));
        &mut many
    }))
}
