//! One axis of a change of size: a box filter by a whole factor, down to two to four times the target, and then Lanczos 3.
//! These are the steps that sharp takes, so the two agree closely.

use crate::base::{Buffer, Job, Result, simd};
use macro_rules_attribute::apply;
use std::f64::consts::PI;

/// Weights come in whole vectors, so a row needs this much slack after it.
pub const LANES: usize = 8;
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

fn lanczos3(x: f64) -> f64 {
    match x.abs() {
        0.0 => 1.0,
        3.0.. => 0.0,
        x => {
            // sin(3t) from sin(t), which saves a call.
            let sine = (PI * x / 3.0).sin();
            3.0 * sine * sine * (3.0 - 4.0 * sine * sine) / (PI * x).powi(2)
        }
    }
}

impl Axis {
    pub fn new(job: &Job, from: usize, to: usize) -> Result<Self> {
        let factor = (from / to / 2).clamp(1, LARGEST_BOX);
        let (boxed, scale) = (from.div_ceil(factor), from as f64 / factor as f64 / to as f64);
        let reach = if from == to { 0.5 } else { 3.0 * scale.max(1.0) };
        let span = (2.0 * reach).ceil() as usize;
        let taps = span.min(boxed);
        let stride = taps.next_multiple_of(LANES);
        let (mut starts, mut weights) = (Vec::with_capacity(to), job.alloc::<f32>((to * stride) as u64, "A filter")?);
        for (index, weights) in weights.chunks_mut(stride).enumerate() {
            let center = (index as f64 + 0.5) * scale - 0.5;
            let first = (center - reach).ceil() as isize;
            let start = first.clamp(0, (boxed - taps) as isize);
            // Past the ends, the end pixels repeat.
            for place in first..first + span as isize {
                weights[(place.clamp(0, boxed as isize - 1) - start) as usize] +=
                    lanczos3((place as f64 - center) / scale.max(1.0)) as f32;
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

    pub fn weights(&self, index: usize) -> &[f32] {
        &self.weights[index * self.taps.next_multiple_of(LANES)..][..self.taps]
    }
}

/// Filters down: `rows` are as many rows as there are weights, each as long as `out`.
#[apply(simd)]
pub fn down(rows: &[f32], weights: &[f32], out: &mut [f32]) {
    const RUN: usize = 4 * LANES;
    let stride = out.len();
    let (runs, rest) = out.as_chunks_mut::<RUN>();
    for (index, out) in runs.iter_mut().enumerate() {
        let mut sums = [0.0; RUN];
        for (row, weight) in rows.chunks_exact(stride).zip(weights) {
            sums.iter_mut().zip(&row[index * RUN..][..RUN]).for_each(|(sum, value)| *sum += value * weight);
        }
        *out = sums;
    }
    for (column, out) in (stride / RUN * RUN..).zip(rest) {
        *out = rows.chunks_exact(stride).zip(weights).map(|(row, weight)| row[column] * weight).sum();
    }
}

/// Filters across. `row` has `LANES` zeros after it.
#[apply(simd)]
pub fn across(axis: &Axis, row: &[f32], out: &mut [f32]) {
    // The usual counts of vectors are known when compiling, which leaves no loop within a pixel.
    match axis.taps.div_ceil(LANES) {
        1 => across_by(axis, 1, row, out),
        2 => across_by(axis, 2, row, out),
        3 => across_by(axis, 3, row, out),
        vectors => across_by(axis, vectors, row, out),
    }
}

/// Lanes are added up for many pixels at a time, since adding those of one is as slow as filtering it.
#[inline(always)]
fn across_by(axis: &Axis, vectors: usize, row: &[f32], out: &mut [f32]) {
    const RUN: usize = 64;
    let (stride, mut halves) = (vectors * LANES, [[0f32; 4]; RUN]);
    for ((out, starts), weights) in
        out.chunks_mut(RUN).zip(axis.starts.chunks(RUN)).zip(axis.weights.chunks(RUN * stride))
    {
        for ((half, start), weights) in halves.iter_mut().zip(starts).zip(weights.chunks_exact(stride)) {
            let mut sums = [0.0; LANES];
            for (values, weights) in
                row[*start..][..stride].as_chunks::<LANES>().0.iter().zip(weights.as_chunks::<LANES>().0)
            {
                (0..LANES).for_each(|lane| sums[lane] += values[lane] * weights[lane]);
            }
            *half = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
        }
        out.iter_mut().zip(&halves).for_each(|(out, half)| *out = (half[0] + half[2]) + (half[1] + half[3]));
    }
}
