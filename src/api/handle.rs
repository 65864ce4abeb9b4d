//! An open document, as a host holds it. A call works on the document as it was when the call began.

use super::colors::parse_for;
use super::query::{self, Query};
use super::reply::{self, Opened, Outcome, Reply, Settings, parse};
use super::request::Request;
use super::work::{Slot, Work};
use crate::base::{Job, Result, guarded};
use crate::model::Document;
use crate::source::Span;
use std::sync::Arc;

pub struct Handle {
    slot: Arc<Slot>,
    settings: Settings,
}

impl From<Opened> for Handle {
    fn from(Opened { document, settings, .. }: Opened) -> Self {
        Self { slot: Arc::new(Slot::new(document)), settings }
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
            Outcome::opened(copy, self.settings, 0)
        })
    }

    /// `other` is a second document that the request reads.
    pub fn plan(&self, request: &str, payloads: Vec<Span>, other: Option<&Self>) -> Result<Work> {
        let other = other.map(|other| other.slot.get()).transpose()?;
        let (document, job) = (self.slot.get()?, self.settings.job());
        let request: Request = parse_for(&job, &document, request)?;
        let cost = request.cost(&document, &payloads);
        let run = move |job: &Job| {
            let outcome = request.run(job, &document, payloads, other.as_deref());
            // A file that changed explains a failure better than the failure does.
            document.check_unchanged().and(outcome)
        };
        Ok(Work { job, cost, slot: Some(self.slot.clone()), weigh: None, run: Box::new(run) })
    }

    pub fn close(&self) {
        self.slot.close();
    }
}
