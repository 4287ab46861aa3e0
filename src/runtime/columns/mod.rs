//! Evaluating a formula for many rows at once.

mod blocks;
mod steps;

use std::ops::Range;

use super::Program;
use crate::diagnostic::Error;
use crate::vm::Number;
use blocks::Blocks;

/// How many rows are calculated together. The blocks of all columns stay in the nearest cache.
const BLOCK: usize = 256;

/// A variable's place, and the column that gets its values.
type Output<'a, T> = (usize, &'a mut [T]);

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

    /// Like [`eval_columns`](Self::eval_columns), for a program that assigns, as a sheet's does. Each
    /// of `outputs` gets the value that its variable has after each row. Every row starts from
    /// `columns`, so state is not carried from one to the next.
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
        let mut placed = Vec::new();
        for (name, column) in outputs {
            let place = self.bytecode().index_of(name)?;
            if column.len() != rows {
                return Err(self.bytecode().wrong_length(name, column.len(), rows));
            }
            placed.push((place, &mut **column));
        }
        self.check_columns(columns, rows)?;
        self.eval_rows(columns, 0..rows, None, &mut placed)
    }

    fn check_columns(&self, columns: &[&[T]], rows: usize) -> Result<(), Error> {
        self.bytecode().check_count(columns.len())?;
        match self.variables().zip(columns).find(|(_, column)| ![1, rows].contains(&column.len())) {
            Some((name, column)) => Err(self.bytecode().wrong_length(name, column.len(), rows)),
            None => Ok(()),
        }
    }

    /// `results` and `outputs` start at the first of `rows`.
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
