//! The mask of a smart object's filters.
//!
//! A layer's stored pixels are filtered all over. Photoshop applies the mask as it composes, and where that is dark it
//! shows the unfiltered pixels of the cache.

use super::{load, store};
use crate::base::{Buffer, Rect, Result, Sample};
use crate::format::LayerRecord;
use crate::format::filter_cache::CacheContents;
use crate::format::plane::Plane;
use crate::model::smart_object::Placement;
use crate::raster::carry::Carriage;
use crate::raster::planes::Planes;
use crate::render::scene::Builder;
use crate::render::surface::{Pool, Surface};
use kurbo::Affine;

pub struct FilterMask<'a, 'b> {
    builder: &'a Builder<'b>,
    cache: CacheContents,
    bounds: Rect,
    levels: Buffer<f32>,
    outside: f32,
}

impl<'a, 'b> FilterMask<'a, 'b> {
    /// `None` where it holds nothing back.
    pub fn of(builder: &'a Builder<'b>, record: &LayerRecord) -> Result<Option<Self>> {
        let job = builder.job;
        let Some(cache) = builder.document.filter_cache(job, record)? else { return Ok(None) };
        let descriptor = Placement::descriptor(job, record)?;
        let is_on = |key| descriptor.as_ref().and_then(|placed| placed.object("filterFX")?.flag(key)) != Some(false);
        let Some((bounds, mut plane)) = cache.mask_plane(job)?.filter(|_| is_on("enab") && is_on("filterMaskEnable"))
        else {
            return Ok(None);
        };
        let (is_white_outside, mut is_white) = (is_on("filterMaskExtendWithWhite"), plane.depth.sample_bytes() <= 2);
        plane.scan(job, |row| {
            is_white &= row.iter().fold(0xff, |all, byte| all & byte) == 0xff;
            Ok(is_white)
        })?;
        if is_white && (is_white_outside || bounds.contains(cache.bounds.union(record.bounds))) {
            return Ok(None);
        }
        let Some((_, mut plane)) = cache.mask_plane(job)? else { return Ok(None) };
        Ok(Some(Self { builder, bounds, levels: plane.read_units(job)?, outside: is_white_outside.into(), cache }))
    }

    /// For pixels that were drawn in the scene.
    pub fn on_drawn<S: Sample>(&self, placed: &Planes<S>, filtered: &Planes<S>) -> Result<Planes<S>> {
        let (job, pool) = (self.builder.job, Pool::default());
        self.mixed(&pool, load(job, &pool, placed)?, load(job, &pool, filtered)?, self.builder.zoom.affine())
    }

    /// For the layer's stored pixels, on the canvas.
    pub fn on_stored<S: Sample>(&self, record: &LayerRecord) -> Result<Planes<S>> {
        let (job, pool, document) = (self.builder.job, Pool::default(), self.builder.document);
        let corners = Placement::of(job, record)?
            .map(|placement| placement.perspective.map(kurbo::Point::from))
            .unwrap_or_default();
        let placed = crate::raster::warp::hull_of(corners);
        let read = |from: Rect, part: Rect, (colors, alpha): (Vec<Plane>, Option<Plane>)| -> Result<Surface> {
            let count = self.builder.medium.space.channels();
            let mut pixels = pool.filled(job, part, count, 1.0)?;
            for (index, mut plane) in
                (0..count).zip(colors).chain(alpha.map(|alpha| (count, alpha))).filter(|_| !part.is_empty())
            {
                let (levels, out) = (plane.read_units(job)?, pixels.plane_mut(index));
                part.rows().for_each(|y| out[part.span_of(part, y)].copy_from_slice(&levels[from.span_of(part, y)]));
            }
            Ok(pixels)
        };
        let unfiltered = read(
            self.cache.bounds,
            self.cache.bounds.intersect(Rect::around(placed).grow(3)),
            self.cache.picture(job)?,
        )?;
        let filtered = read(record.bounds, record.bounds, document.layer_planes(job, record)?)?;
        self.mixed(&pool, unfiltered, filtered, Affine::IDENTITY)
    }

    fn mixed<S: Sample>(&self, pool: &Pool, unfiltered: Surface, filtered: Surface, view: Affine) -> Result<Planes<S>> {
        let (job, area) = (self.builder.job, unfiltered.area.union(filtered.area));
        let levels =
            Carriage { to: area, ..Carriage::new(self.bounds, view) }.carry(job, &self.levels, self.outside)?;
        let mut matte = pool.take(job, area, 0)?;
        matte.alpha_mut().iter_mut().zip(levels.iter()).for_each(|(out, level)| *out = level.clamp(0.0, 1.0));
        let (mut pixels, mut filtered) = (unfiltered.into_cropped(job, area)?, filtered.into_cropped(job, area)?);
        pixels.premultiply();
        filtered.premultiply();
        pixels.mix(&filtered, 1.0, Some(&matte));
        pixels.unpremultiply();
        store(job, self.builder.document.header(), &pixels)
    }
}
