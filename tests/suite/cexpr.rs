//! cexpr and the tables that it allows: on the host, on a device, and against a C compiler.

use std::fs;
use std::process::Command;

use exprloom::emexpr::{AnyCase, Compiler, Grammar, Operation, Operator, Scratch};
use exprloom::vm::{Builtin, Number, Program, Q16_16, Table};
use exprloom::{Formula, Language, Options, Symbols, workbench};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::generate::{config, soup};
use crate::support::{check, exprloom, outcome};

const NAMES: [&str; 4] = ["A", "B", "E", "data[1].x"];
const VALUES: [&str; 4] = ["255", "156", "-3", "0"];

fn values<T: Number>() -> Vec<T> {
    VALUES.iter().map(|text| T::parse(text).unwrap()).collect()
}

/// The result, or else `fault`; and then the first variable. `None` if it does not compile.
fn ran<T: Number>(image: &[u8]) -> Option<String> {
    let (bindings, mut variables) = (Table::new(&NAMES).library(T::LIBRARY), values::<T>());
    let program = Program::load(image, &bindings).unwrap();
    let result = program.run(&mut variables, &mut vec![T::from_bool(false); program.scratch_len()]);
    Some(format!(
        "{} {}",
        result.map_or("fault".to_owned(), |value| value.display().to_string()),
        variables[0].display()
    ))
}

fn on_device<T: Number>(text: &str, grammar: &Grammar<'_>, folding: bool) -> Option<String> {
    let bindings = Table::new(&NAMES).library(T::LIBRARY);
    let compiler = Compiler::new(&bindings).grammar(grammar).folding(folding);
    let sizes = compiler.upper_bound(text);
    let (mut buffer, mut scratch) = (vec![0; sizes.image], vec![Scratch::EMPTY; sizes.scratch]);
    ran::<T>(compiler.compile(text, &mut buffer, &mut scratch).ok()?)
}

fn on_host<T: Number>(text: &str, options: &Options) -> Option<String> {
    let program =
        Formula::parse(options, text).ok()?.compile::<T>(&Symbols::new().variables(NAMES)).ok()?;
    ran::<T>(&program.image())
}

fn both_by<T: Number>(text: &str, grammar: &'static Grammar<'_>) -> Option<String> {
    let host = on_host::<T>(text, &Options::new(Language::CExpr).operators(grammar));
    for folding in [true, false] {
        assert_eq!(on_device::<T>(text, grammar, folding), host, "{text} in {}", T::TYPE);
    }
    host
}

fn both<T: Number>(text: &str) -> String {
    both_by::<T>(text, &Grammar::CEXPR)
        .map_or("refused".to_owned(), |shown| shown.trim_end_matches(" 255").to_owned())
}

