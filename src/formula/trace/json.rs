//! Formats a trace as JSON.

use super::{Outcome, Shown, Trace};
use crate::json::{Json, object};

impl Trace {
    /// Returns the trace as one line of JSON; `docs/cli.md` lists its fields.
    pub fn to_json(&self) -> String {
        let shown = |shown: &Shown| object! {"type": &*shown.kind, "value": &*shown.text};
        let tokens = self.tokens.iter().map(|token| {
            let (text, start, end) = (token.span.of(self.source.text()), token.span.start(), token.span.end());
            object! {"label": token.label, "text": text, "depth": token.depth, "start": start, "end": end}
        });
        let tree = self.tree.iter().map(|line| {
            object! {"label": &*line.label, "depth": line.depth, "start": line.span.start(), "end": line.span.end()}
        });
        let steps = self.steps.iter().map(|step| {
            let (status, stack) = match &step.outcome {
                Outcome::Ran(stack) => ("ran", Some(Json::array(stack.iter().map(shown)))),
                Outcome::Skipped => ("skipped", None),
                Outcome::Failed => ("failed", None),
                Outcome::NotReached => ("not reached", None),
            };
            object! {"word": &*step.word, "start": step.span.start(), "end": step.span.end(), "status": status, "stack": Json::or_null(stack)}
        });
        let trace = object! {
            "tokens": Json::array(tokens),
            "tree": Json::array(tree),
            "program": Json::array(self.steps.iter().map(|step| step.word.as_str())),
            "steps": Json::array(steps),
            "bytecode": Json::array(self.bytecode.lines().map(str::trim)),
            "result": Json::or_null(self.result.as_ref().ok().and_then(Option::as_ref).map(shown)),
            "error": self.error().map(|error| error.first().message()),
        };
        trace.0
    }
}
