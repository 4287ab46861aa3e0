//! A formula's way into the analysis.

use super::Formula;
use crate::analysis::{self, Analysis, Question, Subject};
use crate::compile::Target;
use crate::diagnostic::Error;
use crate::runtime::Compilation;
use crate::symbols::{Symbols, UnknownNames};
use crate::vm::Number;

impl Formula {
    /// Proves what it can of the formula, compiled for `T`, over the question's ranges.
    ///
    /// The error is that of compiling, or says which variable has no range. That the formula can fail
    /// is no error, but part of the [`Analysis`].
    pub fn analyze<T: Number>(
        &self,
        symbols: &Symbols<T>,
        question: &Question,
    ) -> Result<Analysis, Error> {
        // A name that has a range hides a constant, as one that has a value does.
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
