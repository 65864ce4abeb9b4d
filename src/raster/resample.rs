//! Draws the contents through a mesh.
//!
//! Each cell is two triangles, and each pixel's centre lies in just one triangle unless the warp folds over itself.
//! There the picture is read with a bicubic filter, widened to the pixel's footprint. Alpha is premultiplied until the
//! rows are stored.

use super::picture::Shrunk;
use super::warp::{Mesh, Vertex};
use crate::base::{Buffer, Job, Rect, Result, Sample, parallel, simd};
use crate::color::{Profile, separate_into, unit};
use crate::raster::planes::Planes;
use kurbo::{Point, Vec2};
use macro_rules_attribute::apply;

const BAND_ROWS: usize = 32;
/// Only the far end of a steep perspective asks for a wider filter.
const WIDEST: f32 = 12.0;
const MOST_TAPS: usize = 4 * WIDEST as usize + 2;

/// The sharpness of Photoshop's Bicubic.
pub const PLAIN: f32 = -0.75;

/// How one side of the contents is read.
#[derive(Clone, Copy)]
enum Filter {
    Nearest,
    Cubic { sharpness: f32, width: f32 },
}

impl Filter {
    /// Photoshop's default, Bicubic Automatic, is Smoother for enlarging and Sharper for reducing.
    fn at(scale: f64, is_hard: bool) -> Self {
        match scale {
            1.001.. if is_hard => Self::Nearest,
            1.001.. => Self::Cubic { sharpness: -0.625, width: 1.15 },
            0.999.. => Self::Cubic { sharpness: PLAIN, width: 1.0 },
            _ => Self::Cubic { sharpness: 1.6 * (scale as f32).max(0.25) - 2.6, width: 1.05 },
        }
    }
}

/// The contents, with their filters for across and down.
struct Source<'a> {
    shrunk: &'a Shrunk,
    filters: [Filter; 2],
}

/// Keys' cubic.
#[inline(always)]
pub fn cubic(distance: f32, a: f32) -> f32 {
    let x = distance.abs().min(2.0);
    if x < 1.0 { ((a + 2.0) * x - (a + 3.0)) * x * x + 1.0 } else { a * (((x - 5.0) * x + 8.0) * x - 4.0) }
}

/// The first pixel that the filter reads along one side, and the weights from there on.
#[inline(always)]
fn taps(centre: f64, footprint: f64, extent: f64, filter: Filter, weights: &mut [f32; MOST_TAPS]) -> (usize, &[f32]) {
    let side = extent.ceil() as usize;
    let Filter::Cubic { sharpness, width } = filter else { return (((centre + 1e-6) as usize).min(side - 1), &[1.0]) };
    let width = ((footprint as f32).max(1.0) * width).min(WIDEST);
    let (centre, reach) = (centre.max(0.0).min(extent), f64::from(2.0 * width));
    let first = ((centre - reach + 0.5) as usize).min(side - 1);
    let end = ((centre + reach + 0.5) as usize).clamp(first + 1, side.min(first + MOST_TAPS));
    let (weights, start, step) = (&mut weights[..end - first], (first as f64 + 0.5 - centre) as f32, 1.0 / width);
    weights
        .iter_mut()
        .enumerate()
        .for_each(|(index, weight)| *weight = cubic((start + index as f32) * step, sharpness));
    if end == side {
        // The last block may be only part of one.
        weights[end - first - 1] *= (extent - (side - 1) as f64) as f32;
    }
    (first, weights)
}

/// Paints a stretch of a row, along which the place in the picture moves evenly.
#[apply(simd)]
fn paint(from: &Source, start: Point, step: Vec2, footprint: Vec2, out: &mut [[f32; 4]]) {
    let Source { shrunk: source, filters } = *from;
    let (mut across, mut down) = ([0.0; MOST_TAPS], [0.0; MOST_TAPS]);
    let inside = |place: f64, extent: f64, size: f64| {
        unit((0.5 + place / size) as f32) + unit((0.5 + (extent - place) / size) as f32) - 1.0
    };
    for (index, out) in out.iter_mut().enumerate() {
        let at = start + step * index as f64;
        let coverage = inside(at.x, source.extent[0], footprint.x) * inside(at.y, source.extent[1], footprint.y);
        if coverage <= 0.0 {
            continue;
        }
        let ((left, across), (top, down)) = (
            taps(at.x, footprint.x, source.extent[0], filters[0], &mut across),
            taps(at.y, footprint.y, source.extent[1], filters[1], &mut down),
        );
        let mut sum = [0.0f32; 4];
        for (y, weight) in (top..).zip(down) {
            let mut row = [0.0f32; 4];
            for (pixel, weight) in source.pixels[y * source.width + left..].iter().zip(across) {
                (0..4).for_each(|channel| row[channel] += f32::from(pixel[channel]) * weight);
            }
            (0..4).for_each(|channel| sum[channel] += row[channel] * weight);
        }
        let total = across.iter().sum::<f32>() * down.iter().sum::<f32>() * f32::from(u16::MAX);
        let alpha = unit(sum[3] / total) * coverage;
        if alpha > 0.0 {
            // The filter's overshoot is clipped from colour and alpha apart, so that an edge keeps its colour.
            (0..4)
                .for_each(|channel| out[channel] = unit(sum[channel] / sum[3]) * alpha + out[channel] * (1.0 - alpha));
        }
    }
}

