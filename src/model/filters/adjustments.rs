//! Adjustments used as filters. They are stored as the actions that apply them, and not as the blocks of layers.

use crate::model::adjustment::*;
use crate::model::values::slot::prelude::*;

/// An adjustment used as a filter.
#[apply(value)]
pub struct AdjustmentFilter {
    /// As an adjustment layer would have it.
    pub adjustment: Adjustment,
}

fn slider(from: &Descriptor, key: &str, usual: i16, most: f64) -> i16 {
    from.number(key).map_or(usual, |number| number.clamp(-most, most).round() as i16)
}

fn unknown() -> Error {
    Error::unsupported("Its settings are not known")
}

/// The channel that an entry is for, or `None` for all of them.
fn channel_of(entry: &Descriptor) -> Result<Option<usize>> {
    const NAMES: [(&[u8], Option<usize>); 12] = [
        (b"Cmps", None),
        (b"Rd  ", Some(0)),
        (b"Grn ", Some(1)),
        (b"Bl  ", Some(2)),
        (b"Cyn ", Some(0)),
        (b"Mgnt", Some(1)),
        (b"Yllw", Some(2)),
        (b"Blck", Some(3)),
        (b"Gry ", None),
        (b"Lght", Some(0)),
        (b"A   ", Some(1)),
        (b"B   ", Some(2)),
    ];
    // A reference ends with the name of what it refers to.
    let Some(Value::Opaque(_, reference)) = entry.get("Chnl") else { return Ok(None) };
    NAMES.into_iter().find(|(name, _)| reference.ends_with(name)).map(|(_, channel)| channel).ok_or_else(unknown)
}

fn levels(settings: &Descriptor) -> Result<Levels> {
    let mut levels = Levels { channels: vec![LevelsChannel::default(); 4], ..Levels::default() };
    for entry in settings.objects("Adjs") {
        // Photoshop works the automatic ones out anew each time.
        if entry
            .items
            .iter()
            .any(|(key, on)| key.bytes.to_ascii_lowercase().starts_with(b"au") && *on == Value::Bool(true))
        {
            return Err(unknown());
        }
        let ends = |key| {
            <[f64; 2]>::try_from(entry.numbers(key)).map_or([0, 255], |ends| ends.map(|end| i16::from(end as u8)))
        };
        let ([input_black, input_white], [output_black, output_white]) = (ends("Inpt"), ends("Otpt"));
        let gamma = entry.number("Gmm ").map_or(1.0, |gamma| gamma.clamp(0.01, 9.99));
        *channel_of(entry)?.map_or(&mut levels.master, |channel| &mut levels.channels[channel]) =
            LevelsChannel { input_black, input_white, output_black, output_white, gamma };
    }
    Ok(levels)
}

fn curves(settings: &Descriptor) -> Result<Curves> {
    let mut curves = Curves { channels: vec![Vec::new(); 4], ..Curves::default() };
    for entry in settings.objects("Adjs") {
        let level = |number: f64| i16::from(number.round() as u8);
        let freehand =
            (0..256).zip(entry.numbers("Mpng")).map(|(input, output)| CurvePoint { input, output: level(output) });
        let point =
            |at: &Descriptor| Some(CurvePoint { input: level(at.number("Hrzn")?), output: level(at.number("Vrtc")?) });
        *channel_of(entry)?.map_or(&mut curves.master, |channel| &mut curves.channels[channel]) =
            freehand.chain(entry.objects("Crv ").filter_map(point)).take(256).collect();
    }
    Ok(curves)
}

fn hue_saturation(settings: &Descriptor) -> Result<HueSaturation> {
    let mut all = HueSaturation { colorize: settings.flag("Clrz") == Some(true), ..HueSaturation::default() };
    for entry in settings.objects("Adjs") {
        let [saturation, lightness] = ["Strt", "Lght"].map(|key| slider(entry, key, 0, 100.0));
        let shift = HueShift { hue: (slider(entry, "H   ", 0, 360.0) + 540) % 360 - 180, saturation, lightness };
        match entry.number("LclR") {
            Some(number) => {
                let range = all.ranges.get_mut((number as usize).wrapping_sub(1)).ok_or_else(unknown)?;
                for (edge, key) in range.edges.iter_mut().zip(["BgnR", "BgnS", "EndS", "EndR"]) {
                    *edge = slider(entry, key, *edge, 360.0);
                }
                range.shift = shift;
            }
            None if all.colorize => all.colorization = shift,
            None => all.master = shift,
        }
    }
    Ok(all)
}

