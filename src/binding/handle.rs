//! An open document, as JavaScript holds it. A call works on the document as it was when the call began.

use super::Spool;
use super::call::{Call, Work};
use super::colors::parse_for;
use super::opening::summary;
use super::query::{self, Query};
use super::reply::{self, Outcome, Reply, parse};
use super::request::Request;
use crate::base::{Code, Error, Job, Limits, Result, guarded};
use crate::model::Document;
use crate::source::Span;
use napi::Env;
use napi::bindgen_prelude::{ClassInstance, Object, ObjectFinalize};
use napi_derive::napi;
use parking_lot::Mutex;
use std::sync::Arc;

#[derive(Clone, Copy, Default, serde::Deserialize)]
#[serde(default)]
pub struct Settings {
    pub limits: Limits,
    pub strict: bool,
}

impl Settings {
    pub fn job(self) -> Job {
        Job::new(self.limits, self.strict)
    }
}

/// Empty once the document is closed.
pub struct Slot(Mutex<Option<Arc<Document>>>);

fn closed() -> Error {
    Error::new(Code::Closed, "The document is closed")
}

impl Slot {
    fn get(&self) -> Result<Arc<Document>> {
        self.0.lock().clone().ok_or_else(closed)
    }

    pub fn edit<T>(&self, edit: impl FnOnce(&mut Document) -> Result<T>) -> Result<T> {
        edit(Arc::make_mut(self.0.lock().as_mut().ok_or_else(closed)?))
    }
}

#[napi(custom_finalize)]
pub struct Handle {
    slot: Arc<Slot>,
    settings: Settings,
    /// What V8 has been told that this holds.
    reported: i64,
}

/// Counted for each open file, so that documents which are never closed are collected before descriptors run out.
const DESCRIPTOR_WEIGHT: u64 = 256 << 10;

impl Handle {
    pub fn new(env: &Env, document: Document, settings: Settings) -> Self {
        let in_memory =
            document.source.as_ref().and_then(Span::in_memory).map_or(DESCRIPTOR_WEIGHT, |bytes| bytes.len() as u64);
        Self::weighing(env, document, settings, in_memory)
    }

    fn weighing(env: &Env, document: Document, settings: Settings, source_bytes: u64) -> Self {
        let reported = (source_bytes + 2048 * document.nodes.len() as u64) as i64;
        // It is only a hint to the collector.
        let _ = env.adjust_external_memory(reported);
        Self { slot: Arc::new(Slot(Mutex::new(Some(Arc::new(document))))), settings, reported }
    }

    fn reply(&self, env: &Env, work: impl FnOnce(&Job, &Document) -> Result<Outcome>) -> Reply {
        let job = self.settings.job();
        Reply::new(env, &job, guarded(|| work(&job, &*self.slot.get()?)))
    }
}

#[napi]
impl Handle {
    #[napi]
    pub fn query(&self, query: String, node: u32) -> String {
        let job = self.settings.job();
        reply::json(&job, || query::answer(&job, &*self.slot.get()?, Query::named(&query)?, node as usize))
    }

    /// A tagged block of a node or of the document, or with a number for `key`, a resource.
    #[napi]
    pub fn stored(&self, env: &Env, node: u32, key: String) -> Reply {
        self.reply(env, |job, document| query::stored(job, document, node as usize, parse(&key)?))
    }

    #[napi]
    pub fn edit(&self, edit: String) -> String {
        let job = self.settings.job();
        reply::json(&job, || {
            Outcome::of(&self.slot.edit(|document| document.edit(&job, parse_for(&job, document, &edit)?))?)
        })
    }

    /// A copy that shares the source, with a layer comp applied if one is given.
    #[napi]
    pub fn copy(&self, env: &Env, comp: Option<i32>) -> Reply {
        let mut copy = None;
        let reply = self.reply(env, |job, document| {
            let document = comp.map_or_else(|| Ok(document.clone()), |id| document.with_comp(job, id))?;
            summary(&document).inspect(|_| copy = Some(document))
        });
        Reply { handle: copy.map(|document| Self::weighing(env, document, self.settings, 0)), ..reply }
    }

    #[napi]
    pub fn start<'env>(
        &self,
        env: &'env Env,
        call: &Call,
        request: String,
        payloads: Vec<ClassInstance<Spool>>,
    ) -> napi::Result<Object<'env>> {
        let payloads: Vec<Span> = payloads.into_iter().map(|mut spool| spool.take()).collect();
        call.start(env, || {
            let (document, job) = (self.slot.get()?, self.settings.job());
            let request: Request = parse_for(&job, &document, &request)?;
            let cost = request.cost(&document, &payloads);
            let run = move |job: &Job| {
                let outcome = request.run(job, &document, payloads);
                // A file that changed explains a failure better than the failure does.
                document.check_unchanged().and(outcome)
            };
            Ok((Work { job, slot: Some(self.slot.clone()), weigh: None, run: Box::new(run) }, cost))
        })
    }

    #[napi]
    pub fn close(&mut self, env: &Env) {
        self.slot.0.lock().take();
        let _ = env.adjust_external_memory(-std::mem::take(&mut self.reported));
    }
}

impl ObjectFinalize for Handle {
    fn finalize(mut self, env: Env) -> napi::Result<()> {
        // An edit in flight keeps the slot, but has nobody left to see it.
        self.close(&env);
        Ok(())
    }
}
