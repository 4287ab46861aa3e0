//! Evaluating a formula for many rows: one dispatch for each pair of operations and block of rows,
//! around a loop that the compiler vectorises.

use super::Program;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::vm::instruction::{Instruction, Op, Operand, Shape, Space, match_pair};
use crate::vm::{Builtin, Fault, Kernel, Number, Routine, semantics};

/// Small enough that the processor goes on fetching all columns ahead, and not one at a time.
const BLOCK: usize = 128;

impl<T: Number> Program<T> {
    /// Evaluates the formula for each row, with the same bits as [`eval`](Self::eval) gives.
    ///
    /// There is a column for each variable. It has a value for each result, or one for all of them.
    /// The error is that of the first row that fails, which is its [`row`](Error::row). The results
    /// before that row are then valid.
    ///
    /// ```
    /// use exprloom::{Formula, Language, Symbols};
    ///
    /// let program = Formula::parse(Language::Mep, "gain * x")?.compile::<f64>(&Symbols::new())?;
    /// let mut results = [0.0; 3];
    /// program.eval_columns(&[&[10.0], &[1.0, 2.0, 3.0]], &mut results)?;
    /// assert_eq!(results, [10.0, 20.0, 30.0]);
    /// # Ok::<(), exprloom::Error>(())
    /// ```
    pub fn eval_columns(&self, columns: &[&[T]], results: &mut [T]) -> Result<(), Error> {
        self.check_count(columns.len())?;
        if let Some((name, column)) = self
            .variables()
            .zip(columns)
            .find(|(_, column)| ![1, results.len()].contains(&column.len()))
        {
            let message = format!(
                "the column of `{name}` has {} values, for {} results",
                column.len(),
                results.len()
            );
            return Err(Diagnostic::new(Code::BadInput, self.source.clone(), message).into());
        }
        let mut blocks = Blocks::new(self, columns, results.len());
        let mut evaluator = None;
        for (block, start) in results.chunks_mut(BLOCK).zip((0..).step_by(BLOCK)) {
            if blocks
                .as_mut()
                .is_some_and(|blocks| blocks.run_on_this_processor(start, block).is_ok())
            {
                continue;
            }
            let evaluator = evaluator.get_or_insert_with(|| self.evaluator());
            for (result, row) in block.iter_mut().zip(start..) {
                for (variable, column) in evaluator.variables_mut().iter_mut().zip(columns) {
                    *variable = column[row.min(column.len() - 1)].clone();
                }
                *result = evaluator.eval().map_err(|error| error.first().clone().in_row(row))?;
            }
        }
        Ok(())
    }
}

/// Where an operand's block is.
#[derive(Clone, Copy)]
enum Place {
    Column(usize),
    /// A slot, or one value repeated.
    Own(usize),
}

enum Step<T> {
    /// Two of the first eight operations, neither of which is a store.
    Pair(u8, Place, Place),
    One(Op, Place),
    Store(usize),
    Unary(Op, u32),
    SquareRoot,
    Apply(Kernel<T>, [Place; 2]),
}

struct Blocks<'a, T> {
    steps: Vec<Step<T>>,
    columns: &'a [&'a [T]],
    own: Vec<T>,
}

