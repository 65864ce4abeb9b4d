//! From rows of a picture to interleaved sRGB, at any size.

mod convert;
mod fit;
mod framing;
mod lanczos;
mod patch;
mod shrink;
pub mod trim;

pub use convert::Converter;
pub use fit::Fit;
pub use framing::Framing;
pub use patch::patch;

use crate::base::{Depth, Error, Job, Rect, Result, Sample, parallel, with_sample};
use crate::color::Space;
use crate::model::Document;
use crate::model::metadata::Resolution;
use crate::text::FontOptions;
use std::sync::Arc;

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

#[derive(Clone, Default, serde::Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct ImageOptions {
    pub width: Option<u32>,
    pub height: Option<u32>,
    pub fit: Fit,
    pub scale: Option<f64>,
    #[serde(default = "FontOptions::of_system")]
    pub fonts: Arc<FontOptions>,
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
    /// Settles what the options above would choose.
    #[serde(skip)]
    pub framing: Option<Framing>,
    /// In place of sRGB, the document's own first three channels, or with 1 its fourth.
    #[serde(skip)]
    pub sheet: Option<usize>,
    /// The layers clipped to a node come with it, and so do the adjustments above it.
    #[serde(skip)]
    pub is_asset: bool,
    /// The smart objects that the document lies within.
    #[serde(skip)]
    pub nesting: u8,
    /// What the document shares with its clones, if it has any.
    #[serde(skip)]
    pub last_picture: Option<Arc<super::LastPicture>>,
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

impl AsRef<[u8]> for Samples {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Eight(samples) => samples,
            Self::Sixteen(samples) => bytemuck::cast_slice(samples),
            Self::Float(samples) => bytemuck::cast_slice(samples),
        }
    }
}

/// Interleaved RGBA with straight alpha.
#[derive(serde::Serialize)]
pub struct Bitmap {
    /// Where the picture's corner lies on the canvas, before any change of size.
    pub left: i32,
    pub top: i32,
    pub width: usize,
    pub height: usize,
    pub source: Origin,
    /// Of these pixels, so not the document's if their size was changed.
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
        let bytes = self.samples.as_ref();
        let pixel = bytes.len() / (self.width * self.height).max(1);
        bytes.get(pixel..).is_none_or(|rest| bytes.starts_with(rest))
    }

    /// Makes opaque 8-bit pixels RGB, which spares the encoder a plane.
    pub fn drop_opaque_alpha(&mut self) {
        if let Samples::Eight(samples) = &mut self.samples
            && samples.as_chunks().0.iter().fold(u32::MAX, |all, pixel| all & u32::from_le_bytes(*pixel)) >> 24 == 255
        {
            let count = samples.len() / 4;
            for pair in 0..count / 2 {
                let both = u64::from_le(bytemuck::pod_read_unaligned(&samples[8 * pair..8 * pair + 8]));
                let joined = both & 0xff_ffff | both >> 32 << 24;
                samples[6 * pair..6 * pair + 8].copy_from_slice(&joined.to_le_bytes());
            }
            if count % 2 == 1 {
                samples.copy_within(4 * count - 4.., 3 * count - 3);
            }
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
    let framing = Framing::choose(job, document, picture, bounds, options)?;
    if framing.enlarges() {
        job.warn(Error::unsupported("The picture is enlarged from stored pixels"))?;
    }
    fill(job, document, picture, (framing.area, framing), options, source)
}

/// `drawn` is the framing's area in the picture's own pixels.
pub fn fill<P: Picture>(
    job: &Job,
    document: &Document,
    picture: &mut P,
    (drawn, framing): (Rect, Framing),
    options: &ImageOptions,
    source: Origin,
) -> Result<Bitmap> {
    if framing.area.is_empty() {
        return framing.bitmap(job, document, source, with_sample!(options.depth, O => Vec::<O>::new().into()));
    }
    job.foresee(picture.cost(drawn))?;
    let ([width, height], converter) = (framing.size, Converter::new(job, document, picture.layout(), options)?);
    with_sample!(options.depth, O => {
        let mut out = job.alloc_result::<O>(width as u64 * height as u64 * 4, "The picture")?;
        let pixels = out.as_chunks_mut().0;
        if (width, height) == (drawn.width(), drawn.height()) {
            full_size(job, picture, drawn, &converter, pixels)?;
        } else {
            shrink::shrink(job, picture, drawn, converter, pixels, width)?;
        }
        let mut out = out.into_vec();
        let kept = if framing.is_cut_last { trim::cut(&mut out, framing.pixels()) } else { framing.pixels() };
        framing.bitmap(job, document, source, out.into()).map(|bitmap| framing.cut_to(kept, bitmap))
    })
}

/// Whole bands, and enough of them to keep every thread busy.
pub fn wave_rows(picture: &impl Picture, band_rows: usize) -> usize {
    picture.wave_rows().next_multiple_of(band_rows * parallel::threads())
}

pub fn full_size<P: Picture, O: Sample>(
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
