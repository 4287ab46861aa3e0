//! Writes an image.

use crate::vm::crc::Crc;
use crate::vm::image::{MAGIC, Sections, VERSION};

pub(super) fn image(sections: &Sections<'_>) -> Vec<u8> {
    let Sections { number_type, signature, variables, functions, code, constants, names } =
        *sections;
    let mut image = [&MAGIC[..], &[VERSION, number_type.0], &signature.to_le_bytes()].concat();
    for mut count in [variables, functions, code.len(), constants.len(), names.len()] {
        while count >= 0x80 {
            image.push(count as u8 | 0x80);
            count >>= 7;
        }
        image.push(count as u8);
    }
    for section in [code.as_flattened(), constants, names] {
        image.extend_from_slice(section);
    }
    image.extend(Crc::of(&image).to_le_bytes());
    image
}
