//! The back end that computes: meaning to bytecode.
//!
//! `lower` walks the tree, resolving names and expanding definitions, into a `plan`: a list of
//! steps in the order written, with constants folded and repeats shared. `emit` turns that into
//! instructions for the accumulator machine.

mod diagnostics;
mod emit;
mod expansion;
mod lower;
mod names;
mod operations;
mod plan;
mod series;
mod tcl;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use emit::{Code, Note, Origin};
use lower::Lowered;

use crate::diagnostic::{Report, Source};
use crate::ir::{self, Expression, Ir, NodeId, Vocabulary};
use crate::options::Options;
use crate::symbols::{Names, Symbols};
use crate::vm::{Number, NumberType};

pub(crate) struct Compiled<T> {
    pub code: Code,
    pub variables: Arc<Names>,
    pub extras: Extras<T>,
}

pub(crate) struct Extras<T> {
    /// The constants of a type that no image can hold. The code reads them as its variables.
    pub literals: Vec<T>,
    pub probes: Probes,
}

/// The nodes that have probes for a trace, in the order of evaluation.
pub(crate) struct Probes {
    pub expression: Option<Expression>,
    /// Each with the height of the stack that has its value on top.
    pub nodes: Vec<(NodeId, usize)>,
}

/// The code is to be used only if `report` has no errors afterwards.
pub(crate) fn compile<T: Number>(
    ir: &Ir,
    symbols: &Symbols<T>,
    options: &Options,
    probed: bool,
    report: &mut Report,
) -> Option<Compiled<T>> {
    let expression = meaning(ir, &report.source().clone(), symbols, options, report)?;
    let definitions = symbols.definitions.iter().map(|definition| {
        let definition = &definition.0;
        meaning(&definition.body, definition.report.source(), symbols, &definition.options, report)
    });
    let definitions: Vec<_> = definitions.collect();
    let Lowered { plan, mut variables, probes } =
        lower::lower(&expression, &definitions, symbols, options, probed, report)?;
    let code = if report.has_errors() { Code::default() } else { emit::emit(&plan) };
    let mut literals = Vec::new();
    if T::TYPE == NumberType::HOST_TCL {
        literals = plan.into_constants();
        variables = Arc::new((0..literals.len()).map(|index| index.to_string()).collect());
    }
    if !code.fits_an_image(variables.len(), T::SIZE) {
        diagnostics::too_large(report, expression.tree.span(expression.tree.root()));
    }
    let probes = Probes { expression: probed.then(|| expression.into_owned()), nodes: probes };
    Some(Compiled { code, variables, extras: Extras { literals, probes } })
}

fn meaning<'a, T>(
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
