//! A style's settings under the text engine's keys, both in a layer's EngineData and in the document's `Txt2`.

use super::{Paragraph, TextRun};
use crate::engine_data::Tree;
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
