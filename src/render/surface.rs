//! Planes of floats over a rectangle: some colours, and then alpha.
//!
//! A canvas holds premultiplied colour. A layer's content, before it is blended, holds straight colour. A matte is a
//! surface with no colours.

use super::output::Emit;
use crate::base::{Buffer, Job, Rect, Result, Sample, simd};
use crate::raster::grid::{Grid, convert_all};
use macro_rules_attribute::apply;
use std::cell::RefCell;
use std::ops::Range;

/// Buffers that a thread's surfaces go back to, so that band after band works in the same cached memory.
#[derive(Default)]
pub struct Pool(RefCell<Vec<Buffer<f32>>>);

pub struct Surface<'a> {
    pub area: Rect,
    pub colors: usize,
    data: Buffer<f32>,
    pool: &'a Pool,
}

impl Pool {
    /// A surface that holds whatever was there before.
    pub fn take(&self, job: &Job, area: Rect, colors: usize) -> Result<Surface<'_>> {
        job.check()?;
        // However small a surface is, drawing on it costs about as much as this many pixels.
        job.spend(area.area().max(512))?;
        let len = usize::try_from(area.area()).unwrap_or(usize::MAX).saturating_mul(colors + 1);
        let mut spare = self.0.borrow_mut();
        let fitting = spare.iter().rposition(|buffer| buffer.len() >= len).or(spare.len().checked_sub(1));
        let mut data = fitting.map(|index| spare.remove(index)).unwrap_or_default();
        data.fit(job, len, "A band of the render")?;
        Ok(Surface { area, colors, data, pool: self })
    }

    /// A surface with every sample, alpha included, set to `value`.
    pub fn filled(&self, job: &Job, area: Rect, colors: usize, value: f32) -> Result<Surface<'_>> {
        let mut surface = self.take(job, area, colors)?;
        surface.planes_mut().for_each(|plane| plane.fill(value));
        Ok(surface)
    }
}

impl Drop for Surface<'_> {
    fn drop(&mut self) {
        self.pool.0.borrow_mut().push(std::mem::take(&mut self.data));
    }
}

impl<'a> Surface<'a> {
    #[inline]
    pub fn len(&self) -> usize {
        self.area.width() * self.area.height()
    }

    #[inline]
    pub fn plane(&self, index: usize) -> &[f32] {
        &self.data[index * self.len()..][..self.len()]
    }

    pub fn plane_mut(&mut self, index: usize) -> &mut [f32] {
        let len = self.len();
        &mut self.data[index * len..][..len]
    }

    pub fn alpha(&self) -> &[f32] {
        self.plane(self.colors)
    }

    pub fn alpha_mut(&mut self) -> &mut [f32] {
        self.plane_mut(self.colors)
    }

