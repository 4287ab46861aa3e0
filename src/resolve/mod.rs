//! Finds what each name stands for, and writes definitions and sums out in full.
//!
//! The walk hands what is left, in the order of evaluation, to a [`Consumer`]. The compiler is one,
//! and `plain`, which makes a tree for views and transformations, is the other.

mod consumer;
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

pub(crate) use consumer::{Consumer, Site};
pub(crate) use diagnostics::too_much_expansion;
pub(crate) use evaluate::evaluate;
pub(crate) use schedule::Schedule;
pub(crate) use survey::Survey;

use crate::diagnostic::{Report, Source};
use crate::ir::symbols::spelt_out;
use crate::ir::{self, Expression, Ir, Vocabulary, When};
use crate::options::Options;
use crate::symbols::{Names, Symbols, UnknownNames};
use crate::vm::{Number, NumberType};

/// A formula and the definitions that it may call, each as meaning.
pub(crate) struct Meanings<'a, T> {
    pub formula: Cow<'a, Expression>,
    /// In the order of the symbols' definitions; `None` for one that has no value.
    pub definitions: Vec<Option<Cow<'a, Expression>>>,
    pub symbols: &'a Symbols<T>,
    /// The formula's.
    source: Source,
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
        let source = report.source().clone();
        let mut formula = meaning(ir, &source, options, report)?;
        if let Cow::Owned(interpreted) = &mut formula {
            interpreted.doubt_equation(&source);
        }
        let definitions = symbols.definitions.iter().map(|definition| {
            meaning(&definition.body, definition.report.source(), &definition.options, report)
        });
        Some(Self { formula, definitions: definitions.collect(), symbols, source })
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
