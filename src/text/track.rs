//! The stretch of a curve that text runs along, measured by its length.

use crate::model::text::TextPath;
use kurbo::{Affine, CubicBez, ParamCurve, Point};

const STEPS_IN_A_SEGMENT: f64 = 128.0;
const MOST_STEPS: f64 = 65_536.0;

/// Points along it, each with how far along it lies.
pub struct Track(Vec<(f64, Point)>);

impl Track {
    pub fn new(path: &TextPath) -> Self {
        let (Some(first), Some(last)) = (path.segments.first(), path.segments.last()) else { return Self(Vec::new()) };
        let (count, is_closed) = (path.segments.len() as f64, Point::from(first[0]).distance(last[3].into()) < 1e-3);
        let [start, end] =
            [path.start, path.end].map(|at| if is_closed { at.rem_euclid(count) } else { at.clamp(0.0, count) });
        // Round a closed curve, the text may pass the place where that starts.
        let end = if end > start {
            end
        } else if is_closed {
            end + count
        } else {
            count
        };
        let steps = ((end - start) * STEPS_IN_A_SEGMENT).clamp(1.0, MOST_STEPS) as usize;
        let at = |step: usize| {
            let place = start + (end - start) * (if path.flipped { steps - step } else { step }) as f64 / steps as f64;
            let place = if place > count { place - count } else { place };
            let index = (place as usize).min(path.segments.len() - 1);
            let [a, b, c, d] = path.segments[index].map(Point::from);
            CubicBez::new(a, b, c, d).eval(place - index as f64)
        };
        let mut points = vec![(0.0, at(0))];
        for point in (1..=steps).map(at) {
            let (length, last) = points[points.len() - 1];
            points.extend((point.distance(last) > 1e-9).then(|| (length + point.distance(last), point)));
        }
        Self(points)
    }

    pub fn length(&self) -> f64 {
        self.0.last().map_or(0.0, |(length, _)| *length)
    }

    /// Lays the origin this far along, with x pointing onwards. Past its ends it goes straight on.
    pub fn frame_at(&self, length: f64) -> Affine {
        let next = self.0.partition_point(|(at, _)| *at <= length).min(self.0.len().saturating_sub(1)).max(1);
        let Some(&[(start, from), (end, to)]) = self.0.get(next - 1..=next) else { return Affine::IDENTITY };
        Affine::rotate((to - from).atan2()).then_translate(from.lerp(to, (length - start) / (end - start)).to_vec2())
    }
}
