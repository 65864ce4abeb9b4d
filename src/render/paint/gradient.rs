//! Where each pixel lies along a gradient.
//!
//! The axis is the line through the frame's centre at the gradient's angle, cut by the frame's edges. Photoshop floors
//! its ends to whole pixels, does so again after scale and offset, and samples at a pixel's corner.

use super::RampTable;
use crate::base::{Rect, Result};
use crate::model::values::{Gradient, GradientStyle};
use crate::render::scene::Builder;
use crate::render::surface::Surface;
use kurbo::Vec2;

pub struct GradientPaint {
    pub settings: Gradient,
    pub ramp: RampTable,
    canvas: Rect,
    to_corners: kurbo::Affine,
}

fn floor(point: Vec2) -> Vec2 {
    (point + Vec2::new(1e-4, 1e-4)).floor()
}

impl Gradient {
    fn is_resized(&self) -> bool {
        self.scale != 1.0 || self.offset.x != 0.0 || self.offset.y != 0.0
    }
}

impl GradientPaint {
    pub fn new(builder: &Builder, settings: &Gradient) -> Result<Self> {
        if settings.ramp.noise.is_some() && settings.is_resized() {
            builder.approximated("the bands of a scaled or moved noise gradient lie some pixels from Photoshop's")?;
        }
        let ramp = RampTable::new(builder, &settings.ramp, settings.interpolation, settings.reverse)?;
        Ok(Self { settings: settings.clone(), ramp, canvas: builder.page.get(), to_corners: builder.zoom.to_corners() })
    }

    /// Where the ramp starts, and the way to where it ends.
    pub fn axis(&self, frame: kurbo::Rect) -> (Vec2, Vec2) {
        let frame = if self.settings.aligned { frame } else { self.canvas.real() };
        let Gradient { angle, scale, offset, style, .. } = self.settings;
        let (size, center) = (frame.size().to_vec2(), frame.center().to_vec2());
        let way = Vec2::from_angle(-angle.to_radians());
        let reach = way * (size.x / way.x.abs().max(1e-12)).min(size.y / way.y.abs().max(1e-12)) / 2.0;
        let (mut start, mut end) = (floor(center - reach), floor(center + reach));
        let center = floor(center + Vec2::new(size.x * offset.x, size.y * offset.y));
        if self.settings.is_resized() {
            let half = floor(Vec2::new((end.x - start.x).abs(), (end.y - start.y).abs()) * scale / 2.0);
            let reach = Vec2::new(half.x.copysign(way.x), half.y.copysign(way.y));
            (start, end) = (center - reach, center + reach);
        }
        let start = if style == GradientStyle::Linear { start } else { center };
        (start, end - start)
    }

    pub fn cover(&self, frame: kurbo::Rect, out: &mut Surface) {
        let (start, axis) = self.axis(frame);
        let [across, _, _, down, left, top] = self.to_corners.as_coeffs();
        let (axis, area) = (axis / axis.hypot2().max(1.0), out.area);
        let (ax, ay) = (axis.x as f32, axis.y as f32);
        for (y, row) in area.rows().zip(out.alpha_mut().chunks_mut(area.width().max(1))) {
            let (dy, left) = ((f64::from(y) * down + top - start.y) as f32, (start.x - left) as f32);
            let places = row.iter_mut().zip(area.left..area.right).map(|(out, x)| {
                let dx = x as f32 * across as f32 - left;
                (out, dx * ax + dy * ay, dx * ay - dy * ax)
            });
            match self.settings.style {
                GradientStyle::Linear | GradientStyle::ShapeBurst => places.for_each(|(out, along, _)| *out = along),
                GradientStyle::Reflected => places.for_each(|(out, along, _)| *out = along.abs()),
                GradientStyle::Radial => {
                    places.for_each(|(out, along, aside)| *out = (along * along + aside * aside).sqrt())
                }
                GradientStyle::Diamond => places.for_each(|(out, along, aside)| *out = along.abs() + aside.abs()),
                GradientStyle::Angle => places.for_each(|(out, along, aside)| {
                    // The centre pixel counts as lying to the right of itself.
                    let turn = if along == 0.0 && aside == 0.0 { ay.atan2(ax) } else { aside.atan2(along) };
                    *out = (-turn / std::f32::consts::TAU).rem_euclid(1.0);
                }),
            }
        }
        self.ramp.look_up(out);
    }
}
