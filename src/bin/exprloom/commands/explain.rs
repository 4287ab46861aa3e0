//! `exprloom explain`.

use clap::Args;
use exprloom::Code;

use crate::arguments::code;
use crate::io::console::Console;
use crate::io::outcome::Outcome;

const PAGES: &str = include_str!("../../../../docs/errors.md");

/// Explain a diagnostic's code, or list them all
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom explain E0203")]
pub struct Explain {
    /// A code such as E0203 or W0101
    #[arg(value_parser = code)]
    code: Option<Code>,
}

impl Explain {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let mut pages = PAGES.split("\n## ").skip(1);
        let Some(code) = self.code else {
            return pages
                .try_for_each(|page| console.line(page.lines().next().unwrap_or_default()));
        };
        let page = pages.find(|page| page.starts_with(code.as_str())).unwrap_or_default();
        let mut in_example = false;
        for line in page.trim_end().lines() {
            match line.starts_with("```") {
                true => in_example = !in_example,
                false => {
                    console.line(format_args!("{}{line}", if in_example { "    " } else { "" }))?
                }
            }
        }
        Ok(())
    }
}
