//! Runs compiled formulas on a host, which has a heap and keeps the source text for diagnostics.

mod bytecode;
mod columns;
mod compilation;
mod diagnostics;
mod evaluator;
mod inspect;
mod linked;
mod monitor;
mod operands;
mod prepared;
mod program;
pub(crate) mod source_code;
mod types;

pub(crate) use bytecode::Bytecode;
pub(crate) use compilation::Compilation;
pub use evaluator::Evaluator;
pub use inspect::Image;
pub(crate) use monitor::Monitor;
pub use program::Program;
pub use types::NumberVisitor;
