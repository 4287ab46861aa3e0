//! Tcl's own errors and warnings.

use super::token::Token;
use super::{Tokens, VOCABULARY};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};
use crate::ir::{Meaning, NodeId, Tree};
use crate::operation::Operation;
use crate::syntax::infix::{self, Choice};
use crate::syntax::readings::Readings;
use crate::syntax::span;
use crate::vm::Builtin as B;

pub(super) fn words(tokens: &mut Tokens, text: &str, report: &mut Report) {
    for (start, token, end) in tokens.iter_mut().filter(|token| token.1 == Token::Bareword) {
        *token = Token::Missing;
        let at = span(*start, *end);
        let word = at.of(text);
        let digits = word.bytes().take_while(u8::is_ascii_digit).count();
        match digits {
            0 => report.add(Code::BareWord, at, |d| {
                let d = d.says(format!("{} is not a value in Tcl", quote(word)), "a bare word");
                match word {
                    "pi" | "PI" => d.with_help("Tcl has no constants; write `acos(-1)`").with_fix(at, "acos(-1)"),
                    _ => d
                        .with_help(format!("write {} for a variable, or put a string in quotes", quote(format!("${word}"))))
                        .with_fix(at, format!("${word}"))
                        .with_fix(at, format!("\"{word}\"")),
                }
            }),
            _ => report.add(Code::MalformedNumber, at, |d| {
                let d = d.says(format!("{} is not a number", quote(word)), "not a number");
                if digits < word.len() {
                    return d.with_help("write a number as `12`, `1.5e3`, `0x1F`, `0o17` or `0b11`, and `*` for a product");
                }
                d.with_help("a leading zero makes a number octal, which has no 8 or 9; leave the zero out")
                    .with_fix(at, word.trim_start_matches('0'))
            }),
        }
    }
}

/// Reports each unpaired `?` or `:`. Returns `None` if there is one, since the tokens then cannot
/// be parsed.
pub(super) fn conditionals(tokens: &Tokens, report: &mut Report) -> Option<()> {
    let choices = tokens.iter().filter_map(|&(start, token, end)| {
        let choice = match token {
            Token::Open => Choice::Open,
            Token::Close => Choice::Close,
            Token::Comma => Choice::Separator,
            Token::Question => Choice::Question,
            Token::Colon => Choice::Colon,
            _ => return None,
        };
        Some((choice, span(start, end)))
    });
    infix::check_choices(choices, report)
}

/// Warns where Tcl reads an expression differently from how a reader may expect.
pub(super) fn readings(tree: &Tree<Meaning>, text: &str, report: &mut Report) {
    let source = report.source().clone();
    for node in tree.ids() {
        match (tree.kind(node), tree.children(node)) {
            (Meaning::Number(spelling), _) => octal(tree.text(spelling), tree.span(node), report),
            (Meaning::Call(name), arguments) => {
                tree.check_commas(tree.text(name), arguments, &VOCABULARY, &source, report)
            }
            (Meaning::Apply(operation), &[left, right]) => {
                Readings { tree, text, vocabulary: &VOCABULARY, report }.check_grouping(node);
                match operation {
                    Operation::Multiply => [left, right]
                        .into_iter()
                        .for_each(|factor| truncated_ratio(tree, factor, text, report)),
                    Operation::Builtin(B::POW) => truncated_ratio(tree, right, text, report),
                    Operation::Builtin(B::BIT_XOR) => caret(tree, [left, right], text, report),
                    _ => {}
                }
            }
            _ => {}
        }
    }
}

fn octal(digits: &str, span: Span, report: &mut Report) {
    let significant = digits.trim_start_matches('0');
    if significant.len() < digits.len()
        && significant.len() > 1
        && digits.bytes().all(|digit| digit.is_ascii_digit())
    {
        report.add(Code::SurprisingReading, span, |d| {
            d.says(format!("{} is an octal number", quote(digits)), "has a leading zero")
                .with_help(format!(
                    "write {} to keep it, or {} for decimal",
                    quote(format!("0o{significant}")),
                    quote(significant)
                ))
                .with_fix(span, format!("0o{significant}"))
                .with_fix(span, significant)
        });
    }
}

/// Warns of a factor or an exponent such as `5/9`, where integer division loses more than 1% of the
/// value.
fn truncated_ratio(tree: &Tree<Meaning>, operand: NodeId, text: &str, report: &mut Report) {
    let ratio = tree.ungrouped(operand);
    let whole = |node| tree.literal(node)?.parse::<u32>().ok().map(u64::from);
    let (Meaning::Apply(Operation::Divide), &[top, bottom]) =
        (tree.kind(ratio), tree.children(ratio))
    else {
        return;
    };
    let Some((dividend, divisor @ 1..)) = whole(top).zip(whole(bottom)) else { return };
    if dividend % divisor * 100 > dividend {
        let (span, end) = (tree.span(ratio), Span::at(tree.span(tree.ungrouped(top)).end()));
        report.add(Code::InexactConstant, span, |d| {
            d.says(
                format!("{} is {} in Tcl", quote(span.of(text)), dividend / divisor),
                "integers divide to an integer",
            )
            .with_help(format!("write `{dividend}.0/{divisor}`"))
            .with_fix(end, ".0")
        });
    }
}

/// Warns of `$x^2`, since `^` is exclusive or in Tcl.
fn caret(tree: &Tree<Meaning>, [left, right]: [NodeId; 2], text: &str, report: &mut Report) {
    let gap = tree.gap(left, right);
    let starts_with_power = tree
        .span(right)
        .of(text)
        .strip_prefix(['2', '3'])
        .is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '.'));
    if gap.of(text) == "^" && starts_with_power && tree.literal(left).is_none() {
        report.add(Code::SurprisingReading, gap, |d| {
            d.says("in Tcl, `^` is exclusive or", "not a power")
                .with_help("for a power, write `**`; for exclusive or, put spaces around it")
                .with_fix(gap, "**")
        });
    }
}
