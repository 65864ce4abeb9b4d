//! A caller's RGBA, on its way in.

use super::artwork::Artwork;
use crate::base::{Depth, Job, Rect, Result, parallel};
use crate::color::{Profile, Space};
use crate::source::Span;
use serde::Deserialize;

/// Describes a payload of samples with straight alpha.
#[derive(Deserialize)]
pub struct Rgba {
    pub bounds: Rect,
    pub depth: Depth,
    /// The profile of 16-bit samples that are not sRGB yet.
    icc: Option<Vec<u8>>,
}

impl Rgba {
    pub fn artwork(&self, job: &Job, payload: Option<&Span>) -> Result<Artwork> {
        let Rect { left, top, right, bottom } = self.bounds;
        let bounds = Rect::new(left, top, right, bottom);
        Artwork::new(job, vec![self.read(job, payload)?], self.depth, [bounds.width(), bounds.height()], true)
    }

    /// The samples in sRGB.
    pub fn read(&self, job: &Job, payload: Option<&Span>) -> Result<bytes::Bytes> {
        let bytes = payload.cloned().unwrap_or_default().read(job)?;
        let profile = self.icc.as_ref().map(|icc| Profile::get(Space::Rgb, self.depth, icc));
        let Some(profile) = profile.filter(|profile| !profile.is_srgb() && self.depth == Depth::Sixteen) else {
            return Ok(bytes);
        };
        let mut converted = job.alloc::<u8>(bytes.len() as u64, "The new image")?;
        converted.copy_from_slice(&bytes);
        let pixels: &mut [[u16; 4]] = bytemuck::try_cast_slice_mut(&mut converted).unwrap_or_default();
        parallel::for_each(job, pixels.chunks_mut(1 << 16), |pixels| {
            profile.pixels_to_srgb(pixels);
            Ok(())
        })?;
        Ok(bytes::Bytes::from_owner(converted))
    }
}
