//! What a REPL remembers, and what each line does to it.

use std::collections::{BTreeMap, HashSet};
use std::num::NonZeroU8;
use std::path::Path;

use clap::Args;
use exprloom::sheet::Quantity;
use exprloom::vm::Number;
use exprloom::{
    Code, Definition, Diagnostic, Formula, Language, Markup, NumberVisitor, Options, Sheet, Source,
    Symbols, Trace, tcl,
};

use crate::console::Console;
use crate::device_flags::TypeFlag;
use crate::language_flags::LanguageFlags;
use crate::outcome::{self, Outcome};
use crate::sheets::{self, Form, Opened};
use crate::text::EncodingFlag;
use crate::value_reader::ValueReader;
use crate::values::{ResultFlags, VariableFlags};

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

pub struct Session<'a> {
    flags: &'a Flags,
    options: Options,
    /// With any grammar and macros, for when `:lang` comes back to that language.
    first_options: Options,
    degrees: bool,
    results: ResultFlags,
    /// As they print, which is exact; or as `--var` gave them.
    variables: BTreeMap<String, String>,
    definitions: Vec<Definition>,
}

impl<'a> Session<'a> {
    pub fn new(flags: &'a Flags, console: &mut Console) -> Outcome<Self> {
        let options = flags.language.options(None, Language::Mep, false, console)?;
        let definitions = flags.language.definitions(&options, console)?;
        if !flags.number_type.is_host_tcl(&options) {
            console.warn(&flags.number_type.visit(&options, Given(flags, &options)))?;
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
            // EmExpr and cexpr have assignments of their own.
            Some((name, formula)) if !self.language().has_operator_table() => {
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
            ":trace" => drop(self.calculate(rest, true, console)?),
            ":latex" => self.typeset(rest, Markup::Latex, console)?,
            ":mathml" => self.typeset(rest, Markup::MathMl, console)?,
            ":html" => self.typeset(rest, Markup::Html, console)?,
            _ => Err(refuse("there is no such command", "`:help` lists them"))?,
        }
        Ok(())
    }

    fn load(&mut self, path: &Path, console: &mut Console) -> Outcome {
        let source = sheets::read(path, EncodingFlag::default())?;
        let mut flags = self.flags.language.clone();
        flags.degrees = self.degrees;
        let Opened { sheet, options } =
            Form::by_name(path).unwrap_or(Form::Plain).open(source, &flags, false, console)?;
        console
            .warn(&self.flags.number_type.visit(&options, Loaded(&sheet, &self.definitions))?)?;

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

    /// Whether anything had the name.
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

    fn evaluate(&mut self, text: &str, target: &str, console: &mut Console) -> Outcome {
        let Results { value, assigned } = self.calculate(text, false, console)?;
        for (name, value) in
            assigned.into_iter().chain(value.map(|value| (target.to_owned(), value)))
        {
            // A variable takes the place of a value of that name.
            self.definitions.retain(|definition| {
                definition.name() != name || !definition.parameters().is_empty()
            });
            self.variables.insert(name, value);
        }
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
            return show(&tcl::Program::trace(&formula, &self.definitions, &mut scope)?, console);
        }
        let program = tcl::Program::compile(&formula, &self.definitions)?;
        console.warn_before_run(program.warnings())?;
        let value = program.eval(&mut scope)?;
        console.line(self.results.show(&value))?;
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
        let reader = ValueReader::new(&session.options, &session.flags.language, true);
        // A string from tcl is no value here, so its name is unknown.
        let readable = session
            .variables
            .iter()
            .filter_map(|(name, text)| Some((name.as_str(), reader.read(name, text).ok()?.0)));
        let given: Vec<(&str, T)> = readable.collect();
        let symbols = session.definitions.iter().cloned().fold(Symbols::new(), Symbols::define);
        let symbols =
            symbols.variables(given.iter().map(|(name, _)| *name)).allow_new_assignments();
        if traced {
            return show(&formula.trace(&symbols, &given)?, console);
        }
        let program = formula.compile(&symbols)?;
        console.warn_before_run(program.warnings())?;
        let mut variables = program.bind(&given);
        let value = session.results.run(&program, &mut variables, console)?;
        console.line(session.results.word(&program, &value, &variables))?;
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

/// Reads the values of `--var` for their warnings. One that is no number may be meant for `:lang tcl`.
struct Given<'a>(&'a Flags, &'a Options);

impl NumberVisitor for Given<'_> {
    type Output = Vec<Diagnostic>;

    fn visit<T: Number>(self) -> Self::Output {
        let reader = ValueReader::new(self.1, &self.0.language, true);
        let warnings = |(name, text): &(String, String)| match reader.read::<T>(name, text) {
            Ok((_, warnings)) => warnings,
            Err(error) => {
                let message = format!("`{name}` has no value here: {}", error.first().message());
                vec![outcome::problem("--var", Code::Unused, message)]
            }
        };
        self.0.variables.given.iter().flat_map(warnings).collect()
    }
}

/// Compiles a sheet for its errors and warnings.
struct Loaded<'a>(&'a Sheet, &'a [Definition]);

impl NumberVisitor for Loaded<'_> {
    type Output = Outcome<Vec<Diagnostic>>;

    fn visit<T: Number>(self) -> Self::Output {
        let symbols = self.1.iter().cloned().fold(Symbols::<T>::new(), Symbols::define);
        Ok(self.0.compile(&symbols)?.program().warnings().to_vec())
    }
}

fn show(trace: &Trace, console: &mut Console) -> Outcome<Results> {
    console.warn_before_run(trace.warnings())?;
    console.line(trace).map(|()| Results::default())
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
