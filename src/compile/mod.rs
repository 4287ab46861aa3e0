//! Compiles a module for a number type.
//!
//! [`Checked`] is the module's graph, resolved, checked against the type, scheduled and folded. Every
//! back end starts from it. For bytecode, `lower` makes a `plan` of it, which is a list of steps with
//! repeats shared, and `emit` turns that into instructions for the accumulator machine.

mod constants;
mod emit;
mod lower;
mod plan;
mod support;
mod table;

use std::sync::Arc;

pub(crate) use constants::is_far_off;
pub(crate) use emit::{Code, Note, Origin};
pub(crate) use lower::{Probe, Style};

use crate::diagnostic::Report;
use crate::graph::{self, Body, Folder, Graph, Known, Roots, Scheduled, TooLarge};
use crate::ir::Outline;
pub(crate) use crate::resolve::Target;
use crate::resolve::{self, too_much_expansion};
use crate::symbols::Names;

/// What a trace shows.
pub(crate) struct Probes {
    pub tree: Vec<Outline>,
    /// In the order of evaluation.
    pub steps: Vec<Probe>,
}

/// A module that has no errors in the folder's number type.
pub(crate) struct Checked<'a> {
    pub folder: Folder<'a>,
    /// It no longer holds a formula's body.
    pub graph: Graph,
    /// The whole program, in the order that it runs.
    pub body: Body,
    /// What is known of each of its nodes.
    pub known: Vec<Known>,
    /// The values of a sheet that the body holds more than once.
    repeated: Vec<usize>,
    target: Target,
}

impl<'a> Checked<'a> {
    /// Returns `None` if `report` has errors afterwards. Only with `marks_steps` can it be traced.
    pub(crate) fn new(
        mut folder: Folder<'a>,
        target: Target,
        marks_steps: bool,
        report: &mut Report,
    ) -> Option<Self> {
        let module = folder.module;
        let number_type = folder.numbers.number_type();
        if module.vocabulary().has_typed_numbers && !number_type.has_integers_and_floats() {
            support::needs_typed_numbers(report, module.whole_span(), number_type);
            return None;
        }
        let mut graph = resolve::resolve(&mut folder, target, marks_steps, report);
        if !graph.is_complete {
            return None;
        }
        // The host's integers can be so large that folding a branch which is never taken would take long.
        folder.calculates = target != Target::Host;
        let mut known = Vec::new();
        for (statement, body) in graph.bodies() {
            known = folder.fold_value(statement, body);
            support::check(body, &known, &mut folder, report);
        }
        resolve::settle_doubts(module, &graph, number_type, report);
        if report.has_errors() {
            return None;
        }

        let (body, repeated) = match &module.roots {
            Roots::Formula(_) => (graph.bodies.pop()??, Vec::new()),
            Roots::Assigned(assignments) => match graph::schedule(&graph, assignments, &folder) {
                Ok(Scheduled { body, repeated }) => {
                    known = folder.fold(&body);
                    (body, repeated)
                }
                Err(TooLarge(statement)) => {
                    let span = graph.files.span_of(module.source_of(statement));
                    too_much_expansion(report, graph.files.in_main(span), module.max_expansion);
                    return None;
                }
            },
        };
        let checked = Self { folder, graph, body, known, repeated, target };
        if target == Target::Image {
            constants::check(&checked, report);
        }
        Some(checked)
    }

    /// Returns the bytecode, and its probes if the style has any. It is to be used only if `report`
    /// has no errors afterwards. Code for a host reads its constants as if they were
    /// variables, since no image could hold them, so those then replace `variables`.
    pub(crate) fn bytecode(
        &mut self,
        style: Style,
        variables: &mut Arc<Names>,
        report: &mut Report,
    ) -> (Code, Vec<Probe>) {
        let (plan, probes) = lower::lower(self, style);
        let Folder { module, numbers, .. } = &self.folder;
        let code = emit::emit(&plan, *numbers, self.target, module.vocabulary().signs);
        if self.target == Target::Host {
            *variables = Arc::new((0..numbers.count()).map(|index| index.to_string()).collect());
        }
        if !code.fits_an_image(variables.len(), numbers.size()) {
            support::too_large(report, module.whole_span());
        }
        (code, probes)
    }
}
