//! Text layers: `TySh`, whose descriptor holds the EngineData.

mod document_text;

mod legacy;
mod resources;

pub mod settings;
mod style;

pub use document_text::{DocumentText, TextPath};

pub use resources::KnownResources;
pub use style::*;

use super::smart_object::{Orientation, Warp};
use super::values::slot::prelude::*;
use super::values::{Bounds, Point};
use crate::engine_data;
use crate::format::{Cursor, Key, LayerRecord};
use bytes::Bytes;

pub const KEYS: [&Key; 2] = [b"TySh", b"tySh"];

/// Point text has no frame, box text wraps in one, and path text runs along a curve.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum TextKind {
    Point,
    Box,
    Path,
}

keyed! {
    /// How glyph edges are smoothed.
    pub enum AntiAlias("Annt") {
        None = "Anno" | "antiAliasNone",
        Sharp = "antiAliasSharp",
        Crisp = "AnCr" | "antiAliasCrisp",
        Strong = "AnSt" | "antiAliasStrong",
        Smooth = "AnSm" | "antiAliasSmooth",
        Platform = "antiAliasPlatformGray",
        PlatformLcd = "antiAliasPlatformLCD",
    }
}

/// What a text layer says, and how.
#[apply(value)]
pub struct TextContent {
    /// The text. A paragraph break is `\n`, and the closing one is left off.
    pub value: String,
    /// Stretches of one style. Their `text` joined equals `value`.
    pub runs: Vec<TextRun>,
    /// The paragraphs. Their `text` joined equals `value`.
    pub paragraphs: Vec<Paragraph>,
    /// From the text's own space to the canvas, as `[a, b, c, d, e, f]` in the order of CSS's `matrix()`.
    pub transform: [f64; 6],
    /// Point, box or path.
    pub kind: TextKind,
    /// The frame of box text, in the text's own space.
    #[serde(rename = "box")]
    pub frame: Option<Bounds>,
    /// The curve of path text.
    pub path: Option<TextPath>,
    /// The room that the lines take, in the text's own space.
    pub bounds: Option<Bounds>,
    /// The direction of the lines.
    pub orientation: Orientation,
    /// How edges are smoothed.
    pub anti_alias: AntiAlias,
    /// The bend, if there is one.
    pub warp: Option<Warp>,
}

/// The parts of a `TySh` block.
pub struct TypeTool {
    pub transform: [f64; 6],
    pub text: Descriptor,
    pub warp: Option<Descriptor>,
    /// The box that a warp bends, as four floats.
    pub tail: [u8; 16],
}

impl TypeTool {
    pub fn of(job: &Job, record: &LayerRecord) -> Result<Option<Self>> {
        let Some(mut cursor) = record.block(b"TySh").map(|block| block.cursor()) else { return Ok(None) };
        let (_version, transform, _text_version) = (cursor.u16()?, cursor.several(Cursor::real)?, cursor.u16()?);
        let text = Descriptor::read(job, &mut cursor)?;
        cursor.skip(2);
        let warp = job.salvage(Descriptor::read(job, &mut cursor))?;
        Ok(Some(Self { transform, text, tail: warp.as_ref().and(cursor.array().ok()).unwrap_or_default(), warp }))
    }

    /// The bytes, and where they lie in the file.
    pub fn engine_data(&self) -> Result<(&Bytes, u64)> {
        self.text.data("EngineData").ok_or_else(|| Error::corrupt("The EngineData is missing"))
    }
}

impl TextContent {
    /// `in_document` finds a text by its place in `Txt2`.
    pub fn of<'a>(
        job: &Job,
        record: &LayerRecord,
        known: &KnownResources,
        in_document: impl FnOnce(usize) -> Option<&'a DocumentText>,
    ) -> Result<Option<Self>> {
        let Some(tool) = TypeTool::of(job, record)? else {
            return record.block(b"tySh").map(|block| legacy::read(&mut block.cursor())).transpose();
        };
        let parsed = tool.engine_data().and_then(|(bytes, offset)| known.parse(job, bytes, offset));
        let (parsed, resources) = job.salvage(parsed)?.unzip();
        let (engine, resources) =
            (parsed.as_ref().and_then(|all| all.root().get("EngineDict")), resources.unwrap_or_default());
        // Without its EngineData a layer still has its string, though no styles.
        let plain = || tool.text.text("Txt ").unwrap_or_default().encode_utf16().chain([13]).collect();
        let mut units: Vec<u16> =
            engine.and_then(|engine| engine.at(&["Editor", "Text"])?.units()).unwrap_or_else(plain);
        units.pop_if(|unit| *unit == 0);
        units.pop_if(|unit| *unit == 13);

        let sheets = Sheets::new(engine, &resources, tool.transform);
        let _lease = job.lease(units.iter().filter(|unit| **unit == 13).count() as u64 * 512, "A text's paragraphs")?;
        let (shared, bounds) = (tool.index().and_then(in_document), tool.text.object("bounds").map(Bounds::read));
        let frame = engine.and_then(frame).map(|stored| placed(stored, bounds, shared.map(|it| it.frame_shift)));
        let (paragraphs, path) = (sheets.paragraphs(&units), shared.and_then(|shared| shared.path.clone()));
        // Another program may have changed the layer and left `Txt2` as it was.
        let named = shared.filter(|it| it.units.strip_suffix(&[13]) == Some(&units)).map_or(&[][..], |it| &it.styles);
        let kind = match (&path, frame) {
            (Some(_), _) => TextKind::Path,
            (None, Some(_)) => TextKind::Box,
            (None, None) => TextKind::Point,
        };
        Ok(Some(Self {
            value: to_string(&units),
            runs: sheets.runs(job, &units, &paragraphs, named)?,
            paragraphs,
            transform: tool.transform,
            kind,
            frame,
            path,
            bounds,
            orientation: read_field(job, &tool.text, At("Ornt"), "orientation")?.unwrap_or(Orientation::Horizontal),
            anti_alias: read_field(job, &tool.text, At("AntA"), "anti_alias")?.unwrap_or(AntiAlias::Sharp),
            warp: tool.warp.as_ref().map(|warp| Warp::read(job, warp)).transpose()?.flatten(),
        }))
    }
}

