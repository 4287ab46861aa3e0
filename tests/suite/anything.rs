//! The fuzz targets' invariants, on seeded inputs and on what the fuzzers found.

use exprloom::{Code, Language, Sheet, workbench};
use proptest::prelude::*;

use crate::generate::{self, INFIX_PIECES, config, soup};
use crate::invariants;

fn holds_for(text: &str) {
    for &language in Language::ALL {
        invariants::formula(language.into(), text);
        invariants::engines(language.into(), text);
    }
    invariants::device_compiler(Language::EmExpr, text, 24, 2);
    invariants::device_compiler(Language::CExpr, text, 24, 2);
}

/// A file with one of its words or signs in the place of another.
fn mutated(file: &str, [from, to]: [prop::sample::Index; 2]) -> String {
    let lines = file.lines().filter(|line| !line.starts_with(['/', '#']));
    let mut words: Vec<&str> =
        lines.flat_map(|line| line.split_whitespace().chain(["\n"])).collect();
    let to = to.index(words.len());
    words[to] = words[from.index(words.len())];
    words.join(" ").replace("\n ", "\n")
}

fn grammar_of(language: Language) -> String {
    workbench::grammar_text(&language.into()).unwrap()
}

/// Slots lay above constants that were folded away, and so past what the verifier allowed.
#[test]
fn a_device_loads_what_it_compiles_after_many_constants() {
    holds_for("min(0,71,70,70,79,1,71,70,70,79,1,9,10,703\n^x^3\n,1)");
    invariants::device_compiler(
        Language::EmExpr,
        &format!("min({}2^x^3)", "1,".repeat(32_760)),
        99,
        9,
    );
}

/// The rest of such a statement is still read, for its own mistakes.
#[test]
fn a_sheet_is_refused_wherever_a_name_is_not_one() {
    let heads = ["N =", "N(t) =", "f(N) =", "f(t, N) =", "f(N, N) =", "output N =", "next N ="];
    for language in ["mep", "asciimath", "meval", "emexpr", "cexpr"] {
        for head in heads {
            for name in ["t^2", "\"\"", "t\0"] {
                let head = head.replace('N', name);
                let text = format!("language {language}\n{head} x_a + t\ny = f(1) + f(1, 2)");
                let error = Sheet::parse(Language::Mep, text.as_str()).expect_err(&text);
                let first = error.first();
                let line = first.source().line_and_column(first.labels()[0].range().start).0;
                assert_eq!((first.code(), line), (Code::BadStatement, 2), "{text}");
                invariants::sheet(&text);
            }
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn any_text(text in prop_oneof![generate::any_text(), soup(INFIX_PIECES), generate::emexpr()]) {
        holds_for(&text);
    }

    #[test]
    fn any_edit(places: [prop::sample::Index; 2], text in generate::mep()) {
        invariants::grammar(&mutated(&grammar_of(Language::MEval), places), &text);
        invariants::operator_table(&mutated(&grammar_of(Language::EmExpr), places), &text);
    }

    #[test]
    fn any_code(number_type: u8, words in proptest::collection::vec([0..0x59_u8, 0..11, 0..2], 0..4)) {
        invariants::image(number_type, &[&[words.len() as u8, 0, 0], words.as_flattened()].concat());
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn any_edit_of_a_sheet_a_document_or_macros(places: [prop::sample::Index; 2]) {
        let sheet = mutated(include_str!("../../examples/sheets/low_pass.sheet"), places);
        invariants::sheet(&sheet);
        invariants::analysis(&sheet);
        invariants::markdown(&mutated(include_str!("../../examples/book/src/probe.md"), places));
        invariants::macros(&mutated("two(a, b) = a^b \n twice(c) = two(c)(c)", places), "twice(x)");
    }
}
