//! The names that a formula is compiled against.

use std::any::{Any, type_name};
use std::fmt;
use std::sync::Arc;

use crate::diagnostic::Report;
use crate::ir::{Ir, Points};
use crate::options::Options;
use crate::vm::{Arity, Declaration};

pub(crate) type Names = indexmap::IndexSet<String, foldhash::fast::RandomState>;

/// The variables and functions that a formula may use, for the number type `T`.
///
/// ```
/// use exprloom::{Definition, Formula, Language, Symbols};
///
/// let symbols = Symbols::new()
///     .variables(["r"])
///     .define(Definition::parse(Language::Mep, "area(r) = pi * r^2")?)
///     .function("percent", 2, |x: &[f64]| Ok(100.0 * x[0] / x[1]));
/// let program = Formula::parse(Language::Mep, "percent(area(r), area(2r))")?.compile(&symbols)?;
/// assert_eq!(program.eval(&[3.0])?, 25.0);
/// # Ok::<(), exprloom::Error>(())
/// ```
pub struct Symbols<T> {
    pub(crate) variables: Arc<Names>,
    pub(crate) unknown_names: UnknownNames,
    pub(crate) natives: Arc<Vec<Native<T>>>,
    pub(crate) constants: Arc<Constants>,
    /// The definitions, sorted by name and then by number of parameters.
    pub(crate) definitions: Vec<Arc<Defined>>,
}

/// Which unknown names become variables, after the listed ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnknownNames {
    None,
    Assigned,
    All,
}

/// A function that is written as a formula.
#[derive(Debug)]
pub(crate) struct Defined {
    pub name: String,
    pub parameters: Vec<String>,
    /// The formula. A table has none, and keeps its points in `role`.
    pub body: Option<Ir>,
    pub options: Options,
    pub report: Report,
    pub role: Role,
}

#[derive(Debug)]
pub(crate) enum Role {
    /// A function, which is inlined wherever it is used.
    Function,
    /// A value of a sheet. It is calculated once a run when it is compiled as part of a sheet.
    Value,
    Table(Points),
}

impl Defined {
    /// Returns the name and the number of parameters, which together identify a definition.
    pub(crate) fn key(&self) -> (&str, usize) {
        (&self.name, self.parameters.len())
    }
}

/// Each value is a `T`. Erasing that type lets symbols be shared between threads whatever `T` is.
type Constants =
    indexmap::IndexMap<String, Arc<dyn Any + Send + Sync>, foldhash::fast::RandomState>;

/// The part of `Symbols` that resolving names needs. It has no number type, so that the resolver
/// is compiled only once.
pub(crate) struct Declared<'a> {
    pub variables: &'a Arc<Names>,
    pub unknown_names: UnknownNames,
    pub natives: Vec<Declaration<'a>>,
    pub constants: &'a Constants,
    pub definitions: &'a [Arc<Defined>],
}

impl Declared<'_> {
    pub(crate) fn find_definition(&self, key: (&str, usize)) -> Option<usize> {
        self.definitions.binary_search_by_key(&key, |definition| definition.key()).ok()
    }

    /// Returns every name that it declares.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        let defined = self.definitions.iter().map(|definition| &definition.name);
        let owned = self.variables.iter().chain(self.constants.keys()).chain(defined);
        owned.map(String::as_str).chain(self.natives.iter().map(|native| native.name))
    }

    pub(crate) fn takes_arguments(&self, name: &str) -> bool {
        let first = self.definitions.partition_point(|definition| definition.key() < (name, 1));
        self.definitions.get(first).is_some_and(|f| f.name == name)
            || self.natives.iter().any(|f| f.name == name && f.arity != Arity::exactly(0))
    }
}

/// The code of a caller's function. It takes the caller's context and the arguments.
type Body<T> = Arc<dyn Fn(&mut dyn Any, &[T]) -> Result<T, Failure> + Send + Sync>;

/// Why a function of the caller's gave no value.
#[derive(Clone)]
pub(crate) enum Failure {
    Code(i32),
    Error(Arc<dyn std::error::Error + Send + Sync>),
    /// It needs a context of the type with this name.
    NoContext(&'static str),
    OnlyOnDevice,
}

/// A function of the caller's.
pub(crate) struct Native<T> {
    pub name: String,
    pub arity: Arity,
    pub pure: bool,
    pub body: Body<T>,
}

impl<T> Native<T> {
    /// Calls the function at compile time. Returns `None` if it is not pure, or if it fails.
    pub(crate) fn fold(&self, arguments: &[T]) -> Option<T> {
        self.pure.then(|| (self.body)(&mut (), arguments).ok()).flatten()
    }

    pub(crate) fn declaration(&self) -> Declaration<'_> {
        Declaration { name: &self.name, arity: self.arity, pure: self.pure }
    }
}

impl<T> Symbols<T> {
    /// Returns symbols with no functions. Each unknown name becomes a variable, in order of first use.
    pub fn new() -> Self {
        Self {
            variables: Arc::default(),
            unknown_names: UnknownNames::All,
            natives: Arc::default(),
            constants: Arc::default(),
            definitions: Vec::new(),
        }
    }

    /// Fixes the variables and their order; any other name is then an error. A name that is
    /// listed twice keeps its first place.
    #[must_use]
    pub fn variables(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.variables = Arc::new(names.into_iter().map(Into::into).collect());
        self.unknown_names = UnknownNames::None;
        self
    }

