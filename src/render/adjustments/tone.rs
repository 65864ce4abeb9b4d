//! The adjustments that map each channel by itself.

use super::{Tone, Whole};
use crate::base::Depth;
use crate::color::{Space, lab, unit};
use crate::model::adjustment::{
    BrightnessContrast, ColorBalance, CurvePoint, Curves, Exposure, Levels, LevelsChannel, Posterize,
};
use crate::raster::spline::{Spline, hermite};
use crate::render::blend::Medium;

/// A power curve, except that a gamma above 1 starts from black at a slope of two to that gamma, on a cubic that
/// joins the power curve at twice the place where the straight line would.
fn level(value: f32, settings: LevelsChannel, medium: Medium) -> f32 {
    let [low, high, out_low, out_high] =
        [settings.input_black, settings.input_white, settings.output_black, settings.output_white].map(f32::from);
    let gamma = (settings.gamma as f32).clamp(0.01, 9.99);
    let input = medium.snap(((value * 255.0 - low) / (high - low).max(1.0)).max(0.0));
    let join = if gamma > 1.0 { 2.0 * (-gamma * gamma / (gamma - 1.0)).exp2() } else { 0.0 };
    let bent = if input < join {
        let height = join.powf(1.0 / gamma);
        hermite(input / join, 0.0, height, join * gamma.exp2(), height / gamma)
    } else {
        input.powf(1.0 / gamma)
    };
    medium.snap((out_low + medium.snap(bent) * (out_high - out_low)) / 255.0)
}

/// The channel comes first and the master after it. With no range between them, their gammas merge into one.
pub fn levels(settings: &Levels, medium: Medium) -> Tone {
    let channels = settings.channels.clone();
    let master = if medium.space == Space::Lab { LevelsChannel::default() } else { settings.master };
    Box::new(move |channel, value| {
        let own = channels.get(channel).copied().unwrap_or_default();
        if [master.input_black, master.input_white, own.output_black, own.output_white] == [0, 255, 0, 255] {
            let (input_black, input_white, gamma) = (own.input_black, own.input_white, own.gamma * master.gamma);
            return level(value, LevelsChannel { input_black, input_white, gamma, ..master }, medium);
        }
        level(level(value, own, medium), master, medium)
    })
}

/// Natural splines, the channel's first and the master's after it.
pub fn curves(settings: &Curves, medium: Medium) -> Tone {
    let spline = |points: &[CurvePoint]| {
        Spline::through(points.iter().map(|point| [point.input, point.output].map(|level| f32::from(level) / 255.0)))
    };
    let channels: Vec<Spline> = settings.channels.iter().map(|points| spline(points)).collect();
    let master = spline(if medium.space == Space::Lab { &[] } else { &settings.master });
    Box::new(move |channel, value| master.at(channels.get(channel).map_or(value, |own| medium.snap(own.at(value)))))
}

/// A gain of one stop for every 110, eased into white from the middle on.
fn lift(value: f32, brightness: f32) -> f32 {
    let gain = (brightness / 110.0).exp2();
    let (run, arriving) = (1.0 - 0.5 / gain, (1.0 / (12.0 * gain - 11.0)).max(0.1));
    unit(if value * gain < 0.5 {
        value * gain
    } else {
        hermite(1.0 + (value - 1.0) / run, 0.5, 1.0, gain * run, arriving * run)
    })
}

