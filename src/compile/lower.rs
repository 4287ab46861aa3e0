//! Walks the tree in the order of evaluation, with a stack of its own, and fills in a plan.

use std::sync::Arc;

use super::complaints::{self, Site};
use super::names::{Callee, Scope};
use super::plan::{Action, Branches, Plan, Value};
use crate::diagnostic::{Report, Source, Span};
use crate::ir::{Expression, Ir, Meaning, NodeId, Text};
use crate::operation::Operation;
use crate::options::Options;
use crate::symbols::{Names, Symbols};
use crate::vm::instruction::{Op, Shape};
use crate::vm::{Builtin, Decimal, Number, semantics};

/// `None` if the expansion limit was reached.
pub(super) fn lower<T: Number>(
    expression: &Expression,
    symbols: &Symbols<T>,
    options: &Options,
    report: &mut Report,
) -> Option<(Plan<T>, Arc<Names>)> {
    let (tree, source) = (&expression.tree, report.source().clone());
    let mut lowering = Lowering {
        plan: Plan::new(tree.len(), options.optimise),
        scope: Scope::new(symbols),
        report,
        frame: Frame { expression, source: &source, definition: None, first_local: 0 },
        callers: Vec::new(),
        call_site: Span::default(),
        locals: Vec::new(),
        tasks: Vec::with_capacity(32),
        values: Vec::with_capacity(16),
        branches: Vec::new(),
    };
    lowering.tasks.push(Task::Visit(tree.root()));
    let mut expanded = 0;
    while let Some(task) = lowering.tasks.pop() {
        expanded += usize::from(!lowering.callers.is_empty() && matches!(task, Task::Visit(_)));
        if expanded > options.max_expansion {
            complaints::too_much_expansion(
                lowering.report,
                lowering.call_site,
                options.max_expansion,
            );
            return None;
        }
        lowering.run(task);
    }
    let result = lowering.pop();
    lowering.plan.finish(result, tree.span(tree.root()));
    Some((lowering.plan, lowering.scope.variables))
}

#[derive(Clone, Copy)]
enum Task {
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
    /// These come after a conditional's first, second and third child.
    Then(NodeId),
    Else(NodeId),
    EndIf(NodeId),
    /// Leaves a definition's body.
    Return,
}

/// The formula, or the body of a definition being expanded.
#[derive(Clone, Copy)]
struct Frame<'a> {
    expression: &'a Expression,
    source: &'a Source,
    definition: Option<u32>,
    first_local: usize,
}

struct Lowering<'a, T> {
    plan: Plan<T>,
    scope: Scope<'a, T>,
    report: &'a mut Report,
    frame: Frame<'a>,
    callers: Vec<Frame<'a>>,
    /// The call in the formula that is being expanded.
    call_site: Span,
    locals: Vec<(&'a str, Value)>,
    tasks: Vec<Task>,
    values: Vec<Value>,
    branches: Vec<Branches>,
}

impl<'a, T: Number> Lowering<'a, T> {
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
            Task::Expand(node, index) => self.expand(node, index),
            Task::Assign(node, name) => {
                self.reduce(node, |this, first| this.assign(node, name, first))
            }
            Task::Last(node) => self.reduce(node, |this, _| this.pop()),
            Task::Discard(node) => self.reduce(node, |_, _| Value::None),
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
            Task::Return => {
                self.locals.truncate(self.frame.first_local);
                self.frame = self.callers.pop().unwrap_or(self.frame);
            }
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
            Meaning::Name(name) => self.name(node, tree.text(name)),
            Meaning::Group => self.tasks.push(Task::Visit(tree.children(node)[0])),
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
            (Callee::Standard(Operation::If), &[condition, first, second]) => self.tasks.extend([
                Task::EndIf(node),
                Task::Visit(second),
                Task::Else(node),
                Task::Visit(first),
                Task::Then(node),
                Task::Visit(condition),
            ]),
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

    #[inline]
    fn after_children(&mut self, node: NodeId, task: Task) {
        self.tasks.push(task);
        self.tasks.extend(self.children(node).iter().rev().map(|&child| Task::Visit(child)));
    }

    /// Replaces the values of a node's children, which start at the index given to `combine`.
    #[inline]
    fn reduce(&mut self, node: NodeId, combine: impl FnOnce(&mut Self, usize) -> Value) {
        let first = self.values.len() - self.children(node).len();
        let value = combine(self, first);
        self.values.truncate(first);
        self.values.push(value);
    }

    #[inline]
    fn variable(&self, name: &str) -> Option<Value> {
        let local = self.locals[self.frame.first_local..].iter().rfind(|(local, _)| *local == name);
        let global = || self.scope.variable(name).map(|index| Value::Variable(index as u32));
        local.map(|&(_, value)| value).or_else(global)
    }

