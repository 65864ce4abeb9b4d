//! One asynchronous call.
//!
//! A call answers with its result, or with what it needs: ranges of a `ByteSource`, or an image file decoded. Supplying that gives the promise
//! of its next answer. Between the two nothing is pending in the host, so a source that never answers keeps neither the
//! process nor the call alive.

use super::brief;
use super::reply::{self, Reply};
use super::work::{Done, Work};
use crate::base::{Code, Error, Fetch, Result, guarded, scheduler};
use crate::source::Span;
use bytes::Bytes;
use parking_lot::{Condvar, Mutex};
use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// Gives a reply, when it is called on JavaScript's thread.
pub type Answer = Box<dyn FnOnce() -> Reply + Send>;
/// Takes an answer to JavaScript's thread.
type Promise = Box<dyn FnOnce(Answer) + Send>;

#[derive(Default)]
struct Line {
    stop: Arc<AtomicBool>,
    state: Mutex<State>,
    answered: Condvar,
}

#[derive(Default)]
struct State {
    promise: Option<Promise>,
    /// One for each range that was asked for, while they come in.
    chunks: Vec<Vec<u8>>,
    /// A decoded image file, after its description.
    picture: Option<(String, Bytes)>,
    is_supplied: bool,
}

#[derive(Default)]
pub struct Call(Arc<Line>);

impl Call {
    /// Gives the reply if the work was brief. Or else it gives the work, for `start`.
    pub fn begin(plan: impl Fn() -> Result<Work>) -> ControlFlow<Reply, Work> {
        let planned = guarded(&plan).and_then(|work| match work.is_brief && brief::has_time() {
            true => brief::attempt(work).map_or_else(|| guarded(&plan).map(Continue), |done| Ok(Break(done))),
            false => Ok(Continue(work)),
        });
        planned.unwrap_or_else(|error| Break(Done::failed(error))).map_break(Done::into_reply)
    }

    pub fn start(&self, promise: Promise, mut work: Work) {
        self.0.state.lock().promise = Some(promise);
        (work.job.stop, work.job.fetcher) = (self.0.stop.clone(), Some(self.0.clone() as Arc<dyn Fetch>));
        queue(self.0.clone(), work);
    }

    /// Adds bytes to the range at `index` among those asked for.
    pub fn receive(&self, index: usize, bytes: &[u8]) {
        if let Some(chunk) = self.0.state.lock().chunks.get_mut(index) {
            chunk.extend_from_slice(&bytes[..bytes.len().min(chunk.capacity() - chunk.len())]);
        }
    }

    pub fn receive_picture(&self, description: String, samples: &Span) {
        self.0.state.lock().picture = samples.in_memory().map(|samples| (description, samples.clone()));
    }

    /// Lets the call go on with what it has received.
    pub fn resume(&self, promise: Promise) {
        let mut state = self.0.state.lock();
        (state.promise, state.is_supplied) = (Some(promise), true);
        self.0.answered.notify_one();
    }

    pub fn cancel(&self) {
        self.0.stop.store(true, Relaxed);
        drop(self.0.state.lock());
        self.0.answered.notify_one();
    }
}

/// Collection, or the end of a worker, stops the work that nobody waits for any more.
impl Drop for Call {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn queue(line: Arc<Line>, mut work: Work) {
    let waiting = line.clone();
    let queued = scheduler::submit(work.cost, move || {
        let cost = work.weigh.take().and_then(|weigh| guarded(|| work.job.check().map(|()| weigh(&work.job))).ok());
        match cost.filter(|cost| scheduler::is_large(*cost)) {
            Some(cost) => queue(line, Work { cost, ..work }),
            None => line.finish(work.run()),
        }
    });
    if let Err(error) = queued {
        waiting.finish(Done::failed(Error::from(error).within("No thread could be started")));
    }
}

impl Line {
    fn answer(&self, answer: Answer) {
        let promise = self.state.lock().promise.take();
        if let Some(promise) = promise {
            promise(answer);
        }
    }

    fn finish(&self, done: Done) {
        self.answer(Box::new(|| {
            brief::note_turn();
            done.into_reply()
        }));
    }

    /// Lets another job have this one's place meanwhile.
    fn wait_aside(&self) {
        scheduler::stand_aside(|| while !self.wait(Duration::from_secs(3600)) {});
    }

    /// Whether the bytes came, or the call was stopped, in time.
    fn wait(&self, timeout: Duration) -> bool {
        let waiting = |state: &mut State| !state.is_supplied && !self.stop.load(Relaxed);
        !self.answered.wait_while_for(&mut self.state.lock(), waiting, timeout).timed_out()
    }
}

/// Bytes on their way to jobs that have given up their place.
static AWAITED: AtomicU64 = AtomicU64::new(0);
/// Past this many, a job that wants a large range keeps its place for a while, or the queue would fill memory with
/// fetched rows faster than they are decoded.
const MOST_AWAITED: u64 = 64 << 20;
const SMALL_FETCH: u64 = 256 << 10;
const PATIENCE: Duration = Duration::from_millis(500);

impl Fetch for Line {
    fn decode(&self, file: Vec<u8>, size: [f64; 2]) -> Result<Option<(String, Bytes)>> {
        self.state.lock().is_supplied = false;
        let json = reply::decode(size);
        self.answer(Box::new(move || Reply { json, samples: Some(file.into()), opened: None }));
        self.wait_aside();
        Ok(self.state.lock().picture.take())
    }

    fn fetch(&self, ranges: &[Range<u64>]) -> Result<Vec<Bytes>> {
        let mut chunks = vec![Vec::new(); ranges.len()];
        for (chunk, range) in chunks.iter_mut().zip(ranges) {
            let refused = |_| std::io::Error::from(std::io::ErrorKind::OutOfMemory);
            chunk.try_reserve_exact((range.end - range.start) as usize).map_err(refused)?;
        }
        let mut state = self.state.lock();
        (state.chunks, state.is_supplied) = (chunks, false);
        drop(state);
        let lengths = || ranges.iter().map(|range| range.end - range.start);
        let (bytes, json) = (lengths().sum::<u64>(), reply::need(ranges));
        self.answer(Box::new(move || Reply { json, ..Reply::default() }));

        let is_crowded = AWAITED.fetch_add(bytes, Relaxed) > MOST_AWAITED && bytes > SMALL_FETCH;
        if !(is_crowded && self.wait(PATIENCE)) {
            self.wait_aside();
        }
        AWAITED.fetch_sub(bytes, Relaxed);
        let chunks = std::mem::take(&mut self.state.lock().chunks);
        if self.stop.load(Relaxed) || chunks.iter().zip(lengths()).any(|(chunk, len)| (chunk.len() as u64) < len) {
            return Err(Error::new(Code::Aborted, "The source did not give the bytes that were asked for"));
        }
        Ok(chunks.into_iter().map(Bytes::from).collect())
    }
}
