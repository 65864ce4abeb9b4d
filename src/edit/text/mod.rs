//! Setting text: the caller's draft is laid over the old text, drawn with the caller's fonts, and written.

mod commit;
mod draft;
mod inherit;
mod sheets;
mod txt2;
mod write;

pub use commit::TextEdit;
pub use draft::{Revision, TextDraft};

use super::LayerPixels;
use crate::base::{Error, Job, Result, with_sample};
use crate::model::text::{TextContent, TextKind};
use crate::model::values::Bounds;
use crate::model::{Document, NodeId};
use crate::raster::planes::Planes;
use crate::text::{self, FontOptions, Fonts, Setting};

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TextOptions {
    pub fonts: FontOptions,
    redraw: bool,
    /// The least that box text may be scaled by to make it fit.
    least_scale: f64,
}

/// `node` is the layer to change, or `None` for a new one.
pub fn prepare(
    job: &Job,
    document: &Document,
    node: Option<NodeId>,
    draft: &TextDraft,
    options: &TextOptions,
) -> Result<(TextEdit, Setting)> {
    document.check_can_have_layers()?;
    let old = node.map_or_else(|| Ok(TextContent::blank()), |node| document.text_to_edit(job, node))?;
    let mut revision = draft.revise(job, old)?;
    let label = node.map_or_else(
        || Ok("The new layer".into()),
        |node| document.record(node).map(|record| document.label(record)),
    )?;

    let drawing = job.attempt();
    let drawn = if !options.redraw {
        drawing.warn(Error::unsupported("its text is not redrawn, so its pixels are out of date")).map(|()| None)
    } else if revision.new.kind == TextKind::Path {
        drawing.warn(Error::unsupported("text on a path is not drawn, so its pixels are out of date")).map(|()| None)
    } else {
        draw(&drawing, document, &mut revision.new, options).map(Some)
    };
    let drawn = drawn.map_err(|error| error.within(&label))?;
    job.adopt(drawing.warnings().into_iter().map(|warning| warning.within(&label)))?;
    let (pixels, ink, setting) = match drawn {
        Some((pixels, ink, setting)) => (Some(pixels), Some(ink), setting),
        None => (None, None, Setting::default()),
    };
    Ok((TextEdit::new(job, document, node, &revision, ink, pixels)?, setting))
}

/// Gives the pixels and the box of the glyphs.
fn draw(
    job: &Job,
    document: &Document,
    text: &mut TextContent,
    options: &TextOptions,
) -> Result<(LayerPixels, Bounds, Setting)> {
    let (lettering, setting) = text::set(job, text, &mut Fonts::new(job, &options.fonts)?, options.least_scale)?;
    let (header, filling) = (
        document.header(),
        lettering.placed(job, text)?.filling(job, kurbo::Affine::IDENTITY, &*document.profile(job)?)?,
    );
    let pixels = with_sample!(header.depth, S => {
        let mut planes = Planes::<S>::new(job, header, filling.bounds())?;
        filling.draw(job, &mut planes)?;
        LayerPixels::drawn(job, header, planes)?
    });
    Ok((pixels, lettering.ink_bounds().into(), setting))
}
