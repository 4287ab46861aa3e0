//! An operator table as TOML.

mod read;
mod rewrite;
mod write;

pub(super) use write::to_toml;

use crate::diagnostic::{Error, Report, Source};
use crate::emexpr::{AnyCase, Grammar, LiteralForms, Operator};
use crate::ir::{Ir, LabelledToken};
use crate::operation::Operation;
use crate::options::{FrontEnd, Options};
use crate::syntax::emexpr;

const FORMAT: u8 = 1;

const LITERAL_FORMS: [(&str, LiteralForms); 5] = [
    ("bare_point", LiteralForms::BARE_POINT),
    ("hexadecimal", LiteralForms::HEXADECIMAL),
    ("binary", LiteralForms::BINARY),
    ("octal", LiteralForms::OCTAL),
    ("suffixes", LiteralForms::SUFFIXES),
];
const ANY_CASE: [(&str, AnyCase); 3] =
    [("none", AnyCase::None), ("functions", AnyCase::Functions), ("names", AnyCase::Names)];
const LAZY: [(&str, Operation); 2] = [("and", Operation::AndThen), ("or", Operation::OrElse)];

/// An operator table loaded at run time. It owns the data that a `Grammar` borrows.
#[derive(Debug)]
pub(super) struct OperatorTable {
    operators: Vec<Operator>,
    words: Vec<(String, Operator)>,
    meanings: Vec<(String, Operation)>,
    aliases: Vec<(String, String)>,
    line_comment: String,
    name_characters: String,
    assignment_sign: String,
    rewrites: rewrite::Rewrites,
    /// The remaining settings, which borrow nothing.
    settings: Grammar<'static>,
}

impl OperatorTable {
    pub(super) fn load(source: &Source) -> Result<Self, Error> {
        read::read(source)
    }

    fn with_grammar<R>(&self, work: impl FnOnce(&Grammar<'_>) -> R) -> R {
        let aliases = Vec::from_iter(self.aliases.iter().map(|(alias, name)| (&**alias, &**name)));
        let words = Vec::from_iter(self.words.iter().map(|(word, operator)| (&**word, *operator)));
        let meanings = Vec::from_iter(
            self.meanings.iter().map(|(spelling, operation)| (&**spelling, *operation)),
        );
        let grammar = (self.settings.aliases(&aliases).words(&words).meanings(&meanings))
            .line_comment(&self.line_comment)
            .name_characters(&self.name_characters)
            .assignment_sign(&self.assignment_sign);
        work(&Grammar {
            operators: &self.operators,
            is_extended: self.settings.is_extended,
            ..grammar
        })
    }
}

impl FrontEnd for OperatorTable {
    fn parse(&self, text: &str, options: &Options, report: &mut Report) -> Option<Ir> {
        let parsed = self.with_grammar(|grammar| emexpr::parse(text, grammar, options, report))?;
        Some(Ir::Meaning(self.rewrites.apply(parsed)))
    }

    fn labelled_tokens(&self, source: &Source, options: &Options) -> Vec<LabelledToken> {
        let report = &mut Report::new(source.clone());
        self.with_grammar(|grammar| {
            emexpr::labelled_tokens(source.text(), grammar, options, report)
        })
        .unwrap_or_default()
    }
}
