//! Sums of products that are simplified as they are combined: zeros and ones are removed, literals
//! are calculated exactly, and like terms and factors are collected.
//!
//! A sum or a product that grows long becomes a single factor, so each step takes bounded time.

use std::collections::HashMap;

use super::exact::{Exact, Ratio};
use crate::diagnostic::Span;
use crate::ir::{Meaning, NodeId, Tree};
use crate::operation::Operation;

const LONGEST: usize = 12;

#[derive(Clone, Debug)]
struct Term {
    /// The coefficient, which is never zero.
    coefficient: Ratio,
    /// Each factor with its exponent, which is never zero.
    factors: Vec<(NodeId, i16)>,
}

impl Term {
    fn of(factor: NodeId, exponent: i16) -> Self {
        Self { coefficient: Ratio::ONE, factors: vec![(factor, exponent)] }
    }

    fn is_like(&self, other: &Self) -> bool {
        self.factors.len() == other.factors.len()
            && self.factors.iter().all(|factor| other.factors.contains(factor))
    }

    /// Returns the product of two terms, or `None` if a number would overflow or there would be too
    /// many factors.
    fn times(&self, other: &Self) -> Option<Self> {
        let mut factors = self.factors.clone();
        for &(factor, exponent) in &other.factors {
            match factors.iter_mut().find(|(known, _)| *known == factor) {
                Some((_, total)) => *total = total.checked_add(exponent)?,
                None => factors.push((factor, exponent)),
            }
        }
        factors.retain(|&(_, exponent)| exponent != 0);
        let coefficient = self.coefficient.times(other.coefficient)?;
        (factors.len() <= LONGEST).then_some(Self { coefficient, factors })
    }

    fn inverse(&self) -> Option<Self> {
        let factors =
            self.factors.iter().map(|&(factor, exponent)| Some((factor, exponent.checked_neg()?)));
        Some(Self {
            coefficient: self.coefficient.inverse()?,
            factors: factors.collect::<Option<_>>()?,
        })
    }
}

/// A sum of terms. An empty sum is zero.
#[derive(Clone, Debug, Default)]
pub(super) struct Sum {
    terms: Vec<Term>,
    /// The same value as the original formula wrote it. This form is used for a function's argument.
    written: Option<NodeId>,
}

impl Sum {
    pub(super) fn one() -> Self {
        Term { coefficient: Ratio::ONE, factors: Vec::new() }.into()
    }

    pub(super) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub(super) fn is_one(&self) -> bool {
        self.constant() == Some(Ratio::ONE)
    }

    pub(super) fn written_as(self, node: NodeId) -> Self {
        Self { written: Some(node), ..self }
    }

    pub(super) fn negated(mut self) -> Self {
        self.terms.iter_mut().for_each(|term| term.coefficient = term.coefficient.negated());
        Self { written: None, ..self }
    }

    fn constant(&self) -> Option<Ratio> {
        match &self.terms[..] {
            [Term { coefficient, factors }] if factors.is_empty() => Some(*coefficient),
            _ => None,
        }
    }
}

impl From<Term> for Sum {
    fn from(term: Term) -> Self {
        Self { terms: vec![term], written: None }
    }
}

impl From<NodeId> for Sum {
    fn from(factor: NodeId) -> Self {
        Self::from(Term::of(factor, 1)).written_as(factor)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Number(String),
    /// A name, and whether it may refer to a constant.
    Name(String, bool),
    Apply(Operation, Vec<NodeId>),
}

/// Builds the nodes of a derivative. Equal subexpressions share one node, which is how like factors
/// are recognised.
pub(super) struct Algebra {
    pub tree: Tree<Meaning>,
    /// The span for new nodes.
    pub span: Span,
    known: HashMap<Key, NodeId, foldhash::fast::RandomState>,
}

impl Algebra {
    pub(super) fn new() -> Self {
        Self { tree: Tree::with_capacity(64), span: Span::default(), known: HashMap::default() }
    }

    pub(super) fn number(&mut self, spelling: &str) -> Sum {
        let node = self.literal(spelling);
        match Ratio::parse(spelling) {
            Some(zero) if zero.is_zero() => Sum::default(),
            Some(coefficient) => Term { coefficient, factors: Vec::new() }.into(),
            None => Sum::from(node),
        }
        .written_as(node)
    }

    /// Returns the node for a name. `may_be_constant` is true if a name such as `pi` can mean the
    /// constant.
    pub(super) fn name(&mut self, name: &str, may_be_constant: bool) -> NodeId {
        let make = if may_be_constant { Tree::name } else { Tree::variable };
        *self
            .known
            .entry(Key::Name(name.to_owned(), may_be_constant))
            .or_insert_with(|| make(&mut self.tree, name, self.span))
    }

    /// Returns the node for an operation, without simplifying it.
    pub(super) fn apply(&mut self, operation: Operation, operands: &[NodeId]) -> NodeId {
        let key = Key::Apply(operation, operands.to_vec());
        *self.known.entry(key).or_insert_with(|| self.tree.apply(operation, operands, self.span))
    }

    pub(super) fn add(&mut self, left: &Sum, right: &Sum) -> Sum {
        let mut terms = left.terms.clone();
        for term in &right.terms {
            let like = terms.iter().position(|known| known.is_like(term));
            match like.and_then(|at| Some((at, terms[at].coefficient.plus(term.coefficient)?))) {
                Some((at, total)) if total.is_zero() => _ = terms.remove(at),
                Some((at, total)) => terms[at].coefficient = total,
                None => terms.push(term.clone()),
            }
        }
        let sum = Sum { terms, written: None };
        if sum.terms.len() > LONGEST { self.node(&sum).into() } else { sum }
    }

