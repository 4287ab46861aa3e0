//! Formats a parse tree as indented text, Graphviz DOT or JSON.

use exprloom::workbench::{Node, ParseTree};
use serde_json::json;

/// Returns the name of a node's rule, followed by its text if the node is a leaf.
fn label(node: &Node<'_>) -> String {
    if node.is_leaf() {
        format!("{} {:?}", node.rule(), node.text())
    } else {
        node.rule().to_owned()
    }
}

/// Formats the tree as in a corpus file: one rule per line, indented by its depth.
pub fn to_indented(tree: &ParseTree) -> String {
    tree.nodes().map(|node| format!("{}{}\n", "  ".repeat(node.depth()), label(&node))).collect()
}

/// Formats the tree as a Graphviz graph.
pub fn to_dot(tree: &ParseTree) -> String {
    let (mut dot, mut parents) =
        ("digraph {\n  ordering=out\n  node [shape=box]\n".to_owned(), Vec::new());
    for (index, node) in tree.nodes().enumerate() {
        parents.truncate(node.depth());
        let label = label(&node).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        dot += &format!("  {index} [label=\"{label}\"]\n");
        dot.extend(parents.last().map(|parent| format!("  {parent} -> {index}\n")));
        parents.push(index);
    }
    dot + "}"
}

/// Formats the tree as JSON. The text is written directly, because serializing a deeply nested JSON
/// value would recurse.
pub fn to_json(tree: &ParseTree) -> String {
    let (mut json, mut open) = ("[".to_owned(), 0);
    for node in tree.nodes() {
        if open > node.depth() {
            json += &("]}".repeat(open - node.depth()) + ",");
        }
        let (rule, range) = (json!(node.rule()), node.range());
        json += &format!(r#"{{"rule":{rule},"start":{},"end":{},"#, range.start, range.end);
        if node.is_leaf() {
            json += &format!(r#""text":{},"#, json!(node.text()));
        }
        json += r#""children":["#;
        open = node.depth() + 1;
    }
    json + &"]}".repeat(open) + "]"
}
