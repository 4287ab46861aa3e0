//! A sheet's way into the analysis.

use super::entry::{Kind, Quantity};
use super::{Sheet, build, formulas};
use crate::analysis::{self, Analysis, Declared, Libm, Question, Range, Subject};
use crate::compile::marked;
use crate::compile::sheet::Task;
use crate::diagnostic::Error;
use crate::resolve::Meanings;
use crate::symbols::Symbols;
use crate::vm::Number;

impl Sheet {
    /// Proves what it can of one run of the sheet, compiled for `T`. Its inputs and states have the
    /// ranges that it declares, unless the question gives others. If `symbols` lists variables, the
    /// proof is about the image that [`compile`](Self::compile) makes with that list.
    pub fn analyze<T: Number>(
        &self,
        symbols: &Symbols<T>,
        question: &Question,
    ) -> Result<Analysis, Error> {
        let (contents, callers) = (&*self.0, symbols);
        let calculator = self.compile(callers)?;
        let mut question = question.clone();
        question.libm = question.libm.or_else(|| Libm::from_name(contents.libm?.0));
        question.ranges = std::mem::take(&mut question.ranges)
            .into_iter()
            .map(|(name, range)| match contents.find(&name).filter(|entry| entry.is_given()) {
                Some(entry) => Ok((entry.name.clone(), range)),
                None => Err(calculator.not_an_input(&name)),
            })
            .collect::<Result<_, _>>()?;
        let (mut report, mut trial) =
            (contents.options.report(self.source().clone()).of_a_sheet(), contents.report.trial());
        calculator.program().warnings().iter().cloned().for_each(|warning| report.push(warning));

        let (symbols, none) = (contents.symbols(callers), formulas::invalid());
        let layout = build::Layout::new(contents, callers, &symbols, &mut trial);
        let marked =
            Meanings::new(&none, &symbols, &contents.options, &mut trial).and_then(|meanings| {
                let task = Task {
                    meanings: &meanings,
                    inputs: &layout.inputs,
                    max_expansion: contents.max_expansion(),
                };
                marked::sheet(&task, &layout.assignments, &mut trial)
            });
        let variables = layout
            .variables
            .iter()
            .map(|name| (name.clone(), contents.find(name).and_then(declared)))
            .collect();
        analysis::analyze(
            Subject {
                marked: marked.expect("the sheet has just been compiled"),
                variables,
                report,
            },
            &question,
        )
    }
}

fn declared(entry: &Quantity) -> Option<Declared> {
    let range = entry.range.as_ref().map(|range| Range {
        low: range.low.text.clone(),
        high: range.high.text.clone(),
        step: range.step.as_ref().map(|step| step.text.clone()),
    });
    let is_state = entry.kind == Kind::State;
    let start = entry.default.as_ref().filter(|_| is_state);
    let start = start.map(|start| (start.text.clone(), start.span));
    entry.is_given().then_some(Declared { span: entry.name_span, range, is_state, start })
}
