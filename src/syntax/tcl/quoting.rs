//! Tcl's backslashes, braces, lists and boolean words.

use crate::vm::tcl_spelling::is_space;

/// Decodes the backslash sequence at the start of `text`. Returns its character and its length.
pub(super) fn backslash(text: &str) -> (char, usize) {
    let Some(letter) = text[1..].chars().next() else { return ('\\', 1) };
    // Takes digits for as long as the value stays within `largest`.
    let number = |from: usize, radix: u32, most: usize, largest: u32| {
        let digits = text[from..].chars().take(most).map_while(|c| c.to_digit(radix));
        let values = digits.scan(0, |value, digit| {
            *value = *value * radix + digit;
            (*value <= largest).then_some(*value)
        });
        let (count, value) = values.enumerate().last()?;
        Some((char::from_u32(value).unwrap_or(char::REPLACEMENT_CHARACTER), from + count + 1))
    };
    let sequence = match letter {
        'x' => number(2, 16, 2, 0xFF),
        'u' => number(2, 16, 4, 0xFFFF),
        'U' => number(2, 16, 8, 0x10_FFFF),
        '0'..='7' => number(1, 8, 3, 0xFF),
        '\n' => Some((' ', text.len() - text[2..].trim_start_matches([' ', '\t']).len())),
        _ => "abtnvfr".find(letter).map(|index| (char::from(7 + index as u8), 2)),
    };
    sequence.unwrap_or((letter, 1 + letter.len_utf8()))
}

/// Replaces the backslash sequences. In a block, only a backslash before a line break is replaced.
pub(super) fn unescape(mut text: &str, in_block: bool) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some(at) = text.find('\\') {
        let (character, length) = backslash(&text[at..]);
        if in_block && !text[at..].starts_with("\\\n") {
            plain.push_str(&text[..at + length]);
        } else {
            plain.push_str(&text[..at]);
            plain.push(character);
        }
        text = &text[at + length..];
    }
    plain + text
}

/// Returns the offset of the first character, outside any backslash sequence, for which `stops` is
/// true.
pub(super) fn find_unescaped(text: &str, mut stops: impl FnMut(char) -> bool) -> Option<usize> {
    let mut at = 0;
    loop {
        match text[at..].chars().next()? {
            '\\' => at += backslash(&text[at..]).1,
            c if stops(c) => return Some(at),
            c => at += c.len_utf8(),
        }
    }
}

/// Returns the length of the `{block}` at the start of `text`, or `None` if it is not closed.
pub(super) fn block_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let end = find_unescaped(text, |c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    });
    end.map(|end| end + 1)
}

/// Splits a Tcl list into its elements. Returns `None` if the list is malformed.
pub(crate) fn list_elements(mut text: &str) -> Option<Vec<String>> {
    let mut elements = Vec::new();
    loop {
        text = text.trim_start_matches(is_space);
        let (element, length) = match text.chars().next() {
            None => return Some(elements),
            Some('{') => {
                block_length(text).map(|length| (text[1..length - 1].to_owned(), length))?
            }
            Some('"') => find_unescaped(&text[1..], |c| c == '"')
                .map(|end| (unescape(&text[1..=end], false), end + 2))?,
            Some(_) => {
                let length = find_unescaped(text, is_space).unwrap_or(text.len());
                (unescape(&text[..length], false), length)
            }
        };
        text = &text[length..];
        if text.starts_with(|c| !is_space(c)) {
            return None;
        }
        elements.push(element);
    }
}

/// Parses `yes`, `true`, `on` or their opposites. Case is ignored, and any unambiguous prefix is
/// accepted.
pub(crate) fn boolean(word: &str) -> Option<bool> {
    const WORDS: [(&str, bool); 6] = [
        ("yes", true),
        ("true", true),
        ("on", true),
        ("no", false),
        ("false", false),
        ("off", false),
    ];
    let mut matches = WORDS.iter().filter(|(whole, _)| {
        whole.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    });
    matches.next().filter(|_| matches.next().is_none()).map(|&(_, truth)| truth)
}
