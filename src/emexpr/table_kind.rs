//! Describes an operator table at Rust compile time, so that firmware links no code for settings
//! that its table does not use.

use super::Grammar;

pub(super) trait TableKind {
    /// Whether the table may have extensions.
    const EXTENDED: bool;

    /// Returns the table to use, given the one that the caller set.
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

/// The unmodified [`Grammar::CEXPR`]. Its settings are constants, which the optimiser folds.
pub(super) struct Cexpr;

impl TableKind for Cexpr {
    const EXTENDED: bool = true;

    #[inline(always)]
    fn table<'a>(_: &'a Grammar<'a>) -> &'a Grammar<'a> {
        static CEXPR: Grammar<'static> = Grammar::CEXPR;
        &CEXPR
    }
}
