//! Fetches the remote spans that a step needs, merged and all at once.

use super::Span;
use crate::base::{Error, Job, Lease, Result};
use bytes::Bytes;
use std::ops::Range;

/// A gap this small is cheaper to fetch than to spend a request on.
const MERGE_GAP: u64 = 64 << 10;

struct Fetched {
    bytes: Bytes,
    _lease: Lease,
}

impl AsRef<[u8]> for Fetched {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// Replaces each remote span with one in memory. Other spans stay as they are.
pub fn localize<'a>(job: &Job, spans: impl IntoIterator<Item = &'a mut Span>) -> Result<()> {
    let mut spans: Vec<(u64, &mut Span)> = spans.into_iter().filter_map(|span| Some((span.address()?, span))).collect();
    if spans.is_empty() {
        return Ok(());
    }
    spans.sort_by_key(|(address, _)| *address);
    let mut ranges: Vec<Range<u64>> = Vec::new();
    for (address, span) in &spans {
        let end = address + span.len;
        match ranges.last_mut() {
            Some(last) if *address <= last.end + MERGE_GAP => last.end = last.end.max(end),
            _ => ranges.push(*address..end),
        }
    }
    let leases = ranges.iter().map(|range| job.lease(range.end - range.start, "A fetched range"));
    let leases = leases.collect::<Result<Vec<_>>>()?;
    let fetcher = job.fetcher.as_ref().ok_or_else(|| Error::internal("A synchronous call needed a remote range"))?;
    let mut spans = spans.into_iter().peekable();
    for ((range, bytes), lease) in ranges.iter().zip(fetcher.fetch(&ranges)?).zip(leases) {
        let whole = Span::loaded(Bytes::from_owner(Fetched { bytes, _lease: lease }), range.start);
        while let Some((address, span)) = spans.next_if(|(address, _)| *address < range.end) {
            *span = Span { offset: span.offset, ..whole.slice(address - range.start, span.len) };
        }
    }
    Ok(())
}
