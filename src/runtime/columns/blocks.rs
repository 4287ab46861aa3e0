//! Runs steps on a block of rows: one dispatch for each pair of operations, around a loop that the
//! compiler vectorises.

use super::BLOCK;
use super::steps::{BlockId, Step, Steps, steps};
use crate::runtime::linked::Linked;
use crate::runtime::prepared::is_float;
use crate::vm::instruction::{Op, match_pair};
use crate::vm::{Builtin, Fault, Kernel, Number, Routine, semantics};

/// With fewer rows or more blocks than these limits, setting up costs more time than it saves.
const FEWEST_ROWS: usize = 16;
const MOST_BLOCKS: usize = 4096;

/// How many rows ahead of the current block to prefetch.
const AHEAD: usize = 2 * BLOCK;

pub(super) struct Blocks<'a, T> {
    steps: Vec<Step>,
    columns: &'a [&'a [T]],
    /// Working storage: one block for each variable, followed by one for each constant and slot.
    own: Vec<T>,
    variables: Vec<BlockId>,
    assigned: Vec<usize>,
    /// The slots that must be zero at the start of a block.
    cleared: Vec<usize>,
    /// The columns to prefetch.
    inputs: Vec<&'a [T]>,
}

impl<'a, T: Number> Blocks<'a, T> {
    /// Prepares to run in blocks. Returns `None` if the rows should be evaluated one at a time.
    pub(super) fn new(program: &Linked<T>, columns: &'a [&'a [T]], rows: usize) -> Option<Self> {
        let (code, layout) = (&program.bytecode.code, program.bytecode.layout);
        if rows < FEWEST_ROWS {
            return None;
        }
        let id_of = |(index, column): (usize, &&[T])| match column.len() {
            1 => BlockId::Own(index),
            _ => BlockId::Column(index),
        };
        let (mut variables, assigned) =
            (Vec::from_iter(columns.iter().enumerate().map(id_of)), program.bytecode.outputs());
        assigned.iter().for_each(|&index| variables[index] = BlockId::Own(index));
        let library = Vec::from_iter(T::LIBRARY.iter().map(|routine| routine.builtin));
        let block_of = |operand| {
            let index = layout.index_of(operand);
            variables.get(index).copied().unwrap_or(BlockId::Own(index))
        };
        let Steps { steps, blocks, cleared } =
            steps(code, is_float::<T>(), &library, layout.spare + 1, &block_of)
                .filter(|steps| steps.blocks <= MOST_BLOCKS)?;
        let slots = (layout.slots..blocks).map(|_| T::from_bool(false));
        let values =
            columns.iter().map(|column| column[0].clone()).chain(program.constants()).chain(slots);
        let own = values.flat_map(|value| std::iter::repeat_n(value, BLOCK)).collect();
        let inputs = program.bytecode.inputs().into_iter().map(|(index, _)| columns[index]);
        let inputs = inputs.filter(|column| column.len() > 1).collect();
        Some(Self { steps, columns, own, variables, assigned, cleared, inputs })
    }

    /// Returns a variable's values after running the block that begins at row `start`.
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
                blocks.run(start, values, |block| {
                    use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
                    for line in (0..BLOCK * size_of::<T>()).step_by(64) {
                        #[allow(
                            unsafe_code,
                            unused_unsafe,
                            reason = "a prefetch may be of any address"
                        )]
                        unsafe {
                            _mm_prefetch::<_MM_HINT_T1>(block.cast::<i8>().wrapping_add(line))
                        };
                    }
                })
            }
            #[expect(unsafe_code, reason = "the processor has just been found to have AVX2")]
            return unsafe { run_wide(self, start, values) };
        }
        self.run(start, values, |_| {})
    }

    /// Runs the block that begins at row `start`. `fetch` prefetches a block into the cache.
    #[inline(always)]
    fn run(
        &mut self,
        start: usize,
        values: &mut [T],
        fetch: impl Fn(*const T),
    ) -> Result<(), Fault> {
        let rows = values.len();
        // Each step prefetches one column, since prefetching them all at once would stall the
        // processor.
        let upcoming = self.inputs.iter().map(|column| column.as_ptr().wrapping_add(start));
        let mut upcoming = upcoming.chain([values.as_ptr()]).map(|block| block.wrapping_add(AHEAD));
        if !matches!(
            self.steps.first(),
            Some(Step::One(Op::Load, _) | Step::Compare(..) | Step::Pair(..8, ..))
        ) {
            values.fill(T::from_bool(false));
        }
        for &index in &self.assigned {
            let own = &mut self.own[index * BLOCK..][..rows];
            match self.columns[index] {
                [value] => own.fill(value.clone()),
                column => own.clone_from_slice(&column[start..][..rows]),
            }
        }
        for &index in &self.cleared {
            self.own[index * BLOCK..][..rows].fill(T::from_bool(false));
        }
        let mut steps = self.steps.iter();
        while let Some(step) = steps.next() {
            if let Some(block) = upcoming.next() {
                fetch(block);
            }
            let block = |id| block_at(id, self.columns, &self.own, start, rows);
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
                Step::Compare(op, a, b) => {
                    let (a, b) = (block(a), block(b));
                    macro_rules! by_operation {
                        ($($op:ident)*) => {
                            match op {
                                $(Op::$op => update(values, a, b, #[inline(always)] |_, a, b| semantics::binary(Op::$op, a, b)),)*
                                _ => update(values, a, b, #[inline(always)] |_, a, b| semantics::binary(op, a, b)),
                            }
                        };
                    }
                    by_operation!(Less LessOrEqual Greater GreaterOrEqual Equal NotEqual)
                }
                Step::Store(index) => {
                    self.own[index * BLOCK..][..rows].clone_from_slice(values);
                    Ok(())
                }
                Step::Select(ids) => {
                    select(ids.map(block), values);
                    Ok(())
                }
                Step::SkipIfNone(count) => {
                    if !values.iter().fold(false, |any, value| any | is_true(value)) {
                        steps = steps.as_slice()[count..].iter();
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
                    by_operation!((Negate, 0)(Not, 0)(Truth, 0)(Power, 2)(Power, 3)(Power, 4))
                }
                Step::SquareRoot => each(values, square_root),
                Step::Apply(routine, operands, mask) => match (operands.map(block), mask) {
                    (operands, Some(mask)) => {
                        apply(routine, block(mask).iter().map(is_true), values, operands)
                    }
                    (operands, None) => apply(routine, std::iter::repeat(true), values, operands),
                },
            }?;
        }
        for block in upcoming {
            fetch(block);
        }
        Ok(())
    }
}

#[inline(always)]
fn block_at<'a, T>(
    id: BlockId,
    columns: &[&'a [T]],
    own: &'a [T],
    start: usize,
    rows: usize,
) -> &'a [T] {
    match id {
        BlockId::Column(index) => &columns[index][start..][..rows],
        BlockId::Own(index) => &own[index * BLOCK..][..rows],
    }
}

#[inline(always)]
fn is_true<T: Number>(value: &T) -> bool {
    value.is_true() == Ok(true)
}

#[inline(always)]
fn select<T: Number>([tests, yes, no]: [&[T]; 3], values: &mut [T]) {
    for (((value, test), yes), no) in values.iter_mut().zip(tests).zip(yes).zip(no) {
        *value = std::hint::select_unpredictable(is_true(test), yes.clone(), no.clone());
    }
}

/// Applies a built-in function row by row, skipping the rows for which `running` is false.
fn apply<T: Number>(
    routine: usize,
    running: impl Iterator<Item = bool>,
    values: &mut [T],
    [a, b]: [&[T]; 2],
) -> Result<(), Fault> {
    let kernel = T::LIBRARY[routine].kernel;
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

/// Calls the type's square root routine in a way that can be inlined.
#[inline(always)]
fn square_root<T: Number>(value: T) -> Result<T, Fault> {
    match const { Routine::<T>::standard_kernel(Builtin::SQRT) } {
        Some(Kernel::Unary(function)) => function(value),
        _ => Err(Fault::Domain),
    }
}
