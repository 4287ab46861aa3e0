//! Files and the terminal.

pub mod console;
pub mod files;
pub mod grammar_file;
pub mod lines;
pub mod neighbours;
pub mod outcome;
pub mod paths;
pub mod progress;
pub mod remedies;
