//! The record of what `find_variable` answered, in an image whose bindings have no names.
//! `docs/image-format.md` specifies it.

/// Where the on-device compiler, which alone writes such images, puts the constants' length.
const CONSTANT_BYTES: usize = 15;
const LARGEST_COUNT: usize = 0x3FFF;
const CHECKSUM: usize = 4;

/// Whether `find` gives the recorded answers. `image` has been verified.
pub fn hold(image: &[u8], find: impl Fn(&[u8]) -> Option<usize>) -> bool {
    let Some(mut rest) = constants(image).filter(|constants| constants.len() % 2 == 1) else {
        return true;
    };
    while let [before @ .., low, high, length @ (1..)] = rest {
        let Some(start) = before.len().checked_sub((*length).into()) else { return false };
        let name;
        (rest, name) = before.split_at(start);
        if find(name) != Some(u16::from_le_bytes([*low, *high]).into()) {
            return false;
        }
    }
    rest.last() == Some(&0)
}

fn constants(image: &[u8]) -> Option<&[u8]> {
    let &[low @ (0x80..), high, 0] = image.get(CONSTANT_BYTES..)?.first_chunk()? else {
        return None;
    };
    let end = image.len().checked_sub(CHECKSUM)?;
    image.get(end.checked_sub(usize::from(low & 0x7F) | usize::from(high) << 7)?..end)
}

/// The record's bytes for a text: each of its words that `find` knows, once.
pub fn record(
    text: &[u8],
    find: impl Fn(&[u8]) -> Option<usize> + Copy,
) -> impl Iterator<Item = u8> + Clone {
    // A name may have points and indices in cexpr, and not in EmExpr, where they are errors.
    let words = text.split(|byte| {
        byte.is_ascii()
            && !byte.is_ascii_alphanumeric()
            && !matches!(byte, b'_' | b'.' | b'[' | b']')
    });
    let entries = words.clone().enumerate().filter_map(move |(place, word)| {
        let length = u8::try_from(word.len()).ok().filter(|&length| length > 0)?;
        let [low, high] = u16::try_from(find(word)?).ok()?.to_le_bytes();
        let is_new = words.clone().take(place).all(|earlier| earlier != word);
        is_new.then(|| word.iter().copied().chain([low, high, length]))
    });
    let entries = entries.flatten();
    core::iter::repeat_n(0, 1 + entries.clone().count() % 2).chain(entries)
}

/// Adds a record to the image that fills `length` bytes of `buffer`, and gives the new length.
/// `None` if there is no room, and then nothing has changed.
pub fn append(
    buffer: &mut [u8],
    length: usize,
    record: impl Iterator<Item = u8> + Clone,
) -> Option<usize> {
    let added = record.clone().count();
    let count = constants(buffer.get(..length)?)?.len() + added;
    let image = buffer.get_mut(..length + added).filter(|_| count <= LARGEST_COUNT)?;
    let (body, checksum) = image.split_last_chunk_mut::<CHECKSUM>()?;
    *body.get_mut(CONSTANT_BYTES..)?.first_chunk_mut()? = [count as u8 | 0x80, (count >> 7) as u8];
    body.iter_mut().skip(length - CHECKSUM).zip(record).for_each(|(place, byte)| *place = byte);
    *checksum = crc(body).to_le_bytes();
    Some(length + added)
}

fn crc(bytes: &[u8]) -> u32 {
    let shift_out = |state: u32, _| (state >> 1) ^ (0xEDB8_8320 * (state & 1));
    !bytes.iter().fold(!0, |state, &byte| (0..8).fold(state ^ u32::from(byte), shift_out))
}