/// Brightness lifts, twice over beyond 100, and a negative one undoes that. Contrast is two parabolas.
pub fn brightness_contrast(settings: &BrightnessContrast, space: Space) -> Tone {
    let [brightness, contrast, mean] = [settings.brightness, settings.contrast, settings.mean].map(f32::from);
    let lifted =
        move |value| lift(lift(value, brightness.abs().min(100.0)), (brightness.abs() - 100.0).clamp(0.0, 100.0));
    let lowered = move |value: f32| {
        let halve = |(low, high): (f32, f32), _| {
            if lifted((low + high) / 2.0) < value { ((low + high) / 2.0, high) } else { (low, (low + high) / 2.0) }
        };
        (0..20).fold((0.0, 1.0), halve).1
    };
    let is_legacy = settings.legacy;
    Box::new(move |channel, value| {
        let (shift, stretch, pivot) = (brightness / 255.0, contrast / 100.0, mean / 255.0);
        if space == Space::Lab && channel > 0 {
            value
        } else if !is_legacy {
            let value = if brightness >= 0.0 { lifted(value) } else { lowered(value) };
            value + 0.76 * stretch * (2.0 * value - 1.0) * value.min(1.0 - value)
        } else if stretch > 0.0 {
            pivot + (value + shift - pivot) / (1.0 - stretch).max(1e-6)
        } else {
            pivot + (value - pivot) * (1.0 + stretch) + shift
        }
    })
}

/// Works in light by a plain power: 2.2 for RGB, and 1.75 for grey, which is a dot gain of 20%.
pub fn exposure(settings: &Exposure, medium: Medium) -> Tone {
    let Exposure { exposure, offset, gamma } = *settings;
    let power = match medium {
        Medium { depth: Depth::ThirtyTwo, .. } => 1.0,
        Medium { space: Space::Gray, .. } => 1.75,
        _ => 2.2,
    };
    Box::new(move |channel, value| {
        let light = value.max(0.0).powf(power) * exposure.clamp(-20.0, 20.0).exp2() + offset;
        if medium.space == Space::Lab && channel > 0 {
            value
        } else {
            light.max(0.0).powf(1.0 / (gamma.max(0.01) * power))
        }
    })
}

/// Levels on each channel. Preserving luminosity only centres the sliders; no pixel's luma is restored.
pub fn color_balance(settings: &ColorBalance, medium: Medium) -> Tone {
    let [shadows, midtones, highlights] = [settings.shadows, settings.midtones, settings.highlights]
        .map(|sliders| sliders.map(|slider| slider.clamp(-100, 100)));
    let (most, least) = (|[a, b, c]: [i16; 3]| a.max(b).max(c), |[a, b, c]: [i16; 3]| a.min(b).min(c));
    let channels = [0, 1, 2].map(|channel| {
        let (shadow, midtone, highlight) = (shadows[channel], midtones[channel], highlights[channel]);
        let (input_black, cut, bend) = if settings.preserve_luminosity {
            (most(shadows) - shadow, highlight - least(highlights), midtone - (most(midtones) + least(midtones)) / 2)
        } else {
            ((-shadow).max(0), highlight.max(0), midtone + (shadow + highlight) / 2)
        };
        let gamma = (100.0 * (f64::from(bend) / 100.0).exp2()).round() / 100.0;
        LevelsChannel { input_black, input_white: 255 - cut, gamma, ..LevelsChannel::default() }
    });
    Box::new(move |channel, value| channels.get(channel).map_or(value, |own| level(value, *own, medium)))
}

/// Bins of equal width, spread out to span black to white.
pub fn posterize(settings: &Posterize, medium: Medium) -> Whole {
    let levels = f32::from(settings.levels.clamp(2, 255));
    Box::new(move |color| {
        color.map(|value| match medium.depth {
            Depth::Eight => {
                (((value * 255.0).round() * levels / 256.0).floor() * 255.0 / (levels - 1.0)).floor() / 255.0
            }
            _ => (value * levels).floor().min(levels - 1.0) / (levels - 1.0),
        })
    })
}

/// At 16 bits, Lab's colour axes turn about their neutral, which is not halfway.
pub fn invert(medium: Medium) -> Tone {
    let is_off_centre = medium.space == Space::Lab && medium.depth == Depth::Sixteen;
    let across = if is_off_centre { 2.0 * lab::neutral(medium.depth) } else { 1.0 };
    Box::new(move |channel, value| if channel == 0 { 1.0 - value } else { across - value })
}
