//! Describes one step of a calculation: in the number type, in real numbers, and over a set of inputs.

mod arithmetic;
mod enclosure;
mod fault;
pub(super) mod ideal;

pub(super) use arithmetic::{Arithmetic, Bits, Step};
pub(super) use enclosure::Enclosure;
pub use fault::FaultKind;
