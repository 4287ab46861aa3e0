//! Walks a notation tree from left to right, and turns it into tokens for `notation.lalrpop`.

use super::diagnostics::Diagnostics;
use super::stream::{Form, Stream, Token};
use crate::diagnostic::Span;
use crate::ir::precedence::Operator;
use crate::ir::{Class, Meaning, NodeId, Notation, Placement, Style, Tree, symbols};
use crate::operation::Operation;

/// Returns the tokens, and a tree whose string pool holds their texts. Returns `None` if some part
/// has no value.
pub(super) fn scan(
    notation: &Tree<Notation>,
    is_function: &dyn Fn(&str) -> bool,
    diagnostics: &mut Diagnostics<'_>,
) -> Option<(Vec<Token>, Tree<Meaning>)> {
    let whole = notation.span(notation.root());
    let stream = Stream::new(Tree::with_capacity(notation.len()), is_function, diagnostics, whole);
    let mut scanner = Scanner { notation, stream, jobs: vec![Job::Node(notation.root())] };
    while let Some(job) = scanner.jobs.pop() {
        match job {
            Job::Node(node) => scanner.node(node),
            Job::Subscript(script) => scanner.subscript(script),
            Job::Superscript(script) => scanner.script(Token::Power, script),
            Job::Case(row) => scanner.case(row),
            Job::Next => scanner.stream.next_part(),
            Job::Condition => scanner.stream.expect_condition(),
            Job::Close(span) => scanner.stream.close(span),
        }
    }
    scanner.stream.finish()
}

#[derive(Clone, Copy)]
enum Job {
    Node(NodeId),
    Subscript(NodeId),
    Superscript(NodeId),
    Case(NodeId),
    /// Separates the parts of a fraction, a root or a similar structure.
    Next,
    /// Follows the value of a case, where its condition may start.
    Condition,
    Close(Span),
}

struct Scanner<'a, 'b> {
    notation: &'a Tree<Notation>,
    stream: Stream<'a, 'b>,
    jobs: Vec<Job>,
}

impl Scanner<'_, '_> {
    fn then(&mut self, nodes: &[NodeId]) {
        self.jobs.extend(nodes.iter().rev().map(|&node| Job::Node(node)));
    }

    fn enclose(&mut self, form: Form, span: Span, inside: &[NodeId]) {
        self.stream.open(form, span);
        self.jobs.push(Job::Close(span));
        self.then(inside);
    }

    fn parts(&mut self, form: Form, span: Span, parts: impl DoubleEndedIterator<Item = Job>) {
        self.enclose(form, span, &[]);
        self.jobs.extend(parts.rev().flat_map(|part| [Job::Next, part]).skip(1));
    }

    fn node(&mut self, node: NodeId) {
        let notation = self.notation;
        let (span, children) = (notation.span(node), notation.children(node));
        let each = children.iter().map(|&child| Job::Node(child));
        match notation.kind(node) {
            Notation::Atom(class, glyph) => self.atom(class, notation.text(glyph), span),
            Notation::Error(_) if span.is_empty() => {}
            Notation::Space(_) | Notation::Written(_) => {}
            Notation::Missing => self.stream.reject(|diagnostics| diagnostics.missing_value(span)),
            Notation::Style(Style::Literal(spelling)) => {
                self.stream.number(notation.text(spelling), span)
            }
            Notation::Style(Style::Cancel) | Notation::Accent { .. } | Notation::Error(_) => {
                self.no_value(
                    span,
                    "a name is a letter, perhaps with a subscript, or a word in quotes",
                );
            }
            Notation::Row | Notation::Style(_) => self.then(children),
            Notation::Group if self.is_one_thing(children) => self.then(children),
            Notation::Group => self.enclose(Form::Invisible, span, children),
            Notation::Fence { open, close } => self.fence(open, close, span, children),
            Notation::Fraction => self.parts(Form::Fraction, span, each),
            Notation::Radical => self.parts(Form::Radical, span, each),
            Notation::Scripts { lower, upper, placement } => {
                self.scripts(lower, upper, placement, span, children)
            }
            Notation::Table { .. } | Notation::TableRow => self.no_value(span, MATRIX),
        }
    }

