//! Describes a number type to the analysis: its values, and the VM's own operations on them.

use crate::analysis::libm::{self, Accuracy, Libm};
use crate::analysis::numbers::{Ball, Interval, Real, functions};
use crate::graph::{Const, Numbers};
use crate::vm::instruction::Op;
use crate::vm::{Builtin, Fault, Kernel, Number, NumberType, Q16_16, semantics};

/// A value of the number type, encoded as in a compiled image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bits(u64);

impl Bits {
    pub(crate) const ZERO: Self = Self(0);

    pub(crate) fn of_constant(value: Const, numbers: &dyn Numbers) -> Self {
        let mut bytes = [0; 8];
        numbers.encode(value, &mut bytes[..numbers.size()]);
        Self(u64::from_le_bytes(bytes))
    }

    fn of<T: Number>(value: &T) -> Self {
        let mut bytes = [0; 16];
        value.encode(&mut bytes[..T::SIZE.min(16)]);
        Self(u128::from_le_bytes(bytes) as u64)
    }

    fn value<T: Number>(self) -> T {
        T::decode(&self.0.to_le_bytes()[..T::SIZE])
    }
}

/// A single operation of the VM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Machine(Op),
    Builtin(Builtin),
    /// The product inside `fma`, which is not rounded. A separate node for `fma` then does the
    /// addition.
    Product,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arithmetic {
    pub number_type: NumberType,
    pub libm: Libm,
    /// The number of significant bits of a float type, or `None` if the type's values are evenly
    /// spaced.
    pub digits: Option<i32>,
    /// The smallest positive value of the type.
    pub tiniest: f64,
    /// The interval of the type's finite values.
    pub range: Interval,
    pub last_rank: i64,
    pub compute: fn(Step, [Bits; 3]) -> Result<Bits, Fault>,
    pub parse: fn(&str) -> Option<Bits>,
    pub show: fn(Bits) -> String,
}

impl Arithmetic {
    pub(crate) fn of(number_type: NumberType, libm: Libm) -> Option<Self> {
        let (single, narrow) = (|x: f32| f64::from(x), i64::from(i32::MAX));
        let arithmetic = match number_type {
            NumberType::F64 => {
                Self::new::<f64>(Some(53), f64::from_bits(1), f64::MAX.to_bits() as i64)
            }
            NumberType::F32 => {
                Self::new::<f32>(Some(24), single(f32::from_bits(1)), f32::MAX.to_bits().into())
            }
            NumberType::Q16_16 => Self::new::<Q16_16>(None, 1.0 / 65536.0, narrow),
            NumberType::I32 => Self::new::<i32>(None, 1.0, narrow),
            NumberType::I64 => Self::new::<i64>(None, 1.0, i64::MAX),
            _ => return None,
        };
        Some(Self { libm, ..arithmetic })
    }

    fn new<T: Number>(digits: Option<i32>, tiniest: f64, last_rank: i64) -> Self {
        let mut arithmetic = Self {
            number_type: T::TYPE,
            libm: Libm::Rust,
            digits,
            tiniest,
            range: Interval::ALL,
            last_rank,
            compute: compute::<T>,
            parse: |text| T::parse(text).filter(T::is_finite).map(|value| Bits::of(&value)),
            show: |bits| bits.value::<T>().display().to_string(),
        };
        let ends = [arithmetic.first_rank(), last_rank].map(|rank| arithmetic.at_rank(rank));
        arithmetic.range = Interval::new(arithmetic.real(ends[0]), arithmetic.real(ends[1]));
        arithmetic
    }

    pub(crate) fn is_float(&self) -> bool {
        self.digits.is_some()
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.tiniest == 1.0
    }

    /// Returns true if the function's error bound relies on an assumed accuracy. That of a float
    /// square root does not, because IEEE 754 defines its result.
    pub(crate) fn is_approximate(&self, builtin: Builtin) -> bool {
        functions::is_smooth(builtin)
            && !self.is_integer()
            && !(builtin == Builtin::SQRT && self.is_float())
    }

