//! What the stored composite is: a picture or a placeholder, and which of its planes, if any, is transparency.

use super::Document;

use crate::base::{Error, Job, Result};
use crate::color::Space;
use crate::format::plane::{self, Plane, Stored};
use crate::format::{ColorMode, Cursor, Header, resource};

impl Document {
    /// Planes of colour in the composite.
    pub fn color_channels(&self) -> u16 {
        let header = self.header();
        if header.color_mode == ColorMode::Multichannel {
            header.channels
        } else {
            header.color_mode.space().channels() as u16
        }
    }

    /// The space of the picture once a palette or a set of inks has been looked up.
    pub fn picture_space(&self) -> Space {
        match self.header().color_mode {
            ColorMode::Indexed | ColorMode::Multichannel => Space::Rgb,
            mode => mode.space(),
        }
    }

    pub fn composite_channel(&self, index: u16) -> Stored {
        Stored::Among { planes: self.outline.composite.clone(), index, count: self.header().channels }
    }

    pub fn composite_plane(&self, job: &Job, index: u16) -> Result<Plane> {
        let Header { depth, format, channels, .. } = *self.header();
        if index >= channels {
            return Err(Error::not_found(format!("There is no channel {index}: the composite has {channels}")));
        }
        Plane::new(job, &self.composite_channel(index), self.canvas(), depth, format, "The composite".into())
    }

    pub(super) fn composite_is_real(&self, job: &Job) -> Result<bool> {
        if self.outline.composite.len() < 2 {
            job.warn(Error::truncated("The composite is missing").at(self.outline.composite.end()))?;
            return Ok(false);
        }
        if self.outline.layers.count == 0 {
            return Ok(true);
        }
        let says = |cursor: &mut Cursor| cursor.u32().and_then(|_version| cursor.u8());
        if let Some(flag) = self.resource(job, resource::VERSION_INFO, says)? {
            return Ok(flag != 0);
        }
        // Damage is reported by whoever draws the composite.
        match self.composite_is_blank(&job.lenient_attempt()) {
            Err(error) if error.is_local() => Ok(true),
            blank => blank.map(|blank| !blank),
        }
    }

    /// Whether the composite has the bytes for a canvas of the header's size.
    pub fn composite_fills_canvas(&self, job: &Job) -> Result<bool> {
        let look = job.lenient_attempt();
        let Some(mut plane) = look.salvage(self.composite_plane(&look, 0))? else { return Ok(false) };
        plane::prepare(&look, vec![(&mut plane, 0..0)]).map(|()| plane.is_whole())
    }

    /// Exporters that do not composite fill each plane with black or with white, and do not say so.
    fn composite_is_blank(&self, job: &Job) -> Result<bool> {
        let mut first = None;
        for index in 0..self.color_channels().min(self.header().channels) {
            let mut is_blank = true;
            self.composite_plane(job, index)?.scan(job, |row| {
                let value = *first.get_or_insert(row.first().copied().unwrap_or(0));
                is_blank = matches!(value, 0 | 255) && row.iter().fold(0, |other, byte| other | byte ^ value) == 0;
                Ok(is_blank)
            })?;
            if !is_blank {
                return Ok(false);
            }
        }
        Ok(!job.met_damage())
    }

    /// The plane that is transparency. Any other extra plane is a saved selection or a spot ink.
    pub fn transparency_channel(&self, job: &Job) -> Result<Option<u16>> {
        let (colors, layers) = (self.color_channels(), &self.outline.layers);
        if self.header().channels <= colors {
            return Ok(None);
        }
        let has = |id| self.outline.resource(id).is_some();
        let extras = self.listed_channels(job)?;
        let lists =
            [resource::CHANNEL_NAMES, resource::CHANNEL_IDS, resource::OLD_CHANNEL_DISPLAY, resource::CHANNEL_DISPLAY];
        let unnamed_by_photoshop = !self.has_version_info() && !lists.into_iter().any(has);
        let is_declared = layers.declares_transparency();
        let by_id = extras.iter().position(|channel| channel.id == Some(0));
        // Before channels had ids, a selection or an ink was known by having a colour to be shown in.
        let first_is_free =
            extras.first().is_none_or(|it| it.id.is_none() && (it.opacity.is_none() || it.name == "Transparency"));
        let is_implied = if layers.count == 0 { by_id.is_some() || first_is_free } else { unnamed_by_photoshop };
        Ok((is_declared || is_implied).then_some(colors + by_id.unwrap_or(0) as u16))
    }

    /// Whether the file names Photoshop, or a program that imitates it, as its writer.
    pub fn has_version_info(&self) -> bool {
        self.outline.resource(resource::VERSION_INFO).is_some()
    }
}
