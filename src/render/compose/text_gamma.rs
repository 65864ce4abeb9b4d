//! Photoshop's "Blend Text Colors Using Gamma": a glyph's edge is mixed with its backdrop in light to the power of one
//! over that gamma, and not in stored values.

use crate::base::Depth;
use crate::color::{Space, gamma, look_up};
use crate::render::blend::Medium;
use crate::render::surface::{Surface, lerp, straight};

const ENTRIES: usize = 1021;

pub struct TextGamma {
    into: Vec<f32>,
    back: Vec<f32>,
}

impl TextGamma {
    /// `None` where text blends like any other layer.
    pub fn new(power: f32, medium: Medium) -> Option<Self> {
        let table =
            |curve: &dyn Fn(f32) -> f32| (0..ENTRIES).map(|index| curve(index as f32 / (ENTRIES - 1) as f32)).collect();
        (power > 0.0 && medium.space == Space::Rgb && medium.depth != Depth::ThirtyTwo).then(|| Self {
            into: table(&|value| gamma::to_linear(value).powf(1.0 / power)),
            back: table(&|value| gamma::from_linear(value.powf(power))),
        })
    }

    /// Moves `outside` towards `inside` by `amount` times the alpha of `shape`. All three cover the same pixels.
    pub fn mix(&self, outside: &mut Surface, inside: &Surface, amount: f32, shape: &Surface) {
        let (planes, alpha) = outside.split_mut();
        for (channel, plane) in planes.enumerate() {
            let inner = inside.plane(channel).iter().zip(inside.alpha());
            for (((out, out_alpha), (inner, inner_alpha)), share) in
                plane.iter_mut().zip(&*alpha).zip(inner).zip(shape.alpha())
            {
                let share = &(share * amount);
                if *share >= 1.0 {
                    *out = *inner;
                } else if *share > 0.0 {
                    let bent = |value: f32, alpha: f32| look_up(&self.into, straight(value, alpha)) * alpha;
                    let total = lerp(*out_alpha, *inner_alpha, *share);
                    let mixed = lerp(bent(*out, *out_alpha), bent(*inner, *inner_alpha), *share);
                    *out = look_up(&self.back, straight(mixed, total)) * total;
                }
            }
        }
        alpha
            .iter_mut()
            .zip(inside.alpha())
            .zip(shape.alpha())
            .for_each(|((out, inner), share)| *out = lerp(*out, *inner, share * amount));
    }
}
