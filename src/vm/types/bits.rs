//! Bit shifts on whole numbers. Each number type converts to `i64` to use them.

use crate::vm::Fault;

pub(super) fn shift_left(x: i64, y: i64) -> Result<i64, Fault> {
    let distance = distance(y)?;
    let shifted = x << distance;
    if shifted >> distance == x && (y < 64 || x == 0) { Ok(shifted) } else { Err(Fault::Overflow) }
}

pub(super) fn shift_right(x: i64, y: i64) -> Result<i64, Fault> {
    Ok(x >> distance(y)?)
}

fn distance(y: i64) -> Result<u32, Fault> {
    if y < 0 { Err(Fault::Domain) } else { Ok(y.min(63) as u32) }
}
