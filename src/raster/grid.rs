//! Planes of 16-bit coverage, with the blurs and distances that effects and feathers are made from.
//!
//! All sums are integers, and a blur gives only the pixels that it had every input for. So a pixel has the same value
//! whatever band it is drawn in. No cost grows with a radius.

use crate::base::{Buffer, Job, Limit, Rect, Result, Sample, simd};
use macro_rules_attribute::apply;

const SOLID: u16 = u16::MAX;
/// Steps of distance in one pixel.
pub const PIXEL: u32 = 4080;
const FAR: u32 = 1 << 30;

pub struct Grid<T = u16> {
    pub area: Rect,
    pub values: Buffer<T>,
}

impl<T: bytemuck::Pod> Grid<T> {
    pub fn new(job: &Job, area: Rect) -> Result<Self> {
        job.check()?;
        job.limits.check(Limit::Pixels, area.area(), "An effect or a feather")?;
        job.spend(area.area())?;
        Ok(Self { area, values: job.alloc(area.area(), "An effect or a feather")? })
    }

    /// A copy over another rectangle, zero where this one does not reach.
    pub fn crop(&self, job: &Job, area: Rect) -> Result<Self> {
        let (mut copy, shared) = (Self::new(job, area)?, area.intersect(self.area));
        shared.rows().for_each(|y| copy.values[area.span_of(shared, y)].copy_from_slice(self.row(shared, y)));
        Ok(copy)
    }

    pub fn row(&self, part: Rect, y: i32) -> &[T] {
        &self.values[self.area.span_of(part, y)]
    }

    pub fn map<O: bytemuck::Pod>(&self, job: &Job, convert: impl Fn(T) -> O) -> Result<Grid<O>> {
        let mut grid = Grid::new(job, self.area)?;
        convert_all(&self.values, &mut grid.values, convert);
        Ok(grid)
    }

    /// The values over `area`, each read at `offset` towards its neighbours on the right and below.
    pub fn sampled(&self, job: &Job, area: Rect, offset: [f32; 2], convert: impl Fn(T) -> f32) -> Result<Grid<f32>> {
        let mut out = Grid::new(job, area)?;
        for (dx, dy) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
            let weight = (1.0 - dx as f32 - offset[0]).abs() * (1.0 - dy as f32 - offset[1]).abs();
            for (y, out) in area.rows().zip(out.values.chunks_mut(area.width().max(1))).filter(|_| weight > 0.0) {
                out.iter_mut()
                    .zip(self.row(area.shift(dx, dy), y + dy))
                    .for_each(|(out, value)| *out += weight * convert(*value));
            }
        }
        Ok(out)
    }

    pub fn shifted(self, dx: i32, dy: i32) -> Self {
        Self { area: self.area.shift(dx, dy), ..self }
    }
}

#[apply(simd)]
pub fn convert_all<T: Copy, O>(values: &[T], out: &mut [O], convert: impl Fn(T) -> O) {
    out.iter_mut().zip(values).for_each(|(out, value)| *out = convert(*value));
}

/// A box of `width` samples, whose two end samples count less by `trim`.
#[derive(Clone, Copy)]
struct Window {
    width: usize,
    scale: f32,
    trim: f32,
}

impl Window {
    #[inline(always)]
    fn mean(self, sum: u32, first: u16, last: u16) -> u16 {
        let mean = sum as i32 as f32 * self.scale - (i32::from(first) + i32::from(last)) as f32 * self.trim;
        u16::from_unit(mean * (1.0 / 65535.0))
    }
}

impl Grid {
    pub fn inverted(mut self) -> Self {
        self.values.iter_mut().for_each(|value| *value = SOLID - *value);
        self
    }

    /// The blur of every effect: a triangle of weights `size - |i|`, which is two boxes. It loses `tent_width - 1` on
    /// each side. For a size that is not whole, the boxes' ends count as much as gives the same variance.
    pub fn tent(self, job: &Job, size: f32) -> Result<Self> {
        let (whole, variance) = (size.floor(), |side: f32| (side * side - 1.0) / 12.0);
        let end = whole * (variance(size) - variance(whole)) / ((whole + 1.0).powi(2) / 2.0 - 2.0 * variance(size));
        let scale = 1.0 / (whole + 2.0 * end);
        let trim = if size == whole { 0.0 } else { (1.0 - end) * scale };
        if size <= 1.0 { Ok(self) } else { self.blur(job, Window { width: tent_width(size) as usize, scale, trim }, 2) }
    }

