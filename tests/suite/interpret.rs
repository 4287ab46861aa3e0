//! Notation read as a program.

use exprloom::{Definition, Formula, Language, Options, Symbols};

use crate::support::{check, outcome_with};

fn value(options: impl Into<Options> + Clone, text: &str) -> String {
    let definitions = ["f(p) = 2p", "n = 3", "area(p, θ) = p*θ"]
        .map(|text| Definition::parse(Language::Mep, text).unwrap());
    let symbols = definitions.into_iter().fold(Symbols::<f64>::new(), Symbols::define);
    let variables = [
        ("p", "3"),
        ("q", "-8"),
        ("g", "10"),
        ("λ", "5"),
        ("Delta", "7"),
        ("w_1", "1"),
        ("w_2", "20"),
        ("w_3", "300"),
        ("pq", "9"),
    ];
    outcome_with(options, text, &variables, symbols)
}

#[test]
fn a_formula_means_what_a_reader_sees() {
    check(
        r#"-p^2 + 1/3p          ⇒ -8
        root(3)(q) + root(5)(32) ⇒ 0
        ||q| - 10| + 2|q|       ⇒ 18
        |1/log_2 |-4||          ⇒ 0.5
        |log_2 log_2 |-16||     ⇒ 2
        |~ p/2 ~| + 4! mod 5    ⇒ 6
        f(p) g(p)               ⇒ 180
        "area"(2, lambda) Δ     ⇒ 70
        cos^-1 1 + sec 0        ⇒ 1
        cos 0^2 + Ln(1) p       ⇒ 1
        2 sin 0 cos 0           ⇒ 0
        log_p 81 + log_2 8      ⇒ 7
        0 < p <= 3 < 4          ⇒ 1
        p > 0 and not q > 0     ⇒ 1
        2 sum_(k=1)^n k w_k + 1 ⇒ 1883
        sum_(j=1)^n prod_(k=1)^j k ⇒ 9
        sum_(k=2)^1 k           ⇒ 0
        {(1, p < 0), (2, if p < 5), (3, "else"):} ⇒ 2
        bb p + color(red)(q+1)  ⇒ -4
        p // 4 * 2              ⇒ 1.5"#,
        |text| value(Language::AsciiMath, text),
    );
    assert_eq!(
        value(
            Options::new(Language::AsciiMath).decimal(',').separator(';').degrees(true),
            "max(0,25; sin 30)"
        ),
        "0.5"
    );
    check(
        r"pq + p q           ⇒ -15
        (p + 1)^2 / 4       ⇒ 4
        2|q| - &lambda;_{}  ⇒ E0401
        sqrt(pq) \ln 1      ⇒ 0
        (p]                 ⇒ E0105",
        |text| value(Language::MEval, text),
    );
    check(
        r#"{| 1; if p < 0 ;; 2; "otherwise" ::| ⇒ 2
        root 16 4 + |q|         ⇒ 10
        (p                      ⇒ E0104"#,
        |text| value(Language::AsciiMath2Ml, text),
    );
}

#[test]
fn what_has_no_single_value_is_an_error() {
    check(
        "p +- oint q            ⇒ E0401 E0401
        lim_(p->0) p            ⇒ E0401
        hat p                   ⇒ E0401
        ((1),(2))               ⇒ E0401
        [0, 1)                  ⇒ E0401
        w_(p+1)                 ⇒ E0401
        cos p q                 ⇒ E0402
        1 // 2p                 ⇒ E0402
        2 1/2                   ⇒ E0402
        p!!                     ⇒ E0402
        2**p                    ⇒ E0402
        sin^-2 p                ⇒ E0402
        p - {:q + 1:}           ⇒ E0402
        2 color(red)(p + 1)     ⇒ E0402
        p {:-q:}                ⇒ E0402
        1 2                     ⇒ E0103
        sqrt                    ⇒ E0102
        sum_(k=1)^p k           ⇒ E0403
        sum_(k=1)^(1/2) k       ⇒ E0403
        sum_(j=1)^9999 sum_(k=1)^9999 p ⇒ E0603
        {(1, p < 0), (2, p > 5):} ⇒ E0501",
        |text| value(Language::AsciiMath, text),
    );
}

#[test]
fn the_quadratic_formula_compiles_as_its_mep_spelling_does() {
    let image = |language, text| {
        Formula::parse(language, text).unwrap().compile::<f32>(&Symbols::new()).unwrap().image()
    };
    assert_eq!(
        image(Language::AsciiMath, "(-b+sqrt(b^2-4ac))/(2a)"),
        image(Language::Mep, "(-b+sqrt(b^2-4*a*c))/(2*a)")
    );
}
