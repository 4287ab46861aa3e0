//! EmExpr, on the host and through the device's compiler.

use std::sync::atomic::{AtomicU32, Ordering};

use exprloom::emexpr::{self, Compiler, ErrorKind, Grammar, Operator, Scratch};
use exprloom::vm::{
    Arity, Bindings, Declaration, Fault, Function, Number, Program, Q16_16, Routine, Table,
};
use exprloom::{Formula, Language, Options, Symbols};
use proptest::prelude::*;

use crate::generate::{self, VARIABLES, config};
use crate::support::{check, outcome, outcome_with};

fn number<T: Number>(value: impl ToString) -> T {
    T::parse(&value.to_string()).unwrap()
}

fn thousands<T: Number>(arguments: &[T]) -> Result<T, i32> {
    arguments[0].clone().try_mul(number(1000)).map_err(|_| 5)
}

fn mean<T: Number>(arguments: &[T]) -> Result<T, i32> {
    let sum = arguments.iter().cloned().try_fold(number(0), T::try_add);
    sum.and_then(|sum| sum.try_div(number(arguments.len()))).map_err(|_| 6)
}

fn symbols<T: Number>() -> Symbols<T> {
    let ticks = AtomicU32::new(0);
    (Symbols::new().variables(VARIABLES))
        .pure_function("K", 1, thousands)
        .function("mean", Arity::at_least(1), mean)
        .function("tick", 0, move |_| Ok(number(ticks.fetch_add(1, Ordering::Relaxed) + 1)))
}

/// The same functions as `symbols`, with the count of ticks for their context.
fn functions<T: Number>() -> [Function<T, u32>; 3] {
    [
        Function::new("K", Arity::exactly(1), |_, x| thousands(x)).pure(),
        Function::new("mean", Arity::at_least(1), |_, x| mean(x)),
        Function::new("tick", Arity::exactly(0), |ticks, _| {
            *ticks += 1;
            Ok(number(*ticks))
        }),
    ]
}

/// What a run of an image leaves: its value or its fault, and the variables.
fn run<T: Number>(image: &[u8], bindings: &dyn Bindings<T, u32>) -> String {
    let program = Program::load(image, bindings).unwrap();
    let mut variables = [3, 0, -2].map(number::<T>);
    let result =
        program.run_with(&mut 0, &mut variables, &mut vec![number(0); program.scratch_len()]);
    let shown = match result {
        Ok(value) if program.has_value() => value.display().to_string(),
        Ok(_) => "nothing".to_owned(),
        Err(error) => format!("{:?}", error.fault()),
    };
    variables.iter().fold(shown, |text, value| format!("{text} {}", value.display()))
}

fn on_device<T: Number>(
    text: &str,
    grammar: &Grammar<'_>,
    folding: bool,
) -> Result<String, emexpr::Error> {
    let functions = functions::<T>();
    let bindings = Table::new(&VARIABLES).functions(&functions).library(T::LIBRARY);
    let compiler = Compiler::new(&bindings).grammar(grammar).folding(folding);
    let bound = compiler.upper_bound(text);
    let exact = compiler.measure_with(&mut 0, text, &mut vec![Scratch::EMPTY; bound.scratch])?;
    assert!(exact.image <= bound.image, "{text}");

    let attempt = |image: usize, scratch: usize| {
        let (mut buffer, mut scratch) = (vec![0xAA; image], vec![Scratch::EMPTY; scratch]);
        compiler
            .compile_with(&mut 0, text, &mut buffer, &mut scratch)
            .map(<[u8]>::to_vec)
            .map_err(|error| error.kind())
    };
    assert_eq!(
        attempt(exact.image - 1, exact.scratch),
        Err(ErrorKind::BufferTooSmall(exact.image))
    );
    let short = attempt(exact.image, exact.scratch / 2);
    assert!(
        matches!(short, Err(ErrorKind::ScratchTooSmall(enough)) if enough >= exact.scratch),
        "{text}"
    );
    assert!(attempt(exact.image, exact.scratch - 1).is_err());
    let image = attempt(exact.image, exact.scratch).unwrap();
    assert_eq!(attempt(exact.image + 5, exact.scratch).unwrap(), image);
    Ok(run(&image, &bindings))
}

