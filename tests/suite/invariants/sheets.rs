//! What must hold for any text as a sheet, or as a document.

use exprloom::analysis::Question;
use exprloom::sheet::{Calculator, Quantity};
use exprloom::vm::{self, Number, NumberType, Table};
use exprloom::{Document, Language, Markup, NumberVisitor, Options, Sheet, Symbols};

use super::{are_sound, is_well_formed};

fn options() -> Options {
    Options::new(Language::Mep).max_expansion(2000)
}

fn some_type(types: &[NumberType], text: &str) -> NumberType {
    types[text.len() % types.len()]
}

/// Puts every input and state at one end of its range, or else at 1. False if the type cannot hold that.
fn set_to_ends<T: Number>(sheet: &Sheet, calculator: &mut Calculator<T>, ends: usize) -> bool {
    let given = Vec::from_iter(sheet.inputs().chain(sheet.states()));
    given.into_iter().enumerate().all(|(place, quantity)| {
        let value = match quantity.range() {
            Some(range) if ends >> (place % 8) & 1 == 1 && quantity.step().is_none() => {
                *range.end()
            }
            Some(range) => *range.start(),
            None => 1.0,
        };
        let value =
            T::parse(&(value + 0.0).to_string()).filter(|held| held.real_value() == Some(value));
        value.is_some_and(|value| calculator.set(quantity.name(), value).is_ok())
    })
}

/// A text gives well-formed markup, and an image that runs as the host does, or sound diagnostics.
pub fn sheet(text: &str) {
    let sheet = Sheet::parse_leniently(options(), text);
    is_well_formed(&sheet.render(Markup::MathMl));
    assert!(!sheet.render(Markup::Html).contains("<script"));
    some_type(NumberType::ALL, text).visit(Runs(&sheet));
}

struct Runs<'a>(&'a Sheet);

impl NumberVisitor for Runs<'_> {
    type Output = ();

    fn visit<T: Number + Send + Sync>(self) {
        let (Self(sheet), symbols) = (self, Symbols::<T>::new());
        are_sound(&sheet.check(&symbols));
        let Ok(calculator) = sheet.compile(&symbols) else { return };
        let mut calculator = calculator.allow_nonfinite(true);
        assert_eq!(
            calculator.to_c("s", false).matches("*/").count(),
            calculator.to_c("s", false).matches("/*").count()
        );
        if !set_to_ends(sheet, &mut calculator, 1) {
            return;
        }
        let (program, before) = (calculator.program().clone(), calculator.clone());
        let (names, image) = (Vec::from_iter(program.variables()), program.image());
        let start = |name: &&str| before.get(name).cloned().unwrap_or(T::from_bool(false));
        let mut variables = Vec::from_iter(names.iter().map(start));
        let bindings = Table::new(&names).library(T::LIBRARY);
        let loaded = vm::Program::load(&image, &bindings).unwrap();
        let on_device =
            loaded.run(&mut variables, &mut vec![T::from_bool(false); loaded.scratch_len()]);
        assert_eq!(calculator.run().is_ok(), on_device.is_ok());
        for (name, value) in names.iter().zip(&variables).filter(|_| on_device.is_ok()) {
            assert_eq!(
                calculator.get(name).unwrap().display().to_string(),
                value.display().to_string()
            );
        }

        let inputs =
            Vec::from_iter(sheet.inputs().map(Quantity::name).map(|name| (name, start(&name))));
        match sheet.work(&symbols, &inputs) {
            Ok(worked) => {
                is_well_formed(&worked.render(Markup::MathMl));
                assert!(!worked.page(&symbols).contains("<script"));
            }
            Err(error) => are_sound(error.diagnostics()),
        }
    }
}

/// What the analysis says of a sheet is true at the ends of its ranges.
pub fn analysis(text: &str) {
    let types =
        [NumberType::F64, NumberType::F32, NumberType::I32, NumberType::I64, NumberType::Q16_16];
    some_type(&types, text).visit(Analyses(&Sheet::parse_leniently(options(), text)));
}

struct Analyses<'a>(&'a Sheet);

impl NumberVisitor for Analyses<'_> {
    type Output = ();

    fn visit<T: Number + Send + Sync>(self) {
        let (Self(sheet), symbols) = (self, Symbols::<T>::new());
        let analysis = match sheet.analyze(&symbols, &Question::new().effort(1)) {
            Ok(analysis) => analysis,
            Err(error) => return are_sound(error.diagnostics()),
        };
        are_sound(&analysis.errors());
        assert!(!analysis.to_string().contains('\u{1B}'));
        let is_ranged = sheet.inputs().chain(sheet.states()).all(|given| given.range().is_some());
        for ends in (0..8).filter(|_| is_ranged) {
            let mut calculator = sheet.compile(&symbols).unwrap();
            if !set_to_ends(sheet, &mut calculator, ends) {
                continue;
            }
            if !calculator.run().is_ok_and(|warnings| warnings.is_empty()) {
                assert!(!analysis.faults().is_empty());
                continue;
            }
            for output in analysis.outputs() {
                let value = calculator.get(output.name().unwrap()).unwrap().real_value().unwrap();
                assert!(output.range().unwrap().contains(&value), "{value}\n{analysis}");
            }
        }
    }
}

/// A text is typeset or gets sound diagnostics, and one with no code in it keeps every byte.
pub fn markdown(text: &str) {
    let (document, symbols) = (Document::parse(options(), text), Symbols::<f64>::new());
    are_sound(&document.check(&symbols));
    for markup in [Markup::MathMl, Markup::Latex] {
        match document.typeset(markup, &symbols, &[]) {
            Ok(typeset) => {
                assert!(text.contains(['`', '~']) || typeset.markdown() == text);
                assert!(typeset.page(|_| None).contains("default-src 'none'"));
            }
            Err(error) => are_sound(error.diagnostics()),
        }
    }
}
