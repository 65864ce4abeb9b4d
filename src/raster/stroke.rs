//! The outline of a stroke along a path.

use crate::model::shape::{LineAlignment, LineCap, LineJoin, ShapeStroke};
use crate::model::values::path::Subpath;
use kurbo::{BezPath, ParamCurve, PathEl, PathSeg, Point, Shape as _, StrokeOpts};

#[derive(Clone, Copy)]
pub struct Pen<'a> {
    pub stroke: &'a ShapeStroke,
    /// A stroke on one side of its path is drawn on both, and the other is cut away later.
    pub alignment: LineAlignment,
}

impl<'a> Pen<'a> {
    pub fn along(stroke: &'a ShapeStroke, subpaths: &[Subpath]) -> Self {
        // An open path has no inside.
        let is_open = subpaths.iter().all(|subpath| !subpath.closed);
        Self { stroke, alignment: if is_open { LineAlignment::Center } else { stroke.alignment } }
    }

    fn style(&self, width: f64) -> kurbo::Stroke {
        let cap = match self.stroke.cap {
            LineCap::Butt => kurbo::Cap::Butt,
            LineCap::Round => kurbo::Cap::Round,
            LineCap::Square => kurbo::Cap::Square,
        };
        let join = match self.stroke.join {
            LineJoin::Miter => kurbo::Join::Miter,
            LineJoin::Round => kurbo::Join::Round,
            LineJoin::Bevel => kurbo::Join::Bevel,
        };
        kurbo::Stroke::new(width).with_caps(cap).with_join(join).with_miter_limit(self.stroke.miter_limit)
    }

    fn outline(&self, path: &BezPath, width: f64) -> BezPath {
        kurbo::stroke(path, &self.style(width), &StrokeOpts::default(), tolerance(path, width))
    }

    pub fn solid(&self, path: &BezPath) -> BezPath {
        self.outline(path, self.stroke.width * if self.alignment == LineAlignment::Center { 1.0 } else { 2.0 })
    }

    /// A dash of no length still has its caps, which is how dots are drawn.
    fn dash_lengths(&self) -> Vec<f64> {
        self.stroke.dashes.iter().map(|dash| (dash * self.stroke.width).max(1e-3)).collect()
    }

    pub fn dash_count(&self, path: &BezPath) -> f64 {
        path.perimeter(1.0) / self.dash_lengths().iter().sum::<f64>() * self.stroke.dashes.len() as f64
    }

    /// For a stroke that has dashes.
    pub fn dashed(&self, path: &BezPath) -> BezPath {
        let (ShapeStroke { width, dash_offset, .. }, lengths) = (self.stroke, self.dash_lengths());
        let (width, period) = (*width, lengths.iter().sum::<f64>());
        let dashed = |path: &BezPath| {
            kurbo::dash(path.iter(), (dash_offset * width).rem_euclid(2.0 * period), &lengths).collect()
        };
        if self.alignment == LineAlignment::Center {
            return self.solid(&dashed(path));
        }
        let dashes = dashed(&subpaths(path.elements()).flat_map(from_lowest).collect());
        if self.stroke.cap == LineCap::Butt {
            return self.solid(&dashes);
        }
        // Caps keep the stroke's own width, so each dash is drawn beside the path.
        [-0.5, 0.5].into_iter().flat_map(|side| self.outline(&beside(&dashes, side * width), width)).collect()
    }
}

pub fn subpaths(path: &[PathEl]) -> impl Iterator<Item = &[PathEl]> {
    path.chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)))
}

/// To one side of a closed path, dashes run clockwise from its lowest knot.
fn from_lowest(subpath: &[PathEl]) -> BezPath {
    let subpath = BezPath::from_vec(subpath.to_vec());
    if subpath.elements().last() != Some(&PathEl::ClosePath) {
        return subpath;
    }
    let clockwise = if subpath.area() > 0.0 { subpath } else { subpath.reverse_subpaths() };
    let mut segments: Vec<PathSeg> = clockwise.segments().collect();
    let lowest = (0..segments.len()).max_by(|a, b| {
        let (a, b) = (segments[*a].start(), segments[*b].start());
        a.y.total_cmp(&b.y).then(b.x.total_cmp(&a.x))
    });
    segments.rotate_left(lowest.unwrap_or(0));
    BezPath::from_path_segments(segments.into_iter()).into_iter().chain([PathEl::ClosePath]).collect()
}

fn tolerance(path: &BezPath, width: f64) -> f64 {
    (path.control_box().size().max_side().max(width) * 1e-5).max(0.002)
}

/// Open subpaths, moved sideways.
fn beside(path: &BezPath, by: f64) -> BezPath {
    let (mut flat, mut moved) = (Vec::new(), BezPath::new());
    kurbo::flatten(path, tolerance(path, by.abs()), |element| flat.push(element));
    for subpath in subpaths(&flat) {
        let mut points: Vec<Point> = subpath.iter().filter_map(PathEl::end_point).collect();
        points.dedup();
        let Some(last) = points.len().checked_sub(2) else { continue };
        let normal = |line: usize| (points[line + 1] - points[line]).normalize().turn_90();
        for (index, point) in points.iter().enumerate() {
            let (before, after) = (normal(index.saturating_sub(1)), normal(index.min(last)));
            let point = *point + (before + after) * (by / (1.0 + before.dot(after)).max(0.25));
            moved.push(if index == 0 { PathEl::MoveTo(point) } else { PathEl::LineTo(point) });
        }
    }
    moved
}
