//! Parses one statement, and reports its syntax errors.

use lalrpop_util::ParseError;

use super::lexer::{self, Token};
use super::passages::Passage;
use super::statement::{Head, Statement};
use crate::diagnostic::wording::{closest, list, quote};
use crate::diagnostic::{Code, Report, Span};

lalrpop_util::lalrpop_mod!(grammar, "/sheet.rs");

/// Parses a statement. After an error, returns the name that it seems to define, so that uses of
/// that name cause no further errors.
pub(super) fn statement(passage: &Passage, report: &mut Report) -> Result<Statement, Option<Head>> {
    let tokens = lexer::tokens(&passage.text);
    let error = match grammar::StatementParser::new().parse(passage, tokens.iter().copied()) {
        Ok(statement) => return Ok(statement),
        Err(error) => error,
    };
    let (found, span, expected) = match error {
        ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
            (Some(token), Span::new(start, end), expected)
        }
        ParseError::UnrecognizedEof { location, expected } => (None, Span::at(location), expected),
        _ => (None, Span::new(0, passage.text.len()), Vec::new()),
    };
    if let Some((word, keyword)) = misspelt_keyword(passage, &tokens) {
        let span = word.shifted(passage.start);
        report.add(Code::BadStatement, span, |d| {
            d.says(format!("{} is not a keyword", quote(word.of(&passage.text))), "not known")
                .with_help(format!("did you mean `{keyword}`?"))
                .with_fix(span, keyword)
        });
        return Err(intended_head(&tokens[1..]).filter(|_| DEFINING_KEYWORDS.contains(&keyword)));
    }
    let opening = tokens.first().map(|first| first.1);
    let is_continued = passage.text[..span.start()].trim_end_matches([' ', '\t']).ends_with('\n');
    report.add(Code::BadStatement, span.shifted(passage.start), |d| {
        if found == Some(Token::Unit) {
            return d
                .says("square brackets after a name are reserved for units", "not read yet")
                .with_help("put the unit in a comment, as in `input x  # in m`");
        }
        let wanted = expected.iter().map(|token| match token.trim_matches('"') {
            kind @ ("name" | "number" | "formula") => format!("a {kind}"),
            sign => quote(sign),
        });
        let (wanted, is_first) =
            (list(wanted, "or"), span.start() == tokens.first().map_or(0, |first| first.0));
        let d = match found {
            Some(_) if is_first => d.says("this is not a statement", "no name or keyword"),
            Some(_) if expected.is_empty() => d.says(
                format!("{} cannot stand here", quote(span.of(&passage.text))),
                "the statement has ended",
            ),
            Some(_) => d.says(
                format!("{} cannot stand here", quote(span.of(&passage.text))),
                format!("expected {wanted}"),
            ),
            None => d.says("the statement is incomplete", format!("expected {wanted}")),
        };
        d.with_help(match found {
            Some(_) if is_continued => "an indented line continues the statement above".to_owned(),
            Some(_) if is_first && passage.line > 0 => {
                "write it as in `y = 2*x`; to continue the line above, indent this one".to_owned()
            }
            _ => format!("write it as in {}", pattern(opening)),
        })
    });
    Err(intended_head(&tokens))
}

/// The keywords whose statements define the name that follows them.
const DEFINING_KEYWORDS: [&str; 4] = ["input", "output", "table", "state"];

/// Returns the first word and the keyword that it resembles, if a name follows that word.
fn misspelt_keyword(
    passage: &Passage,
    tokens: &[(usize, Token, usize)],
) -> Option<(Span, &'static str)> {
    let &[(start, Token::Name, end), (_, Token::Name, _), ..] = tokens else { return None };
    let keywords = DEFINING_KEYWORDS.into_iter().chain(["next", "example", "language", "libm"]);
    Some((Span::new(start, end), closest(&passage.text[start..end], keywords)?))
}

/// Returns the name that a statement seems to define, as it is written.
pub(super) fn defined_name(passage: &Passage) -> Option<&str> {
    Some(intended_head(&lexer::tokens(&passage.text))?.name.of(&passage.text))
}

fn pattern(opening: Option<Token>) -> &'static str {
    match opening {
        Some(Token::Language) => "`language asciimath`",
        Some(Token::Libm) => "`libm c`",
        Some(Token::Input) => {
            "`input x = 5 in 0..10 step 1`, with plain numbers; all after the name is optional"
        }
        Some(Token::Output) => "`output y = 2*x`",
        Some(Token::Table) => "`table f(x) = 0: 0, 10: 2.5`, with plain numbers",
        Some(Token::State) => "`state total = 0 in 0..100`, with plain numbers",
        Some(Token::Next) => "`next total = total + x`",
        Some(Token::Example) => "`example x = 1 gives y = 3.14 within 0.01`, with plain numbers",
        _ => {
            "`y = 2*x` or `f(x) = x^2`, or start it with `input`, `output`, `table`, `state`, `next` or `example`"
        }
    }
}

fn intended_head(tokens: &[(usize, Token, usize)]) -> Option<Head> {
    let defines =
        matches!(tokens.first()?.1, Token::Input | Token::Output | Token::Table | Token::State);
    let [(start, Token::Name, end), rest @ ..] = &tokens[usize::from(defines)..] else {
        return None;
    };
    let inside = rest.iter().take_while(|token| {
        matches!(token.1, Token::Open | Token::Name | Token::Comma) && rest[0].1 == Token::Open
    });
    let parameters =
        inside.filter(|token| token.1 == Token::Name).map(|&(start, _, end)| Span::new(start, end));
    Some(Head { name: Span::new(*start, *end), parameters: parameters.collect(), end: *end })
}