fn triangle(job: &Job, source: &Source, mut corners: [Vertex; 3], band: Rect, out: &mut [[f32; 4]]) -> Result<()> {
    corners.sort_by(|a, b| a.on_canvas.y.total_cmp(&b.on_canvas.y));
    let [top, middle, bottom] = corners.map(|corner| corner.on_canvas);
    let first_centre = |edge: f64| (edge - 0.5).ceil() as i32;
    let rows = first_centre(top.y).max(band.top)..first_centre(bottom.y).min(band.bottom);
    let area = (middle - top).cross(bottom - top);
    if rows.is_empty() || area.abs() < 1e-12 {
        return Ok(());
    }
    let [origin, second, third] = corners.map(|corner| {
        Point::new(corner.in_contents.x * source.shrunk.extent[0], corner.in_contents.y * source.shrunk.extent[1])
    });
    let per_column = ((second - origin) * (bottom.y - top.y) - (third - origin) * (middle.y - top.y)) / area;
    let per_row = ((third - origin) * (middle.x - top.x) - (second - origin) * (bottom.x - top.x)) / area;
    let footprint = Vec2::new(per_column.x.hypot(per_row.x), per_column.y.hypot(per_row.y));
    let mut painted = rows.len();
    for y in rows {
        let centre = f64::from(y) + 0.5;
        // Both triangles on an edge work it out from the same end, so they agree on whose pixel is whose.
        let cross = |from: Point, to: Point| from.x + (to.x - from.x) * (centre - from.y) / (to.y - from.y);
        let (long, short) =
            (cross(top, bottom), if centre < middle.y { cross(top, middle) } else { cross(middle, bottom) });
        let span = Rect::new(first_centre(long.min(short)), y, first_centre(long.max(short)), y + 1).intersect(band);
        if !span.is_empty() {
            let start = origin + per_column * (f64::from(span.left) + 0.5 - top.x) + per_row * (centre - top.y);
            paint(source, start, per_column, footprint, &mut out[band.span_of(span, y)]);
            painted += span.width();
        }
    }
    job.spend(painted as u64 * 4).and_then(|()| job.check())
}

/// `profile` converts from sRGB. Without one, the picture is in the document's colour already.
/// It gives the colours from `first_color` on.
pub fn draw<S: Sample>(
    job: &Job,
    mesh: &Mesh,
    shrunk: &Shrunk,
    profile: Option<&Profile>,
    planes: &mut Planes<S>,
    first_color: usize,
) -> Result<()> {
    let scale = |axis: usize| mesh.span()[axis] / (shrunk.extent[axis] * shrunk.steps[axis] as f64);
    let source = &Source { shrunk, filters: [0, 1].map(|axis| Filter::at(scale(axis), mesh.is_hard)) };
    let (strips, spares) = (mesh.strips(), parallel::Spares::<Buffer<[f32; 4]>>::default());
    parallel::for_each_with(job, &spares, planes.bands(BAND_ROWS), |pixels, (band, mut outs)| {
        let pixels = pixels.fit(job, band.area() as usize, "A band of the layer")?;
        pixels.fill([0.0; 4]);
        for (_, upper, lower) in strips.iter().filter(|(bounds, ..)| !bounds.intersect(band).is_empty()) {
            for (upper, lower) in upper.windows(2).zip(lower.windows(2)) {
                triangle(job, source, [upper[0], upper[1], lower[0]], band, pixels)?;
                triangle(job, source, [upper[1], lower[1], lower[0]], band, pixels)?;
            }
        }
        outs.drain(1..1 + first_color);
        separate_into(pixels, profile, &mut outs, |&[r, g, b, alpha]: &[f32; 4]| {
            ([r, g, b].map(|level| unit(level / alpha)), S::from_unit(alpha))
        });
        Ok(())
    })
}
