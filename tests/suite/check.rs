//! `exprloom check`, and formula files however they were saved.

use std::fs;

use exprloom::Language;
use exprloom::session::{Form, Session};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{exprloom_in, utf16};

#[test]
fn sums_up_and_fails_on_errors() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.mep"), "# a comment\nx + 1\n-2^2\n").unwrap();
    fs::write(folder.path().join("b.tcl"), "$x +\n").unwrap();
    let check =
        |arguments: &[&str]| exprloom_in(folder.path(), &[&["check"], arguments].concat(), b"");
    assert_eq!(check(&["a.mep"]).status, 0);
    assert_eq!(check(&["a.mep", "--deny-warnings"]).status, 1);
    let run = check(&["a.mep", "b.tcl"]);
    assert_eq!(run.status, 1);
    assert!(run.out.contains("1 error") && run.out.contains("1 warning"), "{}", run.out);
}

#[test]
fn fixing_keeps_the_encoding_and_the_line_ends() {
    let (before, after) = ("# größe\r\n-2^2\r\nsine(1)\r\n", "# größe\r\n(-2)^2\r\nsine(1)\r\n");
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        utf16,
        |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ];
    for encode in encodings {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.mep");
        fs::write(&file, encode(before)).unwrap();
        assert_eq!(exprloom_in(folder.path(), &["check", "--fix", "a.mep"], b"").status, 1);
        assert_eq!(fs::read(&file).unwrap(), encode(after));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

/// Returns a file's text after `check --fix`, and the command's summary.
fn fixed(name: &str, text: &str) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    let run = exprloom_in(folder.path(), &["check", "--fix", "-f", name], b"");
    (fs::read_to_string(folder.path().join(name)).unwrap(), run.out)
}

#[test]
fn fixing_keeps_what_stands_between_the_lines_of_a_formula() {
    let cases = [
        ("a.sheet", "y = 8/4(1 + # one\n  # two\n  3)\n", "y = (8/4)(1 + # one\n  # two\n  3)\n"),
        ("a.sheet", "y = 8/4(1 +\r  3)\r", "y = (8/4)(1 +\r  3)\r"),
        (
            "a.md",
            "> ~~~sheet\r\n> y = 8/4(1 +\r\n>  3)\r\n> ~~~\r\n",
            "> ~~~sheet\r\n> y = (8/4)(1 +\r\n>  3)\r\n> ~~~\r\n",
        ),
        ("a.cexpr", "a << 4 // high\r  + b\r", "a << (4 // high\r  + b)\r"),
    ];
    for (name, before, after) in cases {
        assert_eq!(fixed(name, before).0, after);
    }
}

#[test]
fn one_run_applies_more_fixes_than_are_ever_shown() {
    let sheet = |formula: &str| String::from_iter((0..3000).map(|n| format!("y{n} = {formula}\n")));
    let (text, summary) = fixed("a.sheet", &sheet("8/4(1+3)"));
    assert!(text == sheet("(8/4)(1+3)") && summary.contains("3000 fixed"), "{summary}");
    let sum = |term| vec![term; 3000].join(" + ");
    assert!(fixed("a.mep", &sum("-2^2")).0 == sum("(-2)^2"));
}

/// Each formula has a safe fix that only adds brackets. A space may become a line break.
const DOUBTFUL: [(&str, &str); 4] = [
    ("mep", "12 / 3 ( x + 1 )"),
    ("mep", "1 + 6 / 2 ( 1 + 8 / 4 ( x ) )"),
    ("cexpr", "x << 2 + x"),
    ("cexpr", "x & 1 == x + 1"),
];
const GAPS: [&str; 7] = [
    " ",
    " ",
    "\n  ",
    "\n\t",
    "   # größe (in µm)\n  ",
    "\n\n  # a line of its own\n   ",
    " # 6/2(1+2)\n # -2^2\n ",
];
/// What stands before the first line of a block, and before each of the others.
const CONTAINERS: [(&str, &str); 5] =
    [("", ""), ("> ", "> "), ("- ", "  "), ("> 1. ", ">    "), ("* > ", "  > ")];

fn without_brackets(text: &str) -> String {
    text.replace(['(', ')'], "")
}

proptest! {
    #![proptest_config(crate::generate::config(200))]

    #[test]
    fn fixing_changes_nothing_outside_the_fixed_tokens(
        (language, formula) in select(&DOUBTFUL[..]),
        gaps in vec(select(&GAPS[..]), 48),
        container in proptest::option::of(select(&CONTAINERS[..])),
        line_end in select(&["\n", "\r\n", "\r"][..]),
    ) {
        let mut gaps = gaps.into_iter().cycle();
        let mut text = format!("language {language}\ninput x = 3  # 1/2(3)\n");
        for name in ["y", "z"] {
            let words = formula.split(' ').flat_map(|word| [gaps.next().unwrap(), word]);
            text += &format!("output {name} ={}\n", String::from_iter(words));
        }
        if let Some((first, other)) = container {
            let lines = String::from_iter(text.lines().map(|line| format!("{other}{line}\n")));
            text = format!("Prose, 6/2(1+2).\n\n{first}```sheet\n{lines}{other}```\n\nMore.\n");
        }
        let text = text.replace('\n', line_end);
        let form = if container.is_some() { Form::Document } else { Form::Sheet };
        let session = Session::new(Language::Mep);
        let (fixed, count) = session.fix(form, &text);

        prop_assert!(count >= 2, "{text}");
        prop_assert_eq!(without_brackets(&fixed), without_brackets(&text));
        prop_assert_eq!(fixed.len(), text.len() + 2 * count);
        let comments = |text: &str| {
            let lines = text.split(['\r', '\n']);
            Vec::from_iter(lines.filter_map(|line| Some(line.split_once('#')?.1.to_owned())))
        };
        prop_assert_eq!(comments(&fixed), comments(&text));
        let [before, after] = [&text, &fixed].map(|text| session.parse(form, text));
        prop_assert!(session.check(&after).is_empty(), "{fixed}");
        let [before, after] = [&before, &after].map(|it| it.sheet().unwrap().eval(&[]).unwrap());
        prop_assert_eq!(before, after);
    }
}

#[cfg(unix)]
#[test]
fn compiling_does_not_replace_a_source_that_is_redirected_to_it() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("gain.mep");
    fs::write(&source, "2 * x\n").unwrap();
    let run = std::process::Command::new(env!("CARGO_BIN_EXE_exprloom"))
        .args(["compile".as_ref(), "-o".as_ref(), source.as_os_str()])
        .stdin(fs::File::open(&source).unwrap())
        .output()
        .unwrap();
    assert_eq!(run.status.code(), Some(2));
    assert_eq!(fs::read_to_string(&source).unwrap(), "2 * x\n");
}
