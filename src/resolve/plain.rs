//! A formula in its plainest form, which views show and transformations work on.
//!
//! It is a true tree, with no brackets, definitions, sums or chains. Standard functions have become
//! operations, each with just as many operands as its arity says. Literals are decimal. A `Name` is
//! left only for a constant that a variable may yet hide.

use indexmap::IndexSet;

use super::{Consumer, Meanings, Site, Survey, diagnostics, evaluate};
use crate::diagnostic::{Report, Span};
use crate::ir::{Expression, Ir, Meaning, NodeId, Points, Tree, Vocabulary};
use crate::operation::Operation;
use crate::options::Options;
use crate::symbols::Symbols;
use crate::vm::{Builtin, Number};

/// With `symbols`, a function that nobody defines is an error. Without, it stays a call.
///
/// The result is to be used only if `report` has no errors afterwards.
pub(crate) fn plain<T: Number>(
    ir: &Ir,
    symbols: Option<&Symbols<T>>,
    options: &Options,
    report: &mut Report,
) -> Option<Expression> {
    let none = Symbols::new();
    let mut builder = Plain::new(symbols.unwrap_or(&none), symbols.is_none());
    let meanings = Meanings::new(ir, builder.symbols, options, report)?;
    let Expression { tree, vocabulary, .. } = &*meanings.formula;
    let root = builder.resolve(&meanings, options.max_expansion, report)?;

    if builder.tree.unshared_weight(root) > builder.tree.total_weight() + options.max_expansion {
        diagnostics::too_much_expansion(report, tree.span(tree.root()), options.max_expansion);
        return None;
    }
    builder.check_effects(root, report);
    if symbols.is_some() {
        meanings.settle_doubts(report);
    }
    let Vocabulary { tables, specialist, literals, .. } = Vocabulary::MEP;
    let vocabulary = Vocabulary { tables, specialist, literals, ..*vocabulary };
    Some(Expression::new(builder.tree.unshared(root), vocabulary))
}

/// The same tree but with nodes shared, for a formula that has no errors, and its root.
pub(crate) fn shared<T: Number>(
    meanings: &Meanings<'_, T>,
    options: &Options,
    report: &Report,
) -> Option<(Tree<Meaning>, NodeId)> {
    let mut builder = Plain { holds_locals: true, ..Plain::new(meanings.symbols, true) };
    let root = builder.resolve(meanings, options.max_expansion, &mut report.trial())?;
    Some((builder.tree, root))
}

/// The same for a sheet, with a root whose children are the values of `roots`.
pub(crate) fn shared_sheet<T: Number>(
    meanings: &Meanings<'_, T>,
    roots: &[usize],
    max_expansion: usize,
    report: &Report,
) -> Option<(Tree<Meaning>, NodeId)> {
    let mut builder = Plain::new(meanings.symbols, true);
    let (_, values) = meanings.survey(roots, &mut builder, max_expansion, &mut report.trial())?;
    let roots: Vec<NodeId> = roots.iter().filter_map(|&root| values[root]?).collect();
    let root = builder.tree.push(Meaning::Sequence, Span::default(), &roots);
    Some((builder.tree, root))
}

/// What a sheet's statements use, and the other names that they read.
pub(crate) fn uses<T: Number>(
    meanings: &Meanings<'_, T>,
    max_expansion: usize,
    report: &mut Report,
) -> Option<(Survey, IndexSet<String>)> {
    let mut builder = Plain::new(meanings.symbols, true);
    Some((meanings.survey(&[], &mut builder, max_expansion, report)?.0, builder.inputs))
}

/// The names that need a value, in order of first use, as far as the formula can be read.
pub(crate) fn variables<T: Number>(
    ir: &Ir,
    symbols: &Symbols<T>,
    options: &Options,
    report: &mut Report,
) -> Vec<String> {
    let mut builder = Plain::new(symbols, true);
    Meanings::new(ir, symbols, options, report)
        .and_then(|meanings| builder.resolve(&meanings, options.max_expansion, report));
    builder.inputs.into_iter().collect()
}

