//! `--encoding`.

use clap::Args;
use exprloom::csv::TextEncoding;

#[derive(Args, Clone, Copy)]
pub struct EncodingFlag {
    /// The files' encoding [default: UTF-8 or UTF-16 as found, else Windows-1252]
    #[arg(long = "encoding", id = "encoding", value_name = "NAME", value_parser = encoding)]
    pub named: Option<TextEncoding>,
}

fn encoding(name: &str) -> Result<TextEncoding, &'static str> {
    TextEncoding::from_name(name)
        .ok_or("try a name such as utf-8, utf-16le, windows-1251 or shift_jis")
}