    /// Returns true if an invisible group has no effect, as in `color(red)(+)`: it is empty, or
    /// holds one atom or fence.
    fn is_one_thing(&self, children: &[NodeId]) -> bool {
        match *children {
            [only] => {
                matches!(self.notation.kind(only), Notation::Atom(..) | Notation::Fence { .. })
            }
            _ => children.is_empty(),
        }
    }

    fn no_value(&mut self, span: Span, help: &str) {
        self.stream.reject(|diagnostics| diagnostics.no_value(span, help));
    }

    fn fence(&mut self, open: Option<char>, close: Option<char>, span: Span, children: &[NodeId]) {
        let table = children
            .first()
            .filter(|&&first| matches!(self.notation.kind(first), Notation::Table { .. }));
        match (open, close, table) {
            (Some('{'), None, Some(&table)) => {
                self.parts(Form::Cases, span, self.notation.children(table).iter().map(|&row| Job::Case(row)));
            }
            (_, _, Some(_)) => self.no_value(span, MATRIX),
            (Some(open), None, _) => {
                let opener = Span::new(span.start(), span.start() + 1);
                let opener = if self.stream.diagnostics.text(span).starts_with(open) && open.is_ascii() { opener } else { span };
                self.stream.reject(|diagnostics| diagnostics.unclosed(opener));
            }
            _ => match open.and_then(Form::opened_by).filter(|&(_, closer)| Some(closer) == close) {
                Some((form, _)) => self.enclose(form, span, children),
                None => self.no_value(span, "an interval or an inner product is not a number; check that the brackets match"),
            },
        }
    }

    fn case(&mut self, row: NodeId) {
        self.enclose(Form::Case, self.notation.span(row), &[]);
        if let Some((value, condition)) = self.notation.children(row).split_first() {
            self.then(condition);
            self.jobs.extend([Job::Condition, Job::Node(*value)]);
        }
    }

    fn scripts(
        &mut self,
        lower: bool,
        upper: bool,
        placement: Placement,
        span: Span,
        children: &[NodeId],
    ) {
        let (base, notation) = (children[0], self.notation);
        if let Notation::Atom(Class::Large, glyph) = notation.kind(base) {
            return self.series(notation.text(glyph), span, children);
        }
        if placement != Placement::Beside {
            return self.no_value(span, "limits and stacked signs are not calculated");
        }
        self.jobs.extend(children.last().filter(|_| upper).map(|&script| Job::Superscript(script)));
        self.jobs.extend(children.get(1).filter(|_| lower).map(|&script| Job::Subscript(script)));
        self.jobs.push(Job::Node(base));
    }

    fn script(&mut self, sign: Token, script: NodeId) {
        let span = self.notation.span(script);
        self.stream.script(sign, span);
        self.jobs.extend([Job::Close(span), Job::Node(script)]);
    }

    /// A subscript is part of a name, or the base of a logarithm.
    fn subscript(&mut self, script: NodeId) {
        if self.stream.is_after_logarithm() {
            return self.script(Token::Base, script);
        }
        let span = self.notation.span(script);
        if !self.spelling(script).is_some_and(|index| self.stream.extend_name(&index, span)) {
            let has_name = self.stream.is_after_name();
            self.stream.diagnostics.bad_subscript(span, has_name);
        }
    }

    /// Returns the letters and digits under a node, or `None` if it holds anything else.
    fn spelling(&self, node: NodeId) -> Option<String> {
        let (mut spelling, mut pending) = (String::new(), vec![node]);
        while let Some(node) = pending.pop() {
            if let Some(letters) = self.undrawn_letters(node) {
                spelling.push_str(letters);
                pending.extend(self.notation.children(node).iter().rev());
                continue;
            }
            match self.notation.kind(node) {
                Notation::Row | Notation::Group | Notation::Style(_) => {
                    pending.extend(self.notation.children(node).iter().rev())
                }
                Notation::Space(_) => {}
                Notation::Atom(_, glyph) => {
                    let glyph = self.notation.text(glyph).trim();
                    // Reject symbols: `v_(in)` is drawn with ∈, which its author did not mean.
                    glyph
                        .chars()
                        .all(|c| c.is_alphanumeric() || matches!(c, ',' | '.' | ' '))
                        .then_some(())?;
                    spelling.push_str(symbols::letter_name(glyph).unwrap_or(glyph));
                }
                _ => return None,
            }
        }
        (!spelling.is_empty()).then_some(spelling)
    }

