//! Reading a picture at other places, which is all that a distortion does.

use super::Stack;
use crate::base::{Limit, Rect, Result, parallel};
use crate::raster::field::Spot;
use crate::render::surface::Surface;
use kurbo::Point;

impl Stack<'_, '_> {
    /// Each pixel of `area` is the mean of `count` reads. `source` gives the place of each, or none for a clear one.
    pub(super) fn remapped<'s>(
        &'s self,
        pixels: &Surface<'s>,
        area: Rect,
        count: usize,
        source: impl Fn(Point, usize) -> Option<Point> + Sync,
    ) -> Result<Surface<'s>> {
        let (job, mut from) = (self.builder.job, self.grown(pixels, 0.0)?);
        job.limits.check(Limit::Pixels, area.area(), "A smart filter")?;
        job.spend(area.area().saturating_mul(2 * count as u64))?;
        from.premultiply();
        let (planes, frame) = (Vec::from_iter((0..=from.colors).map(|index| from.plane(index))), from.area);
        let (origin, share) = (frame.real().origin().to_vec2(), 1.0 / count as f32);
        let mut out = self.pool.filled(
            job,
            area.union(Rect::new(area.left, area.top, area.left + 1, area.top + 1)),
            from.colors,
            0.0,
        )?;
        let mut cuts = Vec::from_iter(out.planes_mut().map(|plane| plane.chunks_mut(area.width().max(1))));
        let rows = area.rows().map(move |y| (y, Vec::from_iter(cuts.iter_mut().flat_map(Iterator::next))));
        parallel::for_each(job, rows, |(y, mut outs)| {
            for (index, x) in (area.left..area.right).enumerate() {
                for place in
                    (0..count).filter_map(|step| source(Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5), step))
                {
                    let spot = Spot::new(place - origin, frame.width(), frame.height());
                    outs.iter_mut().zip(&planes).for_each(|(out, plane)| out[index] += spot.read(plane) * share);
                }
            }
            Ok(())
        })?;
        out.unpremultiply();
        Ok(out)
    }
}
