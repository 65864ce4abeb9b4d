//! What smart objects show: nested documents, which are drawn here, and image files, which the host decodes.

use super::{ImageOptions, image};
use crate::base::{Depth, Error, Job, Result, argument, quoted};
use crate::color::Space;
use crate::format::resource;
use crate::model::Document;
use crate::raster::artwork::Artwork;
use crate::raster::incoming::Rgba;

/// No design nests so deep, and each level may multiply the work.
pub const DEEPEST: u8 = 8;
/// About the pixels that could be drawn in the time that opening or decoding even a tiny file takes.
pub const OPENING_COST: u64 = 4 << 20;

/// Whether two documents' numbers mean the same, and so need no trip through sRGB, which would clip or separate them.
pub fn shares_color(job: &Job, outer: &Document, inner: &Document) -> Result<bool> {
    let profile = |of: &Document| of.outline.resource(resource::ICC_PROFILE).map(|icc| icc.read(job)).transpose();
    Ok(inner.header().color_mode == outer.header().color_mode
        && outer.header().color_mode.space() != Space::Lab
        && [inner, outer].iter().all(|document| document.header().depth != Depth::ThirtyTwo)
        && profile(inner)? == profile(outer)?)
}

/// A nested document as it looks, in its own numbers or else in sRGB.
pub fn of_document(
    job: &Job,
    (outer, inner): (&Document, &Document),
    keeps_numbers: bool,
    options: &ImageOptions,
) -> Result<Artwork> {
    let depth = if outer.header().depth == Depth::Eight { Depth::Eight } else { Depth::Sixteen };
    let (mut sheets, mut size) = (Vec::new(), [0; 2]);
    for sheet in 0..if keeps_numbers { inner.picture_space().channels().div_ceil(3) } else { 1 } {
        let options =
            ImageOptions { depth, sheet: keeps_numbers.then_some(sheet), spot_inks: Some(false), ..options.clone() };
        let bitmap = image(job, inner, &options, || Ok(inner))?;
        size = [bitmap.width, bitmap.height];
        sheets.push(bytes::Bytes::from_owner(bitmap.samples));
    }
    Artwork::new(job, sheets, depth, size, !keeps_numbers)
}

pub struct Embedded {
    id: String,
    /// The pixels that it was asked to span.
    span: [f64; 2],
    pub artwork: Artwork,
    pub warnings: Vec<Error>,
}

impl Embedded {
    /// Contents that can be drawn at any size come with at least `span` pixels across and down.
    pub fn read(job: &Job, document: &Document, id: &str, span: [f64; 2], options: &ImageOptions) -> Result<Self> {
        let outside = || Error::unsupported("its contents are not in the document");
        let file = document.linked_file(id).map_err(|_| outside())?;
        let (bytes, name) = (file.data.as_ref().ok_or_else(outside)?, quoted(&file.info.name));
        job.spend(OPENING_COST)?;
        let reading = job.lenient_attempt();
        let artwork = if bytes.slice(0, 4).read(job)? != b"8BPS"[..] {
            let host = job.fetcher.as_ref();
            let decoded = host.map(|host| host.decode(bytes.read(job)?.into(), span)).transpose()?.flatten();
            let (json, samples) = decoded.ok_or_else(|| Error::unsupported(format!("{name} cannot be decoded")))?;
            argument::decode::<Rgba>(&argument::parse(&json)?)?.artwork(job, Some(&samples.into()))
        } else if options.nesting == DEEPEST {
            Err(Error::unsupported("its contents are nested too deep"))
        } else {
            // A file that is no PSD after all is only this layer's trouble.
            let unreadable = |error: Error| {
                if error.code() == crate::base::Code::NotPsd { Error::corrupt(error.to_string()) } else { error }
            };
            let inner = Document::open(&reading, bytes.clone()).map_err(unreadable)?;
            let scale = (span[0] / inner.canvas().width() as f64).max(span[1] / inner.canvas().height() as f64);
            let (fonts, text_gamma, nesting) = (options.fonts.clone(), options.text_gamma, options.nesting + 1);
            let scale = (scale > 1.001).then_some(scale);
            let options = ImageOptions {
                scale,
                fonts,
                text_gamma,
                nesting,
                is_asset: options.is_asset,
                ..ImageOptions::default()
            };
            of_document(&reading, (document, &inner), shares_color(job, document, &inner)?, &options)
        };
        job.pay_for(&reading)?;
        let warnings = reading.warnings().into_iter().map(|warning| warning.within(&name)).collect();
        Ok(Self { id: id.into(), span, artwork: artwork?, warnings })
    }

    pub fn serves(&self, id: &str, span: [f64; 2]) -> bool {
        self.id == id && (0..2).all(|axis| span[axis] <= 1.001 * self.span[axis].max(self.artwork.size[axis] as f64))
    }
}
