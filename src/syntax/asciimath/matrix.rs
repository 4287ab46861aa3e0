//! Recognises `[(a, b), (c, d)]`: bracketed rows of equal length, inside another bracket.

use crate::diagnostic::Span;
use crate::ir::{Class, NodeId, Notation, Tree};

/// Returns a table if `items`, which stand between the `outer` brackets, form a matrix.
/// `is_argument` is true if those brackets follow a name.
pub(super) fn table(
    tree: &mut Tree<Notation>,
    items: &[NodeId],
    outer: [Option<char>; 2],
    is_argument: bool,
    separator: char,
) -> Option<NodeId> {
    let (first, last, [open, close]) = (*items.first()?, *items.last()?, outer);
    let row_kind = tree.kind(first);
    let row_open = match row_kind {
        // `{(a, b), (c, d)}` is a set of pairs.
        Notation::Fence { open: Some('('), close: Some(')') } if close != Some('}') => '(',
        Notation::Fence { open: Some('['), close: Some(']') } => '[',
        _ => return None,
    };
    // `f([a, b])`, `|(x, y)|` and `{[a, b]}` hold an interval or a point, not a matrix of one row.
    let holds_one_thing = match (open, close) {
        (Some('('), _) => row_open == '[' || is_argument,
        (Some('|'), _) | (Some('{'), Some('}')) => true,
        _ => false,
    };
    let is_matrix = |&row: &NodeId| matches!(*tree.children(row), [only] if matches!(tree.kind(only), Notation::Table { .. }));
    if (items.len() == 1 && holds_one_thing) || items.iter().any(is_matrix) {
        return None;
    }
    let is_separator = |&node: &NodeId| match tree.kind(node) {
        Notation::Atom(class, glyph) => {
            class != Class::Text && tree.text(glyph).chars().eq([separator])
        }
        _ => false,
    };
    let width = |row| tree.children(row).split(is_separator).count();
    let columns = width(first);
    let is_row = |row: &[NodeId]| matches!(*row, [row] if tree.kind(row) == row_kind && width(row) == columns);
    if !items.split(is_separator).all(is_row) || (items.len() == 1 && columns == 1) {
        return None;
    }

    let cells_of = |row| tree.children(row).split(is_separator).map(<[_]>::to_vec).collect();
    let rows: Vec<(NodeId, Vec<_>)> =
        items.iter().step_by(2).map(|&row| (row, cells_of(row))).collect();
    let mut lines = None;
    let rows: Vec<NodeId> = (rows.into_iter())
        .map(|(row, cells)| {
            let (node, row_lines) = table_row(tree, &cells, tree.span(row));
            lines.get_or_insert(row_lines);
            node
        })
        .collect();
    let lines = tree.intern(&lines?);
    let span = tree.span(first).to(tree.span(last));
    Some(tree.push(Notation::Table { lines, left_aligned: close.is_none() }, span, &rows))
}

/// Builds a row, and returns it with its column lines. A cell that holds only a bar becomes a line
/// between its neighbours.
fn table_row(tree: &mut Tree<Notation>, cells: &[Vec<NodeId>], span: Span) -> (NodeId, String) {
    let (mut nodes, mut lines) = (Vec::new(), String::new());
    for (index, mut cell) in cells.iter().map(Vec::as_slice).enumerate() {
        if index > 0
            && matches!(*cell, [only] if matches!(tree.kind(only), Notation::Atom(Class::Bar, _)))
        {
            lines.pop();
            lines.push('|');
            if index + 1 < cells.len() {
                continue;
            }
            cell = &[];
        }
        let start = cell.first().map_or(span, |&first| tree.span(first));
        nodes.push(tree.push_over(Notation::Row, start, cell));
        lines.push(' ');
    }
    (tree.push(Notation::TableRow, span, &nodes), lines)
}
