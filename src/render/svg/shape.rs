//! Shapes and fill layers, with their strokes, their overlays and the layers clipped to them.

use super::Writer;
use super::markup::{self, Element, number, painted};
use super::region::Path;
use crate::base::{Result, name_of};
use crate::model::effects::{Effects, StrokePosition};
use crate::model::mask::VectorMaskSettings;
use crate::model::shape::{LineAlignment, LineCap, LineJoin, ShapeStroke};
use crate::model::values::{BlendMode, Fill, Solid};
use crate::raster::stroke::Pen;
use crate::render::scene::{Item, align_edges};

impl Writer<'_> {
    /// Takes the effects that it lays from `effects`. Stroke effects go in `above`, since they cast no shadow.
    pub(super) fn shape(&mut self, item: &Item, effects: &mut Effects, above: &mut String) -> Result<Option<String>> {
        let (job, document) = (self.builder.job, self.builder.document);
        let record = document.record(item.node)?;
        let (Ok(Some(fill)), Ok(stroke), Ok(vector)) = (
            Fill::of(job, record),
            ShapeStroke::of(job, record),
            VectorMaskSettings::of(job, record, document.header()),
        ) else {
            return Ok(None);
        };
        let mut vector = vector.filter(|mask| mask.enabled);
        let stroke = stroke.filter(|_| vector.is_some());
        let has_fill = stroke.as_ref().is_none_or(|stroke| stroke.fill_enabled);
        let stroke = stroke.filter(|stroke| stroke.enabled && stroke.width > 0.0);
        let pen = stroke.as_ref().zip(vector.as_ref()).map(|(stroke, mask)| Pen::along(stroke, &mask.subpaths));
        vector.iter_mut().for_each(|mask| drop(align_edges(record, &mut mask.subpaths, pen)));
        let path = vector
            .as_ref()
            .filter(|mask| mask.feather == 0.0 && mask.density == 1.0)
            .and_then(|mask| self.path_of(mask));

        let is_solid = has_fill && item.fill == 1.0 && !fill.fades_out();
        let has_shadows = !effects.drop_shadow.is_empty() || !effects.inner_shadow.is_empty();
        let is_reshaped = pen.is_some_and(|pen| pen.alignment != LineAlignment::Inside)
            || item.masks.iter().any(|mask| {
                matches!(mask.source, crate::render::mask::MaskSource::Pixels { .. }) && !mask.is_clear(item.extent)
            });
        if (!is_solid
            && (has_shadows
                || !item.clipped.is_empty()
                || item.blending.interior_effects_as_group && !item.styles.is_empty()))
            || (!has_fill && !item.styles.is_empty())
            || (is_reshaped && !effects.stroke.is_empty())
        {
            return Ok(None);
        }

        let gradients =
            effects.gradient_overlay.drain(..).rev().map(|own| (Fill::Gradient(own.gradient), own.opacity as f32));
        let colors = effects
            .color_overlay
            .drain(..)
            .rev()
            .map(|own| (Fill::Solid(Solid { color: own.color }), own.opacity as f32));
        let mut coats =
            Vec::from_iter([(fill, if has_fill { item.fill } else { 0.0 })].into_iter().chain(gradients).chain(colors));
        // What an opaque coat hides would still show along the edge.
        let hidden = coats.iter().rposition(|(fill, opacity)| *opacity == 1.0 && !fill.fades_out()).unwrap_or(0);
        let clipped = if hidden == 0 { &item.clipped[..] } else { &[] };
        coats.drain(..hidden);
        let direct = path.as_ref().filter(|_| clipped.is_empty());
        let mut body = String::new();
        for (index, (fill, opacity)) in coats.iter().enumerate().filter(|(_, (_, opacity))| *opacity > 0.0) {
            let Some(paint) = self.paint(fill, item.frame)? else { return Ok(None) };
            body += &painted(
                direct.map_or_else(|| self.sheet(), |path| path.element("fill-rule")),
                "fill",
                &paint,
                *opacity,
            )
            .empty();
            let Some(clipped) = self.stack(if index == 0 { clipped } else { &[] }, None)? else { return Ok(None) };
            body += &clipped;
        }
        if let Some(mask) = vector.as_ref().filter(|_| direct.is_none()) {
            let Some(region) = self.region(mask) else { return Ok(None) };
            body = region.around(&body);
        }

        if let Some(Pen { stroke, alignment }) = pen {
            let opacity = stroke.opacity * if has_fill { 1.0 } else { item.fill.into() };
            let Some(line) =
                self.line(path.as_ref(), &ShapeStroke { alignment, opacity, ..stroke.clone() }, item.frame)?
            else {
                return Ok(None);
            };
            body += &line;
        }
        for effect in effects.stroke.drain(..).rev() {
            let (alignment, outer) = match effect.position {
                StrokePosition::Outside => (LineAlignment::Outside, effect.size),
                // Within the shape, a see-through stroke shows the backdrop and not the fill.
                _ if !effect.overprint && (effect.opacity < 1.0 || effect.fill.fades_out()) => return Ok(None),
                StrokePosition::Center => (LineAlignment::Center, effect.size / 2.0),
                StrokePosition::Inside => (LineAlignment::Inside, 0.0),
            };
            let (width, opacity, fill, join) = (effect.size, effect.opacity, effect.fill, LineJoin::Round);
            let stroke = ShapeStroke { width, opacity, fill, join, alignment, ..ShapeStroke::default() };
            let closed =
                path.as_ref().filter(|_| vector.iter().flat_map(|mask| &mask.subpaths).all(|subpath| subpath.closed));
            let Some(line) = self.line(closed, &stroke, item.frame.inflate(outer, outer))? else { return Ok(None) };
            *above += &line;
        }
        Ok(Some(body))
    }

    /// A stroke on one side of its path is drawn on both, and the other is cut away.
    fn line(&mut self, path: Option<&Path>, stroke: &ShapeStroke, frame: kurbo::Rect) -> Result<Option<String>> {
        let is_centred = stroke.alignment == LineAlignment::Center;
        let can_be_said = stroke.blend_mode == BlendMode::Normal && (is_centred || stroke.dashes.is_empty());
        let Some(path) = path.filter(|path| path.is_all_edge && can_be_said) else { return Ok(None) };
        let Some(paint) = self.paint(&stroke.fill, frame)? else { return Ok(None) };
        let dashes = Vec::from_iter(stroke.dashes.iter().map(|dash| number((dash * stroke.width).max(1e-3))));
        let line = painted(markup::path(&path.curves).with("fill", "none"), "stroke", &paint, stroke.opacity as f32)
            .with("stroke-width", number(stroke.width * if is_centred { 1.0 } else { 2.0 }))
            .with_some("stroke-linecap", (stroke.cap != LineCap::Butt).then(|| name_of(&stroke.cap)))
            .with_some("stroke-linejoin", (stroke.join != LineJoin::Miter).then(|| name_of(&stroke.join)))
            .with_some(
                "stroke-miterlimit",
                (stroke.join == LineJoin::Miter).then(|| number(stroke.miter_limit.max(1.0))),
            )
            .with_some("stroke-dasharray", (!dashes.is_empty()).then(|| dashes.join(" ")))
            .with_some("stroke-dashoffset", (!dashes.is_empty()).then(|| number(stroke.dash_offset * stroke.width)));
        let side = match stroke.alignment {
            LineAlignment::Center => Element::new("g"),
            LineAlignment::Inside => self.clipped_to(path),
            LineAlignment::Outside => {
                self.masked_by(&(self.sheet().with("fill", "#fff").empty() + &path.element("fill-rule").empty()))
            }
        };
        Ok(Some(side.around_if_needed(line.empty())))
    }
}
