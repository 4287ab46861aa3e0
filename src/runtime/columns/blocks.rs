//! Runs steps on a block of rows: one dispatch for each pair of operations, around a loop that the
//! compiler vectorises.

use std::hint::black_box;

use super::BLOCK;
use super::lanes::Lanes;
use super::steps::{Place, Step, steps};
use crate::runtime::Program;
use crate::runtime::layout::Layout;
use crate::runtime::prepared::is_float;
use crate::vm::instruction::{Op, match_pair};
use crate::vm::{Builtin, Fault, Kernel, Number, Routine, semantics};

/// With fewer rows or more blocks, setting up costs more than it saves.
const FEWEST_ROWS: usize = 16;
const MOST_BLOCKS: usize = 4096;

pub(super) struct Blocks<'a, T> {
    steps: Vec<Step<T>>,
    columns: &'a [&'a [T]],
    /// A block for each variable, and then for each constant and slot.
    own: Vec<T>,
    variables: Vec<Place>,
    assigned: Vec<usize>,
    /// The columns to [fetch](Self::fetch).
    inputs: Vec<&'a [T]>,
    lanes: Lanes<T>,
}

impl<'a, T: Number> Blocks<'a, T> {
    /// `None` if it is better to go row by row.
    pub(super) fn new(program: &Program<T>, columns: &'a [&'a [T]], rows: usize) -> Option<Self> {
        let layout = Layout::of(program);
        if rows < FEWEST_ROWS || layout.spare > MOST_BLOCKS {
            return None;
        }
        let place_of = |(index, column): (usize, &&[T])| match column.len() {
            1 => Place::Own(index),
            _ => Place::Column(index),
        };
        let (mut variables, assigned) =
            (Vec::from_iter(columns.iter().enumerate().map(place_of)), program.outputs());
        assigned.iter().for_each(|&index| variables[index] = Place::Own(index));
        let steps = steps(program, |operand| {
            let index = layout.place(operand);
            variables.get(index).copied().unwrap_or(Place::Own(index))
        })?;
        let slots = (layout.slots..=layout.spare).map(|_| T::from_bool(false));
        let values =
            columns.iter().map(|column| column[0].clone()).chain(program.constants()).chain(slots);
        let own = values.flat_map(|value| std::iter::repeat_n(value, BLOCK)).collect();
        let inputs = program.inputs().into_iter().map(|index| columns[index]);
        let inputs = inputs.filter(|column| is_float::<T>() && column.len() > 1).collect();
        Some(Self { steps, columns, own, variables, assigned, inputs, lanes: Lanes::new() })
    }

    /// A variable's values after the block from `start` has run.
    pub(super) fn variable(&self, index: usize, start: usize, rows: usize) -> &[T] {
        block_at(self.variables[index], self.columns, &self.own, start, rows)
    }

    pub(super) fn run_on_this_processor(
        &mut self,
        start: usize,
        values: &mut [T],
    ) -> Result<(), Fault> {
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

    /// Reads a value from each cache line of the block, across all columns. The processor then waits
    /// for them together, where the steps would wait for one or two at a time.
    #[inline(always)]
    fn fetch(&self, start: usize, values: &[T]) {
        const CACHE_LINE: usize = 64;
        if self.inputs.is_empty() {
            return;
        }
        for row in (0..values.len()).step_by(CACHE_LINE.div_ceil(size_of::<T>().max(1))) {
            for column in &self.inputs {
                black_box(column[start + row].clone());
            }
            black_box(values[row].clone());
        }
    }

    #[inline(always)]
    fn run(&mut self, start: usize, values: &mut [T]) -> Result<(), Fault> {
        let rows = values.len();
        self.fetch(start, values);
        if !matches!(self.steps.first(), Some(Step::One(Op::Load, _) | Step::Pair(..8, ..))) {
            values.fill(T::from_bool(false));
        }
        for &index in &self.assigned {
            let own = &mut self.own[index * BLOCK..][..rows];
            match self.columns[index] {
                [value] => own.fill(value.clone()),
                column => own.clone_from_slice(&column[start..][..rows]),
            }
        }
        self.lanes.reset();
        let mut next = 0;
        while let Some(step) = self.steps.get(next as usize) {
            let (here, block) =
                (next, |place| block_at(place, self.columns, &self.own, start, rows));
            next += 1;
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
                    by_operation!(Load Add Subtract Multiply Divide SubtractFrom DivideInto Less LessOrEqual Greater GreaterOrEqual Equal NotEqual And Or)
                }
                Step::Store(index) => {
                    self.lanes.store(here, values, &mut self.own[index * BLOCK..][..rows]);
                    Ok(())
                }
                Step::Jump(jump) => {
                    next = self.lanes.jump(here, jump, values);
                    Ok(())
                }
                Step::Land { restores } => {
                    if restores {
                        self.lanes.land(here, values);
                    }
                    Ok(())
                }
                Step::Unary(op, argument) => {
                    macro_rules! by_operation {
                        ($(($op:ident, $argument:literal))*) => {
                            match (op, argument) {
                                $((Op::$op, $argument) => each(values, #[inline(always)] |value| semantics::unary(Op::$op, $argument, value)),)*
                                _ => each(values, #[inline(always)] |value| semantics::unary(op, argument, value)),
                            }
                        };
                    }
                    by_operation!((Negate, 0)(Power, 2)(Power, 3)(Power, 4))
                }
                Step::SquareRoot => each(values, square_root),
                Step::Apply(kernel, [a, b]) => {
                    let operands = [block(a), block(b)];
                    match self.lanes.running(here) {
                        Some(running) => apply(kernel, running, values, operands),
                        None => apply(kernel, std::iter::repeat(true), values, operands),
                    }
                }
            }?;
        }
        Ok(())
    }
}

#[inline(always)]
fn block_at<'a, T>(
    place: Place,
    columns: &[&'a [T]],
    own: &'a [T],
    start: usize,
    rows: usize,
) -> &'a [T] {
    match place {
        Place::Column(index) => &columns[index][start..][..rows],
        Place::Own(index) => &own[index * BLOCK..][..rows],
    }
}

/// A routine takes one row at a time, so it leaves out those that are not running.
fn apply<T: Number>(
    kernel: Kernel<T>,
    running: impl Iterator<Item = bool>,
    values: &mut [T],
    [a, b]: [&[T]; 2],
) -> Result<(), Fault> {
    let mut rows = values.iter_mut().enumerate().zip(running).filter(|(_, runs)| *runs);
    rows.try_for_each(|((row, value), _)| {
        *value = match kernel {
            Kernel::Unary(function) => function(value.clone()),
            Kernel::Binary(function) => function(value.clone(), a[row].clone()),
            Kernel::Ternary(function) => function(value.clone(), a[row].clone(), b[row].clone()),
        }?;
        Ok(())
    })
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
