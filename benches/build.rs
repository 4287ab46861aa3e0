//! Writes each formula of the corpora as a Rust function, which shows the limit for any interpreter.

use std::{env, fs, path::Path};

fn main() {
    println!("cargo::rerun-if-changed=corpus");
    let mut arms = String::new();
    for corpus in ["corpus/long.txt", "corpus/mixed.txt"] {
        for formula in
            fs::read_to_string(corpus).unwrap().lines().filter(|line| !line.starts_with('#'))
        {
            arms +=
                &format!("{formula:?} => |&[a, b, c, d, x, y]| {},\n", expression(&mut &*formula));
        }
    }
    let path = Path::new(&env::var("OUT_DIR").unwrap()).join("native.rs");
    fs::write(path, format!("match text {{\n{arms}_ => unreachable!(),\n}}")).unwrap();
}

fn take<'a>(text: &mut &'a str, belongs: impl Fn(char) -> bool) -> &'a str {
    let (taken, rest) = text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()));
    *text = rest;
    taken
}

/// Rust has the same precedence, apart from powers.
fn expression(text: &mut &str) -> String {
    let (mut rust, mut compares) = (String::new(), false);
    while !text.is_empty() && !text.starts_with(')') {
        let signs = take(text, |c| "+-*/<>=,".contains(c));
        compares |= signs.contains(['<', '>']);
        rust += &format!(" {signs} {}", power(text));
    }
    if compares { format!("f64::from({rust})") } else { rust }
}

fn power(text: &mut &str) -> String {
    let base = operand(text);
    if take(text, |c| c == '^').is_empty() {
        return base;
    }
    let exponent = operand(text);
    match exponent.strip_suffix("f64").and_then(|whole| whole.parse::<i32>().ok()) {
        Some(whole) => format!("f64::powi({base}, {whole})"),
        None => format!("f64::powf({base}, {exponent})"),
    }
}

fn operand(text: &mut &str) -> String {
    let word = take(text, |c| c.is_alphanumeric() || c == '.');
    if let Some(inside) = text.strip_prefix('(') {
        *text = inside;
        let inside = expression(text);
        *text = &text[1..];
        return format!("{}{word}({inside})", if word.is_empty() { "" } else { "f64::" });
    }
    match word {
        "pi" => "std::f64::consts::PI".to_owned(),
        _ if word.starts_with(char::is_numeric) => format!("{word}f64"),
        _ => word.to_owned(),
    }
}
