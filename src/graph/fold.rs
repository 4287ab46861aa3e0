//! Finds the nodes whose values are known before the program runs.
//!
//! It calculates by the VM's own definitions, and keeps only finite values. So a fault still happens
//! at run time, where and when it would have.

use super::{Body, Const, Kind, Module, Node, Numbers, Primitive, table};
use crate::ir::{NodeId, Tree};
use crate::operation::Operation;
use crate::vm::{Builtin, Fault};

/// What is known of a node before the run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Known {
    Constant(Const),
    /// It depends on the run, or it has no value.
    Varies,
    /// It fails, or is not finite, whenever it is reached.
    Fails(Fault),
    /// It is a literal, a standard constant or a table that the number type cannot hold.
    DoesNotFit,
    /// It depends on an `Invalid` node, so there is nothing more to report of it.
    Invalid,
}

impl Known {
    pub(crate) fn constant(self) -> Option<Const> {
        match self {
            Self::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    /// Returns what is known of a node that passes this value on. A fault belongs to one node only.
    fn passed_on(self) -> Self {
        match self {
            Self::Fails(_) | Self::DoesNotFit => Self::Varies,
            known => known,
        }
    }
}

/// Where a program finds one of the graph's variables.
#[derive(Clone, Copy)]
pub(crate) enum Input {
    /// At this index among its own.
    Variable(usize),
    Fixed(Const),
}

pub(crate) struct Folder<'a> {
    pub module: &'a Module<'a>,
    pub numbers: &'a mut dyn Numbers,
    /// Indexed by variable. A variable that is not here keeps its index.
    pub inputs: Vec<Input>,
    /// Indexed by statement: what is known of each value of a sheet.
    pub values: Vec<Known>,
    /// If false, only literals and named constants are known.
    pub calculates: bool,
}

impl<'a> Folder<'a> {
    pub(crate) fn new(module: &'a Module<'a>, numbers: &'a mut dyn Numbers) -> Self {
        let values = vec![Known::Varies; module.symbols.definitions.len()];
        Self { values, ..Self::of_one_body(module, numbers) }
    }

    /// Returns a folder for a body that names no value of a sheet, such as a scheduled one.
    pub(crate) fn of_one_body(module: &'a Module<'a>, numbers: &'a mut dyn Numbers) -> Self {
        Self { module, numbers, inputs: Vec::new(), values: Vec::new(), calculates: true }
    }

    pub(crate) fn input(&self, variable: u32) -> Input {
        self.inputs.get(variable as usize).copied().unwrap_or(Input::Variable(variable as usize))
    }

    /// Returns what is known of each node of a body.
    pub(crate) fn fold(&mut self, body: &Body) -> Vec<Known> {
        let mut known = Vec::with_capacity(body.nodes.len());
        self.fold_rest(&body.nodes, &mut known);
        known
    }

    /// Like [`fold`](Self::fold), and keeps the result for the bodies that use this statement.
    pub(crate) fn fold_value(&mut self, statement: usize, body: &Body) -> Vec<Known> {
        let known = self.fold(body);
        if let (Some(value), Some(result)) = (self.values.get_mut(statement), body.result) {
            *value = known[result.index()].passed_on();
        }
        known
    }

    /// Extends `known` to cover the nodes that it lacks.
    pub(crate) fn fold_rest(&mut self, nodes: &Tree<Node>, known: &mut Vec<Known>) {
        for id in nodes.ids_from(known.len()) {
            known.push(self.fold_node(nodes, id, known));
        }
    }

