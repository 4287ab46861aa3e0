//! Walks the tree in the order of evaluation, with a stack of its own, and fills in a plan.

use std::borrow::Cow;
use std::sync::Arc;

use super::diagnostics::{self, Site};
use super::names::{Callee, Scope};
use super::plan::{Action, Branches, Plan, Value};
use super::series::Series;
use crate::diagnostic::{Report, Source, Span};
use crate::ir::{Expression, Meaning, NodeId, Text};
use crate::operation::Operation;
use crate::options::Options;
use crate::symbols::{Names, Symbols};
use crate::vm::instruction::Op;
use crate::vm::{Number, NumberType};

pub(super) struct Lowered<T> {
    pub plan: Plan<T>,
    pub variables: Arc<Names>,
    pub probes: Vec<(NodeId, usize)>,
}

/// `None` if the expansion limit was reached.
pub(super) fn lower<T: Number>(
    expression: &Expression,
    definitions: &[Option<Cow<'_, Expression>>],
    symbols: &Symbols<T>,
    options: &Options,
    probed: bool,
    report: &mut Report,
) -> Option<Lowered<T>> {
    let (tree, source) = (&expression.tree, report.source().clone());
    let in_order = expression.is_straight && !probed;
    let mut lowering = Lowering {
        // Folding Tcl's big integers could take long, for a branch that is never taken.
        plan: Plan::new(tree.len(), options.optimise && !probed && !Lowering::<T>::IS_HOST_TCL),
        scope: Scope::new(symbols, options.language.is_notation()),
        report,
        frame: Frame { expression, source: &source, first_local: 0 },
        definitions,
        is_open: vec![false; definitions.len()],
        callers: Vec::new(),
        series: Vec::new(),
        outermost_expansion: Span::default(),
        call_site: Span::default(),
        locals: Vec::new(),
        tasks: Vec::new(),
        values: Vec::with_capacity(16),
        branches: Vec::new(),
        probes: Vec::new(),
        in_order,
    };
    if expression.vocabulary.is_tcl
        && !matches!(T::TYPE, NumberType::DYNAMIC | NumberType::HOST_TCL)
    {
        lowering.site(tree.root()).not_for_tcl();
        return None;
    }
    let mut budget = options.max_expansion;
    let mut visit = |node| {
        if probed {
            lowering.plan_probe(node);
        }
        lowering.visit(node);
        lowering.tasks.is_empty() || lowering.run_tasks(probed, &mut budget)
    };
    let finished = match in_order {
        true => tree.ids().filter(|&node| !matches!(tree.kind(node), Meaning::Group)).all(visit),
        false => visit(tree.root()),
    };
    if !finished {
        diagnostics::too_much_expansion(
            lowering.report,
            lowering.outermost_expansion,
            options.max_expansion,
        );
        return None;
    }
    let result = lowering.pop();
    lowering.plan.finish(result, tree.span(tree.root()));
    Some(Lowered {
        plan: lowering.plan,
        variables: lowering.scope.variables,
        probes: lowering.probes,
    })
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    /// Leaves the node's value on the stack.
    Visit(NodeId),
    /// These take the values of the node's children from the stack.
    Apply(NodeId, Operation),
    CallNative(NodeId, u32),
    Expand(NodeId, u32),
    Assign(NodeId, Text),
    /// Keeps the last value alone.
    Last(NodeId),
    Discard(NodeId),
    Chain(NodeId),
    /// These come after the bounds of a sum or a product, with what `Plan::optimise` was before
    /// them, and after each term.
    Bounds(NodeId, bool),
    Term(NodeId),
    /// These come after a conditional's first, second and third child.
    Then(NodeId),
    Else(NodeId),
    EndIf(NodeId),
    /// The constant branch of `&&` or `||`, and the truth of the other.
    Bool(bool),
    Truth(NodeId),
    Probe(NodeId),
    /// Leaves this definition's body.
    Return(u32),
}

/// The formula, or the body of a definition being expanded.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub expression: &'a Expression,
    pub source: &'a Source,
    pub first_local: usize,
}

pub(super) struct Lowering<'a, T> {
    pub plan: Plan<T>,
    pub scope: Scope<'a, T>,
    report: &'a mut Report,
    pub frame: Frame<'a>,
    /// The meaning of each definition's body, if it has one.
    pub definitions: &'a [Option<Cow<'a, Expression>>],
    /// For each definition, whether it is being expanded.
    pub is_open: Vec<bool>,
    pub callers: Vec<Frame<'a>>,
    pub series: Vec<Series>,
    pub outermost_expansion: Span,
    /// The call in the formula that is being expanded.
    pub call_site: Span,
    pub locals: Vec<(&'a str, Value)>,
    pub tasks: Vec<Task>,
    pub values: Vec<Value>,
    branches: Vec<Branches>,
    probes: Vec<(NodeId, usize)>,
    /// The formula's nodes are visited in a loop, so each finds its children's values on the stack.
    in_order: bool,
}

