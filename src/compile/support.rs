//! Reports what a number type or an image cannot do.

use super::emit::MOST_VALUES;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Remedy, Report, Span};
use crate::graph::{Body, Folder, Kind, Known, Primitive, table};
use crate::ir::NodeId;
use crate::operation::Operation;
use crate::resolve::Site;
use crate::vm::{Builtin, NumberType};

/// Looks at every node, also in branches that are never taken.
pub(super) fn check(body: &Body, known: &[Known], folder: &mut Folder<'_>, report: &mut Report) {
    let is_ordered = folder.numbers.is_ordered();
    let has_other_languages = !folder.module.symbols.definitions.is_empty();
    for (id, kind, _) in body.iter() {
        // Most nodes are fine in any type, and finding where a node was written takes time.
        let is_fine = match kind {
            Kind::Number(spelling, _) => {
                known[id.index()] != Known::DoesNotFit && body.nodes.text(spelling).len() <= 5
            }
            Kind::Apply(operation) => {
                operation.opcode().is_some() && is_ordered && !has_other_languages
            }
            _ => matches!(kind, Kind::Variable(..)),
        };
        if !is_fine {
            check_node(body, id, known, folder, report);
        }
    }
}

fn check_node(
    body: &Body,
    id: NodeId,
    known: &[Known],
    folder: &mut Folder<'_>,
    report: &mut Report,
) {
    let (node, number_type) = (body.nodes.kind(id), folder.numbers.number_type());
    let fits = known[id.index()] != Known::DoesNotFit;
    if let (Kind::Table(statement), false) = (node.kind, fits) {
        return bad_table(statement, folder, report);
    }
    let Some(site) = &mut Site::of(node, folder.module, report) else { return };
    let too_many_arguments = body.nodes.children(id).len() > usize::from(u8::MAX);
    match node.kind {
        Kind::Number(spelling, _) | Kind::Text(spelling) if !fits => {
            out_of_range(site, body.nodes.text(spelling), number_type);
        }
        Kind::Number(spelling, _) if number_type == NumberType::F64 => {
            let value = known[id.index()].constant();
            if value.and_then(|value| folder.numbers.is_true(value)) == Some(false) {
                check_underflow(site, body.nodes.text(spelling));
            }
        }
        Kind::Apply(Operation::Constant(constant)) if !fits => {
            let name = site.written_name().unwrap_or(constant.name());
            unsupported(site, &format!("`{name}`"), number_type);
        }
        Kind::Apply(Operation::Host(operation)) if too_many_arguments => {
            call_too_large(site, operation.name());
        }
        Kind::Call(index) if too_many_arguments || index > u32::from(u8::MAX) => {
            call_too_large(site, folder.module.symbols.natives[index as usize].name);
        }
        Kind::Apply(operation) if folder.is_identity(operation) => {}
        Kind::Apply(Operation::Divide) => check_tcl_division(site, folder),
        Kind::Apply(_) | Kind::LiteralPower => match folder.primitive(&body.nodes, id, known) {
            Some((Primitive::Machine(op), _))
                if op.needs_order() && !folder.numbers.is_ordered() =>
            {
                unsupported(site, "order, so no `<` or `>`", number_type);
            }
            Some((Primitive::Apply(builtin), _)) => check_builtin(site, builtin, folder),
            _ => {}
        },
        _ => {}
    }
}

fn check_builtin(site: &mut Site<'_>, builtin: Builtin, folder: &Folder<'_>) {
    let number_type = folder.numbers.number_type();
    let needs_integers = site.vocabulary().bits_need_integers
        && matches!(builtin, Builtin::BIT_AND | Builtin::BIT_OR | Builtin::BIT_NOT);
    if folder.numbers.has(builtin) && !(needs_integers && number_type.has_fractions()) {
        return;
    }
    let cast = site.span().of(site.source.text()).split_inclusive(')').next().filter(|cast| {
        builtin.arity() == 1 && cast.starts_with('(') && builtin != Builtin::FACTORIAL
    });
    let name = site.written_name().or(cast).unwrap_or(builtin.name());
    let unit = if builtin.name().strip_suffix('d') == Some(name) { " in degrees" } else { "" };
    unsupported(site, &format!("`{name}`{unit}"), number_type);
}

