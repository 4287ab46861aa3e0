//! A parsed formula, and the methods that render, compile, trace and transform it.

#[cfg(feature = "analysis")]
mod analysis;
mod builder;
mod definition;
#[cfg(feature = "serde")]
mod serde;
mod trace;
mod transformations;

use std::fmt;
use std::str::FromStr;

pub use builder::{Builder, Handle};
pub use definition::Definition;
pub(crate) use trace::Evaluation;
pub use trace::Trace;

use crate::compile::{Checked, Style, Target};
use crate::diagnostic::{Diagnostic, Error, Report, Source, Span};
use crate::graph::{Folder, Module, Pool};
use crate::ir::{
    Expression, Ir, LabelledToken, MeaningTree, Notation, NotationTree, Tree, typeset,
};
use crate::language::Language;
use crate::markup::{self, Figure, Markup, flow};
use crate::options::Options;
use crate::runtime::{Compilation, Monitor, Program};
use crate::symbols::{Declared, Symbols};
use crate::vm::Number;
use crate::{resolve, syntax};

/// Evaluates a MEP formula that has no variables. Floats follow IEEE 754, so `1/0` is infinite.
///
/// ```
/// assert_eq!(exprloom::eval("5*2 + 4/2")?, 12.0);
///
/// let error = exprloom::eval("sine(1) + (2").unwrap_err();
/// assert_eq!(error.diagnostics().len(), 2);
/// assert_eq!(error.first().help(), Some("did you mean `sin`?"));
/// # Ok::<(), exprloom::Error>(())
/// ```
pub fn eval(text: &str) -> Result<f64, Error> {
    Formula::parse_leniently(Language::Mep, text).eval(&[])
}

/// Returns a self-contained HTML document that shows each formula beside its source and its diagnostics.
pub fn page<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> String {
    markup::gallery(formulas.into_iter().map(|formula| {
        let source = formula.to_string();
        Figure {
            html: match formula.report.has_errors() {
                true => String::new(),
                false => flow::formula(&formula.notation().0, &source, "start", &formula.options),
            },
            source,
            problems: formula
                .diagnostics()
                .iter()
                .map(|found| format!("{}: {}", found.severity(), found.message()))
                .collect(),
        }
    }))
}

/// A formula: parsed, [built](crate::Builder) or transformed. Any one can be rendered and compiled.
///
/// A parsed one displays as its source. Any other displays as MEP that gives the same bits, which
/// is also the language that [`str::parse`] reads.
#[derive(Clone, Debug)]
pub struct Formula {
    pub(crate) options: Options,
    origin: Origin,
    /// The parsed tree, or `None` after an error that left none.
    pub(crate) ir: Option<Ir>,
    pub(crate) report: Report,
}

#[derive(Clone, Debug)]
enum Origin {
    Parsed,
    /// Built or transformed. `lost` has the variables that differentiating removed, so that a
    /// further derivative with respect to one of them gets no warning.
    Built {
        lost: Vec<String>,
    },
}

impl Formula {
    /// Parses a text. `options` may be just a [`Language`].
    ///
    /// The error holds every mistake in the syntax. Names are checked by [`compile`](Self::compile).
    pub fn parse(options: impl Into<Options>, text: impl Into<Source>) -> Result<Self, Error> {
        let formula = Self::parse_leniently(options, text);
        formula.report.check()?;
        Ok(formula)
    }

    /// Parses what it can and keeps the errors, so that [`compile`](Self::compile) reports them
    /// together with its own.
    pub fn parse_leniently(options: impl Into<Options>, text: impl Into<Source>) -> Self {
        let (options, source) = (options.into(), text.into());
        let mut report = options.report(source.clone());
        syntax::check_options(&options, &mut report);
        let ir = syntax::parse(source.text(), &options, &mut report);
        Self::parsed(ir, options, report)
    }

    pub(crate) fn parsed(ir: Option<Ir>, options: Options, report: Report) -> Self {
        Self { options, origin: Origin::Parsed, ir, report }
    }

    /// The expression must be one that MEP can write. It is `None` only after an error.
    pub(crate) fn built(
        expression: Option<Expression>,
        options: Options,
        report: Report,
        lost: Vec<String>,
    ) -> Result<Self, Error> {
        report.check()?;
        Ok(Self {
            options,
            origin: Origin::Built { lost },
            ir: expression.map(Ir::Meaning),
            report,
        })
    }

    /// The text that was parsed. A transformed formula keeps its original's, and its diagnostics
    /// point into that.
    pub fn source(&self) -> &Source {
        self.report.source()
    }

