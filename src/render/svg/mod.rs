//! A node as SVG.
//!
//! Whatever SVG can say is said in its own terms. Any other layer is embedded as pixels: its own where it only lies on
//! what is below, and else a patch that turns what is below into what Photoshop shows.

mod effects;
mod markup;
mod paint;
mod pixels;
mod region;
mod shape;

use super::output::{Alpha, Bitmap, Converter, ImageOptions, Layout, Origin};
use super::scene::{Builder, Content, Context, Item, Scene, View};
use super::staging::{Staged, stage};
use super::zoom::Zoom;
use crate::base::{Depth, Job, Lease, Rect, Result};
use crate::color::Space;
use crate::model::blending::{Artboard, Knockout};
use crate::model::values::BlendMode;
use crate::model::{Document, LayerKind, NodeId};
use kurbo::Affine;
use markup::{Definitions, Element, escaped, number};
use pixels::Backdrop;

const ISOLATED: &str = "isolation:isolate";

struct Writer<'a> {
    job: &'a Job,
    /// Resolves paints on the canvas. The scene has given its warnings already.
    builder: Builder<'a>,
    context: &'a mut Context,
    converter: Converter,
    zoom: Zoom,
    /// The part of the scene that shows, and how far its effects look.
    drawn: Rect,
    reach: i32,
    /// From the canvas to the file's own coordinates.
    to_file: Affine,
    definitions: Definitions,
    leases: Vec<Lease>,
}

/// The result's samples are the file's bytes.
pub fn svg(job: &Job, document: &Document, node: NodeId, options: &ImageOptions) -> Result<Bitmap> {
    let options = &ImageOptions { depth: Depth::Eight, ..options.clone() };
    if document.is_flat() {
        let bitmap = super::composite(job, document, options)?;
        let whole = Rect::sized(bitmap.width as u32, bitmap.height as u32);
        let images = pixels::images(job, bitmap.samples.as_ref(), whole, Affine::IDENTITY)?;
        let file = markup::file([bitmap.width, bitmap.height], whole, Definitions::default(), &images);
        return Ok(Bitmap { samples: file.into_bytes().into(), ..bitmap });
    }
    let Staged { scene: Scene { items, mut context, zoom, reach, .. }, framing, drawn } =
        stage(job, document, node, options, true)?;
    let (looking, layout) =
        (job.lenient_attempt(), Layout { space: context.medium.space, alpha: Alpha::Premultiplied });
    let mut writer = Writer {
        job,
        builder: Builder::new(&looking, document, options, View::PLAIN)?,
        context: &mut context,
        converter: Converter::new(job, document, layout, &ImageOptions { background: None, ..options.clone() })?,
        zoom,
        drawn,
        reach,
        to_file: Affine::translate(-framing.area.real().origin().to_vec2()),
        definitions: Definitions::default(),
        leases: Vec::new(),
    };
    writer.builder.page.set(document.page_of(&looking, node)?);
    let mut body = String::new();
    if let Some([r, g, b, alpha]) = options.background {
        body += &markup::painted(writer.sheet(), "fill", &markup::hex([r, g, b]), alpha).empty();
    }
    body += &writer.isolated(&items, None)?;
    let file = markup::file(framing.size, framing.area, writer.definitions, &body);
    framing.bitmap(job, document, Origin::Layers, file.into_bytes().into())
}

/// What CSS calls a blend mode whose formula it shares.
fn css_name(mode: BlendMode) -> Option<String> {
    use BlendMode::*;
    let shared = [
        Darken, Multiply, ColorBurn, Lighten, Screen, ColorDodge, Overlay, HardLight, Difference, Exclusion, Hue,
        Saturation, Color, Luminosity,
    ];
    shared.contains(&mode).then(|| crate::base::name_of(&mode))
}

