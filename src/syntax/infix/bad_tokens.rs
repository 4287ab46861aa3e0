//! Reports text that the lexer cannot read, and guesses what was meant.

use super::{Bracket, Lexicon, latex, modules};
use crate::diagnostic::wording::{is_invisible, quote, wrong_closer};
use crate::diagnostic::{Code, Diagnostic, Remedy, Report, Span, lookalikes};
use crate::language::Language;
use crate::syntax::asciimath::latex::reads_as_latex;

pub(super) struct BadToken {
    pub span: Span,
    /// The text to parse instead, if there is a good guess.
    pub meant: Option<String>,
}

/// Reports the bad token at `start`. Returns `None` if the rest of the text is not worth parsing.
pub(super) fn report<L: Lexicon>(
    lexicon: &L,
    text: &str,
    start: usize,
    innermost: Option<&Bracket>,
    report: &mut Report,
) -> Option<BadToken> {
    let rest = &text[start..];
    let first = rest.chars().next()?;
    let up_to = |length| Span::new(start, start + length);
    let is_readable = |ascii: &String| {
        lexicon.read(ascii).is_some() || L::FOREIGN.iter().any(|(foreign, _)| foreign == ascii)
    };

    if is_latex(rest) {
        let span = up_to(1 + rest[1..].bytes().take_while(u8::is_ascii_alphabetic).count());
        report.add(Code::ForeignNotation, span, |d| latex_typed(d, lexicon, text));
        return None;
    }
    let starts_name = |joint: &&str| modules::qualified_name(text, start, joint).is_some();
    if let Some(joint) = [".", "::"].into_iter().find(starts_name) {
        modules::report_modules(text, joint, lexicon.vocabulary(), report);
        return None;
    }
    let in_call = innermost.is_some_and(|bracket| bracket.holds_arguments);
    let (span, meant) = if first == ';' && !in_call {
        report.add(Code::ForeignNotation, up_to(1), |d| {
            d.says("this language has no statements", "not read here")
                .with_help("write one formula, or put the equations in a sheet")
        });
        return None;
    } else if let Some((foreign, meant)) =
        L::FOREIGN.iter().find(|(foreign, _)| rest.starts_with(foreign))
    {
        let message = format!("`{foreign}` is not an operator in this language");
        let span = up_to(foreign.len());
        // An operator that is a word needs a space on each side.
        let gap = |has_space: bool| {
            if meant.starts_with(char::is_alphabetic) && !has_space { " " } else { "" }
        };
        let [before, after] =
            [text[..start].ends_with(' '), text[span.end()..].starts_with(' ')].map(gap);
        respell(report, span, &message, format!("{before}{meant}{after}"))
    } else if let Some(sign @ ("++" | "--")) = rest.get(..2) {
        report.add(Code::ForeignNotation, up_to(2), |d| {
            d.says(format!("`{sign}` is not an operator in this language"), "not read here")
                .with_help(format!("to change a variable, write `x {first}= 1`; for two signs, put a space between them"))
        });
        (up_to(2), None)
    } else if let Some((exponent, length)) = lookalikes::raised(rest) {
        respell(
            report,
            up_to(length),
            "a raised number is not read as a power",
            format!("{}{exponent}", lexicon.power()),
        )
    } else if let Some(length) = root_length(rest) {
        let radicand = rest[first.len_utf8()..length].trim();
        let call =
            if radicand.is_empty() { "sqrt".to_owned() } else { format!("sqrt({radicand})") };
        respell(report, up_to(length), "`√` is written as a function here", call)
    } else if let Some(ascii) = lookalikes::ascii_for(first).filter(is_readable) {
        lookalike(report, text, up_to(first.len_utf8()), ascii)
    } else if first == '.'
        && rest[1..].starts_with(|c: char| c.is_ascii_digit())
        && !text[..start].ends_with(|c: char| c.is_ascii_digit())
    {
        let digits = 1 + rest[1..].bytes().take_while(u8::is_ascii_digit).count();
        respell(
            report,
            up_to(digits),
            "a number starts with a digit in this language",
            format!("0{}", &rest[..digits]),
        )
    } else if matches!(first, '[' | '{') {
        other_opener(lexicon, report, text, up_to(1))
    } else if matches!(first, ']' | '}') {
        // If the opener was `[` or `{`, its error already covers this closer.
        if let Some(round) = innermost.filter(|bracket| bracket.opener.of(text) == "(") {
            report.add(Code::UnopenedBracket, up_to(1), |d| {
                wrong_closer(d, text, round.opener, up_to(1), ')')
            });
        }
        (up_to(1), Some(")".to_owned()))
    } else if matches!(first, '"' | '\'') && !rest.starts_with("''") {
        // The quoted text, or the word after an unclosed quote, is part of the same mistake.
        let quoted =
            rest[1..].char_indices().take(100).find(|&(_, c)| c == first).map(|(at, _)| at + 2);
        let word = rest.len() - rest[1..].trim_start_matches(char::is_alphanumeric).len();
        report.add(Code::UnexpectedCharacter, up_to(1), |d| unknown(d, first, up_to(1)));
        (up_to(quoted.unwrap_or(word)), None)
    } else {
        // A run of one character is one mistake.
        let span = Span::new(start, text.len() - rest.trim_start_matches(first).len());
        report.add(Code::UnexpectedCharacter, span, |d| unknown(d, first, span));
        (span, None)
    };
    Some(BadToken { span, meant })
}

