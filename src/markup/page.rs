//! A whole HTML document that shows formulas beside their sources, or a sheet. It loads nothing.

use super::equations::{self, Equation};
use crate::escape;
use crate::options::Options;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
"#;

const FIGURES: &str = r#"<title>Formulas</title>
<style>
:root { color-scheme: light dark; font-family: system-ui, sans-serif }
body { max-width: 60rem; margin: 1rem auto; padding: 0 1rem }
figure { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(18rem, 100%), 1fr)); gap: .5rem 2rem; align-items: center; margin: 0; padding: .7rem 0 }
figure + figure { border-top: 1px solid #8884 }
figure > div { overflow-x: auto; padding: .2rem 0 }
code { font-size: .85rem; white-space: pre-wrap; overflow-wrap: anywhere; opacity: .8 }
math { font: 1.3rem "Latin Modern Math", "STIX Two Math", "Cambria Math", math }
math[display="block"] { width: max-content }
p { margin: .3rem 0 0; font-size: .85rem; color: light-dark(#b42318, #ff9c8f) }
</style>
"#;

const REPORT: &str = include_str!("report.css");

/// A document of a heading and a body, which is HTML.
pub(crate) fn report(title: &str, body: &str) -> String {
    let title = escape::text(title);
    format!(
        "{HEAD}<title>{title}</title>\n<style>\n{REPORT}</style>\n<main>\n<h1>{title}</h1>\n{body}</main>\n</html>"
    )
}

pub(crate) fn sheet_page(title: &str, equations: &[Equation], options: &Options) -> String {
    report(
        title,
        &format!("<div class=\"wide\">{}</div>\n", equations::for_a_page(equations, options)),
    )
}

/// One formula on a page.
pub(crate) struct Figure {
    pub source: String,
    pub mathml: String,
    pub problems: Vec<String>,
}

pub(crate) fn page(figures: impl Iterator<Item = Figure>) -> String {
    let mut page = [HEAD, FIGURES].concat();
    for Figure { source, mathml, problems } in figures {
        page.push_str("<figure><figcaption><code>");
        escape::push_text(&mut page, &source);
        page.push_str("</code>");
        for problem in problems {
            page.push_str("<p>");
            escape::push_text(&mut page, &problem);
            page.push_str("</p>");
        }
        page.extend(["</figcaption><div>", &mathml, "</div></figure>\n"]);
    }
    page + "</html>"
}
