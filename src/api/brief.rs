//! Runs brief work on the caller's own thread, where handing it to another would take longer than the work.
//!
//! An attempt has a deadline, and one that misses it is made again on a thread. A caller's thread
//! gives only so much time in a row, so its event loop keeps turning however many calls it makes.

use super::work::{Done, Work};
use std::cell::Cell;
use std::time::{Duration, Instant};

const DEADLINE: Duration = Duration::from_millis(1);
const MOST_IN_A_ROW: Duration = Duration::from_millis(2);

thread_local! {
    /// The time given since the event loop was last seen to turn.
    static GIVEN: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

pub fn has_time() -> bool {
    GIVEN.get() < MOST_IN_A_ROW
}

/// An answer has come from another thread, by way of the event loop.
pub fn note_turn() {
    GIVEN.set(Duration::ZERO);
}

pub fn attempt(mut work: Work) -> Option<Done> {
    let start = Instant::now();
    work.job.deadline = Some(start + DEADLINE);
    let done = work.run();
    GIVEN.set(GIVEN.get() + start.elapsed());
    (!done.was_cut_short()).then_some(done)
}
