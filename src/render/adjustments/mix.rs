//! The adjustments that mix channels, or replace a colour by its lightness.

use super::{Rgb, Whole};
use crate::base::{Depth, Result};
use crate::color::{Space, gamma, lab, luma, table_place, unit};
use crate::model::adjustment::{ChannelMixer, ColorLookup, GradientMap, PhotoFilter, Threshold};
use crate::render::blend::{Medium, with_luma};
use crate::render::paint::RampTable;
use crate::render::scene::Builder;

fn lightness([x, y, z, black]: [f32; 4], medium: Medium) -> f32 {
    // The weights of `luma` in 14 bits, which decides the pixels that lie on a threshold.
    let gray = medium.snap((4915.0 * x + 9667.0 * y + 1802.0 * z) / 16384.0);
    match medium.space {
        Space::Gray | Space::Lab => x,
        Space::Rgb => gray,
        Space::Cmyk => medium.snap(gray * black),
    }
}

pub fn threshold(settings: &Threshold, medium: Medium) -> Whole {
    let level = (f32::from(settings.level) - 1.0 / 128.0) / 255.0;
    let neutral = lab::neutral(medium.depth);
    Box::new(move |color| {
        let out = f32::from(lightness(color, medium) >= level);
        match medium.space {
            Space::Cmyk => [1.0, 1.0, 1.0, out],
            Space::Lab => [out, neutral, neutral, 1.0],
            Space::Gray | Space::Rgb => [out; 4],
        }
    })
}

/// The ramp's colour at the pixel's lightness. Its opacity stops do not count.
pub fn gradient_map(builder: &Builder, settings: &GradientMap) -> Result<Whole> {
    let (ramp, medium) =
        (RampTable::new(builder, &settings.ramp, settings.interpolation, settings.reverse)?, builder.medium);
    Ok(Box::new(move |color| {
        let [x, y, z, black, _] = ramp.at(lightness(color, medium));
        [x, y, z, black]
    }))
}

/// CMYK mixes amounts of ink, and its monochrome is black ink alone.
pub fn channel_mixer(settings: &ChannelMixer, medium: Medium) -> Whole {
    let space = medium.space;
    let (is_cmyk, monochrome) = (space == Space::Cmyk, settings.monochrome);
    let share = |percent: i16| (f32::from(percent) * 10.24).trunc() / 1024.0;
    // In linear light the constant counts half.
    let lift = if medium.depth == Depth::ThirtyTwo { 255.0 / 512.0 } else { 1.0 };
    let rows = settings.rows.map(|row| (row.weights.map(share), lift * share(row.constant)));
    let flip = move |value: f32| if is_cmyk { 1.0 - value } else { value };
    Box::new(move |color| {
        std::array::from_fn(|channel| {
            let (weights, constant) = rows[if monochrome { 0 } else { channel }];
            let mixed = constant + (0..space.channels()).map(|input| weights[input] * flip(color[input])).sum::<f32>();
            if monochrome && is_cmyk && channel < 3 { 1.0 } else { flip(mixed) }
        })
    })
}

/// Multiplies in XYZ by the filter's colour, which may lie outside sRGB.
pub fn photo_filter(settings: &PhotoFilter) -> Rgb {
    let filter = settings
        .color
        .lab
        .map_or(settings.color.unit().map(gamma::to_linear), |lab| lab::to_linear_rgb(lab.map(|axis| axis as f32)));
    let (filter, white) = (lab::light_to_xyz(filter), lab::light_to_xyz([1.0; 3]));
    let passed = [0, 1, 2].map(|axis| 1.0 + (filter[axis] / white[axis] - 1.0) * f32::from(settings.density) / 100.0);
    let preserves = settings.preserve_luminosity;
    Box::new(move |color| {
        let xyz = lab::light_to_xyz(color.map(gamma::to_linear));
        let mut out = lab::xyz_to_light([0, 1, 2].map(|axis| xyz[axis] * passed[axis])).map(unit);
        gamma::encode(&mut out);
        if preserves { with_luma(out, luma(color)) } else { out }
    })
}

/// Tetrahedral interpolation: from the cell's first corner along each axis in turn, the furthest first.
pub fn color_lookup(settings: &ColorLookup) -> Rgb {
    let (size, table) = (settings.size, settings.table.as_chunks::<3>().0.to_vec());
    Box::new(move |color| {
        if size < 2 {
            return color;
        }
        let mut axes = [0, 1, 2].map(|axis| (table_place(size, color[axis]), size.pow(axis as u32)));
        let mut node: usize = axes.iter().map(|((cell, _), stride)| cell * stride).sum();
        axes.sort_by(|a, b| b.0.1.total_cmp(&a.0.1));
        axes.into_iter().fold(table[node], |out, ((_, fraction), stride)| {
            let (from, to) = (table[node], table[node + stride]);
            node += stride;
            [0, 1, 2].map(|channel| out[channel] + fraction * (to[channel] - from[channel]))
        })
    })
}
