//! Decodes the bytes of a file as text, in whatever encoding an editor or a spreadsheet saved it.

use std::collections::VecDeque;
use std::fmt;
use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const CHUNK: usize = 1 << 16;
/// The maximum number of trailing NULs. A logger that loses power leaves its file padded with them.
const MOST_PADDING: usize = 1 << 26;

/// A character encoding, such as UTF-8 or Windows-1252.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextEncoding(&'static Encoding);

impl TextEncoding {
    /// Looks up an encoding by a name that browsers know, such as `utf-16le` or `windows-1251`.
    pub fn from_name(name: &str) -> Option<Self> {
        Encoding::for_label_no_replacement(name.as_bytes()).map(Self)
    }
}

/// A stream of any encoding, read as UTF-8 in constant memory.
pub struct TextReader {
    input: Box<dyn Read>,
    decoder: Decoder,
    /// True while the encoding is only assumed to be UTF-8, because all the bytes so far were
    /// ASCII.
    undecided: bool,
    has_byte_order_mark: bool,
    pub(super) bytes_read: u64,
    undecoded: Vec<u8>,
    ended: bool,
    decoded: String,
    consumed: usize,
    has_text: bool,
    padding: usize,
    /// The undecoded bytes of the text read so far, kept until [`Self::copy_original`] takes them.
    originals: Option<VecDeque<u8>>,
}

impl TextReader {
    /// Creates a reader. A byte-order mark decides the encoding; failing that, `given` does.
    /// Without either, UTF-8 and UTF-16 are detected, and anything else is read as Windows-1252.
    pub fn new(input: Box<dyn Read>, given: Option<TextEncoding>) -> io::Result<Self> {
        let given = given.map(|given| given.0);
        let mut reader = Self {
            input,
            decoder: UTF_8.new_decoder_without_bom_handling(),
            undecided: false,
            has_byte_order_mark: false,
            bytes_read: 0,
            undecoded: Vec::new(),
            ended: false,
            decoded: String::new(),
            consumed: 0,
            has_text: false,
            padding: 0,
            originals: None,
        };
        while reader.undecoded.len() < 3 && !reader.ended && !reader.undecoded.ends_with(b"\n") {
            reader.read_more()?;
        }
        let mark = Encoding::for_bom(&reader.undecoded);
        reader.undecoded.drain(..mark.map_or(0, |(_, length)| length));
        let known = mark.map(|(marked, _)| marked).or(given).or_else(|| utf16(&reader.undecoded));
        (reader.undecided, reader.has_byte_order_mark) = (known.is_none(), mark.is_some());
        reader.decoder = known.unwrap_or(UTF_8).new_decoder_without_bom_handling();
        Ok(reader)
    }

