//! Calls MEP's builder for the rules of a pest grammar.
//!
//! An operator, called a sign here, takes the unused operands before it in the same rule, and then
//! as many of the following operands as it still needs. This one principle covers infix, prefix and
//! postfix operators, RPN and Lisp.

use super::Builder;
use super::lexer::is_exponent;
use super::meanings::{RuleMeaning, RuleMeanings};
use crate::diagnostic::{Code, Limit, Remedy, Report, Span};
use crate::ir::{Expression, Literals, NodeId, Vocabulary};
use crate::operation::Operation::{self, Builtin, Identity, Juxtapose, Percent};
use crate::options::Options;
use crate::syntax::peg::{self, Match, Problem, RuleError, RuleNames, RuleVisitor, Visited};
use crate::vm::Builtin as B;

#[derive(Clone, Copy)]
enum Token {
    Number,
    Name,
    Function,
    Prefix(Operation),
    Infix(Operation),
    Postfix(Operation),
    Superscript,
}

const TOKENS: &[(&str, Token)] = &[
    ("number", Token::Number),
    ("name", Token::Name),
    ("function", Token::Function),
    ("plus", Token::Prefix(Identity)),
    ("negate", Token::Prefix(Operation::Negate)),
    ("add", Token::Infix(Operation::Add)),
    ("subtract", Token::Infix(Operation::Subtract)),
    ("multiply", Token::Infix(Operation::Multiply)),
    ("divide", Token::Infix(Operation::Divide)),
    ("modulo", Token::Infix(Builtin(B::MOD))),
    ("juxtapose", Token::Infix(Juxtapose)),
    ("power", Token::Infix(Operation::Power)),
    ("less", Token::Infix(Operation::Less)),
    ("less_or_equal", Token::Infix(Operation::LessOrEqual)),
    ("greater", Token::Infix(Operation::Greater)),
    ("greater_or_equal", Token::Infix(Operation::GreaterOrEqual)),
    ("equal", Token::Infix(Operation::Equal)),
    ("not_equal", Token::Infix(Operation::NotEqual)),
    ("factorial", Token::Postfix(Builtin(B::FACTORIAL))),
    ("percent", Token::Postfix(Percent)),
];

/// A grammar may use these names for precedence tiers, so such a rule is a token only if it
/// contains no other rule.
const LEAVES: &[(&str, Token)] = &[
    ("and", Token::Infix(Operation::AndThen)),
    ("or", Token::Infix(Operation::OrElse)),
    ("not", Token::Prefix(Operation::Not)),
    ("square_root", Token::Prefix(Builtin(B::SQRT))),
    ("superscript", Token::Superscript),
];

pub(in crate::syntax) fn rule_names() -> RuleNames {
    RuleNames {
        tokens: TOKENS.iter().map(|(name, _)| *name).collect(),
        leaves: LEAVES.iter().map(|(name, _)| *name).collect(),
        structures: &["group", "call"],
        delimited: &["group", "call"],
    }
}

pub(in crate::syntax) fn build<'a>(
    tree: &'a [Match],
    meanings: &RuleMeanings,
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Result<Expression, RuleError<'a>> {
    let builder = Builder::new(text, tree.len(), Vocabulary::mep(options.degrees), report);
    let mut visitor = Mep { text, meanings, builder, open_rules: Vec::new(), is_shared: false };
    let whole = peg::walk(tree, &mut visitor)?;
    let root =
        visitor.only_value(&whole).map_err(|problem| RuleError { found: &tree[0], problem })?;
    let Mep { mut builder, is_shared, .. } = visitor;
    if is_shared {
        unshare(&mut builder, root, options.max_expansion);
    }
    let mut expression = builder.finish();
    expression.vocabulary.functions_in_any_case = meanings.functions_in_any_case;
    Ok(expression)
}

/// Copies each operand that a meaning uses more than once, and drops the operands that it does not
/// use.
fn unshare(builder: &mut Builder<'_>, mut root: NodeId, limit: usize) {
    let (tree, whole) = (&mut builder.tree, Span::new(0, builder.text.len()));
    if tree.unshared_weight(root) > tree.total_weight().saturating_add(limit) {
        builder.report.add(Code::TooMuchExpansion, whole, |d| {
            d.says(
                format!("its meanings expand to more than the limit of {limit} nodes"),
                "too large",
            )
            .with_remedy(Remedy::RaiseLimit(Limit::Expansion))
        });
        root = tree.invalid(whole);
    }
    *tree = tree.unshared(root);
}

