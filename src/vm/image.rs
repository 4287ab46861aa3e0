//! The container around the code. `docs/image-format.md` is its specification.
//!
//! ```text
//! magic:3  version:1  number type:1  signature:4
//! variables  functions  code words  constant bytes  name bytes      (each LEB128)
//! code  constants  names  CRC-32:4
//! ```

use super::crc::Crc;
use super::instruction::Word;
use super::{LoadError, NumberType};

pub(crate) const MAGIC: [u8; 3] = *b"\xE8LM";
pub(crate) const VERSION: u8 = 1;
/// The byte that ends each name. It never occurs in UTF-8.
pub(crate) const NAME_END: u8 = 0xFF;

/// An image whose checksum and lengths are correct. Its code is not verified yet.
#[derive(Clone, Copy)]
pub(crate) struct Sections<'a> {
    pub number_type: NumberType,
    pub signature: u32,
    pub variables: usize,
    pub functions: usize,
    pub code: &'a [Word],
    pub constants: &'a [u8],
    #[cfg_attr(not(feature = "std"), expect(dead_code, reason = "a device needs no names"))]
    pub names: &'a [u8],
}

impl<'a> Sections<'a> {
    pub(crate) fn read(image: &'a [u8]) -> Result<Self, LoadError> {
        match image.split_first_chunk() {
            Some((&MAGIC, [VERSION, ..] | [])) => Self::split(image).ok_or(LoadError::Damaged),
            Some((&MAGIC, &[version, ..])) => Err(LoadError::Version(version)),
            _ => Err(LoadError::NotAnImage),
        }
    }

    fn split(image: &'a [u8]) -> Option<Self> {
        let (body, checksum) = image.split_last_chunk()?;
        if Crc::of(body) != u32::from_le_bytes(*checksum) {
            return None;
        }
        let (&[_, _, _, _, number_type, signature @ ..], mut rest) =
            body.split_first_chunk::<9>()?;
        let signature = u32::from_le_bytes(signature);
        let [variables, functions, words, constant_bytes, name_bytes] = take_counts(&mut rest)?;
        let (code, rest) = rest.split_at_checked(words.checked_mul(size_of::<Word>())?)?;
        let (constants, names) = rest.split_at_checked(constant_bytes)?;
        let names_agree = names.is_empty() || Crc::of(names) == signature;
        (names.len() == name_bytes && names_agree).then_some(Self {
            number_type: NumberType(number_type),
            signature,
            variables,
            functions,
            code: code.as_chunks().0,
            constants,
            names,
        })
    }
}

/// Returns the length of the image at the start of `slot`, according to its header. Returns `None`
/// if no image starts there, or if it would run past the end.
///
/// Use this to remove the padding from an image stored in flash. The rest of the image is checked
/// only when it is loaded.
pub fn image_length(slot: &[u8]) -> Option<usize> {
    let (&[a, b, c, VERSION, ..], mut rest) = slot.split_first_chunk::<9>()? else { return None };
    let [_, _, words, constant_bytes, name_bytes] = take_counts(&mut rest)?;
    let code_bytes = words.checked_mul(size_of::<Word>())?;
    let sections = code_bytes.checked_add(constant_bytes)?.checked_add(name_bytes)?;
    let padding = rest.get(sections..)?.len().checked_sub(size_of::<u32>())?;
    ([a, b, c] == MAGIC).then_some(slot.len() - padding)
}

fn take_counts(bytes: &mut &[u8]) -> Option<[usize; 5]> {
    let mut counts = [0; 5];
    for count in &mut counts {
        *count = take_count(bytes)?;
    }
    Some(counts)
}

/// Reads a LEB128 number of at most four bytes.
fn take_count(bytes: &mut &[u8]) -> Option<usize> {
    let mut count = 0_u32;
    for shift in 0..4 {
        let (&byte, rest) = bytes.split_first()?;
        *bytes = rest;
        count |= u32::from(byte & 0x7F) << (7 * shift);
        if byte < 0x80 {
            return usize::try_from(count).ok();
        }
    }
    None
}
