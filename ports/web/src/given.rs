//! The functions and values that a request gives.

use exprloom::{Definition, Error, Formula, Source, Symbols};
use js_sys::{Array, Object};
use wasm_bindgen::{JsCast, JsValue};

use crate::request::Request;

impl Request {
    pub fn formula(&self, text: &str) -> Formula {
        Formula::parse_leniently(&self.options, text)
    }

    pub fn definitions(&self) -> Result<Vec<Definition>, Error> {
        let parse =
            |text| Definition::parse(&self.options, Source::from(text).named("<definition>"));
        self.texts("definitions").into_iter().map(parse).collect()
    }

    pub fn symbols<T>(&self) -> Result<Symbols<T>, Error> {
        Ok(self.definitions()?.into_iter().fold(Symbols::new(), Symbols::define))
    }

    /// The fields of an option that is an object.
    pub fn fields(&self, name: &str) -> Vec<(String, JsValue)> {
        let object = self.option(name).and_then(|given| given.dyn_into::<Object>().ok());
        let entries = object.map(|object| Object::entries(&object)).into_iter().flatten();
        let field = |entry: Array| (entry.get(0).as_string().unwrap_or_default(), entry.get(1));
        entries.map(JsValue::unchecked_into).map(field).collect()
    }

    /// Each name, and the text of its value.
    pub fn variables(&self) -> impl Iterator<Item = (String, String)> {
        let given = self.fields("variables").into_iter();
        given.map(|(name, value)| (name, value.as_string().unwrap_or_default()))
    }
}
