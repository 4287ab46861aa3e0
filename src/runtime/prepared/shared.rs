//! Prepares a program's steps once it has run a few times, and shares them between threads.
//!
//! Each thread keeps one frame for each number type. The frame holds the constants of the program
//! that ran last, so running that program again copies only its variables.

use std::any::Any;
use std::cell::RefCell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};
use std::thread::LocalKey;

use fixed::types::I16F16;

use super::{Linked, Prepared, SMALL_FRAME, new_frame, write_constants};
use crate::diagnostic::Error;
use crate::vm::{Number, NumberType};

/// The number of runs on the plain VM before a program is worth preparing.
const PLAIN_RUNS: u8 = 2;

pub(in crate::runtime) struct Shared<T> {
    runs: AtomicU8,
    ready: OnceLock<Option<Box<Ready<T>>>>,
}

pub(in crate::runtime) struct Ready<T> {
    prepared: Prepared<T>,
    /// A nonzero number that is unique to this program.
    id: u64,
    /// Equal to `id` if [`Shared::eval_again`] supports the program. Otherwise it matches no frame.
    quick_id: u64,
    variables: usize,
    /// `used` as a bit set, which is faster to iterate over.
    used_bits: u64,
    /// The indices of the variables that the code reads or assigns.
    used: Box<[usize]>,
    /// The indices of the variables that the code assigns.
    assigned: Box<[usize]>,
}

