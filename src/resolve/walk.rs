//! Walks the tree in the order of evaluation, with a stack of its own.

use std::borrow::Cow;
use std::sync::Arc;

use super::links::Links;
use super::scope::{Callee, Scope};
use super::series::Series;
use super::{Consumer, Meanings, Site, diagnostics};
use crate::diagnostic::{Report, Source, Span};
use crate::ir::{Expression, Meaning, NodeId, Text};
use crate::operation::Operation;
use crate::symbols::Names;
use crate::vm::Number;

pub(super) fn walk<T: Number, C: Consumer + ?Sized>(
    meanings: &Meanings<'_, T>,
    consumer: &mut C,
    max_expansion: usize,
    report: &mut Report,
) -> Option<(C::Value, Arc<Names>)> {
    let expression = &*meanings.formula;
    let mut walk = Walk::new(meanings, consumer, max_expansion, report);
    if cfg!(not(optimise_for_size)) && expression.is_straight && !walk.probed {
        walk.visit_in_order()?;
    } else {
        walk.finish(Task::Visit(expression.tree.root()))?;
    }
    Some((walk.pop(), walk.scope.variables))
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    /// Leaves the node's value on the stack.
    Visit(NodeId),
    /// These take the values of the node's children from the stack.
    Apply(NodeId, Operation),
    CallNative(NodeId, u32),
    CallUnknown(NodeId, Text),
    Expand(NodeId, u32),
    Assign(NodeId, Text),
    Sequence(NodeId),
    Discard(NodeId),
    Chain(NodeId),
    /// These come after the bounds of a sum or a product, and after each term.
    Bounds(NodeId),
    Term(NodeId),
    /// Comes after the child at this place, of a lazy operation.
    LazyOperand(NodeId, Operation, u8),
    Probe(NodeId),
    /// Leaves this definition's body.
    Return(u32),
    /// These are for a sheet's definitions; see `values`.
    Calculate(u32),
    Learn(u32),
    Recall(u32),
    Inspect(u32),
}

/// The formula, or the body of a definition that is being expanded.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub expression: &'a Expression,
    pub source: &'a Source,
    pub first_local: usize,
    /// For a definition, the call in the formula that led to it.
    pub call: Option<Span>,
    /// Where its source starts, in a sheet that is being compiled.
    pub base: usize,
    /// Whether it is written out anew for each call. A sheet's value is not.
    pub is_expansion: bool,
    /// How many sums were open when the formula, or the sheet's value, began.
    pub first_series: usize,
}

/// Apart from the rest of the walk, so that a site can be lent while the consumer is called.
pub(super) struct Place<'a> {
    report: &'a mut Report,
    pub frame: Frame<'a>,
}

impl Place<'_> {
    #[inline]
    pub(super) fn site(&mut self, node: NodeId) -> Site<'_> {
        let Frame { expression, source, call, base, .. } = self.frame;
        Site { report: self.report, source, expression, node, call, base }
    }
}

pub(super) struct Walk<'a, 's, C: Consumer + ?Sized> {
    pub consumer: &'a mut C,
    pub scope: Scope<'a>,
    pub place: Place<'a>,
    /// Those of the definitions.
    pub bodies: &'a [Option<Cow<'a, Expression>>],
    /// For each definition, whether it is being expanded.
    pub is_open: Vec<bool>,
    pub callers: Vec<Frame<'a>>,
    pub series: Vec<Series<C::Value>>,
    /// How many sums have their bounds being worked out.
    pub open_bounds: usize,
    pub outermost_expansion: Span,
    /// The parameters of definitions, and the indices of sums.
    pub locals: Vec<(&'a str, C::Value)>,
    pub tasks: Vec<Task>,
    pub values: Vec<C::Value>,
    /// The formula's nodes are visited in a loop, so each finds its children's values on the stack.
    in_order: bool,
    pub probed: bool,
    max_expansion: usize,
    /// How many more nodes definitions and sums may visit; `None` once they have passed that.
    pub budget: Option<usize>,
    /// Only in a sheet.
    pub links: Option<Links<'a, 's, C::Value>>,
}

