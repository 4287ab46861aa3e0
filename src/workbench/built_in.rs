//! The pest parsers that are compiled in.

use std::sync::{Arc, LazyLock, OnceLock};

use pest::Parser as _;

use super::edited::{self, Edited};
use super::pest_grammar::diagnostics::no_match;
use super::{MAX_DEPTH, diagnostics, tree};
use crate::diagnostic::{Report, Source};
use crate::ir::{Ir, LabelledToken};
use crate::language::Language;
use crate::options::{FrontEnd, Options};
use crate::syntax;
use crate::syntax::mep::meanings::RuleMeanings;
use crate::syntax::peg::Match;
use crate::syntax::pest_language::PestLanguage;

mod mep {
    pub const SOURCE: &str = include_str!("../../grammars/mep.pest");
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammars/mep.pest"]
    pub struct Parser;
}

mod meval {
    pub const SOURCE: &str = include_str!("../../grammars/meval.pest");
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammars/meval.pest"]
    pub struct Parser;
}

mod asciimath {
    include!(concat!(env!("OUT_DIR"), "/asciimath_pest.rs"));
}

mod asciimath2ml {
    include!(concat!(env!("OUT_DIR"), "/asciimath2ml_pest.rs"));
}

pub(super) fn text(options: &Options) -> Option<String> {
    let with_marks = |grammar: &str| {
        let marks = [
            ("decimal_mark = ", '.', options.decimal),
            ("separator    = ", ',', options.separator),
        ];
        marks.iter().fold(grammar.to_owned(), |grammar, (head, usual, chosen)| {
            let rule = |mark: &char| format!("{head}_{{ {:?} }}", mark.to_string());
            grammar.replace(&rule(usual), &rule(chosen))
        })
    };
    match options.language {
        Language::Mep => Some(mep::SOURCE.to_owned()),
        Language::MEval => Some(meval::SOURCE.to_owned()),
        Language::AsciiMath => Some(with_marks(asciimath::SOURCE)),
        Language::AsciiMath2Ml => Some(with_marks(asciimath2ml::SOURCE)),
        Language::EmExpr | Language::CExpr | Language::Tcl => None,
    }
}

#[derive(Debug)]
pub(super) struct BuiltIn {
    language: PestLanguage,
    /// The decimal mark and separator, if they are not the defaults, and the AsciiMath grammar
    /// loaded at run time for them.
    interpreted: OnceLock<([char; 2], Option<Arc<Edited>>)>,
}

impl BuiltIn {
    pub(super) fn new(language: PestLanguage) -> Self {
        Self { language, interpreted: OnceLock::new() }
    }

    fn interpreted(&self, options: &Options) -> Option<Arc<Edited>> {
        let marks = [options.decimal, options.separator];
        if marks == ['.', ',']
            || !matches!(options.language, Language::AsciiMath | Language::AsciiMath2Ml)
        {
            return None;
        }
        let load = || Some(Arc::new(Edited::load(text(options)?.into(), self.language).ok()?));
        match self.interpreted.get_or_init(|| (marks, load())) {
            (loaded, grammar) if *loaded == marks => grammar.clone(),
            _ => load(),
        }
    }
}

impl FrontEnd for BuiltIn {
    fn parse(&self, text: &str, options: &Options, report: &mut Report) -> Option<Ir> {
        // Run the default lexer first. It checks the nesting depth, and describes mistakes better
        // than pest can.
        let shallow = Options { max_depth: options.max_depth.min(MAX_DEPTH), ..options.clone() };
        let mut trial = Report::new(report.source().clone());
        syntax::flat_tokens(text, &shallow, &mut trial);
        if trial.has_errors() {
            return syntax::parse_with_lalrpop(text, &shallow, report);
        }
        if let Some(grammar) = self.interpreted(options) {
            return grammar.parse(text, options, report);
        }
        let matches = compiled(self.language, text, options, report)?;
        let built = self.language.build(&matches, &RuleMeanings::default(), text, options, report);
        built.map_err(|error| diagnostics::rule_error(report, None, &error, text)).ok()
    }

    fn is_edited(&self) -> bool {
        false
    }

    fn labelled_tokens(&self, source: &Source, options: &Options) -> Vec<LabelledToken> {
        syntax::flat_tokens(source.text(), options, &mut Report::new(source.clone()))
            .unwrap_or_default()
    }
}

fn compiled(
    language: PestLanguage,
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Option<Vec<Match>> {
    macro_rules! parse {
        ($grammar:ident) => {{
            use $grammar::{Parser, Rule};
            static NAMES: LazyLock<Vec<(Rule, Arc<str>)>> = LazyLock::new(|| {
                let mut names: Vec<_> = Rule::all_rules()
                    .iter()
                    .map(|&rule| (rule, format!("{rule:?}").into()))
                    .collect();
                names.sort();
                names
            });
            let name = |rule| {
                Some(NAMES[NAMES.binary_search_by_key(&rule, |(rule, _)| *rule).ok()?].1.clone())
            };
            let (start, _) =
                NAMES.iter().find(|(_, name)| **name == *edited::start_rule(options))?;
            Parser::parse(*start, text)
                .map(|pairs| tree::matches(pairs, name))
                .map_err(|error| no_match(report, &error, text, None))
                .ok()
        }};
    }
    match language {
        PestLanguage::Mep => parse!(mep),
        PestLanguage::MEval => parse!(meval),
        PestLanguage::AsciiMath => parse!(asciimath),
        PestLanguage::AsciiMath2Ml => parse!(asciimath2ml),
    }
}
