//! From the tree to pixels.
//!
//! A picture comes either from stored planes or from a `Scene`, which is the tree resolved for drawing. Both give rows
//! in the document's own colour, and `output` shrinks and converts them.

mod adjustments;
mod blend;
mod compose;
pub mod contents;
mod effects;
mod filters;
mod mask;
pub mod output;
mod paint;
pub mod placing;
mod preview;
mod scene;
mod spot_inks;
mod staging;
mod stored;
mod surface;
mod svg;
mod variants;
mod zoom;

pub use output::{Bitmap, Framing, ImageOptions, Origin, Samples};
pub use preview::{Preview, PreviewSource, preview};
pub use scene::{Builder, Scene};
pub use staging::measure;
pub use svg::svg;
pub use variants::LastPicture;

use crate::base::{Error, Job, Rect, Result, with_sample};
use crate::format::plane::Plane;
use crate::model::mask::MaskSettings;
use crate::model::{Document, NodeId, ROOT};
use output::Alpha;
use stored::Stored;

/// The stored composite, whatever state it is in.
pub fn composite(job: &Job, document: &Document, options: &ImageOptions) -> Result<Bitmap> {
    // Photoshop stores soft edges blended with white. Other programs may not, and only their pixels tell.
    let draw = |soft: Alpha, options: &ImageOptions| {
        with_sample!(document.header().depth, T => {
        let mut stored = Stored::<T>::composite(job, document, soft)?;
        let drawn = output::draw(job, document, &mut stored, document.canvas(), options, Origin::Composite);
        if stored.is_unmatted() { Ok(None) } else { drawn.map(Some) }
        })
    };
    // What tells may lie outside a region.
    let is_in_doubt =
        options.region.is_some() && !document.has_version_info() && document.transparency_channel(job)?.is_some();
    let is_matted = !is_in_doubt
        || draw(Alpha::Matted, &ImageOptions { width: Some(64), height: Some(64), ..Default::default() })?.is_some();
    let matted = if is_matted { draw(Alpha::Matted, options)? } else { None };
    let bitmap = if matted.is_some() { matted } else { draw(Alpha::Straight, options)? };
    spot_inks::print(job, document, bitmap.ok_or_else(|| Error::internal("The composite was not drawn"))?, options)
}

/// A node drawn from its layers.
pub fn render(job: &Job, document: &Document, node: NodeId, options: &ImageOptions) -> Result<Bitmap> {
    if document.is_flat() {
        // The image data of a file without layers is its Background, and not a preview of anything.
        return composite(job, document, options);
    }
    let staging::Staged { mut scene, framing, drawn } = staging::stage(job, document, node, options, false)?;
    let is_whole = node == ROOT && options.nesting == 0 && framing.area == document.canvas();
    let bitmap = match options.last_picture.as_ref().filter(|_| is_whole && framing.is_plain() && !framing.is_cut_last)
    {
        Some(last) => last.draw(job, document, &mut scene, framing, options)?,
        None => output::fill(job, document, &mut scene, (drawn, framing), options, Origin::Layers)?,
    };
    if node == ROOT { spot_inks::print(job, document, bitmap, options) } else { Ok(bitmap) }
}

/// The document as it looks: the stored composite where that is real, current, whole and large enough, and else its layers.
/// `with_layers` is called only if they are needed.
pub fn image<D: std::borrow::Borrow<Document>>(
    job: &Job,
    document: &Document,
    options: &ImageOptions,
    with_layers: impl FnOnce() -> Result<D>,
) -> Result<Bitmap> {
    let enlarges = options.framing.map_or(options.scale.is_some_and(|scale| scale > 1.0), Framing::enlarges);
    if document.is_stale || !document.has_composite || (enlarges && !document.nodes[ROOT].children.is_empty()) {
        let document = with_layers()?;
        let document = document.borrow();
        if !document.is_stale && document.nodes[ROOT].children.is_empty() {
            let cause = document.layer_damage.first().cloned().or(job.warnings().into_iter().next());
            let cause = cause.unwrap_or_else(|| Error::corrupt("it has no layers"));
            return Err(cause.within("The file has neither a composite nor layers that can be read"));
        }
        return render(job, document, ROOT, options);
    }
    let first = job.attempt();
    let stored = first.salvage(composite(&first, document, options))?;
    job.adopt(first.warnings())?;
    let stored = match stored {
        Some(whole) if !first.met_damage() => return Ok(whole),
        damaged => damaged,
    };
    let second = job.attempt();
    let drawn = second.salvage(with_layers().and_then(|document| {
        let document = document.borrow();
        let has_layers = !document.nodes[ROOT].children.is_empty();
        has_layers.then(|| render(&second, document, ROOT, options)).transpose()
    }))?;
    // Of two damaged pictures, the composite is the more likely to show something true, if it shows anything.
    match (drawn.flatten(), stored) {
        (Some(drawn), stored) if stored.as_ref().is_none_or(Bitmap::is_blank) || !second.met_damage() => {
            job.adopt(second.warnings()).map(|()| drawn)
        }
        (_, Some(stored)) => Ok(stored),
        _ => Err(first.warnings().pop().unwrap_or_else(|| Error::corrupt("The composite cannot be read"))),
    }
}

/// A layer's own stored pixels.
pub fn layer_pixels(job: &Job, document: &Document, node: NodeId, options: &ImageOptions) -> Result<Bitmap> {
    let record = document.record(node)?;
    with_sample!(document.header().depth, T => {
        output::draw(job, document, &mut Stored::<T>::layer(job, document, record)?, record.bounds, options, Origin::Layers)
    })
}

/// A pixel mask as opaque grey.
pub fn mask_pixels(job: &Job, document: &Document, node: NodeId, options: &ImageOptions) -> Result<Bitmap> {
    let record = document.record(node)?;
    let missing = || Error::not_found(format!("{} has no pixel mask", document.label(record)));
    let mask = MaskSettings::of(record)?.ok_or_else(missing)?;
    let plane = document.layer_plane(job, record, mask.channel)?.ok_or_else(missing)?;
    let options = ImageOptions { ignore_profile: true, ..options.clone() };
    with_sample!(plane.depth, T => {
        output::draw(job, document, &mut Stored::<T>::gray(plane, mask.bounds()), mask.bounds(), &options, Origin::Layers)
    })
}

pub fn pattern_pixels(job: &Job, document: &Document, index: usize, options: &ImageOptions) -> Result<Bitmap> {
    let pattern =
        document.patterns.get(index).ok_or_else(|| Error::not_found(format!("There is no pattern {index}")))?;
    let (planes, bounds) = (pattern.planes(job)?, Rect::sized(pattern.info.width, pattern.info.height));
    with_sample!(planes.depth, T => {
        output::draw(job, document, &mut Stored::<T>::pattern(pattern, planes), bounds, options, Origin::Layers)
    })
}

/// One plane's samples, just as stored.
pub fn channel(job: &Job, mut plane: Plane) -> Result<Samples> {
    with_sample!(plane.depth, T => Ok(plane.read_all::<T>(job)?.into_vec().into()))
}
