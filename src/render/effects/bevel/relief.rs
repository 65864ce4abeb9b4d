//! The height field that a bevel lights.
//!
//! A smooth one is the blurred shape. A chiselled one rises evenly with the distance from the edge, over one pixel more
//! than its size. Both are at half height on the edge. The contour then bends the height divided by its range, and a
//! texture lowers it where it is light.

use super::super::Stage;
use super::super::contour::Curve;
use super::super::spread::edge_distance;
use super::super::stroke::Band;
use crate::base::{Rect, Result, Sample};
use crate::color::{luma, unit};
use crate::model::effects::{self, BevelStyle, BevelTechnique};
use crate::model::values::{Fill, PatternFill, Point};
use crate::raster::grid::{Grid, tent_width};
use crate::render::paint::Paint;
use crate::render::scene::Builder;

pub struct Relief {
    style: BevelStyle,
    technique: BevelTechnique,
    /// How far the slope reaches to each side of the edge.
    pub size: i32,
    /// What slopes are multiplied by.
    pub steepness: f32,
    /// The tent of a smooth one, and what a chiselled one rises by in a pixel.
    blur: f32,
    rise: f32,
    /// The strokes that a stroke emboss lies on.
    pub strokes: Vec<Band>,
    contour: Option<(Curve, f32)>,
    pub is_anti_aliased: bool,
    /// The pattern, and the height that its white adds.
    texture: Option<(Paint, f32)>,
}

impl Relief {
    pub fn new(
        builder: &Builder,
        settings: &effects::Bevel,
        strokes: &[effects::Stroke],
        anchor: kurbo::Point,
    ) -> Result<Self> {
        let effects::Bevel { style, technique, .. } = *settings;
        let is_halved = matches!(style, BevelStyle::Emboss | BevelStyle::PillowEmboss);
        let contour = settings.use_contour.then(|| {
            (
                settings.contour.as_ref().map(Curve::new).unwrap_or_default(),
                1.0 / settings.contour_range.max(0.01) as f32,
            )
        });
        let texture = settings.texture.as_ref().filter(|_| settings.use_texture).map(|texture| {
            // Photoshop stores a texture's phase, and does not use it.
            let (pattern, scale, aligned) = (texture.pattern.clone(), texture.scale, texture.aligned);
            let fill = Fill::Pattern(PatternFill { pattern, scale, aligned, angle: 0.0, phase: Point::default() });
            let lift = if texture.invert { texture.depth } else { -texture.depth };
            Paint::new(builder, &fill, anchor).map(|paint| (paint, lift as f32))
        });
        let is_on_strokes = style == BevelStyle::StrokeEmboss;
        let (zoom, size) = (
            builder.zoom.for_size(settings.size),
            (if is_halved { settings.size / 2.0 } else { settings.size }).round().max(1.0),
        );
        let (blur, run) = (zoom.tent(size.max(2.0) as i32), (size + 1.0) * zoom.factor());
        Ok(Self {
            style,
            technique,
            size: (run.ceil() as i32).max(tent_width(blur)) - 1,
            steepness: ((size * settings.depth).max(1.0) * zoom.factor()) as f32,
            blur,
            rise: 0.5 / run as f32,
            strokes: strokes
                .iter()
                .filter(|stroke| is_on_strokes && stroke.enabled)
                .map(|stroke| Band::new(builder, stroke))
                .collect(),
            is_anti_aliased: settings.anti_alias_contour
                && contour.as_ref().is_some_and(|(curve, _)| !curve.is_straight()),
            contour,
            texture: texture.transpose()?,
        })
    }

    pub fn is_textured(&self) -> bool {
        self.texture.is_some()
    }

    pub fn reach(&self) -> i32 {
        self.size + 4 + self.strokes.iter().map(|stroke| stroke.reach()).max().unwrap_or(0)
    }

    /// The shape, with the strokes that it is embossed through.
    fn shape(&self, stage: &Stage, area: Rect) -> Result<Grid> {
        let mut shape = stage.shape(area, false)?;
        for stroke in &self.strokes {
            let band = stroke.beyond(stage, area)?;
            shape.values.iter_mut().zip(band.alpha()).for_each(|(value, band)| *value = (*value).max(band.to()));
        }
        Ok(shape)
    }

    /// The heights before the contour and the texture, over at least `area`.
    pub fn plain(&self, stage: &Stage, area: Rect) -> Result<Grid> {
        let job = stage.painter.job;
        if self.technique == BevelTechnique::Smooth {
            return self.shape(stage, area.grow(self.size))?.tent(job, self.blur);
        }
        let is_soft = self.technique == BevelTechnique::ChiselSoft;
        // The side that takes no bevel is level, and a soft chisel steps up to the other by one pixel more.
        let step = f32::from(is_soft);
        let cut = |distance: f32| match self.style {
            BevelStyle::Inner | BevelStyle::StrokeEmboss => distance.max(0.0) + step * unit(distance),
            BevelStyle::Outer => distance.min(1.0) - step * (1.0 - unit(distance)),
            _ => distance,
        };
        let distances = edge_distance(job, self.shape(stage, area.grow(self.size + 3))?)?;
        let heights = distances.map(job, |distance| u16::from_unit(0.5 + cut(distance) * self.rise))?;
        heights.tent(
            job,
            if is_soft && matches!(self.style, BevelStyle::Emboss | BevelStyle::PillowEmboss) { 2.0 } else { 1.0 },
        )
    }

    /// The finished heights over `area`, read from `plain` at `offset` within each pixel.
    pub fn heights(&self, stage: &Stage, plain: &Grid, area: Rect, offset: [f32; 2]) -> Result<Grid<f32>> {
        let painter = stage.painter;
        let mut heights = plain.sampled(painter.job, area, offset, Sample::unit)?;
        if let Some((curve, gain)) = &self.contour {
            // A straight contour makes the whole bevel steeper, and no narrower.
            let bend = |height: f32| if curve.is_straight() { height * gain } else { curve.at(unit(height * gain)) };
            heights.values.iter_mut().for_each(|height| *height = bend(*height));
        }
        if let Some((paint, lift)) = &self.texture {
            let mut sheet = painter.pool.take(painter.job, area, painter.colors())?;
            paint.cover(stage.frame, &mut sheet);
            for (index, height) in heights.values.iter_mut().enumerate() {
                let [x, y, z, _] = sheet.pixel(index);
                *height += lift * if painter.colors() == 1 { x } else { luma([x, y, z]) };
            }
        }
        Ok(heights)
    }
}
