//! Makes a record from another document look in this one as it did there.

use crate::base::{Job, Result};
use crate::color::{Profile, Space};
use crate::edit::LayerPixels;
use crate::edit::channels::{self, Sheets};
use crate::edit::styles::restyle;
use crate::format::descriptor::Value;
use crate::format::filter_cache::CacheEdits;
use crate::format::{ChannelRecord, Header, LayerRecord, resource};
use crate::model::metadata::GlobalLight;
use crate::model::values::Color;
use crate::model::values::slot::Field;
use crate::model::{Document, LayerKind};
use crate::source::Span;
use std::sync::Arc;

/// One of a layer's channels, in the depth and the format of `to`.
pub fn reencoded(job: &Job, source: &Document, record: &LayerRecord, id: i16, to: &Header) -> Result<Span> {
    let levels = source.layer_plane(job, record, id)?.map(|mut plane| plane.read_units(job)).transpose()?;
    channels::encode(job, &levels.unwrap_or_default(), [source.channel_bounds(record, id)?; 2], to.depth, to.format)
}

pub struct Conversion<'a> {
    source: &'a Document,
    to: Header,
    /// Of the source and of the target, unless their numbers mean the same.
    profiles: Option<[Arc<Profile>; 2]>,
    /// The source's, if the target's is another.
    light: Option<GlobalLight>,
}

impl<'a> Conversion<'a> {
    pub fn new(job: &Job, source: &'a Document, target: &Document) -> Result<Self> {
        source.check_can_have_layers()?;
        let (looking, both) = (job.lenient_attempt(), [source, target]);
        let [from, to] = both.map(|document| document.profile(&looking));
        let [own_icc, icc] =
            both.map(|document| document.outline.resource(resource::ICC_PROFILE).map(|icc| icc.read(job)).transpose());
        let (from, to, light) = (from?, to?, source.global_light(job)?);
        let is_alike = source.header().color_mode == target.header().color_mode && from.is_linear() == to.is_linear();
        let is_same = is_alike && (own_icc? == icc? || (from.is_srgb() && to.is_srgb()));
        let light = Some(light).filter(|light| target.global_light(&looking).ok() != Some(*light));
        Ok(Self { source, to: *target.header(), profiles: (!is_same).then_some([from, to]), light })
    }

    /// `None` where it does as it is.
    pub fn color(&self, color: Color) -> Option<Color> {
        let [from, to] = self.profiles.as_ref()?;
        let [r, g, b] = from.color_to_srgb(color.samples(from));
        Some(Color { alpha: color.alpha, ..Color::from_srgb([r, g, b, 1.0], to) })
    }

    fn recolored(&self, job: &Job, sheets: Sheets) -> Result<Sheets> {
        match &self.profiles {
            Some([from, to]) => sheets.converted(job, [from, to]),
            None => Ok(sheets),
        }
    }

    pub fn apply(&self, job: &Job, record: &mut LayerRecord) -> Result<()> {
        let (source, from, Header { depth, format, .. }) = (self.source, self.source.header(), self.to);
        let is_stored_alike = (from.depth, from.format) == (depth, format);
        let is_drawn = matches!(LayerKind::of(record), LayerKind::Fill | LayerKind::Shape);
        // Photoshop's raster of a shape ends near the canvas's edge.
        record.awaits_pixels |= is_drawn && !from.canvas().contains(self.to.canvas());
        for index in (0..record.channels.len()).filter(|_| !is_stored_alike) {
            let id = record.channels[index].id;
            if id < -1 {
                record.channels[index] = ChannelRecord::new(id, reencoded(job, source, record, id, &self.to)?);
            }
        }
        if record.bounds.is_empty() || record.awaits_pixels {
            LayerPixels::empty(&self.to).store(record);
        } else if !is_stored_alike || self.profiles.is_some() {
            let sheets = self.recolored(job, Sheets::read(job, record.bounds, source.layer_planes(job, record)?)?)?;
            sheets.store(job, record, sheets.bounds, depth, format)?;
        }
        if let Some(cache) = record.cache_edits.own.as_ref().filter(|_| from.depth != depth || self.profiles.is_some())
        {
            let sheets = self.recolored(job, Sheets::of_cache(job, cache)?)?;
            record.cache_edits =
                CacheEdits::of(Some(sheets.to_cache(job, depth, channels::cache_mask_at(job, cache, depth)?)?));
        }
        if from.color_mode.space() != self.to.color_mode.space() {
            self.fit_blending_ranges(record);
        }
        restyle(job, record, |descriptor, _| {
            descriptor.walk(&mut |object| {
                if let Some(light) = self.light.filter(|_| object.flag("uglg") == Some(true)) {
                    object.set("uglg", Value::Bool(false));
                    object.set("lagl", Value::Unit(*b"#Ang", light.angle));
                    object.map("Lald", |_| light.altitude);
                }
                for (_, value) in
                    object.items.iter_mut().filter(|(key, _)| ["Clr ", "hglC", "sdwC"].iter().any(|name| key == *name))
                {
                    let converted =
                        Color::from_value(job, value).ok().and_then(|color| self.color(color)?.to_value(None).ok());
                    converted.into_iter().for_each(|converted| *value = converted);
                }
            })
        })
    }

    /// Blend If and the switches for channels go by the channels of a mode. Only the range for grey holds in another.
    fn fit_blending_ranges(&self, record: &mut LayerRecord) {
        let keeps_gray = ![self.source.picture_space(), self.to.color_mode.space()].contains(&Space::Lab);
        let mut ranges = [0, 0, 255, 255].repeat(10);
        if let Some(gray) = record.blending_ranges.get(..8).filter(|_| keeps_gray) {
            ranges[..8].copy_from_slice(gray);
        }
        record.blending_ranges = ranges.into();
        record.remove_blocks(&[b"brst"]);
    }
}
