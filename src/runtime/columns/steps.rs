//! Code, as passes over a block of rows.

use std::collections::BTreeMap;

use crate::runtime::Program;
use crate::runtime::prepared::is_float;
use crate::vm::instruction::{Instruction, Op, Operand, Shape};
use crate::vm::{Builtin, Kernel, Number};

/// Where an operand's block is.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Column(usize),
    /// A slot, a variable that is assigned, or one value repeated.
    Own(usize),
}

pub(super) enum Step<T> {
    /// Two of the first eight operations, neither of which is a store.
    Pair(u8, Place, Place),
    One(Op, Place),
    Store(usize),
    Unary(Op, u32),
    SquareRoot,
    Apply(Kernel<T>, [Place; 2]),
    Jump(Jump),
    /// Rows that jumped here go on.
    Land {
        restores: bool,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Jump {
    pub is_conditional: bool,
    /// The step that it lands on.
    pub target: u32,
    /// Whether the code there reads the accumulator.
    pub keeps_value: bool,
}

/// `None` for code that must go row by row: that which calls out, and that which jumps in a type
/// whose operations may fail, since they also run for rows that do not take their branch.
pub(super) fn steps<T: Number>(
    program: &Program<T>,
    place: impl Fn(Operand) -> Place,
) -> Option<Vec<Step<T>>> {
    let words = &program.code.words;
    let is_load =
        |offset| Instruction::decode(words, offset).is_some_and(|(at, _)| at.op == Op::Load);
    let mut steps = Vec::new();
    // For each offset ahead, the steps that jump to it.
    let mut jumps: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    let mut offset = 0;
    loop {
        if let Some(sources) = jumps.remove(&offset) {
            let target = u32::try_from(steps.len()).ok()?;
            for source in sources {
                if let Step::Jump(jump) = &mut steps[source] {
                    jump.target = target;
                }
            }
            steps.push(Step::Land { restores: !is_load(offset) });
        }
        let Some((instruction, next)) = Instruction::decode(words, offset) else {
            return Some(steps);
        };
        let (op, operand) = (instruction.op, instruction.operand());
        let step = match (op.shape(), steps.last()) {
            (Shape::Write, _) => match place(operand) {
                Place::Own(index) => Step::Store(index),
                Place::Column(_) => return None,
            },
            (Shape::Distance, _) if is_float::<T>() => {
                let target = instruction.target(next);
                jumps.entry(target).or_default().push(steps.len());
                let (is_conditional, keeps_value) = (op == Op::JumpUnless, !is_load(target));
                Step::Jump(Jump { is_conditional, target: 0, keeps_value })
            }
            (Shape::Call | Shape::Distance, _) => return None,
            (Shape::Read, Some(&Step::One(first, first_place))) if first.pairs() && op.pairs() => {
                steps.pop();
                Step::Pair((first as u8) << 3 | op as u8, first_place, place(operand))
            }
            (Shape::Read, _) => Step::One(op, place(operand)),
            (Shape::Bare | Shape::Exponent, _) => Step::Unary(op, instruction.argument),
            (Shape::Builtin, _) if instruction.builtin().0 == Builtin::SQRT => Step::SquareRoot,
            (Shape::Builtin, _) => {
                let mut places = instruction.operands().map(&place);
                let places = [(); 2].map(|()| places.next().unwrap_or(Place::Own(0)));
                Step::Apply(instruction.builtin().0.find_in(T::LIBRARY)?, places)
            }
        };
        steps.push(step);
        offset = next;
    }
}
