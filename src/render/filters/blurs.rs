//! The filters that average premultiplied colour, and so spread a layer's edges.

use super::Stack;
use crate::base::{Rect, Result};
use crate::model::filters::{BoxBlur, GaussianBlur, Mosaic, MotionBlur, RadialBlur, RadialMethod, RadialQuality};
use crate::raster::convolve::{self, Taps};
use crate::render::surface::Surface;
use kurbo::{Affine, Vec2};

impl Stack<'_, '_> {
    fn blurred<'s>(
        &self,
        pixels: &Surface<'s>,
        reach: f64,
        blur: impl Fn(&mut [f32], usize) -> Result<()>,
    ) -> Result<Surface<'s>> {
        let mut pixels = self.grown(pixels, reach)?;
        let width = pixels.area.width();
        pixels.premultiply();
        pixels.planes_mut().try_for_each(|plane| blur(plane, width))?;
        pixels.unpremultiply();
        Ok(pixels)
    }

    pub(super) fn gaussian_blur<'s>(&self, settings: &GaussianBlur, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let deviation = self.length(settings.radius);
        let reach = convolve::gaussian_reach(deviation).into();
        self.blurred(pixels, reach, |plane, width| convolve::gaussian(self.builder.job, plane, width, deviation))
    }

    pub(super) fn box_blur<'s>(&self, settings: &BoxBlur, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let radius = (self.length(settings.radius.floor() + 0.5) - 0.5).max(0.0);
        self.blurred(pixels, radius, |plane, width| convolve::box_blur(self.builder.job, plane, width, radius))
    }

    pub(super) fn motion_blur<'s>(&self, settings: &MotionBlur, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let (length, way) =
            (self.length(settings.distance).round().min(1e6), Vec2::from_angle(-settings.angle.to_radians()));
        let mut taps = Taps::default();
        (0..=length as i32)
            .for_each(|step| taps.add(way * (f64::from(step) - (length / 2.0).floor()), 1.0 / (length + 1.0)));
        self.blurred(pixels, length / 2.0 + 1.0, |plane, width| taps.apply(self.builder.job, plane, width))
    }

    pub(super) fn radial_blur<'s>(&'s self, settings: &RadialBlur, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let centre = self.sheet.real().center();
        let at = |share: f64| match settings.method {
            RadialMethod::Spin => Affine::rotate_about(share * settings.amount.to_radians(), centre),
            RadialMethod::Zoom => Affine::scale_about(1.0 + share * settings.amount / 200.0, centre),
        };
        let count = match settings.quality {
            RadialQuality::Draft => 16,
            RadialQuality::Good => 32,
            RadialQuality::Best => 64,
        };
        let ways = Vec::from_iter((0..count).map(|step| at((f64::from(step) + 0.5) / f64::from(count) - 0.5)));
        let reached =
            ways.iter().map(|way| Rect::around(way.inverse().transform_rect_bbox(pixels.area.grow(1).real())));
        let area = reached.fold(pixels.area, Rect::union).intersect(self.sheet);
        self.remapped(pixels, area, ways.len(), |place, step| Some(ways[step] * place))
    }

    pub(super) fn mosaic<'s>(&self, settings: &Mosaic, pixels: &Surface<'s>) -> Result<Surface<'s>> {
        let side = self.length(settings.cell_size.round()).max(1.0);
        let mut pixels = self.grown(pixels, side)?;
        let (area, sheet) = (pixels.area, self.sheet);
        let edges = |start: i32, from: i32, to: i32| {
            let cell = |at: i32| (f64::from(at - start) / side).floor();
            Vec::from_iter((from..=to).filter(|at| *at == from || *at == to || cell(*at) != cell(at - 1)))
        };
        let (columns, rows) = (edges(sheet.left, area.left, area.right), edges(sheet.top, area.top, area.bottom));
        pixels.premultiply();
        for plane in pixels.planes_mut() {
            self.builder.job.check()?;
            for cell in rows.windows(2).flat_map(|y| columns.windows(2).map(|x| Rect::new(x[0], y[0], x[1], y[1]))) {
                let sum: f64 =
                    cell.rows().flat_map(|y| &plane[area.span_of(cell, y)]).map(|value| f64::from(*value)).sum();
                cell.rows().for_each(|y| plane[area.span_of(cell, y)].fill((sum / cell.area() as f64) as f32));
            }
        }
        pixels.unpremultiply();
        Ok(pixels)
    }
}
