//! Lets a caller's own parser build a formula.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Formula;
use crate::diagnostic::wording::{count, quote};
use crate::diagnostic::{Code, Diagnostic, Error, Report, Source, Span, floor_boundary};
use crate::ir::{Expression, Meaning, NodeId, Tree, Vocabulary};
use crate::language::Language;
use crate::operation::Operation;
use crate::options::Options;
use crate::vm::Decimal;
use crate::{syntax, transform};

/// Makes a [`Formula`] from its parts, innermost first, so that a parser of your own gets every
/// output and exprloom's diagnostics.
///
/// Each part has a span: the bytes of your text that it came from. No method fails. Mistakes are
/// kept for [`finish`](Self::finish), so that each action of a grammar can be one call.
///
/// ```
/// use exprloom::ir::Operation;
/// use exprloom::{Builder, Markup};
///
/// let mut builder = Builder::new("(/ x 2)");
/// let operands = [builder.variable("x", 3..4), builder.number("2", 5..6)];
/// let half = builder.apply(Operation::Divide, &operands, 0..7);
/// let formula = builder.finish(half)?;
///
/// assert_eq!(formula.eval(&[("x", 3.0)])?, 1.5);
/// assert_eq!(formula.render(Markup::Latex), r"\frac{x}{2}");
/// assert_eq!(formula.to_string(), "x/2");
/// # Ok::<(), exprloom::Error>(())
/// ```
#[derive(Debug)]
pub struct Builder {
    /// Distinguishes this builder's handles from those of other builders.
    serial: usize,
    tree: Tree<Meaning>,
    options: Options,
    report: Report,
}

/// A part of a formula that a [`Builder`] is making. It may be used more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handle {
    serial: usize,
    node: NodeId,
}

impl Builder {
    /// Starts a formula whose spans point into `source`.
    pub fn new(source: impl Into<Source>) -> Self {
        Self::with_options(Language::Mep, source)
    }

    /// Like `new`, with limits and rendering options. With [`degrees`](Options::degrees), the
    /// trigonometric functions that are [called by name](Self::call) work in degrees.
    pub fn with_options(options: impl Into<Options>, source: impl Into<Source>) -> Self {
        static SERIAL: AtomicUsize = AtomicUsize::new(0);
        let options = Options { language: Language::Mep, ..options.into() };
        let (source, serial) = (source.into(), SERIAL.fetch_add(1, Ordering::Relaxed));
        let mut report = options.report(source.clone());
        syntax::check_length(source.text(), &options, &mut report);
        Self { serial, tree: Tree::with_capacity(16), options, report }
    }

    /// Adds a decimal literal, such as `12`, `-.5` or `1e-3`. It keeps all its digits until the number
    /// type is known.
    pub fn number(&mut self, spelling: &str, span: Range<usize>) -> Handle {
        let span = self.span(span);
        if Decimal::parse(spelling).is_none() {
            return self.refuse(
                Code::MalformedNumber,
                span,
                format!("{} is not a number", quote(spelling)),
            );
        }
        let mut node = self.tree.number(spelling.trim_start_matches(['+', '-']), span);
        if spelling.starts_with('-') {
            node = self.tree.apply(Operation::Negate, &[node], span);
        }
        self.handle(node)
    }

    /// Adds a variable, whose name may be any text. `pi` and `e` are variables too: a constant is an
    /// [operation](Operation::Constant). Only `i` is the imaginary unit, in complex numbers.
    pub fn variable(&mut self, name: &str, span: Range<usize>) -> Handle {
        let span = self.span(span);
        if name.is_empty() {
            return self.refuse(Code::UnknownVariable, span, "a name cannot be empty");
        }
        let node = self.tree.variable(name, span);
        self.handle(node)
    }

