//! Steps that a program makes for itself once it is seen to run often, and that threads share.
//!
//! Each thread keeps one frame of each type. It holds the constants of the program that ran last, so
//! a program that runs again copies only its variables.

use std::any::Any;
use std::cell::RefCell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};
use std::thread::LocalKey;

use fixed::types::I16F16;

use super::{Linked, Prepared, SMALL_FRAME, new_frame, write_constants};
use crate::diagnostic::Error;
use crate::vm::{Number, NumberType};

/// A program that runs no more often than this is not worth preparing.
const PLAIN_RUNS: u8 = 2;

pub(in crate::runtime) struct Shared<T> {
    runs: AtomicU8,
    ready: OnceLock<Option<Box<Ready<T>>>>,
}

pub(in crate::runtime) struct Ready<T> {
    prepared: Prepared<T>,
    /// No other program has it, and it is not zero.
    id: u64,
    /// The same, if [`Shared::eval_again`] suits the program. Otherwise no frame has this owner.
    quick_id: u64,
    variables: usize,
    /// A bit for each of `used`, which is quicker to go through.
    used_bits: u64,
    /// The variables that the code names, and those of them that it assigns.
    used: Box<[usize]>,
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
    /// The commonest case, in as few instructions as may be: the program ran last on this thread, and
    /// its steps run to their end. `None` in any other case, and then nothing has changed.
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
                    let place = used.trailing_zeros() as usize;
                    (frame[place], used) = (variables.get(place)?.clone(), used & (used - 1));
                }
                let value = ready.prepared.start(frame, &mut stop);
                stop.is_none().then_some(value)
            },
        )
    }

    /// `None` if this run is for the plain machine.
    #[inline(always)]
    pub(in crate::runtime) fn for_run(&self, program: &Linked<T>) -> Option<&Ready<T>> {
        // In a browser, the steps' functions would cost more to fetch than they save.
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
        let is_quick = !program.bytecode.code.calls_out && used.iter().all(|&place| place < 64);

        Some(Self {
            prepared,
            id,
            quick_id: if is_quick { id } else { u64::MAX },
            used_bits: used.iter().fold(0, |bits, place| bits | 1 << (place % 64)),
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

    /// The thread's frame is taken if this runs inside a function that another program called.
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

/// One at a time, since a wider read of values that were just written stalls the processor.
#[inline(always)]
fn copy<T: Clone>(places: &[usize], from: &[T], to: &mut [T]) {
    for &place in places {
        to[place] = from[place].clone();
    }
}

struct KeptFrame<T> {
    /// The id of the program whose constants it holds.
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
        // Unlike `with`, this is inlined.
        let done = key.try_with(
            #[inline(always)]
            |kept| {
                let kept = (kept as &dyn Any).downcast_ref::<RefCell<KeptFrame<T>>>();
                work(kept.and_then(|kept| kept.try_borrow_mut().ok()).as_deref_mut())
            },
        );
        done.expect("a frame has no destructor, so it lasts as long as its thread")
    }
    // A static cannot be generic.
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
