//! The operator table.

use super::extensions::Extensions;
use super::lexer::same;

pub(crate) const LONGEST_OPERATOR: usize = 4;

/// One operator's spelling and how it binds. A higher precedence binds tighter; the lowest is 1.
///
/// An operator calls the function of the same name, with one or two arguments. The caller's
/// function is used if there is one, and otherwise the standard function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// The operator's bytes as a big-endian number, padded at the front with `FF` to make four.
    pub(crate) spelling: u32,
    pub(crate) binding: Binding,
}

/// An operator's precedences before and after an operand. Zero means that it is not allowed there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Binding {
    pub prefix: u8,
    /// The precedence as an infix or postfix operator. `fixity` says which it is.
    pub after: u8,
    pub fixity: Fixity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Left,
    Right,
    Postfix,
}

impl Binding {
    pub(crate) const NOWHERE: Self = Self { prefix: 0, after: 0, fixity: Fixity::Left };
}

impl Operator {
    /// The starting point for an operator in [`Grammar::words`], which supplies its spelling. Give
    /// it a position with a method such as [`left`](Self::left).
    pub const WORD: Self = Self { spelling: 0, binding: Binding::NOWHERE };

    /// Creates an operator. Give it a position with a method such as [`left`](Self::left).
    ///
    /// # Panics
    /// Unless `spelling` is one to four ASCII signs other than `(`, `)`, `,`, `;` and `_`. In a
    /// `const`, that is a compile error.
    pub const fn new(spelling: &str) -> Self {
        assert!(Self::is_spelling(spelling));
        let (mut rest, mut spelling) = (spelling.as_bytes(), u32::MAX);
        while let [byte, tail @ ..] = rest {
            (rest, spelling) = (tail, spelling << 8 | *byte as u32);
        }
        Self { spelling, binding: Binding::NOWHERE }
    }

    #[cfg(feature = "workbench")]
    pub(crate) fn spelling(&self) -> String {
        self.spelling.to_be_bytes().into_iter().filter(u8::is_ascii).map(char::from).collect()
    }

    pub(crate) const fn is_spelling(text: &str) -> bool {
        let mut rest = text.as_bytes();
        while let [byte, tail @ ..] = rest {
            if !byte.is_ascii_punctuation() || matches!(byte, b'(' | b')' | b',' | b';' | b'_') {
                return false;
            }
            rest = tail;
        }
        !text.is_empty() && text.len() <= LONGEST_OPERATOR
    }

    /// Allows it as a prefix operator.
    #[must_use]
    pub const fn prefix(mut self, precedence: u8) -> Self {
        self.binding.prefix = precedence;
        self
    }

    /// Allows it as a left-associative infix operator.
    #[must_use]
    pub const fn left(self, precedence: u8) -> Self {
        self.after(precedence, Fixity::Left)
    }

    /// Allows it as a right-associative infix operator.
    #[must_use]
    pub const fn right(self, precedence: u8) -> Self {
        self.after(precedence, Fixity::Right)
    }

    /// Allows it as a postfix operator. It cannot also be infix.
    #[must_use]
    pub const fn postfix(self, precedence: u8) -> Self {
        self.after(precedence, Fixity::Postfix)
    }

    const fn after(mut self, precedence: u8, fixity: Fixity) -> Self {
        (self.binding.after, self.binding.fixity) = (precedence, fixity);
        self
    }
}

pub(crate) type Resolver = for<'a> fn(&[(&str, &'a str)], &'a str) -> &'a str;

