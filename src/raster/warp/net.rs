//! The control points of one Bézier patch, with two to four a side.

use kurbo::Point;

pub struct Net {
    pub columns: usize,
    /// Row by row.
    pub points: Vec<Point>,
}

impl Net {
    pub fn of<const N: usize>(rows: &[[Point; N]]) -> Self {
        Self { columns: N, points: rows.concat() }
    }

    fn rows(&self) -> usize {
        self.points.len() / self.columns
    }

    /// Upside down, within a frame of this height.
    pub fn flipped(self, height: f64) -> Self {
        let points = self.points.rchunks(self.columns).flatten().map(|point| Point::new(point.x, height - point.y));
        Self { points: points.collect(), ..self }
    }

    pub fn transposed(self) -> Self {
        let column = |column: usize| self.points[column..].iter().step_by(self.columns);
        let points = (0..self.columns).flat_map(column).map(|point| Point::new(point.y, point.x));
        Self { columns: self.rows(), points: points.collect() }
    }

    /// Widens the rows towards the bottom, each about the middle of its ends.
    pub fn tapered(mut self, amount: f64) -> Self {
        let last = (self.rows() - 1) as f64;
        for (index, row) in self.points.chunks_mut(self.columns).enumerate() {
            let (middle, scale) =
                (row[0].midpoint(row[row.len() - 1]), 1.0 + amount * (2.0 * index as f64 / last - 1.0));
            row.iter_mut().for_each(|point| *point = middle.lerp(*point, scale));
        }
        self
    }

    /// The same surface with four points a side.
    pub fn cubic(self) -> Self {
        let widened = |net: Self| {
            let row = |row: &[Point]| match *row {
                [a, b] => vec![a, a.lerp(b, 1.0 / 3.0), a.lerp(b, 2.0 / 3.0), b],
                [a, b, c] => vec![a, a.lerp(b, 2.0 / 3.0), c.lerp(b, 2.0 / 3.0), c],
                _ => row.to_vec(),
            };
            Self { columns: 4, points: net.points.chunks(net.columns).flat_map(row).collect() }
        };
        widened(widened(self).transposed()).transposed()
    }
}
