//! The back end that computes: meaning to bytecode.
//!
//! `lower` walks the tree, resolving names and expanding definitions, into a `plan`: a list of
//! steps in the order written, with constants folded and repeats shared. `emit` turns that into
//! instructions for the accumulator machine.

mod complaints;
mod emit;
mod lower;
mod names;
mod operations;
mod plan;
mod series;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use emit::{Code, Note, Origin};

use crate::diagnostic::{Report, Source};
use crate::ir::{self, Expression, Ir, Vocabulary};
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
    let expression = meaning(ir, &report.source().clone(), symbols, options, report)?;
    let definitions = symbols.definitions.iter().map(|definition| {
        let definition = &definition.0;
        meaning(&definition.body, definition.report.source(), symbols, &definition.options, report)
    });
    let definitions: Vec<_> = definitions.collect();
    let (plan, variables) = lower::lower(&expression, &definitions, symbols, options, report)?;
    let code = if report.has_errors() { Code::default() } else { emit::emit(&plan) };
    Some(Compiled { code, variables })
}

pub(crate) fn meaning<'a, T>(
    ir: &'a Ir,
    source: &Source,
    symbols: &Symbols<T>,
    options: &Options,
    report: &mut Report,
) -> Option<Cow<'a, Expression>> {
    match ir {
        Ir::Meaning(expression) => Some(Cow::Borrowed(expression)),
        Ir::Notation(notation) => {
            let vocabulary = Vocabulary::calculator(options.degrees);
            ir::interpret(
                notation,
                source,
                vocabulary,
                &|name| symbols.takes_arguments(name),
                report,
            )
            .map(Cow::Owned)
        }
    }
}
