//! Walks the tree and makes an item of each node that shows.

use super::shape::Uses;
use super::{Banded, Builder, Content, Context, Item, Scene, View, band_rows};
use crate::base::{Error, Job, Limit, Rect, Result};
use crate::color::Space;
use crate::format::ColorMode;
use crate::model::blending::{Blending, Knockout};
use crate::model::effects::Effects;
use crate::model::values::BlendMode;
use crate::model::{Document, NodeId, ROOT};
use crate::raster::planes::shown_in;
use crate::render::compose::{Painter, Scratch};
use crate::render::effects::Styles;
use crate::render::output::ImageOptions;
use crate::render::zoom::Zoom;

impl Scene {
    pub fn plain(job: &Job, document: &Document, node: NodeId) -> Result<Self> {
        Self::build(job, document, node, &ImageOptions::default(), View::PLAIN)
    }

    /// A node is drawn even if it is hidden itself.
    pub fn build(job: &Job, document: &Document, node: NodeId, options: &ImageOptions, view: View) -> Result<Self> {
        let (builder, zoom) = (Builder::new(job, document, options, view)?, view.zoom);
        let mode = document.header().color_mode;
        if mode == ColorMode::Multichannel {
            job.warn(Error::unsupported("Layers in a multichannel document are drawn as grey"))?;
        }
        let mut context = Context {
            medium: builder.medium,
            has_knockout: false,
            planes: Vec::new(),
            palette: (mode == ColorMode::Indexed).then(|| document.palette(job).map(Box::new)).transpose()?,
            prepared: Vec::new(),
            leases: Vec::new(),
        };
        let canvas = zoom.rect(document.canvas());
        if node == ROOT {
            let items = builder.stack(&mut context, &document.nodes[ROOT].children)?;
            let scene = Self::new(canvas, items, context, zoom);
            return if zoom.is_none() { scene.check_canvas(job, document).map(|()| scene) } else { Ok(scene) };
        }
        builder.page.set(document.page_of(&job.lenient_attempt(), node)?);
        let companions = if options.is_asset { document.companions(node) } else { Vec::new() };
        let (clipped, adjustments) =
            companions.split_at(companions.partition_point(|id| document.nodes[*id].is_clipped()));
        let mut item = builder.item(&mut context, node, !clipped.is_empty())?;
        item.clipped = clipped.iter().map(|id| builder.item(&mut context, *id, false)).collect::<Result<_>>()?;
        if let Some(base) = document.clipping_base(node)? {
            let base = builder.item(&mut context, base, false)?;
            (item.extent, item.cut_by) = (item.extent.intersect(base.bounds), Some(Box::new(base)));
        }
        // Fills and adjustments have no edges of their own.
        let is_endless = item.extent.width().max(item.extent.height()) >= Rect::REACH as usize;
        let bounds = if is_endless { item.extent.intersect(canvas) } else { item.extent };
        let items = std::iter::once(item).chain(builder.stack(&mut context, adjustments)?).collect();
        Ok(Self::new(bounds, items, context, zoom))
    }

    fn new(bounds: Rect, items: Vec<Item>, context: Context, zoom: Zoom) -> Self {
        Self { bounds, reach: items.iter().map(Item::reach).max().unwrap_or(0), items, context, zoom }
    }

    /// A canvas far larger than anything that the file stores is a damaged header, and not worth gigabytes.
    fn check_canvas(&self, job: &Job, document: &Document) -> Result<()> {
        const ALWAYS_ALLOWED: u64 = 16 << 20;
        let stored =
            self.context.planes.iter().map(|plane| plane.width as u64 * plane.height as u64).max().unwrap_or(0);
        if self.bounds.area() <= ALWAYS_ALLOWED.max(4 * stored)
            || document.source.is_none()
            || document.has_new_canvas
            || document.composite_fills_canvas(job)?
        {
            return Ok(());
        }
        let (width, height) = (self.bounds.width(), self.bounds.height());
        Err(Error::corrupt(format!("The header says {width} by {height} pixels, which nothing in the file fills"))
            .at(14))
    }
}

