//! One module for each command. It translates its flags into calls of the library, and prints.

pub mod analyze;
pub mod check;
pub mod compile;
pub mod completions;
pub mod eval;
pub mod explain;
pub mod grammar;
pub mod inspect;
pub mod markdown;
pub mod mdbook;
pub mod render;
pub mod repl;
pub mod run;
pub mod trace;
