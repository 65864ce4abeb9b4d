//! The paints of glyphs that have colours of their own.

use crate::base::Buffer;
use crate::raster::field::Spot;
use kurbo::{Affine, Point, Vec2};
use skrifa::color::Extend;
use std::sync::Arc;

/// Premultiplied sRGB and alpha.
pub type Tint = [f32; 4];

pub enum Spread {
    Linear(Point, Point),
    /// From one circle to another.
    Radial([(Point, f64); 2]),
    /// About a centre, from one angle in degrees to another.
    Sweep(Point, [f64; 2]),
}

pub enum Paint {
    Solid(Tint),
    Gradient(Spread, Vec<(f32, Tint)>, Extend),
    /// Rows of this width.
    Picture(Buffer<Tint>, usize),
}

#[derive(Clone)]
pub struct Shading {
    pub paint: Arc<Paint>,
    /// From the paint's own space to that of the outline which it fills.
    pub placing: Affine,
}

impl Spread {
    fn share(&self, at: Point) -> Option<f64> {
        match *self {
            Self::Linear(from, to) => Some((at - from).dot(to - from) / (to - from).hypot2()),
            Self::Sweep(centre, [from, to]) => {
                Some(((at - centre).atan2().to_degrees().rem_euclid(360.0) - from) / (to - from))
            }
            Self::Radial([(from, radius), (to, last)]) => {
                // The last circle that passes through the point, and is not turned inside out.
                let (way, growth, at) = (to - from, last - radius, at - from);
                let roots = kurbo::common::solve_quadratic(
                    at.hypot2() - radius * radius,
                    -2.0 * (at.dot(way) + radius * growth),
                    way.hypot2() - growth * growth,
                );
                roots.into_iter().filter(|share| radius + share * growth >= 0.0).reduce(f64::max)
            }
        }
    }
}

impl Paint {
    fn at(&self, at: Point) -> Option<Tint> {
        match self {
            Self::Solid(tint) => Some(*tint),
            Self::Picture(pixels, width) => {
                let spot = Spot::new(at, *width, pixels.len() / width);
                Some(std::array::from_fn(|channel| spot.mix(|index| pixels[index][channel])))
            }
            Self::Gradient(spread, stops, extend) => {
                let share = spread.share(at)? as f32;
                let share = match extend {
                    Extend::Repeat => share.rem_euclid(1.0),
                    Extend::Reflect => 1.0 - (share.rem_euclid(2.0) - 1.0).abs(),
                    _ => share,
                };
                let next = stops.partition_point(|(place, _)| *place <= share);
                let ((start, from), (end, to)) =
                    (stops.get(next.saturating_sub(1))?, stops.get(next).or(stops.last())?);
                let amount = if end > start { (share - start) / (end - start) } else { 0.0 };
                Some(std::array::from_fn(|channel| from[channel] + (to[channel] - from[channel]) * amount))
            }
        }
    }

    /// The mean over a pixel. `back` leads from pixels to the paint's own space.
    pub fn over_pixel(&self, back: Affine, corner: Point) -> Tint {
        let count = if let Self::Picture(..) = self {
            back.determinant().abs().sqrt().ceil().clamp(1.0, 16.0) as i32
        } else {
            1
        };
        let mut sum = [0.0; 4];
        for step in 0..count * count {
            let within = Vec2::new(f64::from(step % count) + 0.5, f64::from(step / count) + 0.5) / f64::from(count);
            sum.iter_mut()
                .zip(self.at(back * (corner + within)).unwrap_or_default())
                .for_each(|(sum, level)| *sum += level);
        }
        sum.map(|sum| sum / (count * count) as f32)
    }
}

impl Shading {
    pub fn through(&self, transform: Affine) -> Self {
        Self { paint: self.paint.clone(), placing: transform * self.placing }
    }
}
