//! Reads the directives in a pest grammar's comments: `language:`, `meaning:` and `names:`.

use std::sync::Arc;

use crate::diagnostic::wording::{list, quote};
use crate::diagnostic::{Code, Report, Source, Span};
use crate::language::Language;
use crate::syntax::mep::meanings::{RuleMeaning, RuleMeanings};
use crate::syntax::pest_language::PestLanguage;

#[derive(Default)]
pub(super) struct Directives {
    pub language: Option<PestLanguage>,
    pub meanings: RuleMeanings,
    /// The first directive that only a MEP grammar may have.
    pub first_for_mep: Option<Span>,
}

pub(super) fn read(source: &Source, report: &mut Report) -> Directives {
    let (whole, mut directives, mut end) = (Arc::new(source.clone()), Directives::default(), 0);
    for (count, line) in source.text().split('\n').enumerate() {
        end += line.len() + 1;
        let span_of = |value: &str| {
            Span::new(end - 1 - value.len(), end - 1 - value.len() + value.trim_end().len())
        };
        let comment = line.trim_start().strip_prefix("//").unwrap_or_default().trim_start();
        // A meaning may also follow its rule, on the same line.
        let meaning =
            line.split_once("meaning:").filter(|(before, _)| before.trim_end().ends_with("//"));
        if let Some(name) = comment.strip_prefix("language:").map(str::trim_start) {
            directives.language = directives.language.or_else(|| language(span_of(name), report));
        } else if let Some(rest) = comment
            .strip_prefix("names:")
            .map(str::trim_start)
            .filter(|rest| rest.trim_end() == "any case")
        {
            directives.meanings.functions_in_any_case = true;
            directives.first_for_mep.get_or_insert(span_of(rest));
        } else if let Some((_, rest)) = meaning {
            let span = span_of(rest.trim_start());
            directives.first_for_mep.get_or_insert(span);
            let meaning = RuleMeaning::parse(
                Source::part(&whole, span.of(source.text()), span.start(), count),
                report,
            );
            meaning.into_iter().for_each(|meaning| add(meaning, &mut directives.meanings, report));
        }
    }
    directives
}

fn language(name: Span, report: &mut Report) -> Option<PestLanguage> {
    let language = Language::from_name(name.of(report.source().text())).and_then(PestLanguage::of);
    if language.is_none() {
        let names = Language::ALL.iter().filter(|&&language| PestLanguage::of(language).is_some());
        let names = list(names.map(|language| quote(language.name())), "or");
        report.add(Code::BadGrammar, name, |d| {
            let message =
                format!("a pest grammar cannot be for {}", quote(name.of(d.source().text())));
            d.says(message, "names the language whose rules it uses")
                .with_help(format!("write {names}; a new language that calculates builds on `mep`"))
                .with_fix(name, "mep")
        });
    }
    language
}

fn add(meaning: RuleMeaning, meanings: &mut RuleMeanings, report: &mut Report) {
    let rule = meaning.name.of(meaning.source.text()).to_owned();
    if meanings.by_rule.contains_key(&rule) {
        report.add_in(&meaning.source, Code::BadGrammar, meaning.name, |d| {
            d.says(format!("the rule {} has a meaning already", quote(&rule)), "a second one")
        });
    }
    meanings.by_rule.entry(rule).or_insert(meaning);
}
