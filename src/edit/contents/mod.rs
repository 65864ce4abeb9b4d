//! Replacing the contents of smart objects.

mod commit;
mod fit;
mod png;

pub use commit::ContentsEdit;
pub use fit::Fit;

use super::LayerPixels;
use crate::base::{Depth, Error, Job, Limit, Result, Sample, with_sample};
use crate::color::Space;
use crate::format::{Format, resource};
use crate::model::linked::LinkedFile;
use crate::model::smart_object::Placement;
use crate::model::{Document, NodeId};
use crate::raster::picture::{Picture, Shrunk};
use crate::raster::{planes::Planes, resample, warp::Mesh};
use crate::render::{self, ImageOptions, Samples};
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
    // Numbers that mean the same in both documents need no trip through sRGB, which would clip a wide gamut.
    let profile =
        |document: &Document| document.outline.resource(resource::ICC_PROFILE).map(|icc| icc.read(job)).transpose();
    let is_plain = |document: &Document| document.header().depth != Depth::ThirtyTwo;
    let shares_color = inner.header().color_mode == document.header().color_mode
        && matches!(document.header().color_mode.space(), Space::Rgb | Space::Gray)
        && is_plain(&inner)
        && is_plain(document)
        && profile(&inner)? == profile(document)?
        && options.fit.size(frame_of(job, document, node)?, inner.canvas().width(), inner.canvas().height()).is_none();
    let depth = if document.header().depth == Depth::Eight { Depth::Eight } else { Depth::Sixteen };
    let image = ImageOptions { depth, ignore_profile: shares_color, spot_inks: Some(false), ..ImageOptions::default() };
    let bitmap = render::image(&reading, &inner, &image, || Ok(&inner)).map_err(within)?;
    job.adopt(reading.warnings().into_iter().map(within))?;

    let extension = if inner.header().format == Format::Psb { "psb" } else { "psd" }.into();
    let resolution = inner.resolution(&job.lenient_attempt())?.horizontal;
    let (file, width, height) = (Some(File { bytes, extension, resolution }), bitmap.width, bitmap.height);
    let _lease = job.lease((width * height * 4 * depth.sample_bytes()) as u64, "The new contents")?;
    let target = Target { job, document, node, options, shares_color };
    match &bitmap.samples {
        Samples::Eight(samples) => target.fill(Picture::new(samples, width, height)?, file),
        Samples::Sixteen(samples) => target.fill(Picture::new(samples, width, height)?, file),
        Samples::Float(samples) => target.fill(Picture::new(samples, width, height)?, file),
    }
}

/// Contents from sRGB with straight alpha, and the file that it was decoded from if that can be embedded.
pub fn from_pixels<T: Sample>(
    job: &Job,
    document: &Document,
    node: NodeId,
    (rgba, width, height): (&[T], usize, usize),
    file: Option<File>,
    options: &ContentsOptions,
) -> Result<ContentsEdit> {
    let _lease =
        job.lease(size_of_val(rgba) as u64 + file.as_ref().map_or(0, |file| file.bytes.len()), "The new contents")?;
    Target { job, document, node, options, shares_color: false }.fill(Picture::new(rgba, width, height)?, file)
}

struct Target<'a> {
    job: &'a Job,
    document: &'a Document,
    node: NodeId,
    options: &'a ContentsOptions,
    /// The picture's numbers are already the document's.
    shares_color: bool,
}

impl Target<'_> {
    fn fill<T: Sample>(&self, picture: Picture<T>, file: Option<File>) -> Result<ContentsEdit> {
        let Self { job, document, .. } = *self;
        let (id, frame) = (document.placement_to_edit(job, self.node)?.id, frame_of(job, document, self.node)?);
        // Photoshop stretches the whole file over the frame, so a picture of another shape is embedded as it is fitted.
        let fitted = self.options.fit.size(frame, picture.width, picture.height);
        let picture = fitted.map_or(picture, |(width, height)| picture.centred_in(width, height));
        job.limits.check(
            Limit::Pixels,
            (picture.width as u64).saturating_mul(picture.height as u64),
            "The new image",
        )?;
        let file = match file.filter(|_| fitted.is_none()) {
            Some(file) => file,
            None => File { bytes: png::encode(job, &picture)?.into(), extension: "png".into(), resolution: 72.0 },
        };
        let size = [picture.width as f64, picture.height as f64];

        let (mut layers, mut shrunk) = (Vec::new(), None);
        for id in document.layers_showing(job, &id) {
            let mut record = document.editable(id)?;
            Placement::store_contents(job, &mut record, size, file.resolution)?;
            let Some(placement) = Placement::of(job, &record)? else { continue };
            let warn = |error: Error| job.warn(error.within(document.label(&record)));
            for filter in placement.filters.iter().filter(|filter| filter.enabled) {
                warn(Error::unsupported(format!(
                    "the smart filter {} is not applied",
                    crate::base::quoted(&filter.name)
                )))?;
            }
            let mesh = Mesh::new(job, &placement, &warn).map_err(|error| error.within(document.label(&record)))?;
            let steps = mesh.shrink_steps(size);
            let source = match shrunk.take().filter(|last: &Shrunk| last.steps == steps) {
                Some(last) => last,
                None => Shrunk::new(job, &picture, steps)?,
            };
            layers.push((id, placement.transform[0], self.draw(&mesh, shrunk.insert(source))?));
        }

        let old_name = document.linked_file(&id).map_or("Contents", |old| &old.info.name);
        let stem = self.options.name.as_deref().unwrap_or(old_name.rsplit_once('.').map_or(old_name, |(stem, _)| stem));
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

    fn draw(&self, mesh: &Mesh, source: &Shrunk) -> Result<LayerPixels> {
        let (job, header) = (self.job, self.document.header());
        let profile = (!self.shares_color).then(|| self.document.profile(job)).transpose()?;
        with_sample!(header.depth, S => {
            let mut planes = Planes::<S>::new(job, header, mesh.bounds())?;
            resample::draw(job, mesh, source, profile.as_deref(), &mut planes)?;
            LayerPixels::drawn(job, header, planes)
        })
    }
}
