//! CMYK without a usable profile: a Neugebauer model of a coated web press, which is what Photoshop assumes too.
//!
//! The colour is a mix of the sixteen overprints of solid inks, weighted by the area that each covers. The constants
//! are fitted to SWOP v2 seen in sRGB, to a mean of 3.6 levels. Values outside 0 to 255 lie outside sRGB.

use super::{table_place, unit};
use std::sync::LazyLock;

/// Bit 0 of the index is cyan, then magenta, yellow and black.
const OVERPRINTS: [[f32; 16]; 3] = [
    [255., -103., 236., 46., 263., -44., 235., 54., 35., -42., 35., -13., 27., -33., 34., -19.],
    [255., 174., 3., 48., 242., 165., 28., 53., 31., 14., -17., -33., 25., 18., -19., -25.],
    [255., 238., 140., 145., 2., 79., 36., 56., 32., 35., 1., 2., -7., -13., -28., -20.],
];
/// How far each ink's dots spread, as red, green and blue see them.
const DOT_GAIN: [[f32; 4]; 3] = [[-0.31, 0.4, 0.53, -0.1], [0.45, -0.39, 1.02, -0.18], [0.73, 0.21, -0.32, -0.21]];

#[inline(always)]
fn print(inks: [f32; 4], channel: usize) -> f32 {
    let mut mix = OVERPRINTS[channel];
    for (ink, half) in [(3, 8), (2, 4), (1, 2), (0, 1)] {
        let area = inks[ink] + DOT_GAIN[channel][ink] * inks[ink] * (1.0 - inks[ink]);
        for low in 0..half {
            mix[low] += (mix[low + half] - mix[low]) * area;
        }
    }
    mix[0] / 255.0
}

/// Amounts of ink from 0 to 1, to sRGB.
#[inline(always)]
pub fn to_srgb(inks: [f32; 4]) -> [f32; 3] {
    [unit(print(inks, 0)), unit(print(inks, 1)), unit(print(inks, 2))]
}

/// Lays black under dark colours, then finds the other inks by descent on the model.
fn separate(rgb: [f32; 3]) -> [f32; 4] {
    let darkness = 1.0 - rgb[0].max(rgb[1]).max(rgb[2]);
    // SWOP's darkest black, which is also the most ink that such a press takes.
    const BLACK: [f32; 4] = [0.75, 0.68, 0.67, 0.9];
    let start = [1.0 - rgb[0], 1.0 - rgb[1], 1.0 - rgb[2], unit((darkness - 0.3) / 0.7).powf(1.3)];
    let mut inks: [f32; 4] = std::array::from_fn(|ink| start[ink] * BLACK[ink]);
    for _ in 0..12 {
        for ink in 0..3 {
            let mut nudged = inks;
            nudged[ink] += 0.01;
            let (mut pull, mut weight) = (0.0, 1e-4);
            for (channel, wanted) in rgb.into_iter().enumerate() {
                let printed = print(inks, channel);
                let slope = (print(nudged, channel) - printed) / 0.01;
                pull += slope * (wanted - unit(printed));
                weight += slope * slope;
            }
            inks[ink] = unit(inks[ink] + pull / weight);
        }
        let allowed = ((BLACK.iter().sum::<f32>() - inks[3]) / (inks[0] + inks[1] + inks[2])).min(1.0);
        inks[..3].iter_mut().for_each(|ink| *ink *= allowed);
    }
    inks
}

const GRID: usize = 17;

static SEPARATIONS: LazyLock<Vec<[f32; 4]>> = LazyLock::new(|| {
    let node = |index: usize| [GRID * GRID, GRID, 1].map(|step| (index / step % GRID) as f32 / (GRID - 1) as f32);
    (0..GRID.pow(3)).map(|index| separate(node(index))).collect()
});

pub fn from_srgb(rgb: [f32; 3]) -> [f32; 4] {
    interpolate_cube(&SEPARATIONS, GRID, rgb)
}

/// Reads a cube of `size` nodes a side, in which the last coordinate varies fastest.
fn interpolate_cube<const N: usize>(cube: &[[f32; N]], size: usize, at: [f32; 3]) -> [f32; N] {
    let places = at.map(|value| table_place(size, value));
    let mut sum = [0.0; N];
    for corner in 0..8 {
        let (mut index, mut weight) = (0, 1.0);
        for (axis, (low, fraction)) in places.into_iter().enumerate() {
            let high = corner >> axis & 1;
            index = index * size + low + high;
            weight *= if high == 1 { fraction } else { 1.0 - fraction };
        }
        sum.iter_mut().zip(cube[index]).for_each(|(sum, value)| *sum += value * weight);
    }
    sum
}
