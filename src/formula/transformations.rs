//! The methods that make one formula from another.

use std::collections::BTreeSet;

use super::{Formula, Origin};
use crate::diagnostic::{Error, Report};
use crate::ir::Expression;
use crate::language::Language;
use crate::options::Options;
use crate::symbols::Symbols;
use crate::transform::{self, Replacement};
use crate::vm::Number;

/// A transformed formula displays as MEP, so it cannot hold strings or statements. A name that the
/// formula does not have gets a warning.
impl Formula {
    /// Returns the formula with the definitions of `symbols` inlined. The variables of `symbols` also
    /// decide whether a name such as `e` is a constant.
    pub fn inline<T: Number>(&self, symbols: &Symbols<T>) -> Result<Self, Error> {
        let (plain, mut report) = self.plain(Some(symbols))?;
        transform::check_writable(&plain.tree, &mut report);
        Self::built(Some(plain), self.options.clone(), report, self.lost().to_vec())
    }

    /// Puts formulas in place of variables, all at once.
    ///
    /// ```
    /// # use exprloom::Formula;
    /// let area: Formula = "pi * r^2".parse()?;
    /// assert_eq!(area.substitute(&[("r", &"d/2".parse()?)])?.to_string(), "pi*(d/2)^2");
    /// # Ok::<(), exprloom::Error>(())
    /// ```
    pub fn substitute(&self, replacements: &[(&str, &Self)]) -> Result<Self, Error> {
        let (mut plain, mut reports) = (Vec::new(), Vec::new());
        for &(name, formula) in replacements {
            let (expression, mut report) = formula.plain::<f64>(None)?;
            transform::check_writable(&expression.tree, &mut report);
            report.check()?;
            plain.push((name, Replacement::Formula(expression)));
            reports.push(report);
        }
        self.replace(&plain, &reports)
    }

    /// Gives variables other names, all at once. Each pair is the old name and the new one.
    pub fn rename(&self, names: &[(&str, &str)]) -> Result<Self, Error> {
        let replacements = names.iter().map(|&(old, new)| (old, Replacement::Variable(new)));
        self.replace(&Vec::from_iter(replacements), &[])
    }

    /// Returns the derivative with respect to a variable, as a real number, with all others held constant.
    ///
    /// Where `abs`, `min`, `max` or `if` has a corner, it is that of one side, or 0 for `abs`. What
    /// moves in jumps, such as `floor`, is an error unless it stands in the condition of an `if`.
    ///
    /// ```
    /// # use exprloom::Formula;
    /// let formula: Formula = "a*x^3 + sin(2x)".parse()?;
    /// assert_eq!(formula.differentiate("x")?.to_string(), "3a*x^2 + 2*cos(2x)");
    /// # Ok::<(), exprloom::Error>(())
    /// ```
    pub fn differentiate(&self, variable: &str) -> Result<Self, Error> {
        self.derivative::<f64>(variable, None)
    }

    /// Like [`differentiate`](Self::differentiate), through the definitions of `symbols`.
    pub fn differentiate_with<T: Number>(
        &self,
        variable: &str,
        symbols: &Symbols<T>,
    ) -> Result<Self, Error> {
        self.derivative(variable, Some(symbols))
    }

    fn derivative<T: Number>(
        &self,
        variable: &str,
        symbols: Option<&Symbols<T>>,
    ) -> Result<Self, Error> {
        let (plain, mut report) = self.plain(symbols)?;
        let names = self.check_names(&plain, [variable], &mut report);
        let variable = transform::own_spelling(&plain, variable);
        let derivative = transform::differentiate(&plain, &variable, &self.options, &mut report);
        let options = Options { language: Language::Mep, ..self.options.clone() };
        Self::built(derivative, options, report, names)
    }

    fn replace(
        &self,
        replacements: &[(&str, Replacement<'_>)],
        reports: &[Report],
    ) -> Result<Self, Error> {
        let (plain, mut report) = self.plain::<f64>(None)?;
        transform::check_writable(&plain.tree, &mut report);
        report.check()?;
        reports.iter().for_each(|other| report.extend(other));
        self.check_names(&plain, replacements.iter().map(|(name, _)| *name), &mut report);
        let replaced = transform::substitute(&plain, replacements, &self.options, &mut report);
        // A new name may be empty, which MEP could not write, so the result is checked again.
        replaced.iter().for_each(|replaced| transform::check_writable(&replaced.tree, &mut report));
        Self::built(replaced, self.options.clone(), report, self.lost().to_vec())
    }

    /// Warns of each wanted name that the formula lacks. Returns the names that it has or once had.
    fn check_names<'a>(
        &self,
        plain: &Expression,
        wanted: impl IntoIterator<Item = &'a str>,
        report: &mut Report,
    ) -> Vec<String> {
        let tree = &plain.tree;
        let own = tree.ids().filter_map(|node| transform::name_of(tree, node));
        let names: BTreeSet<&str> = own.chain(self.lost().iter().map(String::as_str)).collect();
        for name in wanted {
            if !names.contains(&*transform::own_spelling(plain, name)) {
                transform::no_such_variable(
                    report,
                    tree.span(tree.root()),
                    name,
                    names.iter().copied(),
                );
            }
        }
        names.into_iter().map(str::to_owned).collect()
    }

    fn lost(&self) -> &[String] {
        match &self.origin {
            Origin::Parsed => &[],
            Origin::Built { lost } => lost,
        }
    }
}
