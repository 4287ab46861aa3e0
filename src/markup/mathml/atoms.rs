//! Writes letters, numbers, operators and brackets.

use super::Writer;
use crate::escape;
use crate::ir::{Class, Font, NodeId};
use crate::markup::alphabets;
use crate::markup::layout::Item;

impl Writer<'_> {
    /// Returns the attributes that an operator needs where the browser's operator dictionary would
    /// space or stretch it wrongly.
    #[inline]
    pub(super) fn attributes(&self, class: Class, text: &str, item: Item) -> &'static str {
        const TIGHT: &str = r#" lspace="0" rspace="0""#;
        let (layout, is_in_script) = (&self.layout, self.in_scripts > 0);
        let is_tall = |node: Option<NodeId>| node.is_some_and(|node| layout.of(node).tall);
        match class {
            Class::Identifier | Class::Number => "",
            Class::Binary if layout.is_sign(item) => r#" form="prefix" lspace="0" rspace="0""#,
            Class::Binary | Class::Relation if is_in_script => {
                r#" lspace="0" rspace="0" stretchy="false""#
            }
            // At the start of a wrapped piece, the browser would space an operator as a prefix.
            Class::Binary if self.out.is_empty() || matches!(text, "&" | "\\" | "–") => {
                r#" lspace="0.2222em" rspace="0.2222em""#
            }
            Class::Relation if text == ":" && layout.is_label_colon(item) => {
                r#" lspace="0.1111em" rspace="0.3333em""#
            }
            Class::Relation if self.out.is_empty() || text == ":" => {
                r#" lspace="0.2778em" rspace="0.2778em" stretchy="false""#
            }
            Class::Relation if text.starts_with(|c| matches!(c, '←'..='⇿' | '⟰'..='⥿')) => {
                r#" stretchy="false""#
            }
            Class::Punctuation if text == "," && layout.groups_digits(item) => TIGHT,
            Class::Bar => {
                match (layout.is_infix_bar(item) && !is_in_script, layout.has_tall_neighbour(item))
                {
                    (true, true) => r#" stretchy="true" symmetric="true""#,
                    (true, false) => r#" stretchy="false""#,
                    (false, true) => r#" stretchy="true" symmetric="true" lspace="0" rspace="0""#,
                    (false, false) => r#" stretchy="false" lspace="0" rspace="0""#,
                }
            }
            Class::Opening if is_tall(item.after) => r#" stretchy="true" form="prefix""#,
            Class::Closing if is_tall(item.before) => r#" stretchy="true" form="postfix""#,
            _ => "",
        }
    }

    #[cfg_attr(not(optimise_for_size), inline(always))]
    pub(super) fn atom(&mut self, class: Class, text: &str, attributes: &str) {
        // This is a fast path for one ASCII character: tags of constant length are copied inline.
        if let (
            &[only @ (b'+' | b',' | b'0'..=b';' | b'=' | b'A'..=b'Z' | b'a'..=b'z')],
            None,
            "",
        ) = (text.as_bytes(), self.font, attributes)
        {
            match class {
                Class::Identifier => return self.short("<mi>", only, "</mi>"),
                Class::Number => return self.short("<mn>", only, "</mn>"),
                Class::Binary | Class::Relation | Class::Punctuation => {
                    return self.short("<mo>", only, "</mo>");
                }
                _ => {}
            }
        }
        self.any_atom(class, text, attributes);
    }

    pub(super) fn any_atom(&mut self, class: Class, text: &str, attributes: &str) {
        let upright = self.font == Some(Font::Upright);
        let is_one_character = || text.chars().nth(1).is_none();
        let (open, close) = match class {
            Class::Identifier if upright => (r#"<mi mathvariant="normal">"#, "</mi>"),
            Class::Identifier if is_one_character() => ("<mi>", "</mi>"),
            Class::Identifier => (r#"<mi style="font-style: italic">"#, "</mi>"),
            Class::Upright => (r#"<mi mathvariant="normal">"#, "</mi>"),
            Class::Function => ("<mi>", "</mi>"),
            Class::Number => ("<mn>", "</mn>"),
            Class::Text | Class::Word => ("<mtext>", "</mtext>"),
            _ if !attributes.is_empty() => {
                self.out.extend(["<mo", attributes]);
                (">", "</mo>")
            }
            Class::Opening | Class::Closing | Class::Bar => (r#"<mo stretchy="false">"#, "</mo>"),
            Class::Other | Class::Postfix => (r#"<mo lspace="0" rspace="0">"#, "</mo>"),
            _ => ("<mo>", "</mo>"),
        };
        self.out.push_str(open);
        self.characters(class, text);
        self.out.push_str(close);
    }

    #[inline(always)]
    fn short(&mut self, open: &str, ascii: u8, close: &str) {
        self.out.push_str(open);
        self.out.push(char::from(ascii));
        self.out.push_str(close);
    }

    fn characters(&mut self, class: Class, text: &str) {
        let mut previous = ' ';
        for (at, c) in text.char_indices() {
            // Use a no-break space where a browser would trim or merge an ordinary one.
            let c =
                if c == ' ' && (previous == ' ' || at + 1 == text.len()) { '\u{A0}' } else { c };
            let drawn = self.font.map_or(c, |font| alphabets::in_font(c, font));
            // Markdown would drop a backslash, curl a quote, and turn `--` and `...` into other
            // characters.
            let is_at_risk = matches!(c, '\\' | '\'') || (c == previous && matches!(c, '-' | '.'));
            let is_asked_for = self.escape_punctuation
                && (class == Class::Text || c.is_ascii_punctuation())
                && !c.is_ascii_alphanumeric()
                && !c.is_control()
                && c < '\u{FFFE}';
            if is_at_risk || is_asked_for {
                escape::push_reference(&mut self.out, drawn);
            } else {
                escape::push_char(&mut self.out, drawn);
            }
            previous = c;
        }
    }

    pub(super) fn bracket(&mut self, glyph: char, tall: bool) {
        self.out.push_str(if tall { "<mo>" } else { r#"<mo stretchy="false">"# });
        if self.escape_punctuation && glyph.is_ascii() {
            escape::push_reference(&mut self.out, glyph);
        } else {
            escape::push_char(&mut self.out, glyph);
        }
        self.out.push_str("</mo>");
    }
}