    /// Lets a formula assign to names that [`variables`](Self::variables) did not list. They
    /// become variables after the listed ones.
    #[must_use]
    pub fn allow_new_assignments(mut self) -> Self {
        if self.unknown_names == UnknownNames::None {
            self.unknown_names = UnknownNames::Assigned;
        }
        self
    }

    /// Adds a function that is called on every evaluation, in the order written. An error code
    /// comes back in a diagnostic.
    ///
    /// An image calls functions by their place in the order that they are added, which a device's
    /// table must share.
    #[must_use]
    pub fn function(
        self,
        name: impl Into<String>,
        arity: impl Into<Arity>,
        body: impl Fn(&[T]) -> Result<T, i32> + Send + Sync + 'static,
    ) -> Self {
        self.with(Native {
            name: name.into(),
            arity: arity.into(),
            pure: false,
            body: Arc::new(move |_, arguments| body(arguments).map_err(Failure::Code)),
        })
    }

    /// Like [`function`](Self::function), for one whose result depends on its arguments alone.
    /// The compiler may call it, and may merge calls.
    #[must_use]
    pub fn pure_function(
        self,
        name: impl Into<String>,
        arity: impl Into<Arity>,
        body: impl Fn(&[T]) -> Result<T, i32> + Send + Sync + 'static,
    ) -> Self {
        self.with(Native {
            name: name.into(),
            arity: arity.into(),
            pure: true,
            body: Arc::new(move |_, arguments| body(arguments).map_err(Failure::Code)),
        })
    }

    /// Like [`function`](Self::function), for one that takes a context and has errors of its own.
    ///
    /// [`Program::run_with`](crate::Program::run_with) lends it the context, and
    /// [`Error::downcast_ref`](crate::Error::downcast_ref) gives its error back.
    ///
    /// ```
    /// use exprloom::{Formula, Symbols};
    /// use std::sync::mpsc::{Receiver, TryRecvError, channel};
    ///
    /// let symbols = Symbols::new()
    ///     .function_with("next", 0, |samples: &mut Receiver<f64>, _| samples.try_recv());
    /// let program = "2 * next()".parse::<Formula>()?.compile(&symbols)?;
    ///
    /// let (sender, mut samples) = channel();
    /// sender.send(21.0).unwrap();
    /// assert_eq!(program.run_with(&mut samples, &mut [])?, 42.0);
    /// let error = program.run_with(&mut samples, &mut []).unwrap_err();
    /// assert_eq!(error.downcast_ref(), Some(&TryRecvError::Empty));
    /// # Ok::<(), exprloom::Error>(())
    /// ```
    #[must_use]
    pub fn function_with<C: Any, E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        self,
        name: impl Into<String>,
        arity: impl Into<Arity>,
        body: impl Fn(&mut C, &[T]) -> Result<T, E> + Send + Sync + 'static,
    ) -> Self {
        let body: Body<T> = Arc::new(move |context, arguments| {
            let context = context.downcast_mut().ok_or(Failure::NoContext(type_name::<C>()))?;
            body(context, arguments).map_err(|error| Failure::Error(error.into().into()))
        });
        self.with(Native { name: name.into(), arity: arity.into(), pure: false, body })
    }

    /// Gives a name a value that is fixed when the formula is compiled, so that it takes no
    /// variable. It hides a standard constant, and an earlier one of the same name.
    #[must_use]
    pub fn constant(mut self, name: impl Into<String>, value: T) -> Self
    where
        T: Clone + Send + Sync + 'static,
    {
        Arc::make_mut(&mut self.constants).insert(name.into(), Arc::new(value));
        self
    }

    /// Adds a function that only the device has. On the host, a call fails with code -1.
    #[must_use]
    pub fn device_function(self, name: impl Into<String>, arity: impl Into<Arity>) -> Self {
        let body: Body<T> = Arc::new(|_, _| Err(Failure::OnlyOnDevice));
        self.with(Native { name: name.into(), arity: arity.into(), pure: false, body })
    }

    /// Returns the index of the definition with this name and arity, or else where to insert it.
    #[inline]
    pub(crate) fn find_definition(&self, key: (&str, usize)) -> Result<usize, usize> {
        self.definitions.binary_search_by_key(&key, |definition| definition.key())
    }

    #[inline]
    pub(crate) fn declared(&self) -> Declared<'_> {
        let Self { variables, unknown_names, natives, constants, definitions } = self;
        let natives = natives.iter().map(Native::declaration).collect();
        Declared { variables, unknown_names: *unknown_names, natives, constants, definitions }
    }

    fn with(mut self, native: Native<T>) -> Self {
        Arc::make_mut(&mut self.natives).push(native);
        self
    }
}

impl<T> Default for Symbols<T> {
    fn default() -> Self {
        Self::new()
    }
}

// These are not derived, because that would require `T` to implement them too.
impl<T> Clone for Native<T> {
    fn clone(&self) -> Self {
        Self { name: self.name.clone(), body: self.body.clone(), ..*self }
    }
}

impl<T> Clone for Symbols<T> {
    fn clone(&self) -> Self {
        let (variables, natives) = (self.variables.clone(), self.natives.clone());
        Self {
            variables,
            natives,
            constants: self.constants.clone(),
            unknown_names: self.unknown_names,
            definitions: self.definitions.clone(),
        }
    }
}

impl<T> fmt::Debug for Symbols<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let natives = self.natives.iter().map(|native| native.name.as_str());
        let functions: Vec<_> =
            natives.chain(self.definitions.iter().map(|f| f.name.as_str())).collect();
        (f.debug_struct("Symbols").field("variables", &self.variables))
            .field("functions", &functions)
            .finish_non_exhaustive()
    }
}
