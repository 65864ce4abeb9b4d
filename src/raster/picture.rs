//! A picture to resample: padded or cropped, and shrunk ahead of a large reduction.

use crate::base::{Buffer, Error, Job, Result, Sample, parallel};

use std::ops::Range;

/// A window on RGBA with straight alpha. Where it reaches beyond the pixels, it is transparent.
#[derive(Clone, Copy)]
pub struct Picture<'a, T> {
    pub width: usize,
    pub height: usize,
    pixels: &'a [[T; 4]],
    own: (usize, usize),
}

/// Along one side, the part of the window that has pixels, and the first of those pixels.
fn overlap(window: usize, own: usize) -> (Range<usize>, usize) {
    let start = window.saturating_sub(own) / 2;
    (start..start + own.min(window), own.saturating_sub(window) / 2)
}

impl<'a, T: Sample> Picture<'a, T> {
    pub fn new(rgba: &'a [T], width: usize, height: usize) -> Result<Self> {
        let pixels = rgba.as_chunks().0;
        if pixels.is_empty() || width.checked_mul(height) != Some(pixels.len()) {
            return Err(Error::out_of_range("Expected a picture of at least one pixel"));
        }
        Ok(Self { width, height, pixels, own: (width, height) })
    }

    pub fn centred_in(self, width: usize, height: usize) -> Self {
        Self { width, height, ..self }
    }

    /// The column where a row's pixels start, and the pixels.
    pub fn row(&self, y: usize) -> (usize, &'a [[T; 4]]) {
        let ((columns, left), (rows, top)) = (overlap(self.width, self.own.0), overlap(self.height, self.own.1));
        if !rows.contains(&y) {
            return (0, &[]);
        }
        (columns.start, &self.pixels[(y - rows.start + top) * self.own.0 + left..][..columns.len()])
    }
}

/// The picture with premultiplied alpha, and with blocks of it averaged so that the filter needs few taps.
pub struct Shrunk {
    /// The width and height of a block.
    pub steps: [usize; 2],
    /// The picture's size in blocks, of which the last may be partial.
    pub extent: [f64; 2],
    pub width: usize,
    pub pixels: Buffer<[u16; 4]>,
}

impl Shrunk {
    pub fn new<T: Sample>(job: &Job, picture: &Picture<T>, steps: [usize; 2]) -> Result<Self> {
        let [across, down] = steps;
        let (width, height) = (picture.width.div_ceil(across), picture.height.div_ceil(down));
        job.spend(picture.width as u64 * picture.height as u64)?;
        let mut pixels = job.alloc::<[u16; 4]>(width as u64 * height as u64, "The new image")?;
        let (spares, rows) = (parallel::Spares::<Buffer<[f32; 4]>>::default(), pixels.chunks_mut(width).enumerate());
        parallel::for_each_with(job, &spares, rows, |sums, (y, out)| {
            let (sums, rows) = (sums.fit(job, picture.width, "A row")?, y * down..picture.height.min((y + 1) * down));
            sums.fill([0.0; 4]);
            for (start, row) in rows.clone().map(|y| picture.row(y)) {
                for (sum, pixel) in sums[start..].iter_mut().zip(row) {
                    let [r, g, b, alpha] = pixel.map(T::unit);
                    sum.iter_mut().zip([r, g, b, 1.0]).for_each(|(sum, level)| *sum += level * alpha);
                }
            }
            for (out, block) in out.iter_mut().zip(sums.chunks(across)) {
                let share = 1.0 / (block.len() * rows.len()) as f32;
                let total = block
                    .iter()
                    .fold([0.0; 4], |all, next| std::array::from_fn(|channel| all[channel] + next[channel]));
                *out = total.map(|sum: f32| u16::from_unit(sum * share));
            }
            Ok(())
        })?;
        let extent = [picture.width as f64 / across as f64, picture.height as f64 / down as f64];
        Ok(Self { steps, extent, width, pixels })
    }
}
