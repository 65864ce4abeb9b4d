//! The small typed values that layers' settings are made of, and how they map to descriptors.

pub mod as_stored;
mod blend_mode;
mod color;
mod fill;
mod noise;
pub mod path;
pub mod slot;

pub use blend_mode::BlendMode;
pub use color::Color;
pub use fill::*;
pub use noise::{NoiseModel, RampNoise};

use crate::base::value;
use macro_rules_attribute::apply;

/// A position or an offset.
#[apply(value)]
#[derive(Copy, Default)]
pub struct Point {
    /// To the right.
    pub x: f64,
    /// Downwards.
    pub y: f64,
}

impl Point {
    pub fn read(descriptor: &crate::format::descriptor::Descriptor) -> Option<Self> {
        Some(Self { x: descriptor.number("Hrzn")?, y: descriptor.number("Vrtc")? })
    }

    pub fn through(self, transform: kurbo::Affine) -> Self {
        let kurbo::Point { x, y } = transform * kurbo::Point::from(self);
        Self { x, y }
    }
}

impl From<Point> for kurbo::Point {
    fn from(point: Point) -> Self {
        Self::new(point.x, point.y)
    }
}

/// A rectangle whose edges need not be whole pixels.
#[apply(value)]
#[derive(Copy, Default)]
pub struct Bounds {
    /// The left edge.
    pub left: f64,
    /// The top edge.
    pub top: f64,
    /// The right edge.
    pub right: f64,
    /// The bottom edge.
    pub bottom: f64,
}

impl Bounds {
    pub fn read(descriptor: &crate::format::descriptor::Descriptor) -> Self {
        let [left, top, right, bottom] =
            ["Left", "Top ", "Rght", "Btom"].map(|key| descriptor.number(key).unwrap_or(0.0));
        Self { left, top, right, bottom }
    }

    pub fn scaled(self, by: f64) -> Self {
        Self { left: self.left * by, top: self.top * by, right: self.right * by, bottom: self.bottom * by }
    }

    pub fn real(self) -> kurbo::Rect {
        kurbo::Rect::new(self.left, self.top, self.right, self.bottom)
    }

    pub fn rounded(self) -> crate::base::Rect {
        let [left, top, right, bottom] = [self.left, self.top, self.right, self.bottom].map(|edge| edge.round() as i32);
        crate::base::Rect::new(left, top, right, bottom)
    }
}

impl From<kurbo::Rect> for Bounds {
    fn from(kurbo::Rect { x0: left, y0: top, x1: right, y1: bottom }: kurbo::Rect) -> Self {
        Self { left, top, right, bottom }
    }
}
