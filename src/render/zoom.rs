//! The size that a scene is drawn at.

use crate::base::Rect;
use crate::raster::stretch::{Kernel, Ruler};
use kurbo::{Affine, Vec2};

/// From the canvas to a scene's own pixels.
#[derive(Clone, Copy, PartialEq)]
pub struct Zoom {
    /// The place on the canvas that lands on the scene's origin.
    origin: Vec2,
    pub factors: Vec2,
    /// The picture will be shrunk further, and stands in for the full one. So no length is rounded to its pixels.
    pub is_draft: bool,
    /// No effect grows past this size.
    largest_effect: f64,
}

impl Zoom {
    pub const NONE: Self =
        Self { origin: Vec2::ZERO, factors: Vec2::new(1.0, 1.0), is_draft: false, largest_effect: f64::MAX };

    /// Takes `area` onto a rectangle of this size at the origin.
    pub fn onto(area: Rect, [width, height]: [usize; 2], is_draft: bool) -> Self {
        let factors = Vec2::new(width as f64 / area.width() as f64, height as f64 / area.height() as f64);
        Self { origin: area.real().origin().to_vec2(), factors, is_draft, ..Self::NONE }
    }

    /// Photoshop stops scaling an effect where its dialog ends.
    pub fn as_in_photoshop(self) -> Self {
        Self { largest_effect: 250.0, ..self }
    }

    /// The zoom for an effect of this size.
    pub fn for_size(self, size: f64) -> Self {
        let excess = (size * self.factor() / self.largest_effect.max(size)).max(1.0);
        Self { factors: self.factors / excess, ..self }
    }

    pub fn is_none(self) -> bool {
        self == Self::NONE
    }

    pub fn enlarges(self) -> bool {
        self.factors.x.max(self.factors.y) > 1.0
    }

    /// For lengths that have no direction.
    pub fn factor(self) -> f64 {
        (self.factors.x * self.factors.y).sqrt()
    }

    pub fn affine(self) -> Affine {
        Affine::translate(-self.origin).then_scale_non_uniform(self.factors.x, self.factors.y)
    }

    /// The scene's pixels that a part of the canvas touches.
    pub fn rect(self, on_canvas: Rect) -> Rect {
        match on_canvas.is_empty() {
            true => Rect::default(),
            false => Rect::around(self.affine().transform_rect_bbox(on_canvas.real()).inset(-1e-6)),
        }
    }

    pub fn back(self, in_scene: Rect) -> kurbo::Rect {
        self.affine().inverse().transform_rect_bbox(in_scene.real())
    }

    /// How stored pixels are read, across and down.
    pub fn rulers(self) -> [Ruler; 2] {
        let kernel = if self.is_draft { Kernel::Area } else { Kernel::Cubic };
        [(self.origin.x, self.factors.x), (self.origin.y, self.factors.y)].map(|(origin, factor)| Ruler {
            origin,
            step: 1.0 / factor,
            kernel,
        })
    }

    /// The stored pixels that a part of the scene is made from.
    pub fn source(self, in_scene: Rect) -> Rect {
        if self.is_none() || in_scene.is_empty() {
            return in_scene;
        }
        let [across, down] = self.rulers();
        let (columns, rows) = (across.source(in_scene.left..in_scene.right), down.source(in_scene.rows()));
        Rect::new(columns.start, rows.start, columns.end, rows.end)
    }

    /// Photoshop keeps an effect's lengths in whole pixels at any size.
    pub fn settled(self, pixels: f64) -> f32 {
        // Sums of 16-bit levels along a blur stay within 31 bits.
        const LONGEST: f64 = 30_000.0;
        (if self.is_draft { pixels } else { pixels.round() }).clamp(-LONGEST, LONGEST) as f32
    }

    /// The size of the tent that blurs as much, for its picture, as one of `size` does on the canvas.
    pub fn tent(self, size: i32) -> f32 {
        let size = f64::from(size);
        self.settled(if size < 2.0 { size } else { ((size * size - 1.0) * self.factor().powi(2) + 1.0).sqrt() })
    }

    /// A third of a feather is a box, whose sums have the same bound.
    pub fn feather(self, radius: f64) -> f64 {
        (radius * self.factor()).min(10_000.0)
    }

    /// From a scene's pixel to the place where Photoshop samples a paint for it: half a canvas pixel before its centre.
    pub fn to_corners(self) -> Affine {
        let half = Vec2::new(0.5, 0.5);
        Affine::translate(-half) * self.affine().inverse() * Affine::translate(half)
    }
}
