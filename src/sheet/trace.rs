//! Traces a sheet's run step by step.

use super::entry::definition_index;
use super::{Sheet, unlisted};
use crate::compile::Probes;
use crate::diagnostic::{Error, Span};
use crate::formula::{Evaluation, Trace};
use crate::graph::Module;
use crate::ir::{Expression, LabelledToken, Outline};
use crate::runtime::Monitor;
use crate::symbols::Symbols;
use crate::syntax;
use crate::vm::Number;

impl Sheet {
    /// Runs the sheet once, and records every stage and step. A failure of the run is part of the
    /// trace.
    pub fn trace<T: Number>(
        &self,
        symbols: &Symbols<T>,
        inputs: &[(&str, T)],
    ) -> Result<Trace, Error> {
        let callers = unlisted(symbols);
        let (calculator, program, probes) =
            self.with_checked(&callers, true, |mut compilation, layout| {
                let calculator = self.calculator(&mut compilation, layout, &callers, inputs)?;
                let (program, probes) = compilation.probed(&callers)?;
                let tree = self.outline(compilation.checked.folder.module);
                Ok((calculator, program, Probes { tree, ..probes }))
            })?;
        calculator.check_inputs()?;
        let (mut monitor, mut values) = (Monitor::new(&program), calculator.values().to_vec());
        let result = monitor.run(&mut (), &mut values, true).map(|_| None);
        let lost = monitor.lost_fault().filter(|_| result.is_ok());
        let shown = |name: &str| {
            Some(format!("{name} = {}", values[program.variable_index(name)?].display()))
        };
        let outputs =
            Vec::from_iter(self.outputs().filter_map(|output| shown(output.name()))).join("; ");
        let evaluation = Evaluation { probes, probed: &monitor.probed, result };
        let trace = Trace::new(
            self.tokens(),
            evaluation,
            |_| T::TYPE.to_string(),
            calculator.program(),
            &[],
        )?;
        Ok(trace
            .with_result(T::TYPE.to_string(), outputs)
            .warning_of(calculator.outside_ranges().into_iter().chain(lost)))
    }

    /// Returns the tree of each value, under its name.
    fn outline(&self, module: &Module<'_>) -> Vec<Outline> {
        let mut outline = Vec::new();
        for entry in self.0.entries.values().filter(|entry| entry.is_value()) {
            let label = format!("{}=", entry.name);
            outline.push(Outline { label, depth: 0, span: entry.name_span });
            let expression =
                definition_index(entry, &module.symbols).and_then(|at| module.expression(at));
            let lines = expression.into_iter().flat_map(Expression::outline);
            outline.extend(lines.map(|line| Outline {
                depth: line.depth + 1,
                span: line.span.shifted(entry.statement.start()),
                ..line
            }));
        }
        outline
    }

    /// Returns the tokens of each value's formula, under its name.
    fn tokens(&self) -> Vec<LabelledToken> {
        let mut tokens = Vec::new();
        for entry in self.0.entries.values().filter(|entry| entry.is_value()) {
            let Some(statement) =
                entry.definition.as_ref().map(|definition| definition.report.source())
            else {
                continue;
            };
            let (formula, start) = (
                syntax::definition::without_head(statement.text(), entry.formula_start),
                statement.whole().map_or(0, |(_, start)| start),
            );
            tokens.push(LabelledToken { label: "VALUE", span: entry.name_span, depth: 0 });
            let own = syntax::labelled_tokens(&formula.into(), &self.0.options).into_iter();
            tokens.extend(own.map(|token| LabelledToken {
                span: Span::shifted(token.span, start),
                depth: token.depth + 1,
                ..token
            }));
        }
        tokens
    }
}
