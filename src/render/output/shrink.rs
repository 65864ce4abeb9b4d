//! Shrinks a picture while it is decoded, so that no full-size bitmap exists.
//!
//! Rows are summed into boxes as they arrive. A window of boxed rows slides down the picture, and each output row is
//! filtered from it and only then converted. Colour is weighted by alpha throughout.

use super::lanczos::{self, Axis, LANES, RUN, Window};
use super::{Alpha, Converter, Picture, wave_rows};
use crate::base::{Buffer, Job, Rect, Result, Sample, parallel, simd};
use macro_rules_attribute::apply;

const WINDOW_BYTES: usize = 3 << 19;

pub fn shrink<P: Picture, O: Sample>(
    job: &Job,
    picture: &mut P,
    area: Rect,
    mut converter: Converter,
    out: &mut [[O; 4]],
    width: usize,
) -> Result<()> {
    let layout = picture.layout();
    let (across, down) = (Axis::new(job, area.width(), width)?, Axis::new(job, area.height(), out.len() / width)?);
    // The odd vector keeps the rows of a column from falling on the same lines of the cache.
    let plane_stride = across.boxed.next_multiple_of(RUN) + LANES;
    let stride = plane_stride * layout.planes();
    let band = picture.band_rows(area.width()).div_ceil(down.factor);
    // A wave may cost a request, so it is large. The window goes through it in steps that stay in the cache.
    let wave_rows = wave_rows(picture, band * down.factor);
    let step = (WINDOW_BYTES / 4 / stride).max(1).next_multiple_of(band * parallel::threads());
    let step = step.min(wave_rows / down.factor).min(down.boxed);
    let mut window = job.alloc::<f32>(((step + down.taps).min(down.boxed) * stride) as u64, "Shrunk rows")?;
    let boxes =
        Boxes { across: across.factor, down: down.factor, plane_stride, weigh: layout.alpha == Alpha::Straight };
    if boxes.weigh {
        converter.alpha = Alpha::Premultiplied;
    }

    let (box_spares, filter_spares) = (parallel::Spares::default(), parallel::Spares::default());
    // The boxed rows that the window holds, and the output rows already made.
    let (mut held, mut done) = (0..0, 0);
    let steps = |wave: Rect| wave.bands(step * down.factor).map(move |source| (wave, source));
    for (wave, source) in area.bands(wave_rows).flat_map(steps) {
        if source.top == wave.top {
            picture.prepare(job, wave)?;
        }
        let first = down.start(done).min(held.end);
        window.copy_within((first - held.start) * stride..held.len() * stride, 0);
        let fresh = (held.end - first) * stride;
        held = first..held.end + source.height().div_ceil(down.factor);
        let bands = source.bands(band * down.factor).zip(window[fresh..held.len() * stride].chunks_mut(band * stride));
        parallel::for_each_with(job, &box_spares, bands, |scratch, (band, out)| {
            boxes.fill(job, picture, band, scratch, out)
        })?;

        let ready = down.ready(held.end);
        let groups = out[done * width..ready * width].chunks_mut(LANES * width).enumerate();
        parallel::for_each_with(job, &filter_spares, groups, |scratch: &mut Buffer<[f32; LANES]>, (index, out)| {
            let (columns, rest) =
                scratch.fit(job, plane_stride + width * (1 + layout.planes()), "A row")?.split_at_mut(plane_stride);
            let (between, small) = rest.split_at_mut(width);
            let (small, top) = (small.as_flattened_mut(), done + index * LANES);
            for (plane, small) in small.chunks_mut(LANES * width).enumerate() {
                let window = Window { samples: &window[plane * plane_stride..], stride, first_row: held.start };
                lanczos::down(&down, &window, top..top + out.len() / width, columns);
                lanczos::across(&across, columns, between, small);
            }
            for (y, out) in out.chunks_mut(width).enumerate() {
                let row = |plane: usize| small.get((plane * LANES + y) * width..).and_then(|rest| rest.get(..width));
                converter.row(
                    &std::array::from_fn::<_, 5, _>(|plane| row(plane).unwrap_or_default())[..layout.planes()],
                    out,
                );
            }
            Ok(())
        })?;
        done = ready;
    }
    Ok(())
}

struct Boxes {
    across: usize,
    down: usize,
    plane_stride: usize,
    /// The colour is straight, and has to be multiplied by alpha.
    weigh: bool,
}

#[derive(Default)]
struct Scratch<S> {
    picture: S,
    byte_sums: Buffer<u16>,
    sums: Buffer<f32>,
}

