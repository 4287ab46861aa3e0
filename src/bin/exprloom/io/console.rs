//! Writes results to standard output and diagnostics to standard error, and sets the exit status.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::process::ExitCode;

use clap::{Args, ColorChoice, ValueEnum};
use exprloom::{Code, Diagnostic, Format, Severity};

use super::outcome::{Outcome, Stop};
use super::remedies::Surface;
use crate::arguments;

#[derive(Args)]
#[command(next_help_heading = "Diagnostics")]
pub struct Flags {
    /// [default: rich on a terminal, plain elsewhere]
    #[arg(long, global = true, value_enum, value_name = "FORMAT")]
    error_format: Option<FormatFlag>,
    /// When to use colours; `auto` obeys NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    /// Treat warnings as errors
    #[arg(long, global = true)]
    deny_warnings: bool,
    /// Silence a warning, such as W0101. It may be repeated
    #[arg(long, global = true, value_name = "CODE", value_delimiter = ',', value_parser = warning)]
    allow: Vec<Code>,
}

fn warning(text: &str) -> Result<Code, &'static str> {
    let code = Some(arguments::code(text)?).filter(|code| code.severity() == Severity::Warning);
    code.ok_or("that is an error, and only a warning can be allowed")
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatFlag {
    /// The source with arrows
    Rich,
    /// The source underlined, in ASCII
    Plain,
    /// One line: file:line:column: message
    Short,
    /// Sentences, for a screen reader
    Narrated,
    /// One JSON object a line
    Json,
}

pub struct Console {
    out: BufWriter<Stdout>,
    format: Format,
    color: bool,
    deny_warnings: bool,
    pub allowed: Vec<Code>,
    pub surface: Surface,
    pub errors: usize,
    pub warnings: usize,
}

impl Console {
    pub fn new(flags: &Flags) -> Self {
        let terminal = io::stderr().is_terminal();
        let format = match flags.error_format {
            None if terminal => Format::Rich,
            Some(FormatFlag::Rich) => Format::Rich,
            None | Some(FormatFlag::Plain) => Format::Plain,
            Some(FormatFlag::Short) => Format::Short,
            Some(FormatFlag::Narrated) => Format::Narrated,
            Some(FormatFlag::Json) => Format::Json,
        };
        let no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let color = match flags.color {
            ColorChoice::Auto => terminal && !no_color,
            choice => choice == ColorChoice::Always,
        };
        let out = BufWriter::new(io::stdout());
        Self {
            out,
            format,
            color,
            deny_warnings: flags.deny_warnings,
            allowed: flags.allow.clone(),
            surface: Surface::default(),
            errors: 0,
            warnings: 0,
        }
    }

    pub fn print(&mut self, text: impl Display) -> Outcome {
        write!(self.out, "{text}").map_err(|error| Stop::from_output(&error))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        self.out.write_all(bytes).map_err(|error| Stop::from_output(&error))
    }

    pub fn line(&mut self, text: impl Display) -> Outcome {
        self.print(format_args!("{text}\n"))
    }

    /// Prints a line to standard error, so that it does not mix with output meant for programs.
    pub fn aside(&self, text: impl Display) {
        _ = writeln!(io::stderr(), "{text}");
    }

    pub fn flush(&mut self) -> Outcome {
        self.out.flush().map_err(|error| Stop::from_output(&error))
    }

    /// Shows warnings, or fails with them under `--deny-warnings`.
    pub fn warn(&mut self, warnings: &[Diagnostic]) -> Outcome {
        if self.deny_warnings && !warnings.iter().all(|warning| self.allows(warning)) {
            return Err(Stop::Failed(warnings.to_vec()));
        }
        self.report(warnings);
        Ok(())
    }

    /// Like [`warn`](Self::warn), but omits "always fails" warnings. The program is about to run,
    /// and will report such a failure itself.
    pub fn warn_before_run(&mut self, warnings: &[Diagnostic]) -> Outcome {
        let others = warnings.iter().filter(|warning| warning.code() != Code::AlwaysFails);
        self.warn(&Vec::from_iter(others.cloned()))
    }

    pub fn allows(&self, diagnostic: &Diagnostic) -> bool {
        self.allowed.contains(&diagnostic.code())
    }

    pub fn is_for_people(&self) -> bool {
        !matches!(self.format, Format::Json | Format::Short)
    }

    pub fn denies_warnings(&self) -> bool {
        self.deny_warnings
    }

    pub fn report(&mut self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            if self.allows(diagnostic) {
                continue;
            }
            let mut diagnostic = self.surface.describe_remedy(diagnostic.clone());
            if self.deny_warnings {
                diagnostic = diagnostic.with_severity(Severity::Error);
            }
            match diagnostic.severity() {
                Severity::Warning => self.warnings += 1,
                _ => self.errors += 1,
            }
            let text = match self.color {
                true => diagnostic.render_in_color(self.format),
                false => diagnostic.render(self.format),
            };
            // Flush pending results first. If that fails, so will the next write, which reports it.
            _ = self.out.flush();
            _ = io::stderr().write_all(text.as_bytes());
        }
    }

    /// Reports a failure and returns `None`, so that the caller can continue. Output errors and
    /// usage errors are passed on.
    pub fn recover<T>(&mut self, outcome: Outcome<T>) -> Outcome<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(Stop::Failed(diagnostics)) => {
                self.report(&diagnostics);
                Ok(None)
            }
            Err(stop) => Err(stop),
        }
    }

    pub fn finish(mut self, outcome: Outcome) -> ExitCode {
        if let Err(Stop::Usage(message)) = outcome {
            self.aside(format_args!("error: {message}"));
            return ExitCode::from(2);
        }
        if let Err(Stop::Output(Some(failure))) = self.recover(outcome).and_then(|_| self.flush()) {
            self.report(&[failure]);
        }
        ExitCode::from(u8::from(self.errors > 0))
    }
}

/// Formats a count with its noun, as in `1 error` and `2 errors`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
