//! Makes a plan's steps of a checked program's nodes.

use super::plan::{Action, Branches, Plan, Value};
use super::{Checked, table};
use crate::diagnostic::Span;
use crate::graph::{Input, Kind, Known, Primitive};
use crate::ir::{Meaning, NodeId};
use crate::operation::Operation;

/// What the bytecode is like. Every style gives the same results.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// Constants are folded, and a step that repeats an earlier one is left out.
    Optimised,
    AsWritten,
    /// As written, with a probe after each value of a sheet and each step that the graph marks.
    Probed,
}

impl Style {
    pub(crate) fn optimised_if(optimise: bool) -> Self {
        if optimise { Self::Optimised } else { Self::AsWritten }
    }
}

/// A place in the bytecode where a monitor reads a value.
pub(crate) struct Probe {
    /// What a trace calls it.
    pub word: String,
    pub span: Span,
    /// The height of the stack that has its value on top.
    pub height: usize,
    /// Whether it takes that value off again.
    pub assigns: bool,
    /// The statement, if it is a sheet's value.
    pub statement: Option<usize>,
}

pub(super) fn lower(checked: &mut Checked<'_>, style: Style) -> (Plan, Vec<Probe>) {
    let count = checked.body.nodes.len();
    let mut lowering = Lowering {
        plan: Plan::new(count, style == Style::Optimised),
        checked,
        style,
        values: Vec::with_capacity(count),
        branches: Vec::new(),
        probes: Vec::new(),
    };
    for cell in 0..lowering.checked.repeated.len() {
        let not_yet = lowering.truth(false);
        lowering.plan.add_cell(cell, not_yet);
    }
    for id in lowering.checked.body.nodes.ids() {
        let value = lowering.lower(id);
        lowering.values.push(value);
    }
    let Lowering { checked, mut plan, values, probes, .. } = lowering;
    let result = checked.body.result.map_or(Value::NONE, |result| values[result.index()]);
    plan.finish(result, checked.folder.module.whole_span());
    (plan, probes)
}

struct Lowering<'c, 'a> {
    checked: &'c mut Checked<'a>,
    style: Style,
    plan: Plan,
    /// Indexed by node.
    values: Vec<Value>,
    /// The conditionals that are open.
    branches: Vec<Branches>,
    probes: Vec<Probe>,
}

impl Lowering<'_, '_> {
    #[inline]
    fn lower(&mut self, id: NodeId) -> Value {
        let Checked { folder, body, known, .. } = &mut *self.checked;
        let (kind, span) = (body.nodes.kind(id).kind, body.nodes.span(id));
        let operands = body.nodes.children(id);
        let operand = |place: usize| self.values[operands[place].index()];
        let is_leaf = operands.is_empty() && !matches!(kind, Kind::Call(_));
        if let Known::Constant(constant) = known[id.index()]
            && (self.style == Style::Optimised || is_leaf)
            && !matches!(kind, Kind::EndIf | Kind::EndValue(_))
        {
            return Value::of(constant);
        }
        match kind {
            Kind::Variable(index, _) => match folder.input(index) {
                Input::Variable(place) => Value::Variable(place as u32),
                Input::Fixed(constant) => Value::of(constant),
            },
            Kind::Apply(operation) if folder.is_identity(operation) => operand(0),
            Kind::Apply(Operation::NoCase) => {
                let zero = self.truth(false);
                self.plan.compute(Action::NoCase, [zero; 2], span)
            }
            Kind::Apply(Operation::Host(operation)) => {
                let arguments = Vec::from_iter((0..operands.len()).map(operand));
                self.plan.call(operation as u8, &arguments, span)
            }
            Kind::Apply(_) | Kind::LiteralPower | Kind::Call(_) => self.primitive(id),
            Kind::Table(statement) => {
                let points = folder.module.points(statement);
                table::look_up(&mut self.plan, folder.numbers, points, operand(0), span)
            }
            Kind::If => {
                let condition = known[operands[0].index()].constant();
                let truth = condition.and_then(|condition| folder.numbers.is_true(condition));
                self.branches.push(self.plan.begin_if(operand(0), truth, span));
                Value::NONE
            }
            Kind::Else => {
                let branches = self.branches.pop().expect("conditionals nest");
                self.branches.push(self.plan.begin_else(branches, operand(0), span));
                Value::NONE
            }
            Kind::EndIf => {
                let branches = self.branches.pop().expect("conditionals nest");
                self.plan.end_if(branches, operand(2), span)
            }
            Kind::Assign(variable, _) => {
                self.plan.assign(Value::Variable(variable), operand(0), span);
                Value::NONE
            }
            Kind::Hold => self.plan.outlasting(operand(0), span),
            Kind::Sequence => operands.last().map_or(Value::NONE, |last| self.values[last.index()]),
            Kind::Step => {
                self.probe(id, None);
                Value::NONE
            }
            Kind::BeginValue(statement) => self.begin_value(statement as usize),
            Kind::EndValue(statement) => self.end_value(id, statement as usize),
            _ => unreachable!("a checked program has no {kind:?}"),
        }
    }