    /// A mask's feather: nearly a Gaussian whose deviation is the radius. It loses `feather_reach` on each side.
    pub fn feather(self, job: &Job, radius: f32) -> Result<Self> {
        let (half, share) = feather_box(radius);
        let (narrow, wide) = ((1.0 - share) / (2 * half + 1) as f32, share / (2 * half + 3) as f32);
        self.blur(job, Window { width: 2 * half as usize + 3, scale: narrow + wide, trim: narrow }, 3)
    }

    fn blur(mut self, job: &Job, window: Window, passes: usize) -> Result<Self> {
        let lost = (window.width - 1) * passes;
        let mut out = Self::new(job, self.area.grow(-(lost as i32) / 2))?;
        let (width, mut height) = (self.area.width(), self.area.height());
        if out.area.is_empty() {
            return Ok(out);
        }
        let mut sums = job.alloc::<u32>(width as u64 + 1, "A blur")?;
        for _ in 0..passes {
            job.check()?;
            box_down(&mut self.values[..width * height], width, window, &mut sums[..width]);
            height -= window.width - 1;
        }
        let mut lanes = job.alloc::<u16>(2 * width as u64, "A blur")?;
        let (rows, kept) = (&self.values[..width * height], width - lost);
        for (y, row) in rows.chunks(width).enumerate() {
            // Beside a straight edge, and far from any, each row is like the last.
            if y > 0 && rows[(y - 1) * width..].starts_with(row) {
                out.values.copy_within((y - 1) * kept..y * kept, y * kept);
                continue;
            }
            let (mut from, mut to) = lanes.split_at_mut(width);
            from.copy_from_slice(row);
            for _ in 0..passes {
                let len = from.len() - (window.width - 1);
                box_across(from, window, &mut sums, &mut to[..len]);
                (from, to) = (&mut to[..len], from);
            }
            out.values[y * kept..][..kept].copy_from_slice(from);
        }
        Ok(out)
    }

    /// The distance to the covered pixels, in `PIXEL`s. Each counts as being as far away as it is uncovered.
    pub fn distance(&self, job: &Job) -> Result<Grid<u32>> {
        self.chamfer(job, PIXEL as f32, |level| (255 - level) * (PIXEL / 255))
    }

    /// Photoshop measures along straight, diagonal and knight's steps, and not as the crow flies.
    pub fn chamfer(&self, job: &Job, step: f32, start: impl Fn(u32) -> u32) -> Result<Grid<u32>> {
        let mut grid = self.map(job, |value| match (u32::from(value) + 128) / 257 {
            0 => FAR,
            level => start(level),
        })?;
        let (costs, width) =
            ([1.0, 2f32.sqrt(), 5f32.sqrt()].map(|length| (length * step).round() as u32), self.area.width());
        for _ in (0..2).filter(|_| width > 0) {
            job.check()?;
            sweep(&mut grid.values, width, costs);
            grid.values.reverse();
        }
        Ok(grid)
    }
}

pub fn tent_width(size: f32) -> i32 {
    size as i32 + if size.fract() == 0.0 { 0 } else { 2 }
}

/// Half the width of the widest box within a third of the variance, and the share of the next wider one.
fn feather_box(radius: f32) -> (i32, f32) {
    let variance = (radius * radius - 0.3).max(radius * radius / 2.0) / 3.0;
    let half = (((12.0 * variance + 1.0).sqrt() - 1.0) / 2.0).floor();
    (half as i32, (3.0 * variance - half * (half + 1.0)) / (2.0 * (half + 1.0)))
}

pub fn feather_reach(radius: f32) -> i32 {
    if radius > 0.0 { 3 * (feather_box(radius).0 + 1) } else { 0 }
}

