//! A shape with a stroke along its path. The stroke lies above the shape's overlays and clipped layers.

use super::Painter;
use crate::base::{Rect, Result, Sample};
use crate::color::unit;
use crate::model::shape::LineAlignment;
use crate::model::values::BlendMode;
use crate::raster::grid::{Grid, feather_reach};
use crate::render::blend::{Brush, Colors};
use crate::render::scene::StrokedShape;
use crate::render::surface::{Surface, straight};

/// A stroke kept apart from its shape. Both mattes are shares of the shape's own coverage.
pub struct Line<'a> {
    ink: Surface<'a>,
    stroked: Surface<'a>,
    pub filled: Surface<'a>,
}

impl StrokedShape {
    fn brush<'a>(&self, line: &'a Line<'a>) -> Brush<'a> {
        let strength = (self.opacity, Some(&line.ink));
        Brush { colors: Colors::Of(&line.ink), mode: self.mode, strength, coverage: (1.0, Some(&line.stroked)) }
    }
}

impl Line<'_> {
    /// Where Photoshop's own raster shows how much of a pixel is stroke, takes that over our measure of it.
    pub fn follow(&mut self, shape: &StrokedShape, stored: &Surface, fill: &Surface) {
        if shape.fill.is_none() || shape.opacity < 1.0 || shape.mode != BlendMode::Normal {
            return;
        }
        for (index, share) in self.stroked.alpha_mut().iter_mut().enumerate() {
            let (from, to, seen) = (fill.pixel(index), self.ink.pixel(index), stored.pixel(index));
            let along = |color: [f32; 4]| (0..4).map(|c| (color[c] - from[c]) * (to[c] - from[c])).sum::<f32>();
            if along(to) > 0.1 && self.ink.alpha()[index] == 1.0 && *share > 0.0 {
                *share = unit(along(seen) / along(to));
            }
        }
    }
}

impl<'a> Painter<'a> {
    /// Puts the bare fill in `pixels`, with the coverage of fill and stroke together as its alpha.
    pub(super) fn split_shape(
        &self,
        shape: &StrokedShape,
        frame: kurbo::Rect,
        pixels: &mut Surface<'a>,
    ) -> Result<Line<'a>> {
        let (job, area) = (self.job, pixels.area);
        let (mut filled, mut stroked) = (self.pool.take(job, area, 0)?, self.pool.take(job, area, 0)?);
        let mut outer = self.pool.take(job, area, 0)?;
        shape.outline.cover_with(
            job,
            &shape.line,
            area,
            [filled.alpha_mut(), stroked.alpha_mut(), outer.alpha_mut()],
        )?;
        match &shape.fill {
            Some(fill) => fill.cover(frame, pixels),
            None => pixels.planes_mut().for_each(|plane| plane.fill(0.0)),
        }
        let has_fill = f32::from(shape.fill.is_some());
        let [inwards, outwards] =
            [LineAlignment::Outside, LineAlignment::Inside].map(|other| f32::from(shape.alignment != other));
        let lines = stroked.alpha_mut().iter_mut().zip(outer.alpha());
        for ((alpha, inside), (line, outer)) in pixels.alpha_mut().iter_mut().zip(filled.alpha_mut()).zip(lines) {
            let (within, beyond) = (*line * inwards, outer * outwards);
            let whole = within.max(*inside * has_fill) + beyond;
            (*inside, *line) = (
                *alpha * straight(*inside, (whole - beyond * shape.opacity).max(*inside)),
                straight(within + beyond, whole),
            );
            *alpha = whole;
        }
        let mut ink = self.pool.take(job, area, self.colors())?;
        shape.paint.cover(frame, &mut ink);
        Ok(Line { ink, stroked, filled })
    }

    pub(super) fn paint_line(&self, shape: &StrokedShape, line: &Line<'a>, target: &mut Surface) {
        self.paint(target, shape.brush(line));
    }

    /// Straight colour and alpha.
    pub(super) fn stroked_shape(&self, shape: &StrokedShape, frame: kurbo::Rect, area: Rect) -> Result<Surface<'a>> {
        let mut pixels = self.pool.take(self.job, area.grow(feather_reach(shape.feather)), self.colors())?;
        let line = self.split_shape(shape, frame, &mut pixels)?;
        if shape.is_bare {
            return Ok(pixels);
        }
        let coverage = pixels.matte(self.job)?;
        pixels.alpha_mut().copy_from_slice(line.filled.alpha());
        pixels.premultiply();
        self.paint_line(shape, &line, &mut pixels);
        pixels.unpremultiply();
        pixels.mask(&coverage);
        if shape.is_soft() { self.softened(shape, pixels, line.ink, area) } else { Ok(pixels) }
    }

    /// A feather blurs fill and stroke together. Where the density lets the layer show beyond them, it shows the stroke's ink.
    fn softened(
        &self,
        shape: &StrokedShape,
        mut pixels: Surface<'a>,
        mut ink: Surface<'a>,
        area: Rect,
    ) -> Result<Surface<'a>> {
        pixels.premultiply();
        let mut soft = pixels.crop(self.job, area)?;
        for plane in (0..=pixels.colors).filter(|_| shape.feather > 0.0) {
            let mut grid = Grid::new(self.job, pixels.area)?;
            grid.values.iter_mut().zip(pixels.plane(plane)).for_each(|(out, value)| *out = value.to());
            soft.copy_plane(plane, &self.matte_from(&grid.feather(self.job, shape.feather)?, area, Sample::unit)?, 0);
        }
        ink.premultiply();
        soft.mix(&ink, 1.0 - shape.density, None);
        soft.unpremultiply();
        Ok(soft)
    }
}
