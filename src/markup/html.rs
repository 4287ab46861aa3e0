//! Renders notation as simple HTML: `var`, `sup` and `sub` in a line of text. Fractions and other
//! stacked forms are written on one line, with brackets wherever they could be misread.

use super::alphabets;
use super::layout::{Item, Layout};
use crate::escape;
use crate::ir::{Class, Font, NodeId, Notation, Style, Tree};

pub(super) fn render(tree: &Tree<Notation>) -> String {
    let mut writer = Writer {
        tree,
        layout: Layout::new(tree),
        out: String::new(),
        jobs: Vec::new(),
        font: None,
        in_scripts: 0,
    };
    let is_written = tree.ids().any(|node| matches!(tree.kind(node), Notation::Written(_)));
    writer.jobs.push(if is_written { Job::AsWritten(tree.root()) } else { Job::Line(tree.root()) });
    while let Some(job) = writer.jobs.pop() {
        writer.run(job);
    }
    writer.out
}

#[derive(Clone, Copy)]
enum Job {
    Text(&'static str),
    Character(char),
    /// Writes a node that has no neighbours.
    Line(NodeId),
    /// Writes a node as a single operand, in brackets if it needs them.
    Unit(NodeId),
    Item(Item),
    /// Writes a node as it is, for a formula whose author wrote the spaces and brackets (mEval).
    AsWritten(NodeId),
    RestoreFont(Option<Font>),
    Scripts(isize),
}

struct Writer<'a> {
    tree: &'a Tree<Notation>,
    layout: Layout<'a>,
    out: String,
    jobs: Vec<Job>,
    font: Option<Font>,
    /// The nesting depth of subscripts and superscripts, in which operators have no spaces.
    in_scripts: isize,
}

