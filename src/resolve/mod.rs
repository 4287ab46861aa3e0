//! Finds what each name stands for, and writes definitions and sums out in full.
//!
//! The walk hands what is left, in the order of evaluation, to a [`Consumer`]. The compiler is one,
//! and `plain`, which makes a tree for views and transformations, is the other.

mod diagnostics;
mod evaluate;
mod expansion;
mod links;
mod locals;
mod names;
pub(crate) mod plain;
mod schedule;
mod scope;
mod series;
mod survey;
mod values;
mod walk;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashSet;
use std::sync::Arc;

pub(crate) use diagnostics::too_much_expansion;
pub(crate) use evaluate::evaluate;
pub(crate) use schedule::Schedule;
pub(crate) use survey::Survey;

use crate::diagnostic::{Code, Diagnostic, Report, Source, Span};
use crate::ir::symbols::spelt_out;
use crate::ir::{self, Expression, Ir, NodeId, Points, Vocabulary, When};
use crate::operation::{HostOperation, Operation};
use crate::options::Options;
use crate::symbols::{Names, Symbols, UnknownNames};
use crate::vm::{Number, NumberType};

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
    report: &'a mut Report,
    pub source: &'a Source,
    pub expression: &'a Expression,
    pub node: NodeId,
    /// The call in the formula that led here, if this is a definition.
    call: Option<Span>,
    /// Where its source starts, in a sheet that is being compiled.
    base: usize,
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

    fn report_at(
        &mut self,
        code: Code,
        span: Span,
        describe: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        self.report.add_in(self.source, code, span, describe);
    }
}

/// A formula and the definitions that it may call, each as meaning.
pub(crate) struct Meanings<'a, T> {
    pub formula: Cow<'a, Expression>,
    /// In the order of the symbols' definitions; `None` for one that has no value.
    pub definitions: Vec<Option<Cow<'a, Expression>>>,
    pub symbols: &'a Symbols<T>,
}

impl<'a, T: Number> Meanings<'a, T> {
    /// Interprets those that are notation. `None` if the formula has no value.
    #[inline]
    pub(crate) fn new(
        ir: &'a Ir,
        symbols: &'a Symbols<T>,
        options: &Options,
        report: &mut Report,
    ) -> Option<Self> {
        let meaning = |ir: &'a Ir, source: &Source, options: &Options, report: &mut Report| match ir
        {
            Ir::Meaning(expression) => Some(Cow::Borrowed(expression)),
            Ir::Notation(notation) => {
                let vocabulary = Vocabulary::notation(options.degrees);
                let is_defined = |name: &str| symbols.takes_arguments(name);
                ir::interpret(notation, source, vocabulary, &is_defined, report).map(Cow::Owned)
            }
        };
        let mut formula = meaning(ir, &report.source().clone(), options, report)?;
        if let Cow::Owned(interpreted) = &mut formula {
            interpreted.doubt_equation(report.source());
        }
        let definitions = symbols.definitions.iter().map(|definition| {
            meaning(&definition.body, definition.report.source(), &definition.options, report)
        });
        Some(Self { formula, definitions: definitions.collect(), symbols })
    }

    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.definitions.iter().flatten().chain([&self.formula]).map(|expression| &**expression)
    }

    /// Gives the formula's value and its variables; `None` if the expansion limit was reached.
    #[inline]
    pub(crate) fn resolve<C: Consumer + ?Sized>(
        &self,
        consumer: &mut C,
        max_expansion: usize,
        report: &mut Report,
    ) -> Option<(C::Value, Arc<Names>)> {
        walk::walk(self, consumer, max_expansion, report)
    }

    /// Goes through every statement of a sheet once, and first through `roots`. Gives what they use,
    /// and the value of each definition that is one.
    pub(crate) fn survey<V: Copy + PartialEq + Default>(
        &self,
        roots: &[usize],
        consumer: &mut dyn Consumer<Value = V>,
        max_expansion: usize,
        report: &mut Report,
    ) -> Option<(Survey, Vec<Option<V>>)> {
        values::survey(self, roots, consumer, max_expansion, report)
    }

    /// Gives the values of the schedule's roots. The sheet must have been surveyed with no error.
    pub(crate) fn follow<V: Copy + PartialEq + Default>(
        &self,
        schedule: &mut Schedule<'_>,
        consumer: &mut dyn Consumer<Value = V>,
        max_expansion: usize,
        report: &mut Report,
    ) -> Option<Vec<V>> {
        values::follow(self, schedule, consumer, max_expansion, report)
    }

    /// Gives the warnings that hold for these symbols. An error says more than they would.
    #[inline]
    pub(crate) fn settle_doubts(&self, report: &mut Report) {
        let bodies = self.definitions.iter().zip(&self.symbols.definitions);
        let bodies = bodies
            .filter_map(|(body, definition)| Some((body.as_deref()?, &definition.parameters[..])));
        let declared = OnceCell::new();
        for (Expression { doubts, vocabulary, .. }, parameters) in
            bodies.chain([(&*self.formula, &[][..])])
        {
            let is_declared = |name: &String| {
                let names = || self.symbols.names().map(|name| (name, spelt_out(name)));
                let (exact, spelt): &(HashSet<_>, HashSet<_>) =
                    declared.get_or_init(|| names().collect());
                parameters.iter().any(|parameter| vocabulary.is_same_name(parameter, name))
                    || exact.contains(name.as_str())
                    || (vocabulary.spells_out_letters && spelt.contains(name))
            };
            for doubt in doubts.iter() {
                let holds = match &doubt.when {
                    When::Always => true,
                    When::Uncallable(_) => false,
                    When::Undeclared(names) => !names.iter().all(is_declared),
                    When::HasFractions(has, _) => {
                        T::TYPE.has_fractions() == *has && T::TYPE != NumberType::DYNAMIC
                    }
                    When::Declared(name) => is_declared(name),
                    When::Unlisted(name) => {
                        self.symbols.unknown_names == UnknownNames::All && !is_declared(name)
                    }
                };
                if holds && (!report.has_errors() || doubt.when == When::Always) {
                    report.push(doubt.warning.clone());
                }
            }
        }
    }
}
