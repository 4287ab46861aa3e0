//! The back end that computes: meaning to bytecode.
//!
//! `lower` takes the resolved formula and makes a `plan`: a list of steps in the order written,
//! with constants folded and repeats shared. `emit` turns that into instructions for the
//! accumulator machine.

mod constants;
mod diagnostics;
mod emit;
mod lower;
#[cfg(feature = "analysis")]
pub(crate) mod marked;
mod operations;
mod plan;
pub(crate) mod sheet;
mod short_map;
mod table;

use std::sync::Arc;

pub(crate) use emit::{Code, Note, Origin};
use lower::{Lowering, Probe};
use plan::{Folding, Plan};

use crate::diagnostic::Report;
use crate::ir::{Expression, Ir, Meaning, Outline};
use crate::options::Options;
use crate::resolve::{Meanings, plain};
use crate::symbols::{Names, Symbols};
use crate::vm::Number;

/// Where the code is to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// Anywhere: it has numbers alone, and its constants go into the image.
    Image,
    /// On a host that has strings and commands, and is asked for each variable when that is read.
    /// No image can hold such values, so the code reads its constants as if they were variables.
    Host,
}

pub(crate) struct Compiled<T> {
    pub code: Code,
    pub variables: Arc<Names>,
    /// For [`Target::Host`], the constants.
    pub literals: Vec<T>,
    /// If they were asked for.
    pub probes: Option<Probes>,
}

/// What a trace shows.
pub(crate) struct Probes {
    pub tree: Vec<Outline>,
    /// In the order of evaluation.
    pub steps: Vec<Probe>,
}

/// The code is to be used only if `report` has no errors afterwards.
#[inline]
pub(crate) fn compile<T: Number>(
    ir: &Ir,
    symbols: &Symbols<T>,
    options: &Options,
    target: Target,
    probed: bool,
    report: &mut Report,
) -> Option<Compiled<T>> {
    let meanings = Meanings::new(ir, symbols, options, report)?;
    let Expression { tree, vocabulary, .. } = &*meanings.formula;
    let whole = tree.span(tree.root());
    if vocabulary.has_typed_numbers && !T::TYPE.has_integers_and_floats() {
        diagnostics::needs_typed_numbers::<T>(report, whole);
        return None;
    }
    let folding = match target {
        Target::Image if options.optimise && !probed => Folding::Replace,
        Target::Image => Folding::Remember,
        Target::Host if meanings.expressions().any(has_series) => Folding::Remember,
        // The host's integers can be so large that a branch which is never taken would take long.
        Target::Host => Folding::Never,
    };
    let mut lowering = Lowering::new(
        Plan::new(tree.len(), folding),
        symbols,
        target,
        vocabulary.has_typed_numbers,
        probed,
    );
    let consumer = &mut lowering;
    // One walk then serves every number type.
    #[cfg(optimise_for_size)]
    let consumer: &mut dyn crate::resolve::Consumer<Value = _> = consumer;
    let (result, mut variables) = meanings.resolve(consumer, options.max_expansion, report)?;
    let plan = &mut lowering.plan;
    plan.finish(result, whole);
    meanings.settle_doubts(report);
    if target == Target::Image && !report.has_errors() {
        constants::check(&meanings, plan.may_always_fail, report, |report| {
            plain::shared(&meanings, options, report)
        });
    }

    let code = if report.has_errors() {
        Code::default()
    } else {
        emit::emit(plan, target, vocabulary.signs)
    };
    let mut literals = Vec::new();
    if target == Target::Host {
        literals = lowering.plan.into_constants();
        variables = Arc::new((0..literals.len()).map(|index| index.to_string()).collect());
    }
    if !code.fits_an_image(variables.len(), T::SIZE) {
        diagnostics::too_large(report, whole);
    }
    let probes = lowering.probes.map(|steps| Probes { tree: meanings.formula.outline(), steps });
    Some(Compiled { code, variables, literals, probes })
}

fn has_series(Expression { tree, .. }: &Expression) -> bool {
    tree.ids().any(|node| matches!(tree.kind(node), Meaning::Series { .. }))
}