    /// Returns the byte-order mark that the stream starts with, or an empty slice.
    pub fn byte_order_mark(&self) -> &'static [u8] {
        match self.encoding() {
            _ if !self.has_byte_order_mark => &[],
            encoding if encoding == UTF_16LE => b"\xFF\xFE",
            encoding if encoding == UTF_16BE => b"\xFE\xFF",
            _ => "\u{FEFF}".as_bytes(),
        }
    }

    /// Returns the length of a UTF-8 byte-order mark, or 0. Adding it to an offset in the text
    /// gives the offset in a UTF-8 file.
    pub fn skipped_bytes(&self) -> usize {
        if self.encoding() == UTF_8 { self.byte_order_mark().len() } else { 0 }
    }

    /// Encodes text in the stream's encoding. Returns `None` if a character cannot be represented.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        match self.encoding() {
            encoding if encoding == UTF_16LE => {
                Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect())
            }
            encoding if encoding == UTF_16BE => {
                Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect())
            }
            encoding => {
                let (bytes, _, lossy) = encoding.encode(text);
                (!lossy).then(|| bytes.into_owned())
            }
        }
    }

    /// Encodes a whole Markdown text in the stream's encoding, with any byte-order mark. A
    /// character that cannot be represented becomes an HTML numeric reference.
    pub fn encode_markdown(&self, text: &str) -> Vec<u8> {
        let bytes =
            self.encode(text).unwrap_or_else(|| self.encoding().encode(text).0.into_owned());
        [self.byte_order_mark(), &bytes].concat()
    }

    /// Reads on until the encoding is known, and returns it.
    pub fn settle(mut self) -> TextEncoding {
        while self.undecided
            && let Ok(length @ 1..) = self.fill_buf().map(<[u8]>::len)
        {
            self.consume(length);
        }
        TextEncoding(self.encoding())
    }

    /// Starts keeping the undecoded bytes. This must be called before any text is read.
    pub(super) fn keep_originals(&mut self) {
        self.originals = Some(VecDeque::new());
    }

    /// Copies the original bytes of `text`, the next piece of the stream, which must end just
    /// before or after a line ending. Re-encoding could change the bytes, since some encodings have
    /// two codes for one character.
    pub(super) fn copy_original(&mut self, text: &str, out: &mut Vec<u8>) {
        let (encoding, is_line_end) = (self.encoding(), |byte: &u8| matches!(byte, b'\r' | b'\n'));
        let Some(originals) = &mut self.originals else { return };
        let length = if encoding == UTF_8 {
            text.len()
        } else if encoding == UTF_16LE || encoding == UTF_16BE {
            2 * text.encode_utf16().count()
        } else {
            // In the other encodings, the byte of a line ending or a NUL is never part of another
            // character, so counting line endings finds the length.
            let count = text.bytes().filter(is_line_end).count();
            let mut ends = (0..originals.len())
                .filter(|&at| is_line_end(&originals[at]) || originals[at] == 0);
            match text.as_bytes().last() {
                None => 0,
                Some(last) if is_line_end(last) => ends.nth(count - 1).map_or(0, |at| at + 1),
                Some(_) => ends.nth(count).unwrap_or(originals.len()),
            }
        };
        out.extend(originals.drain(..length.min(originals.len())));
    }

    /// Copies the bytes that follow the last line, such as NUL padding.
    pub(super) fn copy_padding(&mut self, out: &mut Vec<u8>) {
        out.extend(self.originals.take().unwrap_or_default());
    }

    pub(super) fn encoding(&self) -> &'static Encoding {
        self.decoder.encoding()
    }

    fn read_more(&mut self) -> io::Result<()> {
        let kept = self.undecoded.len();
        self.undecoded.resize(kept + CHUNK, 0);
        let read = self.input.read(&mut self.undecoded[kept..]);
        self.undecoded.truncate(kept + *read.as_ref().unwrap_or(&0));
        self.bytes_read += (self.undecoded.len() - kept) as u64;
        self.ended = read? == 0;
        Ok(())
    }

    /// Chooses between UTF-8 and Windows-1252 at the first non-ASCII bytes. Windows-1252 text is
    /// almost never valid UTF-8.
    fn decide(&mut self) -> io::Result<()> {
        while self.undecided && !self.undecoded.is_ascii() {
            match str::from_utf8(&self.undecoded) {
                Err(error) if self.undecoded[..error.valid_up_to()].is_ascii() => {
                    if error.error_len().is_none() && !self.ended {
                        self.read_more()?;
                        continue;
                    }
                    self.decoder = WINDOWS_1252.new_decoder_without_bom_handling();
                }
                _ => {}
            }
            self.undecided = false;
        }
        Ok(())
    }

    fn decode(&mut self) -> io::Result<()> {
        self.decide()?;
        self.decoded.reserve(3 * self.undecoded.len() + 16);
        let (result, _) = self.decoder.decode_to_string_without_replacement(
            &self.undecoded,
            &mut self.decoded,
            self.ended,
        );
        if let Some(originals) = &mut self.originals {
            originals.extend(&self.undecoded);
        }
        self.undecoded.clear();
        let problem = if !self.drop_padding() {
            "it is not text".to_owned()
        } else if result != DecoderResult::InputEmpty {
            format!(
                "it is not {} throughout; name its encoding with `--encoding`",
                self.encoding().name()
            )
        } else {
            return Ok(());
        };
        self.decoded.clear();
        Err(io::Error::new(io::ErrorKind::InvalidData, problem))
    }

    /// Removes trailing NULs from the decoded text. Returns false if there are NULs anywhere else,
    /// or too many of them.
    fn drop_padding(&mut self) -> bool {
        let length = self.decoded.trim_end_matches('\0').len();
        let is_inside = length > 0 && (self.padding > 0 || self.decoded[..length].contains('\0'));
        self.padding += self.decoded.len() - length;
        self.has_text |= length > 0;
        self.decoded.truncate(length);
        !is_inside && self.padding <= if self.has_text { MOST_PADDING } else { 0 }
    }
}

/// Detects UTF-16 that has no byte-order mark, from the zero byte in each ASCII character.
fn utf16(start: &[u8]) -> Option<&'static Encoding> {
    let units = &start.as_chunks::<2>().0[..(start.len() / 2).min(512)];
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let mostly = |low: usize| {
        2 * units.iter().filter(|unit| is_text(unit[low]) && unit[1 - low] == 0).count()
            > units.len()
    };
    [(0, UTF_16LE), (1, UTF_16BE)].into_iter().find(|&(low, _)| mostly(low)).map(|(_, found)| found)
}

impl fmt::Debug for TextReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TextReader").field("encoding", &self.encoding()).finish_non_exhaustive()
    }
}

impl BufRead for TextReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.decoded.len() && !(self.ended && self.undecoded.is_empty()) {
            self.decoded.clear();
            self.consumed = 0;
            if self.undecoded.is_empty() {
                self.read_more()?;
            }
            self.decode()?;
        }
        Ok(&self.decoded.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl Read for TextReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
