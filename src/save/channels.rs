//! The layers' channels as they will be written: copied, unless an option or the format asks for more.

use super::SaveOptions;
use crate::base::{Depth, Job, Rect, Result, Sample, with_sample};
use crate::format::plane::{self, Compression, Encoder, Plane, Stored};
use crate::format::{ChannelRecord, Format, LayerRecord};
use crate::model::mask::VECTOR_KEYS;
use crate::model::values::BlendMode;
use crate::model::{Document, LayerKind};
use crate::source::Span;
use std::ops::Range;
use std::sync::Arc;

pub struct Writer<'a> {
    pub document: &'a Document,
    pub options: SaveOptions,
}

/// Adds some rows and columns of a plane to an encoder.
pub fn encode(
    job: &Job,
    mut plane: Plane,
    rows: Range<usize>,
    columns: Range<usize>,
    encoder: &mut Encoder,
) -> Result<()> {
    let (size, mut y) = (plane.depth.sample_bytes(), 0);
    plane.scan(job, |row| {
        if rows.contains(&y) {
            encoder.push(job, &row[columns.start * size..columns.end * size])?;
        }
        y += 1;
        Ok(y < rows.end)
    })
}

impl Writer<'_> {
    fn format(&self) -> Format {
        self.options.format.unwrap_or(self.document.header().format)
    }

    /// Gives each channel's data, and changes the record to match.
    pub fn layer(&self, job: &Job, record: &mut Arc<LayerRecord>, is_bottom: bool) -> Result<Vec<Span>> {
        let is_pixels = || LayerKind::of(record) == LayerKind::Pixel;
        let trimmed = (self.options.trim && is_pixels()).then(|| self.visible_bounds(job, record)).transpose()?;
        let kept = trimmed.unwrap_or(record.bounds);
        let channel =
            |channel: &ChannelRecord| self.channel(job, record, channel, Some(kept).filter(|_| channel.id >= -1));
        let mut channels = record.channels.iter().map(channel).collect::<Result<Vec<_>>>()?;
        if kept != record.bounds {
            Arc::make_mut(record).bounds = kept;
        }
        let is_background = record.channel(-1).is_none() && !record.channels.is_empty() && !kept.is_empty();
        if is_background && (self.options.no_background || !self.can_be_background(record, is_bottom)) {
            // This refuses bounds that the colours could not fill.
            self.document.layer_planes(&job.lenient_attempt(), record)?;
            channels.insert(0, self.opaque(job, kept)?);
            let record = Arc::make_mut(record);
            record.channels.insert(0, ChannelRecord::new(-1, Span::default()));
            record.set_flag(LayerRecord::TRANSPARENCY_LOCKED, false);
            record.remove_blocks(&[b"lnsr"]);
            record.set_block(b"lspf", vec![0; 4]);
        }
        Ok(channels)
    }

    /// Photoshop takes a layer without transparency for the Background, which has no place, mask or blending of its own.
    fn can_be_background(&self, record: &LayerRecord, is_bottom: bool) -> bool {
        let has_more = record.first_block(&[VECTOR_KEYS[0], VECTOR_KEYS[1], b"lfx2", b"lmfx"]).is_some()
            || !record.mask.is_empty();
        let is_plain = record.opacity == 255
            && record.byte(b"iOpa").unwrap_or(255) == 255
            && record.blend_mode == BlendMode::Normal.key();
        is_bottom && is_plain && !has_more && record.bounds == self.document.canvas()
    }

    fn encoder(&self, bounds: Rect) -> Encoder {
        let depth = self.document.header().depth;
        let wanted = self.options.compression.unwrap_or(Compression::usual(depth));

        Encoder::new(if bounds.is_empty() { Compression::Raw } else { wanted }, depth, self.format(), bounds.width())
    }

    fn opaque(&self, job: &Job, bounds: Rect) -> Result<Span> {
        job.limits.check(crate::base::Limit::Pixels, bounds.area(), "A layer")?;
        let mut encoder = self.encoder(bounds);
        with_sample!(self.document.header().depth, T => {
            let mut row = job.alloc::<T>(bounds.width() as u64, "A row")?;
            row.fill(T::FULL);
            bounds.rows().try_for_each(|_| job.check().and_then(|()| encoder.push(job, bytemuck::cast_slice(&row))))?;
        });
        encoder.finish()
    }

    fn channel(&self, job: &Job, record: &LayerRecord, channel: &ChannelRecord, kept: Option<Rect>) -> Result<Span> {
        let is_whole = kept.is_none_or(|kept| kept == record.bounds);
        let header = self.document.header();
        // Photoshop takes plain ZIP at 32 bits for predicted, so that is stored afresh.
        if let (Stored::Alone(data), None, true) = (&channel.stored, self.options.compression, is_whole)
            && (header.depth != Depth::ThirtyTwo || data.slice(0, 2).read(job)? != [0, Compression::Zip as u8][..])
        {
            if self.format() == header.format {
                return Ok(data.clone());
            }
            let rows = self.document.channel_bounds(record, channel.id)?.height() as u64;
            if let Some(converted) = plane::convert_table(job, data, rows, header.format)? {
                return super::sink::to_memory(job, &converted.into_spans()).map(Span::from);
            }
        }
        let bounds = self.document.channel_bounds(record, channel.id)?;
        let (kept, label) = (kept.unwrap_or(bounds), self.document.label(record));
        let mut encoder = self.encoder(kept);
        if !kept.is_empty() {
            let plane = Plane::new(job, &channel.stored, bounds, header.depth, header.format, label)?;
            let rows = (kept.top - bounds.top) as usize..(kept.bottom - bounds.top) as usize;
            encode(job, plane, rows, bounds.span_of(kept, bounds.top), &mut encoder)?;
        }
        encoder.finish()
    }

    /// The box of the pixels that are not wholly clear.
    fn visible_bounds(&self, job: &Job, record: &LayerRecord) -> Result<Rect> {
        let Some(mut alpha) = self.document.layer_plane(job, record, -1)? else { return Ok(record.bounds) };
        let (size, mut y, mut visible) = (alpha.depth.sample_bytes(), 0, Rect::default());
        alpha.scan(job, |row| {
            if let Some((first, last)) =
                row.iter().position(|byte| *byte != 0).zip(row.iter().rposition(|byte| *byte != 0))
            {
                let found = Rect::new((first / size) as i32, y, (last / size) as i32 + 1, y + 1);
                visible = visible.union(found.shift(record.bounds.left, record.bounds.top));
            }
            y += 1;
            Ok(true)
        })?;
        Ok(visible)
    }
}
