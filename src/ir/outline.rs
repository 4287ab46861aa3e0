//! Trees as labelled lines, for showing to people.

use super::{Expression, Meaning, NodeId};
use crate::diagnostic::Span;
use crate::diagnostic::wording::{printable, shorten};
use crate::operation::Operation;
use crate::vm::Builtin as B;
use crate::vm::instruction::Op;

/// One node of a tree that is listed parents first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Outline {
    pub label: String,
    pub depth: usize,
    pub span: Span,
}

/// The lines, with branches drawn between them.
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
    /// Brackets are left out, since the tree shows what they did.
    pub(crate) fn outline(&self) -> Vec<Outline> {
        let (mut outline, mut pending) = (Vec::new(), vec![(self.tree.root(), 0)]);
        while let Some((node, depth)) = pending.pop() {
            let node = self.tree.ungrouped(node);
            outline.push(Outline { label: self.word(node), depth, span: self.tree.span(node) });
            pending.extend(self.tree.children(node).iter().rev().map(|&child| (child, depth + 1)));
        }
        outline
    }

    /// What to call a node in a tree or a postfix program.
    pub(crate) fn word(&self, node: NodeId) -> String {
        let (tree, is_tcl) = (&self.tree, self.vocabulary.is_tcl);
        match tree.kind(node) {
            Meaning::Name(name) if is_tcl => format!("${}", tree.text(name)),
            Meaning::Call(name) if tree.text(name) == "-" && tree.children(node).len() == 1 => {
                "neg".to_owned()
            }
            Meaning::Number(text) | Meaning::Name(text) | Meaning::Call(text) => {
                tree.text(text).to_owned()
            }
            Meaning::Text(text) => format!("\"{}\"", tree.text(text)),
            Meaning::Apply(operation) => sign(operation, is_tcl).to_owned(),
            Meaning::Link(op) => sign(Operation::Machine(op), is_tcl).to_owned(),
            Meaning::Assign(name) => format!("{}=", tree.text(name)),
            Meaning::Series { op, index } => {
                format!("{}_{}", if op == Op::Add { "sum" } else { "prod" }, tree.text(index))
            }
            Meaning::Group => "()".to_owned(),
            Meaning::Sequence => ";".to_owned(),
            Meaning::Chain => "chain".to_owned(),
            Meaning::Invalid => "?".to_owned(),
        }
    }
}

/// An operation as a language would write it, or else by its name.
pub(crate) fn sign(operation: Operation, is_tcl: bool) -> &'static str {
    match operation {
        Operation::Machine(Op::Add) => "+",
        Operation::Machine(Op::Subtract) => "-",
        Operation::Machine(Op::Multiply) | Operation::Juxtapose => "*",
        Operation::Machine(Op::Divide) => "/",
        Operation::Machine(Op::Less) => "<",
        Operation::Machine(Op::LessOrEqual) => "<=",
        Operation::Machine(Op::Greater) => ">",
        Operation::Machine(Op::GreaterOrEqual) => ">=",
        Operation::Machine(Op::Equal) => "==",
        Operation::Machine(Op::NotEqual) => "!=",
        Operation::Machine(op) => op.mnemonic(),
        Operation::Builtin(B::POW) if is_tcl => "**",
        Operation::Builtin(B::MOD) if is_tcl => "%",
        Operation::Builtin(B::POW | B::BIT_XOR) => "^",
        Operation::Builtin(B::FACTORIAL) => "!",
        Operation::Builtin(B::BIT_AND) => "&",
        Operation::Builtin(B::BIT_OR) => "|",
        Operation::Builtin(B::BIT_NOT) => "~",
        Operation::Builtin(B::SHIFT_LEFT) => "<<",
        Operation::Builtin(B::SHIFT_RIGHT) => ">>",
        Operation::Builtin(B::NUMERIC) | Operation::Identity => "plus",
        Operation::Builtin(builtin) => builtin.name(),
        Operation::If if is_tcl => "?:",
        Operation::If => "if",
        Operation::AndThen => "&&",
        Operation::OrElse => "||",
        Operation::Constant(constant) => constant.name(),
        Operation::Percent => "%",
        Operation::Clamp => "clamp",
        Operation::NoCase => "no-case",
        Operation::Tcl(operation) => operation.name(),
    }
}
