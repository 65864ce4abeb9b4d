//! The cubic curves behind Curves, contours and gradients.

/// The cubic from `from` to `to` as `u` runs from 0 to 1, with the given slopes at its ends.
pub fn hermite(u: f32, from: f32, to: f32, leaving: f32, arriving: f32) -> f32 {
    let rise = to - from;
    from + u * (leaving + u * (3.0 * rise - 2.0 * leaving - arriving + u * (leaving + arriving - 2.0 * rise)))
}

/// A spline through points, with no curvature at its ends and flat beyond them.
pub struct Spline {
    points: Vec<[f32; 2]>,
    slopes: Vec<f32>,
}

impl Spline {
    /// A point that is not to the right of the one before is dropped.
    pub fn through(all: impl IntoIterator<Item = [f32; 2]>) -> Self {
        let mut points: Vec<[f32; 2]> = Vec::new();
        for point in all {
            if points.last().is_none_or(|last| point[0] > last[0]) {
                points.push(point);
            }
        }
        // The slopes solve a tridiagonal system, by elimination and then substitution.
        let count = points.len();
        let (mut diagonal, mut slopes, mut beside) = (vec![0.0; count], vec![0.0; count], vec![0.0; count]);
        for (index, pair) in points.windows(2).enumerate() {
            let stiffness = 1.0 / (pair[1][0] - pair[0][0]);
            let pull = 3.0 * (pair[1][1] - pair[0][1]) * stiffness * stiffness;
            (diagonal[index], slopes[index], beside[index]) =
                (diagonal[index] + 2.0 * stiffness, slopes[index] + pull, stiffness);
            let ratio = stiffness / diagonal[index];
            (diagonal[index + 1], slopes[index + 1]) =
                (2.0 * stiffness - ratio * stiffness, pull - ratio * slopes[index]);
        }
        for index in (0..count).rev().filter(|_| count > 1) {
            slopes[index] = (slopes[index] - beside[index] * slopes.get(index + 1).unwrap_or(&0.0)) / diagonal[index];
        }
        Self { points, slopes }
    }

    /// With no points, it changes nothing.
    pub fn at(&self, x: f32) -> f32 {
        let next = self.points.partition_point(|point| point[0] <= x);
        match (next.checked_sub(1).map(|index| self.points[index]), self.points.get(next)) {
            (Some([x0, y0]), Some(&[x1, y1])) => {
                let width = x1 - x0;
                hermite((x - x0) / width, y0, y1, self.slopes[next - 1] * width, self.slopes[next] * width)
            }
            (Some([_, y]), None) | (None, Some(&[_, y])) => y,
            (None, None) => x,
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn matches_a_hand_solved_natural_spline() {
        // Through (0, 0), (1, 1) and (2, 0), the first piece is 1.5x - 0.5x^3.
        let spline = super::Spline::through([[0.0, 0.0], [1.0, 1.0], [2.0, 0.0]]);
        assert_eq!([-1.0, 0.5, 1.5, 3.0].map(|x| spline.at(x)), [0.0, 0.6875, 0.6875, 0.0]);
    }
}
