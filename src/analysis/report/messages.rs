//! Messages that describe faults and the causes of errors, with advice on how to fix them.

use crate::analysis::answer::at_input;
use crate::analysis::feedback::recurrence::Damping;
use crate::analysis::graph::sample::Sample;
use crate::analysis::graph::{Constant, Graph, Kind, NodeId};
use crate::analysis::libm::Libm;
use crate::analysis::numbers::figures::nearest;
use crate::analysis::numbers::{Interval, functions};
use crate::analysis::search::blame::Share;
use crate::analysis::steps::{Bits, FaultKind, Step};
use crate::analysis::{feedback, rules};
use crate::diagnostic::Source;
use crate::diagnostic::wording::quote;
use crate::vm::instruction::Op;
use crate::vm::{Builtin, NumberType};

/// Error amplification of at least this factor is reported.
const NOTABLE_GROWTH: f64 = 50.0;

const CLAMP_STABLE_STATE: &str = "the feedback is stable, but a proof takes every combination of states, and from a corner of any ranges one run leads outside. So wider ranges cannot help: clamp it, at limits that it does not reach in use";
const CLAMP_UNDAMPED_STATE: &str =
    "clamp it: the feedback does not pull it back, so it would leave a wider range too";
const ROUNDED_BITS: &str = "a bit operation may get a value that was rounded, whose real bits are not defined; write `>>` or `floor` for a division";

pub(crate) struct Messages<'a> {
    pub graph: &'a Graph,
    pub source: &'a Source,
}

