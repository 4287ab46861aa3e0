//! Bounds relative errors, for float types.
//!
//! A root is infinitely steep at zero, so an absolute error in its argument gives a very poor bound
//! there. But a sum of squares has a small relative error, and so does its root.

use crate::analysis::graph::{Graph, Node, NodeId};
use crate::analysis::numbers::Interval;
use crate::analysis::numbers::functions::{self, Function};
use crate::analysis::steps::{Enclosure, Step};
use crate::vm::Builtin as B;
use crate::vm::instruction::Op;

/// The rules in this file are valid for relative errors up to this size.
const LARGEST_SHARE: f64 = 0.25;
/// A safety factor that covers the rounding in the calculation of a bound.
const UPWARDS: f64 = 1.0 + 1e-12;
const UNDERFLOW: f64 = f64::from_bits(8);

/// An error bound of `share` times the ideal value's magnitude, plus `floor`.
#[derive(Clone, Copy, Default)]
struct Relative {
    share: f64,
    floor: f64,
}

pub(super) struct RelativeErrors {
    /// Indexed by node: true if the node is a root or a power, or if such a node depends on it.
    is_needed: Vec<bool>,
    bounds: Vec<Relative>,
}

impl RelativeErrors {
    pub(super) fn new(graph: &Graph) -> Self {
        let roots = graph.nodes.iter().map(|node| graph.arithmetic.is_float() && is_root(node));
        let is_needed = graph.with_operands(roots.collect());
        Self { bounds: vec![Relative::default(); is_needed.len()], is_needed }
    }

    /// Calculates a node's relative error, and uses it to narrow the error of the node's settled
    /// enclosure.
    #[inline]
    pub(super) fn narrow(&mut self, graph: &Graph, id: NodeId, enclosures: &mut [Enclosure]) {
        if !self.is_needed[id] {
            return;
        }
        let node = &graph.nodes[id];
        let derived = self
            .of_step(graph, node, enclosures)
            .filter(|bound| bound.share <= LARGEST_SHARE && bound.floor < f64::INFINITY);
        let result = &mut enclosures[id];
        let error = result.error.magnitude();
        let share = error / result.ideal.distance_from_zero() * UPWARDS + UNDERFLOW;
        self.bounds[id] = match derived {
            _ if error == 0.0 => Relative::default(),
            Some(bound) if bound.share <= share => bound,
            _ if share <= LARGEST_SHARE => Relative { share, floor: 0.0 },
            _ => Relative { share: 0.0, floor: error },
        };
        let Some(Relative { share, floor }) = derived else { return };
        let most = (share * result.ideal.magnitude() + floor) * UPWARDS + UNDERFLOW;
        result.error = result.error.intersection(Interval::within(most));
        if is_root(node) && most < 0.5 * error {
            (result.own_error, result.slopes) = (result.error, [Interval::ZERO; 2]);
        }
    }

    fn of_step(&self, graph: &Graph, node: &Node, enclosures: &[Enclosure]) -> Option<Relative> {
        let (arithmetic, step) = (&graph.arithmetic, node.step()?);
        let [x, y, _] = node.operands.map(|operand| &enclosures[operand]);
        let [a, b, _] = node.operands.map(|operand| self.bounds[operand]);
        let worse = Relative { share: a.share.max(b.share), floor: a.floor + b.floor };
        let signs = x.ideal * y.ideal;
        let root = |exponent: f64| Relative {
            share: exponent * a.share / (1.0 - a.share),
            floor: 2.0 * libm::pow(a.floor, exponent),
        };
        let inherited = match step {
            Step::Machine(Op::Negate)
            | Step::Builtin(B::ABS | B::MIN | B::MAX | B::FMIN | B::FMAX) => {
                return Some(worse);
            }
            // Cancellation magnifies relative errors, so the terms must have the same sign or no
            // relative error.
            Step::Machine(Op::Add) | Step::Builtin(B::FMA)
                if signs.low >= 0.0 || worse.share == 0.0 =>
            {
                worse
            }
            Step::Machine(Op::Subtract) if signs.high <= 0.0 || worse.share == 0.0 => worse,
            Step::Machine(Op::Multiply) | Step::Product => Relative {
                share: a.share + b.share + a.share * b.share,
                floor: a.floor * y.actual.magnitude()
                    + b.floor * x.ideal.magnitude() * (1.0 + a.share),
            },
            Step::Machine(Op::Divide) => {
                let share = b.share + (b.floor / y.ideal.distance_from_zero() + UNDERFLOW);
                let inverse = (share <= LARGEST_SHARE).then(|| share / (1.0 - share))?;
                Relative {
                    share: a.share * (1.0 + inverse) + inverse,
                    floor: a.floor / y.actual.distance_from_zero(),
                }
            }
            Step::Builtin(B::SQRT) => root(0.5),
            Step::Builtin(B::CBRT) => root(1.0 / 3.0),
            Step::Builtin(B::POW) if y.error.is_zero() => {
                root(y.actual.only().filter(|&exponent| exponent > 0.0 && exponent < 1.0)?)
            }
            Step::Builtin(builtin) if functions::starts_as_identity(builtin) => {
                let slopes = Function::of(builtin)?.slope(x.reach().hull(Interval::ZERO));
                let steepest = slopes.magnitude();
                Relative {
                    share: a.share * steepest / slopes.distance_from_zero(),
                    floor: a.floor * steepest,
                }
            }
            _ => return None,
        };
        let (ulps, absolute) = match step {
            Step::Builtin(builtin) => {
                let accuracy = arithmetic.accuracy(builtin, [x.actual, y.actual]);
                (accuracy.ulps, accuracy.absolute)
            }
            _ => (0.5, 0.0),
        };
        let rounding = ulps * arithmetic.relative_spacing();
        let floor = inherited.floor * (1.0 + rounding) + ulps * arithmetic.tiniest + absolute;
        Some(Relative {
            share: (inherited.share + rounding * (1.0 + inherited.share)) * UPWARDS,
            floor: floor * UPWARDS + UNDERFLOW,
        })
    }
}

fn is_root(node: &Node) -> bool {
    matches!(node.step(), Some(Step::Builtin(B::SQRT | B::CBRT | B::POW)))
}
