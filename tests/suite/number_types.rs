use exprloom::vm::{Complex, Q16_16};
use exprloom::{Formula, Language, Symbols};

use crate::support::{check, outcome};

#[test]
fn integers() {
    check(
        "-9/2           ⇒ -4
        -9 mod 2        ⇒ 1
        least mod -1    ⇒ 0
        least / -1      ⇒ E0502
        -least          ⇒ E0502
        abs(least)      ⇒ E0502
        1 mod 0         ⇒ E0503
        2^30            ⇒ 1073741824
        2^31            ⇒ E0502
        2^-1            ⇒ 0
        (-1)^least      ⇒ 1
        0^-1            ⇒ E0503
        12!             ⇒ 479001600
        2147483647!     ⇒ E0502
        (-1)!           ⇒ E0504
        ncr(33, 16)     ⇒ 1166803110
        lcm(-4, 6)      ⇒ 12
        2e3 + 1.0       ⇒ 2001
        0.5             ⇒ E0301
        2147483648      ⇒ E0301
        sqrt(4) + pi    ⇒ E0302 E0302",
        |text| outcome::<i32>(Language::Mep, text, &[("least", "-2147483648")]),
    );
    check(
        "9223372036854775807    ⇒ 9223372036854775807
        9223372036854775808     ⇒ E0301
        1234567890123456789.5   ⇒ E0301
        ncr(66, 33)             ⇒ 7219428434016265740",
        |text| outcome::<i64>(Language::Mep, text, &[]),
    );
}

#[test]
fn fixed_point() {
    check(
        "0.1 + 1/4      ⇒ 0.35
        32767.99998     ⇒ 32767.99998
        32768           ⇒ E0301
        0.000001        ⇒ E0301
        182^2           ⇒ E0502
        1/0             ⇒ E0503
        1/0.00002       ⇒ E0502
        sqrt(-1)        ⇒ E0504
        ln(0)           ⇒ E0504
        exp(11)         ⇒ E0502
        exp(-30000)     ⇒ 0
        (-2)^13         ⇒ -8192
        16^-0.5         ⇒ 0.25
        -0.5 mod 2      ⇒ 1.5
        tan(1)          ⇒ E0302",
        |text| outcome::<Q16_16>(Language::Mep, text, &[]),
    );
}

#[test]
fn fixed_point_functions_are_within_one_unit() {
    let check = |text: &str, exact: fn(f64) -> f64| {
        let program = Formula::parse(Language::Mep, text)
            .unwrap()
            .compile::<Q16_16>(&Symbols::new())
            .unwrap();
        let sweep = (i32::MIN..=i32::MAX)
            .step_by(999_983)
            .chain((-900_000..900_000).step_by(499))
            .chain(1..200);
        for x in sweep.map(Q16_16::from_bits) {
            let exact = exact(x.to_num());
            match program.eval(&[x]) {
                Ok(found) => {
                    assert!((found.to_num::<f64>() - exact).abs() * 65536.0 < 1.0, "{text} at {x}")
                }
                Err(_) => assert!(exact.is_nan() || exact.abs() > 32767.0, "{text} at {x}"),
            }
        }
    };
    check("sqrt(x)", f64::sqrt);
    check("sin(x)", f64::sin);
    check("cos(x)", f64::cos);
    check("exp(x)", f64::exp);
    check("ln(x)", f64::ln);
    check("log2(x)", f64::log2);
    check("log(x)", f64::log10);
    check("x^1.25", |x| x.powf(1.25));
    check("1.5^x", |x| 1.5_f64.powf(x));
}

#[test]
fn complex() {
    check(
        "i^2            ⇒ -1
        z / (1 - i)     ⇒ -0.5+3.5i
        -i              ⇒ -i
        sqrt(-4)        ⇒ 2i
        sqrt(-1 * 4)    ⇒ 2i
        sqrt(z)         ⇒ 2+i
        (1 + i)^-10     ⇒ -0.03125i
        2^10            ⇒ 1024
        ln(-1) / pi     ⇒ i
        1e200i / (1e200i) ⇒ 1
        z == 3 + 4i     ⇒ 1
        abs(sin(asin(z)) - z) + abs(tan(atan(z)) - z) + abs(cos(acos(2)) - 2) + abs(e^(i*pi) + 1) + 1e3 ⇒ 1000
        z > 1           ⇒ E0302
        1/0             ⇒ E0501",
        |text| outcome::<Complex>(Language::Mep, text, &[("z", "3+4i")]),
    );
    assert_eq!(outcome::<f64>(Language::Mep, "i", &[]), "E0201");
}

#[test]
fn every_fixed_point_fraction_prints_as_text_that_reads_back() {
    use exprloom::vm::{Number, Q16_16};
    for value in (-65536..65536).map(Q16_16::from_bits) {
        assert_eq!(Q16_16::parse(&value.display().to_string()), Some(value));
    }
}
