//! The pixels that drawing will go through, worked out before any are drawn. Each pass over an area counts once.

use super::{Content, Item};
use crate::base::Rect;

/// An area that is drawn in bands, each with a margin above and below that its neighbours draw again.
#[derive(Clone, Copy)]
pub struct Banded {
    area: Rect,
    band_rows: usize,
    bands: usize,
    margin: i32,
}

impl Banded {
    pub fn new(area: Rect, band_rows: usize) -> Self {
        Self { area, band_rows, bands: area.height().div_ceil(band_rows), margin: 0 }
    }

    pub fn within(self, bounds: Rect) -> Self {
        Self { area: self.area.intersect(bounds), ..self }
    }

    pub fn grow(self, margin: i32) -> Self {
        Self { area: self.area.grow(margin), margin: self.margin.saturating_add(margin), ..self }
    }

    pub fn pixels(self) -> f64 {
        let repeats = 1.0 + 2.0 * f64::from(self.margin) / self.band_rows as f64;
        self.area.area() as f64 * repeats.min(self.bands as f64)
    }
}

impl Item {
    pub fn cost(&self, drawn: Banded) -> f64 {
        let drawn = drawn.within(self.extent);
        if drawn.area.is_empty() {
            return 0.0;
        }
        let around = drawn.grow(self.styles.reach).within(self.bounds);
        let (own, passes) = match &self.content {
            Content::Group(..) => (around, f64::from(u8::from(!self.passes_through()))),
            Content::Adjustment(_) => (drawn, 10.0),
            Content::Shape | Content::Text(_) => (drawn, 7.0),
            Content::Pixels(stored) if !stored.zoom.is_none() => (drawn, 2.0 + 1.0 / stored.zoom.factor().powi(2)),
            Content::Pixels(_) | Content::Fill(_) => (drawn, 1.0),
        };
        let shape_passes = passes + self.masks.len() as f64;
        let mut cost = own.pixels() * shape_passes;
        if !self.styles.is_empty() {
            cost += 3.0 * drawn.pixels() + self.styles.cost(drawn, self.bounds);
        }
        if self.styles.reach > 0 {
            cost += around.pixels() * if self.children().is_empty() { 1.0 + shape_passes } else { 1.0 };
        }
        let inner = self.children().iter().map(|child| child.cost(around));
        cost + inner.chain(self.clipped.iter().map(|clipped| clipped.cost(drawn))).sum::<f64>()
    }
}
