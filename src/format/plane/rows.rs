//! Decodes prepared rows, one at a time, into memory that stays in the first cache.

use super::{Coding, Plane};
use crate::base::{Buffer, Depth, Error, Job, Result};
use crate::codec::packbits::{self, Fit, SLACK};
use crate::codec::rows;
use bytemuck::Pod;
use std::ops::Range;

#[derive(Default)]
pub struct Scratch {
    stored: Buffer<u8>,
    unpacked: Buffer<u8>,
    /// Words, so that it is aligned for any sample.
    samples: Buffer<u32>,
}

pub struct Rows<'a> {
    job: &'a Job,
    plane: &'a Plane,
    /// The stored bytes of the next row and those after it.
    stored: &'a [u8],
    row: usize,
    /// The packed form of what `unpacked` holds.
    last: &'a [u8],
    unpacked: &'a mut [u8],
    samples: &'a mut [u8],
}

impl Plane {
    /// The rows must lie in the prepared window.
    pub fn rows<'a>(&'a self, job: &'a Job, rows: Range<usize>, scratch: &'a mut Scratch) -> Result<Rows<'a>> {
        let outside = || Error::internal("Rows were read outside the prepared window");
        let stored = match &self.coding {
            Coding::Unread => return Err(outside()),
            Coding::Missing => &[],
            Coding::Zip(inflow) => {
                let start = (rows.start as u64 * self.row_bytes() as u64).checked_sub(self.window_start);
                start.and_then(|start| inflow.window().get(start as usize..)).ok_or_else(outside)?
            }
            Coding::Raw | Coding::Rle(_) => {
                let extent = self.extent(rows.clone());
                let start = extent.start.checked_sub(self.window_start).ok_or_else(outside)?;
                self.window.view(job, start, extent.end - extent.start + SLACK as u64, &mut scratch.stored)?
            }
        };
        let unpacked = scratch.unpacked.fit(job, self.row_bytes() + SLACK, "A row")?;
        let sample_bytes =
            if self.depth == Depth::Eight && !self.is_predicted() { 0 } else { self.depth.sample_bytes() };
        let words = scratch.samples.fit(job, (self.width * sample_bytes).div_ceil(4), "A row")?;
        let samples = &mut bytemuck::cast_slice_mut(words)[..self.width * sample_bytes];
        Ok(Rows { job, plane: self, stored, row: rows.start, last: &[], unpacked, samples })
    }

    fn is_predicted(&self) -> bool {
        matches!(&self.coding, Coding::Zip(inflow) if inflow.predicted)
    }
}

impl Rows<'_> {
    /// The next row. `T` is the sample type of the plane's depth, or `u8` for the bytes of the samples.
    #[allow(clippy::should_implement_trait)]
    pub fn next<T: Pod>(&mut self) -> Result<&[T]> {
        let (plane, row, width) = (self.plane, self.row, self.plane.row_bytes());
        let damage = |make: fn(String) -> Error, what: &str| {
            let offset = plane.data.offset() + plane.extent(row..row).start.min(plane.data.len());
            plane.warn(self.job, make(format!("Row {row} {what}")).at(offset))
        };
        self.row += 1;
        let bytes = if let Coding::Rle(starts) = &plane.coding {
            let len = usize::try_from(starts[row + 1] - starts[row]).unwrap_or(usize::MAX);
            let packed = self.stored.get(..len).unwrap_or_default();
            // In artwork, a row is often like the last.
            let is_repeated = packed == std::mem::replace(&mut self.last, packed) && !packed.is_empty();
            match if is_repeated { Fit::Exact } else { packbits::unpack(self.stored, len, self.unpacked, width) } {
                Fit::Exact => {}
                Fit::Short if len > self.stored.len() => damage(Error::truncated, "and those after it are missing")?,
                Fit::Short => damage(Error::corrupt, "is too short")?,
                Fit::Long => damage(Error::corrupt, "runs past its width")?,
            }
            self.stored = self.stored.get(len..).unwrap_or_default();
            &self.unpacked[..width]
        } else if let Some((bytes, rest)) = self.stored.split_at_checked(width) {
            self.stored = rest;
            bytes
        } else {
            damage(Error::truncated, "and those after it are missing")?;
            let partial = std::mem::take(&mut self.stored);
            self.unpacked[..partial.len()].copy_from_slice(partial);
            self.unpacked[partial.len()..].fill(0);
            &self.unpacked[..width]
        };
        let samples = if self.samples.is_empty() {
            bytes
        } else {
            rows::decode(bytes, plane.depth, plane.is_predicted(), self.samples);
            &*self.samples
        };
        bytemuck::try_cast_slice(samples).map_err(|_| Error::internal("A row was read as the wrong type"))
    }
}
