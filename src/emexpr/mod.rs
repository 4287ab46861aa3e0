//! Compiles EmExpr text on the device itself, using only `core`. With [`Grammar::CEXPR`], it
//! compiles cexpr.
//!
//! ```
//! use exprloom::emexpr::{Compiler, Scratch};
//! use exprloom::vm::{Program, Table};
//!
//! static BINDINGS: Table<f32> = Table::new(&["raw", "celsius"]);
//!
//! let (mut buffer, mut scratch) = ([0; 64], [Scratch::EMPTY; 8]);
//! let image = Compiler::new(&BINDINGS).compile("celsius = raw / 8 - 40", &mut buffer, &mut scratch)?;
//!
//! let mut variables = [500.0, 0.0];
//! Program::load(image, &BINDINGS)?.run(&mut variables, &mut [0.0; 4])?;
//! assert_eq!(variables[1], 22.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]
#![deny(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod cexpr;
mod compiler;
mod error;
mod evaluate;
pub(crate) mod extended_lexer;
pub(crate) mod extensions;
mod generator;
mod grammar;
pub(crate) mod lexer;
mod packed;
pub(crate) mod parser;
pub(crate) mod standard;
mod table_kind;
mod writer;

pub use compiler::{Compiler, Sizes};
pub use error::{Error, ErrorKind};
pub use evaluate::evaluate;
pub use extensions::{AnyCase, LiteralForms};
pub use generator::Scratch;
pub(crate) use grammar::{Binding, Fixity};
pub use grammar::{Grammar, Operator};

pub use crate::operation::Operation;
