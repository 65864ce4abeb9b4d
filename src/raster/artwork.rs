//! A smart object's contents as pixels, ready to be drawn through any number of meshes.

use super::picture::{Picture, Shrunk};
use super::planes::Planes;
use super::warp::Mesh;
use super::{png, resample};
use crate::base::{Depth, Error, Job, Lease, Limit, Result, Sample, with_sample};
use crate::color::Profile;
use bytes::Bytes;

pub struct Artwork {
    /// RGBA with straight alpha. CMYK has its black in a second one.
    sheets: Vec<Bytes>,
    depth: Depth,
    stored: [usize; 2],
    /// The width and height, once it is padded or cropped.
    pub size: [usize; 2],
    /// If not, its numbers are already those of the document that it goes into.
    is_srgb: bool,
    /// The sheets as the last mesh needed them.
    shrunk: Vec<Shrunk>,
    _lease: Lease,
}

impl Artwork {
    pub fn new(job: &Job, sheets: Vec<Bytes>, depth: Depth, size: [usize; 2], is_srgb: bool) -> Result<Self> {
        let _lease = job.lease(sheets.iter().map(|sheet| sheet.len() as u64).sum(), "The contents")?;
        let artwork = Self { sheets, depth, stored: size, size, is_srgb, shrunk: Vec::new(), _lease };
        with_sample!(depth, T => artwork.picture::<T>(0).map(drop))?;
        Ok(artwork)
    }

    fn picture<T: Sample>(&self, sheet: usize) -> Result<Picture<'_, T>> {
        let samples = self.sheets.get(sheet).and_then(|bytes| bytemuck::try_cast_slice(bytes).ok()).unwrap_or_default();
        Ok(Picture::new(samples, self.stored[0], self.stored[1])?.centred_in(self.size[0], self.size[1]))
    }

    pub fn centre_in(&mut self, job: &Job, size: [usize; 2]) -> Result<()> {
        job.limits.check(Limit::Pixels, (size[0] as u64).saturating_mul(size[1] as u64), "The new image")?;
        (self.size, self.shrunk) = (size, Vec::new());
        Ok(())
    }

    /// Speed counts for more than size in a file that is only embedded.
    pub fn to_png(&self, job: &Job) -> Result<Vec<u8>> {
        if !self.is_srgb {
            return Err(Error::internal("A PNG was asked of contents that are not sRGB"));
        }
        with_sample!(self.depth, T => png::encode(job, &self.picture::<T>(0)?, 2))
    }

    pub fn draw<S: Sample>(&mut self, job: &Job, mesh: &Mesh, profile: &Profile, out: &mut Planes<S>) -> Result<()> {
        let steps = mesh.shrink_steps(self.size.map(|side| side as f64));
        if self.shrunk.first().is_none_or(|last| last.steps != steps) {
            self.shrunk.clear();
            let shrink = |sheet| with_sample!(self.depth, T => Shrunk::new(job, &self.picture::<T>(sheet)?, steps));
            self.shrunk = (0..self.sheets.len()).map(shrink).collect::<Result<_>>()?;
        }
        let profile = self.is_srgb.then_some(profile);
        self.shrunk
            .iter()
            .zip([0, 3])
            .try_for_each(|(sheet, first)| resample::draw(job, mesh, sheet, profile, out, first))
    }
}
