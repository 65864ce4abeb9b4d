//! The tree resolved for drawing: hidden layers are gone, clipped ones hang on their base, and every colour, curve and
//! path is in the form that the inner loops want.

mod builder;
mod content;
mod cost;
mod shape;
mod tree;

pub use builder::Builder;
pub use cost::Banded;
pub use shape::StrokedShape;

use super::adjustments::Adjuster;
use super::blend::Medium;
use super::compose::{Floors, Painter, Scratch, TextGamma};
use super::effects::Styles;
use super::mask::{Mask, MaskSource};
use super::output::{Alpha, Emit, Layout, Picture};
use super::paint::Paint;
use crate::base::{Job, Rect, Result};
use crate::format::plane::{self, Plane};
use crate::model::blending::Blending;

use crate::model::values::BlendMode;

use std::ops::Range;
use std::sync::Arc;

pub type PlaneId = usize;

pub struct Scene {
    /// What the picture covers.
    pub bounds: Rect,
    items: Vec<Item>,
    /// The furthest that any item looks beyond a band.
    reach: i32,
    context: Context,
}

/// What all items share.
pub struct Context {
    pub medium: Medium,

    pub has_knockout: bool,
    pub planes: Vec<Plane>,
    /// What an indexed document's one plane is looked up in.
    pub palette: Option<Box<[[u8; 4]; 256]>>,
    /// The planes that the last wave prepared.
    prepared: Vec<PlaneId>,
}

pub struct Item {
    pub content: Content,
    /// Where the layer's shape can be, once masked.
    pub bounds: Rect,
    /// Where it can change the canvas, effects included.
    pub extent: Rect,
    /// What its gradients span.
    pub frame: kurbo::Rect,
    pub mode: BlendMode,
    pub opacity: f32,
    pub fill: f32,
    pub masks: Vec<Mask>,
    /// A stroked shape, where it has to be drawn: for want of stored pixels, or to lie above overlays and clipped layers.
    pub stroked: Option<Box<StrokedShape>>,
    pub styles: Styles,
    pub blending: Blending,
    pub text_gamma: Option<Arc<TextGamma>>,
    pub is_background: bool,
    /// The layers clipped to this one, bottom first.
    pub clipped: Vec<Item>,
    /// The base of a clipped layer that is drawn alone.
    pub cut_by: Option<Box<Item>>,
}

pub enum Content {
    Pixels {
        bounds: Rect,
        colors: Vec<PlaneId>,
        alpha: Option<PlaneId>,
    },
    Fill(Paint),
    /// Drawn from the item's `stroked`.
    Shape,
    Adjustment(Adjuster),
    /// The children, bottom first, and an artboard's background.
    Group(Vec<Item>, Option<[f32; 4]>),
}

impl Item {
    pub fn children(&self) -> &[Self] {
        if let Content::Group(children, _) = &self.content { children } else { &[] }
    }

    /// The rows of each plane that drawing `area` will read.
    fn windows(&self, area: Rect, out: &mut Vec<(PlaneId, Range<usize>)>) {
        let area = area.intersect(self.extent).grow(self.styles.reach);
        if area.is_empty() {
            return;
        }
        let mut want = |plane: PlaneId, bounds: Rect, area: Rect| {
            let part = area.intersect(bounds);
            out.extend(
                (!part.is_empty())
                    .then(|| (plane, (part.top - bounds.top) as usize..(part.bottom - bounds.top) as usize)),
            );
        };
        if let Content::Pixels { bounds, colors, alpha } = &self.content {
            colors.iter().chain(alpha).for_each(|plane| want(*plane, *bounds, area));
        }
        for mask in &self.masks {
            if let MaskSource::Pixels { plane, bounds, .. } = mask.source {
                want(plane, bounds, area.grow(mask.reach()));
            }
        }
        self.children()
            .iter()
            .chain(&self.clipped)
            .chain(self.cut_by.as_deref())
            .for_each(|item| item.windows(area, out));
    }

    /// How far beyond a band its drawing has to look.
    fn reach(&self) -> i32 {
        let inner =
            self.children().iter().chain(&self.clipped).map(Self::reach).chain(self.masks.iter().map(Mask::reach));
        self.styles.reach.saturating_add(inner.max().unwrap_or(0))
    }
}

impl Context {
    fn prepare(&mut self, job: &Job, items: &[Item], wave: Rect) -> Result<()> {
        let mut windows = Vec::new();
        items.iter().for_each(|item| item.windows(wave, &mut windows));
        windows.sort_by_key(|(plane, _)| *plane);
        let wanted: Vec<PlaneId> = windows.iter().map(|(plane, _)| *plane).collect();
        for passed in self.prepared.iter().filter(|plane| wanted.binary_search(plane).is_err()) {
            self.planes[*passed].release();
        }
        self.prepared = wanted;
        let (mut planes, mut next) = (self.planes.iter_mut(), 0);
        let take = |(plane, rows): (PlaneId, _)| {
            Some((planes.nth(plane.checked_sub(std::mem::replace(&mut next, plane + 1))?)?, rows))
        };
        plane::prepare(job, windows.into_iter().filter_map(take).collect())
    }
}

/// The pixels in a band whose surfaces all stay in the second cache.
const CACHED_PIXELS: usize = 24 << 10;
/// The most pixels in a band made taller for the sake of effects.
const TALL_PIXELS: usize = 768 << 10;

fn band_rows(reach: i32, width: usize) -> usize {
    // Effects work out their margin afresh in each band, so the band should be large beside it.
    (CACHED_PIXELS / width).max((4 * reach as usize).min(TALL_PIXELS / width)).max(1)
}

impl Picture for Scene {
    type Sample = f32;
    type Scratch = Scratch;

    fn layout(&self) -> Layout {
        Layout { space: self.context.medium.space, alpha: Alpha::Premultiplied }
    }

    fn wave_rows(&self) -> usize {
        const WAVE_BYTES: u64 = 24 << 20;
        let stored: u64 = self.context.planes.iter().map(Plane::stored_bytes).sum();
        (WAVE_BYTES / (stored / self.bounds.height().max(1) as u64).max(4 * self.bounds.width() as u64).max(1)).max(1)
            as usize
    }

    fn band_rows(&self, width: usize) -> usize {
        band_rows(self.reach, width)
    }

    fn cost(&self, area: Rect) -> u64 {
        let drawn = Banded::new(area, self.band_rows(area.width()));
        self.items.iter().fold(drawn.pixels(), |sum, item| sum + item.cost(drawn)) as u64
    }

    fn prepare(&mut self, job: &Job, wave: Rect) -> Result<()> {
        self.context.prepare(job, &self.items, wave)
    }

    fn rows(&self, job: &Job, band: Rect, scratch: &mut Scratch, emit: &mut Emit<f32>) -> Result<()> {
        let (painter, colors) = (Painter::new(job, &self.context, scratch), self.context.medium.space.channels());
        let parts = (band.height() / self.band_rows(band.width())).max(1);
        for part in band.bands(band.height().div_ceil(parts)) {
            let mut canvas = painter.pool.filled(job, part, colors, 0.0)?;
            painter.draw_all(&self.items, &mut canvas, Floors::default())?;
            for y in part.rows() {
                let rows: [&[f32]; 5] =
                    std::array::from_fn(|plane| &canvas.plane(plane.min(colors))[part.span_of(part, y)]);
                emit(&rows[..=colors])?;
            }
        }
        Ok(())
    }
}
