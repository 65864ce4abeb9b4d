//! What fill and shape layers are painted with, and a shape's stroke and live parameters.

use super::values::slot::prelude::*;
use super::values::{BlendMode, Bounds, Fill, Point};
use crate::format::{Key, LayerRecord};
use std::mem::discriminant;

pub const FILL_KEYS: [&Key; 4] = [b"SoCo", b"GdFl", b"PtFl", b"vscg"];

fn stored_fill(job: &Job, record: &LayerRecord) -> Result<Option<Descriptor>> {
    let Some(block) = record.first_block(&FILL_KEYS) else { return Ok(None) };
    let mut cursor = block.cursor();
    cursor.skip(if &block.key == b"vscg" { 4 } else { 0 });
    Descriptor::read(job, &mut cursor).map(Some)
}

impl Fill {
    pub fn of(job: &Job, record: &LayerRecord) -> Result<Option<Self>> {
        stored_fill(job, record)?.map(|descriptor| Self::read(job, &descriptor)).transpose()
    }

    pub fn store(&self, job: &Job, record: &mut LayerRecord) -> Result<()> {
        let is_same_kind = |old: &Descriptor| {
            Self::read(&job.lenient_attempt(), old).is_ok_and(|old| discriminant(&old) == discriminant(self))
        };
        let old = stored_fill(job, record).ok().flatten().filter(is_same_kind);
        let mut descriptor = old.unwrap_or_else(|| Descriptor::new("null"));
        self.write(&mut descriptor)?;
        let key = match self {
            Self::Solid(_) => b"SoCo",
            Self::Gradient(_) => b"GdFl",
            Self::Pattern(_) => b"PtFl",
        };
        let is_wrapped = record.block(b"vscg").is_some();
        record.remove_blocks(&FILL_KEYS);
        record
            .set_block(if is_wrapped { b"vscg" } else { key }, descriptor.to_bytes(if is_wrapped { key } else { &[] }));
        Ok(())
    }
}

keyed! {
    /// How an open end of a stroke is drawn.
    pub enum LineCap("strokeStyleLineCapType") {
        Butt = "strokeStyleButtCap",
        Round = "strokeStyleRoundCap",
        Square = "strokeStyleSquareCap",
    }
}

keyed! {
    /// How a corner of a stroke is drawn.
    pub enum LineJoin("strokeStyleLineJoinType") {
        Miter = "strokeStyleMiterJoin",
        Round = "strokeStyleRoundJoin",
        Bevel = "strokeStyleBevelJoin",
    }
}

keyed! {
    /// Which side of its path a stroke lies on.
    pub enum LineAlignment("strokeStyleLineAlignment") {
        Inside = "strokeStyleAlignInside",
        Center = "strokeStyleAlignCenter",
        Outside = "strokeStyleAlignOutside",
    }
}

