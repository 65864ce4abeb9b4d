//! What SVG cannot say, as embedded pictures.

use super::Writer;
use super::markup::Element;
use crate::base::{Buffer, Job, Rect, Result, Sample};
use crate::color::unit;
use crate::raster::{picture, png};
use crate::render::compose::{Floors, Painter, Scratch};
use crate::render::mask::Mask;
use crate::render::output::{self, Alpha, Emit, Layout, Picture, trim};
use crate::render::paint::Paint;
use crate::render::scene::{Banded, Context, Item, band_rows};
use base64::prelude::{BASE64_STANDARD, Engine};
use kurbo::Affine;

/// libxml2 refuses an attribute of ten million bytes, so a larger picture is cut into several.
const LARGEST_PNG: usize = 5 << 20;

/// All that has been drawn on a canvas so far.
#[derive(Clone)]
pub struct Backdrop<'s> {
    /// An artboard's background.
    pub color: Option<[f32; 4]>,
    pub stacks: Vec<&'s [Item]>,
    /// Whether a blend mode in the SVG would work on all of it.
    pub is_seen: bool,
}

impl<'s> Backdrop<'s> {
    pub fn of(items: &'s [Item]) -> Self {
        Self { color: None, stacks: vec![items], is_seen: true }
    }

    pub fn under(&self, items: &'s [Item]) -> Self {
        Self { stacks: [&self.stacks[..], &[items]].concat(), ..*self }
    }
}

/// A backdrop, or else masks of its one item, as a picture.
struct Part<'a> {
    context: &'a mut Context,
    backdrop: &'a Backdrop<'a>,
    masks: Option<&'a [&'a Mask]>,
    reach: i32,
}

impl Picture for Part<'_> {
    type Sample = f32;
    type Scratch = Scratch;

    fn layout(&self) -> Layout {
        Layout { space: self.context.medium.space, alpha: Alpha::Premultiplied }
    }

    fn wave_rows(&self) -> usize {
        512
    }

    fn band_rows(&self, width: usize) -> usize {
        band_rows(self.reach, width)
    }

    fn cost(&self, area: Rect) -> u64 {
        let drawn = Banded::new(area, self.band_rows(area.width()));
        self.backdrop.stacks.iter().copied().flatten().fold(drawn.pixels(), |sum, item| sum + item.cost(drawn)) as u64
    }

    fn prepare(&mut self, job: &Job, wave: Rect) -> Result<()> {
        self.context.prepare(job, &self.backdrop.stacks, wave)
    }

    fn rows(&self, job: &Job, band: Rect, scratch: &mut Scratch, emit: &mut Emit<f32>) -> Result<()> {
        let painter = Painter::new(job, self.context, scratch);
        let mut canvas = painter.pool.filled(job, band, painter.colors(), f32::from(self.masks.is_some()))?;
        if let Some(masks) = self.masks {
            painter.product(masks.iter().copied(), band)?.inspect(|matte| canvas.mask(matte));
        } else {
            self.backdrop.color.map_or(Paint::Clear, Paint::Solid).cover(kurbo::Rect::ZERO, &mut canvas);
            let mut stacks = self.backdrop.stacks.iter();
            stacks.try_for_each(|items| painter.draw_all(items, &mut canvas, Floors::default()))?;
        }
        canvas.emit(emit)
    }
}

/// `rgba` covers `area`, which `to_file` puts in its place.
pub fn images(job: &Job, rgba: &[u8], area: Rect, to_file: Affine) -> Result<String> {
    if area.is_empty() {
        return Ok(String::new());
    }
    let file = png::encode(job, &picture::Picture::new(rgba, area.width(), area.height())?, 6)?;
    if file.len() > LARGEST_PNG && area.height() > 1 {
        let rows = area.height().div_ceil(file.len() / LARGEST_PNG + 1);
        let parts = area.bands(rows).zip(rgba.chunks(4 * rows * area.width()));
        return parts.map(|(band, rgba)| images(job, rgba, band, to_file)).collect();
    }
    let image =
        Element::new("image").within(to_file.transform_rect_bbox(area.real())).with("preserveAspectRatio", "none");
    Ok(image.with("xlink:href", format_args!("data:image/png;base64,{}", BASE64_STANDARD.encode(file))).empty())
}

