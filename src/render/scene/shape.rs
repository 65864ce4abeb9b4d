//! Fill layers and shapes.
//!
//! At the canvas's own size, Photoshop's raster is used wherever it covers what has to be drawn, and the vector mask is then part of it.

use super::content::Found;
use super::{Builder, Content, Context};
use crate::base::{Error, Rect, Result};
use crate::format::LayerRecord;
use crate::model::mask::VectorMaskSettings;
use crate::model::shape::{LineAlignment, ShapeStroke};
use crate::model::values::path::{FillRule, PathOperation, Subpath};
use crate::model::values::{BlendMode, Fill};
use crate::raster::grid::feather_reach;
use crate::raster::outline::{Line, Outline, curves, shapes_of};
use crate::raster::shape::Shape;
use crate::raster::stroke::Pen;
use crate::render::paint::Paint;
use kurbo::{Affine, BezPath, Shape as _};

const MOST_DASHES: f64 = 100_000.0;

/// What will be done with a layer besides laying it down.
#[derive(Clone, Copy)]
pub struct Uses {
    pub has_effects: bool,
    /// Its fill is faded or has layers clipped to it, and its stroke is not and has not.
    pub parts_fill: bool,
}

pub struct StrokedShape {
    pub outline: Outline,
    pub fill: Option<Paint>,
    /// Twice as wide as the stroke where only one side of it shows.
    pub line: Line,
    pub alignment: LineAlignment,
    pub paint: Paint,
    pub mode: BlendMode,
    pub opacity: f32,
    pub feather: f32,
    pub density: f32,
    /// Its content is just the fill, with all that the path and the stroke cover as its alpha.
    pub is_bare: bool,
}

impl StrokedShape {
    pub fn is_soft(&self) -> bool {
        self.feather > 0.0 || self.density < 1.0
    }

    /// Whether the stroke lies above overlays and clipped layers. Without a fill, they lie on the stroke.
    pub fn can_split(&self) -> bool {
        self.fill.is_some() && !self.is_soft()
    }

    fn bounds(&self) -> Rect {
        let crisp = match (self.alignment, &self.fill) {
            _ if self.density < 1.0 => Rect::EVERYWHERE,
            (LineAlignment::Inside, None) => self.outline.bounds().intersect(self.line.all.bounds),
            (LineAlignment::Inside, Some(_)) => self.outline.bounds(),
            (_, None) => self.line.all.bounds,
            (_, Some(_)) => self.outline.bounds().union(self.line.all.bounds),
        };
        crisp.grow(feather_reach(self.feather))
    }
}

/// Photoshop measures a path to a 32nd of a pixel.
fn on_32nds(frame: kurbo::Rect) -> kurbo::Rect {
    frame.scale_from_origin(32.0).round().scale_from_origin(1.0 / 32.0)
}

/// The box that starts on the nearest whole pixel, and has the nearest whole size.
fn on_pixels(frame: kurbo::Rect) -> kurbo::Rect {
    let whole = |pixels: f64| (pixels + 0.5).floor();
    kurbo::Rect::from_origin_size((whole(frame.x0), whole(frame.y0)), (whole(frame.width()), whole(frame.height())))
}

/// Photoshop's Align Edges: each shape is stretched, stroke and all, so that its box lies on whole pixels.
fn edge_alignments(subpaths: &[Subpath], pen: Option<Pen>) -> Vec<Affine> {
    let outer = |shape: &[Subpath]| {
        let (path, pen) = (curves(shape), pen.filter(|pen| pen.alignment != LineAlignment::Inside));
        on_32nds(pen.map(|pen| pen.solid(&path)).filter(|line| !line.is_empty()).unwrap_or(path).bounding_box())
    };
    let alignment = |from: kurbo::Rect| {
        let to = on_pixels(from);
        let stretch = |from: f64, to: f64| if to > 0.0 { to / from } else { 1.0 };
        let moved = Affine::translate(-from.origin().to_vec2());
        moved
            .then_scale_non_uniform(stretch(from.width(), to.width()), stretch(from.height(), to.height()))
            .then_translate(to.origin().to_vec2())
    };
    // What is cut from a shape, or cuts it, goes along with that shape.
    let groups = subpaths.chunk_by(|_, next| next.operation != PathOperation::Combine);
    groups
        .flat_map(|group| {
            let first = shapes_of(group).next().unwrap_or(group);
            std::iter::repeat_n(alignment(outer(first)), shapes_of(group).count())
        })
        .collect()
}

