//! Finds notation that is calculated as a product of letters, but that people read as one thing.

use super::stream::{Form, Token};
use crate::diagnostic::wording::{list, quote};
use crate::diagnostic::{Code, Source, Span};
use crate::ir::{Doubts, Meaning, Tree, When};
use crate::operation::Operation;

const SHORT_FUNCTIONS: &[&str] =
    &["lg", "lb", "ld", "tg", "sh", "ch", "th", "Re", "Im", "Si", "Ci", "Ei"];
const OPERATOR_WORDS: &[&str] = &[
    "mod", "div", "rem", "and", "or", "not", "xor", "times", "over", "plus", "minus", "per", "if",
    "for",
];

/// A name, and the tokens after it.
struct Name<'a> {
    text: &'a str,
    span: Span,
    after: &'a [Token],
}

pub(super) fn find(tokens: &[Token], tree: &Tree<Meaning>, source: &Source) -> Doubts {
    let names = tokens.iter().enumerate().filter_map(|(at, token)| match *token {
        Token::Name((text, span)) => {
            Some(Name { text: tree.text(text), span, after: &tokens[at + 1..] })
        }
        _ => None,
    });
    let names: Vec<Name<'_>> = names.collect();
    let mut finder = Finder { source, doubts: Doubts::default() };
    for run in names.chunk_by(|first, second| continues_word(first, second, source.text())) {
        finder.run(run);
    }
    names.iter().for_each(|name| finder.name(name));
    finder.derivatives(&names);
    finder.doubts
}

/// Returns true if two names were typed as one word: `ab`, `T_pipe`, or `accel`, in which `cc` is a
/// font command.
fn continues_word(first: &Name<'_>, second: &Name<'_>, text: &str) -> bool {
    let is_word = |part: &str| part.bytes().all(|byte| byte.is_ascii_alphabetic());
    let is_letter = |name: &Name<'_>| {
        name.span.of(text).split('_').all(|part| part.len() == 1 && is_word(part))
    };
    let ends_in_subscript = || {
        let parts = first.span.of(text).split_once('_');
        parts.is_some_and(|(base, subscript)| is_word(base) && is_word(subscript))
    };
    matches!(first.after, [Token::Product(Operation::Juxtapose), Token::Name(_), ..])
        && text.get(first.span.end()..second.span.start()).is_some_and(is_word)
        && is_letter(second)
        && (is_letter(first) || ends_in_subscript())
}

struct Finder<'a> {
    source: &'a Source,
    doubts: Doubts,
}

