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

    /// A whole `{block}`, `"string"`, `$variable` or `[command]`, which becomes the tokens below.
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

    /// A word that is none of the above, which is a mistake.
    Bareword,
    Missing,
    Juxtaposed,
}

pub(super) fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() && (c.is_ascii() || c.is_alphabetic()) || c == '_'
}
