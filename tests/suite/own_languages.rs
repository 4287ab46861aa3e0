//! Grammars whose rules have meanings, and the checks of a grammar.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use exprloom::analysis::Question;
use exprloom::workbench::{self, PestGrammar};
use exprloom::{
    Code, Definition, Diagnostic, Formula, Language, Markup, Options, Sheet, Source, Symbols,
};
use proptest::prelude::*;

use crate::generate::config;
use crate::support::{check, exprloom_in, outcome};

fn example(name: &str) -> Options {
    Options::new(Language::Mep)
        .grammar(fs::read_to_string(format!("examples/grammars/{name}.pest")).unwrap())
        .unwrap()
}

/// `¶` ends a line.
fn with_rules(rules: &str) -> Source {
    let tokens = "number = @{ ASCII_DIGIT+ }\nWHITESPACE = _{ \" \" }";
    Source::from(format!("{}\n{tokens}", rules.replace('¶', "\n"))).named("grammar")
}

fn underlined(found: &Diagnostic) -> String {
    let text = &found.source().text()[found.labels()[0].range()];
    format!("{} {text} in {}", found.code(), found.source().name())
}

#[test]
fn the_example_languages_calculate() {
    let value = |name| {
        let options = example(name);
        move |text: &str| outcome::<f64>(&options, text, &[("A1", "4"), ("x", "9")])
    };
    check(
        "1 2 3 * -        ⇒ -5
        2 3 ^ 2 ^ neg     ⇒ -64
        3 neg x sqrt +    ⇒ 0
        0 1 0 / 7 ?       ⇒ 7
        1 +               ⇒ E0102
        1 2               ⇒ E0802",
        value("rpn"),
    );
    check(
        "(* (+ 1 2 3) (- x 1) 2) ; a comment  ⇒ 96
        (- (max -1 -2))                       ⇒ 1
        (if (<= x 9) (sqrt x) (/ 1 (- x 9)))  ⇒ 3",
        value("lisp"),
    );
    check(
        "=IF(A1>0, SUM(A1,6)*10%, 0)  ⇒ 1
        =If(A1<>4; x; Power(2;3))     ⇒ 8
        =ROUND(PI()) + true           ⇒ 4",
        value("spreadsheet"),
    );
}

#[test]
fn such_a_language_reaches_every_output() {
    let rpn = example("rpn");
    let formula = Formula::parse(&rpn, "x sqrt 2 /").unwrap();
    assert_eq!(formula.render(Markup::Latex), r"\frac{\sqrt{x}}{2}");
    assert!(formula.trace(&Symbols::new(), &[("x", 4.0)]).unwrap().to_string().contains("sqrt"));
    let analysis = formula
        .analyze::<f32>(&Symbols::new(), &Question::new().range("x", -1, 1).effort(1))
        .unwrap();
    assert_eq!(analysis.faults()[0].span(), 0..6);
    let sheet = Sheet::parse(&rpn, "input x\nf(t) = t t *\ny = x 1 + sqrt").unwrap();
    assert_eq!(sheet.eval(&[("x", 8.0)]).unwrap(), [("y", 3.0)]);
}

#[test]
fn a_sign_in_a_call_keeps_to_its_own_argument() {
    let rules = r#"formula = { call }  call = { function ~ "(" ~ item ~ ("," ~ item)* ~ ")" }  function = @{ "max" }
        item = _{ (negate | half)? ~ number ~ half? ~ (add ~ number)? }  negate = { "-" }  add = { "+" }
        half = { "h" } // meaning: half(x) = x/2"#;
    let options = Options::new(Language::Mep).grammar(with_rules(rules)).unwrap();
    check(
        "max(1, -2)     ⇒ 1
        max(9, 3 + 4)   ⇒ 9
        max(3, h 4)     ⇒ 3
        max(3, 8 h)     ⇒ 4",
        |text| outcome::<f64>(&options, text, &[]),
    );
}

