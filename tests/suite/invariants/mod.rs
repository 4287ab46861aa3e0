//! What must hold for any input at all. The seeded tests and the fuzz targets both call these.

mod sheets;

use exprloom::emexpr::{Compiler, ErrorKind, Grammar, Scratch};
use exprloom::vm::{self, Arity, Fault, Function, Number, NumberType, Table};
use exprloom::workbench::{Engine, PestGrammar};
use exprloom::{
    Diagnostic, Format, Formula, Image, Language, Markup, NumberVisitor, Options, Program, Symbols,
    tcl,
};

pub use sheets::{analysis, markdown, sheet};

const VARIABLES: [&str; 3] = ["x", "y", "z"];

fn functions<T: Number>() -> [Function<T>; 1] {
    [Function::new("first", Arity::at_least(1), |(), arguments| Ok(arguments[0].clone()))]
}

fn symbols<T: Number>() -> Symbols<T> {
    let first = |arguments: &[T]| Ok(arguments[0].clone());
    Symbols::new().variables(VARIABLES).function("first", Arity::at_least(1), first)
}

fn values<T: Number>() -> [T; 3] {
    ["3", "0", "-2"].map(|text| T::parse(text).unwrap())
}

fn shown<T: Number, E>(result: Result<T, E>) -> Option<String> {
    result.ok().map(|value| value.display().to_string())
}

fn are_sound(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics.iter().take(3) {
        let labels = diagnostic.labels().iter().map(|label| label.range());
        for range in labels.chain(diagnostic.fixes().iter().map(|fix| fix.range())) {
            assert!(diagnostic.source().text().get(range).is_some(), "{diagnostic:?}");
        }
        for format in [Format::Rich, Format::Plain, Format::Short, Format::Narrated, Format::Json] {
            assert!(!diagnostic.render(format).contains('\u{1B}'));
        }
    }
}

fn is_well_formed(mathml: &str) {
    assert!(mathml.is_empty() || roxmltree::Document::parse(mathml).is_ok(), "{mathml}");
}

/// A text gives well-formed markup, and an image that runs as the host does, or sound diagnostics.
pub fn formula(options: Options, text: &str) {
    let language = options.language();
    let options = options.max_expansion(2000).max_integer_bits(2000);
    let [formula, unoptimised] = [true, false]
        .map(|optimise| Formula::parse_leniently(options.clone().optimise(optimise), text));
    is_well_formed(&formula.render(Markup::MathMl));
    assert!(!formula.render(Markup::Html).contains("<script"));
    assert!(!formula.render(Markup::Latex).contains('\n'));
    if language == Language::Tcl {
        let mut scope = tcl::Scope::new();
        scope.set("x", "3");
        if let Err(error) =
            tcl::Program::compile(&formula, &[]).and_then(|program| program.eval(&mut scope))
        {
            are_sound(error.diagnostics());
        }
        return Runs(&formula, &unoptimised).visit::<vm::Dynamic>();
    }
    NumberType::ALL[text.len() % NumberType::ALL.len()].visit(Runs(&formula, &unoptimised));
}

/// A formula, and the same without the optimiser.
struct Runs<'a>(&'a Formula, &'a Formula);

impl NumberVisitor for Runs<'_> {
    type Output = ();

    fn visit<T: Number + Send + Sync>(self) {
        let symbols = Symbols::<T>::new().variables(VARIABLES);
        let program = match self.0.compile(&symbols) {
            Ok(program) => program,
            Err(error) => return are_sound(error.diagnostics()),
        };
        are_sound(program.warnings());
        let (image, bindings) = (program.image(), Table::new(&VARIABLES).library(T::LIBRARY));
        let loaded = vm::Program::load(&image, &bindings).unwrap();
        let expected =
            shown(loaded.run(&mut values(), &mut vec![T::from_bool(false); loaded.scratch_len()]));
        runs_as(&program, &expected);
        self.1.compile(&symbols).iter().for_each(|plain| runs_as(plain, &expected));
        self.0.trace(&symbols, &[]).iter().for_each(|trace| assert!(!trace.to_string().is_empty()));
    }
}

fn runs_as<T: Number>(program: &Program<T>, expected: &Option<String>) {
    let mut evaluator = program.evaluator();
    evaluator.variables_mut().clone_from_slice(&values());
    assert_eq!(&shown(evaluator.eval()), expected);
    assert_eq!(&shown(program.eval(&values())), expected);
    let (columns, mut results) =
        (values::<T>().map(|value| vec![value; 16]), vec![T::from_bool(false); 16]);
    let outcome = program.eval_columns(&columns.each_ref().map(Vec::as_slice), &mut results);
    assert_eq!(&shown(outcome.map(|()| results.swap_remove(0))), expected);
    if let Err(error) = program.run_finite(&mut values()) {
        are_sound(error.diagnostics());
    }
}

