//! Finds what a name stands for.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::Arc;

use crate::emexpr::lexer::same;
use crate::ir::Vocabulary;
use crate::ir::symbols::spelt_out;
use crate::operation::{Constant, Operation};
use crate::symbols::{Declared, Names, UnknownNames};
use crate::vm::Arity;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Callee {
    Definition(usize),
    Constant(usize),
    Native(usize),
    Standard(Operation),
}

pub(super) struct Scope<'a> {
    pub symbols: &'a Declared<'a>,
    has_imaginary_unit: bool,
    /// The variables of `symbols`, and any that the formula has added.
    pub variables: Arc<Names>,
    /// In the notations, `α` and `alpha` are one name. This maps `alpha` to its variable.
    aliases: Option<HashMap<String, usize>>,
    /// Maps lower-case names to variables. It is built when a language that ignores case needs it.
    folded: OnceCell<HashMap<String, usize>>,
}

impl<'a> Scope<'a> {
    #[inline]
    pub(super) fn new(
        symbols: &'a Declared<'a>,
        has_aliases: bool,
        has_imaginary_unit: bool,
    ) -> Self {
        let aliases = || symbols.variables.iter().map(|name| spelt_out(name)).zip(0..).collect();
        Self {
            variables: symbols.variables.clone(),
            aliases: has_aliases.then(aliases),
            symbols,
            has_imaginary_unit,
            folded: OnceCell::new(),
        }
    }

    /// Returns the index of the variable with exactly this spelling.
    fn listed_variable(&self, name: &str) -> Option<usize> {
        // Among a few short names, a linear search is faster than hashing.
        match self.variables.len() {
            0..=8 => {
                self.variables.iter().position(|known| same(known.as_bytes(), name.as_bytes()))
            }
            _ => self.variables.get_index_of(name),
        }
    }

    pub(super) fn variable(&self, name: &str, vocabulary: &Vocabulary) -> Option<usize> {
        self.listed_variable(name).or_else(|| {
            if vocabulary.variables_in_any_case {
                let fold = || {
                    self.variables.iter().map(|name| name.to_ascii_lowercase()).zip(0..).collect()
                };
                return self.folded.get_or_init(fold).get(&name.to_ascii_lowercase()).copied();
            }
            self.aliases.as_ref().filter(|_| vocabulary.spells_out_letters)?.get(name).copied()
        })
    }

    /// Adds `name` as a new variable and returns its index, if `symbols.unknown_names` allows that.
    pub(super) fn admit(&mut self, name: &str, assigned: bool) -> Option<usize> {
        let allowed = match self.symbols.unknown_names {
            UnknownNames::None => false,
            UnknownNames::Assigned => assigned,
            UnknownNames::All => true,
        };
        let index =
            allowed.then(|| Arc::make_mut(&mut self.variables).insert_full(name.to_owned()).0)?;
        if let Some(folded) = self.folded.get_mut() {
            folded.insert(name.to_ascii_lowercase(), index);
        }
        Some(index)
    }

    /// Returns the caller's function that takes this many arguments.
    #[inline]
    fn own_function(&self, name: &str, arguments: usize) -> Option<Callee> {
        let native = || {
            self.symbols.natives.iter().position(|f| f.name == name && f.arity.accepts(arguments))
        };
        let definition = self.symbols.find_definition((name, arguments));
        let constant = || self.symbols.constants.get_index_of(name).filter(|_| arguments == 0);
        (definition.map(Callee::Definition))
            .or_else(|| constant().map(Callee::Constant))
            .or_else(|| native().map(Callee::Native))
    }

    /// Returns what a name calls when no brackets follow it.
    #[inline]
    pub(super) fn bare_function(
        &self,
        name: &str,
        may_be_standard: bool,
        vocabulary: &Vocabulary,
    ) -> Option<Callee> {
        let callee = match may_be_standard {
            true => self.function(name, 0, vocabulary),
            false => self.own_function(name, 0),
        };
        let callee = callee.or_else(|| self.constant_by_alias(name, vocabulary));
        callee.filter(|callee| {
            vocabulary.bare_names_call
                || matches!(callee, Callee::Definition(_) | Callee::Constant(_))
        })
    }

    /// Finds the caller's constant `α` when a notation says `alpha`.
    #[inline]
    fn constant_by_alias(&self, name: &str, vocabulary: &Vocabulary) -> Option<Callee> {
        let mut constants =
            self.symbols.constants.keys().take_while(|_| vocabulary.spells_out_letters);
        constants.position(|declared| vocabulary.is_same_name(declared, name)).map(Callee::Constant)
    }

    pub(super) fn function(
        &self,
        name: &str,
        arguments: usize,
        vocabulary: &Vocabulary,
    ) -> Option<Callee> {
        self.own_function(name, arguments).or_else(|| {
            let operation = vocabulary.find(name, arguments)?;
            self.has(operation).then_some(Callee::Standard(operation))
        })
    }

    /// Returns false for the imaginary unit in a type that has none, where `i` is an ordinary name.
    fn has(&self, operation: Operation) -> bool {
        self.has_imaginary_unit || operation != Operation::Constant(Constant::ImaginaryUnit)
    }

    /// Returns every function in scope, with its arity.
    pub(super) fn functions(
        &self,
        vocabulary: &Vocabulary,
    ) -> impl Iterator<Item = (&'a str, Arity)> + use<'a, '_> {
        let Declared { definitions, constants, natives, .. } = self.symbols;
        let defined =
            definitions.iter().map(|f| (&*f.name, Arity::exactly(f.parameters.len() as u8)));
        let native = natives.iter().map(|f| (f.name, f.arity));
        let standard = vocabulary.entries().filter(|entry| self.has(entry.operation));
        let constant = constants.keys().map(|name| (&**name, Arity::exactly(0)));
        defined.chain(constant).chain(native).chain(standard.map(|entry| (entry.name, entry.arity)))
    }
}