    #[inline]
    fn name(&mut self, node: NodeId, name: &str) {
        if let Some(value) = self.variable(name) {
            let is_local =
                || self.locals[self.frame.first_local..].iter().any(|(local, _)| *local == name);
            let vocabulary = self.frame.expression.vocabulary;
            let rival = match vocabulary.constants_yield {
                true => self.scope.own_function(name, 0),
                false => self.scope.function(name, 0, vocabulary),
            };
            if rival.is_some() && !is_local() {
                self.site(node).ambiguous(name);
            }
            return self.values.push(value);
        }
        if let Some(callee) = self.scope.function(name, 0, self.frame.expression.vocabulary) {
            return self.begin(node, callee);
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

    fn literal(&mut self, node: NodeId, spelling: &str, value: Option<T>) -> Value {
        let Some(value) = value else {
            self.site(node).out_of_range(spelling);
            return Value::None;
        };
        self.plan.constant(value)
    }

    /// `first` is the index of the first operand on the stack.
    #[inline]
    fn apply(&mut self, node: NodeId, operation: Operation, first: usize) -> Value {
        let span = self.origin(node);
        let operand =
            |this: &Self, index| this.values.get(first + index).copied().unwrap_or(Value::None);
        let x = operand(self, 0);
        match operation {
            Operation::Identity | Operation::If => x,
            Operation::Machine(op) if op.shape() == Shape::Bare => {
                self.plan.compute(Action::Machine(op), [x, Value::None], span)
            }
            Operation::Machine(op) => {
                if op.needs_order() && !T::ORDERED {
                    self.site(node).unsupported("order, so no `<` or `>`");
                }
                self.fold_left(Action::Machine(op), first, span)
            }
            Operation::Juxtapose => self.fold_left(Action::Machine(Op::Multiply), first, span),
            Operation::Percent => {
                let hundred = self.literal(node, "100", T::from_decimal(Decimal::new(100, 0)));
                self.plan.compute(Action::Machine(Op::Divide), [x, hundred], span)
            }
            Operation::Constant(constant) => {
                let Some(value) = constant.value() else {
                    let name = self.frame.expression.tree.span(node).of(self.frame.source.text());
                    self.site(node).unsupported(&format!("`{name}`"));
                    return Value::None;
                };
                self.plan.constant(value)
            }
            Operation::Clamp => {
                self.require(node, Builtin::MIN);
                self.require(node, Builtin::MAX);
                let raised =
                    self.plan.compute(Action::Apply(Builtin::MAX), [x, operand(self, 1)], span);
                self.plan.compute(Action::Apply(Builtin::MIN), [raised, operand(self, 2)], span)
            }
            Operation::Builtin(builtin) => {
                if builtin == Builtin::POW
                    && let Some(exponent) = self.small_exponent(node)
                {
                    return self.plan.compute(Action::Power(exponent), [x, Value::None], span);
                }
                self.require(node, builtin);
                match builtin.arity() {
                    1 => self.plan.compute(Action::Apply(builtin), [x, Value::None], span),
                    2 => self.fold_left(Action::Apply(builtin), first, span),
                    _ => self.plan.apply_ternary(
                        builtin,
                        [x, operand(self, 1), operand(self, 2)],
                        span,
                    ),
                }
            }
        }
    }

    #[inline]
    fn fold_left(&mut self, action: Action, first: usize, span: Span) -> Value {
        let operands = self.values[first..].iter().copied();
        operands
            .reduce(|left, right| self.plan.compute(action, [left, right], span))
            .unwrap_or(Value::None)
    }

    /// A power whose exponent is a whole literal from 2 to 8 is multiplication.
    fn small_exponent(&self, power: NodeId) -> Option<u8> {
        let tree = &self.frame.expression.tree;
        let Meaning::Number(_) = tree.kind(tree.ungrouped(*tree.children(power).get(1)?)) else {
            return None;
        };
        semantics::small_exponent(self.plan.value_of(*self.values.last()?)?)
            .map(|exponent| exponent as u8)
    }

    fn require(&mut self, node: NodeId, builtin: Builtin) {
        if builtin.find_in(T::LIBRARY).is_none() {
            let tree = &self.frame.expression.tree;
            let name = match tree.kind(node) {
                Meaning::Call(name) => tree.text(name),
                _ => builtin.name(),
            };
            self.site(node).unsupported(&format!("`{name}`"));
        }
    }

    fn call(&mut self, node: NodeId, index: u32, first: usize) -> Value {
        let (native, span) = (&self.scope.symbols.natives[index as usize], self.origin(node));
        let (Ok(index), Ok(_)) = (u8::try_from(index), u8::try_from(self.values.len() - first))
        else {
            self.site(node).call_too_large(&native.name);
            return Value::None;
        };
        self.plan.call(index, native, &self.values[first..], span)
    }

    fn expand(&mut self, node: NodeId, index: u32) {
        let definition = &self.scope.symbols.definitions[index as usize].0;
        let is_active = |frame: &Frame<'_>| frame.definition == Some(index);
        if is_active(&self.frame) || self.callers.iter().any(is_active) {
            self.site(node).recursive(&definition.name);
            return self.tasks.push(Task::Discard(node));
        }
        let Ir::Meaning(expression) = &definition.body else {
            return self.tasks.push(Task::Discard(node));
        };
        self.call_site = self.origin(node);
        let (source, first_local) = (definition.report.source(), self.locals.len());
        let arguments = self.values.drain(self.values.len() - definition.parameters.len()..);
        self.locals.extend(definition.parameters.iter().map(String::as_str).zip(arguments));
        let frame = Frame { expression, source, definition: Some(index), first_local };
        self.callers.push(std::mem::replace(&mut self.frame, frame));
        self.tasks.extend([Task::Return, Task::Visit(expression.tree.root())]);
    }

    fn pop(&mut self) -> Value {
        self.values.pop().unwrap_or(Value::None)
    }

    fn children(&self, node: NodeId) -> &'a [NodeId] {
        self.frame.expression.tree.children(node)
    }

    /// Where in the formula a run-time fault of this node is shown.
    fn origin(&self, node: NodeId) -> Span {
        if self.callers.is_empty() { self.frame.expression.tree.span(node) } else { self.call_site }
    }

    fn site(&mut self, node: NodeId) -> Site<'_, T> {
        let Frame { expression, source, .. } = self.frame;
        let (span, vocabulary) = (expression.tree.span(node), expression.vocabulary);
        Site { report: self.report, source, span, scope: &self.scope, vocabulary }
    }
}