struct Plain<'a, T> {
    /// A node may be the child of several.
    tree: Tree<Meaning>,
    symbols: &'a Symbols<T>,
    takes_unknown_functions: bool,
    holds_locals: bool,
    /// The operands so far of the lazy operations that are open.
    lazy_operands: Vec<Option<NodeId>>,
    /// The values of the first nodes, as far as a sum has needed them.
    constants: Vec<Option<T>>,
    /// The calls of functions that are not pure, in order.
    effects: Vec<NodeId>,
    /// The variables that are read before they are assigned.
    inputs: IndexSet<String>,
    assigned: IndexSet<String>,
}

impl<T: Number> Consumer for Plain<'_, T> {
    type Value = Option<NodeId>;

    fn number(&mut self, spelling: &str, site: &mut Site<'_>) -> Option<NodeId> {
        // Only the index of a sum has a sign.
        let (span, magnitude) = (site.origin(), spelling.trim_start_matches('-'));
        let Some(decimal) = site.vocabulary().literals.in_decimal(magnitude) else {
            site.too_many_digits();
            return None;
        };
        let number = self.tree.number(&decimal, span);
        Some(if magnitude == spelling {
            number
        } else {
            self.tree.apply(Operation::Negate, &[number], span)
        })
    }

    fn text(&mut self, text: &str, site: &mut Site<'_>) -> Option<NodeId> {
        Some(self.tree.leaf(Meaning::Text, text, site.origin()))
    }

    fn variable(&mut self, _: usize, name: &str, site: &mut Site<'_>) -> Option<NodeId> {
        self.unknown_variable(name, site).flatten()
    }

    /// It keeps its name, since no literal need spell its value.
    fn named_constant(&mut self, name: &str, site: &mut Site<'_>) -> Option<NodeId> {
        Some(self.tree.variable(name, site.origin()))
    }

    fn unknown_variable(&mut self, name: &str, site: &mut Site<'_>) -> Option<Option<NodeId>> {
        if !self.assigned.contains(name) && !self.inputs.contains(name) {
            self.inputs.insert(name.to_owned());
        }
        Some(Some(self.tree.variable(name, site.origin())))
    }

    fn takes_unknown_functions(&self) -> bool {
        self.takes_unknown_functions
    }

    fn call(
        &mut self,
        name: &str,
        native: Option<usize>,
        arguments: &[Option<NodeId>],
        site: &mut Site<'_>,
    ) -> Option<NodeId> {
        let call = self.tree.call(name, &all(arguments)?, site.origin());
        self.effects
            .extend(native.filter(|&index| !self.symbols.natives[index].pure).map(|_| call));
        Some(call)
    }

    fn apply(
        &mut self,
        operation: Operation,
        operands: &[Option<NodeId>],
        site: &mut Site<'_>,
    ) -> Option<NodeId> {
        let (operands, span, tree) = (all(operands)?, site.origin(), &site.expression.tree);
        Some(match (operation, tree.kind(site.node), &operands[..]) {
            (Operation::Constant(_), Meaning::Name(name), _)
                if Vocabulary::MEP.has(tree.text(name)) =>
            {
                self.tree.name(tree.text(name), span)
            }
            // An exponent that has only now become a literal must not make a product of the power.
            (Operation::Power, _, &[_, exponent])
                if !site.has_literal_exponent() && self.tree.literal(exponent).is_some() =>
            {
                self.tree.apply(Operation::Builtin(Builtin::POW), &operands, span)
            }
            _ if operation.arity().accepts(operands.len()) => {
                self.tree.apply(operation, &operands, span)
            }
            _ => operands.into_iter().reduce(|x, y| self.tree.apply(operation, &[x, y], span))?,
        })
    }

    fn interpolate(
        &mut self,
        name: &str,
        _: &Points,
        x: Option<NodeId>,
        site: &mut Site<'_>,
    ) -> Option<NodeId> {
        Some(self.tree.call(name, &[x?], site.origin()))
    }

    fn lazy_operand(&mut self, _: Operation, _: usize, operand: Option<NodeId>, _: &mut Site<'_>) {
        self.lazy_operands.push(operand);
    }

    fn end_lazy(
        &mut self,
        operation: Operation,
        last: Option<NodeId>,
        site: &mut Site<'_>,
    ) -> Option<NodeId> {
        self.lazy_operands.push(last);
        let first = self.lazy_operands.len() - usize::from(operation.arity().least);
        let operands = self.lazy_operands.split_off(first);
        self.apply(operation, &operands, site)
    }

    fn assign(
        &mut self,
        _: usize,
        name: &str,
        value: Option<NodeId>,
        site: &mut Site<'_>,
    ) -> Option<NodeId> {
        self.assigned.insert(name.to_owned());
        let name = self.tree.intern(name);
        Some(self.tree.push(Meaning::Assign(name), site.origin(), &[value?]))
    }

    /// Only a tree that is looked at for its constants may share a local's node.
    fn hold(&mut self, value: Option<NodeId>, _: &mut Site<'_>) -> Option<Option<NodeId>> {
        self.holds_locals.then_some(value)
    }

    fn sequence(&mut self, statements: &[Option<NodeId>], site: &mut Site<'_>) -> Option<NodeId> {
        Some(self.tree.push(Meaning::Sequence, site.origin(), &all(statements)?))
    }

    fn is_constant(&mut self, value: Option<NodeId>) -> bool {
        self.constant(value).is_some()
    }

    fn constant_spelling(&mut self, value: Option<NodeId>) -> Option<String> {
        Some(self.constant(value)?.display().to_string())
    }
}

