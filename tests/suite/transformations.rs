//! `substitute`, `rename` and `inline`.

use exprloom::{Code, Definition, Error, Formula, Language, Symbols, tcl};

fn mep(text: &str) -> Formula {
    text.parse().unwrap()
}

fn shown(result: Result<Formula, Error>) -> String {
    result.map_or_else(
        |error| error.code().to_string(),
        |formula| {
            formula
                .diagnostics()
                .iter()
                .fold(formula.to_string(), |text, found| format!("{text} {}", found.code()))
        },
    )
}

#[test]
fn all_names_are_replaced_at_once() {
    assert_eq!(shown(mep("a - b^2").rename(&[("a", "b"), ("b", "a")])), "b - a^2");
    assert_eq!(
        shown(mep("a - b^2").substitute(&[("a", &mep("b")), ("b", &mep("a + 1"))])),
        "b - (a + 1)^2"
    );
}

#[test]
fn a_replacement_keeps_its_own_language_s_meaning() {
    let inner = Formula::parse(Language::EmExpr, "log(t) + E").unwrap();
    assert_eq!(shown(mep("log(x)").substitute(&[("x", &inner)])), "log10(ln(t) + e)");
    let outer = Formula::parse(Language::AsciiMath, "2α").unwrap();
    assert_eq!(shown(outer.rename(&[("α", "flow rate")])), "2`flow rate`");
}

#[test]
fn a_new_name_does_not_capture_a_constant() {
    let renamed = mep("x * e").rename(&[("x", "e")]).unwrap();
    for formula in [mep(&renamed.to_string()), renamed] {
        assert_eq!(formula.eval(&[("e", 2.0)]).unwrap(), 2.0 * std::f64::consts::E);
    }
    assert_eq!(
        mep("x * e").rename(&[("x", "y")]).unwrap().eval(&[("y", 2.0), ("e", 3.0)]).unwrap(),
        6.0
    );
}

#[test]
fn warnings_carry_over_and_a_misspelt_name_gets_one() {
    assert_eq!(shown(mep("x").substitute(&[("x", &mep("-2^2"))])), "(-2)^2 W0101");
    let renamed = mep("width").rename(&[("widht", "w")]).unwrap();
    assert_eq!(renamed.diagnostics()[0].help(), Some("did you mean `width`?"));
}

#[test]
fn what_mep_cannot_write_is_refused() {
    for (language, text) in
        [(Language::EmExpr, "y = x"), (Language::Tcl, "$x eq {a}"), (Language::Tcl, "$x + Inf")]
    {
        assert_eq!(shown(Formula::parse(language, text).unwrap().rename(&[("x", "z")])), "E0405");
    }
    assert_eq!(shown(mep("x").rename(&[("x", "")])), "E0405");
}

#[test]
fn tcl_keeps_its_arithmetic() {
    let renamed =
        Formula::parse(Language::Tcl, "$x / 2 + 010").unwrap().rename(&[("x", "n")]).unwrap();
    let mut scope = tcl::Scope::new();
    scope.set("n", 7);
    assert_eq!(
        tcl::Program::compile(&renamed, &[]).unwrap().eval(&mut scope).unwrap().to_i64(),
        Some(11)
    );
    assert_eq!(renamed.eval(&[("n", 7.0)]).unwrap_err().code(), Code::Unsupported);
}

#[test]
fn inlining_writes_definitions_out_unless_that_would_repeat_an_effect() {
    let symbols = Symbols::<f64>::new()
        .define(Definition::parse(Language::Mep, "square(x) = x*x").unwrap())
        .constant("g", 9.81)
        .pure_function("table", 1, |x| Ok(x[0]))
        .device_function("adc", 0);
    assert_eq!(
        shown(mep("square(table(t) + g) + adc()").inline(&symbols)),
        "(table(t) + g)*(table(t) + g) + adc()"
    );
    assert_eq!(shown(mep("square(adc())").inline(&symbols)), "E0405");
    assert_eq!(shown(mep("sqare(2)").inline(&symbols)), "E0203");
}
