//! Bevel and emboss: a height field, lit from one side.
//!
//! Slopes are taken over three by three pixels, times the size and the depth. Where the surface is lit more than a flat
//! one would be it takes the highlight, and where less, the shadow. Soften blurs that shading, and not the heights.

mod relief;

use super::contour::{Curve, THIRDS};
use super::{Effect, Ink, Order, Stage};
use crate::base::{Rect, Result, Sample, simd};
use crate::color::unit;
use crate::model::effects::{self, BevelDirection, BevelStyle};
use crate::raster::grid::{Grid, tent_width};
use crate::render::scene::Builder;
use crate::render::surface::Surface;
use macro_rules_attribute::apply;
use relief::Relief;

/// A shading of this level takes neither highlight nor shadow.
const NEUTRAL: f32 = 32768.0 / 65535.0;

pub struct Bevel {
    highlight: Ink,
    shadow: Ink,
    style: BevelStyle,
    relief: Relief,
    soften: f32,
    steepness: f32,
    /// The way to the light: right, down and out of the canvas.
    light: [f32; 3],
    gloss: Curve,
    is_gloss_anti_aliased: bool,
    /// Level ground would be shaded too, so the shading fades out at the foot of the slope.
    fades: bool,
}

impl Bevel {
    pub fn new(
        builder: &Builder,
        settings: &effects::Bevel,
        strokes: &[effects::Stroke],
        anchor: kurbo::Point,
    ) -> Result<Self> {
        let (relief, gloss) = (Relief::new(builder, settings, strokes, anchor)?, Curve::new(&settings.gloss_contour));
        let global = settings.use_global_light.then_some((builder.light.angle, builder.light.altitude));
        let (angle, altitude) = global.unwrap_or((settings.angle, settings.altitude));
        let ((up, right), (out, along)) = (angle.to_radians().sin_cos(), altitude.to_radians().sin_cos());
        // Photoshop keeps light in 256ths, so level ground is neutral only under a light that is a whole number of them.
        let is_neutral = (gloss.at(out as f32) - (out as f32 * 256.0).round() / 256.0).abs() < 1e-5;
        let way = if settings.direction == BevelDirection::Up { 1.0 } else { -1.0 };
        Ok(Self {
            highlight: Ink::new(
                builder,
                &settings.highlight_color,
                settings.highlight_blend_mode,
                settings.highlight_opacity,
            ),
            shadow: Ink::new(builder, &settings.shadow_color, settings.shadow_blend_mode, settings.shadow_opacity),
            style: settings.style,
            soften: builder.zoom.tent(settings.soften.round() as i32),
            steepness: way * relief.steepness,
            light: [along * right, -along * up, out].map(|axis| axis as f32),
            is_gloss_anti_aliased: settings.anti_alias_gloss && !gloss.is_straight(),
            fades: relief.is_textured() || !is_neutral,
            gloss,
            relief,
        })
    }

    /// How brightly the surface is lit. `flip` is -1 where it is turned inside out.
    fn lit(&self, stage: &Stage, plain: &Grid, area: Rect, flip: f32) -> Result<Grid<f32>> {
        let (job, offsets) = (stage.painter.job, if self.relief.is_anti_aliased { &THIRDS[..] } else { &THIRDS[..1] });
        let mut lit = Grid::new(job, area)?;
        for offset in offsets {
            let heights = self.relief.heights(stage, plain, area.grow(1), *offset)?;
            for (y, out) in area.rows().zip(lit.values.chunks_mut(area.width())) {
                let rows = [y - 1, y, y + 1].map(|y| heights.row(heights.area, y));
                add_light(rows, flip * self.steepness / 6.0, self.light, 1.0 / offsets.len() as f32, out);
            }
        }
        Ok(lit)
    }

