//! The value of a `--var`: a number, or else a calculation in MEP with textbook precedence.

use exprloom::vm::{Number, NumberType};
use exprloom::{Code, Diagnostic, Error, Formula, Language, Options, Precedence, Source, Symbols};

use crate::language_flags::LanguageFlags;

/// How far a number type may round a value in silence.
const TOLERANCE: f64 = 0.01;

pub struct ValueReader<'a> {
    /// How the formula that takes the values is read. An image does not say.
    pub formula: Option<&'a Options>,
    pub degrees: bool,
    pub allow_nonfinite: bool,
}

impl<'a> ValueReader<'a> {
    pub fn new(formula: &'a Options, flags: &LanguageFlags, allow_nonfinite: bool) -> Self {
        Self { formula: Some(formula), degrees: flags.degrees, allow_nonfinite }
    }

    pub fn read<T: Number>(&self, name: &str, text: &str) -> Result<(T, Vec<Diagnostic>), Error> {
        let source = Source::from(text).named(format!("<--var {name}>"));
        let (value, mut warnings) = self.value::<T>(&source)?;
        let warning = |code, message: String, label: &str| {
            Diagnostic::new(code, source.clone(), message).with_label(0..text.len(), label)
        };
        let real = |value: &T| value.real_value().filter(|value| value.is_finite());
        if let Some(other) =
            self.in_formula::<T>(&source).filter(|other| real(other) != real(&value))
        {
            let message = format!(
                "`{text}` is {} here, but {} in a formula",
                value.display(),
                other.display()
            );
            let help = match has_leading_zero(text) {
                true => "leave the leading zero out",
                false => "write brackets, or the number itself",
            };
            warnings
                .push(warning(Code::SurprisingReading, message, "reads two ways").with_help(help));
        }
        if T::TYPE != NumberType::F64
            && warnings.is_empty()
            && let (Some(actual), Ok((ideal, _))) = (real(&value), self.value::<f64>(&source))
            && (actual - ideal).abs() > TOLERANCE * ideal.abs()
            && (T::TYPE != NumberType::DYNAMIC || !self.is_tcl())
        {
            let message = format!(
                "`{text}` is {:.4} in {}, not {:.4}",
                actual.display(),
                T::TYPE,
                ideal.display()
            );
            warnings.push(warning(Code::InexactConstant, message, "off by more than 1%"));
        }
        Ok((value, warnings))
    }

    fn is_tcl(&self) -> bool {
        self.formula.is_some_and(|options| options.language() == Language::Tcl)
    }

    fn value<T: Number>(&self, source: &Source) -> Result<(T, Vec<Diagnostic>), Error> {
        let text = source.text().trim();
        // Only in Tcl does a leading zero make a number octal.
        let is_decimal = self.formula.is_some() && !self.is_tcl() && has_leading_zero(text);
        if let Some(value) =
            T::parse(text).filter(|_| !is_decimal || T::TYPE != NumberType::DYNAMIC)
        {
            return Ok((value, Vec::new()));
        }
        let options =
            Options::new(Language::Mep).precedence(Precedence::Textbook).degrees(self.degrees);
        self.calculate(&options.allow(Code::AlwaysFails), source)
    }

    /// The same text as part of the formula, if it could have another value there.
    fn in_formula<T: Number>(&self, source: &Source) -> Option<T> {
        let text = source.text().trim();
        let options =
            self.formula.filter(|_| T::parse(text).is_none() || has_leading_zero(text))?;
        Some(self.calculate(options, source).ok()?.0)
    }

    fn calculate<T: Number>(
        &self,
        options: &Options,
        source: &Source,
    ) -> Result<(T, Vec<Diagnostic>), Error> {
        let formula = Formula::parse_leniently(options, source.clone());
        let program = formula.compile::<T>(&Symbols::new().variables([""; 0]))?;
        let (value, lost) = program.run_checked(&mut [], !self.allow_nonfinite)?;
        Ok((value, program.warnings().iter().cloned().chain(lost).collect()))
    }
}

fn has_leading_zero(text: &str) -> bool {
    matches!(text.trim_start_matches(['-', '+']).as_bytes(), [b'0', b'0'..=b'9', ..])
}
