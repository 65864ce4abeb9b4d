//! The composite's extra channels, and the colours of palettes, duotones and inks.

use crate::base::{Error, Job, Result, value};
use crate::format::{ColorMode, Cursor, Put, resource};
use crate::model::Document;
use crate::model::values::Color;
use macro_rules_attribute::apply;

/// What an extra channel is for.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum ChannelKind {
    Transparency,
    Selection,
    Spot,
}

/// A plane of the composite beyond its colour. In a multichannel document, every plane is one.
#[apply(value)]
pub struct ExtraChannel {
    /// What `doc.channel()` takes.
    pub index: u16,
    /// Its name in the Channels panel.
    pub name: String,
    /// Photoshop's identifier for it.
    pub id: Option<u32>,
    /// What it is for.
    pub kind: ChannelKind,
    /// The colour that it is shown or printed in.
    pub color: Option<Color>,
    /// The opacity that it is shown at, from 0 to 1.
    pub opacity: Option<f64>,
}

/// As many items as the resource holds, up to the most channels that a document can have.
fn all<T>(cursor: &mut Cursor, mut read: impl FnMut(&mut Cursor) -> Result<T>) -> Result<Vec<T>> {
    Ok(std::iter::from_fn(|| read(cursor).ok()).take(64).collect())
}

impl Document {
    /// The extra channels as their resources list them, before transparency is told apart.
    pub(in crate::model) fn listed_channels(&self, job: &Job) -> Result<Vec<ExtraChannel>> {
        let names = match self
            .resource(job, resource::UNICODE_CHANNEL_NAMES, |cursor| all(cursor, |cursor| cursor.unicode()))?
        {
            None => self.resource(job, resource::CHANNEL_NAMES, |cursor| {
                all(cursor, |cursor| Ok(self.decode_name(&cursor.pascal(1)?)))
            })?,
            unicode => unicode,
        };
        let ids =
            self.resource(job, resource::CHANNEL_IDS, |cursor| all(cursor, |cursor| cursor.u32()))?.unwrap_or_default();
        let is_old = self.outline.resource(resource::CHANNEL_DISPLAY).is_none();
        let displays = self.resource(
            job,
            if is_old { resource::OLD_CHANNEL_DISPLAY } else { resource::CHANNEL_DISPLAY },
            |cursor| {
                cursor.skip(if is_old { 0 } else { 4 });
                all(cursor, |cursor| {
                    let display = (Color::read(cursor)?, cursor.u16()?, cursor.u8()?);
                    cursor.skip(is_old.into());
                    Ok(display)
                })
            },
        )?;
        // Inks from swatch books come with a Lab equivalent.
        let alternates = self.resource(job, resource::SPOT_COLORS, |cursor| {
            cursor.skip(4);
            all(cursor, |cursor| Ok((cursor.u32()?, Color::read(cursor)?)))
        })?;
        let first = if self.header().color_mode == ColorMode::Multichannel { 0 } else { self.color_channels() };
        let channel = |(place, index): (usize, u16)| {
            let (id, display) = (ids.get(place).copied(), displays.iter().flatten().nth(place));
            let alternate =
                alternates.iter().flatten().find(|(channel, _)| Some(*channel) == id).and_then(|(_, color)| *color);
            ExtraChannel {
                index,
                name: names.iter().flatten().nth(place).cloned().unwrap_or_default(),
                id,
                kind: if matches!(display, Some((.., 2))) { ChannelKind::Spot } else { ChannelKind::Selection },
                color: display.and_then(|(color, ..)| *color).or(alternate),
                opacity: display.map(|(_, opacity, _)| f64::from(*opacity) / 100.0),
            }
        };
        Ok((first..self.header().channels).enumerate().map(channel).collect())
    }

    pub fn extra_channels(&self, job: &Job) -> Result<Vec<ExtraChannel>> {
        let (mut channels, transparency) = (self.listed_channels(job)?, self.transparency_channel(job)?);
        for channel in channels.iter_mut().filter(|channel| Some(channel.index) == transparency) {
            channel.kind = ChannelKind::Transparency;
        }
        Ok(channels)
    }

    /// Lists a new transparency channel before the other extra ones.
    pub fn list_transparency_channel(&mut self, job: &Job) -> Result<()> {
        const NAME: &str = "Transparency";
        // Red at full opacity, marking masked areas.
        const DISPLAY: &[u8] = b"\0\0\xff\xff\0\0\0\0\0\0\0\x64\x01";
        let is_alone = self.header().channels == self.color_channels();
        for (id, start, entry) in [
            (resource::CHANNEL_NAMES, 0, Vec::new().pascal(NAME.as_bytes(), 1).clone()),
            (resource::UNICODE_CHANNEL_NAMES, 0, Vec::new().unicode(&format!("{NAME}\0")).clone()),
            (resource::CHANNEL_IDS, 0, vec![0; 4]),
            (resource::CHANNEL_DISPLAY, 4, DISPLAY.to_vec()),
            (resource::OLD_CHANNEL_DISPLAY, 0, [DISPLAY, &[0]].concat()),
        ] {
            let old = self.resource(job, id, |cursor| Ok(cursor.rest().to_vec()))?;
            let is_needed = is_alone && id != resource::OLD_CHANNEL_DISPLAY;
            let version = || 1u32.to_be_bytes()[4 - start..].to_vec();
            if let Some(mut data) = old.or(is_needed.then(version)).filter(|data| data.len() >= start) {
                data.splice(start..start, entry);
                self.outline.set_resource(id, Some(data));
            }
        }
        self.outline.header.channels += 1;
        Ok(())
    }

    /// Red, green, blue and alpha for each index.
    pub fn palette(&self, job: &Job) -> Result<[[u8; 4]; 256]> {
        let stored = &self.outline.color_data;
        let planes = stored.slice(0, 768).read(job)?;
        if planes.len() < 768 {
            job.warn(Error::truncated("The palette is cut short").at(stored.offset()))?;
        }
        let clear = self.resource(job, resource::TRANSPARENT_INDEX, |cursor| cursor.u16())?;
        Ok(std::array::from_fn(|index| {
            let [r, g, b] = [0, 256, 512].map(|plane| planes.get(plane + index).copied().unwrap_or(index as u8));
            [r, g, b, if clear == Some(index as u16) { 0 } else { 255 }]
        }))
    }

    /// The Lab colour that Photoshop shows for each level of a duotone, from dark to light.
    pub(in crate::model) fn duotone_colors(&self, job: &Job) -> Result<Option<[[f32; 3]; 256]>> {
        let colors = self.resource(job, resource::DUOTONE_COLORS, |cursor| {
            let [_version, inks] = cursor.several(Cursor::u16)?;
            cursor.skip(usize::from(inks) * 10);
            let count = cursor.u16()?;
            let lab = |[l, a, b]: [u8; 3]| [f32::from(l) / 2.55, f32::from(a) - 128.0, f32::from(b) - 128.0];
            cursor.list(count, |cursor| cursor.array().map(lab))
        })?;
        Ok(colors.and_then(|colors| colors.try_into().ok()))
    }
}