fn frame(engine: engine_data::Value) -> Option<Bounds> {
    let shape = engine.at(&["Rendered", "Shapes", "Children"])?.items().next()?.at(&["Cookie", "Photoshop"])?;
    let mut edges = shape
        .get("BoxBounds")
        .filter(|_| shape.get("ShapeType").and_then(|kind| kind.number()) == Some(1.0))?
        .numbers();
    Some(Bounds { left: edges.next()?, top: edges.next()?, right: edges.next()?, bottom: edges.next()? })
}

/// A box is stored in a space of its own, which Photoshop mostly lays with the box's corner on the text's origin.
/// `lines` is the room that the lines take, which shows where the box is. `shift` is what `Txt2` says.
fn placed(stored: Bounds, lines: Option<Bounds>, shift: Option<Point>) -> Bounds {
    let moved = |Point { x, y }| Bounds {
        left: stored.left + x,
        top: stored.top + y,
        right: stored.right + x,
        bottom: stored.bottom + y,
    };
    let told = moved(shift.unwrap_or_default());
    let Some(lines) = lines.filter(|lines| lines.right > lines.left) else { return told };
    let distance = |frame: &Bounds| {
        [frame.left - lines.left, frame.top - lines.top, frame.right - lines.right, frame.bottom - lines.bottom]
            .map(f64::abs)
            .iter()
            .sum::<f64>()
    };
    let at_origin = moved(Point { x: -stored.left, y: -stored.top });
    // Lines reach a little beyond their box, so a near tie goes to what the file says.
    [stored, at_origin]
        .into_iter()
        .fold(told, |best, other| if distance(&other) < 0.8 * distance(&best) { other } else { best })
}

fn to_string(units: &[u16]) -> String {
    let units = units.iter().map(|unit| if *unit == 13 { 10 } else { *unit });
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

impl TextContent {
    /// What a new layer starts from.
    pub fn blank() -> Self {
        Self {
            value: String::new(),
            runs: vec![TextRun { font: "ArialMT".into(), ..TextRun::default() }],
            paragraphs: vec![Paragraph { hyphenate: false, ..Paragraph::default() }],
            transform: [1.0, 0.0, 0.0, 1.0, 0.0, 0.0],
            kind: TextKind::Point,
            frame: None,
            path: None,
            bounds: None,
            orientation: Orientation::Horizontal,
            anti_alias: AntiAlias::Sharp,
            warp: None,
        }
    }

    /// Multiplies every length in the text's own space, and divides the transform, so that it looks the same.
    pub fn scale_space(&mut self, scale: f64) {
        self.scale_type(scale);
        let indents = self
            .paragraphs
            .iter_mut()
            .flat_map(|it| [&mut it.first_line_indent, &mut it.start_indent, &mut it.end_indent]);
        indents.for_each(|indent| *indent *= scale);
        [self.frame, self.bounds] = [self.frame, self.bounds].map(|bounds| bounds.map(|bounds| bounds.scaled(scale)));
        self.transform[..4].iter_mut().for_each(|factor| *factor /= scale);
    }

    /// Multiplies the lengths that follow the size of the type.
    pub fn scale_type(&mut self, scale: f64) {
        for run in &mut self.runs {
            [&mut run.font_size, &mut run.leading, &mut run.baseline_shift].into_iter().for_each(|size| *size *= scale);
        }
        for paragraph in &mut self.paragraphs {
            [&mut paragraph.space_before, &mut paragraph.space_after].into_iter().for_each(|space| *space *= scale);
        }
    }
}