    /// Returns the warnings from parsing, and after a lenient parse the errors too.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.report.diagnostics()
    }

    /// Returns the names that need a value, in order of first use. Constants such as `pi` are left out.
    ///
    /// ```
    /// # use exprloom::{Formula, Language};
    /// assert_eq!(Formula::parse(Language::Mep, "h * pi * r^2")?.variables(), ["h", "r"]);
    /// # Ok::<(), exprloom::Error>(())
    /// ```
    pub fn variables(&self) -> Vec<String> {
        let (symbols, report) = (Symbols::<f64>::new(), &mut Report::new(self.source().clone()));
        let Some(module) = self.module(symbols.declared(), report) else { return Vec::new() };
        let graph = resolve::plain::view(&module, &mut Pool::<f64>::new(&[]), true, report);
        resolve::plain::inputs(&graph).into_iter().map(str::to_owned).collect()
    }

    /// Returns the tree of what the formula computes, for a back end or a linter of your own.
    ///
    /// It fails for notation that has no value. To have your own definitions written out first,
    /// call [`inline`](Self::inline).
    pub fn meaning(&self) -> Result<MeaningTree, Error> {
        Ok(MeaningTree(self.plain::<f64>(None)?.0.tree))
    }

    /// Returns the tree of what the formula draws, for an output of your own.
    pub fn notation(&self) -> NotationTree {
        NotationTree(match &self.ir {
            Some(Ir::Notation(notation)) => notation.clone(),
            Some(Ir::Meaning(expression)) => typeset(expression, self.options.degrees),
            None => {
                let mut empty = Tree::with_capacity(0);
                empty.push(Notation::Missing, Span::default(), &[]);
                empty
            }
        })
    }

    /// Returns the formula with its definitions and sums expanded, and the warnings so far.
    fn plain<T: Number>(
        &self,
        symbols: Option<&Symbols<T>>,
    ) -> Result<(Expression, Report), Error> {
        let mut report = self.report.clone();
        let plain = self
            .ir
            .as_ref()
            .and_then(|ir| resolve::plain::plain(ir, symbols, &self.options, &mut report));
        report.check()?;
        Ok((plain.expect("a stage that gives up reports an error"), report))
    }

    /// Returns the formula as markup, on one line.
    pub fn render(&self, markup: Markup) -> String {
        match &self.ir {
            Some(Ir::Notation(notation)) => markup::render(notation, markup, &self.options, self),
            Some(Ir::Meaning(expression)) => markup::render(
                &typeset(expression, self.options.degrees),
                markup,
                &self.options,
                self,
            ),
            None => String::new(),
        }
    }

    /// Compiles the formula for the number type `T`.
    pub fn compile<T: Number>(&self, symbols: &Symbols<T>) -> Result<Program<T>, Error> {
        self.check(symbols, Target::Image, false, |mut formula| {
            Ok(formula.program(self.style(), symbols)?.0)
        })
    }

    fn module<'a>(&'a self, symbols: Declared<'a>, report: &mut Report) -> Option<Module<'a>> {
        Module::of_formula(self.ir.as_ref()?, symbols, &self.options, report)
    }

    pub(crate) fn style(&self) -> Style {
        Style::optimised_if(self.options.optimise)
    }

    /// Resolves and checks the formula, and passes it to `then`.
    pub(crate) fn check<T: Number, R>(
        &self,
        symbols: &Symbols<T>,
        target: Target,
        marks_steps: bool,
        then: impl FnOnce(Compilation<'_>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let (mut pool, mut report) = (Pool::new(&symbols.natives), self.report.clone());
        let module = self.module(symbols.declared(), &mut report);
        let checked = module.as_ref().and_then(|module| {
            Checked::new(Folder::new(module, &mut pool), target, marks_steps, &mut report)
        });
        report.check()?;
        let checked = checked.expect("a stage that gives up reports an error");
        then(Compilation { variables: checked.graph.variables.clone(), checked, report })
    }

    /// Evaluates the formula, and keeps every stage and step. A failure, or a result that is not
    /// finite, is part of the trace. A variable that is given no value is zero.
    pub fn trace<T: Number>(
        &self,
        symbols: &Symbols<T>,
        variables: &[(&str, T)],
    ) -> Result<Trace, Error> {
        let (plain, (program, probes)) =
            self.check(symbols, Target::Image, true, |mut formula| {
                Ok((formula.program(self.style(), symbols)?.0, formula.probed(symbols)?))
            })?;
        let mut monitor = Monitor::new(&program);
        let result = monitor.run(&mut (), &mut program.bind(variables), true);
        let result = result.map(|value| plain.has_value().then_some(value));
        let lost = monitor.lost_fault().filter(|_| result.is_ok());
        let evaluation = Evaluation { probes, probed: &monitor.probed, result };
        Ok(Trace::new(self.tokens(), evaluation, |_| T::TYPE.to_string(), &plain, &[])?
            .warning_of(lost))
    }

    pub(crate) fn tokens(&self) -> Vec<LabelledToken> {
        match self.origin {
            Origin::Parsed => syntax::labelled_tokens(self.source(), &self.options),
            Origin::Built { .. } => Vec::new(),
        }
    }

    /// Compiles the formula for `f64` and evaluates it once. For Tcl, use [`tcl::Program`](crate::tcl::Program).
    ///
    /// ```
    /// # use exprloom::{Formula, Language};
    /// let area = Formula::parse(Language::Mep, "w * h")?;
    /// assert_eq!(area.eval(&[("w", 2.0), ("h", 3.5)])?, 7.0);
    /// # Ok::<(), exprloom::Error>(())
    /// ```
    pub fn eval(&self, variables: &[(&str, f64)]) -> Result<f64, Error> {
        let names = variables.iter().map(|&(name, _)| name);
        let program = self.compile(&Symbols::new().variables(names).allow_new_assignments())?;
        program.run(&mut program.bind(variables))
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.origin, &self.ir) {
            (Origin::Built { .. }, Some(Ir::Meaning(expression))) => {
                syntax::mep::print(&expression.tree, f)
            }
            _ => f.write_str(self.source().text()),
        }
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(Language::Mep, text)
    }
}
