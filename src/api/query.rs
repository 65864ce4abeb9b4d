//! The synchronous reads behind the getters.

use super::reply::Outcome;
use crate::base::{Error, Job, Result};
use crate::engine_data::EngineData;
use crate::format::descriptor::Descriptor;
use crate::format::{Block, Cursor, Key, resource};
use crate::model::adjustment::Adjustment;
use crate::model::blending::{Artboard, Blending};
use crate::model::effects::Effects;
use crate::model::mask::{MaskSettings, VectorMaskSettings};
use crate::model::shape::{LiveShape, ShapeStroke};
use crate::model::smart_object::Placement;
use crate::model::text::{Paragraph, TextRun, TypeTool};
use crate::model::values::Fill;
use crate::model::values::as_stored::StoredRecord;
use crate::model::{Document, NodeId, ROOT};
use crate::source::Span;
use serde::Deserialize;
use serde::de::IntoDeserializer;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Query {
    Info,
    BlockKeys,
    /// The text, and beside it what its runs and paragraphs do not share with `TextDefaults`.
    Text,
    TextDefaults,
    EngineData,
    Mask,
    VectorMask,
    Effects,
    Blending,
    Fill,
    Stroke,
    LiveShapes,
    Adjustment,
    SmartObject,
    Artboard,
    Resolution,
    PixelAspectRatio,
    Guides,
    GlobalLight,
    Slices,
    LayerComps,
    Animation,
    Assets,
    LinkedFiles,
    Patterns,
    Paths,
    Notes,
    ExtraChannels,
    Fonts,
    ResourceIds,
    StoredRecord,
    ResolutionUnits,
}

impl Query {
    pub fn named(name: &str) -> Result<Self> {
        Self::deserialize(name.into_deserializer())
            .map_err(|error: serde::de::value::Error| Error::internal(error.to_string()))
    }
}

pub fn answer(job: &Job, document: &Document, query: Query, node: NodeId) -> Result<Outcome> {
    let record = document.record(node)?;
    macro_rules! part {
        ($what:literal, $read:expr) => {
            Outcome::of(&document.part(job, record, $what, $read)?)
        };
    }
    match query {
        Query::Info => Outcome::of(&document.info(node)?),
        Query::BlockKeys => Outcome::of(&Vec::from_iter(
            blocks(document, node)?.iter().map(|block| String::from_utf8_lossy(&block.key)),
        )),
        Query::Text => Outcome::of(&document.text(job, record)?.map(|mut text| {
            let runs = Vec::from_iter(text.runs.drain(..).map(TextRun::without_defaults));
            let paragraphs = Vec::from_iter(text.paragraphs.drain(..).map(Paragraph::without_defaults));
            (text, runs, paragraphs)
        })),
        Query::TextDefaults => Outcome::of(&(TextRun::default(), Paragraph::default())),
        Query::EngineData => {
            let parsed = document.part(job, record, "text", |job| engine_data(job, document, node))?;
            Ok(parsed.map(Outcome::raw).unwrap_or_default())
        }
        Query::Mask => part!("mask", |_| MaskSettings::of(record)),
        Query::VectorMask => part!("vector mask", |job| VectorMaskSettings::of(job, record, document.header())),
        Query::Effects => part!("effects", |job| Effects::of(job, record)),
        Query::Blending => Outcome::of(&Blending::of(record)),
        Query::Fill => part!("fill", |job| Fill::of(job, record)),
        Query::Stroke => part!("stroke", |job| ShapeStroke::of(job, record)),
        Query::LiveShapes => part!("live shapes", |job| LiveShape::of(job, record).map(Some)),
        Query::Adjustment => part!("adjustment", |job| Adjustment::of(job, record)),
        Query::SmartObject => part!("smart object", |job| Placement::of(job, record)),
        Query::Artboard => part!("artboard", |job| Artboard::of(job, record)),
        Query::Resolution => Outcome::of(&document.resolution(job)?),
        Query::ResolutionUnits => Outcome::of(&document.resolution_units(job)?),
        Query::StoredRecord => part!("mask", |_| StoredRecord::of(record).map(Some)),
        Query::PixelAspectRatio => Outcome::of(&document.pixel_aspect_ratio(job)?),
        Query::Guides => Outcome::of(&document.guides(job)?),
        Query::GlobalLight => Outcome::of(&document.global_light(job)?),
        Query::Slices => Outcome::of(&document.slices(job)?),
        Query::LayerComps => Outcome::of(&document.layer_comps(job)?),
        Query::Animation => Outcome::of(&document.animation(job)?),
        Query::Assets => Outcome::of(&crate::export::assets(job, document)?),
        Query::LinkedFiles => Outcome::of(&Vec::from_iter(document.linked_files.iter().map(|file| &file.info))),
        Query::Patterns => Outcome::of(&Vec::from_iter(document.patterns.iter().map(|pattern| &pattern.info))),
        Query::Paths => Outcome::of(&document.saved_paths(job)?),
        Query::Notes => Outcome::of(&document.notes(job)?),
        Query::ExtraChannels => Outcome::of(&document.extra_channels(job)?),
        Query::Fonts => Outcome::of(&document.fonts(job)?),
        Query::ResourceIds => {
            Outcome::of(&Vec::from_iter(document.outline.resources.iter().map(|resource| resource.id)))
        }
    }
}

