//! One font: its measures and its outlines, in ems, with y downwards.

use crate::base::{Error, Result};
use bytes::Bytes;
use kurbo::{BezPath, Point, Shape as _};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::raw::TableProvider;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};
use std::sync::Arc;

pub struct Face {
    pub bytes: Bytes,
    index: u32,
    pub shaper: harfrust::Font,
    /// Ems in a font unit.
    pub unit: f64,
    /// The height of a small d, which Photoshop puts between the top of a box and the first baseline.
    pub ascent: f64,
    pub cap_height: f64,
    /// How far the deepest glyph reaches below the baseline.
    pub depth: f64,
    /// How far a small p does.
    pub descent: f64,
    /// The top and the thickness of each.
    pub underline: (f64, f64),
    pub strikethrough: (f64, f64),
    pub has_vertical_metrics: bool,
    pub has_small_caps: bool,
    /// Some glyphs are pictures or layers of colour.
    pub has_color: bool,
}

struct Pen(BezPath, f64);

impl Pen {
    fn point(&self, x: f32, y: f32) -> Point {
        Point::new(f64::from(x) * self.1, -f64::from(y) * self.1)
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(self.point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(self.point(x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.0.quad_to(self.point(cx, cy), self.point(x, y));
    }

    fn curve_to(&mut self, ax: f32, ay: f32, bx: f32, by: f32, x: f32, y: f32) {
        self.0.curve_to(self.point(ax, ay), self.point(bx, by), self.point(x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}

impl Face {
    pub fn new(bytes: Bytes, index: u32, instance: Option<u32>) -> Result<Self> {
        let damaged = || Error::corrupt("Its tables are damaged");
        let font = FontRef::from_index(&bytes, index).map_err(|_| damaged())?;
        let shared: Arc<dyn AsRef<[u8]> + Send + Sync> = Arc::new(bytes.clone());
        let mut shaper = harfrust::Font::new(shared, index).ok_or_else(damaged)?;
        if let Some(instance) = instance {
            shaper = shaper.instance_builder().named_instance(instance).build();
        }
        let metrics = font.metrics(Size::unscaled(), LocationRef::new(shaper.normalized_coords()));
        if metrics.units_per_em == 0 || font.cmap().is_err() || font.hmtx().is_err() {
            return Err(damaged());
        }
        let unit = 1.0 / f64::from(metrics.units_per_em);
        let line = |line: Option<skrifa::metrics::Decoration>, usual: f64| {
            let given = line.filter(|line| line.thickness > 0.0);
            given.map_or((usual, 0.05), |line| (-f64::from(line.offset) * unit, f64::from(line.thickness) * unit))
        };
        let features = font.gsub().and_then(|gsub| gsub.feature_list()).map(|list| list.feature_records());
        let (underline_top, thickness) = line(metrics.underline, 0.1);
        let mut face = Self {
            bytes: bytes.clone(),
            index,
            shaper,
            unit,
            ascent: 0.0,
            cap_height: 0.0,
            descent: 0.0,
            depth: -f64::from(metrics.bounds.map_or(metrics.descent, |bounds| bounds.y_min)) * unit,
            // Photoshop leaves a gap as thick as the line.
            underline: (underline_top + thickness, thickness),
            strikethrough: line(metrics.strikeout, -0.3),
            has_vertical_metrics: font.vmtx().is_ok(),
            has_small_caps: features
                .is_ok_and(|all| all.iter().any(|feature| feature.feature_tag() == Tag::new(b"smcp"))),
            has_color: [b"COLR", b"CBDT", b"sbix", b"SVG "]
                .into_iter()
                .any(|tag| font.table_data(Tag::new(tag)).is_some()),
        };
        let ink = |letter: char| Some(face.outline(font.charmap().map(letter)?.to_u32())?.bounding_box());
        let height = |letter| ink(letter).map(|ink| -ink.y0).filter(|height| *height > 0.0);
        (face.ascent, face.cap_height, face.descent) =
            (height('d').unwrap_or(0.75), height('H').unwrap_or(0.7), ink('p').map_or(0.2, |ink| ink.y1));
        Ok(face)
    }

    /// From the font's own units, whose y goes upwards.
    pub fn to_ems(&self) -> kurbo::Affine {
        kurbo::Affine::scale_non_uniform(self.unit, -self.unit)
    }

    pub fn tables(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(&self.bytes, self.index).ok()
    }

    pub fn has(&self, character: char) -> bool {
        self.tables().and_then(|font| font.charmap().map(character)).is_some_and(|glyph| glyph != GlyphId::NOTDEF)
    }

    /// The hyphen's glyph and its advance.
    pub fn hyphen(&self) -> Option<(u32, f64)> {
        let font = self.tables()?;
        let glyph = font.charmap().map('-')?;
        let advance = font
            .glyph_metrics(Size::unscaled(), LocationRef::new(self.shaper.normalized_coords()))
            .advance_width(glyph)?;
        Some((glyph.to_u32(), f64::from(advance) * self.unit))
    }

    /// `None` where the glyph has no outline that can be read.
    pub fn outline(&self, glyph: u32) -> Option<BezPath> {
        let mut pen = Pen(BezPath::new(), self.unit);
        let settings = DrawSettings::unhinted(Size::unscaled(), LocationRef::new(self.shaper.normalized_coords()));
        self.tables()?.outline_glyphs().get(GlyphId::new(glyph))?.draw(settings, &mut pen).ok()?;
        Some(pen.0)
    }

    /// Whether a glyph is meant to be drawn in colours of its own.
    pub fn is_colored(&self, glyph: u32) -> bool {
        let is_layered = || self.tables().is_some_and(|font| font.color_glyphs().get(GlyphId::new(glyph)).is_some());
        self.has_color && (is_layered() || self.outline(glyph).is_none_or(|outline| outline.is_empty()))
    }
}
