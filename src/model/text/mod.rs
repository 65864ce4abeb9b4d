//! Text layers: `TySh`, whose descriptor holds the EngineData.

mod draft;
mod inherit;
mod legacy;
mod on_path;
mod sheets;
mod style;
pub mod txt2;
mod write;

pub use draft::{Revision, TextDraft};
pub use on_path::TextPath;
pub use style::*;

use super::smart_object::{Orientation, Warp};
use super::values::Bounds;
use super::values::slot::prelude::*;
use crate::engine_data::{self, EngineData};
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
    /// `path_of` finds a text's curve by its place in `Txt2`.
    pub fn of(
        job: &Job,
        record: &LayerRecord,
        path_of: impl FnOnce(usize) -> Option<TextPath>,
    ) -> Result<Option<Self>> {
        let Some(tool) = TypeTool::of(job, record)? else {
            return record.block(b"tySh").map(|block| legacy::read(&mut block.cursor())).transpose();
        };
        // What follows these two is a second copy of the resources.
        let parse =
            |(bytes, offset)| EngineData::parse_through(job, bytes as &Bytes, offset, &["EngineDict", "ResourceDict"]);
        let parsed = job.salvage(tool.engine_data().and_then(parse))?;
        let root = parsed.as_ref().map(EngineData::root);
        let engine = root.and_then(|root| root.get("EngineDict"));
        let resources = root.and_then(|root| root.get("ResourceDict").or_else(|| root.get("DocumentResources")));
        // Without its EngineData a layer still has its string, though no styles.
        let plain = || tool.text.text("Txt ").unwrap_or_default().encode_utf16().chain([13]).collect();
        let mut units: Vec<u16> =
            engine.and_then(|engine| engine.at(&["Editor", "Text"])?.units()).unwrap_or_else(plain);
        units.pop_if(|unit| *unit == 0);
        units.pop_if(|unit| *unit == 13);

        let sheets = Sheets::new(engine, resources, tool.transform);
        let _lease = job.lease(units.iter().filter(|unit| **unit == 13).count() as u64 * 512, "A text's paragraphs")?;
        let (paragraphs, frame) = (sheets.paragraphs(&units), engine.and_then(frame));
        let path = tool.index().and_then(path_of);
        let kind = match (&path, frame) {
            (Some(_), _) => TextKind::Path,
            (None, Some(_)) => TextKind::Box,
            (None, None) => TextKind::Point,
        };
        Ok(Some(Self {
            value: to_string(&units),
            runs: sheets.runs(&units, &paragraphs),
            paragraphs,
            transform: tool.transform,
            kind,
            frame,
            path,
            bounds: tool.text.object("bounds").map(Bounds::read),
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

fn to_string(units: &[u16]) -> String {
    let units = units.iter().map(|unit| if *unit == 13 { 10 } else { *unit });
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
