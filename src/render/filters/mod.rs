//! Smart filters, on a smart object's placed pixels.
//!
//! Photoshop filters a sheet that takes in the canvas and the object, and whose edges repeat. Here only the part of it
//! that a filter can reach is held, with a clear margin that stands for the rest.

mod blurs;
mod detail;
mod distortions;
mod mask;
mod remap;

pub use mask::FilterMask;

use super::adjustments::Adjuster;
use super::blend::{Brush, Colors, FULL, Lanes};
use super::scene::Builder;
use super::surface::{Pool, Surface};
use crate::base::{Error, Job, Limit, Rect, Result, Sample, quoted};
use crate::format::filter_cache::CacheContents;
use crate::format::{Header, LayerRecord};
use crate::model::filters::{Filter, SmartFilter};
use crate::model::smart_object::Placement;
use crate::model::values::BlendMode;
use crate::raster::planes::Planes;

fn load<'a, S: Sample>(job: &Job, pool: &'a Pool, planes: &Planes<S>) -> Result<Surface<'a>> {
    let mut samples = planes.samples();
    samples.rotate_left(1);
    let mut pixels = pool.take(job, planes.bounds, samples.len() - 1)?;
    for (out, plane) in pixels.planes_mut().zip(samples) {
        out.iter_mut().zip(plane).for_each(|(out, sample)| *out = sample.unit());
    }
    Ok(pixels)
}

fn store<S: Sample>(job: &Job, header: &Header, pixels: &Surface) -> Result<Planes<S>> {
    let mut planes = Planes::<S>::new(job, header, pixels.area)?;
    for (out, index) in planes.samples_mut().zip(std::iter::once(pixels.colors).chain(0..pixels.colors)) {
        out.iter_mut().zip(pixels.plane(index)).for_each(|(out, value)| *out = S::from_unit(*value));
    }
    planes.trim();
    Ok(planes)
}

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
        let mut pixels = load(job, &self.pool, placed)?;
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
        store(job, self.builder.document.header(), &pixels)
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
}
