//! A text's outlines on a grid of pixels.

use super::Placed;
use super::shading::Shading;
use crate::base::{Job, Rect, Result, Sample, parallel};
use crate::color::{Profile, unit};
use crate::model::text::AntiAlias;
use crate::model::values::path::FillRule;
use crate::raster::planes::Planes;
use crate::raster::shape::{Sampling, Shape};
use kurbo::{Affine, Point};
use std::sync::Arc;

const BAND_ROWS: usize = 16;

struct Fill {
    shape: Shape,
    color: [f32; 4],
    opacity: f32,
    /// It takes the place of the colour.
    shading: Option<Shading>,
}

pub struct Filling {
    fills: Vec<Fill>,
    anti_alias: AntiAlias,
    profile: Arc<Profile>,
}

impl Placed {
    pub fn filling(&self, job: &Job, view: Affine, profile: &Arc<Profile>) -> Result<Filling> {
        let fills = self.inks.iter().map(|ink| {
            let shape = Shape::new(job, &(view * &ink.path), FillRule::NonZero, Sampling::Fine)?;
            let shading = ink.shading.as_ref().map(|shading| shading.through(view));
            Ok(Fill { shape, color: ink.color.samples(profile), opacity: ink.color.alpha as f32, shading })
        });
        Ok(Filling { fills: fills.collect::<Result<_>>()?, anti_alias: self.anti_alias, profile: profile.clone() })
    }
}

impl Filling {
    pub fn bounds(&self) -> Rect {
        self.fills.iter().fold(Rect::default(), |all, fill| all.union(fill.shape.bounds))
    }

    pub fn draw<S: Sample>(&self, job: &Job, planes: &mut Planes<S>) -> Result<()> {
        parallel::for_each(job, planes.bands(BAND_ROWS), |(band, mut planes)| self.cover(job, band, &mut planes))
    }

    /// `planes` are a clear alpha, and then any colours.
    pub fn cover<S: Sample>(&self, job: &Job, band: Rect, planes: &mut [&mut [S]]) -> Result<()> {
        let Some(Fill { color: first_color, .. }) = self.fills.first() else { return Ok(()) };
        // Where nothing shows, the first colour keeps the planes flat, and so small.
        for (plane, level) in planes[1..].iter_mut().zip(first_color) {
            plane.fill(S::from_unit(*level));
        }
        let is_one_color = self.fills.iter().all(|fill| fill.color == *first_color && fill.shading.is_none());
        let planes = if is_one_color { &mut planes[..1] } else { planes };
        for Fill { shape, color, opacity, shading } in &self.fills {
            let part = shape.bounds.intersect(band);
            if part.is_empty() {
                continue;
            }
            let shading = shading.as_ref().map(|shading| (&shading.paint, shading.placing.inverse()));
            job.spend(if shading.is_some() { 16 * part.area() } else { 0 })?;
            shape.rows(job, part, |y, row| {
                for ((at, x), coverage) in
                    band.span_of(part, y).zip(part.left..).zip(row).filter(|(_, coverage)| **coverage > 0.0)
                {
                    let Some((paint, back)) = shading else {
                        lay_over(planes, at, color, opacity * smoothed(*coverage, self.anti_alias));
                        continue;
                    };
                    let [r, g, b, alpha] = paint.over_pixel(back, Point::new(x.into(), y.into()));
                    let color = self.profile.color_from_srgb([r, g, b].map(|level| unit(level / alpha)));
                    lay_over(planes, at, &color, opacity * unit(alpha) * coverage);
                }
            })?;
        }
        Ok(())
    }
}

/// Only Smooth gives a pixel just the area that is covered. The other methods darken edges.
fn smoothed(coverage: f32, method: AntiAlias) -> f32 {
    let darkening = match method {
        AntiAlias::None => return coverage.round(),
        AntiAlias::Smooth => 0.0,
        AntiAlias::Strong => 0.7,
        _ => 0.35,
    };
    coverage + darkening * coverage * (1.0 - coverage)
}

#[inline(always)]
fn lay_over<S: Sample>(planes: &mut [&mut [S]], at: usize, color: &[f32; 4], alpha: f32) {
    let total = alpha + planes[0][at].unit() * (1.0 - alpha);
    if alpha > 0.0 {
        planes[0][at] = S::from_unit(total);
        for (plane, level) in planes[1..].iter_mut().zip(color) {
            plane[at] = S::from_unit(plane[at].unit() + (level - plane[at].unit()) * alpha / total);
        }
    }
}
