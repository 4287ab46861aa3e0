//! Makes the graph of a plan that nothing has been folded in.
//!
//! The optimiser never changes a result, so these are the operations that any image performs.

use std::collections::HashMap;
use std::sync::Arc;

use super::arithmetic::{Arithmetic, Bits, Step};
use super::enclosure::Enclosure;
use super::graph::{Constant, Graph, Kind, Node, NodeId, State};
use super::grid::Grid;
use super::ideal;
use super::numbers::{Ball, Real};
use super::table::Table;
use crate::compile::marked::{Action, Mark, Marked, Value};
use crate::diagnostic::Span;
use crate::operation;
use crate::vm::instruction::Op;
use crate::vm::{Builtin, Number};

/// What a program's variable is to the analysis.
pub(super) struct Variable {
    pub name: String,
    /// The values that it starts with.
    pub grid: Option<Grid>,
    /// For a state, the range that it must stay in.
    pub keeps: Option<Grid>,
    /// For a state, how far the type rounds its first value.
    pub start_error: f64,
}

/// The error has each variable that is read and has no range, and where that is.
pub(super) fn build<T: Number>(
    marked: &Marked<T>,
    variables: &[Variable],
    arithmetic: Arithmetic,
) -> Result<Graph, Vec<(usize, Span)>> {
    let graph = Graph {
        arithmetic,
        nodes: Vec::new(),
        grids: Vec::new(),
        fixed: Vec::new(),
        states: Vec::new(),
        outputs: Vec::new(),
        routines: indexmap::IndexSet::new(),
    };
    let mut builder = Builder {
        marked,
        variables,
        graph,
        span: Span::default(),
        is_folded: false,
        steps: vec![0; marked.plan.steps.len()],
        values: vec![None; variables.len()],
        constants: HashMap::new(),
        shared: HashMap::new(),
        tables: HashMap::new(),
        branches: Vec::new(),
        is_closed: Vec::new(),
        arguments: [0; 2],
        assigned: indexmap::IndexMap::new(),
        kept: Vec::new(),
        unranged: Vec::new(),
    };
    builder.value(Value::NONE);
    let mut index = 0;
    while index < marked.plan.steps.len() {
        index = builder.take(index) + 1;
    }
    builder.finish()
}

struct Builder<'a, T> {
    marked: &'a Marked<T>,
    variables: &'a [Variable],
    graph: Graph,
    span: Span,
    /// Whether the compiler calculates the current step, so that the device does not.
    is_folded: bool,
    /// The node of each of the plan's steps, and of each variable.
    steps: Vec<NodeId>,
    values: Vec<Option<NodeId>>,
    /// By value and spelling. Equal steps round alike, and sharing them lets their errors cancel.
    constants: HashMap<(Bits, &'a str), NodeId>,
    shared: HashMap<(Step, [NodeId; 3], bool), NodeId>,
    tables: HashMap<&'a str, Arc<Table>>,
    /// Those that are open, each with the value of the branch before it.
    branches: Vec<(NodeId, NodeId)>,
    /// By node, whether it is a branch that has ended.
    is_closed: Vec<bool>,
    arguments: [NodeId; 2],
    assigned: indexmap::IndexMap<usize, NodeId>,
    /// Each state that must stay in a range, and its next value.
    kept: Vec<(usize, NodeId)>,
    unranged: Vec<(usize, Span)>,
}

impl<'a, T: Number> Builder<'a, T> {
    /// Gives the index of the last step that it has taken.
    fn take(&mut self, mut index: usize) -> usize {
        let step = &self.marked.plan.steps[index];
        self.span = step.span;
        self.is_folded = self.marked.plan.value_of(Value::Step(index as u32)).is_some();
        let node = match self.marked.marks.get(&index) {
            Some(Mark::Literal(text)) => {
                self.literal(step.inputs[0], text, || Real::parse(text).unwrap_or(Real::UNKNOWN))
            }
            Some(Mark::Constant(constant)) => {
                self.literal(step.inputs[0], constant.name(), || value_of(*constant))
            }
            Some(Mark::Table { name, points, last_step }) => {
                let (x, arithmetic) = (self.value(step.inputs[0]), self.graph.arithmetic);
                let table = self
                    .tables
                    .entry(name)
                    .or_insert_with(|| Arc::new(Table::new::<T>(points, &arithmetic)));
                let kind = Kind::Table(table.clone());
                index = *last_step;
                self.push(kind, [x; 3])
            }
            None => self.act(step.action, step.inputs),
        };
        self.steps[index] = node;
        index
    }

