//! The REPL's state, and how each input line changes it.

use std::collections::{BTreeMap, HashSet};
use std::num::NonZeroU8;
use std::path::Path;

use clap::Args;
use exprloom::session::{Form, Session};
use exprloom::sheet::Quantity;
use exprloom::vm::Number;
use exprloom::{Code, Definition, Diagnostic, Formula, Language, Markup, Options, Source};

use crate::flags::device::TypeFlag;
use crate::flags::language::LanguageFlags;
use crate::flags::sheet;
use crate::flags::values::{ResultFlags, VariableFlags};
use crate::io::console::Console;
use crate::io::outcome::{self, Outcome};

const HELP: &str = "\
2 * ans            calculate; ans is the last result
x = 3              set a variable
f(x) = x^2         define a function
:lang NAME         switch to mep, asciimath, asciimath2ml, meval, emexpr, cexpr or tcl
:load FILE         take the names of a sheet; set its inputs as variables
:vars              list the variables and functions
:unset NAME        forget a variable or a function
:degrees [on|off]  do trigonometry in degrees
:digits [N]        round results to N significant digits, or with no N, do not
:trace FORMULA     show each step
:latex FORMULA     typeset; also :mathml and :html
:quit              leave; so does Ctrl-D";

const COMMANDS: &[&str] = &[
    ":help", ":lang", ":load", ":vars", ":unset", ":degrees", ":digits", ":trace", ":latex",
    ":mathml", ":html", ":quit",
];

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

pub struct State<'a> {
    flags: &'a Flags,
    options: Options,
    /// The options at startup, with any grammar and macros. They are restored when `:lang` switches
    /// back to their language.
    first_options: Options,
    degrees: bool,
    results: ResultFlags,
    /// Each variable's value as text: either its exact printed form, or what `--var` passed.
    variables: BTreeMap<String, String>,
    definitions: Vec<Definition>,
}

