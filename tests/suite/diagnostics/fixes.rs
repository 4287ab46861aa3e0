//! The fixes and hints that diagnostics offer.

use exprloom::vm::{Dynamic, Number};
use exprloom::workbench::Engine;
use exprloom::{Diagnostic, Fix, Formula, Language, Options, Symbols};
use proptest::prelude::*;

use crate::generate::{self, config};
use crate::support::check;

const VARIABLES: [(&str, &str); 4] = [("x", "2"), ("y", "3"), ("cp", "1"), ("COP", "4")];

/// The value as it is printed, unless there is an error; and the diagnostics.
fn calculate(options: &Options, text: &str) -> (Option<String>, Vec<Diagnostic>) {
    fn in_type<T: Number>(formula: &Formula) -> (Option<String>, Vec<Diagnostic>) {
        match formula.compile(&Symbols::<T>::new().variables(VARIABLES.map(|(name, _)| name))) {
            Ok(program) => {
                let result = program.run(&mut VARIABLES.map(|(_, value)| T::parse(value).unwrap()));
                let value = result.map_or("a fault".into(), |value| value.display().to_string());
                (Some(value), program.warnings().to_vec())
            }
            Err(error) => (None, error.diagnostics().to_vec()),
        }
    }
    let formula = Formula::parse_leniently(options, text);
    match options.language() {
        Language::Tcl => in_type::<Dynamic>(&formula),
        _ => in_type::<f64>(&formula),
    }
}

fn fixed(text: &str, fix: &Fix) -> String {
    let mut text = text.to_owned();
    text.replace_range(fix.range(), fix.replacement());
    text
}

/// For `LANGUAGE FORMULA`, the result of each fix of the first diagnostic, or else its help. Every
/// result must compile, and both engines must agree.
fn offered(case: &str) -> String {
    let (language, text) = case.split_once(' ').unwrap();
    let language = Language::ALL.iter().find(|known| known.to_string() == language).unwrap();
    let [lalrpop, pest] = [Engine::Lalrpop, Engine::Pest].map(|engine| {
        let options = Options::new(*language).engine(engine);
        let first = calculate(&options, text).1.into_iter().next().expect(case);
        let results = Vec::from_iter(first.fixes().iter().map(|fix| fixed(text, fix)));
        for result in &results {
            assert!(calculate(&options, result).0.is_some(), "{case} became {result}");
        }
        match results.is_empty() {
            true => format!("({})", first.help().unwrap_or_default()),
            false => results.join("  |  "),
        }
    });
    assert_eq!(lalrpop, pest, "{case}");
    lalrpop
}

#[test]
fn a_bare_argument_is_bracketed_whole() {
    check(
        "mep tan 3pi          ⇒ tan(3pi)
        mep sin 2(x + 1) - y  ⇒ sin(2(x + 1)) - y
        mep ln x^2 + 1        ⇒ ln(x^2) + 1
        mep exp 2x^-1         ⇒ exp(2x^-1)
        mep sin pi/6          ⇒ sin(pi/6)  |  sin(pi)/6
        mep sqrt 3/2          ⇒ sqrt(3)/2  |  sqrt(3/2)
        mep sin x * y         ⇒ sin(x) * y
        mep abs sin(x)        ⇒ abs(sin(x))
        mep sin cos x         ⇒ (write it as in `sin(x)`)
        mep min 4, 5          ⇒ (write it as in `min(x)`)
        cexpr cos 2*x         ⇒ cos(2*x)  |  cos(2)*x
        emexpr sqrt 2^x       ⇒ sqrt(2^x)",
        offered,
    );
}

#[test]
fn a_test_is_offered_as_it_was_meant() {
    check(
        "mep 0 <= x < 9        ⇒ 0 <= x and x < 9  |  (0 <= x) < 9
        mep not 0 < x+1 < 9    ⇒ not (0 < x+1 and x+1 < 9)  |  not (0 < x+1) < 9
        emexpr x == y == 2     ⇒ x == y && y == 2  |  (x == y) == 2
        cexpr x > 0 == y > 0   ⇒ (x > 0) == y > 0  |  x > 0 && 0 == y > 0
        tcl 5 > $x > 1         ⇒ 5 > $x && $x > 1  |  (5 > $x) > 1
        tcl $x = $y ? 4 : 5    ⇒ $x == $y ? 4 : 5
        tcl $x = 7             ⇒ $x == 7  |  7
        tcl $y = $x > 1 ? 4 : 5 ⇒ $x > 1 ? 4 : 5  |  $y == $x > 1 ? 4 : 5
        mep x = 2 and y > 1    ⇒ x == 2 and y > 1
        mep y = 2x             ⇒ 2x  |  y == 2x
        mep 2*!x               ⇒ (for the opposite of a test, write `not`)",
        offered,
    );
}

#[test]
fn a_number_with_commas_keeps_its_value() {
    check(
        "mep 9.876,5           ⇒ 9876.5
        mep 9,876.5            ⇒ 9876.5
        cexpr 9,876,543        ⇒ 9876543
        tcl 9,876              ⇒ 9876  |  9.876
        emexpr 0,375           ⇒ 0.375
        mep 9876,543           ⇒ 9876.543
        asciimath 9.876,5 x    ⇒ 9876.5 x
        mep ln(2,000)          ⇒ ln(2000)  |  ln(2.000)
        mep ln(2.000,5)        ⇒ ln(2000.5)
        mep max(0,025, x)      ⇒ max(0.025, x)
        mep 1.5,2.5            ⇒ (write thousands without a separator, and decimals with a point)",
        offered,
    );
}

