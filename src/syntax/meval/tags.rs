//! Markup inside a text escape. Only balanced formatting tags with no attributes pass.

use super::entity::Character;

const FORMATTING: &[&str] = &[
    "b", "i", "u", "s", "em", "strong", "sub", "sup", "small", "code", "var", "kbd", "samp",
    "mark", "del", "ins",
];

pub(super) struct Vetted {
    pub html: String,
    /// The characters, with no tags and with entities decoded.
    pub plain: String,
    /// The offset of the first thing that looks like a tag and was escaped.
    pub refused: Option<usize>,
}

pub(super) fn vet(text: &str) -> Vetted {
    let mut passing = balanced_tags(text).into_iter().peekable();
    let mut vetted = Vetted { html: String::new(), plain: String::new(), refused: None };
    let mut at = 0;
    while let Some(character) = Character::first(&text[at..]) {
        if let Some((_, length)) = passing.next_if(|&(start, _)| start == at) {
            vetted.html.push_str(&text[at..at + length]);
            at += length;
            continue;
        }
        if character.written == "<"
            && text[at + 1..].starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c))
        {
            vetted.refused.get_or_insert(at);
        }
        character.push_html(&mut vetted.html);
        vetted.plain.extend(character.decoded());
        at += character.written.len();
    }
    vetted
}

/// The start and length of each formatting tag that has its partner, in order.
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
