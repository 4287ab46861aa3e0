//! Reads and disassembles an image without running it.

use std::fmt::{self, Write};

use super::NumberVisitor;
use crate::compile::{Code, Origin};
use crate::diagnostic::wording::{count, printable};
use crate::diagnostic::{Source, Span};
use crate::symbols::Names;
use crate::vm::image::{NAME_END, Sections, VERSION};
use crate::vm::instruction::{Instruction, Op, Operand, Shape, Space, Word};
use crate::vm::{Builtin, LoadError, Number, NumberType};

/// An image's header and names. It displays as a summary and a disassembly.
///
/// ```
/// use exprloom::{Formula, Image, Language, Symbols};
///
/// let bytes = Formula::parse(Language::Mep, "2*x")?.compile::<f32>(&Symbols::new())?.image();
/// let image = Image::read(&bytes)?;
/// assert_eq!(image.variables(), Some(vec!["x".to_owned()]));
/// assert!(image.to_string().contains("mul    x"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Image<'a> {
    sections: Sections<'a>,
    length: usize,
}

impl<'a> Image<'a> {
    /// Checks the version, lengths and checksum. The code is verified when it is loaded.
    pub fn read(bytes: &'a [u8]) -> Result<Self, LoadError> {
        let image = Self { sections: Sections::read(bytes)?, length: bytes.len() };
        let Sections { variables, functions, names, .. } = image.sections;
        let whole = names.is_empty() || image.names().count() == variables + functions;
        if whole { Ok(image) } else { Err(LoadError::Damaged) }
    }

    /// Returns the number type that the image was compiled for.
    pub fn number_type(&self) -> NumberType {
        self.sections.number_type
    }

    /// Returns the variables' names in order, or `None` if they were stripped.
    pub fn variables(&self) -> Option<Vec<String>> {
        self.some_names(0, self.sections.variables)
    }

    /// Returns the names of the functions that the device must provide, or `None` if they were
    /// stripped.
    pub fn functions(&self) -> Option<Vec<String>> {
        self.some_names(self.sections.variables, self.sections.functions)
    }

    /// Returns the built-in functions that a device's library must have, without duplicates.
    pub(super) fn builtins(&self) -> Vec<Builtin> {
        let mut needed = Vec::new();
        for (_, instruction) in Instruction::each(self.sections.code) {
            let builtin = instruction.builtin().0;
            if instruction.op == Op::Apply && !needed.contains(&builtin) {
                needed.push(builtin);
            }
        }
        needed
    }

    fn some_names(&self, skipped: usize, wanted: usize) -> Option<Vec<String>> {
        let names: Vec<String> = self.names().skip(skipped).take(wanted).collect();
        (names.len() == wanted).then_some(names)
    }

    fn names(&self) -> impl Iterator<Item = String> + use<'a> {
        let names = self.sections.names.split_inclusive(|&byte| byte == NAME_END);
        names.map(|name| String::from_utf8_lossy(&name[..name.len() - 1]).into_owned())
    }
}

impl fmt::Display for Image<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Sections { number_type, signature, variables, functions, code, constants, names } =
            self.sections;
        let legend = Legend {
            variables: self.variables().unwrap_or_default(),
            functions: self.functions().unwrap_or_default(),
            constants: number_type.visit(Constants(constants)).unwrap_or_default(),
        };
        let described = |names: &[String], expected| match expected {
            0 => "none".to_owned(),
            _ if names.is_empty() => format!("{expected}, names stripped"),
            _ => printable(names.join(", ")),
        };
        let slots = Instruction::each(code).flat_map(|(_, step)| step.operands_in(Space::Slot));
        let scratch = slots.map(|slot| slot.index() + 1).max().unwrap_or(0);
        let [code_size, constants_size, names_size] =
            [size_of_val(code), constants.len(), names.len()];
        let framing = self.length - code_size - constants_size - names_size;
        writeln!(f, "format     version {VERSION}")?;
        writeln!(f, "type       {number_type}")?;
        writeln!(f, "variables  {}", described(&legend.variables, variables))?;
        writeln!(f, "functions  {}", described(&legend.functions, functions))?;
        let builtins = Vec::from_iter(self.builtins().into_iter().map(Builtin::name));
        if !builtins.is_empty() {
            writeln!(f, "built-ins  {}", builtins.join(", "))?;
        }
        writeln!(f, "signature  {signature:08x}")?;
        writeln!(f, "scratch    {}", count(scratch, "value"))?;
        write!(
            f,
            "size       {} bytes: {code_size} code, {constants_size} constants, ",
            self.length
        )?;
        writeln!(f, "{names_size} names, {framing} header and checksum\n")?;
        f.write_str(&legend.listing(code).0)
    }
}

