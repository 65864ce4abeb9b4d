//! Drop and inner shadows: the shape, or what it leaves uncovered, spread, blurred and moved by whole pixels.

use super::contour::Curve;
use super::spread::Softness;
use super::{Effect, Ink, Order, Stage, add_noise, noise_amount, zoomed_offset};
use crate::base::{Rect, Result, Sample};
use crate::model::effects;
use crate::render::scene::Builder;
use crate::render::surface::Surface;

pub struct Shadow {
    ink: Ink,
    is_inner: bool,
    knocked_out: bool,
    softness: Softness,
    offset: (i32, i32),
    /// The share of a pixel by which the offset goes too far.
    excess: [f32; 2],
    contour: Curve,
    anti_alias: bool,
    noise: f32,
}

impl Shadow {
    pub fn new(builder: &Builder, settings: &effects::Shadow, is_inner: bool) -> Result<Self> {
        let angle = if settings.use_global_light { builder.light.angle } else { settings.angle };
        let (offset, excess) = zoomed_offset(builder.zoom, angle, settings.distance);
        Ok(Self {
            ink: Ink::new(builder, &settings.color, settings.blend_mode, settings.opacity),
            is_inner,
            knocked_out: settings.knocked_out,
            softness: Softness::new(builder.zoom, settings.size, settings.spread),
            offset,
            excess,
            contour: Curve::new(&settings.contour),
            anti_alias: settings.anti_alias && !Curve::new(&settings.contour).is_straight(),
            noise: noise_amount(builder, settings.noise)?,
        })
    }

    fn slack(&self) -> i32 {
        (self.excess != [0.0; 2]).into()
    }
}

impl Effect for Shadow {
    fn order(&self) -> Order {
        if self.is_inner { Order::Above } else { Order::Below }
    }

    fn margin(&self) -> i32 {
        self.softness.size()
    }

    fn passes(&self) -> u8 {
        self.softness.passes()
    }

    fn reach(&self) -> i32 {
        self.softness.size() + self.offset.0.abs().max(self.offset.1.abs()) + 2 + self.slack()
    }

    fn extent(&self, bounds: Rect) -> Rect {
        if self.is_inner {
            bounds
        } else {
            bounds.grow(self.softness.size() + self.slack()).shift(self.offset.0, self.offset.1)
        }
    }

    fn draw(&self, stage: &Stage, outside: Option<&mut Surface>, inside: &mut Surface) -> Result<()> {
        let (area, (dx, dy)) = (stage.area.intersect(self.extent(stage.bounds)), self.offset);
        if area.is_empty() {
            return Ok(());
        }
        let (job, needed) = (stage.painter.job, area.grow(self.anti_alias.into()));
        let mut soft =
            self.softness.apply(stage, needed.grow(self.slack()).shift(-dx, -dy), self.is_inner)?.shifted(dx, dy);
        if self.slack() > 0 {
            soft = soft.sampled(job, needed, self.excess, Sample::unit)?.map(job, u16::from_unit)?;
        }
        let mut matte = match self.anti_alias {
            true => stage.painter.matte_from(
                &self.contour.over(stage.painter.job, &soft, area, true, Sample::unit)?,
                area,
                |value| value,
            )?,
            false => stage.matte_through(&self.contour, &soft, area, Sample::unit)?,
        };
        add_noise(&mut matte, self.noise);
        if let Some(outside) = outside.filter(|_| !self.is_inner) {
            self.ink.paint(stage, &matte, outside);
        }
        if self.is_inner || !self.knocked_out {
            self.ink.paint(stage, &matte, inside);
        }
        Ok(())
    }
}
