//! All tests through the public API and the command, in one binary so that they link once.

mod asciimath;
mod cli;
mod emexpr;
mod generate;
mod image;
mod library;
mod limits;
mod mep;
mod meval;
mod number_types;
mod optimiser;
mod outputs;
mod pictures;
mod support;
mod tcl;
mod trace;
