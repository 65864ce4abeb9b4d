//! The calls that start from an input: open, probe, thumbnail and create.

use super::Spool;
use super::call::{Call, Work};
use super::handle::Settings;
use super::reply::{Outcome, Reply, parse};
use crate::base::{Error, Job, Result, guarded};
use crate::format::Header;
use crate::model::{CreateOptions, Document};
use crate::render::{ImageOptions, Preview, PreviewSource, preview};
use crate::source::Span;
use napi::Env;
use napi::bindgen_prelude::{Object, Uint8ArraySlice};
use napi_derive::napi;
use serde::{Deserialize, Serialize};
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

pub fn summary(document: &Document) -> Result<Outcome> {
    #[derive(Serialize)]
    #[serde(rename_all = "camelCase")]
    struct Summary<'a> {
        header: &'a Header,
        has_composite: bool,
        nodes: Vec<crate::model::NodeInfo>,
    }
    let nodes = (0..document.nodes.len()).map(|id| document.info(id)).collect::<Result<_>>()?;
    Outcome::of(&Summary { header: document.header(), has_composite: document.has_composite, nodes })
}

fn opened(document: Document, settings: Settings) -> Result<Outcome> {
    let mut outcome = summary(&document)?;
    outcome.document = Some((document, settings));
    Ok(outcome)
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

#[napi]
pub fn start<'env>(
    env: &'env Env,
    call: &Call,
    opening: String,
    spool: Option<&mut Spool>,
) -> napi::Result<Object<'env>> {
    let spooled = spool.map(Spool::take).unwrap_or_default();
    call.start(env, || {
        let opening: Opening = parse(&opening)?;
        let (input, held) = (opening.input.clone(), spooled.clone());
        let weigh = move |job: &Job| {
            let pixels = |source: &Span| {
                if source.is_remote() { Ok(0) } else { probe(job, source).map(|header| header.canvas().area()) }
            };
            input.open(&held).and_then(|source| Ok(source.len().max(pixels(&source)?))).unwrap_or(0)
        };
        let weigh = matches!(opening.purpose, Purpose::Thumbnail { .. }).then(|| Box::new(weigh) as _);
        Ok((
            Work {
                job: opening.settings.job(),
                slot: None,
                weigh,
                run: Box::new(move |job| opening.run(job, &spooled)),
            },
            0,
        ))
    })
}

#[napi]
pub fn run_sync(env: &Env, opening: String, spool: Option<&mut Spool>) -> Reply {
    let (spooled, opening) = (spool.map(Spool::take).unwrap_or_default(), parse::<Opening>(&opening));
    let job = opening.as_ref().map(|opening| opening.settings).unwrap_or_default().job();
    Reply::new(env, &job, guarded(|| opening?.run(&job, &spooled)))
}

#[napi]
pub fn create(env: &Env, request: String, icc: Option<Uint8ArraySlice>) -> Reply {
    let outcome = guarded(|| {
        let (options, settings): (CreateOptions, Settings) = parse(&request)?;
        opened(Document::create(&settings.job(), &options, icc.map(|icc| icc.to_vec()))?, settings)
    });
    Reply::new(env, &Job::default(), outcome)
}
