use exprloom::{Formula, Language, Markup, Options};

use crate::support::{check, drawn};

fn html(options: impl Into<Options>, text: &str) -> String {
    let formula = Formula::parse_leniently(options, text);
    let html = formula.render(Markup::Html).replace("<var>", "‹").replace("</var>", "›");
    formula.diagnostics().iter().fold(html, |text, found| format!("{text} {}", found.code()))
}

#[test]
fn html_as_defined() {
    check(
        r"3pq + r&beta;     ⇒ 3‹pq› + ‹r&beta;›
        größe               ⇒ ‹gr›öß‹e›
        p^qr_45             ⇒ ‹p›<sup>‹q›</sup>‹r›<sub>4</sub>5
        p^q_r               ⇒ ‹p›<sup>‹q›</sup><sub>‹r›</sub>
        ^{14}C              ⇒ <sup>14</sup>‹C›
        p^\max \^           ⇒ ‹p›<sup>max</sup> ^
        p>=q>r &notin; &x;  ⇒ ‹p›&ge;‹q›&gt;‹r› &notin; &amp;‹x›;
        p_&beta;            ⇒ ‹p›<sub>&amp;</sub>‹beta›; W0101
        \{SHA-<i>3</i>}     ⇒ SHA-<i>3</i>
        \{<i>3}             ⇒ &lt;i&gt;3 W0106
        \{<b id=x>3</b>}    ⇒ &lt;b id=x&gt;3&lt;/b&gt; W0106
        \{1 < 2}            ⇒ 1 &lt; 2
        {p^} + q} + \{r     ⇒ ‹p›<sup></sup> + ‹q› + r E0102 E0105 E0104",
        |text| html(Language::MEval, text),
    );
    assert_eq!(
        html(Options::new(Language::MEval).raw_html(true), r"\{<a href=u>p</a>}"),
        "<a href=u>p</a>"
    );
}

#[test]
fn mathml() {
    check(
        r"pq_1^2 - &pi;     ⇒ subsup(pq, 1, 2) − π
        \cos{p} &times; \{<b>k</b>&amp;} ⇒ cos p × k&",
        |text| drawn(Language::MEval, text),
    );
}