#[test]
fn in_floats() {
    check(
        "(int16_t)(A<<8|B)/10.0           ⇒ -10
        ( uint8_t ) -1.9 + (int)E/2.0     ⇒ 253.5
        -2**2 + 2**-1 + 2**3**2           ⇒ 508.5
        0x1F + 0b11 + 010 + .5f + 1.e1 + 2UL ⇒ 54.5
        E > 0 ? 1 : E < 0 ? A ? -1 : 5 : 0 ⇒ -1
        ABS(E) + sqrtf(4) + Clamp(A, 0, 5) + erff(0) ⇒ 10
        isnan(0/data[1].x) + M_PI/pi      ⇒ 2
        1.5 & 1                           ⇒ NaN
        1 << 63                           ⇒ NaN
        t = A; A = B; B = t; A - B        ⇒ -99 156
        t = 1; u = t; t += 2; t <<= u; /* 6 */ t // end ⇒ 6
        A -= E ? 5 : 6; A                 ⇒ 250 250
        (uint32_t)A                       ⇒ refused
        --A                               ⇒ refused
        A ? 1                             ⇒ refused
        (A ? 1) : 2                       ⇒ refused
        09                                ⇒ refused
        1 /* open                         ⇒ refused
        t += 1                            ⇒ refused",
        both::<f32>,
    );
    assert_eq!(both::<f64>("(uint32_t)-1"), "4294967295");
}

#[test]
fn in_integers_and_fixed_point() {
    check(
        "data[1].x && 1/data[1].x         ⇒ 0
        A || 1/data[1].x                  ⇒ 1
        E >> 40                           ⇒ -1
        1 << 31                           ⇒ fault
        1 << E                            ⇒ fault
        (float)A                          ⇒ refused
        (uint32_t)A                       ⇒ refused",
        both::<i32>,
    );
    assert_eq!(
        ["(int8_t)A / 2.0", "A & 0.5", "A << 8"].map(both::<Q16_16>),
        ["-0.5", "fault", "fault"]
    );
}

#[test]
fn emexpr_still_keeps_bits_to_integers() {
    assert_eq!(on_device::<f64>("A & 1", &Grammar::STANDARD, true), None);
    assert_eq!(on_host::<f64>("A & 1", &Language::EmExpr.into()), None);
}

#[test]
fn what_would_surprise_gets_a_warning_whose_fixes_remove_it() {
    let variables = [("x", "3")];
    check(
        "7/2              ⇒ 3.5 W0101
        (x << 1)/4        ⇒ 1.5 W0101
        6/2 + x/2 + 7/2.0 ⇒ 8
        x^2               ⇒ 1 W0101
        x ^ 0x2           ⇒ 1
        010               ⇒ 8 W0101
        x & 2 == 2        ⇒ 1 W0101
        1 << x + 1        ⇒ 16 W0101
        0 < x < 2         ⇒ 1 W0101",
        |text| {
            let warnings = |text: &str| {
                Formula::parse(Language::CExpr, text)
                    .unwrap()
                    .compile::<f64>(&Symbols::new())
                    .unwrap()
                    .warnings()
                    .to_vec()
            };
            for warning in warnings(text) {
                assert!(!warning.fixes().is_empty());
                for fix in warning.fixes().iter().take(1) {
                    let mut fixed = text.to_owned();
                    fixed.replace_range(fix.range(), fix.replacement());
                    assert!(warnings(&fixed).is_empty(), "{fixed}");
                }
            }
            outcome::<f64>(Language::CExpr, text, &variables)
        },
    );
    assert_eq!(outcome::<i32>(Language::CExpr, "x/2.0", &variables), "1 W0101");
    assert_eq!(outcome::<f32>(Language::CExpr, "x & 0xFFFFFFFF", &variables), "0 W0203");
}

#[test]
fn a_table_of_the_user_s_has_the_same_extensions() {
    static WORDY: Grammar = Grammar::STANDARD
        .words(&[("and", Operator::WORD.left(4)), ("mod", Operator::WORD.left(7))])
        .meanings(&[("and", Operation::AndThen), ("mod", Operation::Builtin(Builtin::MOD))])
        .any_case(AnyCase::Names)
        .assignment_sign(":=")
        .line_comment("#");
    let stored = workbench::grammar_text(&Options::new(Language::CExpr).operators(&WORDY)).unwrap();
    let reloaded = Options::new(Language::CExpr).operator_table(stored).unwrap();
    for (text, result) in
        [("-a MOD 7 # four", "4 255"), ("0 And 1/0", "0 255"), ("a := b; A", "156 156")]
    {
        assert_eq!(both_by::<i32>(text, &WORDY).unwrap(), result);
        assert_eq!(on_host::<i32>(text, &reloaded).unwrap(), result);
    }
}

#[test]
fn the_example_tables_read_their_tools_formulas() {
    let eval = |table: &str, text: &str| {
        let grammar = format!("examples/tables/{table}.toml");
        exprloom(&[
            "eval",
            "--grammar",
            &grammar,
            "--var=A=258",
            "--var=E=4",
            "--var=@=2",
            "--",
            text,
        ])
        .out
        .trim()
        .to_owned()
    };
    check(
        "a # e ? (A AND 0xFF) : SQR(E)  ⇒ 2
        A = 258 && not e = -5           ⇒ 1
        2^3^2 + -2**2                   ⇒ 68
        1 OR 2 AND 4 XOR 8              ⇒ 9
        LOG(1000) + Ln(1) + NINT(2.5)   ⇒ 6
        9.9 % 4.9 + -7.5 % 2            ⇒ 0
        0xFFFFFFFE + 0x7FFFFFFF         ⇒ 2147483645
        (1 << 31) + (1 << 34)           ⇒ -2147483644
        (6.7 AND 3) + (4294967295 >> 1) ⇒ 1
        SIN(90*d2r) + R2D*Pi            ⇒ 181
        A < INF ? ISNAN(NAN) : 2        ⇒ 1
        RNDM - 1                        ⇒
        E := e + 1; E * .5              ⇒ 2.5",
        |text| eval("epics", text),
    );
    check(
        "@ * (1 + 6.8/10)               ⇒ 3.36
        `^@ - .5 # back again           ⇒ 1.5
        -^0*@                           ⇒ -2",
        |text| eval("lm-sensors", text),
    );
}

/// With few brackets, so that precedence decides.
fn integer_expression() -> impl Strategy<Value = String> {
    const INFIX: &[&str] = &[
        "+", "-", "*", "/", "%", "<<", ">>", "<", "<=", ">", ">=", "==", "!=", "&", "^", "|", "&&",
        "||",
    ];
    const PREFIX: &[&str] =
        &["-", "+", "!", "~", "(int8_t)", "(uint8_t)", "(int16_t)", "(uint16_t)", "(int32_t)"];
    let leaf = proptest::sample::select(
        &["A", "B", "E", "data[1].x", "0", "1", "2", "3", "7", "0x7F", "017", "0b101", "40000"][..],
    );
    leaf.prop_map(str::to_owned).prop_recursive(4, 16, 3, |inner| {
        let pair = (inner.clone(), proptest::sample::select(INFIX), inner.clone());
        prop_oneof![
            6 => pair.prop_map(|(x, sign, y)| format!("{x} {sign} {y}")),
            2 => (proptest::sample::select(PREFIX), inner.clone()).prop_map(|(sign, x)| format!("{sign} {x}")),
            2 => inner.clone().prop_map(|x| format!("({x})")),
            1 => [inner.clone(), inner.clone(), inner].prop_map(|[c, x, y]| format!("{c} ? {x} : {y}")),
        ]
    })
}

#[test]
fn thousands_of_integer_expressions_agree_with_a_c_compiler() {
    let (mut runner, strategy) = (TestRunner::new(config(1)), integer_expression());
    let texts = (0..6000).map(|_| strategy.new_tree(&mut runner).unwrap().current());
    // Where we fault, C is undefined. So it is for a shift by 32 or more.
    let sound = texts.map(|text| (both::<i32>(&text), text)).filter(|(ours, _)| ours != "fault");
    let has_long_shift = |text: &str| {
        let meaning = Formula::parse(Language::CExpr, text).unwrap().meaning().unwrap();
        meaning.root().fold(|node, inner: Vec<bool>| {
            let is_shift = matches!(
                node.kind(),
                exprloom::ir::MeaningKind::Operation(Operation::Builtin(
                    Builtin::SHIFT_LEFT | Builtin::SHIFT_RIGHT
                ))
            );
            let distance = || {
                let span = node.children().last().unwrap().span();
                let (opens, closes) = (
                    text[span.clone()].matches('(').count(),
                    text[span.clone()].matches(')').count(),
                );
                both::<i32>(&format!(
                    "{}{}{}",
                    "(".repeat(closes.saturating_sub(opens)),
                    &text[span],
                    ")".repeat(opens.saturating_sub(closes))
                ))
            };
            inner.contains(&true) || (is_shift && !matches!(distance().parse(), Ok(0..32)))
        })
    };
    let cases: Vec<(String, String)> = sound.filter(|(_, text)| !has_long_shift(text)).collect();
    assert!(cases.len() > 4000, "{}", cases.len());

    let lines: String =
        cases.iter().map(|(_, text)| format!("printf(\"%d\\n\", {text});\n")).collect();
    let [a, b, e, x] = VALUES;
    let program = format!(
        "#include <stdint.h>\n#include <stdio.h>\nint A = {a}, B = {b}, E = {e};\nstruct {{ int x; }} data[2] = {{{{0}}, {{{x}}}}};\nint main(void) {{\n{lines}}}\n"
    );
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cases.c"), program).unwrap();
    let output = Command::new("sh")
        .args(["-c", "cc -w cases.c && ./a.out"])
        .current_dir(&folder)
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!(printed.lines().count(), cases.len(), "{}", String::from_utf8_lossy(&output.stderr));
    for ((ours, text), theirs) in cases.iter().zip(printed.lines()) {
        assert_eq!(ours, theirs, "{text}");
    }
}

const PIECES: &[&str] = &[
    "A", "B", "t", "t = ", "A += ", " ", "1", "0x2", "09", ".5", "f", "?", ":", "(", ")", "(int)",
    ";", ",", "&&", "||", "-", "<<", "*", "=", "/*", "*/", "//", "clamp(", "if(", "[1]", ".", "pi",
];

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn the_compilers_agree_on_any_text(text in soup(PIECES)) {
        both::<f32>(&text);
        both::<i32>(&text);
    }

    #[test]
    fn the_shown_table_reads_as_the_built_in_one(text in integer_expression()) {
        static SHOWN: std::sync::LazyLock<Options> = std::sync::LazyLock::new(|| {
            Options::new(Language::CExpr).operator_table(workbench::grammar_text(&Language::CExpr.into()).unwrap()).unwrap()
        });
        prop_assert_eq!(on_host::<f64>(&text, &SHOWN), both_by::<f64>(&text, &Grammar::CEXPR));
    }
}

