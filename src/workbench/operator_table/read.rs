//! Reads an operator table from TOML.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::rewrite::Rewrites;
use super::{ANY_CASE, FORMAT, LAZY, LITERAL_FORMS, OperatorTable};
use crate::diagnostic::wording::{closest, list, quote};
use crate::diagnostic::{Code, Error, Report, Source, Span};
use crate::emexpr::{Grammar, LiteralForms, Operator};
use crate::operation::Operation;
use crate::vm::Builtin;

type Value<'a> = Spanned<DeValue<'a>>;

const SETTINGS: [&str; 5] =
    ["format", "assignment", "operator_calls", "postfix_functions", "operators"];
const EXTENSIONS: [&str; 14] = [
    "constants",
    "int32_operators",
    "aliases",
    "conditional",
    "literal_forms",
    "line_comment",
    "block_comments",
    "name_characters",
    "name_indices",
    "any_case",
    "assignment_sign",
    "compound_assignment",
    "locals",
    "c_library",
];

pub(super) fn read(source: &Source) -> Result<OperatorTable, Error> {
    let mut reader = Reader { report: Report::new(source.clone()) };
    let mut table = OperatorTable {
        operators: Vec::new(),
        words: Vec::new(),
        meanings: Vec::new(),
        aliases: Vec::new(),
        line_comment: String::new(),
        name_characters: String::new(),
        assignment_sign: String::new(),
        rewrites: Rewrites::default(),
        settings: Grammar::new(&[]),
    };
    match DeTable::parse(source.text()) {
        Ok(document) => reader.document(document.get_ref(), &mut table),
        Err(error) => reader.reject(error.span().unwrap_or(0..0), error.message()),
    }
    reader.report.check()?;
    table.settings.is_extended |= !table.words.is_empty() || !table.meanings.is_empty();
    Ok(table)
}

struct Reader {
    report: Report,
}

impl Reader {
    fn reject(&mut self, at: std::ops::Range<usize>, message: impl std::fmt::Display) {
        self.report.add(Code::BadGrammar, Span::new(at.start, at.end), |d| d.says(message, "here"));
    }

