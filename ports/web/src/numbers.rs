//! The work that depends on the number type.

use exprloom::vm::{Number, NumberType};
use exprloom::{Diagnostic, Formula, Image, NumberVisitor, Program, Symbols};
use js_sys::Uint8Array;
use wasm_bindgen::JsValue;

use crate::answer::{Answer, Refusal, diagnostics, warnings};
use crate::object::{list, object, record};
use crate::request::Request;

impl Request {
    /// `option` names the type.
    pub fn in_its_type(&self, option: &str, work: impl NumberVisitor<Output = Answer>) -> Answer {
        let types = Vec::from_iter(NumberType::ALL.iter().map(|&each| (each.to_string(), each)));
        match self.choice(option, &types)? {
            None | Some(NumberType::F64) => work.visit::<f64>(),
            Some(NumberType::F32) => work.visit::<f32>(),
            // Each number type adds a copy of the compiler to the module.
            Some(other) if cfg!(feature = "full") => other.visit(work).expect("it is built in"),
            Some(other) => Err(Refusal::Usage(format!("the type {other} needs `exprloom/full`"))),
        }
    }

    pub fn values<T: Number>(&self) -> Answer<Vec<(String, T)>> {
        let value = |(name, text): (_, String)| match T::parse(text.trim()) {
            Some(value) => Ok((name, value)),
            None => Err(Refusal::Usage(format!(
                "`{name}` is `{text}`, which is no number of the type {}",
                T::TYPE
            ))),
        };
        self.variables().map(value).collect()
    }

    /// With the variables that `order` lists, if it does.
    pub fn ordered_symbols<T>(&self) -> Answer<Symbols<T>> {
        let (symbols, order) = (self.symbols()?, self.texts("order"));
        Ok(if order.is_empty() { symbols } else { symbols.variables(order) })
    }

    /// With the variables that have values, and `other`.
    fn program<T: Number>(&self, formula: &Formula, other: Option<&str>) -> Answer<Program<T>> {
        let names = self.variables().map(|(name, _)| name).chain(other.map(String::from));
        Ok(formula.compile(&self.symbols()?.variables(names).allow_new_assignments())?)
    }

    /// `header` writes C, given its name and whether the image is stripped.
    pub fn compiled<T: Number>(
        &self,
        program: &Program<T>,
        more_warnings: &[Diagnostic],
        header: impl FnOnce(&str, bool) -> String,
    ) -> JsValue {
        let strip = self.flag("strip");
        let image = if strip { program.stripped_image() } else { program.image() };
        let listing = Image::read(&image).map(|image| image.to_string()).unwrap_or_default();
        object! {
            image: Uint8Array::from(&image[..]),
            variables: list(program.variables()),
            listing: listing,
            header: self.text("header").map(|name| header(&name, strip)),
            warnings: warnings(&[program.warnings(), more_warnings].concat()),
        }
    }
}

pub fn borrowed<T: Clone>(values: &[(String, T)]) -> Vec<(&str, T)> {
    values.iter().map(|(name, value)| (name.as_str(), value.clone())).collect()
}

pub fn finite_or_nan(value: Option<f64>) -> f64 {
    value.filter(|value| value.is_finite()).unwrap_or(f64::NAN)
}

pub struct Check<'a>(pub &'a Request, pub &'a Formula);

impl NumberVisitor for Check<'_> {
    type Output = Answer;

    fn visit<T: Number>(self) -> Answer {
        let Self(request, formula) = self;
        Ok(diagnostics(formula.compile(&request.symbols::<T>()?)?.warnings()))
    }
}

pub struct Calculate<'a>(pub &'a Request, pub &'a Formula);

impl NumberVisitor for Calculate<'_> {
    type Output = Answer;

    fn visit<T: Number>(self) -> Answer {
        let Self(request, formula) = self;
        let program = request.program::<T>(formula, None)?;
        let mut values = program.bind(&borrowed(&request.values()?));
        let (value, lost) = program.run_checked(&mut values, true)?;

        let names = Vec::from_iter(program.variables());
        let assigned = |at: usize| (names[at], values[at].display().to_string().into());
        Ok(object! {
            value: value.display().to_string(),
            assigned: record(program.outputs().into_iter().map(assigned)),
            warnings: warnings(&[program.warnings(), lost.as_slice()].concat()),
        })
    }
}

pub struct Tabulate<'a> {
    pub request: &'a Request,
    pub formula: Formula,
    pub variable: &'a str,
    pub inputs: &'a [f64],
}

impl NumberVisitor for Tabulate<'_> {
    type Output = Answer;

    fn visit<T: Number>(self) -> Answer {
        let Self { request, formula, variable, inputs } = self;
        let program = request.program::<T>(&formula, Some(variable))?;
        let values = request.values()?;
        let mut given = borrowed(&values);
        given.push((variable, T::from_bool(false)));
        let at = |input: &f64| {
            given.last_mut()?.1 = T::parse(&input.to_string())?;
            program.eval(&program.bind(&given)).ok()?.real_value()
        };
        Ok(list(inputs.iter().map(at).map(finite_or_nan)))
    }
}

pub struct Compile<'a>(pub &'a Request, pub &'a Formula);

impl NumberVisitor for Compile<'_> {
    type Output = Answer;

    fn visit<T: Number>(self) -> Answer {
        let Self(request, formula) = self;
        let program = formula.compile(&request.ordered_symbols::<T>()?)?;
        Ok(request.compiled(&program, &[], |name, strip| program.to_c(name, strip)))
    }
}
