//! A table of colours with one, three or four axes, read between its nodes.

use super::pipeline::Color;
use crate::color::table_place;

pub struct Grid {
    /// Two nodes or more along each axis. The last axis varies fastest.
    sizes: Vec<usize>,
    nodes: Vec<Color>,
    /// Its greys do not lie along the diagonal, which tetrahedra would favour.
    pub is_over_lab: bool,
}

#[inline(always)]
fn mix(low: Color, high: Color, share: f32) -> Color {
    std::array::from_fn(|lane| low[lane] + (high[lane] - low[lane]) * share)
}

/// A node, and the steps from it to the far corner of its cell, the one with the largest share first.
struct Walk {
    start: usize,
    steps: [(usize, f32); 3],
}

impl Grid {
    pub fn new(sizes: Vec<usize>, nodes: Vec<Color>) -> Option<Self> {
        let is_whole = matches!(sizes.len(), 1 | 3 | 4) && sizes.iter().product::<usize>() == nodes.len();
        (is_whole && sizes.iter().all(|size| *size >= 2)).then_some(Self { sizes, nodes, is_over_lab: false })
    }

    pub fn sample(axes: usize, size: usize, color_at: impl Fn(Color) -> Color) -> Option<Self> {
        let node = |mut index: usize| {
            let mut place = [0.0; 4];
            for value in place[..axes].iter_mut().rev() {
                (*value, index) = ((index % size) as f32 / (size - 1) as f32, index / size);
            }
            color_at(place)
        };
        Self::new(vec![size; axes], (0..size.pow(axes as u32)).map(node).collect())
    }

    #[inline(always)]
    fn walk(sizes: [usize; 3], place: [f32; 3]) -> Walk {
        let (strides, mut start) = ([sizes[1] * sizes[2], sizes[2], 1], 0);
        let steps = [0, 1, 2].map(|axis| {
            let (index, share) = table_place(sizes[axis], place[axis]);
            start += index * strides[axis];
            (strides[axis], share)
        });
        let ordered = |a: (usize, f32), b: (usize, f32)| if a.1 >= b.1 { (a, b) } else { (b, a) };
        let (first, second) = ordered(steps[0], steps[1]);
        let (second, third) = ordered(second, steps[2]);
        let (first, second) = ordered(first, second);
        Walk { start, steps: [first, second, third] }
    }

    #[inline(always)]
    fn in_tetrahedron(&self, offset: usize, walk: &Walk) -> Color {
        let mut index = offset + walk.start;
        let (mut sum, mut before) = (self.nodes[index], self.nodes[index]);
        for (stride, share) in walk.steps {
            index += stride;
            let node = self.nodes[index];
            (0..4).for_each(|lane| sum[lane] += (node[lane] - before[lane]) * share);
            before = node;
        }
        sum
    }

    fn in_cube(&self, Walk { start, steps: [x, y, z] }: Walk) -> Color {
        let edge = |at: usize| mix(self.nodes[at], self.nodes[at + x.0], x.1);
        let face = |at: usize| mix(edge(at), edge(at + y.0), y.1);
        mix(face(start), face(start + z.0), z.1)
    }

    #[inline(always)]
    pub fn at(&self, [a, b, c, d]: Color) -> Color {
        match self.sizes[..] {
            [w, x, y, z] => {
                let ((index, share), walk, stride) = (table_place(w, a), Self::walk([x, y, z], [b, c, d]), x * y * z);
                mix(self.in_tetrahedron(index * stride, &walk), self.in_tetrahedron((index + 1) * stride, &walk), share)
            }
            [x, y, z] if self.is_over_lab => self.in_cube(Self::walk([x, y, z], [a, b, c])),
            [x, y, z] => self.in_tetrahedron(0, &Self::walk([x, y, z], [a, b, c])),
            _ => {
                let (index, share) = table_place(self.nodes.len(), a);
                mix(self.nodes[index], self.nodes[index + 1], share)
            }
        }
    }
}
