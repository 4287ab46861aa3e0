//! What the analysis says, and how. `tests/soundness` holds its bounds to account.

mod ordinary;
mod rules;
mod states;

use exprloom::analysis::{Analysis, Libm, Question};
use exprloom::vm::{Number, Q16_16};
use exprloom::{Code, Formula, Language, Options, Sheet, Symbols};
use serde_json::Value;

use crate::support::{check, exprloom, exprloom_in};

fn of_sheet<T: Number>(text: &str, question: &Question) -> Analysis {
    Sheet::parse(Language::Mep, text).unwrap().analyze::<T>(&Symbols::new(), question).unwrap()
}

/// Reads `LO..HI: FORMULA`. Gives the first fault and the text that it underlines.
fn first_fault<T: Number>(line: &str) -> String {
    let (range, formula) = line.split_once(": ").unwrap();
    let text = format!("input x in {range}\ny = {formula}");
    let analysis = of_sheet::<T>(&text, &Question::new().effort(5));
    let Some(fault) = analysis.faults().first() else { return "safe".to_owned() };
    let how = if fault.input().is_some() { "found" } else { "possible" };
    format!("{} {how} in {}", fault.kind().name(), &text[fault.span()])
}

#[test]
fn finds_faults_or_rules_them_out() {
    check(
        "-1..1: if(x > 0, ln(x), 0)  ⇒ safe
        -1..1: 1 + sqrt(x)  ⇒ domain found in sqrt(x)
        0..1: 2 + 1/(x - 0.3)  ⇒ division_by_zero found in 1/(x - 0.3)
        0..1: 1/(x*x - x + 0.26)  ⇒ safe
        0..100: 1 + exp(x)  ⇒ overflow found in exp(x)",
        first_fault::<f32>,
    );
    check(
        "0..181: x*x  ⇒ safe
        0..182: x*x/2  ⇒ overflow found in x*x",
        first_fault::<Q16_16>,
    );
    check(
        "-2147483648..0: 1 + abs(x)  ⇒ overflow found in abs(x)
        -2000000000..2000000000: if(x == 7, 0, 1/(x - 7)) ⇒ safe",
        first_fault::<i32>,
    );
}

#[test]
fn few_inputs_give_the_worst_error_itself() {
    let analysis = of_sheet::<i32>("input x in 0..99\ny = x/4*100", &Question::new());
    let output = &analysis.outputs()[0];
    assert!(output.is_exact());
    assert_eq!((output.range(), output.error_seen()), (Some(0.0..=2400.0), Some(75.0)));
    assert_eq!(output.causes()[0].advice(), Some("multiply first, if the product fits"));
}

#[test]
fn a_state_must_start_and_stay_in_its_range() {
    let codes = |state: &str, next: &str| {
        let text = format!("state n = {state}\noutput y = n + 1\nnext n = {next}");
        Vec::from_iter(of_sheet::<i32>(&text, &Question::new()).errors().iter().map(|e| e.code()))
    };
    assert_eq!(codes("0 in 0..9", "mod(y, 10)"), []);
    assert_eq!(codes("0 in 0..9", "y"), [Code::StateEscapes]);
    assert_eq!(codes("10 in 0..9", "mod(y, 10)"), [Code::StateEscapes]);
}

#[test]
fn nothing_is_claimed_of_a_callers_function() {
    let symbols = Symbols::new().pure_function("read", 1, |arguments: &[f64]| Ok(arguments[0]));
    let formula: Formula = "2*read(x)".parse().unwrap();
    let analysis = formula.analyze(&symbols, &Question::new().range("x", 0, 1).effort(1)).unwrap();
    assert_eq!(analysis.outputs()[0].error_bound(), Err("nothing is known of the function `read`"));
}

#[test]
fn a_large_sheet_ends_with_a_bound() {
    let values = (1..3000).map(|n| format!("output v{n} = v{}*0.5 + x\n", n - 1));
    let text = format!("input x in 0..1\nv0 = x\n{}", String::from_iter(values));
    let analysis = of_sheet::<f32>(&text, &Question::new().effort(1));
    assert!(analysis.holds());
    assert!(analysis.outputs().iter().all(|output| output.error_bound().unwrap() < 1e-6));
}

#[test]
fn the_ohmmeter_fails_until_the_advice_is_taken() {
    let mended = include_str!("../../examples/sheets/ohmmeter.sheet");
    let plain = mended.replace("(adc / (4095 - adc))", "adc / (4095 - adc)");
    let analysis = of_sheet::<Q16_16>(&plain, &Question::new());
    let fault = &analysis.faults()[0];
    assert_eq!(fault.input().unwrap(), [("adc".to_owned(), "3277".to_owned())]);
    assert!(fault.advice().starts_with("divide first"));
    assert!(of_sheet::<Q16_16>(mended, &Question::new().max_error(0.001)).holds());
}

#[test]
fn the_command_gives_json_whatever_its_status() {
    let arguments = ["analyze", "x*x", "--range", "x=0..200 step 1", "--to", "json"];
    let run = exprloom(&arguments);
    let lines = Vec::from_iter(run.out.lines().map(|line| line.parse::<Value>().unwrap()));
    assert_eq!((run.status, lines.len()), (0, 3));
    assert_eq!(lines[0]["outputs"][0]["error_bound"], 0.0);
    assert_eq!(lines[2]["faults"][0]["input"]["x"], "182");

    let run = exprloom(&[&arguments[..], &["--type", "q16.16"]].concat());
    assert_eq!((run.status, run.out.parse::<Value>().unwrap()), (1, lines[2].clone()));
    assert!(exprloom(&["analyze", "x*y", "--var", "x=1"]).err.contains("--range y=LO..HI"));
}