struct Mep<'a> {
    text: &'a str,
    meanings: &'a RuleMeanings,
    builder: Builder<'a>,
    /// For each rule around the next match: true if its operands form a list, like the arguments of
    /// a `call`.
    open_rules: Vec<bool>,
    /// True once a meaning has been applied, since a meaning may use an operand twice or not at all.
    is_shared: bool,
}

#[derive(Default)]
struct Tier<'a> {
    function: Option<Span>,
    /// The operands that no operator has taken yet, followed by those that the waiting operators
    /// have taken.
    values: Vec<NodeId>,
    /// The operators that need more operands, each with the index of its first operand in `values`.
    waiting: Vec<(Sign<'a>, usize)>,
    /// True if an operator was not in its usual MEP position, as in RPN. Warnings about precedence
    /// are then skipped.
    is_unusual: bool,
}

#[derive(Clone, Copy)]
struct Sign<'a> {
    action: Action<'a>,
    span: Span,
}

#[derive(Clone, Copy)]
enum Action<'a> {
    /// A standard operator. It takes `arity` operands, of which `before` precede it in MEP.
    Standard {
        operation: Operation,
        arity: usize,
        before: usize,
    },
    Raise,
    Meant(&'a RuleMeaning),
}

impl Action<'_> {
    fn arity(self) -> usize {
        match self {
            Self::Standard { arity, .. } => arity,
            Self::Raise => 1,
            Self::Meant(meaning) => meaning.arity(),
        }
    }
}

impl<'a> Mep<'a> {
    fn operand(&mut self, node: NodeId, tier: &mut Tier<'a>) {
        tier.values.push(node);
        self.apply_ready_signs(tier);
    }

    fn apply_ready_signs(&mut self, tier: &mut Tier<'a>) {
        while let Some((sign, first)) =
            tier.waiting.pop_if(|(sign, first)| tier.values.len() - *first == sign.action.arity())
        {
            let node = self.apply(sign, &tier.values[first..], tier.is_unusual);
            tier.values.truncate(first);
            tier.values.push(node);
        }
    }

    fn sign(&mut self, sign: Sign<'a>, tier: &mut Tier<'a>) {
        let available = match (self.open_rules.last(), sign.action, tier.values.last()) {
            // The operands so far belong to an operator that is still waiting.
            _ if !tier.waiting.is_empty() => 0,
            // In a list of arguments, an operator belongs to only one argument.
            (Some(true), Action::Standard { before, .. }, Some(_)) => before,
            (Some(true), _, Some(&last)) => {
                let between = self.text.get(self.builder.tree.span(last).end()..sign.span.start());
                between.is_some_and(|between| between.trim().is_empty()).into()
            }
            _ => tier.values.len(),
        };
        let taken = available.min(sign.action.arity());
        tier.is_unusual |=
            matches!(sign.action, Action::Standard { before, .. } if before != taken);
        tier.waiting.push((sign, tier.values.len() - taken));
        self.apply_ready_signs(tier);
    }

    fn apply(
        &mut self,
        Sign { action, span }: Sign<'_>,
        operands: &[NodeId],
        is_unusual: bool,
    ) -> NodeId {
        let (builder, start) = (&mut self.builder, span.start() as u32);
        match (action, operands) {
            (Action::Meant(meaning), _) => {
                self.is_shared = true;
                let whole = operands
                    .iter()
                    .fold(span, |whole, &operand| whole.to(builder.tree.span(operand)));
                meaning.apply(operands, whole, &mut builder.tree, &mut builder.doubts)
            }
            (Action::Raise, _) => builder.raised(operands[0], span),
            (Action::Standard { operation, .. }, &[left, right]) if operation.is_lazy() => {
                builder.logical(left, operation, start, right)
            }
            (Action::Standard { operation, .. }, _) if is_unusual => {
                builder.tree.operator(operation, operands, span)
            }
            (Action::Standard { operation, .. }, &[left, right]) => {
                builder.infix(left, operation, right)
            }
            (Action::Standard { operation, before: 0, .. }, _) => {
                builder.prefix(start, operation, operands[0])
            }
            (Action::Standard { operation, .. }, _) => {
                builder.postfix(operands[0], operation, span.end() as u32)
            }
        }
    }

