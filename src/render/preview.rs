//! A picture of a file, from as little of it as will do.

use super::{Bitmap, ImageOptions, composite, image, render};
use crate::base::{Error, Job, Result};
use crate::model::metadata::EmbeddedThumbnail;
use crate::model::{Document, ROOT};
use crate::source::Span;

#[derive(Clone, Copy, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum PreviewSource {
    Auto,
    Composite,
    Layers,
    Embedded,
}

pub enum Preview {
    Drawn(Bitmap),
    Embedded(Embedded),
}

#[derive(serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Embedded {
    #[serde(flatten)]
    pub thumbnail: EmbeddedThumbnail,
    pixel_aspect_ratio: f64,
}

pub fn preview(job: &Job, source: Span, wanted: PreviewSource, options: &ImageOptions) -> Result<Preview> {
    let document = Document::open_composite(job, source)?;
    let pixel_aspect_ratio = document.pixel_aspect_ratio(job)?;
    let options = &ImageOptions { pixel_aspect_ratio: Some(pixel_aspect_ratio), ..options.clone() };
    let embedded = || {
        let thumbnail = document.embedded_thumbnail(job)?;
        Ok::<_, Error>(thumbnail.map(|thumbnail| Preview::Embedded(Embedded { thumbnail, pixel_aspect_ratio })))
    };
    let with_layers = || {
        let mut whole = document.clone();
        whole.read_layers(job).map(|()| whole)
    };
    let drawn = match wanted {
        PreviewSource::Auto => image(job, &document, options, with_layers),
        PreviewSource::Layers => render(job, &with_layers()?, ROOT, options),
        PreviewSource::Composite if document.has_composite => composite(job, &document, options),
        PreviewSource::Composite => Err(Error::not_found("The file was saved without a composite")),
        PreviewSource::Embedded => {
            let missing = || Error::not_found("The file has no embedded thumbnail");
            return embedded()?.ok_or_else(missing);
        }
    };
    match (drawn, wanted) {
        (Err(error), PreviewSource::Auto) if error.is_local() => match embedded()? {
            Some(thumbnail) => job.warn(error).map(|()| thumbnail),
            None => Err(error),
        },
        (Ok(blank), PreviewSource::Auto) if job.met_damage() && blank.is_blank() => {
            Ok(embedded()?.unwrap_or(Preview::Drawn(blank)))
        }
        (drawn, _) => drawn.map(Preview::Drawn),
    }
}
