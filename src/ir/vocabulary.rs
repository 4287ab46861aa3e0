//! What is peculiar to a language once it is parsed: its standard names, and its policies.
//!
//! The shared stages read these, and never ask which language they have.

use super::functions::{CALCULATOR, IN_DEGREES, ONLY_MEP, SPECIALIST};
use super::symbols::spelt_out;
use super::{Literals, Meaning, NodeId, Tree};
use crate::operation::{Entry, Operation};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vocabulary {
    /// Earlier tables take precedence.
    pub tables: &'static [&'static [Entry]],
    /// Functions that work, but that no help or completion offers.
    pub specialist: &'static [Entry],
    pub literals: Literals,
    pub signs: &'static Signs,
    /// Whether a variable hides a constant of its name. Otherwise the name is ambiguous.
    pub constants_yield: bool,
    /// Whether a name with no brackets after it may call a function of no arguments.
    pub bare_names_call: bool,
    /// Whether `α` and `alpha` are one name.
    pub spells_out_letters: bool,
    /// Whether `7/2` and `7.0/2` differ, so that the number type needs both integers and floats.
    pub has_typed_numbers: bool,
    /// Whether `ABS` is `abs`; and whether `sqrtf` is `sqrt`.
    pub functions_in_any_case: bool,
    pub has_float_suffix: bool,
    pub variables_in_any_case: bool,
    /// Whether a name that is assigned and is no variable lasts only to the formula's end.
    pub has_locals: bool,
    /// Whether `&`, `|` and `~` are refused in the types that have fractions.
    pub bits_need_integers: bool,
    /// Whether `cot`, `sec` and `csc` are functions, unless the caller has its own.
    pub has_reciprocals: bool,
}

/// How messages and traces write what languages spell differently.
#[derive(Debug)]
pub(crate) struct Signs {
    /// What stands before a variable's name.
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
    /// Also that of built formulas, since it has a name for every built-in function.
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

    /// In notation a name before a bracket multiplies it, unless it is a function's. So one more
    /// function could change what a formula means, and notation has only the calculator's.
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

    /// `sqrt` for `SQRTF`, as far as the policies allow.
    pub(crate) fn standard_spelling(&self, name: &str) -> String {
        let mut name =
            if self.functions_in_any_case { name.to_ascii_lowercase() } else { name.to_owned() };
        if self.has_float_suffix && name.ends_with('f') && !self.has(&name) {
            name.pop();
        }
        name
    }

    fn find_exactly(&self, name: &str, arguments: usize) -> Option<Operation> {
        // A bare name is looked up for every variable, and no specialist function lacks arguments.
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

    /// Whether a name in a formula refers to one that its caller declared.
    #[inline]
    pub(crate) fn is_same_name(&self, declared: &str, used: &str) -> bool {
        // No letter's name is shorter than its glyph.
        let may_be_alias = self.spells_out_letters && declared.len() <= used.len();
        declared == used
            || (self.variables_in_any_case && declared.eq_ignore_ascii_case(used))
            || (may_be_alias && !declared.is_ascii() && spelt_out(declared) == used)
    }

    /// Whether the name is a function that takes arguments.
    pub(crate) fn is_function(&self, name: &str) -> bool {
        self.entries().any(|entry| entry.name == name && entry.arity.least > 0)
    }
}