#[test]
fn a_mistake_is_underlined_where_it_was_made() {
    check(
        r#"formula = { m }¶m = { number } // meaning: m(x) = 2*y          ⇒ E0801 y in grammar
        formula = { m }¶m = { number } // meaning: m(x) = x +             ⇒ E0102 + in grammar
        formula = { m }¶m = { number } // meaning: m(x) = flor(x)         ⇒ E0203 flor(x) in grammar
        formula = { m }¶m = { number } // meaning: m(x) = own(x) + pi*0   ⇒ 8
        formula = { m }¶m = { number } // meaning: mm(x) = x              ⇒ E0801 mm in grammar
        formula = { m }¶m = _{ number } // meaning: m(x) = x              ⇒ E0801 m in grammar
        formula = { m }¶m = { number } // meaning: m(a, b) = a            ⇒ E0102 4 in <formula>
        formula = { m }¶m = { number } // meaning: m(x) = 1/(x - 4)       ⇒ E0501 4 in <formula>
        // language: rpn¶formula = { number }                             ⇒ E0801 rpn in grammar
        formula = { #tag = number }                                       ⇒ 4"#,
        |rules| {
            let symbols = Symbols::<f64>::new()
                .define(Definition::parse(Language::Mep, "own(t) = 2t").unwrap());
            let value = || {
                Formula::parse(Options::new(Language::Mep).grammar(with_rules(rules))?, "4")?
                    .compile(&symbols)?
                    .run_finite(&mut [])
            };
            value().map_or_else(|error| underlined(error.first()), |value| value.to_string())
        },
    );
}

#[test]
fn a_sign_that_would_vanish_gets_a_warning() {
    let rules = r##"formula = { SOI ~ (number | group | "|" ~ number ~ "|") ~ "²"? ~ EOI }
        group = { "<" ~ number ~ ">" }  COMMENT = _{ "#" ~ ANY* }"##;
    let options = Options::new(Language::Mep).grammar(with_rules(rules)).unwrap();
    check("3²  ⇒ 3 W0402\n|3|  ⇒ 3 W0402 W0402\n<3> # a | comment  ⇒ 3", |text| {
        outcome::<f64>(&options, text, &[])
    });

    let text = workbench::grammar_text(&Language::AsciiMath.into()).unwrap();
    let options = Options::new(Language::AsciiMath)
        .grammar(text.replace("binary = @{", "binary = @{ \"binom\" |"))
        .unwrap();
    assert_eq!(
        Formula::parse(options, "binom n k").unwrap().diagnostics()[0].code(),
        Code::IgnoredText
    );
}

#[test]
fn operands_that_a_meaning_repeats_stop_at_the_limit() {
    let rules = "formula = { number ~ twice* }¶twice = { \"!\" } // meaning: twice(x) = x + x";
    let options = Options::new(Language::Mep).grammar(with_rules(rules)).unwrap();
    assert_eq!(outcome::<f64>(&options, "1!!!", &[]), "8");
    assert_eq!(outcome::<f64>(&options, &format!("1{}", "!".repeat(60)), &[]), "E0603");
}

#[test]
fn a_failed_parse_says_what_could_stand_at_the_furthest_place() {
    check(
        r#"a = { "x" ~ "y" ~ "z" }                            ⇒ 2: "z"
        a = @{ "x" ~ "y" ~ ('0'..'9' | ASCII_DIGIT) }         ⇒ 2: "0" to "9" or `ASCII_DIGIT`
        a = { w ~ (p | w | EOI) } w = @{ ("x" | "y")+ } p = @{ "+" } ⇒ 2: "+", `w` or the end
        a = { "x" ~ !("y" ~ "q" ~ "r") ~ "z" }                ⇒ 1: "z""#,
        |grammar| {
            let error = PestGrammar::load(grammar).unwrap().parse("a", "xyq").unwrap_err();
            let expected = error.first().help().unwrap().trim_start_matches("the grammar expects ");
            format!("{}: {expected}", error.first().labels()[0].range().start)
        },
    );
}

#[test]
fn a_corpus_may_expect_the_start_of_the_rule_that_fails() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.pest"), r#"a = { "x" ~ "y" ~ "z" }"#).unwrap();
    let case = |column| format!("=== {column}\nxyq\n---\nerror at 1:{column}\n");
    fs::write(folder.path().join("cases"), String::from_iter([1, 2, 3].map(case))).unwrap();
    assert_eq!(
        exprloom_in(folder.path(), &["grammar", "test", "g.pest", "cases"], b"").out,
        "2 of 3 cases passed\n"
    );
}

