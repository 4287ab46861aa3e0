//! Reading a sheet, for any command.

use std::path::Path;

use clap::Args;
use exprloom::{Code, Language, Options, Sheet, Source};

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

impl SheetFlag {
    pub fn applies_to(self, path: Option<&Path>) -> bool {
        self.is_sheet
            || path
                .and_then(Path::extension)
                .is_some_and(|extension| extension.eq_ignore_ascii_case("sheet"))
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

pub fn options(
    source: &Source,
    flags: &LanguageFlags,
    has_table: bool,
    console: &mut Console,
) -> Outcome<Options> {
    let named = Sheet::language_of(source);
    if let Some((named, given)) = named.zip(flags.lang).filter(|(named, given)| named != given) {
        let message = format!("the sheet says that it is in {named}, and not in {given}");
        console.warn(&[outcome::problem("--lang", Code::Unused, message)])?;
    }
    flags.for_sheet(named, console)?.options(None, Language::Mep, has_table, console)
}

pub fn open(
    source: Source,
    flags: &LanguageFlags,
    has_table: bool,
    console: &mut Console,
) -> Outcome<Opened> {
    let options = options(&source, flags, has_table, console)?;
    Ok(Opened { sheet: Sheet::parse_leniently(&options, source), options })
}