#[test]
fn names_and_comments_stay_text_on_the_page() {
    let sheet = "language asciimath\ninput \"<b>\" in 0..9 step 1\ny = \"<b>\"/3";
    let run = exprloom_in(".".as_ref(), &["analyze", "--sheet", "--to", "page"], sheet.as_bytes());
    assert!(run.out.contains("&lt;b&gt;") && !run.out.contains("<b>"), "{}{}", run.out, run.err);
}

#[test]
fn a_state_must_start_in_the_range_that_is_asked() {
    let holds = |text, low, high| {
        of_sheet::<f64>(text, &Question::new().range("s", low, high).effort(1)).holds()
    };
    assert!(!holds("state s = 0 in 0..10\noutput y = 1/s\nnext s = s", 5, 10));
    assert!(!holds("state s = 0\noutput y = 1/s\nnext s = s", 5, 10));
    assert!(holds("state s = 20 in 0..30\noutput y = 1/s\nnext s = s", 15, 25));
}

#[test]
fn another_library_may_return_anything_within_its_error() {
    let holds = |libm, text: &str| {
        of_sheet::<f32>(text, &Question::new().libm(libm).max_error(0.5).effort(1)).holds()
    };
    for text in [
        "input n in 1..64 step 1\ny = floor(log2(n))",
        "input n in 0..8 step 1\ny = asin(cbrt(n)/2)",
        // The device calculates a function of an input, even if that has only one value.
        "input n in 64..64\ny = floor(log2(n))",
    ] {
        assert!(holds(Libm::Rust, text) && !holds(Libm::C, text), "{text}");
    }
    // The compiler folds a function of constants, and IEEE 754 fixes the square root.
    assert!(holds(Libm::C, "input n in 1..64 step 1\ny = floor(log2(64)) + floor(sqrt(n))"));
    assert!(holds(Libm::C, "input n in 0..8 step 1\ny = if(sin(n) > 0, sqrt(sin(n)), 0)"));
}

#[test]
fn every_function_that_the_device_calls_is_named() {
    let assumed = |libm, formula: &str| {
        let text = format!("input x in 1..3 step 1\ninput k in 2..2\ny = {formula}");
        of_sheet::<f32>(&text, &Question::new().libm(libm).effort(1)).assumptions().join("; ")
    };
    assert!(assumed(Libm::Rust, "ln(x)").starts_with("`ln` is from Rust's libm"));
    assert!(assumed(Libm::Rust, "x*exp(k)").starts_with("`exp` is"));
    assert!(assumed(Libm::Avr, "ln(x)").contains("avr-libc"));
    assert_eq!(assumed(Libm::C, "abs(x)*ln(2)"), "");
    assert!(assumed(Libm::Avr, "1/x").starts_with("no quotient lies between 0 and"));
    assert_eq!(assumed(Libm::C, "1/x"), "");
}

#[test]
fn without_the_optimiser_the_device_calculates_functions_of_constants() {
    let question = Question::new().range("x", 1, 2).libm(Libm::C).max_error(0.5).effort(1);
    for optimise in [true, false] {
        let options = Options::new(Language::Mep).optimise(optimise);
        let text = "x + floor(log2(64))";
        let formula = Formula::parse(options.clone(), text).unwrap();
        let sheet = Sheet::parse(options, format!("input x\ny = {text}")).unwrap();
        let symbols = Symbols::<f32>::new();
        for analysis in [formula.analyze(&symbols, &question), sheet.analyze(&symbols, &question)] {
            let analysis = analysis.unwrap();
            assert_eq!(analysis.holds(), optimise);
            assert_eq!(analysis.assumptions().concat().contains("`log2`"), !optimise);
        }
    }
}

#[test]
fn a_huge_exponent_gets_a_bound_above_the_error_seen() {
    let analysis =
        of_sheet::<f64>("input x in 1..1.0000001\ny = x^4e9", &Question::new().effort(1));
    let output = &analysis.outputs()[0];
    assert!(output.error_bound().unwrap() >= output.error_seen().unwrap());
}

#[test]
fn the_report_says_only_what_is_so() {
    let report = |formula: &str, range: &str| {
        let text = format!("input x in {range}\ny = {formula}");
        of_sheet::<f32>(&text, &Question::new().effort(1)).to_string()
    };
    assert!(report("x*1.1 - x*1.0999", "1..2").contains("are subtracted"));
    assert!(!report("exp(x*0.1)", "700..800").contains("are subtracted"));
    assert!(report("x!", "1..2").contains("no model") && !report("x!", "1..2").contains("effort"));
    let failing = report("1/(x - x)", "1..3 step 1");
    assert!(failing.contains("every run fails") && failing.contains("not measured"));
    assert!(!report("x*(1e9 + 0.5 - 1e9 - 0.4999999)", "1..2").contains("000%"));
    let overflow = of_sheet::<f64>("input x in 0..1e200\ny = x*x", &Question::new().effort(1));
    assert!(overflow.faults()[0].advice().ends_with("±1.7e308: work in larger units"));
    let tcl = exprloom(&["analyze", "-l", "tcl", "$x + 1", "--range", "x=0..1"]);
    assert!(tcl.err.contains("Tcl cannot be analysed") && !tcl.err.contains("dynamic"));
}

#[test]
fn the_report_grows_linearly_with_the_sheet() {
    let size = |count: usize| {
        let lines = (0..count).map(|n| format!("input x{n} in 0..1\noutput y{n} = x{n}/3\n"));
        of_sheet::<f32>(&String::from_iter(lines), &Question::new().effort(1)).to_string().len()
    };
    assert!(size(200) < 5 * size(50));
}
