//! Bevel and emboss: the blurred shape as a height field, lit from one side.
//!
//! The height is the blur times its size times the depth, and an emboss uses half the size. Slopes are taken over
//! three by three pixels. Where the surface is lit more than a flat one would be it takes the highlight, and where
//! less, the shadow.

use super::contour::Curve;
use super::spread::signed_distance;
use super::stroke::Band;
use super::{Effect, Ink, Order, Stage};
use crate::base::{Rect, Result, Sample};
use crate::color::unit;
use crate::model::effects::{self, BevelDirection, BevelStyle, BevelTechnique};
use crate::raster::grid::Grid;
use crate::render::scene::Builder;
use crate::render::surface::Surface;

pub struct Bevel {
    highlight: Ink,
    shadow: Ink,
    style: BevelStyle,
    technique: BevelTechnique,
    size: i32,
    soften: i32,
    steepness: f32,
    /// The way to the light: right, down and out of the canvas.
    light: [f32; 3],
    gloss: Curve,
    profile: Option<Curve>,
    stroke: Option<Band>,
}

impl Bevel {
    pub fn new(builder: &Builder, settings: &effects::Bevel, stroke: Option<&effects::Stroke>) -> Result<Self> {
        let effects::Bevel { style, technique, .. } = *settings;
        let profile = settings
            .contour
            .as_ref()
            .filter(|_| settings.use_contour)
            .map(Curve::new)
            .filter(|curve| !curve.is_straight());
        if technique != BevelTechnique::Smooth || style == BevelStyle::StrokeEmboss || profile.is_some() {
            builder.approximated("a chiselled or contoured bevel, or a stroke emboss, is approximated")?;
        }
        if settings.use_texture {
            builder.approximated("a bevel's texture is not drawn")?;
        }
        let is_halved = matches!(style, BevelStyle::Emboss | BevelStyle::PillowEmboss);
        let size = (if is_halved { settings.size / 2.0 } else { settings.size }).round().max(1.0);
        let global = settings.use_global_light.then_some((builder.light.angle, builder.light.altitude));
        let (angle, altitude) = global.unwrap_or((settings.angle, settings.altitude));
        let ((up, right), (out, along)) = (angle.to_radians().sin_cos(), altitude.to_radians().sin_cos());
        Ok(Self {
            highlight: Ink::new(
                builder,
                &settings.highlight_color,
                settings.highlight_blend_mode,
                settings.highlight_opacity,
            ),
            shadow: Ink::new(builder, &settings.shadow_color, settings.shadow_blend_mode, settings.shadow_opacity),
            style,
            technique,
            size: size as i32,
            soften: settings.soften.round() as i32,
            steepness: (size * settings.depth) as f32
                * if settings.direction == BevelDirection::Up { 1.0 } else { -1.0 },
            light: [along * right, -along * up, out].map(|axis| axis as f32),
            gloss: Curve::new(&settings.gloss_contour),
            profile,
            stroke: stroke.filter(|_| style == BevelStyle::StrokeEmboss).map(Band::new),
        })
    }

    fn heights(&self, stage: &Stage, area: Rect) -> Result<Grid> {
        let (job, blurred) = (stage.painter.job, area.grow(self.size));
        let heights = if let Some(stroke) = self.stroke {
            let (matte, mut grid) = (stroke.matte(stage, blurred)?, Grid::new(job, blurred)?);
            grid.values.iter_mut().zip(matte.alpha()).for_each(|(out, value)| *out = value.to());
            grid.tent(job, self.size)?
        } else if self.technique == BevelTechnique::Smooth {
            stage.shape(blurred, false)?.tent(job, self.size)?
        } else {
            let slope = 0.5 / self.size as f32;
            let cut = signed_distance(stage, area.grow(1), self.size + 2)?
                .map(job, |distance| u16::from_unit(0.5 + distance * slope))?;
            cut.tent(job, if self.technique == BevelTechnique::ChiselSoft { 2 } else { 1 })?
        };
        match &self.profile {
            Some(profile) => heights.map(job, |height| profile.at(height.unit()).to()),
            None => Ok(heights),
        }
    }

