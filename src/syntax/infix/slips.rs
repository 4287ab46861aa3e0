//! Text that a lexer cannot read, and what was probably meant by it.

use super::Lexicon;
use crate::diagnostic::wording::{is_invisible, quote};
use crate::diagnostic::{Code, Report, Span};

pub(super) struct Slip {
    pub span: Span,
    /// What to read in its place, if there is a good guess.
    pub meant: Option<String>,
}

/// Reports the slip at `start`. `None` if the rest of the text is not worth reading.
pub(super) fn report<L: Lexicon>(text: &str, start: usize, report: &mut Report) -> Option<Slip> {
    let rest = &text[start..];
    let first = rest.chars().next()?;
    let mut span = Span::new(start, start + first.len_utf8());

    if let Some((foreign, meant)) = L::FOREIGN.iter().find(|(foreign, _)| rest.starts_with(foreign))
    {
        span = Span::new(start, start + foreign.len());
        report.add(Code::ForeignNotation, span, |d| {
            d.says(
                format!("`{foreign}` is not an operator in this language"),
                "not an operator here",
            )
            .with_help(format!("write `{meant}`"))
            .with_fix(span, *meant)
        });
        return Some(Slip { span, meant: Some((*meant).to_owned()) });
    }
    if is_invisible(first) {
        report.add(Code::UnexpectedCharacter, span, |d| {
            let message =
                format!("there is an invisible character here, U+{:04X}", u32::from(first));
            d.says(message, "draws nothing")
                .with_help("it probably came with pasted text; remove it")
                .with_fix(span, "")
        });
        return Some(Slip { span, meant: None });
    }
    // A run of one character is one mistake.
    span = Span::new(start, text.len() - rest.trim_start_matches(first).len());
    report.add(Code::UnexpectedCharacter, span, |d| {
        d.says(
            format!("{} has no meaning in this language", quote(first.to_string())),
            "unknown sign",
        )
    });
    Some(Slip { span, meant: None })
}