impl Item {
    /// Whether only its blend mode looks at what lies below it.
    fn blends_simply(&self) -> bool {
        let blending = &self.blending;
        !matches!(self.content, Content::Adjustment(_))
            && blending.knockout == Knockout::None
            && blending.blend_if.is_empty()
            && blending.excluded_channels.is_empty()
            && (blending.clipped_layers_as_group || self.clipped.is_empty())
            && (self.mode != BlendMode::PassThrough
                || !self.children().iter().any(Self::sees_backdrop)
                || self.passes_through())
    }
}

impl Writer<'_> {
    /// Whether mixing the document's own numbers comes near mixing their sRGB, as SVG does.
    fn mixes_as_srgb(&self) -> bool {
        self.context.medium.depth != Depth::ThirtyTwo && matches!(self.context.medium.space, Space::Rgb | Space::Gray)
    }

    /// A rectangle over all that shows.
    fn sheet(&self) -> Element {
        Element::new("rect").within(self.to_file.transform_rect_bbox(self.zoom.back(self.drawn)))
    }

    /// Items on a canvas of their own. Those up to the last that can be neither said nor patched become one picture.
    fn isolated(&mut self, items: &[Item], color: Option<[f32; 4]>) -> Result<String> {
        let (mut body, mut flattened) = (String::new(), 0);
        let floor = Backdrop { color, stacks: Vec::new(), is_seen: true };
        for index in 0..items.len() {
            match self.item(items, index, Some(&floor))? {
                Some(markup) => body += &markup,
                None => (body, flattened) = (String::new(), index + 1),
            }
        }
        let color = color.map(|color| self.sheet().with("fill", self.hex(color)).empty()).unwrap_or_default();
        Ok(if flattened == 0 { color } else { self.picture(&floor.under(&items[..flattened]), self.drawn)? } + &body)
    }

    /// Items one over another. Without a backdrop, nothing can be patched.
    fn stack(&mut self, items: &[Item], backdrop: Option<&Backdrop>) -> Result<Option<String>> {
        (0..items.len()).map(|index| self.item(items, index, backdrop)).collect()
    }

    fn item(&mut self, items: &[Item], index: usize, backdrop: Option<&Backdrop>) -> Result<Option<String>> {
        self.job.check()?;
        let (item, area) = (&items[index], items[index].extent.intersect(self.drawn));
        if area.is_empty() {
            return Ok(Some(String::new()));
        }
        let is_normal = matches!(item.mode, BlendMode::Normal | BlendMode::PassThrough);
        let can_blend = self.mixes_as_srgb() && item.styles.is_empty() && item.fill == 1.0;
        let blend = css_name(item.mode).filter(|_| can_blend && backdrop.is_none_or(|backdrop| backdrop.is_seen));
        let is_simple = item.blends_simply() && (is_normal || blend.is_some());
        let cuts_through = item.any(&|inner| inner.blending.knockout != Knockout::None);
        let is_opaque = item.opacity * item.fill == 1.0;

        let mut element = None;
        if is_simple && !cuts_through && item.cut_by.is_none() && (is_opaque || self.mixes_as_srgb()) {
            let below = backdrop.map(|backdrop| backdrop.under(&items[..index]));
            element = self.said(item, below)?.map(|body| (body, item.opacity));
        }
        let is_alone = is_simple && item.styles.is_empty() && !item.passes_through() && !cuts_through;
        let alone = Backdrop::of(std::slice::from_ref(item));
        let ((body, opacity), blend) = match (element, backdrop) {
            (Some(element), _) => (element, blend),
            (None, _) if is_alone && (is_opaque || self.mixes_as_srgb()) => ((self.picture(&alone, area)?, 1.0), blend),
            (None, Some(backdrop)) => {
                match self.patch(&alone, [index, index + 1].map(|end| backdrop.under(&items[..end])), area)? {
                    Some(patch) => ((patch, 1.0), None),
                    None => return Ok(None),
                }
            }
            (None, None) => return Ok(None),
        };
        let (document, record) = (self.builder.document, self.builder.document.record(item.node)?);
        let text = document.text(self.builder.job, record)?;
        let isolates = !item.passes_through() && body.contains("mix-blend-mode");
        let group = Element::new("g")
            .with("data-name", escaped(&document.name(record)))
            .with_some("aria-label", text.map(|text| escaped(&text.value)))
            .with_some("opacity", (opacity < 1.0).then(|| number(opacity)))
            .with_some(
                "style",
                blend.map(|name| format!("mix-blend-mode:{name}")).or(isolates.then(|| ISOLATED.into())),
            );
        Ok(Some(group.around(&body)))
    }

    /// An item in SVG's own terms, but for its opacity and its blend mode.
    fn said(&mut self, item: &Item, below: Option<Backdrop>) -> Result<Option<String>> {
        let record = self.builder.document.record(item.node)?;
        self.builder.node.set(item.node);
        let Some(mut effects) = self.sayable_effects(item)? else { return Ok(None) };
        let (kind, mut above) = (LayerKind::of(record), String::new());
        let is_shape = matches!(kind, LayerKind::Fill | LayerKind::Shape);
        // A shape lays its own overlays and strokes, and has a fill opacity of its own.
        let has_more = !effects.gradient_overlay.is_empty() || !effects.stroke.is_empty() || !item.clipped.is_empty();
        let body = match &item.content {
            _ if is_shape => self.shape(item, &mut effects, &mut above)?,
            _ if has_more || (item.fill < 1.0 && !item.styles.is_empty()) => None,
            Content::Group(children, color) => self.group(item, children, *color, below)?,
            _ if kind == LayerKind::Text => self.text(item)?,
            _ => None,
        };
        let Some(body) = body else { return Ok(None) };
        let fill = (!is_shape && item.fill < 1.0).then(|| number(item.fill));
        let masked = self.masks(item, is_shape)?.into_iter().fold(body, |body, region| region.around(&body));
        let group = Element::new("g").with_some("filter", self.filter(item, &effects)).with_some("opacity", fill);
        Ok(Some(group.around_if_needed(masked) + &above))
    }

    fn group(
        &mut self,
        item: &Item,
        children: &[Item],
        color: Option<[f32; 4]>,
        below: Option<Backdrop>,
    ) -> Result<Option<String>> {
        let artboard = Artboard::of(self.builder.job, self.builder.document.record(item.node)?).ok().flatten();
        let page = self.builder.page.get();
        self.builder.page.set(artboard.as_ref().map_or(page, |artboard| artboard.bounds));
        let body = match below {
            _ if !item.passes_through() || color.is_some() => Some(self.isolated(children, color)?),
            // SVG isolates whatever is faded or cut, so blend modes in it would not see the backdrop.
            Some(below) if item.opacity < 1.0 || !item.masks.is_empty() || artboard.is_some() => {
                self.stack(children, Some(&Backdrop { is_seen: false, ..below }))?
            }
            None if item.sees_backdrop() => None,
            below => self.stack(children, below.as_ref())?,
        };
        self.builder.page.set(page);
        let Some(artboard) = artboard else { return Ok(body) };
        let frame = self.to_file.transform_rect_bbox(artboard.bounds.real());
        let clip = self.definitions.add(Element::new("clipPath"), &Element::new("rect").within(frame).empty());
        Ok(body.map(|body| Element::new("g").with("clip-path", clip).around(&body)))
    }

    fn text(&mut self, item: &Item) -> Result<Option<String>> {
        let Some(placed) =
            self.builder.job.salvage(self.builder.lettering(self.builder.document.record(item.node)?))?
        else {
            return Ok(None);
        };
        let glyphs = placed.inks.iter().map(|ink| {
            let (path, paint) = (markup::path(&(self.to_file * &ink.path)), self.hex(self.builder.color(&ink.color)));
            ink.shading.is_none().then(|| markup::painted(path, "fill", &paint, ink.color.alpha as f32).empty())
        });
        Ok(glyphs.collect())
    }
}
