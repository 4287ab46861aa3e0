//! What the walk hands its work to, and what it tells that of each node.

use crate::diagnostic::{Code, Diagnostic, Report, Source, Span};
use crate::ir::{Expression, NodeId, Points, Vocabulary};
use crate::operation::{HostOperation, Operation};

/// Takes a formula's parts in the order of evaluation, and gives a value for each.
pub(crate) trait Consumer {
    /// The default stands for something whose error has been reported, or for what a statement gives.
    type Value: Copy + PartialEq + Default;

    /// A literal, as its language spells it.
    fn number(&mut self, spelling: &str, site: &mut Site<'_>) -> Self::Value;

    fn text(&mut self, text: &str, site: &mut Site<'_>) -> Self::Value;

    /// `index` is its place among the program's variables.
    fn variable(&mut self, index: usize, name: &str, site: &mut Site<'_>) -> Self::Value;

    /// One of the symbols' constants.
    fn named_constant(&mut self, name: &str, site: &mut Site<'_>) -> Self::Value;

    /// A name that the symbols lack. `None` has it added to them or reported, as they say.
    fn unknown_variable(&mut self, name: &str, site: &mut Site<'_>) -> Option<Self::Value>;

    /// Whether it has reported the operation as a whole, so that its operands need no look.
    fn refuses(&mut self, _operation: HostOperation, _site: &mut Site<'_>) -> bool {
        false
    }

    /// Whether a function that nobody defines goes to [`call`](Self::call), and is not an error.
    fn takes_unknown_functions(&self) -> bool;

    /// `native` is its place among the caller's functions.
    fn call(
        &mut self,
        name: &str,
        native: Option<usize>,
        arguments: &[Self::Value],
        site: &mut Site<'_>,
    ) -> Self::Value;

    /// A sheet's table, at `x`.
    fn interpolate(
        &mut self,
        name: &str,
        points: &Points,
        x: Self::Value,
        site: &mut Site<'_>,
    ) -> Self::Value;

    /// Starts one of several places that calculate a sheet's value, of which only the first to be
    /// reached need do so. `cell` numbers such values.
    fn begin_once(&mut self, _cell: usize) {}

    fn end_once(&mut self, _cell: usize, value: Self::Value) -> Self::Value {
        value
    }

    /// An operation that evaluates all its operands. One of two operands may have any number, and
    /// then folds from the left.
    fn apply(
        &mut self,
        operation: Operation,
        operands: &[Self::Value],
        site: &mut Site<'_>,
    ) -> Self::Value;

    /// Takes an operand of a lazy operation that is not its last. `place` counts from 0.
    fn lazy_operand(
        &mut self,
        operation: Operation,
        place: usize,
        operand: Self::Value,
        site: &mut Site<'_>,
    );

    /// Takes the last operand of a lazy operation.
    fn end_lazy(
        &mut self,
        operation: Operation,
        last: Self::Value,
        site: &mut Site<'_>,
    ) -> Self::Value;

    fn assign(
        &mut self,
        index: usize,
        name: &str,
        value: Self::Value,
        site: &mut Site<'_>,
    ) -> Self::Value;

    /// A value for a local to hold, which later assignments must not change. `None` has the local
    /// taken for a variable.
    fn hold(&mut self, _value: Self::Value, _site: &mut Site<'_>) -> Option<Self::Value> {
        None
    }

    fn sequence(&mut self, statements: &[Self::Value], site: &mut Site<'_>) -> Self::Value;

    /// Whether a value is known before the formula runs. No optimisation may change this.
    fn is_constant(&mut self, value: Self::Value) -> bool;

    /// Such a value as it prints.
    fn constant_spelling(&mut self, value: Self::Value) -> Option<String>;

    /// Whether [`probe`](Self::probe) is to be called.
    fn wants_probes(&self) -> bool {
        false
    }

    /// Sees the value of each of the formula's own nodes, and how many values are then waiting.
    fn probe(&mut self, _value: Self::Value, _height: usize, _site: &mut Site<'_>) {}

    /// The same, for a sheet's value once it is calculated.
    fn probe_named(&mut self, _name: &str, _value: Self::Value, _height: usize, _span: Span) {}
}

/// The node that the walk has reached: in the formula, or in a definition.
pub(crate) struct Site<'a> {
    pub(super) report: &'a mut Report,
    pub source: &'a Source,
    pub expression: &'a Expression,
    pub node: NodeId,
    /// The call in the formula that led here, if this is a definition.
    pub(super) call: Option<Span>,
    /// Where its source starts, in a sheet that is being compiled.
    pub(super) base: usize,
}

impl<'a> Site<'a> {
    /// The node's place in its own source.
    #[inline]
    pub(crate) fn span(&self) -> Span {
        self.expression.tree.span(self.node)
    }

    /// Where in the formula a run-time fault of the node is shown.
    #[inline]
    pub(crate) fn origin(&self) -> Span {
        self.call.unwrap_or_else(|| self.span().shifted(self.base))
    }

    /// The same, for one of its children.
    pub(crate) fn origin_of_child(&self, place: usize) -> Span {
        let tree = &self.expression.tree;
        self.call.unwrap_or_else(|| tree.span(tree.children(self.node)[place]).shifted(self.base))
    }

    pub(crate) fn vocabulary(&self) -> &'a Vocabulary {
        &self.expression.vocabulary
    }

    /// Whether the node is a power whose exponent is written as a number.
    pub(crate) fn has_literal_exponent(&self) -> bool {
        let tree = &self.expression.tree;
        tree.children(self.node).get(1).is_some_and(|&exponent| tree.literal(exponent).is_some())
    }

    pub(crate) fn report(&mut self, code: Code, describe: impl FnOnce(Diagnostic) -> Diagnostic) {
        self.report_at(code, self.span(), describe);
    }

    pub(crate) fn report_in(
        &mut self,
        source: &Source,
        code: Code,
        span: Span,
        describe: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        self.report.add_in(source, code, span, describe);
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
