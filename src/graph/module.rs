//! What a graph is made from: definitions, and the roots that are to be calculated.

use std::borrow::Cow;

use crate::diagnostic::{Report, Source, Span};
use crate::ir::{self, Expression, Ir, Points, Vocabulary};
use crate::options::Options;
use crate::symbols::{Declared, Role};

/// Its *statements* are the symbols' definitions, in their order, and then the formula if it has one.
pub(crate) struct Module<'a> {
    pub symbols: Declared<'a>,
    /// Indexed by definition. A table has none, and neither has notation that cannot be calculated.
    definitions: Vec<Option<Cow<'a, Expression>>>,
    pub roots: Roots<'a>,
    /// The text of the formula or the sheet.
    pub source: Source,
    pub max_expansion: usize,
}

pub(crate) enum Roots<'a> {
    /// The program's result.
    Formula(Cow<'a, Expression>),
    /// The values of a sheet that the program writes to its variables.
    Assigned(Vec<Assignment>),
}

#[derive(Clone, Copy)]
pub(crate) struct Assignment {
    pub statement: usize,
    pub variable: usize,
    pub span: Span,
}

impl<'a> Module<'a> {
    /// Returns `None` if the formula is notation that cannot be calculated.
    pub(crate) fn of_formula(
        formula: &'a Ir,
        symbols: Declared<'a>,
        options: &Options,
        report: &mut Report,
    ) -> Option<Self> {
        let source = report.source().clone();
        let mut formula = meaning(formula, &source, options, &symbols, report)?;
        if let Cow::Owned(interpreted) = &mut formula {
            interpreted.doubt_equation(&source);
        }
        Some(Self::new(Roots::Formula(formula), symbols, options.max_expansion, report))
    }

    pub(crate) fn new(
        roots: Roots<'a>,
        symbols: Declared<'a>,
        max_expansion: usize,
        report: &mut Report,
    ) -> Self {
        let definitions = symbols.definitions.iter().map(|definition| {
            let (body, source) = (definition.body.as_ref()?, definition.report.source());
            meaning(body, source, &definition.options, &symbols, report)
        });
        let definitions = definitions.collect();
        Self { symbols, definitions, roots, source: report.source().clone(), max_expansion }
    }

    pub(crate) fn formula(&self) -> Option<&Expression> {
        match &self.roots {
            Roots::Formula(formula) => Some(formula),
            Roots::Assigned(_) => None,
        }
    }

    pub(crate) fn is_sheet(&self) -> bool {
        self.formula().is_none()
    }

    /// The vocabulary of the program as a whole. A definition may be in another language.
    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        self.formula().map_or(&Vocabulary::MEP, |formula| &formula.vocabulary)
    }

    /// Returns the span of the whole formula. A sheet has none.
    pub(crate) fn whole_span(&self) -> Span {
        self.formula().map_or(Span::default(), |Expression { tree, .. }| tree.span(tree.root()))
    }

    pub(crate) fn statement_count(&self) -> usize {
        self.definitions.len() + usize::from(!self.is_sheet())
    }

    pub(crate) fn expression(&self, statement: usize) -> Option<&Expression> {
        self.definitions.get(statement).map_or(self.formula(), Option::as_deref)
    }

    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expression> {
        (0..self.statement_count()).filter_map(|statement| self.expression(statement))
    }

    /// Returns the text that a statement's own spans lie in.
    pub(crate) fn source_of(&self, statement: usize) -> &Source {
        let definition = self.symbols.definitions.get(statement);
        definition.map_or(&self.source, |definition| definition.report.source())
    }

    /// Returns the points of the statement that a `Table` node names.
    pub(crate) fn points(&self, table: u32) -> &'a Points {
        match &self.symbols.definitions[table as usize].role {
            Role::Table(points) => points,
            _ => unreachable!("only a table is looked up"),
        }
    }
}

/// Interprets notation. A name before a bracket is a call only if the symbols have such a function.
fn meaning<'a>(
    ir: &'a Ir,
    source: &Source,
    options: &Options,
    symbols: &Declared<'_>,
    report: &mut Report,
) -> Option<Cow<'a, Expression>> {
    match ir {
        Ir::Meaning(expression) => Some(Cow::Borrowed(expression)),
        Ir::Notation(notation) => {
            let vocabulary = Vocabulary::notation(options.degrees);
            let is_function = |name: &str| symbols.takes_arguments(name);
            ir::interpret(notation, source, vocabulary, &is_function, report).map(Cow::Owned)
        }
    }
}
