//! An open document, as a host holds it. A call works on the document as it was when the call began.

use super::colors::parse_for;
use super::editing::Editing;
use super::query::{self, Query};
use super::reply::{self, Opened, Outcome, Reply, Settings, parse};
use super::request::{Errand, Request};
use super::work::{Slot, Work};
use crate::base::{Job, Result, guarded, require_full_build};
use crate::model::Document;
use crate::render::LastPicture;
use crate::source::{Packer, Portable, Span};
use bytes::Bytes;
use parking_lot::Mutex;
use std::sync::Arc;

/// About as many as are decoded in the time that a sleeping thread takes to start on them and to answer.
const BRIEF_PIXELS: u64 = 300_000;

pub struct Handle {
    slot: Arc<Slot>,
    settings: Settings,
    /// Shared with its clones, until it is closed.
    last_picture: Mutex<Arc<LastPicture>>,
}

impl From<Opened> for Handle {
    fn from(Opened { document, settings, last_picture, .. }: Opened) -> Self {
        Self { slot: Arc::new(Slot::new(document)), settings, last_picture: Mutex::new(last_picture) }
    }
}

impl Handle {
    fn reply(&self, work: impl FnOnce(&Job, &Document) -> Result<Outcome>) -> Reply {
        let job = self.settings.job();
        Reply::new(&job, guarded(|| work(&job, &*self.slot.get()?)))
    }

    pub fn query(&self, query: &str, node: usize) -> String {
        self.reply(|job, document| query::answer(job, document, Query::named(query)?, node)).json
    }

    /// A tagged block of a node or of the document, or a resource.
    pub fn stored(&self, node: usize, key: &str) -> Reply {
        self.reply(|job, document| query::stored(job, document, node, parse(key)?))
    }

    pub fn edit(&self, edit: &str) -> String {
        let job = self.settings.job();
        reply::json(&job, || {
            Outcome::of(&self.slot.edit(|document| document.edit(&job, parse_for(&job, document, edit)?))?)
        })
    }

    /// A copy that shares the source, with a layer comp or a frame applied if one is given.
    pub fn copy(&self, view: Option<&str>) -> Reply {
        self.reply(|job, document| {
            let copy = view.map_or_else(|| Ok(document.clone()), |view| document.view(job, parse(view)?))?;
            let mut outcome = Outcome::opened(copy, self.settings, 0)?;
            outcome.opened.iter_mut().for_each(|copy| copy.last_picture = self.last_picture.lock().clone());
            Ok(outcome)
        })
    }

    /// `other` is a second document that the request reads.
    pub fn plan(&self, request: &str, payloads: Vec<Span>, other: Option<&Self>) -> Result<Work> {
        if Editing::takes(request) {
            require_full_build()?;
            return self.plan_as::<Editing>(request, payloads, other);
        }
        self.plan_as::<Request>(request, payloads, other)
    }

    fn plan_as<E: Errand>(&self, request: &str, payloads: Vec<Span>, other: Option<&Self>) -> Result<Work> {
        let other = other.map(|other| other.slot.get()).transpose()?;
        let (document, job) = (self.slot.get()?, self.settings.job());
        let (mut request, last_picture): (E, _) = (parse_for(&job, &document, request)?, self.last_picture.lock());
        if Arc::strong_count(&last_picture) > 1 {
            request.share(last_picture.clone());
        }
        let cost = request.cost(&document, &payloads);
        let is_brief =
            request.only_decodes() && cost <= BRIEF_PIXELS && !document.source.as_ref().is_some_and(Span::is_remote);
        let run = move |job: &Job| {
            let outcome = request.run(job, &document, payloads, other.as_deref());
            // A file that changed explains a failure better than the failure does.
            document.check_unchanged().and(outcome)
        };
        Ok(Work { job, cost, is_brief, slot: Some(self.slot.clone()), weigh: None, run: Box::new(run) })
    }

    /// The document, for a thread that shares no memory. Its bulk goes to `address` and on, if one is given.
    pub fn pack(&self, address: Option<u64>) -> Result<Packer> {
        let mut out = Packer { next_address: address, ..Packer::default() };
        (self.slot.get()?, self.settings).pack(&mut out);
        Ok(out)
    }

    pub fn unpack(mut fields: Bytes) -> Result<Self> {
        Portable::unpack(&mut fields).map(|(document, settings)| Opened::new(document, settings, 0).into())
    }

    pub fn close(&self) {
        self.slot.close();
        *self.last_picture.lock() = Arc::default();
    }
}
