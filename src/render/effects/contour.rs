//! Contours: natural splines through their points, broken at corners.

use crate::base::{Job, Rect, Result};
use crate::color::{look_up, unit};
use crate::model::effects::Contour;
use crate::raster::grid::Grid;
use crate::raster::spline::Spline;

/// Where in a pixel an anti-aliased contour is read. They start at its corner, so the result moves up and to the left.
pub const THIRDS: [[f32; 2]; 9] = {
    let (mut all, mut index) = ([[0.0; 2]; 9], 0);
    while index < 9 {
        all[index] = [(index % 3) as f32 / 3.0, (index / 3) as f32 / 3.0];
        index += 1;
    }
    all
};

/// `None` is the straight contour.
#[derive(Default)]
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

    /// The contour of a field over `area`. To be anti-aliased, the field has to reach one pixel further.
    pub fn over<T: bytemuck::Pod>(
        &self,
        job: &Job,
        field: &Grid<T>,
        area: Rect,
        is_anti_aliased: bool,
        convert: impl Fn(T) -> f32,
    ) -> Result<Grid<f32>> {
        let mut out = field.sampled(job, area, THIRDS[0], &convert)?;
        if self.is_straight() {
            return Ok(out);
        }
        let share = if is_anti_aliased { 1.0 / 9.0 } else { 1.0 };
        out.values.iter_mut().for_each(|value| *value = share * self.at(*value));
        for offset in THIRDS[1..].iter().filter(|_| is_anti_aliased) {
            let more = field.sampled(job, area, *offset, &convert)?;
            out.values.iter_mut().zip(more.values.iter()).for_each(|(sum, value)| *sum += share * self.at(*value));
        }
        Ok(out)
    }

    #[inline(always)]
    pub fn at(&self, value: f32) -> f32 {
        self.0.as_ref().map_or(value, |table| look_up(table, value))
    }
}
