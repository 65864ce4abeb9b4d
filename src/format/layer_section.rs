//! "Layer and Mask Information Section": the layers, the global mask and the document's tagged blocks.

use super::block::DOCUMENT_ORDER;
use super::plane::Stored;
use super::{Block, Format, Key, LayerRecord, Output, Put};
use crate::base::{Depth, Error, Job, Limit, Result, trace};
use crate::source::{Span, Walker, portable};
use std::sync::Arc;

/// Deep files keep their layers in one of these blocks.
const LAYER_BLOCKS: [&Key; 3] = [b"Lr16", b"Lr32", b"Layr"];

#[derive(Clone, Default)]
pub struct LayerSection {
    /// Negative where the composite's first extra channel is its transparency.
    pub count: i16,
    /// The records and their channels, still unread.
    records: Span,
    /// The block that holds the layers, if they are not at the start of the section.
    home: Option<Key>,
    global_mask: Option<Span>,
    pub blocks: Vec<Block>,
    pub tail: Span,
    /// Why the walk of the section stopped early.
    pub damage: Option<Error>,
}

portable! { LayerSection { count, records, home, global_mask, blocks, tail, damage } }

impl LayerSection {
    /// Indexes the section, and seeks past the layers.
    pub fn read(mut walker: Walker, format: Format) -> Result<Self> {
        let mut section = Self::default();
        section.damage = section.read_parts(&mut walker, format).err().map(|error| error.within("Layer section"));
        walker.job.adopt(section.damage.clone())?;
        section.tail = walker.rest();
        let home = section.blocks.iter().find(|block| LAYER_BLOCKS.contains(&&block.key) && block.data.len() >= 2);
        if let Some(Block { key, data, .. }) = home.filter(|_| section.count == 0).cloned() {
            section.read_count(Walker::new(walker.job, data))?;
            section.home = Some(key);
        }
        Ok(section)
    }

    fn read_parts(&mut self, walker: &mut Walker, format: Format) -> Result<()> {
        if walker.remaining() < format.length_bytes() {
            return Ok(());
        }
        let (offset, len) = (walker.offset(), walker.number(format.length_bytes())?);
        trace::at(offset, format_args!("layer info, {len} bytes"));
        let is_cut = len > walker.remaining();
        self.read_count(walker.section(len))?;
        if is_cut {
            return Err(Error::truncated("The layers run past the end").at(offset));
        }
        // Procreate leaves the global mask out, length and all, and some writers pad before it.
        let next = walker.peek(8)?;
        if let Some(padding) = (0..4).find(|skip| next.get(*skip..).is_some_and(|rest| rest.starts_with(b"8B"))) {
            walker.skip(padding as u64);
        } else if next.len() >= 4 {
            let len = walker.number(4)?;
            self.global_mask = Some(walker.span(len));
        }
        Block::read_in_document(walker, format, &mut self.blocks)
    }

    fn read_count(&mut self, mut walker: Walker) -> Result<()> {
        if walker.remaining() >= 2 {
            self.count = walker.number(2)? as i16;
            self.records = walker.unread().clone();
        }
        Ok(())
    }

    /// The records, bottom first. After a broken record no channel can be found, so those before it come without pixels.
    pub fn read_layers(&self, job: &Job, format: Format) -> Result<Vec<LayerRecord>> {
        let count = usize::from(self.count.unsigned_abs());
        // A group takes two records. The tree holds the count to the limit itself.
        job.limits.check(Limit::Layers, count.div_ceil(2) as u64, "The document")?;
        job.expect_brief(count <= 256)?;
        let mut walker = Walker::new(job, self.records.clone());
        let (mut records, mut lengths) = (Vec::with_capacity(count.min(1024)), Vec::new());
        while records.len() < count {
            let place = records.len() + 1;
            let read = LayerRecord::read(&mut walker, format);
            let read = read.map_err(|error| error.within(format_args!("Layer record {place} of {count}")));
            let Some((record, channel_lengths)) = job.salvage(read)? else { return Ok(records) };
            records.push(LayerRecord { index: Some(records.len()), ..record });
            lengths.extend(channel_lengths);
        }
        let (data, mut start) = (walker.unread(), 0u64);
        trace::at(data.offset(), format_args!("channel data, {} bytes", data.len()));
        for (channel, len) in records.iter_mut().flat_map(|record| &mut record.channels).zip(lengths) {
            channel.stored = Stored::Alone(data.slice(start, len));
            start = start.saturating_add(len);
        }
        if start > data.len() {
            job.warn(Error::truncated("The layers' pixels run past the end of their section").at(data.end()))?;
        }
        Ok(records)
    }

    pub fn block(&self, key: &Key) -> Option<&Block> {
        self.blocks.iter().find(|block| &block.key == key)
    }

    pub fn set_block(&mut self, key: &Key, data: Span) {
        Block::unpadded(*key, data).put_among(&mut self.blocks, DOCUMENT_ORDER);
    }

    pub fn declares_transparency(&self) -> bool {
        self.count < 0 || [b"Mtrn", b"Mt16", b"Mt32"].iter().any(|key| self.block(key).is_some())
    }

    /// Says that the composite's first extra channel is transparency. A deep file says so with a block.
    pub fn declare_transparency(&mut self, depth: Depth) {
        if !self.declares_transparency() {
            match depth {
                Depth::Sixteen => self.set_block(b"Mt16", Span::default()),
                Depth::ThirtyTwo => self.set_block(b"Mt32", Span::default()),
                _ => self.count = -self.count.max(1),
            }
        }
    }

    /// Writes the section's contents. Each record comes with its channels' data.
    pub fn write(&self, format: Format, depth: Depth, layers: &[(Arc<LayerRecord>, Vec<Span>)]) -> Result<Output> {
        let too_many = |_| Error::unsupported(format!("A file cannot hold {} layer records", layers.len()));
        let count = i16::try_from(layers.len()).map_err(too_many)?;
        let mut info = Output::default();
        if count > 0 {
            info.i16(if self.count < 0 { -count } else { count });
        }
        for (record, channels) in layers {
            record.write(&mut info, format, channels.iter().map(Span::len))?;
        }
        layers.iter().flat_map(|(_, channels)| channels).fold(&mut info, Output::span);

        let home = self.home.or(match depth {
            Depth::Sixteen if self.records.is_empty() => Some(*b"Lr16"),
            Depth::ThirtyTwo if self.records.is_empty() => Some(*b"Lr32"),
            _ => None,
        });
        let mut out = Output::default();
        out.section(
            if home.is_none() { std::mem::take(&mut info) } else { Output::default() },
            format.length_bytes(),
            4,
        )?;
        let mask = self.global_mask.clone().unwrap_or_default();
        out.length(mask.len(), 4)?.span(&mask);
        let mut blocks = self.blocks.clone();
        match home {
            Some(home) if info.is_empty() => blocks.retain(|block| block.key != home),
            Some(home) => Block::of_parts(home, info).put_among(&mut blocks, DOCUMENT_ORDER),
            None => {}
        }
        blocks.iter().try_for_each(|block| block.write(&mut out, format))?;
        out.span(&self.tail);
        Ok(out)
    }
}
