//! The entry point for analysing a formula.

use super::Formula;
use crate::analysis::{self, Analysis, Question, Subject};
use crate::compile::Target;
use crate::diagnostic::Error;
use crate::runtime::Compilation;
use crate::symbols::{Symbols, UnknownNames};
use crate::vm::Number;

impl Formula {
    /// Looks for faults in the formula, compiled for `T`, and bounds its error over the question's
    /// ranges.
    ///
    /// Returns an error if the formula does not compile, or if a variable has no range. A formula
    /// that can fail at run time is not an error: its faults are part of the [`Analysis`].
    pub fn analyze<T: Number>(
        &self,
        symbols: &Symbols<T>,
        question: &Question,
    ) -> Result<Analysis, Error> {
        // A name that is given a range becomes a variable, and shadows any constant of that name.
        let listed =
            symbols.clone().variables(symbols.variables.iter().chain(question.ranges.keys()));
        let symbols = Symbols { unknown_names: UnknownNames::All, ..listed };
        self.check(&symbols, Target::Image, false, |Compilation { checked, variables, report }| {
            let variables = variables.iter().map(|name| (name.clone(), None)).collect();
            let is_optimised = self.options.optimise;
            analysis::analyze(Subject { checked, is_optimised, variables, report }, question)
        })
    }
}
