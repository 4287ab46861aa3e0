//! `exprloom markdown`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use exprloom::{Code, Diagnostic, Typeset};

use crate::console::Console;
use crate::documents::{DocumentFlags, Math};
use crate::font::FontFlag;
use crate::outcome::{self, Outcome, Stop};
use crate::text::EncodingFlag;
use crate::values::VariableFlags;
use crate::{files, paths};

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
                Err(Stop::Usage("that would replace the document, and its formulas would be lost"))?
            }
            _ => {}
        }
        let (source, reader) = files::read_in(&self.file, self.encoding)?;
        let typeset = self.document.typeset(
            source.starting_at(1, reader.skipped_bytes()),
            &self.variables,
            console,
        )?;
        let bytes = match self.to {
            Output::Markdown => reader.encode_markdown(typeset.markdown()),
            Output::Html => (self.page(&typeset, console)? + "\n").into_bytes(),
        };
        output.map_or_else(|| console.write(&bytes), |output| files::replace(output, &bytes))
    }

    fn page(&self, typeset: &Typeset, console: &mut Console) -> Outcome<String> {
        let mut warnings = Vec::new();
        let page = typeset
            .page(|address| self.picture(address).map_err(|warning| warnings.push(warning)).ok());
        console.warn(&warnings)?;
        self.font.embed(page, console)
    }

    /// The `data:` address of a picture that the document shows.
    fn picture(&self, address: &str) -> Result<String, Diagnostic> {
        if address.starts_with("data:") {
            return Ok(address.to_owned());
        }
        let path = self.file.with_file_name("").join(address.replace("%20", " "));
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let media_type = match &*extension {
            "png" | "gif" | "webp" | "avif" => Some(format!("image/{extension}")),
            "jpg" | "jpeg" => Some("image/jpeg".to_owned()),
            "svg" => Some("image/svg+xml".to_owned()),
            _ => None,
        };
        let embedded = media_type.filter(|_| path.is_file()).and_then(|media_type| {
            Some(files::data_address(&media_type, &files::read_to_embed(&path).ok()?))
        });
        embedded.ok_or_else(|| {
            outcome::problem(&paths::name_of(&self.file), Code::Unused, format!("the page cannot show the picture `{address}`"))
                .with_help("the page loads nothing, so each picture must be a PNG, JPEG, GIF, WebP, AVIF or SVG file of up to 16 MiB")
        })
    }
}
