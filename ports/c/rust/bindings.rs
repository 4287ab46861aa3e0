//! The header's tables, which the VM reads in place.

use core::ffi::{c_char, c_void};

use loom::vm::{Arity, Bindings, Builtin, Declaration, Number, Routine};

use crate::pointers;
use crate::routines::Library;

const VARIADIC: u8 = 1;
const PURE: u8 = 2;

#[repr(C)]
pub struct RawFunction<T> {
    name: *const c_char,
    arity: u8,
    flags: u8,
    call: Option<unsafe extern "C" fn(*mut c_void, *const T, usize, *mut T) -> i32>,
}

#[repr(C)]
pub struct RawBindings<T: 'static> {
    variables: *const *const c_char,
    variable_count: usize,
    functions: *const RawFunction<T>,
    function_count: usize,
    library: Option<&'static Library<T>>,
    find_variable: Option<unsafe extern "C" fn(*const c_char, usize) -> i32>,
}

// SAFETY: the tables are only read.
unsafe impl<T> Sync for RawBindings<T> {}

impl<T> RawBindings<T> {
    fn functions(&self) -> &[RawFunction<T>] {
        // SAFETY: the caller's array has this many entries.
        unsafe { pointers::slice(self.functions, self.function_count) }
    }

    fn find(&self, name: &[u8]) -> Option<usize> {
        // SAFETY: the callback reads at most this many bytes.
        let index = unsafe { self.find_variable?(name.as_ptr().cast(), name.len()) };
        usize::try_from(index).ok().filter(|&index| index < self.variable_count)
    }

    /// The callback for variables, if it alone knows their names.
    pub fn find_nameless(&self) -> Option<impl Fn(&[u8]) -> Option<usize> + Copy> {
        (self.variables.is_null() && self.find_variable.is_some())
            .then_some(|name: &[u8]| self.find(name))
    }

    pub fn lacks_callbacks(&self) -> bool {
        self.functions().iter().any(|function| function.call.is_none())
    }

    /// The compiler's look-up, if the caller has a callback for variables.
    pub fn lookup(&self) -> Option<impl Fn(&str, Option<usize>) -> Option<usize> + Sync> {
        self.find_variable?;
        Some(move |wanted: &str, arguments: Option<usize>| match arguments {
            None => self.find(wanted.as_bytes()),
            Some(count) => self.functions().iter().position(|function| {
                // SAFETY: it is a name from the caller's table.
                wanted == unsafe { name(function.name) } && function.arity().accepts(count)
            }),
        })
    }
}

impl<T> RawFunction<T> {
    fn arity(&self) -> Arity {
        if self.flags & VARIADIC == 0 {
            Arity::exactly(self.arity)
        } else {
            Arity::at_least(self.arity)
        }
    }
}

/// A name that is null or not UTF-8 is empty, and so matches nothing.
unsafe fn name<'a>(text: *const c_char) -> &'a str {
    // SAFETY: a name ends in a NUL, and lives as long as its table.
    if text.is_null() { "" } else { str::from_utf8(unsafe { pointers::bytes(text) }).unwrap_or("") }
}

impl<T: Number> Bindings<T, *mut c_void> for RawBindings<T> {
    fn variable(&self, index: usize) -> Option<&str> {
        // SAFETY: the caller's array is null, or has this many names.
        let names = unsafe { pointers::slice(self.variables, self.variable_count) };
        (index < self.variable_count)
            .then(|| names.get(index).map_or("", |&text| unsafe { name(text) }))
    }

    fn function(&self, index: usize) -> Option<Declaration<'_>> {
        let function = self.functions().get(index)?;
        // SAFETY: it is a name from the caller's table.
        let declaration = Declaration::new(unsafe { name(function.name) }, function.arity());
        Some(if function.flags & PURE == 0 { declaration } else { declaration.pure() })
    }

    fn call(&self, index: usize, context: &mut *mut c_void, arguments: &[T]) -> Result<T, i32> {
        let call = self.functions().get(index).and_then(|function| function.call).ok_or(-1)?;
        let mut result = T::from_bool(false);
        // SAFETY: the pointers are good for the length of the call.
        match unsafe { call(*context, arguments.as_ptr(), arguments.len(), &raw mut result) } {
            0 => Ok(result),
            code => Err(code),
        }
    }

    fn routines(&self) -> &[Routine<T>] {
        &[]
    }

    fn routine(&self, builtin: Builtin) -> Option<&Routine<T>> {
        self.library?.find(builtin)
    }
}

/// Bindings in which a function that has no callback fits no call, so the verifier finds its calls.
pub struct Callable<'a, T: 'static>(pub &'a RawBindings<T>);

impl<T: Number> Bindings<T, *mut c_void> for Callable<'_, T> {
    fn variable(&self, index: usize) -> Option<&str> {
        self.0.variable(index)
    }

    fn function(&self, index: usize) -> Option<Declaration<'_>> {
        let function = self.0.functions().get(index)?;
        let no_call = Arity::exactly(function.arity.wrapping_sub(1));
        let arity = if function.call.is_some() { function.arity() } else { no_call };
        // SAFETY: it is a name from the caller's table.
        Some(Declaration::new(unsafe { name(function.name) }, arity))
    }

    fn call(&self, index: usize, context: &mut *mut c_void, arguments: &[T]) -> Result<T, i32> {
        self.0.call(index, context, arguments)
    }

    fn routines(&self) -> &[Routine<T>] {
        &[]
    }

    fn routine(&self, builtin: Builtin) -> Option<&Routine<T>> {
        self.0.routine(builtin)
    }
}
