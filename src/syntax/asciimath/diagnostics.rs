//! AsciiMath's warnings. Any text renders, so it has no errors of its own.

use super::lexer::Lexeme;
use super::symbols::Role;
use super::unpaired;
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Remedy, Report, Span};
use crate::language::Language;
use crate::options::Options;

/// Warns of a closing bracket or a matrix separator outside its structure, or of a character that
/// the dialect lacks.
pub(super) fn stray(report: &mut Report, text: &str, lexeme: Lexeme) {
    let (span, sign) = (lexeme.span, lexeme.span.of(text));
    match lexeme.role() {
        Role::Unknown => report.add(Code::UnknownSign, span, |d| {
            d.says(format!("the asciimath2ml dialect has no {}", quote(sign)), "drawn as an error")
                .with_help("put it in quotes to draw it as text")
                .with_fix(span, format!("\"{sign}\""))
        }),
        Role::NextCell | Role::NextRow => report.add(Code::UnpairedBracket, span, |d| {
            d.says(format!("this {} is not in a matrix", quote(sign)), "drawn as it is")
                .with_help("a matrix is written `[| a; b ;; c; d |]`; for the sign itself, put it in quotes")
                .with_fix(span, format!("\"{sign}\""))
        }),
        _ if unpaired::is_closer_meant(text, span) => {}
        _ => report.add(Code::UnpairedBracket, span, |d| {
            d.says(format!("this {} closes nothing", quote(sign)), "no bracket is open here")
                .with_help("remove it, or open it with an invisible bracket")
                .with_fix(span, "")
        }),
    }
}

pub(super) fn unclosed(report: &mut Report, text: &str, opener: Span, end: usize) {
    if unpaired::is_opener_meant(text, opener, end) {
        return;
    }
    let closer = match opener.of(text) {
        "[" | "left[" => "]",
        "{" => "}",
        "{:" => ":}",
        "|:" => ":|",
        "[|" => "|]",
        "(|" => "|)",
        "{|" => "|}",
        "||:" => ":||",
        "|::" => "::|",
        "(:" | "<<" | "langle" | "⟨" => ":)",
        "\"" => "\"",
        _ => ")",
    };
    report.add(Code::UnpairedBracket, opener, |d| {
        // A space keeps the closer from merging with the character before it into a token such as
        // `:)`.
        let joins = closer != "\"" && text[..end].ends_with([':', '|', '\\']);
        d.says(format!("this {} is never closed", quote(opener.of(text))), "opened here")
            .with_label(Span::at(end), format!("ends without `{closer}`"))
            .with_help(format!("add `{closer}` where it should end"))
            .with_fix(Span::at(end), if joins { format!(" {closer}") } else { closer.to_owned() })
    });
}

pub(super) fn nothing_before(report: &mut Report, text: &str, sign: Span) {
    report.add(Code::EmptyPlace, sign, |d| {
        d.says(format!("{} has nothing before it", quote(sign.of(text))), "drawn as it is")
            .with_help(match sign.of(text) {
                "/" => "a fraction needs a top, as in `1/2`; for a plain slash write `//`",
                _ => "a script needs a base, as in `x^2`; for an empty base write `{::}`",
            })
    });
}

pub(super) fn nothing_after(report: &mut Report, text: &str, asker: Span) {
    report.add(Code::EmptyPlace, asker, |d| {
        d.says(
            format!("{} needs more after it", quote(asker.of(text))),
            "the missing operand is drawn empty",
        )
        .with_help("add what is missing, or `{::}` to leave the place empty on purpose")
    });
}

pub(super) fn surplus_script(report: &mut Report, text: &str, sign: Span) {
    report.add(Code::SurprisingReading, sign, |d| {
        d.says(
            format!("this {} has no place left for its script", quote(sign.of(text))),
            "drawn as it is",
        )
        .with_help("write the subscript first, as in `x_1^2`, and bracket a tower, as in `a^(b^c)`")
    });
}

pub(super) fn open_bar_in_script(report: &mut Report, script: Span) {
    report.add(Code::SurprisingReading, script, |d| {
        d.says("this bar is never closed", "so all of this is drawn in the script")
            .with_help("close it, or put the script in brackets, as in `v^(|)`")
            .with_fix(Span::new(script.start(), script.start() + 1), "(|)")
    });
}