    fn act(&mut self, action: Action, [first, second]: [Value; 2]) -> NodeId {
        let x = self.value(first);
        if let (Action::Assign, Value::Variable(variable)) = (action, second) {
            self.assign(variable as usize, x);
            return x;
        }
        let y = if second == Value::NONE { x } else { self.value(second) };
        match action {
            Action::Machine(Op::Truth) => self.truth(x),
            Action::Machine(Op::Not) => self.against_zero(Op::Equal, x),
            Action::Machine(op @ (Op::And | Op::Or | Op::Xor)) => {
                let (x, y) = (self.truth(x), self.truth(y));
                let step = match op {
                    Op::And => Step::Builtin(Builtin::MIN),
                    Op::Or => Step::Builtin(Builtin::MAX),
                    _ => Step::Machine(Op::NotEqual),
                };
                self.apply(step, [x, y, x])
            }
            Action::Machine(op) if ideal::orders_of(op).is_some() => self.compare(op, x, y),
            Action::Machine(op) => self.apply(Step::Machine(op), [x, y, x]),
            Action::Power(exponent) => (0..exponent.ilog2()).rev().fold(x, |power, bit| {
                let square = self.apply(Step::Machine(Op::Multiply), [power; 3]);
                if exponent >> bit & 1 == 1 {
                    self.apply(Step::Machine(Op::Multiply), [square, x, square])
                } else {
                    square
                }
            }),
            Action::Apply(Builtin::FMA) => {
                let [factor, term] = self.arguments;
                let product = self.apply(Step::Product, [x, factor, x]);
                self.apply(Step::Builtin(Builtin::FMA), [product, term, product])
            }
            Action::Apply(builtin) => self.apply(Step::Builtin(builtin), [x, y, x]),
            Action::Argument(place) => {
                self.arguments[usize::from(place).min(1)] = x;
                x
            }
            Action::Call { function, .. } => {
                self.push(Kind::Call(self.marked.functions[usize::from(function)].clone()), [0; 3])
            }
            Action::NoCase => self.push(Kind::NoCase, [0; 3]),
            Action::If => {
                let condition = self.truth(x);
                self.open_branch(true, condition, x)
            }
            Action::Else => {
                let (condition, _) = self.close_branch();
                self.open_branch(false, condition, x)
            }
            Action::EndIf => {
                let (condition, if_true) = self.close_branch();
                self.push(Kind::Choice, [if_true, x, condition])
            }
            Action::Assign | Action::Probe | Action::Copy => x,
        }
    }

    fn assign(&mut self, variable: usize, value: NodeId) {
        self.values[variable] = Some(value);
        match &self.variables[variable].keeps {
            Some(range) => {
                self.push(Kind::Keeps(Box::new(range.clone())), [value; 3]);
                self.kept.push((variable, value));
            }
            None => _ = self.assigned.insert(variable, value),
        }
    }

    fn open_branch(&mut self, truth: bool, condition: NodeId, earlier_value: NodeId) -> NodeId {
        let branch = self.push(Kind::Branch(truth), [condition; 3]);
        self.branches.push((branch, earlier_value));
        branch
    }

    /// Gives its condition, and the value of the branch before it.
    fn close_branch(&mut self) -> (NodeId, NodeId) {
        let (branch, earlier_value) = self.branches.pop().expect("a plan's conditionals nest");
        self.is_closed[branch] = true;
        (self.graph.nodes[branch].operands[0], earlier_value)
    }

