//! Walks a span that is too large to load, reading ahead so that a run of small fields costs one read.

use super::{Backing, Span};
use crate::base::{Error, Job, Result};
use bytes::{Buf, Bytes};

const FIRST_READ: u64 = 32 << 10;
const LONGEST_READ: u64 = 512 << 10;

#[derive(Clone)]
pub struct Walker<'a> {
    pub job: &'a Job,
    rest: Span,
    /// Bytes already read, which may reach past the end of `rest`.
    ahead: Span,
    read_ahead: u64,
    steps: u64,
}

impl<'a> Walker<'a> {
    pub fn new(job: &'a Job, span: Span) -> Self {
        Self { job, rest: span, ahead: Span::default(), read_ahead: FIRST_READ, steps: 0 }
    }

    pub fn offset(&self) -> u64 {
        self.rest.offset
    }

    pub fn remaining(&self) -> u64 {
        self.rest.len
    }

    /// The next bytes, or as many as remain, without passing them.
    pub fn peek(&mut self, len: u64) -> Result<Bytes> {
        let len = len.min(self.remaining());
        self.count_step()?;
        if let Some(Span { backing: Backing::Memory(bytes), .. }) = self.buffered(len) {
            return Ok(bytes);
        }
        self.job.check()?;
        let follows_on = self.ahead.len > 0 && self.offset() <= self.ahead.end();
        self.read_ahead = if follows_on { LONGEST_READ.min(self.read_ahead * 2) } else { FIRST_READ };
        self.ahead = self.rest.slice(0, len.max(self.read_ahead)).load(self.job)?;
        self.ahead.slice(0, len).read(self.job)
    }

    /// Many small fields can lie in what has been read already.
    fn count_step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(256) { self.job.check() } else { Ok(()) }
    }

    fn buffered(&self, len: u64) -> Option<Span> {
        let start = self.offset().checked_sub(self.ahead.offset)?;
        (start + len <= self.ahead.len).then(|| self.ahead.slice(start, len))
    }

    pub fn bytes(&mut self, len: u64) -> Result<Bytes> {
        if len > self.remaining() {
            let message = format!("{len} bytes are needed, but {} remain", self.remaining());
            return Err(Error::truncated(message).at(self.offset()));
        }
        let bytes = self.peek(len)?;
        self.skip(len);
        Ok(bytes)
    }

    /// A big-endian unsigned number of `width` bytes.
    pub fn number(&mut self, width: u64) -> Result<u64> {
        let join = |bytes: &[u8]| bytes.iter().fold(0, |value, byte| value << 8 | u64::from(*byte));
        let start = self.offset().checked_sub(self.ahead.offset).filter(|start| start + width <= self.ahead.len);
        let Some((start, ahead)) = start.zip(self.ahead.in_memory()).filter(|_| width <= self.remaining()) else {
            return Ok(join(&self.bytes(width)?));
        };
        let number = join(&ahead[start as usize..][..width as usize]);
        self.skip(width);
        self.count_step().map(|()| number)
    }

    pub fn key(&mut self) -> Result<[u8; 4]> {
        Ok((self.number(4)? as u32).to_be_bytes())
    }

    pub fn skip(&mut self, len: u64) {
        let len = len.min(self.remaining());
        match &mut self.rest.backing {
            Backing::Memory(bytes) => bytes.advance(len as usize),
            Backing::Remote(address) => *address += len,
            Backing::File(_) => {}
        }
        (self.rest.offset, self.rest.len) = (self.rest.offset + len, self.rest.len - len);
    }

    /// Passes the next bytes, or as many as remain, without reading them. Those already read come from memory.
    pub fn span(&mut self, len: u64) -> Span {
        let len = len.min(self.remaining());
        let span = self.buffered(len).unwrap_or_else(|| self.rest.slice(0, len));
        self.skip(len);
        span
    }

    pub fn rest(&mut self) -> Span {
        self.span(u64::MAX)
    }

    /// Passes the next bytes, or as many as remain, and gives a walker over them alone.
    pub fn section(&mut self, len: u64) -> Self {
        let section = Self { rest: self.rest.slice(0, len), ..self.clone() };
        self.skip(len);
        section
    }

    /// The unread part, never as a slice of the read-ahead.
    pub fn unread(&self) -> &Span {
        &self.rest
    }
}
