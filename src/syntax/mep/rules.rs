//! Calls MEP's builder for the rules of a pest grammar.

use super::Builder;
use super::lexer::is_exponent;
use crate::diagnostic::{Report, Span};
use crate::ir::{Expression, Literals, NodeId, Vocabulary};
use crate::operation::Operation::{self, Builtin, Identity, Juxtapose, Percent};
use crate::options::Options;
use crate::syntax::peg::{self, Match, RuleError, RuleNames, RuleVisitor, Visited};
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

/// A grammar may have a tier of one of these names, so each is a token only if it holds no rule.
const LEAVES: &[(&str, Token)] = &[
    ("and", Token::Infix(Operation::AndThen)),
    ("or", Token::Infix(Operation::OrElse)),
    ("not", Token::Prefix(Operation::Not)),
    ("square_root", Token::Prefix(Builtin(B::SQRT))),
    ("superscript", Token::Superscript),
];

const NOT_ONE_VALUE: &str = "its operators and operands do not make one value";

pub(in crate::syntax) fn rule_names() -> RuleNames {
    RuleNames {
        tokens: TOKENS.iter().map(|(name, _)| *name).collect(),
        leaves: LEAVES.iter().map(|(name, _)| *name).collect(),
        structures: &["group", "call"],
    }
}

pub(in crate::syntax) fn build<'a>(
    tree: &'a [Match],
    text: &str,
    options: &Options,
    report: &mut Report,
) -> Result<Expression, RuleError<'a>> {
    let mut visitor = Mep {
        text,
        builder: Builder::new(text, tree.len(), Vocabulary::mep(options.degrees), report),
    };
    let whole = peg::walk(tree, &mut visitor)?;
    if whole.waits() || whole.values.len() != 1 {
        return Err(RuleError { found: &tree[0], reason: NOT_ONE_VALUE });
    }
    Ok(visitor.builder.finish())
}

struct Mep<'a> {
    text: &'a str,
    builder: Builder<'a>,
}

#[derive(Default)]
struct Tier {
    function: Option<Span>,
    /// One, unless these are a call's arguments.
    values: Vec<NodeId>,
    /// The operators that wait for the next operand.
    infix: Option<(u32, Operation)>,
    prefixes: Vec<(u32, Operation)>,
}

impl Tier {
    fn waits(&self) -> bool {
        self.infix.is_some() || !self.prefixes.is_empty()
    }
}

impl Mep<'_> {
    fn operand(&mut self, mut node: NodeId, tier: &mut Tier) {
        for (start, operation) in tier.prefixes.drain(..).rev() {
            node = self.builder.prefix(start, operation, node);
        }
        match (tier.infix.take(), tier.values.last_mut()) {
            (Some((start, operation)), Some(left)) if operation.is_lazy() => {
                *left = self.builder.logical(*left, operation, start, node)
            }
            (Some((_, operation)), Some(left)) => {
                *left = self.builder.infix(*left, operation, node)
            }
            _ => tier.values.push(node),
        }
    }

    fn place(&mut self, token: Token, span: Span, tier: &mut Tier) -> Visited {
        let waits = tier.waits();
        match (token, tier.values.last_mut().filter(|_| !waits)) {
            (Token::Number, _) => {
                let spelling = span.of(self.text);
                if !spelling.starts_with(|c: char| c.is_ascii_digit() || c == '.')
                    || Literals::Decimal.value::<f64>(spelling).is_none()
                {
                    return Err("only numbers such as `1.5e3` and `0x1F` have a value");
                }
                let number = self.builder.number(span);
                self.operand(number, tier);
            }
            (Token::Name | Token::Function, _) if span.is_empty() => {
                return Err("a name cannot be empty");
            }
            (Token::Name, _) => {
                let name = self.builder.name(span);
                self.operand(name, tier);
            }
            (Token::Function, _) => tier.function = Some(span),
            (Token::Prefix(operation), _) => tier.prefixes.push((span.start() as u32, operation)),
            (Token::Infix(operation), Some(_)) => {
                tier.infix = Some((span.start() as u32, operation))
            }
            (Token::Superscript, Some(_)) if !is_exponent(span.of(self.text)) => {
                return Err("only raised digits, such as `²` or `⁻¹`, have a value");
            }
            (Token::Superscript, Some(value)) => *value = self.builder.raised(*value, span),
            (Token::Postfix(operation), Some(value)) => {
                *value = self.builder.postfix(*value, operation, span.end() as u32)
            }
            (_, None) => return Err("it needs an operand before it, in the same rule"),
        }
        Ok(())
    }
}

impl RuleVisitor for Mep<'_> {
    type Parts = Tier;

    fn token(&mut self, found: &Match, tier: &mut Tier) -> Option<Visited> {
        let leaves = if found.is_leaf { LEAVES } else { &[] };
        let &(_, token) = TOKENS.iter().chain(leaves).find(|(name, _)| **name == *found.rule)?;
        Some(self.place(token, found.span, tier))
    }

    fn structure(&mut self, found: &Match, tier: Tier, outer: &mut Tier) -> Visited {
        let node = match (&*found.rule, tier.function, &tier.values[..]) {
            _ if tier.waits() => return Err(NOT_ONE_VALUE),
            ("call", Some(name), arguments) => {
                let count = arguments
                    .iter()
                    .fold(0, |count, &argument| self.builder.argument(count, argument));
                self.builder.call(name, count, found.span)
            }
            ("call", None, _) => return Err("a call needs a `function`"),
            ("group", None, &[inner]) => self.builder.group(found.span, inner),
            (_, None, &[value]) => value,
            _ => return Err(NOT_ONE_VALUE),
        };
        self.operand(node, outer);
        Ok(())
    }
}
