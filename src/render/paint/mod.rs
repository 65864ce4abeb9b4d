//! Fills resolved into the document's own colour, ready to cover any rectangle.

mod gradient;
mod noise;
mod pattern;
mod ramp;

pub use pattern::Tile;
pub use ramp::RampTable;

use super::scene::Builder;
use super::surface::Surface;
use crate::base::Result;
use crate::model::values::{Fill, GradientStyle};
use gradient::GradientPaint;
use pattern::PatternPaint;

/// The colour planes of any space, and then alpha.
pub type Texel = [f32; 5];

pub enum Paint {
    Clear,
    Solid([f32; 4]),
    Gradient(GradientPaint),
    Pattern(PatternPaint),
}

impl Paint {
    /// `anchor` is the point that a pattern moves with.
    pub fn new(builder: &Builder, fill: &Fill, anchor: kurbo::Point) -> Result<Self> {
        Ok(match fill {
            Fill::Solid(solid) => Self::Solid(builder.color(&solid.color)),
            Fill::Gradient(gradient) => Self::Gradient(GradientPaint::new(builder, gradient)?),
            Fill::Pattern(pattern) => Self::Pattern(PatternPaint::new(builder, pattern, anchor)?),
        })
    }

    pub fn needs_frame(&self) -> bool {
        matches!(self, Self::Gradient(gradient) if gradient.settings.aligned && self.across_stroke().is_none())
    }

    /// The ramp of a shape-burst gradient, which runs across a stroke.
    pub fn across_stroke(&self) -> Option<&RampTable> {
        match self {
            Self::Gradient(gradient) if gradient.settings.style == GradientStyle::ShapeBurst => Some(&gradient.ramp),
            _ => None,
        }
    }

    /// Writes straight colour and alpha. An aligned gradient spans `frame`.
    pub fn cover(&self, frame: kurbo::Rect, out: &mut Surface) {
        match self {
            Self::Solid(color) => {
                let (colors, alpha) = out.split_mut();
                colors.zip(color).for_each(|(plane, value)| plane.fill(*value));
                alpha.fill(1.0);
            }
            Self::Clear => out.planes_mut().for_each(|plane| plane.fill(0.0)),
            Self::Gradient(gradient) => gradient.cover(frame, out),
            Self::Pattern(pattern) => pattern.cover(out),
        }
    }
}

/// Fills a surface from a function of each pixel's place.
#[inline(always)]
fn each_pixel(out: &mut Surface, texel_at: impl Fn(i32, i32) -> Texel) {
    let (area, mut index) = (out.area, 0);
    let (planes, alpha) = out.split_mut();
    let mut planes: Vec<&mut [f32]> = planes.collect();
    for y in area.rows() {
        for x in area.left..area.right {
            let texel = texel_at(x, y);
            planes.iter_mut().zip(texel).for_each(|(plane, value)| plane[index] = value);
            alpha[index] = texel[4];
            index += 1;
        }
    }
}
