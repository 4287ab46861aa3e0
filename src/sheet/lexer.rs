//! The lexer for one statement of a sheet.

use logos::Logos;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Language,
    Libm,
    Input,
    Output,
    Table,
    State,
    Next,
    Example,
    In,
    Step,
    Gives,
    Within,
    Name,
    Number,
    /// All the text after the `=` of an equation.
    Formula,
    Equals,
    Dots,
    Comma,
    Colon,
    Open,
    Close,
    /// No statement accepts `Unit` or `Other`, so both lead to a syntax error.
    Unit,
    Other,
}

#[derive(Logos)]
#[logos(subpattern digits = "[0-9]+(_[0-9]+)*")]
enum Plain {
    #[regex(r"[+\-−]?((?&digits)(\.(?&digits))?|\.(?&digits))([eE][+\-−]?[0-9]+)?")]
    #[regex(r"[+\-−]?(0[xX][0-9a-fA-F]+(_[0-9a-fA-F]+)*|0[bB][01]+(_[01]+)*)")]
    Number,
}

/// Returns the statement's tokens, each between its start and end offsets.
pub(super) fn tokens(text: &str) -> Vec<(usize, Token, usize)> {
    let (mut tokens, mut end) = (Vec::<(usize, Token, usize)>::new(), 0);
    loop {
        let start = text.len() - text[end..].trim_start().len();
        let Some((token, length)) = first_token(&text[start..]) else { return tokens };
        end = start + length;
        let opening = tokens.first().map(|first| first.1);
        let token = if token == Token::Name {
            keyword(&text[start..end], &text[end..], opening)
        } else {
            token
        };
        tokens.push((start, token, end));
        if token == Token::Equals
            && matches!(opening, Some(Token::Name | Token::Output | Token::Next))
        {
            tokens.extend((!text[end..].trim().is_empty()).then_some((
                end,
                Token::Formula,
                text.len(),
            )));
            return tokens;
        }
    }
}

/// Classifies a word as a keyword or a name. It is a keyword only in the right kind of statement,
/// and only if the token that the keyword needs comes next.
fn keyword(word: &str, rest: &str, opening: Option<Token>) -> Token {
    use Token::*;
    let next = || first_token(rest.trim_start()).map(|(next, _)| next);
    let (keyword, takes) = match (opening, word) {
        (None, "language") => (Language, Name),
        (None, "libm") => (Libm, Name),
        (None, "input") => (Input, Name),
        (None, "output") => (Output, Name),
        (None, "table") => (Table, Name),
        (None, "state") => (State, Name),
        (None, "next") => (Next, Name),
        (None, "example") => (Example, Name),
        (Some(Input | State), "in") => (In, Number),
        (Some(Input | State), "step") => (Step, Number),
        (Some(Example), "gives") => (Gives, Name),
        (Some(Example), "within") => (Within, Number),
        _ => return Name,
    };
    if next() == Some(takes) { keyword } else { Name }
}

fn first_token(text: &str) -> Option<(Token, usize)> {
    let mut number = Plain::lexer(text);
    if number.next()?.is_ok() {
        return Some((Token::Number, number.span().end));
    }
    let first = text.chars().next()?;
    let token = match first {
        // Reject `0...5`, which could mean `0..5` or a range that ends at `.5`.
        '.' if text.starts_with("...") => return Some((Token::Other, 3)),
        '.' if text.starts_with("..") => return Some((Token::Dots, 2)),
        '=' => Token::Equals,
        ',' => Token::Comma,
        ':' => Token::Colon,
        '(' => Token::Open,
        ')' => Token::Close,
        '[' => return Some((Token::Unit, text.find(']').map_or(1, |close| close + 1))),
        _ if first.is_alphabetic() || "_\"`&\\@$".contains(first) => {
            return Some((Token::Name, name_length(text)));
        }
        _ => Token::Other,
    };
    Some((token, first.len_utf8()))
}

/// Returns the length of the name at the start of `text`. This accepts the names of every language,
/// such as `V_"out"` and `a_(1,2)`, and the language's parser validates the name later.
fn name_length(text: &str) -> usize {
    let (mut quote, mut depth, mut previous) = (None, 0usize, ' ');
    let end = text.char_indices().find(|&(at, c)| {
        let is_index = c == '['
            && text[at + 1..].trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(']');
        let opens = c == '{' || is_index || (c == '(' && (previous == '_' || depth > 0));
        previous = c;
        match (quote, c) {
            (Some(open), _) => quote = Some(open).filter(|&open| open != c),
            (_, '"' | '`') => quote = Some(c),
            _ if opens => depth += 1,
            (_, ')' | '}' | ']') if depth > 0 => depth -= 1,
            _ => return c == '=' || (depth == 0 && (c.is_whitespace() || ",:()[".contains(c))),
        }
        false
    });
    end.map_or(text.len(), |(at, _)| at)
}
