//! A caller's picture or document, on its way to being a smart object's contents or a displacement map.

use crate::base::{Depth, Error, Job, Result, Sample, with_sample};
use crate::format::Format;
use crate::model::Document;
use crate::model::filters::DisplacementMap;
use crate::model::linked::LinkedFile;
use crate::raster::artwork::Artwork;
use crate::raster::incoming::Rgba;
use crate::render::{self, ImageOptions};
use crate::source::Span;

/// Describes the next payloads. Without `rgba` there is one, which is a PSD or a PSB.
#[derive(serde::Deserialize)]
pub struct Given {
    rgba: Option<Rgba>,
    /// With an extension and a resolution, a second payload is the file that the pixels came from.
    file: Option<(String, f64)>,
}

pub enum Source {
    Document(Span),
    Pixels(Rgba, Span, Option<File>),
}

/// A file that can be embedded as it is.
pub struct File {
    bytes: Span,
    extension: String,
    /// Pixels per inch.
    pub resolution: f64,
}

impl Given {
    pub fn take(self, payloads: &mut impl Iterator<Item = Span>) -> Source {
        let first = payloads.next().unwrap_or_default();
        let file =
            self.file.and_then(|(extension, resolution)| Some(File { bytes: payloads.next()?, extension, resolution }));
        match self.rgba {
            Some(rgba) => Source::Pixels(rgba, first, file),
            None => Source::Document(first),
        }
    }
}

impl File {
    pub fn linked(self, id: String, stem: &str) -> LinkedFile {
        let file_type = match &*self.extension {
            "psd" => "8BPS",
            "psb" => "8BPB",
            "jpg" => "JPEG",
            "tif" => "TIFF",
            _ => "png ",
        };
        LinkedFile::new(id, format!("{stem}.{}", self.extension), file_type, self.bytes)
    }
}

/// Opens a document for `read`, and says whose its faults are.
fn opened<T>(job: &Job, bytes: Span, what: &str, read: impl FnOnce(&Job, &Document) -> Result<T>) -> Result<T> {
    let (reading, within) = (job.attempt(), |error: Error| error.within(what));
    let value = Document::open(&reading, bytes).and_then(|inner| read(&reading, &inner)).map_err(within)?;
    job.adopt(reading.warnings().into_iter().map(within)).map(|()| value)
}

impl Source {
    /// The picture and the file to embed. `fitted` gives the size to pad or crop to, if it does not do as it is.
    pub fn load(
        self,
        job: &Job,
        document: &Document,
        fitted: impl Fn([usize; 2]) -> Option<[usize; 2]>,
    ) -> Result<(Artwork, File)> {
        let (mut artwork, file) = match self {
            Self::Pixels(rgba, samples, file) => (rgba.artwork(job, Some(&samples))?, file),
            Self::Document(bytes) => opened(job, bytes.clone(), "The new contents", |job, inner| {
                let is_whole = fitted([inner.canvas().width(), inner.canvas().height()]).is_none();
                let keeps_numbers = is_whole && render::contents::shares_color(job, document, inner)?;
                let artwork =
                    render::contents::of_document(job, (document, inner), keeps_numbers, &ImageOptions::default())?;
                let extension = if inner.header().format == Format::Psb { "psb" } else { "psd" }.into();
                let resolution = inner.resolution(&job.lenient_attempt())?.horizontal;
                Ok((artwork, Some(File { bytes, extension, resolution })))
            })?,
        };
        job.lease(file.as_ref().map_or(0, |file| file.bytes.len()), "The new contents")?;
        // Photoshop stretches the whole file over the frame, so a picture of another shape is embedded as it is fitted.
        let size = fitted(artwork.size);
        artwork.centre_in(job, size.unwrap_or(artwork.size))?;
        let file = match file.filter(|_| size.is_none()) {
            Some(file) => file,
            None => File { bytes: artwork.to_png(job)?.into(), extension: "png".into(), resolution: 72.0 },
        };
        Ok((artwork, file))
    }

    /// Its first two channels, as they are stored.
    pub fn into_map(self, job: &Job) -> Result<DisplacementMap> {
        let (samples, depth, size) = match self {
            Self::Pixels(rgba, samples, _) => {
                (samples.read(job)?, rgba.depth, [rgba.bounds.width(), rgba.bounds.height()])
            }
            Self::Document(bytes) => opened(job, bytes, "The displacement map", |job, inner| {
                let options = ImageOptions { ignore_profile: true, spot_inks: Some(false), ..ImageOptions::default() };
                let bitmap = render::image(job, inner, &options, || Ok(inner))?;
                Ok((bytes::Bytes::from_owner(bitmap.samples), Depth::Eight, [bitmap.width, bitmap.height]))
            })?,
        };
        with_sample!(depth, T => {
            let pixels: &[[T; 4]] = bytemuck::try_cast_slice(&samples).unwrap_or_default();
            if pixels.is_empty() || size[0].checked_mul(size[1]) != Some(pixels.len()) {
                return Err(Error::out_of_range("Expected a displacement map of at least one pixel"));
            }
            let plane = |channel: usize| pixels.iter().map(|pixel| u8::from_unit(pixel[channel].unit())).collect();
            Ok(DisplacementMap { size, planes: [0, 1].map(plane) })
        })
    }
}
