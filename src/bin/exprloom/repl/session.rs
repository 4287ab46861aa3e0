//! What a REPL remembers, and what each line does to it.

use std::collections::BTreeMap;

use clap::Args;
use exprloom::vm::Number;
use exprloom::{
    Code, Definition, Diagnostic, Formula, Language, Markup, NumberVisitor, Options, Source,
    Symbols, tcl,
};

use crate::arguments::{LanguageFlags, TypeFlag};
use crate::console::Console;
use crate::outcome::Outcome;
use crate::values::{self, ResultFlags, VariableFlags};

const HELP: &str = "\
2 * ans            calculate; ans is the last result
x = 3              set a variable
f(x) = x^2         define a function
:lang NAME         switch to mep, asciimath, asciimath2ml, meval, emexpr or tcl
:vars              list the variables and functions
:trace FORMULA     show each step
:latex FORMULA     typeset; also :mathml and :html
:quit              leave; so does Ctrl-D";

const COMMANDS: [&str; 8] =
    [":help", ":lang", ":vars", ":trace", ":latex", ":mathml", ":html", ":quit"];

#[derive(Args)]
#[group(skip)]
pub struct Flags {
    #[command(flatten)]
    number_type: TypeFlag,
    #[command(flatten)]
    language: LanguageFlags,
    #[command(flatten)]
    variables: VariableFlags,
    #[command(flatten)]
    results: ResultFlags,
}

pub struct Session<'a> {
    flags: &'a Flags,
    options: Options,
    /// As they print, which is exact, and which every language can read.
    variables: BTreeMap<String, String>,
    definitions: Vec<Definition>,
}

impl<'a> Session<'a> {
    pub fn new(flags: &'a Flags, console: &mut Console) -> Outcome<Self> {
        let options = flags.language.options(None, Language::Mep)?;
        let definitions = flags.language.definitions(&options, console)?;
        Ok(Self {
            flags,
            options,
            variables: flags.variables.given.iter().cloned().collect(),
            definitions,
        })
    }

    pub fn language(&self) -> Language {
        self.options.language()
    }

    pub fn words(&self) -> Vec<String> {
        let own = self
            .variables
            .keys()
            .map(String::as_str)
            .chain(self.definitions.iter().map(Definition::name));
        let standard = self.language().standard_names().chain(COMMANDS);
        own.map(str::to_owned).chain(standard.map(str::to_owned)).collect()
    }

    pub fn enter(&mut self, line: &str, console: &mut Console) -> Outcome {
        if line.is_empty() || line.starts_with('#') {
            return Ok(());
        }
        if line.starts_with(':') || line == "help" {
            return self.command(line, console);
        }
        match split_assignment(line) {
            Some((head, _)) if head.ends_with(')') => {
                let definition = Definition::parse(&self.options, source(line))?;
                console.warn(&definition.warnings())?;
                let shape =
                    |known: &Definition| (known.name().to_owned(), known.parameters().len());
                self.definitions.retain(|earlier| shape(earlier) != shape(&definition));
                self.definitions.push(definition);
                Ok(())
            }
            // EmExpr has assignments of its own.
            Some((name, formula)) if self.language() != Language::EmExpr => {
                self.evaluate(formula, name, console)
            }
            _ => self.evaluate(line, "ans", console),
        }
    }

    fn command(&mut self, line: &str, console: &mut Console) -> Outcome {
        let (command, rest) =
            line.split_once(' ').map_or((line, ""), |(command, rest)| (command, rest.trim()));
        let markup = match (command, Language::from_name(rest)) {
            (":help" | ":h" | "help", _) => return console.line(HELP),
            (":vars", _) => {
                let variables =
                    self.variables.iter().map(|(name, value)| format!("{name} = {value}"));
                let functions =
                    self.definitions.iter().map(|definition| definition.source().text().to_owned());
                return variables.chain(functions).try_for_each(|line| console.line(line));
            }
            (":lang", Some(language)) => {
                self.options = self.flags.language.options_for(language);
                return Ok(());
            }
            (":trace", _) => return self.calculate(rest, true, console).map(drop),
            (":latex", _) => Markup::Latex,
            (":mathml", _) => Markup::MathMl,
            (":html", _) => Markup::Html,
            _ => {
                let problem = Diagnostic::new(
                    Code::BadInput,
                    source(line),
                    "there is no such command, or no such language",
                );
                return Err(problem
                    .with_label(0..line.len(), "not known")
                    .with_help("`:help` lists them")
                    .into());
            }
        };
        console.line(Formula::parse(&self.options, source(rest))?.render(markup))
    }