impl<'a, T: Number> Plain<'a, T> {
    fn new(symbols: &'a Symbols<T>, takes_unknown_functions: bool) -> Self {
        Self {
            tree: Tree::with_capacity(16),
            symbols,
            takes_unknown_functions,
            holds_locals: false,
            lazy_operands: Vec::new(),
            constants: Vec::new(),
            effects: Vec::new(),
            inputs: IndexSet::new(),
            assigned: IndexSet::new(),
        }
    }

    /// Through `dyn`, so that every number type shares one walk.
    fn resolve(
        &mut self,
        meanings: &Meanings<'_, T>,
        max_expansion: usize,
        report: &mut Report,
    ) -> Option<NodeId> {
        meanings.resolve(self as &mut dyn Consumer<Value = _>, max_expansion, report)?.0
    }

    fn constant(&mut self, value: Option<NodeId>) -> Option<&T> {
        for node in self.tree.ids_from(self.constants.len()) {
            let value = evaluate(&self.tree, node, &self.constants, self.symbols);
            self.constants.push(value.and_then(Result::ok).filter(T::is_finite));
        }
        self.constants[value?.index()].as_ref()
    }

    /// A definition's argument is evaluated once, before its body, but is written out where it is
    /// used. That is the same only for one that calls no function with an effect.
    fn check_effects(&self, root: NodeId, report: &mut Report) {
        if self.effects.is_empty() {
            return;
        }
        let (mut expected, mut misplaced) = (self.effects.iter().copied(), None);
        self.tree.fold(root, |node, _| {
            let is_effect =
                self.effects.binary_search_by_key(&node.index(), |call| call.index()).is_ok();
            if is_effect && expected.next() != Some(node) {
                misplaced.get_or_insert(node);
            }
        });
        if let Some(call) = misplaced.or(expected.next()) {
            diagnostics::effect_moved(report, self.tree.span(call));
        }
    }
}

fn all(nodes: &[Option<NodeId>]) -> Option<Vec<NodeId>> {
    nodes.iter().copied().collect()
}
