use exprloom::{Formula, Language, Markup, Options};
use proptest::prelude::*;

use crate::generate::{self, config};
use crate::support::{check, drawn};

fn asciimath(text: &str) -> String {
    drawn(Language::AsciiMath, text)
}

#[test]
fn structure() {
    check(
        "(p+1)/[q]      ⇒ frac(p + 1, q)
        p/q/r           ⇒ frac(p, q) / r
        p_j^(k+1)       ⇒ subsup(p, j, k + 1)
        p^-q r          ⇒ sup(p, − q) r
        root(n)(p)      ⇒ root(p, n)
        prod_(j=0)^m    ⇒ underover(∏, j = 0, m)
        tan p/2         ⇒ frac(tan p, 2)
        ln_3 p/2        ⇒ frac(sub(ln, 3) p, 2)
        g(p)/g p        ⇒ frac(g ( p ), g) p
        ||p|-q|^2       ⇒ sup(| | p | − q |, 2)
        P(A|B)/2        ⇒ P frac(A | B, 2)
        \\frac{α}{\\beta} ⇒ frac(α, β)
        text(if p) q    ⇒ if p q
        1...n           ⇒ 1 … n",
        asciimath,
    );
}

#[test]
fn matrices() {
    check(
        "((p,q),(r,s))          ⇒ ( table[p, q; r, s] )
        [(p,|,q),(r,|,s)]       ⇒ [ table[p, q; r, s] ]
        {(p,q),(r,s):}          ⇒ { table[p, q; r, s]
        {(p,q),(r,s)}           ⇒ { ( p , q ) , ( r , s ) }
        [(p,q),(r)]             ⇒ [ ( p , q ) , ( r ) ]
        [(p|q,r),(s,t)]         ⇒ [ table[p | q, r; s, t] ]
        sqrt[[p,q]]             ⇒ sqrt([ table[p, q] ])",
        asciimath,
    );
    let options = Options::new(Language::AsciiMath).decimal(',').separator(';');
    assert_eq!(drawn(options, "[(0,5;2);(3;4,25)]"), "[ table[0,5, 2; 3, 4,25] ]");
}

#[test]
fn fonts_are_unicode_alphabets() {
    check(
        "bbb(Nk1)       ⇒ ℕ 𝕜 𝟙
        cc(Lp)          ⇒ ℒ 𝓅
        bb(p fr q) r    ⇒ 𝐩 𝔮 r
        bb omega        ⇒ 𝛚
        italic h        ⇒ ℎ",
        asciimath,
    );
}

#[test]
fn incomplete_text_renders_with_a_warning() {
    check(
        "p/                 ⇒ frac(p, ) W0102
        frac p              ⇒ frac(p, ) W0102
        ^2                  ⇒ ^ 2 W0102
        (p                  ⇒ ( p W0103
        p]                  ⇒ p ] W0103
        \"p                 ⇒ p W0103
        p^q^r               ⇒ sup(p, q) ^ r W0101
        [| p; q ;; r; s |]  ⇒ [ | p ; q ; ; r ; s | ] W0104",
        asciimath,
    );
}

#[test]
fn nothing_in_a_formula_becomes_markup() {
    check(
        "\"<img src=x>\"                ⇒ <img src=x>
        color(red\" onclick=\"x)(p)     ⇒ p W0105
        color(red;position:fixed)(p)    ⇒ p W0105
        id(a><b)(p)                     ⇒ p W0105
        class(a\"b)(p)                  ⇒ p W0105",
        asciimath,
    );
    let styled = Formula::parse(Language::AsciiMath, "color(#0a0)(class(a b)(p))").unwrap();
    assert!(
        styled
            .render(Markup::MathMl)
            .contains(r##"<mrow mathcolor="#0a0"><mrow class="a b"><mi>p"##)
    );
}

#[test]
fn the_asciimath2ml_dialect() {
    check(
        "{p+1}/(q)              ⇒ frac(p + 1, ( q ))
        {:p:} << |q|            ⇒ { p } ≪ | q |
        root p 5                ⇒ root(p, 5)
        underset p q            ⇒ under(p, q)
        g(p)/2                  ⇒ g frac(( p ), 2)
        (| p; q ;; ; s ;; |)    ⇒ ( table[p, q; , s] )
        |:: p ;; q ::|          ⇒ table[p; q]
        [(p,q),(r,s)]           ⇒ [ ( p , q ) , ( r , s ) ]
        cos^3 p ox .25          ⇒ sup(cos, 3) p ⊗ .25
        [| (p; q |]             ⇒ [ table[( p error(Missing closing paren), q] ] W0103
        p ? q                   ⇒ p error(?) q W0107
        p;; q|]                 ⇒ p ;; q |] W0103 W0103",
        |text| drawn(Language::AsciiMath2Ml, text),
    );
    let options = Options::new(Language::AsciiMath2Ml).inline(true).escape_punctuation(true);
    let mathml = Formula::parse(options, r#""a_b c*""#).unwrap().render(Markup::MathMl);
    assert!(
        mathml.contains(r#"display="inline""#) && mathml.contains("a&#95;b&#32;c&#42;"),
        "{mathml}"
    );
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn any_text_is_grammatical(text in generate::soup(generate::ASCIIMATH_PIECES)) {
        prop_assert!(Formula::parse(Language::AsciiMath, &text).is_ok());
        prop_assert!(Formula::parse(Language::AsciiMath2Ml, &text).is_ok());
    }
}