    fn expect<T>(&mut self, value: &Value<'_>, read: Option<T>, wanted: &str) -> Option<T> {
        if read.is_none() {
            self.reject(value.span(), format!("this must be {wanted}"));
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

    fn signs(&mut self, value: &Value<'_>) -> String {
        let is_free = |byte: u8| byte.is_ascii_punctuation() && !b"(),;".contains(&byte);
        let read = value.get_ref().as_str().filter(|signs| signs.bytes().all(is_free));
        self.expect(value, read, "ASCII signs in quotes, other than `(`, `)`, `,` and `;`")
            .unwrap_or_default()
            .to_owned()
    }

    fn choice<T: Copy>(&mut self, value: &Value<'_>, choices: &[(&str, T)]) -> Option<T> {
        let read = choices
            .iter()
            .find(|(name, _)| Some(*name) == value.get_ref().as_str())
            .map(|(_, choice)| *choice);
        self.expect(value, read, &list(choices.iter().map(|(name, _)| format!("`{name:?}`")), "or"))
    }

    fn builtin(&mut self, value: &Value<'_>) -> Option<Operation> {
        let name = value.get_ref().as_str().filter(|name| *name != "unknown");
        let read = (0..=u8::MAX)
            .map(Builtin)
            .find(|builtin| Some(builtin.name()) == name)
            .map(Operation::Builtin);
        self.expect(value, read, "the name of a built-in function, such as `\"shl\"` or `\"exp\"`")
    }

    fn constants(&mut self, value: &Value<'_>) -> Vec<(String, f64)> {
        let entries = self.expect(value, value.get_ref().as_table(), "a table");
        let constants = entries.into_iter().flatten().filter_map(|(name, value)| {
            let number = match value.get_ref() {
                DeValue::Float(float) => float.as_str().parse().ok(),
                DeValue::Integer(whole) if whole.radix() == 10 => whole.as_str().parse().ok(),
                _ => None,
            };
            Some((name.get_ref().to_string(), self.expect(value, number, "a decimal number")?))
        });
        constants.collect()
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
            return self.reject(
                value.span(),
                format!("this release reads operator tables of format {FORMAT}"),
            );
        }
        self.check_keys(document, &[&SETTINGS[..], &EXTENSIONS].concat());
        table.settings.is_extended = EXTENSIONS.iter().any(|key| document.contains_key(*key));
        if !document.contains_key("operators") && !self.report.has_errors() {
            self.reject(0..0, "this has no `[operators]` table");
        }
        for (key, value) in document {
            let extensions = &mut table.settings.extensions;
            match &**key.get_ref() {
                "assignment" => table.settings.assignment = self.switch(value),
                "operator_calls" => table.settings.operator_calls = self.switch(value),
                "postfix_functions" => table.settings.postfix_functions = self.number(value),
                "conditional" => extensions.conditional = self.number(value),
                "block_comments" => extensions.block_comments = self.switch(value),
                "name_indices" => extensions.name_indices = self.switch(value),
                "compound_assignment" => extensions.compound_assignment = self.switch(value),
                "locals" => extensions.locals = self.switch(value),
                "c_library" => extensions.c_library = self.switch(value),
                "any_case" => {
                    extensions.any_case =
                        self.choice(value, &ANY_CASE).unwrap_or(extensions.any_case)
                }
                "literal_forms" => {
                    let listed = self
                        .expect(value, value.get_ref().as_array(), "a list")
                        .into_iter()
                        .flatten();
                    extensions.literal_forms = listed
                        .filter_map(|form| self.choice(form, &LITERAL_FORMS))
                        .fold(LiteralForms::NONE, LiteralForms::and);
                }
                "line_comment" => table.line_comment = self.signs(value),
                "name_characters" => table.name_characters = self.signs(value),
                "assignment_sign" => table.assignment_sign = self.signs(value),
                "int32_operators" => table.rewrites.uses_int32 = self.switch(value),
                "constants" => table.rewrites.constants = self.constants(value),
                "aliases" => {
                    for (alias, value) in self
                        .expect(value, value.get_ref().as_table(), "a table")
                        .into_iter()
                        .flatten()
                    {
                        let name = self.expect(value, value.get_ref().as_str(), "a name in quotes");
                        table.aliases.extend(
                            name.map(|name| (alias.get_ref().to_string(), name.to_owned())),
                        );
                    }
                }
                "operators" => {
                    for (spelling, value) in self
                        .expect(value, value.get_ref().as_table(), "a table")
                        .into_iter()
                        .flatten()
                    {
                        if Operator::is_spelling(spelling.get_ref()) || is_word(spelling.get_ref())
                        {
                            self.operator(spelling.get_ref(), value, table);
                        } else {
                            self.reject(spelling.span(), "an operator is one to four ASCII signs other than `(`, `)`, `,`, `;` and `_`; or a word, perhaps in brackets");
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
        self.check_keys(
            fields,
            &["precedence", "associativity", "prefix", "postfix", "function", "builtin", "lazy"],
        );
        let [infix, prefix, postfix] = ["precedence", "prefix", "postfix"]
            .map(|key| fields.get(key).map_or(0, |value| self.number(value)));
        let groups_right = fields.get("associativity").and_then(|value| {
            let side = value.get_ref().as_str().filter(|side| matches!(*side, "left" | "right"));
            self.expect(value, side, "`\"left\"` or `\"right\"`")
        }) == Some("right");
        let operator =
            if is_word(spelling) { Operator::WORD } else { Operator::new(spelling) }.prefix(prefix);
        let operator = match (infix, postfix) {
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
        };
        match is_word(spelling) {
            true => table.words.push((spelling.to_owned(), operator)),
            false => table.operators.push(operator),
        }
        let mut meanings = ["function", "builtin", "lazy"]
            .into_iter()
            .filter_map(|key| Some((key, fields.get(key)?)));
        let ((key, function), second) = (meanings.next()?, meanings.next());
        if let Some((_, second)) = second {
            return self.expect(second, None, "left out, since the operator has a meaning already");
        }
        if key != "function" {
            let operation =
                if key == "lazy" { self.choice(function, &LAZY) } else { self.builtin(function) }?;
            let operands = usize::from(operation.arity().least);
            let fits =
                if operands == 1 { prefix.max(postfix) > 0 } else { operands == 2 && infix > 0 };
            self.expect(
                function,
                fits.then_some(()),
                "a function of as many arguments as the operator has operands",
            )?;
            table.meanings.push((spelling.to_owned(), operation));
            return Some(());
        }
        let name = self.expect(function, function.get_ref().as_str(), "a name in quotes")?;
        table.aliases.push((spelling.to_owned(), name.to_owned()));
        Some(())
    }
}

/// Returns true if an operator's spelling is a name, or a name in brackets such as a cast.
fn is_word(spelling: &str) -> bool {
    let name =
        spelling.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(spelling);
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
