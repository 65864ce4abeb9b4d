//! Growing and softening a shape, as shadows, glows and strokes do.

use super::Stage;
use crate::base::{Depth, Job, Rect, Result, Sample, simd};
use crate::color::unit;
use crate::raster::grid::{Grid, PIXEL, tent_width};
use crate::render::zoom::Zoom;
use macro_rules_attribute::apply;

/// Up to this many pixels, Photoshop spreads in bytes, and the rounding of its steps shows.
const BYTE_SPREAD: f32 = 8.0;

/// The coverage of a shape grown by `radius`, at a distance from it.
#[inline(always)]
pub fn grown(distance: u32, radius: f32) -> f32 {
    unit(radius + 1.0 - distance as i32 as f32 / PIXEL as f32)
}

/// An effect's size, split into the pixels that are solid and the pixels that fade.
#[derive(Clone, Copy)]
pub struct Softness {
    pub spread: f32,
    pub blur: f32,
}

impl Softness {
    pub fn new(zoom: Zoom, size: f64, share: f64) -> Self {
        let (zoom, spread) = (zoom.for_size(size), (size * share + 1e-9).round());
        // A size of 1 blurs as 2 does.
        let blur = (if size >= 0.5 && spread == 0.0 { size.max(2.0) } else { size }).round() - spread;
        Self { spread: zoom.settled(spread * zoom.factor()), blur: zoom.tent(blur as i32) }
    }

    pub fn passes(self) -> u8 {
        if self.spread > 0.0 { 6 } else { 3 }
    }

    pub fn size(self) -> i32 {
        self.spread.ceil() as i32 + tent_width(self.blur)
    }

    /// The shape, or what it leaves uncovered, spread and then blurred, over at least `area`.
    pub fn apply(self, stage: &Stage, area: Rect, inverted: bool) -> Result<Grid> {
        let (job, blurred) = (stage.painter.job, area.grow((tent_width(self.blur) - 1).max(0)));
        let grid = match self.spread.ceil() as i32 {
            0 => stage.shape(blurred, inverted)?,
            reach => spread(job, &stage.shape(blurred.grow(reach + 1), inverted)?, self.spread)?.crop(job, blurred)?,
        };
        let mut soft = grid.tent(job, self.blur)?;
        // Photoshop's fade is rounded to the document's steps, which settles where it ends.
        if stage.painter.context.medium.depth == Depth::Eight {
            round_to_bytes(&mut soft.values);
        }
        Ok(soft)
    }
}

#[apply(simd)]
fn round_to_bytes(values: &mut [u16]) {
    values.iter_mut().for_each(|value| *value = value.saturating_add(128) / 257 * 257);
}

fn spread(job: &Job, shape: &Grid, radius: f32) -> Result<Grid> {
    if radius > BYTE_SPREAD || radius.fract() > 0.0 {
        return shape.distance(job)?.map(job, |distance| grown(distance, radius).to());
    }
    let step = 255.0 / (radius + 1.0);
    let fallen = shape.chamfer(job, step, |level| 254u32.saturating_sub(level) / (radius as u32 + 1))?;
    let scale = 1.0 / step.round();
    fallen.map(job, |fallen| u16::from_unit((255 - fallen as i32) as f32 * scale))
}

/// In pixels, and positive inside. It is 0 on the first clear pixel, 1 on the first solid one, and between them the
/// coverage. It is true only as far from the grid's own edges as it is large.
pub fn edge_distance(job: &Job, shape: Grid) -> Result<Grid<f32>> {
    let to_shape = shape.distance(job)?;
    let mut signed = shape.inverted().distance(job)?.map(job, |to_clear| to_clear as f32 / PIXEL as f32)?;
    for (out, to_shape) in signed.values.iter_mut().zip(to_shape.values.iter()).filter(|(_, far)| **far > 0) {
        *out = 1.0 - *to_shape as f32 / PIXEL as f32;
    }
    Ok(signed)
}
