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
        ```mep¶y = 2*x = z¶<= 3¶```                 ⇒ $$\begin{aligned} y &= 2 \cdot x = z \\\ &\le 3 \end{aligned}$$
        ```am¶f: A -> B¶+ c¶```                     ⇒ $$\begin{aligned} f\colon A &\to B \\\ &\quad +c \end{aligned}$$
        ```am¶```¶a                                 ⇒ <!-- -->¶¶a
        |a|¶|-|¶|`$\|x\|$`|                         ⇒ |a|¶|-|¶|$\vert x\vert$|",
        |text| typeset(text, Markup::Latex),
    );
}

#[test]
fn latex_holds_nothing_that_markdown_or_pandoc_would_misread() {
    check(
        r#"`$int x dx$`             ⇒ $\int x\ dx$
        `$5% "a_b #1"$`             ⇒ $5\text{％}\ \text{a}{\underline{\ \ }}\text{b ＃1}$
        `$lcm_2 x + Lim_n x$`       ⇒ $\mathop{\mathrm{lcm}}\nolimits_2 x + \mathop{\mathrm{Lim}} _ n x$
        `$((a),(b))$`               ⇒ $\begin{pmatrix} a \\\ b \end{pmatrix}$
        `$a[1] root(3)(x)$`         ⇒ $a\lbrack 1\rbrack\sqrt[{3}]{x}$
        `$hat x_k + y_(ij)$`        ⇒ $\hat{x} _ k + y_{ij}$
        _so `$y_(ij)$` is_          ⇒ _so $y _ {ij}$ is_
        `$a ⊸ color(red)(b)$`       ⇒ $a \mathrel{⊸} {b}$"#,
        |text| typeset(text, Markup::Latex),
    );
}

/// Returns the codes of a document's warnings.
fn warnings(text: &str, markup: Markup) -> String {
    let typeset = Document::parse(Language::Mep, text).typeset::<f64>(markup, &Symbols::new(), &[]);
    Vec::from_iter(typeset.unwrap().warnings().iter().map(|found| found.code().to_string()))
        .join(" ")
}

#[test]
fn a_colour_is_not_dropped_in_silence() {
    let text = "`$color(red)(x)$` `$color(blue)(y)$`";
    assert_eq!([Markup::Latex, Markup::MathMl].map(|markup| warnings(text, markup)), ["W0109", ""]);
}

#[test]
fn a_span_that_looks_like_shell_gets_a_warning() {
    for shell in ["$a/$b$", "$(LD)$", "${CFLAGS}$", "$OUT_DIR$/x$", "$PATH$", "$(pwd)/a$", "$Id$"] {
        assert_eq!(warnings(&format!("`{shell}`"), Markup::MathMl), "W0101", "{shell}");
        let escaped = format!("`{shell} `");
        assert_eq!(typeset(&escaped, Markup::MathMl), escaped);
    }
    for formula in
        ["(AB)^T", "(ABC)", "ABCDE", "RMSE", "V_DD", "AR = 8", "\"US$\" x", "{RR}", "5$/h"]
    {
        assert_eq!(warnings(&format!("`${formula}$`"), Markup::MathMl), "", "{formula}");
    }
}

/// Returns the body of a document's page, with `¶` for the end of a line.
fn page(text: &str) -> String {
    let document = Document::parse(Language::Mep, text.replace('¶', "\n"));
    let page =
        document.typeset::<f64>(Markup::MathMl, &Symbols::new(), &[]).unwrap().page(|_| None);
    let body = page.split_once("\"prose\">\n").unwrap().1;
    body.rsplit_once("</div>").unwrap().0.replace('\n', "")
}

#[test]
fn only_keys_at_the_top_are_front_matter() {
    check(
        r"---¶title: a¶tags:¶- b¶...¶c      ⇒ <p>c</p>
        a¶¶---¶b: c¶¶---¶d                  ⇒ <p>a</p><hr /><p>b: c</p><hr /><p>d</p>
        ---¶Just prose¶¶---                 ⇒ <hr /><p>Just prose</p><hr />
        ---¶a: b¶---¶---¶c: d¶¶---          ⇒ <hr /><p>c: d</p><hr />",
        page,
    );
    assert_eq!(typeset("a¶¶---¶`$= x$`¶¶---", Markup::MathMl), "4:4 E0201");
    assert_eq!(typeset("---¶a: `$x$`¶---¶`$x$`", Markup::Latex), "---¶a: `$x$`¶---¶$x$");
}

