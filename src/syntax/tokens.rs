//! A formula's tokens, for a trace.

use super::{asciimath, emexpr, infix, mep, meval, tcl};
use crate::diagnostic::{Report, Source};
use crate::ir::LabelledToken;
use crate::language::Language;
use crate::options::Options;

/// Returns the tokens that the default parser sees, as a flat list that includes closing brackets.
pub(crate) fn flat_tokens(
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Option<Vec<LabelledToken>> {
    match options.language {
        Language::Mep => {
            infix::labelled_tokens(&mep::Lexicon::new(options), text, options.max_depth, report)
        }
        Language::EmExpr | Language::CExpr => {
            emexpr::labelled_tokens(text, options.emexpr_grammar(), options, report)
        }
        Language::Tcl => tcl::labelled_tokens(text, options, report),
        Language::AsciiMath | Language::AsciiMath2Ml => {
            asciimath::labelled_tokens(text, options, report)
        }
        Language::MEval => meval::labelled_tokens(text, options, report),
    }
}

/// Returns the tokens of a valid formula, with each pair of brackets merged into one group.
pub(crate) fn labelled_tokens(source: &Source, options: &Options) -> Vec<LabelledToken> {
    let flat = match &options.front_end {
        Some(front_end) => front_end.labelled_tokens(source, options),
        None => flat_tokens(source.text(), options, &mut Report::new(source.clone()))
            .unwrap_or_default(),
    };
    let (mut tokens, mut open): (Vec<LabelledToken>, Vec<usize>) = (Vec::new(), Vec::new());
    for token in flat {
        if let Some(group) = open.pop_if(|_| token.label == LabelledToken::CLOSE) {
            tokens[group].span = tokens[group].span.to(token.span);
        } else if !token.span.is_empty() {
            let depth = open.len();
            open.extend((token.label == LabelledToken::GROUP).then_some(tokens.len()));
            tokens.push(LabelledToken { depth, ..token });
        }
    }
    tokens
}
