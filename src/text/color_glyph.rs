//! Emoji and other glyphs with colours of their own: layers of outlines (`COLR`), or a picture (`CBDT`, `sbix`).

use super::face::Face;
use super::shading::{Paint, Shading, Spread, Tint};
use crate::base::{Error, Job, Result, Sample, argument, with_sample};
use crate::raster::incoming::Rgba;
use kurbo::{Affine, BezPath, Point, Rect, Shape as _};
use skrifa::bitmap::{BitmapData, BitmapGlyph, BitmapStrikes, Origin};
use skrifa::color::{Brush, ColorPainter, ColorStop, CompositeMode, Transform};
use skrifa::instance::{LocationRef, Size};
use skrifa::raw::types::BoundingBox;
use skrifa::{GlyphId, MetadataProvider};
use std::sync::Arc;

/// No emoji has nearly so many.
const MOST_LAYERS: usize = 4096;
/// The palette index that stands for the text's own colour.
const FOREGROUND: u16 = 0xffff;

/// Outlines in ems, bottom first. One without a shading is in the text's own colour.
pub type Layers = Vec<(BezPath, Option<Shading>)>;

struct Painter<'a> {
    face: &'a Face,
    palette: Vec<Tint>,
    /// From the font's units to ems, innermost last.
    transforms: Vec<Affine>,
    clips: Vec<BezPath>,
    /// For each open layer, whether it is left out.
    groups: Vec<bool>,
    is_approximated: bool,
    layers: Layers,
}

impl Painter<'_> {
    fn transform(&self) -> Affine {
        self.transforms.last().copied().unwrap_or_default()
    }

    fn tint(&self, index: u16, alpha: f32) -> Tint {
        self.palette.get(usize::from(index)).unwrap_or(&[0.0, 0.0, 0.0, 1.0]).map(|level| level * alpha)
    }
}

impl ColorPainter for Painter<'_> {
    fn push_transform(&mut self, by: Transform) {
        self.transforms.push(self.transform() * Affine::new([by.xx, by.yx, by.xy, by.yy, by.dx, by.dy].map(f64::from)));
    }

    fn pop_transform(&mut self) {
        self.transforms.pop();
    }

    fn push_clip_glyph(&mut self, glyph: GlyphId) {
        let outline = self.face.outline(glyph.to_u32()).filter(|_| self.layers.len() < MOST_LAYERS).unwrap_or_default();
        self.clips.push(self.transform() * self.face.to_ems().inverse() * outline);
    }

    fn push_clip_box(&mut self, BoundingBox { x_min, y_min, x_max, y_max }: BoundingBox<f32>) {
        self.clips
            .push(self.transform() * Rect::new(x_min.into(), y_min.into(), x_max.into(), y_max.into()).to_path(0.0));
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn fill(&mut self, brush: Brush<'_>) {
        let point = |at: skrifa::raw::types::Point<f32>| Point::new(at.x.into(), at.y.into());
        let stops = |all: &[ColorStop]| {
            all.iter().map(|stop| (stop.offset, self.tint(stop.palette_index, stop.alpha))).collect()
        };
        let paint = match brush {
            Brush::Solid { palette_index: FOREGROUND, .. } => None,
            Brush::Solid { palette_index, alpha } => Some(Paint::Solid(self.tint(palette_index, alpha))),
            Brush::LinearGradient { p0, p1, color_stops, extend } => {
                Some(Paint::Gradient(Spread::Linear(point(p0), point(p1)), stops(color_stops), extend))
            }
            Brush::RadialGradient { c0, r0, c1, r1, color_stops, extend } => Some(Paint::Gradient(
                Spread::Radial([(point(c0), r0.into()), (point(c1), r1.into())]),
                stops(color_stops),
                extend,
            )),
            Brush::SweepGradient { c0, start_angle, end_angle, color_stops, extend } => {
                // They come clockwise, as they would be on a screen.
                let angles = [start_angle, end_angle].map(|angle| 360.0 - f64::from(angle));
                Some(Paint::Gradient(Spread::Sweep(point(c0), angles), stops(color_stops), extend))
            }
        };
        let is_kept = self.layers.len() < MOST_LAYERS && !self.groups.contains(&true);
        if let Some(clip) = self.clips.last().filter(|clip| is_kept && !clip.is_empty()) {
            self.layers
                .push((clip.clone(), paint.map(|paint| Shading { paint: Arc::new(paint), placing: self.transform() })));
        }
    }

    fn push_layer(&mut self, mode: CompositeMode) {
        self.is_approximated |= mode != CompositeMode::SrcOver;
        self.groups.push(!matches!(mode, CompositeMode::SrcOver | CompositeMode::SrcIn | CompositeMode::SrcAtop));
    }

    fn pop_layer(&mut self) {
        self.groups.pop();
    }
}

/// The host decodes it, as it does a smart object's file.
fn picture(job: &Job, glyph: &BitmapGlyph) -> Result<Option<Layers>> {
    let (BitmapData::Png(file), Some(host)) = (&glyph.data, &job.fetcher) else { return Ok(None) };
    let Some((json, samples)) = host.decode(file.to_vec(), [1.0; 2])? else { return Ok(None) };
    let rgba: Rgba = argument::decode(&argument::parse(&json)?)?;
    let (frame, mut pixels) = (rgba.bounds, job.alloc::<Tint>(rgba.bounds.area(), "An emoji")?);
    with_sample!(rgba.depth, T => {
        for (out, pixel) in pixels.iter_mut().zip(bytemuck::try_cast_slice::<u8, [T; 4]>(&samples).unwrap_or_default()) {
            let [r, g, b, alpha] = pixel.map(T::unit);
            *out = [r * alpha, g * alpha, b * alpha, alpha];
        }
    });
    let height = if glyph.placement_origin == Origin::BottomLeft { frame.height() as f64 } else { 0.0 };
    let placing = Affine::translate((f64::from(glyph.inner_bearing_x), -f64::from(glyph.inner_bearing_y) - height))
        .then_scale_non_uniform(1.0 / f64::from(glyph.ppem_x), 1.0 / f64::from(glyph.ppem_y));
    let shading = Shading { paint: Arc::new(Paint::Picture(pixels, frame.width())), placing };
    Ok((!frame.is_empty() && placing.is_finite()).then(|| vec![(placing * frame.real().to_path(0.0), Some(shading))]))
}

/// `None` where the glyph has no colours that can be drawn.
pub fn layers(job: &Job, face: &Face, glyph: u32) -> Result<Option<Layers>> {
    let (Some(font), glyph) = (face.tables().filter(|_| face.has_color), GlyphId::new(glyph)) else { return Ok(None) };
    let Some(layered) = font.color_glyphs().get(glyph) else {
        return BitmapStrikes::new(&font)
            .glyph_for_size(Size::unscaled(), glyph)
            .map_or(Ok(None), |bitmap| picture(job, &bitmap));
    };
    let tint = |color: &skrifa::color::Color| {
        [color.red, color.green, color.blue, 255].map(|level| level.unit() * color.alpha.unit())
    };
    let palette =
        font.color_palettes().get(0).map(|palette| palette.colors().iter().map(tint).collect()).unwrap_or_default();
    let (clips, groups, layers) = Default::default();
    let mut painter =
        Painter { face, palette, transforms: vec![face.to_ems()], clips, groups, is_approximated: false, layers };
    let painted = layered.paint(LocationRef::new(face.shaper.normalized_coords()), &mut painter);
    if painter.is_approximated {
        job.warn(Error::unsupported("a glyph in colour is drawn without the blending among its layers"))?;
    }
    Ok(painted.ok().map(|()| painter.layers))
}
