//! Converts a sheet's statements to equations to draw, with values substituted where they are
//! known.

use super::entry::{Contents, Kind, Quantity, Setting};
use super::formulas;
use crate::diagnostic::{Report, Span};
use crate::ir::{
    self, Class, Expression, Ir, Meaning, NodeId, Notation, Points, Tree, Vocabulary, typeset,
};
use crate::markup::{Equation, Step};
use crate::operation::Operation;
use crate::symbols::{Defined, Role};

pub(super) struct Typesetter<'a> {
    pub contents: &'a Contents,
}

/// A function from an entry's index to its value, rounded for the line that is being drawn.
pub(super) type Numbers<'a> = &'a dyn Fn(usize) -> Option<String>;

impl Typesetter<'_> {
    /// Builds an entry's equation. Without `numbers`, it has no substituted values and no result.
    pub(super) fn equation(&self, entry: &Quantity, numbers: Option<Numbers<'_>>) -> Equation {
        let source = entry.statement.of(self.contents.report.source().text()).to_owned();
        let mut equation =
            Equation { left: self.head(entry), note: note(entry), source, ..Equation::default() };
        let number = self.number_of(&entry.name, numbers);
        let number = number.as_deref();
        match entry.definition.as_deref() {
            Some(Defined { role: Role::Table(points), parameters, .. }) => {
                (equation.left, equation.grid) =
                    (Vec::new(), self.grid(entry, &parameters[0], points))
            }
            Some(definition) => equation.steps = self.steps(entry, definition, numbers),
            None => match (
                number.or(entry.default.as_ref().map(|default| &*default.text)),
                &entry.range,
            ) {
                (Some(number), _) => equation.steps.push(Step::new("=", drawn_number(number))),
                (None, Some(range)) => {
                    equation.note = entry.description.clone().unwrap_or_default();
                    equation
                        .steps
                        .push(Step::new("∈", interval(&range.low.text, &range.high.text)));
                }
                (None, None) => {}
            },
        }
        equation
    }

    /// Typesets an example's values, as in `x = 1, y = 2`. Each takes four trees: the name, `=`,
    /// the number and a comma, which the last one lacks.
    pub(super) fn settings(&self, settings: &[Setting]) -> Vec<Tree<Notation>> {
        let text = self.contents.report.source().text();
        let setting = |Setting { span, value, .. }: &Setting| {
            [
                self.piece(span.of(text)),
                atom(Class::Relation, "="),
                drawn_number(&value.text),
                atom(Class::Text, ",\u{2002}"),
            ]
        };
        settings.iter().flat_map(setting).take((4 * settings.len()).saturating_sub(1)).collect()
    }

    fn number_of(&self, name: &str, numbers: Option<Numbers<'_>>) -> Option<String> {
        numbers?(self.contents.entries.get_index_of(name)?)
    }

    fn head(&self, entry: &Quantity) -> Vec<Tree<Notation>> {
        let word = (entry.kind == Kind::Next).then(|| atom(Class::Text, "next\u{A0}"));
        word.into_iter()
            .chain([self.piece(entry.head.of(self.contents.report.source().text()))])
            .collect()
    }

    /// Typesets a name, with any parameters after it.
    pub(super) fn piece(&self, text: &str) -> Tree<Notation> {
        match formulas::piece(text, &self.contents.options) {
            Some(ir) => self.drawn(&ir),
            None => atom(Class::Identifier, text),
        }
    }

    fn drawn(&self, ir: &Ir) -> Tree<Notation> {
        match ir {
            Ir::Notation(notation) => notation.clone(),
            Ir::Meaning(expression) => {
                typeset(&self.rewritten(expression, None).0, self.contents.options.degrees)
            }
        }
    }

    /// Returns the steps of an equation: the formula, the formula with values substituted, and the
    /// result. A step that would only repeat the previous one is omitted.
    fn steps(
        &self,
        entry: &Quantity,
        definition: &Defined,
        numbers: Option<Numbers<'_>>,
    ) -> Vec<Step> {
        let drawn = |body| Step::new("=", as_one_side(self.drawn(body)));
        let mut steps = Vec::from_iter(definition.body.as_ref().map(drawn));
        let Some(expression) = self
            .meaning(definition)
            .filter(|_| numbers.is_some() && definition.parameters.is_empty())
        else {
            return steps;
        };
        let tree = &expression.tree;
        let unsigned = match (
            tree.kind(tree.ungrouped(tree.root())),
            tree.children(tree.ungrouped(tree.root())),
        ) {
            (Meaning::Apply(Operation::Negate), &[inner]) => tree.ungrouped(inner),
            _ => tree.ungrouped(tree.root()),
        };
        let has_series = tree.ids().any(|node| matches!(tree.kind(node), Meaning::Series { .. }));
        let (numeric, has_changed) = self.rewritten(&expression, numbers);
        if has_changed && !has_series && !tree.children(unsigned).is_empty() {
            steps.push(Step::new(
                "=",
                as_one_side(typeset(&numeric, self.contents.options.degrees)),
            ));
        }
        if tree.literal(unsigned).is_none() && !entry.is_one_number() {
            let result = self.number_of(&entry.name, numbers);
            steps.extend(result.map(|result| Step::new("=", drawn_number(&result))));
        }
        steps
    }

    fn meaning(&self, definition: &Defined) -> Option<Expression> {
        let (source, vocabulary) =
            (definition.report.source(), Vocabulary::notation(self.contents.options.degrees));
        let is_function = |name: &str| {
            self.contents
                .entries
                .get(name)
                .is_some_and(|entry| matches!(entry.kind, Kind::Function | Kind::Table))
        };
        match definition.body.as_ref()? {
            Ir::Meaning(expression) => Some(expression.clone()),
            Ir::Notation(notation) => ir::interpret(
                notation,
                source,
                vocabulary,
                &is_function,
                &mut Report::new(source.clone()),
            ),
        }
    }

    /// Replaces the sheet's names with their `numbers`, or else marks them as variables so that
    /// they shadow built-in names. Also returns whether any number was substituted.
    fn rewritten(
        &self,
        expression: &Expression,
        numbers: Option<Numbers<'_>>,
    ) -> (Expression, bool) {
        let (old, mut has_changed) = (&expression.tree, false);
        let mut new = old.with_same_texts();
        old.fold(old.root(), |node, children| {
            let span = old.span(node);
            match old.kind(node) {
                Meaning::Name(name) | Meaning::Variable(name)
                    if self.contents.entries.contains_key(old.text(name)) =>
                {
                    let number = self.number_of(old.text(name), numbers);
                    has_changed |= number.is_some();
                    match number {
                        Some(number) => signed(&mut new, &number),
                        None => new.push(Meaning::Variable(name), span, &[]),
                    }
                }
                kind => new.push(kind, span, children.as_slice()),
            }
        });
        (Expression::new(new, expression.vocabulary), has_changed)
    }

    fn grid(&self, entry: &Quantity, parameter: &str, points: &Points) -> Vec<[Tree<Notation>; 2]> {
        let head = entry.head.of(self.contents.report.source().text());
        let written = head[entry.name_span.end() - entry.head.start()..]
            .trim()
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'));
        let titles = [self.piece(written.unwrap_or(parameter).trim()), self.piece(head)];
        let pairs = points
            .pairs
            .iter()
            .map(|pair| pair.each_ref().map(|numeral| drawn_number(&numeral.text)));
        std::iter::once(titles).chain(pairs).collect()
    }
}