fn premultiplied(pixel: [u8; 4]) -> [f32; 4] {
    let [r, g, b, alpha] = pixel.map(u8::unit);
    [r * alpha, g * alpha, b * alpha, alpha]
}

/// By how many levels `above` on `before` misses `after`.
fn miss(above: [u8; 4], before: [f32; 4], after: [f32; 4]) -> f32 {
    let above = premultiplied(above);
    (0..4).map(|c| (above[c] + before[c] * (1.0 - above[3]) - after[c]).abs() * 255.0).fold(0.0, f32::max)
}

/// The faintest pixel that turns `before` into `after`, so that the outlines under it stay sharp.
fn difference(before: [f32; 4], after: [f32; 4]) -> [u8; 4] {
    let needed = |from: f32, to: f32| if to > from { (to - from) / (1.0 - from) } else { (from - to) / from.max(1e-6) };
    let alpha = match before[3] < 1.0 {
        true => unit((after[3] - before[3]) / (1.0 - before[3])),
        false => (0..3).map(|c| needed(before[c], after[c])).fold(0.0, f32::max),
    };
    let alpha = (alpha * 255.0 - 0.01).ceil().clamp(0.0, 255.0) / 255.0;
    let color = |c: usize| if alpha > 0.0 { (after[c] - before[c] * (1.0 - alpha)) / alpha } else { 0.0 };
    [color(0), color(1), color(2), alpha].map(u8::from_unit)
}

impl Writer<'_> {
    fn rgba(&mut self, backdrop: &Backdrop, masks: Option<&[&Mask]>, area: Rect) -> Result<Buffer<[u8; 4]>> {
        let mut part = Part { context: self.context, backdrop, masks, reach: self.reach };
        self.job.foresee(part.cost(area))?;
        let mut out = self.job.alloc(area.area(), "A picture in the SVG")?;
        if !area.is_empty() {
            output::full_size(self.job, &mut part, area, &self.converter, &mut out)?;
        }
        Ok(out)
    }

    fn embed(&mut self, rgba: Buffer<[u8; 4]>, area: Rect) -> Result<String> {
        let mut rgba = rgba.into_vec().into_flattened();
        let kept = if area.is_empty() { area } else { trim::cut(&mut rgba, area) };
        let images = images(self.job, &rgba, kept, self.to_file * self.zoom.affine().inverse())?;
        // It is copied as the groups around it are closed.
        self.leases.push(self.job.lease(3 * images.len() as u64, "The SVG")?);
        Ok(images)
    }

    pub(super) fn picture(&mut self, backdrop: &Backdrop, area: Rect) -> Result<String> {
        let rgba = self.rgba(backdrop, None, area)?;
        self.embed(rgba, area)
    }

    /// White, as opaque as some of an item's masks leave it.
    pub(super) fn matte(&mut self, item: &Item, masks: &[&Mask]) -> Result<String> {
        let area = item.extent.intersect(self.drawn);
        let mut rgba = self.rgba(&Backdrop::of(std::slice::from_ref(item)), Some(masks), area)?;
        rgba.iter_mut().for_each(|pixel| pixel[..3].fill(255));
        self.embed(rgba, area)
    }

    /// What to lay on `before` to get `after`: the item's own pixels wherever they will do. `None` where nothing can,
    /// as on a see-through backdrop that changes colour.
    pub(super) fn patch(
        &mut self,
        alone: &Backdrop,
        [before, after]: [Backdrop; 2],
        area: Rect,
    ) -> Result<Option<String>> {
        let (mut patch, mut misses) = (self.rgba(alone, None, area)?, 0);
        let (before, after) = (self.rgba(&before, None, area)?, self.rgba(&after, None, area)?);
        for (own, (before, after)) in patch.iter_mut().zip(before.iter().zip(after.iter())) {
            let (before, after) = (premultiplied(*before), premultiplied(*after));
            if miss(*own, before, after) > 1.5 {
                *own = difference(before, after);
                misses += u64::from(miss(*own, before, after) > 4.0);
            }
        }
        (misses <= area.area() / 2000).then(|| self.embed(patch, area)).transpose()
    }
}