    /// `abs(v) > c` leaves `v` in two intervals. So it gets a test of the sign of `v` as its third
    /// operand, which lets a search take them one at a time.
    fn compare(&mut self, op: Op, x: NodeId, y: NodeId) -> NodeId {
        let signed = [x, y]
            .map(|id| &self.graph.nodes[id])
            .into_iter()
            .find(|node| node.step() == Some(Step::Builtin(Builtin::ABS)))
            .map(|node| node.operands[0]);
        let third = signed.map_or(x, |signed| self.against_zero(Op::Less, signed));
        self.apply(Step::Machine(op), [x, y, third])
    }

    fn truth(&mut self, x: NodeId) -> NodeId {
        match self.graph.nodes[x].step() {
            Some(Step::Machine(op)) if ideal::orders_of(op).is_some() => x,
            _ => self.against_zero(Op::NotEqual, x),
        }
    }

    fn against_zero(&mut self, op: Op, x: NodeId) -> NodeId {
        let zero = self.value(Value::NONE);
        self.apply(Step::Machine(op), [x, zero, x])
    }

    fn value(&mut self, value: Value) -> NodeId {
        match value {
            Value::Step(step) => self.steps[step as usize],
            Value::Variable(variable) => self.variable(variable as usize),
            _ => self.exact(self.marked.plan.value_of(value).map_or(Bits::ZERO, Bits::of)),
        }
    }

    fn variable(&mut self, index: usize) -> NodeId {
        let node = self.values[index].unwrap_or_else(|| match self.variables[index].grid.clone() {
            Some(grid) if grid.len() == 1 => {
                let value = grid.value(grid.first, &self.graph.arithmetic);
                self.graph.fixed.push(grid);
                self.exact(value)
            }
            Some(grid) => {
                self.graph.grids.push(grid);
                self.push(Kind::Input(self.graph.grids.len() - 1), [0; 3])
            }
            None => {
                self.unranged.push((index, self.span));
                0
            }
        });
        *self.values[index].insert(node)
    }

    fn exact(&mut self, actual: Bits) -> NodeId {
        let ball = self.graph.arithmetic.ball(actual);
        self.shared_constant(actual, "", || Real::Near(ball).exactly())
    }

    fn literal(&mut self, value: Value, spelling: &'a str, ideal: impl FnOnce() -> Real) -> NodeId {
        self.shared_constant(
            self.marked.plan.value_of(value).map_or(Bits::ZERO, Bits::of),
            spelling,
            ideal,
        )
    }

    fn shared_constant(
        &mut self,
        actual: Bits,
        spelling: &'a str,
        ideal: impl FnOnce() -> Real,
    ) -> NodeId {
        let known = self.constants.get(&(actual, spelling)).copied();
        let node = known.unwrap_or_else(|| self.constant(actual, ideal(), false));
        *self.constants.entry((actual, spelling)).or_insert(node)
    }

    fn constant(&mut self, actual: Bits, ideal: Real, is_quotient: bool) -> NodeId {
        let (ball, near) = (self.graph.arithmetic.ball(actual), ideal.near());
        let (exact, error) = (
            Enclosure::exact(ball.interval(), 0.0, &self.graph.arithmetic),
            Real::Near(ball).sub(&ideal).interval(),
        );
        let enclosure = Enclosure { ideal: near.interval(), error, own_error: error, ..exact };
        let constant = Constant { actual, near, ideal, enclosure, is_quotient };
        self.push(Kind::Constant(Box::new(constant)), [0; 3])
    }

    fn apply(&mut self, step: Step, mut operands: [NodeId; 3]) -> NodeId {
        let written = operands;
        if matches!(step, Step::Machine(Op::Add | Op::Multiply)) {
            operands = [written[0].min(written[1]), written[0].max(written[1]), 0];
        }
        let may_fold = match step {
            Step::Builtin(builtin) if !self.is_folded => {
                self.graph.routines.insert(builtin);
                self.graph.arithmetic.is_reproducible(builtin)
            }
            Step::Product => false,
            _ => true,
        };
        let key = (step, operands, may_fold);
        let is_in_reach = |&node: &NodeId| {
            self.graph.nodes[node].branch.is_none_or(|branch| !self.is_closed[branch])
        };
        if let Some(node) = self.shared.get(&key).copied().filter(is_in_reach) {
            return node;
        }
        let folded = may_fold.then(|| self.fold(step, written)).flatten();
        let node = folded.unwrap_or_else(|| self.push(Kind::Step(step), written));
        self.shared.insert(key, node);
        node
    }

