//! What one node is made of, and the masks on it.
//!
//! Text, smart objects and most fills and shapes carry Photoshop's own rasterisation. That is used wherever it covers
//! what has to be drawn, and a shape's vector mask is then already part of it.

use super::{Builder, Content, Context, PlaneId, StrokedShape};
use crate::base::{Error, Rect, Result};
use crate::format::LayerRecord;
use crate::format::plane::Plane;
use crate::model::adjustment::Adjustment;
use crate::model::blending::{Artboard, Blending};
use crate::model::mask::{MaskSettings, VectorMaskSettings};
use crate::model::shape::{LineAlignment, LineCap, LineJoin, ShapeStroke};
use crate::model::values::Fill;
use crate::model::values::path::{FillRule, PathOperation, Subpath};
use crate::model::{LayerKind, NodeId, Role};
use crate::raster::outline::{Outline, Shape};
use crate::render::adjustments::Adjuster;
use crate::render::mask::{Mask, MaskSource};
use crate::render::paint::Paint;
use kurbo::{BezPath, Shape as _};

pub(super) struct Found {
    pub content: Content,
    pub bounds: Rect,
    /// The box of a shape's path.
    pub frame: Option<kurbo::Rect>,
    pub masks: Vec<Mask>,
    pub stroked: Option<Box<StrokedShape>>,
}

impl Found {
    fn new(content: Content, bounds: Rect) -> Self {
        Self { content, bounds, frame: None, masks: Vec::new(), stroked: None }
    }

    fn nothing() -> Self {
        Self::new(Content::Group(Vec::new(), None), Rect::default())
    }
}

/// Photoshop's Align Edges: each shape is stretched so that its box lies on whole pixels.
fn align_edges(subpaths: &mut [Subpath]) {
    for shape in subpaths.chunk_by_mut(|_, next| next.operation == PathOperation::Continue) {
        let from = shape.iter().flat_map(Subpath::curve).collect::<BezPath>().bounding_box();
        let to = from.round();
        if from.width().min(from.height()).min(to.width()).min(to.height()) < 0.5 {
            continue;
        }
        for knot in shape.iter_mut().flat_map(|subpath| &mut subpath.knots) {
            for point in knot.before.iter_mut().chain(&mut knot.after).chain([&mut knot.anchor]) {
                point.x = to.x0 + (point.x - from.x0) * to.width() / from.width();
                point.y = to.y0 + (point.y - from.y0) * to.height() / from.height();
            }
        }
    }
}

impl Context {
    fn add(&mut self, plane: Plane) -> PlaneId {
        self.planes.push(plane);
        self.planes.len() - 1
    }
}

