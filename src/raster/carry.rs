//! A plane of floats, taken through an affine transform.

use super::resample::{PLAIN, cubic};
use super::stretch::{Kernel, Ruler, Taps, stretch};
use crate::base::{Buffer, Job, Limit, Rect, Result, parallel};
use kurbo::{Affine, Point};

#[derive(Clone, Copy)]
pub struct Carriage {
    pub from: Rect,
    pub to: Rect,
    pub transform: Affine,
    /// Samples are picked and never mixed, as a palette's indexes have to be.
    pub picks: bool,
}

/// The shift of a transform that only moves by whole pixels.
pub fn whole_shift(transform: Affine) -> Option<(i32, i32)> {
    let [a, b, c, d, dx, dy] = transform.as_coeffs();
    ([a, b, c, d, dx.fract(), dy.fract()] == [1.0, 0.0, 0.0, 1.0, 0.0, 0.0]).then_some((dx as i32, dy as i32))
}

/// Whether a transform keeps left and top as they are.
pub fn is_upright(transform: Affine) -> bool {
    let [a, b, c, d, ..] = transform.as_coeffs();
    a > 0.0 && d > 0.0 && b == 0.0 && c == 0.0
}

impl Carriage {
    /// Onto all the pixels that `from` touches.
    pub fn new(from: Rect, transform: Affine) -> Self {
        let to = Rect::around(transform.transform_rect_bbox(from.real()).inset(-1e-6));
        Self { from, to: if from.is_empty() { Rect::default() } else { to }, transform, picks: false }
    }

    /// `outside` is the level beyond the plane's edges.
    pub fn carry(self, job: &Job, plane: &[f32], outside: f32) -> Result<Buffer<f32>> {
        job.limits.check(Limit::Pixels, self.to.area(), "A transformed layer")?;
        job.spend(self.from.area() + self.to.area())?;
        let [a, b, c, d, ..] = self.transform.as_coeffs();
        let shrink = Affine::scale_non_uniform(a.hypot(b).min(1.0), c.hypot(d).min(1.0));
        let is_stretch = is_upright(self.transform) && whole_shift(self.transform).is_none();
        if !self.picks && !is_stretch && shrink.determinant() < 0.999 && !self.from.is_empty() {
            // The filter below reads four samples a side, and would miss the rest.
            let first = Self::new(self.from, shrink);
            let rest = Self { from: first.to, transform: self.transform * shrink.inverse(), ..self };
            return rest.carry(job, &first.carry(job, plane, outside)?, outside);
        }
        let mut out = job.alloc::<f32>(self.to.area(), "A transformed layer")?;
        if self.from.is_empty() || self.to.is_empty() {
            out.fill(outside);
        } else if is_stretch && !self.picks {
            self.stretch(job, plane, outside, &mut out)?;
        } else {
            self.sample(job, plane, outside, &mut out)?;
        }
        Ok(out)
    }

    fn stretch(self, job: &Job, plane: &[f32], outside: f32, out: &mut [f32]) -> Result<()> {
        let (Self { from, to, .. }, [across, _, _, down, left, top]) = (self, self.transform.inverse().as_coeffs());
        let ruler = |origin, step| Ruler { origin, step, kernel: Kernel::Cubic };
        let columns = Taps::new(job, ruler(left, across), to.left..to.right, from.left..from.right)?;
        let rows = Taps::new(job, ruler(top, down), to.rows(), from.rows())?;
        let read = Rect::new(columns.source.start, rows.source.start, columns.source.end, rows.source.end);
        let cut = Self { to: read, ..Self::new(from, Affine::IDENTITY) };
        let part = (read != from).then(|| cut.carry(job, plane, outside)).transpose()?;
        stretch(job, part.as_deref().unwrap_or(plane), [&columns, &rows], &mut Buffer::default(), out)?;
        for (row, down) in out.chunks_mut(to.width()).zip(&rows.coverage) {
            let soft = row.iter_mut().zip(&columns.coverage).filter(|(_, across)| *across * down < 1.0);
            soft.for_each(|(value, across)| *value = outside + (*value - outside) * across * down);
        }
        Ok(())
    }

    fn sample(self, job: &Job, plane: &[f32], outside: f32, out: &mut [f32]) -> Result<()> {
        let (Self { from, to, .. }, back) = (self, self.transform.inverse());
        let picks = self.picks || whole_shift(self.transform).is_some();
        let stored = |x: i64, y: i64| {
            let (x, y) = ((x - i64::from(from.left)) as u64, (y - i64::from(from.top)) as u64);
            if x < from.width() as u64 && y < from.height() as u64 {
                plane[y as usize * from.width() + x as usize]
            } else {
                outside
            }
        };
        let taps = |at: f64| {
            let first = (at.clamp(-1e12, 1e12) - 1.5).floor();
            (first as i64, [0.5, 1.5, 2.5, 3.5].map(|middle| cubic((first + middle - at) as f32, PLAIN)))
        };
        parallel::for_each(job, out.chunks_mut(to.width()).zip(to.rows()), |(row, y)| {
            for (x, out) in (to.left..).zip(row) {
                let at = back * Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
                *out = if picks {
                    stored(at.x.clamp(-1e12, 1e12).floor() as i64, at.y.clamp(-1e12, 1e12).floor() as i64)
                } else {
                    let ((left, across), (top, down)) = (taps(at.x), taps(at.y));
                    let line = |y: i64| (left..).zip(across).map(|(x, weight)| stored(x, y) * weight).sum::<f32>();
                    (top..).zip(down).map(|(y, weight)| line(y) * weight).sum()
                };
            }
            Ok(())
        })
    }
}
