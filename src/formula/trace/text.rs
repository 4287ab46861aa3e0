//! Formats a trace as text.

use std::fmt;

use super::{Outcome, Shown, Trace};
use crate::diagnostic::wording::{printable, shorten};
use crate::ir::draw_outline;

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tidy = |text: &str| printable(shorten(text));
        writeln!(f, "Tokens")?;
        for token in &self.tokens {
            let indent = "  ".repeat(token.depth + 1);
            writeln!(f, "{indent}{} {}", token.label, tidy(token.span.of(self.source.text())))?;
        }
        writeln!(f, "\nTree")?;
        draw_outline(&self.tree).try_for_each(|line| writeln!(f, "  {line}"))?;

        let words: Vec<String> = self.steps.iter().map(|step| tidy(&step.word)).collect();
        writeln!(f, "\nProgram\n  {}", words.join(" "))?;

        // Types are shown only if the values are of more than one type, as in Tcl.
        let is_typed = |shown: &Shown| shown.kind.starts_with(char::is_uppercase);
        let width = words.iter().map(|word| word.chars().count()).max().unwrap_or(0).max(4);
        writeln!(f, "\n{:1$}  Stack, top last", "Step", width + 2)?;
        for (step, word) in self.steps.iter().zip(&words) {
            let after = match &step.outcome {
                Outcome::Ran(stack) if stack.is_empty() => "(empty)".to_owned(),
                Outcome::Ran(stack) => {
                    let kind = |shown: &Shown| {
                        if is_typed(shown) { format!("{} ", shown.kind) } else { String::new() }
                    };
                    stack
                        .iter()
                        .map(|shown| kind(shown) + &tidy(&shown.text))
                        .collect::<Vec<_>>()
                        .join(", ")
                }
                Outcome::Skipped => "(skipped)".to_owned(),
                Outcome::Failed => "(failed)".to_owned(),
                Outcome::NotReached => "(not reached)".to_owned(),
            };
            writeln!(f, "  {word:width$}  {after}")?;
        }

        write!(f, "\nBytecode\n{}\nResult\n  ", self.bytecode)?;
        match &self.result {
            Ok(Some(value)) => write!(f, "{} {}", value.kind, printable(&value.text)),
            Ok(None) => write!(f, "none: it ends in an assignment"),
            Err(error) => write!(f, "failed: {}", error.first().message()),
        }
    }
}