fn on_host<T: Number>(text: &str, grammar: &'static Grammar<'_>) -> Option<String> {
    let formula = Formula::parse_leniently(Options::new(Language::EmExpr).operators(grammar), text);
    let image = formula.compile(&symbols::<T>()).ok()?.stripped_image();
    Some(run(&image, &Table::new(&VARIABLES).functions(&functions::<T>()).library(T::LIBRARY)))
}

/// The outcome on which both compilers agree, or the device's error if both refuse.
fn both<T: Number>(text: &str, grammar: &'static Grammar<'_>) -> String {
    let device = on_device::<T>(text, grammar, true);
    assert_eq!(device, on_device::<T>(text, grammar, false), "folding changes {text}");
    assert_eq!(device.clone().ok(), on_host::<T>(text, grammar), "{text}: {device:?}");
    device
        .unwrap_or_else(|error| format!("{:?} `{}`", error.kind(), text.get(error.span()).unwrap()))
}

#[test]
fn the_language() {
    check(
        "-x^2               ⇒ 9 3 0 -2
        2^2^x               ⇒ 256 3 0 -2
        2 K - 500           ⇒ 1500 3 0 -2
        -x abs              ⇒ 3 3 0 -2
        1 || y && y         ⇒ 1 3 0 -2
        /(x, z) * 2         ⇒ -3 3 0 -2
        ^^(x, z, 5)         ⇒ 1 3 0 -2
        y && tick; tick     ⇒ 2 3 0 -2
        if(y, tick, 5) + tick() ⇒ 6 3 0 -2
        mean(x, z, 8)       ⇒ 3 3 0 -2
        y = x * 2; z = y;   ⇒ nothing 3 6 6
        y = x; x            ⇒ 3 3 3 -2
        z = x*x; x = 1; x*x + z ⇒ 10 1 0 9
        log(E) + fma(x, x, z)   ⇒ 8 3 0 -2",
        |text| both::<f64>(text, &Grammar::STANDARD),
    );
}

#[test]
fn the_device_s_errors() {
    check(
        "x + $          ⇒ Character `$`
        2.5             ⇒ Literal `2.5`
        x + )           ⇒ MissingOperand `)`
        ;               ⇒ MissingOperand ``
        x 2             ⇒ MissingOperator `2`
        (x + (1)        ⇒ UnclosedBracket `(`
        x)              ⇒ UnopenedBracket `)`
        (x, 1)          ⇒ Comma `,`
        x = y = 1       ⇒ Assignment `=`
        größe + 1       ⇒ UnknownVariable `größe`
        w = 1           ⇒ UnknownVariable `w`
        K(1, 2)         ⇒ UnknownFunction `K`
        if(1, 2)        ⇒ UnknownFunction `if`
        sin(x)          ⇒ Unsupported `sin`
        x / y           ⇒ DivisionByZero 3 0 -2
        x K K K         ⇒ Function(5) 3 0 -2",
        |text| both::<i32>(text, &Grammar::STANDARD),
    );
}

#[test]
fn the_host_reports_every_mistake() {
    check(
        "w + (1; 2 3; q)    ⇒ E0201 E0104 E0103 E0201 E0105
        x + 1 = 4           ⇒ E0112
        x * / 2             ⇒ E0102
        x ** 2              ⇒ E0108
        x & 1               ⇒ E0302
        E + 1               ⇒ E0206
        a = a + 1           ⇒ E0201
        a = 1; a + x        ⇒ 4",
        |text| outcome::<f64>(Language::EmExpr, text, &[("x", "3"), ("E", "1")]),
    );
}

