//! A formula in a form that shows how it was read, for comparing grammars.

use crate::formula::Formula;
use crate::ir::{Expression, Ir, Meaning, NodeId};
use crate::markup::Markup;

/// Returns the formula with brackets around every compound operand, or its LaTeX if it is notation.
/// Two grammars parse a text alike if these strings are equal. The exact format may change.
///
/// ```
/// use exprloom::{Formula, Language, workbench};
///
/// assert_eq!(workbench::reading(&Formula::parse(Language::Mep, "1 + 2x")?), "1 + (2 * x)");
/// # Ok::<(), exprloom::Error>(())
/// ```
pub fn reading(formula: &Formula) -> String {
    match &formula.ir {
        Some(Ir::Meaning(expression)) => bracketed(expression),
        _ => formula.render(Markup::Latex),
    }
}

enum Job {
    Text(String),
    Node { node: NodeId, is_operand: bool },
}

fn bracketed(expression: &Expression) -> String {
    let tree = &expression.tree;
    let (mut text, mut jobs) =
        (String::new(), vec![Job::Node { node: tree.root(), is_operand: false }]);
    while let Some(job) = jobs.pop() {
        let (node, is_operand) = match job {
            Job::Node { node, is_operand } => (tree.ungrouped(node), is_operand),
            Job::Text(piece) => {
                text += &piece;
                continue;
            }
        };
        let (word, kind) = (expression.word(node), tree.kind(node));
        let is_call = matches!(kind, Meaning::Call(_)) && word.starts_with(char::is_alphabetic);
        let none = String::new;
        let (before, between, after, is_operator) = match tree.children(node).len() {
            0 => (word, none(), none(), false),
            2.. if !is_call => (none(), format!(" {word} "), none(), true),
            _ if matches!(&*word, "!" | "%") && matches!(kind, Meaning::Apply(_)) => {
                (none(), none(), word, true)
            }
            _ if word == "neg" => ("-".to_owned(), none(), none(), true),
            _ => (word + "(", ", ".to_owned(), ")".to_owned(), false),
        };
        let [open, close] = if is_operator && is_operand { ["(", ")"] } else { [""; 2] };
        text.extend([open, &before]);
        jobs.push(Job::Text(after + close));
        for (index, &node) in tree.children(node).iter().enumerate().rev() {
            jobs.push(Job::Node { node, is_operand: is_operator });
            jobs.extend((index > 0).then(|| Job::Text(between.clone())));
        }
    }
    text
}
