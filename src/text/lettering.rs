//! From placed glyphs to pixels: outlines, through the warp and the transform.

use super::layout::Layout;
use super::shaping::{Cluster, FAUX_BOLD};
use crate::base::{Error, Job, Lease, Rect, Result, Sample, parallel};
use crate::color::Profile;
use crate::model::text::{AntiAlias, TextContent, TextRun};
use crate::model::values::Color;
use crate::model::values::path::FillRule;
use crate::raster::planes::Planes;
use crate::raster::shape::{Sampling, Shape};
use crate::raster::warp::Envelope;
use kurbo::{Affine, BezPath, PathEl, Point, Shape as _, Vec2};
use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

const BAND_ROWS: usize = 64;
/// How far faux italic leans, across for each unit up.
const SLANT: f64 = 0.2;
/// Small shapes are quicker to fill than one large one, whose every row is cut at every corner in it.
const CLUSTERS_IN_A_SHAPE: usize = 16;

/// Outlines of one colour, in the text's own space.
struct Ink {
    path: BezPath,
    color: Color,
    _leases: Vec<Lease>,
}

/// Moves each point outwards, so that every stem grows by twice `by`. The outline runs clockwise.
fn embolden(outline: &BezPath, by: f64) -> BezPath {
    let mut flat = BezPath::new();
    kurbo::flatten(outline, 2e-4, |element| flat.push(element));
    let mut bold = BezPath::new();
    for contour in flat.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_))) {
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
fn glyph_outline(job: &Job, cluster: &Cluster, glyph: u32, run: &TextRun) -> Result<BezPath> {
    let outline = cluster.face.outline(glyph);
    if cluster.face.is_colored(glyph) && !cluster.character.is_whitespace() {
        job.warn(Error::unsupported(
            "glyphs with colours of their own, such as emoji, are not drawn in those colours",
        ))?;
    } else if outline.is_none() {
        job.warn(Error::corrupt(format!(
            "the glyph for {:?} is damaged in its font, and is not drawn",
            cluster.character
        )))?;
    }
    let outline = outline.unwrap_or_default();
    let outline = if outline.area() < 0.0 { outline.reverse_subpaths() } else { outline };
    Ok(if run.faux_bold { embolden(&outline, FAUX_BOLD / 2.0) } else { outline })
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

fn outlines(job: &Job, text: &TextContent, layout: &Layout) -> Result<Vec<Ink>> {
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
            let (mut path, mut leases) = (BezPath::new(), Vec::new());
            for (pen, cluster) in clusters {
                job.check()?;
                let (run, at_pen) = (&text.runs[cluster.run], layout.to_text * Affine::translate(pen.to_vec2()));
                let turn = if cluster.is_upright { layout.to_text.inverse() } else { Affine::IDENTITY };
                let lean = Affine::skew(if run.faux_italic { -SLANT } else { 0.0 }, 0.0);
                let form = turn * Affine::scale_non_uniform(cluster.em.x, cluster.em.y) * lean;
                for &(glyph, offset) in &cluster.glyphs {
                    let outline = match known.entry((Arc::as_ptr(&cluster.face), glyph, run.faux_bold)) {
                        Entry::Occupied(entry) => entry.into_mut(),
                        Entry::Vacant(entry) => entry.insert(glyph_outline(job, cluster, glyph, run)?),
                    };
                    leases.push(job.lease(2 * size_of_val(outline.elements()) as u64, "The text's outlines")?);
                    let place = at_pen * Affine::translate(offset) * form;
                    path.extend(outline.iter().map(|element| place * element));
                }
                path.extend(
                    rules(cluster, run, is_vertical)
                        .flat_map(|rule| rule.path_elements(0.0))
                        .map(|element| at_pen * element),
                );
            }
            inks.push(Ink { path, color: color(&clusters[0]), _leases: leases });
        }
    }
    inks.retain(|ink| !ink.path.is_empty());
    Ok(inks)
}

