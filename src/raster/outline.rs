//! Paths joined by boolean operations, and the strokes along them. They are joined sample by sample, so that shapes
//! which share an edge leave no seam.

use super::shape::{Sampling, Scan, Shape};
use super::spans::{Counts, Spans};
use crate::base::{Job, Rect, Result};
use crate::model::values::path::{PathOperation, Subpath};
use kurbo::{BezPath, Shape as _};

pub struct Outline {
    shapes: Vec<(PathOperation, Shape)>,
    sampling: Sampling,
    /// A first shape that subtracts or intersects has the whole canvas to work on.
    pub starts_filled: bool,
    inverted: bool,
    /// The box of the curves that add to it, which gradients are fitted to.
    pub frame: kurbo::Rect,
}

/// A stroke along an outline.
pub struct Line {
    pub all: Shape,
    /// Where there are several shapes, the solid line around each. Only what lies along the finished edge is kept.
    pub rims: Vec<Shape>,
}

/// The subpaths of each shape.
pub fn shapes_of(subpaths: &[Subpath]) -> impl Iterator<Item = &[Subpath]> {
    subpaths.chunk_by(|_, next| next.operation == PathOperation::Continue)
}

/// What the file says counts only where there is no shape.
pub fn is_filled_at_first(subpaths: &[Subpath], as_stored: bool) -> bool {
    let first = subpaths.first();
    first.map_or(as_stored, |first| matches!(first.operation, PathOperation::Subtract | PathOperation::Intersect))
}

pub fn curves(subpaths: &[Subpath]) -> BezPath {
    subpaths.iter().flat_map(Subpath::curve).collect()
}

fn joined(operation: PathOperation, so_far: bool, own: bool) -> bool {
    match operation {
        PathOperation::Subtract => so_far && !own,
        PathOperation::Intersect => so_far && own,
        PathOperation::Exclude => so_far != own,
        PathOperation::Combine | PathOperation::Continue => so_far || own,
    }
}

/// A shape that matters to a band.
struct Part<'a> {
    operation: PathOperation,
    shape: Scan<'a>,
    rim: Option<Scan<'a>>,
}

/// Goes down an outline's rows of samples.
struct Rows<'a> {
    outline: &'a Outline,
    parts: Vec<Part<'a>>,
    inside: Spans,
    /// The outline with its rims taken away, and with them added.
    shrunk: Spans,
    grown: Spans,
    spare: [Spans; 5],
}

impl<'a> Rows<'a> {
    fn new(outline: &'a Outline, rims: &'a [Shape], area: Rect) -> Self {
        let part = |(index, (operation, shape)): (usize, &'a (PathOperation, Shape))| {
            let rim = rims.get(index);
            let is_near = !rim.map_or(shape.bounds, |rim| rim.bounds.union(shape.bounds)).intersect(area).is_empty();
            (is_near || *operation == PathOperation::Intersect).then(|| Part {
                operation: *operation,
                shape: shape.scan(),
                rim: rim.map(Shape::scan),
            })
        };
        let (inside, shrunk, grown, spare) = Default::default();
        Self {
            outline,
            parts: outline.shapes.iter().enumerate().filter_map(part).collect(),
            inside,
            shrunk,
            grown,
            spare,
        }
    }

    fn go_to(&mut self, row: i64) {
        let Self { outline, inside, shrunk, grown, spare: [spare, least, most, first, second], .. } = self;
        [&mut *inside, shrunk, grown].into_iter().for_each(|spans| spans.fill(outline.starts_filled));
        for Part { operation, shape, rim } in &mut self.parts {
            let (own, rule) = (shape.at(row), |so_far, own| joined(*operation, so_far, own));
            if !own.is_empty() || *operation == PathOperation::Intersect {
                inside.update(own, spare, rule);
            }
            let Some(rim) = rim.as_mut().map(|rim| rim.at(row)) else { continue };
            let (least, most) =
                (least.join(own, rim, |own, rim| own && !rim), most.join(own, rim, |own, rim| own || rim));
            let (and_not, or) = (|a: bool, b: bool| a && !b, |a: bool, b: bool| a || b);
            if *operation == PathOperation::Exclude {
                first.join(least, grown, and_not);
                second.join(most, shrunk, and_not);
            }
            if matches!(operation, PathOperation::Subtract | PathOperation::Exclude) {
                shrunk.update(most, spare, and_not);
                grown.update(least, spare, and_not);
            } else {
                shrunk.update(least, spare, rule);
                grown.update(most, spare, rule);
            }
            if *operation == PathOperation::Exclude {
                shrunk.update(first, spare, or);
                grown.update(second, spare, or);
            }
        }
        if outline.inverted {
            inside.update(&Spans::default(), spare, |inside, _| !inside);
        }
    }

