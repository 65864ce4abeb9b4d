//! Pixel masks and vector masks.

use super::values::path::{Path, Subpath};
use super::values::slot::{check, settings};
use crate::base::{Error, Job, Rect, Result};
use crate::format::mask::{MaskHeader, MaskParameters, MaskRecord};
use crate::format::{ChannelRecord, Header, Key, LayerRecord, Put};
use crate::source::Span;

pub const VECTOR_KEYS: [&Key; 2] = [b"vsms", b"vmsk"];
/// What keeps a shape editable by its parameters.
pub const LIVE_KEYS: [&Key; 2] = [b"vogk", b"vowv"];
const WIDEST_FEATHER: f64 = 1000.0;

settings! {
    /// A pixel mask's settings.
    #[derive(Copy)]
    pub struct MaskSettings {
        /// The first column of its pixels.
        left: i32 = 0,
        /// The first row of its pixels.
        top: i32 = 0,
        /// One past the last column.
        right: i32 = 0,
        /// One past the last row.
        bottom: i32 = 0,
        /// The mask's value outside its bounds: 0 hides and 255 shows.
        default_color: u8 = 0,
        /// How much it hides, from 0 to 1.
        density: f64 = 1.0,
        /// The blur, in pixels.
        feather: f64 = 0.0,
        /// Whether it applies.
        enabled: bool = true,
        /// Whether it moves with the layer in Photoshop.
        linked: bool = true,
        /// The id that `channel()` has its samples under.
        channel: i16 = -2,
    }
}

settings! {
    /// A vector mask, which is also the outline of a shape layer.
    pub struct VectorMaskSettings {
        /// The outline, in pixels.
        subpaths: Vec<Subpath> = Vec::new(),
        /// Whether a mask with no subpaths shows everything.
        starts_filled: bool = false,
        /// Swaps inside and outside.
        inverted: bool = false,
        /// How much it hides, from 0 to 1.
        density: f64 = 1.0,
        /// The blur, in pixels.
        feather: f64 = 0.0,
        /// Whether it applies.
        enabled: bool = true,
        /// Whether it moves with the layer in Photoshop.
        linked: bool = true,
    }
}

fn density_and_feather(parameters: MaskParameters) -> (f64, f64) {
    let density = f64::from(parameters.density.unwrap_or(255)) / 255.0;
    (density, parameters.feather.unwrap_or(0.0).clamp(0.0, WIDEST_FEATHER))
}

fn parameters(density: f64, feather: f64) -> Result<MaskParameters> {
    let density = (check("density", density, 0.0..=1.0)? * 255.0).round() as u8;
    let feather = check("feather", feather, 0.0..=WIDEST_FEATHER)?;
    Ok(MaskParameters { density: (density < 255).then_some(density), feather: (feather > 0.0).then_some(feather) })
}

/// Drops Photoshop's rasterised copy of the masks, which an edit to either would leave stale.
fn without_raster(record: &mut LayerRecord) -> MaskRecord {
    let mut masks = MaskRecord::read(record).ok().flatten().unwrap_or_default();
    if masks.painted_channel() != Some(-2) {
        record.channels.retain(|channel| channel.id != -2);
        record.channels.iter_mut().filter(|channel| channel.id == -3).for_each(|channel| channel.id = -2);
        masks.first = masks.second.take().unwrap_or_default();
    }
    masks
}

/// A vector mask's density and feather lie in a record that describes channel -2 as Photoshop's raster of the masks,
/// and a painted mask then moves to channel -3.
fn store_record(mut masks: MaskRecord, record: &mut LayerRecord) {
    let painted = record.channels.iter().position(|channel| channel.id == -2);
    if masks.vector.density.is_none() && masks.vector.feather.is_none() {
        return if painted.is_some() { masks.write(record) } else { record.mask.clear() };
    }
    let mut raster =
        (MaskHeader { default_color: 255, ..MaskHeader::default() }, ChannelRecord::new(-2, vec![0, 0].into()));
    if let Some(painted) = painted {
        // Photoshop draws from the path itself. Other readers know only this channel, so it shows the painted mask.
        if masks.first.flags & MaskHeader::DISABLED == 0 {
            raster = (masks.first, record.channels[painted].clone());
        }
        record.channels[painted].id = -3;
        masks.second = Some(MaskHeader { flags: masks.first.flags & !MaskHeader::HAS_PARAMETERS, ..masks.first });
    } else {
        masks.pixel = MaskParameters::default();
    }
    masks.first = MaskHeader { flags: MaskHeader::RASTERISED, ..raster.0 };
    record.channels.insert(painted.unwrap_or(record.channels.len()), raster.1);
    masks.write(record);
}

/// Whether a layer's mask record describes the mask channels that it has, by Photoshop's way of telling.
pub fn record_fits_channels(record: &LayerRecord) -> bool {
    const WITH_SECOND_HEADER: usize = 36;
    record.channel(-2).is_some() != record.mask.is_empty()
        && record.channel(-3).is_some() == (record.mask.len() >= WITH_SECOND_HEADER)
}

