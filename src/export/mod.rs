//! Nodes on their way to image files: Generator's assets, animations, SVG, and pictures in the document's own colour.

mod animation;
mod asset;
pub mod names;
mod own_color;

pub use asset::{AssetInfo, assets};

use crate::base::{Error, Job, Result, require_full_build};
use crate::model::{Document, NodeId, ROOT};
use crate::render::{self, Bitmap, ImageOptions};
use names::Sizing;

/// What the result's samples are.
#[derive(Clone, Copy, PartialEq, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Form {
    Pixels,
    /// Pixels that are clear or opaque, as in Generator's GIFs.
    Matted,
    /// The pixels of each frame in turn.
    Frames,
    Svg,
    /// A file in the document's own colour.
    Tiff,
    /// The same, left uncompressed for the host to turn into another format.
    PlainTiff,
}

#[derive(serde::Serialize)]
pub struct Exported {
    #[serde(flatten)]
    pub bitmap: Bitmap,
    /// Each frame's, in seconds.
    delays: Vec<f64>,
    repeats: u32,
}

fn picture(job: &Job, document: &Document, node: NodeId, options: &ImageOptions) -> Result<Bitmap> {
    match node {
        ROOT => render::image(job, document, options, || Ok(document)),
        _ => render::render(job, document, node, options),
    }
}

fn check_shows(document: &Document, node: NodeId, is_empty: bool) -> Result<()> {
    let label = if node == ROOT { "The document".into() } else { document.label(document.record(node)?) };
    if is_empty { Err(Error::not_found(format!("{label} has no pixels to export"))) } else { Ok(()) }
}

/// `sizing` makes it one of Generator's assets.
pub fn export(
    job: &Job,
    document: &Document,
    node: NodeId,
    options: ImageOptions,
    form: Form,
    sizing: Option<Sizing>,
) -> Result<Exported> {
    if form != Form::Pixels || sizing.is_some() {
        require_full_build()?;
    }
    let options = match &sizing {
        Some(sizing) => asset::framed(job, document, node, sizing, options, form)?,
        None => options,
    };
    let page = sizing.and_then(|sizing| sizing.page);
    let pixels = |options: &ImageOptions| {
        let bitmap = picture(job, document, node, options)?;
        check_shows(document, node, bitmap.area.is_empty())?;
        match page {
            Some(page) => asset::on_page(job, bitmap, page),
            None => Ok(bitmap),
        }
    };
    let bitmap = match form {
        Form::Frames => return animation::frames(job, document, node, options),
        Form::Pixels => pixels(&options)?,
        Form::Matted => asset::matted(pixels(&options)?),
        Form::Tiff | Form::PlainTiff => own_color::tiff(job, document, &options, form == Form::Tiff, &pixels)?,
        Form::Svg => {
            let file = render::svg(job, document, node, &options)?;
            check_shows(document, node, file.area.is_empty())?;
            page.into_iter().fold(file, asset::svg_on_page)
        }
    };
    Ok(Exported { bitmap, delays: Vec::new(), repeats: 0 })
}
