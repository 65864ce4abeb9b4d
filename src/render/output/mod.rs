//! From rows of a picture to interleaved sRGB, at full size or shrunk.

mod convert;
mod fit;
mod lanczos;
mod shrink;
mod trim;

pub use fit::Fit;

use crate::base::{Depth, Error, Job, Limit, Rect, Result, Sample, parallel, with_sample};
use crate::color::{Profile, Space};
use crate::model::Document;
use crate::model::metadata::Resolution;
use convert::Converter;

/// How the colour planes relate to the last plane.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alpha {
    /// There is no such plane.
    Opaque,
    Straight,
    Premultiplied,
    /// Premultiplied, and then laid on white.
    Matted,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub space: Space,
    pub alpha: Alpha,
}

impl Layout {
    pub fn planes(self) -> usize {
        self.space.channels() + usize::from(self.alpha != Alpha::Opaque)
    }
}

/// Takes one row: a slice for each plane.
pub type Emit<'a, T> = dyn FnMut(&[&[T]]) -> Result<()> + 'a;

/// A source of rows. The job's thread prepares a wave of them, and then any thread reads any band of that wave.
pub trait Picture: Sync {
    type Sample: Sample;
    type Scratch: Default + Send;

    fn layout(&self) -> Layout;
    fn wave_rows(&self) -> usize;
    fn band_rows(&self, width: usize) -> usize;
    /// The pixels that drawing `area` will go through, where that is not bounded by the size of the file.
    fn cost(&self, _area: Rect) -> u64 {
        0
    }

    fn prepare(&mut self, job: &Job, wave: Rect) -> Result<()>;
    fn rows(&self, job: &Job, band: Rect, scratch: &mut Self::Scratch, emit: &mut Emit<Self::Sample>) -> Result<()>;
}

#[derive(Clone, Copy, Default, serde::Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct ImageOptions {
    pub width: Option<u32>,
    pub height: Option<u32>,
    pub fit: Fit,
    pub region: Option<Rect>,
    /// sRGB and alpha, from 0 to 1.
    pub background: Option<[f32; 4]>,
    pub depth: Depth,
    pub ignore_profile: bool,
    pub text_gamma: Option<f32>,
    /// Crops away clear margins.
    pub trim: Option<bool>,
    /// Without a choice, inks are left out with a warning.
    pub spot_inks: Option<bool>,
    /// Makes pixels of this shape square.
    #[serde(skip)]
    pub pixel_aspect_ratio: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Debug, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Composite,
    Layers,
}

#[derive(Clone, PartialEq, Debug)]
pub enum Samples {
    Eight(Vec<u8>),
    Sixteen(Vec<u16>),
    Float(Vec<f32>),
}

macro_rules! samples_from {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<Vec<$type>> for Samples {
            fn from(samples: Vec<$type>) -> Self {
                Self::$variant(samples)
            }
        }
    )*};
}
samples_from!(u8 => Eight, u16 => Sixteen, f32 => Float);

/// Interleaved RGBA with straight alpha.
#[derive(serde::Serialize)]
pub struct Bitmap {
    /// Where the picture's corner lies on the canvas, before any shrinking.
    pub left: i32,
    pub top: i32,
    pub width: usize,
    pub height: usize,
    pub source: Origin,
    /// Of these pixels, so less than the document's if they were shrunk.
    pub resolution: Resolution,
    /// The part of the canvas that it shows.
    #[serde(skip)]
    pub area: Rect,
    #[serde(skip)]
    pub samples: Samples,
}

impl Bitmap {
    /// Whether all its pixels are alike.
    pub fn is_blank(&self) -> bool {
        let (bytes, pixel): (&[u8], _) = match &self.samples {
            Samples::Eight(samples) => (samples, 4),
            Samples::Sixteen(samples) => (bytemuck::cast_slice(samples), 8),
            Samples::Float(samples) => (bytemuck::cast_slice(samples), 16),
        };
        bytes.get(pixel..).is_none_or(|rest| bytes.starts_with(rest))
    }

    /// Makes opaque 8-bit pixels RGB, which spares the encoder a plane.
    pub fn drop_opaque_alpha(&mut self) {
        if let Samples::Eight(samples) = &mut self.samples
            && samples.as_chunks::<4>().0.iter().fold(255, |all, pixel| all & pixel[3]) == 255
        {
            let count = samples.len() / 4;
            (0..count).for_each(|pixel| samples.copy_within(4 * pixel..4 * pixel + 4, 3 * pixel));
            samples.truncate(3 * count);
        }
    }
}