#[test]
fn a_bracket_of_the_wrong_kind_is_replaced() {
    check(
        "mep 2(x + 1]          ⇒ 2(x + 1)
        mep [x + 1)            ⇒ (x + 1)
        mep [x + 1}            ⇒ (x + 1)
        mep x + 1]             ⇒ x + 1
        emexpr sin(x}          ⇒ sin(x)
        cexpr (x + 1] * 2      ⇒ (x + 1) * 2
        tcl ($x + 1]           ⇒ ($x + 1)
        meval (x + 1]          ⇒ (x + 1)",
        offered,
    );
}

#[test]
fn a_name_from_elsewhere_leads_to_the_function_that_it_means() {
    check(
        "mep c_p               ⇒ cp
        mep Cop                ⇒ COP
        mep 1/xy               ⇒ 1/(x*y)
        mep Average(x, y)      ⇒ mean(x, y)
        mep INT(x)             ⇒ floor(x)
        mep CEILING(x)         ⇒ ceil(x)
        mep logf(x)            ⇒ ln(x)
        mep cosec(x)           ⇒ csc(x)
        mep cot 2x             ⇒ cot(2x)
        mep sec(x, y)          ⇒ (write it as in `sec(x)`)
        mep M_PI               ⇒ pi
        mep 2*math.log(x)      ⇒ 2*ln(x)
        mep math.log(x, 2)     ⇒ log(x, 2)
        mep np.clip(x, 0, 1)   ⇒ clamp(x, 0, 1)
        mep std::pow(x, 2)     ⇒ pow(x, 2)
        mep math.isclose(x, y) ⇒ (`math.isclose` has no equivalent here)
        mep ATAN2(x, y)        ⇒ (write `atan2(y, x)`; a spreadsheet takes x first)
        mep MEDIAN(x, y)       ⇒ (define it with `Symbols::define` or `Symbols::function`)
        asciimath SUM(1,2)     ⇒ (define it with `Symbols::define` or `Symbols::function`)
        meval math.sqrt(x)     ⇒ (leave `math.` out; a natural logarithm is `ln`)
        emexpr Math.PI         ⇒ PI
        emexpr LOG(x)          ⇒ log10(x)
        cexpr Math.abs(x)      ⇒ abs(x)
        cexpr std::fabs(x)     ⇒ abs(x)
        cexpr cot(x)           ⇒ (write `cos(x) / sin(x)`)
        tcl math.floor($x)     ⇒ floor($x)
        tcl log2($x)           ⇒ (write `log(x) / log(2)`)
        tcl asinh($x)          ⇒ (define it with `Symbols::define` or `Symbols::function`)",
        offered,
    );
}

fn assert_safe_fixes_keep_the_value(language: Language, text: &str) {
    let options = Options::new(language);
    let (before @ Some(_), warnings) = calculate(&options, text) else { return };
    for diagnostic in warnings {
        for fix in diagnostic.fixes() {
            let result = fixed(text, fix);
            assert!(Formula::parse(language, &result).is_ok(), "{text} became {result}");
            assert!(
                !fix.is_safe() || calculate(&options, &result).0 == before,
                "{text} became {result}"
            );
        }
    }
}

#[test]
fn a_safe_fix_keeps_the_value_where_it_touches_a_name_or_an_octal_number() {
    for text in ["y√2x", "y √2x", "not√0x", "`y`√2x", "3√2x"] {
        assert_safe_fixes_keep_the_value(Language::Mep, text);
    }
    assert_safe_fixes_keep_the_value(Language::CExpr, "9/010");
}

proptest! {
    #![proptest_config(config(512))]

    #[test]
    fn fixes_of_mep_parse_and_safe_ones_keep_the_value(text in generate::formulas(
        &["x", "y", "2", "3", "0.5", "e", "2x", "√2"],
        &[
            "-#", "#^#", "#!", "#%", "#/#", "#(#)", "#√#", "2#", "# < #", "# == #", "not #", "not(#)",
            "# and #", "# mod #", "# + #", "(#)", "sin(#)",
        ],
    )) {
        assert_safe_fixes_keep_the_value(Language::Mep, &text);
    }

    #[test]
    fn fixes_of_the_other_languages_parse_and_safe_ones_keep_the_value(text in generate::formulas(
        &["x", "y", "1", "2", "8", "010", "2.5"],
        &[
            "-#", "!#", "#^#", "#**#", "#/#", "#*#", "# + #", "# << #", "#&#", "# | #", "#<#", "# == #",
            "# && #", "# ? # : #", "(#)", "abs(#)",
        ],
    )) {
        assert_safe_fixes_keep_the_value(Language::CExpr, &text);
        assert_safe_fixes_keep_the_value(Language::EmExpr, &text);
        assert_safe_fixes_keep_the_value(Language::Tcl, &text.replace('x', "$x").replace('y', "$y"));
    }
}
