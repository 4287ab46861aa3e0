//! Walks a statement's tree in the order of evaluation, with a stack of its own.

use super::scope::{Callee, Scope};
use super::series::Series;
use super::{Site, Target, diagnostics};
use crate::diagnostic::{Files, Report, Source, Span};
use crate::graph::{Folder, Graph, Kind, Known, Module, Node};
use crate::ir::{Expression, Meaning, NodeId, Quotient, Text, Tree};
use crate::operation::Operation;

/// The nodes in a task are those of the text's tree. The stack of values holds nodes of the graph.
#[derive(Clone, Copy)]
pub(super) enum Task {
    /// Leaves the node's value on the stack.
    Visit(NodeId),
    /// These take the values of the node's children from the stack.
    Apply(NodeId, Operation),
    Quotient(NodeId, Quotient),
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
    /// Comes after the child at this index, of an operation that has branches.
    Branch(NodeId, Operation, u8),
    MarkStep(NodeId),
    /// Leaves a function that has been inlined.
    Return,
    /// Ends the body of a sheet's value, which this node names.
    EndValue(NodeId),
}

/// A statement that is being walked.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub statement: usize,
    pub expression: &'a Expression,
    pub source: &'a Source,
    pub first_local: usize,
    /// The span of the call or the name that led here.
    pub call: Span,
    /// Where its text starts among the graph's files. If that is none of them, its run-time faults
    /// are shown at the call.
    pub start: Option<usize>,
    /// Whether it is inlined at each call. The formula and a sheet's values are not.
    pub is_expansion: bool,
}

impl Frame<'_> {
    /// Returns where a run-time fault of a node is shown.
    #[inline]
    pub(super) fn origin(&self, node: NodeId) -> Span {
        self.start.map_or(self.call, |start| self.expression.tree.span(node).shifted(start))
    }
}

/// The statements that are open, innermost last. They are kept apart from the rest of the walk so
/// that a site can be borrowed together with the scope.
pub(super) struct Frames<'a> {
    pub report: &'a mut Report,
    pub open: Vec<Frame<'a>>,
}

impl<'a> Frames<'a> {
    #[inline]
    pub(super) fn top(&self) -> &Frame<'a> {
        self.open.last().expect("a statement is being walked")
    }

    pub(super) fn site(&mut self, node: NodeId) -> Site<'_> {
        let frame @ Frame { expression, source, .. } = *self.top();
        Site { report: self.report, source, expression, node, origin: frame.origin(node) }
    }
}

/// A body that is being made.
pub(super) struct Draft {
    pub nodes: Tree<Node>,
    /// What is known of the first nodes, as far as a sum has needed that.
    pub known: Vec<Known>,
    /// How many values and sums of other bodies were open when it began.
    pub first_value: usize,
    pub first_series: usize,
    /// How many of its sums have their bounds being worked out.
    pub open_bounds: usize,
    pub expansion: usize,
}

impl Draft {
    pub(super) fn new(capacity: usize, first_value: usize, first_series: usize) -> Self {
        let nodes = Tree::with_capacity(capacity);
        Self { nodes, known: Vec::new(), first_value, first_series, open_bounds: 0, expansion: 0 }
    }
}