#[test]
fn a_page_is_the_same_with_any_line_ends() {
    let text = "---¶a: b¶---¶# `$pi$`¶¶c[^1]¶¶[^1]: d¶";
    assert_eq!(page(&text.replace('¶', "\r")), page(text));
    assert_eq!(page(&text.replace('¶', "\r\n")), page(text));
}

#[test]
fn definition_lists_are_read() {
    assert_eq!(page("Gain¶: A ratio"), "<dl><dt>Gain</dt><dd>A ratio</dd></dl>");
    check(
        r"Gain¶: ```am¶  x¶  ```¶  more      ⇒ Gain¶: $$x$$¶¶  more
        Gain¶:   a¶¶    `$x$`                ⇒ Gain¶:   a¶¶    $x$",
        |text| typeset(text, Markup::Latex),
    );
}

#[test]
fn a_heading_keeps_the_id_that_its_source_has() {
    let ids = |text: &str| {
        let page = page(text);
        Vec::from_iter(page.split(" id=\"").skip(1).filter_map(|rest| rest.split('"').next()))
            .join(" ")
    };
    check(
        r"# The `$sqrt(alpha)$` law ##       ⇒ the-sqrtalpha-law
        # `$pi$`¶# pi¶# `$pi$`               ⇒ pi pi-1 pi-2
        Two¶*`$pi$`*¶===                     ⇒ twopi
        # `$pi$` {.wide}                     ⇒ pi
        # `$pi$` {#mine}                     ⇒ mine",
        ids,
    );
    assert_eq!(typeset("# `$a/b$`", Markup::Latex), r#"# $\frac{a}{b}$ <span id="ab"></span>"#);
}

#[test]
fn footnotes_stand_last_in_the_order_of_their_marks() {
    let page = page("[^b]: second¶¶[^a]: first¶¶one[^A] two[^b]¶¶end");
    let places = ["one", "end", "\"footnote-a\"", "1</sup><p>first", "2</sup><p>second"];
    assert!(places.map(|piece| page.find(piece).unwrap()).is_sorted(), "{page}");
    assert!(page.contains("href=\"#footnote-a\">1<"), "{page}");
}

#[cfg(unix)]
#[test]
fn a_document_is_never_replaced_by_its_own_output() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.md"), "`$x$`").unwrap();
    fs::hard_link(folder.path().join("a.md"), folder.path().join("b.md")).unwrap();
    for command in [
        "$0 markdown - -o a.md < a.md",
        "$0 markdown /dev/stdin --to html -o a.md < a.md",
        "$0 markdown a.md -o b.md",
        "cat a.md | $0 markdown - -o a.md",
        "$0 compile -f - -o a.md < a.md",
    ] {
        let mut shell = std::process::Command::new("sh");
        shell.current_dir(&folder).args(["-c", command, env!("CARGO_BIN_EXE_exprloom")]);
        assert_eq!(shell.output().unwrap().status.code(), Some(2), "{command}");
        assert_eq!(fs::read(folder.path().join("a.md")).unwrap(), b"`$x$`", "{command}");
    }
}

#[test]
fn a_picture_is_known_by_its_contents_and_held_once() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("doc")).unwrap();
    let large = [&b"\x89PNG\r\n\x1A\n"[..], &[0; 1 << 20]].concat();
    let drawing = b"<?xml?><!-- a > b --><!DOCTYPE svg [<!ENTITY a 'b'>]>\n<svg/>";
    for (name, bytes) in [
        ("doc/text.png", &b"a secret"[..]),
        ("doc/text.svg", b"<html><svg/>"),
        ("doc/é 1.png", b"GIF89a"),
        ("doc/drawing.svg", drawing),
        ("doc/large.png", &large),
        ("outside.gif", b"GIF89a"),
    ] {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let page = |text: &str| {
        fs::write(folder.path().join("doc/a.md"), text).unwrap();
        exprloom_in(folder.path(), &["markdown", "doc/a.md", "--to", "html"], b"")
    };
    check(
        r"text.png            ⇒ warned
        text.svg              ⇒ warned
        %C3%A9%201.png?raw=1  ⇒ gif
        drawing.svg           ⇒ svg+xml
        ../doc/large.png      ⇒ png
        ../outside.gif        ⇒ gif warned",
        |address| {
            let run = page(&format!("![]({address})"));
            let kind = run.out.split("data:image/").nth(1).and_then(|rest| rest.split(';').next());
            let words = kind.into_iter().chain(run.err.contains("warning").then_some("warned"));
            Vec::from_iter(words).join(" ")
        },
    );
    let run = page(&"![](large.png) ".repeat(500));
    assert_eq!(run.out.matches("<img").count(), 500);
    assert!(run.out.len() < 3 * large.len() && run.err.is_empty(), "{}", run.err);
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
