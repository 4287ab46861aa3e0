//! Builds the analysis's graph from a checked program.
//!
//! The optimiser never changes a result, so these are the operations that any image performs.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::grid::Grid;
use super::table::Table;
use super::{Constant, Graph, Kind, Node, NodeId, State};
use crate::analysis::numbers::{Ball, Real};
use crate::analysis::steps::{Arithmetic, Bits, Enclosure, Step, ideal};
use crate::compile::Checked;
use crate::diagnostic::Span;
use crate::graph::{self as program, Input, Primitive};
use crate::ir;
use crate::operation::{self, Operation};
use crate::vm::Builtin;
use crate::vm::instruction::Op;

/// A variable of the program, with the ranges that the analysis gives it.
pub(crate) struct Variable {
    pub name: String,
    /// The values that the variable may have when a run starts.
    pub grid: Option<Grid>,
    /// For a state, the range that it must stay in.
    pub keeps: Option<Grid>,
    /// For a state, the rounding error of its initial value.
    pub start_error: f64,
}

/// Builds the graph. The error lists each variable that is read but has no range, with where it is read.
pub(crate) fn build(
    Checked { folder, graph: resolved, body, known, .. }: &mut Checked<'_>,
    is_optimised: bool,
    variables: &[Variable],
    arithmetic: Arithmetic,
) -> Result<Graph, Vec<(usize, Span)>> {
    let mut builder = Builder::new(variables, arithmetic);
    // Node 0 is the constant zero. It stands in for any operand that is missing.
    builder.exact(Bits::ZERO);
    let mut tables = HashMap::new();
    // Indexed by node of the body: its node in the new graph, if it has a value.
    let mut nodes: Vec<Option<NodeId>> = Vec::with_capacity(body.nodes.len());
    for (id, kind, operands) in body.iter() {
        let node_of = |id: &ir::NodeId| nodes[id.index()];
        let [x, y, z] = [0, 1, 2].map(|index| operands.get(index).and_then(node_of).unwrap_or(0));
        let constant = known[id.index()].constant();
        let bits = constant.map_or(Bits::ZERO, |value| Bits::of_constant(value, folder.numbers));
        builder.span = resolved.files.in_main(body.nodes.span(id));
        builder.is_folded = is_optimised && constant.is_some();
        let node = match kind {
            program::Kind::Number(spelling, literals) => {
                match literals.in_decimal(body.nodes.text(spelling)) {
                    Some(text) => builder
                        .literal(bits, text, |text| Real::parse(text).unwrap_or(Real::UNKNOWN)),
                    None => builder.exact(bits),
                }
            }
            program::Kind::Apply(Operation::Constant(standard)) => {
                builder.literal(bits, standard.name().into(), |_| value_of(standard))
            }
            program::Kind::Truth(_) | program::Kind::NamedConstant(_) => builder.exact(bits),
            program::Kind::Variable(index, _) => match folder.input(index) {
                Input::Variable(variable) => builder.variable(variable),
                Input::Fixed(_) => builder.exact(bits),
            },
            program::Kind::Table(statement) => {
                let points = folder.module.points(statement);
                let new = || Arc::new(Table::new(points, folder.numbers, &arithmetic));
                let table = tables.entry(statement).or_insert_with(new);
                builder.push(Kind::Table(table.clone()), [x; 3])
            }
            program::Kind::Apply(Operation::NoCase) => builder.push(Kind::NoCase, [0; 3]),
            program::Kind::Apply(operation) if folder.is_identity(operation) => x,
            program::Kind::If => {
                let condition = builder.truth(x);
                builder.open_branch(true, condition)
            }
            program::Kind::Else => {
                let condition = builder.close_branch();
                builder.open_branch(false, condition)
            }
            program::Kind::EndIf => {
                let condition = builder.close_branch();
                builder.push(Kind::Choice, [y, z, condition])
            }
            program::Kind::Assign(variable, _) => {
                builder.assign(variable as usize, x);
                nodes.push(None);
                continue;
            }
            _ => match folder.primitive(&body.nodes, id, known) {
                Some((Primitive::Machine(op), [_])) => builder.machine(op, x, x),
                Some((Primitive::Machine(op), _)) => builder.machine(op, x, y),
                Some((Primitive::Power(exponent), _)) => builder.power(x, exponent),
                Some((Primitive::Apply(Builtin::FMA), _)) => {
                    let product = builder.apply(Step::Product, [x, y, x]);
                    builder.apply(Step::Builtin(Builtin::FMA), [product, z, product])
                }
                Some((Primitive::Apply(builtin), [_, _])) => {
                    builder.apply(Step::Builtin(builtin), [x, y, x])
                }
                Some((Primitive::Apply(builtin), _)) => {
                    builder.apply(Step::Builtin(builtin), [x; 3])
                }
                Some((Primitive::Call(index), _)) => {
                    let name = folder.module.symbols.natives[usize::from(index)].name;
                    builder.push(Kind::Call(name.to_owned()), [0; 3])
                }
                // The remaining nodes only pass on the value of their last operand.
                None => {
                    nodes.push(operands.last().and_then(node_of));
                    continue;
                }
            },
        };
        nodes.push(Some(node));
    }
    builder.finish(body.result.and_then(|result| nodes[result.index()]))
}

