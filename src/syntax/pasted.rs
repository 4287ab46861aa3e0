//! Warns of pasted characters that a notation would draw, but that the author did not mean to type.

use crate::diagnostic::wording::{is_invisible, quote};
use crate::diagnostic::{Code, Report, Span, lookalikes};
use crate::language::Language;

pub(super) fn check(text: &str, language: Language, report: &mut Report) {
    let (mut in_quotes, mut curly_opener) = (false, None);
    for (at, c) in text.char_indices() {
        let span = Span::new(at, at + c.len_utf8());
        match (c, curly_opener) {
            ('"', _) => in_quotes = !in_quotes,
            // Joiners and direction marks are legitimate inside quoted text.
            _ if in_quotes => {}
            ('“' | '„', None) if language != Language::MEval => curly_opener = Some(span),
            ('”' | '“', Some(opener)) => {
                let (whole, inside) = (opener.to(span), &text[opener.end()..at]);
                report.add(Code::PastedCharacter, whole, |d| {
                    let straight = format!("\"{inside}\"");
                    d.says("curly quotes do not make text", "drawn as separate letters")
                        .with_help(format!("write {}", quote(&straight)))
                        .with_fix(whole, straight)
                });
                curly_opener = None;
            }
            _ if is_invisible(c) => {
                report.add(Code::PastedCharacter, span, |d| lookalikes::invisible(d, c, span))
            }
            _ => {}
        }
    }
}
