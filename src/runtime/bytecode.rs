//! The part of a program that is not generic over its number type.

use std::sync::Arc;

use crate::compile::Code;
use crate::diagnostic::{Allowed, Files, Report};
use crate::symbols::Names;
use crate::vm::NumberType;
use crate::vm::crc::Crc;
use crate::vm::image::{MAGIC, NAME_END, VERSION};
use crate::vm::instruction::{Instruction, Op, Operand, Space};

#[derive(Clone)]
pub(crate) struct Bytecode {
    pub code: Code,
    pub variables: Arc<Names>,
    pub number_type: NumberType,
    pub(super) layout: Layout,
    pub(super) files: Files,
    /// The warnings that the user has turned off.
    pub(super) allowed: Allowed,
}

/// Where each kind of value starts in a frame: an array of the variables, constants and slots.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub constants: usize,
    pub slots: usize,
    /// One extra index, for a step that lacks an operand or has nothing to store.
    pub spare: usize,
}

impl Layout {
    pub(super) fn index_of(self, operand: Operand) -> usize {
        operand.index()
            + match operand.space() {
                Some(Space::Variable) => 0,
                Some(Space::Constant) => self.constants,
                _ => self.slots,
            }
    }
}

impl Bytecode {
    pub(super) fn new(
        code: Code,
        variables: Arc<Names>,
        number_type: NumberType,
        constant_size: usize,
        files: Files,
        report: &Report,
    ) -> Self {
        let slots = variables.len() + code.constants.len() / constant_size.max(1);
        let layout = Layout { constants: variables.len(), slots, spare: slots + code.slots };
        Self { code, variables, number_type, layout, files, allowed: report.allowed() }
    }

    /// Returns each variable that is read before it is assigned, with the offset of that read.
    pub(super) fn inputs(&self) -> Vec<(usize, usize)> {
        let first_uses = self.first_uses(|_| true).into_iter();
        first_uses.filter_map(|(index, at, op)| (op != Op::Store).then_some((index, at))).collect()
    }

    /// Returns the variables that the code assigns, in order of first assignment.
    pub(super) fn outputs(&self) -> Vec<usize> {
        self.first_uses(|op| op == Op::Store).into_iter().map(|(index, ..)| index).collect()
    }

    /// Finds each variable's first use by a `wanted` operation: its index, the offset and the operation.
    pub(super) fn first_uses(&self, wanted: fn(Op) -> bool) -> Vec<(usize, usize, Op)> {
        let mut seen = vec![false; self.variables.len()];
        let mut found = Vec::new();
        for (offset, step) in Instruction::each(&self.code.words).filter(|(_, at)| wanted(at.op)) {
            for operand in step.operands_in(Space::Variable) {
                if !std::mem::replace(&mut seen[operand.index()], true) {
                    found.push((operand.index(), offset, step.op));
                }
            }
        }
        found
    }

    /// Writes the image. Its signature covers the names even if they are left out.
    pub(crate) fn image(&self, functions: &[&str], with_names: bool) -> Vec<u8> {
        let Self { code: Code { words, constants, .. }, variables, number_type, .. } = self;
        let names = variables.iter().map(String::as_str).chain(functions.iter().copied());
        let names: Vec<u8> = names.flat_map(|name| name.bytes().chain([NAME_END])).collect();
        let signature = Crc::of(&names).to_le_bytes();
        let names = if with_names { &names[..] } else { &[] };
        let mut image = [&MAGIC[..], &[VERSION, number_type.0], &signature].concat();
        let counts = [variables.len(), functions.len(), words.len(), constants.len(), names.len()];
        for mut count in counts {
            while count >= 0x80 {
                image.push(count as u8 | 0x80);
                count >>= 7;
            }
            image.push(count as u8);
        }
        image.extend([words.as_flattened(), constants, names].concat());
        image.extend(Crc::of(&image).to_le_bytes());
        image
    }
}
