//! Tcl's `expr` on a host: integers of any size, floats and strings, and the caller's variables and
//! commands.
//!
//! ```
//! use exprloom::tcl::{Program, Scope, Value};
//! use exprloom::{Formula, Language};
//!
//! let program = Program::compile(&Formula::parse(Language::Tcl, "$n > 1 ? 2**$n : {small}")?, &[])?;
//! let mut scope = Scope::new();
//! scope.set("n", 100);
//! assert_eq!(program.eval(&mut scope)?.to_string(), "1267650600228229401496703205376");
//! scope.set("n", "0x1");
//! assert_eq!(program.eval(&mut scope)?, Value::from("small"));
//! # Ok::<(), exprloom::Error>(())
//! ```
//!
//! For a device, use [`Formula::compile`](crate::Formula::compile) with [`vm::Dynamic`](crate::vm::Dynamic).

mod arithmetic;
mod calls;
mod datum;
mod host;
mod limits;
mod program;
mod value;

pub use host::{Host, Scope};
pub use program::Program;
pub use value::{Kind, Value};
