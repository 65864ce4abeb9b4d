//! A gradient's stops as a table.
//!
//! A midpoint bends the way between two stops into two straight parts. Smoothness then mixes that line with a
//! Catmull-Rom curve over the stops' indexes, so even two stops ease in and out. The classic method works on stored
//! values, the linear one on light, and the perceptual and smooth ones in Oklab. Smooth takes its midpoints as further
//! stops and respects their spacing. Stripes holds each stop until the next.

use super::Texel;
use super::noise::Noise;
use crate::base::{Lease, Result, simd};
use crate::color::{CHUNK, Space, gamma, multiply, unit};
use crate::model::values::{Color, Interpolation, NoiseModel, Ramp};
use crate::raster::spline::hermite;

use crate::render::scene::Builder;
use crate::render::surface::Surface;
use macro_rules_attribute::apply;

/// Stops lie on 4096ths, so each falls on an entry.
const STEPS: usize = 4096;
const SMOOTH_END_SLOPE: f32 = 0.7;

pub struct RampTable {
    entries: Vec<Texel>,
    _lease: Lease,
}

#[derive(Clone, Copy)]
struct Stop<const N: usize> {
    location: f32,
    midpoint: f32,
    value: [f32; N],
}

fn sorted<const N: usize>(stops: impl Iterator<Item = (f64, f64, [f32; N])>, method: Interpolation) -> Vec<Stop<N>> {
    let stop = |(location, midpoint, value): (f64, f64, _)| Stop {
        location: location as f32,
        midpoint: (midpoint as f32).clamp(0.01, 0.99),
        value,
    };
    let mut stops: Vec<_> = stops.map(stop).collect();
    stops.sort_by(|a, b| a.location.total_cmp(&b.location));
    if method != Interpolation::Smooth {
        return stops;
    }
    let halfway = |a: Stop<N>, b: Stop<N>| Stop {
        location: a.location + (b.location - a.location) * b.midpoint,
        midpoint: 0.5,
        value: std::array::from_fn(|c| (a.value[c] + b.value[c]) / 2.0),
    };
    stops
        .first()
        .copied()
        .into_iter()
        .chain(stops.windows(2).flat_map(|pair| [halfway(pair[0], pair[1]), pair[1]]))
        .collect()
}

fn value_at<const N: usize>(stops: &[Stop<N>], t: f32, smoothness: f32, method: Interpolation) -> Option<[f32; N]> {
    let next = stops.partition_point(|stop| stop.location <= t);
    if next == 0 || next == stops.len() || method == Interpolation::Stripes {
        return stops.get(next.saturating_sub(1)).map(|stop| stop.value);
    }
    let [before, from, to, after] =
        [next.saturating_sub(2), next - 1, next, (next + 1).min(stops.len() - 1)].map(|index| stops[index]);
    let width = to.location - from.location;
    let u = (t - from.location) / width;
    let bent = if u < to.midpoint { u / to.midpoint / 2.0 } else { 1.0 - (1.0 - u) / (1.0 - to.midpoint) / 2.0 };
    Some(std::array::from_fn(|c| {
        let (a, b) = (from.value[c], to.value[c]);
        let (leaving, arriving) = (b - before.value[c], after.value[c] - a);
        let value = if method == Interpolation::Smooth {
            let slope =
                |rise: f32, run: f32, is_end: bool| rise / run * width * if is_end { SMOOTH_END_SLOPE } else { 1.0 };
            let leaving = slope(leaving, to.location - before.location, next == 1);
            hermite(u, a, b, leaving, slope(arriving, after.location - from.location, next + 1 == stops.len()))
        } else {
            let straight = a + (b - a) * bent;
            straight + (hermite(bent, a, b, leaving / 2.0, arriving / 2.0) - straight) * smoothness
        };
        value.max(a.min(b)).min(a.max(b))
    }))
}

const RGB_TO_LMS: [[f32; 3]; 3] = [
    [0.412_221_46, 0.536_332_55, 0.051_445_995],
    [0.211_903_5, 0.680_699_5, 0.107_396_96],
    [0.088_302_46, 0.281_718_85, 0.629_978_7],
];
const LMS_TO_OKLAB: [[f32; 3]; 3] = [
    [0.210_454_26, 0.793_617_8, -0.004_072_047],
    [1.977_998_5, -2.428_592_2, 0.450_593_7],
    [0.025_904_037, 0.782_771_77, -0.808_675_77],
];
const OKLAB_TO_LMS: [[f32; 3]; 3] =
    [[1.0, 0.396_337_78, 0.215_803_76], [1.0, -0.105_561_346, -0.063_854_17], [1.0, -0.089_484_18, -1.291_485_5]];
