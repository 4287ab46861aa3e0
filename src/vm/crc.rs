//! CRC-32, as zlib and Ethernet compute it.
//!
//! It is implemented here because the VM has no dependencies, and small devices have no room for
//! large tables.

const POLYNOMIAL: u32 = 0xEDB8_8320;

#[derive(Clone, Copy)]
pub(crate) struct Crc(u32);

impl Crc {
    pub(crate) fn of(bytes: &[u8]) -> u32 {
        Self::new().update(bytes).finish()
    }

    pub(crate) fn new() -> Self {
        Self(!0)
    }

    pub(crate) fn update(self, bytes: &[u8]) -> Self {
        let small = cfg!(any(optimise_for_size, target_os = "none"));
        Self(if small { by_pairs(self.0, bytes) } else { by_table(self.0, bytes) })
    }

    pub(crate) fn finish(self) -> u32 {
        !self.0
    }
}

const fn shift_out(mut state: u32, mut bits: usize) -> u32 {
    while bits > 0 {
        state = (state >> 1) ^ (POLYNOMIAL * (state & 1));
        bits -= 1;
    }
    state
}

/// Updates the CRC two bits at a time. That is twice as fast as one bit at a time, and four bits
/// would need 48 more bytes of table.
#[expect(clippy::indexing_slicing, reason = "two bits index four entries")]
fn by_pairs(mut state: u32, bytes: &[u8]) -> u32 {
    static EFFECTS: [u32; 4] = [0, shift_out(1, 2), shift_out(2, 2), shift_out(3, 2)];
    for &byte in bytes {
        state ^= u32::from(byte);
        for _ in 0..4 {
            state = (state >> 2) ^ EFFECTS[state as usize & 3];
        }
    }
    state
}

/// `TABLES[n][byte]` is the effect of `byte` followed by `n` zero bytes.
#[expect(clippy::indexing_slicing, reason = "evaluated at compile time")]
static TABLES: [[u32; 256]; 8] = {
    let mut tables = [[0; 256]; 8];
    let mut entry = 0;
    while entry < 8 * 256 {
        tables[entry / 256][entry % 256] = shift_out(entry as u32 % 256, 8 * (entry / 256 + 1));
        entry += 1;
    }
    tables
};

#[expect(clippy::indexing_slicing, reason = "a byte indexes 256 entries")]
fn by_table(state: u32, bytes: &[u8]) -> u32 {
    let (chunks, tail) = bytes.as_chunks();
    let state = chunks.iter().fold(state, |state, &chunk| {
        let mixed = (u64::from_le_bytes(chunk) ^ u64::from(state)).to_be_bytes();
        mixed.iter().zip(&TABLES).fold(0, |sum, (&byte, table)| sum ^ table[usize::from(byte)])
    });
    tail.iter()
        .fold(state, |state, &byte| (state >> 8) ^ TABLES[0][usize::from(state as u8 ^ byte)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_give_the_standard_check_value() {
        assert_eq!(!by_pairs(!0, b"123456789"), 0xCBF4_3926);
        assert_eq!(!by_table(!0, b"123456789"), 0xCBF4_3926);
    }
}
