//! The functions behind the exports.

use core::ffi::c_void;
use core::mem::MaybeUninit;

use loom::emexpr::{Compiler, ErrorKind, Grammar, Scratch};
use loom::vm::{Number, Program};

use crate::bindings::{Callable, RawBindings};
use crate::look_ups;
use crate::pointers::slice_mut;
use crate::status::{self, Failure};

const MAGIC: &[u8] = b"\xE8LM";

const NO_FOLDING: u32 = 1;
const NO_ASSIGNMENT: u32 = 2;
const NO_OPERATOR_CALLS: u32 = 4;

/// The header's `exprloom_program`: all zero, or a program.
#[repr(C)]
pub union Loaded<'a, T: Number> {
    words: [MaybeUninit<usize>; 8],
    program: Program<'a, T, *mut c_void>,
}

impl<'a, T: Number> Loaded<'a, T> {
    pub fn get(&self) -> Option<&Program<'a, T, *mut c_void>> {
        const { assert!(size_of::<Program<'a, T, *mut c_void>>() == size_of::<[usize; 8]>()) };
        // SAFETY: a program has no padding, and its references are not zero.
        let is_loaded = unsafe { self.words.iter().any(|word| word.assume_init() != 0) };
        // SAFETY: only a program makes any word other than zero.
        if is_loaded { Some(unsafe { &self.program }) } else { None }
    }
}

/// The header's `exprloom_scratch`.
pub type RawScratch = [u64; 4];

pub fn load<'a, T: Number>(
    place: Option<&mut Loaded<'a, T>>,
    image: &'a [u8],
    bindings: Option<&'a RawBindings<T>>,
) -> Result<(), Failure> {
    let (place, bindings) = place.zip(bindings).ok_or(Failure::new(status::BAD_ARGUMENT))?;
    let program = Program::load(image, bindings)?;
    if bindings.find_nameless().is_some_and(|find| !look_ups::hold(image, find)) {
        return Err(Failure::new(status::OTHER_NAMES));
    }
    if bindings.lacks_callbacks() && Program::load(image, &Callable(bindings)).is_err() {
        return Err(Failure::new(status::BAD_ARGUMENT));
    }
    place.program = program;
    Ok(())
}

pub fn run<T: Number>(
    program: Option<&Loaded<'_, T>>,
    mut context: *mut c_void,
    variables: &mut [T],
    scratch: &mut [T],
) -> Result<T, Failure> {
    let program = program.and_then(Loaded::get).ok_or(Failure::new(status::BAD_ARGUMENT))?;
    Ok(program.run_with(&mut context, variables, scratch)?)
}

pub fn compile<T: Number, const CEXPR: bool>(
    text: &[u8],
    bindings: &RawBindings<T>,
    mut context: *mut c_void,
    options: u32,
    buffer: &mut [u8],
    scratch: &mut [Scratch<T>],
) -> Result<usize, Failure> {
    let grammar = match CEXPR {
        true => Grammar::CEXPR,
        false => Grammar::STANDARD.operator_calls(options & NO_OPERATOR_CALLS == 0),
    };
    let grammar = grammar.assignment(options & NO_ASSIGNMENT == 0);
    let compiler = Compiler::new(bindings).grammar(&grammar).folding(options & NO_FOLDING == 0);
    let lookup = bindings.lookup();
    let compiler = match &lookup {
        Some(lookup) => compiler.lookup(lookup),
        None => compiler,
    };
    let record = bindings.find_nameless().map(|find| look_ups::record(text, find));
    let with_record = |length| length + record.clone().map_or(0, Iterator::count);
    let text = str::from_utf8(text)?;
    let too_small = |length| Failure::buffer_too_small(with_record(length), text);

    // A program may still be running from this buffer.
    if buffer.starts_with(MAGIC) {
        let length = compiler.measure_with(&mut context, text, scratch)?.image;
        if length > buffer.len() {
            return Err(too_small(length));
        }
    }
    let compiled = compiler.compile_with(&mut context, text, buffer, scratch);
    let length = compiled.map(<[u8]>::len).map_err(|error| match error.kind() {
        ErrorKind::BufferTooSmall(length) => too_small(length),
        _ => error.into(),
    })?;
    // A buffer that was enough before there were records is enough still.
    Ok(record.and_then(|record| look_ups::append(buffer, length, record)).unwrap_or(length))
}

pub unsafe fn scratch<'a, T>(start: *mut RawScratch, length: usize) -> &'a mut [Scratch<T>] {
    const {
        assert!(size_of::<Scratch<T>>() <= size_of::<RawScratch>());
        assert!(align_of::<Scratch<T>>() <= align_of::<RawScratch>());
    }
    let start = start.cast::<Scratch<T>>();
    // SAFETY: each entry fits in one of the caller's, and all are written before any is read.
    unsafe {
        for entry in slice_mut(start.cast::<MaybeUninit<Scratch<T>>>(), length) {
            entry.write(Scratch::EMPTY);
        }
        slice_mut(start, length)
    }
}
