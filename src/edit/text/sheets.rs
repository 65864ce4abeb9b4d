//! The sheets of a revised text's runs and paragraphs.
//!
//! A new run starts as a copy of the sheet that it was made from, and only the settings that differ are written. So
//! whatever we do not model, such as the language and OpenType features, stays.

use super::Revision;
use crate::engine_data::{Tree, Value};
use crate::model::text::settings::{Setting, Style};
use crate::model::values::Color;

/// The colour's model, and its alpha and channels.
pub fn paint(color: &Color) -> (Tree, Tree) {
    let (model, channels) = match (color.cmyk, color.gray) {
        (Some(inks), _) => (2, inks.into()),
        (_, Some(gray)) => (0, vec![gray]),
        _ => (1, vec![color.r / 255.0, color.g / 255.0, color.b / 255.0]),
    };
    // An alpha of 0 would be read as opaque.
    (Tree::word(model), std::iter::once(color.alpha.max(0.000_01)).chain(channels).map(Tree::from).collect())
}

/// A run or a paragraph to write.
pub struct Sheet<'a> {
    /// Where in the old text, in UTF-16 units, the sheet to start from applies.
    pub origin: usize,
    /// In UTF-16 units. The last counts the closing break.
    pub len: usize,
    pub changes: Vec<Setting>,
    /// The font and the colour, if they change. Each record has a form of its own for them.
    pub font: Option<&'a str>,
    pub color: Option<&'a Color>,
}

pub fn units(text: &str) -> usize {
    text.encode_utf16().count()
}

fn sheets<'a, S: Style>(old: &[S], new: &'a [S], origins: &[usize], is_fresh: bool) -> Vec<Sheet<'a>> {
    let start = |next: &mut usize, old: &S| Some(std::mem::replace(next, *next + units(old.text())));
    let starts: Vec<usize> = old.iter().scan(0, start).collect();
    let sheet = |(index, (style, origin)): (usize, (&'a S, &usize))| {
        let before = Some(&old[*origin]).filter(|_| !is_fresh);
        let (held, mut changes) = (before.map(S::settings).unwrap_or_default(), style.settings());
        changes.retain(|setting| !held.contains(setting));
        let ((old_font, old_color), (font, color)) =
            (before.and_then(S::font_and_color).unzip(), style.font_and_color().unzip());
        Sheet {
            origin: starts[*origin],
            len: units(style.text()) + usize::from(index + 1 == new.len()),
            changes,
            font: font.filter(|_| font != old_font),
            color: color.filter(|_| color != old_color),
        }
    };
    new.iter().zip(origins).enumerate().map(sheet).collect()
}

impl Revision {
    /// With `is_fresh` there are no sheets to start from, so every setting is a change.
    pub(super) fn run_sheets(&self, is_fresh: bool) -> Vec<Sheet<'_>> {
        sheets(&self.old.runs, &self.new.runs, &self.run_origins, is_fresh)
    }

    pub(super) fn paragraph_sheets(&self, is_fresh: bool) -> Vec<Sheet<'_>> {
        sheets(&self.old.paragraphs, &self.new.paragraphs, &self.paragraph_origins, is_fresh)
    }

    pub(super) fn stored_text(&self) -> String {
        self.new.value.replace('\n', "\r") + "\r"
    }

    pub(super) fn changes_frame(&self) -> bool {
        let (old, new) = (&self.old, &self.new);
        (old.kind, old.frame, old.orientation) != (new.kind, new.frame, new.orientation)
    }
}

/// Stored runs, to be found by a place in their text.
pub struct StoredRuns<'a>(Vec<(usize, Value<'a>)>);

impl<'a> StoredRuns<'a> {
    pub fn new(runs: impl Iterator<Item = (Value<'a>, f64)>) -> Self {
        let ended = runs.scan(0usize, |end, (run, len)| {
            *end = end.saturating_add(len as usize);
            Some((*end, run))
        });
        Self(ended.collect())
    }

    pub fn at(&self, place: usize) -> Option<Value<'a>> {
        self.0.get(self.0.partition_point(|(end, _)| *end <= place)).or(self.0.last()).map(|(_, run)| *run)
    }
}

/// The names in a set of fonts, which runs refer to by their place.
pub struct FontSet {
    names: Vec<String>,
    stored: usize,
}

impl FontSet {
    pub fn new(names: impl Iterator<Item = Option<String>>) -> Self {
        let names: Vec<String> = names.map(Option::unwrap_or_default).collect();
        Self { stored: names.len(), names }
    }

    pub fn place_of(&mut self, font: &str) -> Tree {
        Tree::word(self.names.iter().position(|name| name == font).unwrap_or_else(|| {
            self.names.push(font.into());
            self.names.len() - 1
        }))
    }

    pub fn added(&self) -> impl Iterator<Item = &str> {
        self.names[self.stored..].iter().map(String::as_str)
    }
}

/// About what a parsed value takes as a `Tree`.
pub fn weight(value: Value) -> u64 {
    value.source().len() as u64 * 16
}
