//! Tcl's tokens, which both the lexer and the scanner of substitutions produce.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Number,
    Boolean,
    Function,
    Open,
    Close,
    Comma,
    Question,
    Colon,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    NotEqual,
    SameText,
    OtherText,
    InList,
    NotInList,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRight,
    Plus,
    Minus,
    Times,
    Slash,
    Percent,
    Power,
    Not,
    BitNot,

    /// A whole `{block}`, `"string"`, `$variable` or `[command]`. `substitution` later splits it
    /// into the tokens below.
    Substituted,
    Block,
    Word,
    WordEnd,
    Text,
    Variable,
    Array,
    Script,
    CommandEnd,
    ScriptEnd,

    /// A word that is not an operator, a function or a boolean, which is an error.
    Bareword,
    Missing,
    Juxtaposed,
}

pub(super) fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() && (c.is_ascii() || c.is_alphabetic()) || c == '_'
}
