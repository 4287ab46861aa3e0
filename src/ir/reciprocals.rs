//! MEP's `cot`, `sec` and `csc`. They are expanded into quotients, so any firmware can run them.

use super::Vocabulary;
use crate::operation::Operation;
use crate::vm::Builtin;

/// Each name, with the functions in its numerator and denominator.
const RECIPROCALS: [(&str, Option<&str>, &str); 3] =
    [("cot", Some("cos"), "sin"), ("sec", None, "cos"), ("csc", None, "sin")];

/// The quotient of two functions of the same argument. If `top` is `None`, the numerator is 1.
#[derive(Clone, Copy)]
pub(crate) struct Quotient {
    pub top: Option<Builtin>,
    pub bottom: Builtin,
}

impl Vocabulary {
    pub(crate) fn reciprocals(&self) -> impl Iterator<Item = &'static str> + use<> {
        let has_them = self.has_reciprocals;
        RECIPROCALS.into_iter().map(|(name, ..)| name).filter(move |_| has_them)
    }

    pub(crate) fn is_reciprocal(&self, name: &str) -> bool {
        self.reciprocals().any(|known| known == name)
    }

    /// Returns the quotient that a call of `cot`, `sec` or `csc` expands to.
    ///
    /// Returns `None` if the caller `may_define_later` a function of this name, so that the call
    /// stays as it is. A call in degrees is expanded even then, since a transformed formula is read
    /// in radians.
    pub(crate) fn quotient(
        &self,
        name: &str,
        arguments: usize,
        may_define_later: bool,
    ) -> Option<Quotient> {
        let (_, top, bottom) = RECIPROCALS.into_iter().find(|(known, ..)| *known == name)?;
        let builtin = |name| match self.find(name, arguments)? {
            Operation::Builtin(builtin) => Some(builtin),
            _ => None,
        };
        let quotient = Quotient { top: top.and_then(builtin), bottom: builtin(bottom)? };
        let is_in_degrees = matches!(quotient.bottom, Builtin::SIND | Builtin::COSD);
        (self.has_reciprocals && (is_in_degrees || !may_define_later)).then_some(quotient)
    }
}
