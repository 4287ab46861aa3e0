//! Prints a meaning tree as MEP that evaluates to the same bits, under either precedence setting.

use std::collections::HashSet;
use std::fmt;

use super::lexer::is_bare_name;
use crate::ir::functions::Function;
use crate::ir::{Meaning, NodeId, Tree, Vocabulary};
use crate::operation::Operation;
use crate::vm::Builtin as B;

/// The precedence of a piece of printed text, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tier {
    Any,
    Both,
    Negation,
    Comparison,
    Sum,
    Product,
    /// A power or a factorial. The two precedence settings disagree on these next to a sign or to
    /// each other.
    Factor,
    Atom,
}

/// An operation's text, with a `#` for each operand; its tier; and the tier that each operand needs.
type Form = (&'static str, Tier, &'static [Tier]);

/// Returns how an operator is printed, or `None` if the operation is printed as a call.
fn form(operation: Operation) -> Option<Form> {
    use Operation::*;
    use Tier::{Any, Atom, Both, Comparison, Factor, Negation, Product, Sum};
    let comparison = |text| (text, Comparison, &[Sum, Sum][..]);
    Some(match operation {
        Add => ("# + #", Sum, &[Sum, Product]),
        Subtract => ("# - #", Sum, &[Sum, Product]),
        Multiply | Juxtapose => ("#*#", Product, &[Product, Factor]),
        Divide => ("#/#", Product, &[Product, Factor]),
        Builtin(B::MOD) => ("# mod #", Product, &[Product, Factor]),
        Identity => ("+#", Product, &[Atom]),
        Negate => ("-#", Product, &[Atom]),
        Power | Builtin(B::POW) => ("#^#", Factor, &[Atom, Atom]),
        Builtin(B::FACTORIAL) => ("#!", Factor, &[Atom]),
        // `%` gets a loose tier, because with an operator after it, it would look like a remainder.
        Percent => ("#%", Comparison, &[Atom]),
        Less => comparison("# < #"),
        LessOrEqual => comparison("# <= #"),
        Greater => comparison("# > #"),
        GreaterOrEqual => comparison("# >= #"),
        Equal => comparison("# == #"),
        NotEqual => comparison("# != #"),
        Truth => comparison("# != 0"),
        Not => ("not(#)", Negation, &[Any]),
        And => ("(# != 0)*(# != 0)", Product, &[Sum, Sum]),
        Or => comparison("(# != 0) + (# != 0) != 0"),
        Xor => comparison("(# != 0) != (# != 0)"),
        AndThen => ("# and #", Both, &[Both, Negation]),
        OrElse => ("# or #", Any, &[Any, Both]),
        NoCase => ("0/0", Product, &[]),
        If | Clamp | Mean | Builtin(_) | Constant(_) | Host(_) => return None,
    })
}

enum Job<'a> {
    Text(&'a str),
    /// A node to print, in brackets if it binds more loosely than this tier.
    Node(NodeId, Tier),
}

/// Prints a tree, which must hold only numbers, names, calls and operations other than
/// `Operation::Host`.
pub(crate) fn print(tree: &Tree<Meaning>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let hiding = tree.ids().filter_map(|node| match tree.kind(node) {
        Meaning::Variable(name) => Some(tree.text(name)).filter(|name| is_constant(name)),
        _ => None,
    });
    let printer = Printer { tree, hidden_constants: hiding.collect() };
    let mut jobs = vec![Job::Node(tree.root(), Tier::Any)];
    while let Some(job) = jobs.pop() {
        match job {
            Job::Text(text) => f.write_str(text)?,
            Job::Node(node, needed) => {
                let first = jobs.len();
                printer.node(node, needed, &mut jobs, f)?;
                jobs[first..].reverse();
            }
        }
    }
    Ok(())
}

struct Printer<'a> {
    tree: &'a Tree<Meaning>,
    /// The constants whose names are also those of variables in this formula.
    hidden_constants: HashSet<&'a str>,
}

impl<'a> Printer<'a> {
    /// Writes the start of a node, and adds jobs for the rest of it, in order.
    fn node(
        &self,
        node: NodeId,
        needed: Tier,
        jobs: &mut Vec<Job<'a>>,
        f: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        let (tree, operands) = (self.tree, self.tree.children(node));
        if let Some((text, tier, needs)) = self.form(node) {
            let is_bracketed = tier < needed;
            jobs.extend(is_bracketed.then_some(Job::Text("(")));
            for (index, piece) in text.split('#').enumerate() {
                jobs.push(Job::Text(piece));
                jobs.extend(operands.get(index).map(|&operand| Job::Node(operand, needs[index])));
            }
            jobs.extend(is_bracketed.then_some(Job::Text(")")));
            return Ok(());
        }
        let function = match tree.kind(node) {
            Meaning::Number(text) | Meaning::Name(text) => return f.write_str(tree.text(text)),
            Meaning::Variable(name) => {
                return write_name(tree.text(name), is_constant(tree.text(name)), f);
            }
            Meaning::Apply(Operation::Constant(constant))
                if !self.hidden_constants.contains(constant.name()) =>
            {
                return f.write_str(constant.name());
            }
            Meaning::Call(name) => tree.text(name),
            Meaning::Apply(operation) => Function::of(operation).ok_or(fmt::Error)?.entry.name,
            _ => return Err(fmt::Error),
        };
        write_name(function, false, f)?;
        jobs.push(Job::Text("("));
        for (index, &argument) in operands.iter().enumerate() {
            jobs.extend([
                Job::Text(if index > 0 { ", " } else { "" }),
                Job::Node(argument, Tier::Any),
            ]);
        }
        jobs.push(Job::Text(")"));
        Ok(())
    }

    fn form(&self, node: NodeId) -> Option<Form> {
        let Meaning::Apply(operation) = self.tree.kind(node) else { return None };
        let (text, tier, needs) = form(operation)?;
        let text = match (operation, self.tree.children(node)) {
            (Operation::Juxtapose, &[left, right]) if self.may_touch(left, right) => "##",
            // The `+` keeps MEP from compiling the power as repeated multiplication.
            (Operation::Builtin(B::POW), &[_, exponent])
                if self.tree.literal(exponent).is_some() =>
            {
                "#^+#"
            }
            _ => text,
        };
        Some((text, tier, needs))
    }

    /// Returns true if a product can be written without `*`, as in `2x`, and it is still clear
    /// where the number ends.
    fn may_touch(&self, mut left: NodeId, mut right: NodeId) -> bool {
        let tree = self.tree;
        if tree.kind(left) == Meaning::Apply(Operation::Negate) {
            left = tree.children(left)[0];
        }
        if tree.kind(right) == Meaning::Apply(Operation::Power) {
            right = tree.children(right)[0];
        }
        let is_count =
            |digits: &str| digits.bytes().all(|c| c.is_ascii_digit()) && !digits.starts_with('0');
        let is_clear = match tree.kind(right) {
            Meaning::Name(name) | Meaning::Variable(name) => {
                // The name must not look like an exponent, or like one of C's suffixes.
                !tree.text(name).starts_with(['e', 'E', '_', 'u', 'U', 'l', 'L'])
            }
            _ => false,
        };
        is_clear && tree.literal(left).is_some_and(is_count)
    }
}

fn is_constant(name: &str) -> bool {
    Vocabulary::MEP.find(name, 0).is_some()
}

fn write_name(name: &str, needs_quotes: bool, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match is_bare_name(name) && !needs_quotes {
        true => f.write_str(name),
        false => write!(f, "`{}`", name.replace('`', "``")),
    }
}