impl<'a> State<'a> {
    pub fn new(flags: &'a Flags, console: &mut Console) -> Outcome<Self> {
        let options = flags.language.options(None, Language::Mep, false, console)?;
        let definitions = flags.language.definitions(&options, console)?;
        let session = Session::new(&options).number_type(flags.number_type.number_type);
        let mut session = session.allow_nonfinite(true);
        for (name, text) in &flags.variables.given {
            // Only warn about a value that is not a number, since it may be meant for `:lang tcl`.
            console.warn(&session.set(name, text).unwrap_or_else(|error| {
                let message = format!("`{name}` has no value here: {}", error.first().message());
                vec![outcome::problem("--var", Code::Unused, message)]
            }))?;
        }
        Ok(Self {
            flags,
            first_options: options.clone(),
            options,
            degrees: flags.language.degrees,
            results: flags.results.clone(),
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
        let standard = self.language().standard_names().chain(COMMANDS.iter().copied());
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
            // EmExpr and cexpr parse assignments themselves.
            Some((name, formula)) if !self.language().has_operator_table() => {
                console.warn(&self.second_equals_sign(line))?;
                self.evaluate(formula, name, console)
            }
            _ => self.evaluate(line, "ans", console),
        }
    }

    fn command(&mut self, line: &str, console: &mut Console) -> Outcome {
        let (command, rest) =
            line.split_once(' ').map_or((line, ""), |(command, rest)| (command, rest.trim()));
        let refuse = |message: &str, help: &str| {
            let problem = Diagnostic::new(Code::BadInput, source(line), message);
            problem.with_label(0..line.len(), "not understood").with_help(help)
        };
        match command {
            ":help" | ":h" | "help" => console.line(HELP)?,
            ":vars" => self.list(console)?,
            ":lang" => {
                let language = Language::from_name(rest)
                    .ok_or_else(|| refuse("there is no such language", "`:help` lists them"))?;
                let options = match language == self.first_options.language() {
                    true => self.first_options.clone(),
                    false => self.flags.language.options_for(language, console),
                };
                self.options = options.degrees(self.degrees);
            }
            ":load" => self.load(Path::new(rest), console)?,
            ":unset" if self.unset(rest) => {}
            ":unset" => Err(refuse("nothing has this name", "`:vars` lists the names"))?,
            ":degrees" if matches!(rest, "" | "on" | "off") => {
                self.degrees = rest != "off";
                self.options = self.options.clone().degrees(self.degrees);
            }
            ":degrees" => Err(refuse("degrees are on or off", "write `:degrees on`"))?,
            ":digits" if matches!(rest, "" | "off") => self.results.digits = None,
            ":digits" => {
                let digits = rest.parse::<NonZeroU8>().map_err(|_| {
                    refuse("this needs a number from 1 to 255", "write `:digits 4`")
                })?;
                self.results.digits = Some(digits.get());
            }
            ":trace" => self.trace(rest, console)?,
            ":latex" => self.typeset(rest, Markup::Latex, console)?,
            ":mathml" => self.typeset(rest, Markup::MathMl, console)?,
            ":html" => self.typeset(rest, Markup::Html, console)?,
            _ => Err(refuse("there is no such command", "`:help` lists them"))?,
        }
        Ok(())
    }

    fn load(&mut self, path: &Path, console: &mut Console) -> Outcome {
        let source = sheet::read(path, None)?;
        let mut flags = self.flags.language.clone();
        flags.degrees = self.degrees;
        let form = sheet::form_by_name(path).unwrap_or(Form::Sheet);
        let options = sheet::options(form, &source, &flags, false, console)?;
        let session = self.session_for(&options);
        let subject = session.parse(form, source);
        console.warn(session.prepare(&subject)?.warnings())?;
        let Some(sheet) = subject.sheet() else { return Ok(()) };

        let own: HashSet<String> = sheet
            .definitions()
            .map(|definition| definition.name().to_owned())
            .chain(sheet.inputs().chain(sheet.states()).map(|given| given.name().to_owned()))
            .collect();
        self.definitions.retain(|definition| !own.contains(definition.name()));
        sheet.definitions().for_each(|definition| _ = self.variables.remove(definition.name()));
        self.definitions.extend(sheet.definitions());
        for given in sheet.inputs().chain(sheet.states()) {
            self.variables.extend(
                given.default().map(|value| (given.name().to_owned(), value.display().to_string())),
            );
        }
        self.options = options;
        let names = |quantities: &mut dyn Iterator<Item = &Quantity>| {
            Vec::from_iter(quantities.map(Quantity::name)).join(", ")
        };
        console.line(format_args!(
            "inputs: {}; outputs: {}",
            names(&mut sheet.inputs()),
            names(&mut sheet.outputs())
        ))
    }

    fn list(&self, console: &mut Console) -> Outcome {
        let variables = self.variables.iter().map(|(name, value)| format!("{name} = {value}"));
        let functions =
            self.definitions.iter().map(|definition| definition.source().text().to_owned());
        variables.chain(functions).try_for_each(|line| console.line(line))
    }

    /// Removes the variable or definitions with this name, and returns true if there were any.
    fn unset(&mut self, name: &str) -> bool {
        let (name, before) = (name.trim_start_matches('$'), self.definitions.len());
        self.definitions.retain(|definition| definition.name() != name);
        self.variables.remove(name).is_some() || self.definitions.len() < before
    }

    fn typeset(&self, text: &str, markup: Markup, console: &mut Console) -> Outcome {
        let formula = Formula::parse(&self.options, source(text))?;
        console.warn(&formula.diagnostics())?;
        console.line(formula.render(markup))
    }

    fn session_for(&self, options: &Options) -> Session {
        let session = Session::new(options).number_type(self.flags.number_type.number_type);
        session.define(self.definitions.iter().cloned())
    }

    /// Returns a session with the current definitions and variables.
    fn session(&self) -> Session {
        let mut session = self.session_for(&self.options).allow_nonfinite(true);
        // Ignore failures: a Tcl string is not a value in other languages, so its name stays
        // unknown.
        self.variables.iter().for_each(|(name, text)| _ = session.set(name, text));
        session.allow_nonfinite(self.results.allow_nonfinite)
    }

    /// Warns about a line such as `y = 2x = 4` in a notation language, as a sheet would. The whole
    /// line is checked, because the right side alone looks like a comparison.
    fn second_equals_sign(&self, line: &str) -> Vec<Diagnostic> {
        let definition = Definition::parse(&self.options, source(line));
        let session = Session::new(&self.options).define(definition);
        let runner = session.prepare(&session.parse(Form::Formula, "0"));
        let warnings = runner.iter().flat_map(|runner| runner.warnings());
        warnings.filter(|warning| warning.code() == Code::Equation).cloned().collect()
    }

    fn evaluate(&mut self, text: &str, target: &str, console: &mut Console) -> Outcome {
        let session = self.session();
        let mut runner = session.prepare(&session.parse(Form::Formula, source(text)))?;
        console.warn_before_run(runner.warnings())?;
        let results = self.results.run(&mut runner, console)?;
        console.line(results)?;
        let value = runner.value().filter(|_| runner.has_value());
        for (name, value) in runner.outputs().chain(value.map(|value| (target, value))) {
            // A variable replaces any definition of that name that has no parameters.
            self.definitions.retain(|definition| {
                definition.name() != name || !definition.parameters().is_empty()
            });
            self.variables.insert(name.to_owned(), value.to_string());
        }
        Ok(())
    }

    fn trace(&self, text: &str, console: &mut Console) -> Outcome {
        let session = self.session();
        let trace = session.trace(&session.parse(Form::Formula, source(text)))?;
        console.warn_before_run(trace.warnings())?;
        console.line(trace)
    }
}

fn source(text: &str) -> Source {
    Source::from(text).named("<repl>")
}

/// Splits an assignment or a definition at its `=`: `x = 3` becomes `x` and `3`, and `f(x) = x^2`
/// becomes `f(x)` and `x^2`.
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