#[test]
fn a_table_of_the_user_s() {
    const TABLE: Grammar = Grammar::new(&[
        Operator::new("-").left(1).prefix(3),
        Operator::new("+").left(2),
        Operator::new("\\").left(2),
        Operator::new("**").left(4),
        Operator::new("'").postfix(5),
        Operator::new(":").left(1),
    ])
    .aliases(&[("\\", "%"), ("**", "^"), ("'", "K")])
    .postfix_functions(0)
    .operator_calls(false)
    .assignment(false);
    check(
        "9 - 2 + x      ⇒ 4 3 0 -2
        -x**2           ⇒ -9 3 0 -2
        -(x)**2         ⇒ -9 3 0 -2
        2**x**2         ⇒ 64 3 0 -2
        x' \\ 7         ⇒ 4 3 0 -2
        x : 2           ⇒ UnknownFunction `:`
        x K             ⇒ MissingOperator `K`
        -(1, 2)         ⇒ Comma `,`
        x = 1           ⇒ Assignment `=`
        x * 2           ⇒ Character `*`",
        |text| both::<f64>(text, &TABLE),
    );
}

#[test]
fn a_function_may_override_an_operator() {
    const SATURATING: &[Function<i32>] =
        &[Function::new("+", Arity::exactly(2), |_, x| Ok(x[0].saturating_add(x[1])))];
    static BINDINGS: Table<i32> = Table::new(&[]).functions(SATURATING);
    let (mut buffer, text) = ([0; 64], "2147483647 + +1");
    let image =
        Compiler::new(&BINDINGS).compile(text, &mut buffer, &mut [Scratch::EMPTY; 4]).unwrap();
    assert_eq!(Program::load(image, &BINDINGS).unwrap().run(&mut [], &mut [0; 2]), Ok(i32::MAX));

    let symbols = Symbols::new().function("+", 2, |x: &[i32]| Ok(x[0].saturating_add(x[1])));
    assert_eq!(outcome_with(Language::EmExpr, text, &[], symbols), "2147483647");
}

#[test]
fn names_by_callback_and_literals_of_the_user_s() {
    struct Channels;
    impl Bindings<i32> for Channels {
        fn variable(&self, index: usize) -> Option<&str> {
            (index < 200).then_some("")
        }
        fn function(&self, _: usize) -> Option<Declaration<'_>> {
            None
        }
        fn call(&self, _: usize, (): &mut (), _: &[i32]) -> Result<i32, i32> {
            Err(1)
        }
        fn routines(&self) -> &[Routine<i32>] {
            &[]
        }
    }
    let compiler = Compiler::new(&Channels)
        .lookup(&|name, arguments| {
            name.strip_prefix("ch")?.parse().ok().filter(|_| arguments.is_none())
        })
        .literals(|text| match text.strip_prefix("0x") {
            Some(hex) => {
                let length = hex.bytes().take_while(u8::is_ascii_hexdigit).count();
                (i32::from_str_radix(&hex[..length], 16).ok(), 2 + length)
            }
            None => Compiler::<i32>::decimal_literal(text),
        });
    let mut buffer = [0; 64];
    let image =
        compiler.compile("ch199 * 0x10 + 2", &mut buffer, &mut [Scratch::EMPTY; 4]).unwrap();
    let mut channels: Vec<i32> = (0..200).collect();
    assert_eq!(Program::load(image, &Channels).unwrap().run(&mut channels, &mut []), Ok(3186));
}

#[test]
fn one_call_evaluates_without_allocating() {
    let allocations = allocation_counter::measure(|| {
        assert_eq!(emexpr::evaluate("hypot(x, 4) + cos(2 * PI)", [("x", 3.0)]), Ok(6.0));
        assert_eq!(
            emexpr::evaluate::<i32, 0>("1 / 0", []).unwrap_err().kind(),
            ErrorKind::Fault(Fault::DivisionByZero)
        );
        assert_eq!(emexpr::evaluate("PI", [("PI", 3.0)]).unwrap_err().kind(), ErrorKind::Ambiguous);
    });
    assert_eq!(allocations.count_total, 0);
}

