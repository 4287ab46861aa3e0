//! Runs a sheet and records all of its values, including those that have no variable.

use super::entry::{Contents, definition_index};
use super::worked::{MOST_DIGITS, rounded_entry};
use super::{Sheet, Worked, unlisted};
use crate::compile::{Checked, Style};
use crate::diagnostic::Error;
use crate::graph::{Const, Input, Known};
use crate::runtime::Monitor;
use crate::symbols::Symbols;
use crate::vm::Number;

impl Sheet {
    /// Runs the sheet once with these inputs and states, unless a needed one has no value. Set
    /// `checks_lines` if the equations will be drawn, to measure how many digits their numbers
    /// need.
    pub(super) fn run_for_values<T: Number>(
        &self,
        symbols: &Symbols<T>,
        given: &[(&str, T)],
        checks_lines: bool,
    ) -> Result<Worked, Error> {
        let (contents, callers) = (&*self.0, unlisted(symbols));
        self.with_checked(&callers, false, |mut compilation, layout| {
            let calculator = self.calculator(&mut compilation, layout, &callers, given)?;
            let (probed, probes) = compilation.program(Style::Probed, &callers)?;
            let numbers = &mut *compilation.checked.folder.numbers;

            let is_complete = calculator.missing_inputs().next().is_none();
            let mut warnings = calculator.program().warnings().to_vec();
            let mut monitor = Monitor::new(&probed);
            if is_complete {
                monitor.run(&mut (), &mut calculator.values().to_vec(), true)?;
                warnings.extend(calculator.outside_ranges());
                warnings.extend(monitor.lost_fault());
            }
            let seen = monitor.probed.iter().filter(|(_, value)| value.is_finite());
            let seen = seen.filter_map(|(probe, value)| {
                Some((probes[*probe].statement?, numbers.named(value)?))
            });
            let seen = Vec::from_iter(seen);
            let given = contents.given().map(|entry| numbers.named(calculator.get(&entry.name)?));
            let given = Vec::from_iter(given);

            let mut values = Values { contents, checked: compilation.checked };
            let all = values.all(&given, &seen);
            let line_errors =
                if is_complete && checks_lines { values.line_errors(&all) } else { Vec::new() };
            let values = values.shown(&all);
            Ok(Worked { values, line_errors, is_complete, warnings, ..self.unworked() })
        })
    }
}

struct Values<'c, 'a> {
    contents: &'c Contents,
    checked: Checked<'a>,
}

impl Values<'_, '_> {
    /// Returns the value of each entry. `given` has the inputs and states, and `seen` the
    /// statements that the run calculated. Any other value is constant-folded from those, if that
    /// causes no fault.
    fn all(&mut self, given: &[Option<Const>], seen: &[(usize, Const)]) -> Vec<Option<Const>> {
        let Checked { folder, graph, .. } = &mut self.checked;
        let input = |(index, value): (usize, &Option<_>)| {
            value.map_or(Input::Variable(index), Input::Fixed)
        };
        folder.inputs = given.iter().enumerate().map(input).collect();
        folder.values.fill(Known::Varies);
        for &(statement, value) in seen {
            folder.values[statement] = Known::Constant(value);
        }
        for (statement, body) in graph.bodies().take(graph.order.len()) {
            if folder.values[statement] == Known::Varies {
                folder.fold_value(statement, body);
            }
        }
        let slots = self.slots();
        let value = |slot: &Slot| match *slot {
            Slot::Given(index) => given[index],
            Slot::Statement(statement) => self.checked.folder.values[statement].constant(),
        };
        slots.iter().map(|slot| value(slot.as_ref()?)).collect()
    }

    /// Measures how rounding affects each equation. For each entry and each digit count from 1,
    /// returns the error in its formula when the substituted values are rounded to that many
    /// digits.
    fn line_errors(&mut self, values: &[Option<Const>]) -> Vec<Vec<f64>> {
        let (slots, texts) = (self.slots(), self.shown(values));
        let Checked { folder, graph, .. } = &mut self.checked;
        let mut errors = vec![Vec::new(); values.len()];
        for digits in 1..=MOST_DIGITS {
            for (index, entry) in self.contents.entries.values().enumerate() {
                let rounded = texts[index].as_ref().map(|text| rounded_entry(entry, text, digits));
                match (slots[index], rounded.and_then(|text| folder.numbers.parse(&text))) {
                    (Some(Slot::Given(at)), Some(value)) => folder.inputs[at] = Input::Fixed(value),
                    (Some(Slot::Statement(at)), Some(value)) => {
                        folder.values[at] = Known::Constant(value);
                    }
                    _ => {}
                }
            }
            for (index, errors) in errors.iter_mut().enumerate() {
                let (Some(Slot::Statement(statement)), Some(result)) =
                    (slots[index], values[index])
                else {
                    continue;
                };
                let Some(body) = &graph.bodies[statement] else { continue };
                let line = body.result.and_then(|root| folder.fold(body)[root.index()].constant());
                let [line, result] = [line, Some(result)].map(|value| folder.numbers.real(value?));
                errors.push(line.zip(result).map_or(f64::INFINITY, |(a, b)| (a - b).abs()));
            }
        }
        errors
    }

    /// Formats each value with all its digits, or returns `None` for one that is not a real number.
    fn shown(&self, values: &[Option<Const>]) -> Vec<Option<String>> {
        let numbers = &self.checked.folder.numbers;
        let real = |value: &Const| numbers.real(*value).is_some();
        values.iter().map(|value| value.filter(real).map(|value| numbers.show(value))).collect()
    }

    /// Returns where the constant folder keeps each entry's value. Functions and tables have none.
    fn slots(&self) -> Vec<Option<Slot>> {
        let symbols = &self.checked.folder.module.symbols;
        let slot = |entry: &super::Quantity| match entry.is_given() {
            true => symbols.variables.get_index_of(&entry.name).map(Slot::Given),
            false => {
                definition_index(entry, symbols).filter(|_| entry.is_value()).map(Slot::Statement)
            }
        };
        self.contents.entries.values().map(slot).collect()
    }
}

#[derive(Clone, Copy)]
enum Slot {
    Given(usize),
    Statement(usize),
}