/// Straight lines bend too, so they are cut into short ones first.
fn bend(path: &BezPath, envelope: &Envelope, frame: kurbo::Rect) -> BezPath {
    const PIECES: f64 = 128.0;
    let share = |point: Point| Vec2::new((point.x - frame.x0) / frame.width(), (point.y - frame.y0) / frame.height());
    let (mut bent, mut start, mut last) = (BezPath::new(), Vec2::ZERO, Vec2::ZERO);
    let size = path.control_box().size();
    kurbo::flatten(path, (size.min_side() * 2e-4).max(size.max_side() * 1e-6).max(1e-9), |element| {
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
    bent
}

/// A text's outlines, in its own space.
#[derive(Default)]
pub struct Lettering {
    inks: Vec<Ink>,
    /// What a warp bends.
    frame: kurbo::Rect,
}

/// The outlines on the canvas, which are filled by the non-zero rule.
pub struct Placed {
    pub paths: Vec<(BezPath, Color)>,
    anti_alias: AntiAlias,
}

/// The outlines on a grid of pixels, each with its colour and its opacity.
pub struct Filling {
    shapes: Vec<(Shape, [f32; 4], f32)>,
    anti_alias: AntiAlias,
}

impl Lettering {
    pub(super) fn new(job: &Job, text: &TextContent, layout: &Layout) -> Result<Self> {
        Ok(Self { inks: outlines(job, text, layout)?, frame: layout.bounds })
    }

    /// The box of the glyphs, before any warp.
    pub fn ink_bounds(&self) -> kurbo::Rect {
        self.inks.iter().map(|ink| ink.path.bounding_box()).reduce(|all, next| all.union(next)).unwrap_or_default()
    }

    /// Takes them through the text's warp and transform.
    pub fn placed(&self, job: &Job, text: &TextContent) -> Result<Placed> {
        let warp = text.warp.as_ref().filter(|_| !self.inks.is_empty());
        let envelope = job.salvage(warp.map(|warp| Envelope::new(warp, self.frame)).transpose())?.flatten();
        let place = |Ink { path, color, .. }: &Ink| {
            let path = envelope.as_ref().map_or_else(|| path.clone(), |envelope| bend(path, envelope, self.frame));
            (Affine::new(text.transform) * path, *color)
        };
        Ok(Placed { paths: self.inks.iter().map(place).collect(), anti_alias: text.anti_alias })
    }
}

impl Placed {
    pub fn bounds(&self) -> Rect {
        self.paths.iter().fold(Rect::default(), |all, (path, _)| all.union(Rect::around(path.bounding_box())))
    }

    pub fn filling(&self, job: &Job, view: Affine, profile: &Profile) -> Result<Filling> {
        let fill = |(path, color): &(BezPath, Color)| {
            let shape = Shape::new(job, &(view * path), FillRule::NonZero, Sampling::Fine)?;
            Ok((shape, color.samples(profile), color.alpha as f32))
        };
        Ok(Filling { shapes: self.paths.iter().map(fill).collect::<Result<_>>()?, anti_alias: self.anti_alias })
    }
}

impl Filling {
    pub fn bounds(&self) -> Rect {
        self.shapes.iter().fold(Rect::default(), |all, (shape, ..)| all.union(shape.bounds))
    }

    pub fn draw<S: Sample>(&self, job: &Job, planes: &mut Planes<S>) -> Result<()> {
        parallel::for_each(job, planes.bands(BAND_ROWS), |(band, mut planes)| self.cover(job, band, &mut planes))
    }

    /// `planes` are a clear alpha, and then any colours.
    pub fn cover<S: Sample>(&self, job: &Job, band: Rect, planes: &mut [&mut [S]]) -> Result<()> {
        let Some((_, first_color, _)) = self.shapes.first() else { return Ok(()) };
        // Where nothing shows, the first colour keeps the planes flat, and so small.
        for (plane, level) in planes[1..].iter_mut().zip(first_color) {
            plane.fill(S::from_unit(*level));
        }
        for (shape, color, opacity) in &self.shapes {
            let part = shape.bounds.intersect(band);
            if !part.is_empty() {
                shape.rows(job, part, |y, row| {
                    let covered = band.span_of(part, y).zip(row).filter(|(_, coverage)| **coverage > 0.0);
                    for (at, coverage) in covered {
                        lay_over(planes, at, color, opacity * smoothed(*coverage, self.anti_alias));
                    }
                })?;
            }
        }
        Ok(())
    }
}

/// Only Smooth gives a pixel just the area that is covered. The other methods darken edges.
fn smoothed(coverage: f32, method: AntiAlias) -> f32 {
    let darkening = match method {
        AntiAlias::None => return coverage.round(),
        AntiAlias::Smooth => 0.0,
        AntiAlias::Strong => 0.7,
        _ => 0.35,
    };
    coverage + darkening * coverage * (1.0 - coverage)
}

fn lay_over<S: Sample>(planes: &mut [&mut [S]], at: usize, color: &[f32; 4], alpha: f32) {
    let total = alpha + planes[0][at].unit() * (1.0 - alpha);
    if alpha > 0.0 {
        planes[0][at] = S::from_unit(total);
        for (plane, level) in planes[1..].iter_mut().zip(color) {
            plane[at] = S::from_unit(plane[at].unit() + (level - plane[at].unit()) * alpha / total);
        }
    }
}
