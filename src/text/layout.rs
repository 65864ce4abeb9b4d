//! Stacks lines, and gives each cluster its place.
//!
//! Places are along the line and across the lines, so that horizontal and vertical text are laid out alike.

use super::breaking::{Breaker, SLACK, hangs, is_space};
use super::face::Face;
use super::fonts::Fonts;
use super::shaping::{Cluster, Shaper, is_line_break};
use super::track::Track;
use crate::base::{Job, Result};
use crate::model::smart_object::Orientation;
use crate::model::text::{Justification, Paragraph, TextContent, TextRun};
use kurbo::{Affine, Point, Rect};
use std::sync::Arc;
use unicode_bidi::{BidiInfo, Level};

pub struct Layout {
    pub clusters: Vec<(Point, Cluster)>,
    /// From along and across the lines to the text's own space.
    pub to_text: Affine,
    /// The curve that the one line is bent along.
    pub track: Option<Track>,
    /// The room that the lines take, in the text's own space. It is what a warp bends.
    pub bounds: Rect,
    /// Some lines do not fit in the box, and are left out.
    pub overflows: bool,
    /// A word was cut in two, or the last line reaches out of the box.
    pub is_cramped: bool,
    pub missing: Vec<char>,
}

struct Composer<'a> {
    runs: &'a [TextRun],
    faces: &'a [Arc<Face>],
    is_vertical: bool,
    frame: Option<Rect>,
    /// The last baseline, and the space owed to the paragraph after it.
    baseline: Option<f64>,
    gap: f64,
    room: Option<Rect>,
    layout: Layout,
}

fn width(clusters: &[Cluster]) -> f64 {
    clusters.iter().map(|cluster| cluster.advance).sum()
}

/// `faces` has the font of each run.
pub fn lay_out(job: &Job, text: &TextContent, faces: &[Arc<Face>], fonts: &mut Fonts) -> Result<Layout> {
    let (is_vertical, track) = (text.orientation == Orientation::Vertical, text.path.as_ref().map(Track::new));
    let to_text = if is_vertical { Affine::new([0.0, 1.0, -1.0, 0.0, 0.0, 0.0]) } else { Affine::IDENTITY };
    let frame = text.frame.map(|at| to_text.inverse().transform_rect_bbox(at.real()));
    let frame = track.as_ref().map(|track| Rect::new(0.0, 0.0, track.length(), 0.0)).or(frame);
    let (clusters, missing) = Default::default();
    let layout = Layout { clusters, to_text, track, bounds: Rect::ZERO, overflows: false, is_cramped: false, missing };
    let runs = &text.runs[..];
    let mut composer = Composer { runs, faces, is_vertical, frame, baseline: None, gap: 0.0, room: None, layout };
    let mut shaper = Shaper { job, fonts, runs, faces, is_vertical, missing: Vec::new() };

    let ends: Vec<usize> =
        runs.iter().scan(0, |end, run| Some(*end + run.text.len()).inspect(|new| *end = *new)).collect();
    let mut start = 0;
    for paragraph in &text.paragraphs {
        let run_at = |at: usize| ends.partition_point(|end| *end <= start + at).min(runs.len() - 1);
        let characters = paragraph.text.trim_end_matches('\n');
        let (clusters, is_rtl) = shaper.paragraph(characters, run_at)?;
        if !composer.paragraph(job, paragraph, clusters, is_rtl, run_at(0))? {
            composer.layout.overflows |= !text.value[start + paragraph.text.len()..].trim().is_empty();
            break;
        }
        start += paragraph.text.len();
    }
    let bounds = to_text.transform_rect_bbox(composer.room.or(frame).unwrap_or_default());
    let on_curve = text.bounds.or(text.frame).filter(|_| text.path.is_some());
    let bounds = on_curve.map_or(bounds, |at| at.real());
    Ok(Layout { bounds, missing: shaper.missing, ..composer.layout })
}

