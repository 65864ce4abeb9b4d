//! Setting text: the caller's draft is laid over the old text, drawn with the caller's fonts, and written.

mod commit;
mod draft;
mod inherit;
mod sheets;
mod txt2;
mod write;

pub use commit::{Entry, TextEdit};
pub use draft::{Revision, TextDraft};

use super::LayerPixels;
use crate::base::{Error, Job, Result};
use crate::model::text::{TextContent, TextKind};
use crate::model::values::Bounds;
use crate::model::{Document, NodeId};
use crate::text::{self, FontOptions, Fonts, Room, Setting};

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TextOptions {
    pub fonts: FontOptions,
    redraw: bool,
    /// The least that the type may be scaled by to make it fit.
    least_scale: f64,
    /// The longest that a line of point text may be, on the canvas.
    max_width: Option<f64>,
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
    } else {
        draw(&drawing, document, node, &mut revision.new, options).map(Some)
    };
    let drawn = drawn.map_err(|error| error.within(&label))?;
    job.adopt(drawing.warnings().into_iter().map(|warning| warning.within(&label)))?;
    let (pixels, ink, setting) = match drawn {
        Some((pixels, ink, setting)) => (Some(pixels), Some(ink), setting),
        None => (None, None, Setting::default()),
    };
    Ok((TextEdit::new(job, document, node, &revision, (ink, pixels), Entry::Own)?, setting))
}

/// Gives the pixels and the box of the glyphs.
fn draw(
    job: &Job,
    document: &Document,
    node: Option<NodeId>,
    text: &mut TextContent,
    options: &TextOptions,
) -> Result<(LayerPixels, Bounds, Setting)> {
    // The designer may have let the old text run off the page.
    let page = node.map_or(Ok(document.canvas()), |node| {
        document.page_of(job, node).map(|page| page.union(document.bounds(node)))
    })?;
    let room = Room { least_scale: options.least_scale, max_width: options.max_width, page: Some(page.real()) };
    let (lettering, mut setting) = text::set(job, text, &mut Fonts::new(job, &options.fonts)?, room)?;
    let filling = lettering.placed(job, text)?.filling(job, kurbo::Affine::IDENTITY, &document.profile(job)?)?;
    let pixels = LayerPixels::of_text(job, document.header(), &filling)?;
    if node.is_some() && text.kind == TextKind::Point && !page.grow(2).contains(pixels.bounds()) {
        setting.overflows = true;
        job.warn(Error::unsupported("its text runs off the canvas; shrinkToFit or maxWidth can keep it on"))?;
    }
    Ok((pixels, lettering.ink_bounds().into(), setting))
}
