use exprloom::ir::{MeaningKind, Operation, Visit};
use exprloom::{Code, Formula, Language, Options, Precedence, Symbols};
use proptest::prelude::*;

use crate::generate::{self, bits, config};
use crate::support::{check, exprloom};

fn textbook(text: &str) -> Formula {
    Formula::parse(Options::new(Language::Mep).precedence(Precedence::Textbook), text).unwrap()
}

/// The derivative, or the error's code and what it underlines.
fn derived(formula: &Formula) -> String {
    formula.differentiate("x").map_or_else(
        |error| {
            format!(
                "{} {}",
                error.code(),
                &formula.source().text()[error.first().labels()[0].range()]
            )
        },
        |derivative| derivative.to_string(),
    )
}

#[test]
fn derivatives_are_tidy() {
    check(
        "3x^2 - x + 7        ⇒ 6x - 1
        x*x*x               ⇒ 3x^2
        x*ln(x)             ⇒ ln(x) + 1
        x/(x + 1)           ⇒ 1/(x + 1)^2
        sqrt(1 - x^2)       ⇒ -(x/sqrt(1 - x^2))
        cos(2x)             ⇒ -2*sin(2x)
        e^(k*x)             ⇒ k*e^(k*x)
        x^2.5 + x^-1        ⇒ 2.5*x^1.5 - 1/x^2
        x^(n + 1)           ⇒ (n + 1)*x^n
        x*3.3/4095          ⇒ 3.3/4095
        5.775e-7*x^2        ⇒ 1.155e-6*x
        sin(1*x + 0)        ⇒ cos(x)
        abs(x)              ⇒ sign(x)
        max(x, 0)           ⇒ if(x > 0, 1, 0)
        if(floor(x) > 1, x, x + 2) ⇒ 1
        x*floor(y) + f(y)   ⇒ floor(y)",
        |text| derived(&textbook(text)),
    );
}

#[test]
fn what_has_no_derivative_is_underlined() {
    check(
        "mep 1 + floor(x)    ⇒ E0404 floor(x)
        mep x*(x > 0)       ⇒ E0404 x > 0
        mep 2*(x mod 3)     ⇒ E0404 x mod 3
        mep 1 + f(x)        ⇒ E0404 f(x)
        mep ldexp(2, x)     ⇒ E0404 ldexp(2, x)
        emexpr y = x*x      ⇒ E0404 y = x*x
        emexpr y = x*x; y*x ⇒ 3x^2
        asciimath int x     ⇒ E0401 int
        tcl 1/2*$x          ⇒ E0404 1/2
        tcl $x**2/2         ⇒ x
        tcl $x + [f]        ⇒ E0405 f",
        |line| {
            let (language, text) = line.split_once(' ').unwrap();
            derived(&Formula::parse(Language::from_name(language).unwrap(), text).unwrap())
        },
    );
}

/// The slope by central differences, where the formula is tame enough for that to be trusted.
fn slope(formula: &Formula, x: f64, y: f64) -> Option<f64> {
    let program = formula.compile::<f64>(&Symbols::new().variables(["x", "y"])).unwrap();
    let at = |x| program.eval(&[x, y]).unwrap();
    let [left, right] = [-1e-5, 1e-5].map(|step| (at(x + step) - at(x)) / step);
    let [fine, coarse] = [1e-5, 1e-4].map(|step| (at(x + step) - at(x - step)) / (2.0 * step));
    let size = 1.0 + fine.abs();
    (at(x).abs() < 1e4 && (left - right).abs() < 1e-3 * size && (fine - coarse).abs() < 1e-6 * size)
        .then_some(fine)
}

fn is_close(found: f64, expected: f64) -> bool {
    (found - expected).abs() < 1e-5 * (1.0 + expected.abs())
}

#[test]
fn every_smooth_function_has_a_derivative_in_each_argument() {
    let unary = "sqrt cbrt exp exp2 expm1 ln log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh \
        asinh acosh atanh sind cosd tand asind acosd atand factorial tgamma lgamma erf erfc abs";
    let binary = "pow hypot root logbase atan2 atan2d min max fmin fmax fdim";
    let unary = unary.split_whitespace().map(|name| format!("{name}(x*y/2)"));
    let binary = binary
        .split_whitespace()
        .flat_map(|name| [format!("{name}(x*x, y)"), format!("{name}(y, x*x)")]);
    let others = [
        "fma(x, x*y, x)",
        "ldexp(x*x, 3)",
        "copysign(x, -y)",
        "polygamma(2, x)",
        "clamp(x, x/2, y*x)",
        "x%",
    ];
    for text in unary.chain(binary).chain(others.map(str::to_owned)) {
        let formula = textbook(&text);
        let derivative = formula.differentiate("x").unwrap();
        let points = [(0.6, 1.5), (-0.7, 2.2), (1.9, 1.7), (-2.6, 0.3)];
        let compared = points.into_iter().filter_map(|(x, y)| {
            let (found, expected) =
                (derivative.eval(&[("x", x), ("y", y)]).unwrap(), slope(&formula, x, y)?);
            assert!(is_close(found, expected), "{text} at {x}: {found}, not {expected}");
            Some(())
        });
        assert!(compared.count() > 0, "{text}");
    }
}

