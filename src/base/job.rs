//! One call in progress: its limits, its warnings and the flag that stops it.

use super::{Code, Error, Limit, Limits, Result, memory::Budget};
use bytes::Bytes;
use parking_lot::Mutex;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// Brings what only the host can. It blocks, so only a job's own thread calls it.
pub trait Fetch: Send + Sync {
    /// Ranges of the caller's file.
    fn fetch(&self, ranges: &[Range<u64>]) -> Result<Vec<Bytes>>;
    /// An image file as RGBA, after the JSON that describes it. One made of vectors is drawn at `size` or more.
    fn decode(&self, file: Vec<u8>, size: [f64; 2]) -> Result<Option<(String, Bytes)>>;
    /// The size of the waves that it serves best, where it reads ahead while the last is decoded.
    fn wave_bytes(&self) -> Option<usize> {
        None
    }
}

const MOST_WARNINGS: usize = 200;

#[derive(Default)]
pub struct Job {
    pub limits: Limits,
    pub strict: bool,
    pub stop: Arc<AtomicBool>,
    /// For work on a thread that has other things to do.
    pub deadline: Option<Instant>,
    pub fetcher: Option<Arc<dyn Fetch>>,
    pub(super) budget: Arc<Budget>,
    warnings: Mutex<Vec<Error>>,
    work: AtomicU64,
    /// Work that `foresee` has allowed for.
    allowance: AtomicU64,
}

impl Job {
    pub fn new(limits: Limits, strict: bool) -> Self {
        Self { limits, strict, ..Self::default() }
    }

    /// The same call with warnings of its own, for an attempt that may be given up.
    pub fn attempt(&self) -> Self {
        let (stop, fetcher, budget) = (self.stop.clone(), self.fetcher.clone(), self.budget.clone());
        Self { stop, fetcher, budget, deadline: self.deadline, ..Self::new(self.limits, self.strict) }
    }

    /// An attempt that only looks, so that `strict` does not apply.
    pub fn lenient_attempt(&self) -> Self {
        Self { strict: false, ..self.attempt() }
    }

    /// An attempt that stops at the first damage.
    pub fn strict_attempt(&self) -> Self {
        Self { strict: true, ..self.attempt() }
    }

    /// Long loops call this, so that an abort takes hold quickly.
    #[inline]
    pub fn check(&self) -> Result<()> {
        self.give_up_if(self.stop.load(Relaxed) || self.deadline.is_some_and(|deadline| Instant::now() > deadline))
    }

    /// Gives up work under a deadline at once, where it is plain that it would miss it.
    pub fn expect_brief(&self, is_brief: bool) -> Result<()> {
        self.give_up_if(!is_brief && self.deadline.is_some())
    }

    #[inline]
    fn give_up_if(&self, must: bool) -> Result<()> {
        if must { Err(Error::new(Code::Aborted, "The call was aborted")) } else { Ok(()) }
    }

    /// Counts pixels about to be worked on against `limits.work`.
    pub fn spend(&self, pixels: u64) -> Result<()> {
        let done = self.work.fetch_add(pixels, Relaxed).saturating_add(pixels);
        self.limits.check(Limit::Work, done.saturating_sub(self.allowance.load(Relaxed)), "The render")
    }

    /// Counts work by an estimate, before any of it is done. It is counted again only if it runs to twice that, as
    /// intricate paths can.
    pub fn foresee(&self, pixels: u64) -> Result<()> {
        let pixels = pixels.min(u64::MAX >> 8);
        self.spend(pixels)?;
        self.allowance.fetch_add(2 * pixels, Relaxed);
        Ok(())
    }

    /// Counts the work of an attempt as this job's own.
    pub fn pay_for(&self, attempt: &Self) -> Result<()> {
        self.spend(attempt.work.load(Relaxed).saturating_sub(attempt.allowance.load(Relaxed) / 2))
    }

    /// Notes damage and goes on. Under `strict`, or if the error is not local, it fails the call instead.
    pub fn warn(&self, error: Error) -> Result<()> {
        if self.strict || !error.is_local() {
            return Err(error);
        }
        let mut warnings = self.warnings.lock();
        if warnings.len() == MOST_WARNINGS {
            warnings.push(Error::corrupt("Further warnings are left out"));
        } else if warnings.len() < MOST_WARNINGS {
            let text = error.to_string();
            if !warnings.iter().any(|known| known.offset() == error.offset() && known.to_string() == text) {
                warnings.push(error);
            }
        }
        Ok(())
    }

    /// The value, or `None` and a warning where its part of the file is damaged.
    pub fn salvage<T>(&self, result: Result<T>) -> Result<Option<T>> {
        result.map(Some).or_else(|error| self.warn(error).map(|()| None))
    }

    pub fn warnings(&self) -> Vec<Error> {
        self.warnings.lock().clone()
    }

    /// Whether any warning is about lost data, as opposed to a feature that is only approximated.
    pub fn met_damage(&self) -> bool {
        self.warnings.lock().iter().any(|warning| warning.code() != Code::Unsupported)
    }

    pub fn adopt(&self, warnings: impl IntoIterator<Item = Error>) -> Result<()> {
        warnings.into_iter().try_for_each(|warning| self.warn(warning))
    }
}