    pub fn planes_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        let len = self.len();
        self.data[..len * (self.colors + 1)].chunks_mut(len.max(1))
    }

    /// The colour planes, and alpha.
    #[inline]
    pub fn split_mut(&mut self) -> (std::slice::ChunksMut<'_, f32>, &mut [f32]) {
        let len = self.len();
        let (colors, rest) = self.data.split_at_mut(len * self.colors);
        (colors.chunks_mut(len.max(1)), &mut rest[..len])
    }

    pub fn pixel(&self, index: usize) -> [f32; 4] {
        std::array::from_fn(|channel| if channel < self.colors { self.data[channel * self.len() + index] } else { 0.0 })
    }

    pub fn set_pixel(&mut self, index: usize, color: [f32; 4]) {
        let len = self.len();
        (0..self.colors).for_each(|channel| self.data[channel * len + index] = color[channel]);
    }

    /// For each row that two surfaces share, where it lies in this one and in the other.
    pub fn shared_rows(&self, other: Rect) -> impl Iterator<Item = (Range<usize>, Range<usize>)> + use<> {
        let (own, shared) = (self.area, self.area.intersect(other));
        shared.rows().map(move |y| (own.span_of(shared, y), other.span_of(shared, y)))
    }

    /// A copy over another rectangle, clear where this one does not reach.
    pub fn crop(&self, job: &Job, area: Rect) -> Result<Self> {
        let is_inside = self.area.contains(area);
        let mut copy = if is_inside {
            self.pool.take(job, area, self.colors)?
        } else {
            self.pool.filled(job, area, self.colors, 0.0)?
        };
        (0..=self.colors).for_each(|plane| copy.copy_plane(plane, self, plane));
        Ok(copy)
    }

    pub fn into_cropped(self, job: &Job, area: Rect) -> Result<Self> {
        if area == self.area { Ok(self) } else { self.crop(job, area) }
    }

    pub fn copy_plane(&mut self, plane: usize, other: &Surface, from_plane: usize) {
        let (rows, from) = (self.shared_rows(other.area), other.plane(from_plane));
        let to = self.plane_mut(plane);
        rows.for_each(|(own, theirs)| to[own].copy_from_slice(&from[theirs]));
    }

    pub fn emit(&self, emit: &mut Emit<f32>) -> Result<()> {
        self.area.rows().try_for_each(|y| {
            let row = |plane: usize| &self.plane(plane.min(self.colors))[self.area.span_of(self.area, y)];
            emit(&std::array::from_fn::<_, 5, _>(row)[..=self.colors])
        })
    }

    /// The alpha alone.
    pub fn matte(&self, job: &Job) -> Result<Self> {
        let mut matte = self.pool.take(job, self.area, 0)?;
        matte.alpha_mut().copy_from_slice(self.alpha());
        Ok(matte)
    }

    /// The alpha alone, for blurs and distances.
    pub fn to_grid(&self, job: &Job) -> Result<Grid> {
        let mut grid = Grid::new(job, self.area)?;
        convert_all(self.alpha(), &mut grid.values, Sample::to);
        Ok(grid)
    }

    /// A rectangle around the centre in which every pixel is opaque, which may be empty.
    pub fn opaque_core(&self) -> Rect {
        let area = self.area;
        let (middle, y) = (area.width() / 2, area.top + (area.height() / 2) as i32);
        let Some(row) = self.alpha().chunks(area.width().max(1)).nth(area.height() / 2) else { return Rect::default() };
        let is_opaque = |alpha: &&f32| **alpha == 1.0;
        // A little narrower, it is mostly much taller.
        let [before, after] = [
            row[..middle].iter().rev().take_while(is_opaque).count(),
            row[middle..].iter().take_while(is_opaque).count(),
        ]
        .map(|run| (run - run / 32) as i32);
        let core = Rect { left: area.left + middle as i32 - before, right: area.left + middle as i32 + after, ..area };
        let is_whole = |y: &i32| is_all_opaque(&self.alpha()[area.span_of(core, *y)]);
        let (above, below) =
            ((area.top..y).rev().take_while(is_whole).count(), (y..area.bottom).take_while(is_whole).count());
        core.with_rows(y - above as i32..y + below as i32)
    }

    /// Multiplies alpha by that of a surface which covers this one.
    pub fn mask(&mut self, matte: &Surface) {
        let rows = self.shared_rows(matte.area);
        let alpha = self.alpha_mut();
        rows.for_each(|(own, theirs)| multiply(&mut alpha[own], &matte.alpha()[theirs]));
    }

    pub fn premultiply(&mut self) {
        let (colors, alpha) = self.split_mut();
        colors.for_each(|plane| multiply(plane, alpha));
    }

    pub fn unpremultiply(&mut self) {
        let (colors, alpha) = self.split_mut();
        colors.for_each(|plane| divide(plane, alpha));
    }

    /// Moves towards `other` where the two overlap, by `amount` times the alpha of a `matte` that covers `other`.
    pub fn mix(&mut self, other: &Surface, amount: f32, matte: Option<&Surface>) {
        let (own, shared) = (self.area, self.area.intersect(other.area));
        for (plane, to) in self.planes_mut().enumerate() {
            for y in shared.rows() {
                let weights = matte.map(|matte| &matte.alpha()[matte.area.span_of(shared, y)]);
                mix(
                    &mut to[own.span_of(shared, y)],
                    &other.plane(plane)[other.area.span_of(shared, y)],
                    amount,
                    weights,
                );
            }
        }
    }
}

#[apply(simd)]
fn is_all_opaque(alpha: &[f32]) -> bool {
    alpha.iter().fold(0, |differs, alpha| differs | (alpha.to_bits() ^ 1f32.to_bits())) == 0
}

#[apply(simd)]
fn multiply(values: &mut [f32], by: &[f32]) {
    values.iter_mut().zip(by).for_each(|(value, by)| *value *= by);
}

#[inline(always)]
pub fn straight(premultiplied: f32, alpha: f32) -> f32 {
    if alpha > 1e-7 { premultiplied / alpha } else { 0.0 }
}

#[apply(simd)]
fn divide(values: &mut [f32], alpha: &[f32]) {
    values.iter_mut().zip(alpha).for_each(|(value, alpha)| *value = straight(*value, *alpha));
}

#[inline(always)]
pub fn lerp(from: f32, to: f32, amount: f32) -> f32 {
    from * (1.0 - amount) + to * amount
}

#[apply(simd)]
fn mix(values: &mut [f32], other: &[f32], amount: f32, weights: Option<&[f32]>) {
    let pairs = values.iter_mut().zip(other);
    match weights {
        Some(weights) => {
            pairs.zip(weights).for_each(|((value, other), weight)| *value = lerp(*value, *other, amount * weight))
        }
        None => pairs.for_each(|(value, other)| *value = lerp(*value, *other, amount)),
    }
}
