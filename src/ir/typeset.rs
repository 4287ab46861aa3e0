//! Converts meaning to notation, adding only the brackets that a reader needs to see the same tree.

use super::functions::{Drawing, Function};
use super::precedence::{Fixity, Operator, is_remainder};
use super::{Class, Expression, Level, Meaning, NodeId, Notation, Placement, Tree, symbols};
use crate::diagnostic::Span;
use crate::operation::{HostOperation, Operation};
use crate::vm::Builtin as B;

/// Returns the notation for an expression. If `degrees` is true, the reader takes the argument of
/// `sin` to be in degrees.
pub(crate) fn typeset(expression: &Expression, degrees: bool) -> Tree<Notation> {
    let source = &expression.tree;
    let mut tree = Tree::with_capacity(2 * source.len());
    tree.is_typeset = true;
    let mut typesetter =
        Typesetter { expression, degrees, tree, span: Span::default(), continues_cases: false };
    let later_cases = later_cases(expression);
    let mut pieces: Vec<Piece> = Vec::with_capacity(source.len());
    for node in source.ids() {
        let operands: Vec<Piece> =
            source.children(node).iter().map(|child| pieces[child.index()]).collect();
        typesetter.span = source.span(node);
        typesetter.continues_cases = later_cases[node.index()];
        pieces.push(typesetter.node(node, &operands));
    }
    typesetter.push(Notation::Row, &[pieces[source.root().index()].node]);
    typesetter.tree
}

/// Returns, indexed by node, whether the node is the else branch of a conditional.
fn later_cases(Expression { tree, vocabulary, .. }: &Expression) -> Vec<bool> {
    let mut is_later = vec![false; tree.len()];
    for node in tree.ids() {
        let &[_, _, second] = tree.children(node) else { continue };
        let operation = vocabulary.operation_of(tree, node);
        is_later[tree.ungrouped(second).index()] = operation == Some(Operation::If);
    }
    is_later
}

#[derive(Clone, Copy)]
struct Piece {
    node: NodeId,
    level: Level,
    /// The piece's outermost operator, so that a chain of that operator can omit brackets.
    joined_by: Option<Operation>,
    first: Edge,
    last: Edge,
}

/// What stands at one end of a piece.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Edge {
    Digit,
    Bracket,
    Sign,
    Fraction,
    Other,
}

impl Piece {
    fn new(node: NodeId, level: Level, edge: Edge) -> Self {
        Self { node, level, joined_by: None, first: edge, last: edge }
    }
}

struct Typesetter<'a> {
    expression: &'a Expression,
    degrees: bool,
    tree: Tree<Notation>,
    /// The span of the node being typeset.
    span: Span,
    continues_cases: bool,
}

