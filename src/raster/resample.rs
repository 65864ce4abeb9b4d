//! Draws the contents through a mesh.
//!
//! Each cell is two triangles, and each pixel's centre lies in just one triangle unless the warp folds over itself.
//! There the picture is read with a bicubic filter, widened to the pixel's footprint. Alpha is premultiplied until the
//! rows are stored.

use super::picture::{RUN, Shrunk};
use super::warp::{Mesh, Vertex};
use crate::base::{Buffer, Job, Rect, Result, Sample, parallel, simd};
use crate::color::{Profile, separate_into, unit};
use crate::raster::planes::Planes;
use kurbo::{Point, Vec2};
use macro_rules_attribute::apply;
use std::ops::Range;

const BAND_ROWS: usize = 16;
/// Only the far end of a steep perspective asks for a wider filter.
const WIDEST: f32 = 12.0;
/// Weights are worked out this many at a time.
const LANES: usize = 8;
const MOST_TAPS: usize = 4 * WIDEST as usize + LANES;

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
    let x = if distance.abs() < 2.0 { distance.abs() } else { 2.0 };
    let (near, far) = (((a + 2.0) * x - (a + 3.0)) * x * x + 1.0, a * (((x - 5.0) * x + 8.0) * x - 4.0));
    if x < 1.0 { near } else { far }
}

/// How one side is read for one pixel.
struct Taps {
    pixels: Range<usize>,
    /// The first one's distance from the centre, and what distances are multiplied by.
    start: f32,
    step: f32,
    sharpness: f32,
    /// The last block may be only part of one.
    last_share: f32,
}

impl Taps {
    #[inline(always)]
    fn new(centre: f64, footprint: f64, extent: f64, filter: Filter) -> Self {
        let side = extent.ceil() as i32;
        let Filter::Cubic { sharpness, width } = filter else {
            let first = ((centre + 1e-6) as i32).min(side - 1).max(0) as usize;
            return Self { pixels: first..first + 1, start: 0.0, step: 1.0, sharpness: PLAIN, last_share: 1.0 };
        };
        let width = ((footprint as f32).max(1.0) * width).min(WIDEST);
        let (centre, reach) = (centre.max(0.0).min(extent), f64::from(2.0 * width));
        let first = ((centre - reach + 0.5) as i32).min(side - 1).max(0);
        let end = ((centre + reach + 0.5) as i32).min(side).min(first + MOST_TAPS as i32).max(first + 1);
        Self {
            pixels: first as usize..end as usize,
            start: (f64::from(first) + 0.5 - centre) as f32,
            step: 1.0 / width,
            sharpness,
            last_share: if end == side { (extent - f64::from(side - 1)) as f32 } else { 1.0 },
        }
    }

    #[inline(always)]
    fn weights<'w>(&self, room: &'w mut [f32; MOST_TAPS]) -> &'w [f32] {
        let count = self.pixels.len();
        for (index, weights) in (0i32..).zip(&mut room.as_chunks_mut::<LANES>().0[..count.div_ceil(LANES)]) {
            let first = self.start + (index * LANES as i32) as f32;
            for (weight, lane) in weights.iter_mut().zip([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) {
                *weight = cubic((first + lane) * self.step, self.sharpness);
            }
        }
        room[count - 1] *= self.last_share;
        &room[..count]
    }
}

/// Sums each column of a block, for a few columns at a time, since those lie side by side in memory.
#[inline(always)]
fn sum_down(source: &Shrunk, corner: usize, weights: &[f32], out: &mut [[f32; 4 * RUN]]) {
    let samples = source.pixels.as_flattened();
    for (run, out) in out.iter_mut().enumerate() {
        let (mut at, mut sums) = (4 * (corner + RUN * run), [0f32; 4 * RUN]);
        for weight in weights {
            let Some(row) = samples.get(at..at + 4 * RUN) else { break };
            for (sum, sample) in sums.iter_mut().zip(row) {
                *sum += f32::from(*sample) * weight;
            }
            at += 4 * source.width;
        }
        *out = sums;
    }
}

/// What a thread works in.
struct Room {
    weights: [[f32; MOST_TAPS]; 2],
    columns: [[f32; 4 * RUN]; MOST_TAPS / RUN],
    sum: [f32; 4],
}