/// The syntax of EmExpr, of cexpr or of a language of your own, as constant data.
///
/// ```
/// use exprloom::emexpr::{Grammar, Operator};
///
/// const TEXTBOOK: Grammar = Grammar::new(&[
///     Operator::new("+").left(1),
///     Operator::new("-").left(1).prefix(3),
///     Operator::new("*").left(2),
///     Operator::new("/").left(2),
///     Operator::new("**").right(4),
/// ])
/// .aliases(&[("**", "^")])
/// .assignment(false);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Grammar<'a> {
    pub(crate) operators: &'a [Operator],
    pub(crate) aliases: &'a [(&'a str, &'a str)],
    /// The function that resolves aliases. It is set with them, so a table without any does not
    /// link it.
    pub(crate) resolver: Option<Resolver>,
    pub(crate) postfix_functions: u8,
    pub(crate) operator_calls: bool,
    pub(crate) assignment: bool,
    pub(crate) extensions: Extensions<'a>,
    /// True if any extension was set. Otherwise the compiler leaves out the code for extensions.
    pub(crate) is_extended: bool,
    /// Whether this is [`Grammar::CEXPR`], with nothing changed.
    pub(crate) is_cexpr: bool,
}

impl<'a> Grammar<'a> {
    /// EmExpr's own table. The most common operators come first, so that they are found soonest.
    pub const STANDARD: Self = Self::new(&[
        Operator::new("*").left(7).prefix(12),
        Operator::new("+").left(6).prefix(12),
        Operator::new("-").left(6).prefix(12),
        Operator::new("/").left(7).prefix(12),
        Operator::new("^").right(8).prefix(12),
        Operator::new("%").left(7).prefix(12),
        Operator::new("&").left(7).prefix(12),
        Operator::new("|").left(6).prefix(12),
        Operator::new("<").left(5).prefix(12),
        Operator::new(">").left(5).prefix(12),
        Operator::new("<=").left(5).prefix(12),
        Operator::new(">=").left(5).prefix(12),
        Operator::new("==").left(5).prefix(12),
        Operator::new("!=").left(5).prefix(12),
        Operator::new("&&").left(4).prefix(12),
        Operator::new("||").left(3).prefix(12),
        Operator::new("^^").left(3).prefix(12),
        Operator::new("!").prefix(12),
        Operator::new("~").prefix(12),
    ]);

    /// Creates a grammar with these operators. Postfix functions have precedence 11, and both
    /// operator calls and assignment are allowed.
    pub const fn new(operators: &'a [Operator]) -> Self {
        let (aliases, resolver) = (&[], None);
        Self {
            operators,
            aliases,
            resolver,
            postfix_functions: 11,
            operator_calls: true,
            assignment: true,
            extensions: Extensions::NONE,
            is_extended: false,
            is_cexpr: false,
        }
    }

    /// Sets aliases for operators and functions. Each pair is a new spelling and the name it stands
    /// for.
    #[must_use]
    pub const fn aliases(mut self, aliases: &'a [(&'a str, &'a str)]) -> Self {
        (self.aliases, self.is_cexpr) = (aliases, false);
        self.resolver = Some(|aliases, name| {
            let alias = aliases.iter().find(|(alias, _)| same(alias.as_bytes(), name.as_bytes()));
            alias.map_or(name, |(_, meaning)| meaning)
        });
        self
    }

    #[inline]
    pub(crate) fn resolve(&self, name: &'a str) -> &'a str {
        self.resolver.map_or(name, |resolve| resolve(self.aliases, name))
    }

    /// Sets the precedence of a function written after its operand, as in `900 K`. Zero forbids
    /// this.
    #[must_use]
    pub const fn postfix_functions(mut self, precedence: u8) -> Self {
        (self.postfix_functions, self.is_cexpr) = (precedence, false);
        self
    }

    /// Sets whether an operator may be called as a function: `-(1, 2)`, `&&(x, y, z)`.
    #[must_use]
    pub const fn operator_calls(mut self, allowed: bool) -> Self {
        (self.operator_calls, self.is_cexpr) = (allowed, false);
        self
    }

    /// Sets whether a statement may start with `name =`.
    #[must_use]
    pub const fn assignment(mut self, allowed: bool) -> Self {
        (self.assignment, self.is_cexpr) = (allowed, false);
        self
    }
}
