//! Smart filters, on a smart object's placed pixels.
//!
//! Photoshop filters a sheet that takes in the canvas and the object, and whose edges repeat. Here only the part of it
//! that a filter can reach is held, with a clear margin that stands for the rest.

mod blurs;
mod detail;
mod distortions;
mod remap;

use super::adjustments::Adjuster;
use super::blend::{Brush, Colors, FULL, Lanes};
use super::scene::Builder;
use super::surface::{Pool, Surface};
use crate::base::{Error, Limit, Rect, Result, Sample, quoted};
use crate::format::LayerRecord;
use crate::format::filter_cache::CacheContents;
use crate::model::filters::{Filter, SmartFilter};
use crate::model::smart_object::Placement;
use crate::model::values::BlendMode;
use crate::raster::carry::Carriage;
use crate::raster::planes::Planes;

/// One smart object's filters at work, in a scene's pixels. Every picture that passes between them has straight colour.
pub struct Stack<'a, 'b> {
    builder: &'a Builder<'b>,
    record: &'a LayerRecord,
    /// With its corners in the scene.
    placement: &'a Placement,
    cache: Option<&'a CacheContents>,
    sheet: Rect,
    pool: Pool,
}

impl<'a, 'b> Stack<'a, 'b> {
    /// `placed` is where the contents lie.
    pub fn new(
        builder: &'a Builder<'b>,
        (record, placement): (&'a LayerRecord, &'a Placement),
        cache: Option<&'a CacheContents>,
        placed: Rect,
    ) -> Self {
        let sheet = builder.zoom.rect(builder.document.canvas()).union(placed);
        Self { builder, record, placement, cache, sheet, pool: Pool::default() }
    }

    /// A filter that cannot be drawn goes to `left_out`, which may refuse to go on without it.
    pub fn apply<S: Sample>(&self, placed: &Planes<S>, left_out: &dyn Fn(Error) -> Result<()>) -> Result<Planes<S>> {
        let job = self.builder.job;
        let mut pixels = self.load(placed)?;
        for filter in self.placement.filters.iter().filter(|filter| filter.enabled && !placed.bounds.is_empty()) {
            let is_plain = filter.blend_mode == BlendMode::Normal && filter.opacity == 1.0;
            match self.filtered(filter, &pixels) {
                Ok(filtered) if is_plain => pixels = filtered,
                Ok(filtered) => pixels = self.blended(filter, pixels, &filtered)?,
                Err(cause) if cause.is_local() => {
                    let since = if filter.parameters.is_some() { format!(", since {cause}") } else { String::new() };
                    left_out(Error::unsupported(format!(
                        "the smart filter {} is not applied{since}",
                        quoted(&filter.name)
                    )))?;
                }
                Err(error) => return Err(error),
            }
        }
        let pixels = self.masked(pixels, placed)?;
        let mut planes = Planes::<S>::new(job, self.builder.document.header(), pixels.area)?;
        let order = std::iter::once(pixels.colors).chain(0..pixels.colors);
        for (out, index) in planes.samples_mut().zip(order) {
            out.iter_mut().zip(pixels.plane(index)).for_each(|(out, value)| *out = S::from_unit(*value));
        }
        planes.trim();
        Ok(planes)
    }

