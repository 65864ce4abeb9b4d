//! Makes windows of rows ready to decode, for many planes at once, so that a remote source sees few requests.

use super::inflow::Inflow;
use super::{Coding, Compression, Plane};
use crate::base::{Error, Job, Limit, Result, parallel};
use crate::source::{Span, localize};
use std::ops::Range;

/// Data this small is read in one go, since its bands would each cost a system call.
const SMALL: u64 = 48 << 10;

pub fn prepare(job: &Job, mut windows: Vec<(&mut Plane, Range<usize>)>) -> Result<()> {
    if windows.iter().any(|(plane, _)| plane.data.is_remote()) {
        fetch(job, &mut windows)?;
    }
    load_neighbours(job, &mut windows)?;
    let is_light =
        windows.len() < 32 && windows.iter().all(|(plane, _)| matches!(plane.coding, Coding::Raw | Coding::Rle(_)));
    let is_tiny = windows.iter().map(|(plane, _)| plane.stored_bytes()).sum::<u64>() < 4 * SMALL;
    let ready = |(plane, rows): (&mut Plane, Range<usize>)| {
        if !plane.data.is_remote() {
            if matches!(plane.coding, Coding::Unread) {
                if plane.data.len() <= SMALL {
                    plane.data = plane.data.load(job)?;
                }
                plane.open(job, &plane.data.clone())?;
            }
            plane.select(rows.clone());
        }
        plane.inflate(job, rows)
    };
    if is_light || is_tiny {
        windows.into_iter().try_for_each(ready)
    } else {
        parallel::for_each(job, windows.into_iter(), ready)
    }
}

/// A small layer's channels lie side by side, and take one read.
fn load_neighbours(job: &Job, windows: &mut [(&mut Plane, Range<usize>)]) -> Result<()> {
    let is_due =
        |plane: &Plane| matches!(plane.coding, Coding::Unread) && plane.data.len() <= SMALL && !plane.data.is_remote();
    if windows.len() > 5 || !windows.iter().all(|(plane, _)| is_due(plane)) {
        return Ok(());
    }
    let mut spans = Vec::from_iter(windows.iter_mut().map(|(plane, _)| &mut plane.data));
    spans.sort_unstable_by_key(|span| span.offset());
    let Some((first, rest)) = spans.split_first() else { return Ok(()) };
    if let Some(all) = rest.iter().try_fold(Span::clone(first), |all, next| all.joined(next)) {
        let all = all.load(job)?;
        spans.into_iter().for_each(|span| *span = all.slice(span.offset() - all.offset(), span.len()));
    }
    Ok(())
}

/// Takes at most two round trips: one for the row tables not yet read, and one for the windows.
fn fetch(job: &Job, windows: &mut [(&mut Plane, Range<usize>)]) -> Result<()> {
    let is_unread = |plane: &Plane| plane.data.is_remote() && matches!(plane.coding, Coding::Unread);
    let mut unread: Vec<(&mut Plane, Span)> = Vec::new();
    for (plane, _) in windows.iter_mut().filter(|(plane, _)| is_unread(plane)) {
        let head = plane.data.slice(0, if plane.data.len() <= SMALL { SMALL } else { plane.table_end() });
        unread.push((plane, head));
    }
    localize(job, unread.iter_mut().map(|(_, head)| head))?;
    for (plane, head) in unread {
        plane.open(job, &head)?;
        if head.len() == plane.data.len() {
            plane.data = head;
        }
    }
    windows.iter_mut().for_each(|(plane, rows)| plane.select(rows.clone()));
    let wanted = windows.iter_mut().map(|(plane, _)| match plane.coding {
        Coding::Zip(_) => &mut plane.data,
        _ => &mut plane.window,
    });
    localize(job, wanted)
}

impl Plane {
    fn table_end(&self) -> u64 {
        2 + self.count * self.height as u64 * self.format.row_count_bytes() as u64
    }

