//! A formula in its plainest form, which views show and transformations work on.
//!
//! It is a true tree, with no brackets, definitions, sums or chains. Standard functions have become
//! operations, each with just as many operands as its arity says. Literals are decimal. A `Name` is
//! left only for a constant that a variable may yet hide.

use indexmap::IndexSet;

use super::{Site, Target, diagnostics, resolve, settle_doubts};
use crate::diagnostic::Report;
use crate::graph::{Body, Folder, Graph, Kind, Module, Numbers, Pool};
use crate::ir::{Expression, Ir, Meaning, NodeId, Tree, Vocabulary};
use crate::operation::Operation;
use crate::options::Options;
use crate::symbols::Symbols;
use crate::vm::{Builtin, Number};

/// Returns a formula's plain tree, which is to be used only if `report` has no errors afterwards.
///
/// With `symbols`, a function that nobody defines is an error. Without, it stays a call.
pub(crate) fn plain<T: Number>(
    ir: &Ir,
    symbols: Option<&Symbols<T>>,
    options: &Options,
    report: &mut Report,
) -> Option<Expression> {
    let (has_symbols, none) = (symbols.is_some(), Symbols::new());
    let symbols = symbols.unwrap_or(&none);
    let module = Module::of_formula(ir, symbols.declared(), options, report)?;
    plain_tree(&module, &mut Pool::new(&symbols.natives), has_symbols, report)
}

fn plain_tree(
    module: &Module<'_>,
    numbers: &mut dyn Numbers,
    has_symbols: bool,
    report: &mut Report,
) -> Option<Expression> {
    let number_type = numbers.number_type();
    let graph = view(module, numbers, !has_symbols, report);
    let (_, body) = graph.bodies().next().filter(|_| graph.is_complete)?;
    let mut builder = Builder { module, body, tree: Tree::with_capacity(16), effects: Vec::new() };
    let root = builder.build(report)?;

    if builder.tree.unshared_weight(root) > builder.tree.total_weight() + module.max_expansion {
        diagnostics::too_much_expansion(report, module.whole_span(), module.max_expansion);
        return None;
    }
    builder.check_effects(root, report);
    if has_symbols {
        settle_doubts(module, &graph, number_type, report);
    }
    let Vocabulary { tables, specialist, literals, .. } = Vocabulary::MEP;
    let vocabulary = Vocabulary { tables, specialist, literals, ..*module.vocabulary() };
    Some(Expression::new(builder.tree.unshared(root), vocabulary))
}

/// Resolves a module whose caller may yet supply more names.
pub(crate) fn view(
    module: &Module<'_>,
    numbers: &mut dyn Numbers,
    keeps_unknown_functions: bool,
    report: &mut Report,
) -> Graph {
    let target = Target::View { keeps_unknown_functions };
    resolve(&mut Folder::new(module, numbers), target, false, report)
}

/// Returns the names that are read before they are assigned, in order of first use.
pub(crate) fn inputs(graph: &Graph) -> IndexSet<&str> {
    let (mut inputs, mut assigned) = (IndexSet::new(), IndexSet::new());
    for (_, body) in graph.bodies() {
        for (_, kind, _) in body.iter() {
            match kind {
                Kind::Variable(_, name) | Kind::FreeVariable(name) => {
                    let name = body.nodes.text(name);
                    inputs.extend((!assigned.contains(name)).then_some(name));
                }
                Kind::Assign(_, name) => _ = assigned.insert(body.nodes.text(name)),
                _ => {}
            }
        }
    }
    inputs
}

struct Builder<'a> {
    module: &'a Module<'a>,
    body: &'a Body,
    /// A node may be the child of several.
    tree: Tree<Meaning>,
    /// The calls of functions that are not pure, in order.
    effects: Vec<NodeId>,
}

impl Builder<'_> {
    /// Returns the root, or `None` after an error.
    fn build(&mut self, report: &mut Report) -> Option<NodeId> {
        let mut made: Vec<Option<NodeId>> = Vec::with_capacity(self.body.nodes.len());
        for (id, kind, operands) in self.body.iter() {
            let (result, operands) = match kind {
                Kind::Compound(_) => (operands[0], &operands[1..]),
                _ => (id, operands),
            };
            let children: Option<Vec<_>> = operands.iter().map(|id| made[id.index()]).collect();
            made.push(None);
            made[result.index()] = children.and_then(|children| self.node(id, &children, report));
        }
        made[self.body.result?.index()]
    }

    fn node(&mut self, id: NodeId, children: &[NodeId], report: &mut Report) -> Option<NodeId> {
        let (nodes, symbols) = (&self.body.nodes, &self.module.symbols);
        let (node, span) = (nodes.kind(id), nodes.span(id));
        let mut site = Site::of(node, self.module, report)?;
        Some(match node.kind {
            Kind::Number(spelling, literals) => {
                // Only the index of a sum has a sign.
                let spelling = nodes.text(spelling);
                let magnitude = spelling.trim_start_matches('-');
                let Some(decimal) = literals.in_decimal(magnitude) else {
                    site.too_many_digits();
                    return None;
                };
                let number = self.tree.number(&decimal, span);
                match magnitude == spelling {
                    true => number,
                    false => self.tree.apply(Operation::Negate, &[number], span),
                }
            }
            Kind::Text(text) => self.tree.leaf(Meaning::Text, nodes.text(text), span),
            Kind::Variable(_, name) | Kind::FreeVariable(name) => {
                self.tree.variable(nodes.text(name), span)
            }
            // It keeps its name, since its value may have no spelling.
            Kind::NamedConstant(index) => {
                self.tree.variable(&symbols.constants.keys()[index as usize], span)
            }
            Kind::FreeCall(name) => self.tree.call(nodes.text(name), children, span),
            Kind::Table(table) => {
                self.tree.call(&symbols.definitions[table as usize].name, children, span)
            }
            Kind::Call(index) => {
                let function = &symbols.natives[index as usize];
                let call = self.tree.call(function.name, children, span);
                self.effects.extend((!function.pure).then_some(call));
                call
            }
            Kind::Apply(operation) | Kind::Compound(operation) => {
                self.apply(operation, children, &site, id)
            }
            Kind::LiteralPower => self.tree.apply(Operation::Power, children, span),
            Kind::EndIf => self.tree.apply(Operation::If, children, span),
            Kind::Assign(_, name) => {
                let name = self.tree.intern(nodes.text(name));
                self.tree.push(Meaning::Assign(name), span, children)
            }
            Kind::Sequence => self.tree.push(Meaning::Sequence, span, children),
            _ => return None,
        })
    }

    fn apply(
        &mut self,
        operation: Operation,
        children: &[NodeId],
        site: &Site<'_>,
        id: NodeId,
    ) -> NodeId {
        let (written, span) = (&site.expression.tree, self.body.nodes.span(id));
        match (operation, written.kind(site.node), children) {
            (Operation::Constant(_), Meaning::Name(name), _)
                if Vocabulary::MEP.has(written.text(name)) =>
            {
                self.tree.name(written.text(name), span)
            }
            // An exponent that has only now become a literal must not make a product of the power.
            (Operation::Power, _, &[_, exponent])
                if self.tree.literal(exponent).is_some()
                    && written.literal(written.children(site.node)[1]).is_none() =>
            {
                self.tree.apply(Operation::Builtin(Builtin::POW), children, span)
            }
            (_, _, &[only]) if !operation.arity().accepts(1) => only,
            _ => self.tree.apply(operation, children, span),
        }
    }

    /// A function's argument is evaluated once, before its body, but the tree has a copy
    /// at each use. That is the same only for one that calls no function with an effect.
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
