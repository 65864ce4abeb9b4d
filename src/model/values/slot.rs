//! One declaration gives a setting its type, its default, its range and its place in a descriptor.
//!
//! Reading clamps a number to its range, so the renderer never meets a wild one. Writing refuses it, and touches only
//! the keys whose value changed, so that whatever we do not model stays as it was.

use super::Point;
use crate::base::{Error, Job, Result};
use crate::format::Key;
use crate::format::descriptor::{Descriptor, Value};
use std::fmt::Display;
use std::ops::RangeInclusive;

/// A type that is one value in a descriptor.
pub trait Field: Sized {
    fn from_value(job: &Job, value: &Value) -> Result<Self>;
    fn to_value(&self, old: Option<&Value>) -> Result<Value>;
}

/// A type that is a set of keys in a descriptor.
pub trait Described: Sized {
    fn read(job: &Job, descriptor: &Descriptor) -> Result<Self>;
    fn write(&self, descriptor: &mut Descriptor) -> Result<()>;
}

/// Where and how a field is kept.
pub trait Slot<T> {
    fn get(&self, job: &Job, descriptor: &Descriptor) -> Result<Option<T>>;
    fn put(&self, value: &T, descriptor: &mut Descriptor) -> Result<()>;

    fn holds(&self, value: &T, descriptor: &Descriptor) -> bool
    where
        T: PartialEq,
    {
        self.get(&Job::default(), descriptor).is_ok_and(|held| held.as_ref() == Some(value))
    }
}

pub fn wrong_kind() -> Error {
    Error::corrupt("The value is of the wrong kind")
}

pub fn check<T: PartialOrd + Display>(name: &str, value: T, range: RangeInclusive<T>) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let [least, most, value] = [range.start(), range.end(), &value].map(crate::base::argument::brief_number);
    // One word is a field's name, and more are a description.
    let (what, field) = if name.contains(' ') { (name, "") } else { ("a number", name) };
    Err(Error::out_of_range(format!("Expected {what} from {least} to {most}, but got {value}")).under(field))
}

