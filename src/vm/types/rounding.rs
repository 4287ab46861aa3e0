//! Decimal to binary floating point, correctly rounded, in a few hundred bytes of code.
//!
//! `core`'s parser is faster and takes any number of digits, but costs some 20 KB of flash.

use crate::vm::Decimal;

/// Returns the bits of the float nearest to `decimal`, without its sign, or `None` on overflow.
///
/// The format has `precision` significant bits and its least value is `2^-least`. `limbs` is
/// zeroed working space for a fixed-point number in base 2¹⁶, least significant first. Its upper
/// half is the whole part, and its lower half must reach below `2^-least`.
#[inline(always)]
pub(super) fn nearest(
    decimal: Decimal,
    precision: u32,
    least: u32,
    limbs: &mut [u16],
) -> Option<u64> {
    let (point, digits) = (limbs.len() / 2, decimal.digits());
    *limbs.get_mut(point..)?.first_chunk_mut()? =
        [digits as u16, (digits >> 16) as u16, (digits >> 32) as u16, (digits >> 48) as u16];
    let mut inexact = !decimal.is_exact();
    // After this many steps the number has overflowed or vanished.
    for _ in 0..decimal.exponent().unsigned_abs().min(5 * point as u32 + 20) {
        let mut carry = 0;
        if decimal.exponent() > 0 {
            for limb in limbs.iter_mut() {
                carry += u32::from(*limb) * 10;
                *limb = carry as u16;
                carry >>= 16;
            }
            if carry != 0 {
                return None;
            }
        } else {
            for limb in limbs.iter_mut().rev() {
                carry = carry << 16 | u32::from(*limb);
                *limb = (carry / 10) as u16;
                carry %= 10;
            }
            inexact |= carry != 0;
        }
    }

    // Collect the significand and one rounding bit, going no lower than half the least value.
    let lowest = 16 * point - least as usize - 1;
    let (mut significand, mut exponent) = (0_u64, 0);
    for position in (0..16 * limbs.len()).rev() {
        let bit = limbs.get(position / 16)? >> (position % 16) & 1;
        if position >= lowest && significand >> precision & 1 == 0 {
            significand = significand << 1 | u64::from(bit);
            exponent = position - lowest;
        } else {
            inexact |= bit == 1;
        }
    }
    let rounds_up = significand & 1 == 1 && (inexact || significand & 2 != 0);
    // The leading bit, and any carry from rounding, overflow into the exponent field as they
    // should.
    let bits = ((exponent as u64) << (precision - 1)) + (significand >> 1) + u64::from(rounds_up);
    let infinite_exponent = u64::from(2 * (least + 3 - precision) - 1);
    (bits >> (precision - 1) < infinite_exponent).then_some(bits)
}
