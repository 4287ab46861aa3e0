//! JSON whose keys keep the order that they were written in. serde_json has a feature for that, but
//! it would change the maps of every crate in a user's build.

use serde_json::Value;

/// A JSON value, already serialized.
pub(crate) struct Json(pub String);

impl Json {
    pub(crate) fn object(fields: impl IntoIterator<Item = (&'static str, Self)>) -> Self {
        let fields = fields.into_iter().map(|(key, value)| format!("\"{key}\":{}", value.0));
        Self(format!("{{{}}}", Vec::from_iter(fields).join(",")))
    }

    pub(crate) fn array(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self(format!("[{}]", Vec::from_iter(items.into_iter().map(|item| item.into().0)).join(",")))
    }

    pub(crate) fn or_null(value: Option<Self>) -> Self {
        value.unwrap_or_else(|| Value::Null.into())
    }
}

impl<T: Into<Value>> From<T> for Json {
    fn from(value: T) -> Self {
        Self(value.into().to_string())
    }
}

macro_rules! object {
    ($($key:literal: $value:expr),* $(,)?) => {
        $crate::json::Json::object([$(($key, $value.into())),*])
    };
}
pub(crate) use object;
