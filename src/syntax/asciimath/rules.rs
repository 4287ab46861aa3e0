//! Calls AsciiMath's builder for the rules of a pest grammar.

use super::lexer::{Lexeme, Lexer};
use super::symbols::{Binary, Role, Symbol};
use super::{Builder, Items, diagnostics};
use crate::diagnostic::{Report, Span};
use crate::ir::{Class, NodeId, Notation, Tree};
use crate::options::Options;
use crate::syntax::peg::{self, Match, RuleError, RuleNames, RuleVisitor, Visited};

/// The token rules that are drawn directly.
const DRAWN: [&str; 9] = [
    "lone_letter",
    "listed",
    "symbol",
    "parallel",
    "number",
    "text",
    "spare_slash",
    "stray",
    "missing",
];

/// The token rules that their parent rule consumes, each with the role to use if the symbol table
/// lacks the spelling.
const SIGNS: &[(&str, Symbol)] = &[
    ("function", Symbol::as_typed(Role::Function)),
    ("letter_function", Symbol::as_typed(Role::LetterFunction)),
    ("unary", Symbol::as_typed(Role::Function)),
    ("binary", Symbol::as_typed(Role::Binary(Binary::Fraction))),
    ("attribute", Symbol::as_typed(Role::Function)),
    ("text_command", Symbol::as_typed(Role::Function)),
    ("sign", Symbol::as_typed(Role::Atom(Class::Binary))),
    ("open", Symbol::as_typed(Role::Open)),
    ("close", Symbol::as_typed(Role::Close)),
    ("bar", Symbol::as_typed(Role::Bar)),
    ("colon_bar", Symbol::as_typed(Role::Bar)),
    ("matrix_open", Symbol::as_typed(Role::MatrixOpen)),
    ("matrix_close", Symbol::as_typed(Role::MatrixClose)),
    ("next_cell", Symbol::as_typed(Role::NextCell)),
    ("next_row", Symbol::as_typed(Role::NextRow)),
    ("slash", Symbol::as_typed(Role::Slash)),
    ("underscore", Symbol::as_typed(Role::Subscript)),
    ("caret", Symbol::as_typed(Role::Superscript)),
];

const STRUCTURES: &[&str] = &[
    "term",
    "signed_term",
    "subscript",
    "superscript",
    "surplus_script",
    "denominator",
    "argument",
    "application",
    "negation",
    "brackets",
    "bars",
    "matrix",
    "matrix_row",
    "cell",
];

pub(in crate::syntax) fn rule_names() -> RuleNames {
    RuleNames {
        tokens: SIGNS.iter().map(|(name, _)| *name).chain(DRAWN).collect(),
        leaves: Vec::new(),
        structures: STRUCTURES,
        delimited: &["subscript", "superscript", "denominator", "matrix", "matrix_row"],
    }
}

pub(in crate::syntax) fn build<'a>(
    tree: &'a [Match],
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Result<Tree<Notation>, RuleError<'a>> {
    let builder = Builder::new(text, options, tree.len(), report);
    let mut visitor = AsciiMath { text, options, builder, last: Span::at(0) };
    let parts = peg::walk(tree, &mut visitor)?;
    let row = visitor.row(&parts.nodes);
    visitor.builder.formula(row);
    Ok(visitor.builder.finish())
}

struct AsciiMath<'a> {
    text: &'a str,
    options: &'a Options,
    builder: Builder<'a>,
    /// The span of the last token that appeared in the text.
    last: Span,
}

#[derive(Default)]
struct Parts {
    nodes: Vec<NodeId>,
    signs: Vec<Lexeme>,
    lower: Option<NodeId>,
    upper: Option<NodeId>,
    rows: Vec<Vec<NodeId>>,
}

