//! Running compiled formulas on a host, where there is a heap and a source text to point into.

mod columns;
mod evaluator;
mod explain;
mod inspect;
mod prepared;
mod program;
mod survey;
mod types;
mod witness;
mod write;

pub use evaluator::Evaluator;
pub use inspect::Image;
pub use program::Program;
pub use types::NumberVisitor;
pub(crate) use witness::Witness;
