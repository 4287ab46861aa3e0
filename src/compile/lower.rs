//! Makes a plan's steps of each part of a resolved formula.

use std::collections::HashMap;

use super::plan::{Action, Branches, Plan, Value};
use super::{Target, diagnostics, table};
use crate::diagnostic::Span;
use crate::ir::{Meaning, Points};
use crate::operation::{Constant, HostOperation, Operation};
use crate::resolve::{Consumer, Site};
use crate::symbols::Symbols;
use crate::vm::instruction::Op;
use crate::vm::{Number, NumberType};

/// A step that a trace shows.
pub(crate) struct Probe {
    pub word: String,
    pub span: Span,
    /// Of the stack that has its value on top.
    pub height: usize,
    /// Whether it takes that value off again.
    pub assigns: bool,
}

/// What a step stands for in real numbers, which the analysis needs to know.
#[cfg_attr(not(feature = "analysis"), expect(dead_code, reason = "only the analysis reads them"))]
pub(crate) enum Mark {
    /// In decimal.
    Literal(String),
    Constant(Constant),
    /// The step gives a table's argument, and those after it look that up.
    Table {
        name: String,
        points: Points,
        last_step: usize,
    },
}

pub(super) struct Lowering<'a, T> {
    pub plan: Plan<T>,
    pub probes: Option<Vec<Probe>>,
    /// By the index of a step, if they were asked for.
    pub marks: Option<HashMap<usize, Mark>>,
    /// For a sheet, what each of the symbols' variables is in the program.
    pub variables: Vec<Value>,
    symbols: &'a Symbols<T>,
    target: Target,
    /// That of the formula's vocabulary, which a definition's may not share.
    pub has_typed_numbers: bool,
    /// The conditionals that are open.
    branches: Vec<Branches>,
}