#[test]
fn a_changed_copy_of_the_table_is_not_taken_for_the_original() {
    let changes: [(Grammar<'_>, &str); 4] = [
        (Grammar::CEXPR.aliases(&[("modulus", "abs")]), "modulus(E)"),
        (Grammar::CEXPR.postfix_functions(12), "E abs"),
        (Grammar::CEXPR.operator_calls(true), "-(0, E)"),
        (Grammar::CEXPR.line_comment("#"), "3 # three"),
    ];
    for (changed, text) in changes {
        assert_eq!(on_device::<i32>(text, &Grammar::CEXPR, true), None, "{text}");
        assert_eq!(on_device::<i32>(text, &changed, true).as_deref(), Some("3 255"), "{text}");
    }
    assert_eq!(on_device::<i32>("A = 1", &Grammar::CEXPR.assignment(false), true), None);
}

#[test]
fn what_only_c_has_is_named_in_one_error() {
    check(
        "(unsigned char)x        ⇒ (uint8_t)x
        1 + (long long)(x)      ⇒ 1 + (int64_t)(x)
        (size_t)x               ⇒ there is no cast to `size_t`
        const float k = 2; k*x  ⇒ k = 2; k*x
        x = 1; int32_t t = x; t ⇒ x = 1; t = x; t
        raw->low + 1            ⇒ raw.low + 1
        data[i] + data[1]       ⇒ an index of `data` must be plain digits
        (short) - x + é         ⇒ read",
        |text| match Formula::parse(Language::CExpr, text) {
            Ok(_) => "read".to_owned(),
            Err(error) => {
                let [only] = error.diagnostics() else { panic!("{error}") };
                let Some(fix) = only.fixes().first() else { return only.message().to_owned() };
                let mut fixed = text.to_owned();
                fixed.replace_range(fix.range(), fix.replacement());
                fixed
            }
        },
    );
}
