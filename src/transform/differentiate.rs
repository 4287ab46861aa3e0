//! Differentiates an expression tree from the leaves up. Each rule is itself a formula, written in
//! the calculator language, [`Language::Mep`](crate::Language::Mep).

use std::collections::HashMap;
use std::sync::LazyLock;

use super::algebra::{Algebra, Sum};
use super::isolated_points::{PointFinder, Shape};
use super::{Growth, diagnostics, name_of, unwritable_value};
use crate::diagnostic::Report;
use crate::ir::functions::FUNCTIONS;
use crate::ir::{Expression, Meaning, NodeId, Tree, Vocabulary};
use crate::language::{Language, Precedence};
use crate::operation::{Constant, Operation};
use crate::options::Options;
use crate::vm::Builtin as B;
use crate::{resolve, syntax};

/// The derivative rules of the operators. `ir/functions.rs` has the rules of the functions, and
/// explains the format.
const OPERATORS: &[(Operation, &str)] = &[
    (Operation::Identity, "dx"),
    (Operation::Negate, "-dx"),
    (Operation::Add, "dx + dy"),
    (Operation::Subtract, "dx - dy"),
    (Operation::Multiply, "dx*y + x*dy"),
    (Operation::Divide, "(dx*y - x*dy) / y^2"),
    (Operation::Percent, "dx / 100"),
];

const ARGUMENTS: [[&str; 2]; 3] = [["x", "dx"], ["y", "dy"], ["z", "dz"]];

static RULES: LazyLock<HashMap<Operation, Tree<Meaning>>> = LazyLock::new(|| {
    let options = Options::new(Language::Mep).precedence(Precedence::Textbook);
    let parse = |rule: &str| {
        let report = &mut Report::new(rule.into());
        resolve::plain::plain::<f64>(
            &syntax::parse(rule, &options, report)?,
            None,
            &options,
            report,
        )
    };
    let functions = FUNCTIONS
        .iter()
        .filter_map(|function| Some((function.entry.operation, function.derivative?)));
    let rules = OPERATORS.iter().copied().chain(functions);
    rules.map(|(operation, rule)| (operation, parse(rule).expect("a rule is MEP").tree)).collect()
});

/// What is known about one node of the original formula.
#[derive(Clone)]
struct Part {
    value: Sum,
    /// The derivative, or the node that has none. That is not an error if this part is only used as
    /// a condition.
    derivative: Result<Sum, NodeId>,
    varies: bool,
    shape: Shape,
    /// True if the value is certainly a float, in a language that also has integers.
    is_float: bool,
}

impl Part {
    fn constant(value: Sum, is_float: bool) -> Self {
        Self {
            value,
            derivative: Ok(Sum::default()),
            varies: false,
            shape: Shape::default(),
            is_float,
        }
    }
}

pub(crate) fn differentiate(
    expression: &Expression,
    variable: &str,
    options: &Options,
    report: &mut Report,
) -> Option<Expression> {
    let tree = &expression.tree;
    let mut differentiator = Differentiator {
        expression,
        variable,
        algebra: Algebra::new(),
        assigned: HashMap::new(),
        points: PointFinder::default(),
        takes_e_for_constant: false,
        report,
    };
    let whole = tree.fold(tree.root(), |node, parts| differentiator.node(node, parts.as_slice()));
    let Differentiator { mut algebra, takes_e_for_constant, .. } = differentiator;
    let derivative = whole
        .derivative
        .map_err(|node| diagnostics::no_derivative(report, expression, node, variable));
    let root = algebra.node(&derivative.ok()?);
    let vocabulary = Vocabulary {
        // If `ln(e)` was simplified, a variable that is later named `e` must be an error instead of
        // shadowing the constant.
        constants_yield: expression.vocabulary.constants_yield && !takes_e_for_constant,
        spells_out_letters: expression.vocabulary.spells_out_letters,
        ..Vocabulary::MEP
    };
    let growth = Growth::from(tree, tree.span(tree.root()), options);
    Some(Expression::new(growth.unshare(&algebra.tree, root, report)?, vocabulary))
}

struct Differentiator<'a> {
    expression: &'a Expression,
    variable: &'a str,
    algebra: Algebra,
    /// The values that earlier statements have assigned, by name.
    assigned: HashMap<&'a str, Part>,
    points: PointFinder,
    /// True if `ln(e)` has been simplified to 1.
    takes_e_for_constant: bool,
    report: &'a mut Report,
}