/// Moves each shape by its own transform.
pub(super) fn place(subpaths: &mut [Subpath], transforms: impl Iterator<Item = Affine>) {
    for (shape, transform) in subpaths.chunk_by_mut(|_, next| next.operation == PathOperation::Continue).zip(transforms)
    {
        for knot in shape.iter_mut().flat_map(|subpath| &mut subpath.knots) {
            for point in knot.before.iter_mut().chain(&mut knot.after).chain([&mut knot.anchor]) {
                *point = point.through(transform);
            }
        }
    }
}

/// Moves a shape's subpaths to where Photoshop draws them, and gives the transform of each shape among them.
pub fn align_edges(record: &LayerRecord, subpaths: &mut [Subpath], pen: Option<Pen>) -> Vec<Affine> {
    if record.word(b"sn2P") != Some(1) {
        return vec![Affine::IDENTITY; subpaths.len()];
    }
    let placings = edge_alignments(subpaths, pen);
    place(subpaths, placings.iter().copied());
    placings
}

impl Builder<'_> {
    /// Takes the vector mask where the content already has it.
    pub(super) fn fill(
        &self,
        context: &mut Context,
        record: &LayerRecord,
        vector: &mut Option<VectorMaskSettings>,
        uses: Uses,
    ) -> Result<Found> {
        let (job, document) = (self.job, self.document);
        let stroke =
            document.part(job, record, "stroke", |job| ShapeStroke::of(job, record))?.filter(|_| vector.is_some());
        let has_fill = stroke.as_ref().is_none_or(|stroke| stroke.fill_enabled);
        let stroke = stroke.filter(|stroke| stroke.enabled && stroke.width > 0.0);
        let drawn = vector.as_ref().map(|mask| mask.subpaths.clone()).unwrap_or_default();
        let pen = stroke.as_ref().map(|stroke| Pen::along(stroke, &drawn));
        let placings = vector.as_mut().map(|mask| align_edges(record, &mut mask.subpaths, pen)).unwrap_or_default();
        let to_scene = self.zoom.affine();
        let zoomed = |mask: &VectorMaskSettings| {
            let mut subpaths = mask.subpaths.clone();
            place(&mut subpaths, std::iter::repeat(to_scene));
            Outline::new(job, &subpaths, mask.starts_filled, mask.inverted, self.sampling)
        };
        let outline = vector.as_ref().map(zoomed).transpose()?;
        // Photoshop draws no stroke along a path that starts from the whole canvas.
        let pen = pen.filter(|_| outline.as_ref().is_some_and(|outline| !outline.starts_filled));
        let frame = outline.as_ref().map(|outline| on_32nds(to_scene.inverse().transform_rect_bbox(outline.frame)));
        let frame = frame.filter(|frame| !frame.is_zero_area());
        let whole = outline.as_ref().map_or(Rect::EVERYWHERE, Outline::bounds);

        // Photoshop cuts its raster off near the canvas's edge, which shows once the layer has moved.
        let leaves_gaps = !has_fill && pen.is_some_and(|pen| !pen.stroke.dashes.is_empty());
        let is_cut = !record.bounds.contains(whole.grow(-1).intersect(document.canvas()))
            && !record.bounds.intersect(whole).is_empty();
        let is_soft = vector.as_ref().is_some_and(|mask| mask.density < 1.0 || mask.feather > 0.0);
        let mut is_stored =
            !record.bounds.is_empty() && (leaves_gaps || !is_cut) && !is_soft && (has_fill || pen.is_some());
        if !self.zoom.is_none() {
            is_stored = !record.bounds.is_empty() && !is_soft && has_fill && !self.can_fill(record);
            if is_stored {
                self.warn_if_enlarged(record, Some(Error::unsupported("its fill cannot be drawn")))?;
            }
        }

        let is_parted = pen.is_some() && has_fill && (uses.has_effects || uses.parts_fill);
        let fill = (has_fill && (!is_stored || is_parted || uses.has_effects))
            .then(|| document.part(job, record, "fill", |job| Fill::of(job, record)));
        let fill = fill.transpose()?.flatten();
        let is_see_through = uses.has_effects && frame.is_some() && fill.as_ref().is_some_and(Fill::fades_out);
        is_stored &= !is_see_through;
        if is_stored && !is_parted {
            *vector = None;
            return Ok(Found { frame, ..self.pixels(context, record)? });
        }

        let paint = fill.map(|fill| Paint::new(self, &fill, document.anchor(record))).transpose()?;
        let (Some(pen), Some(outline), Some(mask)) = (pen, outline, vector.as_ref()) else {
            let Some(paint) = paint.or((!has_fill).then_some(Paint::Clear)) else { return Ok(Found::nothing()) };
            let is_shaped_by_path = is_see_through || (!has_fill && uses.has_effects);
            return Ok(Found { frame, is_shaped_by_path, ..Found::new(Content::Fill(paint), Rect::EVERYWHERE) });
        };
        let shape = StrokedShape {
            outline,
            fill: paint,
            line: self.line(pen, &drawn, &placings)?,
            alignment: pen.alignment,
            paint: Paint::new(self, &pen.stroke.fill, document.anchor(record))?,
            mode: pen.stroke.blend_mode,
            opacity: pen.stroke.opacity as f32,
            feather: self.zoom.feather(mask.feather) as f32,
            density: mask.density as f32,
            is_bare: is_see_through && !is_soft,
        };
        let found = if is_stored { self.pixels(context, record)? } else { Found::new(Content::Shape, shape.bounds()) };
        *vector = None;
        Ok(Found { frame, stroked: Some(Box::new(shape)), ..found })
    }

    fn can_fill(&self, record: &LayerRecord) -> bool {
        match Fill::of(&self.job.lenient_attempt(), record) {
            Ok(Some(Fill::Pattern(fill))) => self.document.patterns.iter().any(|own| own.info.id == fill.pattern.id),
            fill => matches!(fill, Ok(Some(_))),
        }
    }

    /// The stroke is made along the path as it is stored, and then placed with its shape.
    fn line(&self, pen: Pen, subpaths: &[Subpath], placings: &[Affine]) -> Result<Line> {
        let (shapes, filled) = (Vec::from_iter(shapes_of(subpaths).map(curves)), |path: &BezPath| {
            Shape::new(self.job, path, FillRule::NonZero, self.sampling)
        });
        let is_dashed = !pen.stroke.dashes.is_empty();
        let is_too_fine = is_dashed && pen.dash_count(&curves(subpaths)) > MOST_DASHES;
        if is_too_fine {
            self.approximated("its dashes are too many, so the stroke is drawn solid")?;
        }
        let (mut all, mut rims) = (BezPath::new(), Vec::new());
        for (shape, placing) in shapes.iter().zip(placings) {
            let placing = self.zoom.affine() * *placing;
            let solid = placing * pen.solid(shape);
            rims.extend((shapes.len() > 1).then(|| filled(&solid)).transpose()?);
            all.extend(if is_dashed && !is_too_fine { placing * pen.dashed(shape) } else { solid });
        }
        Ok(Line { all: filled(&all)?, rims })
    }
}
