//! A plane of levels that can be read between its samples.

use kurbo::Point;

#[derive(Clone, Copy)]
pub struct Field<'a, T = f32> {
    pub values: &'a [T],
    pub width: usize,
    pub height: usize,
}

/// The four samples around a place, and the weight of each.
#[derive(Clone, Copy)]
pub struct Spot([(usize, f32); 4]);

impl Spot {
    /// The middle of the first sample is at a half. Beyond the edges, the nearest sample counts.
    #[inline(always)]
    pub fn new(place: Point, width: usize, height: usize) -> Self {
        let side = |at: f64, len: usize| {
            let at = (at - 0.5).max(0.0).min((len - 1) as f64);
            let first = at as usize;
            (first, (first + 1).min(len - 1), (at - first as f64) as f32)
        };
        let ((left, right, across), (top, bottom, down)) = (side(place.x, width), side(place.y, height));
        Self([
            (top * width + left, (1.0 - across) * (1.0 - down)),
            (top * width + right, across * (1.0 - down)),
            (bottom * width + left, (1.0 - across) * down),
            (bottom * width + right, across * down),
        ])
    }

    #[inline(always)]
    pub fn read<T: Copy + Into<f32>>(self, values: &[T]) -> f32 {
        self.mix(|index| values[index].into())
    }

    #[inline(always)]
    pub fn mix(self, level: impl Fn(usize) -> f32) -> f32 {
        self.0.iter().map(|(index, weight)| level(*index) * weight).sum()
    }
}

impl<'a, T: Copy + Into<f32>> Field<'a, T> {
    /// It is not empty.
    pub fn new(values: &'a [T], width: usize) -> Self {
        Self { values, width, height: values.len() / width }
    }

    #[inline(always)]
    pub fn at(self, place: Point) -> f32 {
        Spot::new(place, self.width, self.height).read(self.values)
    }

    /// Beyond the edges, the nearest row counts.
    #[inline(always)]
    pub fn row(self, y: isize) -> &'a [T] {
        &self.values[y.clamp(0, self.height as isize - 1) as usize * self.width..][..self.width]
    }
}
