//! Uses an edited pest grammar as a language's parser.

use std::collections::BTreeSet;

use super::directives::{self, Directives};
use super::ignored::{self, Ignored};
use super::pest_grammar::{self, Reading};
use super::{MAX_DEPTH, PestGrammar, diagnostics};
use crate::diagnostic::{Diagnostic, Error, Report, Severity, Source, Span};
use crate::ir::{Ir, LabelledToken};
use crate::language::{Language, Precedence};
use crate::options::{FrontEnd, Options};
use crate::syntax;
use crate::syntax::mep::meanings::RuleMeanings;
use crate::syntax::peg::{Match, RuleNames};
use crate::syntax::pest_language::PestLanguage;

const START: &str = "formula";
const TEXTBOOK_START: &str = "textbook_formula";

#[derive(Debug)]
pub(super) struct Edited {
    grammar: PestGrammar,
    language: PestLanguage,
    names: RuleNames,
    meanings: RuleMeanings,
    /// The warnings from parsing the grammar's meanings.
    warnings: Vec<Diagnostic>,
}

pub(super) fn start_rule(options: &Options) -> &'static str {
    match (options.language, options.precedence) {
        (Language::Mep, Precedence::Textbook) => TEXTBOOK_START,
        _ => START,
    }
}

impl Edited {
    /// Loads a grammar. Rejects it if a rule can only ever match text that has no known meaning.
    pub(super) fn load(source: Source, language: PestLanguage) -> Result<Self, Error> {
        let grammar = PestGrammar::load(source.clone())?;
        let (names, mut report) = (language.rule_names(), Report::new(source.clone()));
        let Directives { meanings, first_for_mep, .. } = directives::read(&source, &mut report);
        if let Some(directive) = first_for_mep.filter(|_| language != PestLanguage::Mep) {
            diagnostics::only_for_mep(&mut report, directive);
        }
        for meaning in meanings.by_rule.values() {
            diagnostics::check_meant_rule(&mut report, &grammar, meaning);
        }
        // Stop here, or a meaning that failed to parse would cause a second error for its rule.
        report.check()?;

        let (mut pending, mut seen) = (vec![START], BTreeSet::from([START]));
        while let Some(rule) = pending.pop() {
            let Some(definition) = grammar.definition(rule) else {
                pest_grammar::diagnostics::no_such_rule(&mut report, &grammar, rule);
                break;
            };
            let inner = grammar.rules_shown_in(rule);
            if definition.is_silent && rule == START {
                diagnostics::silent_start(&mut report, definition.name);
            } else if inner.is_empty()
                && !names.structures.contains(&rule)
                && !names.leaves.contains(&rule)
                && !meanings.by_rule.contains_key(rule)
            {
                diagnostics::meaningless(
                    &mut report,
                    definition.name,
                    &names.tokens,
                    language == PestLanguage::Mep,
                );
            }
            pending.extend(
                inner
                    .into_iter()
                    .filter(|inner| !names.tokens.contains(inner) && seen.insert(inner)),
            );
        }
        report.check()?;
        Ok(Self { grammar, language, names, meanings, warnings: report.diagnostics() })
    }

    fn is_token(&self, found: &Match) -> bool {
        let rule = &*found.rule;
        match self.meanings.by_rule.contains_key(rule) {
            true => found.is_leaf,
            false => {
                self.names.tokens.contains(&rule)
                    || (found.is_leaf && self.names.leaves.contains(&rule))
            }
        }
    }

    /// Returns true if a rule may match these characters between its child rules without a warning.
    fn allows(&self, rule: &str, signs: &str) -> bool {
        self.meanings.by_rule.contains_key(rule)
            || ignored::is_harmless(signs, self.names.delimited.contains(&rule))
    }
}

/// Returns every error and warning of a grammar. If it has no language and no meanings, only the
/// generic checks apply.
pub(super) fn check(
    source: &Source,
    given: Option<PestLanguage>,
) -> Result<Vec<Diagnostic>, Error> {
    let mut report = Report::new(source.clone());
    let Directives { language, first_for_mep, .. } = directives::read(source, &mut report);
    let starts = [START, TEXTBOOK_START];
    let Some(language) = given.or(language).or(first_for_mep.map(|_| PestLanguage::Mep)) else {
        PestGrammar::load(source.clone())?;
        return Ok([report.diagnostics(), pest_grammar::lint(source, &starts, None).diagnostics()]
            .concat());
    };
    let edited = Edited::load(source.clone(), language)?;
    let is_token = |rule: &str| {
        let is_leaf = edited.grammar.rules_shown_in(rule).is_empty();
        edited.is_token(&Match { rule: rule.into(), span: Span::default(), depth: 0, is_leaf })
    };
    let reading = Reading {
        is_token: &is_token,
        allows: &|rule, signs| edited.allows(rule, signs),
        has_meanings: language == PestLanguage::Mep,
    };
    let mut report = pest_grammar::lint(source, &starts, Some(&reading));
    let unknown = edited.meanings.by_rule.values().flat_map(|meaning| meaning.unknown_functions());
    let unknown = unknown.map(|error| error.clone().with_severity(Severity::Warning));
    edited.warnings.iter().cloned().chain(unknown).for_each(|warning| report.push(warning));
    Ok(report.diagnostics())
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
        self.warnings.iter().cloned().for_each(|warning| report.push(warning));
        let ignored = Ignored {
            grammar: &self.grammar,
            text,
            has_meanings: self.language == PestLanguage::Mep,
        };
        ignored.check(
            &matches,
            |found| self.is_token(found),
            |rule, signs| self.allows(rule, signs),
            report,
        );
        let built = self.language.build(&matches, &self.meanings, text, options, report);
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
        let matches = self.grammar.matches(
            start_rule(options),
            source.text(),
            &mut None,
            &mut Report::new(source.clone()),
        );
        let token = |found: Match| {
            let label = match &*found.rule {
                "number" => LabelledToken::number_label(found.span.of(source.text())),
                "name" | "symbol" | "lone_letter" | "listed" | "characters" | "character" => "NAME",
                "function" | "unary" | "binary" => "FUNC",
                "text" | "word" => "STRING",
                _ => self.is_token(&found).then_some("OP")?,
            };
            Some(LabelledToken { label, span: found.span, depth: 0 })
        };
        matches.into_iter().flatten().filter_map(token).collect()
    }
}

/// Returns the first bracket that is nested deeper than `limit`.
fn first_beyond(text: &str, limit: usize) -> Option<Span> {
    let mut depth = 0usize;
    let at = text.bytes().position(|byte| {
        depth = (depth + usize::from(b"([{".contains(&byte)))
            .saturating_sub(usize::from(b")]}".contains(&byte)));
        depth > limit
    })?;
    Some(Span::new(at, at + 1))
}
