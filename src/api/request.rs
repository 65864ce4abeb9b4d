//! The asynchronous calls on an open document.

use super::reply::{Outcome, Settings};
use crate::base::{Error, Job, Rect, Result, with_sample};
use crate::edit::contents::{self, ContentsOptions, Given, NewSmartObject};
use crate::edit::text::{self, TextDraft, TextOptions};
use crate::edit::{Change, LayerPixels, Parts, Place, ReshapeOptions, encode_mask};
use crate::export::{self, Form, names::Sizing};
use crate::model::filters::{DisplacementMap, FilterDraft};
use crate::model::mask::MaskSettings;
use crate::model::{Document, NodeId, ROOT};
use crate::raster::incoming::Rgba;
use crate::render::{self, ImageOptions};
use crate::save::{self, SaveOptions};
use crate::source::Span;
use crate::text::{FontOptions, Fonts};
use serde::Deserialize;
use std::path::PathBuf;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Request {
    /// The payloads of these three are fonts.
    Image(ImageOptions),
    Render(NodeId, ImageOptions),
    Export(NodeId, ImageOptions, Form, Option<Sizing>),
    Pixels(NodeId, ImageOptions),
    MaskPixels(NodeId, ImageOptions),
    PatternPixels(usize, ImageOptions),
    /// The document's node stands for the composite.
    Channel(NodeId, i16),
    LinkedFile(String),
    Save(Option<PathBuf>, SaveOptions),
    SetPixels(NodeId, Rgba),
    SetMask(NodeId, Rgba, MaskSettings),
    AddLayer(Place, Change, Parts, Rgba),
    /// The payloads are fonts.
    SetText(NodeId, Box<TextDraft>, TextOptions),
    AddTextLayer(Place, Change, Parts, Box<TextDraft>, TextOptions),
    /// The payloads of these three are the contents, if any are given, and then any displacement map.
    ReplaceContents(NodeId, ContentsOptions, Given, Option<Given>),
    AddSmartObject(Place, Change, Parts, Box<NewSmartObject>, ContentsOptions, Given, Option<Given>),
    SetFilters(NodeId, Vec<FilterDraft>, Option<Given>),
    /// The payloads of these three are fonts.
    Transform(NodeId, [f64; 6], ReshapeOptions),
    Resize([Option<u32>; 2], ReshapeOptions),
    MissingFonts(FontOptions),
    Crop(Rect),
    Rasterize(NodeId),
    /// These two give a document.
    Excerpt(NodeId),
    OpenLinked(String),
    /// The node is of the other document, if the call has one.
    Copy(NodeId, Place),
    /// The other document is an edited copy, which takes this one's place.
    Adopt(()),
}

/// Runs `$body` with `$samples` as the payload in its own sample type, and `$bounds` as where it goes.
macro_rules! with_rgba {
    ($job:expr, $rgba:expr, $payloads:expr, |$samples:ident, $bounds:ident| $body:expr) => {{
        let (Rect { left, top, right, bottom }, bytes) = ($rgba.bounds, $rgba.read($job, $payloads.first())?);
        let $bounds = Rect::new(left, top, right, bottom);
        with_sample!($rgba.depth, T => {
            let $samples: &[T] = bytemuck::try_cast_slice(&bytes).map_err(|_| Error::out_of_range("Expected whole samples"))?;
            $body
        })
    }};
}

