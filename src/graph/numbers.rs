//! Constants of a number type, behind a trait object.
//!
//! This is all that the compiler knows of the type, so one copy of the compiler works for every type.

use std::any::Any;
use std::cmp::Ordering;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::ir::Literals;
use crate::operation::Constant;
use crate::symbols::Native;
use crate::vm::instruction::Op;
use crate::vm::{Builtin, Decimal, Fault, Kernel, Number, NumberType, semantics};

/// A constant, by its index in a [`Pool`]. Constants with the same bits have the same index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Const(pub u32);

/// A calculation that one instruction performs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Primitive {
    Machine(Op),
    /// Raises its operand to a small whole power, by multiplying.
    Power(u8),
    Apply(Builtin),
    /// A function of the caller's, by index.
    Call(u8),
}

/// The arithmetic of one number type, on constants that it stores.
///
/// The methods that make a constant return `None` if the type cannot hold it.
pub(crate) trait Numbers {
    fn number_type(&self) -> NumberType;
    fn is_ordered(&self) -> bool;
    fn has_imaginary_unit(&self) -> bool;
    fn has(&self, builtin: Builtin) -> bool;
    /// How many bytes a constant takes in an image.
    fn size(&self) -> usize;
    /// How many constants have been made.
    fn count(&self) -> usize;

    fn literal(&mut self, spelling: &str, literals: Literals) -> Option<Const>;
    /// Reads a text as the type itself does.
    fn parse(&mut self, text: &str) -> Option<Const>;
    fn truth(&mut self, truth: bool) -> Const;
    fn standard(&mut self, constant: Constant) -> Option<Const>;
    /// Takes a value of the type itself, such as one of the symbols' constants.
    fn named(&mut self, value: &dyn Any) -> Option<Const>;
    /// Calculates by the VM's own definitions. Returns `None` for a function that the type lacks, and
    /// for one of the caller's that is not pure or that fails.
    fn compute(&mut self, step: Primitive, operands: &[Const]) -> Option<Result<Const, Fault>>;

    /// Returns the value in the type itself.
    fn as_any(&self, value: Const) -> &dyn Any;
    fn is_true(&self, value: Const) -> Option<bool>;
    fn is_finite(&self, value: Const) -> bool;
    fn compare(&self, left: Const, right: Const) -> Option<Ordering>;
    fn real(&self, value: Const) -> Option<f64>;
    /// Returns the value if it is a whole number from 2 to 8.
    fn small_exponent(&self, value: Const) -> Option<u8>;
    fn show(&self, value: Const) -> String;
    fn encode(&self, value: Const, bytes: &mut [u8]);
}

impl dyn Numbers + '_ {
    /// `T` must be the type that these numbers are of.
    pub(crate) fn value<T: Number>(&self, constant: Const) -> T {
        self.as_any(constant).downcast_ref::<T>().expect("the constants are of this type").clone()
    }

    /// Returns every constant that has been made, in order.
    pub(crate) fn values<T: Number>(&self) -> Vec<T> {
        (0..self.count()).map(|index| self.value(Const(index as u32))).collect()
    }
}

/// The constants of one compilation in the type `T`.
pub(crate) struct Pool<'a, T> {
    /// Keyed by their bits.
    values: IndexMap<u128, T, RandomState>,
    natives: &'a [Native<T>],
}

impl<'a, T: Number> Pool<'a, T> {
    pub(crate) fn new(natives: &'a [Native<T>]) -> Self {
        Self { values: IndexMap::default(), natives }
    }

    pub(crate) fn add(&mut self, value: T) -> Const {
        let mut bits = [0; 16];
        let key = match bits.get_mut(..T::SIZE).filter(|bytes| !bytes.is_empty()) {
            Some(bytes) => {
                value.encode(bytes);
                u128::from_le_bytes(bits)
            }
            // Constants of any other size are not shared.
            None => self.values.len() as u128,
        };
        Const(self.values.insert_full(key, value).0 as u32)
    }

    pub(crate) fn get(&self, constant: Const) -> &T {
        &self.values[constant.0 as usize]
    }
}

impl<T: Number> Numbers for Pool<'_, T> {
    fn number_type(&self) -> NumberType {
        T::TYPE
    }

    fn is_ordered(&self) -> bool {
        T::ORDERED
    }

    fn has_imaginary_unit(&self) -> bool {
        T::IMAGINARY_UNIT.is_some()
    }

    fn has(&self, builtin: Builtin) -> bool {
        builtin.find_in(T::LIBRARY).is_some()
    }

    fn size(&self) -> usize {
        T::SIZE
    }

    fn count(&self) -> usize {
        self.values.len()
    }

    fn literal(&mut self, spelling: &str, literals: Literals) -> Option<Const> {
        Some(self.add(literals.value(spelling)?))
    }

    fn parse(&mut self, text: &str) -> Option<Const> {
        Some(self.add(T::parse(text)?))
    }

    fn truth(&mut self, truth: bool) -> Const {
        self.add(T::from_bool(truth))
    }

    fn standard(&mut self, constant: Constant) -> Option<Const> {
        // Parsing gives the same bits as `from_decimal`, which is made to be small and is slow on 19 digits.
        let read = |decimal: Decimal| {
            T::parse(&format!("{}e{}", decimal.digits(), decimal.exponent()))
                .or_else(|| T::from_decimal(decimal))
        };
        Some(self.add(constant.value(read)?))
    }

    fn named(&mut self, value: &dyn Any) -> Option<Const> {
        Some(self.add(value.downcast_ref::<T>()?.clone()))
    }

    fn compute(&mut self, step: Primitive, operands: &[Const]) -> Option<Result<Const, Fault>> {
        let operand = |place: usize| self.get(operands[place]).clone();
        let result = match step {
            Primitive::Machine(op) if operands.len() == 1 => semantics::unary(op, 0, operand(0)),
            Primitive::Machine(op) => semantics::binary(op, operand(0), operand(1)),
            Primitive::Power(exponent) => semantics::unary(Op::Power, exponent.into(), operand(0)),
            Primitive::Apply(builtin) => match builtin.find_in(T::LIBRARY)? {
                Kernel::Unary(function) => function(operand(0)),
                Kernel::Binary(function) => function(operand(0), operand(1)),
                Kernel::Ternary(function) => function(operand(0), operand(1), operand(2)),
            },
            Primitive::Call(index) => {
                let arguments = Vec::from_iter((0..operands.len()).map(operand));
                Ok(self.natives.get(usize::from(index))?.fold(&arguments)?)
            }
        };
        Some(result.map(|value| self.add(value)))
    }

    fn as_any(&self, value: Const) -> &dyn Any {
        self.get(value)
    }

    fn is_true(&self, value: Const) -> Option<bool> {
        self.get(value).is_true().ok()
    }

    fn is_finite(&self, value: Const) -> bool {
        self.get(value).is_finite()
    }

    fn compare(&self, left: Const, right: Const) -> Option<Ordering> {
        self.get(left).compare(self.get(right))
    }

    fn real(&self, value: Const) -> Option<f64> {
        self.get(value).real_value()
    }

    fn small_exponent(&self, value: Const) -> Option<u8> {
        semantics::small_exponent(self.get(value)).map(|exponent| exponent as u8)
    }

    fn show(&self, value: Const) -> String {
        self.get(value).display().to_string()
    }

    fn encode(&self, value: Const, bytes: &mut [u8]) {
        self.get(value).encode(bytes);
    }
}
