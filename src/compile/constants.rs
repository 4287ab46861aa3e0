//! Warns of constant parts that can never succeed, or that the number type gets badly wrong.

use super::diagnostics;
use crate::diagnostic::Report;
use crate::ir::{Meaning, NodeId, Tree};
use crate::operation::Operation;
use crate::resolve::{Meanings, evaluate};
use crate::symbols::Symbols;
use crate::vm::{Fault, Number, NumberType};

const TOLERANCE: f64 = 0.01;

/// `plain` walks the formula again, so for `f64` that waits for the plan to have found a reason.
#[inline]
pub(super) fn check<T: Number>(
    meanings: &Meanings<'_, T>,
    may_always_fail: bool,
    report: &mut Report,
    plain: impl FnOnce(&Report) -> Option<(Tree<Meaning>, NodeId)>,
) {
    // Tcl's parser warns of its own integer division.
    let may_be_inexact = !matches!(T::TYPE, NumberType::F64 | NumberType::COMPLEX)
        && !meanings.formula.vocabulary.has_typed_numbers;
    if (may_always_fail || may_be_inexact)
        && let Some((tree, root)) = plain(report)
    {
        let constants = Constants::new(&tree, root, meanings.symbols);
        constants.check_faults(report);
        if may_be_inexact {
            constants.check_accuracy(report);
        }
    }
}

struct Constants<'a, T> {
    tree: &'a Tree<Meaning>,
    /// For each node, its value if that is a finite constant.
    values: Vec<Option<T>>,
    faults: Vec<(NodeId, Fault)>,
    /// False in a branch that is never taken.
    is_reached: Vec<bool>,
}

impl<'a, T: Number> Constants<'a, T> {
    fn new(tree: &'a Tree<Meaning>, root: NodeId, symbols: &Symbols<T>) -> Self {
        let (mut values, mut faults) = (Vec::<Option<T>>::with_capacity(tree.len()), Vec::new());
        for node in tree.ids() {
            let value = evaluate(tree, node, &values, symbols);
            let divisor = match (tree.kind(node), tree.children(node)) {
                (Meaning::Apply(operation), &[_, divisor]) if operation.divides() => {
                    values[divisor.index()].as_ref()
                }
                _ => None,
            };
            let fault = match &value {
                // In Tcl, a float may be divided by zero.
                _ if divisor.is_some_and(|divisor| divisor.is_true() == Ok(false))
                    && !T::TYPE.has_integers_and_floats() =>
                {
                    Some(Fault::DivisionByZero)
                }
                Some(Ok(value)) => (!value.is_finite()).then_some(Fault::Domain),
                Some(Err(fault)) => Some(*fault),
                None => None,
            };
            faults.extend(fault.map(|fault| (node, fault)));
            values.push(value.and_then(Result::ok).filter(T::is_finite));
        }

        let mut is_reached = vec![false; tree.len()];
        is_reached[root.index()] = true;
        for node in tree.ids().rev() {
            let children = tree.children(node);
            let truth =
                children.first().and_then(|first| values[first.index()].as_ref()?.is_true().ok());
            let skipped = match (tree.kind(node), truth) {
                (Meaning::Apply(Operation::If), Some(true)) => Some(2),
                (Meaning::Apply(Operation::If | Operation::AndThen), Some(false))
                | (Meaning::Apply(Operation::OrElse), Some(true)) => Some(1),
                _ => None,
            };
            for (place, child) in children.iter().enumerate() {
                is_reached[child.index()] |= is_reached[node.index()] && skipped != Some(place);
            }
        }
        Self { tree, values, faults, is_reached }
    }

    fn check_faults(&self, report: &mut Report) {
        for &(node, fault) in self.faults.iter().filter(|(node, _)| self.is_reached[node.index()]) {
            diagnostics::always_fails::<T>(report, self.tree.span(node), fault);
        }
    }

    /// Works each constant out in `f64` too, and compares the two where its error would spread: in
    /// a product, or beside a variable. A constant that is only printed shows its own error.
    fn check_accuracy(&self, report: &mut Report) {
        let (tree, none) = (self.tree, Symbols::new());
        let actual = |node: NodeId| self.values[node.index()].as_ref()?.real_value();
        let mut ideals: Vec<Option<f64>> = Vec::with_capacity(tree.len());
        for node in tree.ids() {
            let is_constant = self.values[node.index()].is_some();
            for (place, &child) in tree.children(node).iter().enumerate() {
                let spreads = match tree.kind(node) {
                    Meaning::Apply(Operation::Multiply | Operation::Juxtapose) => true,
                    Meaning::Apply(Operation::Divide | Operation::Power) if place == 1 => true,
                    _ => !is_constant,
                };
                let Some((ideal, actual)) = ideals[child.index()]
                    .filter(|_| spreads)
                    .and_then(|ideal| Some((ideal, actual(child)?)))
                else {
                    continue;
                };
                // A mask that is rounded at all is another mask.
                let is_mask =
                    matches!(tree.kind(node), Meaning::Apply(operation) if operation.is_bitwise());
                if (actual - ideal).abs() > if is_mask { 0.0 } else { TOLERANCE * ideal.abs() }
                    && ideal != 0.0
                    && self.is_reached[node.index()]
                {
                    let is_quotient = matches!(
                        tree.kind(child),
                        Meaning::Apply(Operation::Divide | Operation::Percent)
                    );
                    diagnostics::inexact::<T>(
                        report,
                        tree.span(child),
                        [actual, ideal],
                        is_quotient,
                    );
                    // One warning is enough for all that follows from it.
                    ideals[child.index()] = Some(actual);
                }
            }
            let ideal = is_constant.then(|| {
                evaluate(tree, node, &ideals, &none).and_then(Result::ok).or_else(|| actual(node))
            });
            ideals.push(ideal.flatten().filter(|ideal| ideal.is_finite()));
        }
    }
}
