//! "Layer records": one for each layer, and two for each group.

use super::filter_cache::CacheEdits;
use super::plane::Stored;
use super::{Block, Cursor, Format, Key, Output, Put};
use crate::base::{Error, Rect, Result, trace};
use crate::source::{Span, Walker, portable};
use bytes::Bytes;

#[derive(Clone)]
pub struct ChannelRecord {
    /// 0 and up is colour, -1 transparency, -2 and -3 masks.
    pub id: i16,
    pub stored: Stored,
}

portable! { ChannelRecord { id, stored } }

impl ChannelRecord {
    pub fn new(id: i16, data: Span) -> Self {
        Self { id, stored: Stored::Alone(data) }
    }
}

#[derive(Clone, Default)]
pub struct LayerRecord {
    pub offset: u64,
    /// The record's place in the file that it came from, by which some resources refer to it.
    pub index: Option<usize>,
    pub bounds: Rect,
    pub channels: Vec<ChannelRecord>,
    pub blend_mode: Key,
    pub opacity: u8,
    pub clipping: u8,
    pub flags: u8,
    pub filler: u8,
    pub mask: Bytes,
    pub blending_ranges: Bytes,
    /// In the writer's code page.
    pub name: Bytes,
    pub blocks: Vec<Block>,
    /// Whatever follows the last block that could be read.
    pub tail: Bytes,
    pub cache_edits: CacheEdits,
    /// A caller's map for the Displace filters that have none embedded: its size, and its planes for across and down.
    pub displacement_map: Option<([usize; 2], [Bytes; 2])>,
    /// An edit has changed its fill or its shape, and a save is to draw it.
    pub awaits_pixels: bool,
}

portable! {
    LayerRecord { offset, index, bounds, channels, blend_mode, opacity, clipping, flags, filler, mask, blending_ranges,
        name, blocks, tail, cache_edits, displacement_map, awaits_pixels }
}

const MOST_CHANNELS: u64 = 64;

impl LayerRecord {
    pub const TRANSPARENCY_LOCKED: u8 = 0x01;
    pub const HIDDEN: u8 = 0x02;
    /// Set by every Photoshop since 5.0.
    pub const MODERN: u8 = 0x08;
    /// The channels only cache what the blocks describe.
    pub const PIXELS_DERIVED: u8 = 0x10;

    /// The record, and its channels' lengths. Their data follows all the records.
    pub fn read(walker: &mut Walker, format: Format) -> Result<(Self, Vec<u64>)> {
        let offset = walker.offset();
        let count = Cursor::new(&walker.peek(18)?, offset).several::<u16, 9>(Cursor::u16)?[8];
        if u64::from(count) > MOST_CHANNELS {
            return Err(Error::corrupt(format!("A layer cannot have {count} channels")).at(offset));
        }
        let fixed = walker.bytes(34 + u64::from(count) * (2 + format.length_bytes()))?;
        let mut cursor = Cursor::new(&fixed, offset);
        let mut record = Self { offset, bounds: cursor.rect()?, ..Self::default() };
        cursor.skip(2);
        let lengths = cursor.list(count, |cursor| {
            record.channels.push(ChannelRecord::new(cursor.i16()?, Span::default()));
            if format == Format::Psb { cursor.u64() } else { cursor.u32().map(u64::from) }
        })?;
        if &cursor.key()? != b"8BIM" {
            return Err(Error::corrupt("A layer record has no signature").at(offset));
        }
        record.blend_mode = cursor.key()?;
        [record.opacity, record.clipping, record.flags, record.filler] = cursor.array()?;
        trace::at(offset, format_args!("layer record, {:?}, {count} channels", record.bounds));

        let extra = walker.bytes(cursor.u32()?.into())?;
        let mut cursor = Cursor::new(&extra, offset + fixed.len() as u64);
        let read = record.read_extra(&mut cursor, format);
        walker.job.salvage(read.map_err(|error| error.within("A layer record")))?;
        record.tail = cursor.into_bytes();
        Ok((record, lengths))
    }

    fn read_extra(&mut self, cursor: &mut Cursor, format: Format) -> Result<()> {
        // Photoshop 3 and some exporters stop after any of these.
        for field in [&mut self.mask, &mut self.blending_ranges] {
            if cursor.remaining() > 0 {
                *field = cursor.counted()?.into_bytes();
            }
        }
        if cursor.remaining() > 0 {
            self.name = cursor.pascal(1)?;
            let padding = cursor.rest().iter().take(3).take_while(|byte| **byte != b'8').count();
            cursor.skip(padding);
        }
        self.blocks.reserve((cursor.remaining() / 16).min(12));
        Block::read_in_layer(cursor, format, &mut self.blocks)
    }

    /// `lengths` are those of the channels as they will be written.
    pub fn write(&self, out: &mut Output, format: Format, lengths: impl Iterator<Item = u64>) -> Result<()> {
        out.rect(self.bounds).u16(self.channels.len() as u16);
        for (channel, len) in self.channels.iter().zip(lengths) {
            out.i16(channel.id).length(len, format.length_bytes())?;
        }
        out.raw(b"8BIM").raw(&self.blend_mode).raw(&[self.opacity, self.clipping, self.flags, self.filler]);
        let mut extra = Output::default();
        extra.counted(&self.mask).counted(&self.blending_ranges).pascal(&self.name, 4);
        self.blocks.iter().try_for_each(|block| block.write(&mut extra, format))?;
        extra.raw(&self.tail);
        out.section(extra, 4, 1).map(drop)
    }

    /// Replaces its transparency and its colours, and keeps its masks.
    pub fn set_pixels(&mut self, bounds: Rect, channels: impl IntoIterator<Item = ChannelRecord>) {
        self.bounds = bounds;
        self.channels.retain(|channel| channel.id < -1);
        self.channels.splice(..0, channels);
    }

    pub fn channel(&self, id: i16) -> Option<&Stored> {
        self.channels.iter().find(|channel| channel.id == id).map(|channel| &channel.stored)
    }

    pub fn block(&self, key: &Key) -> Option<&Block> {
        self.blocks.iter().find(|block| &block.key == key)
    }

    /// The block with the earliest of `keys` that the layer has.
    pub fn first_block(&self, keys: &[&Key]) -> Option<&Block> {
        keys.iter().find_map(|key| self.block(key))
    }

    /// The first byte of a block, which is all that many hold.
    pub fn byte(&self, key: &Key) -> Option<u8> {
        self.block(key)?.cursor().u8().ok()
    }

    pub fn word(&self, key: &Key) -> Option<u32> {
        self.block(key)?.cursor().u32().ok()
    }

    pub fn set_block(&mut self, key: &Key, data: Vec<u8>) {
        Block::new(*key, data).put_among(&mut self.blocks, super::block::LAYER_ORDER);
    }

    pub fn remove_blocks(&mut self, keys: &[&Key]) {
        self.blocks.retain(|block| !keys.contains(&&block.key));
    }

    pub fn set_flag(&mut self, flag: u8, on: bool) {
        self.flags = if on { self.flags | flag } else { self.flags & !flag };
    }
}
