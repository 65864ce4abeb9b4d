//! Setting text: the revision is laid out with the caller's fonts, drawn, and written.

mod breaking;
mod catalog;
mod face;
mod fonts;
mod layout;
mod raster;
mod shaping;

use crate::base::{Error, Job, Result};
use crate::model::edit::{LayerPixels, TextEdit};
use crate::model::text::{TextContent, TextDraft, TextKind, TextRun};
use crate::model::values::Bounds;
use crate::model::{Document, NodeId};
use crate::source::Span;
use face::Face;
use fonts::Fonts;
use layout::{Layout, lay_out};
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

/// About what a character takes while it is shaped and placed.
const CHARACTER_BYTES: u64 = 512;

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TextOptions {
    /// Files and folders. `None` stands for the next buffer.
    fonts: Vec<Option<PathBuf>>,
    system_fonts: bool,
    substitutes: HashMap<String, String>,
    fallback: Vec<String>,
    redraw: bool,
    /// The least that box text may be scaled by to make it fit.
    least_scale: f64,
}

/// How the text came out.
#[derive(Clone, Copy, serde::Serialize)]
pub struct Setting {
    pub scale: f64,
    pub overflows: bool,
}

/// `node` is the layer to change, or `None` for a new one.
pub fn prepare(
    job: &Job,
    document: &Document,
    node: Option<NodeId>,
    draft: &TextDraft,
    options: &TextOptions,
    buffers: Vec<Span>,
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
        draw(&drawing, document, &mut revision.new, options, buffers).map(Some)
    };
    let drawn = drawn.map_err(|error| error.within(&label))?;
    job.adopt(drawing.warnings().into_iter().map(|warning| warning.within(&label)))?;
    let (pixels, ink, setting) = match drawn {
        Some((pixels, ink, setting)) => (Some(pixels), Some(ink), setting),
        None => (None, None, Setting { scale: 1.0, overflows: false }),
    };
    Ok((TextEdit::new(job, document, node, &revision, ink, pixels)?, setting))
}

fn to_bounds(kurbo::Rect { x0: left, y0: top, x1: right, y1: bottom }: kurbo::Rect) -> Bounds {
    Bounds { left, top, right, bottom }
}

/// Gives the pixels and the box of the glyphs. `text` takes its new bounds, and its new size if it is shrunk.
fn draw(
    job: &Job,
    document: &Document,
    text: &mut TextContent,
    options: &TextOptions,
    buffers: Vec<Span>,
) -> Result<(LayerPixels, Bounds, Setting)> {
    let _lease = job.lease(text.value.len() as u64 * CHARACTER_BYTES, "The text")?;
    check_lengths(text)?;
    let mut fonts = Fonts::new(job, options, buffers)?;
    // A run of nothing but breaks has nothing to draw, so its font need not be there.
    let shows = |run: &&TextRun| run.text.chars().any(|character| character != '\n');
    let Some(first) = text.runs.iter().find(shows).map(|run| fonts.require(&run.font)).transpose()? else {
        return Ok((
            LayerPixels::empty(document.header()),
            Bounds::default(),
            Setting { scale: 1.0, overflows: false },
        ));
    };
    let faces = text.runs.iter().map(|run| match shows(&run) {
        true => fonts.require(&run.font),
        false => Ok(fonts.named(&run.font)?.unwrap_or_else(|| first.clone())),
    });
    let faces: Vec<Arc<Face>> = faces.collect::<Result<_>>()?;

    fonts.check_fallbacks()?;
    let (scale, layout) = shrink_to_fit(job, text, &faces, &mut fonts, options.least_scale)?;
    text.scale_type(scale);
    text.bounds = Some(to_bounds(layout.bounds));
    if layout.overflows {
        job.warn(Error::unsupported("its text overflows its box, and the lines that do not fit are not drawn"))?;
    }
    if !layout.missing.is_empty() {
        let missing: String = layout.missing.iter().collect();
        job.warn(Error::unsupported(format!(
            "no font has a glyph for '{}'; name one in fallback",
            missing.escape_debug()
        )))?;
    }
    if text.runs.iter().any(|run| run.drawing.is_stroked) {
        job.warn(Error::unsupported("the stroke in its character style is not drawn"))?;
    }
    let inks = raster::outlines(job, text, &layout)?;
    let pixels = raster::draw(job, document, text, &layout, &inks)?;
    Ok((pixels, to_bounds(raster::ink_bounds(&inks)), Setting { scale, overflows: layout.overflows }))
}

/// A file may hold any number, and layout multiplies several of them.
fn check_lengths(text: &TextContent) -> Result<()> {
    let runs = text.runs.iter().flat_map(|run| {
        [
            run.font_size,
            run.leading,
            run.tracking,
            run.kerning,
            run.horizontal_scale,
            run.vertical_scale,
            run.baseline_shift,
        ]
    });
    let paragraphs = text.paragraphs.iter().flat_map(|it| {
        [it.first_line_indent, it.start_indent, it.end_indent, it.space_before, it.space_after, it.auto_leading]
    });
    let frame = text.frame.into_iter().flat_map(|frame| [frame.left, frame.top, frame.right, frame.bottom]);
    let is_sane = runs.chain(paragraphs).chain(frame).chain(text.transform).all(|number| number.abs() < 1e9);
    if is_sane { Ok(()) } else { Err(Error::corrupt("its text has a size or a place that cannot be drawn")) }
}

/// The largest scale at which box text fits, to within a two-hundredth, or else the least that is allowed.
fn shrink_to_fit(
    job: &Job,
    text: &TextContent,
    faces: &[Arc<Face>],
    fonts: &mut Fonts,
    least: f64,
) -> Result<(f64, Layout)> {
    let fits = |layout: &Layout| !layout.overflows && !layout.is_cramped;
    let whole = lay_out(job, text, faces, fonts)?;
    if least >= 1.0 || fits(&whole) {
        return Ok((1.0, whole));
    }
    let mut scaled = |scale: f64| {
        let mut text = text.clone();
        text.scale_type(scale);
        lay_out(job, &text, faces, fonts).map(|layout| (scale, layout))
    };
    let (mut best, mut too_large) = (scaled(least)?, 1.0);
    while fits(&best.1) && too_large - best.0 > 0.005 * too_large {
        match scaled((best.0 + too_large) / 2.0)? {
            tried if fits(&tried.1) => best = tried,
            (scale, _) => too_large = scale,
        }
    }
    Ok(best)
}
