//! Markdown documents, and what the next processor makes of our output.

use std::fs;

use exprloom::{Document, Language, Markup, Severity, Symbols};
use proptest::prelude::*;
use pulldown_cmark::{Event, Options, Parser, Tag};
use serde_json::{Value, json};

use crate::generate::{self, config};
use crate::support::{check, exprloom_in, utf16};

/// `¶` is the end of a line. Gives the text, or the place and code of each error.
fn typeset(text: &str, markup: Markup) -> String {
    let document = Document::parse(Language::Mep, text.replace('¶', "\n"));
    match document.typeset::<f64>(markup, &Symbols::new(), &[]) {
        Ok(typeset) => typeset.markdown().replace('\n', "¶"),
        Err(error) => {
            let place = |found: &exprloom::Diagnostic| {
                let (line, column) =
                    found.source().line_and_column(found.labels()[0].range().start);
                format!("{line}:{column} {}", found.code())
            };
            let errors =
                error.diagnostics().iter().filter(|found| found.severity() == Severity::Error);
            Vec::from_iter(errors.map(place)).join(", ")
        }
    }
}

/// As mdBook would read it, and with dollars as mathematics.
fn events(markdown: &str) -> Vec<Event<'_>> {
    let options =
        Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_SMART_PUNCTUATION;
    Parser::new_ext(markdown, options | Options::ENABLE_MATH).collect()
}

#[test]
fn formulas_take_their_places() {
    check(
        r"a `$x^2$` b `$` `$$x$$` ![`$x$`](p)      ⇒ a $x^2$ b `$` `$$x$$` ![`$x$`](p)
        a¶¶    `$x$`¶¶````¶```am¶x¶```¶````         ⇒ a¶¶    `$x$`¶¶````¶```am¶x¶```¶````
        *  a¶¶    `$x$`                             ⇒ *  a¶¶    $x$
        `$a$`2                                      ⇒ $a$<!-- -->2
        text¶```am¶x¶```¶more                       ⇒ text¶¶$$x$$¶¶more
        > - ```mep¶>   -x^2¶>   ```¶> - b           ⇒ > - $$-x^2$$¶>¶> - b
        ```mep¶y = 2*x = z¶<= 3¶```                 ⇒ $$\begin{aligned} y &= 2 \cdot x = z \\ &\le 3 \end{aligned}$$
        ```am¶f: A -> B¶+ c¶```                     ⇒ $$\begin{aligned} f\colon A &\to B \\ &\quad +c \end{aligned}$$
        ```am¶```¶a                                 ⇒ <!-- -->¶¶a
        |a|¶|-|¶|`$\|x\|$`|                         ⇒ |a|¶|-|¶|$\vert x\vert$|",
        |text| typeset(text, Markup::Latex),
    );
}

#[test]
fn prose_shows_the_sheets_values() {
    let sheet = "¶¶```sheet¶input x in 0..1¶a = 2/3¶n = 12¶f(t) = n*t¶output y = f(x)¶```";
    check(
        r"`$= a$`, `$= -f(2)$`, `$= n*1e-9$`    ⇒ 0.666667, −24, $1.2 \times 10^{-8}$
        `$= n$`. Not a list                     ⇒ &#49;2. Not a list
        is `$= y$`                              ⇒ 1:7 E0201
        is `$= 1 + nn$`                         ⇒ 1:12 E0201
        is `$= 1/(n - 12)$`                     ⇒ 1:8 E0501",
        |text| {
            typeset(&format!("{text}{sheet}"), Markup::Latex).split("¶¶").next().unwrap().to_owned()
        },
    );
    let quoted = Document::parse(Language::Mep, "`$= k$`\n\n```sheet\nk = 1\noutput y = 2\n```");
    assert!(quoted.check::<f64>(&Symbols::new()).is_empty());
}

#[test]
fn errors_point_at_the_documents_own_lines() {
    check(
        r"> ```sheet¶> y = 1 +¶>   z¶> ```                          ⇒ 3:5 E0201
        ```sheet¶y = 1¶```¶¶```sheet¶  + 2¶```                      ⇒ 6:3 E0901
        - a¶¶  ```sheet¶  y = 1¶  example gives y = 2¶  ```         ⇒ 5:17 E0905
        a¶¶```mep¶y = 2 *¶```                                       ⇒ 4:7 E0102
        é `$= x$`                                                   ⇒ 1:6 E0201",
        |text| typeset(text, Markup::MathMl),
    );
}

#[test]
fn every_way_of_saving_keeps_its_bytes() {
    let [before, after] = ["`$x$`\n\n```am\ny\n```\nGröße\n", "$x$\n\n$$y$$\n\nGröße\n"];
    let savers: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        utf16,
    ];
    for save in savers {
        let folder = tempfile::tempdir().unwrap();
        let run = exprloom_in(
            folder.path(),
            &["markdown", "-", "--math", "latex", "-o", "out.md"],
            &save(before),
        );
        assert_eq!(
            (run.err.as_str(), fs::read(folder.path().join("out.md")).unwrap()),
            ("", save(after))
        );
    }
}

