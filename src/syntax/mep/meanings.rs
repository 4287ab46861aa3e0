//! The meanings that `// meaning:` comments give to the rules of a pest grammar. They are written
//! in MEP.

use std::collections::HashMap;

use crate::diagnostic::wording::{closest, quote};
use crate::diagnostic::{Code, Diagnostic, Report, Source, Span};
use crate::ir::{Doubts, Meaning, NodeId, Tree, Vocabulary, When};
use crate::language::{Language, Precedence};
use crate::options::Options;
use crate::syntax::definition;

#[derive(Debug, Default)]
pub(crate) struct RuleMeanings {
    pub by_rule: HashMap<String, RuleMeaning>,
    pub functions_in_any_case: bool,
}

#[derive(Debug)]
pub(crate) struct RuleMeaning {
    /// The span of the rule's name in `source`.
    pub name: Span,
    pub source: Source,
    parameters: Vec<String>,
    body: Tree<Meaning>,
    /// The functions that the user must define, each with the error to report if it is missing.
    unknown_functions: Vec<(String, Diagnostic)>,
}

impl RuleMeaning {
    /// Parses a meaning such as `rule(a, b) = a + b`.
    pub(crate) fn parse(source: Source, outer: &mut Report) -> Option<Self> {
        let (text, mut report) = (source.text(), Report::new(source.clone()));
        let options = Options::new(Language::Mep).precedence(Precedence::Textbook);
        let meaning = definition::head(text, &mut report).and_then(|head| {
            let body =
                super::parse(&definition::without_head(text, head.end), &options, &mut report)?
                    .tree;
            let start = text.find(&head.name)?;
            let name = Span::new(start, start + head.name.len());
            let mut meaning = Self {
                name,
                source: source.clone(),
                parameters: head.parameters,
                body,
                unknown_functions: Vec::new(),
            };
            meaning.check_names(&mut report);
            Some(meaning)
        });
        outer.extend(&report);
        meaning
    }

    pub(crate) fn arity(&self) -> usize {
        self.parameters.len()
    }

    /// Checks the names in the body. Turns each constant into an operation, so that a formula's
    /// variables cannot shadow it.
    fn check_names(&mut self, report: &mut Report) {
        let (vocabulary, rule) = (Vocabulary::MEP, self.name.of(self.source.text()));
        for node in self.body.ids() {
            let (span, count) = (self.body.span(node), self.body.children(node).len());
            let (Meaning::Name(text) | Meaning::Variable(text) | Meaning::Call(text)) =
                self.body.kind(node)
            else {
                continue;
            };
            let (name, is_call) =
                (self.body.text(text).to_owned(), matches!(self.body.kind(node), Meaning::Call(_)));
            match vocabulary.find(&name, count) {
                _ if !is_call && self.parameters.contains(&name) => {}
                Some(constant) if !is_call => self.body.set_kind(node, Meaning::Apply(constant)),
                Some(_) => {}
                None if is_call => {
                    let message = format!("there is no function {} for the meaning of {}", quote(&name), quote(rule));
                    let functions = vocabulary.entries().filter(|entry| entry.arity.accepts(count));
                    let help = match closest(&name, functions.map(|entry| entry.name)) {
                        _ if vocabulary.has(&name) => "the standard one takes another number of arguments".to_owned(),
                        Some(guess) => format!("did you mean {}?", quote(guess)),
                        None => "a meaning can call the standard functions, and those that the formula is given".to_owned(),
                    };
                    let error = Diagnostic::new(Code::UnknownFunction, self.source.clone(), message);
                    self.unknown_functions.push((name, error.with_label(span, "called here").with_help(help).in_whole()));
                }
                None => report.add(Code::BadGrammar, span, |d| {
                    d.says(format!("{} is not a parameter of this meaning", quote(&name)), "not defined")
                        .with_help("a meaning can use only its operands, constants such as `pi`, and functions")
                }),
            }
        }
    }

    /// Inlines the meaning with these operands, and gives every new node `span`. An operand that is
    /// used twice becomes a shared node.
    pub(super) fn apply(
        &self,
        operands: &[NodeId],
        span: Span,
        tree: &mut Tree<Meaning>,
        doubts: &mut Doubts,
    ) -> NodeId {
        for (name, error) in &self.unknown_functions {
            doubts.keep(When::Uncallable(name.clone()), error);
        }
        let root = self.body.fold(self.body.root(), |node, children| match self.body.kind(node) {
            Meaning::Name(name) | Meaning::Variable(name) => {
                let index =
                    self.parameters.iter().position(|parameter| parameter == self.body.text(name));
                operands[index.expect("any other name was refused, or is an operation now")]
            }
            Meaning::Number(spelling) => tree.number(self.body.text(spelling), span),
            Meaning::Call(name) => tree.call(self.body.text(name), children.as_slice(), span),
            kind => tree.push(kind, span, children.as_slice()),
        });
        // Brackets keep the warnings about precedence from looking inside.
        tree.group(root, span)
    }

    pub(crate) fn unknown_functions(&self) -> impl Iterator<Item = &Diagnostic> {
        self.unknown_functions.iter().map(|(_, error)| error)
    }
}
