//! Deferred warnings, called doubts. The parser records each with a condition, such as a name being
//! undeclared, and the resolver reports those whose condition holds.

use crate::diagnostic::{Code, Diagnostic, Source, Span};

/// The most doubts kept for a formula. More could not be shown, and adding one takes a linear search.
pub(super) const MAX_DOUBTS: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    pub when: When,
    pub warning: Diagnostic,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum When {
    Always,
    /// At least one of these names is not declared, and so has become a variable by accident.
    Undeclared(Vec<String>),
    Declared(String),
    /// The caller has not listed the variables, so this constant's name may be meant as a variable.
    Unlisted(String),
    /// The number type has fractions (true) or has none (false). The source offset keeps such
    /// doubts distinct.
    HasFractions(bool, usize),
    /// A grammar's meaning calls this function, and it is not defined. This case is an error, not a
    /// warning.
    #[cfg_attr(
        not(feature = "workbench"),
        expect(dead_code, reason = "only grammars have meanings")
    )]
    Uncallable(String),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Doubts(Vec<Doubt>);

impl Doubts {
    /// Records a warning, unless one with the same condition is already recorded or the list is full.
    pub(crate) fn add(
        &mut self,
        when: When,
        code: Code,
        source: &Source,
        span: Span,
        describe: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        if self.has_room_for(&when) {
            let warning = describe(Diagnostic::new(code, source.clone(), "").with_label(span, ""));
            self.0.push(Doubt { when, warning });
        }
    }

    #[cfg(feature = "workbench")]
    pub(crate) fn keep(&mut self, when: When, warning: &Diagnostic) {
        if self.has_room_for(&when) {
            self.0.push(Doubt { when, warning: warning.clone() });
        }
    }

    fn has_room_for(&self, when: &When) -> bool {
        self.0.len() < MAX_DOUBTS && self.0.iter().all(|doubt| doubt.when != *when)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Doubt> {
        self.0.iter()
    }
}
