//! Edited grammars, faulty ones, and the `grammar` command. docs/grammars.md has the happy paths.

use std::fs;

use exprloom::workbench::{self, Engine, PestGrammar};
use exprloom::{Code, Formula, Language, Markup, Options, Source};

use crate::support::{check, exprloom_in, outcome};

fn edited(language: Language, from: &str, to: &str) -> Result<Options, exprloom::Error> {
    let text = workbench::grammar_text(&language.into()).unwrap();
    assert!(text.contains(from), "{from}");
    let text = Source::from(text.replace(from, to)).named("edited");
    match language {
        Language::EmExpr => Options::new(language).operator_table(text),
        _ => Options::new(language).grammar(text),
    }
}

#[test]
fn tiers_and_spellings_come_from_the_grammar() {
    let value =
        |from, to, text| outcome::<f64>(edited(Language::Mep, from, to).unwrap(), text, &[]);
    assert_eq!(value("(add | subtract) ~ product", "(add | subtract) ~ sum", "8 - 4 - 2"), "6");
    assert_eq!(value("(multiply | divide |", "(add | divide |", "6 / 2 + 1 / 2"), "2");
    assert_eq!(value("@{ \"^\" }", "@{ \"↑\" }", "2↑3"), "8");

    let latex = |language, from, to, text| {
        Formula::parse(edited(language, from, to).unwrap(), text).unwrap().render(Markup::Latex)
    };
    assert_eq!(
        latex(Language::AsciiMath, "slash = @{", "slash = @{ \"over\" |", "a over b"),
        "\\frac{a}{b}"
    );
    assert_eq!(latex(Language::MEval, "_{ \"^\" }", "_{ \"**\" }", "x**2"), "x^2");
}

