//! Parsing the command line, and the flags that several commands share.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::{ContextKind, ErrorKind};
use clap::{Args, Command, Parser, ValueEnum};
use exprloom::vm::{Arity, NumberType};
use exprloom::workbench::Engine;
use exprloom::{Code, Definition, Language, Options, Precedence, Source, Symbols};

use crate::console::Console;
use crate::grammar_file::GrammarFile;
use crate::outcome::{self, Outcome};

/// A formula may begin with `-`, so clap would take a misspelt flag for one.
pub fn parse<Cli: Parser>() -> Cli {
    let looks_like_flag = |text: &str| {
        let name = text.strip_prefix("--").and_then(|rest| rest.split('=').next()).unwrap_or("");
        name.len() > 2
            && name.starts_with(char::is_alphabetic)
            && name.bytes().all(|c| c.is_ascii_alphabetic() || c == b'-')
    };
    if let Err(error) = without_hyphen_values(Cli::command()).try_get_matches()
        && error.kind() == ErrorKind::UnknownArgument
        && error.get(ContextKind::InvalidArg).is_some_and(|text| looks_like_flag(&text.to_string()))
    {
        error.exit();
    }
    Cli::parse()
}

fn without_hyphen_values(command: Command) -> Command {
    let command = command.mut_args(|argument| match argument.is_positional() {
        true => argument.allow_hyphen_values(false),
        false => argument,
    });
    command.mut_subcommands(without_hyphen_values)
}

#[derive(Clone, Copy, ValueEnum)]
enum PrecedenceFlag {
    /// -2^2 is 4 and 2^3^2 is 64, each with a warning
    Mep,
    /// -2^2 is -4 and 2^3^2 is 512
    Textbook,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineFlag {
    Lalrpop,
    Pest,
}

/// How to read a formula.
#[derive(Args, Clone)]
#[command(next_help_heading = "Language")]
pub struct LanguageFlags {
    /// [default: the file's extension; else asciimath for `render`, and mep for the rest]
    #[arg(short, long, value_name = "LANG", value_parser = language_parser())]
    pub lang: Option<Language>,
    /// Define a function or a constant in the formula's language: 'f(x)=x^2', n=10
    #[arg(long = "def", value_name = "DEFINITION")]
    definitions: Vec<String>,
    /// Which built-in parser; emexpr and tcl have only one
    #[arg(long, value_enum, default_value = "lalrpop")]
    engine: EngineFlag,
    /// An edited .pest grammar, or for emexpr a .toml operator table; see `grammar show`
    #[arg(long, value_name = "FILE")]
    grammar: Option<PathBuf>,
    /// How mep reads signs, powers and factorials
    #[arg(long, value_enum, default_value = "mep")]
    precedence: PrecedenceFlag,
    /// Do trigonometry in degrees (not in emexpr and tcl)
    #[arg(long)]
    degrees: bool,
    /// The decimal mark of asciimath and of a CSV file: a point or a comma
    #[arg(long, hide_possible_values = true, value_name = "MARK", value_parser = decimal_parser())]
    pub decimal: Option<char>,
    /// What separates cells and arguments in asciimath: a comma or a semicolon
    #[arg(long, hide_possible_values = true, value_name = "MARK", default_value = ",", value_parser = PossibleValuesParser::new([",", ";"]).map(first_char))]
    separator: char,
    /// The deepest nesting of brackets, scripts and signs [default: 1000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_depth: Option<usize>,
    /// The longest formula
    #[arg(long, value_name = "BYTES", default_value_t = 1 << 20, help_heading = "Limits")]
    pub max_length: usize,
    /// How many nodes definitions and sums may add [default: 1000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_expansion: Option<usize>,
    /// The size of the largest tcl integer [default: 1000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_integer_bits: Option<u32>,
}

impl LanguageFlags {
    pub fn options(&self, file: Option<&Path>, default: Language) -> Outcome<Options> {
        let extension =
            file.and_then(Path::extension).map(|name| name.to_string_lossy().to_lowercase());
        let grammar = self.grammar.as_deref().map(GrammarFile::read).transpose()?;
        let language = self
            .lang
            .or_else(|| grammar.as_ref()?.language())
            .or_else(|| Language::from_name(&extension?));
        let options = self.options_for(language.unwrap_or(default));
        if self.degrees && matches!(options.language(), Language::EmExpr | Language::Tcl) {
            let message = format!("{} has trigonometry only in radians", options.language());
            return Err(outcome::problem("--degrees", Code::BadInput, message)
                .with_help("multiply the angle by π/180")
                .into());
        }
        Ok(grammar.iter().try_fold(options, |options, grammar| grammar.apply(options))?)
    }

    pub fn options_for(&self, language: Language) -> Options {
        let mut options = Options::new(language)
            .precedence(match self.precedence {
                PrecedenceFlag::Mep => Precedence::Mep,
                PrecedenceFlag::Textbook => Precedence::Textbook,
            })
            .engine(match self.engine {
                EngineFlag::Lalrpop => Engine::Lalrpop,
                EngineFlag::Pest => Engine::Pest,
            })
            .degrees(self.degrees)
            .decimal(self.decimal.unwrap_or('.'))
            .separator(self.separator)
            .max_length(self.max_length);
        if let Some(depth) = self.max_depth {
            options = options.max_depth(depth);
        }
        if let Some(nodes) = self.max_expansion {
            options = options.max_expansion(nodes);
        }
        if let Some(bits) = self.max_integer_bits {
            options = options.max_integer_bits(bits);
        }
        options
    }

