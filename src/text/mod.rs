//! From a text and the caller's fonts to outlines, which can be filled at any size.

mod breaking;
mod catalog;
mod face;
mod fonts;
mod layout;
mod lettering;
mod shaping;

pub use fonts::{FontOptions, Fonts};
pub use lettering::{Filling, Lettering, Placed};

use crate::base::{Error, Job, Result};
use crate::model::text::{TextContent, TextRun};
use face::Face;
use layout::{Layout, lay_out};
use std::sync::Arc;

/// About what a character takes while it is shaped and placed.
const CHARACTER_BYTES: u64 = 512;

/// How the text came out.
#[derive(Clone, Copy, serde::Serialize)]
pub struct Setting {
    pub scale: f64,
    pub overflows: bool,
}

impl Default for Setting {
    fn default() -> Self {
        Self { scale: 1.0, overflows: false }
    }
}

/// `text` takes its new bounds, and its new size if box text has to shrink, which it may do down to `least_scale`.
pub fn set(job: &Job, text: &mut TextContent, fonts: &mut Fonts, least_scale: f64) -> Result<(Lettering, Setting)> {
    let _lease = job.lease(text.value.len() as u64 * CHARACTER_BYTES, "The text")?;
    check_lengths(text)?;

    // A run of nothing but breaks has nothing to draw, so its font need not be there.
    let shows = |run: &&TextRun| run.text.chars().any(|character| character != '\n');
    let Some(first) = text.runs.iter().find(shows).map(|run| fonts.require(&run.font)).transpose()? else {
        return Ok(Default::default());
    };
    let faces = text.runs.iter().map(|run| match shows(&run) {
        true => fonts.require(&run.font),
        false => Ok(fonts.named(&run.font)?.unwrap_or_else(|| first.clone())),
    });
    let faces: Vec<Arc<Face>> = faces.collect::<Result<_>>()?;

    fonts.check_fallbacks()?;
    let (scale, layout) = shrink_to_fit(job, text, &faces, fonts, least_scale)?;
    text.scale_type(scale);
    text.bounds = Some(layout.bounds.into());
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
    Ok((Lettering::new(job, text, &layout)?, Setting { scale, overflows: layout.overflows }))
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
