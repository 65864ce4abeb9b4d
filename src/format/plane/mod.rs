//! "Channel image data" and "Image Data Section": one plane of samples, read a window of rows at a time.
//!
//! `prepare` runs on the job's own thread and does whatever has to wait or go in order: fetching, reading row tables
//! and inflating. After it, any thread can decode any rows of the window.

mod encode;
mod inflow;
mod prepare;
mod rows;

pub use encode::{Compression, Encoder, convert_table};
pub use prepare::prepare;
pub use rows::{Rows, Scratch};

use super::Format;
use crate::base::{Buffer, Depth, Error, Job, Limit, Rect, Result, Sample, parallel, with_sample};
use crate::source::{Packer, Portable, Span};
use inflow::Inflow;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Where a plane's data lies. Each span starts with the compression method.
#[derive(Clone)]
pub enum Stored {
    /// A layer's channel.
    Alone(Span),
    /// One of the composite's planes, which share a row table or a ZIP stream.
    Among { planes: Span, index: u16, count: u16 },
}

impl Portable for Stored {
    fn pack(&self, out: &mut Packer) {
        match self {
            Self::Alone(data) => (data.clone(), None::<[u16; 2]>).pack(out),
            Self::Among { planes, index, count } => (planes.clone(), Some([*index, *count])).pack(out),
        }
    }

    fn unpack(from: &mut bytes::Bytes) -> Result<Self> {
        Ok(match <(Span, Option<[u16; 2]>)>::unpack(from)? {
            (data, None) => Self::Alone(data),
            (planes, Some([index, count])) => Self::Among { planes, index, count },
        })
    }
}

pub struct Plane {
    pub width: usize,
    pub height: usize,
    pub depth: Depth,
    format: Format,
    /// What warnings call it.
    label: String,
    stored: Span,
    /// `stored`, or a copy of it in memory.
    data: Span,
    index: u64,
    count: u64,
    coding: Coding,
    /// The stored bytes of the prepared rows, and where they start in `data`.
    window: Span,
    window_start: u64,
    warned: AtomicBool,
    wave_bytes: usize,
}

enum Coding {
    Unread,
    /// Nothing usable is stored, and every sample is zero.
    Missing,
    Raw,
    /// Where each row starts in `data`, and where the last one ends.
    Rle(Buffer<u64>),
    Zip(Box<Inflow>),
}

impl Plane {
    pub fn new(job: &Job, stored: &Stored, size: Rect, depth: Depth, format: Format, label: String) -> Result<Self> {
        job.limits.check(Limit::Pixels, size.area(), &label)?;
        let (data, index, count) = match stored {
            Stored::Alone(data) => (data.clone(), 0, 1),
            Stored::Among { planes, index, count } => (planes.clone(), (*index).into(), (*count).into()),
        };
        let (width, height, window) = (size.width(), size.height(), Span::default());
        let (coding, warned) = (Coding::Unread, AtomicBool::new(false));
        let plane = Self {
            width,
            height,
            depth,
            format,
            label,
            stored: data.clone(),
            data,
            index,
            count,
            coding,
            window,
            window_start: 0,
            warned,
            wave_bytes: job.fetcher.as_ref().and_then(|host| host.wave_bytes()).unwrap_or(12 << 20),
        };
        plane.check_plausible().map(|()| plane)
    }

    /// For a plane whose damage has been reported already.
    pub fn silenced(self) -> Self {
        Self { warned: AtomicBool::new(true), ..self }
    }

    /// Frees what `prepare` holds. The plane can be prepared again.
    pub fn release(&mut self) {
        (self.coding, self.data, self.window) = (Coding::Unread, self.stored.clone(), Span::default());
    }

    fn row_bytes(&self) -> usize {
        self.depth.row_bytes(self.width)
    }

    pub fn stored_bytes(&self) -> u64 {
        self.row_bytes() as u64 * self.height as u64
    }

    /// Refuses a size that the data could not fill even at ZIP's best ratio, so that a few bytes cannot claim gigabytes.
    fn check_plausible(&self) -> Result<()> {
        const ALWAYS_ALLOWED: u64 = 4 << 20;
        const BEST_RATIO: u64 = 1032;
        let longest = self.width.max(self.height) as u64;
        if self.stored_bytes() > ALWAYS_ALLOWED.max(self.data.len().saturating_mul(BEST_RATIO) / self.count.max(1))
            || (self.stored_bytes() > 0 && longest > 4 * u64::from(Format::Psb.longest_side()))
        {
            let message = format!("{} bytes cannot hold {} by {} pixels", self.data.len(), self.width, self.height);
            return Err(Error::truncated(message).at(self.data.offset()).within(&self.label));
        }
        Ok(())
    }

    /// Warns of the first damage in this plane. More of it would say nothing new.
    fn warn(&self, job: &Job, error: Error) -> Result<()> {
        if self.warned.swap(true, Relaxed) && error.is_local() { Ok(()) } else { job.warn(error.within(&self.label)) }
    }

    /// How many rows of `planes` such planes to prepare at a time.
    pub fn wave_rows(&self, planes: usize) -> usize {
        (self.wave_bytes / (self.row_bytes() * planes).max(1)).max(1)
    }

    /// Calls `visit` with each row in order, until it returns `false`.
    pub fn scan(&mut self, job: &Job, mut visit: impl FnMut(&[u8]) -> Result<bool>) -> Result<()> {
        let mut scratch = Scratch::default();
        // A scan often ends early, so its windows start small.
        let (mut top, mut step) = (0, 1);
        while top < self.height && self.width > 0 {
            job.check()?;
            let window = top..self.height.min(top + step);
            prepare(job, vec![(&mut *self, window.clone())])?;
            let mut rows = self.rows(job, window.clone(), &mut scratch)?;
            for _ in window.clone() {
                if !visit(rows.next()?)? {
                    return Ok(());
                }
            }
            (top, step) = (window.end, (step * 8).min(self.wave_rows(4)));
        }
        Ok(())
    }

    /// Every sample as a share of full.
    pub fn read_units(&mut self, job: &Job) -> Result<Buffer<f32>> {
        let mut units = job.alloc(self.width as u64 * self.height as u64, &self.label)?;
        with_sample!(self.depth, T => {
            units.iter_mut().zip(self.read_all::<T>(job)?.iter()).for_each(|(unit, sample)| *unit = sample.unit());
        });
        Ok(units)
    }

    /// Every sample in native byte order, with single bits widened to bytes.
    pub fn read_all<T: Sample>(&mut self, job: &Job) -> Result<Buffer<T>> {
        let mut samples = job.alloc_result::<T>(self.width as u64 * self.height as u64, &self.label)?;
        let (width, wave_rows, spares) = (self.width.max(1), self.wave_rows(1), parallel::Spares::default());
        let band_rows = (wave_rows / 48).max(1);
        for (wave, out) in samples.chunks_mut(width * wave_rows).enumerate() {
            let window: Range<usize> = wave * wave_rows..wave * wave_rows + out.len() / width;
            prepare(job, vec![(&mut *self, window.clone())])?;
            let bands = out.chunks_mut(width * band_rows).enumerate();
            parallel::for_each_with(job, &spares, bands, |scratch, (band, out)| {
                let top = window.start + band * band_rows;
                let mut rows = self.rows(job, top..top + out.len() / width, scratch)?;
                out.chunks_mut(width).try_for_each(|row| rows.next().map(|samples| row.copy_from_slice(samples)))
            })?;
        }
        Ok(samples)
    }
}