#[test]
fn a_fault_points_into_the_grammar() {
    check(
        r#"mep | "(" ~ either ~ ")" | "(" ~ ~ ⇒ E0801 ~
        mep | "(" ~ either | "(" ~ eitehr ⇒ E0801 eitehr
        mep | { sum ~ (comparator | { comparison ~ (comparator ⇒ E0801 comparison
        mep | "%" | "%"{999999} ⇒ E0801 percent
        mep | { (number | { (atom ~ number ⇒ E0801 atom
        mep | percent | per_cent ⇒ E0802 per_cent
        emexpr | "right" | "rihgt" ⇒ E0801 "rihgt"
        emexpr | assignment | asignment ⇒ E0801 asignment
        emexpr | "^^" | "x or" ⇒ E0801 "x or"
        emexpr | = 11 | = 300 ⇒ E0801 300
        emexpr | [operators] | [operator] ⇒ E0801 operator
        emexpr | format = 1 | format = 2 ⇒ E0801 2"#,
        |case| {
            let [language, from, to] = case.splitn(3, " | ").collect::<Vec<_>>()[..] else {
                panic!("{case}")
            };
            let language = Language::from_name(language).unwrap();
            match edited(language, from, to)
                .and_then(|options| Formula::parse(options, "2*3")?.eval(&[]))
            {
                Ok(value) => value.to_string(),
                Err(error) => {
                    assert_eq!(error.first().source().name(), "edited", "{case}: {error}");
                    format!(
                        "{} {}",
                        error.code(),
                        &error.first().source().text()[error.first().labels()[0].range()]
                    )
                }
            }
        },
    );
}

#[test]
fn an_empty_operator_table_is_refused() {
    assert_eq!(
        Options::new(Language::EmExpr).operator_table("").unwrap_err().code(),
        Code::BadGrammar
    );
}

#[test]
fn a_runaway_grammar_is_stopped_and_can_be_used_again() {
    let grammar = PestGrammar::load(r#"a = { b ~ "+" | b }  b = { "(" ~ a ~ ")" | "x" }"#).unwrap();
    assert_eq!(grammar.parse("a", "(".repeat(40)).unwrap_err().code(), Code::RunawayGrammar);
    assert_eq!(grammar.parse("a", "x+").unwrap().to_string(), "a\n└─ b \"x\"\n");
    assert_eq!(grammar.parse("c", "x").unwrap_err().code(), Code::BadGrammar);
}

/// What a grammar matches at the start of a text, or why it does not.
fn matched(grammar: &str, text: &str) -> String {
    match PestGrammar::load(grammar).and_then(|grammar| grammar.parse("a", text)) {
        Ok(tree) => format!("`{}`", tree.nodes().next().unwrap().text()),
        Err(error) => error.code().to_string(),
    }
}

#[test]
fn what_would_stop_pest_itself_is_an_error() {
    check(
        r#"a = { PEEK } ⇒ E0110
        // a = { "x" } ⇒ E0801
        a = { POP | "x" } ⇒ `x`
        a = { PUSH("x") ~ POP ~ POP? } ⇒ `xx`
        a = { (b ~ "y")? ~ PEEK? }  b = { PUSH("x") } ⇒ ``
        a = { PUSH("x") ~ PEEK ~ PEEK } ⇒ `xxx`
        a = @{ (!"y" ~ ANY)* } ⇒ `xxx`
        a = { PEEK[99999999999..] } ⇒ E0801
        a = { "\u{D800}" } ⇒ E0801
        a = { "\\u{D800}" | "\u{78}" } ⇒ `x`
        a = { '\u{FFFFFF}'..'a' } ⇒ E0801
        a = { ^/*\*/"x" } ⇒ E0801
        a = { | "x" } ⇒ `x`
        a = { (| "x") } ⇒ E0801
        a = { PUSH(| "x") } ⇒ E0801
        a = { "x"{90000} } ⇒ E0801
        a = { "x"+++++++++++++++++++++++++++ } ⇒ E0801
        a = { b* }  b = { "x"? } ⇒ E0801
        a = { b? ~ c }  b = { "y" }  c = { &a } ⇒ E0801
        a = { "x" }  WHITESPACE = { b }  b = { "" } ⇒ E0801
        a = { PUSH("") ~ PUSH(PEEK[0..1])* } ⇒ E0803"#,
        |grammar| matched(grammar, "xxx"),
    );
}

#[test]
fn a_large_grammar_loads_or_names_a_limit() {
    let chain = |length: usize, link: &str| {
        let rule =
            |at: usize| format!("r{at} = {{ {} }}\n", link.replace('#', &format!("r{}", at + 1)));
        format!("a = {{ r0 }}\n{}r{length} = {{ \"x\" }}", String::from_iter((0..length).map(rule)))
    };
    assert_eq!(matched(&chain(60, "# | #"), "x"), "`x`");
    assert_eq!(matched(&chain(60, "#? ~ #?"), "y"), "E0803");
    assert!(PestGrammar::load(chain(1900, "#")).is_ok());
    assert_eq!(matched(&chain(2100, "#"), "x"), "E0801");
    assert_eq!(matched(&format!("a = {{ {}\"x\" }}", "\"y\" | ".repeat(990)), "x"), "`x`");
    assert_eq!(matched(&format!("a = {{ {}\"x\" }}", "!".repeat(5000)), "x"), "E0801");
    assert_eq!(matched(&"/* ".repeat(60), "x"), "E0801");
    let rereads = r#"a = { ((("x"* ~ "y" | "x")* ~ "y" | "x")* ~ "y" | "x")* }"#;
    assert_eq!(matched(rereads, &"x".repeat(200)), "E0803");
}

#[test]
fn a_start_that_gives_no_single_value_is_refused() {
    let grammar = r#"formula = { number }  textbook_formula = _{ negate | number ~ "," ~ number }
        negate = { "-" }  number = { "1" }"#;
    let options = Options::new(Language::Mep).precedence(exprloom::Precedence::Textbook);
    assert_eq!(outcome::<f64>(options.grammar(grammar).unwrap(), "-", &[]), "E0102");
}

#[test]
fn pest_refuses_what_nests_too_deeply() {
    for options in
        [Options::new(Language::Mep).engine(Engine::Pest), edited(Language::Mep, "%", "%").unwrap()]
    {
        assert_eq!(
            outcome::<f64>(&options, &format!("{}1{}", "(".repeat(201), ")".repeat(201)), &[]),
            "E0602"
        );
        assert_eq!(
            outcome::<f64>(
                options.precedence(exprloom::Precedence::Textbook),
                &format!("{}1", "-".repeat(100_000)),
                &[]
            ),
            "E0602"
        );
    }
}

#[test]
fn a_shown_operator_table_reads_as_the_built_in_one() {
    let folder = tempfile::tempdir().unwrap();
    let table = workbench::grammar_text(&Language::EmExpr.into()).unwrap();
    for line_end in ["\n", "\r\n", "\r"] {
        fs::write(folder.path().join("t.toml"), table.replace('\n', line_end)).unwrap();
        let run = exprloom_in(folder.path(), &["grammar", "diff", "t.toml"], b"");
        assert!(run.out.starts_with("0 of "), "{}{}", run.out, run.err);
    }
}

#[test]
fn trees_print_as_json_and_dot_and_a_corpus_keeps_its_form() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("g.pest"),
        r#"list = { item ~ ("," ~ item)* ~ EOI }  item = { "\"" | "(" ~ item ~ ")" }"#,
    )
    .unwrap();
    let grammar =
        |arguments: &[&str]| exprloom_in(folder.path(), &[&["grammar"], arguments].concat(), b"");
    let tree: serde_json::Value =
        serde_json::from_str(&grammar(&["parse", "g.pest", "(\"),\"", "--to", "json"]).out)
            .unwrap();
    assert_eq!(tree[0]["children"][0]["children"][0]["text"], "\"");
    assert_eq!(tree[0]["children"][1]["start"], 4);
    assert!(
        grammar(&["parse", "g.pest", "\"", "--to", "dot"])
            .out
            .contains(r#"1 [label="item \"\\\"\""]"#)
    );

    let corpus = folder.path().join("cases");
    fs::write(&corpus, "Notes\r\n=== new\r\n\"\r\n\r\n=== stale\r\n\",\r\n---\r\nlist\r\n\r\n=== refused\r\nx\r\n---\r\nerror").unwrap();
    assert_eq!(grammar(&["test", "g.pest", "cases"]).status, 1);
    assert_eq!(grammar(&["test", "g.pest", "cases", "--update"]).out, "updated 2 of 3 cases\n");
    assert_eq!(
        fs::read_to_string(&corpus).unwrap(),
        "Notes\r\n=== new\r\n\"\r\n---\r\nlist\r\n  item \"\\\"\"\r\n\r\n=== stale\r\n\",\r\n---\r\nerror at 1:3\r\n\r\n=== refused\r\nx\r\n---\r\nerror"
    );
    assert_eq!(grammar(&["test", "g.pest", "cases"]).status, 0);
}