/// What lalrpop reads without a diagnostic, pest reads alike.
pub fn engines(options: Options, text: &str) {
    let parse =
        |engine| Formula::parse_leniently(options.clone().max_depth(20).engine(engine), text);
    let (expected, found) = (parse(Engine::Lalrpop), parse(Engine::Pest));
    are_sound(&found.diagnostics());
    if expected.diagnostics().is_empty() {
        assert_eq!(ir(&found), ir(&expected), "{text:?}");
    }
}

/// Any pest grammar is refused, or reads a text or refuses that, alone and as each language's own.
pub fn grammar(grammar: &str, text: &str) {
    let loaded = match PestGrammar::load(grammar) {
        Ok(loaded) => loaded,
        Err(error) => return are_sound(error.diagnostics()),
    };
    match loaded.parse(loaded.rules().next().unwrap_or("none"), text) {
        Ok(tree) => assert_eq!(tree.to_string().lines().count(), tree.nodes().count()),
        Err(error) => are_sound(error.diagnostics()),
    }
    for language in [Language::Mep, Language::AsciiMath, Language::AsciiMath2Ml, Language::MEval] {
        edited(Options::new(language).grammar(grammar), text);
    }
}

/// The same, for an operator table.
pub fn operator_table(toml: &str, text: &str) {
    edited(Options::new(Language::EmExpr).operator_table(toml), text);
}

/// The same, for macros.
pub fn macros(macros: &str, text: &str) {
    for language in [Language::AsciiMath, Language::MEval] {
        edited(Options::new(language).macros(macros), text);
    }
}

/// Options with an edited part are refused, or read a text as any others do.
pub fn edited(options: Result<Options, exprloom::Error>, text: &str) {
    match options {
        Ok(options) => formula(options, text),
        Err(error) => are_sound(error.diagnostics()),
    }
}

/// All of the tree, with its spans and the order of its nodes, and the diagnostics.
pub fn ir(formula: &Formula) -> String {
    format!("{formula:?}").split_once(" ir: ").unwrap().1.to_owned()
}

/// The on-device compiler gives an image that loads and runs as the host's does, or names a size
/// that is enough.
pub fn device_compiler(language: Language, text: &str, image_size: usize, scratch_size: usize) {
    let functions = functions::<f32>();
    let bindings = Table::new(&VARIABLES).functions(&functions).library(f32::LIBRARY);
    let (mut buffer, mut scratch) = (vec![0; image_size], vec![Scratch::EMPTY; scratch_size]);
    let grammar = if language == Language::CExpr { &Grammar::CEXPR } else { &Grammar::STANDARD };
    match Compiler::new(&bindings).grammar(grammar).compile(text, &mut buffer, &mut scratch) {
        Ok(image) => {
            let program = vm::Program::load(image, &bindings).unwrap();
            let result = program.run(&mut values(), &mut vec![0.0; program.scratch_len()]);
            assert!(result.is_ok() || language == Language::CExpr);
            // Past 19 digits, a literal may differ in its last bit.
            let is_exact = text
                .split(|c: char| !c.is_ascii_digit() && c != '.')
                .all(|digits| digits.len() < 20);
            let formula = Formula::parse_leniently(language, text);
            if let (true, Ok(host)) = (is_exact, formula.compile(&symbols::<f32>())) {
                assert_eq!(shown(result), shown(host.eval(&values())), "{text:?}");
            }
        }
        Err(error) => match error.kind() {
            ErrorKind::BufferTooSmall(enough) => {
                assert!(enough > image_size);
                device_compiler(language, text, enough, scratch_size);
            }
            ErrorKind::ScratchTooSmall(enough) => {
                assert!(enough > scratch_size);
                device_compiler(language, text, image_size, enough);
            }
            _ => assert!(text.get(error.span()).is_some(), "{error:?}"),
        },
    }
}

/// Any bytes, as the counts and sections of an image whose signature and checksum are right: what
/// the verifier lets pass stays within its buffers, and runs alike on every machine.
pub fn image(number_type: u8, body: &[u8]) {
    let number_type = NumberType::ALL[usize::from(number_type) % NumberType::ALL.len()];
    number_type.visit(Loads(body));
}

struct Loads<'a>(&'a [u8]);

impl NumberVisitor for Loads<'_> {
    type Output = ();

    fn visit<T: Number + Send + Sync>(self) {
        let symbols = symbols::<T>();
        let sound = Formula::parse(Language::Mep, "x").unwrap().compile(&symbols).unwrap().image();
        // Up to the counts of variables and functions.
        let mut image = [&sound[..11], self.0].concat();
        image.extend(crc32fast::hash(&image).to_le_bytes());

        let listing = Image::read(&image).map(|image| image.to_string());
        let functions = functions::<T>();
        let bindings = Table::new(&VARIABLES).functions(&functions).library(T::LIBRARY);
        let Ok(loaded) = vm::Program::load(&image, &bindings) else { return };
        let result =
            loaded.run(&mut values(), &mut vec![T::from_bool(false); loaded.scratch_len()]);
        assert!(
            listing.is_ok()
                && !matches!(&result, Err(error) if error.fault() == Fault::ShortBuffer)
        );
        runs_as(&Program::from_image(&image, &symbols).unwrap(), &shown(result));
    }
}
