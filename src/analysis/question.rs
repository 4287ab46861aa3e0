//! The settings of an analysis.

use std::fmt::{self, Display};
use std::sync::Arc;

use indexmap::IndexMap;

use super::libm::Libm;

/// The ranges of the inputs, the allowed error, and how much work the analysis may do. A number can
/// be given as any value that displays as a decimal.
///
/// A range given here overrides the range that a sheet declares for the same input.
#[derive(Clone)]
pub struct Question {
    pub(crate) ranges: IndexMap<String, Range>,
    pub(crate) libm: Option<Libm>,
    pub(super) max_error: Option<f64>,
    pub(super) effort: u32,
    pub(super) progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Range {
    pub low: String,
    pub high: String,
    pub step: Option<String>,
}

impl Question {
    /// Creates a question with no ranges, no limit on the error, and an effort of 100.
    pub fn new() -> Self {
        Self { ranges: IndexMap::new(), libm: None, max_error: None, effort: 100, progress: None }
    }

    /// Lets an input take every value of the number type from `low` to `high`.
    #[must_use]
    pub fn range(mut self, name: impl Into<String>, low: impl Display, high: impl Display) -> Self {
        self.ranges.insert(
            name.into(),
            Range { low: low.to_string(), high: high.to_string(), step: None },
        );
        self
    }

    /// Lets an input take `low`, `low + step` and so on, up to `high`.
    #[must_use]
    pub fn steps(
        mut self,
        name: impl Into<String>,
        low: impl Display,
        high: impl Display,
        step: impl Display,
    ) -> Self {
        let range =
            Range { low: low.to_string(), high: high.to_string(), step: Some(step.to_string()) };
        self.ranges.insert(name.into(), range);
        self
    }

    /// Fixes an input at one value.
    #[must_use]
    pub fn value(self, name: impl Into<String>, value: impl Display) -> Self {
        self.range(name, &value, &value)
    }

    /// Sets the largest allowed error. The analysis then [holds](super::Analysis::holds) only if
    /// every output is proved to be this accurate.
    #[must_use]
    pub fn max_error(self, max_error: f64) -> Self {
        Self { max_error: Some(max_error), ..self }
    }

    /// Names the math library that the device calls. The default is the sheet's, or else Rust's.
    #[must_use]
    pub fn libm(self, libm: Libm) -> Self {
        Self { libm: Some(libm), ..self }
    }

    /// Sets how much work the search may do. An effort of 100 takes about a second. More effort may
    /// tighten a bound, or decide whether a fault can happen.
    #[must_use]
    pub fn effort(self, effort: u32) -> Self {
        Self { effort, ..self }
    }

    /// Sets a callback, which is called periodically with the share of the effort spent, from 0 to 1.
    #[must_use]
    pub fn progress(self, callback: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(callback)), ..self }
    }
}

impl Default for Question {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Question").field("ranges", &self.ranges).finish_non_exhaustive()
    }
}

impl Range {
    pub(crate) fn is_one_value(&self) -> bool {
        self.low == self.high
    }
}

impl Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.low, self.high)?;
        self.step.iter().try_for_each(|step| write!(f, " step {step}"))
    }
}
