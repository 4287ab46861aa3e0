use exprloom::{Definition, Language, Options, Precedence, Symbols};

use crate::support::{check, outcome, outcome_with};

fn mep(text: &str) -> String {
    outcome::<f64>(Language::Mep, text, &[("x", "3"), ("y", "0"), ("größe", "2")])
}

#[test]
fn operators() {
    check(
        "8-3-2          ⇒ 3
        36/6/3          ⇒ 2
        2+3*4^2         ⇒ 50
        4--+2           ⇒ 6
        4^-1            ⇒ 0.25
        4!^2            ⇒ 576
        80*25%          ⇒ 20
        -9 mod 4        ⇒ 3
        9 mod -4        ⇒ -3
        4x(x-1)         ⇒ E0202
        4(x-1)x         ⇒ 24
        5x^2            ⇒ 45
        größe × 4 ÷ 16 − 1 ⇒ -0.5
        1+1 == 2        ⇒ 1
        4!==24          ⇒ 1
        4!=24           ⇒ 1
        if(y, 1/y, 5)   ⇒ 5
        if(0, 1/0, 5)   ⇒ 5",
        mep,
    );
}

#[test]
fn surprising_readings_are_warned_of() {
    check(
        "-3^2       ⇒ 9 W0101
        3^2^3       ⇒ 729 W0101
        2^2!        ⇒ 24 W0101
        2!!         ⇒ 2 W0101
        12/2(x)     ⇒ 18 W0101
        1 < x < 2   ⇒ 1 W0101
        (-3)^2      ⇒ 9
        1-3^2       ⇒ -8
        12/2*x      ⇒ 18",
        mep,
    );
}

#[test]
fn textbook_precedence() {
    let options = Options::new(Language::Mep).precedence(Precedence::Textbook);
    check(
        "-3^2   ⇒ -9
        2^2^3   ⇒ 256
        3^3!    ⇒ 729
        -4!     ⇒ -24
        4^-1^2  ⇒ 0.25
        3!^2    ⇒ 36",
        |text| outcome::<f64>(&options, text, &[]),
    );
}

#[test]
fn functions() {
    check(
        "root(-32, 5)       ⇒ -2
        root(-16, 4)        ⇒ E0501
        log(1e5)            ⇒ 5
        round(0.5) + round(-1.5) ⇒ -1
        min(x, 2, 7)        ⇒ 2
        max(sqrt(-1), 1)    ⇒ E0501
        clamp(-1, 0, 1)     ⇒ 0
        gcd(12, -18, 27)    ⇒ 3
        lcm(4, 6)           ⇒ 12
        gcd(1.5, 3)         ⇒ E0501
        ncr(60, 30)         ⇒ 118264581564861420
        ncr(1e300, 1e299)   ⇒ E0501
        ncr(1e15, 1e15 - 1) ⇒ 1000000000000000
        npr(10, 3)          ⇒ 720
        npr(3, 10)          ⇒ 0
        25!                 ⇒ 1.5511210043330986e25
        170!                ⇒ 7.257415615307999e306
        (-2)!               ⇒ E0501
        sign(-x)            ⇒ -1
        tau - 2pi           ⇒ 0
        pi                  ⇒ 3.141592653589793
        e                   ⇒ 2.718281828459045",
        mep,
    );
}

#[test]
fn degrees_are_exact_where_people_know_the_answer() {
    let options = Options::new(Language::Mep).degrees(true);
    check(
        "cos(90)        ⇒ 0
        sin(-270)       ⇒ 1
        sin(150)        ⇒ 0.5
        cos(36000060)   ⇒ 0.5
        tan(135)        ⇒ -1
        tan(90)         ⇒ E0501
        acos(-0.5)      ⇒ 120
        atan2(1, -1)    ⇒ 135",
        |text| outcome::<f64>(&options, text, &[]),
    );
}

#[test]
fn numbers_print_with_the_fewest_digits() {
    check(
        "1e20       ⇒ 100000000000000000000
        1e21        ⇒ 1e21
        1e-6        ⇒ 0.000001
        1.5e-7      ⇒ 1.5e-7
        -0          ⇒ 0
        1e999       ⇒ E0301",
        mep,
    );
    assert_eq!(outcome::<f32>(Language::Mep, "1/3", &[]), "0.33333334");
}

#[test]
fn each_mistake_is_reported_once() {
    check(
        "2 +            ⇒ E0102
        2 + * 3         ⇒ E0102
        (2 + 3          ⇒ E0104
        2 + 3)          ⇒ E0105
        ()              ⇒ E0102
        x y             ⇒ E0103
        sin 30          ⇒ E0205
        1.2.3           ⇒ E0107
        2 # 3           ⇒ E0101
        2**3            ⇒ E0108
        2,5             ⇒ E0106
        max(1,,2)       ⇒ E0102
        atan2(1)        ⇒ E0204
        cosine(w) + (2  ⇒ E0203 E0201 E0104
        if(1, 2, w)     ⇒ E0201",
        mep,
    );
}

#[test]
fn definitions() {
    let definitions = [
        "sq(x) = x*x",
        "sq(x, y) = sq(x) + sq(y)",
        "g = 9.81",
        "loop(v) = back(v)",
        "back(v) = loop(v)",
        "plus(v) = v + x",
    ];
    let symbols = (definitions.iter()).fold(Symbols::<f64>::new(), |symbols, text| {
        symbols.define(Definition::parse(Language::Mep, *text).unwrap())
    });
    check(
        "sq(x + 1)      ⇒ 16
        sq(3, 4)        ⇒ 25
        2g              ⇒ 19.62
        sq(plus(1))     ⇒ 16
        loop(1)         ⇒ E0207
        sq()            ⇒ E0204",
        |text| outcome_with(Language::Mep, text, &[("x", "3")], symbols.clone()),
    );
}

#[test]
fn cot_sec_and_csc_yield_to_names_of_the_user() {
    check(
        "cot(0.5) ; --digits=6                   ⇒ 1.83049
        sec(0.5) + csc(0.5) ; --digits=6         ⇒ 3.22532
        cot(90) + sec(60) + csc(30) ; --degrees  ⇒ 4
        sec(x) ; --derive=x ; --var=x=0.5 ; --digits=6 ⇒ 0.622508
        sec(0) ; --type=q16.16 ; --engine=pest   ⇒ 1
        sec√4 + sec(0) ; --var=sec=30            ⇒ 61
        sec(2) ; --def=sec(minutes)=60minutes    ⇒ 120
        y = csc(3); csc(t) = 2t ; --sheet        ⇒ y = 6
        y = 2cot(1) ; --sheet ; --digits=4       ⇒ y = 1.284",
        |case| {
            let case = case.replace("); ", ")\n");
            let arguments = Vec::from_iter(["eval"].into_iter().chain(case.split(" ; ")));
            let run = crate::support::exprloom(&arguments);
            (run.out + &run.err).trim().to_owned()
        },
    );
    let formula = |text: &str| text.parse::<exprloom::Formula>().unwrap();
    let image = |text| formula(text).compile::<f32>(&exprloom::Symbols::new()).unwrap().image();
    assert_eq!(image("cot(x) + sec(x)"), image("cos(x)/sin(x) + 1/cos(x)"));
    // The caller may still bind a function of its own to the name.
    assert_eq!(formula("sec(t)").rename(&[("t", "u")]).unwrap().to_string(), "sec(u)");
}
