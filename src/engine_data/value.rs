//! A cursor on one parsed value.

use super::parser::{EngineData, Kind, Token};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(super) data: &'a EngineData<'a>,
    pub(super) index: usize,
}

impl<'a> Value<'a> {
    fn token(self) -> Token {
        self.data.tokens[self.index]
    }

    pub fn kind(self) -> Kind {
        self.token().kind
    }

    /// Where the value lies in the parsed bytes.
    pub fn range(self) -> Range<usize> {
        self.token().start as usize..self.token().end as usize
    }

    pub fn source(self) -> &'a [u8] {
        &self.data.bytes[self.range()]
    }

    /// An array's items, or a dictionary's keys and values in turn.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let (mut index, end) = (self.index + 1, self.token().next as usize);
        std::iter::from_fn(move || {
            let item = (index < end).then_some(Self { index, ..self })?;
            index = item.token().next as usize;
            Some(item)
        })
    }

    pub fn entries(self) -> impl Iterator<Item = (&'a [u8], Self)> {
        let mut items = (self.kind() == Kind::Dictionary).then(|| self.items());
        std::iter::from_fn(move || {
            let items = items.as_mut()?;
            Some((items.next()?.source().get(1..)?, items.next()?))
        })
    }

    pub fn get(self, key: &str) -> Option<Self> {
        // Photoshop's largest has about a hundred. A forged one would be searched again for every style and run.
        const MOST_KEYS: usize = 256;
        self.entries().take(MOST_KEYS).find(|(name, _)| *name == key.as_bytes()).map(|(_, value)| value)
    }

    pub fn at(self, path: &[&str]) -> Option<Self> {
        path.iter().try_fold(self, |value, key| value.get(key))
    }

    pub fn number(self) -> Option<f64> {
        number(self.source())
    }

    pub fn numbers(self) -> impl Iterator<Item = f64> {
        self.items().filter_map(Self::number)
    }

    pub fn boolean(self) -> Option<bool> {
        match self.source() {
            b"true" => Some(true),
            b"false" => Some(false),
            _ => None,
        }
    }

    /// A string's UTF-16 units, which is what run lengths count.
    pub fn units(self) -> Option<Vec<u16>> {
        let [b'(', escaped @ .., b')'] = self.source() else { return None };
        let bytes = unescape(escaped);
        Some(match bytes.strip_prefix(&[0xfe, 0xff]) {
            Some(text) => text.as_chunks().0.iter().map(|unit| u16::from_be_bytes(*unit)).collect(),
            None => bytes.into_iter().map(u16::from).collect(),
        })
    }

    pub fn string(self) -> Option<String> {
        self.units().map(|units| String::from_utf16_lossy(&units))
    }
}

pub(super) fn number(word: &[u8]) -> Option<f64> {
    match *word {
        [digit @ b'0'..=b'9'] | [digit @ b'0'..=b'9', b'.', b'0'] => Some(f64::from(digit - b'0')),
        _ => std::str::from_utf8(word).ok()?.parse().ok().filter(|value: &f64| value.is_finite()),
    }
}

/// A backslash makes the next byte literal. PDF's letter and octal escapes do not occur.
fn unescape(escaped: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(escaped.len());
    let mut rest = escaped.iter();
    while let Some(&byte) = rest.next() {
        bytes.push(if byte == b'\\' { rest.next().copied().unwrap_or(byte) } else { byte });
    }
    bytes
}