    /// Returns true if the function's result depends on the math library.
    pub(crate) fn calls_libm(&self, builtin: Builtin) -> bool {
        self.is_float() && !libm::is_exact(self.libm, builtin)
    }

    /// Returns true if `builtin` gives bit-identical results on the device and in
    /// [`compute`](Self::compute).
    pub(crate) fn is_reproducible(&self, builtin: Builtin) -> bool {
        self.libm == Libm::Rust
            || !self.calls_libm(builtin)
            || (matches!(builtin, Builtin::SQRT | Builtin::FMA)
                && self.accuracy(builtin, [Interval::ALL; 2]).ulps <= 0.5)
    }

    /// Returns the assumed accuracy of a function on these arguments. It is the worse of the device's
    /// library and Rust's, because the analysis uses Rust's to find example inputs.
    pub(crate) fn accuracy(&self, builtin: Builtin, arguments: [Interval; 2]) -> Accuracy {
        if !self.is_float() {
            // Every runtime has our own q16.16 functions. They calculate with 56 bits and round once.
            let absolute = self.tiniest * if builtin == Builtin::POW { 1.1 } else { 0.51 };
            return Accuracy {
                ulps: 0.0,
                absolute,
                keeps_limits: true,
                keeps_tiny_arguments: false,
            };
        }
        let device = libm::accuracy(self.libm, builtin, self.number_type, arguments);
        if self.libm == Libm::Rust {
            return device;
        }
        let host = libm::accuracy(Libm::Rust, builtin, self.number_type, arguments);
        Accuracy {
            ulps: device.ulps.max(host.ulps),
            absolute: device.absolute.max(host.absolute),
            keeps_limits: device.keeps_limits && host.keeps_limits,
            keeps_tiny_arguments: device.keeps_tiny_arguments && host.keeps_tiny_arguments,
        }
    }

    /// Returns the rank of the lowest finite value. Ranks number the type's values in order, and zero
    /// has rank 0.
    pub(crate) fn first_rank(&self) -> i64 {
        -self.last_rank - i64::from(!self.is_float())
    }

    pub(crate) fn rank(&self, Bits(bits): Bits) -> i64 {
        let signed = |magnitude: u64, is_negative| {
            if is_negative { -(magnitude as i64) } else { magnitude as i64 }
        };
        match self.number_type {
            NumberType::F64 => signed(bits << 1 >> 1, bits >> 63 == 1),
            NumberType::F32 => signed(bits & 0x7FFF_FFFF, bits >> 31 == 1),
            NumberType::I64 => bits as i64,
            _ => (bits as i32).into(),
        }
    }

    pub(crate) fn at_rank(&self, rank: i64) -> Bits {
        Bits(match self.number_type {
            NumberType::F64 => rank.unsigned_abs() | u64::from(rank < 0) << 63,
            NumberType::F32 => rank.unsigned_abs() | u64::from(rank < 0) << 31,
            NumberType::I64 => rank as u64,
            _ => (rank as u32).into(),
        })
    }

    pub(crate) fn rank_near(&self, x: f64) -> i64 {
        match self.number_type {
            NumberType::F64 => self.rank(Bits::of(&x)),
            NumberType::F32 => self.rank(Bits::of(&(x as f32))),
            _ => (x / self.tiniest).round() as i64,
        }
    }

    /// Converts a value to the nearest `f64`. This is exact, except for a large `i64`.
    pub(crate) fn real(&self, bits: Bits) -> f64 {
        match self.number_type {
            NumberType::F64 => bits.value(),
            NumberType::F32 => bits.value::<f32>().into(),
            _ => self.rank(bits) as f64 * self.tiniest,
        }
    }

    pub(crate) fn ball(&self, bits: Bits) -> Ball {
        if self.is_integer() {
            Ball::whole(self.rank(bits))
        } else {
            Ball::exactly(self.real(bits))
        }
    }

    pub(crate) fn to_real(self, bits: Bits) -> Real {
        Real::Near(self.ball(bits))
    }

