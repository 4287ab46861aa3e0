//! Running and compiling, which are the same for a formula and a sheet.

use exprloom::session::{Runner, Session, Subject};
use exprloom::{Diagnostic, Image};
use js_sys::Uint8Array;

use crate::answer::{Answer, Refusal, warnings};
use crate::object::{list, object};
use crate::request::Request;

impl Request {
    /// Sets the request's variables in the session, and returns the warnings from parsing their
    /// values.
    pub fn give_values(&self, session: &mut Session) -> Answer<Vec<Diagnostic>> {
        let mut warnings = Vec::new();
        for (name, text) in self.variables() {
            warnings.extend(session.set(&name, &text).map_err(|error| {
                let reason = error.first().message();
                Refusal::Usage(format!(
                    "`{name}` is `{text}`, which is not a number of this type: {reason}"
                ))
            })?);
        }
        Ok(warnings)
    }

    /// Runs the formula or sheet once. Returns the warnings from parsing the variables' values and
    /// from the run, but not those from compiling.
    pub fn run(
        &self,
        mut session: Session,
        subject: &Subject,
    ) -> Answer<(Runner, Vec<Diagnostic>)> {
        let mut warnings = self.give_values(&mut session)?;
        let mut runner = session.prepare(subject)?;
        warnings.extend(runner.run()?);
        Ok((runner, warnings))
    }

    pub fn compile(&self, session: &Session, subject: &Subject) -> Answer {
        let (session, order) = (session.clone(), self.texts("order"));
        let session = if order.is_empty() { session } else { session.variables(order) };
        let compiled = session.compile(subject)?.stripped(self.flag("strip"));
        let image = compiled.image();
        Ok(object! {
            image: Uint8Array::from(&image[..]),
            variables: list(compiled.variables()),
            listing: Image::read(&image).map(|image| image.to_string()).unwrap_or_default(),
            header: self.text("header").map(|name| compiled.to_c(&name)),
            warnings: warnings(compiled.warnings()),
        })
    }
}
