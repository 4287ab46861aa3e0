//! Functions that are written as formulas.

use std::sync::Arc;

use super::Formula;
use crate::diagnostic::{Diagnostic, Error, Source, Span};
use crate::ir::{Expression, Ir, Tree, Vocabulary};
use crate::options::Options;
use crate::runtime::Program;
use crate::symbols::{Defined, Role, Symbols};
use crate::syntax;
use crate::vm::Number;

/// A function written as a formula: `f(x, y) = …`, or `g = …` for one of no arguments.
///
/// It may use variables and other functions, but not itself.
#[derive(Clone, Debug)]
pub struct Definition(pub(crate) Arc<Defined>);

impl Definition {
    /// Parses a definition whose body is in the given language.
    pub fn parse(options: impl Into<Options>, text: impl Into<Source>) -> Result<Self, Error> {
        let (options, source) = (options.into(), text.into());
        let mut report = options.report(source.clone());
        let parts = syntax::definition::head(source.text(), &mut report).and_then(|head| {
            let body = syntax::definition::without_head(source.text(), head.end);
            Some((syntax::parse(&body, &options, &mut report)?, head))
        });
        report.check()?;
        let (body, head) = parts.expect("a stage that gives up reports an error");
        let (name, parameters) = (head.name, head.parameters);
        Ok(Self(Arc::new(Defined {
            name,
            parameters,
            body: Some(body),
            options,
            report,
            role: Role::Function,
        })))
    }

    /// The function's name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The names of its parameters.
    pub fn parameters(&self) -> &[String] {
        &self.0.parameters
    }

    /// The text that was parsed.
    pub fn source(&self) -> &Source {
        self.0.report.source()
    }

    /// Returns the warnings from parsing.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.0.report.diagnostics()
    }

    /// Returns the names that the body uses besides its parameters, in order of first use.
    pub fn variables(&self) -> Vec<String> {
        let mut names = self.body().variables();
        names.retain(|name| !self.parameters().contains(name));
        names
    }

    /// Compiles the function by itself, as a program whose variables are its parameters.
    pub fn compile<T: Number>(&self) -> Result<Program<T>, Error> {
        let table = matches!(self.0.role, Role::Table(_)).then(|| self.clone());
        self.body().compile(
            &table.into_iter().fold(Symbols::new(), Symbols::define).variables(self.parameters()),
        )
    }

    /// Returns the body as a formula. For a table, that is a call of the table on its parameter.
    fn body(&self) -> Formula {
        let Defined { name, parameters, body, options, report, .. } = &*self.0;
        let call = || {
            let (mut tree, span) =
                (Tree::with_capacity(2), Span::new(0, self.source().text().len()));
            let argument = tree.variable(&parameters[0], span);
            tree.call(name, &[argument], span);
            Ir::Meaning(Expression::new(tree, Vocabulary::MEP))
        };
        Formula::parsed(Some(body.clone().unwrap_or_else(call)), options.clone(), report.clone())
    }
}

impl<T> Symbols<T> {
    /// Adds a function that is expanded in place. It replaces an earlier one with the same name
    /// and number of parameters, and hides any other such function.
    #[must_use]
    pub fn define(mut self, definition: Definition) -> Self {
        let Definition(definition) = definition;
        match self.find_definition(definition.key()) {
            Ok(index) => self.definitions[index] = definition,
            Err(index) => self.definitions.insert(index, definition),
        }
        self
    }
}