/// Puts a comparison in brackets, since `low = x < 15` would otherwise read as one chain.
fn as_one_side(mut tree: Tree<Notation>) -> Tree<Notation> {
    let has_relation = tree.fold(tree.root(), |node, mut children| match tree.kind(node) {
        Notation::Atom(class, _) => class == Class::Relation,
        Notation::Row | Notation::Group | Notation::Style(_) => children.any(|has| has),
        _ => false,
    });
    if has_relation {
        tree.push(
            Notation::Fence { open: Some('('), close: Some(')') },
            Span::default(),
            &[tree.root()],
        );
    }
    tree
}

fn note(entry: &Quantity) -> String {
    let kind = match entry.kind {
        Kind::State => Some("state".to_owned()),
        Kind::Input if entry.description.is_none() => Some("input".to_owned()),
        _ => None,
    };
    let range = entry
        .range
        .as_ref()
        .map(|range| format!("{} to {}", range.low.text, range.high.text).replace('-', "−"));
    Vec::from_iter([entry.description.clone(), kind, range].into_iter().flatten()).join("; ")
}

fn signed(tree: &mut Tree<Meaning>, number: &str) -> NodeId {
    let magnitude = tree.number(number.trim_start_matches('-'), Span::default());
    match number.starts_with('-') {
        true => tree.apply(Operation::Negate, &[magnitude], Span::default()),
        false => magnitude,
    }
}

pub(crate) fn drawn_number(number: &str) -> Tree<Notation> {
    let mut tree = Tree::with_capacity(2);
    signed(&mut tree, number);
    typeset(&Expression::new(tree, Vocabulary::MEP), false)
}

pub(super) fn atom(class: Class, text: &str) -> Tree<Notation> {
    let mut tree = Tree::with_capacity(1);
    tree.leaf(|text| Notation::Atom(class, text), text, Span::default());
    tree
}

fn interval(low: &str, high: &str) -> Tree<Notation> {
    let (mut tree, mut parts) = (Tree::with_capacity(6), Vec::new());
    for (number, separator) in [(low, Some(",")), (high, None)] {
        let atoms = [
            (Class::Binary, number.starts_with('-').then_some("−")),
            (Class::Number, Some(number.trim_start_matches('-'))),
            (Class::Punctuation, separator),
        ];
        for (class, text) in atoms {
            parts.extend(
                text.map(|text| {
                    tree.leaf(|text| Notation::Atom(class, text), text, Span::default())
                }),
            );
        }
    }
    tree.push(Notation::Fence { open: Some('['), close: Some(']') }, Span::default(), &parts);
    tree
}
