//! Paths to coverage, by exact area.
//!
//! Each row is cut into slabs at the corners in it. Within a slab the edges keep their order, so the winding number
//! tells which of them bound the inside, and each of those adds the area to its right. Rows are independent and sums
//! are integers, so a pixel has the same value whatever band it is drawn in.

use crate::base::{Job, Lease, Limit, Rect, Result};
use crate::model::values::path::{FillRule, PathOperation, Subpath};
use kurbo::{BezPath, PathEl, Point, Shape as _};

const FULL: f64 = (1 << 20) as f64;
const MOST_SLABS: usize = 16;

#[derive(Clone, Copy)]
struct Edge {
    top: Point,
    bottom: Point,
    winding: i32,
}

/// Curves that are filled together under one rule.
pub struct Shape {
    /// Sorted by their tops.
    edges: Vec<Edge>,
    rule: FillRule,
    pub bounds: Rect,
    _lease: Lease,
}

/// Shapes joined by boolean operations.
pub struct Outline {
    shapes: Vec<(PathOperation, Shape)>,
    starts_filled: bool,
    inverted: bool,
    /// The box of the curves themselves, which gradients are fitted to.
    pub frame: kurbo::Rect,
}

impl Shape {
    pub fn new(job: &Job, path: &BezPath, rule: FillRule) -> Result<Self> {
        let (mut edges, mut start, mut last) = (Vec::new(), Point::ZERO, Point::ZERO);
        let frame = path.control_box();
        let (tolerance, mut room) = ((frame.width().max(frame.height()) * 1e-6).max(0.01), Ok(()));
        let elements = path.iter().filter(|_| frame.is_finite()).chain([PathEl::MoveTo(Point::ZERO)]);
        kurbo::flatten(elements, tolerance, |element| {
            // A new subpath closes the one before.
            let to = if let PathEl::LineTo(point) = element { point } else { start };
            if to.y != last.y && room.is_ok() {
                edges.push(if to.y > last.y {
                    Edge { top: last, bottom: to, winding: 1 }
                } else {
                    Edge { top: to, bottom: last, winding: -1 }
                });
                room = job
                    .limits
                    .check(Limit::Memory, 4 * size_of_val(&edges[..]) as u64, "A path")
                    .and_then(|()| job.check());
            }
            last = to;
            if let PathEl::MoveTo(point) = element {
                (start, last) = (point, point);
            }
        });
        room?;
        edges.sort_by(|a, b| a.top.y.total_cmp(&b.top.y));
        let boxes = edges.iter().map(|edge| kurbo::Rect::from_points(edge.top, edge.bottom));
        let bounds = boxes.reduce(|a, b| a.union(b)).map(Rect::around).unwrap_or_default();
        Ok(Self { _lease: job.lease(size_of_val(&edges[..]) as u64, "A path")?, edges, rule, bounds })
    }

    /// Calls `emit` with the coverage of each row of `area`, from 0 to 1.
    pub fn rows(&self, job: &Job, area: Rect, mut emit: impl FnMut(i32, &[f32])) -> Result<()> {
        let (mut steps, mut row) =
            (job.alloc::<i32>(area.width() as u64, "A row")?, job.alloc::<f32>(area.width() as u64, "A row")?);
        let (mut waiting, mut active) = (self.edges.iter().peekable(), Vec::<&Edge>::new());
        let (mut cuts, mut crossings) = (Vec::new(), Vec::new());
        for y in area.rows() {
            let (top, bottom) = (f64::from(y), f64::from(y) + 1.0);
            active.retain(|edge| edge.bottom.y > top);
            active.extend(
                std::iter::from_fn(|| waiting.next_if(|edge| edge.top.y < bottom)).filter(|edge| edge.bottom.y > top),
            );
            cuts.clear();
            cuts.extend(
                active
                    .iter()
                    .flat_map(|edge| [edge.top.y, edge.bottom.y])
                    .filter(|y| *y > top && *y < bottom)
                    .chain([top, bottom]),
            );
            cuts.sort_by(f64::total_cmp);
            cuts.dedup();
            if cuts.len() > 4 * MOST_SLABS {
                cuts = (0..=MOST_SLABS).map(|slab| top + slab as f64 / MOST_SLABS as f64).collect();
            }
            job.check()?;
            job.spend((active.len() * cuts.len() * 8 + area.width()) as u64)?;
            for slab in cuts.windows(2) {
                let middle = (slab[0] + slab[1]) / 2.0;
                let inside = active.iter().filter(|edge| edge.top.y <= middle && edge.bottom.y > middle);
                crossings.clear();
                crossings.extend(inside.map(|edge| (edge.x_at(slab[0]), edge.x_at(slab[1]), edge.winding)));
                crossings.sort_by(|a, b| (a.0 + a.1).total_cmp(&(b.0 + b.1)));
                let mut winding = 0;
                for &(from, to, turn) in &crossings {
                    let change = i32::from(self.is_inside(winding + turn)) - i32::from(self.is_inside(winding));
                    winding += turn;
                    if change != 0 {
                        add_edge(
                            &mut steps,
                            area.left,
                            from.min(to),
                            from.max(to),
                            f64::from(change) * (slab[1] - slab[0]),
                        );
                    }
                }
            }
            let mut sum = 0i32;
            for (out, step) in row.iter_mut().zip(steps.iter_mut()) {
                sum = sum.wrapping_add(std::mem::take(step));
                *out = (sum as f32 / FULL as f32).clamp(0.0, 1.0);
            }
            emit(y, &row);
        }
        Ok(())
    }

