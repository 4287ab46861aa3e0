//! Sanitises the HTML inside a text escape. Only balanced formatting tags with no attributes are
//! kept.

use super::entity::Character;

const FORMATTING: &[&str] = &[
    "b", "i", "u", "s", "em", "strong", "sub", "sup", "small", "code", "var", "kbd", "samp",
    "mark", "del", "ins",
];

pub(super) struct Sanitised {
    pub html: String,
    /// The characters, with no tags and with entities decoded.
    pub plain: String,
    /// The offset of the first thing that looks like a tag and was escaped.
    pub first_escaped: Option<usize>,
}

pub(super) fn sanitise(text: &str) -> Sanitised {
    let mut passing = balanced_tags(text).into_iter().peekable();
    let mut sanitised =
        Sanitised { html: String::new(), plain: String::new(), first_escaped: None };
    let mut at = 0;
    while let Some(character) = Character::first(&text[at..]) {
        if let Some((_, length)) = passing.next_if(|&(start, _)| start == at) {
            sanitised.html.push_str(&text[at..at + length]);
            at += length;
            continue;
        }
        if character.written == "<"
            && text[at + 1..].starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c))
        {
            sanitised.first_escaped.get_or_insert(at);
        }
        character.push_html(&mut sanitised.html);
        sanitised.plain.extend(character.decoded());
        at += character.written.len();
    }
    sanitised
}

/// Returns the start and length of each formatting tag that has a matching tag, in order.
fn balanced_tags(text: &str) -> Vec<(usize, usize)> {
    let (mut open, mut balanced) = (Vec::new(), Vec::new());
    for (start, _) in text.match_indices('<') {
        let closes = text[start + 1..].starts_with('/');
        let inside = &text[start + 1 + usize::from(closes)..];
        let is_named = |name: &&&str| {
            inside.get(..name.len()).is_some_and(|found| found.eq_ignore_ascii_case(name))
                && inside[name.len()..].starts_with('>')
        };
        let Some(name) = FORMATTING.iter().find(is_named) else { continue };
        if !closes {
            open.push((name, start));
        } else if let Some((_, opener)) = open.pop_if(|(innermost, _)| *innermost == name) {
            balanced.extend([(opener, name.len() + 2), (start, name.len() + 3)]);
        }
    }
    balanced.sort_unstable();
    balanced
}
