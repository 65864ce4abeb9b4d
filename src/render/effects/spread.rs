//! Growing and softening a shape, as shadows, glows and strokes do.

use super::Stage;
use crate::base::{Job, Rect, Result, Sample};
use crate::color::unit;
use crate::raster::grid::{Grid, PIXEL};

/// Up to this many pixels, Photoshop spreads in bytes, and the rounding of its steps shows.
const BYTE_SPREAD: i32 = 8;

/// The coverage of a shape grown by `radius`, at a distance from it.
#[inline(always)]
pub fn grown(distance: u32, radius: f32) -> f32 {
    unit(radius + 1.0 - distance as i32 as f32 / PIXEL as f32)
}

/// An effect's size, split into the pixels that are solid and the pixels that fade.
#[derive(Clone, Copy)]
pub struct Softness {
    pub spread: i32,
    pub blur: i32,
}

impl Softness {
    pub fn new(size: f64, share: f64) -> Self {
        let spread = (size * share + 1e-9).round() as i32;
        Self { spread, blur: size.round() as i32 - spread }
    }

    pub fn passes(self) -> u8 {
        if self.spread > 0 { 6 } else { 3 }
    }

    pub fn size(self) -> i32 {
        self.spread + self.blur
    }

    /// The shape, or what it leaves uncovered, spread and then blurred, over at least `area`.
    pub fn apply(self, stage: &Stage, area: Rect, inverted: bool) -> Result<Grid> {
        let (job, blurred) = (stage.painter.job, area.grow((self.blur - 1).max(0)));
        let grid = match self.spread {
            0 => stage.shape(blurred, inverted)?,
            radius => spread(job, &stage.shape(blurred.grow(radius + 1), inverted)?, radius)?.crop(job, blurred)?,
        };
        grid.tent(job, self.blur)
    }
}

fn spread(job: &Job, shape: &Grid, radius: i32) -> Result<Grid> {
    if radius > BYTE_SPREAD {
        return shape.distance(job)?.map(job, |distance| grown(distance, radius as f32).to());
    }
    let step = 255.0 / (radius + 1) as f32;
    let fallen = shape.chamfer(job, step, |level| 254u32.saturating_sub(level) / (radius as u32 + 1))?;
    let scale = 1.0 / step.round();
    fallen.map(job, |fallen| u16::from_unit((255 - fallen as i32) as f32 * scale))
}

/// The distance from the edge in pixels, positive inside, over a grid that is `margin` larger than `area`.
pub fn signed_distance(stage: &Stage, area: Rect, margin: i32) -> Result<Grid<f32>> {
    let (job, around) = (stage.painter.job, area.grow(margin));
    let shape = stage.shape(around, false)?;
    let (to_shape, to_clear) = (shape.distance(job)?, stage.shape(around, true)?.distance(job)?);
    let mut signed = shape.map(job, |_| 0.0)?;
    let pixels = |distance: u32| (distance as f32 / PIXEL as f32).min(margin as f32 - 1.0);
    for (index, out) in signed.values.iter_mut().enumerate() {
        *out = match shape.values[index].to::<u8>() {
            0 => 0.5 - pixels(to_shape.values[index]),
            255 => pixels(to_clear.values[index]) - 0.5,
            edge => edge.unit() - 0.5,
        };
    }
    Ok(signed)
}
