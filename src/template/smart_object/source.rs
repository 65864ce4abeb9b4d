//! The new picture: fitted to the frame, and shrunk ahead of a large reduction.

use crate::base::{Buffer, Error, Job, Result, Sample, parallel};
use crate::model::smart_object::Placement;
use crate::template::envelope::Envelope;
use std::ops::Range;

/// What becomes of a picture whose shape is not the frame's.
#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Fit {
    Contain,
    Cover,
    Fill,
}

/// A frame's width over its height.
#[derive(Clone, Copy)]
pub struct Frame {
    /// That of the designer's contents. A picture of this shape is stretched over the frame just as they were.
    pub designed: Option<f64>,
    /// That which shows unsqueezed. A frame in perspective or under a warp has none, unless its contents are far off.
    shown: Option<f64>,
}

impl Frame {
    /// `designed` is known where the contents are no longer the designer's.
    pub fn of(placement: &Placement, designed: Option<f64>) -> Self {
        let is_shape = |shape: &f64| shape.is_normal() && *shape > 0.0;
        let designed = designed.or(Some(placement.width / placement.height)).filter(is_shape);
        let [a, b, c, d] = placement.perspective.map(kurbo::Point::from);
        let (across, down) = (((b - a) + (c - d)) / 2.0, ((d - a) + (c - b)) / 2.0);
        let slack = 1e-3 * across.hypot().max(down.hypot());
        let is_rectangle = ((b - a) - (c - d)).hypot() <= slack && (a.distance(c) - b.distance(d)).abs() <= slack;
        let whole = kurbo::Rect::new(0.0, 0.0, placement.width, placement.height);
        let is_flat =
            placement.warp.as_ref().is_none_or(|warp| Envelope::new(warp, whole).is_ok_and(|it| it.is_flat()));
        let is_far_off = |shown: f64| designed.is_none_or(|designed| !(1.0 / 3.0..3.0).contains(&(shown / designed)));
        let shown = Some(across.hypot() / down.hypot()).filter(is_shape);
        Self { designed, shown: shown.filter(|shown| (is_rectangle && is_flat) || is_far_off(*shown)) }
    }
}

impl Fit {
    /// The size that the picture has to be padded or cropped to, if it does not do as it is.
    pub(super) fn size(self, frame: Frame, width: usize, height: usize) -> Option<(usize, usize)> {
        let is_shaped = |shape: f64| (height as f64 * shape - width as f64).abs() <= 0.5 * shape.max(1.0);
        let shape = frame.shown.filter(|_| !frame.designed.is_some_and(is_shaped)).or(frame.designed)?;
        let whole = |side: f64| (side.round() as usize).max(1);
        let (wide, tall) = (whole(height as f64 * shape), whole(width as f64 / shape));
        if self == Self::Fill || wide == width || tall == height {
            return None;
        }
        Some(if (wide > width) == (self == Self::Contain) { (wide, height) } else { (width, tall) })
    }
}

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
