//! Values as bytes, for a host whose threads share no memory. Both ends are the same build, so this is no file format.

use super::{Backing, Span};
use crate::base::{Code, Depth, Error, Rect, Result};
use bytes::Bytes;
use encoding_rs::Encoding;
use std::sync::Arc;

/// Bulk below this size is not worth a fetch.
const LEAST_BULK: u64 = 16 << 10;

#[derive(Default)]
pub struct Packer {
    pub fields: Vec<u8>,
    /// Pixels and embedded files, which the host keeps for the other end to fetch.
    pub bulk: Vec<Bytes>,
    /// Where the next bulk will lie among the host's addresses. Without one, it stays among the fields.
    pub next_address: Option<u64>,
    /// The addresses that the value already read from, so that the host can let go of the others.
    pub addresses: Vec<u64>,
}

pub trait Portable: Sized {
    fn pack(&self, out: &mut Packer);
    fn unpack(from: &mut Bytes) -> Result<Self>;
}

/// Lists a struct's fields, or an enum's variants. It does not compile unless all are there.
macro_rules! portable {
    (enum $type:ty { $($variant:ident),* }) => {
        impl $crate::source::Portable for $type {
            fn pack(&self, out: &mut $crate::source::Packer) {
                match self { $(Self::$variant)|* => (*self as u8).pack(out) }
            }

            fn unpack(from: &mut bytes::Bytes) -> $crate::base::Result<Self> {
                let tag = u8::unpack(from)?;
                [$(Self::$variant),*].into_iter().find(|variant| *variant as u8 == tag).ok_or_else($crate::source::misread)
            }
        }
    };
    (json $type:ty) => {
        impl $crate::source::Portable for $type {
            fn pack(&self, out: &mut $crate::source::Packer) {
                serde_json::to_string(self).unwrap_or_default().pack(out);
            }

            fn unpack(from: &mut bytes::Bytes) -> $crate::base::Result<Self> {
                $crate::base::argument::decode(&$crate::base::argument::parse(&String::unpack(from)?)?)
            }
        }
    };
    // Getters cannot wait for a fetch, so the spans that they read are `at_hand`.
    ($type:ty { $($field:ident),* } $(at_hand { $($near:ident),* })? $(derived { $($derived:ident),* })?) => {
        impl $crate::source::Portable for $type {
            fn pack(&self, out: &mut $crate::source::Packer) {
                $(self.$field.pack(out);)*
                $($(out.at_hand(&self.$near);)*)?
            }

            fn unpack(from: &mut bytes::Bytes) -> $crate::base::Result<Self> {
                Ok(Self {
                    $($field: $crate::source::Portable::unpack(from)?,)*
                    $($($near: $crate::source::Portable::unpack(from)?,)*)?
                    $($($derived: Default::default(),)*)?
                })
            }
        }
    };
}
pub(crate) use portable;

pub fn misread() -> Error {
    Error::internal("A document was not unpacked as it was packed")
}

fn take(from: &mut Bytes, len: usize) -> Result<Bytes> {
    (len <= from.len()).then(|| from.split_to(len)).ok_or_else(misread)
}

impl Packer {
    fn run(&mut self, bytes: &[u8]) {
        bytes.len().pack(self);
        self.fields.extend_from_slice(bytes);
    }

    pub fn at_hand(&mut self, span: &Span) {
        let next_address = self.next_address.take();
        span.pack(self);
        self.next_address = next_address;
    }
}

impl Portable for Span {
    fn pack(&self, out: &mut Packer) {
        self.offset.pack(out);
        let address = match (&self.backing, out.next_address) {
            (Backing::Memory(bytes), Some(address)) if self.len >= LEAST_BULK => {
                out.bulk.push(bytes.clone());
                out.next_address = Some(address + self.len);
                address
            }
            (Backing::Memory(bytes), _) => return (Some(bytes.clone())).pack(out),
            (Backing::Remote(address), _) => {
                out.addresses.push(*address);
                *address
            }
            // Such a host serves the file itself, from address 0.
            (Backing::File(_), _) => self.offset,
        };
        (None::<Bytes>, (address, self.len)).pack(out);
    }

