//! The steps that a profile takes a colour through.

use super::grid::Grid;
use crate::color::{lab, look_up, multiply, unit};

pub type Color = [f32; 4];

/// The white of the space that connects profiles.
pub const D50: [f32; 3] = [0.9642, 1.0, 0.8249];

pub enum Curve {
    /// Two entries or more.
    Table(Vec<f32>),
    /// The ICC's most general form: `(a x + b) ^ gamma + e` from `d` on, and `c x + f` before it.
    Formula { gamma: f32, a: f32, b: f32, c: f32, d: f32, e: f32, f: f32 },
    /// Undoes a curve, given as a table that never falls. `is_mirrored` tells that the curve itself did.
    Inverse { table: Vec<f32>, is_mirrored: bool },
}

impl Curve {
    pub fn power(gamma: f32) -> Self {
        Self::Formula { gamma, a: 1.0, b: 0.0, c: 0.0, d: 0.0, e: 0.0, f: 0.0 }
    }

    fn at(&self, x: f32) -> f32 {
        match *self {
            Self::Table(ref table) => look_up(table, x),
            Self::Formula { c, d, f, .. } if unit(x) < d => c * unit(x) + f,
            Self::Formula { gamma, a, b, e, .. } => (a * unit(x) + b).max(0.0).powf(gamma) + e,
            Self::Inverse { ref table, is_mirrored } => {
                let above = table.partition_point(|entry| *entry < x).clamp(1, table.len() - 1);
                let (low, high) = (table[above - 1], table[above]);
                let found = ((above - 1) as f32 + unit((x - low) / (high - low))) / (table.len() - 1) as f32;
                if is_mirrored { 1.0 - found } else { found }
            }
        }
    }

    pub fn inverse(&self) -> Self {
        const STEPS: u16 = 4095;
        let (is_mirrored, mut highest) = (self.at(0.0) > self.at(1.0), 0f32);
        let entry = |step: u16| {
            highest = highest.max(self.at(f32::from(if is_mirrored { STEPS - step } else { step }) / f32::from(STEPS)));
            highest
        };
        Self::Inverse { table: (0..=STEPS).map(entry).collect(), is_mirrored }
    }
}

pub enum Step {
    Curves(Vec<Curve>),
    /// A matrix, and then an offset.
    Affine([[f32; 3]; 3], [f32; 3]),
    Grid(Grid),
    LabToXyz,
    XyzToLab,
}

impl Step {
    pub fn matrix(matrix: [[f32; 3]; 3]) -> Self {
        Self::Affine(matrix, [0.0; 3])
    }

    pub fn scale([x, y, z]: [f32; 3], offset: [f32; 3]) -> Self {
        Self::Affine([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]], offset)
    }

    /// Black point compensation: takes one neutral black, given as its luminance, to another, and leaves white.
    pub fn black_to(from: f32, to: f32) -> Self {
        let factor = (1.0 - to) / (1.0 - from);
        Self::scale([factor; 3], D50.map(|white| white * (1.0 - factor)))
    }

    fn apply(&self, mut color: Color) -> Color {
        let three = [color[0], color[1], color[2]];
        let [x, y, z] = match self {
            Self::Curves(curves) => {
                color.iter_mut().zip(curves).for_each(|(value, curve)| *value = curve.at(*value));
                return color;
            }
            Self::Grid(grid) => return grid.at(color),
            Self::Affine(matrix, offset) => {
                let product = multiply(matrix, three);
                [0, 1, 2].map(|axis| product[axis] + offset[axis])
            }
            Self::LabToXyz => lab::to_xyz(three, D50),
            Self::XyzToLab => lab::from_xyz(three, D50),
        };
        [x, y, z, 0.0]
    }
}

pub fn run(steps: &[Step], color: Color) -> Color {
    steps.iter().fold(color, |color, step| step.apply(color))
}
