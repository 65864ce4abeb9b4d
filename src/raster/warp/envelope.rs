//! A warp as a surface: a grid of bicubic Bézier patches over the unit square.

use super::net::Net;
use super::presets;
use crate::base::{Error, Result};
use crate::model::smart_object::{Warp, WarpMesh, WarpStyle};
use kurbo::{Point, Rect, Vec2};

pub struct Envelope {
    /// Row by row. Neighbouring patches share a row or a column.
    pub points: Vec<Point>,
    /// Where patches meet across and down, from 0 to 1.
    edges: [Vec<f64>; 2],
    /// The box of the control points as they were given, which is what a smart object's transform places.
    pub hull: Rect,
}

pub fn hull_of<P: std::borrow::Borrow<Point>>(points: impl IntoIterator<Item = P>) -> Rect {
    let dot = |point: P| Rect::from_points(*point.borrow(), *point.borrow());
    points.into_iter().map(dot).reduce(|all, next| all.union(next)).unwrap_or_default()
}

fn even_edges(patches: usize) -> Vec<f64> {
    (0..=patches).map(|edge| edge as f64 / patches as f64).collect()
}

impl Envelope {
    /// `frame` is the area that is bent. The surface lies in the same space.
    pub fn new(warp: &Warp, frame: Rect) -> Result<Self> {
        if !(frame.width() > 0.0 && frame.height() > 0.0) {
            return Err(Error::corrupt("The warp has no area, and is not applied"));
        }
        let placed = |point: Point| point + frame.origin().to_vec2();
        match (warp.style, &warp.mesh) {
            (WarpStyle::Custom, Some(mesh)) => Self::of_mesh(mesh, frame),
            (WarpStyle::Cylinder, _) => {
                let points: Vec<_> = presets::cylinder(warp, frame.size()).into_iter().flatten().map(placed).collect();
                Ok(Self { hull: hull_of(&points), points, edges: [even_edges(2), even_edges(1)] })
            }
            _ => {
                let net = presets::net(warp, frame.size());
                Ok(Self::of_net(Net { points: net.points.into_iter().map(placed).collect(), ..net }))
            }
        }
    }

    fn of_net(net: Net) -> Self {
        Self { hull: hull_of(&net.points), points: net.cubic().points, edges: [even_edges(1), even_edges(1)] }
    }

    fn of_mesh(mesh: &WarpMesh, frame: Rect) -> Result<Self> {
        let points: Vec<Point> = mesh.points.iter().map(|point| (*point).into()).collect();
        if [mesh.columns, mesh.rows].iter().all(|side| (2..=4).contains(side))
            && mesh.columns * mesh.rows == points.len()
        {
            return Ok(Self::of_net(Net { columns: mesh.columns, points }));
        }
        let is_cubic = |side: usize| side >= 4 && side % 3 == 1;
        if !is_cubic(mesh.columns)
            || !is_cubic(mesh.rows)
            || mesh.columns.checked_mul(mesh.rows) != Some(mesh.points.len())
        {
            return Err(Error::unsupported("The warp's mesh is not a grid of cubic patches, and is not applied"));
        }
        let edges = |stored: &[f64], side: usize, start: f64, len: f64| {
            let patches = side / 3;
            // The outer edges are stored a little outside the contents.
            let inner = stored.get(1..patches).unwrap_or_default().iter().map(|edge| (edge - start) / len);
            let edges: Vec<f64> = [0.0].into_iter().chain(inner).chain([1.0]).collect();
            if edges.len() == patches + 1 && edges.is_sorted_by(|a, b| a < b) { edges } else { even_edges(patches) }
        };
        Ok(Self {
            hull: hull_of(&points),
            points,
            edges: [
                edges(&mesh.column_edges, mesh.columns, frame.x0, frame.width()),
                edges(&mesh.row_edges, mesh.rows, frame.y0, frame.height()),
            ],
        })
    }

    /// Whether it only stretches the square over its hull, as the mesh of an object that was never warped does.
    pub fn is_flat(&self) -> bool {
        let (hull, columns) = (self.hull, self.edges[0].len() * 3 - 2);
        let share = |edges: &[f64], index: usize| {
            let (from, to) = (edges[index / 3], edges[index.div_ceil(3)]);
            from + (to - from) * (index % 3) as f64 / 3.0
        };
        self.points.iter().enumerate().all(|(index, point)| {
            let (u, v) = (share(&self.edges[0], index % columns), share(&self.edges[1], index / columns));
            ((point.x - hull.x0) / hull.width() - u).abs().max(((point.y - hull.y0) / hull.height() - v).abs()) < 1e-5
        })
    }

    /// Outside the unit square, the nearest patch carries on.
    pub fn at(&self, u: f64, v: f64) -> Point {
        let weigh = |edges: &[f64], place: f64| {
            let patch = edges[1..edges.len() - 1].partition_point(|edge| *edge <= place);
            let t = (place - edges[patch]) / (edges[patch + 1] - edges[patch]);
            let s = 1.0 - t;
            (3 * patch, [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t])
        };
        let ((column, across), (row, down)) = (weigh(&self.edges[0], u), weigh(&self.edges[1], v));
        let (columns, mut sum) = (self.edges[0].len() * 3 - 2, Vec2::ZERO);
        for (points, down) in self.points.chunks(columns).skip(row).zip(down) {
            for (point, across) in points[column..].iter().zip(across) {
                sum += point.to_vec2() * (across * down);
            }
        }
        sum.to_point()
    }
}