    /// Returns the gap between neighbouring values of the type at this magnitude (one ULP).
    #[inline]
    pub(crate) fn spacing(&self, size: f64) -> f64 {
        const EXPONENT: u64 = 0x7FF << 52;
        (f64::from_bits(size.to_bits() & EXPONENT) * self.relative_spacing()).max(self.tiniest)
    }

    /// Returns the largest ratio of a float's spacing to its magnitude (the machine epsilon), or 0
    /// for other types.
    #[inline]
    pub(crate) fn relative_spacing(&self) -> f64 {
        self.digits.map_or(0.0, |digits| f64::from_bits(((1024 - digits) as u64) << 52))
    }

    /// Returns the largest error of rounding to nearest, for numbers of at most this magnitude.
    #[inline]
    pub(crate) fn half_spacing(&self, size: f64) -> f64 {
        // A power of two needs no rounding, so the smaller spacing just below it applies.
        (0.5 * self.spacing(size.next_down())).max(f64::from_bits(1))
    }

    /// Rounds both ends of an interval to the nearest value, if the type is a float.
    #[inline]
    pub(crate) fn nearest(&self, x: Interval) -> Interval {
        match self.number_type {
            NumberType::F32 => x.map(|end| (end as f32).into()),
            _ => x,
        }
    }

    /// Rounds both ends of an interval inwards to the type's precision, ignoring the type's range.
    pub(crate) fn inward(&self, x: Interval) -> Interval {
        let up = |x: f64| match (self.number_type, x as f32) {
            (NumberType::F64, _) => x,
            (NumberType::F32, near) if near.is_finite() => {
                f64::from(if f64::from(near) < x { near.next_up() } else { near })
            }
            (NumberType::F32, _) => x,
            _ => ((x / self.tiniest).ceil() * self.tiniest).min(f64::MAX),
        };
        Interval::new(up(x.low), -up(-x.high)).intersection(x)
    }

    /// Returns the interval of the type's values that are greater than `x`.
    pub(crate) fn above(&self, x: f64) -> Interval {
        let next =
            if self.is_float() { x.next_up() } else { (Interval::point(x) + self.tiniest).low };
        self.inward(Interval::at_least(next))
    }

    pub(crate) fn below(&self, x: f64) -> Interval {
        -self.above(-x)
    }

    /// Returns a rough measure of how far `x` exceeds the type's range. It is zero only if `x` fits.
    #[inline]
    pub(crate) fn overflow(&self, x: Interval) -> f64 {
        // `i64::MAX` rounds up in `f64`, so the limit is the `f64` below it.
        let most = if self.number_type == NumberType::I64 {
            self.range.high.next_down()
        } else {
            self.range.high
        };
        let excess = x.excess_over(Interval { high: most, ..self.range });
        if excess > 0.0 { (excess / most).max(f64::MIN_POSITIVE).ln_1p() } else { 0.0 }
    }
}

fn compute<T: Number>(step: Step, operands: [Bits; 3]) -> Result<Bits, Fault> {
    let [x, y, z] = operands.map(Bits::value::<T>);
    let result = match step {
        // The type cannot hold the unrounded product. This result is a placeholder, and `fma` reads
        // the factors.
        Step::Product => Ok(x),
        Step::Machine(Op::Negate) => x.try_neg(),
        Step::Machine(op) => semantics::binary(op, x, y),
        Step::Builtin(builtin) => match builtin.find_in(T::LIBRARY).ok_or(Fault::Domain)? {
            Kernel::Unary(function) => function(x),
            Kernel::Binary(function) => function(x, y),
            Kernel::Ternary(function) => function(x, y, z),
        },
    }?;
    if result.is_finite() {
        return Ok(Bits::of(&result));
    }
    let is_zero = |index: usize| operands[index].value::<T>().is_true() == Ok(false);
    Err(match step {
        Step::Machine(Op::Divide) | Step::Builtin(Builtin::MOD | Builtin::FMOD) if is_zero(1) => {
            Fault::DivisionByZero
        }
        Step::Builtin(Builtin::POW) if is_zero(0) => Fault::DivisionByZero,
        _ if result.compare(&result).is_none() => Fault::Domain,
        _ => Fault::Overflow,
    })
}
