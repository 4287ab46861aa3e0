//! The head of a definition, `f(x, y) =`, which is the same in every language.

use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Report, Span};

pub(crate) struct Head {
    pub name: String,
    pub parameters: Vec<String>,
    /// The offset at which the body starts.
    pub end: usize,
}

pub(crate) fn head(text: &str, report: &mut Report) -> Option<Head> {
    let mut cursor = Cursor { text, at: 0 };
    match cursor.head() {
        Ok(head) => Some(head),
        Err((span, problem)) => {
            report.add(Code::BadDefinition, span, |d| {
                d.says("this is not a definition", problem)
                    .with_help("write it as in `area(w, h) = w * h`, or `g = 9.81`")
            });
            None
        }
    }
}

type Problem = (Span, String);

struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl Cursor<'_> {
    fn head(&mut self) -> Result<Head, Problem> {
        let name = self.name()?.of(self.text).to_owned();
        let mut parameters: Vec<String> = Vec::new();
        if self.take("(") && !self.take(")") {
            loop {
                let span = self.name()?;
                let parameter = span.of(self.text);
                if parameters.iter().any(|earlier| earlier == parameter) {
                    return Err((span, format!("{} is a parameter already", quote(parameter))));
                }
                if parameters.len() == usize::from(u8::MAX) {
                    return Err((span, "a function has at most 255 parameters".to_owned()));
                }
                parameters.push(parameter.to_owned());
                if self.take(")") {
                    break;
                }
                self.expect(",", "`,` or `)`")?;
            }
        }
        self.expect("=", "`=`")?;
        Ok(Head { name, parameters, end: self.at })
    }

    fn name(&mut self) -> Result<Span, Problem> {
        // Allow a `$` before a name, since Tcl users write parameters as they appear in the body.
        self.take("$");
        let (start, rest) = (self.at, &self.text[self.at..]);
        if !rest.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err((Span::at(start), "a name is needed here".to_owned()));
        }
        self.at += rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        Ok(Span::new(start, self.at))
    }

    fn take(&mut self, sign: &str) -> bool {
        self.at = self.text.len() - self.text[self.at..].trim_start().len();
        let found = self.text[self.at..].starts_with(sign);
        self.at += if found { sign.len() } else { 0 };
        found
    }

    fn expect(&mut self, sign: &str, wanted: &str) -> Result<(), Problem> {
        if self.take(sign) {
            Ok(())
        } else {
            Err((Span::at(self.at), format!("{wanted} is needed here")))
        }
    }
}

/// Replaces the head with spaces, so that spans in the body still match the original text.
pub(crate) fn without_head(text: &str, body_start: usize) -> String {
    " ".repeat(body_start) + &text[body_start..]
}
