//! Warnings that depend on which names a formula's caller has declared.

use crate::diagnostic::{Code, Diagnostic, Source, Span};

/// More could not be shown, and each is looked for among the others.
pub(super) const MOST_DOUBTS: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    pub when: When,
    pub warning: Diagnostic,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum When {
    Always,
    /// One of these names is not declared, and so has become a variable that nobody asked for.
    Undeclared(Vec<String>),
    Declared(String),
    /// The caller has not listed the variables, and this constant may be meant as one.
    Unlisted(String),
    /// The number type has fractions, or has none. The offset tells one doubt from another.
    HasFractions(bool, usize),
    /// A grammar's meaning calls this function, and there is none. This one is an error.
    #[cfg_attr(
        not(feature = "workbench"),
        expect(dead_code, reason = "only grammars have meanings")
    )]
    Uncallable(String),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Doubts(Vec<Doubt>);

impl Doubts {
    /// One doubt about the same names is enough.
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
        self.0.len() < MOST_DOUBTS && self.0.iter().all(|doubt| doubt.when != *when)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Doubt> {
        self.0.iter()
    }
}