impl Request {
    /// Roughly the pixels or bytes that it will go through.
    pub fn cost(&self, document: &Document, payloads: &[Span]) -> u64 {
        let area = |node: NodeId| document.node(node).map_or(0, |_| document.bounds(node).area());
        let drawn = |node: NodeId| {
            document
                .subtree(node)
                .map(|id| document.nodes[id].record.bounds.area())
                .fold(area(node), u64::saturating_add)
        };
        let scaled = |node: NodeId, options: &ImageOptions| {
            (drawn(node) as f64 * options.scale.unwrap_or(1.0).max(1.0).powi(2)) as u64
        };
        match self {
            Self::Image(ImageOptions { scale: None, .. }) if document.has_composite && !document.is_stale => area(ROOT),
            Self::Image(options) => scaled(ROOT, options),
            Self::Channel(ROOT, _) if document.is_stale => drawn(ROOT),
            Self::Render(node, options) | Self::Export(node, options, ..) => scaled(*node, options),
            Self::Pixels(node, _) | Self::MaskPixels(node, _) | Self::Channel(node, _) => area(*node),
            Self::Save(..) => {
                document.source.as_ref().map_or(0, Span::len).max(if document.is_stale { drawn(ROOT) } else { 0 })
            }
            Self::LinkedFile(id) => document.linked_file(id).map_or(0, |file| file.info.size),
            Self::ReplaceContents(node, ..) | Self::SetFilters(node, ..) => {
                payloads.iter().map(Span::len).fold(area(*node), u64::saturating_add)
            }
            Self::Transform(node, ..) | Self::Rasterize(node) | Self::Excerpt(node) => drawn(*node),
            Self::Resize(..) | Self::Crop(_) | Self::Copy(..) => drawn(ROOT),
            _ => payloads.iter().map(Span::len).sum(),
        }
    }