impl<'a, T: Number> Blocks<'a, T> {
    /// `None` for code that jumps, assigns or calls out, which must go row by row; and where the
    /// blocks would take more room than they save time.
    fn new(program: &Program<T>, columns: &'a [&'a [T]], rows: usize) -> Option<Self> {
        const MOST_BLOCKS: usize = 1024;
        let code = &program.code;
        let constants = code.constants.chunks_exact(T::SIZE.max(1)).map(T::decode);
        if rows < 16 || code.slots + constants.len() + columns.len() > MOST_BLOCKS {
            return None;
        }
        let (first_constant, first_variable) = (code.slots, code.slots + constants.len());
        let values = (0..code.slots)
            .map(|_| T::from_bool(false))
            .chain(constants)
            .chain(columns.iter().map(|column| column[0].clone()));
        let own = values.flat_map(|value| std::iter::repeat_n(value, BLOCK)).collect();
        let place = |operand: Operand| match (operand.space(), operand.index()) {
            (Some(Space::Variable), index) if columns[index].len() > 1 => Place::Column(index),
            (Some(Space::Variable), index) => Place::Own(first_variable + index),
            (Some(Space::Constant), index) => Place::Own(first_constant + index),
            (_, index) => Place::Own(index),
        };

        let mut steps = Vec::new();
        for (_, instruction) in Instruction::each(&code.words) {
            let (op, operand) = (instruction.op, instruction.operand());
            let step = match (op.shape(), steps.last()) {
                (Shape::Write, _) if operand.space() == Some(Space::Slot) => {
                    Step::Store(operand.index())
                }
                (Shape::Write | Shape::Call | Shape::Distance, _) => return None,
                (Shape::Read, Some(&Step::One(first, first_place)))
                    if (first as u8 | op as u8) < 8 =>
                {
                    steps.pop();
                    Step::Pair((first as u8) << 3 | op as u8, first_place, place(operand))
                }
                (Shape::Read, _) => Step::One(op, place(operand)),
                (Shape::Bare | Shape::Exponent, _) => Step::Unary(op, instruction.argument),
                (Shape::Builtin, _) if instruction.builtin().0 == Builtin::SQRT => Step::SquareRoot,
                (Shape::Builtin, _) => {
                    let mut places = instruction.operands().map(place);
                    let places = [(); 2].map(|()| places.next().unwrap_or(Place::Own(0)));
                    Step::Apply(instruction.builtin().0.find_in(T::LIBRARY)?, places)
                }
            };
            steps.push(step);
        }
        Some(Self { steps, columns, own })
    }

    fn run_on_this_processor(&mut self, start: usize, values: &mut [T]) -> Result<(), Fault> {
        #[cfg(target_arch = "x86_64")]
        if std::arch::is_x86_feature_detected!("avx2") {
            #[target_feature(enable = "avx2")]
            fn run_wide<T: Number>(
                blocks: &mut Blocks<'_, T>,
                start: usize,
                values: &mut [T],
            ) -> Result<(), Fault> {
                blocks.run(start, values)
            }
            #[expect(unsafe_code, reason = "the processor has just been found to have AVX2")]
            return unsafe { run_wide(self, start, values) };
        }
        self.run(start, values)
    }

    #[inline(always)]
    fn run(&mut self, start: usize, values: &mut [T]) -> Result<(), Fault> {
        let rows = values.len();
        if !matches!(self.steps.first(), Some(Step::One(Op::Load, _) | Step::Pair(..8, ..))) {
            values.fill(T::from_bool(false));
        }
        for step in &self.steps {
            let block = |place| match place {
                Place::Column(index) => &self.columns[index][start..][..rows],
                Place::Own(index) => &self.own[index * BLOCK..][..rows],
            };
            match *step {
                Step::Pair(opcode, a, b) => match_pair!(
                    opcode,
                    |first, second| update(values, block(a), block(b), #[inline(always)] |value, a, b| {
                        semantics::binary(second, semantics::binary(first, value, a)?, b)
                    }),
                    _ => Ok(())
                ),
                Step::One(op, a) => {
                    let a = block(a);
                    macro_rules! by_operation {
                        ($($op:ident)*) => {
                            match op {
                                $(Op::$op => update(values, a, a, #[inline(always)] |value, a, _| semantics::binary(Op::$op, value, a)),)*
                                _ => update(values, a, a, #[inline(always)] |value, a, _| semantics::binary(op, value, a)),
                            }
                        };
                    }
                    by_operation!(Load Add Subtract Multiply Divide SubtractFrom DivideInto Less Greater)
                }
                Step::Store(slot) => {
                    self.own[slot * BLOCK..][..rows].clone_from_slice(values);
                    Ok(())
                }
                Step::Unary(op, argument) => match (op, argument) {
                    (Op::Negate, _) => each(
                        values,
                        #[inline(always)]
                        |value| semantics::unary(Op::Negate, 0, value),
                    ),
                    (Op::Power, 2) => each(
                        values,
                        #[inline(always)]
                        |value| semantics::unary(Op::Power, 2, value),
                    ),
                    (Op::Power, 3) => each(
                        values,
                        #[inline(always)]
                        |value| semantics::unary(Op::Power, 3, value),
                    ),
                    (Op::Power, 4) => each(
                        values,
                        #[inline(always)]
                        |value| semantics::unary(Op::Power, 4, value),
                    ),
                    _ => each(
                        values,
                        #[inline(always)]
                        |value| semantics::unary(op, argument, value),
                    ),
                },
                Step::SquareRoot => each(values, square_root),
                Step::Apply(Kernel::Unary(function), _) => each(values, function),
                Step::Apply(Kernel::Binary(function), [a, _]) => update(
                    values,
                    block(a),
                    block(a),
                    #[inline(always)]
                    |value, a, _| function(value, a),
                ),
                Step::Apply(Kernel::Ternary(function), [a, b]) => {
                    update(values, block(a), block(b), function)
                }
            }?;
        }
        Ok(())
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn each<T: Number>(
    values: &mut [T],
    operation: impl Fn(T) -> Result<T, Fault>,
) -> Result<(), Fault> {
    for value in values {
        *value = operation(value.clone())?;
    }
    Ok(())
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn update<T: Number>(
    values: &mut [T],
    a: &[T],
    b: &[T],
    operation: impl Fn(T, T, T) -> Result<T, Fault>,
) -> Result<(), Fault> {
    for (value, (a, b)) in values.iter_mut().zip(a.iter().zip(b)) {
        *value = operation(value.clone(), a.clone(), b.clone())?;
    }
    Ok(())
}

/// The type's own routine, in a form that can be inlined.
#[inline(always)]
fn square_root<T: Number>(value: T) -> Result<T, Fault> {
    match const { Routine::<T>::standard_kernel(Builtin::SQRT) } {
        Some(Kernel::Unary(function)) => function(value),
        _ => Err(Fault::Domain),
    }
}
