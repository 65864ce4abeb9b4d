//! Satin: the difference between two copies of the blurred shape, moved opposite ways. The contour comes first.

use super::contour::Curve;
use super::{Effect, Ink, Order, Stage, zoomed_offset};
use crate::base::{Result, Sample};
use crate::model::effects;
use crate::raster::grid::tent_width;
use crate::render::scene::Builder;
use crate::render::surface::Surface;

pub struct Satin {
    ink: Ink,
    size: f32,
    offset: (i32, i32),
    invert: bool,
    contour: Curve,
}

impl Satin {
    pub fn new(builder: &Builder, settings: &effects::Satin) -> Result<Self> {
        let ((dx, dy), excess) = zoomed_offset(builder.zoom, settings.angle, settings.distance);
        Ok(Self {
            ink: Ink::new(builder, &settings.color, settings.blend_mode, settings.opacity),
            size: builder.zoom.for_size(settings.size).tent(settings.size.round() as i32),
            offset: (dx - i32::from(excess[0] > 0.5), dy - i32::from(excess[1] > 0.5)),
            invert: settings.invert,
            contour: Curve::new(&settings.contour),
        })
    }
}

impl Effect for Satin {
    fn order(&self) -> Order {
        Order::Interior
    }

    fn passes(&self) -> u8 {
        4
    }

    fn reach(&self) -> i32 {
        tent_width(self.size) + self.offset.0.abs().max(self.offset.1.abs()) + 1
    }

    fn draw(&self, stage: &Stage, _: Option<&mut Surface>, inside: &mut Surface) -> Result<()> {
        let (area, (dx, dy)) = (stage.area.intersect(stage.bounds), self.offset);
        if area.is_empty() {
            return Ok(());
        }
        let (ahead, behind) = (area.shift(dx, dy), area.shift(-dx, -dy));
        let blurred =
            stage.shape(ahead.union(behind).grow(tent_width(self.size)), false)?.tent(stage.painter.job, self.size)?;
        let copy = |from| stage.matte_through(&self.contour, &blurred, from, Sample::unit);
        let (mut matte, other) = (copy(ahead)?, copy(behind)?);
        for (value, other) in matte.alpha_mut().iter_mut().zip(other.alpha()) {
            *value = (f32::from(self.invert) - (*value - other).abs()).abs();
        }
        matte.area = area;
        self.ink.paint(stage, &matte, inside);
        Ok(())
    }
}
