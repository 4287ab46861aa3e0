//! `exprloom markdown`.

mod pictures;

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use exprloom::Typeset;

use crate::flags::document::{DocumentFlags, Math};
use crate::flags::encoding::EncodingFlag;
use crate::flags::font::FontFlag;
use crate::flags::values::VariableFlags;
use crate::io::console::Console;
use crate::io::outcome::{Outcome, Stop};
use crate::io::{files, paths};
use pictures::Pictures;

const REPLACES_SOURCE: &str = "that would replace the document, and its formulas would be lost";

/// Typeset the formulas and the sheet of a Markdown document, and leave the rest as it is
#[derive(Args)]
#[command(after_help = "Example:\n  exprloom markdown manual.md --to html -o manual.html")]
pub struct Markdown {
    /// The document; - for standard input
    file: PathBuf,
    /// What to write
    #[arg(long, value_enum, value_name = "OUTPUT", default_value = "markdown")]
    to: Output,
    /// Where to write it [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    font: FontFlag,
    #[command(flatten)]
    encoding: EncodingFlag,
    #[command(flatten)]
    document: DocumentFlags,
    #[command(flatten)]
    variables: VariableFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Output {
    /// For another Markdown processor to read
    Markdown,
    /// One page that holds its pictures, and loads nothing
    Html,
}

impl Markdown {
    pub fn run(&self, console: &mut Console) -> Outcome {
        let output = self.output.as_deref().filter(|output| !paths::is_standard_output(output));
        match self.to {
            Output::Html if self.document.math == Math::Latex => {
                Err(Stop::Usage("a page cannot draw LaTeX; leave out `--math latex`"))?
            }
            Output::Markdown if self.font.is_given() => {
                Err(Stop::Usage("only a page can hold a font; add `--to html`"))?
            }
            _ if output.is_some_and(|output| paths::is_same_file(output, &self.file)) => {
                Err(Stop::Usage(REPLACES_SOURCE))?
            }
            _ => {}
        }
        let (source, reader) = files::read_in(&self.file, self.encoding.named)?;
        let piped_from = output.filter(|output| self.is_piped_from(output, source.text()));
        let typeset = self.document.typeset(
            source.starting_at(1, reader.skipped_bytes()),
            &self.variables,
            console,
        )?;
        let bytes = match self.to {
            Output::Markdown => reader.encode_markdown(typeset.markdown()),
            Output::Html => (self.page(&typeset, console)? + "\n").into_bytes(),
        };
        if piped_from.is_some_and(|file| std::fs::read(file).is_ok_and(|old| old != bytes)) {
            return Err(Stop::Usage(REPLACES_SOURCE));
        }
        output.map_or_else(|| console.write(&bytes), |output| files::replace(output, &bytes))
    }

    /// Returns true if the input seems to be piped from `file`, as in
    /// `cat a.md | exprloom markdown - -o a.md`. A pipe hides its source, so this compares
    /// contents.
    fn is_piped_from(&self, file: &Path, text: &str) -> bool {
        !self.file.is_file()
            && file.is_file()
            && !text.is_empty()
            && files::read_in(file, self.encoding.named)
                .is_ok_and(|(saved, _)| saved.text() == text)
    }

    fn page(&self, typeset: &Typeset, console: &mut Console) -> Outcome<String> {
        let mut pictures = Pictures::of(&self.file);
        let page = typeset.page(|address| pictures.embed(address));
        console.warn(&pictures.warnings)?;
        self.font.embed(page, console)
    }
}