/// Warns of a subscript such as `n_(ccw)`, whose word is drawn without the letters that spell a font.
pub(super) fn check_font_in_subscript(report: &mut Report, text: &str, font: Span) {
    let letters = |bytes: &mut dyn Iterator<Item = u8>| {
        bytes.take(32).take_while(u8::is_ascii_alphabetic).count()
    };
    let (before, after) = (&text[..font.start()], &text[font.end()..]);
    let word = Span::new(
        font.start() - letters(&mut before.bytes().rev()),
        font.end() + letters(&mut after.bytes()),
    );
    let is_subscript = ["_", "_(", "_{"].iter().any(|sign| text[..word.start()].ends_with(sign));
    if is_subscript && after.starts_with(|c: char| c.is_ascii_lowercase()) {
        report.add(Code::SurprisingReading, word, |d| {
            let (typed, font) = (word.of(text), font.of(text));
            let quoted = format!("\"{typed}\"");
            d.says(
                format!("{} is not drawn as it was typed", quote(typed)),
                format!("`{font}` selects a font"),
            )
            .with_help(format!("write {}; for the font, put a space after it", quote(&quoted)))
            .with_fix(word, quoted)
        });
    }
}

/// Warns where a slash splits function calls. A slash takes only its direct neighbours, so
/// `P(A)/P(B)` has A over P, and `f'(x)/2` has x over 2.
pub(super) fn check_split_calls(report: &mut Report, text: &str, top: Span, bottom: Span) {
    let (before, after) = (&text[..top.start()], &text[bottom.end()..]);
    // Measure the function name before the numerator, and the arguments after the denominator.
    let name = top.of(text).starts_with('(').then(|| {
        let letter = before.trim_end_matches('\'').char_indices().next_back();
        letter.filter(|(_, letter)| letter.is_alphabetic()).map(|(start, _)| before.len() - start)
    });
    let is_name =
        bottom.of(text).starts_with(char::is_alphabetic) && !bottom.of(text).contains('(');
    let arguments = is_name.then(|| unpaired::length_of_arguments(after));
    let (name, arguments) = (name.flatten(), arguments.flatten());
    let is_primed = (name.is_some() && before.ends_with('\''))
        || (arguments.is_some() && after.starts_with('\''));
    if is_primed || (name.is_some() && arguments.is_some()) {
        let whole_top = Span::new(top.start() - name.unwrap_or(0), top.end());
        let whole_bottom = Span::new(bottom.start(), bottom.end() + arguments.unwrap_or(0));
        report.add(Code::SurprisingReading, top.to(bottom), |d| {
            let side = |whole: Span, part| {
                if whole == part {
                    part.of(text).to_owned()
                } else {
                    format!("({})", whole.of(text))
                }
            };
            let meant = format!("{}/{}", side(whole_top, top), side(whole_bottom, bottom));
            d.says(
                format!("only {} is the fraction", quote(top.to(bottom).of(text))),
                "a slash takes just what is next to it",
            )
            .with_help(format!("to divide the whole calls, write {}", quote(&meant)))
            .with_fix(whole_top.to(whole_bottom), meant)
        });
    }
}

#[cfg(feature = "workbench")]
pub(super) fn unknown_binary(report: &mut Report, text: &str, command: Span) {
    report.add(Code::IgnoredText, command, |d| {
        let name = command.of(text);
        d.says(
            format!("the grammar reads {}, but cannot say what it draws", quote(name)),
            "drawn as a fraction",
        )
        .with_help(format!(
            "define it as a macro, as in {}",
            quote(format!("{name}(a, b) = ((a), (b))"))
        ))
    });
}

pub(super) fn not_plain(report: &mut Report, command: Span, example: &str) {
    report.add(Code::IgnoredValue, command, |d| {
        d.says("this needs a plain value in brackets or quotes", "ignored")
            .with_help(format!("write it as in `{example}`"))
    });
}

/// Warns of `[| a; b ;; c; d |]`, which is a matrix only in the other dialect.
pub(super) fn check_dialect(report: &mut Report, text: &str, options: &Options) {
    let Some(semicolon) = text.find(';').filter(|_| !options.is_dialect()) else { return };
    let (before, after) = text.split_at(semicolon);
    let opener = ["[|", "(|", "{|", "||:", "|::"].iter().filter_map(|opener| {
        let start = before.rfind(opener)?;
        Some(Span::new(start, start + opener.len()))
    });
    let closes = ["|]", "|)", "|}", ":||", "::|"].iter().any(|closer| after.contains(closer));
    // In `(|x|; |y|)` the bars pair up before the semicolon, so it is not a matrix.
    let opener = opener.filter(|opener| before[opener.end()..].matches('|').count() % 2 == 0);
    if let Some(opener) = opener.min_by_key(|opener| opener.start()).filter(|_| closes) {
        let separator = options.separator;
        let here = format!("here, write `[(a{separator} b){separator} (c{separator} d)]`");
        report.add(Code::OtherDialect, opener, |d| {
            d.says("this looks like a matrix of the asciimath2ml dialect", "drawn as it is")
                .with_help(here)
                .with_remedy(Remedy::SwitchLanguage(Language::AsciiMath2Ml))
        });
    }
}
