//! One way to check, run, compile and analyse a formula, a sheet or Tcl, in a number type that is
//! chosen at run time. Start at [`Session`].
//!
//! The command and the JavaScript package are thin layers on this module. A program that knows its
//! number type can use [`Formula`] and [`Sheet`] directly.

/// Evaluates `$work` with `$T` as the Rust type that a tag stands for.
macro_rules! in_type {
    ($number_type:expr, $T:ident => $work:expr) => {
        in_type!(@each $number_type, $T, $work, F64 f64, F32 f32, I32 i32, I64 i64,
            Q16_16 crate::vm::Q16_16, COMPLEX crate::vm::Complex, DYNAMIC crate::vm::Dynamic)
    };
    (@each $number_type:expr, $T:ident, $work:expr, $($tag:ident $rust:ty),*) => {
        match $number_type {
            $(crate::vm::NumberType::$tag => {
                type $T = $rust;
                $work
            })*
            other => Err(crate::session::unknown_type(other)),
        }
    };
}

mod compiled;
mod fix;
mod machines;
#[cfg(feature = "csv")]
mod printer;
pub(crate) mod runner;
mod subject;
mod values;

use std::borrow::Cow;

pub use compiled::Compiled;
#[cfg(feature = "csv")]
pub(crate) use printer::rounded;
pub use runner::{Runner, Value};
pub use subject::{Form, Subject};

#[cfg(feature = "analysis")]
use crate::analysis::{Analysis, Question};
use crate::diagnostic::{Code, Diagnostic, Error, Source};
#[cfg(feature = "markdown")]
use crate::document::{Document, Typeset};
use crate::formula::{Definition, Formula, Trace};
use crate::language::Language;
#[cfg(feature = "markdown")]
use crate::markup::Markup;
use crate::options::Options;
use crate::sheet::{Sheet, Worked};
use crate::symbols::Symbols;
use crate::tcl;
use crate::vm::{Arity, Number, NumberType};
use subject::Program;

/// A language, a number type, definitions and values, with which to work on any [`Subject`].
///
/// ```
/// use exprloom::session::{Form, Session};
/// use exprloom::{Language, vm::NumberType};
///
/// let mut session = Session::new(Language::Mep).number_type(NumberType::from_name("q16.16"));
/// session.set("r", "1/2")?;
/// for (form, text, printed) in [
///     (Form::Formula, "4 * r^2", "1"),
///     (Form::Sheet, "input r\narea = 4 * r^2", "area = 1"),
/// ] {
///     let mut runner = session.prepare(&session.parse(form, text))?;
///     runner.run()?;
///     assert_eq!(runner.to_string(), printed);
/// }
/// # Ok::<(), exprloom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Session {
    options: Options,
    number_type: Option<NumberType>,
    definitions: Vec<Definition>,
    device_functions: Vec<(String, Arity)>,
    variables: Option<Vec<String>>,
    derivatives: Vec<String>,
    pub(crate) allows_nonfinite: bool,
    /// Each name with the text of its value, which is known to be readable.
    values: Vec<(String, String)>,
    /// An image does not say which language its formula was in.
    is_for_image: bool,
}

impl Session {
    /// Calculates in `f64`. Tcl is calculated in its own values, and compiled for `dynamic`.
    pub fn new(options: impl Into<Options>) -> Self {
        Self {
            options: options.into(),
            number_type: None,
            definitions: Vec::new(),
            device_functions: Vec::new(),
            variables: None,
            derivatives: Vec::new(),
            allows_nonfinite: false,
            values: Vec::new(),
            is_for_image: false,
        }
    }

    /// A session for running a [`Subject::Image`] of this number type. Its definitions stand in for
    /// the device's functions.
    pub fn for_image(number_type: NumberType) -> Self {
        Self { is_for_image: true, ..Self::new(Language::Mep).number_type(number_type) }
    }

    /// Chooses one of [`NumberType::ALL`]. `None` is the language's own.
    #[must_use]
    pub fn number_type(self, number_type: impl Into<Option<NumberType>>) -> Self {
        Self { number_type: number_type.into(), ..self }
    }

    /// Adds functions that are written as formulas.
    #[must_use]
    pub fn define(mut self, definitions: impl IntoIterator<Item = Definition>) -> Self {
        self.definitions.extend(definitions);
        self
    }

    /// Adds a function that only the device has, as [`Symbols::device_function`] does.
    #[must_use]
    pub fn device_function(mut self, name: impl Into<String>, arity: impl Into<Arity>) -> Self {
        self.device_functions.push((name.into(), arity.into()));
        self
    }

