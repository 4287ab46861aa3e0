//! Finds formulas that two grammars read differently.

use std::collections::BTreeSet;

use super::grammar_text;
use crate::formula::Formula;
use crate::ir::{Expression, Ir, Meaning};
use crate::markup::Markup;
use crate::options::{Language, Options};

/// Where signs go among operands: `#` is each sign in turn.
const PATTERNS: &[&str] = &[
    "2", "x", "2.5", "2x", "2 3", "x y", "2(x)", "max(2,3)", "#2", "2#", "2#3", "#x#", "##2",
    "2##", "#2#3", "2#3#", "2##3", "2#3#4", "2#3x", "2#(3#4)", "#(2)(3)", "2#{3#4}",
];

/// How two grammars read a formula. `None` means that one refuses it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The first grammar's reading: fully bracketed, or for a notation its LaTeX.
    pub before: Option<String>,
    /// The second grammar's.
    pub after: Option<String>,
}

impl Difference {
    /// `None` if both read the text alike, or both refuse it.
    pub fn between(before: &Options, after: &Options, text: &str) -> Option<Self> {
        let [before, after] = [before, after].map(|options| reading(options, text));
        (before != after).then_some(Self { before, after })
    }
}

fn reading(options: &Options, text: &str) -> Option<String> {
    let formula = Formula::parse(options, text).ok()?;
    Some(match formula.ir.as_ref()? {
        Ir::Meaning(expression) => bracketed(expression),
        Ir::Notation(_) => formula.render(Markup::Latex),
    })
}

/// The expression with brackets around every operand that has an operator.
fn bracketed(expression: &Expression) -> String {
    let tree = &expression.tree;
    let mut texts: Vec<(String, bool)> = Vec::new();
    for node in tree.ids() {
        let word = expression.word(node);
        let is_operator =
            !matches!(tree.kind(node), Meaning::Call(_)) || !word.starts_with(char::is_alphabetic);
        let mut operands =
            tree.children(node).iter().map(|child| std::mem::take(&mut texts[child.index()]));
        let nested = |(text, is_compound)| if is_compound { format!("({text})") } else { text };
        let text = match (tree.kind(node), operands.len()) {
            (Meaning::Group, _) | (Meaning::Sequence, 1) => operands.next().unwrap_or_default(),
            (_, 0) => (word, false),
            (_, 2..) if is_operator => {
                (Vec::from_iter(operands.map(nested)).join(&format!(" {word} ")), true)
            }
            _ if matches!(&*word, "!" | "%") && matches!(tree.kind(node), Meaning::Apply(_)) => {
                (operands.map(nested).collect::<String>() + &word, true)
            }
            _ if word == "neg" => {
                ("-".to_owned() + &operands.map(nested).collect::<String>(), true)
            }
            _ => (
                format!("{word}({})", Vec::from_iter(operands.map(|(text, _)| text)).join(", ")),
                false,
            ),
        };
        texts.push(text);
    }
    texts.pop().unwrap_or_default().0
}

/// Short formulas to compare an edited grammar on, shortest first. They hold every pair of the
/// language's main signs, and of the spellings that the edit adds or removes.
pub fn samples(options: &Options, edited: &str) -> Vec<String> {
    let usual = match options.language {
        Language::Mep => "+ - * / mod ^ ! % < ==",
        Language::EmExpr => "+ - * / % ^ & | < == && || ^^ ! ~ = sqrt",
        Language::MEval => "+ ^ _ { } \\ \\{",
        _ => "+ - / ^ _ | ( ) , sin f sqrt frac sum",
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

/// The words and signs in double quotes, outside of comments.
fn quoted(grammar: &str) -> BTreeSet<&str> {
    let lines = grammar
        .lines()
        .filter(|line| !line.starts_with("//") && !line.starts_with('#') && !line.contains("\\\""));
    let spellings = lines.flat_map(|line| line.split('"').skip(1).step_by(2));
    spellings
        .filter(|spelling| !spelling.trim().is_empty() && !matches!(*spelling, "left" | "right"))
        .collect()
}
