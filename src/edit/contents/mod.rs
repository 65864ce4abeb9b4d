//! Replacing the contents of smart objects.

mod commit;
mod fit;

pub use commit::ContentsEdit;
pub use fit::Fit;

use super::LayerPixels;
use crate::base::{Error, Job, Result, with_sample};
use crate::format::Format;
use crate::model::linked::LinkedFile;
use crate::model::smart_object::Placement;
use crate::model::{Document, NodeId};
use crate::raster::{artwork::Artwork, planes::Planes, warp::Mesh};
use crate::render::{self, ImageOptions};
use crate::source::Span;
use fit::Frame;

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ContentsOptions {
    pub fit: Fit,
    /// The name of the embedded file, without its extension.
    pub name: Option<String>,
}

/// A file that can be embedded as it is.
pub struct File {
    pub bytes: Span,
    pub extension: String,
    /// Pixels per inch.
    pub resolution: f64,
}

fn frame_of(job: &Job, document: &Document, node: NodeId) -> Result<Frame> {
    let placement = document.placement_to_edit(job, node)?;
    Ok(Frame::of(&placement, document.linked_file(&placement.id).ok().and_then(|file| file.designed_shape)))
}

/// Contents from a PSD or a PSB.
pub fn from_document(
    job: &Job,
    document: &Document,
    node: NodeId,
    bytes: Span,
    options: &ContentsOptions,
) -> Result<ContentsEdit> {
    document.placement_to_edit(job, node)?;
    let reading = job.attempt();
    let within = |error: Error| error.within("The new contents");
    let inner = Document::open(&reading, bytes.clone()).map_err(within)?;
    let (canvas, frame) = (inner.canvas(), frame_of(job, document, node)?);
    let is_whole = options.fit.size(frame, canvas.width(), canvas.height()).is_none();
    let keeps_numbers = is_whole && render::contents::shares_color(job, document, &inner)?;
    let artwork = render::contents::of_document(&reading, (document, &inner), keeps_numbers, &ImageOptions::default());
    let artwork = artwork.map_err(within)?;
    job.adopt(reading.warnings().into_iter().map(within))?;

    let extension = if inner.header().format == Format::Psb { "psb" } else { "psd" }.into();
    let resolution = inner.resolution(&job.lenient_attempt())?.horizontal;
    from_artwork(job, document, node, artwork, Some(File { bytes, extension, resolution }), options)
}

/// `file` is what the artwork was made from, if that can be embedded.
pub fn from_artwork(
    job: &Job,
    document: &Document,
    node: NodeId,
    mut artwork: Artwork,
    file: Option<File>,
    options: &ContentsOptions,
) -> Result<ContentsEdit> {
    let _lease = job.lease(file.as_ref().map_or(0, |file| file.bytes.len()), "The new contents")?;
    let (id, frame) = (document.placement_to_edit(job, node)?.id, frame_of(job, document, node)?);
    // Photoshop stretches the whole file over the frame, so a picture of another shape is embedded as it is fitted.
    let fitted = options.fit.size(frame, artwork.size[0], artwork.size[1]);
    artwork.centre_in(job, fitted.map_or(artwork.size, Into::into))?;
    let file = match file.filter(|_| fitted.is_none()) {
        Some(file) => file,
        None => File { bytes: artwork.to_png(job)?.into(), extension: "png".into(), resolution: 72.0 },
    };
    let (size, header, profile) = (artwork.size.map(|side| side as f64), document.header(), document.profile(job)?);

    let mut layers = Vec::new();
    for id in document.layers_showing(job, &id) {
        let mut record = document.editable(id)?;
        Placement::store_contents(job, &mut record, size, file.resolution)?;
        let Some(placement) = Placement::of(job, &record)? else { continue };
        let warn = |error: Error| job.warn(error.within(document.label(&record)));
        for filter in placement.filters.iter().filter(|filter| filter.enabled) {
            warn(Error::unsupported(format!("the smart filter {} is not applied", crate::base::quoted(&filter.name))))?;
        }
        let mesh = Mesh::new(job, &placement, &warn).map_err(|error| error.within(document.label(&record)))?;
        let pixels = with_sample!(header.depth, S => {
            let mut planes = Planes::<S>::new(job, header, mesh.bounds())?;
            artwork.draw(job, &mesh, &profile, &mut planes)?;
            LayerPixels::drawn(job, header, planes)?
        });
        layers.push((id, placement.transform[0], pixels));
    }

    let old_name = document.linked_file(&id).map_or("Contents", |old| &old.info.name);
    let stem = options.name.as_deref().unwrap_or(old_name.rsplit_once('.').map_or(old_name, |(stem, _)| stem));
    let file_type = match &*file.extension {
        "psd" => "8BPS",
        "psb" => "8BPB",
        "jpg" => "JPEG",
        "tif" => "TIFF",
        _ => "png ",
    };
    Ok(ContentsEdit {
        file: LinkedFile {
            designed_shape: frame.designed,
            ..LinkedFile::new(id, format!("{stem}.{}", file.extension), file_type, file.bytes)
        },
        size,
        resolution: file.resolution,
        layers,
    })
}