    /// Fixes an image's variables and their order, as [`Symbols::variables`] does.
    #[must_use]
    pub fn variables(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { variables: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Replaces each formula by its derivative with respect to a variable. Repeat it for higher ones.
    #[must_use]
    pub fn derivative(mut self, variable: impl Into<String>) -> Self {
        self.derivatives.push(variable.into());
        self
    }

    /// Lets values and results be infinite or NaN.
    #[must_use]
    pub fn allow_nonfinite(self, allows_nonfinite: bool) -> Self {
        Self { allows_nonfinite, ..self }
    }

    /// The options that it parses with.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Gives a variable or a sheet's input a value, and returns any warnings of how that is read.
    ///
    /// The text is a number, or a calculation such as `pi/2`. For Tcl in its own values, it is any
    /// string. Choose the number type first.
    pub fn set(&mut self, name: &str, text: &str) -> Result<Vec<Diagnostic>, Error> {
        let warnings = match self.is_host_tcl() {
            true => Vec::new(),
            false => {
                in_type!(self.chosen_type(), T => self.check_value::<T>(name, text).map(|read| read.1))?
            }
        };
        self.values.push((name.to_owned(), text.to_owned()));
        Ok(warnings)
    }

    /// Parses a text leniently, so that its errors come out together with those of later stages.
    pub fn parse(&self, form: Form, text: impl Into<Source>) -> Subject {
        Subject::parse(form, &self.options, text.into())
    }

    /// Returns every error and warning, and runs a sheet's examples. A formula in a notation is
    /// checked as a program only if the session has a number type or variables.
    pub fn check(&self, subject: &Subject) -> Vec<Diagnostic> {
        let is_for_device = self.variables.is_some() || !self.device_functions.is_empty();
        let found = match subject {
            Subject::Formula(formula) if !self.calculates_formulas() => Ok(formula.diagnostics()),
            Subject::Formula(formula) if self.is_host_tcl() && !is_for_device => {
                tcl::Program::compile(formula, &self.definitions).map(|it| it.warnings().to_vec())
            }
            Subject::Sheet(sheet) => {
                in_type!(self.chosen_type(), T => Ok(sheet.check(&self.symbols::<T>())))
            }
            #[cfg(feature = "markdown")]
            Subject::Document(document) => {
                in_type!(self.chosen_type(), T => Ok(document.check(&self.symbols::<T>())))
            }
            Subject::Formula(_) => self.compile(subject).map(|it| it.warnings().to_vec()),
            Subject::Image(_) => self.prepare(subject).map(|it| it.warnings().to_vec()),
        };
        found.unwrap_or_else(|error| error.diagnostics().to_vec())
    }

    /// Whether [`check`](Self::check) takes a formula for a program, and not only for a drawing.
    pub fn calculates_formulas(&self) -> bool {
        !self.options.language.is_notation()
            || self.number_type.is_some()
            || self.variables.is_some()
    }

    /// Compiles it for a device. A sheet's examples that fail are among the warnings.
    pub fn compile(&self, subject: &Subject) -> Result<Compiled, Error> {
        let program = self.program(subject)?;
        in_type!(self.chosen_type(), T => {
            let symbols = self.symbols::<T>();
            Ok(match program {
                Program::Formula(formula) => {
                    Compiled::of_formula(self.derived_in(formula, &symbols)?.compile(&symbols)?)
                }
                Program::Sheet(sheet) => {
                    Compiled::of_sheet(sheet.compile(&symbols)?, sheet.example_warnings(&symbols))
                }
            })
        })
    }

    /// Compiles it to run here, with the session's values. A formula's variables are those that have
    /// a value, and those that it assigns.
    pub fn prepare(&self, subject: &Subject) -> Result<Runner, Error> {
        self.prepare_with(subject, Some(self.value_names().map(str::to_owned).collect()))
    }

    /// `names` are a formula's variables. Without them, each unknown name is one.
    pub(crate) fn prepare_with(
        &self,
        subject: &Subject,
        names: Option<Vec<String>>,
    ) -> Result<Runner, Error> {
        if let Subject::Image(bytes) = subject {
            return in_type!(self.chosen_type(), T => self.load::<T>(bytes));
        }
        match self.program(subject)? {
            Program::Formula(formula) if self.is_host_tcl() => self.prepare_tcl(formula),
            Program::Formula(formula) => {
                in_type!(self.chosen_type(), T => self.prepare_formula::<T>(formula, names))
            }
            Program::Sheet(sheet) => {
                in_type!(self.chosen_type(), T => self.prepare_sheet::<T>(sheet))
            }
        }
    }

    /// Runs it once with the session's values, and keeps every stage and step.
    pub fn trace(&self, subject: &Subject) -> Result<Trace, Error> {
        match self.program(subject)? {
            Program::Formula(formula) if self.is_host_tcl() => {
                tcl::Program::trace(formula, &self.definitions, &mut self.tcl_scope())
            }
            Program::Formula(formula) => in_type!(self.chosen_type(), T => {
                let symbols = self.symbols::<T>().variables(self.value_names()).allow_new_assignments();
                self.derived_in(formula, &symbols)?.trace(&symbols, &self.values::<T>()?)
            }),
            Program::Sheet(sheet) => in_type!(self.chosen_type(), T => {
                sheet.trace(&self.symbols::<T>(), &self.values::<T>()?)
            }),
        }
    }

    /// Proves what it can of the program that [`compile`](Self::compile) makes.
    #[cfg(feature = "analysis")]
    pub fn analyze(&self, subject: &Subject, question: &Question) -> Result<Analysis, Error> {
        let program = self.program(subject)?;
        in_type!(self.chosen_type(), T => {
            let symbols = self.symbols::<T>();
            match program {
                Program::Formula(formula) => {
                    self.derived_in(formula, &symbols)?.analyze(&symbols, question)
                }
                Program::Sheet(sheet) => sheet.analyze(&symbols, question),
            }
        })
    }

    /// Returns the derivative that the session asks for, or else the formula itself.
    pub fn derived<'a>(&self, formula: &'a Formula) -> Result<Cow<'a, Formula>, Error> {
        self.derived_in(formula, &self.symbols::<f64>())
    }

