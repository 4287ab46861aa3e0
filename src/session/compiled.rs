//! A program for a device, in any number type.

use std::fmt;

use crate::diagnostic::Diagnostic;
use crate::runtime::Program;
use crate::sheet::Calculator;
use crate::vm::Number;

/// What [`Session::compile`](super::Session::compile) makes.
pub struct Compiled {
    program: Box<dyn Emit>,
    variables: Vec<String>,
    warnings: Vec<Diagnostic>,
    is_stripped: bool,
}

trait Emit {
    fn image(&self, is_stripped: bool) -> Vec<u8>;
    fn c(&self, name: &str, is_stripped: bool) -> String;
    fn rust(&self, name: &str, is_stripped: bool) -> String;
}

impl Compiled {
    pub(super) fn of_formula<T: Number>(program: Program<T>) -> Self {
        let variables = program.variables().map(str::to_owned).collect();
        let warnings = program.warnings().to_vec();
        Self { program: Box::new(program), variables, warnings, is_stripped: false }
    }

    pub(super) fn of_sheet<T: Number>(sheet: Calculator<T>, of_examples: Vec<Diagnostic>) -> Self {
        let variables = sheet.program().variables().map(str::to_owned).collect();
        let warnings = [sheet.program().warnings(), &of_examples].concat();
        Self { program: Box::new(sheet), variables, warnings, is_stripped: false }
    }

    /// Leaves the names of variables and functions out of the image.
    #[must_use]
    pub fn stripped(self, is_stripped: bool) -> Self {
        Self { is_stripped, ..self }
    }

    /// The variables, in the order that the device keeps them.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The warnings from parsing and compiling.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The image, for a device to load.
    pub fn image(&self) -> Vec<u8> {
        self.program.image(self.is_stripped)
    }

    /// The image as a C header, whose identifiers start with `name`.
    pub fn to_c(&self, name: &str) -> String {
        self.program.c(name, self.is_stripped)
    }

    /// The image as Rust items, for `include!`.
    pub fn to_rust(&self, name: &str) -> String {
        self.program.rust(name, self.is_stripped)
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiled").field("variables", &self.variables).finish_non_exhaustive()
    }
}

impl<T: Number> Emit for Program<T> {
    fn image(&self, is_stripped: bool) -> Vec<u8> {
        self.write_image(!is_stripped)
    }

    fn c(&self, name: &str, is_stripped: bool) -> String {
        self.to_c(name, is_stripped)
    }

    fn rust(&self, name: &str, is_stripped: bool) -> String {
        self.to_rust(name, is_stripped)
    }
}

impl<T: Number> Emit for Calculator<T> {
    fn image(&self, is_stripped: bool) -> Vec<u8> {
        self.program().write_image(!is_stripped)
    }

    fn c(&self, name: &str, is_stripped: bool) -> String {
        self.to_c(name, is_stripped)
    }

    fn rust(&self, name: &str, is_stripped: bool) -> String {
        self.to_rust(name, is_stripped)
    }
}
