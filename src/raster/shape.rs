//! A path as coverage, the way that Photoshop's stored rasters show it to be made.
//!
//! A pixel has 17 by 15 samples, each at the centre of its cell, so its coverage is a count from 0 to 255. Points are
//! rounded to a 32nd of a cell, and a curve is cut where it turns back, and then halved until its control points are
//! within a cell of its chord. Rows are independent and sums are integers, so a pixel has the same value whatever band it is drawn in.

use super::spans::{Counts, Spans};
use crate::base::{Job, Lease, Limit, Rect, Result};
use crate::model::values::path::FillRule;
use kurbo::{BezPath, CubicBez, ParamCurve, ParamCurveExtrema, PathSeg, Point};

pub(super) const COLUMNS: i64 = 17;
/// The bits below the point in a place, which is counted in cells.
const FRACTION: u32 = 5;
const CELL: i64 = 1 << FRACTION;
const MOST_HALVINGS: u32 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sampling {
    Fine,
    /// Before CS6 there were five rows of samples, and points were first rounded to a 32nd of a pixel.
    Coarse,
}

type Place = [i64; 2];

/// Halves go up. `floor` would be a call, on processors that may lack the instruction.
#[inline(always)]
fn nearest(value: f64) -> i64 {
    let cut = (value + 0.5) as i64;
    cut.saturating_sub((cut as f64 > value + 0.5).into())
}

impl Sampling {
    pub(super) fn rows(self) -> i64 {
        if self == Self::Fine { 15 } else { 5 }
    }

    pub(super) fn rows_of(self, y: i32) -> std::ops::Range<i64> {
        i64::from(y) * self.rows()..(i64::from(y) + 1) * self.rows()
    }

    fn place(self, point: Point) -> Place {
        [(point.x, COLUMNS), (point.y, self.rows())].map(|(pixels, cells)| {
            let units = pixels.clamp(-f64::from(Rect::REACH), Rect::REACH.into()) * CELL as f64;
            if self == Self::Fine { nearest(units * cells as f64) } else { nearest(units) * cells }
        })
    }
}

struct Edge {
    /// The first row of samples that it crosses, and the one after the last.
    top: i64,
    bottom: i64,
    /// Where it crosses the first, in cells, and how far it moves with each.
    x: f64,
    slope: f64,
    winding: i32,
}

/// Curves that are filled together under one rule.
pub struct Shape {
    /// Sorted by their tops.
    edges: Vec<Edge>,
    rule: FillRule,
    sampling: Sampling,
    pub bounds: Rect,
    _lease: Lease,
}

fn is_flat(curve: [Place; 4]) -> bool {
    let [from, first, second, to] = curve.map(|place| place.map(|units| i128::from(units >> FRACTION)));
    let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    let length = dx.abs().max(dy.abs()) + dx.abs().min(dy.abs()) / 2;
    [first, second].into_iter().all(|[x, y]| {
        let (x, y) = (x - from[0], y - from[1]);
        // A chord of no length says nothing of a loop that leaves it.
        if length == 0 { x.abs().max(y.abs()) <= 1 } else { (dx * y - dy * x).abs() <= length }
    })
}

/// A curve in parts, cut where it turns back across or down.
fn monotonic(places: [Place; 4]) -> impl Iterator<Item = [Place; 4]> {
    let [p0, p1, p2, p3] = places.map(|[x, y]| Point::new(x as f64, y as f64));
    let curve = CubicBez { p0, p1, p2, p3 };
    curve.extrema_ranges().into_iter().map(move |range| {
        let CubicBez { p0, p1, p2, p3 } = curve.subsegment(range);
        [p0, p1, p2, p3].map(|point| [nearest(point.x), nearest(point.y)])
    })
}

fn flatten(curve @ [a, b, c, d]: [Place; 4], halvings: u32, line: &mut impl FnMut(Place, Place)) {
    if halvings == MOST_HALVINGS || is_flat(curve) {
        return line(a, d);
    }
    let mix =
        |[p, q, r, s]: [i64; 4]| [0, 1].map(|axis| (p * a[axis] + q * b[axis] + r * c[axis] + s * d[axis] + 4) >> 3);
    let middle = mix([1, 3, 3, 1]);
    flatten([a, mix([4, 4, 0, 0]), mix([2, 4, 2, 0]), middle], halvings + 1, line);
    flatten([middle, mix([0, 2, 4, 2]), mix([0, 0, 4, 4]), d], halvings + 1, line);
}

impl Edge {
    fn new(from: Place, to: Place) -> Option<Self> {
        let (upper, lower, winding) = if from[1] < to[1] { (from, to, 1) } else { (to, from, -1) };
        let [top, bottom] = [upper, lower].map(|[_, y]| (y + CELL / 2) >> FRACTION);
        let slope = (lower[0] - upper[0]) as f64 / (lower[1] - upper[1]) as f64;
        let x = (upper[0] as f64 + slope * (top * CELL + CELL / 2 - upper[1]) as f64) / CELL as f64;
        (top < bottom).then_some(Self { top, bottom, x, slope, winding })
    }

    /// The first column of samples to the right of it.
    fn column(&self, row: i64) -> i64 {
        nearest(self.x + self.slope * (row - self.top) as f64)
    }
}

