//! Every language reaches every output.

use exprloom::{Formula, Language, Markup, Symbols};
use proptest::prelude::*;

use crate::generate::{self, config};
use crate::support::{check, exprloom_in, sketch};

fn render(language: Language, markup: Markup) -> impl Fn(&str) -> String {
    move |text| {
        Formula::parse(language, text)
            .unwrap()
            .render(markup)
            .replace("<var>", "")
            .replace("</var>", "")
    }
}

#[test]
fn typesetting_keeps_just_the_brackets_that_are_needed() {
    check(
        r"-3^2                  ⇒ (-3)^2
        -(3^2)                  ⇒ -3^2
        2^3^4                   ⇒ (2^3)^4
        ((p))-(q-r)             ⇒ p - (q - r)
        (p-q)-(r*s)             ⇒ p - q - r \cdot s
        (p+q)/(r+s)             ⇒ \frac{p + q}{r + s}
        (p/q)^(r+s)             ⇒ \left(\frac{p}{q}\right)^{r+s}
        p--q                    ⇒ p - (-q)
        3p^2 + 3(4)             ⇒ 3p^2 + 3 \cdot 4
        (p mod q)*r             ⇒ (p \bmod q) \cdot r
        (p<q)<r                 ⇒ (p < q) < r
        2.5e-3*omega_0!         ⇒ 2.5 \times 10^{-3} \cdot \omega_0!
        abs(floor(cbrt(p)))     ⇒ |\lfloor\sqrt[3]{p}\rfloor|
        log(p)+asin(flow_rate)  ⇒ \log_{10}(p) + \arcsin(\mathit{flow\_rate})
        if(p,1,if(q,2,3))       ⇒ \begin{cases} 1 & \text{if }p \\ 2 & \text{if }q \\ 3 & \text{otherwise} \end{cases}",
        render(Language::Mep, Markup::Latex),
    );
    check(
        r"2^3^4                 ⇒ 2^{3^4}
        p = log(PI) K; !p       ⇒ p := K(\ln(\pi)); \quad\neg p
        p | q & r               ⇒ p \mid (q \mathbin{\&} r)
        &&(p, q || r, s)        ⇒ p \wedge (q \vee r) \wedge s",
        render(Language::EmExpr, Markup::Latex),
    );
}

#[test]
fn latex() {
    check(
        r#"p_(j+1)^2 alpha b    ⇒ p_{j+1}^2 \alpha b
        [(p,q),([r],s)]         ⇒ \begin{bmatrix} p & q \\ {}[r] & s \end{bmatrix}
        p^2' Sin q              ⇒ p^2{}'\operatorname{Sin}q
        "\input{x} 50% $_^"     ⇒ \text{\textbackslash{}input\{x\} 50\% \$\_\textasciicircum{}}
        color(red}\def)(p) # &  ⇒ p\#\&
        color(blue)(bbb N)      ⇒ \textcolor{blue}{\mathbb{N}}"#,
        render(Language::AsciiMath, Markup::Latex),
    );
}

#[test]
fn html_is_unambiguous() {
    check(
        r#"(p+1)/(2q) - 1/2 r   ⇒ (p + 1)/(2q) − (1/2)r
        (1/2)/3                 ⇒ (1/2)/3
        sqrt(p^2) + sqrt p q    ⇒ √(p<sup>2</sup>) + (√p)q
        p root(3)(q)            ⇒ p(<sup>3</sup>√q)
        [(1,2),(3,-4)]          ⇒ [1, 2; 3, −4]
        color(red)(1/2) "<i>"   ⇒ <span style="color: red">(1/2)</span> &lt;i&gt;"#,
        render(Language::AsciiMath, Markup::Html),
    );
}

#[test]
fn a_page_shows_each_formula_beside_its_source() {
    let run =
        exprloom_in(".".as_ref(), &["render", "-l", "mep", "--to", "page"], b"p<1/2\n</code>\n");
    assert_eq!(run.status, 1);
    assert!(
        run.out.starts_with("<!DOCTYPE html>")
            && run.out.contains("<code>p&lt;1/2</code>")
            && run.out.contains("<mfrac>")
    );
    assert!(run.out.contains("<code>&lt;/code&gt;</code><p>error: "), "{}", run.out);
}

fn assert_only_our_tags(html: &str) {
    // XML knows few named entities.
    let xml = format!(
        "<p>{}</p>",
        html.replace("&alpha;", "α").replace("&le;", "≤").replace("&ge;", "≥")
    );
    let document =
        roxmltree::Document::parse(&xml).unwrap_or_else(|error| panic!("{error}: {html}"));
    for element in document.descendants().filter(roxmltree::Node::is_element) {
        assert!(
            ["p", "var", "sup", "sub", "span", "b", "i", "u", "s", "mark"]
                .contains(&element.tag_name().name()),
            "{html}"
        );
        assert!(
            element
                .attributes()
                .all(|attribute| ["style", "id", "class"].contains(&attribute.name())),
            "{html}"
        );
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn any_text_gives_well_formed_markup_and_a_program_or_an_error(text in generate::any_text()) {
        for &language in Language::ALL {
            let formula = Formula::parse_leniently(language, &text);
            let mathml = formula.render(Markup::MathMl);
            if !mathml.is_empty() {
                sketch(&mathml);
            }
            assert_only_our_tags(&formula.render(Markup::Html));
            let latex = formula.render(Markup::Latex).replace("\\\\", "").replace("\\{", "").replace("\\}", "");
            prop_assert_eq!(latex.matches('{').count(), latex.matches('}').count());
            match formula.compile::<f64>(&Symbols::new()) {
                Ok(program) => prop_assert!(exprloom::Program::<f64>::from_image(&program.image(), &Symbols::new()).is_ok()),
                Err(error) => prop_assert!(!error.first().labels().is_empty()),
            }
        }
    }
}

#[test]
fn an_at_sign_does_not_run_into_a_latex_command() {
    let formula = Formula::parse(Language::MEval, "a**@").unwrap();
    assert_eq!(formula.render(Markup::Latex), r"a \ast \ast @");
}
