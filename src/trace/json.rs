//! A trace for programs.

use serde_json::{Value, json};

use super::{Outcome, Shown, Trace};

impl Trace {
    /// The same as the text, as one line of JSON; `docs/cli.md` lists its fields.
    pub fn to_json(&self) -> String {
        let shown = |shown: &Shown| json!({"type": shown.kind, "value": shown.text});
        let tokens = self.tokens.iter().map(|token| {
            let (text, start, end) = (token.span.of(self.source.text()), token.span.start(), token.span.end());
            json!({"label": token.label, "text": text, "depth": token.depth, "start": start, "end": end})
        });
        let tree = self.tree.iter().map(|line| {
            json!({"label": line.label, "depth": line.depth, "start": line.span.start(), "end": line.span.end()})
        });
        let steps = self.steps.iter().map(|step| {
            let (status, stack) = match &step.outcome {
                Outcome::Ran(stack) => ("ran", stack.iter().map(shown).collect()),
                Outcome::Skipped => ("skipped", Value::Null),
                Outcome::Failed => ("failed", Value::Null),
                Outcome::NotReached => ("not reached", Value::Null),
            };
            json!({"word": step.word, "start": step.span.start(), "end": step.span.end(), "status": status, "stack": stack})
        });
        let trace = json!({
            "tokens": Value::from_iter(tokens),
            "tree": Value::from_iter(tree),
            "program": Value::from_iter(self.steps.iter().map(|step| step.word.as_str())),
            "steps": Value::from_iter(steps),
            "bytecode": Value::from_iter(self.bytecode.lines().map(str::trim)),
            "result": self.result.as_ref().ok().and_then(Option::as_ref).map(shown),
            "error": self.error().map(|error| error.first().message()),
        });
        trace.to_string()
    }
}
