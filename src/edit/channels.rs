//! Stored channels made anew: at another place, in another depth or format, or in another colour.

use crate::base::{Buffer, Depth, Job, Rect, Result, parallel};
use crate::color::{CHUNK, Chunk, Profile};
use crate::format::filter_cache::{ALPHA_SLOT, CacheContents, PLANE_FORMAT};
use crate::format::plane::{Compression, Encoder, Plane};
use crate::format::{ChannelRecord, Format, LayerRecord};
use crate::raster::carry::Carriage;
use crate::source::Span;

/// `plane` covers `bounds`, and `part` of it is kept.
pub fn encode(job: &Job, plane: &[f32], [bounds, part]: [Rect; 2], depth: Depth, format: Format) -> Result<Span> {
    if part.is_empty() {
        return Ok(vec![0, 0].into());
    }
    let mut encoder = Encoder::new(Compression::usual(depth), depth, format, part.width());
    encoder.push_units(job, part.rows().map(|y| &plane[bounds.span_of(part, y)]))?;
    encoder.finish()
}

pub fn cache_mask_at(job: &Job, cache: &CacheContents, depth: Depth) -> Result<Option<(Rect, Span)>> {
    let Some((bounds, mut plane)) = cache.mask_plane(job)? else { return Ok(None) };
    Ok(Some((bounds, encode(job, &plane.read_units(job)?, [bounds; 2], depth, PLANE_FORMAT)?)))
}

/// A picture with straight alpha, as shares of full.
pub struct Sheets {
    pub bounds: Rect,
    colors: Vec<Buffer<f32>>,
    alpha: Option<Buffer<f32>>,
}

impl Sheets {
    pub fn read(job: &Job, bounds: Rect, (colors, alpha): (Vec<Plane>, Option<Plane>)) -> Result<Self> {
        job.spend(bounds.area())?;
        let read = |mut plane: Plane| plane.read_units(job);
        Ok(Self {
            bounds,
            colors: colors.into_iter().map(read).collect::<Result<_>>()?,
            alpha: alpha.map(read).transpose()?,
        })
    }

    pub fn of_cache(job: &Job, cache: &CacheContents) -> Result<Self> {
        Self::read(job, cache.bounds, cache.picture(job)?)
    }

    pub fn carried(self, job: &Job, carriage: Carriage) -> Result<Self> {
        let opaque = || job.alloc::<f32>(self.bounds.area(), "A layer").map(|mut alpha| (alpha.fill(1.0), alpha).1);
        let (had_alpha, before) = (self.alpha.is_some(), self.alpha.map_or_else(opaque, Ok)?);
        let mut alpha = carriage.carry(job, &before, 0.0)?;
        let carry = |mut plane: Buffer<f32>| {
            plane.iter_mut().zip(before.iter()).for_each(|(value, alpha)| *value *= alpha);
            let mut plane = carriage.carry(job, &plane, 0.0)?;
            plane
                .iter_mut()
                .zip(alpha.iter())
                .for_each(|(value, alpha)| *value = if *alpha > 1e-5 { (*value / alpha).max(0.0) } else { 0.0 });
            Ok(plane)
        };
        let colors = self.colors.into_iter().map(carry).collect::<Result<_>>()?;
        alpha.iter_mut().for_each(|alpha| *alpha = alpha.clamp(0.0, 1.0));
        let is_needed = had_alpha || alpha.iter().any(|alpha| *alpha < 0.999);
        Ok(Self { bounds: carriage.to, colors, alpha: is_needed.then_some(alpha) })
    }

    /// By way of sRGB.
    pub fn converted(mut self, job: &Job, [from, to]: [&Profile; 2]) -> Result<Self> {
        const BAND: usize = CHUNK * 256;
        while self.colors.len() < to.space.channels() {
            self.colors.push(job.alloc(self.bounds.area(), "A layer")?);
        }
        let mut cuts = Vec::from_iter(self.colors.iter_mut().map(|plane| plane.chunks_mut(BAND)));
        let bands = (0..(self.bounds.area() as usize).div_ceil(BAND))
            .map(move |_| Vec::from_iter(cuts.iter_mut().flat_map(Iterator::next)));
        parallel::for_each(job, bands, |mut planes| {
            let (mut chunk, len): (Chunk, _) = ([[0.0; CHUNK]; 4], planes[0].len());
            for run in (0..len).step_by(CHUNK).map(|start| start..len.min(start + CHUNK)) {
                chunk
                    .iter_mut()
                    .zip(&planes)
                    .for_each(|(lane, plane)| lane[..run.len()].copy_from_slice(&plane[run.clone()]));
                from.convert_to_srgb(&mut chunk, run.len());
                to.convert_from_srgb(&mut chunk, run.len());
                planes
                    .iter_mut()
                    .zip(&chunk)
                    .for_each(|(plane, lane)| plane[run.clone()].copy_from_slice(&lane[..run.len()]));
            }
            Ok(())
        })?;
        self.colors.truncate(to.space.channels());
        Ok(self)
    }

    /// The box of what is not clear.
    pub fn shown(&self) -> Rect {
        let Some(alpha) = &self.alpha else { return self.bounds };
        crate::raster::planes::shown_in(alpha, self.bounds, |alpha: &f32| *alpha >= 0.5 / 255.0)
    }

    /// Transparency, if there is any, and then the colours, each with its channel's id.
    fn encoded(&self, job: &Job, part: Rect, depth: Depth, format: Format) -> Result<Vec<(i16, Span)>> {
        let planes = Vec::from_iter(self.alpha.iter().map(|alpha| (-1, alpha)).chain((0..).zip(&self.colors)));
        let mut channels = Vec::from_iter(planes.iter().map(|(id, _)| (*id, Span::default())));
        parallel::for_each(job, channels.iter_mut().zip(&planes), |((_, data), (_, plane))| {
            encode(job, plane, [self.bounds, part], depth, format).map(|encoded| *data = encoded)
        })?;
        Ok(channels)
    }

    /// Makes `part` of it a layer's pixels.
    pub fn store(&self, job: &Job, record: &mut LayerRecord, part: Rect, depth: Depth, format: Format) -> Result<()> {
        let channels =
            self.encoded(job, part, depth, format)?.into_iter().map(|(id, data)| ChannelRecord::new(id, data));
        record.set_pixels(part, channels);
        Ok(())
    }

    pub fn to_cache(&self, job: &Job, depth: Depth, mask: Option<(Rect, Span)>) -> Result<CacheContents> {
        let planes = self.encoded(job, self.bounds, depth, PLANE_FORMAT)?.into_iter();
        let mut planes = Vec::from_iter(planes.map(|(id, data)| (u32::try_from(id).unwrap_or(ALPHA_SLOT), data)));
        planes.sort_by_key(|(slot, _)| *slot);
        Ok(CacheContents { bounds: self.bounds, depth, planes, mask })
    }
}
