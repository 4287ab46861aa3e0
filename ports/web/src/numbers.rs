//! The work that depends on the number type.

use exprloom::vm::Number;
use exprloom::{Formula, Image, NumberVisitor, Program};
use serde_json::{Value, json};

use crate::answer::{Answer, with_warnings};
use crate::request::Request;

pub struct Calculate<'a>(pub &'a Request, pub &'a Formula);

impl NumberVisitor for Calculate<'_> {
    type Output = Answer;

    fn visit<T: Number>(self) -> Answer {
        let Self(request, formula) = self;
        let program = formula
            .compile(&request.symbols::<T>().variables(request.names()).allow_new_assignments())?;
        let mut values = program.bind(&request.values()?);
        let (value, lost) = program.run_checked(&mut values, true)?;

        let names = Vec::from_iter(program.variables());
        let assigned =
            program.outputs().into_iter().map(|at| (names[at], values[at].display().to_string()));
        let result =
            json!({"value": value.display().to_string(), "assigned": Value::from_iter(assigned)});
        Ok(with_warnings(result, &[program.warnings(), lost.as_slice()].concat()))
    }
}

pub struct Compile<'a>(pub &'a Request, pub &'a Formula);

impl NumberVisitor for Compile<'_> {
    type Output = Answer;

    fn visit<T: Number>(self) -> Answer {
        let Self(request, formula) = self;
        Ok(compiled(request, &formula.compile(&request.ordered(request.symbols::<T>()))?))
    }
}

pub fn compiled<T: Number>(request: &Request, program: &Program<T>) -> Value {
    let image = if request.flag("strip") { program.stripped_image() } else { program.image() };
    let listing = Image::read(&image).map(|image| image.to_string()).unwrap_or_default();
    let result = json!({"image": image, "variables": Vec::from_iter(program.variables()), "listing": listing});
    with_warnings(result, program.warnings())
}
