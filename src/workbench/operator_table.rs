//! EmExpr's operator table as TOML.

use std::fmt::Write;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::diagnostic::wording::{closest, list, quote};
use crate::diagnostic::{Code, Error, Report, Source, Span};
use crate::emexpr::{Fixity, Grammar, Operator};
use crate::ir::{Ir, LabelledToken};
use crate::options::{FrontEnd, Options};
use crate::syntax::emexpr;

const FORMAT: u8 = 1;

type Value<'a> = Spanned<DeValue<'a>>;

pub(super) fn to_toml(grammar: &Grammar<'_>) -> String {
    let Grammar { assignment, operator_calls, postfix_functions, .. } = grammar;
    let mut toml = format!(
        "# language: emexpr\nformat = {FORMAT}\n\n\
         # Whether a statement may start with `name =`.\nassignment = {assignment}\n\
         # Whether an operator may be called as a function: `-(1, 2)`.\noperator_calls = {operator_calls}\n\
         # The precedence of a function after its operand, as in `900 K`. Zero forbids that.\npostfix_functions = {postfix_functions}\n\n\
         # A higher precedence binds tighter. `prefix` is the precedence before an operand, and `postfix`\n\
         # after one. An operator calls the function of its own name, or the one named by `function`.\n[operators]\n"
    );
    for operator in grammar.operators {
        let (spelling, binding) = (operator.spelling(), operator.binding);
        let after = match binding.fixity {
            Fixity::Left => format!("precedence = {}, associativity = \"left\"", binding.after),
            Fixity::Right => format!("precedence = {}, associativity = \"right\"", binding.after),
            Fixity::Postfix => format!("postfix = {}", binding.after),
        };
        let function = grammar.resolve(&spelling);
        let fields = [
            (binding.after > 0).then_some(after),
            (binding.prefix > 0).then(|| format!("prefix = {}", binding.prefix)),
            (function != spelling).then(|| format!("function = {function:?}")),
        ];
        _ = writeln!(
            toml,
            "{:4} = {{ {} }}",
            format!("{spelling:?}"),
            Vec::from_iter(fields.into_iter().flatten()).join(", ")
        );
    }
    toml
}

#[derive(Debug)]
pub(super) struct OperatorTable {
    operators: Vec<Operator>,
    aliases: Vec<(String, String)>,
    /// Holds the settings, and no operators.
    settings: Grammar<'static>,
}

impl OperatorTable {
    pub(super) fn load(source: &Source) -> Result<Self, Error> {
        let mut reader = Reader { report: Report::new(source.clone()) };
        let mut table =
            Self { operators: Vec::new(), aliases: Vec::new(), settings: Grammar::new(&[]) };
        match DeTable::parse(source.text()) {
            Ok(document) => reader.document(document.get_ref(), &mut table),
            Err(error) => reader.refuse(error.span().unwrap_or(0..0), error.message()),
        }
        reader.report.check()?;
        Ok(table)
    }

    fn with_grammar<R>(&self, work: impl FnOnce(&Grammar<'_>) -> R) -> R {
        let aliases: Vec<(&str, &str)> =
            self.aliases.iter().map(|(alias, name)| (&**alias, &**name)).collect();
        let mut grammar = self.settings.aliases(&aliases);
        grammar.operators = &self.operators;
        work(&grammar)
    }
}

impl FrontEnd for OperatorTable {
    fn parse(&self, text: &str, options: &Options, report: &mut Report) -> Option<Ir> {
        self.with_grammar(|grammar| emexpr::parse(text, grammar, options, report)).map(Ir::Meaning)
    }

    fn labelled_tokens(&self, source: &Source, options: &Options) -> Vec<LabelledToken> {
        let report = &mut Report::new(source.clone());
        self.with_grammar(|grammar| {
            emexpr::labelled_tokens(source.text(), grammar, options, report)
        })
        .unwrap_or_default()
    }
}

struct Reader {
    report: Report,
}

impl Reader {
    fn refuse(&mut self, at: std::ops::Range<usize>, message: impl std::fmt::Display) {
        self.report.add(Code::BadGrammar, Span::new(at.start, at.end), |d| d.says(message, "here"));
    }

