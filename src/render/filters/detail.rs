//! The filters that work on straight colour, and take a clear pixel for the nearest one that shows.

use super::Stack;
use crate::base::{Depth, Result};
use crate::model::filters::{
    AddNoise, DustAndScratches, Emboss, HighPass, Median, NoiseDistribution, SurfaceBlur, UnsharpMask,
};
use crate::raster::convolve::{self, Taps};
use crate::raster::neighbours;
use crate::render::blend::noise;
use crate::render::surface::Surface;
use kurbo::Vec2;

const MIDDLE: f32 = 128.0 / 255.0;

impl Stack<'_, '_> {
    fn extended<'s>(&self, pixels: &Surface<'s>, reach: f64) -> Result<(Surface<'s>, usize)> {
        let mut pixels = self.grown(pixels, reach)?;
        let (width, (colors, alpha)) = (pixels.area.width(), pixels.split_mut());
        neighbours::spread_colors(self.builder.job, alpha, width, colors)?;
        Ok((pixels, width))
    }

    /// Gives `mix` each level of the first `count` planes, and how far that lies above its blurred surroundings.
    fn by_detail<'s>(
        &self,
        pixels: &Surface<'s>,
        radius: f64,
        count: usize,
        mix: impl Fn(f32, f32) -> f32,
    ) -> Result<Surface<'s>> {
        let (job, deviation) = (self.builder.job, self.length(radius));
        let (mut pixels, width) = self.extended(pixels, convolve::gaussian_reach(deviation).into())?;
        for plane in pixels.planes_mut().take(count) {
            let mut blurred = convolve::copy_of(job, plane)?;
            convolve::gaussian(job, &mut blurred, width, deviation)?;
            plane
                .iter_mut()
                .zip(blurred.iter())
                .for_each(|(value, low)| *value = self.builder.medium.snap(mix(*value, *value - low)));
        }
        Ok(pixels)
    }

    pub(super) fn high_pass<'s>(&self, settings: &HighPass, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        self.by_detail(pixels, settings.radius, pixels.colors, |_, detail| MIDDLE + detail)
    }

    pub(super) fn unsharp_mask<'s>(&self, settings: &UnsharpMask, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let (amount, threshold) = (settings.amount as f32 / 100.0, settings.threshold as f32 / 255.0);
        let mut sharp = self.by_detail(pixels, settings.radius, pixels.colors + 1, |value, detail| {
            value + ((detail * amount).abs() - threshold).max(0.0).copysign(detail)
        })?;
        sharp.alpha_mut().iter_mut().for_each(|alpha| *alpha = alpha.clamp(0.0, 1.0));
        Ok(sharp)
    }

    pub(super) fn surface_blur<'s>(&self, settings: &SurfaceBlur, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let (radius, farthest) =
            (self.length(settings.radius.round()).round(), 2.5 * settings.threshold as f32 / 255.0);
        let (mut pixels, width) = self.extended(pixels, radius)?;
        pixels.planes_mut().try_for_each(|plane| {
            neighbours::surface_blur(self.builder.job, plane, width, radius as usize, farthest)
        })?;
        Ok(pixels)
    }

    /// The extended picture, and the same with the median of its first `count` planes.
    fn medians<'s>(&self, pixels: &Surface<'s>, radius: f64, count: usize) -> Result<[Surface<'s>; 2]> {
        let (job, radius) = (self.builder.job, self.length(radius.floor()).round().min(10_000.0));
        let steps = if self.builder.medium.depth == Depth::Eight { 255 } else { 1 << 15 };
        let (extended, width) = self.extended(pixels, radius)?;
        let mut medians = extended.crop(job, extended.area)?;
        medians
            .planes_mut()
            .take(count)
            .try_for_each(|plane| neighbours::median(job, plane, width, radius as usize, steps))?;
        Ok([extended, medians])
    }

    pub(super) fn median<'s>(&self, settings: &Median, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        self.medians(pixels, settings.radius, pixels.colors + 1).map(|[_, medians]| medians)
    }

    pub(super) fn dust_and_scratches<'s>(
        &self,
        settings: &DustAndScratches,
        pixels: &Surface<'s>,
    ) -> Result<Surface<'s>> {
        let [mut pixels, medians] = self.medians(pixels, settings.radius, pixels.colors)?;
        let threshold = (settings.threshold as f32 + 0.5) / 255.0;
        for index in 0..pixels.len() {
            let median = medians.pixel(index);
            if pixels.pixel(index).iter().zip(median).any(|(own, median)| (own - median).abs() > threshold) {
                pixels.set_pixel(index, median);
            }
        }
        Ok(pixels)
    }

    pub(super) fn emboss<'s>(&self, settings: &Emboss, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let (reach, mut taps) = (self.length(settings.height) / 2.0, Taps::default());
        let to_light = Vec2::from_angle(-settings.angle.to_radians()) * reach;
        taps.add(to_light, settings.amount / 100.0);
        taps.add(-to_light, -settings.amount / 100.0);
        let (mut pixels, width) = self.extended(pixels, reach + 1.0)?;
        for plane in pixels.split_mut().0 {
            taps.apply(self.builder.job, plane, width)?;
            plane.iter_mut().for_each(|value| *value = self.builder.medium.snap(MIDDLE + *value));
        }
        Ok(pixels)
    }

    /// Clear pixels count too: within the layer's bounds as the nearest that shows, and on the rest of the sheet as white.
    pub(super) fn average<'s>(&self, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let (medium, mut pixels) = (self.builder.medium, pixels.crop(self.builder.job, pixels.area)?);
        let (count, width) = (self.sheet.union(pixels.area).area() as f64, pixels.area.width());
        let (colors, alpha) = pixels.split_mut();
        neighbours::spread_colors(self.builder.job, alpha, width, colors)?;
        for (plane, white) in pixels.split_mut().0.zip(medium.space.white(medium.depth)) {
            let excess: f64 = plane.iter().map(|value| f64::from(value - white)).sum();
            plane.fill(white + (excess / count) as f32);
        }
        Ok(pixels)
    }

    /// The grain has Photoshop's spread, but is not Photoshop's own. At any zoom it is as coarse as on the canvas.
    pub(super) fn add_noise<'s>(&self, settings: &AddNoise, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let (mut pixels, medium) = (pixels.crop(self.builder.job, pixels.area)?, self.builder.medium);
        let (area, back, amount) = (pixels.area, self.builder.zoom.affine().inverse(), settings.amount as f32 / 100.0);
        for (channel, plane) in (0..).zip(pixels.split_mut().0) {
            self.builder.job.check()?;
            let salt = (settings.seed as i32).wrapping_mul(31).wrapping_add(if settings.monochromatic {
                0
            } else {
                channel * 7919
            });
            let places = area
                .rows()
                .flat_map(|y| (area.left..area.right).map(move |x| (f64::from(x) + 0.5, f64::from(y) + 0.5)));
            for (value, place) in plane.iter_mut().zip(places.map(|place| (back * kurbo::Point::from(place)).floor())) {
                let draw = |turn: i32| {
                    noise(
                        (place.x as i32).wrapping_add(salt.wrapping_mul(65_537)),
                        (place.y as i32).wrapping_mul(2).wrapping_add(turn) ^ salt,
                    )
                };
                let spread = match settings.distribution {
                    NoiseDistribution::Uniform => 2.0 * draw(0) - 1.0,
                    NoiseDistribution::Gaussian => {
                        (-2.0 * (1.0 - draw(0)).ln()).sqrt() * (std::f32::consts::TAU * draw(1)).cos()
                    }
                };
                *value = medium.snap(*value + amount * spread);
            }
        }
        Ok(pixels)
    }
}