impl Messages<'_> {
    fn text(&self, node: NodeId) -> &str {
        self.graph.nodes[node].span.of(self.source.text())
    }

    /// Returns true if the node is an operand of some `op` step. If `first` is set, it must be the
    /// first operand.
    fn is_used_by(&self, node: NodeId, op: Op, first: bool) -> bool {
        let uses = |[x, y, _]: [NodeId; 3]| x == node || (!first && y == node);
        let mut later = self.graph.nodes[node..].iter();
        later.any(|user| user.step() == Some(Step::Machine(op)) && uses(user.operands))
    }

    /// Describes the fault that a node had in the sample's last run.
    pub(crate) fn found_fault(&self, node: NodeId, kind: FaultKind, sample: &Sample<'_>) -> String {
        let (arithmetic, node) = (&self.graph.arithmetic, &self.graph.nodes[node]);
        let [x, y, _] = node
            .operands
            .map(|operand| (arithmetic.show)(sample.actual[operand].unwrap_or(Bits::ZERO)));
        let operation = match &node.kind {
            Kind::Keeps(state) => return format!("becomes {x}, outside {}", state.range),
            Kind::Step(Step::Machine(Op::Add)) => format!("{x} + {y}"),
            Kind::Step(Step::Machine(Op::Subtract)) => format!("{x} - {y}"),
            Kind::Step(Step::Machine(Op::Multiply)) => format!("{x} * {y}"),
            Kind::Step(Step::Machine(Op::Divide)) => format!("{x} / {y}"),
            Kind::Step(Step::Builtin(builtin)) if builtin.arity() == 1 => {
                format!("{}({x})", builtin.name())
            }
            Kind::Step(Step::Builtin(builtin)) if builtin.arity() == 2 => {
                format!("{}({x}, {y})", builtin.name())
            }
            Kind::NoCase => return "no case applies".to_owned(),
            _ => "this".to_owned(),
        };
        match kind {
            FaultKind::Overflow if arithmetic.is_float() => {
                format!("{operation} is infinite in {}", arithmetic.number_type)
            }
            FaultKind::Overflow => format!("{operation} does not fit {}", arithmetic.number_type),
            FaultKind::DivisionByZero => format!("{operation} divides by zero"),
            _ => format!("{operation} has no value"),
        }
    }

    /// Returns the message and the advice for a fault that was neither found nor ruled out. `at` is
    /// an input where the outcome depends on the device's functions.
    pub(crate) fn possible_fault(
        &self,
        node: NodeId,
        kind: FaultKind,
        at: Option<&[(String, String)]>,
    ) -> (String, String) {
        let message = format!("{kind} is not ruled out");
        match (self.unmodelled(node), at) {
            (Some((reason, advice)), _) => (format!("{message}, as {reason}"), advice.to_owned()),
            (None, Some(input)) => (
                format!("{message}{}, where the math library's error decides", at_input(input)),
                "clamp the operands, or narrow the ranges".to_owned(),
            ),
            (None, None) => {
                (message, "raise the effort, narrow the ranges, or clamp the operands".to_owned())
            }
        }
    }

    pub(crate) fn fault_advice(&self, id: NodeId, kind: FaultKind) -> String {
        let (arithmetic, node) = (&self.graph.arithmetic, &self.graph.nodes[id]);
        let step = node.step();
        let is_pole = matches!(
            step,
            Some(Step::Builtin(
                Builtin::LN | Builtin::LOG2 | Builtin::LOG10 | Builtin::LOG1P | Builtin::ATANH
            ))
        );
        match kind {
            FaultKind::Overflow
                if step == Some(Step::Machine(Op::Multiply))
                    && self.is_used_by(id, Op::Divide, true)
                    && !arithmetic.is_integer() =>
            {
                "divide first: write `a * (b / c)` for `a * b / c`".to_owned()
            }
            FaultKind::Overflow if !is_pole => {
                let (most, remedy) = match arithmetic.number_type {
                    NumberType::F64 => ("1.7e308".to_owned(), ""),
                    NumberType::I64 => ("9.2e18".to_owned(), ""),
                    NumberType::F32 => ("3.4e38".to_owned(), ", or in a wider type"),
                    _ => (arithmetic.range.high.floor().to_string(), ", or in a wider type"),
                };
                let limit = format!("every step must stay within ±{most}");
                match step == Some(Step::Machine(Op::Divide)) {
                    true => format!("{limit}: keep the divisor away from zero"),
                    false => format!("{limit}: work in larger units{remedy}"),
                }
            }
            FaultKind::OutOfRange => match feedback::damping(self.graph, node.operands[0]) {
                Some(Damping::Eventual) => CLAMP_STABLE_STATE.to_owned(),
                Some(Damping::Absent) => CLAMP_UNDAMPED_STATE.to_owned(),
                _ => "clamp it, or widen the state's range".to_owned(),
            },
            _ => "test for that case with `if`, or narrow the range".to_owned(),
        }
    }

    /// Looks for a function that `output` depends on and that the analysis cannot bound. Returns the
    /// reason, and advice.
    pub(crate) fn unmodelled(&self, output: NodeId) -> Option<(String, &'static str)> {
        const AVOID: &str = "write it with other functions, or replace it with a table";
        let arithmetic = &self.graph.arithmetic;
        let (libm, number_type) = (arithmetic.libm, arithmetic.number_type);
        let reason = |id: NodeId| {
            let builtin = match &self.graph.nodes[id].kind {
                Kind::Call(name) => {
                    let reason = format!("nothing is known of the function {}", quote(name));
                    return Some((reason, "clamp that function's result"));
                }
                Kind::Step(Step::Builtin(builtin)) => *builtin,
                _ => return None,
            };
            let name = builtin.name();
            if !rules::has_rule(builtin) {
                return Some((format!("the analysis has no model of `{name}`"), AVOID));
            }
            if libm == Libm::Avr && number_type == NumberType::F64 && arithmetic.calls_libm(builtin)
            {
                let advice = "choose the type f32 or q16.16";
                return Some(("avr-libc has no functions in f64".to_owned(), advice));
            }
            let is_unknown = functions::is_smooth(builtin)
                && arithmetic.is_float()
                && arithmetic.accuracy(builtin, [0.5, 2.0].map(Interval::point)).ulps
                    == f64::INFINITY;
            let reason =
                || format!("no accuracy is known for `{name}` in {number_type} with libm {libm}");
            is_unknown.then(|| (reason(), AVOID))
        };
        self.graph.cone(output).into_iter().find_map(reason)
    }

    /// Explains why no error bound is known for an output.
    pub(crate) fn why_unbounded(&self, output: NodeId) -> String {
        use Builtin as B;
        let is_bitwise = |&id: &NodeId| {
            let step = self.graph.nodes[id].step();
            matches!(step, Some(Step::Builtin(B::BIT_AND | B::BIT_OR | B::BIT_XOR | B::BIT_NOT)))
        };
        match self.unmodelled(output) {
            Some((reason, _)) => reason,
            None if self.graph.cone(output).iter().any(is_bitwise) => ROUNDED_BITS.to_owned(),
            None => "the real formula may be infinite nearby, or it needs more effort".to_owned(),
        }
    }

    /// Describes how a node contributes to the error, with advice if there is a simple fix.
    pub(crate) fn cause(
        &self,
        Share { node: id, growth, is_jump, meets_cancellation, .. }: Share,
    ) -> (String, Option<String>) {
        let (arithmetic, node) = (&self.graph.arithmetic, &self.graph.nodes[id]);
        if let Some(constant) = node.constant() {
            return self.constant(id, constant);
        }
        let what = match &node.kind {
            _ if is_jump => return ("a small error before this can make it jump".to_owned(), None),
            Kind::Step(Step::Machine(Op::Divide)) if arithmetic.is_integer() => {
                "the remainder is dropped"
            }
            Kind::Table(_) => "the table's numbers and lines are rounded",
            Kind::Step(Step::Builtin(Builtin::MIN | Builtin::MAX)) => {
                "exact arithmetic may select the other operand"
            }
            Kind::Step(Step::Builtin(builtin)) if *builtin != Builtin::FMA => {
                "the function is not exact"
            }
            _ => "this is rounded",
        };
        if !arithmetic.is_float()
            && node.step() == Some(Step::Machine(Op::Divide))
            && self.is_used_by(id, Op::Multiply, false)
        {
            return (
                format!("{what}, and a later multiplication amplifies the error"),
                Some("multiply first, if the product fits".to_owned()),
            );
        }
        match arithmetic.is_float() && growth >= NOTABLE_GROWTH {
            true => {
                let advice =
                    "nearly equal numbers are subtracted: rewrite the formula without that";
                (
                    format!("{what}, and later steps magnify that"),
                    meets_cancellation.then(|| advice.to_owned()),
                )
            }
            false => (what.to_owned(), None),
        }
    }

    fn constant(&self, id: NodeId, constant: &Constant) -> (String, Option<String>) {
        let arithmetic = &self.graph.arithmetic;
        let ideal = constant.near.ball().map_or(0.0, |ideal| ideal.high);
        let error = constant.enclosure.error.midpoint();
        let (actual, share) = (arithmetic.real(constant.actual), error / ideal);
        let (text, number_type) = (quote(self.text(id)), arithmetic.number_type);
        if share.abs() < 1e-5 || arithmetic.is_float() && share.abs() < 1e-3 {
            return (format!("{number_type} cannot hold {text} exactly"), None);
        }
        let how_far = match share.abs() < 1.0 && actual != 0.0 {
            true => format!(
                "{}% {}",
                nearest(100.0 * share.abs(), 2),
                if error < 0.0 { "low" } else { "high" }
            ),
            false => format!("not {}", nearest(ideal, 3)),
        };
        let advice = match (
            self.is_used_by(id, Op::Multiply, false) && !arithmetic.is_float(),
            constant.is_quotient,
        ) {
            (true, true) => Some("multiply first: write `x * a / b` for `x * (a / b)`".to_owned()),
            (true, false) if ideal.abs() < 1.0 && ideal.abs() * arithmetic.range.high > 1.0 => {
                Some(format!("divide by {} instead", nearest(ideal.recip(), 9)))
            }
            _ => None,
        };
        (
            format!(
                "{text} is {} in {number_type}, {how_far}",
                nearest(actual, if share.abs() < 1e-3 { 6 } else { 3 })
            ),
            advice,
        )
    }
}
