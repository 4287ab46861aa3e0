//! One module for each subcommand. Each turns its flags into library calls and prints the results.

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