pub(super) struct Walk<'a, 'm> {
    pub module: &'a Module<'a>,
    pub folder: &'a mut Folder<'m>,
    pub target: Target,
    marks_steps: bool,
    pub scope: Scope<'a>,
    pub frames: Frames<'a>,
    pub graph: Graph,
    /// The bodies that are being made, innermost last. A value is made where it is first named.
    pub drafts: Vec<Draft>,
    /// How many values of the graph's order the folder has seen.
    pub folded: usize,
    /// Indexed by definition: true if it is among the frames.
    pub is_open: Vec<bool>,
    /// The definitions that are open, each with the span that named it.
    pub links: Vec<(usize, Span)>,
    pub series: Vec<Series>,
    /// The parameters of functions, the indices of sums, and names that a formula assigns for itself.
    pub locals: Vec<(&'a str, NodeId)>,
    pub tasks: Vec<Task>,
    pub values: Vec<NodeId>,
    /// The conditions and first branches of the conditionals that are open.
    pub branches: Vec<NodeId>,
    pub outermost_expansion: Span,
    /// How many more nodes functions and sums may visit; `None` once they have passed that.
    pub budget: Option<usize>,
}

impl<'a, 'm: 'a> Walk<'a, 'm> {
    pub(super) fn new(
        folder: &'a mut Folder<'m>,
        target: Target,
        marks_steps: bool,
        report: &'a mut Report,
    ) -> Self {
        let module = folder.module;
        let definitions = module.symbols.definitions.len();
        let has_aliases = module.expressions().any(|each| each.vocabulary.spells_out_letters);
        let scope = Scope::new(&module.symbols, has_aliases, folder.numbers.has_imaginary_unit());
        let graph = Graph {
            bodies: (0..module.statement_count()).map(|_| None).collect(),
            order: Vec::new(),
            is_used: vec![false; definitions],
            variables: module.symbols.variables.clone(),
            files: Files::new(module.source.clone()),
            is_complete: true,
        };
        Self {
            module,
            folder,
            target,
            marks_steps,
            scope,
            frames: Frames { report, open: Vec::new() },
            graph,
            drafts: Vec::new(),
            folded: 0,
            is_open: vec![false; definitions],
            links: Vec::new(),
            series: Vec::new(),
            locals: Vec::new(),
            tasks: Vec::with_capacity(32),
            values: Vec::with_capacity(16),
            branches: Vec::new(),
            outermost_expansion: Span::default(),
            budget: Some(module.max_expansion),
        }
    }

    pub(super) fn into_graph(self) -> Graph {
        if self.budget.is_none() {
            let span = self.graph.files.in_main(self.outermost_expansion);
            diagnostics::too_much_expansion(self.frames.report, span, self.module.max_expansion);
        }
        Graph { variables: self.scope.variables, is_complete: self.budget.is_some(), ..self.graph }
    }

    /// Stops early if functions and sums pass the expansion limit.
    pub(super) fn run_tasks(&mut self) {
        while self.budget.is_some()
            && let Some(task) = self.tasks.pop()
        {
            self.run(task);
        }
    }

    fn run(&mut self, task: Task) {
        match task {
            Task::Visit(node) => self.visit(node),
            Task::Apply(node, operation) => self.apply(node, operation),
            Task::CallNative(node, index) => self.reduce(node, Kind::Call(index)),
            Task::Quotient(node, quotient) => self.quotient(node, quotient),
            Task::CallUnknown(node, name) => {
                let name = self.intern(self.tree().text(name));
                self.reduce(node, Kind::FreeCall(name));
            }
            Task::Expand(node, index) => self.expand(node, index as usize),
            Task::Assign(node, name) => self.assign(node, self.tree().text(name)),
            Task::Sequence(node) => self.reduce(node, Kind::Sequence),
            Task::Discard(node) => self.reduce(node, Kind::Invalid),
            Task::Chain(node) => self.chain(node),
            Task::Bounds(node) => self.take_bounds(node),
            Task::Term(node) => self.take_term(node),
            Task::Branch(node, operation, child) => self.branch(node, operation, child.into()),
            Task::MarkStep(node) => {
                self.add(Kind::Step, node, &[self.values[self.values.len() - 1]]);
            }
            Task::Return => self.leave(),
            Task::EndValue(node) => self.end_used_value(node),
        }
    }