impl<T: Number> Consumer for Lowering<'_, T> {
    type Value = Value;

    #[inline]
    fn number(&mut self, spelling: &str, site: &mut Site<'_>) -> Value {
        let literals = site.vocabulary().literals;
        // On the host, `eq` sees how a number in Tcl is spelt.
        let value = match self.target == Target::Host && site.vocabulary().has_typed_numbers {
            true => T::parse(spelling),
            false => literals.value(spelling),
        };
        // Only a long literal can be too small for a double.
        if spelling.len() > 5
            && T::TYPE == NumberType::F64
            && value.as_ref().is_some_and(|value| value.is_true() == Ok(false))
        {
            diagnostics::check_underflow(site, spelling);
        }
        let value = self.literal(spelling, value, site);
        self.mark(value, site, || Some(Mark::Literal(literals.in_decimal(spelling)?.into_owned())))
    }

    fn text(&mut self, text: &str, site: &mut Site<'_>) -> Value {
        if self.target == Target::Image {
            diagnostics::not_on_a_device(site, "strings");
            return Value::NONE;
        }
        self.literal(text, T::parse(text), site)
    }

    #[inline]
    fn variable(&mut self, index: usize, _: &str, site: &mut Site<'_>) -> Value {
        let value = self.variables.get(index).copied().unwrap_or(Value::Variable(index as u32));
        self.mark(value, site, || None)
    }

    fn named_constant(&mut self, name: &str, _: &mut Site<'_>) -> Value {
        self.symbols
            .find_constant(name)
            .map_or(Value::NONE, |value| self.plan.constant(value.clone()))
    }

    fn unknown_variable(&mut self, name: &str, site: &mut Site<'_>) -> Option<Value> {
        (self.target == Target::Host).then(|| {
            let name = self.text(name, site);
            self.ask_host(HostOperation::Variable, &[name], site)
        })
    }

    fn refuses(&mut self, operation: HostOperation, site: &mut Site<'_>) -> bool {
        if self.target == Target::Image {
            diagnostics::not_on_a_device(
                site,
                match operation {
                    HostOperation::Command => "commands",
                    HostOperation::Random | HostOperation::Seed => "random numbers",
                    HostOperation::Element => "arrays with a computed index",
                    _ => "strings",
                },
            );
        }
        self.target == Target::Image
    }

    fn takes_unknown_functions(&self) -> bool {
        false
    }

    fn call(
        &mut self,
        name: &str,
        native: Option<usize>,
        arguments: &[Value],
        site: &mut Site<'_>,
    ) -> Value {
        let index = native.and_then(|index| u8::try_from(index).ok());
        let Some(index) = index.filter(|_| arguments.len() <= usize::from(u8::MAX)) else {
            diagnostics::call_too_large(site, name);
            return Value::NONE;
        };
        match &self.symbols.natives[usize::from(index)] {
            native if native.pure => self.plan.pure_call(index, native, arguments, site.origin()),
            _ => self.plan.call(index, arguments, site.origin()),
        }
    }

    #[cfg_attr(not(optimise_for_size), inline(always))]
    fn apply(&mut self, operation: Operation, operands: &[Value], site: &mut Site<'_>) -> Value {
        if let (true, &[_, divisor]) = (operation.divides(), operands) {
            self.plan.note_divisor(divisor);
        }
        if site.vocabulary().has_typed_numbers != self.has_typed_numbers
            && let Some(value) = self.across_arithmetics(operation, operands, site)
        {
            return value;
        }
        match (operation.opcode(), operands) {
            (Some(op), &[x, y]) if T::ORDERED => {
                self.plan.compute_inline(Action::Machine(op), [x, y], site.origin())
            }
            _ => self.operate(operation, operands, site),
        }
    }

    /// `a && b` is `if(a, truth(b), 0)`, and `a || b` is `if(a, 1, truth(b))`.
    fn lazy_operand(
        &mut self,
        operation: Operation,
        place: usize,
        operand: Value,
        site: &mut Site<'_>,
    ) {
        if place > 0 {
            return self.begin_else(operand, site.origin());
        }
        self.branches.push(self.plan.begin_if(operand, site.origin_of_child(0)));
        if operation == Operation::OrElse {
            let truth = self.plan.constant(T::from_bool(true));
            self.begin_else(truth, site.origin());
        }
    }

    fn end_lazy(&mut self, operation: Operation, mut last: Value, site: &mut Site<'_>) -> Value {
        if operation != Operation::If {
            last = self.plan.compute(
                Action::Machine(Op::Truth),
                [last, Value::NONE],
                site.origin_of_child(1),
            );
        }
        if operation == Operation::AndThen {
            self.begin_else(last, site.origin());
            last = self.plan.constant(T::from_bool(false));
        }
        self.branches
            .pop()
            .map_or(Value::NONE, |branches| self.plan.end_if(branches, last, site.origin()))
    }

    fn assign(&mut self, index: usize, _: &str, value: Value, site: &mut Site<'_>) -> Value {
        self.plan.assign(Value::Variable(index as u32), value, site.origin());
        Value::NONE
    }

    fn hold(&mut self, value: Value, site: &mut Site<'_>) -> Option<Value> {
        Some(self.plan.outlasting(value, site.origin()))
    }

    fn sequence(&mut self, statements: &[Value], _: &mut Site<'_>) -> Value {
        statements.last().copied().unwrap_or(Value::NONE)
    }

    fn is_constant(&mut self, value: Value) -> bool {
        self.plan.value_of(value).is_some()
    }

    fn constant_spelling(&mut self, value: Value) -> Option<String> {
        Some(self.plan.value_of(value)?.display().to_string())
    }

    fn wants_probes(&self) -> bool {
        self.probes.is_some()
    }

    fn probe(&mut self, value: Value, height: usize, site: &mut Site<'_>) {
        self.plan.probe(value, site.origin());
        let (word, assigns) = (
            site.expression.word(site.node),
            matches!(site.expression.tree.kind(site.node), Meaning::Assign(_)),
        );
        self.probes.get_or_insert_default().push(Probe {
            word,
            span: site.origin(),
            height,
            assigns,
        });
    }

    fn probe_named(&mut self, name: &str, value: Value, height: usize, span: Span) {
        self.plan.probe(value, span);
        self.probes.get_or_insert_default().push(Probe {
            word: format!("{name}="),
            span,
            height,
            assigns: true,
        });
    }

    fn interpolate(&mut self, name: &str, points: &Points, x: Value, site: &mut Site<'_>) -> Value {
        let (first_step, x) = (self.plan.steps.len(), self.mark(x, site, || None));
        let value = table::interpolate(&mut self.plan, points, x, site);
        if let Some(marks) = &mut self.marks {
            let last_step = self.plan.steps.len() - 1;
            marks.insert(
                first_step,
                Mark::Table { name: name.to_owned(), points: points.clone(), last_step },
            );
        }
        value
    }

    fn begin_once(&mut self, cell: usize) {
        let branches = self.plan.begin_if(Value::of_cell(cell).0, Span::default());
        self.branches.push(self.plan.begin_else(branches, Value::NONE, Span::default()));
    }

    fn end_once(&mut self, cell: usize, value: Value) -> Value {
        let (is_set, kept) = Value::of_cell(cell);
        let truth = self.plan.constant(T::from_bool(true));
        self.plan.store(kept, value);
        self.plan.store(is_set, truth);
        if let Some(branches) = self.branches.pop() {
            self.plan.end_if(branches, Value::NONE, Span::default());
        }
        // A constant must stay one, for the bounds of a sum.
        self.plan.value_of(value).cloned().map_or(kept, |constant| self.plan.constant(constant))
    }
}

impl<'a, T: Number> Lowering<'a, T> {
    pub(super) fn new(
        plan: Plan<T>,
        symbols: &'a Symbols<T>,
        target: Target,
        has_typed_numbers: bool,
        probed: bool,
    ) -> Self {
        Self {
            plan,
            probes: probed.then(Vec::new),
            marks: None,
            variables: Vec::new(),
            symbols,
            target,
            has_typed_numbers,
            branches: Vec::new(),
        }
    }

    #[cfg(feature = "analysis")]
    pub(super) fn marking(self) -> Self {
        Self { marks: Some(HashMap::new()), ..self }
    }

    /// If marks are wanted, gives the value a step of its own, which knows its place in the source.
    #[inline]
    pub(super) fn mark(
        &mut self,
        value: Value,
        site: &Site<'_>,
        mark: impl FnOnce() -> Option<Mark>,
    ) -> Value {
        let Some(marks) = &mut self.marks else { return value };
        marks.extend(mark().map(|mark| (self.plan.steps.len(), mark)));
        self.plan.copy(value, site.origin())
    }

    fn begin_else(&mut self, first_value: Value, span: Span) {
        if let Some(branches) = self.branches.last_mut() {
            *branches = self.plan.begin_else(*branches, first_value, span);
        }
    }
}
