//! Colour spaces, and the conversions between a document's own and sRGB.
//!
//! Samples run from 0 to 1 as the file stores them: CMYK is inverted, so 1 is no ink, and Lab's a and b are offset.

pub mod cmyk;
pub mod gamma;
mod icc;
pub mod lab;
pub mod link;
mod profile;
mod separate;

pub use profile::Profile;
pub use separate::separate_into;

use crate::base::Depth;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    Gray,
    Rgb,
    Cmyk,
    Lab,
}

impl Space {
    #[inline]
    pub fn channels(self) -> usize {
        match self {
            Self::Gray => 1,
            Self::Rgb | Self::Lab => 3,
            Self::Cmyk => 4,
        }
    }

    pub fn white(self, depth: Depth) -> [f32; 4] {
        if self == Self::Lab { [1.0, lab::neutral(depth), lab::neutral(depth), 1.0] } else { [1.0; 4] }
    }
}

pub const CHUNK: usize = 256;

/// A run of pixels, one array a channel, small enough to stay in the first cache while it is converted.
pub type Chunk = [[f32; CHUNK]; 4];

#[inline(always)]
fn each<const N: usize>(chunk: &mut Chunk, count: usize, convert: impl Fn([f32; 4]) -> [f32; N]) {
    for index in 0..count.min(CHUNK) {
        let converted = convert([chunk[0][index], chunk[1][index], chunk[2][index], chunk[3][index]]);
        chunk.iter_mut().zip(converted).for_each(|(plane, value)| plane[index] = value);
    }
}

/// The same for a costly conversion of the first `channels`. Artwork is mostly runs of one colour, each converted once.
#[inline(always)]
fn each_run<const N: usize>(chunk: &mut Chunk, count: usize, channels: usize, convert: impl Fn([f32; 4]) -> [f32; N]) {
    let (count, mut differs, mut converted) = (count.min(CHUNK), [0u32; CHUNK], [0.0; N]);
    for plane in &chunk[..channels] {
        let pairs = plane[..count].iter().zip(&plane[1..]);
        differs[1..]
            .iter_mut()
            .zip(pairs)
            .for_each(|(differs, (before, own))| *differs |= before.to_bits() ^ own.to_bits());
    }
    differs[0] = 1;
    for index in 0..count {
        if differs[index] != 0 {
            converted = convert([chunk[0][index], chunk[1][index], chunk[2][index], chunk[3][index]]);
        }
        chunk.iter_mut().zip(converted).for_each(|(plane, value)| plane[index] = value);
    }
}

/// Photoshop's weights for the grey of an RGB colour.
#[inline(always)]
pub fn luma([r, g, b]: [f32; 3]) -> f32 {
    0.3 * r + 0.59 * g + 0.11 * b
}

#[inline(always)]
pub fn multiply(matrix: &[[f32; 3]; 3], [x, y, z]: [f32; 3]) -> [f32; 3] {
    matrix.map(|row| row[0] * x + row[1] * y + row[2] * z)
}

const IDENTITY: [[f32; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

fn invert(m: &[[f32; 3]; 3]) -> [[f32; 3]; 3] {
    let cofactor = |row: usize, column: usize| {
        let (r1, r2, c1, c2) = ((row + 1) % 3, (row + 2) % 3, (column + 1) % 3, (column + 2) % 3);
        m[r1][c1] * m[r2][c2] - m[r1][c2] * m[r2][c1]
    };
    let determinant: f32 = (0..3).map(|column| m[0][column] * cofactor(0, column)).sum();
    [0, 1, 2].map(|row| [0, 1, 2].map(|column| cofactor(column, row) / determinant))
}

/// Reads a table that spans 0 to 1, between its entries.
#[inline(always)]
pub fn look_up(table: &[f32], value: f32) -> f32 {
    let (index, fraction) = table_place(table.len(), value);
    table[index] + (table[index + 1] - table[index]) * fraction
}

/// The entry before `value` in a table of two or more, and how far the value lies towards the next.
#[inline(always)]
pub fn table_place(entries: usize, value: f32) -> (usize, f32) {
    let place = unit(value) * (entries - 1) as f32;
    let index = (place as u32 as usize).min(entries - 2);
    (index, place - index as f32)
}

/// Clamps to the range from 0 to 1, and takes NaN as 0.
#[inline(always)]
pub fn unit(value: f32) -> f32 {
    let floored = if value > 0.0 { value } else { 0.0 };
    if floored < 1.0 { floored } else { 1.0 }
}

/// Hue in turns, saturation and brightness, to RGB.
pub fn hsb_to_rgb([hue, saturation, brightness]: [f32; 3]) -> [f32; 3] {
    [5.0, 3.0, 1.0].map(|phase| {
        let k = (phase + hue * 6.0).rem_euclid(6.0);
        brightness * (1.0 - saturation * unit(k.min(4.0 - k)))
    })
}

#[cfg(test)]
mod tests;