impl<'a, T: Number> Lowering<'a, T> {
    /// False if definitions and sums would visit more nodes than `budget`.
    fn run_tasks(&mut self, probed: bool, budget: &mut usize) -> bool {
        while let Some(task) = self.tasks.pop() {
            if let Task::Visit(node) = task {
                let Some(left) = budget.checked_sub(self.expansion_cost(node)) else {
                    return false;
                };
                *budget = left;
                if probed {
                    self.plan_probe(node);
                }
            }
            self.run(task);
        }
        true
    }

    #[inline]
    fn run(&mut self, task: Task) {
        match task {
            Task::Visit(node) => self.visit(node),
            Task::Apply(node, operation) => {
                self.reduce(node, |this, first| this.apply(node, operation, first));
            }
            Task::CallNative(node, index) => {
                self.reduce(node, |this, first| this.call(node, index, first))
            }
            Task::Expand(node, index) => self.expand(node, index as usize),
            Task::Assign(node, name) => {
                self.reduce(node, |this, first| this.assign(node, name, first))
            }
            Task::Last(node) => self.reduce(node, |this, _| this.pop()),
            Task::Discard(node) => self.reduce(node, |_, _| Value::None),
            Task::Chain(node) => self.reduce(node, |this, first| this.chain(node, first)),
            Task::Bounds(node, optimise) => self.take_bounds(node, optimise),
            Task::Term(node) => self.take_term(node),
            Task::Then(node) => {
                let condition = self.pop();
                let branches = self.plan.begin_if(condition, self.origin(self.children(node)[0]));
                self.branches.push(branches);
            }
            Task::Else(node) | Task::EndIf(node) => {
                let (value, span) = (self.pop(), self.origin(node));
                let Some(branches) = self.branches.pop() else { return };
                match task {
                    Task::Else(_) => {
                        self.branches.push(self.plan.begin_else(branches, value, span))
                    }
                    _ => self.values.push(self.plan.end_if(branches, value, span)),
                }
            }
            Task::Bool(truth) => self.values.push(self.plan.constant(T::from_bool(truth))),
            Task::Truth(node) => {
                let (inputs, span) = ([self.pop(), Value::None], self.origin(node));
                self.values.push(self.plan.compute(Action::Machine(Op::Truth), inputs, span));
            }
            Task::Probe(node) => {
                self.plan.probe(self.values[self.values.len() - 1], self.origin(node));
                self.probes.push((node, self.values.len()));
            }
            Task::Return(index) => self.leave_definition(index as usize),
        }
    }

    /// A definition or a sum is traced as one step. The bounds of a sum, which are folded, are part
    /// of that.
    fn plan_probe(&mut self, node: NodeId) {
        let is_step = !matches!(
            self.frame.expression.tree.kind(node),
            Meaning::Group | Meaning::Link(_) | Meaning::Sequence
        );
        if is_step && !self.is_expanding() && !self.plan.optimise {
            self.tasks.push(Task::Probe(node));
        }
    }

    #[inline]
    fn visit(&mut self, node: NodeId) {
        let tree = &self.frame.expression.tree;
        match tree.kind(node) {
            Meaning::Number(spelling) => {
                let value = self.literal(node, tree.text(spelling), T::parse(tree.text(spelling)));
                self.values.push(value);
            }
            Meaning::Name(name) => match self.with_indices(tree.text(name)) {
                Some(indexed) => self.name(node, &indexed),
                None => self.name(node, tree.text(name)),
            },
            Meaning::Text(text) => {
                let value = self.text(node, tree.text(text));
                self.values.push(value);
            }
            Meaning::Chain => self.after_children(node, Task::Chain(node)),
            Meaning::Series { .. } => self.begin_series(node),
            Meaning::Group | Meaning::Link(_) => {
                self.tasks.push(Task::Visit(tree.children(node)[0]))
            }
            Meaning::Apply(operation) if self.has_children_done() => {
                self.reduce(node, |this, first| this.apply(node, operation, first))
            }
            Meaning::Apply(operation) => self.begin(node, Callee::Standard(operation)),
            Meaning::Call(name) => {
                let (name, count) = (tree.text(name), tree.children(node).len());
                match self.scope.function(name, count, self.frame.expression.vocabulary) {
                    Some(callee) => self.begin(node, callee),
                    None => {
                        let is_variable = self.variable(name).is_some();
                        self.site(node).unknown_function(name, count, is_variable);
                        self.after_children(node, Task::Discard(node));
                    }
                }
            }
            Meaning::Assign(name) => self.after_children(node, Task::Assign(node, name)),
            Meaning::Sequence => self.after_children(node, Task::Last(node)),
            Meaning::Invalid => self.after_children(node, Task::Discard(node)),
        }
    }

