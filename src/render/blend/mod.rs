//! Lays straight colour on a premultiplied canvas.
//!
//! Two amounts weaken a layer. `coverage` is its shape and its opacity, and fades the finished result. `strength` is
//! its fill opacity, or an effect's matte and opacity. In most modes the two are the same thing. In the eight special
//! modes, strength instead moves the colour towards the one that changes nothing, and the result counts in full.

mod modes;

pub use modes::with_luma;

use super::surface::{Surface, lerp, straight};
use crate::base::{Depth, Rect, simd};
use crate::color::{CHUNK, Chunk, Space, unit};
use crate::model::values::BlendMode;
use macro_rules_attribute::apply;

#[derive(Clone, Copy)]
pub enum Colors<'a> {
    Solid([f32; 4]),
    Of(&'a Surface<'a>),
}

/// A number, times the alpha of a surface if there is one.
pub type Amount<'a> = (f32, Option<&'a Surface<'a>>);
pub const FULL: Amount = (1.0, None);

#[derive(Clone, Copy)]
pub struct Brush<'a> {
    pub colors: Colors<'a>,
    pub mode: BlendMode,
    pub strength: Amount<'a>,
    pub coverage: Amount<'a>,
}

/// What the formulas need to know of the document.
#[derive(Clone, Copy)]
pub struct Medium {
    pub space: Space,
    pub depth: Depth,
}

impl Medium {
    /// Rounds to the document's own steps.
    #[inline(always)]
    pub fn snap(self, value: f32) -> f32 {
        match self.depth {
            Depth::One | Depth::Eight => (unit(value) * 255.0 + 0.5005).floor() / 255.0,
            Depth::Sixteen => unit(value),
            Depth::ThirtyTwo => value,
        }
    }
}

/// Working rows for `Brush::paint`, kept by a thread since clearing them for each call would cost more than a small layer.
pub struct Lanes {
    source: Chunk,
    backdrop: Chunk,
    strength: [f32; CHUNK],
    coverage: [f32; CHUNK],
}

impl Default for Lanes {
    fn default() -> Self {
        Self { source: [[0.0; CHUNK]; 4], backdrop: [[0.0; CHUNK]; 4], strength: [0.0; CHUNK], coverage: [0.0; CHUNK] }
    }
}

impl Brush<'_> {
    /// Paints the part of the canvas that all the brush's surfaces cover.
    pub fn paint(&self, canvas: &mut Surface, medium: Medium, lanes: &mut Lanes) {
        let colors = if let Colors::Of(surface) = self.colors { Some(surface) } else { None };
        let area = [colors, self.strength.1, self.coverage.1]
            .iter()
            .flatten()
            .fold(canvas.area, |area, part| area.intersect(part.area));
        match (self.mode, self.colors, self.strength.1.xor(self.coverage.1), canvas.colors) {
            (BlendMode::Normal | BlendMode::PassThrough, Colors::Of(colors), Some(matte), 3) => {
                over(canvas, area, colors, matte, self.strength.0 * self.coverage.0);
            }
            (
                mode @ (BlendMode::Normal | BlendMode::Multiply | BlendMode::Screen),
                Colors::Solid([r, g, b, _]),
                Some(matte),
                3,
            ) if medium.space == Space::Rgb => {
                tint(canvas, area, (mode, [r, g, b]), matte, self.strength.0 * self.coverage.0);
            }
            _ => paint(self, canvas, area, medium, lanes),
        }
    }
}