    fn visit(&mut self, node: NodeId) {
        let tree = self.tree();
        let kind = tree.kind(node);
        if self.is_expanding() {
            self.spend(self.expansion_cost(node));
        } else if self.marks_steps {
            // A trace shows a call as one step, and likewise a sum with its bounds.
            let is_step = !matches!(kind, Meaning::Group | Meaning::Link(_) | Meaning::Sequence);
            if is_step && self.draft().open_bounds == 0 {
                self.tasks.push(Task::MarkStep(node));
            }
        }
        match kind {
            Meaning::Number(spelling) => {
                let number = self.number(tree.text(spelling), node);
                self.values.push(number);
            }
            Meaning::Text(text) => self.text(tree.text(text), node),
            Meaning::Name(name) => match self.with_indices(node, tree.text(name)) {
                Some(indexed) => self.name(node, &indexed, true),
                None => self.name(node, tree.text(name), true),
            },
            Meaning::Variable(name) => self.name(node, tree.text(name), false),
            Meaning::Chain => self.after_children(node, Task::Chain(node)),
            Meaning::Series { .. } => self.begin_series(node),
            Meaning::Group | Meaning::Link(_) => {
                self.tasks.push(Task::Visit(tree.children(node)[0]));
            }
            Meaning::Apply(operation) => self.begin(node, Callee::Standard(operation)),
            Meaning::Call(name) => self.call(node, name),
            Meaning::Assign(name) => self.after_children(node, Task::Assign(node, name)),
            Meaning::Sequence => self.after_children(node, Task::Sequence(node)),
            Meaning::Invalid => self.after_children(node, Task::Discard(node)),
        }
    }

    pub(super) fn begin(&mut self, node: NodeId, callee: Callee) {
        let task = match callee {
            Callee::Standard(operation) if operation.is_lazy() => {
                for (index, &child) in self.tree().children(node).iter().enumerate().rev() {
                    let branch = Task::Branch(node, operation, index as u8);
                    self.tasks.extend([branch, Task::Visit(child)]);
                }
                return;
            }
            Callee::Standard(Operation::Host(operation)) if self.target == Target::Image => {
                return self.refuse_on_a_device(node, operation);
            }
            Callee::Constant(index) => return self.push(Kind::NamedConstant(index as u32), node),
            Callee::Standard(operation) => Task::Apply(node, operation),
            Callee::Native(index) => Task::CallNative(node, index as u32),
            Callee::Definition(index) => Task::Expand(node, index as u32),
        };
        self.after_children(node, task);
    }

    pub(super) fn after_children(&mut self, node: NodeId, task: Task) {
        self.tasks.push(task);
        self.tasks.extend(self.tree().children(node).iter().rev().map(|&child| Task::Visit(child)));
    }

    /// Replaces the values of a node's children by a node of the graph that has them as operands.
    #[inline]
    pub(super) fn reduce(&mut self, node: NodeId, kind: Kind) {
        let first = self.values.len() - self.tree().children(node).len();
        let (made, span) = self.describe(kind, node);
        let draft = self.drafts.last_mut().expect("a body is being made");
        let value = draft.nodes.push(made, span, &self.values[first..]);
        self.values.truncate(first);
        self.values.push(value);
    }

    /// Leaves a node with no operands on the stack.
    #[inline]
    pub(super) fn push(&mut self, kind: Kind, node: NodeId) {
        let value = self.add(kind, node, &[]);
        self.values.push(value);
    }

    /// Adds a node to the graph, for this node of the text.
    #[inline]
    pub(super) fn add(&mut self, kind: Kind, node: NodeId, operands: &[NodeId]) -> NodeId {
        let (made, span) = self.describe(kind, node);
        self.draft_mut().nodes.push(made, span, operands)
    }

    #[inline]
    pub(super) fn describe(&self, kind: Kind, node: NodeId) -> (Node, Span) {
        let frame = self.frames.top();
        let height = (self.values.len() - self.draft().first_value) as u32;
        (Node { kind, written: Some((frame.statement as u32, node)), height }, frame.origin(node))
    }

    #[inline]
    pub(super) fn intern(&mut self, text: &str) -> Text {
        self.draft_mut().nodes.intern(text)
    }

    pub(super) fn pop(&mut self) -> NodeId {
        self.values.pop().expect("each child leaves a value")
    }

    #[inline]
    pub(super) fn tree(&self) -> &'a Tree<Meaning> {
        &self.frames.top().expression.tree
    }

    #[inline]
    pub(super) fn draft(&self) -> &Draft {
        self.drafts.last().expect("a body is being made")
    }

    #[inline]
    pub(super) fn draft_mut(&mut self) -> &mut Draft {
        self.drafts.last_mut().expect("a body is being made")
    }
}
