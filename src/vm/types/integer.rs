//! `i32` and `i64`. Overflow and division by zero are faults, and `/` truncates.

use core::cmp::Ordering;
use core::fmt;

use super::{array, bits, write_array};
use crate::vm::{Builtin as B, Decimal, Fault, Number, NumberType, Routine};

macro_rules! integer {
    ($module:ident, $int:ident, $tag:ident $(, $own:expr)*) => {
        pub(super) mod $module {
            use super::*;

            type Outcome = Result<$int, Fault>;

            impl Number for $int {
                const TYPE: NumberType = NumberType::$tag;
                const SIZE: usize = size_of::<Self>();
                const LIBRARY: &'static [Routine<Self>] = &[
                    Routine::binary(B::MIN, |x, y| Ok(x.min(y))),
                    Routine::binary(B::MAX, |x, y| Ok(x.max(y))),
                    Routine::unary(B::ABS, |x| fits(x.checked_abs())),
                    Routine::binary(B::MOD, modulo),
                    Routine::binary(B::FMOD, remainder),
                    Routine::binary(B::BIT_AND, |x, y| Ok(x & y)),
                    Routine::binary(B::BIT_OR, |x, y| Ok(x | y)),
                    Routine::unary(B::BIT_NOT, |x| Ok(!x)),
                    Routine::binary(B::POW, power),
                    Routine::unary(B::SIGN, |x| Ok(x.signum())),
                    Routine::unary(B::FLOOR, Ok),
                    Routine::unary(B::CEIL, Ok),
                    Routine::unary(B::ROUND, Ok),
                    Routine::unary(B::TRUNC, Ok),
                    Routine::unary(B::FACTORIAL, |x| permutations(x, x)),
                    Routine::binary(B::GCD, gcd),
                    Routine::binary(B::LCM, lcm),
                    Routine::binary(B::NCR, combinations),
                    Routine::binary(B::NPR, permutations),
                    Routine::binary(B::BIT_XOR, |x, y| Ok(x ^ y)),
                    Routine::binary(B::SHIFT_LEFT, |x, y| on_bits(x, y, bits::shift_left)),
                    Routine::binary(B::SHIFT_RIGHT, |x, y| on_bits(x, y, bits::shift_right)),
                    Routine::unary(B::INT8, |x| Ok((x as i8).into())),
                    Routine::unary(B::UINT8, |x| Ok((x as u8).into())),
                    Routine::unary(B::INT16, |x| Ok((x as i16).into())),
                    Routine::unary(B::UINT16, |x| Ok((x as u16).into())),
                    Routine::unary(B::INT32, |x| Ok((x as i32).into())),
                    Routine::unary(B::IS_NAN, |_| Ok(0)),
                    $($own,)*
                ];

                fn from_bool(truth: bool) -> Self {
                    truth.into()
                }

                fn from_decimal(decimal: Decimal) -> Option<Self> {
                    decimal.to_i64()?.try_into().ok()
                }

                fn decode(bytes: &[u8]) -> Self {
                    Self::from_le_bytes(array(bytes))
                }

                fn encode(&self, bytes: &mut [u8]) {
                    write_array(self.to_le_bytes(), bytes);
                }

                #[inline]
                fn try_add(self, other: Self) -> Outcome {
                    fits(self.checked_add(other))
                }

                #[inline]
                fn try_sub(self, other: Self) -> Outcome {
                    fits(self.checked_sub(other))
                }

                #[inline]
                fn try_mul(self, other: Self) -> Outcome {
                    fits(self.checked_mul(other))
                }

                #[inline]
                fn try_div(self, other: Self) -> Outcome {
                    fits(self.checked_div(divisor(other)?))
                }

                #[inline]
                fn compare(&self, other: &Self) -> Option<Ordering> {
                    self.partial_cmp(other)
                }

                fn real_value(&self) -> Option<f64> {
                    Some(*self as f64)
                }

                fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    write!(f, "{self}")
                }
            }

            #[inline]
            fn fits(result: Option<$int>) -> Outcome {
                result.ok_or(Fault::Overflow)
            }

            fn on_bits(x: $int, y: $int, operation: fn(i64, i64) -> Result<i64, Fault>) -> Outcome {
                fits(operation(x.into(), y.into())?.try_into().ok())
            }

            #[inline]
            fn divisor(value: $int) -> Outcome {
                if value == 0 { Err(Fault::DivisionByZero) } else { Ok(value) }
            }

            pub(in crate::vm::types) fn remainder(x: $int, y: $int) -> Outcome {
                // `checked_rem` fails only for `MIN % -1`, whose remainder is zero.
                Ok(x.checked_rem(divisor(y)?).unwrap_or(0))
            }

            pub(in crate::vm::types) fn modulo(x: $int, y: $int) -> Outcome {
                let rest = remainder(x, y)?;
                Ok(if rest != 0 && (rest < 0) != (y < 0) { rest + y } else { rest })
            }

            pub(in crate::vm::types) fn power(base: $int, exponent: $int) -> Outcome {
                match base {
                    0 if exponent < 0 => Err(Fault::DivisionByZero),
                    -1..=1 if exponent != 0 => {
                        Ok(if exponent % 2 == 0 { base * base } else { base })
                    }
                    _ if exponent < 0 => Ok(0),
                    _ => fits(base.checked_pow(exponent.try_into().map_err(|_| Fault::Overflow)?)),
                }
            }

            fn gcd(mut x: $int, mut y: $int) -> Outcome {
                while y != 0 {
                    (x, y) = (y, remainder(x, y)?);
                }
                fits(x.checked_abs())
            }

            fn lcm(x: $int, y: $int) -> Outcome {
                match gcd(x, y)? {
                    0 => Ok(0),
                    common => fits(x.try_div(common)?.try_mul(y)?.checked_abs()),
                }
            }

            // Both loops below either finish or overflow within 64 steps.

            fn permutations(n: $int, k: $int) -> Outcome {
                match (n, k) {
                    (..0, _) | (_, ..0) => Err(Fault::Domain),
                    _ if k > n => Ok(0),
                    _ => (0..k).try_fold(1, |product: $int, step| product.try_mul(n - step)),
                }
            }

            fn combinations(n: $int, k: $int) -> Outcome {
                match (n, k) {
                    (..0, _) | (_, ..0) => Err(Fault::Domain),
                    _ if k > n => Ok(0),
                    _ => (0..k.min(n - k)).try_fold(1, |product: $int, step| {
                        // Dividing first keeps every intermediate value no larger than the result.
                        let common = gcd(product, step + 1)?;
                        let factor = (n - step).try_div((step + 1).try_div(common)?)?;
                        product.try_div(common)?.try_mul(factor)
                    }),
                }
            }
        }
    };
}

integer!(narrow, i32, I32);
integer!(wide, i64, I64, Routine::unary(B::UINT32, |x| Ok((x as u32).into())));