    /// `known` covers the nodes before this one.
    #[inline]
    pub(crate) fn fold_node(&mut self, nodes: &Tree<Node>, id: NodeId, known: &[Known]) -> Known {
        let operands = nodes.children(id);
        let operand = |place: usize| known[operands[place].index()].passed_on();
        let fitted = |value: Option<Const>| value.map_or(Known::DoesNotFit, Known::Constant);
        match nodes.kind(id).kind {
            Kind::Number(spelling, literals) => {
                fitted(self.numbers.literal(nodes.text(spelling), literals))
            }
            Kind::Text(text) => fitted(self.numbers.parse(nodes.text(text))),
            Kind::Truth(truth) => Known::Constant(self.numbers.truth(truth)),
            Kind::Apply(Operation::Constant(constant)) => fitted(self.numbers.standard(constant)),
            Kind::NamedConstant(index) => {
                let value = self.numbers.named(&*self.module.symbols.constants[index as usize]);
                value.map_or(Known::Varies, Known::Constant)
            }
            Kind::Variable(index, _) => match self.input(index) {
                Input::Fixed(value) => Known::Constant(value),
                Input::Variable(_) => Known::Varies,
            },
            Kind::Invalid => Known::Invalid,
            _ if !self.calculates => Known::Varies,
            Kind::Value(statement) => self.values[statement as usize],
            Kind::Table(table) => self.look_up(table, operand(0)),
            _ if operands.iter().any(|id| known[id.index()] == Known::Invalid) => Known::Invalid,
            Kind::Hold | Kind::EndValue(_) => operand(0),
            Kind::Sequence if !operands.is_empty() => operand(operands.len() - 1),
            Kind::EndIf => match operand(0).constant().and_then(|c| self.numbers.is_true(c)) {
                Some(truth) => operand(if truth { 1 } else { 2 }),
                None => Known::Varies,
            },
            Kind::Apply(operation) if self.is_identity(operation) => operand(0),
            Kind::Apply(operation) if operation.divides() && self.is_zero_divisor(operand(1)) => {
                Known::Fails(Fault::DivisionByZero)
            }
            _ if operands.iter().any(|id| known[id.index()].constant().is_none()) => Known::Varies,
            _ => self.compute(nodes, id, known).unwrap_or(Known::Varies),
        }
    }

    /// Whether the operation leaves its operand as it is, in this number type.
    pub(crate) fn is_identity(&self, operation: Operation) -> bool {
        operation == Operation::Identity
            || (operation == Operation::Builtin(Builtin::DOUBLE)
                && self.numbers.number_type().has_fractions())
    }

    /// Returns the instruction that calculates a node, with its operands, if one does.
    #[inline]
    pub(crate) fn primitive<'n>(
        &self,
        nodes: &'n Tree<Node>,
        id: NodeId,
        known: &[Known],
    ) -> Option<(Primitive, &'n [NodeId])> {
        let operands = nodes.children(id);
        let primitive = match nodes.kind(id).kind {
            Kind::Apply(Operation::Builtin(builtin)) => Primitive::Apply(builtin),
            Kind::Apply(Operation::Power) => Primitive::Apply(Builtin::POW),
            Kind::Apply(operation) => Primitive::Machine(operation.opcode()?),
            Kind::LiteralPower => {
                let exponent = known[operands[1].index()].constant();
                match exponent.and_then(|exponent| self.numbers.small_exponent(exponent)) {
                    Some(exponent) => return Some((Primitive::Power(exponent), &operands[..1])),
                    None => Primitive::Apply(Builtin::POW),
                }
            }
            Kind::Call(index) => Primitive::Call(u8::try_from(index).ok()?),
            _ => return None,
        };
        Some((primitive, operands))
    }

    fn compute(&mut self, nodes: &Tree<Node>, id: NodeId, known: &[Known]) -> Option<Known> {
        let (primitive, operands) = self.primitive(nodes, id, known)?;
        let constants = operands.iter().filter_map(|operand| known[operand.index()].constant());
        Some(match self.numbers.compute(primitive, &Vec::from_iter(constants))? {
            Ok(value) if self.numbers.is_finite(value) => Known::Constant(value),
            Ok(_) => Known::Fails(Fault::Domain),
            Err(fault) => Known::Fails(fault),
        })
    }

    fn is_zero_divisor(&self, divisor: Known) -> bool {
        // In Tcl, a float may be divided by zero.
        divisor.constant().is_some_and(|divisor| self.numbers.is_true(divisor) == Some(false))
            && !self.numbers.number_type().has_integers_and_floats()
    }

    fn look_up(&mut self, table: u32, x: Known) -> Known {
        let Ok(pieces) = table::pieces(self.module.points(table), self.numbers) else {
            return Known::DoesNotFit;
        };
        match x {
            Known::Constant(x) => {
                table::look_up(&pieces, x, self.numbers).map_or(Known::Varies, Known::Constant)
            }
            other => other,
        }
    }
}
