//! Bytes at an offset: in a file, in memory, or in ranges that the caller fetches.

mod file;
mod portable;
mod remote;
mod spool;
mod walker;

pub(crate) use portable::portable;
pub use portable::{Packer, Portable, misread};
pub use remote::localize;
pub use spool::Spool;
pub use walker::Walker;

use crate::base::{Buffer, Error, Job, Result};
use bytes::Bytes;
use file::OpenFile;
use std::path::Path;
use std::sync::Arc;

/// A range of bytes, wherever they are kept. Cloning and slicing read nothing.
#[derive(Clone)]
pub struct Span {
    backing: Backing,
    /// The place in the original file, which errors report.
    offset: u64,
    len: u64,
}

#[derive(Clone)]
enum Backing {
    Memory(Bytes),
    File(Arc<OpenFile>),
    /// Read through the job's fetcher, from this address on. The file's own start at 0.
    Remote(u64),
}

impl Span {
    pub fn open_file(path: &Path) -> Result<Self> {
        let file = OpenFile::open(path)?;
        Ok(Self { len: file.len(), offset: 0, backing: Backing::File(Arc::new(file)) })
    }

    pub fn remote(len: u64) -> Self {
        Self { backing: Backing::Remote(0), offset: 0, len }
    }

    pub fn loaded(bytes: Bytes, offset: u64) -> Self {
        Self { len: bytes.len() as u64, offset, backing: Backing::Memory(bytes) }
    }

    pub fn offset(&self) -> u64 {
        self.offset
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn end(&self) -> u64 {
        self.offset + self.len
    }

    pub fn is_remote(&self) -> bool {
        self.address().is_some()
    }

    fn address(&self) -> Option<u64> {
        if let Backing::Remote(address) = self.backing { (self.len > 0).then_some(address) } else { None }
    }

    pub fn in_memory(&self) -> Option<&Bytes> {
        if let Backing::Memory(bytes) = &self.backing { Some(bytes) } else { None }
    }

    /// As much of the given part as exists.
    pub fn slice(&self, start: u64, len: u64) -> Self {
        let start = start.min(self.len);
        let len = len.min(self.len - start);
        let backing = match &self.backing {
            Backing::Memory(bytes) => Backing::Memory(bytes.slice(start as usize..(start + len) as usize)),
            Backing::Remote(address) => Backing::Remote(address + start),
            other => other.clone(),
        };
        Self { backing, offset: self.offset + start, len }
    }

    pub fn skip(&self, start: u64) -> Self {
        self.slice(start, u64::MAX)
    }

    /// Whether both are known to hold the same bytes, without reading them.
    pub fn is_same(&self, other: &Self) -> bool {
        (self.offset, self.len) == (other.offset, other.len)
            && match (&self.backing, &other.backing) {
                (Backing::Memory(a), Backing::Memory(b)) => a.is_empty() || a.as_ptr() == b.as_ptr(),
                (Backing::File(a), Backing::File(b)) => Arc::ptr_eq(a, b),
                (Backing::Remote(a), Backing::Remote(b)) => a == b,
                _ => false,
            }
    }

    /// This span and the next as one, where they are neighbours in a file.
    pub fn joined(&self, next: &Self) -> Option<Self> {
        let same = match (&self.backing, &next.backing) {
            (Backing::File(a), Backing::File(b)) => Arc::ptr_eq(a, b),
            (Backing::Remote(a), Backing::Remote(b)) => a + self.len == *b,
            _ => false,
        };
        (same && self.end() == next.offset).then(|| Self { len: self.len + next.len, ..self.clone() })
    }

    /// All the bytes. It may wait for the caller's source, so band threads use `view` instead.
    pub fn read(&self, job: &Job) -> Result<Bytes> {
        match &self.backing {
            Backing::Memory(bytes) => Ok(bytes.clone()),
            Backing::File(file) => {
                let mut bytes = job.alloc(self.len, "A part of the file")?;
                file.read_at(self.offset, &mut bytes)?;
                Ok(Bytes::from_owner(bytes))
            }
            Backing::Remote(_) if self.len == 0 => Ok(Bytes::new()),
            Backing::Remote(_) => {
                let mut local = self.clone();
                localize(job, [&mut local])?;
                local.read(job)
            }
        }
    }

    /// The same span, held in memory.
    pub fn load(&self, job: &Job) -> Result<Self> {
        Ok(Self::loaded(self.read(job)?, self.offset))
    }

    /// As much of the given part as exists, in place or in `scratch`. A remote span must be localized first.
    pub fn view<'a>(&'a self, job: &Job, start: u64, len: u64, scratch: &'a mut Buffer<u8>) -> Result<&'a [u8]> {
        let start = start.min(self.len);
        let len = len.min(self.len - start) as usize;
        if let Backing::Memory(bytes) = &self.backing {
            return Ok(&bytes[start as usize..][..len]);
        }
        if scratch.len() < len {
            // Headroom, since the next band is often a little larger.
            scratch.fit(job, len + len / 4, "Compressed rows")?;
        }
        self.copy_to(start, &mut scratch[..len])?;
        Ok(&scratch[..len])
    }

    /// Fills `out` from `start` on. A remote span must be localized first.
    pub fn copy_to(&self, start: u64, out: &mut [u8]) -> Result<()> {
        if start.saturating_add(out.len() as u64) > self.len {
            return Err(Error::truncated("The data ends early").at(self.end()));
        }
        match &self.backing {
            Backing::Memory(bytes) => out.copy_from_slice(&bytes[start as usize..][..out.len()]),
            Backing::File(file) => file.read_at(self.offset + start, out)?,
            Backing::Remote(_) if out.is_empty() => {}
            Backing::Remote(_) => return Err(Error::internal("A remote range was read before it was fetched")),
        }
        Ok(())
    }

    /// Fails if the file was written to since it was opened, as what was read may then mix two versions.
    pub fn check_unchanged(&self) -> Result<()> {
        if let Backing::File(file) = &self.backing { file.check_unchanged() } else { Ok(()) }
    }
}

impl Default for Span {
    fn default() -> Self {
        Self::loaded(Bytes::new(), 0)
    }
}

impl From<Vec<u8>> for Span {
    fn from(bytes: Vec<u8>) -> Self {
        Self::loaded(bytes.into(), 0)
    }
}

impl From<Bytes> for Span {
    fn from(bytes: Bytes) -> Self {
        Self::loaded(bytes, 0)
    }
}
