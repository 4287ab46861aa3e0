//! Builds the session that a request describes: its number type, functions and values.

use exprloom::session::Session;
use exprloom::vm::NumberType;
use exprloom::{Definition, Source};
use js_sys::{Array, Object};
use wasm_bindgen::{JsCast, JsValue};

use crate::answer::Answer;
use crate::request::Request;

impl Request {
    pub fn definitions(&self) -> Answer<Vec<Definition>> {
        let parse =
            |text| Definition::parse(&self.options, Source::from(text).named("<definition>"));
        Ok(self.texts("definitions").into_iter().map(parse).collect::<Result<_, _>>()?)
    }

    /// Returns a session with the definitions, in the number type that `option` names.
    pub fn session(&self, option: Option<&str>) -> Answer<Session> {
        let types = Vec::from_iter(NumberType::ALL.iter().map(|&each| (each.to_string(), each)));
        let number_type = option.map(|option| self.choice(option, &types)).transpose()?.flatten();
        Ok(Session::new(&self.options).number_type(number_type).define(self.definitions()?))
    }

    /// Returns the fields of an option that is an object.
    pub fn fields(&self, name: &str) -> Vec<(String, JsValue)> {
        let object = self.option(name).and_then(|given| given.dyn_into::<Object>().ok());
        let entries = object.map(|object| Object::entries(&object)).into_iter().flatten();
        let field = |entry: Array| (entry.get(0).as_string().unwrap_or_default(), entry.get(1));
        entries.map(JsValue::unchecked_into).map(field).collect()
    }

    /// Returns each variable's name, and the text of its value.
    pub fn variables(&self) -> impl Iterator<Item = (String, String)> {
        let given = self.fields("variables").into_iter();
        given.map(|(name, value)| (name, value.as_string().unwrap_or_default()))
    }
}
