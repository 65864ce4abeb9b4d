//! Interleaved pixels into a layer's planes.

use super::{CHUNK, Chunk, Profile, Space};
use crate::base::{Sample, simd};
use macro_rules_attribute::apply;

/// `outs` is the alpha and then the colours, and `split` gives a pixel's RGB and alpha.
/// `profile` converts from sRGB. Without one, the pixels are in the document's colour already.
#[apply(simd)]
pub fn separate_into<P, S: Sample>(
    pixels: &[P],
    profile: Option<&Profile>,
    outs: &mut [&mut [S]],
    split: impl Fn(&P) -> ([f32; 3], S),
) {
    let mut chunk: Chunk = [[0.0; CHUNK]; 4];
    for (start, pixels) in (0..).step_by(CHUNK).zip(pixels.chunks(CHUNK)) {
        let [red, green, blue, _] = &mut chunk;
        for ((((r, g), b), alpha), pixel) in red.iter_mut().zip(green).zip(blue).zip(&mut outs[0][start..]).zip(pixels)
        {
            ([*r, *g, *b], *alpha) = split(pixel);
        }
        if let Some(profile) = profile.filter(|profile| !profile.is_srgb() || profile.space != Space::Rgb) {
            profile.convert_from_srgb(&mut chunk, pixels.len());
        }
        for (out, levels) in outs[1..].iter_mut().zip(&chunk) {
            let out = &mut out[start..start + pixels.len()];
            out.iter_mut().zip(levels).for_each(|(out, level)| *out = S::from_unit(*level));
        }
    }
}
