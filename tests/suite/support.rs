//! Helpers that turn a new test into a line of data.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use exprloom::vm::Number;
use exprloom::{Error, Formula, Markup, Options, Symbols};

/// The value as printed, or the codes of the errors; then the codes of any warnings.
pub fn outcome<T: Number>(
    options: impl Into<Options>,
    text: &str,
    variables: &[(&str, &str)],
) -> String {
    outcome_with(options, text, variables, Symbols::<T>::new())
}

pub fn outcome_with<T: Number>(
    options: impl Into<Options>,
    text: &str,
    variables: &[(&str, &str)],
    symbols: Symbols<T>,
) -> String {
    let symbols =
        symbols.variables(variables.iter().map(|(name, _)| *name)).allow_new_assignments();
    let evaluate = || {
        let program = Formula::parse_leniently(options, text).compile(&symbols)?;
        let mut values: Vec<T> =
            variables.iter().map(|(_, value)| T::parse(value).unwrap()).collect();
        values.resize(program.variables().len(), T::from_bool(false));
        let value = program.run_finite(&mut values)?.display().to_string();
        Ok(program
            .warnings()
            .iter()
            .fold(value, |text, warning| format!("{text} {}", warning.code())))
    };
    evaluate().unwrap_or_else(|error| codes(&error))
}

pub fn codes(error: &Error) -> String {
    error
        .diagnostics()
        .iter()
        .map(|diagnostic| diagnostic.code().as_str())
        .collect::<Vec<_>>()
        .join(" ")
}

/// Checks lines of the form `input  ⇒  expected`, and shows every one that differs.
#[track_caller]
pub fn check(table: &str, mut actual: impl FnMut(&str) -> String) {
    let cases = table.lines().map(str::trim).filter(|line| !line.is_empty());
    let differences: Vec<String> = cases
        .filter_map(|line| {
            let (input, expected) = line.split_once(" ⇒").expect(line);
            let found = actual(input.trim_end());
            (found != expected.trim()).then(|| format!("{line}\n    found {found}"))
        })
        .collect();
    assert!(differences.is_empty(), "\n{}", differences.join("\n"));
}

/// The MathML's structure in short, such as `frac(1, x + 2)`; then the codes of any diagnostics.
pub fn drawn(options: impl Into<Options>, text: &str) -> String {
    let formula = Formula::parse_leniently(options, text);
    let sketch = sketch(&formula.render(Markup::MathMl));
    formula
        .diagnostics()
        .iter()
        .fold(sketch, |text, found| format!("{text} {}", found.code()))
        .trim()
        .to_owned()
}

/// Panics unless the MathML is well formed, and each element has the right number of children.
pub fn sketch(mathml: &str) -> String {
    assert!(!mathml.contains(['\n', '\r']), "{mathml}");
    let document =
        roxmltree::Document::parse(mathml).unwrap_or_else(|error| panic!("{error}: {mathml}"));
    sketch_of(document.root_element())
}

fn sketch_of(node: roxmltree::Node<'_, '_>) -> String {
    let children: Vec<String> =
        node.children().filter(|child| child.is_element()).map(sketch_of).collect();
    let row =
        || children.iter().filter(|child| !child.is_empty()).cloned().collect::<Vec<_>>().join(" ");
    let tag = node.tag_name().name();
    let wanted = match tag {
        "mi" | "mn" | "mo" | "mtext" | "mspace" => {
            assert!(children.is_empty(), "<{tag}> holds an element");
            return node
                .text()
                .unwrap_or("")
                .replace('\u{A0}', "␣")
                .replace(['\u{2061}', '\u{2062}'], "");
        }
        "math" | "mrow" | "mtd" => return row(),
        "mtable" => return format!("table[{}]", children.join("; ")),
        "mtr" => return children.join(", "),
        "msqrt" | "menclose" | "merror" => return format!("{}({})", &tag[1..], row()),
        "mfrac" | "mroot" | "msub" | "msup" | "munder" | "mover" => 2,
        "msubsup" | "munderover" => 3,
        _ => panic!("unknown element <{tag}>"),
    };
    assert_eq!(children.len(), wanted, "children of <{tag}>");
    format!("{}({})", &tag[1..], children.join(", "))
}

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn exprloom(arguments: &[&str]) -> Run {
    exprloom_in(Path::new("."), arguments, b"")
}

pub fn exprloom_in(folder: &Path, arguments: &[&str], input: &[u8]) -> Run {
    let mut child = Command::new(env!("CARGO_BIN_EXE_exprloom"))
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command may exit without reading.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run {
        status: output.status.code().unwrap(),
        out: text(&output.stdout),
        err: text(&output.stderr),
    }
}

/// As Windows saves "Unicode": little-endian, with a byte-order mark.
pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}
