//! Formats trees as indented, labelled lines for people to read.

use super::{Expression, Meaning, NodeId, Signs};
use crate::diagnostic::Span;
use crate::diagnostic::wording::{printable, shorten};
use crate::operation::Operation;
use crate::vm::Builtin as B;

/// One node of a tree that is listed parents first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Outline {
    pub label: String,
    pub depth: usize,
    pub span: Span,
}

/// Returns one line for each node, with the tree's branches drawn before the labels.
pub(crate) fn draw_outline(outline: &[Outline]) -> impl Iterator<Item = String> {
    // Going backwards shows whether a node has a later sibling.
    let (mut continues, mut lines) = (Vec::new(), Vec::new());
    for node in outline.iter().rev() {
        continues.resize(node.depth, false);
        let mut line = String::new();
        if let Some((own, above)) = continues.split_last_mut() {
            line.extend(above.iter().map(|&above| if above { "│  " } else { "   " }));
            line.push_str(if std::mem::replace(own, true) { "├─ " } else { "└─ " });
        }
        lines.push(line + &printable(shorten(&node.label)));
    }
    lines.into_iter().rev()
}

impl Expression {
    /// Lists the nodes, parents first. Brackets are left out, since the tree's shape shows the
    /// grouping.
    pub(crate) fn outline(&self) -> Vec<Outline> {
        let (mut outline, mut pending) = (Vec::new(), vec![(self.tree.root(), 0)]);
        while let Some((node, depth)) = pending.pop() {
            let node = self.tree.ungrouped(node);
            outline.push(Outline { label: self.word(node), depth, span: self.tree.span(node) });
            pending.extend(self.tree.children(node).iter().rev().map(|&child| (child, depth + 1)));
        }
        outline
    }

    /// Returns a node's label in a tree or a postfix listing.
    pub(crate) fn word(&self, node: NodeId) -> String {
        let (tree, signs) = (&self.tree, self.vocabulary.signs);
        match tree.kind(node) {
            Meaning::Name(name) | Meaning::Variable(name) => {
                format!("{}{}", signs.variable, tree.text(name))
            }
            Meaning::Call(name) if tree.text(name) == "-" && tree.children(node).len() == 1 => {
                "neg".to_owned()
            }
            Meaning::Number(text) | Meaning::Call(text) => tree.text(text).to_owned(),
            Meaning::Text(text) => format!("\"{}\"", tree.text(text)),
            Meaning::Apply(operation) | Meaning::Link(operation) => {
                sign(operation, signs).to_owned()
            }
            Meaning::Assign(name) => format!("{}=", tree.text(name)),
            Meaning::Series { operation, index } => {
                format!(
                    "{}_{}",
                    if operation == Operation::Add { "sum" } else { "prod" },
                    tree.text(index)
                )
            }
            Meaning::Group => "()".to_owned(),
            Meaning::Sequence => ";".to_owned(),
            Meaning::Chain => "chain".to_owned(),
            Meaning::Invalid => "?".to_owned(),
        }
    }
}

/// Returns an operation's operator in the language of `signs`, or else the operation's name.
pub(crate) fn sign(operation: Operation, signs: &Signs) -> &'static str {
    match operation {
        Operation::Add => "+",
        Operation::Subtract => "-",
        Operation::Multiply | Operation::Juxtapose => "*",
        Operation::Divide => "/",
        Operation::Less => "<",
        Operation::LessOrEqual => "<=",
        Operation::Greater => ">",
        Operation::GreaterOrEqual => ">=",
        Operation::Equal => "==",
        Operation::NotEqual => "!=",
        Operation::Negate => "neg",
        Operation::Truth => "bool",
        Operation::Not => "not",
        Operation::And => "and",
        Operation::Or => "or",
        Operation::Xor => "xor",
        Operation::Power | Operation::Builtin(B::POW) => signs.power,
        Operation::Builtin(B::MOD) => signs.modulo,
        Operation::Builtin(B::BIT_XOR) if signs.power != "^" => "^",
        Operation::Builtin(B::FACTORIAL) => "!",
        Operation::Builtin(B::BIT_AND) => "&",
        Operation::Builtin(B::BIT_OR) => "|",
        Operation::Builtin(B::BIT_NOT) => "~",
        Operation::Builtin(B::SHIFT_LEFT) => "<<",
        Operation::Builtin(B::SHIFT_RIGHT) => ">>",
        Operation::Builtin(B::NUMERIC) | Operation::Identity => "plus",
        Operation::Builtin(builtin) => builtin.name(),
        Operation::If => signs.conditional,
        Operation::AndThen => "&&",
        Operation::OrElse => "||",
        Operation::Constant(constant) => constant.name(),
        Operation::Percent => "%",
        Operation::Mean => "mean",
        Operation::Clamp => "clamp",
        Operation::NoCase => "no-case",
        Operation::Host(operation) => operation.name(),
    }
}
