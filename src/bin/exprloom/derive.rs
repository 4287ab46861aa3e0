//! `--derive`.

use std::borrow::Cow;

use clap::Args;
use exprloom::vm::{Number, NumberType};
use exprloom::{Code, Diagnostic, Error, Formula, Program, Symbols};

use crate::device_flags::TypeFlag;
use crate::outcome;

#[derive(Args)]
pub struct DeriveFlag {
    /// Use the derivative with respect to this variable. Repeat it for higher derivatives
    #[arg(long = "derive", value_name = "NAME")]
    variables: Vec<String>,
}

impl DeriveFlag {
    pub fn is_given(&self) -> bool {
        !self.variables.is_empty()
    }

    pub fn refuse_sheet(&self) -> Result<(), Diagnostic> {
        let refusal =
            outcome::problem("--derive", Code::BadInput, "this takes one formula, and not a sheet");
        if self.is_given() { Err(refusal) } else { Ok(()) }
    }

    /// A derivative is of real numbers, also where the formula is in Tcl.
    pub fn number_type(&self, flag: &TypeFlag) -> TypeFlag {
        TypeFlag { number_type: flag.number_type.or(self.is_given().then_some(NumberType::F64)) }
    }

    pub fn apply<'a, T: Number>(
        &self,
        formula: &'a Formula,
        symbols: &Symbols<T>,
    ) -> Result<Cow<'a, Formula>, Error> {
        self.variables.iter().try_fold(Cow::Borrowed(formula), |formula, variable| {
            formula.differentiate_with(variable, symbols).map(Cow::Owned)
        })
    }

    pub fn compile<T: Number>(
        &self,
        formula: &Formula,
        symbols: &Symbols<T>,
    ) -> Result<Program<T>, Error> {
        self.apply(formula, symbols)?.compile(symbols)
    }
}
