//! Unicode's mathematical alphabets. Browsers ignore `mathvariant`, so a font such as bold or
//! script is drawn with these characters.

use crate::ir::Font;

/// Returns the first code point of a font's Latin letters, digits and Greek letters, if it has
/// them.
fn starts(font: Font) -> [Option<u32>; 3] {
    const BOLD_DIGITS: Option<u32> = Some(0x1D7CE);
    const SANS_DIGITS: Option<u32> = Some(0x1D7E2);
    const SANS_BOLD_DIGITS: Option<u32> = Some(0x1D7EC);
    match font {
        Font::Upright | Font::Heavy => [None; 3],
        Font::Bold => [Some(0x1D400), BOLD_DIGITS, Some(0x1D6A8)],
        Font::Italic => [Some(0x1D434), None, Some(0x1D6E2)],
        Font::BoldItalic => [Some(0x1D468), BOLD_DIGITS, Some(0x1D71C)],
        Font::Script => [Some(0x1D49C), None, None],
        Font::BoldScript => [Some(0x1D4D0), BOLD_DIGITS, None],
        Font::Fraktur => [Some(0x1D504), None, None],
        Font::DoubleStruck => [Some(0x1D538), Some(0x1D7D8), None],
        Font::BoldFraktur => [Some(0x1D56C), BOLD_DIGITS, None],
        Font::Sans => [Some(0x1D5A0), SANS_DIGITS, None],
        Font::SansBold => [Some(0x1D5D4), SANS_BOLD_DIGITS, Some(0x1D756)],
        Font::SansItalic => [Some(0x1D608), SANS_DIGITS, None],
        Font::SansBoldItalic => [Some(0x1D63C), SANS_BOLD_DIGITS, Some(0x1D790)],
        Font::Monospace => [Some(0x1D670), Some(0x1D7F6), None],
    }
}

/// Returns the letters that are missing from a font's block, and the characters to use for them.
/// Unicode had encoded those elsewhere before it added the alphabets.
fn exceptions(font: Font) -> (&'static str, &'static str) {
    match font {
        Font::Italic => ("h", "ℎ"),
        Font::Script => ("BEFHILMRego", "ℬℰℱℋℐℒℳℛℯℊℴ"),
        Font::Fraktur => ("CHIRZ", "ℭℌℑℜℨ"),
        Font::DoubleStruck => ("CHNPQRZ", "ℂℍℕℙℚℝℤ"),
        _ => ("", ""),
    }
}

const GREEK: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϴΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ";

/// Returns the character in a font, or unchanged if the font lacks it.
pub(super) fn in_font(c: char, font: Font) -> char {
    let (plain, special) = exceptions(font);
    if let Some(special) = plain.find(c).and_then(|index| special.chars().nth(index)) {
        return special;
    }
    let [latin, digits, greek] = starts(font);
    let (start, index) = match c {
        'A'..='Z' => (latin, c as u32 - 'A' as u32),
        'a'..='z' => (latin, c as u32 - 'a' as u32 + 26),
        '0'..='9' => (digits, c as u32 - '0' as u32),
        _ => match GREEK.chars().position(|letter| letter == c) {
            Some(index) => (greek, index as u32),
            None => return c,
        },
    };
    start.and_then(|start| char::from_u32(start + index)).unwrap_or(c)
}