    /// A step of constants is a constant too, unless it fails or its real value is in doubt.
    fn fold(&mut self, step: Step, operands: [NodeId; 3]) -> Option<NodeId> {
        let [x, y, z] = operands.map(|operand| self.graph.nodes[operand].constant());
        let (x, y, z) = (x?, y?, z?);
        let actual = (self.graph.arithmetic.compute)(step, [x.actual, y.actual, z.actual]).ok()?;
        let ideal = ideal::apply(step, &x.ideal, &y.ideal).exactly();
        let is_quotient = step == Step::Machine(Op::Divide);
        ideal
            .ball()
            .filter(|ball| ball.is_known())
            .map(|_| self.constant(actual, ideal, is_quotient))
    }

    fn push(&mut self, kind: Kind, operands: [NodeId; 3]) -> NodeId {
        let minus_zero = |place: usize| self.graph.nodes[operands[place]].may_be_minus_zero;
        let may_be_minus_zero = match &kind {
            Kind::Input(_) | Kind::Step(Step::Builtin(Builtin::ABS)) => false,
            Kind::Constant(constant) => {
                constant.actual != Bits::ZERO && self.graph.arithmetic.rank(constant.actual) == 0
            }
            Kind::Step(Step::Machine(Op::Add)) => minus_zero(0) && minus_zero(1),
            Kind::Step(Step::Machine(Op::Subtract)) => minus_zero(0),
            _ => self.graph.arithmetic.is_float(),
        };
        let is_leaf = matches!(kind, Kind::Input(_) | Kind::Constant(_));
        let branch = self.branches.last().filter(|_| !is_leaf).map(|&(branch, _)| branch);
        let is_reproducible = match kind {
            Kind::Call(_) => false,
            Kind::Step(Step::Product) => self.graph.arithmetic.is_reproducible(Builtin::FMA),
            Kind::Step(Step::Builtin(builtin)) => self.graph.arithmetic.is_reproducible(builtin),
            _ => true,
        } && (is_leaf
            || operands.iter().chain(&branch).all(|&node| self.graph.nodes[node].is_reproducible));
        self.graph.nodes.push(Node {
            kind,
            operands,
            branch,
            span: self.span,
            may_be_minus_zero,
            is_reproducible,
        });
        self.is_closed.push(false);
        self.graph.nodes.len() - 1
    }

    fn finish(mut self) -> Result<Graph, Vec<(usize, Span)>> {
        let ends_in_value =
            self.marked.plan.steps.last().is_some_and(|last| last.action == Action::Copy);
        self.graph.outputs = match self.steps.last() {
            Some(&value) if ends_in_value => vec![(None, value)],
            _ => self
                .assigned
                .iter()
                .map(|(&variable, &node)| (Some(self.variables[variable].name.clone()), node))
                .collect(),
        };
        let inputs: HashMap<_, _> =
            self.graph.grids.iter().map(|grid| &*grid.name).zip(0..).collect();
        for &(variable, next) in &self.kept {
            let Variable { name, start_error, .. } = &self.variables[variable];
            self.graph.outputs.push((Some(name.clone()), next));
            self.graph
                .states
                .push(State { input: inputs.get(&**name).copied(), start_error: *start_error });
        }
        if self.unranged.is_empty() { Ok(self.graph) } else { Err(self.unranged) }
    }
}

fn value_of(constant: operation::Constant) -> Real {
    Real::Near(match constant {
        operation::Constant::Pi => Ball::PI,
        operation::Constant::Tau => Ball::PI * 2.0,
        operation::Constant::E => Ball::ONE.exp(),
        operation::Constant::ImaginaryUnit => Ball::UNKNOWN,
    })
}
