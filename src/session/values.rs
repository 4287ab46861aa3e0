//! Reads a value that a user gave: a number, or else a calculation in MEP with textbook precedence.

use super::Session;
use crate::compile::is_far_off;
use crate::diagnostic::{Code, Diagnostic, Error, Source};
use crate::formula::Formula;
use crate::language::{Language, Precedence};
use crate::options::Options;
use crate::symbols::Symbols;
use crate::tcl;
use crate::vm::{Number, NumberType};

impl Session {
    pub(crate) fn value_names(&self) -> impl Iterator<Item = &str> {
        self.values.iter().map(|(name, _)| name.as_str())
    }

    pub(super) fn values<T: Number>(&self) -> Result<Vec<(&str, T)>, Error> {
        let values = self.values.iter();
        values
            .map(|(name, text)| Ok((&**name, self.read(&source_of(name, text), true)?.0)))
            .collect()
    }

    pub(super) fn tcl_scope(&self) -> tcl::Scope {
        let mut scope = tcl::Scope::new();
        self.values.iter().for_each(|(name, text)| scope.set(name, text.as_str()));
        scope
    }

    /// Reads a value as [`set`](Self::set) does, but in `f64`, and returns it with any warnings.
    pub fn read_real(&self, name: &str, text: &str) -> Result<(f64, Vec<Diagnostic>), Error> {
        self.check_value(name, text)
    }

    pub(super) fn check_value<T: Number>(
        &self,
        name: &str,
        text: &str,
    ) -> Result<(T, Vec<Diagnostic>), Error> {
        let source = source_of(name, text);
        let (value, mut warnings) = self.read::<T>(&source, self.allows_nonfinite)?;
        let real = |value: &T| value.real_value().filter(|value| value.is_finite());
        if let Some(other) = self.in_formula(&source).filter(|other| real(other) != real(&value)) {
            let shown = [&value, &other].map(|value| value.display().to_string());
            warnings.push(two_readings(&source, shown));
        } else if let Some(actual) = real(&value).filter(|_| warnings.is_empty()) {
            warnings.extend(self.check_rounding(&source, actual, T::TYPE));
        }
        Ok((value, warnings))
    }

    fn check_rounding(
        &self,
        source: &Source,
        actual: f64,
        held_in: NumberType,
    ) -> Option<Diagnostic> {
        // Tcl's own division of integers is what its users expect.
        if held_in == NumberType::F64 || (held_in == NumberType::DYNAMIC && self.is_tcl()) {
            return None;
        }
        let ideal = self.read::<f64>(source, false).ok()?.0;
        is_far_off(actual, ideal).then(|| {
            let (text, [actual, ideal]) = (source.text(), [&actual, &ideal].map(f64::display));
            let message = format!("`{text}` is {actual:.4} in {held_in}, not {ideal:.4}");
            Diagnostic::new(Code::InexactConstant, source.clone(), message)
                .with_label(0..text.len(), "off by more than 1%")
        })
    }

    fn read<T: Number>(
        &self,
        source: &Source,
        allows_nonfinite: bool,
    ) -> Result<(T, Vec<Diagnostic>), Error> {
        let text = source.text().trim();
        // `dynamic` parses as Tcl does, but only in Tcl does a leading zero make a number octal.
        let is_decimal = !self.is_for_image && !self.is_tcl() && has_leading_zero(text);
        if let Some(value) =
            T::parse(text).filter(|_| !is_decimal || T::TYPE != NumberType::DYNAMIC)
        {
            return Ok((value, Vec::new()));
        }
        let options = Options::new(Language::Mep).precedence(Precedence::Textbook);
        let options = options.degrees(self.options.degrees).allow(Code::AlwaysFails);
        calculate(&options, source, allows_nonfinite)
    }

    /// Returns what the same text would be as a part of the formula, if that could be another value.
    fn in_formula<T: Number>(&self, source: &Source) -> Option<T> {
        let text = source.text().trim();
        let may_differ = !self.is_for_image && (T::parse(text).is_none() || has_leading_zero(text));
        may_differ
            .then(|| calculate(&self.options, source, self.allows_nonfinite).ok())?
            .map(|(value, _)| value)
    }
}

fn calculate<T: Number>(
    options: &Options,
    source: &Source,
    allows_nonfinite: bool,
) -> Result<(T, Vec<Diagnostic>), Error> {
    let formula = Formula::parse_leniently(options, source.clone());
    let program = formula.compile::<T>(&Symbols::new().variables([""; 0]))?;
    let (value, lost) = program.run_checked(&mut [], !allows_nonfinite)?;
    Ok((value, program.warnings().iter().cloned().chain(lost).collect()))
}

fn source_of(name: &str, text: &str) -> Source {
    Source::from(text).named(format!("<--var {name}>"))
}

fn two_readings(source: &Source, [here, in_formula]: [String; 2]) -> Diagnostic {
    let text = source.text();
    let message = format!("`{text}` is {here} here, but {in_formula} in a formula");
    let help = match has_leading_zero(text) {
        true => "leave the leading zero out",
        false => "write brackets, or the number itself",
    };
    Diagnostic::new(Code::SurprisingReading, source.clone(), message)
        .with_label(0..text.len(), "reads two ways")
        .with_help(help)
}

fn has_leading_zero(text: &str) -> bool {
    matches!(text.trim_start_matches(['-', '+']).as_bytes(), [b'0', b'0'..=b'9', ..])
}
