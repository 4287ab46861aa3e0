//! Macros, which add commands and symbols to a notation.
//!
//! Macros are expanded before any parser sees the text, so they work with every engine and grammar.
//! The spans in the result are then mapped back to the text that the user wrote.

mod expand;
mod text;
mod words;

use std::any::Any;
use std::sync::Arc;

use expand::Expander;

use super::definition;
use super::word::{Kind, Word};
use crate::diagnostic::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Error, Report, Source, Span};
use crate::ir::Ir;
use crate::language::Language;
use crate::options::{Options, Preprocessor};

const MAX_MACROS: usize = 1_000;
const LONGEST_TEXT: usize = 1 << 18;

#[derive(Clone, Debug)]
struct Macros {
    language: Language,
    /// The macros in order of definition. Each may use the ones before it.
    list: Vec<Macro>,
    /// The name of each macro in `list`.
    names: Vec<String>,
}

#[derive(Clone, Debug)]
struct Macro {
    name: String,
    arity: usize,
    /// The body, with earlier macros already expanded.
    body: String,
    /// The body's words, with each use of a parameter marked as one.
    words: Vec<Word>,
}

impl Options {
    /// Adds macros, which are new commands and symbols for a notation. Write one on each line:
    /// `binom(n, k) = ((n), (k))`, `hbar = ℏ`. A line that starts with `#` is a comment. An error's
    /// spans refer to `text`.
    ///
    /// If the language is not a notation, the macros apply to the AsciiMath in a document.
    ///
    /// ```
    /// # use exprloom::{Formula, Language, Markup, Options};
    /// let options = Options::new(Language::AsciiMath).macros("half(x) = x/2")?;
    /// assert_eq!(Formula::parse(&options, "half(a + b)")?.render(Markup::Latex), r"\frac{a + b}{2}");
    /// # Ok::<(), exprloom::Error>(())
    /// ```
    pub fn macros(self, text: impl Into<Source>) -> Result<Self, Error> {
        let whole = Arc::new(text.into().with_line_feeds());
        if whole.text().len() > LONGEST_TEXT {
            let message = format!("the macros are longer than the limit of {LONGEST_TEXT} bytes");
            return Err(Diagnostic::new(Code::TooLong, (*whole).clone(), message).into());
        }
        let language =
            if self.language.is_notation() { self.language } else { Language::AsciiMath };
        let earlier = self
            .macros
            .as_deref()
            .and_then(|earlier| (earlier as &dyn Any).downcast_ref::<Macros>());
        let mut macros =
            earlier.cloned().unwrap_or(Macros { language, list: Vec::new(), names: Vec::new() });
        let (options, mut report, mut start) =
            (Options { language, ..self.clone() }, Report::new((*whole).clone()), 0);
        for (count, line) in whole.text().split('\n').enumerate() {
            if !line.trim().is_empty() && !line.trim_start().starts_with('#') {
                let mut own = Report::new(Source::part(&whole, line.trim_end(), start, count));
                macros.define(line.trim_end(), &options, &mut own);
                report.extend(&own);
            }
            start += line.len() + 1;
        }
        report.check()?;
        Ok(Self { macros: Some(Arc::new(macros)), ..self })
    }
}

impl Macros {
    fn define(&mut self, line: &str, options: &Options, report: &mut Report) -> Option<()> {
        let reject = |report: &mut Report, span, message: String, label: &str| {
            report.add(Code::BadDefinition, span, |d| d.says(message, label));
            None
        };
        // mEval's commands start with a backslash, so a definition may start with one too.
        let slash = line.trim_start().starts_with('\\').then(|| line.replacen('\\', " ", 1));
        let head = definition::head(slash.as_deref().unwrap_or(line), report)?;
        let (whole, body) = (Span::new(0, line.len()), Span::new(head.end, line.len()));
        super::check_length(line, options, report).then_some(())?;
        if self.list.len() == MAX_MACROS {
            return reject(
                report,
                whole,
                format!("this exceeds the limit of {MAX_MACROS} macros"),
                "one too many",
            );
        }
        if self.names.contains(&head.name) {
            return reject(
                report,
                whole,
                format!("there is a macro {} already", quote(&head.name)),
                "a second one",
            );
        }
        let own = std::slice::from_ref(&head.name);
        let uses = |text: &str| {
            words::words(text, &[], own, options)
                .into_iter()
                .find(|word| matches!(word.kind, Kind::Macro(_)))
        };
        let text = body.of(line);
        let is_hidden = head.parameters.contains(&head.name);
        if let Some(again) = uses(text)
            .filter(|word| !is_hidden && self.is_free(text, word.span, &head.parameters, options))
        {
            return reject(
                report,
                again.span.shifted(head.end),
                format!("the macro {} uses itself", quote(&head.name)),
                "would never end; for the letters themselves, use quotes",
            );
        }

        let padded = " ".repeat(head.end) + text;
        let written = words::words(&padded, &head.parameters, &self.names, options);
        let body =
            Expander::new(self, options, report).expand(&padded, &written)?.text.trim().to_owned();
        let words = words::words(&body, &head.parameters, &[], options);
        self.names.push(head.name.clone());
        self.list.push(Macro { name: head.name, arity: head.parameters.len(), body, words });
        Some(())
    }

    /// Returns true if a span of a macro's body is not inside a parameter or an earlier macro's name.
    fn is_free(&self, text: &str, span: Span, parameters: &[String], options: &Options) -> bool {
        let covers =
            |word: &Word| word.span.start() <= span.start() && span.end() <= word.span.end();
        let words = words::words(text, parameters, &self.names, options);
        !words
            .iter()
            .any(|word| matches!(word.kind, Kind::Macro(_) | Kind::Parameter(_)) && covers(word))
    }
}

impl Preprocessor for Macros {
    fn parse(
        &self,
        text: &str,
        options: &Options,
        report: &mut Report,
        parse: &dyn Fn(&str, &mut Report) -> Option<Ir>,
    ) -> Option<Ir> {
        let words = (options.language == self.language)
            .then(|| words::words(text, &[], &self.names, options));
        let Some(words) =
            words.filter(|words| words.iter().any(|word| matches!(word.kind, Kind::Macro(_))))
        else {
            return parse(text, report);
        };
        let expanded = Expander::new(self, options, report).expand(text, &words)?;
        let source = Source::from(&expanded.text);
        let mut own = options.report(source.clone());
        let mut parsed = parse(&expanded.text, &mut own);
        for found in own.diagnostics() {
            let is_ours = *found.source() == source;
            report.push(if is_ours {
                found.led_back(report.source(), |span| expanded.origin(span))
            } else {
                found
            });
        }
        if let Some(Ir::Notation(tree)) = &mut parsed {
            tree.map_spans(|span| expanded.origin(span).0);
        }
        parsed
    }
}
