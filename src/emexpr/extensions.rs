//! What an operator table can say beyond EmExpr's own needs.

use super::{Grammar, Operator};
use crate::operation::Operation;

/// The ways in which a number may be written, besides `12`, `1.`, `1.5` and `1e3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LiteralForms(u8);

impl LiteralForms {
    /// No others.
    pub const NONE: Self = Self(0);
    /// `.5`.
    pub const BARE_POINT: Self = Self(1);
    /// `0x1F`.
    pub const HEXADECIMAL: Self = Self(2);
    /// `0b101`.
    pub const BINARY: Self = Self(4);
    /// `010` is 8.
    pub const OCTAL: Self = Self(8);
    /// C's `f`, `u` and `l` after a number, which are ignored.
    pub const SUFFIXES: Self = Self(16);
    /// All of C's.
    pub const C: Self = Self(31);

    /// These forms and the others.
    #[must_use]
    pub const fn and(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }

    pub(crate) const fn has(self, form: Self) -> bool {
        self.0 & form.0 != 0
    }
}

/// Which names may be written in any case of ASCII's letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnyCase {
    /// None.
    None,
    /// Those of the standard functions, and aliases.
    Functions,
    /// Also those of variables, and word operators.
    Names,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Extensions<'a> {
    pub words: &'a [(&'a str, Operator)],
    pub meanings: &'a [(&'a str, Operation)],
    /// These three are empty if there is none.
    pub line_comment: &'a str,
    pub name_characters: &'a str,
    pub assignment_sign: &'a str,
    pub conditional: u8,
    pub literal_forms: LiteralForms,
    pub any_case: AnyCase,
    pub block_comments: bool,
    pub name_indices: bool,
    pub compound_assignment: bool,
    pub locals: bool,
    pub c_library: bool,
}

impl Extensions<'_> {
    pub(crate) const NONE: Self = Self {
        words: &[],
        meanings: &[],
        line_comment: "",
        name_characters: "",
        assignment_sign: "",
        conditional: 0,
        literal_forms: LiteralForms::NONE,
        any_case: AnyCase::None,
        block_comments: false,
        name_indices: false,
        compound_assignment: false,
        locals: false,
        c_library: false,
    };
}

macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident($value:ident: $type:ty);)*) => {
        /// A table with any of these settings makes the on-device compiler about 3.5 KB larger.
        impl<'a> Grammar<'a> {
            $(
                $(#[$doc])*
                #[must_use]
                pub const fn $name(mut self, $value: $type) -> Self {
                    (self.extensions.$name, self.is_extended, self.is_cexpr) = ($value, true, false);
                    self
                }
            )*
        }
    };
}

settings! {
    /// Operators that are spelt as a name is, or as a name in brackets: `and`, `(int)`.
    ///
    /// ```
    /// use exprloom::emexpr::{Grammar, Operation, Operator};
    ///
    /// const WORDY: Grammar = Grammar::STANDARD
    ///     .words(&[("and", Operator::WORD.left(4)), ("not", Operator::WORD.prefix(12))])
    ///     .meanings(&[("and", Operation::AndThen), ("not", Operation::Not)]);
    /// ```
    words(words: &'a [(&'a str, Operator)]);
    /// Operators that do an operation, in place of calling the function of their name. It may be
    /// any built-in function of one or two arguments, or what an instruction does;
    /// [`AndThen`](Operation::AndThen) and [`OrElse`](Operation::OrElse) make an infix operator lazy.
    meanings(meanings: &'a [(&'a str, Operation)]);
    /// The precedence of `a ? b : c`, which is lazy and groups to the right. Zero forbids it.
    conditional(precedence: u8);
    /// How else numbers may be written.
    literal_forms(forms: LiteralForms);
    /// What starts a comment that runs to the line's end.
    line_comment(opener: &'a str);
    /// Whether `/* … */` is a comment.
    block_comments(allowed: bool);
    /// ASCII signs that count as letters, such as `@` or `$`. A `.` counts only inside a name.
    name_characters(signs: &'a str);
    /// Whether a name may hold constant indices: `data[2]`.
    name_indices(allowed: bool);
    /// Which names ignore their letters' case.
    any_case(names: AnyCase);
    /// One more sign that assigns, such as `:=`, for a table in which `=` is an operator.
    assignment_sign(sign: &'a str);
    /// Whether `x += 1` assigns, and so on for each infix operator that does not compare.
    compound_assignment(allowed: bool);
    /// Whether a statement may assign to a name that is no variable, for later statements to read.
    locals(allowed: bool);
    /// Whether the standard names are cexpr's, and bit operations work in every number type.
    c_library(chosen: bool);
}
