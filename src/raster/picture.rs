//! A picture to resample: padded or cropped, and shrunk ahead of a large reduction.

use crate::base::{Buffer, Error, Job, Result, Sample, parallel, simd};
use macro_rules_attribute::apply;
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

/// The pixels that are read side by side, so this many more follow the last row.
pub const RUN: usize = 4;

const TILE: usize = 8;
/// No premultiplied colour is red without alpha.
const MIXED: u64 = u64::from_ne_bytes([255, 255, 0, 0, 0, 0, 0, 0]);

/// The picture with premultiplied alpha, and with blocks of it averaged so that the filter needs few taps.
pub struct Shrunk {
    /// The width and height of a block.
    pub steps: [usize; 2],
    /// The picture's size in blocks, of which the last may be partial.
    pub extent: [f64; 2],
    pub width: usize,
    pub pixels: Buffer<[u16; 4]>,
    /// The colour of each tile, or `MIXED`.
    tiles: Buffer<u64>,
}

impl Shrunk {
    pub fn new<T: Sample>(job: &Job, picture: &Picture<T>, steps: [usize; 2]) -> Result<Self> {
        let [across, down] = steps;
        let (width, height) = (picture.width.div_ceil(across), picture.height.div_ceil(down));
        job.spend(picture.width as u64 * picture.height as u64)?;
        let mut pixels = job.alloc::<[u16; 4]>(width as u64 * height as u64 + RUN as u64, "The new image")?;
        let tiles_across = width.div_ceil(TILE);
        let mut tiles = job.alloc::<u64>(tiles_across as u64 * height.div_ceil(TILE) as u64, "The new image")?;
        let bands = pixels[..width * height].chunks_mut(TILE * width).zip(tiles.chunks_mut(tiles_across)).enumerate();
        let spares = parallel::Spares::<Buffer<[f32; 4]>>::default();
        parallel::for_each_with(job, &spares, bands, |sums, (index, (band, tiles))| {
            for (y, out) in (index * TILE..).zip(band.chunks_mut(width)) {
                if steps == [1, 1] {
                    let (start, row) = picture.row(y);
                    premultiply(row, &mut out[start..]);
                    continue;
                }
                let (sums, rows) =
                    (sums.fit(job, picture.width, "A row")?, y * down..picture.height.min((y + 1) * down));
                sums.fill([0.0; 4]);
                rows.clone().map(|y| picture.row(y)).for_each(|(start, row)| add(row, &mut sums[start..]));
                average(sums, across, rows.len(), out);
            }
            find_colors(band, width, tiles);
            Ok(())
        })?;
        let extent = [picture.width as f64 / across as f64, picture.height as f64 / down as f64];
        Ok(Self { steps, extent, width, pixels, tiles })
    }

    /// The colour of a block that is known to have only one, as much of a logo does.
    #[inline(always)]
    pub fn one_color(&self, columns: &Range<usize>, rows: &Range<usize>) -> Option<[u16; 4]> {
        let (across, left, right) = (self.width.div_ceil(TILE), columns.start / TILE, columns.end.div_ceil(TILE));
        let color = Some(self.tiles[rows.start / TILE * across + left]).filter(|color| *color != MIXED)?;
        let is_alike = |y: usize| self.tiles[y * across..][left..right].iter().all(|tile| *tile == color);
        (rows.start / TILE..rows.end.div_ceil(TILE)).all(is_alike).then(|| bytemuck::cast(color))
    }
}

#[inline(always)]
fn weighed<T: Sample>([r, g, b, alpha]: &[T; 4]) -> [f32; 4] {
    let alpha = alpha.unit();
    [r.unit() * alpha, g.unit() * alpha, b.unit() * alpha, alpha]
}

#[apply(simd)]
fn premultiply<T: Sample>(row: &[[T; 4]], out: &mut [[u16; 4]]) {
    for (out, pixel) in out.iter_mut().zip(row) {
        let [r, g, b, alpha] = weighed(pixel);
        *out = [r.to(), g.to(), b.to(), alpha.to()];
    }
}

#[apply(simd)]
fn add<T: Sample>(row: &[[T; 4]], sums: &mut [[f32; 4]]) {
    for (sum, pixel) in sums.iter_mut().zip(row) {
        sum.iter_mut().zip(weighed(pixel)).for_each(|(sum, level)| *sum += level);
    }
}

#[apply(simd)]
fn average(sums: &[[f32; 4]], across: usize, rows: usize, out: &mut [[u16; 4]]) {
    for (out, block) in out.iter_mut().zip(sums.chunks(across)) {
        let (share, mut total) = (1.0 / (block.len() * rows) as f32, [0.0; 4]);
        block.iter().for_each(|sum| (0..4).for_each(|channel| total[channel] += sum[channel]));
        (0..4).for_each(|channel| out[channel] = u16::from_unit(total[channel] * share));
    }
}

#[apply(simd)]
fn find_colors(band: &[[u16; 4]], width: usize, tiles: &mut [u64]) {
    let word = |pixel: &[u16; 4]| bytemuck::cast::<_, u64>(*pixel);
    for (left, tile) in (0..).step_by(TILE).zip(tiles) {
        let first = word(&band[left]);
        let is_alike =
            |row: &[[u16; 4]]| row[left..].iter().take(TILE).fold(0, |any, pixel| any | (word(pixel) ^ first)) == 0;
        *tile = if band.chunks(width).all(is_alike) { first } else { MIXED };
    }
}