    /// From full shadow, through `NEUTRAL`, to full highlight.
    fn shading(&self, stage: &Stage, plain: &Grid, area: Rect, flip: f32) -> Result<Grid> {
        let (job, area, flat) = (stage.painter.job, area.grow(tent_width(self.soften)), self.light[2]);
        let lit = self.lit(stage, plain, area.grow(self.is_gloss_anti_aliased.into()), flip)?;
        let glossy = self.gloss.over(job, &lit, area, self.is_gloss_anti_aliased, |lit| lit)?;
        let (brighter, darker) = (0.5 / (1.0 - flat).max(1e-4), 0.5 / flat.max(1e-4));
        let shade = |lit: f32| u16::from_unit(NEUTRAL + (lit - flat) * if lit > flat { brighter } else { darker });
        glossy.map(job, shade)?.tent(job, self.soften)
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
        for (ink, gain) in [(self.highlight, 2.0), (self.shadow, -2.0)] {
            let mut matte = stage.painter.matte_from(shading, area, |shade| unit((shade.unit() - NEUTRAL) * gain))?;
            limit.inspect(|limit| {
                matte.alpha_mut().iter_mut().zip(limit.alpha()).for_each(|(value, limit)| *value = value.min(*limit))
            });
            ink.paint(stage, &matte, target);
        }
        Ok(())
    }

    /// All that the strokes cover.
    fn on_strokes<'p>(&self, stage: &Stage<'_, 'p>, area: Rect) -> Result<Surface<'p>> {
        let mut all = stage.painter.pool.filled(stage.painter.job, area, 0, 0.0)?;
        for stroke in &self.relief.strokes {
            let band = stroke.covered(stage, area)?;
            all.alpha_mut().iter_mut().zip(band.alpha()).for_each(|(all, band)| *all = all.max(*band));
        }
        Ok(all)
    }
}

#[apply(simd)]
fn add_light(rows: [&[f32]; 3], scale: f32, light: [f32; 3], share: f32, out: &mut [f32]) {
    let [above, level, below] = rows.map(|row| row.windows(3));
    for (out, ((above, level), below)) in out.iter_mut().zip(above.zip(level).zip(below)) {
        let across = (above[2] + level[2] + below[2] - (above[0] + level[0] + below[0])) * scale;
        let down = (below[0] + below[1] + below[2] - (above[0] + above[1] + above[2])) * scale;
        *out += share
            * unit((light[2] - across * light[0] - down * light[1]) / (1.0 + across * across + down * down).sqrt());
    }
}

impl Effect for Bevel {
    fn order(&self) -> Order {
        if matches!(self.style, BevelStyle::Emboss | BevelStyle::StrokeEmboss) { Order::OverAll } else { Order::Above }
    }

    fn passes(&self) -> u8 {
        if self.relief.is_anti_aliased { 16 } else { 7 }
    }

    fn reach(&self) -> i32 {
        self.relief.reach() + tent_width(self.soften) + 3
    }

    fn extent(&self, bounds: Rect) -> Rect {
        let strokes = self.relief.strokes.iter().map(|stroke| stroke.outer().ceil() as i32);
        match self.style {
            BevelStyle::Inner | BevelStyle::StrokeEmboss => bounds.grow(strokes.max().unwrap_or(0)),
            _ => bounds.grow(self.relief.size + 2 + if self.fades { 0 } else { tent_width(self.soften) }),
        }
    }

    fn draw(&self, stage: &Stage, outside: Option<&mut Surface>, inside: &mut Surface) -> Result<()> {
        let area = stage.area.intersect(self.extent(stage.bounds));
        if area.is_empty() {
            return Ok(());
        }
        let plain = self.relief.plain(stage, area.grow(tent_width(self.soften) + 3))?;
        let foot =
            || self.fades.then(|| stage.painter.matte_from(&plain, area, |height| height.unit() * 8.0)).transpose();
        if self.style != BevelStyle::Outer {
            let limit = match self.style {
                BevelStyle::Emboss => foot()?,
                BevelStyle::StrokeEmboss => Some(self.on_strokes(stage, area)?),
                _ => None,
            };
            self.paint(stage, &self.shading(stage, &plain, area, 1.0)?, area, limit.as_ref(), inside)?;
        }
        if let Some(outside) = outside.filter(|_| self.style != BevelStyle::Inner) {
            let flip = if self.style == BevelStyle::PillowEmboss { -1.0 } else { 1.0 };
            self.paint(stage, &self.shading(stage, &plain, area, flip)?, area, foot()?.as_ref(), outside)?;
        }
        Ok(())
    }
}
