//! Character and paragraph styles. A run stores only what differs from the default sheets, so they are laid over those.

use super::document_text::NamedRuns;
use super::resources::Resources;
use super::to_string;
use crate::base::{Job, Result};
use crate::engine_data::{EngineData, Value as Engine};
use crate::model::values::Color;
use crate::model::values::slot::{prelude::apply, prelude::value, settings};
use std::ops::Range;

/// Capitals in place of small letters.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum Caps {
    Normal,
    Small,
    All,
}

/// Raised or lowered small glyphs.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum Script {
    Normal,
    Superscript,
    Subscript,
}

/// How a paragraph's lines lie. The justified forms differ in their last line.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum Justification {
    Left,
    Right,
    Center,
    JustifyLeft,
    JustifyRight,
    JustifyCenter,
    JustifyAll,
}

/// What drawing a run has to know of the settings that are only ever copied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drawing {
    pub is_english: bool,
    pub is_stroked: bool,
    /// The height in the em, from 0 at its bottom to 1, at which sizes in a line meet. `None` is the baseline.
    pub alignment: Option<f64>,
}

impl Default for Drawing {
    fn default() -> Self {
        Self { is_english: true, is_stroked: false, alignment: None }
    }
}

/// The text engine's numbers for American and British English.
const ENGLISH: [f64; 2] = [0.0, 14.0];

