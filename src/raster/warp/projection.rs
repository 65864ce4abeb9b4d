//! The perspective that takes the unit square onto four corners.

use crate::base::{Error, Result};
use kurbo::{Point, Vec2};

#[derive(Clone, Copy)]
pub struct Projection {
    origin: Vec2,
    across: Vec2,
    down: Vec2,
    /// How the divisor grows across and down.
    depth: Vec2,
}

impl Projection {
    pub fn onto([a, b, c, d]: [Point; 4]) -> Result<Self> {
        let (skew, right, bottom) = ((a - b) + (c - d), b - c, d - c);
        let depth = if skew.hypot() < 1e-6 {
            Vec2::ZERO
        } else {
            Vec2::new(skew.cross(bottom), right.cross(skew)) / right.cross(bottom)
        };
        // Corners that cross or cave in put a horizon inside the contents.
        if ![depth.x, depth.y, depth.x + depth.y].iter().all(|growth| growth.is_finite() && *growth > -1.0) {
            return Err(Error::unsupported("its corners do not make a convex shape"));
        }
        let (across, down) = (b - a + b.to_vec2() * depth.x, d - a + d.to_vec2() * depth.y);
        Ok(Self { origin: a.to_vec2(), across, down, depth })
    }

    pub fn at(&self, u: f64, v: f64) -> Point {
        ((self.origin + self.across * u + self.down * v) / (1.0 + self.depth.x * u + self.depth.y * v)).to_point()
    }

    pub fn is_affine(&self) -> bool {
        self.depth == Vec2::ZERO
    }

    /// The place in the square that lands on a point, unless that lies beyond the horizon.
    pub fn back(&self, point: Point) -> Option<Point> {
        let at = point.to_vec2();
        let (across, down, rest) = (self.across - at * self.depth.x, self.down - at * self.depth.y, at - self.origin);
        let place = Vec2::new(rest.cross(down), across.cross(rest)) / across.cross(down);
        (place.is_finite() && 1.0 + self.depth.dot(place) > 0.0).then_some(place.to_point())
    }
}
