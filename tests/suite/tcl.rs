use exprloom::tcl::{Host, Kind, Program, Scope, Value};
use exprloom::vm::Dynamic;
use exprloom::{Definition, Error, Formula, Language, Options, Symbols};
use proptest::prelude::*;

use crate::generate::{self, TCL_VARIABLES, config};
use crate::support::{check, codes, outcome};

fn evaluate(options: impl Into<Options>, text: &str) -> Result<Value, Error> {
    let mut scope = Scope::new();
    TCL_VARIABLES.iter().for_each(|&(name, value)| scope.set(name, value));
    scope.set("again", "[expr $again]");
    let twice = Definition::parse(Language::Tcl, "twice(v) = $v * 2 + $n").unwrap();
    Program::compile(&Formula::parse_leniently(options, text), &[twice])?.eval(&mut scope)
}

fn tcl(text: &str) -> String {
    evaluate(Language::Tcl, text)
        .map_or_else(|error| codes(&error), |value| format!("{:?} {value}", value.kind()))
}

#[test]
fn numbers() {
    check(
        "-9/2               ⇒ Integer -5
        9 % -2              ⇒ Integer -1
        -3**2**2            ⇒ Integer 81
        011 + 0x11 + 0b11   ⇒ Integer 29
        4294967296**2 - 1   ⇒ Integer 18446744073709551615
        wide(2**64 + 5)     ⇒ Integer 5
        $big >> 127         ⇒ Integer -3
        2**53+1 > 2.0**53   ⇒ Integer 1
        2**53+1 < 2.0**63   ⇒ Integer 1
        round(-1e20)        ⇒ Integer -100000000000000000000
        6/3.0               ⇒ Float 2.0
        -1/0.0              ⇒ Float -Inf
        1e16                ⇒ Float 10000000000000000.0
        1.5e17              ⇒ Float 1.5e+17
        0.00012             ⇒ Float 0.00012
        0.000012            ⇒ Float 1.2e-5
        srand(1) + rand()   ⇒ Float 0.13154561451242566
        twice(3)            ⇒ Integer 13",
        tcl,
    );
}

#[test]
fn strings_variables_and_commands() {
    check(
        r#"$r               ⇒ Float -2.5
        $r eq -2.5          ⇒ Integer 0
        $r == -2.5          ⇒ Integer 1
        "<$s\t$t($n)>"      ⇒ String <a b	 0x10 >
        {$s \n}             ⇒ String $s \n
        "b" in $s           ⇒ Integer 1
        "a b" ni {{a b} c}  ⇒ Integer 0
        "apple" < "pear"    ⇒ Integer 1
        Of || tru           ⇒ Integer 1
        [expr 1 + $n; expr "$n * [expr {2}]"] ⇒ Integer 14
        0 && $nothing       ⇒ Integer 0
        1 ? 0x10 : [nothing] ⇒ Integer 16"#,
        tcl,
    );
}

#[test]
fn errors() {
    check(
        r#"1 % 0            ⇒ E0503
        "a" + 1             ⇒ E0505
        1.5 & 1             ⇒ E0505
        0.0 / 0             ⇒ E0504
        1 + sqrt(-1)        ⇒ E0504
        1 << -1             ⇒ E0504
        $s ? 1 : 0          ⇒ E0505
        $nothing            ⇒ E0201
        [nothing]           ⇒ E0506
        [expr $again]       ⇒ E0506
        1 in "{"            ⇒ E0506
        9**9**9             ⇒ E0605
        1<<99999999999      ⇒ E0605
        (1<<999999) * 2     ⇒ E0605
        09 + m + sine(1     ⇒ E0107 E0113 E0203 E0104
        1 ? 2               ⇒ E0102
        "a [b {c]"          ⇒ E0104"#,
        tcl,
    );
    assert_eq!(
        evaluate(Options::new(Language::Tcl).max_integer_bits(2_000_000), "1<<1000000")
            .unwrap()
            .kind(),
        Kind::Integer
    );
    let error = evaluate(Language::Tcl, "2 * ($s - 1)").unwrap_err();
    let label = &error.first().labels()[0];
    assert_eq!((label.range(), label.message()), (5..11, r#"this is "a b" - 1"#));
}

#[test]
fn callbacks_run_only_when_reached_and_in_order() {
    struct Log(Vec<String>);
    impl Host for Log {
        fn variable(&mut self, name: &str) -> Option<Value> {
            self.0.push(name.to_owned());
            Some((name != "no").into())
        }
        fn command(&mut self, name: &str, arguments: &[Value]) -> Result<Value, String> {
            self.0.push(format!("{name} {}", arguments[0]));
            Ok(2.into())
        }
    }
    let formula =
        Formula::parse(Language::Tcl, "$a + $a * ($no && $b || [run $c] ? $d([run x]) : $e)")
            .unwrap();
    let mut log = Log(Vec::new());
    assert_eq!(Program::compile(&formula, &[]).unwrap().eval(&mut log).unwrap().to_i64(), Some(2));
    assert_eq!(log.0, ["a", "a", "no", "c", "run 1", "run x", "d(2)"]);
}

#[test]
fn on_a_device() {
    check(
        r#"$n / 2 + $t(1)   ⇒ 3.5
        $n > 9 && 1/0       ⇒ 0 W0202
        1 << 63             ⇒ E0502
        9223372036854775808 ⇒ E0301
        "a" eq "b"          ⇒ E0302
        [clock] + rand() + {x} ⇒ E0302 E0302 E0302"#,
        |text| outcome::<Dynamic>(Language::Tcl, text, &[("n", "7"), ("t(1)", "0.5")]),
    );
    assert_eq!(outcome::<f64>(Language::Tcl, "7/2", &[]), "E0302");
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn a_device_agrees_with_the_host_where_it_has_a_value(text in generate::tcl()) {
        let symbols = Symbols::<Dynamic>::new().variables(["n", "r"]);
        let program = Formula::parse_leniently(Language::Tcl, &text).compile(&symbols);
        if let Ok(value) = program.and_then(|program| program.eval(&[Dynamic::Int(7), Dynamic::Float(-2.5)])) {
            let (device, host) = (Value::from(value), evaluate(Language::Tcl, &text).unwrap());
            // Their math libraries differ in the last digit, which a later operation can magnify.
            let inexact = ["sin", "cos", "tan", "exp", "log", "hypot", "pow", "**0.5"].iter().any(|name| text.contains(name));
            prop_assert!(device == host || (inexact && device.kind() == host.kind()), "{device} and {host}");
        }
    }

    #[test]
    fn any_text_gives_a_value_or_an_error_with_a_span(text in generate::any_text()) {
        prop_assert!(evaluate(Language::Tcl, &text).err().is_none_or(|error| !error.first().labels().is_empty()));
    }
}
