//! From a caller's JSON to typed values. Each error names the field's path, what it takes and what came, in the
//! caller's words and not in Rust's.

use super::{Error, Result, quoted};
use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Visitor};
use serde_json::{Map, Value};
use std::fmt::Display;

/// The name of an enum whose variants are told apart by the field of that name, among their own fields.
const KIND: &str = "kind";
/// JSON has no NaN or infinity, so they come as an object with their names under this key.
const NOT_FINITE: &str = "$notFinite";

pub fn parse(json: &str) -> Result<Value> {
    serde_json::from_str(json).map_err(|_| Error::out_of_range("Expected a value that is nested less deeply"))
}

pub fn decode<T: DeserializeOwned>(value: &Value) -> Result<T> {
    T::deserialize(Argument { value, has_kind: false })
}

/// The one of `names` that `given` is most likely a slip for.
pub fn nearest<'a>(given: &str, names: &[&'a str]) -> Option<&'a str> {
    let given: String = given.chars().take(64).flat_map(char::to_lowercase).collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let holds = name.len().min(given.len()) > 2 && (name.contains(&given) || given.contains(&name));
        strsim::normalized_damerau_levenshtein(&given, &name) + if holds { 0.3 } else { 0.0 }
    };
    names.iter().rev().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// A number in a few characters, however large it is.
pub fn brief_number(number: impl Display) -> String {
    let plain = number.to_string();
    plain.parse::<f64>().ok().filter(|_| plain.len() > 20).map_or(plain, |number| format!("{number:e}"))
}

fn one_of(names: &[&str]) -> String {
    format!("one of '{}'", names.join("', '"))
}

fn expected(wanted: impl Display, value: &Value) -> Error {
    let got = match value {
        Value::String(text) => quoted(text),
        Value::Array(items) => format!("an array of {}", items.len()),
        Value::Object(fields) => match fields.get(NOT_FINITE).and_then(Value::as_str) {
            Some(name) => return Error::out_of_range(format!("Expected a finite number, but got {name:.9}")),
            None => "an object".into(),
        },
        plain => plain.to_string(),
    };
    Error::wrong_type(format!("Expected {wanted}, but got {got}"))
}

impl de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self::wrong_type(message.to_string())
    }

    fn unknown_variant(given: &str, names: &'static [&'static str]) -> Self {
        Self::out_of_range(format!("Expected {}, but got {}", one_of(names), quoted(given)))
    }

    fn unknown_field(given: &str, names: &'static [&'static str]) -> Self {
        let advice = nearest(given, names).map(|name| format!("; the nearest is '{name}'")).unwrap_or_default();
        Self::wrong_type(format!("There is no field {}{advice}", quoted(given)))
    }

    fn missing_field(name: &'static str) -> Self {
        Self::wrong_type("Expected a value, but got none").under(name)
    }

    fn invalid_length(len: usize, _: &dyn de::Expected) -> Self {
        Self::wrong_type(format!("Expected an object, but got an array of {len}"))
    }
}

#[derive(Clone, Copy)]
struct Argument<'a> {
    value: &'a Value,
    /// Its `kind` has been read, and is no field of its own.
    has_kind: bool,
}

impl<'a> Argument<'a> {
    fn of(value: &'a Value) -> Self {
        Self { value, has_kind: false }
    }

    fn whole(self, least: i64, most: u64) -> Result<i128> {
        let wanted = || format!("a whole number from {least} to {most}");
        let number = self.value.as_i64().map(i128::from).or(self.value.as_u64().map(i128::from));
        let number = number.ok_or_else(|| expected(wanted(), self.value))?;
        let is_within = (i128::from(least)..=i128::from(most)).contains(&number);
        is_within
            .then_some(number)
            .ok_or_else(|| Error::out_of_range(format!("Expected {}, but got {number}", wanted())))
    }

    /// `is_listed` tells a caller's array from a request's list of arguments, which has no place in a path.
    fn items(self, len: Option<usize>, is_listed: bool) -> Result<Items<'a>> {
        let wanted = || len.map_or("an array".into(), |len| format!("an array of {len}"));
        match self.value.as_array() {
            Some(items) if len.is_none_or(|len| len == items.len()) => {
                Ok(Items { items: items.iter().enumerate(), is_listed })
            }
            Some(items) => Err(Error::out_of_range(format!("Expected {}, but got one of {}", wanted(), items.len()))),
            None => Err(expected(wanted(), self.value)),
        }
    }

    fn fields(self, wanted: &str) -> Result<Fields<'a>> {
        let fields = self.value.as_object().filter(|fields| !fields.contains_key(NOT_FINITE));
        let fields: &Map<_, _> = fields.ok_or_else(|| expected(wanted, self.value))?;
        Ok(Fields { rest: fields.iter(), current: None, has_kind: self.has_kind })
    }
}