impl Typesetter<'_> {
    fn node(&mut self, node: NodeId, operands: &[Piece]) -> Piece {
        let Expression { tree, vocabulary, .. } = self.expression;
        match tree.kind(node) {
            Meaning::Number(spelling) => self.number(tree.text(spelling)),
            Meaning::Name(name) => match vocabulary.find(tree.text(name), 0) {
                Some(Operation::Constant(constant)) => self.name(constant.name()),
                _ => self.name(tree.text(name)),
            },
            Meaning::Variable(name) => self.name(tree.text(name)),
            Meaning::Text(text) => Piece::new(
                self.atom(Class::Text, &format!("“{}”", tree.text(text))),
                Level::Atom,
                Edge::Other,
            ),
            Meaning::Group => operands[0],
            Meaning::Apply(operation) => self.operation(operation, None, operands),
            Meaning::Call(name) => match vocabulary.find(tree.text(name), operands.len()) {
                Some(operation) => self.operation(operation, Some(tree.text(name)), operands),
                None => self.unknown(tree.text(name), operands),
            },
            Meaning::Assign(name) => {
                let row = [
                    self.name(tree.text(name)).node,
                    self.atom(Class::Relation, ":="),
                    operands[0].node,
                ];
                Piece::new(self.push(Notation::Row, &row), Level::Loosest, Edge::Other)
            }
            Meaning::Sequence => {
                let row = self.separated(";", operands);
                Piece::new(self.push(Notation::Row, &row), Level::Loosest, Edge::Other)
            }
            Meaning::Link(operation) => {
                let sign = Operator::of(operation)
                    .map(|operator| self.atom(operator.class, operator.glyph));
                let row = Vec::from_iter(
                    sign.into_iter().chain([self.at_least(Level::Sum, operands[0]).node]),
                );
                Piece::new(self.push(Notation::Row, &row), Level::Sum, Edge::Other)
            }
            Meaning::Chain => {
                let row = Vec::from_iter(
                    operands.iter().map(|&part| self.at_least(Level::Sum, part).node),
                );
                Piece::new(self.push(Notation::Row, &row), Level::Comparison, Edge::Other)
            }
            // Only `interpret` creates a series, and its input is already notation, so a series is
            // never typeset.
            _ => Piece::new(self.push(Notation::Missing, &[]), Level::Atom, Edge::Other),
        }
    }

    /// Typesets an operation. `name` is its name in the formula, if it was written as a call.
    fn operation(&mut self, operation: Operation, name: Option<&str>, operands: &[Piece]) -> Piece {
        match (operation, operands) {
            (Operation::Constant(constant), _) => self.name(constant.name()),
            (Operation::Divide, &[top, bottom]) => Piece::new(
                self.push(Notation::Fraction, &[top.node, bottom.node]),
                Level::Compound,
                Edge::Fraction,
            ),
            (Operation::Power | Operation::Builtin(B::POW | B::FLOAT_POW), &[base, exponent]) => {
                let base = self.at_least(Level::Atom, base);
                let node = self.push(scripts(false), &[base.node, exponent.node]);
                Piece { first: base.first, ..Piece::new(node, Level::Compound, Edge::Other) }
            }
            (Operation::If, &[condition, first, second]) => self.cases(condition, first, second),
            (Operation::NoCase, _) => {
                Piece::new(self.atom(Class::Text, "undefined"), Level::Atom, Edge::Other)
            }
            (Operation::Truth, _) => self.call("bool", operands),
            (Operation::Host(HostOperation::Join), _) => self.call("concat", operands),
            (Operation::Host(HostOperation::Element), _) => self.call("element", operands),
            (Operation::Host(HostOperation::Command), _) => {
                let words = self.separated(",", operands);
                self.fence('[', &words, ']')
            }
            _ => match (Operator::of(operation), operands) {
                (Some(operator), [first, rest @ ..]) => match operator.fixity {
                    Fixity::Prefix => self.prefix(operator, *first),
                    Fixity::Postfix => self.postfix(*first, operator),
                    Fixity::Infix => {
                        rest.iter().fold(*first, |left, &right| self.infix(left, operator, right))
                    }
                },
                _ => self.function(operation, name, operands),
            },
        }
    }

    fn function(&mut self, operation: Operation, name: Option<&str>, arguments: &[Piece]) -> Piece {
        let function = Function::of(operation);
        let own_name = function.map(|function| function.entry.name);
        let nodes: Vec<NodeId> = arguments.iter().map(|argument| argument.node).collect();
        let (name, subscript, arguments) =
            match (function.and_then(|function| function.drawing), arguments) {
                // Outside degree mode, `sind` must not look like the sine of an angle in radians.
                (Some(Drawing::InDegrees(_)), _) if !self.degrees || name == own_name => {
                    (own_name, None, arguments)
                }
                (Some(Drawing::Named(name) | Drawing::InDegrees(name)), _) => {
                    (Some(name), None, arguments)
                }
                (Some(Drawing::Subscripted(name, base)), _) => {
                    (Some(name), Some(self.atom(Class::Number, base)), arguments)
                }
                (Some(Drawing::FirstAsSubscript(name)), [subscript, rest @ ..])
                | (Some(Drawing::LastAsSubscript(name)), [rest @ .., subscript]) => {
                    (Some(name), Some(subscript.node), rest)
                }
                (Some(Drawing::Between(open, close)), _) => return self.fence(open, &nodes, close),
                (Some(Drawing::Radical(index)), _) => {
                    let index = index.map(|index| self.atom(Class::Number, index));
                    return self.radical(&[&nodes[..], index.as_slice()].concat());
                }
                _ => (name.or(own_name), None, arguments),
            };
        let mut head = self.function_name(name.unwrap_or_default());
        if let Some(subscript) = subscript {
            head = self.push(scripts(true), &[head, subscript]);
        }
        self.applied(head, arguments)
    }

    /// Typesets a function or an operator that the user defined.
    fn unknown(&mut self, name: &str, operands: &[Piece]) -> Piece {
        match *operands {
            _ if name.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
                self.call(name, operands)
            }
            [left, right] => {
                let [left, right] =
                    [left, right].map(|side| self.at_least(Level::Compound, side).node);
                let sign = self.atom(Class::Binary, name);
                Piece::new(
                    self.push(Notation::Row, &[left, sign, right]),
                    Level::Loosest,
                    Edge::Other,
                )
            }
            _ => self.call(name, operands),
        }
    }

    fn infix(&mut self, left: Piece, operator: &Operator, right: Piece) -> Piece {
        let Operator { operation, level, class, glyph, .. } = *operator;
        let continues_chain = left.joined_by == Some(operation);
        // Add some brackets that the precedence table does not require, where a reader might be
        // unsure.
        let [left_needs, right_needs] = match (level, operator.operand_levels()) {
            (Level::Bitwise, [_, right]) if continues_chain => [level, right],
            (Level::Or, [_, right]) if !continues_chain => [right; 2],
            (Level::Product, _) if left.joined_by.is_some_and(is_remainder) => [Level::Compound; 2],
            (_, levels) => levels,
        };
        let left = self.at_least(left_needs, left);
        // Brackets keep two signs apart: `a − (−b)`.
        let signs_meet = right.first == Edge::Sign && level > Level::Comparison;
        // `1e3` is drawn as a product, so it needs brackets after a remainder or a bitwise operator.
        let splits_literal = right.joined_by == Some(Operation::Multiply)
            && (is_remainder(operation) || level == Level::Bitwise);
        let right = self
            .at_least(if signs_meet || splits_literal { Level::Atom } else { right_needs }, right);
        let goes_bare = operation == Operation::Juxtapose
            && matches!(left.last, Edge::Digit | Edge::Bracket)
            && matches!(right.first, Edge::Bracket | Edge::Other);
        let node = if goes_bare {
            self.push(Notation::Row, &[left.node, right.node])
        } else {
            let sign = self.atom(class, glyph);
            self.push(Notation::Row, &[left.node, sign, right.node])
        };
        Piece { node, level, joined_by: Some(operation), first: left.first, last: right.last }
    }

    fn prefix(&mut self, operator: &Operator, operand: Piece) -> Piece {
        let sign = self.atom(operator.class, operator.glyph);
        let operand = self.at_least(Level::Compound, operand);
        let node = self.push(Notation::Row, &[sign, operand.node]);
        Piece { last: operand.last, ..Piece::new(node, operator.level, Edge::Sign) }
    }

    fn postfix(&mut self, operand: Piece, operator: &Operator) -> Piece {
        let operand = self.at_least(Level::Atom, operand);
        let sign = self.atom(operator.class, operator.glyph);
        let node = self.push(Notation::Row, &[operand.node, sign]);
        Piece { first: operand.first, ..Piece::new(node, operator.level, Edge::Other) }
    }

    /// Typesets a number. `1e-3` is drawn as 1 × 10⁻³.
    fn number(&mut self, spelling: &str) -> Piece {
        let scientific = spelling.split_once(['e', 'E']).filter(|_| !spelling.contains(['x', 'X']));
        let without_marks = |digits: &str| digits.replace('_', "");
        let Some((digits, exponent)) = scientific else {
            return Piece::new(
                self.atom(Class::Number, &without_marks(spelling)),
                Level::Atom,
                Edge::Digit,
            );
        };
        let mut power =
            Vec::from_iter(exponent.starts_with(['-', '−']).then(|| self.atom(Class::Binary, "−")));
        power.push(self.atom(Class::Number, exponent.trim_start_matches(['+', '-', '−'])));
        let scale = [self.atom(Class::Number, "10"), self.push(Notation::Row, &power)];
        let parts = [
            self.atom(Class::Number, &without_marks(digits)),
            self.atom(Class::Binary, "×"),
            self.push(scripts(false), &scale),
        ];
        let (drawn, spelling) = (self.push(Notation::Row, &parts), self.tree.intern(spelling));
        let node = self.push(Notation::Style(super::Style::Literal(spelling)), &[drawn]);
        let joined_by = Some(Operation::Multiply);
        Piece { joined_by, last: Edge::Other, ..Piece::new(node, Level::Compound, Edge::Digit) }
    }

    /// Typesets a name. `theta_0` is drawn as θ₀, and `R0` as R₀.
    fn name(&mut self, name: &str) -> Piece {
        let is_letter =
            |text: &str| text.chars().count() == 1 || symbols::letter_glyph(text).is_some();
        let before_digits = name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let node = match name.split_once('_').or(Some(name.split_at(before_digits))) {
            Some((base, index)) if is_letter(base) && !index.is_empty() && !index.contains('_') => {
                let parts = [self.word(base), self.word(index)];
                self.push(scripts(true), &parts)
            }
            _ => self.word(name),
        };
        Piece::new(node, Level::Atom, Edge::Other)
    }

    fn word(&mut self, word: &str) -> NodeId {
        let plain = if word.bytes().all(|byte| byte.is_ascii_digit()) {
            Class::Number
        } else {
            Class::Identifier
        };
        let (class, glyph) = symbols::letter_glyph(word).unwrap_or((plain, word));
        self.atom(class, glyph)
    }

    fn call(&mut self, name: &str, arguments: &[Piece]) -> Piece {
        let head = self.function_name(name);
        self.applied(head, arguments)
    }

    fn function_name(&mut self, name: &str) -> NodeId {
        if name.chars().count() == 1 { self.word(name) } else { self.atom(Class::Function, name) }
    }

    fn applied(&mut self, head: NodeId, arguments: &[Piece]) -> Piece {
        let arguments = self.separated(",", arguments);
        let brackets = self.fence('(', &arguments, ')');
        Piece {
            first: Edge::Other,
            node: self.push(Notation::Row, &[head, brackets.node]),
            ..brackets
        }
    }

    fn separated(&mut self, separator: &str, pieces: &[Piece]) -> Vec<NodeId> {
        let mut row = Vec::new();
        for piece in pieces {
            if !row.is_empty() {
                row.push(self.atom(Class::Punctuation, separator));
                row.extend((separator == ";").then(|| self.push(Notation::Space(18), &[])));
            }
            row.push(piece.node);
        }
        row
    }

    /// Typesets a conditional as a table of cases. A conditional in the else branch adds rows to
    /// the same table. Until the outermost conditional builds that table, the rows form a linked
    /// list of `Group`s, each holding one row and the rest.
    fn cases(&mut self, condition: Piece, first: Piece, second: Piece) -> Piece {
        let when = [self.atom(Class::Word, "if"), self.at_least(Level::Or, condition).node];
        let cells = [self.at_least(Level::Or, first).node, self.push(Notation::Row, &when)];
        let row = self.push(Notation::TableRow, &cells);
        let mut rest = second.node;
        if second.joined_by != Some(Operation::If) {
            let cells = [second.node, self.atom(Class::Text, "otherwise")];
            rest = self.push(Notation::TableRow, &cells);
        }
        let piece = |node| Piece {
            joined_by: Some(Operation::If),
            ..Piece::new(node, Level::Loosest, Edge::Other)
        };
        if self.continues_cases {
            return piece(self.push(Notation::Group, &[row, rest]));
        }

        let mut rows = vec![row];
        while let (Notation::Group, &[row, later]) =
            (self.tree.kind(rest), self.tree.children(rest))
        {
            rows.push(row);
            rest = later;
        }
        rows.push(rest);
        let lines = self.tree.intern("");
        let table = self.push(Notation::Table { lines, left_aligned: true }, &rows);
        piece(self.push(Notation::Fence { open: Some('{'), close: None }, &[table]))
    }

    /// Typesets a root. An index counts as a leading digit, because right after a number it would
    /// look like an exponent.
    fn radical(&mut self, parts: &[NodeId]) -> Piece {
        let first = if parts.len() > 1 { Edge::Digit } else { Edge::Other };
        Piece {
            first,
            ..Piece::new(self.push(Notation::Radical, parts), Level::Compound, Edge::Other)
        }
    }

    fn at_least(&mut self, level: Level, piece: Piece) -> Piece {
        if piece.level >= level { piece } else { self.fence('(', &[piece.node], ')') }
    }

    fn fence(&mut self, open: char, inside: &[NodeId], close: char) -> Piece {
        Piece::new(
            self.push(Notation::Fence { open: Some(open), close: Some(close) }, inside),
            Level::Atom,
            Edge::Bracket,
        )
    }

    fn atom(&mut self, class: Class, glyph: &str) -> NodeId {
        let glyph = self.tree.intern(glyph);
        self.push(Notation::Atom(class, glyph), &[])
    }

    fn push(&mut self, kind: Notation, children: &[NodeId]) -> NodeId {
        self.tree.push(kind, self.span, children)
    }
}

fn scripts(lower: bool) -> Notation {
    Notation::Scripts { lower, upper: !lower, placement: Placement::Beside }
}