/// Warns where another language calls a Tcl function that divides two integers.
fn check_tcl_division(site: &mut Site<'_>, folder: &Folder<'_>) {
    let (tree, number_type) = (&site.expression.tree, folder.numbers.number_type());
    let is_whole =
        |&child| tree.literal(child).is_some_and(|digits| !digits.contains(['.', 'e', 'E']));
    if site.vocabulary().has_typed_numbers
        && !number_type.has_integers_and_floats()
        && tree.children(site.node).iter().all(is_whole)
    {
        site.report(Code::SurprisingReading, |d| {
            let message =
                format!("this is divided in {number_type}, and not as Tcl divides integers");
            d.says(message, "called from another language")
                .with_help("write `floor(…)` around it, or a `.0` after one of the numbers")
        });
    }
}

fn bad_table(statement: u32, folder: &mut Folder<'_>, report: &mut Report) {
    let points = folder.module.points(statement);
    if let Err((span, problem)) = table::pieces(points, folder.numbers) {
        report.add_in(&points.sheet, Code::BadPoints, span, |d| {
            d.says(format!("{} cannot manage this table", folder.numbers.number_type()), problem)
                .with_help("scale its numbers, or add points")
                .with_remedy(Remedy::WidenNumberType)
        });
    }
}

fn call_too_large(site: &mut Site<'_>, name: &str) {
    site.report(Code::ArgumentCount, |d| {
        d.says(format!("an image cannot hold this call to {}", quote(name)), "too large")
            .with_help("a call has at most 255 arguments, and reaches the first 256 functions")
    });
}

fn out_of_range(site: &mut Site<'_>, spelling: &str, number_type: NumberType) {
    site.report(Code::LiteralOutOfRange, |d| {
        let d = d.says(format!("{number_type} cannot hold {}", quote(spelling)), "does not fit");
        match number_type {
            NumberType::I32 => d.with_help("i32 holds whole numbers up to 2147483647"),
            NumberType::I64 => d.with_help("i64 holds whole numbers up to 9223372036854775807"),
            NumberType::Q16_16 => {
                d.with_help("q16.16 holds numbers below 32768, in steps of 0.000015")
            }
            NumberType::F32 => d.with_help("f32 holds numbers up to about 3.4e38"),
            NumberType::F64 => d.with_help("f64 holds numbers up to about 1.8e308"),
            _ => d,
        }
    });
}

fn unsupported(site: &mut Site<'_>, what: &str, number_type: NumberType) {
    site.report(Code::Unsupported, |d| {
        d.says(format!("{number_type} has no {what}"), "not available in this number type")
            .with_remedy(Remedy::ChangeNumberType)
    });
}

/// Warns of a literal that is zero in `f64`, although it has a digit that is not.
fn check_underflow(site: &mut Site<'_>, spelling: &str) {
    let digits = spelling.split(['e', 'E']).next().unwrap_or_default();
    if digits.contains(|c| matches!(c, '1'..='9')) {
        site.report(Code::InexactConstant, |d| {
            d.says(format!("{} is 0 in f64", quote(spelling)), "too small")
                .with_help("f64 holds nothing smaller than about 5e-324")
        });
    }
}

pub(super) fn needs_typed_numbers(report: &mut Report, whole: Span, number_type: NumberType) {
    report.add(Code::Unsupported, whole, |d| {
        d.says(format!("Tcl cannot be calculated in {number_type}"), "has both integers and floats")
            .with_remedy(Remedy::UseDynamicType)
    });
}

pub(super) fn too_large(report: &mut Report, span: Span) {
    report.add(Code::TooLong, span, |d| {
        let message =
            format!("this exceeds the limit of {MOST_VALUES} variables, constants or slots");
        d.says(message, "too large for an image").with_help("split it into several formulas")
    });
}
