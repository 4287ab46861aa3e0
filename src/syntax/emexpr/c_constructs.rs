//! Recognises C constructs that cexpr lacks, so that each gets one clear error instead of several
//! missing operators.

use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};
use crate::emexpr::Grammar;
use crate::emexpr::lexer::Kind;
use crate::syntax::infix::report_modules;

const TYPE_WORDS: [&str; 11] = [
    "unsigned", "signed", "char", "short", "int", "long", "float", "double", "bool", "const",
    "static",
];

/// Each of cexpr's casts, with C's other names for that type on a 32-bit chip.
const SAME_CASTS: [(&str, &[&str]); 7] = [
    ("(int8_t)", &["signed char"]),
    ("(uint8_t)", &["unsigned char"]),
    ("(int16_t)", &["short", "short int", "signed short"]),
    ("(uint16_t)", &["unsigned short", "unsigned short int"]),
    ("(int32_t)", &["signed", "signed int", "long int"]),
    ("(uint32_t)", &["unsigned", "unsigned int", "unsigned long"]),
    ("(int64_t)", &["long long", "long long int"]),
];

#[derive(Clone, Copy)]
struct Token<'a> {
    kind: Kind,
    text: &'a str,
    at: Span,
}

impl Token<'_> {
    fn names_a_type(&self) -> bool {
        self.kind == Kind::Name && (TYPE_WORDS.contains(&self.text) || self.text.ends_with("_t"))
    }
}

/// Reports the first unsupported C construct. Returns true if there is one.
pub(super) fn explain(code: &str, grammar: &Grammar<'_>, report: &mut Report) -> bool {
    if report_modules(code, "::", &super::C_VOCABULARY, report) {
        return true;
    }
    let tokens = tokens(code, grammar);
    (0..tokens.len()).any(|index| {
        let starts_statement = index == 0 || tokens[index - 1].kind == Kind::Semicolon;
        let rest = &tokens[index..];
        cast(rest, report)
            || member(rest, report)
            || (starts_statement && declaration(rest, report))
    })
}

/// Splits the code into tokens. Numbers are returned as names, which is good enough for these checks.
fn tokens<'a>(code: &'a str, grammar: &Grammar<'_>) -> Vec<Token<'a>> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(next) = code[start..].chars().next() {
        let (token, length) = grammar.read_extended(&code.as_bytes()[start..]);
        let at = Span::new(start, start + length.max(next.len_utf8()));
        if !next.is_whitespace() {
            tokens.push(Token { kind: token.kind, text: at.of(code), at });
        }
        start = at.end();
    }
    tokens
}

fn cast(tokens: &[Token<'_>], report: &mut Report) -> bool {
    let [open @ Token { kind: Kind::Open, .. }, inside @ ..] = tokens else { return false };
    let (words, after) = inside.split_at(inside.iter().take_while(|t| t.names_a_type()).count());
    let (
        [_, ..],
        [close @ Token { kind: Kind::Close, .. }, Token { kind: Kind::Name | Kind::Open, .. }, ..],
    ) = (words, after)
    else {
        return false;
    };
    let at = Span::new(open.at.start(), close.at.end());
    let name = words.iter().map(|word| word.text).collect::<Vec<_>>().join(" ");
    let same = SAME_CASTS.iter().find(|(_, names)| names.contains(&name.as_str()));
    report.add(Code::ForeignNotation, at, |d| {
        let d = d.says(format!("there is no cast to {}", quote(&name)), "unknown type");
        match same {
            Some((cast, _)) => d.with_help(format!("give its width: {}", quote(cast))).with_fix(at, *cast),
            None => d.with_help("the casts are `(int8_t)` to `(int64_t)`, `(uint8_t)` to `(uint32_t)`, `(int)`, `(long)`, `(float)` and `(double)`"),
        }
    });
    true
}

fn declaration(tokens: &[Token<'_>], report: &mut Report) -> bool {
    // Take all the names before testing them, since the declared name may also end in `_t`.
    let (names, after) =
        tokens.split_at(tokens.iter().take_while(|t| t.kind == Kind::Name).count());
    let ([words @ .., name], [Token { kind: Kind::Assign, .. }, ..]) = (names, after) else {
        return false;
    };
    let (Some(first), true) = (words.first(), words.iter().all(Token::names_a_type)) else {
        return false;
    };
    let at = Span::new(first.at.start(), name.at.start());
    report.add(Code::ForeignNotation, at, |d| {
        d.says(format!("{} needs no declaration", quote(name.text)), "a type")
            .with_help("leave the type out, since every value has the formula's; to cut a value to a width, cast it")
            .with_fix(at, "")
    });
    true
}

fn member(tokens: &[Token<'_>], report: &mut Report) -> bool {
    match tokens {
        [
            Token { kind: Kind::Name, .. },
            minus @ Token { text: "-", .. },
            greater @ Token { text: ">", .. },
            ..,
        ] if minus.at.end() == greater.at.start() => {
            let at = Span::new(minus.at.start(), greater.at.end());
            report.add(Code::ForeignNotation, at, |d| {
                d.says("there are no pointers in this language", "follows a pointer")
                    .with_help("write `.`, which may be part of a variable's name")
                    .with_fix(at, ".")
            });
        }
        [name @ Token { kind: Kind::Name, .. }, open @ Token { text: "[", .. }, ..]
            if name.at.end() == open.at.start()
                && !name.text.starts_with(|c: char| c.is_ascii_digit()) =>
        {
            report.add(Code::ForeignNotation, open.at, |d| {
                d.says(
                    format!("an index of {} must be plain digits", quote(name.text)),
                    "not a constant index",
                )
                .with_help(
                    "a name such as `data[2]` is one variable; to choose among several, use `?:`",
                )
            });
        }
        _ => return false,
    }
    true
}