/// `bounds` is all that the picture has. The options choose a part of it, and a size.
pub fn draw<P: Picture>(
    job: &Job,
    document: &Document,
    picture: &mut P,
    bounds: Rect,
    options: &ImageOptions,
    source: Origin,
) -> Result<Bitmap> {
    let mut area = options.region.map_or(bounds, |region| region.intersect(bounds));
    if area.is_empty() && bounds == document.canvas() && options.region.is_none_or(|region| !region.is_empty()) {
        return Err(Error::out_of_range("Expected a region that overlaps the canvas"));
    }
    job.limits.check(Limit::Pixels, area.area(), "The picture")?;
    let place =
        |area| options.fit.place(area, options.width, options.height, options.pixel_aspect_ratio.unwrap_or(1.0));
    // Margins are cheapest to cut off a finished picture, but only while it still shows them pixel for pixel.
    let is_trimmed = options.trim == Some(true) && !area.is_empty();
    let is_cut_last = is_trimmed && options.background.is_none() && place(area) == (area, area.width(), area.height());
    if is_trimmed && !is_cut_last {
        area = trim::covered(job, picture, area, options.depth)?;
    }
    let resolution = document.resolution(&job.lenient_attempt())?;
    if area.is_empty() {
        let samples = with_sample!(options.depth, O => Vec::<O>::new().into());
        return Ok(Bitmap {
            left: bounds.left,
            top: bounds.top,
            width: 0,
            height: 0,
            source,
            resolution,
            area,
            samples,
        });
    }
    let (mut area, mut width, mut height) = place(area);
    job.foresee(picture.cost(area))?;
    let resolution = Resolution {
        horizontal: resolution.horizontal * width as f64 / area.width() as f64,
        vertical: resolution.vertical * height as f64 / area.height() as f64,
    };
    let (layout, depth) = (picture.layout(), document.header().depth);
    let profile = match options.ignore_profile {
        true => Profile::as_stored(layout.space, depth),
        false if layout.space == document.picture_space() => document.profile(job)?,
        false => Profile::get(layout.space, depth, &[]),
    };
    let converter = Converter { alpha: layout.alpha, profile, background: options.background };
    let samples = with_sample!(options.depth, O => {
        let mut out = job.alloc_result::<O>(width as u64 * height as u64 * 4, "The picture")?;
        let pixels = out.as_chunks_mut().0;
        if (width, height) == (area.width(), area.height()) {
            full_size(job, picture, area, &converter, pixels)?;
        } else {
            shrink::shrink(job, picture, area, converter, pixels, width)?;
        }
        let mut out = out.into_vec();
        if is_cut_last {
            area = trim::cut(&mut out, area);
            (width, height) = (area.width(), area.height());
        }
        out.into()
    });
    Ok(Bitmap { left: area.left, top: area.top, width, height, source, resolution, area, samples })
}

/// Whole bands, and enough of them to keep every thread busy.
pub fn wave_rows(picture: &impl Picture, band_rows: usize) -> usize {
    picture.wave_rows().next_multiple_of(band_rows * parallel::threads())
}

fn full_size<P: Picture, O: Sample>(
    job: &Job,
    picture: &mut P,
    area: Rect,
    converter: &Converter,
    out: &mut [[O; 4]],
) -> Result<()> {
    let (width, spares) = (area.width(), parallel::Spares::default());
    let band_rows = picture.band_rows(width);
    let wave_rows = wave_rows(picture, band_rows);
    for (wave, out) in area.bands(wave_rows).zip(out.chunks_mut(width.saturating_mul(wave_rows))) {
        picture.prepare(job, wave)?;
        let bands = wave.bands(band_rows).zip(out.chunks_mut(width * band_rows));
        parallel::for_each_with(job, &spares, bands, |scratch, (band, out)| {
            let mut rows = out.chunks_mut(width);
            picture.rows(job, band, scratch, &mut |planes| {
                rows.next().into_iter().for_each(|row| converter.row(planes, row));
                Ok(())
            })
        })?;
    }
    Ok(())
}