    fn add_token(&mut self, token: Token, span: Span, tier: &mut Tier<'a>) -> Visited {
        let spelling = span.of(self.text);
        let standard = |operation, arity, before| Sign {
            action: Action::Standard { operation, arity, before },
            span,
        };
        match token {
            Token::Number => {
                if !spelling.starts_with(|c: char| c.is_ascii_digit() || c == '.')
                    || Literals::Decimal.value::<f64>(spelling).is_none()
                {
                    return Err("only numbers such as `1.5e3` and `0x1F` have a value".into());
                }
                let number = self.builder.number(span);
                self.operand(number, tier);
            }
            Token::Name | Token::Function if span.is_empty() => {
                return Err("a name cannot be empty".into());
            }
            Token::Name => {
                let name = self.builder.name(span);
                self.operand(name, tier);
            }
            Token::Function => tier.function = Some(span),
            Token::Superscript if !is_exponent(spelling) => {
                return Err("only raised digits, such as `²` or `⁻¹`, have a value".into());
            }
            Token::Superscript => self.sign(Sign { action: Action::Raise, span }, tier),
            Token::Prefix(operation) => self.sign(standard(operation, 1, 0), tier),
            Token::Infix(operation) => self.sign(standard(operation, 2, 1), tier),
            Token::Postfix(operation) => self.sign(standard(operation, 1, 1), tier),
        }
        Ok(())
    }

    /// Returns the operands left at the end of a rule, or an error if an operator still needs more.
    fn values<'t>(&self, tier: &'t Tier<'_>) -> Result<&'t [NodeId], Problem> {
        match tier.waiting.last() {
            Some((sign, first)) => Err(Problem::Lacks {
                sign: sign.span,
                needs: sign.action.arity(),
                has: tier.values.len() - first,
            }),
            None => Ok(&tier.values),
        }
    }

    fn only_value(&self, tier: &Tier<'_>) -> Result<NodeId, Problem> {
        match (tier.function, self.values(tier)?) {
            (Some(_), _) => Err("only a `call` can hold a `function`".into()),
            (_, []) => Err("it holds no value".into()),
            (_, &[value]) => Ok(value),
            (_, &[.., last]) => Err(Problem::Surplus(self.builder.tree.span(last))),
        }
    }

    fn call(&mut self, name: Span, arguments: &[NodeId], span: Span) -> NodeId {
        let standard = name.of(self.text).to_ascii_lowercase();
        // The vocabulary ignores case only for calls that have arguments, so handle the other calls
        // here.
        if self.meanings.functions_in_any_case
            && arguments.is_empty()
            && self.builder.vocabulary.has(&standard)
        {
            return self.builder.tree.call(&standard, &[], span);
        }
        let count =
            arguments.iter().fold(0, |count, &argument| self.builder.argument(count, argument));
        self.builder.call(name, count, span)
    }
}

impl<'a> RuleVisitor for Mep<'a> {
    type Parts = Tier<'a>;

    fn token(&mut self, found: &Match, tier: &mut Tier<'a>) -> Option<Visited> {
        self.open_rules.truncate(found.depth);
        let leaves = if found.is_leaf { LEAVES } else { &[] };
        let token = TOKENS.iter().chain(leaves).find(|(name, _)| **name == *found.rule);
        match (self.meanings.by_rule.get(&*found.rule), token) {
            (Some(meaning), _) if found.is_leaf => {
                self.sign(Sign { action: Action::Meant(meaning), span: found.span }, tier);
                Some(Ok(()))
            }
            (None, Some(&(_, token))) => Some(self.add_token(token, found.span, tier)),
            (meaning, _) => {
                self.open_rules.push(
                    &*found.rule == "call" || meaning.is_some_and(|meaning| meaning.arity() > 1),
                );
                None
            }
        }
    }

    fn structure(&mut self, found: &Match, tier: Tier<'a>, outer: &mut Tier<'a>) -> Visited {
        let node = match (self.meanings.by_rule.get(&*found.rule), &*found.rule, tier.function) {
            (Some(meaning), _, None) => {
                let (operands, needs) = (self.values(&tier)?, meaning.arity());
                if let Some(&surplus) = operands.get(needs) {
                    return Err(Problem::Surplus(self.builder.tree.span(surplus)));
                } else if operands.len() < needs {
                    return Err(Problem::Lacks { sign: found.span, needs, has: operands.len() });
                }
                self.apply(
                    Sign { action: Action::Meant(meaning), span: found.span },
                    operands,
                    false,
                )
            }
            (None, "call", Some(name)) => self.call(name, self.values(&tier)?, found.span),
            (None, "call", None) => return Err("a call needs a `function`".into()),
            (None, "group", _) => {
                let inner = self.only_value(&tier)?;
                self.builder.group(found.span, inner)
            }
            _ => self.only_value(&tier)?,
        };
        self.operand(node, outer);
        Ok(())
    }
}