impl Writer<'_> {
    fn then<const N: usize>(&mut self, jobs: [Job; N]) {
        self.jobs.extend(jobs.into_iter().rev());
    }

    fn run(&mut self, job: Job) {
        match job {
            Job::Text(text) => self.out.push_str(text),
            Job::Character(c) => escape::push_char(&mut self.out, c),
            Job::Line(node) => self.line(&[node]),
            Job::Unit(node) if self.is_unit(node) => self.line(&[node]),
            Job::Unit(node) => self.then([Job::Text("("), Job::Line(node), Job::Text(")")]),
            Job::Item(item) => self.item(item),
            Job::AsWritten(node) => self.as_written(node),
            Job::RestoreFont(font) => self.font = font,
            Job::Scripts(change) => self.in_scripts += change,
        }
    }

    fn as_written(&mut self, node: NodeId) {
        match self.tree.kind(node) {
            Notation::Written(html) => self.out.push_str(self.tree.text(html)),
            Notation::Scripts { lower, upper, .. } => {
                self.scripts(node, lower, upper, Job::AsWritten);
                self.jobs.push(Job::AsWritten(self.tree.children(node)[0]));
            }
            _ => self
                .jobs
                .extend(self.tree.children(node).iter().rev().map(|&child| Job::AsWritten(child))),
        }
    }

    fn line(&mut self, nodes: &[NodeId]) {
        self.layout.line(nodes, |_, item| self.jobs.push(Job::Item(item)));
    }

    fn is_unit(&self, mut node: NodeId) -> bool {
        loop {
            node = self.layout.alone(node);
            match (self.tree.kind(node), self.tree.children(node)) {
                (Notation::Scripts { .. } | Notation::Style(_), &[inner, ..]) => node = inner,
                (Notation::Fence { open, close }, _) => return open.is_some() && close.is_some(),
                (kind, _) => {
                    return matches!(
                        kind,
                        Notation::Atom(..) | Notation::Accent { .. } | Notation::Missing
                    );
                }
            }
        }
    }

    /// Returns true if a neighbour binds so loosely that `a/b` beside it needs no brackets.
    fn is_loose(&self, neighbour: Option<NodeId>, bracket: Class) -> bool {
        neighbour.is_none_or(|neighbour| match self.layout.as_atom(neighbour) {
            Some((Class::Binary, sign)) => matches!(sign, "+" | "−" | "±" | "∓"),
            Some((class, word)) => {
                matches!(class, Class::Relation | Class::Punctuation)
                    || class == bracket
                    || word == "if"
            }
            None => false,
        })
    }

    fn item(&mut self, item: Item) {
        let (tree, node) = (self.tree, item.node);
        let children = tree.children(node);
        let follows_limits =
            item.before.is_some_and(|before| self.layout.of(before).last == Class::Large);
        if self.layout.gap(item).is_some() || follows_limits {
            self.out.push(' ');
        }
        let stands_alone =
            self.is_loose(item.before, Class::Opening) && self.is_loose(item.after, Class::Closing);
        match tree.kind(node) {
            Notation::Atom(..) => {
                let (class, text) = self.layout.atom(item).expect("it is an atom");
                self.atom(class, text, item)
            }
            Notation::Space(width) => self.out.push_str(match width {
                ..6 => "&#8201;",
                6..18 => "&#160;",
                18..36 => "&#8195;",
                _ => "&#8195;&#8195;",
            }),
            Notation::Missing => self.out.push('⬚'),
            Notation::Error(text) => {
                self.out.push_str("<mark>");
                escape::push_text(&mut self.out, tree.text(text));
                self.out.push_str("</mark>");
            }
            Notation::Fence { open, close } => {
                // A list of cases has only an opening brace, but needs a closing one when written
                // on one line.
                let is_cases = children
                    .first()
                    .is_some_and(|&first| matches!(tree.kind(first), Notation::Table { .. }));
                self.jobs.extend(
                    close
                        .or(open.filter(|&open| open == '{' && is_cases).and(Some('}')))
                        .map(Job::Character),
                );
                self.line(children);
                self.jobs.extend(open.map(Job::Character));
            }
            Notation::Fraction if stands_alone => {
                self.then([Job::Unit(children[0]), Job::Text("/"), Job::Unit(children[1])])
            }
            Notation::Radical
                if children.len() == 1 && self.is_loose(item.after, Class::Closing) =>
            {
                self.radical(children)
            }
            Notation::Radical if stands_alone => self.radical(children),
            Notation::Fraction | Notation::Radical => {
                self.then([Job::Text("("), Job::Line(node), Job::Text(")")])
            }
            Notation::Scripts { lower, upper, .. } => {
                self.scripts(node, lower, upper, Job::Line);
                let base = self.layout.alone(children[0]);
                let is_stacked = matches!(
                    tree.kind(base),
                    Notation::Fraction | Notation::Radical | Notation::Style(_)
                );
                self.jobs.push(if is_stacked { Job::Unit(base) } else { Job::Line(base) });
            }
            Notation::Accent { glyph, .. } => self.accent(glyph, children[0]),
            Notation::Table { lines, .. } => self.table(children, tree.text(lines)),
            Notation::Style(style) => self.style(style, children[0], stands_alone),
            Notation::Row | Notation::Group | Notation::TableRow | Notation::Written(_) => {}
        }
    }

    fn atom(&mut self, class: Class, text: &str, item: Item) {
        let is_infix =
            matches!(class, Class::Binary | Class::Relation) && !self.layout.is_sign(item);
        let spaced = (is_infix && self.in_scripts == 0) || class == Class::Word;
        let is_variable =
            class == Class::Identifier && self.font.is_none_or(|font| font == Font::Heavy);
        self.out.push_str(if spaced && item.before.is_some() { " " } else { "" });
        self.out.push_str(if is_variable { "<var>" } else { "" });
        for c in text.chars() {
            escape::push_char(
                &mut self.out,
                self.font.map_or(c, |font| alphabets::in_font(c, font)),
            );
        }
        self.out.push_str(if is_variable { "</var>" } else { "" });
        let numbers_meet = class == Class::Number
            && item.after.is_some_and(|after| self.layout.of(after).first == Class::Number);
        let ends_item = class == Class::Punctuation && !self.layout.groups_digits(item);
        if item.after.is_some() && (spaced || numbers_meet || ends_item) {
            self.out.push(' ');
        }
    }

    fn radical(&mut self, children: &[NodeId]) {
        // HTML draws no bar over the operand, so even `√x²` would be unclear without brackets.
        match self.layout.as_atom(children[0]) {
            Some(_) => self.then([Job::Text("√"), Job::Line(children[0])]),
            None => self.then([Job::Text("√("), Job::Line(children[0]), Job::Text(")")]),
        }
        if let Some(&index) = children.get(1) {
            self.then([Job::Text("<sup>"), Job::Line(index), Job::Text("</sup>")]);
        }
    }

    fn scripts(&mut self, node: NodeId, lower: bool, upper: bool, write: fn(NodeId) -> Job) {
        let children = self.tree.children(node);
        self.jobs.push(Job::Scripts(-1));
        if upper {
            self.then([
                Job::Text("<sup>"),
                write(children[children.len() - 1]),
                Job::Text("</sup>"),
            ]);
        }
        if lower {
            self.then([Job::Text("<sub>"), write(children[1]), Job::Text("</sub>")]);
        }
        self.jobs.push(Job::Scripts(1));
    }

    fn accent(&mut self, glyph: char, base: NodeId) {
        let (combining, name) = match glyph {
            '^' => ('\u{302}', "hat("),
            '~' => ('\u{303}', "tilde("),
            '→' => ('\u{20D7}', "vec("),
            '˙' => ('\u{307}', "dot("),
            '¨' => ('\u{308}', "ddot("),
            '⏜' => ('\u{311}', "arc("),
            '_' => return self.then([Job::Text("<u>"), Job::Line(base), Job::Text("</u>")]),
            '¯' => {
                return self.then([
                    Job::Text(r#"<span style="text-decoration: overline">"#),
                    Job::Unit(base),
                    Job::Text("</span>"),
                ]);
            }
            _ => return self.jobs.push(Job::Unit(base)),
        };
        match (self.layout.as_atom(base), self.font) {
            // The accent must be in the same element as its letter.
            (Some((class, text)), None)
                if self.layout.alone(base) == base && text.chars().count() == 1 =>
            {
                self.atom(class, &format!("{text}{combining}"), Item::alone(base));
            }
            _ => self.then([Job::Text(name), Job::Line(base), Job::Text(")")]),
        }
    }

    fn table(&mut self, rows: &[NodeId], lines: &str) {
        for (index, &row) in rows.iter().enumerate().rev() {
            for (column, &cell) in self.tree.children(row).iter().enumerate().rev() {
                let separator =
                    match column.checked_sub(1).map(|before| lines.as_bytes().get(before)) {
                        Some(Some(b'|')) => " | ",
                        Some(_) => ", ",
                        None if index > 0 => "; ",
                        None => "",
                    };
                self.then([Job::Text(separator), Job::Line(cell)]);
            }
        }
    }

    fn style(&mut self, style: Style, inner: NodeId, stands_alone: bool) {
        // Decide on brackets here, because the styled content cannot see the neighbours outside it.
        let is_stacked = self.layout.of(inner).tall
            || self.tree.kind(self.layout.alone(inner)) == Notation::Radical;
        let inner = if is_stacked && !stands_alone { Job::Unit(inner) } else { Job::Line(inner) };
        let (attribute, value) = match style {
            Style::Literal(_) => return self.jobs.push(inner),
            Style::Cancel => return self.then([Job::Text("<s>"), inner, Job::Text("</s>")]),
            Style::Font(Font::Heavy) => {
                return self.then([Job::Text("<b>"), inner, Job::Text("</b>")]);
            }
            Style::Font(font) => {
                let outer = self.font.replace(font);
                return self.then([inner, Job::RestoreFont(outer)]);
            }
            Style::Color(value) => ("style=\"color: ", value),
            Style::Id(value) => ("id=\"", value),
            Style::Class(value) => ("class=\"", value),
        };
        self.out.extend(["<span ", attribute]);
        escape::push_text(&mut self.out, self.tree.text(value));
        self.then([Job::Text("\">"), inner, Job::Text("</span>")]);
    }
}
