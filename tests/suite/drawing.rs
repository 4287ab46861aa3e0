//! Notation that is easy to draw wrongly. `ports/web/tests/drawing.test.js` measures it in a browser.

use exprloom::{Formula, Language, Markup, Options};

use crate::support::{check, drawn};

fn in_markup(language: Language, markup: Markup) -> impl Fn(&str) -> String {
    move |text| Formula::parse(language, text).unwrap().render(markup)
}

#[test]
fn nothing_is_lost_or_moved_in_silence() {
    check(
        r#"id(x) = x                ⇒ i d ( x ) = x
        rho_(liquid)                ⇒ sub(ρ, l i q u i d)
        id(a)(x)                    ⇒ x
        f([a, b])                   ⇒ f ( [ a , b ] )
        f((a, b))                   ⇒ f ( ( a , b ) )
        |(x, y)|                    ⇒ | ( x , y ) |
        [(x, y)]                    ⇒ [ table[x, y] ]
        {[(a),(b)],[(p),(q)]}       ⇒ { [ table[a; b] ] , [ table[p; q] ] }
        v^|| = a + b                ⇒ sup(v, ∥) = a + b
        v^|a + b                    ⇒ sup(v, | a + b) W0101
        {|x|: x in A}               ⇒ { | x | : x ∈ A }
        {:|x|:}                     ⇒ | x |
        P(A)/P(B)                   ⇒ P frac(A, P) ( B ) W0101
        f'(x)/g'(x)                 ⇒ f ′ frac(x, g) ′ ( x ) W0101
        x(a+b)/2                    ⇒ x frac(a + b, 2)
        f'' + f^'                   ⇒ f ″ + f ′
        R_1 || R_2                  ⇒ sub(R, 1) ∥ sub(R, 2)"#,
        |text| drawn(Language::AsciiMath, text),
    );
    check("a := b ...  ⇒ a := b …", |text| drawn(Language::MEval, text));
    check("a << 2  ⇒ a < < ( 2 ) W0101", |text| drawn(Language::EmExpr, text));
}

#[test]
fn a_bracket_that_is_unpaired_on_purpose_gets_no_warning() {
    let warnings = |text: &str| {
        Formula::parse(Language::AsciiMath, text).unwrap().diagnostics().len().to_string()
    };
    check(
        r#"|psi:)                   ⇒ 0
        (:psi|                      ⇒ 0
        ]a, b[ uu ]c, d]            ⇒ 0
        [a, oo[                     ⇒ 0
        (x "in metres)"             ⇒ 0
        psi:)                       ⇒ 1
        [a, b                       ⇒ 1
        [a, b[1]                    ⇒ 1
        a, b]                       ⇒ 1
        (x "in (m)"                 ⇒ 1"#,
        warnings,
    );
}

#[test]
fn latex_is_as_a_person_would_write_it() {
    check(
        r#"12 "kN" + x "then" y     ⇒ 12\,\text{kN} + x\ \text{then}\ y
        int sin x dx                ⇒ \int\sin x\,dx
        f: A -> B                   ⇒ f\colon A \to B
        a -= b (mod n)              ⇒ a \equiv b \pmod{n}
        P(A | B)                    ⇒ P(A \mid B)
        (dy)/(dx)|_(x=0)            ⇒ \frac{dy}{dx}\bigg|_{x=0}
        {:(a,=,b),(c,<,d):}         ⇒ \begin{aligned} a & = b \\ c & < d \end{aligned}
        sum_{:(i),(j):}             ⇒ \sum_{\substack{i \\ j}}
        sum_({:(i),(j):})           ⇒ \sum_{\substack{i \\ j}}
        bbb "R" + bb "a c"          ⇒ \mathbb{R} + \mathbf{a\ c}
        1,000 + (1,100)             ⇒ 1{,}000 + (1, 100)
        20° + x² – y                ⇒ 20\text{°} + x\text{²} - y
        ∬ a ≼ b ⊸ c                 ⇒ \iint a \preccurlyeq b \mathrel{\char"22B8} c"#,
        in_markup(Language::AsciiMath, Markup::Latex),
    );
    check(
        r"R0*theta12 + adc0  ⇒ R_0 \cdot \theta_{12} + \mathit{adc0}",
        in_markup(Language::Mep, Markup::Latex),
    );
}

#[test]
fn a_screen_reader_can_tell_a_product_from_a_call() {
    let invisible = |text: &str| {
        let mathml = in_markup(Language::Mep, Markup::MathMl)(text);
        let name = |c| {
            [('\u{2061}', "of "), ('\u{2062}', "times ")]
                .iter()
                .find(|pair| pair.0 == c)
                .map(|pair| pair.1)
        };
        String::from_iter(mathml.chars().filter_map(name)).trim_end().to_owned()
    };
    check("2x + f(x) + 3(x + 1) + sin(x)  ⇒ times of times of", invisible);
}

#[test]
fn the_source_can_be_kept_as_an_annotation() {
    let formula =
        Formula::parse(Options::new(Language::AsciiMath).annotate(true), "a < b").unwrap();
    let ending = r#"</mrow><annotation encoding="text/x-asciimath">a &lt; b</annotation></semantics></math>"#;
    assert!(formula.render(Markup::MathMl).ends_with(ending));
}

#[test]
fn markdown_would_change_nothing() {
    let mathml = in_markup(Language::AsciiMath, Markup::MathMl)(r#"a \\ "b--c's""#);
    assert!(!mathml.contains(['\\', '\'']) && !mathml.contains("--"), "{mathml}");
}
