//! Grammar experiments: the pest twins of the built-in parsers, and grammars loaded at run time.
//! `docs/grammars.md` is the tutorial.
//!
//! ```
//! use exprloom::{Formula, Language, Options, workbench};
//!
//! let options = Options::new(Language::Mep);
//! let edited = workbench::grammar_text(&options).unwrap().replace("\"mod\"", "\"rem\"");
//! let options = options.grammar(edited)?;
//! assert_eq!(Formula::parse(&options, "7 rem 4")?.eval(&[])?, 3.0);
//! # Ok::<(), exprloom::Error>(())
//! ```

mod built_in;
mod difference;
mod edited;
mod faults;
mod operator_table;
mod pest_grammar;
mod tree;

use std::sync::Arc;

pub use difference::{Difference, samples};
pub use pest_grammar::{Attempt, PestGrammar};
pub use tree::ParseTree;

use crate::diagnostic::{Code, Diagnostic, Error, Source};
use crate::options::{Language, Options};

/// pest recurses, so its parsers nest less deeply than lalrpop's.
const MAX_DEPTH: usize = 200;

/// Which of a language's built-in parsers to use. Both give the same formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The faster one.
    #[default]
    Lalrpop,
    /// The one whose grammar can be edited. It nests at most 200 deep.
    Pest,
}

/// A language's grammar, complete and ready to edit: pest, or for EmExpr its operator table as TOML.
/// Tcl has none.
pub fn grammar_text(options: &Options) -> Option<String> {
    match options.language {
        Language::EmExpr => Some(operator_table::to_toml(options.operator_table())),
        _ => built_in::text(options),
    }
}

/// The language that a grammar names in a comment such as `// language: mep`.
pub fn language_of(grammar: &str) -> Option<Language> {
    let mut comments = grammar
        .lines()
        .filter_map(|line| line.strip_prefix("//").or_else(|| line.strip_prefix('#')));
    comments
        .find_map(|comment| Language::from_name(comment.trim().strip_prefix("language:")?.trim()))
}

impl Options {
    /// Chooses a built-in parser, in place of any edited grammar. EmExpr and Tcl have only one.
    #[must_use]
    pub fn engine(mut self, engine: Engine) -> Self {
        let has_twin = !matches!(self.language, Language::EmExpr | Language::Tcl);
        self.front_end = (engine == Engine::Pest && has_twin)
            .then(|| Arc::new(built_in::BuiltIn::default()) as _);
        self
    }

    /// Reads formulas with an edited copy of [`grammar_text`]. The error points into the grammar.
    pub fn grammar(mut self, grammar: impl Into<Source>) -> Result<Self, Error> {
        if self.language != Language::EmExpr {
            return self.pest_grammar(grammar);
        }
        self.front_end = Some(Arc::new(operator_table::OperatorTable::load(&grammar.into())?));
        Ok(self)
    }

    /// Like [`grammar`](Self::grammar), but not for EmExpr, so that a program links no TOML parser.
    pub fn pest_grammar(mut self, grammar: impl Into<Source>) -> Result<Self, Error> {
        if matches!(self.language, Language::EmExpr | Language::Tcl) {
            let message = format!("{} cannot be read by a pest grammar", self.language);
            return Err(Diagnostic::new(Code::BadGrammar, grammar, message).into());
        }
        self.front_end = Some(Arc::new(edited::Edited::load(grammar.into(), self.language)?));
        Ok(self)
    }
}