/// Values from mpmath, at 50 digits.
#[test]
fn polygamma_is_accurate() {
    for (order, x, expected) in [
        (0.0, 1.0, -0.5772156649015329),
        (0.0, 0.001, -1000.5755719318103),
        (0.0, -0.5, 0.03648997397857652),
        (0.0, 10000000000.0, 23.025850929890456),
        (1.0, 1.0, 1.6449340668482264),
        (1.0, -7.25, 19.61035453929327),
        (2.0, 50.5, -0.00039996000932920303),
        (5.0, 0.3, 164634.84609922304),
        (6.0, -1.3, 3283534.770263415),
        (20.0, 39.5, -1.8147852504539947e-15),
    ] {
        let found = textbook("polygamma(n, x)").eval(&[("n", order), ("x", x)]).unwrap();
        assert!((found / expected - 1.0).abs() < 1e-13, "{order}, {x}: {found}");
    }
    for text in [
        "polygamma(0, -2)",
        "polygamma(0.5, 1)",
        "polygamma(21, 1)",
        "polygamma(1, 0/0)",
        "polygamma(0, -1/0)",
    ] {
        assert!(textbook(text).eval(&[]).unwrap().is_nan(), "{text}");
    }
}

fn has_zero_or_one_as_a_factor(formula: &Formula) -> bool {
    formula.meaning().unwrap().root().walk().any(|visit| match visit {
        Visit::Enter(node) if node.kind() == MeaningKind::Operation(Operation::Multiply) => {
            node.children().any(|factor| matches!(factor.kind(), MeaningKind::Number("0" | "1")))
        }
        _ => false,
    })
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn derivatives_agree_with_finite_differences(text in generate::smooth(), x in 0.1..3.0, y in -2.0..2.0) {
        let formula = textbook(&text);
        let derivative = formula.differentiate("x").unwrap();
        prop_assert!(!has_zero_or_one_as_a_factor(&derivative), "{}", derivative);

        let value = |formula: &Formula| formula.eval(&[("x", x), ("y", y)]).unwrap();
        let found = value(&derivative);
        prop_assert_eq!(bits(value(&derivative.to_string().parse().unwrap())), bits(found), "{}", derivative);
        // A part that is infinite or zero all along, as in `sqrt(0*x)`, leaves no finite formula.
        if let Some(expected) = slope(&formula, x, y).filter(|_| found.is_finite()) {
            prop_assert!(is_close(found, expected), "{} gives {}, not {}", derivative, found, expected);
        }
    }
}

#[test]
fn a_variable_named_e_is_not_taken_for_the_constant_in_silence() {
    let formula = textbook("e^x");
    let values = [("e", 2.0), ("x", 3.0)];
    assert_eq!(
        formula.differentiate("x").unwrap().eval(&values).unwrap_err().code(),
        Code::AmbiguousName
    );
    let symbols = Symbols::<f64>::new().variables(["e", "x"]);
    assert_eq!(
        formula.differentiate_with("x", &symbols).unwrap().eval(&values).unwrap(),
        8.0 * 2_f64.ln()
    );
    assert_eq!(formula.differentiate("e").unwrap().eval(&values).unwrap(), 12.0);
}

#[test]
fn the_command_differentiates() {
    check(
        r"eval --derive x --var x=2 x^3                          ⇒ 12
        eval --derive x --derive x --derive x --derive x x^2     ⇒ 0
        eval --derive t --var t=2 --def f(u)=u^2 f(3t)           ⇒ 36
        eval --derive x --var x=3 -l tcl 1/$x*9                  ⇒ -1
        eval --derive x --var x=0 --degrees sin(x)*180/pi        ⇒ 1
        eval --derive α --var α=3 -l asciimath alpha^2           ⇒ 6
        eval --derive w --error-format short 2x                  ⇒ 0 W0109
        render --derive x --to latex sqrt(x)                     ⇒ \frac{1}{2\sqrt{x}}
        render --derive x --to latex x!                          ⇒ x! \cdot \psi_0(x + 1)",
        |line| {
            let run = exprloom(&Vec::from_iter(line.split(' ')));
            let code = run.err.split(['[', ']']).nth(1).unwrap_or("");
            format!("{} {code}", run.out.trim()).trim().to_owned()
        },
    );
    let image = |arguments: &[&str]| {
        exprloom(&[&["compile", "--emit", "c", "-o", "-"], arguments].concat()).out
    };
    assert_eq!(image(&["--derive", "x", "x^3"]), image(&["3x^2"]));
}

#[test]
fn a_branch_that_holds_at_one_point_gets_a_warning() {
    let warned = |language, text: &str| {
        let derivative = Formula::parse(language, text).unwrap().differentiate("x").unwrap();
        let warnings = derivative.diagnostics();
        Vec::from_iter(warnings.iter().map(|found| &text[found.labels()[0].range()])).join("; ")
    };
    check(
        "if(x != 1, ln(x)/(x - 1), 1)           ⇒ x != 1
        if(y > 0 and x == y, 0, x)              ⇒ x == y
        if(x, sin(x)/x, 1)                      ⇒ x
        if(abs(x) > 0, sin(x)/x, 1)             ⇒ abs(x) > 0
        if(x < 2, x, if(x > 2, x, 2))           ⇒ x > 2
        if(x <= 2 and 2 <= x, 2, x)             ⇒ 2 <= x
        if(x < 2, x, if(x >= 2, 2x, 0))         ⇒
        if(abs(x) < 0.01, 1, sin(x)/x)          ⇒
        if(y == 0, 0, x/y)                      ⇒
        if(floor(x) == 2, x, 0)                 ⇒
        if(x == 0, x + 1, x)                    ⇒",
        |text| warned(Language::Mep, text),
    );
    assert_eq!(warned(Language::CExpr, "!x ? 1 : sin(x)/x"), "x");
    assert_eq!(warned(Language::Tcl, "$x == 0 ? 1.0 : sin($x)/$x"), "$x == 0");
    assert_eq!(warned(Language::AsciiMath, r#"{(1, x = 0), ((sin x)/x, "else"):}"#), "x = 0");
}
