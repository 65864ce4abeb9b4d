//! From placed glyphs to outlines on the canvas, through the warp and the transform.

use super::color_glyph::{self, Layers};
use super::layout::Layout;
use super::shading::Shading;
use super::shaping::{Cluster, FAUX_BOLD};
use crate::base::{Error, Job, Lease, Rect, Result};
use crate::model::text::{AntiAlias, TextContent, TextRun};
use crate::model::values::Color;
use crate::raster::{stroke::subpaths, warp::Envelope};
use kurbo::{Affine, BezPath, PathEl, Point, Shape as _, Vec2};
use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

/// How far faux italic leans, across for each unit up.
const SLANT: f64 = 0.2;
/// Small shapes are quicker to fill than one large one, whose every row is cut at every corner in it.
const CLUSTERS_IN_A_SHAPE: usize = 16;

/// Outlines of one colour, which are filled by the non-zero rule.
pub struct Ink {
    pub path: BezPath,
    pub color: Color,
    /// The paint of a glyph that has its own.
    pub shading: Option<Shading>,
}

/// Moves each point outwards, so that every stem grows by twice `by`. The outline runs clockwise.
fn embolden(outline: &BezPath, by: f64) -> BezPath {
    let mut flat = BezPath::new();
    kurbo::flatten(outline, 2e-4, |element| flat.push(element));
    let mut bold = BezPath::new();
    for contour in subpaths(flat.elements()) {
        let mut points: Vec<Point> = contour.iter().filter_map(PathEl::end_point).collect();
        points.dedup();
        if points.len() > 1 && points.first() == points.last() {
            points.pop();
        }
        let count = points.len();
        let outwards = |from: usize| -(points[(from + 1) % count] - points[from % count]).normalize().turn_90();
        for index in (0..count).filter(|_| count > 2) {
            let (before, after) = (outwards(index + count - 1), outwards(index));
            let moved = points[index] + (before + after) * (by / (1.0 + before.dot(after)).max(0.25));
            bold.push(if index == 0 { PathEl::MoveTo(moved) } else { PathEl::LineTo(moved) });
        }
    }
    bold
}

/// A glyph in ems. All run the same way round, so that none cancels another where they overlap.
fn glyph_outline(job: &Job, cluster: &Cluster, glyph: u32, run: &TextRun) -> Result<Layers> {
    if let Some(layers) = color_glyph::layers(job, &cluster.face, glyph)? {
        return Ok(layers);
    }
    let outline = cluster.face.outline(glyph);
    if cluster.face.is_colored(glyph) && !cluster.character.is_whitespace() {
        job.warn(Error::unsupported(
            "a glyph is not drawn in its own colours, since its font has them as SVG or damaged",
        ))?;
    } else if outline.is_none() {
        job.warn(Error::corrupt(format!(
            "the glyph for {:?} is damaged in its font, and is not drawn",
            cluster.character
        )))?;
    }
    let outline = outline.unwrap_or_default();
    let outline = if outline.area() < 0.0 { outline.reverse_subpaths() } else { outline };
    Ok(vec![(if run.faux_bold { embolden(&outline, FAUX_BOLD / 2.0) } else { outline }, None)])
}

/// The underline and the strike of a cluster, along and across its line.
fn rules(cluster: &Cluster, run: &TextRun, is_vertical: bool) -> impl Iterator<Item = kurbo::Rect> {
    let (face, size) = (&cluster.face, run.font_size * run.vertical_scale);
    let (under, through) = (face.underline, face.strikethrough);
    // A vertical line is marked on its right, and struck down its middle.
    let (under, through) =
        if is_vertical { ((-0.5 - under.1, under.1), (-through.1 / 2.0, through.1)) } else { (under, through) };
    let lines = [run.underline.then_some(under), run.strikethrough.then_some(through)].into_iter().flatten();
    lines.map(move |(top, thickness)| {
        let top = top * size - run.baseline_shift;
        kurbo::Rect::new(0.0, top, cluster.advance, top + thickness * size).abs()
    })
}

fn outlines(job: &Job, text: &TextContent, layout: &Layout, leases: &mut Vec<Lease>) -> Result<Vec<Ink>> {
    let (mut inks, mut known, is_vertical) = (Vec::new(), HashMap::new(), layout.to_text != Affine::IDENTITY);
    let color = |placed: &(Point, Cluster)| text.runs[placed.1.run].color;
    for stretch in layout.clusters.chunk_by(|a, b| a.0.y == b.0.y && color(a) == color(b)) {
        // Where shapes abut, their coverage has to add up exactly, so a shape ends only after a plain space.
        let mut count = 0;
        let goes_on = |(_, last): &(Point, Cluster), _: &(Point, Cluster)| {
            let run = &text.runs[last.run];
            let ends = count >= CLUSTERS_IN_A_SHAPE && last.character == ' ' && !run.underline && !run.strikethrough;
            count = if ends { 0 } else { count + 1 };
            !ends
        };
        for clusters in stretch.chunk_by(goes_on) {
            let (mut path, color) = (BezPath::new(), color(&clusters[0]));
            for (pen, cluster) in clusters {
                job.check()?;
                let (run, half) = (&text.runs[cluster.run], cluster.advance / 2.0);
                let at_pen = match &layout.track {
                    Some(track) => track.frame_at(pen.x + half) * Affine::translate((-half, pen.y)),
                    None => layout.to_text * Affine::translate(pen.to_vec2()),
                };
                let turn = if cluster.is_upright { layout.to_text.inverse() } else { Affine::IDENTITY };
                let lean = Affine::skew(if run.faux_italic { -SLANT } else { 0.0 }, 0.0);
                let form = turn * Affine::scale_non_uniform(cluster.em.x, cluster.em.y) * lean;
                for &(glyph, offset) in &cluster.glyphs {
                    let layers = match known.entry((Arc::as_ptr(&cluster.face), glyph, run.faux_bold)) {
                        Entry::Occupied(entry) => entry.into_mut(),
                        Entry::Vacant(entry) => entry.insert(glyph_outline(job, cluster, glyph, run)?),
                    };
                    let (place, is_layered) =
                        (at_pen * Affine::translate(offset) * form, layers.iter().any(|(_, own)| own.is_some()));
                    for (outline, shading) in layers {
                        leases.push(job.lease(2 * size_of_val(outline.elements()) as u64, "The text's outlines")?);
                        match is_layered {
                            true => inks.push(Ink {
                                path: place * &*outline,
                                color,
                                shading: shading.as_ref().map(|it| it.through(place)),
                            }),
                            false => path.extend(outline.iter().map(|element| place * element)),
                        }
                    }
                }
                path.extend(
                    rules(cluster, run, is_vertical)
                        .flat_map(|rule| rule.path_elements(0.0))
                        .map(|element| at_pen * element),
                );
            }
            inks.push(Ink { path, color, shading: None });
        }
    }
    inks.retain(|ink| !ink.path.is_empty());
    Ok(inks)
}