/// In place: each result replaces the first row of its window.
fn box_down(values: &mut [u16], width: usize, window: Window, sums: &mut [u32]) {
    let span = (window.width - 1) * width;
    sums.fill(0);
    for row in values[..span].chunks_exact(width) {
        sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += u32::from(*value));
    }
    for start in (0..values.len() - span).step_by(width) {
        let (first, last) = values[start..].split_at_mut(span);
        slide_down(&mut first[..width], &last[..width], window, sums);
    }
}

/// A function of its own, so that the compiler knows that the rows are apart.
#[apply(simd)]
fn slide_down(first: &mut [u16], last: &[u16], window: Window, sums: &mut [u32]) {
    for ((first, last), sum) in first.iter_mut().zip(last).zip(sums) {
        let whole = *sum + u32::from(*last);
        *sum = whole - u32::from(*first);
        *first = window.mean(whole, *first, *last);
    }
}

#[apply(simd)]
fn box_across(row: &[u16], window: Window, sums: &mut [u32], out: &mut [u16]) {
    let mut sum = 0u32;
    sums[0] = 0;
    for (total, value) in sums[1..].iter_mut().zip(row) {
        sum = sum.wrapping_add(u32::from(*value));
        *total = sum;
    }
    let (totals, ends) = (sums.iter().zip(&sums[window.width..]), row.iter().zip(&row[window.width - 1..]));
    for ((out, (before, through)), (first, last)) in out.iter_mut().zip(totals).zip(ends) {
        *out = window.mean(through.wrapping_sub(*before), *first, *last);
    }
}

/// Carries distances down and to the right.
#[apply(simd)]
fn sweep(values: &mut [u32], width: usize, costs: [u32; 3]) {
    let [straight, diagonal, knight] = costs;
    for start in (0..values.len()).step_by(width) {
        let (above, rest) = values.split_at_mut(start);
        let row = &mut rest[..width];
        for (up, aside, cost) in [(1, 0, straight), (1, 1, diagonal), (1, 2, knight), (2, 1, knight)] {
            let Some(from) = start.checked_sub(up * width).filter(|_| aside < width) else { continue };
            let from = &above[from..from + width];
            row[aside..].iter_mut().zip(from).for_each(|(own, other)| *own = (*own).min(other + cost));
            if aside > 0 {
                row.iter_mut().zip(&from[aside..]).for_each(|(own, other)| *own = (*own).min(other + cost));
            }
        }
        let mut left = FAR;
        for own in row {
            left = (*own).min(left + straight);
            *own = left;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dot(job: &Job) -> Grid {
        let mut grid = Grid::new(job, Rect::new(-6, -6, 7, 7)).unwrap();
        grid.values[6 * 13 + 6] = SOLID;
        grid
    }

    #[test]
    fn a_tent_has_triangular_weights() {
        let job = Job::default();
        let blurred = dot(&job).tent(&job, 3.0).unwrap();
        assert_eq!(blurred.area, Rect::new(-4, -4, 5, 5));
        let weights: Vec<_> = blurred.row(blurred.area, 0).iter().map(|value| (value.unit() * 81.0).round()).collect();
        assert_eq!(weights, [0.0, 0.0, 3.0, 6.0, 9.0, 6.0, 3.0, 0.0, 0.0]);
    }

    #[test]
    fn a_tent_of_any_size_has_the_variance_of_its_size() {
        let job = Job::default();
        let blurred = dot(&job).tent(&job, 1.5).unwrap();
        let weighted =
            blurred.values.iter().enumerate().map(|(at, value)| value.unit() * ((at % 9) as f32 - 4.0).powi(2));
        assert!((weighted.sum::<f32>() - (1.5 * 1.5 - 1.0) / 6.0).abs() < 1e-3);
    }

    #[test]
    fn distance_goes_by_straight_diagonal_and_knights_steps() {
        let job = Job::default();
        let distance = dot(&job).distance(&job).unwrap();
        let at = |x, y| distance.row(Rect::new(x, y, x + 1, y + 1), y)[0] as f32 / PIXEL as f32;
        for (got, wanted) in [(at(-5, 0), 5.0), (at(3, -3), 18f32.sqrt()), (at(-3, 1), 5f32.sqrt() + 1.0)] {
            assert!((got - wanted).abs() < 1e-3);
        }
    }
}
