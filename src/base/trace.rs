//! The debug trace of the walk, on stderr.

use std::fmt::Arguments;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{LazyLock, OnceLock};

static ENABLED: LazyLock<AtomicBool> =
    LazyLock::new(|| std::env::var_os("PSD_DEBUG").is_some_and(|value| !value.is_empty() && value != "0").into());

static SINK: OnceLock<fn(&str)> = OnceLock::new();

/// For a host that has no stderr.
pub fn send_to(sink: fn(&str)) {
    SINK.get_or_init(|| sink);
}

pub fn enable(enabled: bool) {
    ENABLED.store(enabled, Relaxed);
}

#[inline]
pub fn at(offset: u64, message: Arguments) {
    if ENABLED.load(Relaxed) {
        write(&format!("psd-napi {offset:>10}  {message}"));
    }
}

#[cold]
fn write(line: &str) {
    match SINK.get() {
        Some(sink) => sink(line),
        // A closed stderr must not fail the read.
        None => drop(writeln!(std::io::stderr(), "{line}")),
    }
}
