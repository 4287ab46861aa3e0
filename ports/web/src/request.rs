//! Reads the options object that JavaScript passes to a call.

use exprloom::{Code, Language, Options, Precedence, Severity};
use js_sys::{Array, Reflect};
use wasm_bindgen::{JsCast, JsValue};

use crate::answer::{Answer, Refusal};
#[cfg(any(feature = "core", feature = "analysis"))]
use crate::grammar::loaded;

pub struct Request {
    pub options: Options,
    given: JsValue,
}

#[cfg(not(any(feature = "core", feature = "analysis")))]
fn loaded(_: Language, _: &str) -> Answer<Options> {
    Err(Refusal::Usage("`grammar` needs `exprloom`, and not `exprloom/render`".to_owned()))
}

impl Request {
    /// Reads the options in `given`. `own` is the language that the text itself declares, which
    /// overrides the `language` option.
    pub fn new(given: JsValue, own: Option<Language>, default: Language) -> Answer<Self> {
        let mut request = Self { options: default.into(), given };
        let languages =
            Vec::from_iter(Language::ALL.iter().map(|&language| (language.name(), language)));
        let language = own.or(request.choice("language", &languages)?).unwrap_or(default);
        let precedence = request.choice(
            "precedence",
            &[("mep", Precedence::Mep), ("textbook", Precedence::Textbook)],
        )?;
        let mark = |name| request.choice(name, &[(".", '.'), (",", ','), (";", ';')]);
        let options = request
            .text("grammar")
            .map_or(Ok(language.into()), |grammar| loaded(language, &grammar))?;
        let allowed = request.texts("allow").into_iter().map(|name| {
            let code = Code::from_name(&name).filter(|code| code.severity() == Severity::Warning);
            code.ok_or_else(|| {
                Refusal::Usage(format!("`allow` has `{name}`, which is not a warning code"))
            })
        });
        let options =
            allowed.collect::<Answer<Vec<_>>>()?.into_iter().fold(options, Options::allow);
        request.options = options
            .precedence(precedence.unwrap_or_default())
            .decimal(mark("decimal")?.unwrap_or('.'))
            .separator(mark("separator")?.unwrap_or(','))
            .degrees(request.flag("degrees"))
            .inline(request.flag("inline"))
            .annotate(request.flag("annotate"))
            .escape_punctuation(request.flag("escapePunctuation"));
        Ok(request)
    }

    /// Returns an option's value, or `None` if it is `null` or `undefined`.
    pub fn option(&self, name: &str) -> Option<JsValue> {
        Reflect::get(&self.given, &name.into()).ok().filter(|value| !value.is_null_or_undefined())
    }

    pub fn flag(&self, name: &str) -> bool {
        self.option(name) == Some(JsValue::TRUE)
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.option(name)?.as_string()
    }

    pub fn texts(&self, name: &str) -> Vec<String> {
        self.option(name).as_ref().map(texts).unwrap_or_default()
    }

    pub fn choice<T: Copy>(
        &self,
        name: &str,
        choices: &[(impl AsRef<str>, T)],
    ) -> Answer<Option<T>> {
        let Some(given) = self.option(name) else { return Ok(None) };
        match choices.iter().find(|(choice, _)| given == *choice.as_ref()) {
            Some((_, value)) => Ok(Some(*value)),
            None => Err(must_be(
                name,
                &given,
                &Vec::from_iter(choices.iter().map(|(choice, _)| choice.as_ref())),
            )),
        }
    }
}

fn must_be(name: &str, given: &JsValue, choices: &[&str]) -> Refusal {
    let given = js_sys::JSON::stringify(given).map(String::from).unwrap_or_default();
    Refusal::Usage(format!("`{name}` is {given}, but must be one of: {}", choices.join(" ")))
}

/// Returns the strings in a JavaScript array, and skips any other items.
pub fn texts(array: &JsValue) -> Vec<String> {
    let items = array.dyn_ref::<Array>().into_iter().flat_map(Array::iter);
    items.filter_map(|item| item.as_string()).collect()
}
