//! Compiling and running in one call.

use super::{Compiler, Error, ErrorKind, Scratch};
use crate::vm::{Number, Program, Table};

const IMAGE_BYTES: usize = 512;
const DEPTH: usize = 24;

/// Evaluates a text with the whole standard library, and these variables.
///
/// Its buffers are on the stack, with room for 512 bytes of image and 24 levels of nesting. The
/// functions of floats need the `libm` feature.
///
/// ```
/// let y: f64 = exprloom::emexpr::evaluate("cos(2 * PI * phi)", [("phi", 0.5)])?;
/// assert_eq!(y, -1.0);
/// # Ok::<(), exprloom::emexpr::Error>(())
/// ```
pub fn evaluate<T: Number, const N: usize>(
    text: &str,
    variables: [(&str, T); N],
) -> Result<T, Error> {
    let names = variables.each_ref().map(|&(name, _)| name);
    let bindings = Table::new(&names).library(T::LIBRARY);
    let mut buffer = [0; IMAGE_BYTES];
    let image = Compiler::new(&bindings).compile(
        text,
        &mut buffer,
        &mut [const { Scratch::EMPTY }; DEPTH],
    )?;

    let whole = |kind| Error { kind, start: 0, end: text.len() };
    let program = Program::load(image, &bindings).map_err(|_| whole(ErrorKind::Unsupported))?;
    let mut slots: [T; DEPTH] = core::array::from_fn(|_| T::from_bool(false));
    let result = program.run(&mut variables.map(|(_, value)| value), &mut slots);
    result.map_err(|error| whole(ErrorKind::Fault(error.fault())))
}
