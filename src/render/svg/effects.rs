//! The effects that SVG can say: overlays and strokes in normal mode, and plain shadows as a filter.

use super::Writer;
use super::markup::{Element, number};
use crate::base::Result;
use crate::model::effects::{Contour, Effects, Shadow};
use crate::model::values::{BlendMode, Color};
use crate::render::effects::{Softness, offset};
use crate::render::scene::Item;
use crate::render::zoom::Zoom;

/// Multiplying by black and screening with white are the same as laying them on.
fn lies_on(mode: BlendMode, color: &Color) -> bool {
    let is_all = |level: f32| color.unit().iter().all(|own| (own - level).abs() < 0.01);
    mode == BlendMode::Normal
        || (mode == BlendMode::Multiply && is_all(0.0))
        || (mode == BlendMode::Screen && is_all(1.0))
}

fn is_plain(shadow: &Shadow) -> bool {
    lies_on(shadow.blend_mode, &shadow.color)
        && shadow.noise == 0.0
        && shadow.spread * shadow.size < 0.5
        && shadow.contour.points == Contour::default().points
}

impl Writer<'_> {
    /// An item's enabled effects, unless SVG cannot say them all.
    pub(super) fn sayable_effects(&self, item: &Item) -> Result<Option<Effects>> {
        if item.styles.is_empty() {
            return Ok(Some(Effects::default()));
        }
        let Ok(Some(mut all)) = Effects::of(self.builder.job, self.builder.document.record(item.node)?) else {
            return Ok(None);
        };
        macro_rules! keep_enabled {
            ($($list:ident),*) => { 0 $(+ { all.$list.retain(|effect| effect.enabled); all.$list.len() })* };
        }
        let others = keep_enabled!(outer_glow, inner_glow, bevel, satin, pattern_overlay);
        let shadows = keep_enabled!(drop_shadow, inner_shadow);
        let _ = keep_enabled!(color_overlay, gradient_overlay, stroke);
        let modes =
            all.gradient_overlay.iter().map(|own| own.blend_mode).chain(all.stroke.iter().map(|own| own.blend_mode));
        let is_sayable = others == 0
            && self.mixes_as_srgb()
            && modes.into_iter().all(|mode| mode == BlendMode::Normal)
            && all.color_overlay.iter().all(|overlay| lies_on(overlay.blend_mode, &overlay.color))
            && all.drop_shadow.iter().chain(&all.inner_shadow).all(is_plain)
            && !item.masks.iter().any(|mask| mask.hides_effects)
            // A filter may not see what lies beyond the picture's edge.
            && (shadows == 0 || self.drawn.grow(2).contains(item.bounds));
        Ok(is_sayable.then_some(all))
    }

    pub(super) fn filter(&mut self, item: &Item, effects: &Effects) -> Option<String> {
        let flood = |color: &Color, opacity: f64| {
            Element::new("feFlood")
                .with("flood-color", self.hex(self.builder.color(color)))
                .with("flood-opacity", number(opacity))
                .empty()
        };
        let composite =
            |operator: &str, with: &str| Element::new("feComposite").with("operator", operator).with("in2", with);
        let tinted = |shadow: &Shadow, operator: &str| {
            let (dx, dy) =
                offset(if shadow.use_global_light { self.builder.light.angle } else { shadow.angle }, shadow.distance);
            let size = Softness::new(Zoom::NONE, shadow.size, 0.0).blur;
            // The Gaussian with the variance of Photoshop's triangle.
            let blur = (size > 1.0).then(|| {
                Element::new("feGaussianBlur")
                    .with("in", "SourceAlpha")
                    .with("stdDeviation", number(((size * size - 1.0) / 6.0).sqrt()))
            });
            let moved = Element::new("feOffset")
                .with_some("in", blur.is_none().then_some("SourceAlpha"))
                .with("dx", dx)
                .with("dy", dy);
            blur.map(|blur| blur.empty()).unwrap_or_default()
                + &moved.with("result", "soft").empty()
                + &flood(&shadow.color, shadow.opacity)
                + &composite(operator, "soft").empty()
        };
        let overlays = effects.color_overlay.iter().rev().map(|overlay| flood(&overlay.color, overlay.opacity));
        let (mut steps, mut so_far) = (String::new(), "SourceGraphic");
        for coat in overlays.chain(effects.inner_shadow.iter().rev().map(|shadow| tinted(shadow, "out"))) {
            steps += &(coat + &composite("atop", so_far).with("result", "layer").empty());
            so_far = "layer";
        }
        for shadow in &effects.drop_shadow {
            let merged = Element::new("feMergeNode").empty() + &Element::new("feMergeNode").with("in", so_far).empty();
            steps += &(tinted(shadow, "in") + &Element::new("feMerge").with("result", "layer").around(&merged));
            so_far = "layer";
        }
        let room =
            self.zoom.back(item.bounds.grow(item.styles.reach + 1).intersect(self.drawn.grow(item.styles.reach + 3)));
        let filter =
            Element::new("filter").with("filterUnits", "userSpaceOnUse").within(self.to_file.transform_rect_bbox(room));
        (!steps.is_empty()).then(|| self.definitions.add(filter.with("color-interpolation-filters", "sRGB"), &steps))
    }
}