impl AsciiMath<'_> {
    /// Returns the lexeme at `span`. Its symbol is `otherwise` if the text is not a known AsciiMath
    /// symbol.
    fn lexeme(&mut self, span: Span, otherwise: &'static Symbol) -> Lexeme {
        self.last = span;
        let known =
            Lexer::within(self.text, span, self.options).next().filter(|known| known.span == span);
        known.unwrap_or(Lexeme { symbol: otherwise, span })
    }

    fn row(&mut self, nodes: &[NodeId]) -> Items {
        nodes.iter().fold(self.builder.start_items(), |row, &node| self.builder.append(row, node))
    }

    fn draw(&mut self, rule: &str, span: Span) -> NodeId {
        if rule == "missing" {
            diagnostics::nothing_after(self.builder.report, self.text, self.last);
            return self.builder.missing(self.last);
        }
        if rule == "parallel" {
            self.last = span;
            return self.builder.symbol(Lexeme { symbol: &Symbol::PARALLEL, span });
        }
        let symbol = match rule {
            "number" => &Symbol::NUMBER,
            _ if span.of(self.text).starts_with(char::is_alphabetic) => &Symbol::LETTER,
            _ => &Symbol::OTHER,
        };
        let lexeme = self.lexeme(span, symbol);
        match lexeme.role() {
            _ if rule == "stray" || lexeme.role() == Role::Unknown => {
                diagnostics::stray(self.builder.report, self.text, lexeme)
            }
            Role::Slash | Role::Subscript | Role::Superscript if rule == "symbol" => {
                diagnostics::nothing_before(self.builder.report, self.text, span)
            }
            _ => {}
        }
        self.builder.symbol(lexeme)
    }

    /// Returns a rule's closing bracket, and warns if it is missing. `last` is the rule's last
    /// token after the opener, if any.
    fn closer(&mut self, opener: Lexeme, last: Option<&Lexeme>) -> Lexeme {
        let closer = last.filter(|sign| !matches!(sign.role(), Role::NextRow));
        if closer.is_none() && opener.role() != Role::Bar {
            diagnostics::unclosed(self.builder.report, self.text, opener.span, self.last.end());
        }
        closer.copied().unwrap_or(Lexeme::absent(self.last.end()))
    }

    /// Builds a rule that applies to the node before it, such as a denominator.
    fn extend(&mut self, rule: &str, before: NodeId, parts: &Parts) -> Option<NodeId> {
        Some(match (rule, &parts.signs[..], &parts.nodes[..]) {
            ("denominator", _, &[bottom]) => self.builder.fraction(before, bottom),
            ("argument", _, &[argument]) => self.builder.applied(before, argument),
            ("surplus_script", &[sign], &[script]) => {
                self.builder.surplus_script(before, sign, script)
            }
            _ => return None,
        })
    }

    fn build(&mut self, rule: &str, parts: Parts) -> Option<NodeId> {
        Some(match (rule, &parts.signs[..], &parts.nodes[..]) {
            ("term" | "signed_term", [], &[base]) if parts.lower.or(parts.upper).is_none() => base,
            ("term" | "signed_term", [], &[base]) => {
                self.builder.scripts(base, parts.lower, parts.upper)
            }
            ("application" | "negation", &[command], &[argument]) => {
                self.builder.unary(command, argument)
            }
            ("application", &[command], &[first, second]) => {
                self.builder.binary(command, first, second)
            }
            ("brackets" | "bars", [opener, rest @ ..], nodes) => {
                let (closer, row) = (self.closer(*opener, rest.last()), self.row(nodes));
                self.builder.fence(*opener, row, closer)
            }
            ("matrix", [opener, rest @ ..], []) => {
                let closer = self.closer(*opener, rest.last());
                let cells = parts.rows.iter().flat_map(|row| row.iter().enumerate());
                let rows = cells.fold(0, |rows, (column, &cell)| match column {
                    0 => self.builder.next_row(rows, cell),
                    _ => self.builder.next_cell(rows, cell),
                });
                self.builder.matrix(*opener, rows, closer)
            }
            ("cell", [], nodes) => {
                let row = self.row(nodes);
                self.builder.cell(row)
            }
            _ => return None,
        })
    }
}

impl RuleVisitor for AsciiMath<'_> {
    type Parts = Parts;

    fn token(&mut self, found: &Match, parts: &mut Parts) -> Option<Visited> {
        if DRAWN.contains(&&*found.rule) {
            parts.nodes.push(self.draw(&found.rule, found.span));
        } else {
            let (_, symbol) = SIGNS.iter().find(|(name, _)| **name == *found.rule)?;
            let sign = self.lexeme(found.span, symbol);
            if sign.symbol.glyph.is_none() && matches!(sign.role(), Role::Binary(_)) {
                diagnostics::unknown_binary(self.builder.report, self.text, sign.span);
            }
            parts.signs.push(sign);
        }
        Some(Ok(()))
    }

    fn structure(&mut self, found: &Match, parts: Parts, outer: &mut Parts) -> Visited {
        const WRONG_PARTS: &str = "it does not hold the parts that a rule of this name needs";
        let has_scripts = parts.lower.or(parts.upper).is_some();
        match (&*found.rule, &parts.nodes[..]) {
            (rule, _) if has_scripts && !matches!(rule, "term" | "signed_term") => {
                return Err("only a `term` can hold scripts".into());
            }
            ("subscript", &[script]) if outer.lower.is_none() => outer.lower = Some(script),
            ("superscript", &[script]) if outer.upper.is_none() => outer.upper = Some(script),
            ("matrix_row", _) => outer.rows.push(parts.nodes),
            (rule @ ("denominator" | "argument" | "surplus_script"), _) => {
                let before = outer
                    .nodes
                    .last_mut()
                    .ok_or("it needs something before it, in the same rule")?;
                *before = self.extend(rule, *before, &parts).ok_or(WRONG_PARTS)?;
            }
            (rule, _) if STRUCTURES.contains(&rule) => {
                outer.nodes.push(self.build(rule, parts).ok_or(WRONG_PARTS)?)
            }
            _ if parts.signs.is_empty() && parts.rows.is_empty() => outer.nodes.extend(parts.nodes),
            _ => return Err("it holds a sign, which only a rule with a known name can use".into()),
        }
        Ok(())
    }
}
