//! The sRGB transfer curve.

use super::unit;
use crate::base::simd;
use macro_rules_attribute::apply;

pub fn to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub fn from_linear(light: f32) -> f32 {
    if light <= TOE { light * 12.92 } else { power_part(light) }
}

const TOE: f32 = 0.003_130_8;

fn power_part(light: f32) -> f32 {
    1.055 * light.powf(1.0 / 2.4) - 0.055
}

/// The power part as a polynomial in the fourth root of the light, fitted by least squares. The highest power comes first.
const FITTED: [f32; 7] = [0.06490523, -0.30617204, 0.63899815, -0.83916306, 1.3603173, 0.1407552, -0.05963975];

/// `from_linear` over a run, to 16 bits' precision. Light above 1 is kept; light below 0 is not.
#[apply(simd)]
pub fn encode(values: &mut [f32]) {
    let mut is_bright = false;
    for value in values.iter_mut() {
        let (light, root) = (unit(*value), unit(*value).sqrt().sqrt());
        let curved = FITTED[1..].iter().fold(FITTED[0], |sum, factor| sum * root + factor);
        is_bright |= *value > 1.0;
        *value = if *value >= 1.0 {
            *value
        } else if light > TOE {
            curved
        } else {
            light * 12.92
        };
    }
    if is_bright {
        values.iter_mut().filter(|value| **value > 1.0).for_each(|value| *value = power_part(*value));
    }
}
