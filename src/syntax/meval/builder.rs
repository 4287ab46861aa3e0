//! Builds mEval's notation. mEval is defined by its HTML output, so each atom also stores its HTML.

use super::entity::Character;
use super::lexer::Piece;
use super::tags;
use crate::diagnostic::{Code, Remedy, Report, Span};
use crate::ir::{Class, NodeId, Notation, Placement, Tree, symbols};
use crate::options::Options;

pub(crate) struct Builder<'a> {
    text: &'a str,
    options: &'a Options,
    report: &'a mut Report,
    tree: Tree<Notation>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        text: &'a str,
        options: &'a Options,
        tokens: usize,
        report: &'a mut Report,
    ) -> Self {
        Self { text, options, report, tree: Tree::with_capacity(2 * tokens) }
    }

    pub(super) fn finish(self) -> Tree<Notation> {
        self.tree
    }

    pub(super) fn formula(&mut self, items: &[NodeId]) -> NodeId {
        self.tree.push(Notation::Row, Span::new(0, self.text.len()), items)
    }

    pub(super) fn group(&mut self, span: Span, items: &[NodeId]) -> NodeId {
        self.tree.push(Notation::Group, span, items)
    }

    pub(super) fn subscript(&mut self, base: NodeId, script: NodeId) -> NodeId {
        self.tree.push_over(scripts(true, false), self.tree.span(base), &[base, script])
    }

    pub(super) fn superscript(&mut self, base: NodeId, script: NodeId) -> NodeId {
        let span = self.tree.span(base);
        match *self.tree.children(base) {
            [base_of_both, lower] if self.tree.kind(base) == scripts(true, false) => {
                self.tree.push_over(scripts(true, true), span, &[base_of_both, lower, script])
            }
            _ => self.tree.push_over(scripts(false, true), span, &[base, script]),
        }
    }

    pub(super) fn piece(&mut self, piece: Piece, span: Span) -> NodeId {
        let written = span.of(self.text);
        let (plain, html) = match (piece, written) {
            (Piece::Text, _) => self.text_escape(span),
            (Piece::Word, _) => characters(written.strip_prefix('\\').unwrap_or(written), false),
            (Piece::Sign, "<=") => ("≤".to_owned(), "&le;".to_owned()),
            (Piece::Sign, ">=") => ("≥".to_owned(), "&ge;".to_owned()),
            _ => characters(written, piece == Piece::Letters),
        };
        let is_word = piece == Piece::Text
            || (piece == Piece::Word && plain.starts_with(char::is_alphanumeric));
        let (class, glyph) = match (piece, plain.as_str()) {
            (_, word) if is_word => match symbols::class_of(word) {
                Some(class @ (Class::Function | Class::Word)) => (class, word),
                _ => (Class::Text, word),
            },
            (Piece::Letters, letters) => (Class::Identifier, letters),
            (Piece::Digits, digits) => (Class::Number, digits),
            (_, "-") => (Class::Binary, "−"),
            (_, "*") => (Class::Binary, "∗"),
            (_, "·") => (Class::Binary, "⋅"),
            (_, "'") => (Class::Postfix, "′"),
            (_, sign) => (symbols::class_of(sign).unwrap_or(Class::Other), sign),
        };
        let kind = if piece == Piece::Blank {
            Notation::Space(0)
        } else {
            Notation::Atom(class, self.tree.intern(glyph))
        };
        let html = self.tree.intern(&html);
        let html = self.tree.push(Notation::Written(html), span, &[]);
        self.tree.push(kind, span, &[html])
    }

    fn text_escape(&mut self, span: Span) -> (String, String) {
        let written = span.of(self.text);
        let inside = written.strip_prefix("\\{").unwrap_or(written);
        let (start, inside) =
            (span.end() - inside.len(), inside.strip_suffix('}').unwrap_or(inside));
        let sanitised = tags::sanitise(inside);
        if self.options.raw_html {
            return (sanitised.plain, inside.replace(['\n', '\r'], " "));
        }
        if let Some(offset) = sanitised.first_escaped {
            let length = inside[offset..].find('>').map_or(1, |end| end + 1);
            self.report.add(
                Code::EscapedMarkup,
                Span::new(start + offset, start + offset + length),
                |d| {
                    d.says("this markup is shown as text", "escaped")
                        .with_help(
                            "use balanced formatting tags without attributes, such as `<b>…</b>`",
                        )
                        .with_remedy(Remedy::AllowRawHtml)
                },
            );
        }
        (sanitised.plain, sanitised.html)
    }
}

fn scripts(lower: bool, upper: bool) -> Notation {
    Notation::Scripts { lower, upper, placement: Placement::Beside }
}

/// Returns the text with its entities decoded, and its HTML.
fn characters(written: &str, marks_variables: bool) -> (String, String) {
    let (mut plain, mut html, mut in_variable) = (String::new(), String::new(), false);
    for character in Character::all(written) {
        if in_variable != (marks_variables && character.is_variable_letter()) {
            html.push_str(if in_variable { "</var>" } else { "<var>" });
            in_variable = !in_variable;
        }
        plain.extend(character.decoded());
        character.push_html(&mut html);
    }
    if in_variable {
        html.push_str("</var>");
    }
    (plain, html)
}