    fn expect<T>(&mut self, value: &Value<'_>, read: Option<T>, wanted: &str) -> Option<T> {
        if read.is_none() {
            self.refuse(value.span(), format!("this must be {wanted}"));
        }
        read
    }

    fn number(&mut self, value: &Value<'_>) -> u8 {
        let read = value
            .get_ref()
            .as_integer()
            .and_then(|number| u8::from_str_radix(number.as_str(), number.radix()).ok());
        self.expect(value, read, "a whole number from 0 to 255").unwrap_or(FORMAT)
    }

    fn switch(&mut self, value: &Value<'_>) -> bool {
        self.expect(value, value.get_ref().as_bool(), "`true` or `false`").unwrap_or_default()
    }

    fn check_keys(&mut self, table: &DeTable<'_>, known: &[&str]) {
        for key in table.keys().filter(|key| !known.contains(&&**key.get_ref())) {
            let help = match closest(key.get_ref(), known.iter().copied()) {
                Some(guess) => format!("did you mean `{guess}`?"),
                None => format!("write {}", list(known.iter().map(quote), "or")),
            };
            self.report.add(Code::BadGrammar, Span::new(key.span().start, key.span().end), |d| {
                d.says(format!("unknown setting {}", quote(key.get_ref())), "has no meaning here")
                    .with_help(help)
            });
        }
    }

    fn document(&mut self, document: &DeTable<'_>, table: &mut OperatorTable) {
        if let Some(value) = document.get("format").filter(|value| self.number(value) != FORMAT) {
            return self.refuse(
                value.span(),
                format!("this release reads operator tables of format {FORMAT}"),
            );
        }
        self.check_keys(
            document,
            &["format", "assignment", "operator_calls", "postfix_functions", "operators"],
        );
        if !document.contains_key("operators") && !self.report.has_errors() {
            self.refuse(0..0, "this has no `[operators]` table");
        }
        for (key, value) in document {
            match &**key.get_ref() {
                "assignment" => table.settings.assignment = self.switch(value),
                "operator_calls" => table.settings.operator_calls = self.switch(value),
                "postfix_functions" => table.settings.postfix_functions = self.number(value),
                "operators" => {
                    for (spelling, value) in self
                        .expect(value, value.get_ref().as_table(), "a table")
                        .into_iter()
                        .flatten()
                    {
                        if Operator::is_spelling(spelling.get_ref()) {
                            self.operator(spelling.get_ref(), value, table);
                        } else {
                            self.refuse(spelling.span(), "an operator is one to four ASCII signs other than `(`, `)`, `,`, `;` and `_`");
                        }
                    }
                }
                _ => {}
            }
        }
    }

    fn operator(
        &mut self,
        spelling: &str,
        value: &Value<'_>,
        table: &mut OperatorTable,
    ) -> Option<()> {
        let fields = self.expect(
            value,
            value.get_ref().as_table(),
            "a table, such as `{ precedence = 6 }`",
        )?;
        self.check_keys(fields, &["precedence", "associativity", "prefix", "postfix", "function"]);
        let [infix, prefix, postfix] = ["precedence", "prefix", "postfix"]
            .map(|key| fields.get(key).map_or(0, |value| self.number(value)));
        let groups_right = fields.get("associativity").and_then(|value| {
            let side = value.get_ref().as_str().filter(|side| matches!(*side, "left" | "right"));
            self.expect(value, side, "`\"left\"` or `\"right\"`")
        }) == Some("right");
        let operator = Operator::new(spelling).prefix(prefix);
        table.operators.push(match (infix, postfix) {
            (_, 0) if groups_right => operator.right(infix),
            (_, 0) => operator.left(infix),
            (0, _) => operator.postfix(postfix),
            _ => {
                return self.expect(
                    value,
                    None,
                    "either infix, with `precedence`, or `postfix`, but not both",
                );
            }
        });
        let function = fields.get("function")?;
        let name = self.expect(function, function.get_ref().as_str(), "a name in quotes")?;
        table.aliases.push((spelling.to_owned(), name.to_owned()));
        Some(())
    }
}
