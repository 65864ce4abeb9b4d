//! Embedded ICC profiles: relative colorimetric, with black point compensation. The tests hold it to Little CMS.

mod grid;
mod pipeline;
mod tags;

use super::{CHUNK, Chunk, Space, each_run, gamma, invert, table_place, unit};
use crate::base::simd;
use grid::Grid;
use macro_rules_attribute::apply;
use pipeline::{Color, Curve, D50, Step, run};
use tags::{CMYK, GRAY, Intent, RGB, Tags};

/// A conversion to or from sRGB that curves alone cannot make.
pub struct Table(Vec<Step>);

/// A profile made of curves and a matrix, where each channel adds its own share of linear sRGB.
pub struct Curves(Vec<Vec<[f32; 4]>>);

pub enum Reading {
    AlreadySrgb,
    Curves(Curves),
    Table(Table),
}

/// Every 8-bit sample falls on an entry.
const ENTRIES: usize = 255 * 4 + 1;

/// sRGB's primaries, adapted to the ICC's white by the Bradford method.
const LIGHT_TO_XYZ: [[f32; 3]; 3] =
    [[0.436_041, 0.385_113, 0.143_046], [0.222_485, 0.716_905, 0.060_610], [0.013_920, 0.097_067, 0.713_913]];

fn srgb_to_xyz() -> [Step; 2] {
    let curve =
        |_| Curve::Formula { gamma: 2.4, a: 1. / 1.055, b: 0.055 / 1.055, c: 1. / 12.92, d: 0.04045, e: 0., f: 0. };
    [Step::Curves((0..3).map(curve).collect()), Step::matrix(LIGHT_TO_XYZ)]
}

fn xyz_to_light() -> Step {
    Step::matrix(invert(&LIGHT_TO_XYZ))
}

fn encoded(mut light: Color) -> Color {
    light = light.map(unit);
    gamma::encode(&mut light);
    light
}

/// Between amounts of ink and a document's samples, in which 1 is none.
fn inverted_inks() -> Step {
    Step::Curves((0..4).map(|_| Curve::Table(vec![1.0, 0.0])).collect())
}

fn tags_for(bytes: &[u8], space: Space) -> Option<Tags<'_>> {
    let wanted = match space {
        Space::Gray => GRAY,
        Space::Cmyk => CMYK,
        Space::Rgb | Space::Lab => RGB,
    };
    Tags::new(bytes).filter(|tags| tags.space == wanted && tags.connects())
}

/// The luminance of the darkest neutral that a device makes. `forward` is its colorimetric pipeline.
fn black_point(tags: &Tags, forward: &[Step]) -> Option<f32> {
    /// Where version 4 puts the black of its perceptual tables.
    const PERCEPTUAL_BLACK: f32 = 0.003_473_1;
    /// A lightness of 50.
    const LIGHTEST: f32 = 0.184_187;
    let darkest = if tags.space == CMYK && &tags.class == b"prtr" {
        // A press cannot take all its inks at once. Its perceptual table knows how much it can.
        tags.find(b"A2B0")?;
        let [x, y, z] = D50.map(|white| if tags.version >= 4 { white * PERCEPTUAL_BLACK } else { 0.0 });
        run(&tags.backward(Intent::Perceptual)?, [x, y, z, 0.0])
    } else {
        tags.find(b"A2B1").map(drop).or_else(|| tags.curves().map(drop))?;
        [if tags.space == CMYK { 1.0 } else { 0.0 }; 4]
    };
    Some(unit(run(forward, darkest)[1]).min(LIGHTEST))
}

/// `None` if the profile is broken, or is for another colour space.
pub fn read(bytes: &[u8], space: Space) -> Option<Reading> {
    let tags = tags_for(bytes, space)?;
    let mut steps = tags.forward(Intent::Colorimetric)?;
    steps.extend([Step::black_to(black_point(&tags, &steps).unwrap_or(0.0), 0.0), xyz_to_light()]);
    if space == Space::Cmyk {
        steps.insert(0, inverted_inks());
    } else if let Some(curves) = Curves::sample(&steps, space.channels()) {
        return Some(if curves.is_srgb() { Reading::AlreadySrgb } else { Reading::Curves(curves) });
    }
    Table::sample(space.channels(), |color| encoded(run(&steps, color))).map(Reading::Table)
}

/// From sRGB into the profile's space.
pub fn reverse(bytes: &[u8], space: Space) -> Option<Table> {
    let tags = tags_for(bytes, space)?;
    let black = black_point(&tags, &tags.forward(Intent::Colorimetric)?).unwrap_or(0.0);
    let mut steps = Vec::from(srgb_to_xyz());
    steps.push(Step::black_to(0.0, black));
    steps.extend(tags.backward(Intent::Colorimetric)?);
    if space != Space::Cmyk {
        return Some(Table(steps));
    }
    steps.push(inverted_inks());
    Table::sample(3, |color| run(&steps, color))
}

/// What a device link or an abstract profile does to sRGB. `None` if it does not map RGB to RGB.
pub fn link(bytes: &[u8]) -> Option<impl Fn([f32; 3]) -> [f32; 3] + use<>> {
    let tags = Tags::new(bytes)?;
    let (is_abstract, mut steps) = (&tags.class == b"abst", tags.forward(Intent::Perceptual)?);
    if is_abstract && tags.connects() && ![GRAY, RGB, CMYK].contains(&tags.space) {
        steps = srgb_to_xyz().into_iter().chain(steps).chain([xyz_to_light()]).collect();
    } else if is_abstract || [tags.space, tags.other_space] != [RGB; 2] {
        return None;
    }
    Some(move |[r, g, b]: [f32; 3]| {
        let color = run(&steps, [r, g, b, 0.0]);
        let [r, g, b, _] = if is_abstract { encoded(color) } else { color.map(unit) };
        [r, g, b]
    })
}

