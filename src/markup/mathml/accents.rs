//! Writes accents, bars and braces above and below a base expression.

use std::fmt::Write;

use super::{Job, Writer, decimal};
use crate::ir::{Class, NodeId};
use crate::markup::layout;

impl Writer<'_> {
    pub(super) fn accent(&mut self, glyph: char, under: bool, base: NodeId) {
        let is_wide = !self.layout.is_one_character(base);
        let (open, close) = match glyph {
            // Bars are drawn as CSS borders, because in some fonts Chromium does not stretch one
            // far enough.
            '_' => (
                r#"<munder accentunder="true"><mrow style="border-bottom: 0.05em solid; padding-bottom: 0.12em">"#,
                r#"</mrow><mo style="font-size: 0">&#95;</mo></munder>"#,
            ),
            '¯' if is_wide => (
                r#"<mover accent="true"><mrow style="border-top: 0.05em solid; padding-top: 0.14em">"#,
                r#"</mrow><mo style="font-size: 0">¯</mo></mover>"#,
            ),
            _ => {
                // A narrow accent has no `accent="true"`, which would let it touch its letter.
                let (open, close) = match glyph {
                    _ if under => (r#"<munder accentunder="true">"#, "</munder>"),
                    '⏞' | '⏜' => (r#"<mover accent="true">"#, "</mover>"),
                    '^' | '→' if is_wide => (r#"<mover accent="true">"#, "</mover>"),
                    _ => ("<mover>", "</mover>"),
                };
                self.element(open, &[], close);
                return self.jobs.extend([Job::Accent { glyph, base }, Job::Node(base)]);
            }
        };
        self.element(open, &[base], close);
    }

    pub(super) fn accent_sign(&mut self, glyph: char, base: NodeId) {
        // Chromium paints a stretched accent only near its unstretched box. A transparent shadow
        // widens the painted area.
        const STRETCHED: &str = r#"stretchy="true" style="box-shadow: 0 0 0 30em transparent""#;
        const FULL_SIZE: &str = r#"stretchy="false" scriptlevel="+0""#;
        let letter = self.layout.as_atom(base).filter(|_| self.layout.is_one_character(base));
        let is_tall_italic = matches!(letter, Some((Class::Identifier, letter)) if letter.starts_with(|c: char| c.is_uppercase() || "dfl".contains(c)));
        let lean = if is_tall_italic { r#" style="padding-left: 0.25em""# } else { "" };
        // Math fonts attach the wide forms of accents to the combining characters, so use those.
        _ = match (glyph, letter) {
            ('⏞' | '⏟' | '⏜', _) => write!(self.out, "<mo {STRETCHED}>{glyph}</mo>"),
            ('^', None) => write!(self.out, "<mo {STRETCHED}>\u{302}</mo>"),
            ('→', None) => write!(self.out, "<mo {STRETCHED}>\u{20D7}</mo>"),
            // MathML Core does not stretch the combining tilde, so scale a tilde with CSS.
            ('~', None) => {
                let scale = decimal(self.accent_width(base).clamp(2, 8) as u32 * 1200);
                write!(self.out, r#"<mo {FULL_SIZE} style="transform: scaleX({scale})">˜</mo>"#)
            }
            ('→', _) => write!(self.out, r#"<mo {FULL_SIZE} mathsize="60%"{lean}>→</mo>"#),
            ('^', _) => write!(self.out, "<mo {FULL_SIZE}{lean}>ˆ</mo>"),
            ('~', _) => write!(self.out, "<mo {FULL_SIZE}{lean}>˜</mo>"),
            _ => write!(self.out, "<mo {FULL_SIZE}{lean}>{glyph}</mo>"),
        };
    }

    /// Estimates the width of an accent's base. A long base is not measured, since that would make
    /// nested accents slow, and no accent grows that far.
    fn accent_width(&self, base: NodeId) -> usize {
        let span = self.tree.parsed_span(base);
        if span.end() - span.start() > 64 { usize::MAX } else { layout::width(self.tree, base) }
    }
}
