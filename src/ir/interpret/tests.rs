//! `typeset` and `interpret` meet only inside the crate, so their round trip is tested here.

use proptest::prelude::*;

use crate::ir::{Ir, typeset};
use crate::{Formula, Language, Options, Precedence};

#[path = "../../../tests/suite/generate.rs"]
#[expect(dead_code, reason = "the other generators serve the integration tests")]
mod generate;

proptest! {
    #![proptest_config(generate::config(3000))]

    #[test]
    fn a_typeset_formula_has_the_original_s_value(text in generate::mep(), values in generate::values(), textbook: bool) {
        let precedence = if textbook { Precedence::Textbook } else { Precedence::Mep };
        let original = Formula::parse(Options::new(Language::Mep).precedence(precedence), &text).unwrap();
        let Some(Ir::Meaning(expression)) = &original.ir else { panic!("MEP gives meaning") };
        let typeset_formula = Formula::parsed(Some(Ir::Notation(typeset(expression, false))), original.options.clone(), original.report.clone());
        let variables: Vec<_> = generate::VARIABLES.into_iter().zip(values).collect();
        let bits = |formula: &Formula| formula.eval(&variables).map(generate::bits).map_err(|error| error.to_string());
        prop_assert_eq!(bits(&typeset_formula), bits(&original));
    }
}
