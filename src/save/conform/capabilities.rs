//! What a document of each mode and depth cannot hold, and what comes nearest.

use crate::base::Depth;
use crate::format::{ColorMode, Header, Key};
use crate::model::adjustment::{Adjustment, HueSaturation, HueShift, Levels, LevelsChannel};
use crate::model::values::BlendMode::{self, *};

pub struct Restriction {
    /// What messages call such a document.
    pub name: &'static str,
    applies: fn(&Header) -> bool,
    /// Each with the mode that stands in for it.
    blend_modes: &'static [(BlendMode, BlendMode)],
    /// By the keys of their blocks.
    adjustments: &'static [&'static Key],
}

const RESTRICTIONS: [Restriction; 4] = [
    Restriction {
        name: "a 32-bit document",
        applies: |header| header.depth == Depth::ThirtyTwo,
        blend_modes: &[
            (ColorBurn, Multiply),
            (LinearBurn, Multiply),
            (ColorDodge, LinearDodge),
            (Screen, LinearDodge),
            (Overlay, Normal),
            (SoftLight, Normal),
            (HardLight, Normal),
            (VividLight, Normal),
            (LinearLight, Normal),
            (PinLight, Normal),
            (HardMix, Normal),
            (Exclusion, Difference),
        ],
        adjustments: &[b"grdm", b"nvrt", b"post", b"thrs", b"vibA"],
    },
    Restriction {
        name: "a greyscale document",
        applies: |header| matches!(header.color_mode, ColorMode::Grayscale | ColorMode::Duotone),
        blend_modes: &[
            (DarkerColor, Darken),
            (LighterColor, Lighten),
            (Hue, Normal),
            (Saturation, Normal),
            (Color, Normal),
            (Luminosity, Normal),
        ],
        adjustments: &[b"hue2", b"hue ", b"blnc", b"blwh", b"mixr", b"phfl", b"selc", b"vibA", b"clrL"],
    },
    Restriction {
        name: "a Lab document",
        applies: |header| header.color_mode == ColorMode::Lab,
        blend_modes: &[
            (Darken, DarkerColor),
            (Lighten, LighterColor),
            (ColorBurn, LinearBurn),
            (ColorDodge, LinearDodge),
            (Difference, Normal),
            (Exclusion, Normal),
            (Subtract, Normal),
            (Divide, Normal),
        ],
        adjustments: &[b"blwh", b"expA", b"vibA", b"mixr", b"selc"],
    },
    Restriction {
        name: "a CMYK document",
        applies: |header| header.color_mode == ColorMode::Cmyk,
        blend_modes: &[],
        adjustments: &[b"blwh", b"expA", b"vibA"],
    },
];

fn restrictions(header: &Header) -> impl Iterator<Item = &'static Restriction> {
    RESTRICTIONS.iter().filter(|restriction| (restriction.applies)(header))
}

/// If the document cannot hold the mode: why, and the nearest that it can.
pub fn barred_blend_mode(header: &Header, mode: BlendMode) -> Option<(&'static Restriction, BlendMode)> {
    restrictions(header).find_map(|restriction| {
        let (_, nearest) = *restriction.blend_modes.iter().find(|(barred, _)| *barred == mode)?;
        Some((restriction, barred_blend_mode(header, nearest).map_or(nearest, |(_, next)| next)))
    })
}

pub fn barred_adjustment(header: &Header, key: &Key) -> Option<&'static Restriction> {
    restrictions(header).find(|restriction| restriction.adjustments.contains(&key))
}

/// Hue/Saturation or Levels, doing as much of a barred adjustment's work as they can. That may be none.
pub fn nearest_adjustment(header: &Header, barred: Option<&Adjustment>) -> Adjustment {
    let (plain, level) = (LevelsChannel::default(), |share: f64| (255.0 * share).round().clamp(0.0, 255.0) as i16);
    let saturation = match barred {
        Some(Adjustment::Vibrance(it)) => Some((it.saturation + it.vibrance / 2.0).clamp(-100.0, 100.0) as i16),
        Some(Adjustment::BlackAndWhite(_)) => Some(-100),
        _ => None,
    };
    if let Some(saturation) = saturation.filter(|_| barred_adjustment(header, b"hue2").is_none()) {
        let master = HueShift { saturation, ..HueShift::default() };
        return Adjustment::HueSaturation(HueSaturation { master, ..HueSaturation::default() });
    }
    let tone = match barred {
        Some(Adjustment::Invert(_)) => LevelsChannel { output_black: 255, output_white: 0, ..plain },
        Some(Adjustment::HueSaturation(it)) => {
            let lightness = f64::from(if it.colorize { it.colorization } else { it.master }.lightness) / 100.0;
            LevelsChannel { output_black: level(lightness), output_white: level(1.0 + lightness), ..plain }
        }
        Some(Adjustment::Exposure(it)) => {
            // Stops multiply light, and levels go roughly by its 2.2th root.
            let (gain, gamma) = ((f64::from(it.exposure) / 2.2).exp2(), f64::from(it.gamma).clamp(0.01, 9.99));
            LevelsChannel { input_white: level(1.0 / gain).max(2), output_white: level(gain), gamma, ..plain }
        }
        _ => plain,
    };
    Adjustment::Levels(match header.color_mode {
        ColorMode::Lab => Levels { master: plain, channels: vec![tone] },
        _ => Levels { master: tone, channels: Vec::new() },
    })
}
