//! A layer's stored pixels, at the size of the scene.

use super::Painter;
use crate::base::{Buffer, Depth, Rect, Result, Sample};
use crate::color::unit;
use crate::raster::stretch::{Taps, stretch};
use crate::render::scene::StoredPixels;
use crate::render::surface::{Surface, lerp};
use crate::render::zoom::Zoom;

/// The stored pixels that are decoded at a time, so that they stay in the second cache.
const STRIP_PIXELS: f64 = 65_536.0;

impl<'a> Painter<'a> {
    pub(super) fn stored(&self, stored: &StoredPixels, area: Rect, colors: usize) -> Result<Surface<'a>> {
        self.zoomed(stored.zoom, stored.bounds, area, 0.0, &|part| self.decoded(stored, part, colors))
    }

    fn decoded(&self, stored: &StoredPixels, area: Rect, colors: usize) -> Result<Surface<'a>> {
        let (job, bounds, part) = (self.job, stored.bounds, area.intersect(stored.bounds));
        let mut pixels = self.pool.take(job, part, colors)?;
        for (index, plane) in stored.colors.iter().enumerate().take(colors) {
            self.decode(*plane, bounds, part, pixels.plane_mut(index))?;
        }
        match stored.alpha {
            Some(plane) => self.decode(plane, bounds, part, pixels.alpha_mut())?,
            None => pixels.alpha_mut().fill(1.0),
        }
        if let Some(palette) = &self.context.palette {
            let mut indexes = self.pool.take(job, part, 0)?;
            stored.colors.iter().try_for_each(|plane| self.decode(*plane, bounds, part, indexes.alpha_mut()))?;
            let entry = |index: &f32| palette[usize::from(index.to::<u8>())].map(u8::unit);
            for (channel, plane) in pixels.split_mut().0.enumerate() {
                plane.iter_mut().zip(indexes.alpha()).for_each(|(out, index)| *out = entry(index)[channel]);
            }
            pixels.alpha_mut().iter_mut().zip(indexes.alpha()).for_each(|(alpha, index)| *alpha *= entry(index)[3]);
        }
        pixels.into_cropped(job, area)
    }

    /// `read` gives straight colour over any part of the canvas. Beyond `bounds`, the alpha is `outside`.
    pub fn zoomed(
        &self,
        zoom: Zoom,
        bounds: Rect,
        area: Rect,
        outside: f32,
        read: &dyn Fn(Rect) -> Result<Surface<'a>>,
    ) -> Result<Surface<'a>> {
        if zoom.is_none() {
            return read(area);
        }
        let (job, part, [across, down]) = (self.job, area.intersect(zoom.rect(bounds)), zoom.rulers());
        let mut whole = self.pool.filled(job, area, read(Rect::default())?.colors, outside)?;
        if part.is_empty() {
            return Ok(whole);
        }
        let columns = Taps::new(job, across, part.left..part.right, bounds.left..bounds.right)?;
        let strip_rows = (STRIP_PIXELS / columns.source.len() as f64 / down.step) as usize;
        let mut between = Buffer::default();
        for strip in part.bands(strip_rows.max(if zoom.is_draft { 2 } else { 8 })) {
            let rows = Taps::new(job, down, strip.rows(), bounds.rows())?;
            let mut stored =
                read(Rect::new(columns.source.start, rows.source.start, columns.source.end, rows.source.end))?;
            let mut new = self.pool.take(job, strip, stored.colors)?;
            stored.premultiply();
            for (index, out) in new.planes_mut().enumerate() {
                stretch(job, stored.plane(index), [&columns, &rows], &mut between, out)?;
            }
            // The filter's overshoot is clipped from colour and alpha apart, so that an edge keeps its colour.
            new.unpremultiply();
            let (colors, alpha) = new.split_mut();
            let most = if self.context.medium.depth == Depth::ThirtyTwo { f32::MAX } else { 1.0 };
            colors.for_each(|plane| plane.iter_mut().for_each(|level| *level = level.clamp(0.0, most)));
            for (row, down) in alpha.chunks_mut(strip.width()).zip(&rows.coverage) {
                let pixels = row.iter_mut().zip(&columns.coverage);
                pixels.for_each(|(alpha, across)| *alpha = lerp(outside, unit(*alpha), across * down));
            }
            (0..=new.colors).for_each(|plane| whole.copy_plane(plane, &new, plane));
        }
        Ok(whole)
    }
}
