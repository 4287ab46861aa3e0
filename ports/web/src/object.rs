//! Builds JavaScript objects and arrays.

use js_sys::{Array, Object};
use wasm_bindgen::JsValue;

/// Builds an object from `name: value` pairs.
macro_rules! object {
    ($($name:ident: $value:expr),* $(,)?) => {
        $crate::object::record([$((stringify!($name), wasm_bindgen::JsValue::from($value))),*])
    };
}
pub(crate) use object;

/// Builds an object from its fields, and omits any whose value is `undefined`.
pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, JsValue)>) -> JsValue {
    let fields = fields.into_iter().filter(|(_, value)| !value.is_undefined());
    let entries = list(fields.map(|(name, value)| Array::of2(&name.into(), &value)));
    Object::from_entries(&entries).map_or(JsValue::NULL, JsValue::from)
}

pub fn list(items: impl IntoIterator<Item = impl Into<JsValue>>) -> JsValue {
    Array::from_iter(items.into_iter().map(Into::into)).into()
}

/// Converts `None` to `null`. The default conversion would produce `undefined`.
pub fn or_null(value: Option<impl Into<JsValue>>) -> JsValue {
    value.map_or(JsValue::NULL, Into::into)
}