macro_rules! whole_numbers {
    ($($method:ident $visit:ident $type:ty),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.whole(<$type>::MIN as i64, <$type>::MAX as u64)? as $type)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Argument<'de> {
    type Error = Error;

    whole_numbers!(
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32
    );
    serde::forward_to_deserialize_any!(i8 i64 char bytes byte_buf unit unit_struct newtype_struct tuple_struct identifier);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.value.deserialize_any(visitor).map_err(|_| expected("another kind of value", self.value))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(self.value.as_bool().ok_or_else(|| expected("true or false", self.value))?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(self.value.as_f64().ok_or_else(|| expected("a number", self.value))?)
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_f64(visitor)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_str(self.value.as_str().ok_or_else(|| expected("a string", self.value))?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self.items(None, true)?)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self.items(Some(len), true)?)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(self.fields("an object")?)
    }

    fn deserialize_struct<V: Visitor<'de>>(self, name: &str, fields: &[&str], visitor: V) -> Result<V::Value> {
        // An array gives the fields in their order, as in [255, 0, 0].
        if self.value.as_array().is_some_and(|items| items.len() <= fields.len()) {
            return self.deserialize_seq(visitor);
        }
        visitor.visit_map(self.fields(if name == "Color" { "a CSS colour or { r, g, b }" } else { "an object" })?)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, name: &str, variants: &[&str], visitor: V) -> Result<V::Value> {
        visitor.visit_enum(self.variant(name == KIND, variants)?)
    }
}

impl<'a> Argument<'a> {
    fn variant(self, has_kind: bool, names: &[&str]) -> Result<Variant<'a>> {
        let wrong = |value| expected(one_of(names), value);
        match self.value {
            Value::Object(fields) if has_kind => {
                let kind = fields.get(KIND).unwrap_or(&Value::Null);
                let name = kind.as_str().ok_or_else(|| wrong(kind).under(KIND))?;
                Ok(Variant { name, contents: Self { has_kind, ..self } })
            }
            other if has_kind => Err(expected("an object with a kind", other)),
            Value::String(name) => Ok(Variant { name, contents: Self::of(&Value::Null) }),
            other => {
                let only = other.as_object().filter(|fields| fields.len() == 1).and_then(|fields| fields.iter().next());
                let (name, contents) =
                    only.filter(|(name, _)| names.contains(&name.as_str())).ok_or_else(|| wrong(other))?;
                Ok(Variant { name, contents: Self::of(contents) })
            }
        }
    }
}

struct Items<'a> {
    items: std::iter::Enumerate<std::slice::Iter<'a, Value>>,
    is_listed: bool,
}

impl<'de> de::SeqAccess<'de> for Items<'de> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some((index, item)) = self.items.next() else { return Ok(None) };
        seed.deserialize(Argument::of(item))
            .map(Some)
            .map_err(|error| if self.is_listed { error.at_index(index) } else { error })
    }
}

struct Fields<'a> {
    rest: serde_json::map::Iter<'a>,
    current: Option<(&'a String, &'a Value)>,
    has_kind: bool,
}

impl<'de> de::MapAccess<'de> for Fields<'de> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.current = self.rest.find(|(key, _)| !(self.has_kind && *key == KIND));
        self.current.map(|(key, _)| seed.deserialize(StrDeserializer::new(key))).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let (key, value) = self.current.ok_or_else(|| Error::internal("A value was asked for before its key"))?;
        seed.deserialize(Argument::of(value)).map_err(|error| error.under(format_args!("{key:.40}")))
    }
}

struct Variant<'a> {
    name: &'a str,
    contents: Argument<'a>,
}

impl<'de> de::EnumAccess<'de> for Variant<'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self)> {
        let variant = seed.deserialize(StrDeserializer::<Error>::new(self.name));
        Ok((variant.map_err(|error| if self.contents.has_kind { error.under(KIND) } else { error })?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        seed.deserialize(self.contents)
            .map_err(|error| if self.contents.has_kind { error } else { error.under(self.name) })
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self.contents.items(Some(len), false)?)
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value> {
        visitor.visit_map(self.contents.fields("an object")?)
    }
}