fn channel_mixer(settings: &Descriptor) -> ChannelMixer {
    let mut mixer = ChannelMixer { monochrome: settings.flag("Mnch") == Some(true), ..ChannelMixer::default() };
    let names = [["Rd  ", "Cyn "], ["Grn ", "Mgnt"], ["Bl  ", "Ylw "], ["Blck", "Blck"]];
    for (row, keys) in mixer.rows.iter_mut().zip(names) {
        let gray = settings.object("Gry ").filter(|_| mixer.monochrome);
        if let Some(mix) = gray.or(keys.into_iter().find_map(|key| settings.object(key))) {
            let weights = names.map(|[light, ink]| slider(mix, light, slider(mix, ink, 0, 200.0), 200.0));
            *row = MixerRow { weights, constant: slider(mix, "Cnst", 0, 200.0) };
        }
    }
    mixer
}

fn selective_color(settings: &Descriptor) -> SelectiveColor {
    let inks = |name: &[u8]| {
        let entry = settings.objects("ClrC").find(|entry| entry.choice("Clrs") == Some(name));
        entry.map_or([0; 4], |entry| ["Cyn ", "Mgnt", "Ylw ", "Blck"].map(|key| slider(entry, key, 0, 100.0)))
    };
    let [reds, yellows, greens, cyans, blues, magentas, whites, neutrals, blacks] =
        [b"Rds ", b"Ylws", b"Grns", b"Cyns", b"Bls ", b"Mgnt", b"Whts", b"Ntrl", b"Blks"].map(|name| inks(name));
    let absolute = settings.choice("Mthd") == Some(b"Absl");
    SelectiveColor { absolute, reds, yellows, greens, cyans, blues, magentas, whites, neutrals, blacks }
}

impl AdjustmentFilter {
    pub(super) fn read(job: &Job, class: &[u8], settings: &Descriptor) -> Result<Option<Self>> {
        let preserve_luminosity = settings.flag("PrsL") == Some(true);
        let real = |key, usual, least: f64, most| settings.number(key).map_or(usual, |it| it.clamp(least, most) as f32);
        let tones = |key| {
            <[f64; 3]>::try_from(settings.numbers(key)).unwrap_or_default().map(|it| it.clamp(-100.0, 100.0) as i16)
        };
        let adjustment = match class {
            b"Lvls" => Adjustment::Levels(levels(settings)?),
            b"Crvs" => Adjustment::Curves(curves(settings)?),
            b"HStr" => Adjustment::HueSaturation(hue_saturation(settings)?),
            b"ChnM" => Adjustment::ChannelMixer(channel_mixer(settings)),
            b"SlcC" => Adjustment::SelectiveColor(selective_color(settings)),
            b"BanW" => Adjustment::BlackAndWhite(Described::read(job, settings)?),
            b"vibrance" => Adjustment::Vibrance(Described::read(job, settings)?),
            b"Invr" => Adjustment::Invert(Invert {}),
            b"Pstr" => Adjustment::Posterize(Posterize { levels: slider(settings, "Lvls", 4, 255.0).max(2) }),
            b"Thrs" => Adjustment::Threshold(Threshold { level: slider(settings, "Lvl ", 128, 255.0).max(1) }),
            b"BrgC" => Adjustment::BrightnessContrast(BrightnessContrast {
                brightness: slider(settings, "Brgh", 0, 150.0),
                contrast: slider(settings, "Cntr", 0, 100.0),
                legacy: settings.flag("useLegacy") != Some(false),
                ..BrightnessContrast::default()
            }),
            b"ClrB" => Adjustment::ColorBalance(ColorBalance {
                shadows: tones("ShdL"),
                midtones: tones("MdtL"),
                highlights: tones("HghL"),
                preserve_luminosity,
            }),
            b"Exps" => Adjustment::Exposure(Exposure {
                exposure: real("Exps", 0.0, -20.0, 20.0),
                offset: real("Ofst", 0.0, -0.5, 0.5),
                gamma: real("gammaCorrection", 1.0, 0.01, 9.99),
            }),
            b"photoFilter" => Adjustment::PhotoFilter(PhotoFilter {
                color: At("Clr ").get(job, settings)?.unwrap_or(PhotoFilter::default().color),
                density: slider(settings, "Dnst", 25, 100.0).max(0),
                preserve_luminosity,
            }),
            b"GrMp" => Adjustment::GradientMap(GradientMap {
                ramp: At("Grad").get(job, settings)?.ok_or_else(unknown)?,
                reverse: settings.flag("Rvrs") == Some(true),
                dither: settings.flag("Dthr") == Some(true),
                ..GradientMap::default()
            }),
            _ => return Ok(None),
        };
        Ok(Some(Self { adjustment }))
    }
}
