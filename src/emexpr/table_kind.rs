//! What the compiler knows of a table when it is built, so that a firmware links no code for
//! settings that its table lacks.

use super::Grammar;

pub(super) trait TableKind {
    /// Whether the table may have extensions.
    const EXTENDED: bool;

    /// The table to read, given the one that the caller set.
    #[inline(always)]
    fn table<'a>(given: &'a Grammar<'a>) -> &'a Grammar<'a> {
        given
    }
}

pub(super) struct Plain;

impl TableKind for Plain {
    const EXTENDED: bool = false;
}

pub(super) struct Extended;

impl TableKind for Extended {
    const EXTENDED: bool = true;
}

/// [`Grammar::CEXPR`] as it comes. Its settings are constants, which the optimiser folds.
pub(super) struct Cexpr;

impl TableKind for Cexpr {
    const EXTENDED: bool = true;

    #[inline(always)]
    fn table<'a>(_: &'a Grammar<'a>) -> &'a Grammar<'a> {
        static CEXPR: Grammar<'static> = Grammar::CEXPR;
        &CEXPR
    }
}