    fn unpack(from: &mut Bytes) -> Result<Self> {
        let offset = u64::unpack(from)?;
        match Option::unpack(from)? {
            Some(bytes) => Ok(Self::loaded(bytes, offset)),
            None => {
                Portable::unpack(from).map(|(address, len)| Self { backing: Backing::Remote(address), offset, len })
            }
        }
    }
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Portable for $type {
            fn pack(&self, out: &mut Packer) {
                out.fields.extend_from_slice(&self.to_ne_bytes());
            }

            fn unpack(from: &mut Bytes) -> Result<Self> {
                let bytes = *from.first_chunk().ok_or_else(misread)?;
                bytes::Buf::advance(from, size_of::<Self>());
                Ok(Self::from_ne_bytes(bytes))
            }
        }
    )*};
}
numbers!(u8, u16, i16, u32, i32, u64, usize, f64);

/// For a type that travels as another.
macro_rules! converted {
    ($($type:ty: |$value:ident| $there:expr, |$plain:ident: $plain_type:ty| $back:expr;)*) => {$(
        impl Portable for $type {
            fn pack(&self, out: &mut Packer) {
                let $value = self;
                $there.pack(out);
            }

            fn unpack(from: &mut Bytes) -> Result<Self> {
                let $plain: $plain_type = Portable::unpack(from)?;
                $back.ok_or_else(misread)
            }
        }
    )*};
}

/// The codes of damage that a document remembers.
const DAMAGE: [Code; 3] = [Code::Corrupt, Code::Truncated, Code::Unsupported];

converted! {
    bool: |flag| u8::from(*flag), |byte: u8| Some(byte != 0);
    String: |text| Bytes::copy_from_slice(text.as_bytes()), |bytes: Bytes| Self::from_utf8(bytes.into()).ok();
    &'static Encoding: |encoding| String::from(encoding.name()), |name: String| Encoding::for_label(name.as_bytes());
    Error: |error| (DAMAGE.iter().position(|code| *code == error.code()), (error.text(), error.offset())),
        |parts: (Option<usize>, (String, Option<u64>))| {
            let error = Self::new(parts.0.and_then(|index| DAMAGE.get(index).copied()).unwrap_or(Code::Internal), parts.1.0);
            Some(parts.1.1.into_iter().fold(error, Self::at))
        };
}

portable! { Rect { left, top, right, bottom } }
portable! { enum Depth { One, Eight, Sixteen, ThirtyTwo } }

impl Portable for Bytes {
    fn pack(&self, out: &mut Packer) {
        out.run(self);
    }

    fn unpack(from: &mut Bytes) -> Result<Self> {
        usize::unpack(from).and_then(|len| take(from, len))
    }
}

impl<T: Portable> Portable for Option<T> {
    fn pack(&self, out: &mut Packer) {
        self.is_some().pack(out);
        self.iter().for_each(|value| value.pack(out));
    }

    fn unpack(from: &mut Bytes) -> Result<Self> {
        bool::unpack(from)?.then(|| T::unpack(from)).transpose()
    }
}

impl<T: Portable> Portable for Vec<T> {
    fn pack(&self, out: &mut Packer) {
        self.len().pack(out);
        self.iter().for_each(|item| item.pack(out));
    }

    fn unpack(from: &mut Bytes) -> Result<Self> {
        (0..usize::unpack(from)?).map(|_| T::unpack(from)).collect()
    }
}

impl<T: Portable + Default, const N: usize> Portable for [T; N] {
    fn pack(&self, out: &mut Packer) {
        self.iter().for_each(|item| item.pack(out));
    }

    fn unpack(from: &mut Bytes) -> Result<Self> {
        let mut items = std::array::from_fn(|_| T::default());
        items.iter_mut().try_for_each(|item| T::unpack(from).map(|unpacked| *item = unpacked)).map(|()| items)
    }
}

impl<T: Portable> Portable for Arc<T> {
    fn pack(&self, out: &mut Packer) {
        T::pack(self, out);
    }

    fn unpack(from: &mut Bytes) -> Result<Self> {
        T::unpack(from).map(Self::new)
    }
}

impl<A: Portable, B: Portable> Portable for (A, B) {
    fn pack(&self, out: &mut Packer) {
        self.0.pack(out);
        self.1.pack(out);
    }

    fn unpack(from: &mut Bytes) -> Result<Self> {
        Ok((A::unpack(from)?, B::unpack(from)?))
    }
}