impl Builder<'_> {
    /// Siblings, bottom first. Clipped layers go with their base, and are hidden when it is.
    pub(super) fn stack(&self, context: &mut Context, nodes: &[NodeId]) -> Result<Vec<Item>> {
        let (all, mut items) = (&self.document.nodes, Vec::new());
        for (place, stack) in nodes.chunk_by(|_, above| all[*above].is_clipped()).enumerate() {
            // Clipped layers at the very bottom have no base, and are drawn as they are.
            let has_base = place > 0 || !all[stack[0]].is_clipped();
            if has_base && !all[stack[0]].is_visible() {
                continue;
            }
            let mut shown = stack
                .iter()
                .filter(|id| all[**id].is_visible())
                .map(|id| self.item(context, *id, *id == stack[0] && stack.len() > 1));
            if !has_base {
                items.extend(shown.collect::<Result<Vec<_>>>()?);
            } else if let Some(base) = shown.next().transpose()? {
                items.push(Item { clipped: shown.collect::<Result<_>>()?, ..base });
            }
        }
        items.retain(|item| !item.extent.is_empty() && item.opacity > 0.0);
        Ok(items)
    }

    fn item(&self, context: &mut Context, id: NodeId, is_base: bool) -> Result<Item> {
        self.job.check()?;
        let (node, document) = (self.document.node(id)?, self.document);
        let (record, blending, mode) = (&*node.record, Blending::of(&node.record), node.blend_mode());
        let effects = document
            .part(self.job, record, "effects", |job| Effects::of(job, record))?
            .filter(|effects| effects.enabled);
        let uses = Uses { has_effects: effects.is_some(), parts_fill: is_base || node.fill_opacity() < 255 };
        let found = self.content(context, id, &blending, uses)?;
        self.node.set(id);
        if mode == BlendMode::Dissolve {
            self.approximated("dissolve scatters other pixels than Photoshop's")?;
        } else if self.medium.space == Space::Lab && !matches!(mode, BlendMode::Normal | BlendMode::PassThrough) {
            self.approximated("blend modes in Lab are approximated")?;
        }
        let growth = if let Content::Pixels(stored) = &found.content { stored.zoom.factor() } else { 1.0 };
        self.fringe.set(0.6 * (growth - 1.0).max(0.0));
        let styles = effects.map(|effects| Styles::new(self, &effects, document.anchor(record)));
        let styles = styles.transpose()?.unwrap_or_default();

        let is_shaped =
            blending.transparency_shapes_layer || (styles.is_empty() && blending.knockout == Knockout::None);
        let within = |start: Rect, hiding: bool| {
            found
                .masks
                .iter()
                .filter(|mask| mask.hides_effects == hiding)
                .fold(start, |bounds, mask| bounds.intersect(mask.bounds()))
        };
        let bounds = within(if is_shaped || found.frame.is_some() { found.bounds } else { Rect::EVERYWHERE }, false);
        context.has_knockout |= blending.knockout != Knockout::None;
        let is_on_page = self.zoom.rect(self.page.get()).contains(bounds);
        let mut item = Item {
            node: id,
            extent: within(styles.extent(bounds), true),
            frame: found.frame.unwrap_or(if is_on_page { self.zoom.back(bounds) } else { self.page.get().real() }),
            text_gamma: self.text_gamma(record)?,
            is_background: document.is_background(id),
            opacity: f32::from(record.opacity) / 255.0,
            fill: f32::from(node.fill_opacity()) / 255.0,
            blending: Blending {
                transparency_shapes_layer: (is_shaped || found.frame.is_some()) && !found.is_shaped_by_path,
                ..blending
            },
            content: found.content,
            masks: found.masks,
            stroked: found.stroked,
            clipped: Vec::new(),
            cut_by: None,
            bounds,
            mode,
            styles,
        };
        if found.frame.is_none()
            && item.styles.needs_frame()
            && !matches!(item.content, Content::Fill(_) | Content::Adjustment(_))
        {
            item.frame = self.zoom.back(self.solid_bounds(context, &item)?);
        }
        Ok(item)
    }

    /// The box of the pixels that are at least half covered, which is what an effect's gradient spans.
    fn solid_bounds(&self, context: &mut Context, item: &Item) -> Result<Rect> {
        let page = self.zoom.rect(self.page.get());
        // A group that holds a fill or an adjustment has no edges but the page's.
        let is_endless = item.bounds.width().max(item.bounds.height()) >= Rect::REACH as usize;
        let margin = if is_endless { 0 } else { page.width().max(page.height()).max(4096) as i32 };
        let area = item.bounds.intersect(item.extent).intersect(page.grow(margin));
        let band_rows = band_rows(item.reach(), area.width().max(1)).max(64);
        // Finding the box costs less than the effects that need it, which are worth refusing now.
        self.job.limits.check(Limit::Work, item.cost(Banded::new(area, band_rows)) as u64, "The render")?;
        let (items, scratch, mut solid) = (std::slice::from_ref(item), Scratch::default(), Rect::default());
        for band in area.bands(band_rows) {
            context.prepare(self.job, &[items], band)?;
            let shape = Painter::new(self.job, context, &scratch).shape(item, band)?;
            solid = solid.union(shown_in(shape.alpha(), band, |alpha| *alpha >= 0.5));
        }
        Ok(if solid.is_empty() { area } else { solid })
    }
}