    pub fn definitions(
        &self,
        options: &Options,
        console: &mut Console,
    ) -> Outcome<Vec<Definition>> {
        let parse = |text: &String| {
            let definition = Definition::parse(options, Source::from(text).named("<definition>"))?;
            console.warn(&definition.warnings())?;
            Ok(definition)
        };
        self.definitions.iter().map(parse).collect()
    }

    /// Symbols that hold the definitions, and take any other name for a variable.
    pub fn symbols<T>(&self, options: &Options, console: &mut Console) -> Outcome<Symbols<T>> {
        Ok(self.definitions(options, console)?.into_iter().fold(Symbols::new(), Symbols::define))
    }
}

#[derive(Args, Clone)]
pub struct TypeFlag {
    /// The number type [default: f64. For tcl: its own values, or dynamic when compiling]
    #[arg(long = "type", value_name = "TYPE", value_parser = type_parser())]
    pub number_type: Option<NumberType>,
}

impl TypeFlag {
    /// Whether to calculate in Tcl's own values, which are no number type of a device's.
    pub fn is_host_tcl(&self, options: &Options) -> bool {
        options.language() == Language::Tcl && self.number_type.is_none()
    }

    pub fn visit<V: exprloom::NumberVisitor>(&self, options: &Options, visitor: V) -> V::Output {
        let default =
            if options.language() == Language::Tcl { NumberType::DYNAMIC } else { NumberType::F64 };
        let number_type = self.number_type.unwrap_or(default);
        number_type.visit(visitor).expect("the flag takes only the crate's own types")
    }
}

#[derive(Args, Clone)]
pub struct OrderFlag {
    /// The variables, in the order that the device keeps them. Without it, any name is a variable,
    /// in order of first use; a stripped image needs it to run
    #[arg(long = "vars", value_name = "A,B", value_parser = names)]
    listed: Option<Names>,
}

/// What a device offers to its formulas.
#[derive(Args)]
pub struct DeviceFlags {
    #[command(flatten)]
    pub order: OrderFlag,
    /// A function that the device has, in the order of its table: adc/1, or mean/2+ for two or more
    #[arg(long = "func", value_name = "NAME/ARITY", value_parser = function, allow_hyphen_values = true)]
    functions: Vec<(String, Arity)>,
}

impl DeviceFlags {
    pub fn apply<T>(&self, symbols: Symbols<T>) -> Symbols<T> {
        let declare = |symbols: Symbols<T>, (name, arity): &(String, Arity)| {
            symbols.device_function(name, *arity)
        };
        self.functions.iter().fold(self.order.apply(symbols), declare)
    }
}

fn function(text: &str) -> Result<(String, Arity), &'static str> {
    let parsed =
        text.rsplit_once('/').filter(|(name, _)| !name.is_empty()).and_then(|(name, arity)| {
            let arity = match arity.strip_suffix('+') {
                Some(least) => Arity::at_least(least.parse().ok()?),
                None => Arity::exactly(arity.parse().ok()?),
            };
            Some((name.to_owned(), arity))
        });
    parsed.ok_or("write it as in `--func adc/1`, with at most 255 arguments")
}

#[derive(Clone)]
struct Names(Vec<String>);

impl OrderFlag {
    pub fn is_given(&self) -> bool {
        self.listed.is_some()
    }

    pub fn apply<T>(&self, symbols: Symbols<T>) -> Symbols<T> {
        match &self.listed {
            Some(Names(names)) => symbols.variables(names),
            None => symbols,
        }
    }
}

fn names(list: &str) -> Result<Names, String> {
    let names: Vec<String> =
        list.split_terminator(',').map(|name| name.trim().to_owned()).collect();
    let mut seen = std::collections::HashSet::new();
    match names.iter().find(|name| name.is_empty() || !seen.insert(*name)) {
        Some(name) if name.is_empty() => Err("a name is empty".to_owned()),
        Some(name) => Err(format!("`{name}` is listed twice")),
        None => Ok(Names(names)),
    }
}

pub fn decimal_parser() -> impl TypedValueParser<Value = char> {
    PossibleValuesParser::new([".", ","]).map(first_char)
}

fn first_char(text: String) -> char {
    text.chars().next().unwrap_or_default()
}

pub fn language_parser() -> impl TypedValueParser<Value = Language> {
    let names = Language::ALL.iter().map(|language| language.name());
    PossibleValuesParser::new(names)
        .try_map(|name| Language::from_name(&name).ok_or("no such language"))
}

fn type_parser() -> impl TypedValueParser<Value = NumberType> {
    let names = NumberType::ALL.iter().map(NumberType::to_string);
    PossibleValuesParser::new(names)
        .try_map(|name| NumberType::from_name(&name).ok_or("no such type"))
}
