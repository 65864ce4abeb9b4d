//! Noise gradients: for each channel a sum of sines, with heights and phases from Park and Miller's generator.

use crate::model::values::{Color, NoiseModel, RampNoise};
use std::f64::consts::TAU;

const WAVES: i32 = 51;
const MODULUS: u64 = (1 << 31) - 1;

struct Wave {
    turns: f64,
    heights: [f64; 4],
    phases: [f64; 4],
}

pub struct Noise<'a> {
    settings: &'a RampNoise,
    waves: Vec<Wave>,
}

impl<'a> Noise<'a> {
    pub fn new(settings: &'a RampNoise) -> Self {
        let mut state = u64::from(settings.seed as u32);
        let mut draw = |_| {
            state = state * 16807 % MODULUS;
            state as f64 / MODULUS as f64
        };
        let falloff = (0.2 + 0.7 * settings.roughness).powf(0.15);
        let wave = |index: i32| Wave {
            turns: 0.12 * 1.18f64.powi(index),
            heights: std::array::from_fn(&mut draw).map(|share| (0.5 - share) * falloff.powi(index)),
            phases: std::array::from_fn(&mut draw),
        };
        Self { settings, waves: (0..WAVES).map(wave).collect() }
    }

    /// The colours and opacities at `steps` places from 0 on, and at 1.
    pub fn table(&self, steps: usize) -> impl Iterator<Item = (Color, f64)> {
        let mut sums = vec![[0.0; 4]; steps + 1];
        for Wave { turns, heights, phases } in &self.waves {
            // Each step turns the wave by the same angle, which costs less than a sine.
            let (rise, run) = (TAU * turns / steps as f64).sin_cos();
            let (mut sines, mut cosines) =
                (phases.map(|phase| (TAU * phase).sin()), phases.map(|phase| (TAU * phase).cos()));
            for sum in &mut sums {
                for c in 0..4 {
                    sum[c] += heights[c] * sines[c];
                    (sines[c], cosines[c]) = (sines[c] * run + cosines[c] * rise, cosines[c] * run - sines[c] * rise);
                }
            }
        }
        sums.into_iter().map(|offsets| self.color(offsets))
    }

    fn color(&self, offsets: [f64; 4]) -> (Color, f64) {
        let RampNoise { min, max, add_transparency, restrict_colors, color_model, .. } = *self.settings;
        let length =
            offsets[..3 + usize::from(add_transparency)].iter().map(|offset| offset * offset).sum::<f64>().sqrt();
        let scale = if restrict_colors && length > 0.5 { 0.5 / length } else { 1.0 };
        let [x, y, z, opacity] =
            [0, 1, 2, 3].map(|c| min[c] + (max[c] - min[c]) * (0.5 + offsets[c] * scale).clamp(0.0, 1.0));
        let color = match color_model {
            NoiseModel::Rgb => Color::from_unit([x, y, z]),
            NoiseModel::Hsb => Color::from_hsb([x, y, z]),
            NoiseModel::Lab => Color::from_lab([100.0 * x, 255.0 * y - 128.0, 255.0 * z - 128.0]),
        };
        (color, if add_transparency { opacity } else { 1.0 })
    }
}