    #[inline]
    fn primitive(&mut self, id: NodeId) -> Value {
        let Checked { folder, body, known, .. } = &*self.checked;
        let (primitive, operands) =
            folder.primitive(&body.nodes, id, known).expect("the operation is supported");
        let span = body.nodes.span(id);
        let operand =
            |place: usize| operands.get(place).map_or(Value::NONE, |id| self.values[id.index()]);
        let action = match primitive {
            Primitive::Machine(op) => Action::Machine(op),
            Primitive::Power(exponent) => Action::Power(exponent),
            Primitive::Apply(builtin) if operands.len() == 3 => {
                return self.plan.apply_ternary(builtin, [0, 1, 2].map(operand), span);
            }
            Primitive::Apply(builtin) => Action::Apply(builtin),
            Primitive::Call(function) => {
                let arguments = Vec::from_iter((0..operands.len()).map(operand));
                return match folder.module.symbols.natives[usize::from(function)].pure {
                    true => self.plan.pure_call(function, &arguments, span),
                    false => self.plan.call(function, &arguments, span),
                };
            }
        };
        self.plan.compute(action, [operand(0), operand(1)], span)
    }

    /// Of several copies of a value, a run calculates the first that it reaches and keeps it in a cell.
    fn begin_value(&mut self, statement: usize) -> Value {
        if let Ok(cell) = self.checked.repeated.binary_search(&statement) {
            let branches = self.plan.begin_if(Value::of_cell(cell).0, None, Span::default());
            self.branches.push(self.plan.begin_else(branches, Value::NONE, Span::default()));
        }
        Value::NONE
    }

    fn end_value(&mut self, id: NodeId, statement: usize) -> Value {
        self.probe(id, Some(statement));
        let value = self.values[self.checked.body.nodes.children(id)[0].index()];
        let Ok(cell) = self.checked.repeated.binary_search(&statement) else { return value };
        let (is_set, kept) = Value::of_cell(cell);
        let truth = self.truth(true);
        self.plan.store(kept, value);
        self.plan.store(is_set, truth);
        let branches = self.branches.pop().expect("the copy has begun");
        self.plan.end_if(branches, Value::NONE, Span::default());
        self.checked.known[id.index()].constant().map_or(kept, Value::of)
    }

    fn probe(&mut self, id: NodeId, statement: Option<usize>) {
        if self.style != Style::Probed {
            return;
        }
        let (module, nodes) = (self.checked.folder.module, &self.checked.body.nodes);
        let (node, span) = (nodes.kind(id), nodes.span(id));
        let written = node.written.and_then(|(statement, node)| {
            let expression = module.expression(statement as usize)?;
            Some((expression.word(node), matches!(expression.tree.kind(node), Meaning::Assign(_))))
        });
        let (word, assigns) = match statement {
            Some(statement) => (format!("{}=", module.symbols.definitions[statement].name), true),
            None => written.unwrap_or_default(),
        };
        self.plan.probe(self.values[nodes.children(id)[0].index()], span);
        self.probes.push(Probe { word, span, height: node.height as usize, assigns, statement });
    }

    fn truth(&mut self, truth: bool) -> Value {
        Value::of(self.checked.folder.numbers.truth(truth))
    }
}
