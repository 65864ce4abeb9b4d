//! The asynchronous calls that read an open document.

use super::reply::{Outcome, Settings};
use crate::base::{Job, Result, require_full_build};
use crate::export::{self, Form, names::Sizing};
use crate::model::{Document, NodeId, ROOT};
use crate::render::{self, ImageOptions, LastPicture};
use crate::save::{self, SaveOptions};
use crate::source::Span;
use crate::text::{FontOptions, Fonts};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::path::PathBuf;
use std::sync::Arc;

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
    /// The payloads are fonts.
    MissingFonts(FontOptions),
    /// It gives a document.
    OpenLinked(String),
}

/// An asynchronous call on an open document.
pub trait Errand: DeserializeOwned + Send + 'static {
    /// Roughly the pixels or bytes that it will go through.
    fn cost(&self, document: &Document, payloads: &[Span]) -> u64;
    /// `other` is a second document that it reads.
    fn run(self, job: &Job, document: &Document, payloads: Vec<Span>, other: Option<&Document>) -> Result<Outcome>;
    /// Whether its cost is all of its work and it changes nothing, so that it may be tried and given up.
    fn only_decodes(&self) -> bool {
        false
    }
    /// Offers it what the document shares with its clones.
    fn share(&mut self, _last_picture: Arc<LastPicture>) {}
}

pub fn area(document: &Document, node: NodeId) -> u64 {
    document.node(node).map_or(0, |_| document.bounds(node).area())
}

/// A node's pixels, and those of each layer in it.
pub fn drawn(document: &Document, node: NodeId) -> u64 {
    document
        .subtree(node)
        .map(|id| document.nodes[id].record.bounds.area())
        .fold(area(document, node), u64::saturating_add)
}

impl Errand for Request {
    fn only_decodes(&self) -> bool {
        match self {
            Self::Pixels(_, options) | Self::MaskPixels(_, options) => options.scale.is_none(),
            Self::Channel(node, _) => *node != ROOT,
            _ => false,
        }
    }

    fn share(&mut self, last_picture: Arc<LastPicture>) {
        if let Self::Image(options) | Self::Render(_, options) | Self::Export(_, options, Form::Pixels, None) = self {
            options.last_picture = Some(last_picture);
        }
    }

    fn cost(&self, document: &Document, payloads: &[Span]) -> u64 {
        let (area, drawn) = (|node| area(document, node), |node| drawn(document, node));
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
            _ => payloads.iter().map(Span::len).sum(),
        }
    }

    fn run(mut self, job: &Job, document: &Document, payloads: Vec<Span>, _: Option<&Document>) -> Result<Outcome> {
        match &mut self {
            Self::Image(options) | Self::Render(_, options) | Self::Export(_, options, ..) => {
                Arc::make_mut(&mut options.fonts).buffers = payloads.clone();
            }
            Self::MissingFonts(fonts) => fonts.buffers = payloads.clone(),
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
                require_full_build()?;
                let spans = save::lay_out(job, document, &options)?;
                let size = Outcome::of(&spans.iter().map(Span::len).sum::<u64>())?;
                match path {
                    Some(path) => save::to_file(job, &spans, &path, || document.check_unchanged()).map(|()| size),
                    None => Ok(size.with(save::to_memory(job, &spans)?)),
                }
            }
            Self::OpenLinked(id) => Outcome::opened(
                Document::open(job, document.linked_file(&id)?.embedded()?.clone())?,
                Settings::of(job),
                0,
            ),
            Self::MissingFonts(options) => {
                let mut missing = Vec::new();
                document.list_missing_fonts(job, &mut Fonts::new(job, &options)?, 0, &mut missing)?;
                Outcome::of(&missing)
            }
        }
    }
}
