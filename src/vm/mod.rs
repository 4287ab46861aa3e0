//! Loads, verifies and runs bytecode images, with `core` alone: no heap, recursion or panic.
//!
//! ```
//! use exprloom::vm::{Program, Table};
//!
//! static BINDINGS: Table<f32> = Table::new(&["a", "x"]);
//! # let symbols = exprloom::Symbols::new().variables(["a", "x"]);
//! # let formula = exprloom::Formula::parse(exprloom::Language::Mep, "a*x^2")?;
//! # let compiled = formula.compile::<f32>(&symbols)?;
//! # let image = &compiled.image();
//!
//! // `image` holds the output of `exprloom compile 'a*x^2' --type f32 --vars a,x`.
//! let program = Program::<f32>::load(image, &BINDINGS)?;
//! let mut scratch = [0.0; 8];
//! assert_eq!(program.run(&mut [2.0, 3.0], &mut scratch)?, 18.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]
#![deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod bindings;
mod builtin;
mod builtin_table;
pub(crate) mod crc;
mod decimal;
#[cfg(feature = "emexpr")]
pub(crate) mod encode;
mod error;
pub(crate) mod image;
pub(crate) mod instruction;
pub(crate) mod machine;
mod number;
mod program;
pub(crate) mod semantics;
mod types;
mod verify;

#[cfg(feature = "emexpr")]
pub(crate) use bindings::signature;
pub use bindings::{Arity, Bindings, Declaration, Function, Table};
pub(crate) use builtin::Kernel;
pub use builtin::{Builtin, Routine};
pub use decimal::Decimal;
pub use error::{Fault, LoadError, RunError};
pub use image::image_length;
pub use number::{Number, NumberType};
pub use program::Program;
#[cfg(feature = "libm")]
pub use types::dynamic::Dynamic;
#[cfg(feature = "std")]
pub(crate) use types::tcl_spelling;

/// The `q16.16` number type: 16 whole bits and 16 fractional ones.
#[cfg(feature = "fixed")]
pub type Q16_16 = fixed::types::I16F16;

/// The `complex` number type.
#[cfg(feature = "complex")]
pub type Complex = num_complex::Complex64;