/// The same noise for a pixel wherever and whenever it is drawn, from 0 to 1.
#[inline(always)]
pub fn noise(x: i32, y: i32) -> f32 {
    let mut bits = (x as u32).wrapping_mul(0x9e37_79b1) ^ (y as u32).wrapping_mul(0x85eb_ca77);
    bits = (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
    bits = (bits ^ bits >> 12).wrapping_mul(0x297a_2d39);
    ((bits ^ bits >> 15) >> 8) as f32 / (1 << 24) as f32
}

#[inline(always)]
fn load(amount: Amount, run: Rect, out: &mut [f32]) {
    match amount {
        (scale, Some(map)) => out
            .iter_mut()
            .zip(&map.alpha()[map.area.span_of(run, run.top)])
            .for_each(|(out, alpha)| *out = alpha * scale),
        (scale, None) => out.fill(scale),
    }
}

/// Most layers are three colours in normal mode, which takes one pass. The sums are those of `paint`.
#[apply(simd)]
fn over(canvas: &mut Surface, area: Rect, colors: &Surface, matte: &Surface, amount: f32) {
    let frame = canvas.area;
    let (mut planes, alpha) = canvas.split_mut();
    let (Some(first), Some(second), Some(third)) = (planes.next(), planes.next(), planes.next()) else { return };
    for y in area.rows() {
        let (to, from) = (frame.span_of(area, y), colors.area.span_of(area, y));
        let below =
            first[to.clone()].iter_mut().zip(&mut second[to.clone()]).zip(&mut third[to.clone()]).zip(&mut alpha[to]);
        let above =
            colors.plane(0)[from.clone()].iter().zip(&colors.plane(1)[from.clone()]).zip(&colors.plane(2)[from]);
        let shares = &matte.alpha()[matte.area.span_of(area, y)];
        for (((((x, y), z), alpha), ((r, g), b)), share) in below.zip(above).zip(shares) {
            let share = share * amount;
            (*x, *y, *z) = (lerp(*x, *r, share), lerp(*y, *g, share), lerp(*z, *b, share));
            *alpha += (1.0 - *alpha) * share;
        }
    }
}

/// Most effects are one colour in one of three modes, which are linear in the premultiplied backdrop and take one pass.
#[apply(simd)]
fn tint(canvas: &mut Surface, area: Rect, (mode, color): (BlendMode, [f32; 3]), matte: &Surface, amount: f32) {
    let [red, green, blue] = color.map(|own| match mode {
        BlendMode::Multiply => (own, own, -own),
        BlendMode::Screen => (own, 1.0 - own, 0.0),
        _ => (own, 0.0, 0.0),
    });
    let frame = canvas.area;
    let (mut planes, alpha) = canvas.split_mut();
    let (Some(first), Some(second), Some(third)) = (planes.next(), planes.next(), planes.next()) else { return };
    for y in area.rows() {
        let (to, shares) = (frame.span_of(area, y), &matte.alpha()[matte.area.span_of(area, y)]);
        let below =
            first[to.clone()].iter_mut().zip(&mut second[to.clone()]).zip(&mut third[to.clone()]).zip(&mut alpha[to]);
        for ((((x, y), z), alpha), share) in below.zip(shares) {
            let share = share * amount;
            let blend = |below: f32, (own, by_below, by_alpha): (f32, f32, f32)| {
                lerp(below, own + below * by_below + *alpha * by_alpha, share)
            };
            (*x, *y, *z) = (blend(*x, red), blend(*y, green), blend(*z, blue));
            *alpha += (1.0 - *alpha) * share;
        }
    }
}

#[apply(simd)]
fn paint(brush: &Brush, canvas: &mut Surface, area: Rect, medium: Medium, lanes: &mut Lanes) {
    let Lanes { source, backdrop, strength, coverage } = lanes;
    let (mode, channels, frame) = (brush.mode, canvas.colors, canvas.area);
    let is_normal = matches!(mode, BlendMode::Normal | BlendMode::Dissolve | BlendMode::PassThrough);
    let is_special = modes::is_special(mode);
    if let Colors::Solid(color) = brush.colors {
        source.iter_mut().zip(color).for_each(|(lane, value)| lane[..area.width().min(CHUNK)].fill(value));
    }
    for (y, left) in area.rows().flat_map(|y| (area.left..area.right).step_by(CHUNK).map(move |left| (y, left))) {
        let run = Rect { left, top: y, right: area.right.min(left + CHUNK as i32), bottom: y + 1 };
        let (count, place) = (run.width(), frame.span_of(run, y));
        let (strength, coverage) = (&mut strength[..count], &mut coverage[..count]);
        load(brush.strength, run, strength);
        load(brush.coverage, run, coverage);
        if !is_special {
            coverage.iter_mut().zip(&*strength).for_each(|(coverage, strength)| *coverage *= strength);
        }
        if mode == BlendMode::Dissolve {
            coverage.iter_mut().zip(left..).for_each(|(coverage, x)| *coverage = f32::from(*coverage > noise(x, y)));
        }
        if coverage.iter().fold(0, |any, coverage| any | coverage.to_bits()) == 0 {
            continue;
        }
        let colors: [&[f32]; 4] = std::array::from_fn(|channel| match brush.colors {
            Colors::Of(surface) if channel < channels => &surface.plane(channel)[surface.area.span_of(run, y)],
            _ => &source[channel][..count],
        });
        let (planes, alpha) = canvas.split_mut();
        let alpha = &mut alpha[place.clone()];
        let mut below: [&mut [f32]; 4] = Default::default();
        below.iter_mut().zip(planes).for_each(|(below, plane)| *below = &mut plane[place.clone()]);
        if is_normal {
            for (below, color) in below.iter_mut().zip(colors) {
                below
                    .iter_mut()
                    .zip(color)
                    .zip(&*coverage)
                    .for_each(|((below, color), coverage)| *below = lerp(*below, *color, *coverage));
            }
        } else {
            for (backdrop, below) in backdrop.iter_mut().zip(&below) {
                backdrop
                    .iter_mut()
                    .zip(below.iter())
                    .zip(&*alpha)
                    .for_each(|((out, below), alpha)| *out = straight(*below, *alpha));
            }
            if modes::is_steep(mode) && medium.depth == Depth::Eight {
                for lane in backdrop.iter_mut() {
                    lane[..count].iter_mut().for_each(|value| *value = medium.snap(*value));
                }
            }
            modes::blend(mode, medium, backdrop, colors, strength);
            if !is_special {
                strength.fill(1.0);
            }
            for ((below, color), blended) in below.iter_mut().zip(colors).zip(&*backdrop).take(channels) {
                let (below, color, blended, alpha) =
                    (&mut below[..count], &color[..count], &blended[..count], &alpha[..count]);
                for x in 0..count {
                    below[x] = lerp(below[x], lerp(color[x] * strength[x], blended[x], alpha[x]), coverage[x]);
                }
            }
            coverage.iter_mut().zip(&*strength).for_each(|(coverage, strength)| *coverage *= strength);
        }
        alpha.iter_mut().zip(&*coverage).for_each(|(alpha, coverage)| *alpha += (1.0 - *alpha) * coverage);
    }
}
