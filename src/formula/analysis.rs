//! A formula's way into the analysis.

use super::Formula;
use crate::analysis::{self, Analysis, Question, Subject};
use crate::compile::marked;
use crate::diagnostic::Error;
use crate::resolve::Meanings;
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
        let program = self.compile(&symbols)?;
        let (mut report, mut trial) =
            (self.options.report(self.source().clone()), self.report.trial());
        program.warnings().iter().cloned().for_each(|warning| report.push(warning));

        let meanings =
            self.ir.as_ref().and_then(|ir| Meanings::new(ir, &symbols, &self.options, &mut trial));
        let (marked, variables) = meanings
            .and_then(|meanings| marked::formula(&meanings, self.options.max_expansion, &mut trial))
            .expect("the formula has just been compiled");
        let variables = variables.iter().map(|name| (name.clone(), None)).collect();
        analysis::analyze(Subject { marked, variables, report }, question)
    }
}
