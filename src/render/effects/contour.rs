//! Contours: natural splines through their points, broken at corners.

use crate::color::{look_up, unit};
use crate::model::effects::Contour;
use crate::raster::spline::Spline;

/// `None` is the straight contour.
pub struct Curve(Option<Vec<f32>>);

impl Curve {
    pub fn new(contour: &Contour) -> Self {
        let points = &contour.points[..contour.points.len().min(256)];
        let place = |index: usize| [points[index].x as f32, points[index].y as f32];
        if points.len() < 2 || (points.len() == 2 && [place(0), place(1)] == [[0.0; 2], [255.0; 2]]) {
            return Self(None);
        }
        let (mut table, mut start) = (vec![0.0; 256], 0);
        for end in (1..points.len()).filter(|end| !points[*end].smooth || end + 1 == points.len()) {
            let (spline, from) =
                (Spline::through((start..=end).map(place)), if start == 0 { 0.0 } else { place(start)[0] });
            table
                .iter_mut()
                .enumerate()
                .skip(from.ceil() as usize)
                .for_each(|(x, y)| *y = unit(spline.at(x as f32) / 255.0));
            start = end;
        }
        Self(Some(table))
    }

    pub fn is_straight(&self) -> bool {
        self.0.is_none()
    }

    #[inline(always)]
    pub fn at(&self, value: f32) -> f32 {
        self.0.as_ref().map_or(value, |table| look_up(table, value))
    }
}
