//! Builds self-contained HTML pages.

use crate::escape::text;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:">
"#;

const STYLE: &str = include_str!("page.css");

/// Returns a page with this title. `body` is HTML, and is not escaped.
pub(crate) fn document(title: &str, body: &str) -> String {
    format!(
        "{HEAD}<title>{}</title>\n<style>\n{STYLE}</style>\n<main>\n{body}</main>\n</html>",
        text(title)
    )
}

/// Returns a page that shows its title as a heading, above the HTML in `body`.
pub(crate) fn report(title: &str, body: &str) -> String {
    document(title, &format!("<h1>{}</h1>\n{body}", text(title)))
}

/// One formula on a page.
pub(crate) struct Figure {
    pub source: String,
    pub html: String,
    pub problems: Vec<String>,
}

/// Shows formulas beside their sources.
pub(crate) fn gallery(figures: impl Iterator<Item = Figure>) -> String {
    let figure = |Figure { source, html, problems }| {
        let problems =
            String::from_iter(problems.iter().map(|problem| format!("<p>{}</p>", text(problem))));
        format!(
            "<figure><figcaption><code>{}</code>{problems}</figcaption>{html}</figure>\n",
            text(&source)
        )
    };
    document(
        "Formulas",
        &format!("<div class=\"gallery\">\n{}</div>\n", String::from_iter(figures.map(figure))),
    )
}
