//! Linear filters on a plane of floats, whose edges repeat.

use super::field::Field;
use crate::base::{Buffer, Job, Result, parallel, simd};
use kurbo::Vec2;
use macro_rules_attribute::apply;
use std::collections::BTreeMap;

/// Past this deviation a Gaussian is three boxes, whose cost does not grow with it.
const WIDEST_BELL: f64 = 6.0;

/// Weights, by the rows and the columns from a pixel to the one that they read.
#[derive(Default)]
pub struct Taps(BTreeMap<(isize, isize), f32>);

impl Taps {
    /// Shares a weight among the pixels around an offset.
    pub fn add(&mut self, offset: Vec2, weight: f64) {
        let offset = (offset * 4096.0).round() / 4096.0;
        let (corner, rest) = (offset.floor(), offset - offset.floor());
        for (dx, dy) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
            let share = (1.0 - dx as f64 - rest.x).abs() * (1.0 - dy as f64 - rest.y).abs();
            if share > 0.0 {
                *self.0.entry((corner.y as isize + dy, corner.x as isize + dx)).or_default() += (weight * share) as f32;
            }
        }
    }

    pub fn apply(&self, job: &Job, plane: &mut [f32], width: usize) -> Result<()> {
        job.spend((plane.len() as u64).saturating_mul(1 + self.0.len() as u64 / 8))?;
        let copy = copy_of(job, plane)?;
        let source = Field::new(&copy, width);
        parallel::for_each(job, plane.chunks_mut(width).enumerate(), |(y, out)| {
            out.fill(0.0);
            self.0.iter().for_each(|((dy, dx), weight)| add_shifted(out, source.row(y as isize + dy), *dx, *weight));
            Ok(())
        })
    }
}

pub fn copy_of(job: &Job, plane: &[f32]) -> Result<Buffer<f32>> {
    let mut copy = job.alloc(plane.len() as u64, "A filter")?;
    copy.copy_from_slice(plane);
    Ok(copy)
}

#[apply(simd)]
fn add_shifted(out: &mut [f32], row: &[f32], dx: isize, weight: f32) {
    let len = row.len();
    let (before, after) = ((-dx).clamp(0, len as isize) as usize, dx.clamp(0, len as isize) as usize);
    out[..before].iter_mut().for_each(|out| *out += row[0] * weight);
    out[before..].iter_mut().zip(&row[after..]).for_each(|(out, value)| *out += value * weight);
    out[len - after..].iter_mut().for_each(|out| *out += row[len - 1] * weight);
}

/// The mean over a square that reaches `radius` pixels each way. A fraction counts the next pixel in part.
pub fn box_blur(job: &Job, plane: &mut [f32], width: usize, radius: f64) -> Result<()> {
    job.spend(2 * plane.len() as u64 + 2 * radius as u64 * (width + plane.len() / width) as u64)?;
    let (reach, part, scale) = (radius as isize, radius.fract(), 1.0 / (2.0 * radius + 1.0));
    let mut across = job.alloc::<f32>(plane.len() as u64, "A filter")?;
    parallel::for_each(job, across.chunks_mut(width).zip(plane.chunks(width)), |(out, row)| {
        let at = |x: isize| f64::from(row[x.clamp(0, width as isize - 1) as usize]);
        let mut sum: f64 = (-reach..=reach).map(at).sum();
        for (x, out) in (0..).zip(out) {
            let next = at(x + reach + 1);
            *out = ((sum + part * (at(x - reach - 1) + next)) * scale) as f32;
            sum += next - at(x - reach);
        }
        Ok(())
    })?;
    let (source, mut sums) = (Field::new(&across, width), job.alloc::<f64>(width as u64, "A filter")?);
    (-reach..=reach)
        .for_each(|y| sums.iter_mut().zip(source.row(y)).for_each(|(sum, value)| *sum += f64::from(*value)));
    for (y, out) in (0..).zip(plane.chunks_mut(width)) {
        job.check()?;
        let rows = source.row(y - reach - 1).iter().zip(source.row(y - reach)).zip(source.row(y + reach + 1));
        for ((out, sum), ((before, first), next)) in out.iter_mut().zip(sums.iter_mut()).zip(rows) {
            *out = ((*sum + part * f64::from(before + next)) * scale) as f32;
            *sum += f64::from(*next) - f64::from(*first);
        }
    }
    Ok(())
}

pub fn gaussian_reach(deviation: f64) -> i32 {
    (3.0 * deviation) as i32 + 3
}

pub fn gaussian(job: &Job, plane: &mut [f32], width: usize, deviation: f64) -> Result<()> {
    if deviation > WIDEST_BELL {
        // The whole radius whose box has a third of the variance or just under, and the part that makes up the rest.
        let variance = deviation * deviation / 3.0;
        let whole = (((12.0 * variance + 1.0).sqrt() - 1.0) / 2.0).floor();
        let part =
            (2.0 * whole + 1.0) * (variance - whole * (whole + 1.0) / 3.0) / (2.0 * ((whole + 1.0).powi(2) - variance));
        return (0..3).try_for_each(|_| box_blur(job, plane, width, whole + part));
    }
    let reach = (3.0 * deviation).ceil() as i32;
    let bell = || (-reach..=reach).map(f64::from).map(|at| (at, (-at * at / (2.0 * deviation * deviation)).exp()));
    let total: f64 = bell().map(|(_, weight)| weight).sum();
    [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)].into_iter().try_for_each(|way| {
        let mut taps = Taps::default();
        bell().for_each(|(at, weight)| taps.add(way * at, weight / total));
        taps.apply(job, plane, width)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gaussian_has_its_deviation_on_both_sides_of_the_change_of_method() {
        for deviation in [2.0, 5.9, 6.1, 20.5] {
            let mut row = vec![0.0; 201];
            row[100] = 1.0;
            gaussian(&Job::default(), &mut row, 201, deviation).unwrap();
            let variance: f64 = (-100..).zip(&row).map(|(at, weight)| f64::from(at * at) * f64::from(*weight)).sum();
            assert!((variance.sqrt() / deviation - 1.0).abs() < 0.02, "{deviation}: {}", variance.sqrt());
        }
    }
}
