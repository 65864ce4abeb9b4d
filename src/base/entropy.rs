//! Random numbers for names that must not clash.

use std::hash::{BuildHasher, RandomState};
use std::sync::OnceLock;

static SEED: OnceLock<u64> = OnceLock::new();

/// For WebAssembly, where the standard library has no source of its own.
pub fn seed(seed: u64) {
    SEED.get_or_init(|| seed);
}

pub fn random() -> u64 {
    RandomState::new().hash_one(SEED.get())
}