fn default_literal<T: Number>(text: &str) -> Option<T> {
    Compiler::<T>::decimal_literal(text).0
}

#[test]
fn the_default_literal_parser_rounds_the_hard_cases() {
    for text in [
        "0",
        "9007199254740993",
        "16777217",
        "1e23",
        "8.76741e-8",
        "4.9406564584124654e-324",
        "2.4703282292062327e-324",
        "2.4703282292062328e-324",
        "2.2250738585072011e-308",
        "1.7976931348623158e308",
        "1.7976931348623159e308",
        "3.4028235e38",
        "3.4028236e38",
        "7.006492321624085e-46",
        "7.006492321624086e-46",
        "1e99999999999",
        "1e-99999999999",
    ] {
        assert_eq!(default_literal::<f64>(text), f64::parse(text), "{text}");
        assert_eq!(default_literal::<f32>(text), f32::parse(text), "{text}");
    }
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn the_compilers_agree(text in generate::emexpr()) {
        both::<f32>(&text, &Grammar::STANDARD);
        both::<i32>(&text, &Grammar::STANDARD);
        both::<Q16_16>(&text, &Grammar::STANDARD);
        both::<exprloom::vm::Complex>(&text, &Grammar::STANDARD);
    }

    #[test]
    fn the_compilers_refuse_the_same_texts(text in generate::soup(generate::INFIX_PIECES)) {
        both::<f64>(&text.replace(|c: char| !c.is_ascii() || c.is_control(), "?"), &Grammar::STANDARD);
    }

    #[test]
    fn the_default_literal_parser_agrees_with_the_host(digits in "[0-9]{1,9}\\.[0-9]{0,10}", small in -55..40, large in -335..310) {
        let (single, double) = (format!("{digits}e{small}"), format!("{digits}e{large}"));
        prop_assert_eq!(default_literal::<f32>(&single), f32::parse(&single));
        prop_assert_eq!(default_literal::<f64>(&single), f64::parse(&single));
        prop_assert_eq!(default_literal::<f64>(&double), f64::parse(&double));
    }
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn an_evaluator_assigns_calls_and_fails_as_a_run_does(text in generate::emexpr(), values in generate::values()) {
        let program = || {
            let symbols = symbols().function("log", 1, |x: &[f64]| if x[0] > 0.0 { Ok(x[0]) } else { Err(7) });
            Formula::parse(Language::EmExpr, &text).unwrap().compile(&symbols)
        };
        let (Ok(plain), Ok(prepared)) = (program(), program()) else { return Ok(()) };
        let (mut variables, mut evaluator) = (values, prepared.evaluator());
        evaluator.variables_mut().copy_from_slice(&values);
        for _ in 0..2 {
            prop_assert_eq!(format!("{:?}", evaluator.eval()), format!("{:?}", plain.run(&mut variables)));
            prop_assert_eq!(format!("{:?}", evaluator.variables_mut()), format!("{variables:?}"));
        }
    }

    #[test]
    fn the_compiler_s_shortcuts_change_nothing(text in generate::emexpr()) {
        let (text, functions) = (text.replace("tick", "y"), functions::<f64>());
        let bindings = Table::new(&VARIABLES).functions(&functions[..2]).library(f64::LIBRARY);
        // Any alias turns the shortcuts off.
        let [short, long] = [Grammar::STANDARD, Grammar::STANDARD.aliases(&[])].map(|grammar| {
            let (mut buffer, mut scratch) = ([0; 4096], [Scratch::EMPTY; 64]);
            Compiler::new(&bindings).grammar(&grammar).compile_with(&mut 0, &text, &mut buffer, &mut scratch).map(<[u8]>::to_vec)
        });
        prop_assert_eq!(short, long);
    }
}
