//! From a text and the caller's fonts to outlines, which can be filled at any size.

mod breaking;
mod catalog;
mod color_glyph;
mod face;
mod filling;
mod fonts;
mod layout;
mod lettering;
mod shading;
mod shaping;
mod track;

pub use filling::Filling;
pub use fonts::{FontOptions, Fonts};
pub use lettering::{Lettering, Placed};

use crate::base::{Error, Job, Result, require_full_build};
use crate::model::text::{TextContent, TextKind, TextRun};
use face::Face;
use kurbo::{Affine, Point, Rect};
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

/// What a text has to fit in, besides its box or its path.
#[derive(Clone, Copy)]
pub struct Room {
    /// The least that its type may be scaled by.
    pub least_scale: f64,
    /// The longest that a line of point text may be, on the canvas.
    pub max_width: Option<f64>,
    /// Without such a width, what its lines have to end within.
    pub page: Option<Rect>,
}

impl Room {
    pub const ANY: Self = Self { least_scale: 1.0, max_width: None, page: None };

    fn holds(self, text: &TextContent, layout: &Layout) -> bool {
        let (to_canvas, lines) =
            (Affine::new(text.transform) * layout.to_text, layout.to_text.inverse().transform_rect_bbox(layout.bounds));
        let [start, origin, end] = [lines.x0, 0.0, lines.x1].map(|along| to_canvas * Point::new(along, 0.0));
        let is_on = |page: Rect, at: Point| page.inflate(0.01, 0.01).contains(at);
        match (self.max_width, self.page) {
            _ if text.kind != TextKind::Point => !layout.overflows && !layout.is_cramped,
            (Some(most), _) => start.distance(end) <= most,
            (None, page) => page.is_none_or(|page| !is_on(page, origin) || (is_on(page, start) && is_on(page, end))),
        }
    }
}

/// `text` takes its new bounds, and its new size if it has to shrink.
pub fn set(job: &Job, text: &mut TextContent, fonts: &mut Fonts, room: Room) -> Result<(Lettering, Setting)> {
    let _lease = job.lease(text.value.len() as u64 * CHARACTER_BYTES, "The text")?;
    check_lengths(text)?;

    // A run of nothing but breaks has nothing to draw, so its font need not be there.
    let shows = |run: &&TextRun| run.shows();
    let Some(first) = text.runs.iter().find(shows).map(|run| fonts.require(&run.font)).transpose()? else {
        return Ok(Default::default());
    };
    let faces = text.runs.iter().map(|run| match shows(&run) {
        true => fonts.require(&run.font),
        false => Ok(fonts.named(&run.font)?.unwrap_or_else(|| first.clone())),
    });
    let faces: Vec<Arc<Face>> = faces.collect::<Result<_>>()?;

    require_full_build()?;
    fonts.check_fallbacks()?;
    let (scale, layout) = shrink_to_fit(job, text, &faces, fonts, room)?;
    text.scale_type(scale);
    text.bounds = Some(layout.bounds.into());
    let overflow = match text.kind {
        TextKind::Box => {
            layout.overflows.then_some("its text overflows its box, and the lines that do not fit are not drawn")
        }
        TextKind::Path => layout.overflows.then_some("its text overflows its path, and what does not fit is not drawn"),
        TextKind::Point => {
            room.max_width.filter(|_| !room.holds(text, &layout)).map(|_| "its text is wider than maxWidth")
        }
    };
    overflow.map(|message| job.warn(Error::unsupported(message))).transpose()?;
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
    Ok((Lettering::new(job, text, &layout)?, Setting { scale, overflows: overflow.is_some() }))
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
    let curve = text.path.iter().flat_map(|path| path.segments.iter().flatten()).flat_map(|point| [point.x, point.y]);
    let is_sane =
        runs.chain(paragraphs).chain(frame).chain(curve).chain(text.transform).all(|number| number.abs() < 1e9);
    if is_sane { Ok(()) } else { Err(Error::corrupt("its text has a size or a place that cannot be drawn")) }
}

/// The largest scale at which the text fits, to within a two-hundredth, or else the least that is allowed.
fn shrink_to_fit(
    job: &Job,
    text: &TextContent,
    faces: &[Arc<Face>],
    fonts: &mut Fonts,
    room: Room,
) -> Result<(f64, Layout)> {
    let (fits, least) = (|layout: &Layout| room.holds(text, layout), room.least_scale);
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
