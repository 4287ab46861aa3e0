//! Transformations from one plain tree to another: substitute, rename and differentiate.
//!
//! Each new node has the span of the part of the original that it came from.

mod algebra;
mod diagnostics;
mod differentiate;
mod exact;
mod isolated_points;
mod substitute;

pub(crate) use diagnostics::no_such_variable;
pub(crate) use differentiate::differentiate;
pub(crate) use substitute::{Replacement, substitute};

use crate::diagnostic::{Report, Span};
use crate::ir::symbols::spelt_out;
use crate::ir::{Expression, Meaning, NodeId, Tree};
use crate::operation::Operation;
use crate::options::Options;
use crate::resolve::too_much_expansion;
use crate::vm::Decimal;

/// The size limit for a tree that is derived from another.
pub(crate) struct Growth {
    most: usize,
    max_expansion: usize,
    whole: Span,
}

impl Growth {
    /// Only growth beyond this multiple of the original's size counts towards the limit, since
    /// linear growth costs no more than parsing did.
    const FREE_FACTOR: usize = 4;
    /// An absolute limit, which keeps every index in the tree small enough for its field.
    const CEILING: usize = 1 << 28;

    pub(crate) fn from(original: &Tree<Meaning>, whole: Span, options: &Options) -> Self {
        let most = original
            .total_weight()
            .saturating_mul(Self::FREE_FACTOR)
            .saturating_add(options.max_expansion);
        Self { most: most.min(Self::CEILING), max_expansion: options.max_expansion, whole }
    }

    fn allows(&self, weight: usize, report: &mut Report) -> bool {
        if weight > self.most {
            too_much_expansion(report, self.whole, self.max_expansion);
        }
        weight <= self.most
    }

    /// Copies a tree that has shared nodes into one that has none. Reports an error if the copy
    /// would be too large.
    pub(crate) fn unshare(
        &self,
        shared: &Tree<Meaning>,
        root: NodeId,
        report: &mut Report,
    ) -> Option<Tree<Meaning>> {
        self.allows(shared.unshared_weight(root), report).then(|| shared.unshared(root))
    }
}

/// Reports anything that MEP cannot express, since every transformed formula is displayed as MEP.
pub(crate) fn check_writable(tree: &Tree<Meaning>, report: &mut Report) {
    for node in tree.ids() {
        let what = match tree.kind(node) {
            Meaning::Assign(_) => "an assignment",
            Meaning::Sequence => "a list of statements",
            _ => match unwritable_value(tree, node) {
                Some(what) => what,
                None => continue,
            },
        };
        return diagnostics::unwritable(report, tree.span(node), what);
    }
}

fn unwritable_value(tree: &Tree<Meaning>, node: NodeId) -> Option<&'static str> {
    match tree.kind(node) {
        Meaning::Text(_) => Some("a string"),
        Meaning::Apply(Operation::Host(_)) => Some("an operation of Tcl's host"),
        Meaning::Number(spelling) if Decimal::parse(tree.text(spelling)).is_none() => {
            Some("a number that is not finite")
        }
        Meaning::Variable(name) if tree.text(name).is_empty() => Some("an empty name"),
        _ => None,
    }
}

/// Returns the name of a node that is a variable, or a constant that a variable may shadow.
pub(crate) fn name_of(tree: &Tree<Meaning>, node: NodeId) -> Option<&str> {
    match tree.kind(node) {
        Meaning::Name(name) | Meaning::Variable(name) => Some(tree.text(name)),
        _ => None,
    }
}

/// Returns a name as the formula's tree spells it: in notation, `theta` for `θ`.
pub(crate) fn own_spelling(expression: &Expression, name: &str) -> String {
    if expression.vocabulary.spells_out_letters { spelt_out(name) } else { name.to_owned() }
}
