//! JSON as front ends write it. A URL has only strings, and R cannot tell a value from a list of
//! one, or a count from a real number; so each value becomes the type that is asked of it.

use serde::de::value::SeqDeserializer;
use serde::de::{DeserializeSeed, Deserializer, Error as _, IntoDeserializer, MapAccess, Visitor};
use serde_json::{Error, Result, Value};

pub(super) struct Lenient(pub Value);

/// The item of a list of one, and any other value as it is.
pub(super) fn single(value: Value) -> Value {
    match value {
        Value::Array(mut items) if items.len() == 1 => items.swap_remove(0),
        value => value,
    }
}

/// The items of a list, and any other value as a list of one.
pub(super) fn several(value: Value) -> Vec<Value> {
    match value {
        Value::Array(items) => items,
        value => vec![value],
    }
}

impl Lenient {
    /// A single value as a person would type it.
    fn spelling(self) -> String {
        match single(self.0) {
            Value::String(text) => text.trim().to_ascii_lowercase(),
            value => value.to_string(),
        }
    }
}

/// Methods of a deserializer that do as another does.
macro_rules! same_as {
    ($other:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.$other(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Lenient {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.0 {
            Value::Array(items) => {
                SeqDeserializer::new(items.into_iter().map(Self)).deserialize_any(visitor)
            }
            Value::Object(fields) => {
                visitor.visit_map(Entries { rest: fields.into_iter(), current: None })
            }
            value => value.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        Self(Value::Array(several(self.0))).deserialize_any(visitor)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.spelling().as_str() {
            "true" => visitor.visit_bool(true),
            "false" => visitor.visit_bool(false),
            other => Err(Error::custom(format!("give true or false, not {other}"))),
        }
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = self.spelling();
        match (text.parse::<u64>(), text.parse::<f64>()) {
            (Ok(count), _) => visitor.visit_u64(count),
            (_, Ok(number)) if number >= 0.0 && number.fract() == 0.0 => {
                visitor.visit_u64(number as u64)
            }
            _ if text == "all" || text == "inf" => visitor.visit_u64(usize::MAX as u64),
            _ => Err(Error::custom(format!("give a whole number from 0 up, not {text}"))),
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = self.spelling();
        match text.parse::<f64>() {
            Ok(number) if !number.is_nan() => visitor.visit_f64(number),
            _ => Err(Error::custom(format!("give a number, not {text}"))),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match single(self.0) {
            Value::Number(id) => visitor.visit_string(id.to_string()),
            value => value.deserialize_string(visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let text = self.spelling();
        match variants.iter().find(|variant| variant.eq_ignore_ascii_case(&text)) {
            Some(variant) => visitor.visit_enum(variant.into_deserializer()),
            None => Err(Error::custom(format!("\"{text}\" is none of {}", variants.join(", ")))),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    same_as!(deserialize_u64: deserialize_u8 deserialize_u16 deserialize_u32);
    same_as!(deserialize_f64: deserialize_f32);
    same_as!(deserialize_string: deserialize_str);

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 char bytes byte_buf unit unit_struct tuple tuple_struct map struct
        identifier ignored_any
    }
}

impl IntoDeserializer<'_, Error> for Lenient {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// The fields of an object. An error in one names it.
struct Entries {
    rest: serde_json::map::IntoIter,
    current: Option<(String, Value)>,
}

impl<'de> MapAccess<'de> for Entries {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.current = self.rest.find(|(_, value)| !value.is_null());
        let name = self.current.as_ref().map(|(name, _)| name.as_str());
        name.map(|name| seed.deserialize(name.into_deserializer())).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let (name, value) = self.current.take().unwrap_or_default();
        seed.deserialize(Lenient(value)).map_err(|error| match name.as_str() {
            // The caller gave its fields flat, and knows of no filter.
            "filter" => error,
            _ => Error::custom(format!("`{name}`: {error}")),
        })
    }
}