const LMS_TO_RGB: [[f32; 3]; 3] = [
    [4.076_741_7, -3.307_711_6, 0.230_969_94],
    [-1.268_438, 2.609_757_4, -0.341_319_38],
    [-0.004_196_086_3, -0.703_418_6, 1.707_614_7],
];

impl RampTable {
    pub fn new(builder: &Builder, ramp: &Ramp, method: Interpolation, reverse: bool) -> Result<Self> {
        let lease = builder.job.lease((STEPS * size_of::<Texel>()) as u64, "A gradient")?;
        if let Some(noise) = &ramp.noise {
            if noise.color_model == NoiseModel::Lab {
                builder.approximated("a noise gradient in Lab is some levels from Photoshop's")?;
            }
            let texel = |(color, opacity): (Color, f64)| {
                let [a, b, c, d] = builder.color(&color);
                [a, b, c, d, opacity as f32]
            };
            let mut entries: Vec<Texel> = Noise::new(noise).table(STEPS).map(texel).collect();
            if reverse {
                entries.reverse();
            }
            return Ok(Self { entries, _lease: lease });
        }
        let (space, is_linear) = (builder.medium.space, builder.profile.is_linear());
        let is_converted = matches!(space, Space::Rgb | Space::Gray)
            && !matches!(method, Interpolation::Classic | Interpolation::Stripes);
        let into_mixing = |color: [f32; 4]| {
            let rgb = if space == Space::Gray { [color[0]; 3] } else { [color[0], color[1], color[2]] };
            let light = if is_linear { rgb } else { rgb.map(gamma::to_linear) };
            let [x, y, z] = if method == Interpolation::Linear {
                light
            } else {
                multiply(&LMS_TO_OKLAB, multiply(&RGB_TO_LMS, light).map(f32::cbrt))
            };
            if is_converted { [x, y, z, 0.0] } else { color }
        };
        let out_of_mixing = |[x, y, z, _]: [f32; 4]| {
            let cubed = || multiply(&OKLAB_TO_LMS, [x, y, z]).map(|root| root * root * root);
            let mut light = if method == Interpolation::Linear { [x, y, z] } else { multiply(&LMS_TO_RGB, cubed()) };
            if !is_linear {
                light = light.map(unit);
                gamma::encode(&mut light);
            }
            [light[0], light[1], light[2], 0.0]
        };
        let colors = sorted(
            ramp.color_stops
                .iter()
                .map(|stop| (stop.location, stop.midpoint, into_mixing(stop.color.samples(&builder.profile)))),
            method,
        );
        let opacities =
            sorted(ramp.opacity_stops.iter().map(|stop| (stop.location, stop.midpoint, [stop.opacity as f32])), method);
        let entry = |step: usize| {
            let t = if reverse { STEPS - step } else { step } as f32 / STEPS as f32;
            let color = value_at(&colors, t, ramp.smoothness as f32, method);
            let [a, b, c, d] = color.map_or([0.5; 4], |color| if is_converted { out_of_mixing(color) } else { color });
            let [a, b, c, d] = [a, b, c, d].map(|value| builder.medium.snap(value));
            [a, b, c, d, value_at(&opacities, t, ramp.smoothness as f32, method).map_or(1.0, |[opacity]| opacity)]
        };

        Ok(Self { entries: (0..=STEPS).map(entry).collect(), _lease: lease })
    }

    #[inline(always)]
    pub fn at(&self, t: f32) -> Texel {
        self.entries[usize::from(entry_at(t))]
    }

    /// Replaces each position along the ramp, which the surface holds as its alpha, with the colour and alpha there.
    pub fn look_up(&self, surface: &mut Surface) {
        let (planes, alpha) = surface.split_mut();
        look_up(&self.entries, &mut Vec::from_iter(planes), alpha);
    }
}

#[inline(always)]
fn entry_at(t: f32) -> u16 {
    ((unit(t) * STEPS as f32 + 0.5).floor() + 8_388_608.0).to_bits() as u16
}

#[apply(simd)]
fn look_up(entries: &[Texel], planes: &mut [&mut [f32]], alpha: &mut [f32]) {
    let mut places = [0; CHUNK];
    for (start, alpha) in (0..).step_by(CHUNK).zip(alpha.chunks_mut(CHUNK)) {
        places.iter_mut().zip(&*alpha).for_each(|(place, t)| *place = entry_at(*t));
        let colors = planes.iter_mut().map(|plane| &mut plane[start..]).zip(0..4);
        for (out, channel) in colors.chain([(alpha, 4)]) {
            out.iter_mut().zip(&places).for_each(|(out, place)| *out = entries[usize::from(*place)][channel]);
        }
    }
}
