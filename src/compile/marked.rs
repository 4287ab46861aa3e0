//! A checked program as steps for the analysis. Marks say what its constants and tables stand for.

use std::collections::HashMap;

use super::Checked;
use super::plan::Step;
pub(crate) use super::plan::{Action, Value};
use crate::diagnostic::Span;
use crate::graph::{self, Input, Kind, Pool, Primitive};
use crate::ir::Points;
use crate::operation::{Constant, Operation};
use crate::vm::Number;
use crate::vm::instruction::Op;

pub(crate) enum Mark {
    Literal(String),
    Constant(Constant),
    Table { name: String, points: Points, last_step: usize },
}

pub(crate) struct Marked<T> {
    pub plan: Steps<T>,
    pub marks: HashMap<usize, Mark>,
    pub functions: Vec<String>,
}

pub(crate) struct Steps<T> {
    pub steps: Vec<Step>,
    pub constants: Vec<T>,
    /// Indexed by step: its value, if the compiler folds it.
    pub folded: Vec<Value>,
}

impl<T> Steps<T> {
    pub(crate) fn value_of(&self, value: Value) -> Option<&T> {
        match value {
            Value::Constant(index) => self.constants.get(index as usize),
            Value::Step(index) => self.value_of(*self.folded.get(index as usize)?),
            _ => None,
        }
    }
}

pub(crate) struct Piece<T> {
    pub x: T,
    pub y: T,
    pub terms: Vec<Vec<(Op, T)>>,
}

pub(crate) fn pieces<T: Number>(points: &Points) -> Result<Vec<Piece<T>>, (Span, String)> {
    let mut pool = Pool::<T>::new(&[]);
    let pieces = graph::table::pieces(points, &mut pool)?;
    let get = |constant| pool.get(constant).clone();
    let piece = |graph::table::Piece { x, y, terms }| {
        let term = |term: Vec<_>| term.into_iter().map(|(op, value)| (op, get(value))).collect();
        Piece { x: get(x), y: get(y), terms: terms.into_iter().map(term).collect() }
    };
    Ok(pieces.into_iter().map(piece).collect())
}

pub(crate) fn marked<T: Number>(
    Checked { folder, graph, body, known, .. }: &Checked<'_>,
) -> Marked<T> {
    let (mut steps, mut marks, mut values) = (Vec::new(), HashMap::new(), Vec::<Value>::new());
    let mut folded = Vec::new();
    let symbols = &folder.module.symbols;
    for (id, kind, operands) in body.iter() {
        let span = graph.files.in_main(body.nodes.span(id));
        let next = steps.len();
        let mut push = |action, inputs| {
            steps.push(Step { action, inputs, span, last_use: 0 });
            Value::Step(steps.len() as u32 - 1)
        };
        let input = |place: usize| operands.get(place).map_or(Value::NONE, |id| values[id.index()]);
        let constant = known[id.index()].constant().map_or(Value::NONE, Value::of);
        let value = match kind {
            Kind::Number(spelling, literals) => {
                let decimal = literals.in_decimal(body.nodes.text(spelling));
                marks.extend(decimal.map(|decimal| (next, Mark::Literal(decimal.into_owned()))));
                push(Action::Copy, [constant, Value::NONE])
            }
            Kind::Apply(Operation::Constant(standard)) => {
                marks.insert(next, Mark::Constant(standard));
                push(Action::Copy, [constant, Value::NONE])
            }
            Kind::Truth(_) | Kind::NamedConstant(_) => constant,
            Kind::Variable(index, _) => match folder.input(index) {
                Input::Variable(place) => {
                    push(Action::Copy, [Value::Variable(place as u32), Value::NONE])
                }
                Input::Fixed(_) => push(Action::Copy, [constant, Value::NONE]),
            },
            Kind::Table(table) => {
                let name = symbols.definitions[table as usize].name.clone();
                let points = folder.module.points(table).clone();
                marks.insert(next, Mark::Table { name, points, last_step: next });
                push(Action::Copy, [input(0), Value::NONE])
            }
            Kind::Apply(Operation::NoCase) => push(Action::NoCase, [Value::NONE; 2]),
            Kind::If => push(Action::If, [input(0), Value::NONE]),
            Kind::Else => push(Action::Else, [input(0), Value::NONE]),
            Kind::EndIf => push(Action::EndIf, [input(2), Value::NONE]),
            Kind::Assign(variable, _) => {
                push(Action::Assign, [input(0), Value::Variable(variable)]);
                Value::NONE
            }
            Kind::Apply(operation) if folder.is_identity(operation) => input(0),
            _ => match folder.primitive(&body.nodes, id, known) {
                Some((Primitive::Machine(op), _)) => push(Action::Machine(op), [0, 1].map(input)),
                Some((Primitive::Power(n), _)) => push(Action::Power(n), [input(0), Value::NONE]),
                Some((Primitive::Apply(builtin), [_, _, _])) => {
                    push(Action::Argument(1), [input(2), Value::NONE]);
                    push(Action::Argument(0), [input(1), Value::NONE]);
                    push(Action::Apply(builtin), [input(0), Value::NONE])
                }
                Some((Primitive::Apply(builtin), _)) => {
                    push(Action::Apply(builtin), [0, 1].map(input))
                }
                Some((Primitive::Call(function), _)) => {
                    push(Action::Call { function, count: operands.len() as u8 }, [Value::NONE; 2])
                }
                None => input(operands.len().saturating_sub(1)),
            },
        };
        values.push(value);
        folded.resize(steps.len(), constant);
    }
    if let Some(result) = body.result.map(|id| values[id.index()]).filter(|it| *it != Value::NONE) {
        let span = folder.module.whole_span();
        steps.push(Step { action: Action::Copy, inputs: [result, Value::NONE], span, last_use: 0 });
    }
    let functions = symbols.natives.iter().map(|native| native.name.to_owned()).collect();
    Marked { plan: Steps { steps, constants: folder.numbers.values(), folded }, marks, functions }
}