#[test]
fn checking_finds_what_pest_lets_pass() {
    let findings = |grammar: &str| {
        let found = workbench::check(grammar.replace('¶', "\n"), None);
        Vec::from_iter(found.iter().map(Diagnostic::message)).join("; ")
    };
    check(
        r#"a = { "x" } b = { b2 } b2 = { "y" }                     ⇒ the rule `b` is never used; the rule `b2` is never used
        a = { "<" | "<=" }                                         ⇒ `"<="` can never match
        a = { "<=" | "<" | "x" ~ "y" | "x" }                       ⇒
        a = { n | ^"if" | "if" } n = @{ ASCII_ALPHA+ }             ⇒ `"if"` can never match
        a = { n | n ~ "(" } n = { LETTER ~ "x" }                   ⇒ `n ~ "("` can never match
        a = { b ~ "+" ~ a | b } b = { "(" ~ a ~ ")" | "x" }        ⇒ the rule `a` takes twice as long for each level of nesting
        a = { g | t | "x" } g = { "(" ~ a ~ ")" } t = { "(" ~ a ~ "," } ⇒ the rule `a` takes twice as long for each level of nesting
        a = { c | s } c = { s ~ "?" } s = { "(" ~ a ~ ")" | "x" }  ⇒ the rule `a` takes twice as long for each level of nesting
        a = { n ~ "(" ~ a ~ ")" | n } n = { "x" }                  ⇒
        // language: mep¶formula = { "(" ~ number ~ s? ~ ")" } s = _{ "²" } number = { "1" } ⇒ the sign `²` has no meaning"#,
        findings,
    );
    for language in [Language::Mep, Language::AsciiMath, Language::AsciiMath2Ml, Language::MEval] {
        assert_eq!(findings(&workbench::grammar_text(&language.into()).unwrap()), "");
    }
}

#[test]
fn watching_runs_again_after_a_save() {
    let folder = tempfile::tempdir().unwrap();
    let grammar = folder.path().join("g.pest");
    fs::write(&grammar, r#"first = { "x" }"#).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_exprloom"));
    command.args(["grammar", "parse", "--watch"]).arg(&grammar).arg("x");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let before = lines.next();
    fs::write(&grammar, r#"second = { "x" }"#).unwrap();
    let after = lines.next();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!([before.unwrap(), after.unwrap()], [r#"first "x""#, r#"second "x""#]);
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn rpn_and_lisp_give_what_mep_does(steps in prop::collection::vec((0..4_usize, 1..9_u8, any::<bool>()), 1..12)) {
        static LANGUAGES: std::sync::LazyLock<[Options; 3]> =
            std::sync::LazyLock::new(|| [Language::Mep.into(), example("rpn"), example("lisp")]);
        let texts = steps.into_iter().fold(["x"; 3].map(str::to_owned), |[mep, rpn, lisp], (sign, n, is_left)| {
            let sign = ["+", "-", "*", "/"][sign];
            let order = |text: String| if is_left { [text, n.to_string()] } else { [n.to_string(), text] };
            let [[a, b], rpn, lisp] = [mep, rpn, lisp].map(order);
            [format!("({a} {sign} {b})"), format!("{} {sign}", rpn.join(" ")), format!("({sign} {})", lisp.join(" "))]
        });
        let [mep, rpn, lisp] = [0, 1, 2].map(|at| outcome::<f64>(&LANGUAGES[at], &texts[at], &[("x", "0.7")]));
        prop_assert_eq!([&mep, &mep], [&rpn, &lisp]);
    }
}

#[test]
fn a_grammar_that_only_mep_can_use_is_rendered_as_that() {
    let folder = tempfile::tempdir().unwrap();
    let grammar =
        r#"formula = { SOI ~ name ~ divide ~ name ~ EOI } divide = { ":" } name = { 'a'..'z' }"#;
    std::fs::write(folder.path().join("own.pest"), grammar).unwrap();
    let arguments = ["render", "--grammar", "own.pest", "--to", "latex", "a:b"];
    assert_eq!(crate::support::exprloom_in(folder.path(), &arguments, b"").out, "\\frac{a}{b}\n");
}