    fn is_inside(&self, winding: i32) -> bool {
        if self.rule == FillRule::EvenOdd { winding % 2 != 0 } else { winding != 0 }
    }
}

impl Edge {
    fn x_at(&self, y: f64) -> f64 {
        let share = ((y - self.top.y) / (self.bottom.y - self.top.y)).clamp(0.0, 1.0);
        self.top.x + (self.bottom.x - self.top.x) * share
    }
}

/// Adds the area to the right of an edge that spans `low..high`, as steps from each pixel to the next.
fn add_edge(steps: &mut [i32], left: i32, low: f64, high: f64, height: f64) {
    // The mean distance by which the edge lies to the left of `x`.
    let passed = |x: f64| {
        if x >= high {
            x - (low + high) / 2.0
        } else if x > low {
            (x - low).powi(2) / (2.0 * (high - low))
        } else {
            0.0
        }
    };
    let (first, mut before) = ((low.floor() - f64::from(left)).max(0.0) as usize, 0i32);
    for (x, step) in steps.iter_mut().enumerate().skip(first) {
        let x = x as f64 + f64::from(left);
        let share = if x >= high { 1.0 } else { passed(x + 1.0) - passed(x) };
        let covered = (share * height * FULL).round() as i32;
        *step = step.wrapping_add(covered.wrapping_sub(before));
        before = covered;
        if x >= high {
            break;
        }
    }
}

impl Outline {
    pub fn new(job: &Job, subpaths: &[Subpath], starts_filled: bool, inverted: bool) -> Result<Self> {
        let (mut shapes, mut frame) = (Vec::new(), None::<kurbo::Rect>);
        for parts in subpaths.chunk_by(|_, next| next.operation == PathOperation::Continue) {
            let path: BezPath = parts.iter().flat_map(Subpath::curve).collect();
            if !path.is_empty() {
                frame = Some(frame.map_or(path.bounding_box(), |frame| frame.union(path.bounding_box())));
            }
            shapes.push((parts[0].operation, Shape::new(job, &path, parts[0].fill_rule)?));
        }
        // A first shape that subtracts or intersects has the whole canvas to work on.
        let starts_filled = shapes
            .first()
            .map_or(starts_filled, |(first, _)| matches!(first, PathOperation::Subtract | PathOperation::Intersect));
        Ok(Self { shapes, starts_filled, inverted, frame: frame.unwrap_or_default() })
    }

    pub fn of(shape: Shape) -> Self {
        Self {
            frame: shape.bounds.real(),
            shapes: vec![(PathOperation::Combine, shape)],
            starts_filled: false,
            inverted: false,
        }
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
        out.fill(self.starts_filled.into());
        for (operation, shape) in &self.shapes {
            let part = if *operation == PathOperation::Intersect { area } else { area.intersect(shape.bounds) };
            shape.rows(job, part, |y, row| {
                for (out, &own) in out[area.span_of(part, y)].iter_mut().zip(row) {
                    *out = match operation {
                        PathOperation::Subtract => *out * (1.0 - own),
                        PathOperation::Intersect => *out * own,
                        PathOperation::Exclude => *out + own - 2.0 * *out * own,
                        PathOperation::Combine | PathOperation::Continue => *out + own - *out * own,
                    };
                }
            })?;
        }
        out.iter_mut().filter(|_| self.inverted).for_each(|out| *out = 1.0 - *out);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn coverage(svg: &str, rule: FillRule) -> Vec<f32> {
        let (job, mut out) = (Job::default(), vec![0.0; 4]);
        let outline = Outline::of(Shape::new(&job, &BezPath::from_svg(svg).unwrap(), rule).unwrap());
        outline.cover(&job, Rect::sized(4, 1), &mut out).unwrap();
        out
    }

    #[test]
    fn covers_by_exact_area() {
        assert_eq!(coverage("M0.5 0.25H3V1H0.5Z", FillRule::NonZero), [0.375, 0.75, 0.75, 0.0]);
        assert_eq!(coverage("M0 0H4L0 1Z", FillRule::NonZero), [0.875, 0.625, 0.375, 0.125]);
    }

    #[test]
    fn follows_the_fill_rule() {
        let overlapping = "M0 0H3V1H0ZM1 0H4V1H1Z";
        assert_eq!(coverage(overlapping, FillRule::NonZero), [1.0; 4]);
        assert_eq!(coverage(overlapping, FillRule::EvenOdd), [1.0, 0.0, 0.0, 1.0]);
    }
}