impl fmt::Debug for Image<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Image").field("length", &self.length).finish_non_exhaustive()
    }
}

pub(super) fn format_constants<T: Number>(bytes: &[u8]) -> Vec<String> {
    bytes.chunks_exact(T::SIZE.max(1)).map(|bytes| T::decode(bytes).display().to_string()).collect()
}

struct Constants<'a>(&'a [u8]);

impl NumberVisitor for Constants<'_> {
    type Output = Vec<String>;

    fn visit<T: Number>(self) -> Vec<String> {
        format_constants::<T>(self.0)
    }
}

/// The names that a disassembly shows for operands and functions. Any that are missing are shown by
/// index.
pub(super) struct Legend {
    variables: Vec<String>,
    functions: Vec<String>,
    constants: Vec<String>,
}

impl Legend {
    /// The first variables are shown as `aliases`, and the rest by their own `names`.
    pub(super) fn new(
        names: &Names,
        mut aliases: Vec<String>,
        functions: &[&str],
        constants: Vec<String>,
    ) -> Self {
        aliases.extend(names.iter().skip(aliases.len()).cloned());
        Self {
            variables: aliases,
            functions: functions.iter().map(|&name| name.into()).collect(),
            constants,
        }
    }

    /// Copies verified code, with origins that point into its disassembly, which is also returned.
    pub(super) fn disassemble(
        &self,
        words: &[Word],
        constants: &[u8],
        slots: usize,
    ) -> (Code, Source) {
        let (listing, origins) = self.listing(words);
        let assigns = Instruction::each(words).any(|(_, step)| step.assigns());
        let calls_out = Instruction::each(words).any(|(_, step)| step.op == Op::Call);
        let (words, constants) = (words.to_vec(), constants.to_vec());
        let code = Code { words, constants, slots, origins, assigns, calls_out, ..Code::default() };
        (code, Source::from(listing).named("<disassembly>"))
    }

    /// Returns the disassembly, and the span of each instruction's line in it.
    pub(super) fn listing(&self, code: &[Word]) -> (String, Vec<[Origin; 2]>) {
        let mut text = String::new();
        let mut origins = vec![[Origin::default(); 2]; code.len()];
        let mut offset = 0;
        while let Some((instruction, next)) = Instruction::decode(code, offset) {
            _ = write!(text, "{offset:4}  ");
            let start = text.len();
            let line =
                format!("{:6} {}", instruction.op.mnemonic(), self.argument(instruction, next));
            text.push_str(line.trim_end());
            origins[offset / 2][offset % 2].span = Span::new(start, text.len());
            text.push('\n');
            offset = next;
        }
        if offset / 2 < code.len() {
            _ = writeln!(text, "{offset:4}  (not a valid instruction)");
        }
        (text, origins)
    }

    fn argument(&self, instruction: Instruction, next: usize) -> String {
        let operands: Vec<String> =
            instruction.operands().map(|operand| self.operand(operand)).collect();
        match instruction.op.shape() {
            Shape::Bare | Shape::Read | Shape::Write => operands.concat(),
            Shape::Exponent => instruction.argument.to_string(),
            Shape::Distance => format!("to {}", instruction.target(next)),
            Shape::Builtin => format!("{} {}", instruction.builtin().0.name(), operands.join(", ")),
            Shape::Call => {
                let name = known(&self.functions, instruction.call().function.into(), "function");
                format!("{name}({})", operands.join(", "))
            }
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand.space() {
            Some(Space::Variable) => known(&self.variables, operand.index(), "variable"),
            Some(Space::Constant) => known(&self.constants, operand.index(), "constant"),
            Some(Space::Slot) => format!("slot[{}]", operand.index()),
            None => "(invalid)".to_owned(),
        }
    }
}

fn known(names: &[String], index: usize, kind: &str) -> String {
    names.get(index).map_or_else(|| format!("{kind}[{index}]"), printable)
}
