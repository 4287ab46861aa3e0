//! Pairs each `?` with its `:`.

use crate::diagnostic::{Code, Report, Span};

/// The tokens that affect how `?` and `:` pair up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::syntax) enum Choice {
    Open,
    Close,
    Separator,
    Question,
    Colon,
}

/// Reports each unpaired `?` or `:`. Returns `None` if there is one, since the tokens then cannot
/// be parsed.
pub(in crate::syntax) fn check_choices(
    tokens: impl Iterator<Item = (Choice, Span)>,
    report: &mut Report,
) -> Option<()> {
    // This stack holds each `?` that has no `:` yet, and `None` for each open bracket.
    let mut open: Vec<Option<Span>> = Vec::new();
    let mut sound = true;
    for (token, at) in tokens.chain([(Choice::Separator, Span::default())]) {
        match token {
            Choice::Open => open.push(None),
            Choice::Question => open.push(Some(at)),
            Choice::Colon if open.pop_if(|waiting| waiting.is_some()).is_none() => {
                report.add(Code::UnexpectedToken, at, |d| {
                    d.says("this `:` has no `?` before it", "not part of a choice")
                        .with_help(CHOICE)
                });
                sound = false;
            }
            Choice::Close | Choice::Separator => {
                while let Some(Some(question)) = open.pop_if(|waiting| waiting.is_some()) {
                    report.add(Code::MissingOperand, question, |d| {
                        d.says("this `?` has no `:` after it", "a choice needs two values")
                            .with_help(CHOICE)
                    });
                    sound = false;
                }
                open.pop_if(|_| token == Choice::Close);
            }
            _ => {}
        }
    }
    sound.then_some(())
}

const CHOICE: &str = "a choice is written `condition ? if_true : if_false`";