impl Builder<'_> {
    /// `is_covered` says that overlays or clipped layers will lie on it.
    pub(super) fn content(
        &self,
        context: &mut Context,
        id: NodeId,
        blending: &Blending,
        is_covered: bool,
    ) -> Result<Found> {
        let (job, document, node) = (self.job, self.document, self.document.node(id)?);
        let record = &*node.record;
        let vector =
            document.part(job, record, "vector mask", |job| VectorMaskSettings::of(job, record, document.header()))?;
        let mut vector = vector.filter(|mask| mask.enabled);
        self.node.set(id);
        let mut found = match LayerKind::of(record) {
            _ if node.role == Role::Group => self.group(context, id)?,
            LayerKind::Adjustment => {
                match document.part(job, record, "adjustment", |job| Adjustment::of(job, record))? {
                    Some(adjustment) => {
                        Found::new(Content::Adjustment(Adjuster::new(self, &adjustment)?), Rect::EVERYWHERE)
                    }
                    None => Found::nothing(),
                }
            }
            LayerKind::Fill | LayerKind::Shape => self.fill(context, record, &mut vector, is_covered)?,
            kind => {
                if kind != LayerKind::Pixel && record.bounds.is_empty() && !self.is_blank_text(record)? {
                    self.approximated("it has no stored pixels, and is not drawn")?;
                }
                self.pixels(context, record)?
            }
        };
        if let Some(mask) = vector {
            let source = MaskSource::Vector(Outline::new(job, &mask.subpaths, mask.starts_filled, mask.inverted)?);
            found.masks.push(Mask::new(source, mask.density, mask.feather, blending.vector_mask_hides_effects));
        }
        let mask = document.part(job, record, "mask", |_| MaskSettings::of(record))?.filter(|mask| mask.enabled);
        if let Some(mask) = mask
            && let Some(plane) = job.salvage(document.layer_plane(job, record, mask.channel))?.flatten()
        {
            let outside = f32::from(mask.default_color) / 255.0;
            let source = MaskSource::Pixels { plane: context.add(plane), bounds: mask.bounds(), outside };
            found.masks.push(Mask::new(source, mask.density, mask.feather, blending.mask_hides_effects));
        }
        Ok(found)
    }

    fn is_blank_text(&self, record: &LayerRecord) -> Result<bool> {
        Ok(self.document.text(self.job, record)?.is_some_and(|text| text.value.trim().is_empty()))
    }

    fn pixels(&self, context: &mut Context, record: &LayerRecord) -> Result<Found> {
        let Some((colors, alpha)) = self.job.salvage(self.document.layer_planes(self.job, record))? else {
            return Ok(Found::nothing());
        };
        let (colors, bounds) = (colors.into_iter().map(|plane| context.add(plane)).collect(), record.bounds);
        Ok(Found::new(Content::Pixels { bounds, colors, alpha: alpha.map(|plane| context.add(plane)) }, bounds))
    }

    fn group(&self, context: &mut Context, id: NodeId) -> Result<Found> {
        let node = self.document.node(id)?;
        let artboard = self.document.part(self.job, &node.record, "artboard", |job| Artboard::of(job, &node.record))?;
        let outer_page = self.page.replace(artboard.as_ref().map_or(self.page.get(), |artboard| artboard.bounds));
        let children = self.stack(context, &node.children)?;
        self.page.set(outer_page);
        let covered = children.iter().fold(Rect::default(), |all, child| all.union(child.extent));
        let background = artboard.as_ref().and_then(|artboard| artboard.background).map(|color| self.color(&color));
        Ok(Found::new(Content::Group(children, background), artboard.map_or(covered, |artboard| artboard.bounds)))
    }

    /// Takes the vector mask where the content already has it.
    fn fill(
        &self,
        context: &mut Context,
        record: &LayerRecord,
        vector: &mut Option<VectorMaskSettings>,
        is_covered: bool,
    ) -> Result<Found> {
        let (job, document) = (self.job, self.document);
        if let Some(mask) = vector.as_mut().filter(|_| record.word(b"sn2P") == Some(1)) {
            align_edges(&mut mask.subpaths);
        }
        let outline = vector
            .as_ref()
            .map(|mask| Outline::new(job, &mask.subpaths, mask.starts_filled, mask.inverted))
            .transpose()?;
        let frame = outline.as_ref().map(|outline| outline.frame).filter(|frame| !frame.is_zero_area());
        let whole = outline.as_ref().map_or(Rect::EVERYWHERE, Outline::bounds);
        let is_soft = vector.as_ref().is_some_and(|mask| mask.density < 1.0 || mask.feather > 0.0);
        // Photoshop cuts its raster off near the canvas's edge, which shows once the layer has moved.
        let is_cut = !record.bounds.contains(whole.grow(-1).intersect(document.canvas()))
            && !record.bounds.intersect(whole).is_empty();
        let is_stored = !record.bounds.is_empty() && !is_cut && !is_soft;
        let stroke = (!is_stored || is_covered)
            .then(|| document.part(job, record, "stroke", |job| ShapeStroke::of(job, record)));
        let stroke = stroke.transpose()?.flatten().filter(|stroke| stroke.enabled || !stroke.fill_enabled);
        let fill = || {
            let fill = document.part(job, record, "fill", |job| Fill::of(job, record))?;
            fill.map(|fill| Paint::new(self, &fill, document.anchor(record))).transpose()
        };
        let stroked = match (stroke, outline, vector.as_ref()) {
            (Some(stroke), Some(outline), Some(mask)) => {
                Some(self.stroked(record, &stroke, outline, &mask.subpaths, fill()?)?)
            }
            _ => None,
        };
        let found = match &stroked {
            _ if is_stored => self.pixels(context, record)?,
            Some(shape) if shape.alignment == LineAlignment::Inside => Found::new(Content::Shape, whole),
            Some(shape) => Found::new(Content::Shape, whole.union(shape.line.bounds())),
            None => {
                return Ok(fill()?.map_or_else(Found::nothing, |fill| Found {
                    frame,
                    ..Found::new(Content::Fill(fill), Rect::EVERYWHERE)
                }));
            }
        };
        if is_soft {
            self.approximated("the feather and density of a stroked shape are not applied")?;
        }
        *vector = None;
        Ok(Found { frame, stroked, ..found })
    }

    fn stroked(
        &self,
        record: &LayerRecord,
        stroke: &ShapeStroke,
        outline: Outline,
        subpaths: &[Subpath],
        fill: Option<Paint>,
    ) -> Result<Box<StrokedShape>> {
        // An open path has no inside.
        let alignment =
            if subpaths.iter().all(|subpath| !subpath.closed) { LineAlignment::Center } else { stroke.alignment };
        let mut path = self.stroke_path(subpaths, stroke, alignment)?;
        if alignment == LineAlignment::Center && record.word(b"sn2P") == Some(1) && stroke.width.round() % 2.0 == 1.0 {
            // With aligned edges, a line of odd width moves half a pixel so as to fill whole ones.
            path.apply_affine(kurbo::Affine::translate((0.5, 0.5)));
        }
        Ok(Box::new(StrokedShape {
            outline,
            fill: fill.filter(|_| stroke.fill_enabled),
            line: Outline::of(Shape::new(self.job, &path, FillRule::NonZero)?),
            alignment,
            paint: Paint::new(self, &stroke.fill, self.document.anchor(record))?,
            mode: stroke.blend_mode,
            opacity: stroke.opacity as f32,
        }))
    }

    fn stroke_path(&self, subpaths: &[Subpath], stroke: &ShapeStroke, alignment: LineAlignment) -> Result<BezPath> {
        const MOST_DASHES: f64 = 100_000.0;
        if !stroke.enabled || stroke.width == 0.0 {
            return Ok(BezPath::new());
        }
        let path: BezPath = subpaths.iter().flat_map(Subpath::curve).collect();
        let cap = match stroke.cap {
            LineCap::Butt => kurbo::Cap::Butt,
            LineCap::Round => kurbo::Cap::Round,
            LineCap::Square => kurbo::Cap::Square,
        };
        let join = match stroke.join {
            LineJoin::Miter => kurbo::Join::Miter,
            LineJoin::Round => kurbo::Join::Round,
            LineJoin::Bevel => kurbo::Join::Bevel,
        };
        let width = if alignment == LineAlignment::Center { stroke.width } else { 2.0 * stroke.width };
        let mut style = kurbo::Stroke::new(width).with_caps(cap).with_join(join).with_miter_limit(stroke.miter_limit);
        // A dash of no length still has its caps, which is how dots are drawn.
        let dashes: Vec<f64> = stroke.dashes.iter().map(|dash| (dash * stroke.width).max(1e-3)).collect();
        if !dashes.is_empty() {
            let period: f64 = dashes.iter().sum();
            if path.perimeter(1.0) / period * dashes.len() as f64 > MOST_DASHES {
                self.warn(Error::unsupported("its dashes are too many, so the stroke is drawn solid"))?;
            } else {
                style = style.with_dashes((stroke.dash_offset * stroke.width).rem_euclid(2.0 * period), dashes);
            }
        }
        let size = path.control_box().size().max_side().max(width);
        Ok(kurbo::stroke(path, &style, &kurbo::StrokeOpts::default(), (size * 1e-5).max(0.02)))
    }
}