#[test]
fn a_page_holds_its_pictures_and_its_font() {
    let folder = tempfile::tempdir().unwrap();
    let font = [&b"OTTO\0\x01\0\0\0\0\0\0MATH"[..], &[0; 12]].concat();
    let text = b"# A `$x$` b\n\n![here](p.svg) ![gone](q.png)";
    for (name, bytes) in [("a.md", &text[..]), ("p.svg", b"<svg/>"), ("f.otf", &font)] {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let page = |more: &[&str]| {
        exprloom_in(folder.path(), &[&["markdown", "a.md", "--to", "html"], more].concat(), b"")
    };
    let run = page(&["--font", "f.otf"]);
    for piece in [
        "<h1 id=\"a-x-b\">",
        "src=\"data:image/svg+xml;base64,PHN2Zy8+\"",
        "url(\"data:font/otf;base64,T1RUTw",
    ] {
        assert!(run.out.contains(piece), "{piece}: {}", run.out);
    }
    assert!(run.err.contains("`q.png`") && !run.err.contains("font"), "{}", run.err);
    assert!(page(&["--font", "p.svg"]).err.contains("this is not a font"));
    assert_eq!(page(&["-o", "./a.md"]).status, 2);
}

#[test]
fn both_versions_of_mdbook_get_their_book_back() {
    let preprocess = |list: &str, inner_text: &str| {
        let chapter = |text, path, inner| json!({"Chapter": {"content": text, "path": path, "sub_items": inner, "new": 1}});
        let items = json!([
            "Separator",
            chapter("plain", "a.md", json!([chapter(inner_text, "in/b.md", json!([]))]))
        ]);
        let input = json!([{"root": ".", "config": {"book": {"src": "text"}}}, {list: items}]);
        exprloom_in(".".as_ref(), &["mdbook"], input.to_string().as_bytes())
    };
    for list in ["sections", "items"] {
        let book: Value = preprocess(list, "`$x$`").out.parse().unwrap();
        let outer = &book[list][1]["Chapter"];
        assert_eq!((&outer["content"], &outer["new"]), (&json!("plain"), &json!(1)));
        assert!(
            outer["sub_items"][0]["Chapter"]["content"].as_str().unwrap().contains("<mi>x</mi>")
        );

        let run = preprocess(list, "\n```mep\n1 +\n```");
        assert!(
            run.status == 1 && run.out.is_empty() && run.err.contains("text/in/b.md:3:"),
            "{}",
            run.err
        );
    }
}

#[test]
fn a_report_has_the_examples_results_and_a_plot_for_each_pair() {
    let sheet = "# <b>\ninput x in 0..4\ninput k = 2 in 1..3\ny = k/x\nexample x = 4 gives y = 0.5\nexample x = 1 gives y = 3";
    let run = exprloom_in(".".as_ref(), &["render", "--sheet", "--to", "page"], sheet.as_bytes());
    assert_eq!((run.status, run.out.matches("<svg").count()), (1, 2));
    for piece in [
        "<p>&lt;b&gt;</p>",
        "<td>0.5</td><td class=\"good\">",
        "<td>2</td><td class=\"bad\">",
        "no value where shaded",
    ] {
        assert!(run.out.contains(piece), "{piece}: {}", run.out);
    }
}

/// The blocks and inline styles that Markdown finds, without what stands for a formula.
fn structure(markdown: &str) -> Vec<String> {
    let kept = events(markdown).into_iter().filter_map(|event| match event {
        Event::Start(Tag::Paragraph | Tag::CodeBlock(_) | Tag::HtmlBlock) => None,
        Event::Start(tag) => Some(format!("{:?}", tag.to_end())),
        Event::Text(text) if text.contains("after") => Some("after".to_owned()),
        _ => None,
    });
    kept.collect()
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn the_next_processor_leaves_what_we_insert_whole(
        text in prop_oneof![generate::any_text(), r#"[a"*_~|<>\\\[\]()$&#!{}:. -]{1,12}"#],
        place in prop::sample::select(&[
            "`$@$` and `$@$` *after*", "|a|b|\n|-|-|\n|`$@$`|after|", "- ```am\n  @\n  ```\n  *after*\n- b",
            "a\n```am\n@\n@\n```\n# after", "> ```am\n> @\n> ```\n*after*",
        ][..]),
    ) {
        let text = format!("a{}a", text.replace(|c: char| c == '`' || c.is_control(), ""));
        let text = if place.starts_with('|') { text.replace('\\', "").replace('|', "\\|") } else { text };
        let written = place.replace('@', &text);
        for markup in [Markup::MathMl, Markup::Latex] {
            let typeset = Document::parse(Language::Mep, &written).typeset::<f64>(markup, &Symbols::new(), &[]).unwrap();
            let found = events(typeset.markdown());
            prop_assert_eq!(structure(typeset.markdown()), structure(&written), "{}", typeset.markdown());
            let formulas = found.iter().filter(|event| matches!(event, Event::InlineMath(_) | Event::DisplayMath(_))).count();
            let wanted = if markup == Markup::Latex { place.matches("`$").count().max(1) } else { 0 };
            prop_assert_eq!(formulas, wanted, "{}", typeset.markdown());
        }
    }
}

#[test]
fn a_large_sheet_limits_what_the_prose_calculates_but_not_what_it_names() {
    let sheet = format!("```sheet¶a = 1{}¶```¶", " ".repeat(199_990) + "+ 1");
    let with = |value: &str, count| typeset(&(sheet.clone() + &value.repeat(count)), Markup::Latex);
    assert!(with("`$= a/2$`¶", 100).ends_with("1¶1¶"));
    assert_eq!(with("`$= a/2$`¶", 200), "104:4 E0601");
    assert!(with("`$= a$`¶", 200).ends_with("2¶2¶"));
}
