//! Generates short formulas on which to compare two grammars.

use std::collections::BTreeSet;

use exprloom::workbench::grammar_text;
use exprloom::{Language, Options};

/// Templates for the samples. Each `#` is replaced by every operator in turn.
const PATTERNS: &[&str] = &[
    "2", "x", "2.5", "2x", "2 3", "x y", "2(x)", "max(2,3)", "#2", "2#", "2#3", "#x#", "##2",
    "2##", "#2#3", "2#3#", "2##3", "2#3#4", "2#3x", "2#(3#4)", "#(2)(3)", "2#{3#4}",
];

/// Returns the samples, shortest first. They cover every pair of the language's main operators and
/// of the tokens that the edited grammar adds or removes.
pub fn samples(options: &Options, edited: &str) -> Vec<String> {
    let usual = match options.language() {
        Language::Mep => "+ - * / mod ^ ! % < ==",
        Language::EmExpr => "+ - * / % ^ & | < == && || ^^ ! ~ = sqrt",
        Language::CExpr => "+ - * / % ** ^ & | << < == && || ! ~ = (int)",
        Language::MEval => "+ ^ _ { } \\ \\{",
        Language::AsciiMath | Language::AsciiMath2Ml => "+ - / ^ _ | ( ) , sin f sqrt frac sum",
        _ => "+ - * /",
    };
    let built_in = grammar_text(options).unwrap_or_default();
    let (old, new) = (quoted(&built_in), quoted(edited));
    let signs: BTreeSet<&str> =
        usual.split(' ').chain(old.symmetric_difference(&new).copied().take(12)).collect();
    let spaced = |sign: &&str| {
        if sign.starts_with(char::is_alphabetic) { format!(" {sign} ") } else { (*sign).to_owned() }
    };
    let signs: Vec<String> = signs.iter().map(spaced).collect();
    let mut samples = BTreeSet::new();
    for pattern in PATTERNS {
        for first in &signs {
            samples.extend(signs.iter().map(|second| {
                pattern.replacen('#', first, 1).replacen('#', second, 1).trim().to_owned()
            }));
        }
    }
    let mut samples = Vec::from_iter(samples);
    samples.sort_by_key(String::len);
    samples
}

/// Returns the double-quoted literals in a grammar, except those in comment lines.
fn quoted(grammar: &str) -> BTreeSet<&str> {
    let lines = grammar
        .lines()
        .filter(|line| !line.starts_with("//") && !line.starts_with('#') && !line.contains("\\\""));
    let spellings = lines.flat_map(|line| line.split('"').skip(1).step_by(2));
    spellings
        .filter(|spelling| !spelling.trim().is_empty() && !matches!(*spelling, "left" | "right"))
        .collect()
}
