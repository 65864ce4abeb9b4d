//! Gathers a stream's chunks, or the slices of a large buffer, in memory that JavaScript cannot change.

use super::Span;
use crate::base::{Code, Error, Limits, Result};

pub struct Spool {
    bytes: Vec<u8>,
    limits: Limits,
    is_stream: bool,
}

impl Spool {
    /// `size` is known for a buffer, and not for a stream.
    pub fn new(limits: Limits, size: Option<u64>) -> Result<Self> {
        let mut spool = Self { bytes: Vec::new(), limits, is_stream: size.is_none() };
        spool.reserve(size.unwrap_or(0))?;
        Ok(spool)
    }

    pub fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.reserve(chunk.len() as u64)?;
        self.bytes.extend_from_slice(chunk);
        Ok(())
    }

    fn reserve(&mut self, more: u64) -> Result<()> {
        let total = more.saturating_add(self.bytes.len() as u64);
        self.limits.check_input(total, self.is_stream)?;
        let refused = |_| Error::new(Code::Limit, format!("The input needs {total} bytes, which the system refused"));
        self.bytes.try_reserve(more as usize).map_err(refused)
    }

    pub fn take(&mut self) -> Span {
        std::mem::take(&mut self.bytes).into()
    }
}