impl Table {
    /// A whole conversion as one grid. White stays white, however the profile rounds it.
    fn sample(axes: usize, convert: impl Fn(Color) -> Color) -> Option<Self> {
        let node = |color: Color| match convert(color).map(unit) {
            made if color[..axes].iter().all(|value| *value == 1.0) && made[..3].iter().all(|value| *value > 0.5) => {
                [1.0; 4]
            }
            made => made,
        };
        Grid::sample(axes, if axes == 4 { 17 } else { 33 }, node).map(|grid| Self(vec![Step::Grid(grid)]))
    }

    pub fn apply(&self, chunk: &mut Chunk, count: usize) {
        match &self.0[..] {
            [Step::Grid(grid)] => look_up_all(grid, chunk, count),
            steps => each_run(chunk, count, 3, |color| run(steps, color).map(unit)),
        }
    }
}

#[apply(simd)]
fn look_up_all(grid: &Grid, chunk: &mut Chunk, count: usize) {
    each_run(chunk, count, 4, |color| grid.at(color));
}

/// Leaves linear sRGB. The places in the curves are found for all pixels at once, which vectorises.
#[apply(simd)]
fn add_up_all(curves: &[Vec<[f32; 4]>], chunk: &mut Chunk, count: usize) {
    let mut sums = [[0f32; 4]; CHUNK];
    let (mut indexes, mut shares) = ([0u32; CHUNK], [0f32; CHUNK]);
    for (curve, plane) in curves.iter().zip(&*chunk) {
        let last = (curve.len() - 2) as f32;
        for ((index, share), value) in indexes.iter_mut().zip(&mut shares).zip(&plane[..count]) {
            let place = unit(*value) * (last + 1.0);
            let before = if place < last { place.floor() } else { last };
            // Adding 2^23 leaves a whole number in the low bits.
            (*index, *share) = ((before + 8_388_608.0).to_bits() & 0xffff, place - before);
        }
        for ((sum, index), share) in sums[..count].iter_mut().zip(&indexes).zip(&shares) {
            if let Some([low, high]) = curve.get(*index as usize..).and_then(<[_]>::first_chunk) {
                *sum = std::array::from_fn(|lane| sum[lane] + (low[lane] + (high[lane] - low[lane]) * share));
            }
        }
    }
    for (lane, plane) in chunk[..3].iter_mut().enumerate() {
        plane[..count].iter_mut().zip(&sums).for_each(|(light, sum)| *light = unit(sum[lane]));
    }
}

impl Curves {
    /// Samples each channel alone. `None` if the channels do not simply add up.
    fn sample(to_light: &[Step], channels: usize) -> Option<Self> {
        let black = run(to_light, [0.0; 4]);
        let curve = |channel: usize| {
            let entry = |step: usize| {
                let mut color = [0.0; 4];
                color[channel] = step as f32 / (ENTRIES - 1) as f32;
                let light = run(to_light, color);
                std::array::from_fn(|lane| light[lane] - if channel == 0 { 0.0 } else { black[lane] })
            };
            (0..ENTRIES).map(entry).collect()
        };
        let curves = Self((0..channels).map(curve).collect());
        let adds_up = |probe @ [r, g, b]: [f32; 3]| {
            run(to_light, [r, g, b, 0.0]).iter().zip(curves.light(probe)).all(|(a, b)| (a - b).abs() < 5e-4)
        };
        [[1.0; 3], [0.5; 3], [0.9, 0.6, 0.1], [0.2, 0.4, 0.8], [0.1; 3]].into_iter().all(adds_up).then_some(curves)
    }

    /// One channel through a list of linear sRGB colours, of which there are at least two.
    pub fn ramp(colors: impl Iterator<Item = [f32; 3]>) -> Self {
        Self(vec![colors.map(|[r, g, b]| [r, g, b, 0.0]).collect()])
    }

    pub fn apply(&self, chunk: &mut Chunk, count: usize) {
        add_up_all(&self.0, chunk, count);
    }

    pub fn light(&self, pixel: [f32; 3]) -> [f32; 3] {
        let mut sum = [0.0; 4];
        for (curve, value) in self.0.iter().zip(pixel) {
            let (index, fraction) = table_place(curve.len(), value);
            let (low, high) = (curve[index], curve[index + 1]);
            (0..4).for_each(|lane| sum[lane] += low[lane] + (high[lane] - low[lane]) * fraction);
        }
        [sum[0], sum[1], sum[2]]
    }

    /// Whether converting would change no 8-bit colour by more than rounding does.
    fn is_srgb(&self) -> bool {
        let close = |pixel: [f32; 3]| {
            let wanted = pixel.map(gamma::to_linear);
            // The many sRGB profiles in use round their primaries differently, which shows only beside a bright one.
            let slack = 6e-4 * wanted[0].max(wanted[1]).max(wanted[2]);
            let near = |(got, wanted): (f32, f32)| {
                (got - wanted).abs() <= slack || (gamma::from_linear(got) - gamma::from_linear(wanted)).abs() < 0.002
            };
            self.light(pixel).into_iter().zip(wanted).all(near)
        };
        (0..=32u8).map(|step| f32::from(step) / 32.0).all(|v| {
            close([v; 3]) && (self.0.len() == 1 || [[v, 0., 0.], [0., v, 0.], [0., 0., v]].into_iter().all(close))
        })
    }
}

#[cfg(test)]
mod tests;
