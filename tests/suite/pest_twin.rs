//! The workbench loads grammars in its own way. They must match what they do in pest itself.

use exprloom::Code;
use exprloom::workbench::PestGrammar;
use proptest::prelude::*;
use proptest::sample::select;

use crate::generate::{config, formulas};

const FORMS: &[&str] = &[
    "# ~ #",
    "# ~ # ~ #",
    "(# | #)",
    "(# ~ # | #)",
    "(#)?",
    "(#)*",
    "(#)+",
    "(#){2}",
    "(#){1,}",
    "(#){,2}",
    "(#){1,3}",
    "!(#) ~ #",
    "&(#) ~ #",
    "PUSH(#)",
    "(!(#) ~ ANY)*",
];

fn grammar() -> impl Strategy<Value = String> {
    let kind = || select(&["", "_", "@", "$", "!"][..]);
    let first = formulas(&["\"x\"", "\"y\"", "b", "b", "c", "PEEK[-1..]", "DROP", "EOI"], FORMS);
    let second = formulas(&["\"x\"", "^\"y\"", "'x'..'y'", "c", "\"x\" ~ a"], FORMS);
    let skipped = select(&["", "WHITESPACE = _{ \" \" }"][..]);
    (first, kind(), second, kind(), skipped).prop_map(|(a, kind, b, other_kind, skipped)| {
        format!(
            "a = {{ {a} }}  b = {kind}{{ {b} }}  c = {other_kind}{{ \"x\" ~ \"y\" }}  {skipped}"
        )
    })
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn a_grammar_matches_what_it_does_in_pest(grammar in grammar(), texts in prop::collection::vec("[xxyy ]{0,7}", 8)) {
        let Ok((_, rules)) = pest_meta::parse_and_optimize(&grammar) else { return Ok(()) };
        let (loaded, pest) = (PestGrammar::load(&grammar).unwrap(), pest_vm::Vm::new(rules));
        for text in texts {
            let found = match loaded.parse("a", &text) {
                Err(error) if error.code() != Code::UnexpectedToken => continue,
                tree => tree.ok().map(|tree| Vec::from_iter(tree.nodes().map(|node| (node.rule().to_owned(), node.range())))),
            };
            let expected = pest.parse("a", &text).ok().map(|pairs| {
                let named = pairs.flatten().filter(|pair| pair.as_rule() != "EOI");
                Vec::from_iter(named.map(|pair| (pair.as_rule().to_owned(), pair.as_span().start()..pair.as_span().end())))
            });
            prop_assert_eq!(found, expected, "{:?}", text);
        }
    }
}