    /// Runs a sheet once with the session's values, and keeps every value to show.
    pub fn work(&self, sheet: &Sheet) -> Result<Worked, Error> {
        self.refuse_derivative()?;
        in_type!(self.chosen_type(), T => sheet.work(&self.symbols::<T>(), &self.values::<T>()?))
    }

    /// Returns the calculation report of a sheet that this session has worked.
    pub fn page(&self, worked: &Worked) -> Result<String, Error> {
        in_type!(self.chosen_type(), T => Ok(worked.page(&self.symbols::<T>())))
    }

    /// Typesets a document, with its sheet worked from the session's values.
    #[cfg(feature = "markdown")]
    pub fn typeset(&self, document: &Document, markup: Markup) -> Result<Typeset, Error> {
        in_type!(self.chosen_type(), T => {
            document.typeset(markup, &self.symbols::<T>(), &self.values::<T>()?)
        })
    }

    /// Whether to evaluate Tcl as on a PC, with strings and integers of any size.
    pub(crate) fn is_host_tcl(&self) -> bool {
        self.is_tcl() && self.number_type.is_none() && self.derivatives.is_empty()
    }

    fn is_tcl(&self) -> bool {
        self.options.language == Language::Tcl
    }

    /// A derivative is of real numbers, also where the formula is in Tcl.
    fn chosen_type(&self) -> NumberType {
        let own = if self.is_host_tcl() { NumberType::DYNAMIC } else { NumberType::F64 };
        self.number_type.unwrap_or(own)
    }

    pub(crate) fn symbols<T>(&self) -> Symbols<T> {
        let mut symbols = self.definitions.iter().cloned().fold(Symbols::new(), Symbols::define);
        for (name, arity) in &self.device_functions {
            symbols = symbols.device_function(name, *arity);
        }
        self.with_listed_variables(symbols)
    }

    fn with_listed_variables<T>(&self, symbols: Symbols<T>) -> Symbols<T> {
        self.variables.iter().fold(symbols, Symbols::variables)
    }

    fn program<'a>(&self, subject: &'a Subject) -> Result<Program<'a>, Error> {
        match (subject, subject.sheet()) {
            (Subject::Formula(formula), _) => Ok(Program::Formula(formula)),
            (_, Some(sheet)) => self.refuse_derivative().map(|()| Program::Sheet(sheet)),
            _ => Err(problem("<image>", Code::BadInput, "an image can only be run").into()),
        }
    }

    fn refuse_derivative(&self) -> Result<(), Error> {
        let refusal =
            || problem("--derive", Code::BadInput, "this takes one formula, and not a sheet");
        if self.derivatives.is_empty() { Ok(()) } else { Err(refusal().into()) }
    }

    fn derived_in<'a, T: Number>(
        &self,
        formula: &'a Formula,
        symbols: &Symbols<T>,
    ) -> Result<Cow<'a, Formula>, Error> {
        self.derivatives.iter().try_fold(Cow::Borrowed(formula), |formula, variable| {
            formula.differentiate_with(variable, symbols).map(Cow::Owned)
        })
    }
}

/// Returns a problem with a file or a setting as a whole, which shows as one line.
pub(crate) fn problem(name: &str, code: Code, message: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(code, Source::from("").named(name), message)
}

fn unknown_type(number_type: NumberType) -> Error {
    let message = format!("a session cannot calculate in {number_type}");
    problem("<session>", Code::Unsupported, message).into()
}