/// A length in pixels, which may be stored in any unit at the stroke's own resolution. The flag has it written in points.
struct Length(&'static str, std::ops::RangeInclusive<f64>, bool);

impl Length {
    fn stored(&self, descriptor: &Descriptor, unit: &Key) -> Number {
        const PER_INCH: [(&Key, f64); 6] =
            [(b"#Pnt", 72.0), (b"#Mlm", 25.4), (b"RrIn", 1.0), (b"RrCm", 2.54), (b"RrMm", 25.4), (b"RrPi", 6.0)];
        let resolution = descriptor.number("strokeStyleResolution").filter(|dpi| *dpi > 0.0).unwrap_or(72.0);
        match PER_INCH.into_iter().find(|(known, _)| *known == unit) {
            Some((unit, per_inch)) => number(self.0, Form::Unit(unit), per_inch / resolution, self.1.clone()),
            None => number(self.0, PIXELS, 1.0, self.1.clone()),
        }
    }
}

impl Slot<f64> for Length {
    fn get(&self, job: &Job, descriptor: &Descriptor) -> Result<Option<f64>> {
        let unit = if let Some(Value::Unit(unit, _)) = descriptor.get(self.0) { unit } else { b"#Pxl" };
        self.stored(descriptor, unit).get(job, descriptor)
    }

    fn put(&self, value: &f64, descriptor: &mut Descriptor) -> Result<()> {
        self.stored(descriptor, if self.2 { b"#Pnt" } else { b"#Pxl" }).put(value, descriptor)
    }
}

described! {
    /// The stroke along a shape's path.
    pub struct ShapeStroke("strokeStyle") {
        /// Whether the stroke is drawn.
        enabled: bool = true => At("strokeEnabled");
        /// Whether the shape's fill is drawn.
        fill_enabled: bool = true => At("fillEnabled");
        /// In pixels.
        width: f64 = 1.0 => Length("strokeStyleLineWidth", 0.0..=10_000.0, false);
        /// How far into the dashes the stroke starts.
        dash_offset: f64 = 0.0 => Length("strokeStyleLineDashOffset", -1e6..=1e6, true);
        /// The longest miter, in widths.
        miter_limit: f64 = 100.0 => number("strokeStyleMiterLimit", Form::Double, 1.0, 0.0..=1000.0);
        /// How open ends are drawn.
        cap: LineCap = LineCap::Butt => At("strokeStyleLineCapType");
        /// How corners are drawn.
        join: LineJoin = LineJoin::Miter => At("strokeStyleLineJoinType");
        /// Which side of the path it lies on.
        alignment: LineAlignment = LineAlignment::Center => At("strokeStyleLineAlignment");
        /// The lengths of dashes and gaps in turn, in widths.
        dashes: Vec<f64> = Vec::new() => At("strokeStyleLineDashSet");
        /// How it blends with the fill.
        blend_mode: BlendMode = BlendMode::Normal => At("strokeStyleBlendMode");
        /// From 0 to 1.
        opacity: f64 = 1.0 => share("strokeStyleOpacity");
        /// What it is painted with.
        fill: Fill = Fill::default() => At("strokeStyleContent");
    }
}

impl ShapeStroke {
    fn stored(job: &Job, record: &LayerRecord) -> Result<Option<Descriptor>> {
        record.block(b"vstk").map(|block| Descriptor::read(job, &mut block.cursor())).transpose()
    }

    pub fn of(job: &Job, record: &LayerRecord) -> Result<Option<Self>> {
        Self::stored(job, record)?.map(|descriptor| Self::read(job, &descriptor)).transpose()
    }

    /// `resolution` is the document's.
    pub fn store(job: &Job, stroke: Option<&Self>, record: &mut LayerRecord, resolution: f64) -> Result<()> {
        let mut descriptor = Self::stored(job, record).ok().flatten().unwrap_or_else(|| {
            Descriptor::new("strokeStyle")
                .with("strokeStyleVersion", Value::Integer(2))
                .with("strokeStyleScaleLock", Value::Bool(false))
                .with("strokeStyleStrokeAdjust", Value::Bool(false))
                .with("strokeStyleResolution", Value::Double(resolution))
        });
        record.remove_blocks(&[b"vstk"]);
        if let Some(stroke) = stroke {
            stroke.write(&mut descriptor)?;
            record.set_block(b"vstk", descriptor.to_bytes(&[]));
        }
        Ok(())
    }
}

/// The tool that drew a live shape.
#[apply(value)]
pub enum LiveShapeKind {
    Rectangle,
    RoundedRectangle,
    Line,
    Ellipse,
    Triangle,
    Polygon,
    Star,
    Custom,
}

/// What the Line tool drew.
#[apply(value)]
pub struct LiveLine {
    /// Where it starts, in pixels.
    pub start: Point,
    /// Where it ends.
    pub end: Point,
    /// Its thickness, in pixels.
    pub weight: f64,
    /// Whether it starts with an arrowhead.
    pub arrow_at_start: bool,
    /// Whether it ends with one.
    pub arrow_at_end: bool,
}

impl LiveLine {
    fn read(shape: &Descriptor) -> Option<Self> {
        let point = |key| shape.object(key).and_then(Point::read);
        Some(Self {
            start: point("keyOriginLineStart")?,
            end: point("keyOriginLineEnd")?,
            weight: shape.number("keyOriginLineWeight").unwrap_or(1.0),
            arrow_at_start: shape.flag("keyOriginLineArrowSt") == Some(true),
            arrow_at_end: shape.flag("keyOriginLineArrowEnd") == Some(true),
        })
    }
}

/// A part of a shape that Photoshop can still edit by its parameters.
#[apply(value)]
pub struct LiveShape {
    /// The tool that drew it.
    pub kind: LiveShapeKind,
    /// Its box, in pixels.
    pub bounds: Bounds,
    /// The corners' radii, clockwise from the top left.
    pub radii: Option<[f64; 4]>,
    /// The sides of a triangle or a polygon, or the points of a star.
    pub sides: Option<u32>,
    /// How far out a star's inner corners lie, from 0 to 1.
    pub star_ratio: Option<f64>,
    /// A line's ends.
    pub line: Option<LiveLine>,
    /// The transform since it was drawn, as `[a, b, c, d, e, f]` in the order of CSS's `matrix()`.
    pub transform: Option<[f64; 6]>,
}

impl LiveShape {
    pub fn of(job: &Job, record: &LayerRecord) -> Result<Vec<Self>> {
        let Some(mut cursor) = record.block(b"vogk").map(|block| block.cursor()) else { return Ok(Vec::new()) };
        cursor.skip(4);
        let read = |shape: &Descriptor| {
            let kind = match shape.number("keyOriginType")? as i32 {
                1 => LiveShapeKind::Rectangle,
                2 => LiveShapeKind::RoundedRectangle,
                4 => LiveShapeKind::Line,
                5 => LiveShapeKind::Ellipse,
                7 => LiveShapeKind::Triangle,
                8 => LiveShapeKind::Polygon,
                10 => LiveShapeKind::Star,
                _ => LiveShapeKind::Custom,
            };
            let corners = ["topLeft", "topRight", "bottomRight", "bottomLeft"];
            let radii =
                shape.object("keyOriginRRectRadii").map(|radii| corners.map(|key| radii.number(key).unwrap_or(0.0)));
            let matrix =
                |matrix: &Descriptor| ["xx", "xy", "yx", "yy", "tx", "ty"].map(|key| matrix.number(key).unwrap_or(0.0));
            Some(Self {
                kind,
                bounds: Bounds::read(shape.object("keyOriginShapeBBox")?),
                radii,
                sides: shape.number("keyOriginPolySides").map(|sides| sides as u32),
                star_ratio: shape.number("keyOriginPolyStarRatio").map(|percent| percent / 100.0),
                line: LiveLine::read(shape),
                transform: shape.object("Trnf").map(matrix),
            })
        };
        Ok(Descriptor::read(job, &mut cursor)?.objects("keyDescriptorList").filter_map(read).collect())
    }
}