    /// How brightly the surface is lit. `flip` is -1 where it is turned inside out.
    fn shading(&self, stage: &Stage, heights: &Grid, area: Rect, flip: f32) -> Result<Grid> {
        let (area, job) = (area.grow(self.soften), stage.painter.job);
        let (mut shading, scale) = (Grid::new(job, area)?, flip * self.steepness / 6.0 / 65535.0);
        for (y, out) in area.rows().zip(shading.values.chunks_mut(area.width())) {
            job.check()?;
            let [above, level, below] = [y - 1, y, y + 1].map(|y| heights.row(area.grow(1), y).windows(3));
            for (out, ((above, level), below)) in out.iter_mut().zip(above.zip(level).zip(below)) {
                let sum = |a: u16, b: u16, c: u16| f32::from(a) + f32::from(b) + f32::from(c);
                let across = (sum(above[2], level[2], below[2]) - sum(above[0], level[0], below[0])) * scale;
                let down = (sum(below[0], below[1], below[2]) - sum(above[0], above[1], above[2])) * scale;
                let lit = (self.light[2] - across * self.light[0] - down * self.light[1])
                    / (1.0 + across * across + down * down).sqrt();
                *out = self.gloss.at(unit(lit)).to();
            }
        }
        shading.tent(job, self.soften)
    }

    /// `limit` caps both mattes.
    fn paint(
        &self,
        stage: &Stage,
        shading: &Grid,
        area: Rect,
        limit: Option<&Surface>,
        target: &mut Surface,
    ) -> Result<()> {
        let flat = self.light[2];
        for (ink, gain) in [(self.highlight, 1.0 / (1.0 - flat).max(1e-4)), (self.shadow, -1.0 / flat.max(1e-4))] {
            let mut matte = stage.painter.matte_from(shading, area, |lit| unit((lit.unit() - flat) * gain))?;
            limit.inspect(|limit| {
                matte.alpha_mut().iter_mut().zip(limit.alpha()).for_each(|(value, limit)| *value = value.min(*limit))
            });
            ink.paint(stage, &matte, target);
        }
        Ok(())
    }
}

impl Effect for Bevel {
    fn order(&self) -> Order {
        if matches!(self.style, BevelStyle::Emboss | BevelStyle::StrokeEmboss) { Order::OverAll } else { Order::Above }
    }

    fn passes(&self) -> u8 {
        5
    }

    fn reach(&self) -> i32 {
        self.size + self.soften + 4 + self.stroke.map_or(0, Band::reach)
    }

    fn extent(&self, bounds: Rect) -> Rect {
        match self.style {
            BevelStyle::Inner => bounds,
            BevelStyle::StrokeEmboss => bounds.grow(self.stroke.map_or(0, |stroke| stroke.outer().ceil() as i32)),
            _ => bounds.grow(self.size),
        }
    }

    fn draw(&self, stage: &Stage, outside: Option<&mut Surface>, inside: &mut Surface) -> Result<()> {
        let area = inside.area.intersect(self.extent(stage.bounds));
        if area.is_empty() || (self.style == BevelStyle::StrokeEmboss && self.stroke.is_none()) {
            return Ok(());
        }
        let heights = self.heights(stage, area.grow(self.soften + 1))?;
        let rim = |gain: f32| stage.painter.matte_from(&heights, area, |height| height.unit() * gain);
        if self.style != BevelStyle::Outer {
            let limit = match self.style {
                BevelStyle::Emboss => Some(rim(65535.0)?),
                _ => self.stroke.map(|stroke| stroke.matte(stage, area)).transpose()?,
            };
            self.paint(stage, &self.shading(stage, &heights, area, 1.0)?, area, limit.as_ref(), inside)?;
        }
        if let Some(outside) = outside.filter(|_| self.style != BevelStyle::Inner) {
            let flip = if self.style == BevelStyle::PillowEmboss { -1.0 } else { 1.0 };
            self.paint(stage, &self.shading(stage, &heights, area, flip)?, area, Some(&rim(8.0)?), outside)?;
        }
        Ok(())
    }
}
