//! Makes the program graph of a module: finds what each name stands for, inlines functions and
//! unrolls sums. `plain` turns a graph back into a tree, for views and transformations.

mod diagnostics;
mod doubts;
mod expansion;
mod locals;
mod names;
mod operations;
pub(crate) mod plain;
mod scope;
mod series;
mod site;
mod values;
mod walk;

pub(crate) use diagnostics::too_much_expansion;
pub(crate) use doubts::settle_doubts;
pub(crate) use site::Site;

use crate::diagnostic::Report;
use crate::graph::{Folder, Graph};

/// What a graph is for. That decides what becomes of a name that the symbols lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// Code that runs anywhere. It has only numbers, and the symbols say whether an unknown name is a
    /// new variable or an error.
    Image,
    /// Code for a host that has Tcl's strings and commands, and is asked for each variable.
    Host,
    /// A tree to look at or to transform. It keeps unknown variables, and shows locals as variables.
    View { keeps_unknown_functions: bool },
}

/// Resolves the folder's module. The folder works out the bounds of sums, and nothing else in the
/// graph depends on its number type. With `marks_steps`, the graph has the nodes that a trace needs.
pub(crate) fn resolve(
    folder: &mut Folder<'_>,
    target: Target,
    marks_steps: bool,
    report: &mut Report,
) -> Graph {
    let mut walk = walk::Walk::new(folder, target, marks_steps, report);
    walk.resolve_roots();
    walk.into_graph()
}
