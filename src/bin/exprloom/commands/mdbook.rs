//! `exprloom mdbook`.
//!
//! mdBook sends its settings and the book as JSON, and reads the book back. Only the chapters' text
//! is changed, so the same code supports mdBook 0.4 and 0.5.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use exprloom::{Code, Source};
use serde_json::Value;

use crate::flags::document::{DocumentFlags, Math};
use crate::flags::font;
use crate::flags::values::VariableFlags;
use crate::io::console::Console;
use crate::io::outcome::{self, Outcome};

/// Be mdBook's preprocessor: typeset each chapter as `markdown` does
#[derive(Args)]
#[command(
    after_help = "Add to book.toml:\n  [preprocessor.exprloom]\n  command = \"exprloom mdbook\""
)]
pub struct Mdbook {
    #[command(subcommand)]
    question: Option<Question>,
    #[command(flatten)]
    document: DocumentFlags,
}

#[derive(Subcommand)]
enum Question {
    /// mdBook asks this first. Every renderer is supported
    Supports { renderer: String },
}

/// Where a book's math font is.
enum Font {
    /// A font in the book's source folder, which mdBook copies. The path is relative to that
    /// folder.
    Copied(PathBuf),
    Embedded(String),
}

impl Mdbook {
    pub fn run(&self, console: &mut Console) -> Outcome {
        if self.question.is_some() {
            return Ok(());
        }
        let [context, mut book] = read_book()?;
        let root = Path::new(context["root"].as_str().unwrap_or("."));
        let sources = Path::new(context["config"]["book"]["src"].as_str().unwrap_or("src"));
        let font = context["config"]["preprocessor"]["exprloom"]["font"].as_str();
        let font = font
            .map(|font| Font::find(&root.join(font), &root.join(sources), console))
            .transpose()?;

        let lists = book
            .as_object_mut()
            .into_iter()
            .flatten()
            .filter(|(key, _)| matches!(&***key, "items" | "sections"));
        let mut waiting =
            Vec::from_iter(lists.filter_map(|(_, items)| items.as_array_mut()).flatten().rev());
        while let Some(item) = waiting.pop() {
            let Some(chapter) = item.get_mut("Chapter") else { continue };
            let outcome = self.chapter(chapter, sources, font.as_ref(), console);
            console.recover(outcome)?;
            waiting.extend(
                chapter
                    .get_mut("sub_items")
                    .and_then(Value::as_array_mut)
                    .into_iter()
                    .flatten()
                    .rev(),
            );
        }
        if console.errors > 0 { Ok(()) } else { console.line(book) }
    }

    fn chapter(
        &self,
        chapter: &mut Value,
        sources: &Path,
        font: Option<&Font>,
        console: &mut Console,
    ) -> Outcome {
        // A draft chapter has no file, and is skipped.
        let (Some(text), Some(path)) =
            (chapter["content"].as_str(), chapter["path"].as_str().map(Path::new))
        else {
            return Ok(());
        };
        let file = sources.join(chapter["source_path"].as_str().map_or(path, Path::new));
        let source = Source::from(text).named(file.display().to_string());
        let typeset =
            self.document.typeset(source, &VariableFlags { given: Vec::new() }, console)?;
        if typeset.markdown() != text {
            let face = font.map(|font| font.face(path)).unwrap_or_default();
            let style = match self.document.math {
                Math::Mathml => format!("<style>{face} {}</style>\n\n", font::choice()),
                Math::Latex => String::new(),
            };
            chapter["content"] = (style + &typeset.markdown_with_heading_ids()).into();
        }
        Ok(())
    }
}

impl Font {
    fn find(path: &Path, sources: &Path, console: &mut Console) -> Outcome<Self> {
        let embedded = font::read(path, console)?;
        let is_plain = |inside: &&Path| {
            inside.to_str().is_some_and(|text| {
                !text.contains("..")
                    && text.chars().all(|c| c.is_alphanumeric() || "/\\._- ".contains(c))
            })
        };
        Ok(path
            .strip_prefix(sources)
            .ok()
            .filter(is_plain)
            .map_or(Self::Embedded(embedded), |inside| Self::Copied(inside.to_owned())))
    }

    fn face(&self, chapter: &Path) -> String {
        match self {
            Self::Embedded(address) => font::face(std::slice::from_ref(address)),
            Self::Copied(path) => {
                let from_top = path.to_string_lossy().replace('\\', "/");
                // The pages `index` and `print` show the chapter again from the top folder, so the
                // font needs a URL relative to that folder too.
                let mut addresses = vec![
                    "../".repeat(chapter.components().count().saturating_sub(1)) + &from_top,
                    from_top,
                ];
                addresses.dedup();
                font::face(&addresses)
            }
        }
    }
}

/// Reads mdBook's settings and the book from standard input.
fn read_book() -> Outcome<[Value; 2]> {
    const LONGEST: u64 = 1 << 25;
    let mut json = io::stdin().lock().take(LONGEST + 1);
    let read = serde_json::from_reader(&mut json);
    if json.limit() == 0 {
        let message = format!("the book is longer than the limit of {LONGEST} bytes");
        return Err(outcome::problem("<stdin>", Code::TooLong, message).into());
    }
    read.map_err(|error| {
        let message = format!("this is not what mdBook sends: {error}");
        outcome::problem("<stdin>", Code::BadInput, message)
            .with_help("`exprloom mdbook --help` shows how to have mdBook run this")
            .into()
    })
}
