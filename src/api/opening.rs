//! The calls that start from an input: open, probe, thumbnail and create.

use super::reply::{Outcome, Reply, Settings, parse};
use super::work::{Done, Work};
use crate::base::{Error, Job, Result, guarded};
use crate::format::Header;
use crate::model::{CreateOptions, Document};
use crate::render::{ImageOptions, Preview, PreviewSource, preview};
use crate::source::Span;
use serde::Deserialize;
use std::path::PathBuf;

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Input {
    Path(PathBuf),
    /// A `ByteSource` of this size.
    Remote(u64),
    Spooled,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Purpose {
    Open { name_encoding: Option<String> },
    Probe,
    Thumbnail { options: ImageOptions, source: PreviewSource },
}

#[derive(Deserialize)]
struct Opening {
    input: Input,
    settings: Settings,
    purpose: Purpose,
}

impl Input {
    fn open(&self, spooled: &Span) -> Result<Span> {
        match self {
            Self::Path(path) => Span::open_file(path),
            Self::Remote(size) => Ok(Span::remote(*size)),
            Self::Spooled => Ok(spooled.clone()),
        }
    }
}

fn probe(job: &Job, source: &Span) -> Result<Header> {
    Header::read(&source.slice(0, Header::LEN).read(job)?)
}

/// Counted for each open file, so that documents which are never closed are collected before descriptors run out.
const DESCRIPTOR_WEIGHT: u64 = 256 << 10;

fn opened(document: Document, settings: Settings) -> Result<Outcome> {
    let in_memory = document.source.as_ref().and_then(Span::in_memory).map(|bytes| bytes.len() as u64);
    Outcome::opened(document, settings, in_memory.unwrap_or(DESCRIPTOR_WEIGHT))
}

impl Opening {
    fn run(self, job: &Job, spooled: &Span) -> Result<Outcome> {
        let source = self.input.open(spooled)?;
        let outcome = match self.purpose {
            Purpose::Probe => Outcome::of(&probe(job, &source)?),
            Purpose::Open { name_encoding } => {
                let unknown = |label: String| {
                    Error::out_of_range(format!(
                        "Expected nameEncoding to be an encoding, but got {}",
                        crate::base::quoted(&label)
                    ))
                };
                let find =
                    |label: String| encoding_rs::Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label));
                let encoding = name_encoding.map(find).transpose()?;
                let mut document = Document::open(job, source.clone())?;
                document.name_encoding = encoding;
                opened(document, self.settings)
            }
            Purpose::Thumbnail { options, source: wanted } => match preview(job, source.clone(), wanted, &options)? {
                Preview::Drawn(mut bitmap) => {
                    bitmap.drop_opaque_alpha();
                    Outcome::bitmap(bitmap)
                }
                Preview::Embedded(embedded) => Ok(Outcome::of(&embedded)?.with(embedded.thumbnail.jpeg.to_vec())),
            },
        };
        source.check_unchanged().and(outcome)
    }
}

pub fn plan_opening(opening: &str, spooled: Span) -> Result<Work> {
    let opening: Opening = parse(opening)?;
    let (input, held) = (opening.input.clone(), spooled.clone());
    let weigh = move |job: &Job| {
        let pixels = |source: &Span| {
            if source.is_remote() { Ok(0) } else { probe(job, source).map(|header| header.canvas().area()) }
        };
        input.open(&held).and_then(|source| Ok(source.len().max(pixels(&source)?))).unwrap_or(0)
    };
    let weigh = matches!(opening.purpose, Purpose::Thumbnail { .. }).then(|| Box::new(weigh) as _);
    let is_brief = weigh.is_none() && !matches!(opening.input, Input::Remote(_));
    let job = opening.settings.job();
    Ok(Work { job, cost: 0, is_brief, slot: None, weigh, run: Box::new(move |job| opening.run(job, &spooled)) })
}

/// The same work, on this thread.
pub fn run_opening(opening: &str, spooled: Span) -> Reply {
    guarded(|| plan_opening(opening, spooled)).map_or_else(Done::failed, Work::run).into_reply()
}

pub fn create(request: &str, icc: Option<Vec<u8>>) -> Reply {
    let outcome = guarded(|| {
        let (options, settings): (CreateOptions, Settings) = parse(request)?;
        opened(Document::create(&settings.job(), &options, icc)?, settings)
    });
    Reply::new(&Job::default(), outcome)
}
