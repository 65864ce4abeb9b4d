//! Filters that weigh each pixel's neighbours by their levels, on a plane of floats whose edges repeat.
//!
//! Faster ways are patented: a median from histograms of columns, and a surface blur from any histogram.

use super::convolve::copy_of;
use super::field::Field;
use crate::base::{Buffer, Job, Result, parallel, simd};
use crate::color::unit;
use macro_rules_attribute::apply;

/// Slides one histogram of the square along each row. Levels are rounded to `steps`.
pub fn median(job: &Job, plane: &mut [f32], width: usize, radius: usize, steps: u16) -> Result<()> {
    let (side, reach) = (2 * radius + 1, radius as isize);
    job.spend((plane.len() as u64 + (plane.len() / width * side) as u64).saturating_mul(side as u64))?;
    let mut levels = job.alloc::<u16>(plane.len() as u64, "A filter")?;
    levels.iter_mut().zip(&*plane).for_each(|(level, value)| *level = (unit(*value) * f32::from(steps) + 0.5) as u16);
    let (source, spares) = (Field::new(&levels, width), parallel::Spares::<Buffer<i32>>::default());
    parallel::for_each_with(job, &spares, plane.chunks_mut(width).enumerate(), |counts, (y, out)| {
        let counts = counts.fit(job, usize::from(steps) + 1, "A filter")?;
        counts.fill(0);
        let rows = Vec::from_iter((-reach..=reach).map(|dy| source.row(y as isize + dy)));
        let (half, mut middle, mut below) = ((side * side / 2) as i32, 0, 0);
        for x in -2 * reach..width as isize {
            for (column, change) in [(x + reach, 1), (x - reach - 1, -1)].into_iter().take(1 + usize::from(x > 0)) {
                let column = column.clamp(0, width as isize - 1) as usize;
                for level in rows.iter().map(|row| usize::from(row[column])) {
                    counts[level] += change;
                    below += change * i32::from(level < middle);
                }
            }
            let Some(out) = usize::try_from(x).ok().and_then(|x| out.get_mut(x)) else { continue };
            while below > half {
                middle -= 1;
                below -= counts[middle];
            }
            while below + counts[middle] <= half {
                below += counts[middle];
                middle += 1;
            }
            *out = middle as f32 / f32::from(steps);
        }
        Ok(())
    })
}

#[apply(simd)]
fn weigh(sums: &mut [f32], weights: &mut [f32], centres: &[f32], others: &[f32], farthest: f32) {
    for (((sum, total), centre), other) in sums.iter_mut().zip(weights).zip(centres).zip(others) {
        let weight = (farthest - (other - centre).abs()).max(0.0);
        (*sum, *total) = (*sum + weight * other, *total + weight);
    }
}

/// The mean over a square, in which a neighbour counts for less the more it differs, and for nothing from `farthest` on.
pub fn surface_blur(job: &Job, plane: &mut [f32], width: usize, radius: usize, farthest: f32) -> Result<()> {
    job.spend((plane.len() as u64).saturating_mul((2 * radius as u64 + 1).saturating_pow(2) / 8 + 1))?;
    let (copy, spares) = (copy_of(job, plane)?, parallel::Spares::<Buffer<f32>>::default());
    let (source, reach) = (Field::new(&copy, width), radius as isize);
    parallel::for_each_with(job, &spares, plane.chunks_mut(width).enumerate(), |room, (y, out)| {
        let (weights, padded) = room.fit(job, 2 * (width + radius), "A filter")?.split_at_mut(width);
        [&mut *out, weights].into_iter().for_each(|sums| sums.fill(0.0));
        for row in (-reach..=reach).map(|dy| source.row(y as isize + dy)) {
            job.check()?;
            padded[..radius].fill(row[0]);
            padded[radius..radius + width].copy_from_slice(row);
            padded[radius + width..].fill(row[width - 1]);
            padded.windows(width).for_each(|others| weigh(out, weights, source.row(y as isize), others, farthest));
        }
        out.iter_mut().zip(&*weights).for_each(|(sum, weight)| *sum /= weight.max(1e-9));
        Ok(())
    })
}

/// Gives each clear pixel the colour of about the nearest one that shows.
pub fn spread_colors<'a>(
    job: &Job,
    alpha: &[f32],
    width: usize,
    colors: impl Iterator<Item = &'a mut [f32]>,
) -> Result<()> {
    const NOWHERE: [i32; 2] = [-(1 << 29); 2];
    if alpha.iter().all(|alpha| *alpha > 0.0) || !alpha.iter().any(|alpha| *alpha > 0.0) {
        return Ok(());
    }
    let (mut nearest, height) = (job.alloc::<[i32; 2]>(alpha.len() as u64, "A filter")?, alpha.len() / width);
    let place = |index: usize| [(index % width) as i32, (index / width) as i32];
    nearest
        .iter_mut()
        .zip(alpha)
        .enumerate()
        .for_each(|(at, (own, alpha))| *own = if *alpha > 0.0 { place(at) } else { NOWHERE });
    let mut offer = |x: usize, y: usize, from: usize| {
        let distance =
            |[across, down]: [i32; 2]| (i64::from(across) - x as i64).pow(2) + (i64::from(down) - y as i64).pow(2);
        let (own, other) = (y * width + x, nearest[from]);
        if alpha[own] <= 0.0 && distance(other) < distance(nearest[own]) {
            nearest[own] = other;
        }
    };
    let (downwards, upwards) = ((0..height).map(|y| (y, y.saturating_sub(1))), (1..height).rev().map(|y| (y - 1, y)));
    for (y, before) in downwards.chain(upwards) {
        job.check()?;
        (0..width).for_each(|x| offer(x, y, before * width + x));
        (1..width).for_each(|x| offer(x, y, y * width + x - 1));
        (1..width).rev().for_each(|x| offer(x - 1, y, y * width + x));
    }
    for plane in colors {
        nearest.iter().enumerate().for_each(|(at, [x, y])| plane[at] = plane[*y as usize * width + *x as usize]);
    }
    Ok(())
}