    pub(super) fn multiply(&mut self, left: &Sum, right: &Sum) -> Sum {
        for (unit, other) in [(left, right), (right, left)] {
            match unit.constant() {
                _ if unit.is_zero() => return Sum::default(),
                Some(Ratio::ONE) => return other.clone(),
                Some(ratio) if ratio.negated() == Ratio::ONE => return other.clone().negated(),
                _ => {}
            }
        }
        let product = self.term(left).times(&self.term(right));
        product.map_or_else(|| self.unsimplified(Operation::Multiply, left, right), Sum::from)
    }

    pub(super) fn divide(&mut self, top: &Sum, bottom: &Sum) -> Sum {
        match self.term(bottom).inverse().filter(|_| !bottom.is_zero()) {
            Some(inverse) => self.multiply(top, &inverse.into()),
            None => self.unsimplified(Operation::Divide, top, bottom),
        }
    }

    pub(super) fn power(&mut self, base: &Sum, exponent: &Sum) -> Sum {
        if exponent.is_zero() || base.is_one() {
            return Sum::one();
        }
        let Some(whole) = exponent.constant().and_then(Ratio::whole).filter(|_| !base.is_zero())
        else {
            return self.unsimplified(Operation::Power, base, exponent);
        };
        match (whole, &base.terms[..]) {
            (1, _) => base.clone(),
            (2..=8, _) if base.constant().is_some() => {
                (0..whole).fold(Sum::one(), |power, _| self.multiply(&power, base))
            }
            (_, [Term { coefficient: Ratio::ONE, factors }])
                if factors.len() == 1 && factors[0].1.checked_mul(whole).is_some() =>
            {
                Term::of(factors[0].0, factors[0].1 * whole).into()
            }
            _ => Term::of(self.node(base), whole).into(),
        }
    }

    pub(super) fn node(&mut self, sum: &Sum) -> NodeId {
        if let Some(written) = sum.written {
            return written;
        }
        let mut terms: Vec<&Term> = sum.terms.iter().collect();
        // Prefer `b - a` to `-a + b`, since it has one sign fewer.
        if let [first, second] = terms[..]
            && first.coefficient.is_negative()
            && !second.coefficient.is_negative()
        {
            terms.reverse();
        }
        let Some((first, rest)) = terms.split_first() else { return self.literal("0") };
        let first = self.product(first, first.coefficient.is_negative());
        rest.iter().fold(first, |total, term| {
            let operation =
                if term.coefficient.is_negative() { Operation::Subtract } else { Operation::Add };
            let term = self.product(term, false);
            self.apply(operation, &[total, term])
        })
    }

    fn literal(&mut self, spelling: &str) -> NodeId {
        *self
            .known
            .entry(Key::Number(spelling.to_owned()))
            .or_insert_with(|| self.tree.number(spelling, self.span))
    }

    fn unsimplified(&mut self, operation: Operation, left: &Sum, right: &Sum) -> Sum {
        let operands = [self.node(left), self.node(right)];
        self.apply(operation, &operands).into()
    }

    fn term(&mut self, sum: &Sum) -> Term {
        match &sum.terms[..] {
            [only] => only.clone(),
            _ => Term::of(self.node(sum), 1),
        }
    }

    /// Returns the node for a term without its sign, or for the negative of that if `negated` is
    /// true.
    fn product(&mut self, term: &Term, negated: bool) -> NodeId {
        let side =
            |sign: i16| term.factors.iter().filter(move |(_, exponent)| exponent.signum() == sign);
        let Ratio { top, bottom } = term.coefficient;
        if bottom == Exact::ONE && side(-1).next().is_none() {
            return self.factors(top, side(1), negated);
        }
        let parts = [self.factors(top, side(1), false), self.factors(bottom, side(-1), false)];
        let fraction = self.apply(Operation::Divide, &parts);
        if negated { self.apply(Operation::Negate, &[fraction]) } else { fraction }
    }

    /// Builds a product in the customary order: numbers, then names, then the rest, as in
    /// `2x cos(x)`.
    fn factors<'a>(
        &mut self,
        number: Exact,
        factors: impl Iterator<Item = &'a (NodeId, i16)>,
        negated: bool,
    ) -> NodeId {
        let mut factors: Vec<(NodeId, i16)> = factors.copied().collect();
        factors.sort_by_key(|&(factor, _)| match self.tree.kind(factor) {
            Meaning::Number(_) => 0,
            Meaning::Name(_) | Meaning::Apply(Operation::Constant(_)) => 1,
            Meaning::Variable(_) => 2,
            _ => 3,
        });
        let number = number.to_string();
        let mut nodes =
            Vec::from_iter((number != "1" || factors.is_empty()).then(|| self.literal(&number)));
        for (mut factor, exponent) in factors {
            if exponent.unsigned_abs() > 1 {
                let exponent = self.literal(&exponent.unsigned_abs().to_string());
                factor = self.apply(Operation::Power, &[factor, exponent]);
            }
            nodes.push(factor);
        }
        let first = if negated { self.apply(Operation::Negate, &nodes[..1]) } else { nodes[0] };
        nodes[1..]
            .iter()
            .fold(first, |product, &factor| self.apply(Operation::Juxtapose, &[product, factor]))
    }
}
