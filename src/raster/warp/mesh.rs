//! Where each part of the contents lands: the warp and then the transform, as a grid of cells on the canvas.

use super::{Envelope, Projection};
use crate::base::{Error, Job, Lease, Rect, Result};
use crate::model::smart_object::Placement;
use kurbo::Point;

/// Within a cell of this many pixels a side, a curve is as good as straight.
const CELL: f64 = 5.0;
const MOST_CELLS: f64 = 512.0;
/// The grid goes on for this many pixels beyond the contents, so that it reaches the pixels that their edges cut.
const RIM: f64 = 2.0;

#[derive(Clone, Copy, Default)]
pub struct Vertex {
    pub on_canvas: Point,
    /// From 0 to 1 across the contents, and beyond that on the rim.
    pub in_contents: Point,
}

pub struct Mesh {
    /// Row by row, the rim included.
    vertices: Vec<Vertex>,
    columns: usize,
    /// Enlarged contents keep their pixels as hard squares.
    pub is_hard: bool,
    _lease: Lease,
}

impl Vertex {
    /// The vertex on the rim that carries on the line from `inner` to this one.
    fn beyond(self, inner: Self) -> Self {
        let share = -RIM / self.on_canvas.distance(inner.on_canvas).max(1e-6);
        Self {
            on_canvas: self.on_canvas.lerp(inner.on_canvas, share),
            in_contents: self.in_contents.lerp(inner.in_contents, share),
        }
    }
}

impl Mesh {
    pub fn new(job: &Job, placement: &Placement, warn: &dyn Fn(Error) -> Result<()>) -> Result<Self> {
        let corners @ [a, b, c, d] = placement.perspective.map(Point::from);
        let projection = Projection::onto(corners)?;
        let envelope = placement.warp.as_ref().map(|warp| {
            let whole = kurbo::Rect::new(0.0, 0.0, placement.width, placement.height);
            Envelope::new(warp, warp.bounds.map_or(whole, |at| at.real()))
        });
        let envelope =
            envelope.transpose().or_else(|error| warn(error).map(|()| None))?.filter(|envelope| !envelope.is_flat());
        let hull = envelope.as_ref().map(|envelope| envelope.hull).unwrap_or_default();
        let vertex = |u: f64, v: f64| {
            let bent = envelope.as_ref().map(|envelope| envelope.at(u, v) - hull.origin());
            let (x, y) = bent.map_or((u, v), |bent| (bent.x / hull.width(), bent.y / hull.height()));
            Vertex { on_canvas: projection.at(x, y), in_contents: Point::new(u, v) }
        };

        let is_affine = envelope.is_none() && projection.is_affine();
        let cells = |length: f64| if is_affine { 1 } else { (length / CELL).min(MOST_CELLS) as usize + 8 };
        let (across, down) = (cells(a.distance(b).max(d.distance(c))), cells(a.distance(d).max(b.distance(c))));
        let (columns, rows) = (across + 3, down + 3);
        let lease = job.lease((columns * rows * size_of::<Vertex>()) as u64, "A warp's mesh")?;
        let mut vertices = vec![Vertex::default(); columns * rows];
        for (y, row) in vertices.chunks_mut(columns).skip(1).take(down + 1).enumerate() {
            (0..=across).for_each(|x| row[x + 1] = vertex(x as f64 / across as f64, y as f64 / down as f64));
            (row[0], row[across + 2]) = (row[1].beyond(row[2]), row[across + 1].beyond(row[across]));
        }
        for (top, bottom) in (0..columns).zip(columns * (rows - 1)..) {
            vertices[top] = vertices[top + columns].beyond(vertices[top + 2 * columns]);
            vertices[bottom] = vertices[bottom - columns].beyond(vertices[bottom - 2 * columns]);
        }
        if !vertices.iter().all(|vertex| vertex.on_canvas.to_vec2().hypot() < f64::from(Rect::REACH)) {
            return Err(Error::corrupt("its transform has no place on the canvas"));
        }
        Ok(Self { vertices, columns, is_hard: false, _lease: lease })
    }

    fn around(vertices: &[Vertex]) -> Rect {
        Rect::around(super::hull_of(vertices.iter().map(|vertex| vertex.on_canvas)))
    }

    pub fn bounds(&self) -> Rect {
        Self::around(&self.vertices)
    }

    /// Each row of cells, as the box around it and its two rows of vertices.
    pub fn strips(&self) -> Vec<(Rect, &[Vertex], &[Vertex])> {
        let strip = |start: usize| {
            let both = &self.vertices[start..start + 2 * self.columns];
            (Self::around(both), &both[..self.columns], &both[self.columns..])
        };
        (0..self.vertices.len() - self.columns).step_by(self.columns).map(strip).collect()
    }

    /// The most pixels that the contents would span across and down, if all were as stretched as any part is.
    pub fn span(&self) -> [f64; 2] {
        [1, self.columns].map(|apart| {
            let pairs = self.vertices.iter().zip(&self.vertices[apart..]).enumerate();
            let stretches =
                pairs.filter(|(index, _)| apart > 1 || (index + 1) % self.columns != 0).map(|(_, (from, to))| {
                    from.on_canvas.distance_squared(to.on_canvas) / from.in_contents.distance_squared(to.in_contents)
                });
            stretches.fold(1.0, f64::max).sqrt()
        })
    }

    /// How many of the contents' pixels can be averaged across and down, and still leave more than show anywhere.
    pub fn shrink_steps(&self, size: [f64; 2]) -> [usize; 2] {
        // Each spare pixel makes the filter truer and costs taps, which a small layer can afford.
        let (spare, span) = (if self.bounds().area() < 1 << 16 { 3.0 } else { 1.5 }, self.span());
        [0, 1].map(|axis| (size[axis] / (span[axis] * spare)).max(1.0) as usize)
    }
}