    /// Adds an operation on as many operands as its [arity](Operation::arity) says.
    pub fn apply(
        &mut self,
        operation: Operation,
        operands: &[Handle],
        span: Range<usize>,
    ) -> Handle {
        let (span, arity) = (self.span(span), operation.arity());
        if let Operation::Host(_) = operation {
            return self.refuse(
                Code::Unsupported,
                span,
                "only a formula in Tcl can have this operation",
            );
        }
        if !arity.accepts(operands.len()) {
            let message = format!(
                "this takes {}, but has {}",
                count(arity.least.into(), "operand"),
                operands.len()
            );
            return self.refuse(Code::ArgumentCount, span, message);
        }
        let operands = self.nodes(operands, span);
        let node = self.tree.apply(operation, &operands, span);
        self.handle(node)
    }

    /// Adds a call of a function by name: one of the [`Symbols`](crate::Symbols) that the formula is
    /// compiled with, or else one of MEP's. The name and the arguments are checked then.
    pub fn call(&mut self, name: &str, arguments: &[Handle], span: Range<usize>) -> Handle {
        let span = self.span(span);
        if name.is_empty() {
            return self.refuse(Code::UnknownFunction, span, "a name cannot be empty");
        }
        let arguments = self.nodes(arguments, span);
        // A built formula prints as MEP, which cannot say that angles are in degrees. So the call
        // is resolved to the operation in degrees now.
        let standard = |degrees| Vocabulary::mep(degrees).find(name, arguments.len());
        let node =
            match standard(self.options.degrees).filter(|&found| Some(found) != standard(false)) {
                Some(in_degrees) => self.tree.apply(in_degrees, &arguments, span),
                None => self.tree.call(name, &arguments, span),
            };
        self.handle(node)
    }

    /// Adds an error or a warning of your own. The handle stands for the part that is wrong, so
    /// that a parser can go on and find more; it must not be used after a mere warning.
    pub fn report(&mut self, diagnostic: Diagnostic) -> Handle {
        let span = diagnostic.labels().first().map_or(0..0, |label| label.range());
        self.report.push(diagnostic);
        let node = self.tree.invalid(self.span(span));
        self.handle(node)
    }

    /// The text that the spans point into, for a [`Diagnostic`] of your own.
    pub fn source(&self) -> &Source {
        self.report.source()
    }

    /// Returns the formula whose outermost part is `root`, or every mistake so far.
    pub fn finish(mut self, root: Handle) -> Result<Formula, Error> {
        let root = self.nodes(&[root], Span::default())[0];
        self.report.check()?;
        let whole = self.tree.span(root);
        let growth = transform::Growth::from(&self.tree, whole, &self.options);
        let tree = growth.unshare(&self.tree, root, &mut self.report);
        let invalid = tree.iter().find_map(|tree| {
            Some(tree.span(tree.ids().find(|&node| tree.kind(node) == Meaning::Invalid)?))
        });
        if let Some(span) = invalid {
            self.refuse(Code::MissingOperand, span, "a warning stands where a value is needed");
        }
        let expression = tree.map(|tree| Expression::new(tree, Vocabulary::MEP));
        Formula::built(expression, self.options, self.report, Vec::new())
    }

    fn handle(&self, node: NodeId) -> Handle {
        Handle { serial: self.serial, node }
    }

    fn nodes(&mut self, handles: &[Handle], span: Span) -> Vec<NodeId> {
        let node = |handle: &Handle| match handle.serial == self.serial {
            true => handle.node,
            false => {
                self.refuse(Code::BadInput, span, "a part of this was made by another builder").node
            }
        };
        handles.iter().map(node).collect()
    }

    /// Clamps a range to the text.
    fn span(&self, range: Range<usize>) -> Span {
        let [start, end] = [range.start, range.end]
            .map(|at| floor_boundary(self.source().text(), at.min(self.options.max_length)));
        Span::new(start, end.max(start))
    }

    fn refuse(&mut self, code: Code, span: Span, message: impl std::fmt::Display) -> Handle {
        self.report.add(code, span, |d| d.says(message, "here"));
        let node = self.tree.invalid(span);
        self.handle(node)
    }
}