impl<'a, C: Consumer + ?Sized> Walk<'a, '_, C> {
    #[inline]
    pub(super) fn new<T: Number>(
        meanings: &'a Meanings<'a, T>,
        consumer: &'a mut C,
        max_expansion: usize,
        report: &'a mut Report,
    ) -> Self {
        let has_aliases = meanings.expressions().any(|each| each.vocabulary.spells_out_letters);
        let frame = Frame {
            expression: &meanings.formula,
            source: &meanings.source,
            first_local: 0,
            call: None,
            base: 0,
            is_expansion: false,
            first_series: 0,
        };
        Self {
            probed: consumer.wants_probes(),
            consumer,
            scope: Scope::new(
                meanings.symbols.declared(),
                has_aliases,
                T::IMAGINARY_UNIT.is_some(),
            ),
            place: Place { report, frame },
            bodies: &meanings.definitions,
            is_open: vec![false; meanings.definitions.len()],
            callers: Vec::new(),
            series: Vec::new(),
            open_bounds: 0,
            outermost_expansion: Span::default(),
            locals: Vec::new(),
            tasks: Vec::new(),
            values: Vec::with_capacity(16),
            in_order: false,
            max_expansion,
            budget: Some(max_expansion),
            links: None,
        }
    }

    /// Most nodes are operators and variables, which need no task.
    fn visit_in_order(&mut self) -> Option<()> {
        let Expression { tree, vocabulary, .. } = self.place.frame.expression;
        let variables_win = vocabulary.constants_yield && !self.scope.symbols.has_functions();
        self.in_order = true;
        for (node, kind, children) in tree.in_order() {
            match kind {
                Meaning::Group => continue,
                Meaning::Apply(operation) if children == 2 && operation.opcode().is_some() => {
                    let right = self.pop();
                    if let Some(left) = self.values.last_mut() {
                        let site = &mut self.place.site(node);
                        *left = self.consumer.apply(operation, &[*left, right], site);
                    }
                    continue;
                }
                Meaning::Number(spelling) => {
                    let site = &mut self.place.site(node);
                    self.values.push(self.consumer.number(tree.text(spelling), site));
                    continue;
                }
                Meaning::Name(name) if variables_win => {
                    let name = tree.text(name);
                    if let Some(index) = self.scope.listed_variable(name) {
                        let site = &mut self.place.site(node);
                        self.values.push(self.consumer.variable(index, name, site));
                        continue;
                    }
                }
                _ => {}
            }
            self.visit(node);
            (self.tasks.is_empty() || self.run_tasks()).then_some(())?;
        }
        Some(())
    }

    /// Does a task and all that follows from it; `None` at the expansion limit.
    pub(super) fn finish(&mut self, task: Task) -> Option<()> {
        self.tasks.push(task);
        self.run_tasks().then_some(())
    }

    /// False, after a report, if definitions and sums would pass the budget.
    fn run_tasks(&mut self) -> bool {
        while self.budget.is_some()
            && let Some(task) = self.tasks.pop()
        {
            if let Task::Visit(node) = task {
                self.spend(self.expansion_cost(node));
                if self.probed {
                    self.plan_probe(node);
                }
            }
            self.run(task);
        }
        if self.budget.is_none() {
            diagnostics::too_much_expansion(
                self.place.report,
                self.outermost_expansion,
                self.max_expansion,
            );
        }
        self.budget.is_some()
    }

    #[inline]
    pub(super) fn spend(&mut self, nodes: usize) {
        self.budget = self.budget.and_then(|budget| budget.checked_sub(nodes));
    }

    #[inline]
    fn run(&mut self, task: Task) {
        let tree = &self.place.frame.expression.tree;
        match task {
            Task::Visit(node) => self.visit(node),
            Task::Apply(node, operation) => self.apply(node, operation),
            Task::CallNative(node, index) => {
                let (index, name) =
                    (index as usize, self.scope.symbols.natives[index as usize].name);
                self.reduce(node, |consumer, arguments, site| {
                    consumer.call(name, Some(index), arguments, site)
                })
            }
            Task::CallUnknown(node, name) => self.reduce(node, |consumer, arguments, site| {
                consumer.call(tree.text(name), None, arguments, site)
            }),
            Task::Expand(node, index) => self.expand(node, index as usize),
            Task::Assign(node, name) => self.assign(node, tree.text(name)),
            Task::Sequence(node) => self.reduce(node, C::sequence),
            Task::Discard(node) => self.reduce(node, |_, _, _| C::Value::default()),
            Task::Chain(node) => self.reduce(node, chain),
            Task::Bounds(node) => self.take_bounds(node),
            Task::Term(node) => self.take_term(node),
            Task::LazyOperand(node, operation, place) => {
                self.take_lazy_operand(node, operation, place.into())
            }
            Task::Probe(node) => {
                let height = self.values.len();
                self.consumer.probe(self.values[height - 1], height, &mut self.place.site(node));
            }
            Task::Return(index) => self.leave_definition(index as usize),
            Task::Calculate(index) => self.calculate(index as usize, Span::default()),
            Task::Learn(index) => self.learn(index as usize),
            Task::Recall(index) => self.recall(index as usize),
            Task::Inspect(index) => self.inspect(index as usize),
        }
    }

    fn take_lazy_operand(&mut self, node: NodeId, operation: Operation, place: usize) {
        let (operand, is_last) = (self.pop(), place + 1 == self.children(node).len());
        let site = &mut self.place.site(node);
        if is_last {
            self.links.iter_mut().for_each(|links| links.end_branch(place > 1));
            return self.values.push(self.consumer.end_lazy(operation, operand, site));
        }
        self.consumer.lazy_operand(operation, place, operand, site);
        if let Some(links) = &mut self.links {
            let due = links.begin_branch(place > 0).into_iter().rev();
            self.tasks.extend(due.map(|index| Task::Calculate(index as u32)));
        }
    }

    /// A trace shows a definition as one step, and so it does a sum with its bounds.
    fn plan_probe(&mut self, node: NodeId) {
        let is_step = !matches!(
            self.place.frame.expression.tree.kind(node),
            Meaning::Group | Meaning::Link(_) | Meaning::Sequence
        );
        if is_step && !self.is_expanding() && self.open_bounds == 0 {
            self.tasks.push(Task::Probe(node));
        }
    }

    #[inline]
    fn visit(&mut self, node: NodeId) {
        let tree = &self.place.frame.expression.tree;
        match tree.kind(node) {
            Meaning::Number(spelling) => {
                self.values
                    .push(self.consumer.number(tree.text(spelling), &mut self.place.site(node)));
            }
            Meaning::Text(text) => {
                self.values.push(self.consumer.text(tree.text(text), &mut self.place.site(node)));
            }
            Meaning::Name(name) => match self.with_indices(node, tree.text(name)) {
                Some(indexed) => self.name(node, &indexed, true),
                None => self.name(node, tree.text(name), true),
            },
            Meaning::Variable(name) => self.name(node, tree.text(name), false),
            Meaning::Chain => self.after_children(node, Task::Chain(node)),
            Meaning::Series { .. } => self.begin_series(node),
            Meaning::Group | Meaning::Link(_) => {
                self.tasks.push(Task::Visit(tree.children(node)[0]))
            }
            Meaning::Apply(operation) if self.has_children_done() => self.apply(node, operation),
            Meaning::Apply(operation) => self.begin(node, Callee::Standard(operation)),
            Meaning::Call(name) => self.call(node, name),
            Meaning::Assign(name) => self.after_children(node, Task::Assign(node, name)),
            Meaning::Sequence => self.after_children(node, Task::Sequence(node)),
            Meaning::Invalid => self.after_children(node, Task::Discard(node)),
        }
    }

    #[inline]
    pub(super) fn begin(&mut self, node: NodeId, callee: Callee) {
        match callee {
            Callee::Standard(operation) if operation.is_lazy() => {
                for (place, &child) in self.children(node).iter().enumerate().rev() {
                    self.tasks.extend([
                        Task::LazyOperand(node, operation, place as u8),
                        Task::Visit(child),
                    ]);
                }
            }
            Callee::Standard(Operation::Host(operation))
                if self.consumer.refuses(operation, &mut self.place.site(node)) =>
            {
                self.values.push(C::Value::default())
            }
            Callee::Standard(operation) => self.after_children(node, Task::Apply(node, operation)),
            Callee::Constant(index) => {
                let name = &self.scope.symbols.constants.keys()[index];
                self.values.push(self.consumer.named_constant(name, &mut self.place.site(node)));
            }
            Callee::Native(index) => {
                self.after_children(node, Task::CallNative(node, index as u32))
            }
            Callee::Definition(index) => {
                self.after_children(node, Task::Expand(node, index as u32))
            }
        }
    }

    #[inline]
    fn apply(&mut self, node: NodeId, operation: Operation) {
        self.reduce(node, |consumer, operands, site| {
            if operation != Operation::Mean {
                return consumer.apply(operation, operands, site);
            }
            let total = consumer.apply(Operation::Add, operands, site);
            let count = consumer.number(&operands.len().to_string(), site);
            consumer.apply(Operation::Divide, &[total, count], site)
        });
    }

    #[inline]
    pub(super) fn after_children(&mut self, node: NodeId, task: Task) {
        self.tasks.push(task);
        if !self.has_children_done() {
            self.tasks.extend(self.children(node).iter().rev().map(|&child| Task::Visit(child)));
        }
    }

    #[inline]
    fn has_children_done(&self) -> bool {
        self.in_order && self.callers.is_empty()
    }

    /// Replaces the values of a node's children by what `combine` makes of them.
    #[cfg_attr(not(optimise_for_size), inline(always))]
    fn reduce(
        &mut self,
        node: NodeId,
        combine: impl FnOnce(&mut C, &[C::Value], &mut Site<'_>) -> C::Value,
    ) {
        let first = self.values.len() - self.children(node).len();
        let value = combine(self.consumer, &self.values[first..], &mut self.place.site(node));
        self.values.truncate(first);
        self.values.push(value);
    }

    pub(super) fn pop(&mut self) -> C::Value {
        self.values.pop().unwrap_or_default()
    }

    pub(super) fn children(&self, node: NodeId) -> &'a [NodeId] {
        self.place.frame.expression.tree.children(node)
    }
}

/// Compares each operand with the next, so that it is evaluated only once.
fn chain<C: Consumer + ?Sized>(
    consumer: &mut C,
    operands: &[C::Value],
    site: &mut Site<'_>,
) -> C::Value {
    let tree = &site.expression.tree;
    let mut all = None;
    for (pair, &link) in operands.windows(2).zip(&tree.children(site.node)[1..]) {
        let Meaning::Link(comparison) = tree.kind(link) else { continue };
        let holds = consumer.apply(comparison, pair, site);
        all = Some(all.map_or(holds, |all| consumer.apply(Operation::And, &[all, holds], site)));
    }
    all.unwrap_or_default()
}
