//! A pixel or vector mask as coverage. The feather comes first and the density after it.

use super::compose::Painter;
use super::scene::PlaneId;
use super::surface::Surface;
use super::zoom::Zoom;
use crate::base::{Rect, Result, Sample};
use crate::raster::grid::feather_reach;
use crate::raster::outline::Outline;

pub enum MaskSource {
    Pixels { plane: PlaneId, bounds: Rect, outside: f32, zoom: Zoom },
    Vector(Outline),
}

pub struct Mask {
    pub source: MaskSource,
    pub density: f32,
    pub feather: f32,
    /// It cuts off the finished layer, effects and all, and leaves the shape that they are made from alone.
    pub hides_effects: bool,
}

impl Mask {
    pub fn new(source: MaskSource, density: f64, feather: f64, hides_effects: bool) -> Self {
        Self { source, density: density as f32, feather: feather as f32, hides_effects }
    }

    pub fn reach(&self) -> i32 {
        feather_reach(self.feather)
    }

    /// A rectangle outside which it hides everything.
    pub fn bounds(&self) -> Rect {
        match &self.source {
            _ if self.density < 1.0 => Rect::EVERYWHERE,
            MaskSource::Pixels { outside, .. } if *outside > 0.0 => Rect::EVERYWHERE,
            MaskSource::Pixels { bounds, zoom, .. } => zoom.rect(*bounds).grow(self.reach()),
            MaskSource::Vector(outline) => outline.bounds().grow(self.reach()),
        }
    }

    /// Whether it is known to hide nothing in `area`.
    pub fn is_clear(&self, area: Rect) -> bool {
        matches!(&self.source, MaskSource::Pixels { bounds, outside: 1.0, zoom, .. } if zoom.rect(*bounds).grow(self.reach()).intersect(area).is_empty())
    }

    pub fn matte<'a>(&self, painter: &Painter<'a>, area: Rect) -> Result<Surface<'a>> {
        let (job, needed) = (painter.job, area.grow(self.reach()));
        let mut matte = match &self.source {
            MaskSource::Vector(outline) => {
                let mut matte = painter.pool.take(job, needed, 0)?;
                outline.cover(job, needed, matte.alpha_mut()).map(|()| matte)?
            }
            &MaskSource::Pixels { plane, bounds, outside, zoom } => {
                painter.zoomed(zoom, bounds, needed, outside, &|part| {
                    let mut matte = painter.pool.take(job, part, 0)?;
                    if !bounds.contains(part) {
                        matte.alpha_mut().fill(outside);
                    }
                    painter.decode(plane, bounds, part, matte.alpha_mut()).map(|()| matte)
                })?
            }
        };
        if self.feather > 0.0 {
            matte = painter.matte_from(&matte.to_grid(job)?.feather(job, self.feather)?, area, Sample::unit)?;
        }
        if self.density < 1.0 {
            matte.alpha_mut().iter_mut().for_each(|value| *value = 1.0 - self.density * (1.0 - *value));
        }
        Ok(matte)
    }
}
