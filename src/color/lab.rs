//! CIE Lab under D50, by formula.

use super::{gamma, multiply};
use crate::base::Depth;

/// The sample at which a and b are zero. A sample of 0 is -128.
pub fn neutral(depth: Depth) -> f32 {
    if depth == Depth::Eight { 128.0 / 255.0 } else { 32768.0 / 65535.0 }
}

const WHITE: [f32; 3] = [0.964_22, 1.0, 0.825_21];
// Both are adapted between D50 and D65 by the Bradford method.
const XYZ_TO_RGB: [[f32; 3]; 3] =
    [[3.133_856, -1.616_867, -0.490_615], [-0.978_768, 1.916_142, 0.033_454], [0.071_945, -0.228_991, 1.405_243]];
const RGB_TO_XYZ: [[f32; 3]; 3] =
    [[0.436_075, 0.385_065, 0.143_080], [0.222_504, 0.716_879, 0.060_617], [0.013_932, 0.097_105, 0.714_173]];
const KNEE: f32 = 6.0 / 29.0;

pub fn light_to_xyz(light: [f32; 3]) -> [f32; 3] {
    multiply(&RGB_TO_XYZ, light)
}

#[inline]
pub fn xyz_to_light(xyz: [f32; 3]) -> [f32; 3] {
    multiply(&XYZ_TO_RGB, xyz)
}

#[inline]
pub(super) fn to_xyz([l, a, b]: [f32; 3], white: [f32; 3]) -> [f32; 3] {
    let y = (l + 16.0) / 116.0;
    let cube = |t: f32| if t > KNEE { t * t * t } else { 3.0 * KNEE * KNEE * (t - 4.0 / 29.0) };
    [white[0] * cube(y + a / 500.0), cube(y), white[2] * cube(y - b / 200.0)]
}

/// L from 0 to 100, a and b, to linear sRGB.
#[inline]
pub fn to_linear_rgb(lab: [f32; 3]) -> [f32; 3] {
    xyz_to_light(to_xyz(lab, WHITE))
}

pub fn to_srgb(lab: [f32; 3]) -> [f32; 3] {
    to_linear_rgb(lab).map(|light| gamma::from_linear(super::unit(light)))
}

pub fn from_srgb(rgb: [f32; 3]) -> [f32; 3] {
    from_xyz(light_to_xyz(rgb.map(gamma::to_linear)), WHITE)
}

pub(super) fn from_xyz(xyz: [f32; 3], white: [f32; 3]) -> [f32; 3] {
    let root = |t: f32| if t > KNEE * KNEE * KNEE { t.cbrt() } else { t / (3.0 * KNEE * KNEE) + 4.0 / 29.0 };
    let [x, y, z] = [0, 1, 2].map(|axis| root(xyz[axis] / white[axis]));
    [116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)]
}

pub fn to_samples([l, a, b]: [f32; 3], neutral: f32) -> [f32; 3] {
    [l / 100.0, (a / 128.0 + 1.0) * neutral, (b / 128.0 + 1.0) * neutral]
}

#[inline]
pub fn from_samples([l, a, b]: [f32; 3], neutral: f32) -> [f32; 3] {
    [l * 100.0, (a / neutral - 1.0) * 128.0, (b / neutral - 1.0) * 128.0]
}
