//! An edited pest grammar as a language's parser.

use std::collections::BTreeSet;

use super::{MAX_DEPTH, PestGrammar, diagnostics};
use crate::diagnostic::{Error, Report, Source, Span};
use crate::ir::{Ir, LabelledToken};
use crate::language::{Language, Precedence};
use crate::options::{FrontEnd, Options};
use crate::syntax;
use crate::syntax::peg::{self, PestLanguage, RuleNames};

const START: &str = "formula";
const TEXTBOOK_START: &str = "textbook_formula";

#[derive(Debug)]
pub(super) struct Edited {
    grammar: PestGrammar,
    language: PestLanguage,
}

pub(super) fn start_rule(options: &Options) -> &'static str {
    match (options.language, options.precedence) {
        (Language::Mep, Precedence::Textbook) => TEXTBOOK_START,
        _ => START,
    }
}

impl Edited {
    /// Refuses a grammar with a rule that could only ever give text of no known meaning.
    pub(super) fn load(source: Source, language: PestLanguage) -> Result<Self, Error> {
        let grammar = PestGrammar::load(source.clone())?;
        let (names, mut report) = (language.rule_names(), Report::new(source));
        let (mut pending, mut seen) = (vec![START], BTreeSet::from([START]));
        while let Some(rule) = pending.pop() {
            let Some(definition) = grammar.definition(rule) else {
                diagnostics::no_such_rule(&mut report, &grammar, rule);
                break;
            };
            let inner = grammar.rules_shown_in(rule);
            if definition.is_silent && rule == START {
                diagnostics::silent_start(&mut report, definition.name);
            } else if inner.is_empty()
                && !names.structures.contains(&rule)
                && !names.leaves.contains(&rule)
            {
                diagnostics::meaningless(&mut report, definition.name, &names.tokens);
            }
            pending.extend(
                inner
                    .into_iter()
                    .filter(|inner| !names.tokens.contains(inner) && seen.insert(inner)),
            );
        }
        report.check()?;
        Ok(Self { grammar, language })
    }
}

impl FrontEnd for Edited {
    fn parse(&self, text: &str, options: &Options, report: &mut Report) -> Option<Ir> {
        let limit = options.max_depth.min(MAX_DEPTH);
        if let Some(at) = first_beyond(text, limit) {
            syntax::too_deep(at, limit, report);
            return None;
        }
        let matches = self.grammar.matches(start_rule(options), text, &mut None, report)?;
        let end = matches.first().map_or(0, |whole| whole.span.end());
        if matches.is_empty() || !text[end..].trim().is_empty() {
            diagnostics::unread(report, Span::new(end, text.len()));
            return None;
        }
        let built = self.language.build(&matches, text, options, report);
        let ir = built
            .map_err(|error| diagnostics::rule_error(report, Some(&self.grammar), &error, text))
            .ok()?;
        if let Some(at) = ir.first_deeper_than(options.max_depth) {
            syntax::too_deep(at, options.max_depth, report);
            return None;
        }
        Some(ir)
    }

    fn has_textbook_precedence(&self) -> bool {
        self.grammar.definition(TEXTBOOK_START).is_some()
    }

    fn labelled_tokens(&self, source: &Source, options: &Options) -> Vec<LabelledToken> {
        let RuleNames { tokens, leaves, .. } = self.language.rule_names();
        let matches = self.grammar.matches(
            start_rule(options),
            source.text(),
            &mut None,
            &mut Report::new(source.clone()),
        );
        let token = |found: peg::Match| {
            let label = match &*found.rule {
                "number" => LabelledToken::number_label(found.span.of(source.text())),
                "name" | "symbol" | "characters" | "character" => "NAME",
                "function" | "unary" | "binary" => "FUNC",
                "text" | "word" => "STRING",
                rule => (tokens.contains(&rule) || (found.is_leaf && leaves.contains(&rule)))
                    .then_some("OP")?,
            };
            Some(LabelledToken { label, span: found.span, depth: 0 })
        };
        matches.into_iter().flatten().filter_map(token).collect()
    }
}

/// The first bracket that is nested deeper than `limit`.
fn first_beyond(text: &str, limit: usize) -> Option<Span> {
    let mut depth = 0usize;
    let at = text.bytes().position(|byte| {
        depth = (depth + usize::from(b"([{".contains(&byte)))
            .saturating_sub(usize::from(b")]}".contains(&byte)));
        depth > limit
    })?;
    Some(Span::new(at, at + 1))
}
