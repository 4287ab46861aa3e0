//! The operator table's optional settings, which EmExpr itself does not need.

use super::{Grammar, Operator};
use crate::operation::Operation;

/// The ways in which a number may be written, besides `12`, `1.`, `1.5` and `1e3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LiteralForms(u8);

impl LiteralForms {
    /// No extra forms.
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
    /// All the forms that C has.
    pub const C: Self = Self(31);

    /// Returns the union of two sets of forms.
    #[must_use]
    pub const fn and(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }

    pub(crate) const fn has(self, form: Self) -> bool {
        self.0 & form.0 != 0
    }
}

/// Which names are matched without regard to ASCII case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnyCase {
    /// All names are case-sensitive.
    None,
    /// The names of standard functions and aliases ignore case.
    Functions,
    /// The names of variables and word operators also ignore case.
    Names,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Extensions<'a> {
    pub words: &'a [(&'a str, Operator)],
    pub meanings: &'a [(&'a str, Operation)],
    /// This string and the next two are empty if the table does not set them.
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
    /// Sets the operators that are spelled as a name, or as a name in brackets: `and`, `(int)`.
    ///
    /// ```
    /// use exprloom::emexpr::{Grammar, Operation, Operator};
    ///
    /// const WORDY: Grammar = Grammar::STANDARD
    ///     .words(&[("and", Operator::WORD.left(4)), ("not", Operator::WORD.prefix(12))])
    ///     .meanings(&[("and", Operation::AndThen), ("not", Operation::Not)]);
    /// ```
    words(words: &'a [(&'a str, Operator)]);
    /// Maps operators to operations, which they perform instead of calling the function of the same
    /// name. An operation may be any built-in function of one or two arguments, or any single
    /// instruction. [`AndThen`](Operation::AndThen) and [`OrElse`](Operation::OrElse) make an infix
    /// operator lazy.
    meanings(meanings: &'a [(&'a str, Operation)]);
    /// Sets the precedence of `a ? b : c`, which is lazy and right-associative. Zero forbids it.
    conditional(precedence: u8);
    /// Sets the extra ways in which numbers may be written.
    literal_forms(forms: LiteralForms);
    /// Sets the text that starts a comment which runs to the end of the line.
    line_comment(opener: &'a str);
    /// Sets whether `/* … */` is a comment.
    block_comments(allowed: bool);
    /// Sets the ASCII symbols that names may contain, such as `@` or `$`. A `.` is allowed only
    /// inside a name.
    name_characters(signs: &'a str);
    /// Sets whether a name may contain constant indices: `data[2]`.
    name_indices(allowed: bool);
    /// Sets which names are case-insensitive.
    any_case(names: AnyCase);
    /// Sets an extra assignment symbol, such as `:=`, for a table in which `=` is an operator.
    assignment_sign(sign: &'a str);
    /// Sets whether `x += 1` is allowed, and likewise for every infix operator except comparisons.
    compound_assignment(allowed: bool);
    /// Sets whether assigning to an unknown name creates a local, which later statements can read.
    locals(allowed: bool);
    /// Sets whether the standard names are those of cexpr, with bit operations in every number
    /// type.
    c_library(chosen: bool);
}
