//! From C's pointers to Rust's slices.

use core::ffi::{CStr, c_char};

pub unsafe fn bytes<'a>(text: *const c_char) -> &'a [u8] {
    // SAFETY: the caller promises a NUL at the end.
    unsafe { CStr::from_ptr(text) }.to_bytes()
}

/// A null pointer is an empty slice.
pub unsafe fn slice<'a, T>(start: *const T, length: usize) -> &'a [T] {
    // SAFETY: the caller promises this many values.
    if start.is_null() { &[] } else { unsafe { core::slice::from_raw_parts(start, length) } }
}

pub unsafe fn slice_mut<'a, T>(start: *mut T, length: usize) -> &'a mut [T] {
    // SAFETY: the caller promises this many values, and sole access.
    if start.is_null() {
        &mut []
    } else {
        unsafe { core::slice::from_raw_parts_mut(start, length) }
    }
}