/// A text layer's, or for the document its `Txt2`.
fn engine_data(job: &Job, document: &Document, node: NodeId) -> Result<Option<String>> {
    let stored = match document.outline.layers.block(b"Txt2").filter(|_| node == ROOT) {
        Some(txt2) => Some((txt2.data.read(job)?, txt2.data.offset())),
        None => TypeTool::of(job, document.record(node)?)?
            .map(|tool| tool.engine_data().map(|(bytes, at)| (bytes.clone(), at)))
            .transpose()?,
    };
    stored.map(|(bytes, offset)| Ok(EngineData::parse(job, &bytes, offset)?.to_json())).transpose()
}

fn blocks(document: &Document, node: NodeId) -> Result<&[Block]> {
    Ok(if node == ROOT { &document.outline.layers.blocks } else { &document.record(node)?.blocks })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum StoredKey {
    Block(String),
    Resource(u16),
    IccProfile,
    Xmp,
    Exif,
    Thumbnail,
}

/// The bytes, with the descriptor that they hold if they do.
pub fn stored(job: &Job, document: &Document, node: NodeId, key: StoredKey) -> Result<Outcome> {
    let plain = |id| {
        document
            .resource(job, id, |cursor| Ok(Outcome::default().with(cursor.rest().to_vec())))
            .map(Option::unwrap_or_default)
    };
    let span: Option<&Span> = match key {
        StoredKey::IccProfile => return plain(resource::ICC_PROFILE),
        StoredKey::Xmp => return plain(resource::XMP),
        StoredKey::Exif => return plain(resource::EXIF),
        StoredKey::Thumbnail => {
            let Some(thumbnail) = document.embedded_thumbnail(job)? else { return Ok(Outcome::default()) };
            return Ok(Outcome::of(&thumbnail)?.with(thumbnail.jpeg.to_vec()));
        }
        StoredKey::Resource(id) => document.outline.resource(id),
        StoredKey::Block(key) => {
            let key: Option<Key> = format!("{key:4}").as_bytes().try_into().ok();
            blocks(document, node)?.iter().find(|block| Some(block.key) == key).map(|block| &block.data)
        }
    };
    let Some(span) = span else { return Ok(Outcome::default()) };
    if span.is_remote() {
        return Err(Error::unsupported("A large block of the document cannot be read at once from a ByteSource"));
    }
    let bytes = span.read(job)?;
    Ok(Outcome::of(&Descriptor::find(job, Cursor::new(&bytes, span.offset()))?)?.with(bytes.to_vec()))
}