/// Settings of which a text has many, mostly at their defaults, which cost JavaScript time to read.
macro_rules! sparse_settings {
    ($(#[$meta:meta])* pub struct $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty = $default:expr,)* }) => {
        settings! { $(#[$meta])* pub struct $name { $($(#[$doc])* $field: $type = $default,)* } }

        impl $name {
            pub fn without_defaults(self) -> impl serde::Serialize {
                #[serde_with::skip_serializing_none]
                #[derive(serde::Serialize)]
                #[serde(rename_all = "camelCase")]
                #[allow(dead_code)]
                struct Own { $($(#[$doc])* $field: Option<$type>,)* }
                let defaults = Self::default();
                Own { $($field: Some(self.$field).filter(|own| *own != defaults.$field),)* }
            }
        }
    };
}

sparse_settings! {
    /// A stretch of text in one style. Lengths are in the text's own space, before its transform.
    pub struct TextRun {
        /// The characters.
        text: String = String::new(),
        /// The font's PostScript name.
        font: String = String::new(),
        /// The size as stored.
        font_size: f64 = 12.0,
        /// The size after the transform, in pixels.
        rendered_size: f64 = 12.0,
        /// The fill.
        color: Color = Color::BLACK,
        /// The distance from the line before. With `autoLeading`, it is worked out from the size.
        leading: f64 = 0.0,
        /// Whether the leading follows the size.
        auto_leading: bool = true,
        /// Space after each character, in thousandths of an em.
        tracking: f64 = 0.0,
        /// Whether the font's own kerning applies.
        auto_kerning: bool = true,
        /// Space set by hand, in thousandths of an em.
        kerning: f64 = 0.0,
        /// 1 is the glyphs' own width.
        horizontal_scale: f64 = 1.0,
        /// 1 is the glyphs' own height.
        vertical_scale: f64 = 1.0,
        /// How far the glyphs are raised.
        baseline_shift: f64 = 0.0,
        /// Thickens the glyphs.
        faux_bold: bool = false,
        /// Slants the glyphs.
        faux_italic: bool = false,
        /// Capitals in place of small letters.
        caps: Caps = Caps::Normal,
        /// Superscript or subscript.
        script: Script = Script::Normal,
        /// A line below.
        underline: bool = false,
        /// A line through.
        strikethrough: bool = false,
        /// Standard ligatures.
        ligatures: bool = true,
        /// Discretionary ligatures.
        discretionary_ligatures: bool = false,
        /// Keeps the run on one line.
        no_break: bool = false,
        /// Stands Latin glyphs upright in vertical text.
        upright: bool = false,
        /// How much of the space around CJK glyphs is removed, from 0 to 1.
        tsume: f64 = 0.0,
        #[serde(skip)]
        drawing: Drawing = Drawing::default(),
    }
}

sparse_settings! {
    /// A paragraph and its layout. Lengths are in the text's own space.
    pub struct Paragraph {
        /// The characters, with the closing `\n` of all but the last.
        text: String = String::new(),
        /// How its lines lie.
        justification: Justification = Justification::Left,
        /// Added to the first line's indent.
        first_line_indent: f64 = 0.0,
        /// The indent where lines start.
        start_indent: f64 = 0.0,
        /// The indent where lines end.
        end_indent: f64 = 0.0,
        /// Space above.
        space_before: f64 = 0.0,
        /// Space below.
        space_after: f64 = 0.0,
        /// Automatic leading, as a multiple of the font size.
        auto_leading: f64 = 1.2,
        /// Whether Photoshop may hyphenate.
        hyphenate: bool = true,
        /// Whether punctuation hangs outside the frame.
        hanging_punctuation: bool = false,
    }
}

fn set<T>(field: &mut T, value: Option<T>) {
    if let Some(value) = value {
        *field = value;
    }
}

fn nth<T: Copy>(options: &[T], value: Engine) -> Option<T> {
    options.get(value.number()? as usize).copied()
}

fn color(value: Engine) -> Option<Color> {
    let mut numbers = value.get("Values")?.numbers();
    // Photoshop ignores alpha, and version 7 wrote 0 in its place.
    let alpha = Some(numbers.next()?.clamp(0.0, 1.0)).filter(|alpha| *alpha > 0.0).unwrap_or(1.0);
    let mut next = || numbers.next().map(|number| number.clamp(0.0, 1.0));
    let color = match value.get("Type")?.number()? as i32 {
        0 => Color::from_gray(next()?),
        2 => Color::from_cmyk([next()?, next()?, next()?, next()?]),
        // Five decimals are stored, so whole levels come back a little off.
        _ => Color::from_unit([next()?, next()?, next()?]),
    };
    let [r, g, b] = [color.r, color.g, color.b].map(|level| (level * 100.0).round() / 100.0);
    Some(Color { r, g, b, alpha, ..color })
}

impl TextRun {
    /// Whether it has more than breaks.
    pub fn shows(&self) -> bool {
        self.text.chars().any(|character| character != '\n')
    }

    pub(super) fn lay_over(&mut self, sheet: Option<Engine>, font: &mut usize) {
        for (key, value) in sheet.into_iter().flat_map(Engine::entries) {
            match key {
                b"Font" => set(font, value.number().map(|index| index as usize)),
                b"FontSize" => set(&mut self.font_size, value.number()),
                b"FillColor" => set(&mut self.color, color(value)),
                b"Leading" => set(&mut self.leading, value.number()),
                b"AutoLeading" => set(&mut self.auto_leading, value.boolean()),
                b"Tracking" => set(&mut self.tracking, value.number()),
                b"AutoKerning" => set(&mut self.auto_kerning, value.boolean()),
                b"Kerning" => set(&mut self.kerning, value.number()),
                b"HorizontalScale" => set(&mut self.horizontal_scale, value.number()),
                b"VerticalScale" => set(&mut self.vertical_scale, value.number()),
                b"BaselineShift" => set(&mut self.baseline_shift, value.number()),
                b"FauxBold" => set(&mut self.faux_bold, value.boolean()),
                b"FauxItalic" => set(&mut self.faux_italic, value.boolean()),
                b"FontCaps" => set(&mut self.caps, nth(&[Caps::Normal, Caps::Small, Caps::All], value)),
                b"FontBaseline" => {
                    set(&mut self.script, nth(&[Script::Normal, Script::Superscript, Script::Subscript], value))
                }
                b"Underline" => set(&mut self.underline, value.boolean()),
                b"Strikethrough" => set(&mut self.strikethrough, value.boolean()),
                b"Ligatures" => set(&mut self.ligatures, value.boolean()),
                b"DLigatures" => set(&mut self.discretionary_ligatures, value.boolean()),
                b"NoBreak" => set(&mut self.no_break, value.boolean()),
                b"BaselineDirection" => set(&mut self.upright, value.number().map(|direction| direction == 1.0)),
                b"Language" => set(&mut self.drawing.is_english, value.number().map(|code| ENGLISH.contains(&code))),
                b"StrokeFlag" => set(&mut self.drawing.is_stroked, value.boolean()),
                b"StyleRunAlignment" => {
                    set(&mut self.drawing.alignment, nth(&[Some(0.0), Some(0.5), None, Some(1.0)], value))
                }
                b"Tsume" => set(&mut self.tsume, value.number()),
                _ => {}
            }
        }
    }
}

impl Paragraph {
    pub(super) fn lay_over(&mut self, sheet: Option<Engine>) {
        use Justification::*;
        const ALL: [Justification; 7] = [Left, Right, Center, JustifyLeft, JustifyRight, JustifyCenter, JustifyAll];
        for (key, value) in sheet.into_iter().flat_map(Engine::entries) {
            match key {
                b"Justification" => set(&mut self.justification, nth(&ALL, value)),
                b"FirstLineIndent" => set(&mut self.first_line_indent, value.number()),
                b"StartIndent" => set(&mut self.start_indent, value.number()),
                b"EndIndent" => set(&mut self.end_indent, value.number()),
                b"SpaceBefore" => set(&mut self.space_before, value.number()),
                b"SpaceAfter" => set(&mut self.space_after, value.number()),
                b"AutoLeading" => set(&mut self.auto_leading, value.number()),
                b"AutoHyphenate" => set(&mut self.hyphenate, value.boolean()),
                b"Hanging" => set(&mut self.hanging_punctuation, value.boolean()),
                _ => {}
            }
        }
    }
}

/// How much a transform scales the height of glyphs.
pub fn size_scale(transform: [f64; 6]) -> f64 {
    let [a, b, c, d, ..] = transform;
    let along = a.hypot(b);
    if along > 0.0 { (a * d - b * c).abs() / along } else { 0.0 }
}

pub(super) struct Sheets<'a> {
    engine: Option<Engine<'a>>,
    resources: &'a Resources,
    scale: f64,
}

impl<'a> Sheets<'a> {
    pub fn new(engine: Option<Engine<'a>>, resources: &'a Resources, transform: [f64; 6]) -> Self {
        Self { engine, resources, scale: size_scale(transform) }
    }

    /// Each run's sheet and its share of the text. They cover the text exactly, whatever the stored lengths say.
    fn stretches(&self, key: &str, path: [&str; 2], units: &[u16]) -> Vec<(Option<Engine<'a>>, Range<usize>)> {
        let list = |name| self.engine.and_then(|engine| engine.at(&[key, name])).into_iter().flat_map(Engine::items);
        let mut stretches: Vec<(Option<Engine>, Range<usize>)> = Vec::new();
        let mut start = 0usize;
        for (run, len) in list("RunArray").zip(list("RunLengthArray").filter_map(Engine::number)) {
            let mut end = start.saturating_add(len as usize).min(units.len());
            // A run must not end between the halves of a surrogate pair.
            end += usize::from(end > start && units.get(end).is_some_and(|unit| (0xdc00..0xe000).contains(unit)));
            let is_empty_last_paragraph = key == "ParagraphRun" && len >= 1.0 && units.last() == Some(&13);
            if end > start
                || stretches.is_empty()
                || (is_empty_last_paragraph && stretches.last().is_some_and(|last| !last.1.is_empty()))
            {
                stretches.push((run.at(&path), start..end));
            }
            start = end;
        }
        match stretches.last_mut() {
            Some((_, last)) => last.end = units.len(),
            None => stretches.push((None, 0..units.len())),
        }
        stretches
    }

    fn default_run(&self, key: &str, path: [&str; 2]) -> Option<Engine<'a>> {
        self.engine?.at(&[key, "DefaultRunData", path[0], path[1]])
    }

    /// `named` lie between the default sheets and each run's own.
    pub fn runs(
        &self,
        job: &Job,
        units: &[u16],
        paragraphs: &[Paragraph],
        named: &[NamedRuns],
    ) -> Result<Vec<TextRun>> {
        const PATH: [&str; 2] = ["StyleSheet", "StyleSheetData"];
        let (mut base, mut base_font) = (self.resources.run.clone(), self.resources.font);
        base.lay_over(self.default_run("StyleRun", PATH), &mut base_font);
        let mut paragraphs = paragraphs.iter();
        let (mut paragraph_end, mut auto_leading) = (0, 1.2);
        let resolve = |(sheet, range): (Option<Engine>, Range<usize>)| {
            while let Some(paragraph) = (range.start >= paragraph_end).then(|| paragraphs.next()).flatten() {
                (paragraph_end, auto_leading) =
                    (paragraph_end + paragraph.text.encode_utf16().count(), paragraph.auto_leading);
            }
            let (mut run, mut font) = (TextRun { text: to_string(&units[range.clone()]), ..base.clone() }, base_font);
            let mut named_font = None;
            for (_, style) in named
                .iter()
                .filter_map(|runs| runs.get(runs.partition_point(|(end, _)| *end <= range.start)).or(runs.last()))
            {
                run.lay_over(Some(EngineData::parse(job, &style.settings, 0)?.root()), &mut font);
                named_font = style.font.as_ref().or(named_font);
            }
            run.lay_over(sheet, &mut font);
            let named_font = named_font.filter(|_| sheet.and_then(|sheet| sheet.get("Font")).is_none());
            run.font = named_font.or(self.resources.fonts.get(font)).cloned().unwrap_or_default();
            run.rendered_size = run.font_size * self.scale;
            run.leading = if run.auto_leading { run.font_size * auto_leading } else { run.leading };
            Ok(run)
        };
        let mut cuts: Vec<usize> = named.iter().flatten().map(|(end, _)| *end).collect();
        cuts.retain(|cut| units.get(*cut).is_some_and(|unit| !(0xdc00..0xe000).contains(unit)));
        cuts.sort_unstable();
        cuts.dedup();
        let stretches = self.stretches("StyleRun", PATH, units);
        let _lease = job.lease((cuts.len() + stretches.len()) as u64 * 512, "A text's runs")?;
        let split = |(sheet, range): (Option<Engine<'a>>, Range<usize>)| {
            let inner = cuts[cuts.partition_point(|cut| *cut <= range.start)..].iter().copied();
            let ends = inner.take_while(move |cut| *cut < range.end).chain([range.end]);
            ends.scan(range.start, move |start, end| Some((sheet, std::mem::replace(start, end)..end)))
        };
        stretches.into_iter().flat_map(split).map(resolve).collect()
    }

    pub fn paragraphs(&self, units: &[u16]) -> Vec<Paragraph> {
        const PATH: [&str; 2] = ["ParagraphSheet", "Properties"];
        let mut base = self.resources.paragraph.clone();
        base.lay_over(self.default_run("ParagraphRun", PATH));
        let mut paragraphs = Vec::new();
        for (sheet, range) in self.stretches("ParagraphRun", PATH, units) {
            let mut style = base.clone();
            style.lay_over(sheet);
            // Neighbours with one style may share a run.
            let texts =
                units[range.clone()].split_inclusive(|unit| *unit == 13).chain(range.is_empty().then_some(&[][..]));
            paragraphs.extend(texts.map(|text| Paragraph { text: to_string(text), ..style.clone() }));
        }
        paragraphs
    }
}
