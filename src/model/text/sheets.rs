//! Styles as the text engine stores them, both in a layer's EngineData and in the document's `Txt2`.
//!
//! A new run starts as a copy of the sheet that it was made from, and only the settings that differ are written. So
//! whatever we do not model, such as the language and OpenType features, stays.

use super::{Paragraph, Revision, TextRun};
use crate::engine_data::{Tree, Value};
use crate::model::values::Color;

/// A key of `Txt2`: a number since Photoshop CS3 or so, and a word before.
pub type Key = [&'static str; 2];

#[derive(PartialEq)]
pub struct Setting {
    pub in_layer: (&'static str, Tree),
    pub in_document: Option<(Key, Tree)>,
}

fn same(name: &'static str, number: &'static str, value: impl Into<Tree>) -> Setting {
    renamed(name, [number, name], value)
}

fn renamed(name: &'static str, key: Key, value: impl Into<Tree>) -> Setting {
    let value = value.into();
    Setting { in_layer: (name, value.clone()), in_document: Some((key, value)) }
}

/// A flag in the layer, which in the document is 0 or `on`.
fn switch(name: &'static str, key: Key, flag: bool, on: u8) -> Setting {
    Setting { in_layer: (name, flag.into()), in_document: Some((key, Tree::word(on * u8::from(flag)))) }
}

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

pub trait Style {
    fn text(&self) -> &str;
    fn settings(&self) -> Vec<Setting>;
    fn font_and_color(&self) -> Option<(&str, &Color)> {
        None
    }
}

impl Style for TextRun {
    fn text(&self) -> &str {
        &self.text
    }

    fn font_and_color(&self) -> Option<(&str, &Color)> {
        Some((&self.font, &self.color))
    }

    fn settings(&self) -> Vec<Setting> {
        vec![
            same("FontSize", "1", self.font_size),
            same("FauxBold", "2", self.faux_bold),
            same("FauxItalic", "3", self.faux_italic),
            same("AutoLeading", "4", self.auto_leading),
            same("Leading", "5", if self.auto_leading { 0.0 } else { self.leading }),
            same("HorizontalScale", "6", self.horizontal_scale),
            same("VerticalScale", "7", self.vertical_scale),
            same("Tracking", "8", Tree::word(self.tracking as i32)),
            switch("AutoKerning", ["11", "AutoKern"], self.auto_kerning, 1),
            Setting { in_layer: ("Kerning", Tree::word(self.kerning as i32)), in_document: None },
            same("BaselineShift", "9", self.baseline_shift),
            same("FontCaps", "12", Tree::word(self.caps as u8)),
            same("FontBaseline", "13", Tree::word(self.script as u8)),
            switch("Underline", ["16", "UnderlinePosition"], self.underline, 2),
            switch("Strikethrough", ["15", "StrikethroughPosition"], self.strikethrough, 1),
            same("Ligatures", "18", self.ligatures),
            renamed("DLigatures", ["19", "DiscretionaryLigatures"], self.discretionary_ligatures),
            same("BaselineDirection", "35", Tree::word(if self.upright { 1 } else { 2 })),
            same("Tsume", "36", self.tsume),
            same("NoBreak", "52", self.no_break),
        ]
    }
}

impl Style for Paragraph {
    fn text(&self) -> &str {
        &self.text
    }

    fn settings(&self) -> Vec<Setting> {
        vec![
            same("Justification", "0", Tree::word(self.justification as u8)),
            same("FirstLineIndent", "1", self.first_line_indent),
            same("StartIndent", "2", self.start_indent),
            same("EndIndent", "3", self.end_indent),
            same("SpaceBefore", "4", self.space_before),
            same("SpaceAfter", "5", self.space_after),
            same("AutoHyphenate", "9", self.hyphenate),
            same("AutoLeading", "7", self.auto_leading),
            same("Hanging", "21", self.hanging_punctuation),
        ]
    }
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
