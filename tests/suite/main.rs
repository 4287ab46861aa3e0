//! All tests through the public API and the command, in one binary so that they link once.

mod asciimath;
mod check;
mod cli;
mod diagnostics;
mod emexpr;
mod engines;
mod generate;
mod image;
mod library;
mod limits;
mod manual;
mod mep;
mod meval;
mod number_types;
mod optimiser;
mod outputs;
mod pictures;
mod repl;
mod support;
mod tables;
mod tcl;
mod trace;
mod workbench;