/// A field under one key.
pub struct At(pub &'static str);

impl<T: Field> Slot<T> for At {
    fn get(&self, job: &Job, descriptor: &Descriptor) -> Result<Option<T>> {
        descriptor.get(self.0).map(|value| T::from_value(job, value)).transpose()
    }

    fn put(&self, value: &T, descriptor: &mut Descriptor) -> Result<()> {
        descriptor.set(self.0, value.to_value(descriptor.get(self.0))?);
        Ok(())
    }
}

/// A field whose key is there only when it is set.
pub struct Maybe(pub &'static str);

impl<T: Field> Slot<Option<T>> for Maybe {
    fn get(&self, job: &Job, descriptor: &Descriptor) -> Result<Option<Option<T>>> {
        At(self.0).get(job, descriptor).map(Some)
    }

    fn put(&self, value: &Option<T>, descriptor: &mut Descriptor) -> Result<()> {
        let Some(value) = value else {
            descriptor.remove(self.0);
            return Ok(());
        };
        At(self.0).put(value, descriptor)
    }
}

/// A field whose keys lie among those of its owner.
pub struct Inline;

impl<T: Described> Slot<T> for Inline {
    fn get(&self, job: &Job, descriptor: &Descriptor) -> Result<Option<T>> {
        T::read(job, descriptor).map(Some)
    }

    fn put(&self, value: &T, descriptor: &mut Descriptor) -> Result<()> {
        value.write(descriptor)
    }

    /// Missing keys read as defaults, so only the field's own fields can tell.
    fn holds(&self, _: &T, _: &Descriptor) -> bool {
        false
    }
}

#[derive(Clone, Copy)]
pub enum Form {
    Integer,
    Double,
    Unit(&'static Key),
}

pub const PERCENT: Form = Form::Unit(b"#Prc");
pub const PIXELS: Form = Form::Unit(b"#Pxl");

/// A number that is stored times `scale`.
pub struct Number {
    key: &'static str,
    form: Form,
    scale: f64,
    range: RangeInclusive<f64>,
}

pub fn number(key: &'static str, form: Form, scale: f64, range: RangeInclusive<f64>) -> Number {
    Number { key, form, scale, range }
}

/// From 0 to 1, stored as a percentage.
pub fn share(key: &'static str) -> Number {
    number(key, PERCENT, 100.0, 0.0..=1.0)
}

pub fn pixels(key: &'static str, most: f64) -> Number {
    number(key, PIXELS, 1.0, 0.0..=most)
}

pub fn whole(key: &'static str, least: f64, most: f64) -> Number {
    number(key, Form::Integer, 1.0, least..=most)
}

pub fn degrees(key: &'static str) -> Number {
    number(key, Form::Unit(b"#Ang"), 1.0, -360.0..=360.0)
}

impl Slot<f64> for Number {
    fn get(&self, _: &Job, descriptor: &Descriptor) -> Result<Option<f64>> {
        let Some(value) = descriptor.get(self.key) else { return Ok(None) };
        Ok(Some((value.number().ok_or_else(wrong_kind)? / self.scale).clamp(*self.range.start(), *self.range.end())))
    }

    fn put(&self, value: &f64, descriptor: &mut Descriptor) -> Result<()> {
        let stored = check("a number", *value, self.range.clone())? * self.scale;
        let stored = match self.form {
            Form::Integer => Value::Integer(stored.round() as i32),
            Form::Double => Value::Double(stored),
            Form::Unit(unit) => Value::Unit(*unit, stored),
        };
        descriptor.set(self.key, stored);
        Ok(())
    }
}

/// A point whose two numbers share a form, a scale and a range.
pub struct Pair(pub Number);

impl Pair {
    fn axis(&self, key: &'static str) -> Number {
        number(key, self.0.form, self.0.scale, self.0.range.clone())
    }
}

impl Slot<Point> for Pair {
    fn get(&self, job: &Job, descriptor: &Descriptor) -> Result<Option<Point>> {
        let Some(point) = descriptor.object(self.0.key) else { return Ok(None) };
        let read = |key| self.axis(key).get(job, point).map(Option::unwrap_or_default);
        Ok(Some(Point { x: read("Hrzn")?, y: read("Vrtc")? }))
    }

    fn put(&self, value: &Point, descriptor: &mut Descriptor) -> Result<()> {
        let mut point = Descriptor::new("Pnt ");
        self.axis("Hrzn").put(&value.x, &mut point).map_err(|error| error.under("x"))?;
        self.axis("Vrtc").put(&value.y, &mut point).map_err(|error| error.under("y"))?;
        descriptor.set(self.0.key, Value::Object(point));
        Ok(())
    }
}

impl Field for bool {
    fn from_value(_: &Job, value: &Value) -> Result<Self> {
        if let Value::Bool(flag) = value { Ok(*flag) } else { Err(wrong_kind()) }
    }

    fn to_value(&self, _: Option<&Value>) -> Result<Value> {
        Ok(Value::Bool(*self))
    }
}

impl Field for String {
    fn from_value(_: &Job, value: &Value) -> Result<Self> {
        value.as_text().map(Self::from).ok_or_else(wrong_kind)
    }

    fn to_value(&self, _: Option<&Value>) -> Result<Value> {
        Ok(Value::text(self))
    }
}

/// A number in a list, which has no unit.
impl Field for f64 {
    fn from_value(_: &Job, value: &Value) -> Result<Self> {
        value.number().ok_or_else(wrong_kind)
    }

    fn to_value(&self, _: Option<&Value>) -> Result<Value> {
        Ok(Value::Unit(*b"#Nne", check("a number", *self, 0.0..=1e6)?))
    }
}

impl<T: Field> Field for Vec<T> {
    fn from_value(job: &Job, value: &Value) -> Result<Self> {
        let Value::List(items) = value else { return Err(wrong_kind()) };
        items.iter().map(|item| T::from_value(job, item)).collect()
    }

    fn to_value(&self, old: Option<&Value>) -> Result<Value> {
        let old = if let Some(Value::List(old)) = old { &old[..] } else { &[] };
        self.iter()
            .enumerate()
            .map(|(index, item)| item.to_value(old.get(index)).map_err(|error| error.at_index(index)))
            .collect::<Result<_>>()
            .map(Value::List)
    }
}

/// A field that cannot be read costs a warning, and takes its default.
pub fn read_field<T>(job: &Job, descriptor: &Descriptor, slot: impl Slot<T>, name: &str) -> Result<Option<T>> {
    Ok(job.salvage(slot.get(job, descriptor).map_err(|error| error.within(camel_case(name))))?.flatten())
}

pub fn write_field<T: PartialEq>(value: &T, descriptor: &mut Descriptor, slot: impl Slot<T>, name: &str) -> Result<()> {
    if slot.holds(value, descriptor) {
        return Ok(());
    }
    slot.put(value, descriptor).map_err(|error| error.under(camel_case(name)))
}

fn camel_case(name: &str) -> String {
    let mut words = name.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_uppercase() + &word[1..])
}

/// Declares a struct with a default for each field.
macro_rules! settings {
    ($(#[$meta:meta])* pub struct $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty = $default:expr,)* }) => {
        $crate::base::value! {
            $(#[$meta])*
            #[serde(default)]
            pub struct $name { $($(#[$doc])* pub $field: $type,)* }
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}
pub(crate) use settings;

/// Declares a struct with its descriptor class, and each field with its default and its slot.
macro_rules! described {
    ($(#[$meta:meta])* pub struct $name:ident($class:literal) {
        $($(#[$doc:meta])* $field:ident: $type:ty = $default:expr => $slot:expr;)*
    }) => {
        settings! { $(#[$meta])* pub struct $name { $($(#[$doc])* $field: $type = $default,)* } }

        impl Described for $name {
            fn read(job: &Job, descriptor: &Descriptor) -> Result<Self> {
                Ok(Self {
                    $($field: read_field(job, descriptor, $slot, stringify!($field))?.unwrap_or_else(|| $default),)*
                })
            }

            fn write(&self, descriptor: &mut Descriptor) -> Result<()> {
                $(write_field(&self.$field, descriptor, $slot, stringify!($field))?;)*
                Ok(())
            }
        }

        impl Field for $name {
            fn from_value(job: &Job, value: &Value) -> Result<Self> {
                <Self as Described>::read(job, value.object().ok_or_else(wrong_kind)?)
            }

            fn to_value(&self, old: Option<&Value>) -> Result<Value> {
                let mut descriptor = old.and_then(Value::object).cloned().unwrap_or_else(|| Descriptor::new($class));
                Described::write(self, &mut descriptor).map(|()| Value::Object(descriptor))
            }
        }
    };
}
pub(crate) use described;

/// Declares an enum with its descriptor type, and each variant with the names that it goes by. The first is written.
macro_rules! keyed {
    ($(#[$meta:meta])* pub enum $name:ident($kind:literal) { $($variant:ident = $id:literal $(| $alias:literal)*,)* }) => {
        $crate::base::value! { $(#[$meta])* #[derive(Copy, Eq)] pub enum $name { $($variant,)* } }

        impl $name {
            pub fn from_id(id: &[u8]) -> Result<Self> {
                match std::str::from_utf8(id) {
                    $(Ok($id $(| $alias)*) => Ok(Self::$variant),)*
                    _ => Err($crate::base::Error::unsupported(format!("{} is not known", $crate::base::quoted(&String::from_utf8_lossy(id))))),
                }
            }

            pub fn id(self) -> &'static str {
                match self { $(Self::$variant => $id,)* }
            }
        }

        impl Field for $name {
            fn from_value(_: &Job, value: &Value) -> Result<Self> {
                if let Value::Enum(_, id) = value { Self::from_id(&id.bytes) } else { Err(wrong_kind()) }
            }

            fn to_value(&self, _: Option<&Value>) -> Result<Value> {
                Ok(Value::choice($kind, self.id()))
            }
        }
    };
}
pub(crate) use keyed;

/// What the macros' expansions name.
pub mod prelude {
    pub use super::*;
    pub(crate) use crate::base::value;
    pub use crate::base::{Error, Job, Result};
    pub use crate::format::descriptor::{Descriptor, Value};
    pub use macro_rules_attribute::apply;
}
