//! A TIFF with the document's own mode, numbers and profile.

use crate::base::{Depth, Error, Job, Result, Sample};
use crate::color::Space;
use crate::format::resource;
use crate::model::Document;
use crate::render::{Bitmap, ImageOptions, Samples};
use std::io::Cursor;
use tiff::encoder::colortype::{self, ColorType};
use tiff::encoder::{Compression, Predictor, Rational, TiffEncoder, TiffValue};
use tiff::tags::{ExtraSamples, PhotometricInterpretation, ResolutionUnit, Tag, Type};

struct File<'a> {
    job: &'a Job,
    space: Space,
    /// The first three channels with the alpha, and then any fourth.
    sheets: Vec<Bitmap>,
    icc: Option<bytes::Bytes>,
    is_compressed: bool,
}

pub fn tiff(
    job: &Job,
    document: &Document,
    options: &ImageOptions,
    is_compressed: bool,
    draw: &dyn Fn(&ImageOptions) -> Result<Bitmap>,
) -> Result<Bitmap> {
    let space = document.picture_space();
    let sheets =
        (0..space.channels().div_ceil(3)).map(|sheet| draw(&ImageOptions { sheet: Some(sheet), ..options.clone() }));
    let icc = document.outline.resource(resource::ICC_PROFILE).filter(|_| space != Space::Lab);
    let icc = if document.profile(job)?.is_broken { None } else { icc.map(|icc| icc.read(job)).transpose()? };
    let mut file = File { job, space, sheets: sheets.collect::<Result<_>>()?, icc, is_compressed };
    let bytes = match (space, &file.sheets[0].samples) {
        (Space::Gray, Samples::Eight(_)) => file.encode::<colortype::Gray8>(),
        (Space::Gray, Samples::Sixteen(_)) => file.encode::<colortype::Gray16>(),
        (Space::Gray, Samples::Float(_)) => file.encode::<colortype::Gray32Float>(),
        (Space::Cmyk, Samples::Eight(_)) => file.encode::<colortype::CMYK8>(),
        (Space::Cmyk, Samples::Sixteen(_)) => file.encode::<colortype::CMYK16>(),
        (Space::Cmyk, Samples::Float(_)) => Err(Error::unsupported("CMYK cannot be written at 32 bits")),
        (_, Samples::Eight(_)) => file.encode::<colortype::RGB8>(),
        (_, Samples::Sixteen(_)) => file.encode::<colortype::RGB16>(),
        (_, Samples::Float(_)) => file.encode::<colortype::RGB32Float>(),
    }?;
    Ok(Bitmap { samples: bytes.into(), ..file.sheets.swap_remove(0) })
}

impl File<'_> {
    /// A PSD counts the lack of ink, and offsets Lab's a and b. A TIFF counts ink, and gives them a sign.
    fn as_in_tiff<T: Sample>(&self, channel: usize, level: T) -> T {
        match self.space {
            Space::Cmyk => T::from_unit(1.0 - level.unit()),
            Space::Lab if channel > 0 && T::DEPTH == Depth::Eight => (level.to::<u8>() ^ 0x80).to(),
            Space::Lab if channel > 0 => (level.to::<u16>() ^ 0x8000).to(),
            _ => level,
        }
    }

    fn encode<C: ColorType<Inner: Sample>>(&self) -> Result<Vec<u8>>
    where
        [C::Inner]: TiffValue,
    {
        let sheets: Vec<&[[C::Inner; 4]]> =
            self.sheets.iter().map(|sheet| bytemuck::cast_slice(sheet.samples.as_ref())).collect();
        let (colors, has_alpha) = (self.space.channels(), sheets[0].iter().any(|pixel| pixel[3].unit() < 1.0));
        let channels = colors + usize::from(has_alpha);
        let mut samples = self.job.alloc::<C::Inner>((sheets[0].len() * channels) as u64, "The TIFF")?;
        let _lease = self.job.lease(2 * size_of_val(&samples[..]) as u64, "The TIFF")?;
        for (index, out) in samples.chunks_mut(channels).enumerate() {
            (0..colors)
                .for_each(|channel| out[channel] = self.as_in_tiff(channel, sheets[channel / 3][index][channel % 3]));
            out[colors..].fill(sheets[0][index][3]);
        }
        self.job.check()?;

        let (Bitmap { width, height, resolution, .. }, mut out) = (&self.sheets[0], Cursor::new(Vec::new()));
        let per_inch = |ppi: f64| Rational { n: (ppi.clamp(0.1, 400_000.0) * 10_000.0).round() as u32, d: 10_000 };
        // The encoder's predictor takes no account of an extra sample.
        let is_predicted = self.is_compressed && !has_alpha && C::Inner::DEPTH != Depth::ThirtyTwo;
        let written = TiffEncoder::new(&mut out).and_then(|encoder| {
            let mut encoder = encoder
                .with_compression(if self.is_compressed { Compression::Lzw } else { Compression::Uncompressed })
                .with_predictor(if is_predicted { Predictor::Horizontal } else { Predictor::None });
            let mut image = encoder.new_image::<C>(*width as u32, *height as u32)?;
            image.resolution_unit(ResolutionUnit::Inch);
            image.x_resolution(per_inch(resolution.horizontal));
            image.y_resolution(per_inch(resolution.vertical));
            if has_alpha {
                image.extra_samples(&[ExtraSamples::UnassociatedAlpha])?;
            }
            if self.space == Space::Lab {
                image
                    .encoder()
                    .write_tag(Tag::PhotometricInterpretation, PhotometricInterpretation::CIELab.to_u16())?;
            }
            if let Some(icc) = &self.icc {
                let entry = image.encoder().write_entry_bytes(Type::UNDEFINED, icc)?;
                image.encoder().extend_from(&tiff::Directory::from_iter([(Tag::IccProfile, entry)]));
            }
            image.write_data(&samples)
        });
        written.map_err(|error| Error::unsupported(format!("A TIFF cannot hold the picture: {error}")))?;
        Ok(out.into_inner())
    }
}
