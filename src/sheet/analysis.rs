//! The entry point for analysing a sheet.

use super::Sheet;
use super::entry::{Kind, Quantity};
use crate::analysis::{self, Analysis, Declared, Libm, Question, Range, Subject};
use crate::diagnostic::Error;
use crate::runtime::Compilation;
use crate::symbols::Symbols;
use crate::vm::Number;

impl Sheet {
    /// Looks for faults in one run of the sheet, compiled for `T`, and bounds its errors. Inputs and
    /// states have the ranges that the sheet declares, unless the question overrides them. If
    /// `symbols` lists variables, the proof is about the image that [`compile`](Self::compile) makes
    /// with that list.
    pub fn analyze<T: Number>(
        &self,
        symbols: &Symbols<T>,
        question: &Question,
    ) -> Result<Analysis, Error> {
        self.with_checked(symbols, false, |compiled, _| self.analyze_checked(compiled, question))
    }

    fn analyze_checked(
        &self,
        Compilation { checked, variables, report }: Compilation<'_>,
        question: &Question,
    ) -> Result<Analysis, Error> {
        let contents = &*self.0;
        let variable = |name: &String| (name.clone(), contents.find(name).and_then(declared));
        let variables = variables.iter().map(variable).collect();
        let subject =
            Subject { checked, is_optimised: contents.options.optimise, variables, report };
        let mut question = question.clone();
        question.libm = question.libm.or_else(|| Libm::from_name(contents.libm?.0));
        question.ranges = std::mem::take(&mut question.ranges)
            .into_iter()
            .map(|(name, range)| match contents.find(&name).filter(|entry| entry.is_given()) {
                Some(entry) => Ok((entry.name.clone(), range)),
                None => Err(contents.not_an_input(&name)),
            })
            .collect::<Result<_, _>>()?;
        analysis::analyze(subject, &question)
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