    /// Reads the compression method, and the row table if there is one. `head` holds at least those.
    fn open(&mut self, job: &Job, head: &Span) -> Result<()> {
        self.coding = Coding::Missing;
        if self.stored_bytes() > 0 {
            match self.read_coding(job, head) {
                Ok(coding) => self.coding = coding,
                Err(error) => self.warn(job, error)?,
            }
        }
        Ok(())
    }

    fn read_coding(&self, job: &Job, head: &Span) -> Result<Coding> {
        let mut method = [0; 2];
        head.copy_to(0, &mut method)?;
        Ok(match Compression::from_code(method).map_err(|error| error.at(head.offset()))? {
            Compression::Raw => Coding::Raw,
            Compression::Rle => Coding::Rle(self.read_table(job, head)?),
            zip => {
                job.limits.check(Limit::InflatedBytes, self.stored_bytes() * self.count, &self.label)?;
                Coding::Zip(Box::new(Inflow::new(zip == Compression::ZipPrediction)))
            }
        })
    }

    fn read_table(&self, job: &Job, head: &Span) -> Result<crate::base::Buffer<u64>> {
        if head.len() < self.table_end() {
            return Err(Error::truncated("The RLE row table is cut short").at(head.end()));
        }
        let width = self.format.row_count_bytes();
        let plane_bytes = self.height * width;
        let mut scratch = Default::default();
        let table = head.view(job, 2, (self.index + 1) * plane_bytes as u64, &mut scratch)?;
        let (before, own) = table.split_at(table.len() - plane_bytes);
        let count = |entry: &[u8]| entry.iter().fold(0, |count, byte| count << 8 | u64::from(*byte));
        let mut starts = job.alloc::<u64>(self.height as u64 + 1, "An RLE row table")?;
        starts[0] = self.table_end() + before.chunks_exact(width).map(count).sum::<u64>();
        for (row, entry) in own.chunks_exact(width).enumerate() {
            starts[row + 1] = starts[row] + count(entry);
        }
        Ok(starts)
    }

    /// Where the rows lie in `data`, for the codings that allow seeking.
    pub(super) fn extent(&self, rows: Range<usize>) -> Range<u64> {
        let raw_start = |row: usize| 2 + self.index * self.stored_bytes() + row as u64 * self.row_bytes() as u64;
        match &self.coding {
            Coding::Raw => raw_start(rows.start)..raw_start(rows.end),
            Coding::Rle(starts) => starts[rows.start]..starts[rows.end],
            _ => 0..0,
        }
    }

    fn select(&mut self, rows: Range<usize>) {
        let extent = self.extent(rows);
        (self.window, self.window_start) = (self.data.slice(extent.start, extent.end - extent.start), extent.start);
    }

    fn inflate(&mut self, job: &Job, rows: Range<usize>) -> Result<()> {
        let place = |row: usize| self.index * self.stored_bytes() + row as u64 * self.row_bytes() as u64;
        let (wanted, is_last) =
            (place(rows.start)..place(rows.end), rows.end == self.height && self.index + 1 == self.count);
        let Coding::Zip(inflow) = &mut self.coding else { return Ok(()) };
        self.window_start = wanted.start - self.index * self.height as u64 * self.depth.row_bytes(self.width) as u64;
        inflow.advance(job, &self.data.skip(2), wanted, is_last).or_else(|error| self.warn(job, error))
    }

    /// Whether the data is long enough for all its rows, judged without decoding them. The plane must be prepared.
    pub fn is_whole(&self) -> bool {
        !matches!(self.coding, Coding::Missing) && self.extent(0..self.height).end <= self.data.len() && {
            let least = self.row_bytes().div_ceil(128) as u64 * 2 * self.height as u64;
            let Range { start, end } = self.extent(0..self.height);
            !matches!(self.coding, Coding::Rle(_)) || end - start >= least
        }
    }
}
