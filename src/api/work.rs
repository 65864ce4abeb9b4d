//! The part of a call that runs off the event loop, and the document that it may change.

use super::reply::{Outcome, Reply};
use crate::base::{Code, Error, Fetch, Job, Result, guarded};
use crate::model::Document;
use parking_lot::Mutex;
use std::sync::Arc;

/// Empty once the document is closed.
pub struct Slot(Mutex<Option<Arc<Document>>>);

fn closed() -> Error {
    Error::new(Code::Closed, "The document is closed")
}

impl Slot {
    pub fn new(document: Document) -> Self {
        Self(Mutex::new(Some(Arc::new(document))))
    }

    pub fn get(&self) -> Result<Arc<Document>> {
        self.0.lock().clone().ok_or_else(closed)
    }

    pub fn edit<T>(&self, edit: impl FnOnce(&mut Document) -> Result<T>) -> Result<T> {
        let mut held = self.0.lock();
        let document = Arc::make_mut(held.as_mut().ok_or_else(closed)?);
        let (next, result) = (document.revision + 1, edit(document));
        document.revision = next;
        result
    }

    pub fn close(&self) {
        self.0.lock().take();
    }
}

type Step<T> = Box<dyn FnOnce(&Job) -> T + Send>;

pub struct Work {
    pub(super) job: Job,
    /// Roughly the pixels or bytes that it will go through.
    pub(super) cost: u64,
    /// It may well be over sooner than a thread could answer, and does no harm if it is given up.
    pub(super) is_brief: bool,
    /// Finds the cost, where that takes a read.
    pub(super) weigh: Option<Step<u64>>,
    pub(super) run: Step<Result<Outcome>>,
    /// The document that an edit is committed to.
    pub(super) slot: Option<Arc<Slot>>,
}

/// Work whose costly part is over.
pub struct Done {
    job: Job,
    slot: Option<Arc<Slot>>,
    outcome: Result<Outcome>,
}

impl Work {
    /// Runs it on this thread, for a host that has threads of its own.
    pub fn run_with(mut self, fetcher: Arc<dyn Fetch>) -> Done {
        self.job.fetcher = Some(fetcher);
        self.run()
    }

    pub(super) fn run(self) -> Done {
        let Self { mut job, slot, run, .. } = self;
        let outcome = guarded(|| job.check().and_then(|()| run(&job)));
        job.fetcher = None;
        Done { job, slot, outcome }
    }
}

impl Done {
    pub fn failed(error: Error) -> Self {
        Self { job: Job::default(), slot: None, outcome: Err(error) }
    }

    /// Whether it ran out of time, as opposed to coming to an end of its own.
    pub(super) fn was_cut_short(&self) -> bool {
        self.outcome.as_ref().is_err_and(|error| error.code() == Code::Aborted)
    }

    pub fn is_edit(&self) -> bool {
        self.outcome.as_ref().is_ok_and(|outcome| outcome.commit.is_some())
    }

    /// Commits an edit, so it belongs on JavaScript's thread, in order with the synchronous ones.
    pub fn into_reply(self) -> Reply {
        let Self { job, slot, outcome } = self;
        let outcome = outcome.and_then(|mut outcome| match outcome.commit.take().zip(slot) {
            Some((commit, slot)) => job.check().and_then(|()| guarded(|| slot.edit(|document| commit(&job, document)))),
            None => Ok(outcome),
        });
        Reply::new(&job, outcome)
    }
}
