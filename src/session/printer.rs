//! Prints numbers on a second thread, since that takes a third of a row's time.

use std::fmt;
use std::io::Write;
use std::sync::mpsc::{self, Receiver, Sender};

use crate::vm::Number;

/// Enough numbers to be worth waking the thread for.
const BATCH: usize = 256;

/// Numbers go to the thread, and their lines come back.
type Channels<T> = (Sender<Vec<T>>, Receiver<Vec<u8>>);

pub struct Printer<T> {
    digits: Option<u8>,
    waiting: Vec<T>,
    /// `None` if the system gave no thread.
    thread: Option<Channels<T>>,
    batches_out: usize,
}

/// Displays a value with so many significant digits, if that is given.
pub(crate) fn rounded(value: impl fmt::Display, digits: Option<u8>) -> impl fmt::Display {
    struct Rounded<V>(V, Option<u8>);

    impl<V: fmt::Display> fmt::Display for Rounded<V> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            match self {
                Self(value, Some(digits)) => write!(f, "{value:.*}", usize::from(*digits)),
                Self(value, None) => value.fmt(f),
            }
        }
    }
    Rounded(value, digits)
}

fn print<T: Number>(values: &[T], digits: Option<u8>, lines: &mut Vec<u8>) {
    values.iter().for_each(|value| _ = writeln!(lines, "{}", rounded(value.display(), digits)));
}

impl<T: Number + Send> Printer<T> {
    pub fn new(digits: Option<u8>) -> Self {
        let ((to_thread, batches), (from_thread, printed)) =
            (mpsc::channel::<Vec<T>>(), mpsc::channel());
        let thread = std::thread::Builder::new().spawn(move || {
            for values in batches {
                let mut lines = Vec::with_capacity(20 * BATCH);
                print(&values, digits, &mut lines);
                _ = from_thread.send(lines);
            }
        });
        Self {
            digits,
            waiting: Vec::new(),
            thread: thread.ok().map(|_| (to_thread, printed)),
            batches_out: 0,
        }
    }

    pub fn push(&mut self, value: T) {
        self.waiting.push(value);
        if let (BATCH, Some((to_thread, _))) = (self.waiting.len(), &self.thread) {
            let batch = std::mem::replace(&mut self.waiting, Vec::with_capacity(BATCH));
            to_thread.send(batch).expect("the thread lasts as long as its channel");
            self.batches_out += 1;
        }
    }

    /// Writes a line for each number that was pushed since the last time.
    pub fn finish(&mut self, out: &mut Vec<u8>) {
        let mut last = Vec::new();
        print(&self.waiting, self.digits, &mut last);
        self.waiting.clear();
        if let Some((_, printed)) = &self.thread {
            printed
                .iter()
                .take(std::mem::take(&mut self.batches_out))
                .for_each(|lines| out.extend(lines));
        }
        out.extend(last);
    }
}
