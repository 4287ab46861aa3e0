//! Write a formula once, in any of six languages. Show it to people as markup, or run it, on a PC
//! or on a microcontroller with no heap. When it is wrong, say where and how to fix it.
//!
//! ```
//! use exprloom::{Formula, Language, Markup, Symbols};
//!
//! assert_eq!(exprloom::eval("2^10 + 5!")?, 1144.0);
//!
//! let formula = Formula::parse(Language::Mep, "a*x^2 + b")?;
//! let program = formula.compile::<f32>(&Symbols::new().variables(["a", "b", "x"]))?;
//! assert_eq!(program.eval(&[2.0, 1.0, 3.0])?, 19.0);
//!
//! let formula = Formula::parse(Language::AsciiMath, "sqrt(x^2 + y^2)")?;
//! assert!(formula.render(Markup::MathMl).contains("<msqrt>"));
//! # Ok::<(), exprloom::Error>(())
//! ```
//!
//! Start at [`Formula`] on a PC, at [`Sheet`] for a set of equations, at [`vm`] on a device, and at
//! [`ir`] for a language or an output of your own. A tool whose users choose the number type starts at
//! [`session`].

#![cfg_attr(not(any(feature = "std", test)), no_std)]

#[cfg(feature = "analysis")]
pub mod analysis;
#[cfg(feature = "csv")]
pub mod csv;
#[cfg(feature = "emexpr")]
pub mod emexpr;
#[cfg(feature = "std")]
pub mod ir;
#[cfg(feature = "std")]
pub mod session;
#[cfg(feature = "std")]
pub mod sheet;
#[cfg(feature = "std")]
pub mod tcl;
pub mod vm;
#[cfg(feature = "workbench")]
pub mod workbench;

#[cfg(feature = "std")]
mod compile;
#[cfg(feature = "std")]
mod diagnostic;
#[cfg(feature = "markdown")]
mod document;
#[cfg(feature = "std")]
mod escape;
#[cfg(feature = "std")]
mod formula;
#[cfg(feature = "std")]
mod graph;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "std")]
mod language;
#[cfg(feature = "std")]
mod markup;
#[cfg(feature = "emexpr")]
mod operation;
#[cfg(feature = "std")]
mod options;
#[cfg(feature = "std")]
mod resolve;
#[cfg(feature = "std")]
mod runtime;
#[cfg(feature = "std")]
mod symbols;
#[cfg(feature = "std")]
mod syntax;
#[cfg(feature = "std")]
mod transform;

#[cfg(feature = "markdown")]
pub use document::{Document, Typeset};
#[cfg(feature = "std")]
pub use {
    diagnostic::{Code, Diagnostic, Error, Fix, Format, Label, Limit, Remedy, Severity, Source},
    formula::{Builder, Definition, Formula, Handle, Trace, eval, page},
    language::{Language, Precedence},
    markup::Markup,
    options::Options,
    runtime::{Evaluator, Image, NumberVisitor, Program},
    sheet::Sheet,
    symbols::Symbols,
};

/// Runs the Rust examples of the manual as tests.
#[cfg(all(doctest, feature = "std"))]
mod manual {
    #[cfg(feature = "analysis")]
    #[doc = include_str!("../docs/analysis.md")]
    struct Analysis;
    #[doc = include_str!("../docs/device.md")]
    struct Device;
    #[doc = include_str!("../docs/errors.md")]
    struct Errors;
    #[doc = include_str!("../docs/ir.md")]
    struct Ir;
    #[doc = include_str!("../docs/library.md")]
    struct Library;
    #[doc = include_str!("../docs/sheets.md")]
    struct Sheets;
    #[doc = include_str!("../README.md")]
    struct Readme;
}