impl Shape {
    /// Subpaths that are open are closed by a line.
    pub fn new(job: &Job, path: &BezPath, rule: FillRule, sampling: Sampling) -> Result<Self> {
        let (mut edges, rows) = (Vec::new(), sampling.rows());
        let elements = if path.is_finite() { path.elements() } else { &[] };
        for subpath in super::stroke::subpaths(elements) {
            for segment in kurbo::segments(subpath.iter().copied().chain([kurbo::PathEl::ClosePath])) {
                let mut line = |from, to| edges.extend(Edge::new(from, to));
                if let PathSeg::Line(straight) = segment {
                    line(sampling.place(straight.p0), sampling.place(straight.p1));
                } else {
                    let curve = segment.to_cubic();
                    let places = [curve.p0, curve.p1, curve.p2, curve.p3].map(|point| sampling.place(point));
                    monotonic(places).for_each(|part| flatten(part, 0, &mut line));
                }
                job.limits.check(Limit::Memory, 4 * size_of_val(&edges[..]) as u64, "A path")?;
                job.check()?;
            }
        }
        edges.sort_unstable_by_key(|edge| edge.top);
        let around = |edge: &Edge| {
            let (first, last) = (edge.column(edge.top), edge.column(edge.bottom - 1));
            [first.min(last), edge.top, first.max(last), edge.bottom]
        };
        let cells =
            edges.iter().map(around).reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]);
        let bounds = cells.map_or(Rect::default(), |[left, top, right, bottom]| {
            let pixel = |cell: i64, cells: i64| cell.div_euclid(cells) as i32;
            Rect::new(
                pixel(left, COLUMNS),
                pixel(top, rows),
                pixel(right - 1, COLUMNS) + 1,
                pixel(bottom - 1, rows) + 1,
            )
        });
        Ok(Self { _lease: job.lease(size_of_val(&edges[..]) as u64, "A path")?, edges, rule, sampling, bounds })
    }

    pub(super) fn scan(&self) -> Scan<'_> {
        Scan { waiting: &self.edges, rule: self.rule, active: Vec::new(), spans: Spans::default() }
    }

    /// Calls `emit` with the coverage of each row of `area`, from 0 to 1.
    pub fn rows(&self, job: &Job, area: Rect, mut emit: impl FnMut(i32, &[f32])) -> Result<()> {
        let (mut scan, mut counts) = (self.scan(), Counts::new(job, area, self.sampling)?);
        let mut out = job.alloc::<f32>(area.width() as u64, "A row")?;
        for y in area.rows() {
            self.sampling.rows_of(y).for_each(|row| counts.add(scan.at(row)));
            counts.take(job, scan.work(), &mut out)?;
            emit(y, &out);
        }
        Ok(())
    }
}

/// Goes down a shape's rows of samples.
pub(super) struct Scan<'a> {
    waiting: &'a [Edge],
    rule: FillRule,
    active: Vec<(i64, &'a Edge)>,
    spans: Spans,
}

/// Edges mostly keep their order from row to row. It gives up where they have not.
fn sort_nearly_sorted(active: &mut [(i64, &Edge)]) -> bool {
    let mut moves_left = 8 * active.len();
    for next in 1..active.len() {
        let own = active[next];
        if own.0 < active[next - 1].0 {
            let place = active[..next].partition_point(|(column, _)| *column <= own.0);
            let Some(left) = moves_left.checked_sub(next - place) else { return false };
            active.copy_within(place..next, place + 1);
            (active[place], moves_left) = (own, left);
        }
    }
    true
}

impl Scan<'_> {
    /// What is inside on a row, which is not above the last one asked for.
    pub fn at(&mut self, row: i64) -> &Spans {
        let (due, later) = self.waiting.split_at(self.waiting.iter().take_while(|edge| edge.top <= row).count());
        self.waiting = later;
        self.active.retain_mut(|(column, edge)| {
            *column = edge.column(row);
            edge.bottom > row
        });
        self.active.extend(due.iter().filter(|edge| edge.bottom > row).map(|edge| (edge.column(row), edge)));
        if !sort_nearly_sorted(&mut self.active) {
            self.active.sort_unstable_by_key(|(column, _)| *column);
        }
        let (mut winding, mask) = (0, if self.rule == FillRule::EvenOdd { 1 } else { -1 });
        self.spans.clear();
        for (column, edge) in &self.active {
            winding += edge.winding;
            self.spans.set_from(*column, winding & mask != 0);
        }
        &self.spans
    }

    /// About the pixels that could be drawn in the time of a row.
    pub fn work(&self) -> usize {
        1 + 32 * self.active.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn levels(svg: &str, rule: FillRule, sampling: Sampling) -> Vec<f32> {
        let (job, mut out) = (Job::default(), Vec::new());
        let shape = Shape::new(&job, &BezPath::from_svg(svg).unwrap(), rule, sampling).unwrap();
        shape
            .rows(&job, Rect::sized(4, 1), |_, row| out.extend(row.iter().map(|share| (share * 255.0).round())))
            .unwrap();
        out
    }

    #[test]
    fn counts_the_samples_that_are_covered() {
        // Eleven columns lie beyond 0.349. Below 0.705 lie four rows of fifteen, or one of five.
        let corner = "M0.349 0.705H3V1H0.349Z";
        assert_eq!(levels(corner, FillRule::NonZero, Sampling::Fine), [44.0, 68.0, 68.0, 0.0]);
        assert_eq!(levels(corner, FillRule::NonZero, Sampling::Coarse), [33.0, 51.0, 51.0, 0.0]);
    }

    #[test]
    fn follows_the_fill_rule() {
        let overlapping = "M0 0H3V1H0ZM1 0H4V1H1Z";
        assert_eq!(levels(overlapping, FillRule::NonZero, Sampling::Fine), [255.0; 4]);
        assert_eq!(levels(overlapping, FillRule::EvenOdd, Sampling::Fine), [255.0, 0.0, 0.0, 255.0]);
    }
}
