//! Tools for experimenting with grammars: pest versions of the built-in parsers, and grammars
//! loaded at run time. `docs/grammars.md` is the tutorial.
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
mod diagnostics;
mod directives;
mod edited;
mod ignored;
mod operator_table;
mod pest_grammar;
mod reading;
mod tree;

use std::sync::Arc;

pub use pest_grammar::{Attempt, PestGrammar};
pub use reading::reading;
pub use tree::{Node, ParseTree};

use crate::diagnostic::{Code, Diagnostic, Error, Source};
use crate::language::Language;
use crate::options::Options;
use crate::syntax::pest_language::PestLanguage;

/// The nesting limit for pest parsers. It is lower than lalrpop's, because pest recurses.
const MAX_DEPTH: usize = 200;

/// Which of a language's built-in parsers to use. Both give the same formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The faster parser.
    #[default]
    Lalrpop,
    /// The parser whose grammar can be edited. It supports at most 200 levels of nesting.
    Pest,
}

/// Returns a language's complete grammar, ready to edit. This is a pest grammar, or for EmExpr and
/// cexpr the operator table as TOML. Tcl has none.
pub fn grammar_text(options: &Options) -> Option<String> {
    match options.language {
        Language::EmExpr | Language::CExpr => {
            Some(operator_table::to_toml(options.language, options.emexpr_grammar()))
        }
        _ => built_in::text(options),
    }
}

/// Returns the errors in a pest grammar, and warnings about problems that pest accepts: unused
/// rules, alternatives that can never match, and shared prefixes that take exponential time.
///
/// If the grammar is for a language, this also checks its meanings, and warns of signs that have no
/// meaning. The language is `language`, or else the one that the grammar's comments name.
pub fn check(pest: impl Into<Source>, language: Option<Language>) -> Vec<Diagnostic> {
    edited::check(&pest.into(), language.and_then(PestLanguage::of))
        .unwrap_or_else(|error| error.diagnostics().to_vec())
}

impl Options {
    /// Chooses a built-in parser, in place of any edited grammar. EmExpr, cexpr and Tcl have only one.
    #[must_use]
    pub fn engine(mut self, engine: Engine) -> Self {
        let language = PestLanguage::of(self.language).filter(|_| engine == Engine::Pest);
        self.front_end = language.map(|language| Arc::new(built_in::BuiltIn::new(language)) as _);
        self
    }

    /// Reads formulas with an edited copy of a pest [`grammar_text`]. An error's spans refer to the
    /// grammar.
    pub fn grammar(mut self, pest: impl Into<Source>) -> Result<Self, Error> {
        let Some(language) = PestLanguage::of(self.language) else {
            let message = format!("{} cannot be read by a pest grammar", self.language);
            return Err(Diagnostic::new(Code::BadGrammar, pest, message).into());
        };
        self.front_end = Some(Arc::new(edited::Edited::load(pest.into(), language)?));
        Ok(self)
    }

    /// Reads EmExpr or cexpr with an edited copy of its [`grammar_text`]. An error's spans refer to
    /// the table.
    pub fn operator_table(mut self, toml: impl Into<Source>) -> Result<Self, Error> {
        if !self.language.has_operator_table() {
            let message = format!("{} cannot be read by an operator table", self.language);
            return Err(Diagnostic::new(Code::BadGrammar, toml, message).into());
        }
        self.front_end = Some(Arc::new(operator_table::OperatorTable::load(&toml.into())?));
        Ok(self)
    }
}
