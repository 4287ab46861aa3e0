//! How tightly the parts of notation hold together, as a reader sees it.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    /// Cases, and statements.
    Loosest,
    Bitwise,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Signed,
    /// A fraction, a root, a power or a factorial: one factor, but not fit to be a power's base.
    Compound,
    Atom,
}

impl Level {
    /// What the right operand of an operator at this level must be.
    pub(super) fn tighter(self) -> Self {
        match self {
            Self::Loosest | Self::Bitwise | Self::Or => Self::And,
            Self::And => Self::Comparison,
            Self::Comparison => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product => Self::Signed,
            Self::Signed | Self::Compound | Self::Atom => Self::Atom,
        }
    }
}
