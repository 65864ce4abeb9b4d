//! What a motion does to the sizes of effects, strokes and filters, and to where gradients and patterns lie.

use super::Motion;
use crate::base::{Error, Job, Rect, Result};
use crate::edit::styles::{Styling, restyle};
use crate::format::LayerRecord;
use crate::format::descriptor::{Descriptor, Value};
use crate::model::LayerKind;
use crate::model::filters::scale_stack;
use crate::model::smart_object::Placement;
use kurbo::{Affine, Vec2};

/// The lengths of effects, each with the most that Photoshop allows.
const LENGTHS: [(&str, f64); 4] = [("blur", 250.0), ("Sz  ", 250.0), ("Sftn", 16.0), ("Dstn", 30_000.0)];

fn degrees(way: Vec2) -> f64 {
    (-way.atan2().to_degrees() * 100.0).round() / 100.0
}

/// How far a gradient at this angle reaches within a frame.
fn reach(frame: Rect, angle: f64) -> f64 {
    let way = Vec2::from_angle(angle.to_radians());
    (frame.width() as f64 / way.x.abs().max(1e-12)).min(frame.height() as f64 / way.y.abs().max(1e-12))
}

impl Motion {
    /// `is_on_canvas` is false within an artboard, whose frame its gradients go by.
    pub(super) fn move_paints(
        self,
        job: &Job,
        record: &mut LayerRecord,
        scales_effects: bool,
        is_on_canvas: bool,
    ) -> Result<()> {
        let (factor, is_fill, mut is_capped) =
            (if scales_effects { self.factor() } else { 1.0 }, LayerKind::of(record) == LayerKind::Fill, false);
        restyle(job, record, |descriptor, styling| {
            let is_effects = styling == Styling::Effects;
            if is_effects {
                descriptor.map("Scl ", |scale| scale * factor);
            }
            descriptor.map("strokeStyleLineWidth", |width| width * factor);
            descriptor.walk(&mut |object| {
                for (key, most) in LENGTHS.into_iter().filter(|_| is_effects && factor != 1.0) {
                    object.map(key, |length| {
                        let scaled = (length * factor).round().max(length.min(1.0));
                        is_capped |= scaled > most.max(length);
                        scaled.min(most.max(length))
                    });
                }
                let is_aligned = object.flag("Lnkd").or(object.flag("Algn")) != Some(false);
                if object.get("Ptrn").is_some() && (scales_effects || !is_effects) {
                    self.move_pattern(object, is_aligned);
                } else if object.get("Grad").is_some() && object.get("Type").is_some() {
                    self.move_gradient(object, is_on_canvas && (!is_aligned || (is_fill && !is_effects)));
                }
            });
        })?;
        if is_capped {
            job.warn(Error::unsupported(
                "an effect has reached the largest size that Photoshop allows, and grows no more",
            ))?;
        }
        if factor != 1.0 && Placement::cache_id(job, record)?.is_some_and(|(_, has_filters)| has_filters) {
            Placement::rewrite(job, record, |placed| scale_stack(job, placed, factor))?;
        }
        Ok(())
    }

    fn move_pattern(self, pattern: &mut Descriptor, is_aligned: bool) {
        let transform = if is_aligned { self.linear() } else { self.transform };
        if transform != Affine::IDENTITY {
            let scale = (pattern.number("Scl ").unwrap_or(100.0) * self.factor()).clamp(1.0, 1000.0);
            pattern.set("Scl ", Value::Unit(*b"#Prc", scale));
            pattern.map("Angl", |angle| {
                degrees((self.linear() * Vec2::from_angle(-angle.to_radians()).to_point()).to_vec2())
            });
            if pattern.get("phase").is_none() {
                let origin = Descriptor::new("Pnt ").with("Hrzn", Value::Double(0.0)).with("Vrtc", Value::Double(0.0));
                pattern.set("phase", Value::Object(origin));
            }
            Self::move_point(pattern, "phase", transform);
        }
    }

    /// One that `spans_canvas` is refitted to a new canvas, so that it stays where the layers go.
    fn move_gradient(self, gradient: &mut Descriptor, spans_canvas: bool) {
        let (old_angle, [a, b, c, d, ..]) = (gradient.number("Angl").unwrap_or(0.0), self.transform.as_coeffs());
        // Its bands are lines, whose normal turns by the inverse of the transpose.
        let normal = Vec2::from_angle(-old_angle.to_radians());
        let turned = Vec2::new(d * normal.x - b * normal.y, a * normal.y - c * normal.x) / self.transform.determinant();
        if turned.normalize().dot(normal) < 0.999_99 {
            gradient.set("Angl", Value::Unit(*b"#Ang", degrees(turned)));
        }
        let (old, new) = (self.from.canvas(), self.to.canvas());
        let lands_on_it = Rect::around(self.transform.transform_rect_bbox(old.real()).inset(-1e-6)) == new;
        if !spans_canvas || lands_on_it || !self.is_of_canvas {
            return;
        }
        let offset = |key| gradient.object("Ofst").and_then(|offset| offset.number(key)).unwrap_or(0.0) / 100.0;
        let centre = self.transform
            * kurbo::Point::new(
                old.width() as f64 * (0.5 + offset("Hrzn")),
                old.height() as f64 * (0.5 + offset("Vrtc")),
            );
        let percent = |at: f64, side: usize| Value::Unit(*b"#Prc", 100.0 * (at / side as f64 - 0.5));
        let scale = gradient.number("Scl ").unwrap_or(100.0) * reach(old, old_angle) / reach(new, old_angle);
        gradient.set("Scl ", Value::Unit(*b"#Prc", scale.clamp(1.0, 10_000.0)));
        let offset = Descriptor::new("Pnt ")
            .with("Hrzn", percent(centre.x, new.width()))
            .with("Vrtc", percent(centre.y, new.height()));
        gradient.set("Ofst", Value::Object(offset));
    }
}