/// Straight lines bend too, so they are cut into short ones first.
fn bend(
    job: &Job,
    path: &BezPath,
    envelope: &Envelope,
    frame: kurbo::Rect,
    leases: &mut Vec<Lease>,
) -> Result<BezPath> {
    const PIECES: f64 = 128.0;
    let share = |point: Point| Vec2::new((point.x - frame.x0) / frame.width(), (point.y - frame.y0) / frame.height());
    let (mut bent, mut start, mut last) = (BezPath::new(), Vec2::ZERO, Vec2::ZERO);
    let size = path.control_box().size();
    let tolerance = (size.min_side() * 2e-4).max(size.max_side() * 1e-6).max(1e-9);
    for contour in subpaths(path.elements()) {
        let before = bent.elements().len();
        kurbo::flatten(contour.iter().copied(), tolerance, |element| {
            let to = element.end_point().map_or(start, share);
            if let PathEl::MoveTo(_) = element {
                start = to;
                bent.move_to(envelope.at(to.x, to.y));
            } else {
                let pieces = ((to - last).hypot().min(1.0) * PIECES) as usize + 1;
                let steps = (1..=pieces).map(|piece| last.lerp(to, piece as f64 / pieces as f64));
                steps.for_each(|at| bent.line_to(envelope.at(at.x, at.y)));
            }
            last = to;
        });
        leases.push(job.lease(2 * size_of_val(&bent.elements()[before..]) as u64, "The text's outlines")?);
        job.check()?;
    }
    Ok(bent)
}

/// What a warp does to a small part of the text, as near as an affine transform comes.
fn flattened(envelope: &Envelope, frame: kurbo::Rect, part: kurbo::Rect) -> Affine {
    let at = |point: Point| envelope.at((point.x - frame.x0) / frame.width(), (point.y - frame.y0) / frame.height());
    let (centre, half) = (part.center(), (part.size().max_side() / 2.0).max(1e-6));
    let [across, down] =
        [Vec2::new(half, 0.0), Vec2::new(0.0, half)].map(|way| (at(centre + way) - at(centre - way)) / (2.0 * half));
    Affine::new([across.x, across.y, down.x, down.y, at(centre).x, at(centre).y]) * Affine::translate(-centre.to_vec2())
}

/// A text's outlines, in its own space.
#[derive(Default)]
pub struct Lettering {
    inks: Vec<Ink>,
    /// What a warp bends.
    frame: kurbo::Rect,
    _leases: Vec<Lease>,
}

/// The outlines on the canvas.
pub struct Placed {
    pub inks: Vec<Ink>,
    pub(super) anti_alias: AntiAlias,
}

impl Lettering {
    pub(super) fn new(job: &Job, text: &TextContent, layout: &Layout) -> Result<Self> {
        let mut leases = Vec::new();
        Ok(Self { inks: outlines(job, text, layout, &mut leases)?, frame: layout.bounds, _leases: leases })
    }

    /// The box of the glyphs, before any warp.
    pub fn ink_bounds(&self) -> kurbo::Rect {
        self.inks.iter().map(|ink| ink.path.bounding_box()).reduce(|all, next| all.union(next)).unwrap_or_default()
    }

    /// Takes them through the text's warp and transform.
    pub fn placed(&self, job: &Job, text: &TextContent) -> Result<Placed> {
        let (warp, to_canvas) = (text.warp.as_ref().filter(|_| !self.inks.is_empty()), Affine::new(text.transform));
        let envelope = job.salvage(warp.map(|warp| Envelope::new(warp, self.frame)).transpose())?.flatten();
        let mut leases = Vec::new();
        let place = |Ink { path, color, shading }: &Ink| -> Result<Ink> {
            let nearby = || {
                envelope
                    .as_ref()
                    .map_or(Affine::IDENTITY, |envelope| flattened(envelope, self.frame, path.control_box()))
            };
            let bent = match &envelope {
                Some(envelope) => bend(job, path, envelope, self.frame, &mut leases)?,
                None => path.clone(),
            };
            Ok(Ink {
                path: to_canvas * bent,
                color: *color,
                shading: shading.as_ref().map(|it| it.through(to_canvas * nearby())),
            })
        };
        Ok(Placed { inks: self.inks.iter().map(place).collect::<Result<_>>()?, anti_alias: text.anti_alias })
    }
}

impl Placed {
    pub fn bounds(&self) -> Rect {
        self.inks.iter().fold(Rect::default(), |all, ink| all.union(Rect::around(ink.path.bounding_box())))
    }
}
