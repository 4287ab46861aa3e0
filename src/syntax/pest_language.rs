//! Chooses the builder that turns a pest parser's matches into IR.

use super::mep::meanings::RuleMeanings;
use super::peg::{Match, RuleError, RuleNames};
use super::{asciimath, mep, meval};
use crate::diagnostic::Report;
use crate::ir::Ir;
use crate::language::Language;
use crate::options::Options;

/// The languages that pest can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PestLanguage {
    Mep,
    MEval,
    AsciiMath,
    AsciiMath2Ml,
}

impl PestLanguage {
    pub(crate) fn of(language: Language) -> Option<Self> {
        match language {
            Language::Mep => Some(Self::Mep),
            Language::MEval => Some(Self::MEval),
            Language::AsciiMath => Some(Self::AsciiMath),
            Language::AsciiMath2Ml => Some(Self::AsciiMath2Ml),
            Language::EmExpr | Language::CExpr | Language::Tcl => None,
        }
    }

    pub(crate) fn rule_names(self) -> RuleNames {
        match self {
            Self::Mep => mep::rules::rule_names(),
            Self::MEval => meval::rules::rule_names(),
            Self::AsciiMath | Self::AsciiMath2Ml => asciimath::rules::rule_names(),
        }
    }

    pub(crate) fn build<'a>(
        self,
        tree: &'a [Match],
        meanings: &RuleMeanings,
        text: &str,
        options: &Options,
        report: &mut Report,
    ) -> Result<Ir, RuleError<'a>> {
        match self {
            Self::Mep => mep::rules::build(tree, meanings, text, options, report).map(Ir::Meaning),
            Self::MEval => meval::rules::build(tree, text, options, report).map(Ir::Notation),
            Self::AsciiMath | Self::AsciiMath2Ml => {
                asciimath::rules::build(tree, text, options, report).map(Ir::Notation)
            }
        }
    }
}
