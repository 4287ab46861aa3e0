//! lalrpop, compiled pest and loaded pest give the same IR.

use std::sync::LazyLock;

use exprloom::workbench::{self, Engine, PestGrammar};
use exprloom::{Formula, Language, Options, Precedence, Severity};
use proptest::prelude::*;

use crate::generate::{self, ASCIIMATH_PIECES, INFIX_PIECES, MEVAL_PIECES, config, soup};
use crate::invariants::ir;

struct Engines {
    lalrpop: Options,
    twins: [Options; 2],
}

impl Engines {
    fn new(options: impl Into<Options>) -> Self {
        let lalrpop = options.into();
        let loaded = lalrpop.clone().grammar(workbench::grammar_text(&lalrpop).unwrap()).unwrap();
        Self { twins: [lalrpop.clone().engine(Engine::Pest), loaded], lalrpop }
    }

    #[track_caller]
    fn agree_on(&self, text: &str) {
        let expected = Formula::parse_leniently(&self.lalrpop, text);
        for twin in &self.twins {
            let found = Formula::parse_leniently(twin, text);
            if expected.diagnostics().is_empty() {
                assert_eq!(ir(&found), ir(&expected), "{text:?}");
            } else if expected
                .diagnostics()
                .iter()
                .any(|problem| problem.severity() == Severity::Error)
            {
                assert!(
                    found.diagnostics().iter().any(|problem| !problem.labels().is_empty()),
                    "{text:?}"
                );
            }
        }
    }
}

static MEP: LazyLock<[Engines; 2]> = LazyLock::new(|| {
    [Precedence::Mep, Precedence::Textbook]
        .map(|precedence| Engines::new(Options::new(Language::Mep).precedence(precedence)))
});
static ASCIIMATH: LazyLock<[Engines; 3]> = LazyLock::new(|| {
    let continental = Options::new(Language::AsciiMath).decimal(',').separator(';');
    [Language::AsciiMath.into(), Language::AsciiMath2Ml.into(), continental].map(Engines::new)
});
static MEVAL: LazyLock<Engines> = LazyLock::new(|| Engines::new(Language::MEval));

fn asciimath() -> impl Strategy<Value = String> {
    generate::formulas(
        &[
            "x", "2", "1.5", "1,5", "3.", "+", "-", "sin ", "f", "|", ",", "alpha", "dx",
            "\"a b\"", "sum", "lim", "->", "§", "é", "text (a)", "\\ ", "!", "...",
        ],
        &[
            "##",
            "# #",
            "###",
            "#/#",
            "#^#",
            "#_#",
            "#_#^#",
            "#^-#",
            "#/-#",
            "(#)",
            "[#,#]",
            "{:#:}",
            "|#|",
            "|#|",
            "|##|",
            "sqrt#",
            "root#  #",
            "f(#)",
            "log_# #",
            "f^#(#)",
            "color(red)#",
            "[(#,#),(#,1)]",
            "[|#;#;;#|]",
            "\\hat#",
        ],
    )
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn agree_on_mep(text in prop_oneof![generate::mep(), soup(INFIX_PIECES)]) {
        MEP.iter().for_each(|engines| engines.agree_on(&text));
    }

    #[test]
    fn agree_on_asciimath(text in prop_oneof![3 => asciimath(), 1 => soup(ASCIIMATH_PIECES)]) {
        ASCIIMATH.iter().for_each(|engines| engines.agree_on(&text));
    }

    #[test]
    fn agree_on_kets(text in soup(&["|", "|a", "a", ":)", ":)", "^2", "/", "+", "sin ", "(a|b)", "]a,b["])) {
        ASCIIMATH.iter().for_each(|engines| engines.agree_on(&text));
    }

    #[test]
    fn agree_on_meval(text in soup(MEVAL_PIECES)) {
        MEVAL.agree_on(&text);
        MEVAL.agree_on(&format!("{{{}}}^2", text.replace(['{', '}'], "")));
    }
}

#[test]
fn agree_on_every_symbol() {
    let rows = include_str!("../../grammars/asciimath-symbols.tsv")
        .lines()
        .filter(|row| !row.starts_with('#'));
    for spelling in
        rows.flat_map(|row| row.split('\t').skip(1).take(3)).flat_map(str::split_whitespace)
    {
        ASCIIMATH[..2].iter().for_each(|engines| engines.agree_on(&format!("|{spelling}|a|b|")));
    }
}

#[test]
fn pest_grammars_try_a_linear_number_of_rules() {
    let shapes = [
        (Language::Mep, ["(", "2*(", "f(", "-2^("].as_slice(), ")"),
        (Language::AsciiMath, &["(", "x^(", "sin(", "1/(", "(|"], ")"),
        (Language::AsciiMath, &["|", "|x+", "|sum_"], "|"),
        (Language::AsciiMath2Ml, &["[|", "[|a;"], "|]"),
        (Language::MEval, &["{", "x^{"], "}"),
    ];
    let count_tries = move || {
        for (language, openers, closer) in shapes {
            let grammar =
                PestGrammar::load(workbench::grammar_text(&language.into()).unwrap()).unwrap();
            for (opener, closer) in
                openers.iter().flat_map(|opener| [(opener, closer), (opener, "")])
            {
                let [few, many] = [19, 190].map(|depth| {
                    grammar
                        .parse_traced(
                            "formula",
                            format!("{}x{}", opener.repeat(depth), closer.repeat(depth)),
                        )
                        .1
                        .len()
                });
                assert!(
                    (5 * few..=11 * few).contains(&many),
                    "{language} {opener} {closer}: {few}, then {many}"
                );
            }
        }
    };
    // The stack of a main thread.
    std::thread::Builder::new().stack_size(8 << 20).spawn(count_tries).unwrap().join().unwrap();
}

#[test]
fn agree_on_closers_that_are_unpaired_on_purpose() {
    for text in ["|a:)|b:)", "| |a:) |^2", "|a:)^2/2", "|x in ]a,b]|", "(:a|b:)", "([| |a:) |])"] {
        ASCIIMATH.iter().for_each(|engines| engines.agree_on(text));
    }
}
