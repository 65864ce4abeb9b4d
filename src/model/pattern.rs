//! "Patterns": the tiles that fills and effects refer to.

use super::Document;
use crate::base::{Depth, Error, Job, Limit, Rect, Result, value};
use crate::color::Space;
use crate::format::plane::{Plane, Stored};
use crate::format::{ColorMode, Cursor, Format, Key, LayerSection, Put};
use crate::source::{Span, Walker, portable};
use bytes::Bytes;
use macro_rules_attribute::apply;
use std::sync::Arc;

pub const KEYS: [&Key; 3] = [b"Patt", b"Pat2", b"Pat3"];

/// What a document says of one of its patterns.
#[apply(value)]
pub struct PatternInfo {
    /// The id that fills refer to it by.
    pub id: String,
    /// Its name.
    pub name: String,
    /// The tile's width.
    pub width: u32,
    /// The tile's height.
    pub height: u32,
}

portable! { json PatternInfo }
portable! { enum Space { Gray, Rgb, Cmyk, Lab } }

#[derive(Clone)]
pub struct Pattern {
    pub info: PatternInfo,
    pub space: Space,
    /// Red, green and blue for each index in turn.
    pub palette: Option<Bytes>,
    /// The "Virtual Memory Array List" of its planes.
    pub arrays: Span,
    /// All that the document stores of it, but for its length.
    pub record: Span,
}

portable! { Pattern { info, space, palette, arrays, record } }

pub struct PatternPlanes {
    pub depth: Depth,
    pub colors: Vec<Plane>,
    pub alpha: Option<Plane>,
}

impl Pattern {
    pub fn index(job: &Job, section: &LayerSection) -> Result<Vec<Self>> {
        let mut patterns = Vec::new();
        for block in section.blocks.iter().filter(|block| KEYS.contains(&&block.key)) {
            let mut walker = Walker::new(job, block.data.clone());
            while walker.remaining() > 4 {
                let len = walker.number(4)?;
                let read = Self::read(&mut walker.section(len)).map_err(|error| error.within("A pattern"));
                let Some(pattern) = job.salvage(read)? else { break };
                patterns.push(pattern);
                job.limits.check(Limit::Memory, size_of_val(&patterns[..]) as u64, "The list of patterns")?;
                walker.skip(len.wrapping_neg() % 4);
            }
        }
        Ok(patterns)
    }

    /// The record of a pattern of one clear pixel.
    pub fn clear_record(id: &str, name: &str) -> Vec<u8> {
        const COLOR_SLOTS: u32 = 24;
        let (pixel, mut arrays) = (Rect::sized(1, 1), Vec::new());
        arrays.rect(pixel).u32(COLOR_SLOTS);
        for slot in 0..COLOR_SLOTS + 2 {
            // Transparency goes in the last slot. Photoshop refuses it in the one before, which is for a mask.
            if slot < 3 || slot == COLOR_SLOTS + 1 {
                arrays.u32(1).counted(Vec::new().u32(8).rect(pixel).u16(8).u8(0).u8(0));
            } else {
                arrays.u32(0);
            }
        }
        let mut record = Vec::new();
        record.u32(1).u32(ColorMode::Rgb as u32).u16(1).u16(1).unicode(&format!("{name}\0")).pascal(id.as_bytes(), 1);
        record.u32(3).counted(&arrays);
        record
    }

    fn read(record: &mut Walker) -> Result<Self> {
        let head = record.peek(4096)?;
        let mut cursor = Cursor::new(&head, record.offset());
        let (_version, mode, height, width) =
            (cursor.u32()?, cursor.u32()?, cursor.u16()?.into(), cursor.u16()?.into());
        let (name, id) = (cursor.unicode()?, String::from_utf8_lossy(&cursor.pascal(1)?).into());
        let palette = (mode == 2).then(|| cursor.bytes(768 + 4)).transpose()?;
        let space = match mode {
            3 => Space::Rgb,
            4 => Space::Cmyk,
            9 => Space::Lab,
            _ => Space::Gray,
        };
        let arrays = record.unread().skip(cursor.position() as u64);
        Ok(Self {
            info: PatternInfo { id, name, width, height },
            space,
            palette,
            arrays,
            record: record.unread().clone(),
        })
    }

    pub fn planes(&self, job: &Job) -> Result<PatternPlanes> {
        let (size, label) = (
            Rect::sized(self.info.width, self.info.height),
            format!("Pattern {}", crate::base::quoted(&self.info.name)),
        );
        job.limits.check(Limit::Pixels, size.area(), &label)?;
        let bytes = self.arrays.read(job)?;
        let mut cursor = Cursor::new(&bytes, self.arrays.offset());
        cursor.skip(24);
        // After the colour channels come a user mask and the transparency.
        let colors = cursor.u32()?.min(64) as usize;
        let mut planes = PatternPlanes { depth: Depth::Eight, colors: Vec::new(), alpha: None };
        for slot in 0..colors + 2 {
            if cursor.remaining() == 0 || cursor.u32()? == 0 {
                continue;
            }
            let mut array = cursor.counted()?;
            if array.remaining() == 0 {
                continue;
            }
            let (_, bounds, depth, compression) = (array.u32()?, array.rect()?, array.u16()?, array.u8()?);
            let depth = Depth::try_from(depth).map_err(|message| array.corrupt(message))?;
            if (bounds.width(), bounds.height()) != (size.width(), size.height()) {
                return Err(array.corrupt("A plane is not the size of its pattern"));
            }
            let mut data = Vec::new();
            data.u16(compression.into()).raw(array.rest());
            let stored = Stored::Alone(Span::loaded(data.into(), array.offset() - 2));
            let plane = Plane::new(job, &stored, size, depth, Format::Psd, label.clone())?;
            planes.depth = depth;
            if planes.colors.len() < self.space.channels() && slot < colors {
                planes.colors.push(plane);
            } else {
                planes.alpha = Some(plane);
            }
        }
        let is_even = planes.colors.iter().chain(&planes.alpha).all(|plane| plane.depth == planes.depth);
        if planes.colors.len() < self.space.channels() || size.is_empty() || !is_even {
            return Err(Error::corrupt(format!("{label} lacks a plane")).at(self.arrays.offset()));
        }
        Ok(planes)
    }
}

impl Document {
    pub fn add_patterns(&mut self, job: &Job, records: Vec<Span>) -> Result<()> {
        if records.is_empty() {
            return Ok(());
        }
        let key = match self.header().depth {
            Depth::Sixteen => KEYS[1],
            Depth::ThirtyTwo => KEYS[2],
            _ => KEYS[0],
        };
        // New ones go first, where damage further on cannot hide them.
        let mut all = Vec::new();
        for record in records {
            all.counted(&record.read(job)?).padding((record.len() % 4) as usize, 4);
            Arc::make_mut(&mut self.patterns).push(Pattern::read(&mut Walker::new(job, record))?);
        }
        all.raw(&self.outline.layers.block(key).map(|old| old.data.read(job)).transpose()?.unwrap_or_default());
        self.outline.layers.set_block(key, all.into());
        Ok(())
    }
}
