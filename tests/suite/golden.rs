//! What users may have stored must load and give the same results for ever. Never regenerate or
//! edit the files in tests/golden; add to them.

use std::collections::BTreeSet;

use exprloom::NumberVisitor;
use exprloom::vm::{Arity, Function, Number, NumberType, Program, Table};

use crate::support::{check, exprloom_in};

/// Runs an image with `a = 7`, `b = 2`, and `minus`.
struct Run<'a>(&'a [u8]);

impl NumberVisitor for Run<'_> {
    type Output = String;

    fn visit<T: Number + Send + Sync>(self) -> String {
        let minus = Function::new("minus", Arity::exactly(2), |(), x: &[T]| {
            x[0].clone().try_sub(x[1].clone()).map_err(|_| 1)
        });
        let functions = [minus];
        let bindings = Table::new(&["a", "b"]).functions(&functions).library(T::LIBRARY);
        let program = Program::load(self.0, &bindings).unwrap();
        let mut variables = ["7", "2"].map(|text| T::parse(text).unwrap());
        program
            .run(&mut variables, &mut vec![T::from_bool(false); program.scratch_len()])
            .unwrap()
            .display()
            .to_string()
    }
}

#[test]
fn version_1_images_give_their_results() {
    for number_type in NumberType::ALL {
        let file = std::fs::read_to_string(format!("tests/golden/v1/{number_type}.tsv")).unwrap();
        let mut opcodes = BTreeSet::new();
        for line in file.lines().filter(|line| !line.starts_with('#')) {
            let [title, result, hex] = line.split('\t').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            let image: Vec<u8> = (0..hex.len())
                .step_by(2)
                .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
                .collect();
            assert_eq!(number_type.visit(Run(&image)).unwrap(), result, "{number_type}: {title}");
            // Each count in these is one byte.
            opcodes.extend(image[14..].iter().step_by(3).take(image[11].into()).copied());
        }
        let needs_order =
            |opcode: &u8| *number_type == NumberType::COMPLEX && (0x48..=0x4B).contains(opcode);
        assert_eq!(
            opcodes,
            (0..=0x58).chain([0xFF]).filter(|opcode| !needs_order(opcode)).collect(),
            "{number_type}"
        );
    }
}

#[test]
fn stored_grammars_tables_and_corpora_read_as_they_did() {
    let run = |arguments: &[&str]| exprloom_in("tests/golden/v1".as_ref(), arguments, b"");
    check(
        r#"eval mep.pest 2^3^2 + 7 rem 4 - +3! * 50% / 2(1) ⇒ 513.5
        eval mep.pest max(1 < 2, 2 <= 1) + (1 > 2) + (1 >= 1) + (1 == 1) + (1 != 1) ⇒ 3
        eval operators.toml x = -3**2; x + 5! ⇒ 15
        render asciimath.pest a per b/c + sum_(k=1)^-n sqrt |x| + log_2 y "if" f(z) ⇒ \frac{a}{b}/c + \sum_{k=1}^{-n} \sqrt{|x|} + \log_2 y\ \text{if}\ f(z)
        render asciimath.pest color(red)(root 3 x) [(1,2),(3,4)] text(so) ⇒ \textcolor{red}{\sqrt[3]{x}}\begin{bmatrix} 1 & 2 \\ 3 & 4 \end{bmatrix}\ \text{so}
        render asciimath2ml.pest {a+b} per 2 + [| a; b ;; c; d |] ⇒ \frac{a + b}{2} + \begin{bmatrix} a & b \\ c & d \end{bmatrix}
        render meval.pest \sin x**2 + y_{i+1} \{so} ⇒ \sin x^2 + y_{i+1}\ \text{so}"#,
        |case| {
            let [command, grammar, text] = case.splitn(3, ' ').collect::<Vec<_>>()[..] else {
                panic!("{case}")
            };
            let output: &[&str] = if command == "render" { &["--to", "latex"] } else { &[] };
            run(&[&[command, "--grammar", grammar, text], output].concat()).out.trim().to_owned()
        },
    );
    assert_eq!(run(&["grammar", "test", "mep.pest", "corpus.txt"]).out, "4 of 4 cases passed\n");
}

#[test]
fn an_image_says_its_length_and_what_it_needs() {
    let formula =
        exprloom::Formula::parse(exprloom::Language::Mep, "ln(x) + ln(2x)*abs(x)").unwrap();
    let program = formula.compile::<exprloom::vm::Q16_16>(&exprloom::Symbols::new()).unwrap();
    let image = program.image();
    let slot = [&image[..], &[0xFF; 9]].concat();
    for room in 0..=slot.len() {
        let expected = (room >= image.len()).then_some(image.len());
        assert_eq!(exprloom::vm::image_length(&slot[..room]), expected);
    }
    let read = exprloom::Image::read(&image).unwrap();
    assert!(read.to_string().contains("built-ins  ln, abs\n"));
    assert!(program.to_c("f", true).contains("list &exprloom_ln_q16, &exprloom_abs_q16."));
}

fn printed(arguments: &[&str]) -> String {
    let run = exprloom_in("tests/golden/v1".as_ref(), arguments, b"");
    assert_eq!(run.status, 0, "{}", run.err);
    run.out.trim().replace('\n', "; ")
}

#[test]
fn stored_sheets_give_their_results() {
    check(
        "every_statement.sheet ⇒ y = 18.5; before = 1
        asciimath.sheet ⇒ y = 3
        cexpr.sheet ⇒ y = 679
        emexpr.sheet ⇒ y = 14
        meval.sheet ⇒ y = 300
        document.md ⇒ y = 2.5",
        |file| {
            printed(&["check", file]);
            printed(&["eval", "-f", file, "--var", "x=10"])
        },
    );
    let header = printed(&["compile", "-f", "every_statement.sheet", "--emit", "c", "-o", "-"]);
    assert!(header.contains(r#"{"x", "gain", "flow rate", "total", "y", "before"}"#));
}

#[test]
fn a_stored_document_has_the_same_parts_typeset() {
    let markdown = printed(&["markdown", "document.md"]);
    assert!(markdown.contains("The ratio is 0.25, or 25 per cent of <math"));
    assert!(markdown.contains("`$$` and `x` stay as they are."));
    assert!(!markdown.contains("```") && !markdown.contains("~~~"));
    assert_eq!(markdown.matches('`').count(), 4);
}

#[test]
fn stored_meanings_macros_and_extended_tables_read_as_they_did() {
    check(
        "meanings.pest MAX(|3|², ~4) + ° // 7 ⇒ 60
        cexpr.toml t = (uint8_t)0x1FF; t += 2**3; t > 0b11 && !0 ? ABS(-t) >> 1 : M_PI /* no */ ⇒ 131
        epics.toml A:=3; (A#2)?(A AND 2)+SQR(16):0 ⇒ 6
        lm-sensors.toml `^2 * 3 ⇒ 6",
        |case| {
            let (grammar, text) = case.split_once(' ').unwrap();
            printed(&["eval", "--grammar", grammar, text])
        },
    );
    let drawn = |text| printed(&["render", "--macros", "notation.macros", text]);
    assert_eq!(drawn("both(n+1)"), drawn("((n+1), (2)) R_oo"));
}
