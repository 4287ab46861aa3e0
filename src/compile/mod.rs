//! The back end that computes: meaning to bytecode.
//!
//! `lower` walks the tree, resolving names and expanding definitions, into a `plan`: a list of
//! steps in the order written, with constants folded and repeats shared. `emit` turns that into
//! instructions for the accumulator machine.

mod complaints;
mod emit;
mod lower;
mod names;
mod plan;

use std::sync::Arc;

pub(crate) use emit::{Code, Origin};

use crate::diagnostic::Report;
use crate::ir::Ir;
use crate::options::Options;
use crate::symbols::{Names, Symbols};
use crate::vm::Number;

pub(crate) struct Compiled {
    pub code: Code,
    pub variables: Arc<Names>,
}

/// The code is to be used only if `report` has no errors afterwards.
pub(crate) fn compile<T: Number>(
    ir: &Ir,
    symbols: &Symbols<T>,
    options: &Options,
    report: &mut Report,
) -> Option<Compiled> {
    let Ir::Meaning(expression) = ir else { return None };
    let (plan, variables) = lower::lower(expression, symbols, options, report)?;
    let code = if report.has_errors() { Code::default() } else { emit::emit(&plan) };
    Some(Compiled { code, variables })
}