impl Differentiator<'_> {
    fn node(&mut self, node: NodeId, parts: &[Part]) -> Part {
        let tree = &self.expression.tree;
        self.algebra.span = tree.span(node);
        if let Some(what) = unwritable_value(tree, node) {
            if !self.report.has_errors() {
                diagnostics::unwritable(self.report, tree.span(node), what);
            }
            return Part::constant(Sum::default(), true);
        }
        match tree.kind(node) {
            Meaning::Number(spelling) => {
                let spelling = tree.text(spelling);
                Part::constant(self.algebra.number(spelling), spelling.contains(['.', 'e', 'E']))
            }
            Meaning::Name(name) => self.name(tree.text(name), true),
            Meaning::Variable(name) => self.name(tree.text(name), false),
            Meaning::Apply(operation) => self.operation(node, operation, parts),
            Meaning::Call(name) => {
                let arguments = self.nodes(parts.iter().map(|part| &part.value));
                let call = self.algebra.tree.call(tree.text(name), &arguments, tree.span(node));
                let varies = parts.iter().any(|part| part.varies);
                let derivative = if varies { Err(node) } else { Ok(Sum::default()) };
                let shape = if varies { Shape::VARIABLE } else { Shape::default() };
                Part { value: call.into(), derivative, varies, shape, is_float: false }
            }
            Meaning::Assign(name) => {
                self.assigned.insert(tree.text(name), parts[0].clone());
                Part { derivative: Err(node), ..parts[0].clone() }
            }
            // The only other kind here is a sequence, whose value is its last statement.
            _ => parts[parts.len() - 1].clone(),
        }
    }

    fn name(&mut self, name: &str, may_be_constant: bool) -> Part {
        if let Some(part) = self.assigned.get(name) {
            return part.clone();
        }
        let varies = name == self.variable;
        let value = self.algebra.name(name, may_be_constant && !varies).into();
        let derivative = Ok(if varies { Sum::one() } else { Sum::default() });
        let shape = if varies { Shape::VARIABLE } else { Shape::default() };
        Part { value, derivative, varies, shape, is_float: varies }
    }

    fn operation(&mut self, node: NodeId, written: Operation, parts: &[Part]) -> Part {
        let is_float = is_float(written, parts);
        if self.expression.vocabulary.has_typed_numbers
            && !is_float
            && self.rounds_integers(node, written)
        {
            diagnostics::whole_number_arithmetic(self.report, self.algebra.span);
        }
        let operation = match written {
            Operation::Juxtapose => Operation::Multiply,
            Operation::Builtin(B::POW | B::FLOAT_POW) => Operation::Power,
            Operation::Builtin(B::NUMERIC | B::DOUBLE) => Operation::Identity,
            other => other,
        };
        let values: Vec<&Sum> = parts.iter().map(|part| &part.value).collect();
        let value = self
            .as_written(if written == Operation::Juxtapose { written } else { operation }, &values);
        let varies = parts.iter().any(|part| part.varies);
        let derivative =
            if varies { self.derivative(node, operation, parts) } else { Ok(Sum::default()) };
        let shape = if varies { self.shape(node, operation, parts) } else { Shape::default() };
        if operation == Operation::If {
            self.check_branches(node, parts);
        }
        Part { value, derivative, varies, shape, is_float }
    }

    fn shape(&mut self, node: NodeId, operation: Operation, parts: &[Part]) -> Shape {
        let values = self.nodes(parts.iter().map(|part| &part.value));
        let shapes = Vec::from_iter(parts.iter().map(|part| part.shape));
        let original = (node, self.expression.tree.children(node));
        self.points.shape(original, operation, &shapes, (&self.algebra.tree, &values))
    }

    /// Warns if one branch of an `if` holds at a single point, and has a slope of its own there.
    fn check_branches(&mut self, node: NodeId, parts: &[Part]) {
        let tree = &self.expression.tree;
        if let Some(test) = parts[0].shape.as_condition(tree.children(node)[0])
            && let (Ok(first), Ok(second)) = (&parts[1].derivative, &parts[2].derivative)
            && (self.algebra.node(first) != self.algebra.node(second)
                || self.points.splits_a_boundary(test))
        {
            diagnostics::isolated_point(self.report, tree.span(test), self.variable);
        }
    }

    fn rounds_integers(&self, node: NodeId, operation: Operation) -> bool {
        let tree = &self.expression.tree;
        match (operation, tree.children(node)) {
            (Operation::Builtin(B::POW), &[_, exponent]) => tree.literal(exponent).is_none(),
            _ => operation == Operation::Divide,
        }
    }

    /// Returns the value of an operation in the original formula. As a function's argument it keeps
    /// its form, apart from zeros and ones, since regrouping could change its rounding and move it
    /// across a discontinuity.
    fn as_written(&mut self, operation: Operation, values: &[&Sum]) -> Sum {
        use Operation::*;
        let nodes = self.nodes(values.iter().copied());
        let literal =
            |index: usize| nodes.get(index).and_then(|&node| self.algebra.tree.literal(node));
        let is_zero = |index| literal(index).is_some() && values[index].is_zero();
        let is_one = |index| literal(index).is_some() && values[index].is_one();
        let kept = match operation {
            Identity => Some(0),
            Add | Subtract if is_zero(1) => Some(0),
            Add if is_zero(0) => Some(1),
            Multiply | Juxtapose if is_zero(0) || is_one(1) => Some(0),
            Multiply | Juxtapose if is_zero(1) || is_one(0) => Some(1),
            Divide | Power if is_one(1) => Some(0),
            _ => None,
        };
        if let Some(index) = kept {
            return values[index].clone();
        }
        let node = self.algebra.apply(operation, &nodes);
        self.arithmetic(operation, values).map_or(node.into(), |sum| sum.written_as(node))
    }

    fn derivative(
        &mut self,
        node: NodeId,
        operation: Operation,
        parts: &[Part],
    ) -> Result<Sum, NodeId> {
        let rule = RULES.get(&operation).ok_or(node)?;
        let mut derivatives = Vec::new();
        for (index, (part, [_, name])) in parts.iter().zip(ARGUMENTS).enumerate() {
            let is_used = rule.ids().any(|node| name_of(rule, node) == Some(name));
            let is_no_case = operation == Operation::If && self.is(&part.value, Operation::NoCase);
            derivatives.push(match (is_used, operation, index) {
                (true, ..) if is_no_case => part.value.clone(),
                (true, ..) => part.derivative.clone()?,
                (false, Operation::If, 0) => Sum::default(),
                (false, ..) if part.varies => return Err(node),
                (false, ..) => Sum::default(),
            });
        }
        if operation == Operation::Divide && derivatives[1].is_zero() {
            return Ok(self.algebra.divide(&derivatives[0], &parts[1].value));
        }
        Ok(rule.fold(rule.root(), |node, operands| match rule.kind(node) {
            Meaning::Number(spelling) => self.algebra.number(rule.text(spelling)),
            Meaning::Apply(operation) => {
                self.simplify(operation, &Vec::from_iter(operands.as_slice()))
            }
            _ => {
                let name = name_of(rule, node).unwrap_or_default();
                match ARGUMENTS.iter().position(|names| names.contains(&name)) {
                    Some(index) if name.starts_with('d') => derivatives[index].clone(),
                    Some(index) => parts[index].value.clone(),
                    None => self.algebra.apply(Operation::Constant(Constant::Pi), &[]).into(),
                }
            }
        }))
    }

    /// Applies an operation from a derivative rule, and simplifies the result.
    fn simplify(&mut self, operation: Operation, operands: &[&Sum]) -> Sum {
        if let Some(sum) = self.arithmetic(operation, operands) {
            return sum;
        }
        let nodes = self.nodes(operands.iter().copied());
        match (operation, &nodes[..]) {
            (Operation::If, [_, first, second]) if first == second => operands[1].clone(),
            (Operation::Builtin(B::LN), _) if self.is_e(nodes[0]) => Sum::one(),
            _ => self.algebra.apply(operation, &nodes).into(),
        }
    }

    fn arithmetic(&mut self, operation: Operation, operands: &[&Sum]) -> Option<Sum> {
        let algebra = &mut self.algebra;
        Some(match (operation, operands) {
            (Operation::Negate, &[x]) => x.clone().negated(),
            (Operation::Add, &[x, y]) => algebra.add(x, y),
            (Operation::Subtract, &[x, y]) => algebra.add(x, &y.clone().negated()),
            (Operation::Multiply | Operation::Juxtapose, &[x, y]) => algebra.multiply(x, y),
            (Operation::Divide, &[x, y]) => algebra.divide(x, y),
            (Operation::Power, &[x, y]) => algebra.power(x, y),
            _ => return None,
        })
    }

    fn is_e(&mut self, node: NodeId) -> bool {
        let tree = &self.algebra.tree;
        let is_named = matches!(tree.kind(node), Meaning::Name(name) if tree.text(name) == "e");
        self.takes_e_for_constant |= is_named;
        is_named || tree.kind(node) == Meaning::Apply(Operation::Constant(Constant::E))
    }

    fn is(&mut self, value: &Sum, operation: Operation) -> bool {
        let node = self.algebra.node(value);
        self.algebra.tree.kind(node) == Meaning::Apply(operation)
    }

    fn nodes<'a>(&mut self, values: impl Iterator<Item = &'a Sum>) -> Vec<NodeId> {
        values.map(|value| self.algebra.node(value)).collect()
    }
}

fn is_float(operation: Operation, operands: &[Part]) -> bool {
    use Operation::*;
    match operation {
        Negate | Add | Subtract | Multiply | Divide | Builtin(B::POW | B::NUMERIC | B::ABS) => {
            operands.iter().any(|operand| operand.is_float)
        }
        If => operands[1..].iter().all(|operand| operand.is_float),
        Builtin(B::MIN | B::MAX) => operands.iter().all(|operand| operand.is_float),
        Builtin(B::MOD | B::ROUND | B::WIDE | B::ENTIER | B::ISQRT) => false,
        Builtin(
            B::BIT_NOT | B::BIT_AND | B::BIT_OR | B::BIT_XOR | B::SHIFT_LEFT | B::SHIFT_RIGHT,
        ) => false,
        Builtin(_) => true,
        _ => false,
    }
}
