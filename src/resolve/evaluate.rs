//! Works out the constants of a plain tree, by the VM's own definitions.

use crate::ir::{Meaning, NodeId, Tree, Vocabulary};
use crate::operation::Operation;
use crate::symbols::Symbols;
use crate::vm::instruction::Op;
use crate::vm::{Builtin, Fault, Kernel, Number, semantics};

/// A node's value or fault, from the `values` of the nodes before it; `None` if it is no constant.
pub(crate) fn evaluate<T: Number>(
    tree: &Tree<Meaning>,
    node: NodeId,
    values: &[Option<T>],
    symbols: &Symbols<T>,
) -> Option<Result<T, Fault>> {
    let children = tree.children(node);
    let operand = |place: usize| values[children.get(place)?.index()].clone();
    let operation = match tree.kind(node) {
        Meaning::Number(spelling) => return T::parse(tree.text(spelling)).map(Ok),
        Meaning::Name(name) | Meaning::Variable(name)
            if symbols.constants.contains_key(tree.text(name)) =>
        {
            return symbols.find_constant(tree.text(name)).cloned().map(Ok);
        }
        Meaning::Name(name) => Vocabulary::MEP.find(tree.text(name), 0)?,
        Meaning::Apply(operation) => operation,
        Meaning::Call(name) => {
            let native = &symbols.natives[symbols.find_native(tree.text(name), children.len())?];
            let arguments: Vec<T> = (0..children.len()).map(operand).collect::<Option<_>>()?;
            return native.fold(&arguments).map(Ok);
        }
        _ => return None,
    };
    if let Operation::Constant(constant) = operation {
        return constant.value(T::from_decimal).map(Ok);
    }
    let (x, y) = (operand(0)?, operand(1));
    Some(match (operation, operation.opcode()) {
        (_, Some(op)) if children.len() == 1 => semantics::unary(op, 0, x),
        (_, Some(op)) => semantics::binary(op, x, y?),
        (Operation::Identity, _) => Ok(x),
        (Operation::Builtin(Builtin::DOUBLE), _) if T::TYPE.has_fractions() => Ok(x),
        (Operation::If, _) => Ok(operand(if x.is_true().ok()? { 1 } else { 2 })?),
        (Operation::AndThen | Operation::OrElse, _) => {
            let decides = x.is_true().ok()? == (operation == Operation::OrElse);
            if decides { x } else { y? }.is_true().map(T::from_bool)
        }
        (Operation::Percent, _) => x.try_div(T::parse("100")?),
        (Operation::Clamp, _) => {
            builtin(Builtin::MIN, builtin(Builtin::MAX, x, y)?.ok()?, operand(2))?
        }
        (Operation::Power, _) => match y
            .as_ref()
            .filter(|_| tree.literal(children[1]).is_some())
            .and_then(semantics::small_exponent)
        {
            Some(exponent) => semantics::unary(Op::Power, exponent, x),
            None => builtin(Builtin::POW, x, y)?,
        },
        (Operation::Builtin(function), _) => match function.find_in(T::LIBRARY)? {
            Kernel::Ternary(ternary) => ternary(x, y?, operand(2)?),
            _ => builtin(function, x, y)?,
        },
        _ => return None,
    })
}

fn builtin<T: Number>(builtin: Builtin, x: T, y: Option<T>) -> Option<Result<T, Fault>> {
    match builtin.find_in(T::LIBRARY)? {
        Kernel::Unary(function) => Some(function(x)),
        Kernel::Binary(function) => Some(function(x, y?)),
        Kernel::Ternary(_) => None,
    }
}
