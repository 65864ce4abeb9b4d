//! "Filter Effects" (`FEid`, `FXid`): for each smart object with filters, its pixels before them, and their mask.

use super::plane::{Plane, Stored};
use super::{Cursor, Format, Key, Output, Put};
use crate::base::{Depth, Error, Job, Limit, Rect, Result};
use crate::source::{Span, Walker, portable};
use bytes::Bytes;
use std::sync::Arc;

pub const KEYS: [&Key; 2] = [b"FEid", b"FXid"];

/// Slots for colours. After them come one for a mask and one for transparency.
const COLOR_SLOTS: u32 = 24;
pub const ALPHA_SLOT: u32 = COLOR_SLOTS + 1;

/// Row tables have PSB's width in both formats.
pub const PLANE_FORMAT: Format = Format::Psb;

#[derive(Clone)]
pub struct FilterCache {
    /// The `placed` id of its layer.
    pub id: Bytes,
    /// The record with its length and padding.
    pub entry: Span,
    /// What follows the id.
    body: Span,
}

/// What edits have done to a layer's cache, which the document's block has yet to follow.
#[derive(Clone, Default)]
pub struct CacheEdits {
    /// It takes the place of the document's.
    pub own: Option<Arc<CacheContents>>,
    /// How far the layer has moved since either was made.
    pub dx: i32,
    pub dy: i32,
}

portable! { CacheEdits { own, dx, dy } }

impl CacheEdits {
    pub fn of(own: Option<CacheContents>) -> Self {
        Self { own: own.map(Arc::new), dx: 0, dy: 0 }
    }
}

#[derive(Clone)]
pub struct CacheContents {
    pub bounds: Rect,
    pub depth: Depth,
    /// Each with its slot, in rising order.
    pub planes: Vec<(u32, Span)>,
    pub mask: Option<(Rect, Span)>,
}

portable! { CacheContents { bounds, depth, planes, mask } }

fn read_rect(walker: &mut Walker) -> Result<Rect> {
    let offset = walker.offset();
    Cursor::new(&walker.bytes(16)?, offset).rect()
}

fn read_part<'a>(walker: &mut Walker<'a>) -> Result<Walker<'a>> {
    let (offset, len) = (walker.offset(), walker.number(8)?);
    if len > walker.remaining() {
        return Err(Error::truncated("A filter cache runs past its block").at(offset));
    }
    Ok(walker.section(len))
}

impl FilterCache {
    /// The block's version, and its records.
    pub fn read_all(job: &Job, data: &Span) -> Result<(u32, Vec<Self>)> {
        let mut walker = Walker::new(job, data.clone());
        let (version, mut caches) = (walker.number(4)? as u32, Vec::new());
        while walker.remaining() >= 12 {
            let start = walker.unread().clone();
            let mut record = read_part(&mut walker)?;
            walker.skip(record.remaining().wrapping_neg() % 4);
            let id_len = record.number(1)?;
            let (id, entry) = (record.bytes(id_len)?, start.slice(0, walker.offset() - start.offset()));
            caches.push(Self { id, entry, body: record.rest() });
            job.limits.check(Limit::Memory, size_of_val(&caches[..]) as u64, "The list of filter caches")?;
        }
        Ok((version, caches))
    }

    pub fn contents(&self, job: &Job) -> Result<CacheContents> {
        let mut record = Walker::new(job, self.body.skip(4));
        let mut cache = read_part(&mut record)?;
        let bounds = read_rect(&mut cache)?;
        let depth = Depth::try_from(cache.number(4)? as u16).map_err(Error::corrupt)?;
        if cache.number(4)? != u64::from(COLOR_SLOTS) {
            return Err(Error::unsupported("A filter cache has a layout that is not known").at(cache.offset()));
        }
        let mut planes = Vec::new();
        for slot in 0..=ALPHA_SLOT {
            if cache.number(4)? != 0 {
                planes.push((slot, read_part(&mut cache)?.rest()));
            }
        }
        let has_mask = record.remaining() > 0 && record.number(1)? != 0;
        let mask = has_mask.then(|| Ok::<_, Error>((read_rect(&mut record)?, read_part(&mut record)?.rest())));
        Ok(CacheContents { bounds, depth, planes, mask: mask.transpose()? })
    }
}

impl CacheContents {
    pub fn plane(&self, job: &Job, data: &Span) -> Result<Plane> {
        Plane::new(job, &Stored::Alone(data.clone()), self.bounds, self.depth, PLANE_FORMAT, "A filter cache".into())
    }

    /// Its colours, and its transparency.
    pub fn picture(&self, job: &Job) -> Result<(Vec<Plane>, Option<Plane>)> {
        let planes = |slots: std::ops::Range<u32>| {
            let wanted = self.planes.iter().filter(move |(slot, _)| slots.contains(slot));
            wanted.map(|(_, data)| self.plane(job, data)).collect::<Result<Vec<_>>>()
        };
        Ok((planes(0..4)?, planes(ALPHA_SLOT..ALPHA_SLOT + 1)?.pop()))
    }

    pub fn mask_plane(&self, job: &Job) -> Result<Option<(Rect, Plane)>> {
        let Some((bounds, data)) = self.mask.clone().filter(|(bounds, _)| !bounds.is_empty()) else { return Ok(None) };
        let label = "The smart filters' mask".into();
        Ok(Some((bounds, Plane::new(job, &Stored::Alone(data), bounds, self.depth, PLANE_FORMAT, label)?)))
    }

    pub fn shifted(self, dx: i32, dy: i32) -> Self {
        let mask = self.mask.map(|(bounds, data)| (bounds.shift(dx, dy), data));
        Self { bounds: self.bounds.shift(dx, dy), mask, ..self }
    }

    /// Writes a whole entry.
    pub fn write(&self, id: &[u8], out: &mut Output) -> Result<()> {
        let (mut record, mut cache) = (Output::default(), Output::default());
        cache.rect(self.bounds).u32(self.depth as u32).u32(COLOR_SLOTS);
        for slot in 0..=ALPHA_SLOT {
            match self.planes.iter().find(|(own, _)| *own == slot) {
                Some((_, data)) => cache.u32(1).u64(data.len()).span(data),
                None => cache.u32(0),
            };
        }
        record.pascal(id, 1).u32(1).section(cache, 8, 1)?.u8(self.mask.is_some().into());
        if let Some((bounds, data)) = &self.mask {
            record.rect(*bounds).u64(data.len()).span(data);
        }
        let len = record.len();
        out.u64(len).append(record).padding((len % 4) as usize, 4);
        Ok(())
    }
}
