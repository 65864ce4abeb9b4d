//! The edits that draw, and so are asynchronous.

use super::reply::{Outcome, Settings};
use super::request::{Errand, area, drawn};
use crate::base::{Error, Job, Rect, Result, with_sample};
use crate::edit::contents::{self, ContentsOptions, Given, NewSmartObject};
use crate::edit::text::{self, TextDraft, TextOptions};
use crate::edit::{Change, LayerPixels, Parts, Place, ReshapeOptions, encode_mask};
use crate::model::filters::{DisplacementMap, FilterDraft};
use crate::model::mask::MaskSettings;
use crate::model::{Document, NodeId, ROOT};
use crate::raster::incoming::Rgba;
use crate::source::Span;
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Editing {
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
    /// The payloads of these two are fonts.
    Transform(NodeId, [f64; 6], ReshapeOptions),
    Resize([Option<u32>; 2], ReshapeOptions),
    Crop(Rect),
    Rasterize(NodeId),
    /// It gives a document, for `Copy`.
    Excerpt(NodeId),
    /// The node is of the other document, if the call has one.
    Copy(NodeId, Place),
    /// The other document is an edited copy, which takes this one's place.
    Adopt(()),
}

impl Editing {
    /// Whether a request is one of these, by the name that it starts with.
    pub fn takes(json: &str) -> bool {
        const NAMES: &[&str] = &[
            "setPixels",
            "setMask",
            "addLayer",
            "setText",
            "addTextLayer",
            "replaceContents",
            "addSmartObject",
            "setFilters",
            "transform",
            "resize",
            "crop",
            "rasterize",
            "excerpt",
            "copy",
            "adopt",
        ];
        json.split('"').nth(1).is_some_and(|name| NAMES.contains(&name))
    }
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

impl Errand for Editing {
    fn cost(&self, document: &Document, payloads: &[Span]) -> u64 {
        match self {
            Self::ReplaceContents(node, ..) | Self::SetFilters(node, ..) => {
                payloads.iter().map(Span::len).fold(area(document, *node), u64::saturating_add)
            }
            Self::Transform(node, ..) | Self::Rasterize(node) | Self::Excerpt(node) => drawn(document, *node),
            Self::Resize(..) | Self::Crop(_) | Self::Copy(..) => drawn(document, ROOT),
            _ => payloads.iter().map(Span::len).sum(),
        }
    }

    fn run(mut self, job: &Job, document: &Document, payloads: Vec<Span>, other: Option<&Document>) -> Result<Outcome> {
        match &mut self {
            Self::SetText(.., options) | Self::AddTextLayer(.., options) => options.fonts.buffers = payloads.clone(),
            Self::Transform(.., options) | Self::Resize(_, options) => options.fonts.buffers = payloads.clone(),
            _ => {}
        }
        let mut pictures = payloads.clone().into_iter();
        match self {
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
            Self::Excerpt(node) => Ok(Outcome::held(document.excerpt(job, node)?, Settings::of(job))),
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