impl Boxes {
    fn fill<P: Picture>(
        &self,
        job: &Job,
        picture: &P,
        band: Rect,
        scratch: &mut Scratch<P::Scratch>,
        out: &mut [f32],
    ) -> Result<()> {
        let (width, planes) = (band.width(), picture.layout().planes());
        let in_bytes = size_of::<P::Sample>() == 1 && !self.weigh;
        let byte_sums = scratch.byte_sums.fit(job, if in_bytes { width * planes } else { 0 }, "A row")?;
        let sums = scratch.sums.fit(job, if in_bytes { 0 } else { width * planes }, "A row")?;
        let (mut outs, mut summed, mut left) = (out.chunks_mut(self.plane_stride), 0, band.height());
        picture.rows(job, band, &mut scratch.picture, &mut |rows| {
            let weights = |plane: usize| rows.last().copied().filter(|_| self.weigh && plane + 1 < planes);
            if (self.across, self.down) == (1, 1) {
                rows.iter()
                    .zip(&mut outs)
                    .enumerate()
                    .for_each(|(plane, (row, out))| add(row, weights(plane), &mut out[..width], true));
                return job.check();
            }
            for (plane, row) in rows.iter().enumerate() {
                let place = plane * width..(plane + 1) * width;
                if in_bytes {
                    add_bytes(bytemuck::cast_slice(row), &mut byte_sums[place], summed == 0);
                } else {
                    add(row, weights(plane), &mut sums[place], summed == 0);
                }
            }
            (summed, left) = (summed + 1, left - 1);
            if summed == self.down || left == 0 {
                for (plane, out) in outs.by_ref().take(planes).enumerate() {
                    let place = plane * width..(plane + 1) * width;
                    if in_bytes {
                        box_bytes_across(&byte_sums[place], self.across, summed, out);
                    } else {
                        box_across(&sums[place], self.across, summed as f32, out);
                    }
                }
                summed = 0;
            }
            job.check()
        })
    }
}

#[apply(simd)]
fn add_bytes(row: &[u8], sums: &mut [u16], is_first: bool) {
    if is_first {
        sums.iter_mut().zip(row).for_each(|(sum, sample)| *sum = u16::from(*sample));
    } else {
        sums.iter_mut().zip(row).for_each(|(sum, sample)| *sum += u16::from(*sample));
    }
}

#[apply(simd)]
fn add<T: Sample>(row: &[T], alpha: Option<&[T]>, sums: &mut [f32], is_first: bool) {
    let pairs = sums.iter_mut().zip(row);
    let before = |sum: f32| if is_first { 0.0 } else { sum };
    match alpha {
        Some(alpha) => {
            pairs.zip(alpha).for_each(|((sum, sample), alpha)| *sum = before(*sum) + sample.unit() * alpha.unit())
        }
        None => pairs.for_each(|(sum, sample)| *sum = before(*sum) + sample.unit()),
    }
}

/// Each of `sums` is of `rows` bytes. WebAssembly cannot gather runs into vectors, so there one product adds up a run.
fn box_bytes_across(sums: &[u16], factor: usize, rows: usize, out: &mut [f32]) {
    let (full, mut done) = (255.0 * rows as f32, 0);
    if cfg!(target_arch = "wasm32") && (3..=8).contains(&factor) && rows * factor <= 257 {
        let (wanted, scale) = (u128::MAX >> (128 - 16 * factor), 1.0 / (full * factor as f32));
        for (out, run) in out.iter_mut().zip(sums.windows(8).step_by(factor)) {
            let run = bytemuck::pod_read_unaligned::<u128>(bytemuck::cast_slice(run)) & wanted;
            let total = (run as u64 + (run >> 64) as u64).wrapping_mul(0x0001_0001_0001_0001) >> 48;
            (*out, done) = (total as i32 as f32 * scale, done + 1);
        }
    }
    box_across(&sums[done * factor..], factor, full, &mut out[done..]);
}

trait Sum: Copy {
    fn total(run: &[Self]) -> f32;
}

impl Sum for u16 {
    #[inline(always)]
    fn total(run: &[Self]) -> f32 {
        run.iter().map(|sum| i32::from(*sum)).sum::<i32>() as f32
    }
}

impl Sum for f32 {
    #[inline(always)]
    fn total(run: &[Self]) -> f32 {
        run.iter().sum()
    }
}

/// The mean of each `factor` sums, where `full` is the sum for a sample of 1. A factor known when compiling vectorises.
#[apply(simd)]
fn box_across<S: Sum>(sums: &[S], factor: usize, full: f32, out: &mut [f32]) {
    let scale = 1.0 / (full * factor as f32);
    macro_rules! with_factors {
        ($($known:literal)*) => {
            match factor {
                $($known => out.iter_mut().zip(sums.as_chunks::<$known>().0).for_each(|(out, run)| *out = S::total(run) * scale),)*
                _ => out.iter_mut().zip(sums.chunks_exact(factor)).for_each(|(out, run)| *out = S::total(run) * scale),
            }
        };
    }
    with_factors!(1 2 3 4 5 6 7 8);
    let rest = sums.chunks_exact(factor).remainder();
    if !rest.is_empty() {
        out[sums.len() / factor] = S::total(rest) / (full * rest.len() as f32);
    }
}
