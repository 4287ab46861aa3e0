//! Evaluating a formula for many rows at once.

mod blocks;
mod steps;

use std::ops::Range;

use super::Program;
use crate::diagnostic::Error;
use crate::vm::Number;
use blocks::Blocks;

/// The number of rows in a block. It is small enough for all columns' blocks to stay in the L1
/// cache.
const BLOCK: usize = 256;

/// A variable's index, and the column that receives its values.
type Output<'a, T> = (usize, &'a mut [T]);

impl<T: Number> Program<T> {
    /// Evaluates the formula for each row. The results are bit for bit those of
    /// [`eval`](Self::eval).
    ///
    /// Pass one column for each variable, with either a value for each row or a single value for
    /// all rows. If a row fails, the error is for the first such [`row`](Error::row), and the
    /// results before that row are valid.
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
        self.check_columns(columns, results.len())?;
        self.eval_rows(columns, 0..results.len(), Some(results), &mut [])
    }

    /// Like [`eval_columns`](Self::eval_columns), on rayon's threads. It needs the feature `rayon`.
    #[cfg(feature = "rayon")]
    pub fn par_eval_columns(&self, columns: &[&[T]], results: &mut [T]) -> Result<(), Error>
    where
        T: Send + Sync,
    {
        use rayon::prelude::*;
        const SHARE: usize = 128 * BLOCK;
        self.check_columns(columns, results.len())?;
        let shares = results.par_chunks_mut(SHARE).enumerate();
        let first_error = shares.find_map_first(|(index, results)| {
            let rows = index * SHARE..index * SHARE + results.len();
            self.eval_rows(columns, rows, Some(results), &mut []).err()
        });
        first_error.map_or(Ok(()), Err)
    }

    /// Like [`eval_columns`](Self::eval_columns), but for a program that assigns variables, such as
    /// a sheet. Each of `outputs` receives its variable's value after each row. Every row starts
    /// from `columns`, so state is not carried from one row to the next.
    ///
    /// ```
    /// use exprloom::{Formula, Language, Symbols};
    ///
    /// let formula = Formula::parse(Language::EmExpr, "half = x / 2; twice = x * 2")?;
    /// let program = formula.compile(&Symbols::new().variables(["x", "half", "twice"]))?;
    /// let (mut halves, mut doubles) = ([0.0; 2], [0.0; 2]);
    /// let outputs = &mut [("half", &mut halves[..]), ("twice", &mut doubles[..])];
    /// program.run_columns(&[&[1.0, 3.0], &[0.0], &[0.0]], outputs)?;
    /// assert_eq!((halves, doubles), ([0.5, 1.5], [2.0, 6.0]));
    /// # Ok::<(), exprloom::Error>(())
    /// ```
    pub fn run_columns(
        &self,
        columns: &[&[T]],
        outputs: &mut [(&str, &mut [T])],
    ) -> Result<(), Error> {
        let rows = outputs.first().map_or(0, |(_, column)| column.len());
        let mut indexed = Vec::new();
        for (name, column) in outputs {
            let index = self.bytecode().index_of(name)?;
            if column.len() != rows {
                return Err(self.bytecode().wrong_length(name, column.len(), rows));
            }
            indexed.push((index, &mut **column));
        }
        self.check_columns(columns, rows)?;
        self.eval_rows(columns, 0..rows, None, &mut indexed)
    }

    fn check_columns(&self, columns: &[&[T]], rows: usize) -> Result<(), Error> {
        self.bytecode().check_count(columns.len())?;
        match self.variables().zip(columns).find(|(_, column)| ![1, rows].contains(&column.len())) {
            Some((name, column)) => Err(self.bytecode().wrong_length(name, column.len(), rows)),
            None => Ok(()),
        }
    }

    /// Evaluates a range of rows. Index 0 of `results` and of each output is the first row in the
    /// range.
    fn eval_rows(
        &self,
        columns: &[&[T]],
        rows: Range<usize>,
        mut results: Option<&mut [T]>,
        outputs: &mut [Output<'_, T>],
    ) -> Result<(), Error> {
        let mut blocks = Blocks::new(&self.linked, columns, rows.len());
        let mut unwanted = vec![T::from_bool(false); if results.is_none() { BLOCK } else { 0 }];
        let mut evaluator = None;
        for start in rows.clone().step_by(BLOCK) {
            let (at, length) = (start - rows.start, BLOCK.min(rows.end - start));
            let values = match &mut results {
                Some(results) => &mut results[at..][..length],
                None => &mut unwanted[..length],
            };
            if let Some(blocks) = &mut blocks
                && blocks.run_on_this_processor(start, values).is_ok()
            {
                for (variable, output) in &mut *outputs {
                    output[at..][..length]
                        .clone_from_slice(blocks.variable(*variable, start, length));
                }
                continue;
            }
            let evaluator = evaluator.get_or_insert_with(|| self.evaluator());
            for (value, row) in values.iter_mut().zip(start..) {
                for (variable, column) in evaluator.variables_mut().iter_mut().zip(columns) {
                    *variable = column[row.min(column.len() - 1)].clone();
                }
                *value = evaluator.eval().map_err(|error| error.first().clone().in_row(row))?;
                for (variable, output) in &mut *outputs {
                    output[row - rows.start] = evaluator.variables_mut()[*variable].clone();
                }
            }
        }
        Ok(())
    }
}
