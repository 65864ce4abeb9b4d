//! "Descriptor structure": the typed key and value lists in which Photoshop keeps most of its settings.

mod json;
mod wire;

use super::Key;
use bytes::Bytes;

/// The name of a key, a class or an enum value: a four-letter code, or a word.
#[derive(Clone, Debug, PartialEq)]
pub struct Id {
    pub bytes: Bytes,
    /// Four-letter words are written with their length, and codes are not.
    is_word: bool,
}

impl From<&'static str> for Id {
    fn from(name: &'static str) -> Self {
        let is_word = name.len() != 4 || matches!(name, "warp" | "time" | "hold" | "list" | "comp");
        Self { bytes: Bytes::from_static(name.as_bytes()), is_word }
    }
}

impl PartialEq<str> for Id {
    fn eq(&self, name: &str) -> bool {
        self.bytes == name.as_bytes()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Descriptor {
    name: String,
    pub class: Id,
    pub items: Vec<(Id, Value)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    Integer(i32),
    Large(i64),
    Double(f64),
    Unit(Key, f64),
    Units(Key, Vec<f64>),
    /// With its closing NUL.
    Text(String),
    /// The enum's type, and its value.
    Enum(Id, Id),
    Object(Descriptor),
    GlobalObject(Descriptor),
    /// A count of objects whose values lie side by side in `Units`.
    Objects(u32, Descriptor),
    List(Vec<Value>),
    /// Counted bytes, with their type and their place in the file.
    Data(Key, Bytes, u64),
    /// A class or a reference, kept as it was written.
    Opaque(Key, Bytes),
}

impl Descriptor {
    pub fn new(class: &'static str) -> Self {
        Self { name: "\0".into(), class: class.into(), items: Vec::new() }
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.items.iter().find(|(id, _)| id == key).map(|(_, value)| value)
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Value> {
        self.items.iter_mut().find(|(id, _)| id == key).map(|(_, value)| value)
    }

    pub fn set(&mut self, key: &'static str, value: Value) {
        match self.get_mut(key) {
            Some(old) => *old = value,
            None => self.items.push((key.into(), value)),
        }
    }

    pub fn with(mut self, key: &'static str, value: Value) -> Self {
        self.set(key, value);
        self
    }

    pub fn remove(&mut self, key: &str) {
        self.items.retain(|(id, _)| id != key);
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.get(key)?.number()
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        if let Value::Bool(flag) = self.get(key)? { Some(*flag) } else { None }
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_text()
    }

    pub fn choice(&self, key: &str) -> Option<&[u8]> {
        if let Value::Enum(_, id) = self.get(key)? { Some(&id.bytes) } else { None }
    }

    pub fn object(&self, key: &str) -> Option<&Self> {
        self.get(key)?.object()
    }

    pub fn object_mut(&mut self, key: &str) -> Option<&mut Self> {
        self.get_mut(key)?.object_mut()
    }

    /// Changes a number, if it is there.
    pub fn map(&mut self, key: &str, change: impl FnOnce(f64) -> f64) {
        if let Some(value) = self.get_mut(key) {
            value.map(change);
        }
    }

    /// Visits it and every object within it, the outer ones first.
    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        for (_, value) in &mut self.items {
            let all = if let Value::List(items) = value { &mut items[..] } else { std::slice::from_mut(value) };
            all.iter_mut().filter_map(Value::object_mut).for_each(|inner| inner.walk(visit));
        }
    }

    /// A list's items. A missing list has none.
    pub fn list(&self, key: &str) -> &[Value] {
        if let Some(Value::List(items)) = self.get(key) { items } else { &[] }
    }

    pub fn list_mut(&mut self, key: &str) -> &mut [Value] {
        if let Some(Value::List(items)) = self.get_mut(key) { items } else { &mut [] }
    }

    pub fn objects(&self, key: &str) -> impl Iterator<Item = &Self> {
        self.list(key).iter().filter_map(Value::object)
    }

    pub fn numbers(&self, key: &str) -> Vec<f64> {
        match self.get(key) {
            Some(Value::Units(_, numbers)) => numbers.iter().copied().filter(|number| number.is_finite()).collect(),
            _ => self.list(key).iter().filter_map(Value::number).collect(),
        }
    }

    /// The bytes, and where they lie in the file.
    pub fn data(&self, key: &str) -> Option<(&Bytes, u64)> {
        if let Value::Data(_, bytes, offset) = self.get(key)? { Some((bytes, *offset)) } else { None }
    }
}

impl Value {
    pub fn text(text: &str) -> Self {
        Self::Text(format!("{text}\0"))
    }

    pub fn choice(kind: &'static str, value: &'static str) -> Self {
        Self::Enum(kind.into(), value.into())
    }

    pub fn data(bytes: impl Into<Bytes>) -> Self {
        Self::Data(*b"tdta", bytes.into(), 0)
    }

    /// Any kind of number, if it is finite.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Integer(value) => Some(f64::from(*value)),
            Self::Large(value) => Some(*value as f64),
            Self::Double(value) | Self::Unit(_, value) => value.is_finite().then_some(*value),
            _ => None,
        }
    }

    /// Changes a number, keeping its kind.
    pub fn map(&mut self, change: impl FnOnce(f64) -> f64) {
        match self {
            Self::Integer(value) => *value = change((*value).into()).round() as i32,
            Self::Double(value) | Self::Unit(_, value) => *value = change(*value),
            _ => {}
        }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text.trim_end_matches('\0')) } else { None }
    }

    pub fn object(&self) -> Option<&Descriptor> {
        if let Self::Object(object) | Self::GlobalObject(object) | Self::Objects(_, object) = self {
            Some(object)
        } else {
            None
        }
    }

    pub fn object_mut(&mut self) -> Option<&mut Descriptor> {
        if let Self::Object(object) | Self::GlobalObject(object) | Self::Objects(_, object) = self {
            Some(object)
        } else {
            None
        }
    }
}