/// Leaves the weighted sum of a block in the room, and gives the sum of the weights. It is a function of its own so
/// that the sums are stored, without which the compiler leaves them in single lanes.
#[apply(simd)]
#[inline(never)]
fn filter(source: &Shrunk, [columns, rows]: &[Taps; 2], room: &mut Room) -> f32 {
    let [across, down] = &mut room.weights;
    let (across, down) = (columns.weights(across), rows.weights(down));
    let corner = rows.pixels.start * source.width + columns.pixels.start;
    sum_down(source, corner, down, &mut room.columns[..across.len().div_ceil(RUN)]);
    let mut sum = [0.0; 4];
    for (pixel, weight) in room.columns.as_flattened().as_chunks::<4>().0.iter().zip(across) {
        for (sum, level) in sum.iter_mut().zip(pixel) {
            *sum += level * weight;
        }
    }
    room.sum = sum;
    across.iter().sum::<f32>() * down.iter().sum::<f32>()
}

/// Paints a stretch of a row, along which the place in the picture moves evenly.
#[inline(always)]
fn paint(from: &Source, start: Point, step: Vec2, footprint: Vec2, room: &mut Room, out: &mut [[f32; 4]]) {
    let Source { shrunk: source, filters } = *from;
    let inside = |place: f64, extent: f64, size: f64| {
        unit((0.5 + place / size) as f32) + unit((0.5 + (extent - place) / size) as f32) - 1.0
    };
    for (index, out) in out.iter_mut().enumerate() {
        let at = start + step * index as f64;
        let coverage = inside(at.x, source.extent[0], footprint.x) * inside(at.y, source.extent[1], footprint.y);
        if coverage <= 0.0 {
            continue;
        }
        let taps = [
            Taps::new(at.x, footprint.x, source.extent[0], filters[0]),
            Taps::new(at.y, footprint.y, source.extent[1], filters[1]),
        ];
        let (total, sum) = match source.one_color(&taps[0].pixels, &taps[1].pixels) {
            Some([r, g, b, alpha]) => (1.0, [r.into(), g.into(), b.into(), alpha.into()]),
            None => (filter(source, &taps, room), room.sum),
        };
        let alpha = unit(sum[3] / (total * f32::from(u16::MAX))) * coverage;
        if alpha > 0.0 {
            // The filter's overshoot is clipped from colour and alpha apart, so that an edge keeps its colour.
            for (out, level) in out.iter_mut().zip(sum) {
                *out = unit(level / sum[3]) * alpha + *out * (1.0 - alpha);
            }
        }
    }
}

#[apply(simd)]
fn triangle(
    job: &Job,
    source: &Source,
    mut corners: [Vertex; 3],
    band: Rect,
    room: &mut Room,
    out: &mut [[f32; 4]],
) -> Result<()> {
    let is_above = |corner: &Vertex| corner.on_canvas.y < f64::from(band.top);
    if corners.iter().all(is_above) || corners.iter().all(|corner| corner.on_canvas.y > f64::from(band.bottom)) {
        return Ok(());
    }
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
    let footprint = Vec2::new(Vec2::new(per_column.x, per_row.x).length(), Vec2::new(per_column.y, per_row.y).length());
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
            paint(source, start, per_column, footprint, room, &mut out[band.span_of(span, y)]);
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
    let span = mesh.span();
    let scale = |axis: usize| span[axis] / (shrunk.extent[axis] * shrunk.steps[axis] as f64);
    let source = &Source { shrunk, filters: [0, 1].map(|axis| Filter::at(scale(axis), mesh.is_hard)) };
    let (strips, spares) = (mesh.strips(), parallel::Spares::<Buffer<[f32; 4]>>::default());
    parallel::for_each_with(job, &spares, planes.bands(BAND_ROWS), |pixels, (band, mut outs)| {
        let pixels = pixels.fit(job, band.area() as usize, "A band of the layer")?;
        pixels.fill([0.0; 4]);
        let room =
            &mut Room { weights: [[0.0; MOST_TAPS]; 2], columns: [[0.0; 4 * RUN]; MOST_TAPS / RUN], sum: [0.0; 4] };
        for (_, upper, lower) in strips.iter().filter(|(bounds, ..)| !bounds.intersect(band).is_empty()) {
            for (upper, lower) in upper.windows(2).zip(lower.windows(2)) {
                triangle(job, source, [upper[0], upper[1], lower[0]], band, room, pixels)?;
                triangle(job, source, [upper[1], lower[1], lower[0]], band, room, pixels)?;
            }
        }
        outs.drain(1..1 + first_color);
        separate_into(pixels, profile, &mut outs, |&[r, g, b, alpha]: &[f32; 4]| {
            ([unit(r / alpha), unit(g / alpha), unit(b / alpha)], S::from_unit(alpha))
        });
        Ok(())
    })
}
