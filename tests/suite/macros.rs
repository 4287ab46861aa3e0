//! Commands and symbols that users add to a notation.

use exprloom::workbench::Engine;
use exprloom::{Code, Formula, Language, Markup, Options};
use proptest::prelude::*;

use crate::generate::config;
use crate::support::{check, drawn, outcome};

const MACROS: &str = r#"# A comment.
binom(n, k) = ((n), (k))
sq(x) = x^2
fourth(x) = sq(sq(x))
hbar = ħ
so = x "then" y"#;

fn options(engine: Engine) -> Options {
    let fonts = include_str!("../../examples/macros/asciidoctor.macros");
    Options::new(Language::AsciiMath).engine(engine).macros(MACROS).unwrap().macros(fonts).unwrap()
}

#[test]
fn a_macro_takes_operands_as_a_command_does() {
    for engine in [Engine::Lalrpop, Engine::Pest] {
        check(
            r#"binom(a+1)(b)        ⇒ ( table[a + 1; b] )
            1/binom n 2             ⇒ frac(1, ( table[n; 2] ))
            binom(a, b)             ⇒ ( table[a; b] )
            binom(a, b)(c)          ⇒ ( table[a; b] ) ( c )
            binom(a)(b, c)          ⇒ ( table[a; b , c] )
            sq(a + b) + sq sqrt x   ⇒ sup(( a + b ), 2) + sup(sqrt(x), 2)
            e^-sq x                 ⇒ sup(e, − sup(x, 2))
            2hbar "hbar"            ⇒ 2 ħ hbar
            norm(x) sfi x           ⇒ ‖ x ‖ 𝘹
            (binom a)               ⇒ ( ( table[a; ] ) ) W0102"#,
            |text| drawn(options(engine), text),
        );
    }
    let latex = |options, text| Formula::parse(options, text).unwrap().render(Markup::Latex);
    assert_eq!(latex(options(Engine::Lalrpop), "so"), r"x\ \text{then}\ y");
    let halving = Options::new(Language::MEval).macros(r"\half(x) = x/2").unwrap();
    assert_eq!(latex(halving, r"\half{a+b}"), "(a + b)/2");
}

#[test]
fn a_formula_with_macros_is_calculated_and_blamed_in_its_own_text() {
    assert_eq!(
        outcome::<f64>(options(Engine::Lalrpop), "fourth(x + 1) + ii(x)^2", &[("x", "2")]),
        "85"
    );
    let text = "sq(1 + y)";
    let error = Formula::parse(options(Engine::Lalrpop), text).unwrap().eval(&[]).unwrap_err();
    assert_eq!(&text[error.first().labels()[0].range()], "y");
}

#[test]
fn a_bad_macro_is_underlined() {
    check(
        "loop = 2 loop   ⇒ E0111 loop
        a(x, x) = x      ⇒ E0111 x
        a = 1¶a = 2      ⇒ E0111 a = 2",
        |text| {
            let text = text.replace('¶', "\n");
            let error = Options::new(Language::AsciiMath).macros(&text).unwrap_err();
            format!("{} {}", error.code(), &text[error.first().labels()[0].range()])
        },
    );
}

#[test]
fn growth_stops_at_the_limit() {
    let doubling = Options::new(Language::AsciiMath).macros("w(x) = x + x").unwrap();
    assert_eq!(
        Formula::parse(&doubling, "w ".repeat(60) + "1").unwrap_err().code(),
        Code::TooMuchExpansion
    );
    assert!(Formula::parse(&doubling, "w 1 ".repeat(20_000)).is_ok());
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn every_span_stays_in_the_text(text in r#"(binom|sq|hbar|so|ii|é|x|2|sqrt|frac|[ (),^/|"-]){0,12}"#) {
        let formula = Formula::parse_leniently(options(Engine::Lalrpop), &text);
        crate::support::sketch(&formula.render(Markup::MathMl));
        let found = formula.eval(&[]).err().map_or_else(|| formula.diagnostics(), |error| error.diagnostics().to_vec());
        for label in found.iter().flat_map(|found| found.labels()) {
            prop_assert!(text.get(label.range()).is_some());
        }
    }
}
