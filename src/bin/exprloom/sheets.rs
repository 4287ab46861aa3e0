//! Reading a sheet, by itself or in a Markdown document, for any command.

use std::path::Path;

use clap::Args;
use exprloom::{Code, Document, Language, Options, Sheet, Source};

use crate::console::Console;
use crate::files;
use crate::language_flags::LanguageFlags;
use crate::outcome::{self, Outcome};
use crate::text::EncodingFlag;

#[derive(Args, Clone, Copy)]
pub struct SheetFlag {
    /// Read the text as a sheet, as a file that ends in .sheet is
    #[arg(long = "sheet")]
    is_sheet: bool,
}

/// How a sheet is written down.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Plain,
    Markdown,
}

impl SheetFlag {
    /// `None` if the text is formulas.
    pub fn form_of(self, path: Option<&Path>) -> Option<Form> {
        path.and_then(Form::by_name).or(self.is_sheet.then_some(Form::Plain))
    }
}

/// A sheet, and the options that its language has from the flags.
pub struct Opened {
    pub sheet: Sheet,
    pub options: Options,
}

pub fn read(path: &Path, encoding: EncodingFlag) -> Outcome<Source> {
    let (source, reader) = files::read_in(path, encoding)?;
    Ok(source.starting_at(1, reader.skipped_bytes()))
}

impl Form {
    pub fn by_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "sheet" => Some(Self::Plain),
            "md" => Some(Self::Markdown),
            _ => None,
        }
    }

    pub fn options(
        self,
        source: &Source,
        flags: &LanguageFlags,
        has_table: bool,
        console: &mut Console,
    ) -> Outcome<Options> {
        let named = if self == Self::Markdown {
            Document::language_of(source)
        } else {
            Sheet::language_of(source)
        };
        if let Some((named, given)) = named.zip(flags.lang).filter(|(named, given)| named != given)
        {
            let message = format!("the sheet says that it is in {named}, and not in {given}");
            console.warn(&[outcome::problem("--lang", Code::Unused, message)])?;
        }
        let mut flags = flags.for_sheet(named, console)?;
        flags.is_for_document = self == Self::Markdown;
        flags.options(None, Language::Mep, has_table, console)
    }

    pub fn parse(self, options: &Options, source: Source) -> Sheet {
        match self {
            Self::Plain => Sheet::parse_leniently(options, source),
            Self::Markdown => Document::parse(options, source).sheet().clone(),
        }
    }

    pub fn open(
        self,
        source: Source,
        flags: &LanguageFlags,
        has_table: bool,
        console: &mut Console,
    ) -> Outcome<Opened> {
        let options = self.options(&source, flags, has_table, console)?;
        Ok(Opened { sheet: self.parse(&options, source), options })
    }
}