impl<'a> Finder<'a> {
    fn written(&self, span: Span) -> &'a str {
        span.of(self.source.text())
    }

    /// Checks a run of letters that were typed with no space between them.
    fn run(&mut self, letters: &[Name<'_>]) {
        let [first, .., last] = letters else { return };
        let (span, is_called) = (first.span.to(last.span), opens_brackets(last.after));
        let word = self.written(span);
        let (base, subscript) =
            word.split_once('_').filter(|(_, rest)| !rest.contains('_')).unwrap_or((word, ""));
        let is_alphabet = word.as_bytes().windows(2).all(|pair| pair[0] + 1 == pair[1]);
        let fix = match (base.len(), subscript.len()) {
            _ if subscript.is_empty() && word.contains('_') => return,
            (2, 0) if word.starts_with('d') => return self.differential(span),
            (2, 0) if is_called && SHORT_FUNCTIONS.contains(&word) => format!("\"{word}\""),
            (3.., 0) if !is_alphabet => format!("\"{word}\""),
            (_, 2) if subscript.chars().all(|c| ('i'..='n').contains(&c)) => {
                format!("{base}_({subscript})")
            }
            (_, 3..) => format!("{base}_\"{subscript}\""),
            _ => return,
        };
        let names = Vec::from_iter(letters.iter().map(|letter| letter.text.to_owned()));
        let factors = list(names.iter().map(quote), "and");
        self.doubts.add(When::Undeclared(names), Code::SplitName, self.source, span, |d| {
            d.says(format!("{} is the product of {factors}", quote(word)), "not one name")
                .with_help(format!(
                    "for one name, write {}; for a product, put spaces between the letters",
                    quote(&fix)
                ))
                .with_fix(span, fix)
        });
    }

    fn name(&mut self, name: &Name<'_>) {
        let (written, after) = (self.written(name.span), &self.source.text()[name.span.end()..]);
        let digits = after.bytes().take(64).take_while(u8::is_ascii_digit).count();
        let follows_digit =
            self.source.text()[..name.span.start()].ends_with(|c: char| c.is_ascii_digit());
        let (span, what, fix) = match name.after {
            // `1e3` has a warning of its own.
            _ if follows_digit && digits > 0 && matches!(written, "e" | "E") => return,
            _ if !name.text.starts_with(char::is_alphabetic)
                || OPERATOR_WORDS.contains(&name.text) =>
            {
                let message = format!(
                    "{} is a variable here, and multiplies its neighbours",
                    quote(name.text)
                );
                return self.add(
                    name.text,
                    name.span,
                    message,
                    "write an operator without quotes",
                    None,
                );
            }
            [Token::Product(_), Token::Name((_, next)), ..]
                if name.text == "Delta" && self.only_space(name.span, *next) =>
            {
                (
                    name.span.to(*next),
                    "a difference",
                    format!("\"Δ{}\"", self.written(*next).trim_matches('"')),
                )
            }
            [Token::Product(_), Token::Number(_), ..]
                if digits > 0
                    && written.ends_with(char::is_alphabetic)
                    && !written.contains('_') =>
            {
                (
                    Span::new(name.span.start(), name.span.end() + digits),
                    "one name",
                    format!("{written}_{}", braced(&after[..digits])),
                )
            }
            [
                Token::Product(_),
                Token::Open((Form::Brackets, _)),
                Token::Name(_) | Token::Number(_),
                Token::Close(end),
                ..,
            ] if after.starts_with('(') => {
                let span = name.span.to(*end);
                let message = format!(
                    "{} is a product, since there is no function {}",
                    quote(self.written(span)),
                    quote(name.text)
                );
                return self.add(
                    name.text,
                    span,
                    message,
                    "define the function; for a product, leave the brackets out",
                    None,
                );
            }
            _ => return,
        };
        let message = format!("{} is a product here, and not {what}", quote(self.written(span)));
        self.add(
            name.text,
            span,
            message,
            &format!("for one name, write {}", quote(&fix)),
            Some(fix),
        );
    }

    /// Checks for derivatives such as `(d y)/(d x)` and `d/(d t)`, where a space follows the `d`.
    fn derivatives(&mut self, names: &[Name<'_>]) {
        let mut operators = names.iter().filter(|name| name.text == "d");
        let (Some(first), Some(second)) = (operators.next(), operators.next()) else { return };
        let before = self.source.text()[..second.span.start()].trim_end_matches(['(', '{', ' ']);
        if before.ends_with('/') && matches!(second.after, [Token::Product(_), Token::Name(_), ..])
        {
            self.differential(first.span.to(second.span));
        }
    }

    fn differential(&mut self, span: Span) {
        let help = "derivatives are not read from notation; for one name, put it in quotes, as in `\"dx\"`";
        let fix =
            Some(format!("\"{}\"", self.written(span))).filter(|_| span.end() - span.start() == 2);
        self.add("d", span, "`d` is a variable here, and not a differential".to_owned(), help, fix);
    }

    fn only_space(&self, first: Span, second: Span) -> bool {
        self.source.text().get(first.end()..second.start()).is_some_and(|gap| gap.trim().is_empty())
    }

    fn add(&mut self, name: &str, span: Span, message: String, help: &str, fix: Option<String>) {
        // One warning is enough for a word and the letters in it.
        let is_known = self
            .doubts
            .iter()
            .any(|doubt| doubt.warning.labels()[0].range().contains(&span.start()));
        if !is_known {
            self.doubts.add(
                When::Undeclared(vec![name.to_owned()]),
                Code::SplitName,
                self.source,
                span,
                |d| {
                    fix.into_iter().fold(
                        d.says(message, "calculated as it is drawn").with_help(help),
                        |d, fix| d.with_fix(span, fix),
                    )
                },
            );
        }
    }
}

fn opens_brackets(after: &[Token]) -> bool {
    matches!(after, [Token::Product(_), Token::Open((Form::Brackets, _)), ..])
}

/// Returns a script in braces where needed, so that both AsciiMath and mEval read it as one unit.
fn braced(script: &str) -> String {
    if script.len() == 1 { script.to_owned() } else { format!("{{{script}}}") }
}
