//! Reading a sheet, by itself or in a Markdown document, for any command.

use std::path::Path;

use clap::Args;
use exprloom::csv::TextEncoding;
use exprloom::session::Form;
use exprloom::{Code, Document, Language, Options, Sheet, Source};

use super::language::LanguageFlags;
use crate::io::console::Console;
use crate::io::files;
use crate::io::outcome::{self, Outcome};

#[derive(Args, Clone, Copy)]
pub struct SheetFlag {
    /// Read the text as a sheet, as a file that ends in .sheet is
    #[arg(long = "sheet")]
    is_sheet: bool,
}

impl SheetFlag {
    /// Returns whether the input is a sheet or a document, or `None` if it is plain formulas.
    pub fn form_of(self, path: Option<&Path>) -> Option<Form> {
        path.and_then(form_by_name).or(self.is_sheet.then_some(Form::Sheet))
    }
}

pub fn form_by_name(path: &Path) -> Option<Form> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "sheet" => Some(Form::Sheet),
        "md" => Some(Form::Document),
        _ => None,
    }
}

pub fn read(path: &Path, encoding: Option<TextEncoding>) -> Outcome<Source> {
    let (source, reader) = files::read_in(path, encoding)?;
    Ok(source.starting_at(1, reader.skipped_bytes()))
}

/// Builds the options for a sheet or a document from the flags and the language that it declares.
pub fn options(
    form: Form,
    source: &Source,
    flags: &LanguageFlags,
    has_table: bool,
    console: &mut Console,
) -> Outcome<Options> {
    let is_document = form == Form::Document;
    let named =
        if is_document { Document::language_of(source) } else { Sheet::language_of(source) };
    if let Some((named, given)) = named.zip(flags.lang).filter(|(named, given)| named != given) {
        let message = format!("the sheet says that it is in {named}, and not in {given}");
        console.warn(&[outcome::problem("--lang", Code::Unused, message)])?;
    }
    let mut flags = flags.for_sheet(named, console)?;
    flags.is_for_document = is_document;
    flags.options(None, Language::Mep, has_table, console)
}
