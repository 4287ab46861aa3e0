//! Gives the warnings that depend on which names are declared, and on the number type.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::Site;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report};
use crate::graph::{Body, Graph, Kind, Module};
use crate::ir::symbols::spelt_out;
use crate::ir::{Expression, Meaning, When};
use crate::operation::{Constant, Operation};
use crate::symbols::UnknownNames;
use crate::vm::{Builtin, NumberType};

/// After an error, only the warnings that always hold are given. The error says more than the others.
pub(crate) fn settle_doubts(
    module: &Module<'_>,
    graph: &Graph,
    number_type: NumberType,
    report: &mut Report,
) {
    let symbols = &module.symbols;
    let declared = OnceCell::new();
    for statement in 0..module.statement_count() {
        let Some(Expression { doubts, vocabulary, .. }) = module.expression(statement) else {
            continue;
        };
        let parameters = symbols.definitions.get(statement).map_or(&[][..], |own| &own.parameters);
        let is_declared = |name: &String| {
            let names = || symbols.names().map(|name| (name, spelt_out(name)));
            let (exact, spelt): &(HashSet<_>, HashSet<_>) =
                declared.get_or_init(|| names().collect());
            parameters.iter().any(|parameter| vocabulary.is_same_name(parameter, name))
                || exact.contains(name.as_str())
                || (vocabulary.spells_out_letters && spelt.contains(name))
        };
        for doubt in doubts.iter() {
            let holds = match &doubt.when {
                When::Always => true,
                When::Uncallable(_) => false,
                When::Undeclared(names) => !names.iter().all(is_declared),
                When::HasFractions(has, _) => {
                    number_type.has_fractions() == *has && number_type != NumberType::DYNAMIC
                }
                When::Declared(name) => is_declared(name),
                When::Unlisted(name) => {
                    symbols.unknown_names == UnknownNames::All && !is_declared(name)
                }
            };
            if holds && (!report.has_errors() || doubt.when == When::Always) {
                report.push(doubt.warning.clone());
            }
        }
    }
    if module.is_sheet() && !report.has_errors() {
        graph.bodies().for_each(|(_, body)| doubt_constants(body, module, report));
    }
}

/// In a sheet, `tau` is more often a time constant than 2π, and `e` an error or a charge. So these
/// are likely to be values that the author forgot to define, unless `e` is a base.
fn doubt_constants(body: &Body, module: &Module<'_>, report: &mut Report) {
    let bases = body.iter().filter_map(|(_, kind, operands)| match kind {
        Kind::LiteralPower | Kind::Apply(Operation::Power | Operation::Builtin(Builtin::POW)) => {
            Some(operands[0])
        }
        Kind::Apply(Operation::Builtin(Builtin::LOG_BASE)) => Some(operands[1]),
        _ => None,
    });
    let bases: HashSet<_> = bases.collect();
    for (id, kind, _) in body.iter() {
        let (value, instead) = match kind {
            Kind::Apply(Operation::Constant(Constant::Tau)) => ("2π", "(2*pi)"),
            Kind::Apply(Operation::Constant(Constant::E)) if !bases.contains(&id) => {
                ("2.718…", "exp(1)")
            }
            _ => continue,
        };
        let Some(mut site) = Site::of(body.nodes.kind(id), module, report) else { continue };
        let Meaning::Name(name) = site.expression.tree.kind(site.node) else { continue };
        // Nobody would give a value of their own a name such as C's `M_E`.
        let name = site.expression.tree.text(name);
        if !name.contains('_') && site.source.whole().is_some() {
            let span = site.span();
            site.report(Code::ConstantForVariable, |d| {
                let message = format!("{} is the constant {value} here", quote(name));
                d.says(message, "the sheet does not define it")
                    .with_help(format!(
                        "define it, as in `{name} = 1`; for the constant, write `{instead}`"
                    ))
                    .with_fix(span, instead)
            });
        }
    }
}
