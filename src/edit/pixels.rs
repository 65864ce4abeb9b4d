//! New pixels for a layer: from sRGB into the document's mode, depth and profile, and compressed.

use crate::base::{Error, Job, Limit, Rect, Result, Sample, parallel, with_sample};
use crate::color::{CHUNK, Profile, luma, separate_into};
use crate::format::plane::Encoder;
use crate::format::{ChannelRecord, Header, LayerRecord};
use crate::model::Document;
use crate::raster::planes::Planes;
use crate::source::Span;
use crate::text::Filling;

pub struct LayerPixels {
    bounds: Rect,
    /// Transparency, then the colours.
    channels: Vec<ChannelRecord>,
}

fn check_size<T>(job: &Job, header: &Header, rgba: &[T], bounds: Rect) -> Result<()> {
    job.limits.check(Limit::Pixels, bounds.area(), "The new image")?;
    if bounds.width().max(bounds.height()) > header.format.longest_side() as usize {
        return Err(Error::out_of_range(format!(
            "Expected an image of at most {} pixels a side",
            header.format.longest_side()
        )));
    }
    if rgba.len() as u64 != bounds.area() * 4 {
        return Err(Error::out_of_range(format!(
            "Expected {} samples of RGBA, but got {}",
            bounds.area() * 4,
            rgba.len()
        )));
    }
    Ok(())
}

impl LayerPixels {
    pub fn empty(header: &Header) -> Self {
        let ids = -1..header.color_mode.space().channels() as i16;
        Self { bounds: Rect::default(), channels: ids.map(|id| ChannelRecord::new(id, vec![0, 0].into())).collect() }
    }

    /// `rgba` is sRGB with straight alpha.
    pub fn from_srgb<T: Sample>(job: &Job, document: &Document, rgba: &[T], bounds: Rect) -> Result<Self> {
        let (header, profile) = (document.header(), document.profile(job)?);
        document.check_can_have_layers()?;
        check_size(job, header, rgba, bounds)?;
        with_sample!(header.depth, S => {
            let planes = separate::<T, S>(job, &profile, rgba, bounds)?;
            Self::from_planes(job, header, &planes.iter().map(|plane| &plane[..]).collect::<Vec<_>>(), bounds)
        })
    }

    /// What shows of freshly drawn planes.
    pub fn drawn<S: Sample>(job: &Job, header: &Header, mut planes: Planes<S>) -> Result<Self> {
        planes.trim();
        if planes.bounds.is_empty() {
            return Ok(Self::empty(header));
        }
        Self::from_planes(job, header, &planes.samples(), planes.bounds)
    }

    pub fn of_text(job: &Job, header: &Header, filling: &Filling) -> Result<Self> {
        with_sample!(header.depth, S => {
            let mut planes = Planes::<S>::new(job, header, filling.bounds())?;
            filling.draw(job, &mut planes)?;
            Self::drawn(job, header, planes)
        })
    }

    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// `planes` are transparency and then the colours, in the document's own space and depth.
    fn from_planes<S: Sample>(job: &Job, header: &Header, planes: &[&[S]], bounds: Rect) -> Result<Self> {
        let mut channels: Vec<_> =
            (-1..planes.len() as i16 - 1).map(|id| ChannelRecord::new(id, Span::default())).collect();
        parallel::for_each(job, channels.iter_mut().zip(planes), |(channel, plane)| {
            let data = Encoder::channel(job, bytemuck::cast_slice(plane), bounds.width(), header.depth, header.format)?;
            *channel = ChannelRecord::new(channel.id, data);
            Ok(())
        })?;
        Ok(Self { bounds, channels })
    }

    /// The same pixels, further along by whole pixels.
    pub fn moved(self, dx: f64, dy: f64) -> Self {
        let bounds = self.bounds.shift(dx.round() as i32, dy.round() as i32);
        if self.bounds.is_empty() { self } else { Self { bounds, ..self } }
    }

    pub fn store(self, record: &mut LayerRecord) {
        record.set_pixels(self.bounds, self.channels);
    }
}

fn separate<T: Sample, S: Sample>(
    job: &Job,
    profile: &Profile,
    rgba: &[T],
    bounds: Rect,
) -> Result<Vec<crate::base::Buffer<S>>> {
    const BAND: usize = CHUNK * 256;
    let count = profile.space.channels() + 1;
    let mut planes = (0..count).map(|_| job.alloc::<S>(bounds.area(), "The new pixels")).collect::<Result<Vec<_>>>()?;
    let mut cuts: Vec<_> = planes.iter_mut().map(|plane| plane.chunks_mut(BAND)).collect();
    let bands =
        rgba.as_chunks::<4>().0.chunks(BAND).map(|pixels| (pixels, cuts.iter_mut().flat_map(Iterator::next).collect()));
    parallel::for_each(job, bands, |(pixels, mut outs): (_, Vec<&mut [S]>)| {
        separate_into(pixels, Some(profile), &mut outs, |&[r, g, b, alpha]: &[T; 4]| {
            ([r.unit(), g.unit(), b.unit()], alpha.to())
        });
        Ok(())
    })?;
    Ok(planes)
}

/// A mask's channel from a picture: its grey, times its alpha.
pub fn encode_mask<T: Sample>(job: &Job, header: &Header, rgba: &[T], bounds: Rect) -> Result<Span> {
    check_size(job, header, rgba, bounds)?;
    with_sample!(header.depth, S => {
        let mut samples = job.alloc::<S>(bounds.area(), "The new mask")?;
        for (sample, [r, g, b, alpha]) in samples.iter_mut().zip(rgba.as_chunks().0) {
            *sample = S::from_unit(luma([r.unit(), g.unit(), b.unit()]) * alpha.unit());
        }
        Encoder::channel(job, bytemuck::cast_slice(&samples), bounds.width(), header.depth, header.format)
    })
}