type Guess = (Span, Option<String>);

fn respell(report: &mut Report, span: Span, message: &str, meant: String) -> Guess {
    report.add(Code::ForeignNotation, span, |d| {
        d.says(message, "not read here")
            .with_help(format!("write {}", quote(meant.trim())))
            .with_fix(span, meant.as_str())
    });
    (span, Some(meant))
}

fn lookalike(report: &mut Report, text: &str, mut span: Span, mut ascii: String) -> Guess {
    let sign = span.of(text);
    // A pair of curly quotes is one mistake, with one fix for both.
    let is_quote = |c| c == '"' || lookalikes::ascii_for(c).is_some_and(|c| c == "\"");
    let mut following = text[span.end()..].char_indices().take(1000);
    if ascii == "\""
        && let Some((at, closer)) = following.find(|&(_, c)| is_quote(c))
    {
        ascii = format!("\"{}\"", &text[span.end()..span.end() + at]);
        span = Span::new(span.start(), span.end() + at + closer.len_utf8());
    }
    report.add(Code::UnexpectedCharacter, span, |d| {
        let code = sign.chars().next().map_or(0, u32::from);
        let plain = if ascii.starts_with('"') { "\"" } else { &ascii };
        d.says(
            format!("`{sign}` (U+{code:04X}) only looks like `{plain}`"),
            "probably from pasted text",
        )
        .with_help(format!("write {}", quote(&ascii)))
        .with_safe_fix(span, ascii.as_str())
    });
    (span, Some(ascii))
}

fn other_opener<L: Lexicon>(lexicon: &L, report: &mut Report, text: &str, bracket: Span) -> Guess {
    report.add(Code::ForeignNotation, bracket, |d| {
        let d = d.says("only round brackets group in this language", "not a round bracket");
        let before = &text[..bracket.start()];
        let name =
            &before[before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()..];
        // Do not suggest round brackets for `data[2]`, since they would make it a call.
        if name.starts_with(char::is_alphabetic) && !lexicon.vocabulary().is_function(name) {
            return d.with_help("there are no arrays; give each element a name, as in `x_1`");
        }
        let d = d.with_help("write `(` and `)`");
        let mut depth = 0;
        let inside = &text[bracket.end()..];
        let end = inside.find(|c| {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            depth < 0
        });
        match end {
            Some(end) => d.with_fix(
                Span::new(bracket.start(), bracket.end() + end + 1),
                format!("({})", &inside[..end]),
            ),
            None => d.with_fix(bracket, "("),
        }
    });
    (bracket, Some("(".to_owned()))
}

fn unknown(diagnostic: Diagnostic, c: char, span: Span) -> Diagnostic {
    if is_invisible(c) || c.is_control() {
        return lookalikes::invisible(diagnostic, c, span);
    }
    let help = match c {
        '°' => "write the number alone, and convert it to radians or switch to degrees",
        '|' => {
            "for an absolute value, write `abs(x)`; for either of two tests, `or`; on bits, `bitor(a, b)`"
        }
        '?' | ':' => "for a choice, write `if(condition, a, b)`",
        '&' => "for both of two tests, write `and`; on bits, `bitand(a, b)`",
        '$' | '€' | '£' | '¥' => "write a number or a name without it",
        '#' => "a `#` comment takes a whole line of a file; in cexpr, write `//`",
        '"' | '\'' | '‘' | '’' | '“' | '”' => {
            "write a name without quotes; only tcl has strings, in straight double quotes"
        }
        _ => "remove it, or write the calculation another way",
    };
    diagnostic
        .says(format!("{} has no meaning in this language", quote(c.to_string())), "unknown sign")
        .with_help(help)
}

/// Returns the length of `√` together with the number or name after it, if there is one.
fn root_length(text: &str) -> Option<usize> {
    let radicand = text.strip_prefix('√')?.trim_start();
    let after = radicand.trim_start_matches(|c: char| {
        c.is_alphabetic() || c.is_ascii_digit() || matches!(c, '.' | '_' | '$')
    });
    Some(text.len() - after.len())
}

fn is_latex(text: &str) -> bool {
    text.starts_with('\\') && text[1..].starts_with(|c: char| c.is_ascii_alphabetic())
}

fn latex_typed<L: Lexicon>(diagnostic: Diagnostic, lexicon: &L, text: &str) -> Diagnostic {
    const PLAINLY: &str = "write it as in `sqrt(x) / 2`";
    let diagnostic =
        diagnostic.says("this is LaTeX, which this language does not read", "a LaTeX command");
    let whole = Span::new(text.len() - text.trim_start().len(), text.trim_end().len());
    let is_sound = |plain: &String| {
        let mut report = Report::new(plain.into());
        super::tokens(lexicon, plain, usize::MAX, &mut report).is_some() && !report.has_errors()
    };
    match latex::translate(text, lexicon.power()).filter(is_sound) {
        Some(plain) => {
            diagnostic.with_help(format!("write {}", quote(&plain))).with_fix(whole, plain)
        }
        None if reads_as_latex(text) => {
            diagnostic.with_help(PLAINLY).with_remedy(Remedy::SwitchLanguage(Language::AsciiMath))
        }
        None => diagnostic.with_help(PLAINLY),
    }
}