    pub fn run(
        mut self,
        job: &Job,
        document: &Document,
        payloads: Vec<Span>,
        other: Option<&Document>,
    ) -> Result<Outcome> {
        match &mut self {
            Self::Image(options) | Self::Render(_, options) | Self::Export(_, options, ..) => {
                std::sync::Arc::make_mut(&mut options.fonts).buffers = payloads.clone();
            }
            Self::SetText(.., options) | Self::AddTextLayer(.., options) => options.fonts.buffers = payloads.clone(),
            Self::Transform(.., options) | Self::Resize(_, options) => options.fonts.buffers = payloads.clone(),
            Self::MissingFonts(fonts) => fonts.buffers = payloads.clone(),
            _ => {}
        }
        let (mut pictures, settings) =
            (payloads.clone().into_iter(), Settings { limits: job.limits, strict: job.strict });
        match self {
            Self::Image(options) => Outcome::bitmap(render::image(job, document, &options, || Ok(document))?),
            Self::Render(node, options) => Outcome::bitmap(render::render(job, document, node, &options)?),
            Self::Export(node, options, form, sizing) => {
                let exported = export::export(job, document, node, options, form, sizing)?;
                Ok(Outcome::of(&exported)?.with(exported.bitmap.samples))
            }
            Self::Pixels(node, options) => Outcome::bitmap(render::layer_pixels(job, document, node, &options)?),
            Self::MaskPixels(node, options) => Outcome::bitmap(render::mask_pixels(job, document, node, &options)?),
            Self::PatternPixels(index, options) => {
                Outcome::bitmap(render::pattern_pixels(job, document, index, &options)?)
            }
            Self::Channel(node, id) => {
                let plane = match node {
                    ROOT => save::current_plane(job, document, id as u16)?,
                    _ => document.plane(job, node, id)?,
                };
                Ok(Outcome::of(&[plane.width, plane.height])?.with(render::channel(job, plane)?))
            }
            Self::LinkedFile(id) => Ok(Outcome::default()
                .with(save::to_memory(job, std::slice::from_ref(document.linked_file(&id)?.embedded()?))?)),
            Self::Save(path, options) => {
                let spans = save::lay_out(job, document, &options)?;
                let size = Outcome::of(&spans.iter().map(Span::len).sum::<u64>())?;
                match path {
                    Some(path) => save::to_file(job, &spans, &path, || document.check_unchanged()).map(|()| size),
                    None => Ok(size.with(save::to_memory(job, &spans)?)),
                }
            }
            Self::SetPixels(node, rgba) => {
                let pixels = with_rgba!(job, rgba, payloads, |samples, bounds| LayerPixels::from_srgb(
                    job, document, samples, bounds
                ))?;
                Ok(Outcome::commit(move |job, document| {
                    document.set_pixels(job, node, pixels).map(|()| Outcome::default())
                }))
            }
            Self::SetMask(node, rgba, settings) => {
                let samples = with_rgba!(job, rgba, payloads, |samples, bounds| encode_mask(
                    job,
                    document.header(),
                    samples,
                    bounds
                ))?;
                let Rect { left, top, right, bottom } = rgba.bounds;
                let mask = MaskSettings { left, top, right, bottom, ..settings };
                Ok(Outcome::commit(move |_, document| {
                    document.set_mask(node, &mask, samples).map(|()| Outcome::default())
                }))
            }
            Self::AddLayer(place, change, parts, rgba) => {
                let pixels = with_rgba!(job, rgba, payloads, |samples, bounds| LayerPixels::from_srgb(
                    job, document, samples, bounds
                ))?;
                let furnish = |record: &mut _| {
                    pixels.store(record);
                    Ok(())
                };
                Ok(Outcome::commit(move |job, document| {
                    Outcome::of(&document.add_layer(job, place, &change, &parts, furnish)?)
                }))
            }
            Self::SetText(node, draft, options) => {
                let (edit, setting) = text::prepare(job, document, Some(node), &draft, &options)?;
                Ok(Outcome::commit(move |job, document| {
                    document.set_text(job, node, edit).and_then(|()| Outcome::of(&setting))
                }))
            }
            Self::AddTextLayer(place, change, parts, draft, options) => {
                let (edit, _) = text::prepare(job, document, None, &draft, &options)?;
                Ok(Outcome::commit(move |job, document| {
                    Outcome::of(&document.add_text_layer(job, place, &change, &parts, edit)?)
                }))
            }
            Self::ReplaceContents(node, options, contents, map) => {
                let given = (contents.take(&mut pictures), map_of(job, map, &mut pictures)?);
                let edit = contents::replace(job, document, node, given, &options)?;
                Ok(Outcome::commit(move |job, document| {
                    document.replace_contents(job, edit).map(|()| Outcome::default())
                }))
            }
            Self::AddSmartObject(place, change, parts, new, options, contents, map) => {
                let given = (contents.take(&mut pictures), map_of(job, map, &mut pictures)?);
                reworked(document, |draft| {
                    draft.add_smart_object(job, (place, &change, &parts), given, (&new, &options))
                })
            }
            Self::SetFilters(node, filters, map) => reworked(document, |draft| {
                draft.set_filters(job, node, &filters, map_of(job, map, &mut pictures)?).map(|()| node)
            }),
            Self::Transform(node, matrix, options) => {
                reworked(document, |draft| draft.transform(job, node, matrix, &options).map(|()| node))
            }
            Self::Resize(sides, options) => {
                reworked(document, |draft| draft.resize(job, sides, &options).map(|()| ROOT))
            }
            Self::Crop(region) => reworked(document, |draft| draft.crop(job, region).map(|()| ROOT)),
            Self::Rasterize(node) => reworked(document, |draft| draft.rasterize(job, node)),
            Self::Copy(node, place) => reworked(document, |draft| draft.copy_node(job, other, node, place)),
            Self::Adopt(()) => reworked(document, |draft| {
                other.into_iter().for_each(|other| draft.clone_from(other));
                Ok(ROOT)
            }),
            Self::Excerpt(node) => Ok(Outcome::held(document.excerpt(job, node)?, settings)),
            Self::OpenLinked(id) => {
                Outcome::opened(Document::open(job, document.linked_file(&id)?.embedded()?.clone())?, settings, 0)
            }
            Self::MissingFonts(options) => {
                let mut missing = Vec::new();
                document.list_missing_fonts(job, &mut Fonts::new(job, &options)?, 0, &mut missing)?;
                Outcome::of(&missing)
            }
        }
    }
}

fn map_of(
    job: &Job,
    given: Option<Given>,
    payloads: &mut impl Iterator<Item = Span>,
) -> Result<Option<DisplacementMap>> {
    given.map(|given| given.take(payloads).into_map(job)).transpose()
}

/// An edit that is made on a copy, which then takes the document's place. It answers with a node and the header, or
/// with nothing if another edit came between and it has to be made again.
fn reworked(document: &Document, edit: impl FnOnce(&mut Document) -> Result<NodeId>) -> Result<Outcome> {
    let (mut draft, revision) = (document.clone(), document.revision);
    let node = edit(&mut draft)?;
    Ok(Outcome::commit(move |_, document| {
        if document.revision != revision {
            return Ok(Outcome::default());
        }
        *document = draft;
        Outcome::of(&(node, document.header()))
    }))
}
