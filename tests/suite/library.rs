use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use exprloom::session::{Form, Session, Subject};
use exprloom::vm::NumberType;
use exprloom::{Code, Error, Formula, Language, Program, Symbols};

fn compile(text: &str, symbols: &Symbols<f64>) -> Program<f64> {
    Formula::parse(Language::Mep, text).unwrap().compile(symbols).unwrap()
}

#[test]
fn types_can_be_shared_between_threads() {
    fn shared<T: Send + Sync>() {}
    shared::<(Formula, Program<f64>, Symbols<f64>, Error, exprloom::vm::Program<'static, f32>)>();
}

#[test]
fn impure_calls_are_all_made_in_order() {
    let calls = AtomicUsize::new(0);
    let symbols = Symbols::new()
        .function("next", 0, move |_| Ok(calls.fetch_add(1, Ordering::Relaxed) as f64));
    let program = compile("next()*100 + next*10 + if(next() > 9, next(), next())", &symbols);
    assert_eq!(program.eval(&[]).unwrap(), 13.0);
    assert_eq!(program.eval(&[]).unwrap(), 457.0);
}

#[test]
fn pure_calls_are_folded_and_merged() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let symbols = Symbols::new().pure_function("sum", 3, move |x: &[f64]| {
        counter.fetch_add(1, Ordering::Relaxed);
        Ok(x.iter().sum())
    });
    let program = compile("sum(1,2,3) + sum(x,1,2) * sum(x,1,2) + sum(x,1,1)", &symbols);
    calls.store(0, Ordering::Relaxed);
    assert_eq!(program.eval(&[1.0]).unwrap(), 25.0);
    assert_eq!(calls.load(Ordering::Relaxed), 2);
}

#[test]
fn a_function_s_failure_shows_its_code_and_arguments() {
    let symbols = Symbols::new().function("sensor", 1, |_| Err(42));
    let error = compile("1 + sensor(x + 1)", &symbols).eval(&[2.0]).unwrap_err();
    assert_eq!(error.to_string(), "<formula>:1:5: error[E0506]: `sensor` failed with code 42");
    assert_eq!(error.first().labels()[0].message(), "this is sensor(3)");
}

#[test]
fn a_result_that_is_not_finite_points_at_where_that_began() {
    let text = "1/(1/x) + (2 + ln(x - 1))*3";
    let error = compile(text, &Symbols::new()).run_finite(&mut [0.0]).unwrap_err();
    let label = &error.first().labels()[0];
    assert_eq!((&text[label.range()], label.message()), ("ln(x - 1)", "ln(-1) gives NaN"));
}

#[test]
fn a_wrong_number_of_values_is_an_error() {
    assert_eq!(compile("x + y", &Symbols::new()).eval(&[1.0]).unwrap_err().code(), Code::BadInput);
}

