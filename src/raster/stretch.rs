//! Planes at another size, one axis at a time.
//!
//! The filter reads nothing beyond the stored pixels, so their rectangle keeps a crisp edge. What share of a new pixel
//! lies inside that edge is given apart.

use super::resample::{PLAIN, cubic};
use crate::base::{Buffer, Job, Result, simd};
use macro_rules_attribute::apply;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Kernel {
    /// The mean of what a pixel covers.
    Area,
    /// Photoshop's Bicubic.
    Cubic,
}

/// New pixel `i` covers the stored ones from `origin + i * step` on.
#[derive(Clone, Copy)]
pub struct Ruler {
    pub origin: f64,
    pub step: f64,
    pub kernel: Kernel,
}

impl Ruler {
    fn centre(self, index: i32) -> f64 {
        self.origin + (f64::from(index) + 0.5) * self.step
    }

    fn reach(self) -> f64 {
        if self.kernel == Kernel::Area { (self.step + 1.0) / 2.0 } else { 2.0 * self.step.max(1.0) }
    }

    /// The stored pixels that some new ones read, however far those go.
    pub fn source(self, new: Range<i32>) -> Range<i32> {
        let nearest = |place: f64| (place + 0.5).floor() as i32;
        nearest(self.centre(new.start) - self.reach())..nearest(self.centre(new.end - 1) + self.reach())
    }
}

pub struct Taps {
    /// The stored pixels that are read.
    pub source: Range<i32>,
    count: usize,
    /// For each new pixel, where in `source` its weights start.
    starts: Vec<usize>,
    weights: Buffer<f32>,
    pub coverage: Vec<f32>,
}

impl Taps {
    /// Neither range is empty.
    pub fn new(job: &Job, ruler: Ruler, new: Range<i32>, stored: Range<i32>) -> Result<Self> {
        let wanted = ruler.source(new.clone());
        let first = wanted.start.clamp(stored.start, stored.end - 1);
        let source = first..wanted.end.clamp(first + 1, stored.end);
        let count = ((2.0 * ruler.reach()).ceil() as usize).clamp(1, source.len());
        let mut weights = job.alloc::<f32>(new.len() as u64 * count as u64, "A filter")?;
        let (mut starts, mut coverage, Ruler { step, kernel, .. }) = (Vec::new(), Vec::new(), ruler);
        let (least, most) = (f64::from(stored.start), f64::from(stored.end));
        for (index, weights) in new.zip(weights.chunks_mut(count)) {
            let centre = ruler.centre(index);
            let overlap = |from: f64, to: f64| (to.min(centre + step / 2.0) - from.max(centre - step / 2.0)).max(0.0);
            let start = ruler.source(index..index + 1).start.clamp(source.start, source.end - count as i32);
            for (weight, place) in weights.iter_mut().zip((start..).map(f64::from)) {
                *weight = match kernel {
                    Kernel::Area => overlap(place, place + 1.0) as f32,
                    Kernel::Cubic => cubic(((place + 0.5 - centre.clamp(least, most)) / step.max(1.0)) as f32, PLAIN),
                };
            }
            let total = weights.iter().sum::<f32>().max(1e-9);
            weights.iter_mut().for_each(|weight| *weight /= total);
            starts.push((start - source.start) as usize);
            coverage.push((overlap(least, most) / step) as f32);
        }
        Ok(Self { source, count, starts, weights, coverage })
    }

    fn each(&self) -> impl Iterator<Item = (usize, &[f32])> {
        self.starts.iter().copied().zip(self.weights.chunks_exact(self.count))
    }
}

/// `plane` covers the sources of both, and `between` is working room.
pub fn stretch(job: &Job, plane: &[f32], taps: [&Taps; 2], between: &mut Buffer<f32>, out: &mut [f32]) -> Result<()> {
    let [columns, rows] = taps;
    // Filtering across is the slow way, so it takes whichever rows are fewer.
    if rows.starts.len() < rows.source.len() {
        let between = between.fit(job, columns.source.len() * rows.starts.len(), "Resampled rows")?;
        down(rows, plane, between);
        across(columns, between, out);
    } else {
        let between = between.fit(job, columns.starts.len() * rows.source.len(), "Resampled rows")?;
        across(columns, plane, between);
        down(rows, between, out);
    }
    Ok(())
}

fn across(taps: &Taps, plane: &[f32], out: &mut [f32]) {
    for (row, out) in plane.chunks_exact(taps.source.len()).zip(out.chunks_exact_mut(taps.starts.len())) {
        for (out, (start, weights)) in out.iter_mut().zip(taps.each()) {
            *out = row[start..].iter().zip(weights).map(|(value, weight)| value * weight).sum();
        }
    }
}

#[apply(simd)]
fn down(taps: &Taps, plane: &[f32], out: &mut [f32]) {
    let width = plane.len() / taps.source.len();
    for (out, (start, weights)) in out.chunks_exact_mut(width).zip(taps.each()) {
        out.fill(0.0);
        for (row, weight) in plane[start * width..].chunks_exact(width).zip(weights) {
            out.iter_mut().zip(row).for_each(|(out, value)| *out += value * weight);
        }
    }
}
