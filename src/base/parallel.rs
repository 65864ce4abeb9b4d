//! Spreads a job's bands over idle cores.
//!
//! The calling thread always works itself, and takes a helper only while a core is free. So a small job never waits
//! for a large one to leave the pool, and a helper stands down as soon as other jobs need its core.

use super::{Error, Job, Result};
use parking_lot::Mutex;
use rayon_core::{ThreadPool, ThreadPoolBuilder};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Room for the deepest nesting that the limits allow. Only the pages in use are resident.
pub const STACK_BYTES: usize = 16 << 20;

static THREADS: AtomicUsize = AtomicUsize::new(0);
static WORKING: AtomicUsize = AtomicUsize::new(0);
static HELPING: AtomicUsize = AtomicUsize::new(0);
static POOL: Mutex<Option<Arc<ThreadPool>>> = Mutex::new(None);

pub fn threads() -> usize {
    if THREADS.load(Relaxed) == 0 {
        set_threads(std::thread::available_parallelism().map_or(1, usize::from));
    }
    THREADS.load(Relaxed)
}

pub fn set_threads(count: usize) {
    if THREADS.swap(count.max(1), Relaxed) != count {
        *POOL.lock() = None;
    }
}

fn pool() -> Option<Arc<ThreadPool>> {
    let helpers = threads().checked_sub(1).filter(|helpers| *helpers > 0 && cfg!(not(target_arch = "wasm32")))?;
    let mut pool = POOL.lock();
    if pool.is_none() {
        let builder = ThreadPoolBuilder::new().num_threads(helpers).stack_size(STACK_BYTES);
        *pool = builder.thread_name(|_| "psd-napi-band".into()).build().ok().map(Arc::new);
    }
    pool.clone()
}

/// Marks a core as taken while it lives.
pub struct Working(&'static AtomicUsize);

impl Working {
    pub fn start() -> Self {
        WORKING.fetch_add(1, Relaxed);
        Self(&WORKING)
    }

    fn as_helper() -> Option<Self> {
        let room = threads().saturating_sub(WORKING.load(Relaxed).max(1));
        HELPING.fetch_update(Relaxed, Relaxed, |helping| (helping < room).then_some(helping + 1)).ok()?;
        Some(Self(&HELPING))
    }
}

impl Drop for Working {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}

/// Scratch space that outlives one `for_each`, so that each wave of a job reuses the memory of the last.
pub struct Spares<S>(Mutex<Vec<S>>);

impl<S> Default for Spares<S> {
    fn default() -> Self {
        Self(Mutex::new(Vec::new()))
    }
}

pub fn for_each<I: ExactSizeIterator + Send>(
    job: &Job,
    items: I,
    work: impl Fn(I::Item) -> Result<()> + Sync,
) -> Result<()> {
    for_each_with(job, &Spares::<()>::default(), items, |(), item| work(item))
}

/// Runs `work` on every item, each thread with its own scratch space. The first error ends it.
pub fn for_each_with<S: Default + Send, I: ExactSizeIterator + Send>(
    job: &Job,
    spares: &Spares<S>,
    items: I,
    work: impl Fn(&mut S, I::Item) -> Result<()> + Sync,
) -> Result<()> {
    let count = items.len();
    let queue: Mutex<(I, Option<Error>)> = Mutex::new((items, None));
    // Work under a deadline is too brief to wait for a helper.
    share(if job.deadline.is_some() { 1 } else { count }, &|go_on| {
        let mut scratch = spares.0.lock().pop().unwrap_or_default();
        loop {
            let mut guard = queue.lock();
            let (items, None) = &mut *guard else { break };
            let (Some(item), left) = (items.next(), items.len()) else { break };
            drop(guard);
            let stay = go_on(left);
            if let Err(error) = job.check().and_then(|()| work(&mut scratch, item)) {
                queue.lock().1.get_or_insert(error);
            }
            if !stay {
                break;
            }
        }
        spares.0.lock().push(scratch);
    });
    queue.into_inner().1.map_or(Ok(()), Err)
}

/// Takes items until none are left. Before each it reports how many remain, and is told whether to stay for more.
type Drain<'a> = dyn Fn(&dyn Fn(usize) -> bool) + Sync + 'a;

fn share(count: usize, drain: &Drain) {
    let Some(pool) = (count > 1).then(pool).flatten() else { return drain(&|_| true) };
    pool.in_place_scope(|scope| {
        drain(&|left| {
            for helper in std::iter::from_fn(Working::as_helper).take(left) {
                scope.spawn(move |_| {
                    drain(&|_| WORKING.load(Relaxed) + HELPING.load(Relaxed) <= threads());
                    drop(helper);
                });
            }
            true
        });
    });
}
