//! A sheet's run, step by step.

use super::entry::Kind;
use super::{Sheet, build, unlisted};
use crate::diagnostic::{Error, Span};
use crate::ir::LabelledToken;
use crate::runtime::Monitor;
use crate::symbols::Symbols;
use crate::syntax;
use crate::trace::{Evaluation, Trace};
use crate::vm::Number;

impl Sheet {
    /// Runs it once, and keeps every stage and step. A failure of the run is part of the trace.
    pub fn trace<T: Number>(
        &self,
        symbols: &Symbols<T>,
        inputs: &[(&str, T)],
    ) -> Result<Trace, Error> {
        let calculator = self.prepare(symbols, inputs)?;
        calculator.check_inputs()?;
        let build::Built { program, probes, .. } = build::build(&self.0, &unlisted(symbols), true)?;
        let (mut monitor, mut values) = (Monitor::new(&program), calculator.values().to_vec());
        let result = monitor.run(&mut (), &mut values, true).map(|_| None);
        let lost = monitor.lost_fault().filter(|_| result.is_ok());
        let shown = |name: &str| {
            Some(format!("{name} = {}", values[program.variable_index(name)?].display()))
        };
        let outputs =
            Vec::from_iter(self.outputs().filter_map(|output| shown(output.name()))).join("; ");
        let evaluation = Evaluation { probes: Some(probes), probed: &monitor.probed, result };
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

    /// Those of each value's formula, under its name.
    fn tokens(&self) -> Vec<LabelledToken> {
        let mut tokens = Vec::new();
        for entry in self
            .0
            .entries
            .values()
            .filter(|entry| matches!(entry.kind, Kind::Value | Kind::Output | Kind::Next))
        {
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
