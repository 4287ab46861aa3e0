//! A node of a statement's tree, with the report that its problems go to.

use crate::diagnostic::{Code, Diagnostic, Report, Source, Span};
use crate::graph::{Module, Node};
use crate::ir::{Expression, Meaning, NodeId, Vocabulary};

pub(crate) struct Site<'a> {
    pub(super) report: &'a mut Report,
    pub source: &'a Source,
    pub expression: &'a Expression,
    pub node: NodeId,
    /// Where a run-time fault of the node is shown.
    pub(super) origin: Span,
}

impl<'a> Site<'a> {
    /// Returns the place where a node of the graph was written, if it stands for any text.
    pub(crate) fn of(node: Node, module: &'a Module<'_>, report: &'a mut Report) -> Option<Self> {
        let (statement, node) = node.written?;
        let expression = module.expression(statement as usize)?;
        let source = module.source_of(statement as usize);
        Some(Self { report, source, expression, node, origin: Span::default() })
    }

    /// Returns the node's span in its own statement.
    pub(crate) fn span(&self) -> Span {
        self.expression.tree.span(self.node)
    }

    pub(super) fn origin(&self) -> Span {
        self.origin
    }

    pub(crate) fn vocabulary(&self) -> &'a Vocabulary {
        &self.expression.vocabulary
    }

    /// Returns what the text calls the function or the constant here, if it has a name.
    pub(crate) fn written_name(&self) -> Option<&'a str> {
        let tree = &self.expression.tree;
        match tree.kind(self.node) {
            Meaning::Call(name) | Meaning::Name(name) => Some(tree.text(name)),
            _ => None,
        }
    }

    pub(crate) fn report(&mut self, code: Code, describe: impl FnOnce(Diagnostic) -> Diagnostic) {
        self.report_at(code, self.span(), describe);
    }

    pub(super) fn report_at(
        &mut self,
        code: Code,
        span: Span,
        describe: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        self.report.add_in(self.source, code, span, describe);
    }
}
