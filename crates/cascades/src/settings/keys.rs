//! A serde reader that gives each field what it asks for, if the value can reasonably be read as that.

use super::values;
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, Deserializer, IntoDeserializer, Visitor};
use toml::{Table, Value};

/// What is wrong, and with which key.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub(crate) struct KeyError {
    pub(crate) key: String,
    cause: String,
    /// The keys that there are, if this one is not among them.
    known: &'static [&'static str],
}

impl de::Error for KeyError {
    fn custom<T: std::fmt::Display>(cause: T) -> Self {
        Self { key: String::new(), cause: cause.to_string(), known: &[] }
    }

    fn unknown_field(key: &str, known: &'static [&'static str]) -> Self {
        let cause = format!("unknown key `{key}`, expected one of {}", known.join(", "));
        Self { key: key.to_owned(), cause, known }
    }
}

/// Every field of the settings must have a default, so that each key can be tried alone to find the one at fault.
pub(crate) fn from_table<Settings: DeserializeOwned>(table: &Table) -> Result<Settings, KeyError> {
    for (key, value) in table {
        if let Err(error) = Settings::deserialize(MapDeserializer::new(
            [(key.as_str(), Lenient(value))].into_iter(),
        )) {
            let cause = if error.known.is_empty() {
                format!("invalid value for `{key}`: {error}")
            } else {
                error.cause
            };
            return Err(KeyError { key: key.clone(), cause, ..error });
        }
    }
    Settings::deserialize(MapDeserializer::new(
        table.iter().map(|(key, value)| (key.as_str(), Lenient(value))),
    ))
}

pub(crate) fn from_value<T: DeserializeOwned>(value: &Value) -> Result<T, KeyError> {
    T::deserialize(Lenient(value))
}

/// The keys of a settings type, which serde lists when it meets one that it does not know.
pub fn names_of<Settings: DeserializeOwned>() -> &'static [&'static str] {
    let stray = Table::from_iter([(String::new(), Value::Boolean(true))]);
    from_table::<Settings>(&stray).err().map_or(&[], |error| error.known)
}

struct Lenient<'a>(&'a Value);

impl Lenient<'_> {
    /// The value as it would be typed.
    fn text(&self) -> String {
        match self.0 {
            // A delimiter may be a blank.
            Value::String(text) if text.trim().is_empty() => text.clone(),
            Value::String(text) => text.trim().to_owned(),
            Value::Float(number) => number.to_string(),
            Value::Array(items) => {
                items.iter().map(|item| Lenient(item).text()).collect::<Vec<String>>().join(",")
            }
            other => other.to_string(),
        }
    }
}

impl<'de> IntoDeserializer<'de, KeyError> for Lenient<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Lenient<'_> {
    type Error = KeyError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, KeyError> {
        match self.0 {
            Value::Boolean(on) => visitor.visit_bool(*on),
            _ => visitor.visit_string(self.text()),
        }
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, KeyError> {
        visitor.visit_u64(values::count(&self.text()).map_err(de::Error::custom)?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, KeyError> {
        let text = self.text();
        let number = text.parse().or_else(|_| values::share(&text));
        visitor.visit_f64(
            number.map_err(|_| de::Error::custom(format_args!("`{text}` is not a number")))?,
        )
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, KeyError> {
        visitor.visit_some(self)
    }

    /// One value is a list of one, and numbers may be joined by commas or a colon.
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, KeyError> {
        let text = self.text().replace("..", ":");
        let parts = || text.split([',', ':']);
        let items: Vec<Value> = match self.0 {
            Value::Array(items) => items.clone(),
            _ if parts().all(|part| part.trim().parse::<f64>().is_ok()) => {
                parts().map(Value::from).collect()
            }
            one => vec![one.clone()],
        };
        SeqDeserializer::new(items.iter().map(Lenient)).deserialize_any(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, KeyError> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, KeyError> {
        visitor.visit_enum(self.text().to_lowercase().into_deserializer())
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 f32 char str string bytes byte_buf unit unit_struct newtype_struct tuple_struct map struct identifier ignored_any
    }
}
