//! One axis of a change of size: a box filter by a whole factor, down to two to four times the target, and then Lanczos 3.
//! These are the steps that sharp takes, so the two agree closely.

use crate::base::{Buffer, Job, Result, simd};
use macro_rules_attribute::apply;
use std::f64::consts::PI;
use std::ops::Range;

/// Rows are filtered across side by side, one in each lane of a vector.
pub const LANES: usize = 8;
/// Columns are filtered down this many at a time, so a row's length is rounded up to it.
pub const RUN: usize = 32;
/// The most rows whose bytes add up within 16 bits.
const LARGEST_BOX: usize = 256;

pub struct Axis {
    pub factor: usize,
    /// The length after the box filter.
    pub boxed: usize,
    pub taps: usize,
    starts: Vec<usize>,
    weights: Buffer<f32>,
}

/// `sine` is that of a third of πx, from which the other one follows.
fn lanczos3(x: f64, sine: f64) -> f64 {
    match x.abs() {
        ..1e-6 => 1.0,
        3.0.. => 0.0,
        x => 3.0 * sine * sine * (3.0 - 4.0 * sine * sine) / (PI * x).powi(2),
    }
}

impl Axis {
    pub fn new(job: &Job, from: usize, to: usize) -> Result<Self> {
        let factor = (from / to / 2).clamp(1, LARGEST_BOX);
        let (boxed, scale) = (from.div_ceil(factor), from as f64 / factor as f64 / to as f64);
        let reach = if from == to { 0.5 } else { 3.0 * scale.max(1.0) };
        let span = (2.0 * reach).ceil() as usize;
        let taps = span.min(boxed);
        let (mut starts, mut weights) = (Vec::with_capacity(to), job.alloc::<f32>((to * taps) as u64, "A filter")?);
        let step = 1.0 / scale.max(1.0);
        let turn = (PI / 3.0 * step).sin_cos();
        for (index, weights) in weights.chunks_mut(taps).enumerate() {
            let center = (index as f64 + 0.5) * scale - 0.5;
            let first = (center - reach).ceil() as isize;
            let start = first.clamp(0, (boxed - taps) as isize);
            let (mut sine, mut cosine) = (PI / 3.0 * (first as f64 - center) * step).sin_cos();
            // Past the ends, the end pixels repeat.
            for place in first..first + span as isize {
                weights[(place.clamp(0, boxed as isize - 1) - start) as usize] +=
                    lanczos3((place as f64 - center) * step, sine) as f32;
                (sine, cosine) = (sine * turn.1 + cosine * turn.0, cosine * turn.1 - sine * turn.0);
            }
            let total: f32 = weights.iter().sum();
            weights.iter_mut().for_each(|weight| *weight /= total);
            starts.push(start as usize);
        }
        Ok(Self { factor, boxed, taps, starts, weights })
    }

    pub fn start(&self, index: usize) -> usize {
        self.starts.get(index).copied().unwrap_or(self.boxed)
    }

    /// How many outputs need nothing past the first `available` boxed samples.
    pub fn ready(&self, available: usize) -> usize {
        self.starts.partition_point(|start| start + self.taps <= available)
    }

    fn weights(&self, index: usize) -> &[f32] {
        &self.weights[index * self.taps..][..self.taps]
    }
}

/// One plane of the rows that have been boxed.
pub struct Window<'a> {
    pub samples: &'a [f32],
    pub stride: usize,
    pub first_row: usize,
}

/// Filters down, to as many as `LANES` rows. A few columns are finished at a time, while they are in the first cache.
#[apply(simd)]
pub fn down(axis: &Axis, window: &Window, rows: Range<usize>, out: &mut [[f32; LANES]]) {
    let mut tile = [[0.0; RUN]; LANES];
    for (left, out) in (0..).step_by(RUN).zip(out.as_chunks_mut::<RUN>().0) {
        for (y, sums) in rows.clone().zip(&mut tile) {
            let (mut at, mut own) = ((axis.starts[y] - window.first_row) * window.stride + left, [0.0; RUN]);
            for weight in axis.weights(y) {
                for (sum, value) in own.iter_mut().zip(&window.samples[at..at + RUN]) {
                    *sum += value * weight;
                }
                at += window.stride;
            }
            *sums = own;
        }
        weave(&tile, out);
    }
}

#[inline(always)]
fn weave([a, b, c, d, e, f, g, h]: &[[f32; RUN]; LANES], out: &mut [[f32; LANES]; RUN]) {
    for (x, out) in out.iter_mut().enumerate() {
        *out = [a[x], b[x], c[x], d[x], e[x], f[x], g[x], h[x]];
    }
}

/// Filters those across. `between` is as long as a row of the result, and `out` takes the rows one after another.
#[apply(simd)]
pub fn across(axis: &Axis, columns: &[[f32; LANES]], between: &mut [[f32; LANES]], out: &mut [f32]) {
    for ((out, start), weights) in between.iter_mut().zip(&axis.starts).zip(axis.weights.chunks_exact(axis.taps)) {
        let mut sums = [0.0; LANES];
        for (values, weight) in columns[*start..].iter().zip(weights) {
            for (sum, value) in sums.iter_mut().zip(values) {
                *sum += value * weight;
            }
        }
        *out = sums;
    }
    for (lane, row) in out.chunks_mut(between.len()).enumerate().take(LANES) {
        row.iter_mut().zip(&*between).for_each(|(out, sums)| *out = sums[lane]);
    }
}