/// Writes the same masks afresh.
pub fn rewrite_record(record: &mut LayerRecord) {
    let second_header = MaskRecord::read(record).ok().flatten().map(|masks| masks.second.is_some());
    record.channels.retain(|channel| channel.id >= -1 || second_header.is_some_and(|has| has || channel.id == -2));
    store_record(without_raster(record), record);
}

impl MaskSettings {
    pub fn of(record: &LayerRecord) -> Result<Option<Self>> {
        let Some(masks) = MaskRecord::read(record)? else { return Ok(None) };
        let channel = masks.painted_channel().filter(|id| record.channel(*id).is_some());
        let Some((channel, header)) = channel.and_then(|id| Some((id, masks.header(id)?))) else { return Ok(None) };
        let (Rect { left, top, right, bottom }, (density, feather)) = (header.bounds, density_and_feather(masks.pixel));
        let (enabled, linked) = (header.flags & MaskHeader::DISABLED == 0, header.flags & MaskHeader::UNLINKED == 0);
        let default_color = header.default_color;
        Ok(Some(Self { left, top, right, bottom, default_color, density, feather, enabled, linked, channel }))
    }

    pub fn bounds(&self) -> Rect {
        Rect::new(self.left, self.top, self.right, self.bottom)
    }

    /// `pixels` replaces the samples, and must fill the bounds.
    pub fn store(mask: Option<&Self>, pixels: Option<Span>, record: &mut LayerRecord) -> Result<()> {
        let mut masks = without_raster(record);
        if mask.is_none() || pixels.is_some() {
            record.channels.retain(|channel| channel.id != -2);
        }
        if let Some(mask) = mask {
            let is_new = pixels.is_some();
            record.channels.extend(pixels.map(|data| ChannelRecord::new(-2, data)));
            let (old, bounds) = (masks.first.bounds, mask.bounds());
            if !is_new
                && (record.channel(-2).is_none() || (old.width(), old.height()) != (bounds.width(), bounds.height()))
            {
                return Err(Error::out_of_range("A new mask, or one of another size, needs pixels: use setMask()"));
            }
            if !matches!(mask.default_color, 0 | 255) {
                return Err(Error::out_of_range("Expected a defaultColor of 0 or 255"));
            }
            let flags = u8::from(!mask.enabled) * MaskHeader::DISABLED + u8::from(!mask.linked) * MaskHeader::UNLINKED;
            masks.first = MaskHeader { bounds, default_color: mask.default_color, flags };
            masks.pixel = parameters(mask.density, mask.feather)?;
        }
        store_record(masks, record);
        Ok(())
    }
}

impl VectorMaskSettings {
    pub fn of(job: &Job, record: &LayerRecord, header: &Header) -> Result<Option<Self>> {
        let Some(mut cursor) = record.first_block(&VECTOR_KEYS).map(|block| block.cursor()) else { return Ok(None) };
        let (_version, flags) = (cursor.u32()?, cursor.u32()?);
        let Path { subpaths, starts_filled } = Path::read(job, &mut cursor, header)?;
        let (density, feather) = density_and_feather(MaskRecord::read(record)?.unwrap_or_default().vector);
        let (inverted, linked, enabled) = (flags & 1 != 0, flags & 2 == 0, flags & 4 == 0);
        Ok(Some(Self { subpaths, starts_filled, inverted, density, feather, enabled, linked }))
    }

    pub fn store(job: &Job, mask: Option<&Self>, record: &mut LayerRecord, header: &Header) -> Result<()> {
        let mut masks = without_raster(record);
        let old = Self::of(&job.lenient_attempt(), record, header).ok().flatten();
        let same_path = old
            .zip(mask)
            .is_some_and(|(old, new)| old.subpaths == new.subpaths && old.starts_filled == new.starts_filled);
        let block = record.first_block(&VECTOR_KEYS).cloned();
        record.remove_blocks(&VECTOR_KEYS);
        if !same_path {
            // A live shape's parameters would redraw the old outline.
            record.remove_blocks(&LIVE_KEYS);
        }
        masks.vector = mask.map(|mask| parameters(mask.density, mask.feather)).transpose()?.unwrap_or_default();
        if let Some(mask) = mask {
            let mut out = Vec::new();
            out.u32(3).u32(u32::from(mask.inverted) | u32::from(!mask.linked) << 1 | u32::from(!mask.enabled) << 2);
            match block.as_ref().filter(|_| same_path) {
                Some(block) => out.extend(block.cursor().rest().iter().skip(8)),
                None => Path { subpaths: mask.subpaths.clone(), starts_filled: mask.starts_filled }
                    .write(&mut out, header)?,
            }
            record.set_block(&block.map_or(*b"vmsk", |block| block.key), out);
        }
        store_record(masks, record);
        Ok(())
    }
}
