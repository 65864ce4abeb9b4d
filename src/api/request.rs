//! The asynchronous calls on an open document.

use super::reply::Outcome;
use crate::base::{Error, Job, Rect, Result, with_sample};
use crate::edit::contents::{self, ContentsEdit, ContentsOptions, File};
use crate::edit::text::{self, TextDraft, TextOptions};
use crate::edit::{Change, LayerPixels, Parts, Place, encode_mask};
use crate::export::{self, Form, names::Sizing};
use crate::model::mask::MaskSettings;
use crate::model::{Document, NodeId, ROOT};
use crate::raster::incoming::Rgba;
use crate::render::{self, ImageOptions};
use crate::save::{self, SaveOptions};
use crate::source::Span;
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
    /// The payload is a PSD or a PSB.
    PlaceDocument(NodeId, ContentsOptions),
    /// With an extension and a resolution, a second payload is the file that the pixels came from.
    PlacePixels(NodeId, ContentsOptions, Rgba, Option<(String, f64)>),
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
            Self::PlaceDocument(node, _) | Self::PlacePixels(node, ..) => {
                payloads.iter().map(Span::len).fold(area(*node), u64::saturating_add)
            }
            _ => payloads.iter().map(Span::len).sum(),
        }
    }

    pub fn run(mut self, job: &Job, document: &Document, payloads: Vec<Span>) -> Result<Outcome> {
        match &mut self {
            Self::Image(options) | Self::Render(_, options) | Self::Export(_, options, ..) => {
                std::sync::Arc::make_mut(&mut options.fonts).buffers = payloads.clone();
            }
            Self::SetText(.., options) | Self::AddTextLayer(.., options) => options.fonts.buffers = payloads.clone(),
            _ => {}
        }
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
            Self::PlaceDocument(node, options) => {
                let bytes = payloads.first().cloned().unwrap_or_default();
                contents::from_document(job, document, node, bytes, &options).map(commit_contents)
            }
            Self::PlacePixels(node, options, rgba, file) => {
                let file = file.zip(payloads.get(1).cloned()).map(|((extension, resolution), bytes)| File {
                    bytes,
                    extension,
                    resolution,
                });
                let artwork = rgba.artwork(job, payloads.first())?;
                contents::from_artwork(job, document, node, artwork, file, &options).map(commit_contents)
            }
        }
    }
}

fn commit_contents(edit: ContentsEdit) -> Outcome {
    Outcome::commit(move |job, document| document.replace_contents(job, edit).map(|()| Outcome::default()))
}
