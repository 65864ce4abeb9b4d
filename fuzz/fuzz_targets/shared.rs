//! What the targets share.

use psd_napi::base::{Code, Job, Limits, Result, parallel};
use psd_napi::model::Document;

/// Limits so low that whatever stays within them is quick.
pub fn job() -> Job {
    parallel::set_threads(1);
    Job::new(
        Limits { memory: 128 << 20, pixels: 1 << 19, work: 30_000_000, inflated_bytes: 8 << 20, ..Limits::default() },
        false,
    )
}

/// Any error will do, except the kind that means a fault of ours.
pub fn coded<T>(result: Result<T>) -> Option<T> {
    result.inspect_err(|error| assert!(error.code() != Code::Internal, "{error}")).ok()
}

pub fn open(bytes: &[u8]) -> Option<Document> {
    coded(Document::open(&job(), bytes.to_vec().into()))
}

/// RGBA, eight pixels a side.
pub fn picture() -> Vec<u8> {
    (0..=255u8).map(|place| place.wrapping_mul(37)).collect()
}
