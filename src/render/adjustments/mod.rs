//! Adjustments, on straight colour as the document stores it. An 8-bit document is rounded to bytes before and after
//! each one, as in Photoshop, since a steep curve would otherwise show the difference.

mod hue;
mod mix;
mod tone;

use super::blend::Medium;
use super::scene::Builder;
use super::surface::Surface;
use crate::base::{Depth, Job, Result, Sample};
use crate::color::{Space, lab, look_up, unit};
use crate::model::adjustment::Adjustment;

/// A function of one channel's number and its value.
type Tone = Box<dyn Fn(usize, f32) -> f32 + Send + Sync>;
type Rgb = Box<dyn Fn([f32; 3]) -> [f32; 3] + Send + Sync>;
type Whole = Box<dyn Fn([f32; 4]) -> [f32; 4] + Send + Sync>;

enum Rule {
    /// Smooth enough to read from a table.
    Tone(Tone),
    /// Defined on RGB, and lent to the other spaces.
    Rgb(Rgb),
    /// Defined on the document's own channels.
    Whole(Whole),
}

enum Method {
    Tables(Vec<Vec<f32>>),
    EachPixel(Whole),
}

pub struct Adjuster {
    method: Method,
    medium: Medium,
    /// It sorts colours into a few levels.
    pub has_steps: bool,
}

impl Adjuster {
    pub fn new(builder: &Builder, adjustment: &Adjustment) -> Result<Self> {
        let medium @ Medium { space, depth } = builder.medium;
        let rule = match adjustment {
            Adjustment::Levels(settings) => Rule::Tone(tone::levels(settings, medium)),
            Adjustment::Curves(settings) => Rule::Tone(tone::curves(settings, medium)),
            Adjustment::BrightnessContrast(settings) => Rule::Tone(tone::brightness_contrast(settings, space)),
            Adjustment::Exposure(settings) => Rule::Tone(tone::exposure(settings, medium)),
            Adjustment::ColorBalance(settings) => Rule::Tone(tone::color_balance(settings, medium)),
            Adjustment::Invert(_) => Rule::Tone(tone::invert(medium)),
            Adjustment::Posterize(settings) => Rule::Whole(tone::posterize(settings, medium)),
            Adjustment::Threshold(settings) => Rule::Whole(mix::threshold(settings, medium)),
            Adjustment::GradientMap(settings) => Rule::Whole(mix::gradient_map(builder, settings)?),
            Adjustment::ChannelMixer(settings) => Rule::Whole(mix::channel_mixer(settings, medium)),
            Adjustment::SelectiveColor(settings) => Rule::Whole(hue::selective_color(settings, space)),
            Adjustment::HueSaturation(settings) => Rule::Rgb(hue::hue_saturation(settings, medium)),
            Adjustment::Vibrance(settings) => Rule::Rgb(hue::vibrance(settings)),
            Adjustment::BlackAndWhite(settings) => Rule::Rgb(hue::black_and_white(settings)),
            Adjustment::PhotoFilter(settings) => Rule::Rgb(mix::photo_filter(settings)),
            Adjustment::ColorLookup(settings) => Rule::Rgb(mix::color_lookup(settings)),
        };
        if !has_known_rule(adjustment, medium) {
            builder.approximated("this adjustment is approximated in the document's mode and depth")?;
        }
        let method = match rule {
            Rule::Tone(tone) if depth == Depth::ThirtyTwo => {
                Method::EachPixel(Box::new(move |color| std::array::from_fn(|channel| tone(channel, color[channel]))))
            }
            Rule::Tone(tone) => {
                let steps = if depth == Depth::Sixteen { 4096 } else { 255 };
                let table =
                    |channel| (0..=steps).map(|step| medium.snap(tone(channel, step as f32 / steps as f32))).collect();
                Method::Tables((0..space.channels()).map(table).collect())
            }
            Rule::Whole(rule) => Method::EachPixel(rule),
            Rule::Rgb(rule) => Method::EachPixel(lend(rule, space, builder.profile.lab_neutral())),
        };
        Ok(Self {
            method,
            medium,
            has_steps: matches!(adjustment, Adjustment::Posterize(_) | Adjustment::Threshold(_)),
        })
    }

    pub fn apply(&self, job: &Job, pixels: &mut Surface) -> Result<()> {
        let rule = match &self.method {
            Method::EachPixel(rule) => rule,
            Method::Tables(tables) => {
                for (plane, table) in pixels.split_mut().0.zip(tables) {
                    match <&[f32; 256]>::try_from(&table[..]) {
                        Ok(bytes) => {
                            plane.iter_mut().for_each(|value| *value = bytes[usize::from(u8::from_unit(*value))])
                        }
                        Err(_) => plane.iter_mut().for_each(|value| *value = look_up(table, *value)),
                    }
                }
                return Ok(());
            }
        };
        job.spend(8 * pixels.area.area())?;
        // Flat colour is common, and the rules are costly.
        let mut last = ([f32::NAN; 4], [0.0; 4]);
        for index in 0..pixels.len() {
            if index % 65_536 == 0 {
                job.check()?;
            }
            let color = pixels.pixel(index);
            if color != last.0 {
                last = (color, rule(color.map(|value| self.medium.snap(value))).map(|value| self.medium.snap(value)));
            }
            pixels.set_pixel(index, last.1);
        }
        Ok(())
    }
}

/// Whether it is known what Photoshop does in this mode and depth. Many that are not, it does not offer.
fn has_known_rule(adjustment: &Adjustment, Medium { space, depth }: Medium) -> bool {
    use Adjustment::*;
    match adjustment {
        Levels(_) | Curves(_) => true,
        Exposure(_) => space != Space::Lab,
        ChannelMixer(_) => space == Space::Rgb || space == Space::Cmyk,
        _ if depth == Depth::ThirtyTwo => false,
        BrightnessContrast(_) | Invert(_) | Posterize(_) | Threshold(_) | GradientMap(_) => true,
        HueSaturation(it) if it.colorize => space == Space::Rgb,
        HueSaturation(_) | ColorBalance(_) | SelectiveColor(_) => space == Space::Rgb || space == Space::Cmyk,
        Vibrance(_) | BlackAndWhite(_) | PhotoFilter(_) | ColorLookup(_) => space == Space::Rgb,
    }
}

/// In CMYK the stored cyan, magenta and yellow stand for RGB, and black is left alone.
fn lend(rule: Rgb, space: Space, neutral: f32) -> Whole {
    Box::new(move |[x, y, z, black]| {
        let [x, y, z] = match space {
            Space::Rgb | Space::Cmyk => rule([x, y, z].map(unit)),
            Space::Gray => [crate::color::luma(rule([unit(x); 3])); 3],
            Space::Lab => {
                lab::to_samples(lab::from_srgb(rule(lab::to_srgb(lab::from_samples([x, y, z], neutral)))), neutral)
            }
        };
        [x, y, z, black]
    })
}
