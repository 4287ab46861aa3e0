//! Formats an analysis as one line of JSON.

use crate::analysis::answer::{Analysis, Cause, Fault, Output};
use crate::json::{Json, object};

impl Analysis {
    /// Returns one line of JSON, which `docs/analysis.md` describes.
    pub fn to_json(&self) -> String {
        let offset = self.source.offset();
        let input = |input: Option<&[(String, String)]>| {
            let pair = |(name, value): &(String, String)| {
                format!("{}:{}", Json::from(&**name).0, Json::from(&**value).0)
            };
            Json::or_null(input.map(|input| {
                Json(format!("{{{}}}", Vec::from_iter(input.iter().map(pair)).join(",")))
            }))
        };
        let cause = |cause: &Cause| {
            object! {
                "start": offset + cause.span().start, "end": offset + cause.span().end, "share": cause.share(),
                "message": cause.message(), "advice": cause.advice(),
            }
        };
        let output = |output: &Output| {
            let long_run = |bound: Result<f64, &str>| object! {"error_bound": bound.ok(), "unknown": bound.err()};
            object! {
                "name": output.name(),
                "range": Json::or_null(output.range().map(|range| Json::array([*range.start(), *range.end()]))),
                "error_bound": output.error_bound().ok(),
                "error_seen": output.error_seen(),
                "worst_input": input(output.worst_input()),
                "exact": output.is_exact(),
                "unknown": output.error_bound().err(),
                "causes": Json::array(output.causes().iter().map(cause)),
                "long_run": Json::or_null(output.long_run_bound().map(long_run)),
            }
        };
        let fault = |fault: &Fault| {
            object! {
                "kind": fault.kind().name(), "start": offset + fault.span().start, "end": offset + fault.span().end,
                "input": input(fault.input()), "message": fault.message(), "advice": fault.advice(),
            }
        };
        let line = object! {
            "type": self.number_type().to_string(),
            "outputs": Json::array(self.outputs().iter().map(output)),
            "faults": Json::array(self.faults().iter().map(fault)),
            "holds": self.holds(),
            "assumptions": Json::array(self.assumptions().iter().map(String::as_str)),
            "libm": self.graph.arithmetic.libm.name(),
            "states": Json::array(self.states().iter().map(output)),
        };
        line.0
    }
}