impl<T> Default for Shared<T> {
    fn default() -> Self {
        Self { runs: AtomicU8::new(0), ready: OnceLock::new() }
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<T: Number> Shared<T> {
    /// Evaluates the most common case in as few instructions as possible: the program was the last
    /// to run on this thread, and its steps run without stopping. In any other case it returns
    /// `None` with no visible effect.
    #[inline(always)]
    pub(in crate::runtime) fn eval_again(&self, variables: &[T]) -> Option<T> {
        let ready =
            self.ready.get()?.as_deref().filter(|ready| ready.variables == variables.len())?;
        with_kept_frame(
            #[inline(always)]
            |kept| {
                let (frame, mut stop) =
                    (&mut kept.filter(|kept| kept.owner == ready.quick_id)?.values, None);
                let mut used = ready.used_bits;
                while used != 0 {
                    let index = used.trailing_zeros() as usize;
                    (frame[index], used) = (variables.get(index)?.clone(), used & (used - 1));
                }
                let value = ready.prepared.start(frame, &mut stop);
                stop.is_none().then_some(value)
            },
        )
    }

    /// Counts a run and returns the prepared steps, or `None` if the plain VM should be used.
    #[inline(always)]
    pub(in crate::runtime) fn for_run(&self, program: &Linked<T>) -> Option<&Ready<T>> {
        // In a browser, downloading the step functions would cost more time than they save.
        if const { cfg!(target_family = "wasm") } {
            return None;
        }
        self.ready.get().or_else(|| self.count_run(program))?.as_deref()
    }

    #[cold]
    fn count_run(&self, program: &Linked<T>) -> Option<&Option<Box<Ready<T>>>> {
        let is_due = self.runs.fetch_add(1, Relaxed) >= PLAIN_RUNS;
        is_due.then(|| self.ready.get_or_init(|| Ready::new(program).map(Box::new)))
    }
}

impl<T: Number> Ready<T> {
    fn new(program: &Linked<T>) -> Option<Self> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let prepared = Some(Prepared::new(&program.bytecode)).filter(Prepared::has_steps)?;
        let uses = program.bytecode.first_uses(|_| true);
        let used = Vec::from_iter(uses.into_iter().map(|(index, ..)| index));
        let id = NEXT_ID.fetch_add(1, Relaxed);
        let is_quick = !program.bytecode.code.calls_out && used.iter().all(|&index| index < 64);

        Some(Self {
            prepared,
            id,
            quick_id: if is_quick { id } else { u64::MAX },
            used_bits: used.iter().fold(0, |bits, index| bits | 1 << (index % 64)),
            variables: program.host.variables.len(),
            used: used.into(),
            assigned: program.bytecode.outputs().into(),
        })
    }

    #[inline]
    fn run_in_full(
        &self,
        program: &Linked<T>,
        context: &mut dyn Any,
        frame: &mut [T],
    ) -> Result<T, Error> {
        let mut stop = None;
        let value = self.prepared.start(frame, &mut stop);
        if stop.is_none() {
            Ok(value)
        } else {
            self.prepared.finish(program, context, frame, value, &mut stop)
        }
    }

    pub(in crate::runtime) fn eval(
        &self,
        program: &Linked<T>,
        variables: &[T],
    ) -> Result<T, Error> {
        self.with_frame(program, |frame| {
            copy(&self.used, variables, frame);
            self.run_in_full(program, &mut (), frame)
        })
    }

    pub(in crate::runtime) fn run(
        &self,
        program: &Linked<T>,
        context: &mut dyn Any,
        variables: &mut [T],
    ) -> Result<T, Error> {
        self.with_frame(program, |frame| {
            copy(&self.used, variables, frame);
            let result = self.run_in_full(program, context, frame);
            copy(&self.assigned, frame, variables);
            result
        })
    }

    /// Calls `work` with the thread's frame. It uses a new frame if the program is too large, or if
    /// an outer program that called into this one is using the thread's frame.
    #[inline]
    fn with_frame<R>(&self, program: &Linked<T>, work: impl FnOnce(&mut [T]) -> R) -> R {
        with_kept_frame(|kept: Option<&mut KeptFrame<T>>| match kept {
            Some(kept) if kept.owner == self.id => work(&mut kept.values),
            Some(kept) if program.bytecode.layout.spare < SMALL_FRAME => {
                write_constants(program, &mut kept.values);
                kept.owner = self.id;
                work(&mut kept.values)
            }
            _ => work(&mut new_frame(program)),
        })
    }
}

/// Copies the values at `indices` one at a time, because a wider read of values that were just
/// written stalls the processor.
#[inline(always)]
fn copy<T: Clone>(indices: &[usize], from: &[T], to: &mut [T]) {
    for &index in indices {
        to[index] = from[index].clone();
    }
}

struct KeptFrame<T> {
    /// The id of the program whose constants are in `values`.
    owner: u64,
    values: [T; SMALL_FRAME],
}

#[inline(always)]
fn with_kept_frame<T: Number, R>(work: impl FnOnce(Option<&mut KeptFrame<T>>) -> R) -> R {
    #[inline(always)]
    fn lend<Kept: Any, T: Number, R>(
        key: &'static LocalKey<Kept>,
        work: impl FnOnce(Option<&mut KeptFrame<T>>) -> R,
    ) -> R {
        // `try_with` is used because it gets inlined, and `with` does not.
        let done = key.try_with(
            #[inline(always)]
            |kept| {
                let kept = (kept as &dyn Any).downcast_ref::<RefCell<KeptFrame<T>>>();
                work(kept.and_then(|kept| kept.try_borrow_mut().ok()).as_deref_mut())
            },
        );
        done.expect("a frame has no destructor, so it lasts as long as its thread")
    }
    // A static cannot be generic, so the macro declares one for each type.
    macro_rules! lend_for {
        ($($tag:ident: $type:ty = $zero:expr),*) => {$(
            if const { matches!(T::TYPE, NumberType::$tag) } {
                thread_local!(static KEPT: RefCell<KeptFrame<$type>> = const {
                    RefCell::new(KeptFrame { owner: 0, values: [$zero; SMALL_FRAME] })
                });
                return lend(&KEPT, work);
            }
        )*};
    }
    lend_for!(F64: f64 = 0.0, F32: f32 = 0.0, I32: i32 = 0, I64: i64 = 0, Q16_16: I16F16 = I16F16::ZERO);
    work(None)
}