#[test]
fn errors_are_miette_diagnostics() {
    let error = exprloom::eval("sine(1) + (2").unwrap_err();
    let mut text = String::new();
    miette::NarratableReportHandler::new().render_report(&mut text, &error).unwrap();
    for part in
        ["label at line 1, columns 1 to 4: not defined", "diagnostic code: E0203", "never closed"]
    {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn what_callers_keep_can_be_shared_between_threads() {
    fn shares<T: Send + Sync + std::fmt::Debug>(value: &T) -> bool {
        std::thread::scope(|scope| scope.spawn(|| format!("{value:?}")).join().is_ok())
    }
    let (options, symbols) =
        (exprloom::Options::new(Language::Tcl), Symbols::<exprloom::vm::Dynamic>::new());
    let formula = Formula::parse(&options, "1 + 2").unwrap();
    let (program, tcl) = (
        formula.compile(&symbols).unwrap(),
        exprloom::tcl::Program::compile(&formula, &[]).unwrap(),
    );
    assert!(shares(&(&options, &symbols, &formula, &program, program.evaluator())));
    assert!(shares(&(&tcl, tcl.eval(&mut ()), formula.trace(&symbols, &[]))));
    assert!(shares(&(
        exprloom::workbench::PestGrammar::load("a = { ANY }"),
        exprloom::vm::Table::<f32>::new(&[])
    )));
}

#[test]
fn an_evaluator_can_own_its_program_and_go_by_names() {
    struct Channel(exprloom::Evaluator<'static, f64>);

    let program =
        Formula::parse(Language::EmExpr, "total = total + x").unwrap().compile(&Symbols::new());
    let Channel(mut evaluator) =
        std::thread::spawn(|| Channel(program.unwrap().into_evaluator())).join().unwrap();
    for x in [2.0, 3.0] {
        evaluator.set("x", x).unwrap();
        evaluator.eval().unwrap();
    }
    assert_eq!((evaluator.get("total"), evaluator.get("y")), (Some(&5.0), None));
    assert_eq!(
        evaluator.set("totl", 0.0).unwrap_err().first().help(),
        Some("did you mean `total`?")
    );
}

#[test]
fn try_bind_reports_missing_and_misspelt_names() {
    let program = compile("2 + gain * raw", &Symbols::new().variables(["gain", "raw", "spare"]));
    assert_eq!(program.try_bind(&[("raw", 3.0), ("gain", 2.0)]).unwrap(), [2.0, 3.0, 0.0]);
    let error = program.try_bind(&[("raw", 3.0), ("gian", 2.0)]).unwrap_err();
    let messages = Vec::from_iter(error.diagnostics().iter().map(ToString::to_string));
    assert_eq!(
        messages,
        [
            "<formula>: error[E0507]: the program has no variable `gian`",
            "<formula>:1:5: error[E0201]: no value is given for `gain`"
        ]
    );
}

#[test]
fn a_constant_is_folded_and_takes_no_variable() {
    let symbols = Symbols::new().constant("n", 3.0).constant("e", 2.0).constant("λ", 10.0);
    let image =
        |language, text| Formula::parse(language, text).unwrap().compile(&symbols).unwrap().image();
    assert_eq!(
        image(Language::AsciiMath, "(sum_(k=1)^n k + e + lambda) x"),
        image(Language::Mep, "18x")
    );
    let clash = "n".parse::<Formula>().unwrap().compile(&symbols.variables(["n"]));
    assert_eq!(clash.unwrap_err().code(), Code::AmbiguousName);
}

#[test]
fn a_function_takes_the_caller_s_context_and_returns_the_caller_s_error() {
    let symbols = Symbols::new().function_with("read", 1, |lines: &mut Vec<String>, x: &[f64]| {
        lines.remove(0).parse::<f64>().map(|value| value * x[0])
    });
    let program = compile("read(1) + read(10)", &symbols);
    let mut lines = Vec::from(["1", "2", "3", "4", "5", "six"].map(str::to_owned));
    assert_eq!(program.run_with(&mut lines, &mut []).unwrap(), 21.0);
    assert_eq!(program.evaluator().eval_with(&mut lines).unwrap(), 43.0);

    let error = program.evaluator().eval_with(&mut lines).unwrap_err();
    assert_eq!(error.downcast_ref(), Some(&"six".parse::<f64>().unwrap_err()));
    assert_eq!(
        error.to_string(),
        "<formula>:1:11: error[E0506]: `read` failed: invalid float literal"
    );
    for error in [program.eval(&[]), program.run_with(&mut 0_u8, &mut [])].map(Result::unwrap_err) {
        assert!(error.first().message().contains("needs a context of the type `alloc::vec::Vec<"));
    }
}

#[test]
fn eval_columns_says_which_row_failed() {
    let program = "100 / x".parse::<Formula>().unwrap().compile::<i32>(&Symbols::new()).unwrap();
    let (column, mut results) = (Vec::from_iter((0..1000).map(|row| row - 777)), [0; 1000]);
    let error = program.eval_columns(&[&column], &mut results).unwrap_err();
    assert_eq!((error.row(), error.code(), results[776]), (Some(777), Code::DivisionByZero, -100));
    assert_eq!(program.eval(&[0]).unwrap_err().row(), None);
}

#[test]
fn only_names_that_need_a_value_are_variables() {
    assert_eq!(
        Formula::parse(Language::EmExpr, "y = x*2; z = y + z").unwrap().variables(),
        ["x", "z"]
    );
}

/// Runs a text twice in a session, and returns what the second run prints.
fn second_run(case: &str) -> String {
    let [language, number_type, text] = Vec::from_iter(case.split(" | "))[..] else {
        panic!("{case}")
    };
    let mut session = Session::new(Language::from_name(language).unwrap())
        .number_type(NumberType::from_name(number_type));
    session.set("x", "7").unwrap();
    let form = if text.starts_with("input") { Form::Sheet } else { Form::Formula };
    let ran =
        session.prepare(&session.parse(form, text.replace(" / ", "\n"))).and_then(|mut runner| {
            runner.run()?;
            runner.run()?;
            Ok(format!("{runner:.4}").replace('\n', " / "))
        });
    ran.unwrap_or_else(|error| error.code().to_string())
}

#[test]
fn a_session_runs_formulas_sheets_and_tcl_alike() {
    crate::support::check(
        r#"mep | own | x/3                     ⇒ 2.333
        mep | i32 | x/3                        ⇒ 2
        mep | complex | x + i                  ⇒ 7+i
        mep | q16.16 | x^8                     ⇒ E0502
        emexpr | i64 | x = x + 1; y = 2*x      ⇒ x = 9; y = 18
        tcl | own | "$x up"                    ⇒ 7 up
        tcl | dynamic | $x/2                   ⇒ 3
        mep | f32 | input x / state s = 0 / next s = t / output t = s + x / output u = -x ⇒ t = 14 / u = -7"#,
        second_run,
    );
}

#[test]
fn a_session_runs_the_image_that_it_compiles() {
    let session =
        Session::new(Language::Mep).number_type(NumberType::I32).device_function("pin", 1);
    let compiled = session.compile(&session.parse(Form::Formula, "pin(n) * 2")).unwrap();
    assert_eq!(compiled.variables(), ["n"]);

    let stand_in = exprloom::Definition::parse(Language::Mep, "pin(p) = p + 20").unwrap();
    let session = Session::for_image(NumberType::I32).define([stand_in]);
    let mut runner = session.prepare(&Subject::Image(compiled.image())).unwrap();
    assert!(runner.set("n", "1") && !runner.set("n", "0.5") && !runner.set("m", "1"));
    runner.run().unwrap();
    assert_eq!(runner.value().unwrap().to_f64(), Some(42.0));

    let unknown = Session::new(Language::Mep).number_type(NumberType::custom(1));
    assert_eq!(unknown.check(&unknown.parse(Form::Formula, "1"))[0].code().as_str(), "E0302");
}
