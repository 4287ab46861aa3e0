//! The C interface. `include/exprloom.h` states what each function asks of its caller, and every
//! `unsafe` here rests on that.

#![no_std]
#![expect(clippy::missing_safety_doc, reason = "the header is the documentation")]

mod api;
mod bindings;
mod look_ups;
mod pointers;
mod routines;
mod status;

use core::ffi::{c_char, c_void};

use api::{Loaded, RawScratch};
use bindings::RawBindings;
use loom::vm::Q16_16;
use status::Detail;

macro_rules! export_compiler {
    ($name:ident, $prefix:literal, $cexpr:literal, $type:ty, $suffix:literal) => {
        #[unsafe(export_name = concat!($prefix, $suffix))]
        pub unsafe extern "C" fn $name(
            text: *const c_char,
            bindings: Option<&RawBindings<$type>>,
            context: *mut c_void,
            options: u32,
            buffer: *mut u8,
            size: Option<&mut usize>,
            scratch: *mut RawScratch,
            scratch_length: usize,
            detail: Option<&mut Detail>,
        ) -> i32 {
            let (Some(bindings), Some(size), false) = (bindings, size, text.is_null()) else {
                return status::BAD_ARGUMENT;
            };
            // SAFETY: the text ends in a NUL, and the buffers are distinct and this long.
            let (text, buffer, scratch) = unsafe {
                (
                    pointers::bytes(text),
                    pointers::slice_mut(buffer, *size),
                    api::scratch(scratch, scratch_length),
                )
            };
            let outcome =
                api::compile::<_, $cexpr>(text, bindings, context, options, buffer, scratch);
            status::of(outcome.map(|length| *size = length), detail)
        }
    };
}

macro_rules! export {
    ($module:ident, $type:ty, $suffix:literal) => {
        pub mod $module {
            use super::*;

            #[unsafe(export_name = concat!("exprloom_load_", $suffix))]
            pub unsafe extern "C" fn load(
                program: Option<&mut Loaded<'static, $type>>,
                image: *const u8,
                length: usize,
                bindings: Option<&'static RawBindings<$type>>,
            ) -> i32 {
                // SAFETY: the image outlives the program.
                status::of(
                    api::load(program, unsafe { pointers::slice(image, length) }, bindings),
                    None,
                )
            }

            #[unsafe(export_name = concat!("exprloom_scratch_length_", $suffix))]
            pub extern "C" fn scratch_length(program: Option<&Loaded<'_, $type>>) -> usize {
                program.and_then(Loaded::get).map_or(0, |program| program.scratch_len())
            }

            #[unsafe(export_name = concat!("exprloom_run_", $suffix))]
            pub unsafe extern "C" fn run(
                program: Option<&Loaded<'_, $type>>,
                context: *mut c_void,
                variables: *mut $type,
                variable_count: usize,
                scratch: *mut $type,
                scratch_length: usize,
                result: *mut $type,
                detail: Option<&mut Detail>,
            ) -> i32 {
                // SAFETY: nothing else touches the two buffers during the run.
                let (variables, scratch) = unsafe {
                    (
                        pointers::slice_mut(variables, variable_count),
                        pointers::slice_mut(scratch, scratch_length),
                    )
                };
                let outcome = api::run(program, context, variables, scratch);
                // SAFETY: it is null or writable, and the run is over if it is one of the variables.
                if let (Ok(value), Some(result)) = (&outcome, unsafe { result.as_mut() }) {
                    *result = *value;
                }
                status::of(outcome.map(drop), detail)
            }

            export_compiler!(compile, "exprloom_compile_", false, $type, $suffix);
            export_compiler!(compile_cexpr, "exprloom_compile_cexpr_", true, $type, $suffix);
        }
    };
}

export!(single, f32, "f32");
export!(double, f64, "f64");
export!(narrow, i32, "i32");
export!(wide, i64, "i64");
export!(fixed, Q16_16, "q16");

#[unsafe(no_mangle)]
pub unsafe extern "C" fn exprloom_image_length(slot: *const u8, size: usize) -> usize {
    // SAFETY: the slot has this many bytes.
    loom::vm::image_length(unsafe { pointers::slice(slot, size) }).unwrap_or(0)
}

/// The crate's own code cannot get here.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

/// On a hosted target, the prebuilt `compiler_builtins` names this, though nothing ever unwinds.
#[cfg(not(target_os = "none"))]
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}
