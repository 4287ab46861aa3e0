//! What still differs between languages after parsing: their standard names, and their rules for
//! names and numbers.
//!
//! The shared stages consult a `Vocabulary`, and never test which language a formula is in.

use super::functions::{CALCULATOR, IN_DEGREES, ONLY_MEP, SPECIALIST};
use super::symbols::spelt_out;
use super::{Literals, Meaning, NodeId, Tree};
use crate::operation::{Entry, Operation};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vocabulary {
    /// Earlier tables take precedence.
    pub tables: &'static [&'static [Entry]],
    /// Functions that work, but that help and completion do not suggest.
    pub specialist: &'static [Entry],
    pub literals: Literals,
    pub signs: &'static Signs,
    /// True if a variable shadows a constant of the same name. Otherwise the name is ambiguous.
    pub constants_yield: bool,
    /// Whether a name with no brackets after it may call a function of no arguments.
    pub bare_names_call: bool,
    /// Whether `α` and `alpha` are one name.
    pub spells_out_letters: bool,
    /// Whether `7/2` and `7.0/2` differ, so that the number type needs both integers and floats.
    pub has_typed_numbers: bool,
    /// True if function names ignore case, so that `ABS` is `abs`.
    pub functions_in_any_case: bool,
    /// True if a function's name may end in C's `f`, so that `sqrtf` is `sqrt`.
    pub has_float_suffix: bool,
    pub variables_in_any_case: bool,
    /// True if assigning to a name that is not a variable creates a local, which lasts until the
    /// formula ends.
    pub has_locals: bool,
    /// True if `&`, `|` and `~` are rejected in number types that have fractions.
    pub bits_need_integers: bool,
    /// Whether `cot`, `sec` and `csc` are functions, unless the caller has its own.
    pub has_reciprocals: bool,
}

/// The spellings that differ between languages, for use in messages and traces.
#[derive(Debug)]
pub(crate) struct Signs {
    /// The prefix of a variable's name, such as Tcl's `$`.
    pub variable: &'static str,
    pub power: &'static str,
    pub modulo: &'static str,
    pub conditional: &'static str,
    pub and: &'static str,
    pub or: &'static str,
}

impl Signs {
    pub(crate) const USUAL: Self =
        Self { variable: "", power: "^", modulo: "mod", conditional: "if", and: "and", or: "or" };
}

impl Default for &Signs {
    fn default() -> Self {
        &Signs::USUAL
    }
}

impl Vocabulary {
    /// MEP's vocabulary. Formulas from the `Builder` use it too, since it names every built-in
    /// function.
    pub(crate) const MEP: Self = Self {
        tables: &[CALCULATOR, ONLY_MEP],
        specialist: SPECIALIST,
        literals: Literals::Decimal,
        signs: &Signs::USUAL,
        constants_yield: true,
        bare_names_call: true,
        spells_out_letters: false,
        has_typed_numbers: false,
        functions_in_any_case: false,
        has_float_suffix: false,
        variables_in_any_case: false,
        has_locals: false,
        bits_need_integers: false,
        has_reciprocals: true,
    };

    pub(crate) fn mep(degrees: bool) -> &'static Self {
        const DEGREES: Vocabulary =
            Vocabulary { tables: &[IN_DEGREES, CALCULATOR, ONLY_MEP], ..Vocabulary::MEP };
        if degrees { &DEGREES } else { &Self::MEP }
    }

    /// Returns the vocabulary of AsciiMath and mEval, which has only the basic functions. There, a
    /// name before a bracket is a factor unless it names a function, so adding a function could
    /// change what a formula means.
    pub(crate) fn notation(degrees: bool) -> Self {
        let tables: &[_] = if degrees { &[IN_DEGREES, CALCULATOR] } else { &[CALCULATOR] };
        Self {
            tables,
            specialist: &[],
            spells_out_letters: true,
            has_reciprocals: false,
            ..Self::MEP
        }
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &'static Entry> + use<> {
        self.tables.iter().copied().flatten()
    }

    #[inline]
    pub(crate) fn find(&self, name: &str, arguments: usize) -> Option<Operation> {
        let is_loose = arguments > 0 && (self.functions_in_any_case || self.has_float_suffix);
        self.find_exactly(name, arguments).or_else(|| {
            is_loose.then(|| self.find_exactly(&self.standard_spelling(name), arguments))?
        })
    }

    /// Returns a function's standard name, such as `sqrt` for `SQRTF`, as far as this vocabulary
    /// allows such variants.
    pub(crate) fn standard_spelling(&self, name: &str) -> String {
        let mut name =
            if self.functions_in_any_case { name.to_ascii_lowercase() } else { name.to_owned() };
        if self.has_float_suffix && name.ends_with('f') && !self.has(&name) {
            name.pop();
        }
        name
    }

    fn find_exactly(&self, name: &str, arguments: usize) -> Option<Operation> {
        // Every variable is looked up with no arguments. Skip the specialist functions then, since
        // all of them take some.
        let specialist = if arguments == 0 { &[] } else { self.specialist };
        let mut entries = self.entries().chain(specialist);
        entries
            .find(|entry| entry.name == name && entry.arity.accepts(arguments))
            .map(|entry| entry.operation)
    }

    /// Returns the operation of a node that applies one, or that names a standard function or constant.
    pub(crate) fn operation_of(&self, tree: &Tree<Meaning>, node: NodeId) -> Option<Operation> {
        match tree.kind(node) {
            Meaning::Apply(operation) => Some(operation),
            Meaning::Call(name) | Meaning::Name(name) => {
                self.find(tree.text(name), tree.children(node).len())
            }
            _ => None,
        }
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.entries().chain(self.specialist).any(|entry| entry.name == name)
    }

    /// Returns true if the name `used` in a formula refers to the name that the caller `declared`.
    #[inline]
    pub(crate) fn is_same_name(&self, declared: &str, used: &str) -> bool {
        // A letter's spelled-out name is never shorter than its glyph, so this is a cheap first test.
        let may_be_alias = self.spells_out_letters && declared.len() <= used.len();
        declared == used
            || (self.variables_in_any_case && declared.eq_ignore_ascii_case(used))
            || (may_be_alias && !declared.is_ascii() && spelt_out(declared) == used)
    }

    /// Returns true if the name is a standard function that takes arguments.
    pub(crate) fn is_function(&self, name: &str) -> bool {
        self.entries().any(|entry| entry.name == name && entry.arity.least > 0)
    }
}