    #[inline]
    fn begin(&mut self, node: NodeId, callee: Callee) {
        match (callee, self.children(node)) {
            (Callee::Standard(Operation::If), &[condition, first, second]) => {
                self.branch(node, condition, &[Task::Visit(first)], &[Task::Visit(second)]);
            }
            (Callee::Standard(Operation::AndThen), &[first, second]) => {
                self.branch(
                    node,
                    first,
                    &[Task::Visit(second), Task::Truth(second)],
                    &[Task::Bool(false)],
                );
            }
            (Callee::Standard(Operation::OrElse), &[first, second]) => {
                self.branch(
                    node,
                    first,
                    &[Task::Bool(true)],
                    &[Task::Visit(second), Task::Truth(second)],
                );
            }
            (Callee::Standard(Operation::Tcl(operation)), _) => match self.refuses(node, operation)
            {
                true => self.values.push(Value::None),
                false => self.after_children(node, Task::CallNative(node, operation as u32)),
            },
            (Callee::Standard(operation), _) => {
                self.after_children(node, Task::Apply(node, operation))
            }
            (Callee::Native(index), _) => {
                self.after_children(node, Task::CallNative(node, index as u32))
            }
            (Callee::Definition(index), _) => {
                self.after_children(node, Task::Expand(node, index as u32))
            }
        }
    }

    fn branch(&mut self, node: NodeId, condition: NodeId, first: &[Task], second: &[Task]) {
        let in_order = [
            &[Task::Visit(condition), Task::Then(node)],
            first,
            &[Task::Else(node)],
            second,
            &[Task::EndIf(node)],
        ];
        self.tasks.extend(in_order.into_iter().flatten().rev());
    }

    #[inline]
    fn after_children(&mut self, node: NodeId, task: Task) {
        self.tasks.push(task);
        if !self.has_children_done() {
            self.tasks.extend(self.children(node).iter().rev().map(|&child| Task::Visit(child)));
        }
    }

    #[inline]
    fn has_children_done(&self) -> bool {
        self.in_order && self.callers.is_empty()
    }

    /// Replaces the values of a node's children, which start at the index given to `combine`.
    #[inline]
    fn reduce(&mut self, node: NodeId, combine: impl FnOnce(&mut Self, usize) -> Value) {
        let first = self.values.len() - self.children(node).len();
        let value = combine(self, first);
        self.values.truncate(first);
        self.values.push(value);
    }

    /// A parameter, or the index of a sum.
    #[inline]
    pub(super) fn local(&self, name: &str) -> Option<Value> {
        let mut locals = self.locals[self.frame.first_local..].iter().rev();
        locals.find(|(local, _)| self.scope.is_same(local, name)).map(|&(_, value)| value)
    }

    #[inline]
    fn variable(&self, name: &str) -> Option<Value> {
        self.local(name)
            .or_else(|| self.scope.variable(name).map(|index| Value::Variable(index as u32)))
    }

    #[inline]
    fn name(&mut self, node: NodeId, name: &str) {
        if let Some(value) = self.variable(name) {
            let vocabulary = self.frame.expression.vocabulary;
            let rival = match vocabulary.constants_yield {
                true => self.scope.own_function(name, 0),
                false => self.scope.function(name, 0, vocabulary),
            };
            if rival.is_some() && self.local(name).is_none() {
                self.site(node).ambiguous(name);
            }
            return self.values.push(value);
        }
        let vocabulary = self.frame.expression.vocabulary;
        let callee = self.scope.function(name, 0, vocabulary);
        if let Some(callee) =
            callee.filter(|callee| !vocabulary.is_tcl || matches!(callee, Callee::Definition(_)))
        {
            return self.begin(node, callee);
        }
        if Self::IS_HOST_TCL {
            return self.look_up(node, name);
        }
        let admitted = self.scope.admit(name, false);
        if admitted.is_none() {
            let locals: Vec<&str> =
                self.locals[self.frame.first_local..].iter().map(|local| local.0).collect();
            self.site(node).unknown_variable(name, &locals);
        }
        self.values.push(admitted.map_or(Value::None, |index| Value::Variable(index as u32)));
    }

    fn assign(&mut self, node: NodeId, name: Text, first: usize) -> Value {
        let name = self.frame.expression.tree.text(name);
        if !self.callers.is_empty() {
            self.site(node).assignment_in_definition();
            return Value::None;
        }
        match self.scope.variable(name).or_else(|| self.scope.admit(name, true)) {
            Some(index) => self.plan.assign(
                Value::Variable(index as u32),
                self.values[first],
                self.origin(node),
            ),
            None => self.site(node).unknown_variable(name, &[]),
        }
        Value::None
    }

    pub(super) fn literal(&mut self, node: NodeId, spelling: &str, value: Option<T>) -> Value {
        let Some(value) = value else {
            self.site(node).out_of_range(spelling);
            return Value::None;
        };
        self.plan.constant(value)
    }

    pub(super) fn pop(&mut self) -> Value {
        self.values.pop().unwrap_or(Value::None)
    }

    pub(super) fn children(&self, node: NodeId) -> &'a [NodeId] {
        self.frame.expression.tree.children(node)
    }

    /// Where in the formula a run-time fault of this node is shown.
    pub(super) fn origin(&self, node: NodeId) -> Span {
        if self.callers.is_empty() { self.frame.expression.tree.span(node) } else { self.call_site }
    }

    pub(super) fn site(&mut self, node: NodeId) -> Site<'_, T> {
        let Frame { expression, source, .. } = self.frame;
        let (span, vocabulary) = (expression.tree.span(node), expression.vocabulary);
        Site { report: self.report, source, span, scope: &self.scope, vocabulary }
    }
}
