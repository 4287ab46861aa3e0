//! Builds AsciiMath's notation.

use super::lexer::Lexeme;
use super::symbols::{Binary, Role, Unary};
use super::{diagnostics, matrix};
use crate::diagnostic::{Report, Span};
use crate::ir::{Class, NodeId, Notation, Placement, Style, Tree};
use crate::options::Options;

/// A row under construction, as the index of its first item in `Builder::items`.
#[derive(Clone, Copy)]
pub(crate) struct Items(usize);

/// What later rules need to know of a node, beyond what is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trait {
    /// Any scripts on the node get this placement.
    Scripts(Placement),
    /// The node's brackets are dropped if it is used as an argument, a script or part of a fraction.
    Brackets,
    /// The node is a bar that was never closed, with everything that followed it.
    OpenBar,
}

pub(crate) struct Builder<'a> {
    text: &'a str,
    options: &'a Options,
    pub(super) report: &'a mut Report,
    tree: Tree<Notation>,
    items: Vec<NodeId>,
    /// The rows of all the matrices that are still open.
    rows: Vec<Vec<NodeId>>,
    /// The nodes that have a trait, sorted by node for a binary search.
    traits: Vec<(NodeId, Trait)>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        text: &'a str,
        options: &'a Options,
        tokens: usize,
        report: &'a mut Report,
    ) -> Self {
        let (items, traits) = (Vec::with_capacity(tokens), Vec::new());
        Self {
            text,
            options,
            report,
            tree: Tree::with_capacity(tokens),
            items,
            rows: Vec::new(),
            traits,
        }
    }

    pub(super) fn finish(self) -> Tree<Notation> {
        self.tree
    }

    pub(super) fn start_items(&self) -> Items {
        Items(self.items.len())
    }

    #[inline]
    pub(super) fn append(&mut self, row: Items, item: NodeId) -> Items {
        self.items.push(item);
        row
    }

    pub(super) fn append_symbol(&mut self, row: Items, symbol: Lexeme) -> Items {
        let item = self.symbol(symbol);
        self.append(row, item)
    }

    pub(super) fn append_with_slash(&mut self, row: Items, item: NodeId, slash: Lexeme) -> Items {
        let slash = self.symbol(slash);
        self.items.extend([item, slash]);
        row
    }

    pub(super) fn formula(&mut self, row: Items) -> NodeId {
        self.splice_open_bars(row);
        self.take_row(row, Notation::Row, Span::new(0, self.text.len()))
    }

    pub(super) fn missing(&mut self, span: Span) -> NodeId {
        self.tree.push(Notation::Missing, span, &[])
    }

    pub(super) fn symbol(&mut self, lexeme: Lexeme) -> NodeId {
        let (glyph, span) = (lexeme.glyph(self.text), lexeme.span);
        match lexeme.role() {
            Role::Atom(class) => self.atom(class, glyph, span),
            Role::Limits(class) => {
                let atom = self.atom(class, glyph, span);
                let placement =
                    if class == Class::Relation { Placement::Stacked } else { Placement::Limits };
                self.with_trait(atom, Trait::Scripts(placement))
            }
            Role::Function => self.atom(Class::Function, glyph, span),
            Role::LetterFunction => self.atom(Class::Identifier, glyph, span),
            Role::Differential => {
                let letters = Vec::from_iter((span.start()..span.end()).map(|start| {
                    let letter = Span::new(start, start + 1);
                    self.atom(Class::Identifier, letter.of(self.text), letter)
                }));
                self.tree.push(Notation::Row, span, &letters)
            }
            Role::Space => self.tree.push(Notation::Space(glyph.parse().unwrap_or(0)), span, &[]),
            Role::Text => {
                let content = self.argument(lexeme).unwrap_or_default();
                self.atom(Class::Text, content, span)
            }
            Role::Bar => self.atom(Class::Bar, glyph, span),
            Role::Parallel => self.atom(Class::Upright, "∥", span),
            Role::Close if !glyph.is_empty() => self.atom(Class::Closing, glyph, span),
            Role::NextCell | Role::NextRow => self.atom(Class::Punctuation, glyph, span),
            Role::Unknown => self.tree.leaf(Notation::Error, glyph, span),
            _ => self.atom(Class::Other, span.of(self.text), span),
        }
    }

    pub(super) fn fence(&mut self, opener: Lexeme, row: Items, closer: Lexeme) -> NodeId {
        let span = opener.span.to(closer.span);
        if opener.role() == Role::Bar && closer.span.is_empty() {
            let bar = self.symbol(opener);
            self.items.insert(row.0, bar);
            let node = self.take_row(row, Notation::Row, span);
            return self.with_trait(node, Trait::OpenBar);
        }
        self.splice_open_bars(row);
        let (kind, outer) = self.brackets(opener, closer);
        if self.options.is_dialect() {
            if closer.span.is_empty() {
                let error = self.tree.leaf(Notation::Error, "Missing closing paren", closer.span);
                self.items.push(error);
            }
            return self.take_row(row, kind, span);
        }
        let (items, separator) = (&self.items[row.0..], self.options.separator);
        let is_argument = self.text[..span.start()].ends_with(char::is_alphabetic);
        if !closer.span.is_empty()
            && let Some(table) = matrix::table(&mut self.tree, items, outer, is_argument, separator)
        {
            self.items.truncate(row.0);
            return self.tree.push(kind, span, &[table]);
        }
        let node = self.take_row(row, kind, span);
        self.with_trait(node, Trait::Brackets)
    }

    /// Returns the kind of node that two brackets make, and their glyphs.
    fn brackets(&self, opener: Lexeme, closer: Lexeme) -> (Notation, [Option<char>; 2]) {
        let [open, close] = [opener, closer].map(|bracket| bracket.glyph(self.text).chars().next());
        (between(open, close), [open, close])
    }

    pub(super) fn cell(&mut self, row: Items) -> NodeId {
        let spans = self.items[row.0..].iter().map(|&item| self.tree.span(item));
        let span = spans.reduce(Span::to).unwrap_or(Span::at(0));
        self.take_row(row, Notation::Row, span)
    }

    /// Starts a matrix's next row, and returns the new number of rows.
    pub(super) fn next_row(&mut self, rows: u32, cell: NodeId) -> u32 {
        self.rows.push(Vec::new());
        self.next_cell(rows + 1, cell)
    }

    pub(super) fn next_cell(&mut self, rows: u32, cell: NodeId) -> u32 {
        self.rows.last_mut().into_iter().for_each(|row| row.push(cell));
        rows
    }

    /// Builds a matrix of the asciimath2ml dialect. Empty rows are left out, such as the one after
    /// a trailing `;;`.
    pub(super) fn matrix(&mut self, opener: Lexeme, rows: u32, closer: Lexeme) -> NodeId {
        let (span, (kind, [_, close])) =
            (opener.span.to(closer.span), self.brackets(opener, closer));
        let mut nodes = Vec::new();
        for cells in self.rows.drain(self.rows.len() - rows as usize..) {
            if !matches!(cells[..], [only] if self.tree.children(only).is_empty()) {
                nodes.push(self.tree.push(Notation::TableRow, span, &cells));
            }
        }
        let left_aligned = close.is_none() && kind != Notation::Group;
        let table = Notation::Table { lines: self.tree.intern(""), left_aligned };
        let table = self.tree.push(table, span, &nodes);
        self.tree.push(kind, span, &[table])
    }

    pub(super) fn function(&mut self, function: Lexeme, argument: NodeId) -> NodeId {
        let function = self.symbol(function);
        self.applied(function, argument)
    }

    pub(super) fn applied(&mut self, function: NodeId, argument: NodeId) -> NodeId {
        self.tree.push_over(Notation::Row, self.tree.span(function), &[function, argument])
    }

    pub(super) fn unary(&mut self, command: Lexeme, argument: NodeId) -> NodeId {
        let Role::Unary(unary) = command.role() else { return self.function(command, argument) };
        self.drop_brackets(argument);
        let mut glyph = command.glyph(self.text).chars();
        let kind = match unary {
            Unary::SquareRoot => Notation::Radical,
            Unary::Enclose => Notation::Fence { open: glyph.next(), close: glyph.next() },
            Unary::Accent { under, .. } => {
                Notation::Accent { glyph: glyph.next().unwrap_or(' '), under }
            }
            Unary::Cancel => Notation::Style(Style::Cancel),
            Unary::Font(font) => {
                diagnostics::check_font_in_subscript(self.report, self.text, command.span);
                Notation::Style(Style::Font(font))
            }
            Unary::Color | Unary::Id | Unary::Class => self.attribute(command, unary),
        };
        let node = self.tree.push_over(kind, command.span, &[argument]);
        match unary {
            Unary::Accent { placement, .. } => self.with_trait(node, Trait::Scripts(placement)),
            _ => node,
        }
    }

    pub(super) fn binary(&mut self, command: Lexeme, first: NodeId, second: NodeId) -> NodeId {
        self.drop_brackets(first);
        self.drop_brackets(second);
        let stacked =
            |lower: bool| Notation::Scripts { lower, upper: !lower, placement: Placement::Stacked };
        let base_first = if self.options.is_dialect() { [first, second] } else { [second, first] };
        let (kind, children) = match command.role() {
            Role::Binary(Binary::Root) => (Notation::Radical, base_first),
            Role::Binary(Binary::Overset) => (stacked(false), base_first),
            Role::Binary(Binary::Underset) => (stacked(true), base_first),
            _ => (Notation::Fraction, [first, second]),
        };
        self.tree.push(kind, command.span.to(self.tree.span(second)), &children)
    }

    pub(super) fn fraction(&mut self, top: NodeId, bottom: NodeId) -> NodeId {
        if !self.options.is_dialect() {
            diagnostics::check_split_calls(
                self.report,
                self.text,
                self.tree.span(top),
                self.tree.span(bottom),
            );
        }
        self.drop_brackets(top);
        self.drop_brackets(bottom);
        self.tree.push_over(Notation::Fraction, self.tree.span(top), &[top, bottom])
    }

    pub(super) fn scripts(
        &mut self,
        base: NodeId,
        lower: Option<NodeId>,
        upper: Option<NodeId>,
    ) -> NodeId {
        let placement = match self.trait_of(base) {
            Some(Trait::Scripts(placement)) => placement,
            _ => Placement::Beside,
        };
        let (mut children, mut count) = ([base; 3], 1);
        for script in [lower, upper].into_iter().flatten() {
            if self.trait_of(script) == Some(Trait::OpenBar) && self.tree.children(script).len() > 2
            {
                diagnostics::open_bar_in_script(self.report, self.tree.span(script));
            }
            self.drop_brackets(script);
            children[count] = script;
            count += 1;
        }
        let kind = Notation::Scripts { lower: lower.is_some(), upper: upper.is_some(), placement };
        self.tree.push_over(kind, self.tree.span(base), &children[..count])
    }

    pub(super) fn surplus_script(&mut self, base: NodeId, sign: Lexeme, script: NodeId) -> NodeId {
        diagnostics::surplus_script(self.report, self.text, sign.span);
        let drawn_sign = self.symbol(sign);
        self.tree.push_over(Notation::Row, sign.span, &[base, drawn_sign, script])
    }

    #[inline]
    fn atom(&mut self, class: Class, glyph: &str, span: Span) -> NodeId {
        self.tree.leaf(|glyph| Notation::Atom(class, glyph), glyph, span)
    }

    fn take_row(&mut self, row: Items, kind: Notation, span: Span) -> NodeId {
        let node = self.tree.push(kind, span, &self.items[row.0..]);
        self.items.truncate(row.0);
        node
    }

    /// Moves the contents of an unclosed bar into this row, since such a bar does not group anything.
    fn splice_open_bars(&mut self, row: Items) {
        while let Some(&last) = self.items[row.0..].last()
            && self.trait_of(last) == Some(Trait::OpenBar)
        {
            self.items.pop();
            self.items.extend(self.tree.children(last));
        }
    }

    fn drop_brackets(&mut self, argument: NodeId) {
        if let Notation::Fence { open, close } = self.tree.kind(argument)
            && self.trait_of(argument) == Some(Trait::Brackets)
        {
            let open = open.filter(|open| !matches!(open, '(' | '[' | '{'));
            let close = close.filter(|close| !matches!(close, ')' | ']' | '}'));
            self.tree.set_kind(argument, between(open, close));
        }
    }

    /// Returns the text that a lexeme holds in brackets or quotes, and warns if they are not closed.
    fn argument(&mut self, lexeme: Lexeme) -> Option<&'a str> {
        let (content, closed) = lexeme.argument(self.text)?;
        if !closed {
            let opener = Span::new(content.start() - 1, content.start());
            diagnostics::unclosed(self.report, self.text, opener, content.end());
        }
        Some(content.of(self.text))
    }

    /// Builds a colour, id or class. An invalid value is dropped with a warning, so that outputs
    /// never contain unchecked text.
    fn attribute(&mut self, command: Lexeme, unary: Unary) -> Notation {
        let value = self.argument(command).unwrap_or_default().trim();
        let is_name = |name: &str| {
            !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_'))
        };
        let is_color = match value.strip_prefix('#') {
            Some(hex) => matches!(hex.len(), 3 | 6) && hex.bytes().all(|c| c.is_ascii_hexdigit()),
            None => !value.is_empty() && value.bytes().all(|c| c.is_ascii_alphabetic()),
        };
        let (plain, style, example): (_, fn(_) -> _, _) = match unary {
            Unary::Color => (is_color, Style::Color, "color(red)(x)` or `color(#c00)(x)"),
            Unary::Id => (is_name(value), Style::Id, "id(first-term)(x)"),
            _ => (value.split(' ').all(is_name), Style::Class, "class(boxed)(x)"),
        };
        if plain {
            return Notation::Style(style(self.tree.intern(value)));
        }
        diagnostics::not_plain(self.report, command.span, example);
        Notation::Row
    }

    fn with_trait(&mut self, node: NodeId, new: Trait) -> NodeId {
        self.traits.push((node, new));
        node
    }

    fn trait_of(&self, node: NodeId) -> Option<Trait> {
        let found = self.traits.binary_search_by_key(&node.index(), |(node, _)| node.index());
        found.ok().map(|at| self.traits[at].1)
    }
}

fn between(open: Option<char>, close: Option<char>) -> Notation {
    if open.or(close).is_some() { Notation::Fence { open, close } } else { Notation::Group }
}
