//! The tree resolved for drawing: hidden layers are gone, clipped ones hang on their base, and every colour, curve and
//! path is in the form that the inner loops want.

mod afresh;
mod builder;
mod content;
mod cost;
mod shape;
mod tree;

pub use builder::{Builder, View};
pub use cost::Banded;
pub use shape::{StrokedShape, align_edges};

use super::adjustments::Adjuster;
use super::blend::Medium;
use super::compose::{Floors, Painter, Scratch, TextGamma};
use super::effects::Styles;
use super::mask::{Mask, MaskSource};
use super::output::{Alpha, Emit, Layout, Picture};
use super::paint::Paint;
use super::zoom::Zoom;
use crate::base::{Job, Lease, Rect, Result};
use crate::format::plane::{self, Plane};
use crate::model::NodeId;
use crate::model::blending::Blending;
use crate::model::values::BlendMode;
use crate::text::Filling;
use std::ops::Range;
use std::sync::Arc;

pub type PlaneId = usize;

pub struct Scene {
    /// What the picture covers.
    pub bounds: Rect,
    pub items: Vec<Item>,
    /// The furthest that any item looks beyond a band.
    pub reach: i32,
    pub context: Context,
    pub zoom: Zoom,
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
    /// For planes that were drawn, and not read from the file.
    leases: Vec<Lease>,
}

pub struct Item {
    pub node: NodeId,
    pub content: Content,
    /// Where the layer's shape can be, once masked.
    pub bounds: Rect,
    /// Where it can change the canvas, effects included.
    pub extent: Rect,
    /// What its gradients span, on the canvas.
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

pub struct StoredPixels {
    /// Where they lie before the zoom.
    pub bounds: Rect,
    pub zoom: Zoom,
    pub colors: Vec<PlaneId>,
    pub alpha: Option<PlaneId>,
}

pub enum Content {
    Pixels(StoredPixels),
    Text(Filling),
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

    /// Whether it or anything in it passes a test.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().iter().chain(&self.clipped).any(|inner| inner.any(test))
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
        if let Content::Pixels(StoredPixels { bounds, zoom, colors, alpha }) = &self.content {
            colors.iter().chain(alpha).for_each(|plane| want(*plane, *bounds, zoom.source(area)));
        }
        for mask in &self.masks {
            if let MaskSource::Pixels { plane, bounds, zoom, .. } = mask.source {
                want(plane, bounds, zoom.source(area.grow(mask.reach())));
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
    pub fn prepare(&mut self, job: &Job, stacks: &[&[Item]], wave: Rect) -> Result<()> {
        let mut windows = Vec::new();
        stacks.iter().copied().flatten().for_each(|item| item.windows(wave, &mut windows));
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

pub fn band_rows(reach: i32, width: usize) -> usize {
    let width = width.max(1);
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
        // A stored row is filtered into several of the scene's, in whichever bands those lie.
        band_rows(self.reach.max(if self.zoom.is_none() { 0 } else { 4 }), width)
    }

    fn cost(&self, area: Rect) -> u64 {
        let drawn = Banded::new(area, self.band_rows(area.width()));
        self.items.iter().fold(drawn.pixels(), |sum, item| sum + item.cost(drawn)) as u64
    }

    fn prepare(&mut self, job: &Job, wave: Rect) -> Result<()> {
        self.context.prepare(job, &[&self.items], wave)
    }

    fn rows(&self, job: &Job, band: Rect, scratch: &mut Scratch, emit: &mut Emit<f32>) -> Result<()> {
        let (painter, colors) = (Painter::new(job, &self.context, scratch), self.context.medium.space.channels());
        let parts = (band.height() / self.band_rows(band.width())).max(1);
        for part in band.bands(band.height().div_ceil(parts)) {
            let mut canvas = painter.pool.filled(job, part, colors, 0.0)?;
            painter.draw_all(&self.items, &mut canvas, Floors::default())?;
            canvas.emit(emit)?;
        }
        Ok(())
    }
}