    /// Returns the letters of a word that spell a command or a symbol by accident, such as the font
    /// `cc` in `ccw`, or ℂ in `V_(CC)`. A name keeps them as they were typed.
    fn undrawn_letters(&self, node: NodeId) -> Option<&str> {
        let (notation, text) = (self.notation, self.stream.diagnostics.source.text());
        let span = notation.span(node);
        let (end, needs_neighbour) = match (notation.kind(node), notation.children(node)) {
            (Notation::Row | Notation::Style(_), &[operand]) => {
                (notation.span(operand).start(), true)
            }
            (Notation::Space(_), []) => (span.end(), true),
            (Notation::Atom(Class::Identifier | Class::Upright, glyph), [])
                if !notation.text(glyph).is_ascii() =>
            {
                (span.end(), symbols::letter_name(notation.text(glyph)).is_some())
            }
            _ => return None,
        };
        let (before, typed) = (&text[..span.start()], text.get(span.start()..end)?.trim_end());
        let is_letter = |c: char| c.is_ascii_alphabetic();
        let after = &text[span.start() + typed.len()..];
        let is_in_word = before.ends_with(is_letter)
            || after.starts_with(is_letter)
            || (end < span.end() && after.starts_with(|c: char| c.is_ascii_digit()));
        (typed.len() > 1
            && typed.chars().all(is_letter)
            && !before.ends_with('\\')
            && (is_in_word || !needs_neighbour))
            .then_some(typed)
    }

    /// Scans a sum or a product with bounds, such as `sum_(k=1)^n`.
    fn series(&mut self, glyph: &str, span: Span, children: &[NodeId]) {
        let notation = self.notation;
        let is_equals = |&node: &NodeId| matches!(notation.kind(node), Notation::Atom(_, sign) if notation.text(sign) == "=");
        let parts = || {
            let operation = [("∑", Operation::Add), ("∏", Operation::Multiply)]
                .into_iter()
                .find(|&(sign, _)| sign == glyph)?
                .1;
            let &[_, lower, upper] = children else { return None };
            let lower = notation.children(lower);
            let (index, first) = lower.split_at(lower.iter().position(is_equals)?);
            let index: String = index.iter().filter_map(|&part| self.spelling(part)).collect();
            index.starts_with(char::is_alphabetic).then_some((operation, index, &first[1..], upper))
        };
        let Some((operation, index, first, last)) = parts() else {
            return self.stream.reject(|diagnostics| diagnostics.no_such_sign(span, glyph));
        };
        self.stream.series(operation, &index, span);
        self.jobs.extend([Job::Close(span), Job::Node(last), Job::Next]);
        self.then(first);
    }

    fn atom(&mut self, class: Class, glyph: &str, span: Span) {
        let stream = &mut self.stream;
        let token = match (class, glyph) {
            _ if stream.takes_as_case_word(class, glyph.trim()) => return,
            (Class::Text, _) if stream.diagnostics.latex_command(span) => {
                return stream.reject(|_| {});
            }
            (Class::Number, _) => return stream.number(&glyph.replace(',', "."), span),
            (Class::Identifier | Class::Text, _) if !glyph.trim().is_empty() => {
                return stream.name(&symbols::spelt_out(glyph.trim()), span);
            }
            (Class::Text, _) => return,
            (Class::Upright, _) if symbols::letter_name(glyph).is_some() => {
                return stream.name(&symbols::spelt_out(glyph), span);
            }
            (Class::Function, "lim" | "Lim" | "det" | "dim" | "lub" | "glb") => None,
            (Class::Function, _) => return stream.function(glyph, span),
            (Class::Opening | Class::Closing | Class::Bar, _) => {
                return stream.lone_bracket(glyph, span);
            }
            (Class::Punctuation, _) => return stream.comma(glyph, span),
            (_, "∗") if stream.diagnostics.text(span) == "**" => {
                let help = "write `^` for a power, or `*` for a product";
                stream.diagnostics.two_readings(span, "a star, which could be either", help);
                Some(Token::Product(Operation::Multiply))
            }
            _ => Operator::read(glyph).and_then(|operator| Token::of(operator, span)),
        };
        match token {
            Some(token) => stream.operator(token, span),
            None => stream.reject(|diagnostics| diagnostics.no_such_sign(span, glyph)),
        }
    }
}

const MATRIX: &str =
    "a matrix is not a number; for cases, write `{(a, if x > 0), (b, \"otherwise\"):}`";