    fn load<S: Sample>(&self, placed: &Planes<S>) -> Result<Surface<'_>> {
        let mut samples = placed.samples();
        samples.rotate_left(1);
        let mut pixels = self.pool.take(self.builder.job, placed.bounds, samples.len() - 1)?;
        for (out, plane) in pixels.planes_mut().zip(samples) {
            out.iter_mut().zip(plane).for_each(|(out, sample)| *out = sample.unit());
        }
        Ok(pixels)
    }

    /// A copy over `area`, with a clear margin wherever the sheet goes on.
    fn spread<'s>(&self, pixels: &Surface<'s>, area: Rect) -> Result<Surface<'s>> {
        let area = area.grow(1).intersect(self.sheet).union(pixels.area);
        self.builder.job.limits.check(Limit::Pixels, area.area(), "A smart filter")?;
        pixels.crop(self.builder.job, area)
    }

    fn grown<'s>(&self, pixels: &Surface<'s>, reach: f64) -> Result<Surface<'s>> {
        self.spread(pixels, pixels.area.grow(reach.ceil() as i32))
    }

    /// A length on the canvas, in the scene.
    fn length(&self, on_canvas: f64) -> f64 {
        on_canvas * self.builder.zoom.factor()
    }

    fn filtered<'s>(&'s self, filter: &SmartFilter, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let unchecked = |result: Result<Surface<'s>>| {
            let message = format!(
                "the smart filter {} is drawn by rules that are unchecked against Photoshop",
                quoted(&filter.name)
            );
            result.and_then(|drawn| self.builder.approximated(&message).map(|()| drawn))
        };
        match filter.parameters.as_ref().ok_or_else(|| Error::unsupported("it is not known"))? {
            Filter::GaussianBlur(settings) => self.gaussian_blur(settings, pixels),
            Filter::BoxBlur(settings) => self.box_blur(settings, pixels),
            Filter::MotionBlur(settings) => self.motion_blur(settings, pixels),
            Filter::RadialBlur(settings) => self.radial_blur(settings, pixels),
            Filter::Mosaic(settings) => self.mosaic(settings, pixels),
            Filter::Average(_) => self.average(pixels),
            Filter::SurfaceBlur(settings) => self.surface_blur(settings, pixels),
            Filter::UnsharpMask(settings) => self.unsharp_mask(settings, pixels),
            Filter::HighPass(settings) => self.high_pass(settings, pixels),
            Filter::Median(settings) => self.median(settings, pixels),
            Filter::DustAndScratches(settings) => self.dust_and_scratches(settings, pixels),
            Filter::Emboss(settings) => self.emboss(settings, pixels),
            Filter::AddNoise(settings) => self.add_noise(settings, pixels),
            Filter::Displace(settings) => unchecked(self.displace(settings, filter, pixels)),
            Filter::Liquify(settings) => unchecked(self.liquify(settings, filter, pixels)),
            Filter::PerspectiveWarp(settings) => unchecked(self.perspective_warp(settings, pixels)),
            Filter::PuppetWarp(settings) => unchecked(self.puppet_warp(settings, pixels)),
            Filter::Adjustment(settings) => {
                let mut adjusted = pixels.crop(self.builder.job, pixels.area)?;
                Adjuster::new(self.builder, &settings.adjustment)?
                    .apply(self.builder.job, &mut adjusted)
                    .map(|()| adjusted)
            }
        }
    }

    fn blended<'s>(&self, filter: &SmartFilter, before: Surface<'s>, after: &Surface) -> Result<Surface<'s>> {
        let area = before.area.union(after.area);
        let mut canvas = before.into_cropped(self.builder.job, area)?;
        canvas.premultiply();
        let (colors, coverage) = (Colors::Of(after), (filter.opacity as f32, Some(after)));
        let brush = Brush { colors, mode: filter.blend_mode, strength: FULL, coverage };
        brush.paint(&mut canvas, self.builder.medium, &mut Lanes::default());
        canvas.unpremultiply();
        Ok(canvas)
    }

    /// Brings the unfiltered pixels back where the stack's mask is dark.
    fn masked<'s, S: Sample>(&'s self, filtered: Surface<'s>, placed: &Planes<S>) -> Result<Surface<'s>> {
        let (job, area) = (self.builder.job, filtered.area.union(placed.bounds));
        let descriptor = Placement::descriptor(job, self.record)?;
        let is_on = |key| descriptor.as_ref().and_then(|placed| placed.object("filterFX")?.flag(key)) != Some(false);
        let mask = self.cache.filter(|_| is_on("filterMaskEnable")).map(|cache| cache.mask_plane(job)).transpose()?;
        let Some((bounds, mut plane)) = mask.flatten() else { return Ok(filtered) };
        let (levels, outside) = (plane.read_units(job)?, f32::from(is_on("filterMaskExtendWithWhite")));
        if outside == 1.0 && levels.iter().all(|level| *level == 1.0) {
            return Ok(filtered);
        }
        let levels =
            Carriage { to: area, ..Carriage::new(bounds, self.builder.zoom.affine()) }.carry(job, &levels, outside)?;
        let mut matte = self.pool.take(job, area, 0)?;
        matte.alpha_mut().iter_mut().zip(levels.iter()).for_each(|(out, level)| *out = level.clamp(0.0, 1.0));
        let (mut pixels, mut filtered) =
            (self.load(placed)?.into_cropped(job, area)?, filtered.into_cropped(job, area)?);
        [&mut pixels, &mut filtered].into_iter().for_each(Surface::premultiply);
        pixels.mix(&filtered, 1.0, Some(&matte));
        pixels.unpremultiply();
        Ok(pixels)
    }
}
