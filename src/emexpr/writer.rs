//! Writes an image in one pass.
//!
//! Code grows from the front of the buffer and constants from the back, until `finish` joins them.
//! Bytes that do not fit are dropped but still counted, so a failure can report the size needed.

use crate::vm::Number;
use crate::vm::crc::Crc;
use crate::vm::image::{MAGIC, VERSION};
use crate::vm::instruction::{Instruction, Op, Operand, Space, Word};

/// The size in bytes of the header and the checksum.
pub(super) const FRAMING: usize = 22;
const LARGEST_COUNT: usize = 0x3FFF;

pub(super) struct Writer<'a> {
    buffer: &'a mut [u8],
    /// Where the next byte of the header or the code goes.
    position: usize,
    code_start: usize,
    constant_bytes: usize,
    too_large: bool,
    /// The last instruction, if another may still share its word.
    unpaired: Option<Instruction>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(buffer: &'a mut [u8]) -> Self {
        Self {
            buffer,
            position: 0,
            code_start: 0,
            constant_bytes: 0,
            too_large: false,
            unpaired: None,
        }
    }

    pub(super) fn begin<T: Number>(&mut self, signature: u32, names: [usize; 2]) {
        let [a, b, c] = MAGIC;
        self.put(u32::from_le_bytes([a, b, c, VERSION]), 4);
        self.put(T::TYPE.0.into(), 1);
        self.put(signature, 4);
        self.put_count(names[0]);
        self.put_count(names[1]);
        self.position += 5;
        self.code_start = self.position;
    }

    /// Writes a count as two bytes of LEB128, even if one would do, so that it can be patched
    /// later.
    fn put_count(&mut self, count: usize) {
        self.too_large |= count > LARGEST_COUNT;
        self.put((count as u32 >> 7) << 8 | count as u32 & 0x7F | 0x80, 2);
    }

    fn put_word(&mut self, [a, b, c]: Word) {
        self.put(u32::from_le_bytes([a, b, c, 0]), size_of::<Word>());
    }

    #[cfg_attr(optimise_for_size, inline(never))]
    fn put(&mut self, mut bytes: u32, count: usize) {
        for _ in 0..count {
            if let Some(target) = self.buffer.get_mut(self.position) {
                *target = bytes as u8;
            }
            bytes >>= 8;
            self.position += 1;
        }
    }

    #[inline]
    pub(super) fn write(&mut self, instruction: Instruction) {
        let word = match self.unpaired.take() {
            Some(first) if instruction.pairs() => {
                self.position -= size_of::<Word>();
                first.paired_with(instruction)
            }
            _ => {
                if instruction.needs_extension() {
                    self.put_word(instruction.extension());
                }
                self.unpaired = instruction.pairs().then_some(instruction);
                instruction.word()
            }
        };
        self.put_word(word);
    }

    /// Writes a jump to be completed by [`land`](Self::land), and returns the position after it.
    pub(super) fn jump(&mut self, op: Op) -> usize {
        self.write(Instruction { op, argument: 0 });
        self.position
    }

    pub(super) fn land(&mut self, jump: usize) {
        let here = core::mem::replace(&mut self.position, jump - 2);
        self.put(((here - jump) / size_of::<Word>()) as u32, 2);
        (self.position, self.unpaired) = (here, None);
    }

    /// Adds a constant at the back of the buffer. Its bytes are reversed, since `finish` reverses
    /// the whole section.
    pub(super) fn constant<T: Number>(&mut self, value: &T) -> Operand {
        let index = self.constant_bytes / T::SIZE.max(1);
        self.constant_bytes += T::SIZE;
        let start = self.buffer.len().checked_sub(self.constant_bytes);
        if let Some(target) = start.and_then(|start| self.buffer.get_mut(start..start + T::SIZE)) {
            value.encode(target);
            reverse_to_front(target, T::SIZE);
        }
        Operand::new(Space::Constant, index)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.position == self.code_start
    }

    /// Completes the image and returns its length, or `None` if a count is too large for the
    /// header.
    pub(super) fn finish(&mut self) -> Option<usize> {
        let (code_end, constants) = (self.position, self.constant_bytes);
        let words = (code_end - self.code_start) / size_of::<Word>();
        self.position = self.code_start - 5;
        self.put_count(words);
        self.put_count(constants);
        self.put(0, 1);
        reverse_to_front(self.buffer.get_mut(code_end..).unwrap_or_default(), constants);
        self.position = code_end + constants;
        self.put(Crc::of(self.buffer.get(..self.position).unwrap_or_default()), 4);
        (!self.too_large).then_some(self.position)
    }
}

/// Moves the last `count` bytes to the front, in reverse order.
#[cfg_attr(optimise_for_size, inline(never))]
fn reverse_to_front(bytes: &mut [u8], count: usize) {
    let mut bytes = bytes.iter_mut();
    for _ in 0..count {
        let (Some(front), Some(back)) = (bytes.next(), bytes.next_back()) else { return };
        core::mem::swap(front, back);
    }
}