    fn evaluate(&mut self, text: &str, target: &str, console: &mut Console) -> Outcome {
        let Results { value, assigned } = self.calculate(text, false, console)?;
        self.variables.extend(assigned);
        self.variables.extend(value.map(|value| (target.to_owned(), value)));
        Ok(())
    }

    fn calculate(&self, text: &str, traced: bool, console: &mut Console) -> Outcome<Results> {
        let formula = Formula::parse_leniently(&self.options, source(text));
        if !self.flags.number_type.is_host_tcl(&self.options) {
            return self
                .flags
                .number_type
                .visit(&self.options, Typed { session: self, formula, traced, console });
        }
        let mut scope = tcl::Scope::new();
        self.variables.iter().for_each(|(name, value)| scope.set(name, value.as_str()));
        if traced {
            return console
                .line(tcl::Program::trace(&formula, &self.definitions, &mut scope)?)
                .map(|()| Results::default());
        }
        let value = tcl::Program::compile(&formula, &self.definitions)?.eval(&mut scope)?;
        console.line(self.flags.results.show(&value))?;
        Ok(Results { value: Some(value.to_string()), assigned: Vec::new() })
    }
}

#[derive(Default)]
struct Results {
    value: Option<String>,
    assigned: Vec<(String, String)>,
}

struct Typed<'a> {
    session: &'a Session<'a>,
    formula: Formula,
    traced: bool,
    console: &'a mut Console,
}

impl NumberVisitor for Typed<'_> {
    type Output = Outcome<Results>;

    fn visit<T: Number>(self) -> Self::Output {
        let Self { session, formula, traced, console } = self;
        // A string from tcl is no value here, so its name is unknown.
        let readable = session
            .variables
            .iter()
            .filter_map(|(name, text)| Some((name.as_str(), values::value(name, text).ok()?)));
        let given: Vec<(&str, T)> = readable.collect();
        let symbols = session.definitions.iter().cloned().fold(Symbols::new(), Symbols::define);
        let symbols =
            symbols.variables(given.iter().map(|(name, _)| *name)).allow_new_assignments();
        if traced {
            return console.line(formula.trace(&symbols, &given)?).map(|()| Results::default());
        }
        let program = formula.compile(&symbols)?;
        console.warn(program.warnings())?;
        let mut variables = program.bind(&given);
        let value = session.flags.results.run(&program, &mut variables)?;
        console.line(session.flags.results.word(&program, &value, &variables))?;
        let names: Vec<&str> = program.variables().collect();
        let assigned = program
            .outputs()
            .into_iter()
            .map(|at| (names[at].to_owned(), variables[at].display().to_string()));
        Ok(Results {
            value: program.has_value().then(|| value.display().to_string()),
            assigned: assigned.collect(),
        })
    }
}

fn source(text: &str) -> Source {
    Source::from(text).named("<repl>")
}

/// `x` and `3` for `x = 3`; `f(x)` and the body for a definition.
fn split_assignment(line: &str) -> Option<(&str, &str)> {
    let (head, body) =
        line.split_once('=').filter(|(_, body)| !body.starts_with(['=', '>', '<']))?;
    let head = head.trim().trim_start_matches('$');
    let (name, parameters) = head.split_once('(').unwrap_or((head, ")"));
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let is_list = parameters.strip_suffix(')')?.chars().all(|c| is_name(c) || ", $".contains(c));
    (name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.trim().chars().all(is_name)
        && is_list)
        .then_some((head, body.trim()))
}
