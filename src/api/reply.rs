//! What a call gives back.

use crate::base::{Code, Error, Job, Limits, Result, argument, guarded};
use crate::format::Header;
use crate::model::{Document, NodeInfo};
use crate::render::{Bitmap, LastPicture, Samples};
use crate::source::portable;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;
use std::io::ErrorKind;
use std::ops::Range;
use std::sync::Arc;

/// What holds for every call on a document.
#[derive(Clone, Copy, Default, Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Settings {
    pub limits: Limits,
    pub strict: bool,
}

portable! { json Settings }

impl Settings {
    pub fn of(job: &Job) -> Self {
        Self { limits: job.limits, strict: job.strict }
    }

    pub fn job(self) -> Job {
        Job::new(self.limits, self.strict)
    }
}

/// A document for the host to hold.
pub struct Opened {
    pub(super) document: Document,
    pub(super) settings: Settings,
    /// About how many bytes it keeps alive, for the host's collector.
    pub weight: u64,
    pub(super) last_picture: Arc<LastPicture>,
}

impl Opened {
    pub(super) fn new(document: Document, settings: Settings, weight: u64) -> Self {
        Self { document, settings, weight, last_picture: Arc::default() }
    }
}

/// An edit whose costly part is done, to be applied on JavaScript's thread, in order with the synchronous ones.
pub type Commit = Box<dyn FnOnce(&Job, &mut Document) -> Result<Outcome> + Send>;

#[derive(Default)]
pub struct Outcome {
    json: Option<String>,
    pub samples: Option<Samples>,
    pub opened: Option<Opened>,
    pub commit: Option<Commit>,
}

impl Outcome {
    pub fn raw(json: String) -> Self {
        Self { json: Some(json), ..Self::default() }
    }

    pub fn of(value: &impl Serialize) -> Result<Self> {
        let mut json = Vec::with_capacity(1024);
        serde_json::to_writer(&mut json, value).map_err(|error| Error::internal(error.to_string()))?;
        String::from_utf8(json).map(Self::raw).map_err(|error| Error::internal(error.to_string()))
    }

    pub fn with(self, samples: impl Into<Samples>) -> Self {
        Self { samples: Some(samples.into()), ..self }
    }

    pub fn bitmap(bitmap: Bitmap) -> Result<Self> {
        Ok(Self::of(&bitmap)?.with(bitmap.samples))
    }

    /// The summary of a document, and the document. `source_bytes` are those that no other document shares.
    pub fn opened(document: Document, settings: Settings, source_bytes: u64) -> Result<Self> {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Summary<'a> {
            header: &'a Header,
            has_composite: bool,
            nodes: Vec<NodeInfo>,
        }
        let nodes = (0..document.nodes.len()).map(|id| document.info(id)).collect::<Result<_>>()?;
        let summary = Self::of(&Summary { header: document.header(), has_composite: document.has_composite, nodes })?;
        let weight = source_bytes + 2048 * document.nodes.len() as u64;
        Ok(Self { opened: Some(Opened::new(document, settings, weight)), ..summary })
    }

    /// A document that the host only hands on.
    pub fn held(document: Document, settings: Settings) -> Self {
        Self { opened: Some(Opened::new(document, settings, 0)), ..Self::default() }
    }

    pub fn commit(commit: impl FnOnce(&Job, &mut Document) -> Result<Self> + Send + 'static) -> Self {
        Self { commit: Some(Box::new(commit)), ..Self::default() }
    }
}

#[derive(Default)]
pub struct Reply {
    /// `{ value, warnings }`, `{ error }`, `{ need }` with the ranges to fetch, or `{ decode }` beside an image file.
    pub json: String,
    pub samples: Option<Samples>,
    pub opened: Option<Opened>,
}

impl Reply {
    pub(super) fn new(job: &Job, outcome: Result<Outcome>) -> Self {
        let json = envelope(job, &outcome);
        let Outcome { samples, opened, .. } = outcome.unwrap_or_default();
        Self { json, samples, opened }
    }
}

/// Asks the host for ranges, each as its address and its length.
pub fn need(ranges: &[Range<u64>]) -> String {
    json!({ "need": Vec::from_iter(ranges.iter().map(|range| [range.start, range.end - range.start])) }).to_string()
}

/// Asks the host to decode the image file beside the reply, at this size or more.
pub fn decode(size: [f64; 2]) -> String {
    json!({ "decode": size }).to_string()
}

/// The reply of a synchronous call that has nothing but JSON to give.
pub fn json(job: &Job, work: impl FnOnce() -> Result<Outcome>) -> String {
    envelope(job, &guarded(work))
}

fn envelope(job: &Job, outcome: &Result<Outcome>) -> String {
    let outcome = match outcome {
        Ok(outcome) => outcome,
        Err(error) => return json!({ "error": describe(error) }).to_string(),
    };
    let (value, warnings) = (outcome.json.as_deref().unwrap_or("null"), job.warnings());
    if warnings.is_empty() {
        return ["{\"value\":", value, "}"].concat();
    }
    format!("{{\"value\":{value},\"warnings\":{}}}", json!(warnings.iter().map(Error::to_string).collect::<Vec<_>>()))
}

fn describe(error: &Error) -> serde_json::Value {
    let code = match error.code() {
        Code::NotPsd => "ERR_PSD_NOT_PSD",
        Code::Truncated => "ERR_PSD_TRUNCATED",
        Code::Corrupt => "ERR_PSD_CORRUPT",
        Code::Unsupported => "ERR_PSD_UNSUPPORTED",
        Code::Limit => "ERR_PSD_LIMIT",
        Code::NotFound => "ERR_PSD_NOT_FOUND",
        Code::Closed | Code::Aborted => "ERR_PSD_CLOSED",
        Code::LeanBuild => "LeanBuild",
        Code::Internal => "ERR_PSD_INTERNAL",
        Code::WrongType => "TypeError",
        Code::OutOfRange => "RangeError",
        Code::Io(kind, errno) => {
            // Windows' numbers are not Node's, so there the kind has to do.
            return json!({ "code": system_code(kind), "errno": errno.filter(|_| cfg!(unix)), "message": error.to_string() });
        }
    };
    json!({ "code": code, "message": error.to_string(), "offset": error.offset() })
}

fn system_code(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::NotFound => "ENOENT",
        ErrorKind::PermissionDenied => "EACCES",
        ErrorKind::IsADirectory => "EISDIR",
        ErrorKind::NotADirectory => "ENOTDIR",
        ErrorKind::StorageFull => "ENOSPC",
        ErrorKind::InvalidInput => "EINVAL",
        ErrorKind::OutOfMemory => "ENOMEM",
        _ => "EIO",
    }
}

pub fn parse<T: DeserializeOwned>(json: &str) -> Result<T> {
    argument::decode(&argument::parse(json)?)
}
