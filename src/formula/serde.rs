//! A formula in a configuration file: a string of MEP, or a table that also says how to read it.

use std::fmt;

use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde::ser::{self, SerializeMap, Serializer};
use serde::{Deserialize, Serialize};

use super::{Formula, Origin};
use crate::language::{Language, Precedence};
use crate::options::Options;

const KEYS: &[&str] = &["text", "language", "precedence", "angles", "decimal", "separator"];

/// Returns the settings that differ from MEP's defaults. All values are strings, so that any format can hold them.
fn settings(options: &Options) -> Vec<(&'static str, String)> {
    let settings = [
        (options.language != Language::Mep, "language", options.language.to_string()),
        (options.precedence == Precedence::Textbook, "precedence", "textbook".to_owned()),
        (options.degrees, "angles", "degrees".to_owned()),
        (options.decimal != '.', "decimal", options.decimal.to_string()),
        (options.separator != ',', "separator", options.separator.to_string()),
    ];
    settings
        .into_iter()
        .filter_map(|(differs, key, value)| differs.then_some((key, value)))
        .collect()
}

fn apply(options: Options, key: &str, value: &str) -> Option<Options> {
    Some(match (key, value) {
        ("language", _) => Options { language: Language::from_name(value)?, ..options },
        ("precedence", "mep") => options.precedence(Precedence::Mep),
        ("precedence", "textbook") => options.precedence(Precedence::Textbook),
        ("angles", "degrees" | "radians") => options.degrees(value == "degrees"),
        ("decimal", _) => options.decimal(value.parse().ok()?),
        ("separator", _) => options.separator(value.parse().ok()?),
        _ => return None,
    })
}

/// A formula that was read by an edited grammar or operator table is refused, since it would be
/// read back without that.
impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let settings = match self.origin {
            Origin::Parsed if self.options.has_own_grammar() => {
                return Err(ser::Error::custom(
                    "a formula in an edited grammar cannot be stored; `Formula::inline` gives it in MEP",
                ));
            }
            Origin::Parsed => settings(&self.options),
            Origin::Built { .. } => Vec::new(),
        };
        if settings.is_empty() && serializer.is_human_readable() {
            return serializer.collect_str(self);
        }
        let mut table = serializer.serialize_map(Some(1 + settings.len()))?;
        table.serialize_entry("text", &self.to_string())?;
        settings.iter().try_for_each(|(key, value)| table.serialize_entry(key, value))?;
        table.end()
    }
}

impl<'de> Deserialize<'de> for Formula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match deserializer.is_human_readable() {
            true => deserializer.deserialize_any(FormulaVisitor),
            false => deserializer.deserialize_map(FormulaVisitor),
        }
    }
}

struct FormulaVisitor;

fn parse<E: de::Error>(options: Options, text: &str) -> Result<Formula, E> {
    Formula::parse(options, text).map_err(|error| E::custom(format_args!("{error:?}")))
}

impl<'de> Visitor<'de> for FormulaVisitor {
    type Value = Formula;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a formula: a string, or a table with `text` and `language`")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Formula, E> {
        parse(Language::Mep.into(), text)
    }

    // People write `gain = 2` where a formula is expected, with no quotes.
    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Formula, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Formula, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Formula, E> {
        match number.is_finite() {
            true => self.visit_str(&format!("{number:?}")),
            false => Err(E::invalid_value(de::Unexpected::Float(number), &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<Formula, A::Error> {
        let (mut options, mut text) = (Options::new(Language::Mep), None);
        while let Some((key, value)) = table.next_entry::<String, String>()? {
            if key == "text" {
                text = Some(value);
            } else if KEYS.contains(&&*key) {
                let refused = || de::Error::custom(format_args!("`{key}` cannot be {value:?}"));
                options = apply(options, &key, &value).ok_or_else(refused)?;
            } else {
                return Err(de::Error::unknown_field(&key, KEYS));
            }
        }
        parse(options, &text.ok_or_else(|| de::Error::missing_field("text"))?)
    }
}
