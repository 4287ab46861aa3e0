//! Finds constants that may be meant as variables, and equations that may not be meant as
//! comparisons.

use super::deferred_warnings::MAX_DOUBTS;
use super::{Expression, Meaning, NodeId, When};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Source, Span};
use crate::operation::{Constant, Operation};
use crate::vm::Builtin as B;

impl Expression {
    /// Records a doubt about `e` or `tau` where it looks like a charge or a time constant: `h/e^2`,
    /// `-t/tau`.
    pub(crate) fn doubt_constants(&mut self, source: &Source) {
        let Self { tree, vocabulary, doubts, .. } = self;
        let operation = |node| vocabulary.operation_of(tree, node);
        let mut varies = Vec::with_capacity(tree.len());
        for node in tree.ids() {
            let is_variable = matches!(tree.kind(node), Meaning::Name(_) | Meaning::Variable(_))
                && operation(node).is_none();
            varies
                .push(is_variable || tree.children(node).iter().any(|child| varies[child.index()]));
        }
        if !varies[tree.root().index()] {
            return;
        }
        for parent in tree.ids().filter(|&parent| tree.kind(parent) != Meaning::Group) {
            for (index, &child) in tree.children(parent).iter().enumerate() {
                let child = tree.ungrouped(child);
                let Meaning::Name(name) = tree.kind(child) else { continue };
                let (value, instead) = match (operation(child), operation(parent), index) {
                    (Some(Operation::Constant(Constant::E)), Some(Operation::Power), 0)
                        if varies[parent.index()] =>
                    {
                        continue;
                    }
                    (
                        Some(Operation::Constant(Constant::E)),
                        Some(Operation::Builtin(B::LOG_BASE)),
                        1,
                    ) => continue,
                    (Some(Operation::Constant(Constant::E)), ..) => ("2.718", "exp(1)"),
                    (
                        Some(Operation::Constant(Constant::Tau)),
                        Some(Operation::Multiply | Operation::Juxtapose),
                        _,
                    )
                    | (Some(Operation::Constant(Constant::Tau)), Some(Operation::Divide), 0) => {
                        continue;
                    }
                    (Some(Operation::Constant(Constant::Tau)), ..) => ("2π", "(2*pi)"),
                    _ => continue,
                };
                let (name, span) = (tree.text(name), tree.span(child));
                let follows_letter = source.text()[..span.start()].ends_with(char::is_alphabetic);
                let gap = if follows_letter { " " } else { "" };
                let otherwise =
                    if vocabulary.constants_yield { "declare it as one" } else { "rename it" };
                doubts.add(
                    When::Unlisted(name.to_owned()),
                    Code::ConstantForVariable,
                    source,
                    span,
                    |d| {
                        d.says(
                            format!("{} is the constant {value} here", quote(name)),
                            "not a variable",
                        )
                        .with_help(format!(
                            "for a variable, {otherwise}; for the constant, write `{instead}`"
                        ))
                        .with_fix(span, format!("{gap}{instead}"))
                    },
                );
            }
        }
    }

    /// Returns the two sides, if the whole formula is an equation. The tree must come from notation.
    fn sides(&self) -> Option<(NodeId, NodeId)> {
        let (tree, root) = (&self.tree, self.tree.children(self.tree.root())[0]);
        match (tree.kind(root), tree.children(root)) {
            (Meaning::Apply(Operation::Equal), &[left, right]) => Some((left, right)),
            (Meaning::Chain, &[left, link, ..])
                if tree.kind(link) == Meaning::Link(Operation::Equal) =>
            {
                Some((left, link))
            }
            _ => None,
        }
    }

    /// Records a doubt about a definition whose body is an equation, such as `y = 2x = 4`. The body
    /// begins at `start`.
    pub(crate) fn doubt_second_equals_sign(&mut self, source: &Source, start: usize) {
        let text = source.text();
        let is_body = text[..start].trim_end_matches(['\\', ' ', '\t', '\r', '\n']).ends_with('=');
        let Some((left, _)) = self.sides().filter(|_| is_body) else { return };
        let left_end = self.tree.span(left).end();
        let Some(sign) = text[left_end..].find('=').map(|at| left_end + at) else { return };
        let rest = Span::new(text[..sign].trim_end().len(), text.trim_end().len());
        self.doubts.add(When::Always, Code::Equation, source, Span::new(sign, sign + 1), |d| {
            d.says(
                "this second `=` is calculated as a comparison, and gives 1 or 0",
                "tests whether both sides are equal",
            )
            .with_help("keep one right side; for a test, put it in brackets")
            .with_fix(rest, "")
        });
    }

    /// Records a doubt if the whole formula, read from notation, is an equation, since its value is
    /// only 1 or 0.
    pub(crate) fn doubt_equation(&mut self, source: &Source) {
        let Some((left, right)) = self.sides() else { return };
        let tree = &self.tree;
        let names = tree.ids().filter_map(|node| match tree.kind(node) {
            Meaning::Name(name) if self.vocabulary.find(tree.text(name), 0).is_none() => {
                Some(tree.text(name).to_owned())
            }
            _ => None,
        });
        // With all its names declared, `x = 3` or `a + b = c` is most likely a test.
        let defines =
            matches!(tree.kind(left), Meaning::Name(_)) && !tree.children(right).is_empty();
        let when =
            if defines { When::Always } else { When::Undeclared(names.take(MAX_DOUBTS).collect()) };
        let (start, end) = (tree.span(left).end(), tree.span(right).start());
        let (sign, left_side) =
            (Span::new(start.min(end), end), Span::new(tree.span(left).start().min(end), end));
        let names_result = matches!(tree.kind(left), Meaning::Name(_) | Meaning::Call(_));
        self.doubts.add(when, Code::Equation, source, sign, |d| {
            let d = d.says(
                "this equation is calculated as a comparison, and gives 1 or 0",
                "tests whether both sides are equal",
            )
            .with_help(
                "write its right side alone, or put it in a sheet; for a test, put it in brackets",
            );
            if names_result { d.with_fix(left_side, "") } else { d }
        });
    }
}
