//! Outer and inner glows: the softened shape divided by the range, so that the usual 50% doubles it.
//!
//! A precise one falls evenly with the distance, from a half. One from the centre is turned over before its contour.
//! A gradient glow reads its ramp from the edge outwards, and fades only over the last eighth of the blur.

use super::contour::Curve;
use super::spread::Softness;
use super::{Effect, Ink, Order, Stage, add_noise, noise_amount};
use crate::base::{Rect, Result, Sample};
use crate::color::unit;
use crate::model::effects::{self, GlowSource, GlowTechnique};
use crate::raster::grid::{Grid, PIXEL};
use crate::render::blend::{Brush, Colors, FULL};
use crate::render::paint::RampTable;
use crate::render::scene::Builder;
use crate::render::surface::Surface;

pub struct Glow {
    ink: Ink,
    ramp: Option<RampTable>,
    is_inner: bool,
    from_center: bool,
    is_precise: bool,
    anti_alias: bool,
    softness: Softness,
    gain: f32,
    contour: Curve,
    noise: f32,
    jitter: f32,
}

impl Glow {
    pub fn new(builder: &Builder, settings: &effects::Glow, is_inner: bool) -> Result<Self> {
        let (is_precise, contour) = (settings.technique == GlowTechnique::Precise, Curve::new(&settings.contour));
        let jitter = if settings.ramp.is_some() { settings.jitter } else { 0.0 };
        Ok(Self {
            ink: Ink::new(builder, &settings.color, settings.blend_mode, settings.opacity),
            ramp: settings
                .ramp
                .as_ref()
                .map(|ramp| RampTable::new(builder, ramp, settings.interpolation, true))
                .transpose()?,
            is_inner,
            from_center: is_inner && settings.source == GlowSource::Center,
            is_precise,
            anti_alias: settings.anti_alias && !contour.is_straight(),
            softness: Softness::new(builder.zoom, settings.size, settings.spread),
            gain: 255.0 / (settings.range as f32 * 255.0).round().max(1.0),
            contour,
            noise: noise_amount(builder, settings.noise)?,
            jitter: noise_amount(builder, jitter)?,
        })
    }

    fn fade(&self, stage: &Stage, area: Rect) -> Result<Grid> {
        if !self.is_precise {
            return self.softness.apply(stage, area, self.is_inner);
        }
        let (job, size) = (stage.painter.job, self.softness.size() + 1);
        let (solid, scale) = (self.softness.spread, 0.5 / (self.softness.blur + 1.0));
        let end = solid + self.softness.blur + 1.0;
        let fade = |distance: f32| if distance <= solid { 1.0 } else { (end - distance) * scale };
        let distance = stage.shape(area.grow(size), self.is_inner)?.distance(job)?;
        distance.map(job, |distance| u16::from_unit(fade(distance as f32 / PIXEL as f32)))
    }

    fn paint(&self, stage: &Stage, target: &mut Surface) -> Result<()> {
        let (painter, area) = (stage.painter, stage.area.intersect(self.extent(stage.bounds)));
        if area.is_empty() {
            return Ok(());
        }
        let fade = self.fade(stage, area.grow(self.anti_alias.into()))?;
        let turned = |value: f32| if self.from_center { 1.0 - value } else { value };
        let ranged = |value: u16| turned(unit(value.unit() * self.gain));
        let mut matte = match self.anti_alias {
            true => {
                painter.matte_from(&self.contour.over(painter.job, &fade, area, true, ranged)?, area, |value| value)?
            }
            false => stage.matte_through(&self.contour, &fade, area, ranged)?,
        };
        let Some(ramp) = &self.ramp else {
            add_noise(&mut matte, self.noise);
            self.ink.paint(stage, &matte, target);
            return Ok(());
        };
        let mut colors = painter.pool.take(painter.job, area, painter.colors())?;
        colors.alpha_mut().copy_from_slice(matte.alpha());
        add_noise(&mut colors, self.jitter);
        ramp.look_up(&mut colors);
        let rim = painter.matte_from(&fade, area, |value| 8.0 * turned(value.unit()))?;
        colors.alpha_mut().iter_mut().zip(rim.alpha()).for_each(|(alpha, rim)| *alpha = alpha.min(*rim));
        add_noise(&mut colors, self.noise);
        let strength = (self.ink.opacity, Some(&colors));
        painter.paint(target, Brush { colors: Colors::Of(&colors), mode: self.ink.mode, strength, coverage: FULL });
        Ok(())
    }
}

impl Effect for Glow {
    fn order(&self) -> Order {
        if self.is_inner { Order::Interior } else { Order::Below }
    }

    fn passes(&self) -> u8 {
        self.softness.passes()
    }

    fn reach(&self) -> i32 {
        self.softness.size() + 2
    }

    fn extent(&self, bounds: Rect) -> Rect {
        if self.is_inner { bounds } else { bounds.grow(self.softness.size()) }
    }

    fn draw(&self, stage: &Stage, outside: Option<&mut Surface>, inside: &mut Surface) -> Result<()> {
        match outside {
            _ if self.is_inner => self.paint(stage, inside),
            Some(outside) => self.paint(stage, outside),
            None => Ok(()),
        }
    }
}