impl Composer<'_> {
    /// Gives `false` once the box is full. `own_run` sizes a line that is empty.
    fn paragraph(
        &mut self,
        job: &Job,
        style: &Paragraph,
        mut clusters: Vec<Cluster>,
        is_rtl: bool,
        own_run: usize,
    ) -> Result<bool> {
        let breaker =
            Breaker::new(style, self.runs, self.frame.is_some() && !self.is_vertical && self.layout.track.is_none());
        let mut start = 0;
        self.gap += style.space_before;
        loop {
            job.check()?;
            let first_indent = style.start_indent + if start == 0 { style.first_line_indent } else { 0.0 };
            let (before, after) =
                if is_rtl { (style.end_indent, first_indent) } else { (first_indent, style.end_indent) };
            let (from, to) = self.frame.map_or((before, -after), |frame| (frame.x0 + before, frame.x1 - after));
            let measure = if self.frame.is_some() { to - from } else { f64::INFINITY };
            let line = breaker.next_line(&mut clusters[start..], measure);
            let end = start + line.len;
            self.layout.is_cramped |= line.cuts_word;
            let is_last =
                end == clusters.len() && !clusters[start..end].last().is_some_and(|last| is_line_break(last.character));
            let Some(baseline) = self.next_baseline(&clusters[start..end], style, own_run) else {
                self.layout.overflows = !clusters[start..].iter().all(is_space);
                return Ok(false);
            };
            let mut line: Vec<Cluster> = clusters[start..end].iter().cloned().chain(line.hyphen).collect();
            self.align_sizes(&mut line);
            self.place(&mut line, style, is_last, is_rtl, Rect::new(from, baseline, to, baseline));
            if is_last {
                self.gap = style.space_after;
                return Ok(true);
            }
            start = end;
        }
    }

    /// `None` if the line falls outside the box.
    fn next_baseline(&mut self, line: &[Cluster], style: &Paragraph, own_run: usize) -> Option<f64> {
        let most = |measure: &dyn Fn(&TextRun, &Face) -> f64| {
            let all = line.iter().map(|cluster| measure(&self.runs[cluster.run], &cluster.face));
            all.reduce(f64::max).unwrap_or_else(|| measure(&self.runs[own_run], &self.faces[own_run]))
        };
        let tallest =
            |share: &dyn Fn(&Face) -> f64| most(&|run, face| run.font_size * run.vertical_scale * share(face));
        let (ascent, descent, above, below) = if self.is_vertical {
            let (ink, em) =
                (tallest(&|face| if face.has_vertical_metrics { 0.5 } else { face.ascent / 2.0 }), tallest(&|_| 0.5));
            (ink, ink, em, em)
        } else {
            let em_top = tallest(&|face| (1.0 + face.cap_height) / 2.0);
            let ascent =
                tallest(&|face| if face.has_vertical_metrics { (1.0 + face.cap_height) / 2.0 } else { face.ascent });
            (ascent, tallest(&|face| face.descent), em_top, tallest(&|face| face.depth))
        };
        let leading = most(&|run, _| if run.auto_leading { run.font_size * style.auto_leading } else { run.leading });
        let baseline = match self.baseline {
            Some(_) if self.layout.track.is_some() => return None,
            None if self.layout.track.is_some() => 0.0,
            Some(last) => last + leading + self.gap,
            None => self.frame.map_or(0.0, |frame| frame.y0 + ascent),
        };
        if let Some(frame) = self.frame.filter(|_| self.layout.track.is_none()) {
            if baseline > frame.y1 + SLACK {
                return None;
            }
            self.layout.is_cramped |= !line.is_empty() && baseline + descent > frame.y1 + SLACK;
        }
        (self.baseline, self.gap) = (Some(baseline), 0.0);
        let room = self.room.or(self.frame).unwrap_or(Rect::new(f64::MAX, f64::MAX, f64::MIN, f64::MIN));
        self.room = Some(Rect { y0: room.y0.min(baseline - above), y1: room.y1.max(baseline + below), ..room });
        Some(baseline)
    }

    /// East Asian settings line up smaller type with the em of the largest, and not with its baseline.
    fn align_sizes(&self, line: &mut [Cluster]) {
        let height = |cluster: &Cluster| self.runs[cluster.run].font_size * self.runs[cluster.run].vertical_scale;
        let tallest = line.iter().map(height).fold(0.0, f64::max);
        for cluster in line {
            let Some(level) = self.runs[cluster.run].drawing.alignment else { continue };
            let baseline = if self.is_vertical { 0.5 } else { (1.0 - cluster.face.cap_height) / 2.0 };
            let drop = (baseline - level) * (tallest - height(cluster));
            cluster.glyphs.iter_mut().for_each(|(_, at)| at.y += drop);
        }
    }

    /// `track` is the baseline, from one indent to the other.
    fn place(&mut self, line: &mut [Cluster], style: &Paragraph, is_last: bool, is_rtl: bool, track: Rect) {
        use Justification::*;
        let is_boxed = self.frame.is_some();
        let is_dropped = |cluster: &Cluster| is_line_break(cluster.character) || is_boxed && is_space(cluster);
        let shown = line.iter().rposition(|cluster| !is_dropped(cluster)).map_or(0, |last| last + 1);
        let line = &mut line[..shown];
        let hang = |cluster: Option<&Cluster>| {
            cluster
                .filter(|cluster| is_boxed && style.hanging_punctuation && hangs(cluster))
                .map_or(0.0, |cluster| cluster.advance)
        };
        let (opening, closing) =
            (hang(line.first()), hang(line.last()) + line.last().map_or(0.0, |last| last.tracking));
        let (left, right) = if is_rtl {
            (hang(line.last()), opening + line.first().map_or(0.0, |first| first.tracking))
        } else {
            (opening, closing)
        };
        let spare = track.x1 + right - (track.x0 - left) - width(line);
        let is_justified = match style.justification {
            Left | Right | Center => false,
            JustifyAll => is_boxed,
            JustifyLeft | JustifyRight | JustifyCenter => is_boxed && !is_last,
        };
        let mut pen = track.x0 - left;
        if is_justified && line.len() > 1 {
            // Spaces take up the room. A line without any, as in CJK, spreads its characters.
            let (has_spaces, last) = (line.iter().any(is_space), if is_rtl { 0 } else { line.len() - 1 });
            let stretches =
                |index: usize, cluster: &Cluster| if has_spaces { is_space(cluster) } else { index != last };
            let count = line.iter().enumerate().filter(|(index, cluster)| stretches(*index, cluster)).count();
            let stretched = line.iter_mut().enumerate().filter(|(index, cluster)| stretches(*index, cluster));
            stretched.for_each(|(_, cluster)| cluster.advance += spare / count as f64);
        } else {
            pen += match style.justification {
                Left | JustifyLeft | JustifyAll => 0.0,
                Center | JustifyCenter => spare / 2.0,
                Right | JustifyRight => spare,
            };
        }
        if let Some(room) = self.room.as_mut().filter(|_| !is_boxed) {
            (room.x0, room.x1) = (room.x0.min(pen), room.x1.max(pen + width(line)));
        }
        let levels: Vec<Level> = line.iter().map(|cluster| cluster.level).collect();
        for index in BidiInfo::reorder_visual(&levels) {
            self.layout.clusters.push((Point::new(pen, track.y0), line[index].clone()));
            pen += line[index].advance;
        }
    }
}