struct Builder<'a> {
    variables: &'a [Variable],
    graph: Graph,
    span: Span,
    /// Whether the compiler calculates the current step, so that the device does not.
    is_folded: bool,
    /// Indexed by variable: the node of its current value.
    values: Vec<Option<NodeId>>,
    /// Keyed by value and spelling. Equal steps round alike, and sharing them lets their errors cancel.
    constants: HashMap<(Bits, Cow<'a, str>), NodeId>,
    shared: HashMap<(Step, [NodeId; 3], bool), NodeId>,
    /// The stack of open branches.
    branches: Vec<NodeId>,
    /// Indexed by node: true for a branch that has ended.
    is_closed: Vec<bool>,
    assigned: indexmap::IndexMap<usize, NodeId>,
    /// The variable index and next value of each state that must stay in a range.
    kept: Vec<(usize, NodeId)>,
    unranged: Vec<(usize, Span)>,
}

impl<'a> Builder<'a> {
    fn new(variables: &'a [Variable], arithmetic: Arithmetic) -> Self {
        let graph = Graph {
            arithmetic,
            nodes: Vec::new(),
            grids: Vec::new(),
            fixed: Vec::new(),
            states: Vec::new(),
            outputs: Vec::new(),
            routines: indexmap::IndexSet::new(),
        };
        Self {
            variables,
            graph,
            span: Span::default(),
            is_folded: false,
            values: vec![None; variables.len()],
            constants: HashMap::new(),
            shared: HashMap::new(),
            branches: Vec::new(),
            is_closed: Vec::new(),
            assigned: indexmap::IndexMap::new(),
            kept: Vec::new(),
            unranged: Vec::new(),
        }
    }

    fn machine(&mut self, op: Op, x: NodeId, y: NodeId) -> NodeId {
        match op {
            Op::Truth => self.truth(x),
            Op::Not => self.against_zero(Op::Equal, x),
            Op::And | Op::Or | Op::Xor => {
                let (x, y) = (self.truth(x), self.truth(y));
                let step = match op {
                    Op::And => Step::Builtin(Builtin::MIN),
                    Op::Or => Step::Builtin(Builtin::MAX),
                    _ => Step::Machine(Op::NotEqual),
                };
                self.apply(step, [x, y, x])
            }
            _ if ideal::orders_of(op).is_some() => self.compare(op, x, y),
            _ => self.apply(Step::Machine(op), [x, y, x]),
        }
    }

    /// Expands a power into the same products as the VM calculates.
    fn power(&mut self, x: NodeId, exponent: u8) -> NodeId {
        (0..exponent.ilog2()).rev().fold(x, |power, bit| {
            let square = self.machine(Op::Multiply, power, power);
            if exponent >> bit & 1 == 1 { self.machine(Op::Multiply, square, x) } else { square }
        })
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

    fn open_branch(&mut self, truth: bool, condition: NodeId) -> NodeId {
        let branch = self.push(Kind::Branch(truth), [condition; 3]);
        self.branches.push(branch);
        branch
    }

    /// Ends the innermost branch, and returns its condition.
    fn close_branch(&mut self) -> NodeId {
        let branch = self.branches.pop().expect("conditionals nest");
        self.is_closed[branch] = true;
        self.graph.nodes[branch].operands[0]
    }

    /// Adds a comparison. `abs(v) > c` leaves `v` in two separate intervals, so it gets a test of the
    /// sign of `v` as a third operand, which lets the search handle one interval at a time.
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
        if self.graph.nodes[x].is_comparison() { x } else { self.against_zero(Op::NotEqual, x) }
    }

    fn against_zero(&mut self, op: Op, x: NodeId) -> NodeId {
        self.apply(Step::Machine(op), [x, 0, x])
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
        self.literal(actual, "".into(), |_| Real::Near(ball).exactly())
    }

    fn literal(
        &mut self,
        actual: Bits,
        spelling: Cow<'a, str>,
        ideal: impl FnOnce(&str) -> Real,
    ) -> NodeId {
        let key = (actual, spelling);
        let known = self.constants.get(&key).copied();
        let node = known.unwrap_or_else(|| self.constant(actual, ideal(&key.1), false));
        *self.constants.entry(key).or_insert(node)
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

    /// Folds a step whose operands are constants, unless it fails or its real value is not known.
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
        let minus_zero = |index: usize| self.graph.nodes[operands[index]].may_be_minus_zero;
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
        let branch = self.branches.last().filter(|_| !is_leaf).copied();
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

    fn finish(mut self, result: Option<NodeId>) -> Result<Graph, Vec<(usize, Span)>> {
        self.graph.outputs = match result {
            Some(value) => vec![(None, value)],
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
