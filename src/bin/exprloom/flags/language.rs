//! The flags that say how to read a formula.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use exprloom::session::Session;
use exprloom::workbench::Engine;
use exprloom::{Code, Definition, Diagnostic, Language, Options, Precedence, Source};

use super::device::TypeFlag;
use crate::io::console::Console;
use crate::io::files;
use crate::io::grammar_file::GrammarFile;
use crate::io::outcome::{self, Outcome};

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
    /// Add a command or a symbol to a notation: 'binom(n,k)=((n),(k))', hbar=ℏ
    #[arg(long = "macro", value_name = "MACRO")]
    macros: Vec<String>,
    /// A file of macros, one a line
    #[arg(long = "macros", value_name = "FILE")]
    macro_files: Vec<PathBuf>,
    /// True for a Markdown document. Its formulas use AsciiMath, and so can use macros, whatever
    /// the language of its sheet.
    #[arg(skip)]
    pub is_for_document: bool,
    /// Which built-in parser; emexpr, cexpr and tcl have only one
    #[arg(long, value_enum, default_value = "lalrpop")]
    engine: EngineFlag,
    /// An edited .pest grammar, or for emexpr and cexpr a .toml operator table; see `grammar show`
    #[arg(long, value_name = "FILE")]
    grammar: Option<PathBuf>,
    /// How mep reads signs, powers and factorials [default: mep]
    #[arg(long, value_enum)]
    precedence: Option<PrecedenceFlag>,
    /// Do trigonometry in degrees (not in emexpr, cexpr and tcl)
    #[arg(long)]
    pub degrees: bool,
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
    /// Builds the options from the flags. `has_table` is true if a CSV table is also read, in which
    /// case `--decimal` has an effect in every language.
    pub fn options(
        &self,
        file: Option<&Path>,
        default: Language,
        has_table: bool,
        console: &mut Console,
    ) -> Outcome<Options> {
        let extension =
            file.and_then(Path::extension).map(|name| name.to_string_lossy().to_lowercase());
        let grammar = self.grammar.as_deref().map(GrammarFile::read).transpose()?;
        let language = self
            .lang
            .or_else(|| grammar.as_ref()?.language())
            .or_else(|| Language::from_name(&extension?))
            .or_else(|| grammar.as_ref()?.suits_only_mep(default).then_some(Language::Mep));
        let options = self.options_for(language.unwrap_or(default), console);
        if self.degrees
            && matches!(options.language(), Language::EmExpr | Language::CExpr | Language::Tcl)
        {
            let message = format!("{} has trigonometry only in radians", options.language());
            return Err(outcome::problem("--degrees", Code::BadInput, message)
                .with_help("multiply the angle by π/180")
                .into());
        }
        console.warn(&self.ignored(options.language(), has_table))?;
        let files = self.macro_files.iter().map(|path| files::read_text(path));
        let given = self.macros.iter().map(|text| Ok(Source::from(text).named("<macro>")));
        let options = files
            .chain(given)
            .try_fold(options, |options, text| Outcome::Ok(options.macros(text?)?))?;
        Ok(grammar.iter().try_fold(options, |options, grammar| grammar.apply(options))?)
    }

    /// Adjusts the flags for a sheet: the language that the sheet declares (`named`) overrides
    /// `--lang`, and MEP uses textbook precedence.
    pub fn for_sheet(&self, named: Option<Language>, console: &mut Console) -> Outcome<Self> {
        if matches!(self.precedence, Some(PrecedenceFlag::Mep)) {
            console.warn(&[outcome::problem(
                "--precedence",
                Code::Unused,
                "a sheet has textbook precedence",
            )])?;
        }
        let lang = named.or(self.lang);
        let is_mep = lang.map_or(self.grammar.is_none(), |language| language == Language::Mep);
        Ok(Self { lang, precedence: is_mep.then_some(PrecedenceFlag::Textbook), ..self.clone() })
    }

    fn ignored(&self, language: Language, has_table: bool) -> Vec<Diagnostic> {
        let has_macros = !self.macros.is_empty() || !self.macro_files.is_empty();
        let flags = [
            (
                "--precedence",
                self.precedence.is_some() && language != Language::Mep,
                "write brackets",
            ),
            (
                "--decimal",
                self.decimal == Some(',') && !has_marks(language) && !has_table,
                "write decimals with a point",
            ),
            (
                "--separator",
                self.separator != ',' && !has_marks(language),
                "separate arguments with commas",
            ),
            (
                "--macro",
                has_macros && !language.is_notation() && !self.is_for_document,
                "define a function with `--def`",
            ),
        ];
        let warning = |(flag, _, help)| {
            outcome::problem(flag, Code::Unused, format!("this has no effect in {language}"))
                .with_help(help)
        };
        flags.into_iter().filter(|(_, is_ignored, _)| *is_ignored).map(warning).collect()
    }

    /// Builds the options for `language`. Flags that it does not use are omitted, because they
    /// would cause a warning on every formula.
    pub fn options_for(&self, language: Language, console: &Console) -> Options {
        let mut options = console
            .allowed
            .iter()
            .copied()
            .fold(Options::new(language), Options::allow)
            .precedence(match (self.precedence, language) {
                (Some(PrecedenceFlag::Textbook), Language::Mep) => Precedence::Textbook,
                _ => Precedence::Mep,
            })
            .engine(match self.engine {
                EngineFlag::Lalrpop => Engine::Lalrpop,
                EngineFlag::Pest => Engine::Pest,
            })
            .degrees(self.degrees)
            .max_length(self.max_length);
        if has_marks(language) {
            options = options.decimal(self.decimal.unwrap_or('.')).separator(self.separator);
        }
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

    /// Returns a session with the `--def` definitions and this number type.
    pub fn session(
        &self,
        options: &Options,
        number_type: &TypeFlag,
        console: &mut Console,
    ) -> Outcome<Session> {
        let definitions = self.definitions(options, console)?;
        Ok(Session::new(options).number_type(number_type.number_type).define(definitions))
    }
}

fn has_marks(language: Language) -> bool {
    matches!(language, Language::AsciiMath | Language::AsciiMath2Ml)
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