    fn work(&self) -> usize {
        let own: usize =
            self.parts.iter().map(|part| part.shape.work() + part.rim.as_ref().map_or(0, Scan::work)).sum();
        // Each shape is joined to all that came before it.
        own * (1 + self.parts.len() / 16)
    }
}

impl Outline {
    pub fn new(
        job: &Job,
        subpaths: &[Subpath],
        starts_filled: bool,
        inverted: bool,
        sampling: Sampling,
    ) -> Result<Self> {
        let (mut shapes, mut frames) = (Vec::new(), [None::<kurbo::Rect>; 2]);
        for parts in shapes_of(subpaths) {
            let (path, operation) = (curves(parts), parts[0].operation);
            let frame = &mut frames[usize::from(operation == PathOperation::Subtract)];
            if !path.is_empty() {
                *frame = Some(frame.map_or(path.bounding_box(), |frame| frame.union(path.bounding_box())));
            }
            shapes.push((operation, Shape::new(job, &path, parts[0].fill_rule, sampling)?));
        }
        let starts_filled = is_filled_at_first(subpaths, starts_filled);
        Ok(Self { shapes, sampling, starts_filled, inverted, frame: frames[0].or(frames[1]).unwrap_or_default() })
    }

    /// A rectangle outside which nothing is covered.
    pub fn bounds(&self) -> Rect {
        let start = if self.starts_filled { Rect::EVERYWHERE } else { Rect::default() };
        let bounds = self.shapes.iter().fold(start, |bounds, (operation, shape)| match operation {
            PathOperation::Subtract => bounds,
            PathOperation::Intersect => bounds.intersect(shape.bounds),
            _ => bounds.union(shape.bounds),
        });
        if self.inverted { Rect::EVERYWHERE } else { bounds }
    }

    pub fn cover(&self, job: &Job, area: Rect, out: &mut [f32]) -> Result<()> {
        let (mut rows, mut counts) = (Rows::new(self, &[], area), Counts::new(job, area, self.sampling)?);
        for (y, out) in area.rows().zip(out.chunks_mut(area.width().max(1))) {
            for row in self.sampling.rows_of(y) {
                rows.go_to(row);
                counts.add(&rows.inside);
            }
            counts.take(job, rows.work(), out)?;
        }
        Ok(())
    }

    /// Three coverages: of the outline, of the line inside it, and of the line outside it.
    pub fn cover_with(&self, job: &Job, line: &Line, area: Rect, mut outs: [&mut [f32]; 3]) -> Result<()> {
        let (mut rows, mut scan) = (Rows::new(self, &line.rims, area), line.all.scan());
        let counts = || Counts::new(job, area, self.sampling);
        let (mut counts, [mut edge, mut kept, mut side]) = ([counts()?, counts()?, counts()?], <[Spans; 3]>::default());
        for y in area.rows() {
            for row in self.sampling.rows_of(y) {
                rows.go_to(row);
                let mut drawn = scan.at(row);
                if !line.rims.is_empty() {
                    let edge = edge.join(&rows.grown, &rows.shrunk, |grown, shrunk| grown && !shrunk);
                    drawn = kept.join(drawn, edge, |line, edge| line && edge);
                }
                counts[0].add(&rows.inside);
                counts[1].add(side.join(drawn, &rows.inside, |line, inside| line && inside));
                counts[2].add(side.join(drawn, &rows.inside, |line, inside| line && !inside));
            }
            for (counts, out) in counts.iter_mut().zip(&mut outs) {
                counts.take(job, (rows.work() + scan.work()) / 2, &mut out[area.span_of(area, y)])?;
            }
        }
        Ok(())
    }
}
