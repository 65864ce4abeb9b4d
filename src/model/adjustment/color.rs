//! The adjustments that work on a colour as a whole.

use super::{Settings, put_all, with_trailer};
use crate::format::{Cursor, LayerRecord, Put};
use crate::model::values::Color;
use crate::model::values::slot::prelude::*;

described! {
    /// Vibrance.
    pub struct Vibrance("null") {
        /// From -100 to 100.
        vibrance: f64 = 0.0 => whole("vibrance", -100.0, 100.0);
        /// From -100 to 100.
        saturation: f64 = 0.0 => whole("Strt", -100.0, 100.0);
    }
}

described! {
    /// Black & White. Each weight is a percentage from -200 to 300.
    pub struct BlackAndWhite("null") {
        /// How light reds become.
        reds: f64 = 40.0 => whole("Rd  ", -200.0, 300.0);
        /// How light yellows become.
        yellows: f64 = 60.0 => whole("Yllw", -200.0, 300.0);
        /// How light greens become.
        greens: f64 = 40.0 => whole("Grn ", -200.0, 300.0);
        /// How light cyans become.
        cyans: f64 = 60.0 => whole("Cyn ", -200.0, 300.0);
        /// How light blues become.
        blues: f64 = 20.0 => whole("Bl  ", -200.0, 300.0);
        /// How light magentas become.
        magentas: f64 = 80.0 => whole("Mgnt", -200.0, 300.0);
        /// Whether `tint` applies.
        use_tint: bool = false => At("useTint");
        /// The colour that the greys take.
        tint: Color = Color::rgb(225.0, 211.0, 179.0) => At("tintColor");
    }
}

macro_rules! in_a_descriptor {
    ($($kind:ty => $finish:expr),*) => {$(
        impl Settings for $kind {
            fn read(job: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
                Described::read(job, &Descriptor::read(job, cursor)?)
            }

            fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
                let mut descriptor = Descriptor::new("null");
                Described::write(self, &mut descriptor).map(|()| $finish(descriptor).to_bytes(&[]))
            }
        }
    )*};
}
in_a_descriptor!(Vibrance => std::convert::identity, BlackAndWhite => as_custom_preset);

fn as_custom_preset(weights: Descriptor) -> Descriptor {
    weights.with("bwPresetKind", Value::Integer(3)).with("blackAndWhitePresetFileName", Value::text(""))
}

settings! {
    /// A change of hue, saturation and lightness.
    #[derive(Copy)]
    pub struct HueShift {
        /// In degrees.
        hue: i16 = 0,
        /// From -100 to 100.
        saturation: i16 = 0,
        /// From -100 to 100.
        lightness: i16 = 0,
    }
}

impl HueShift {
    fn read(cursor: &mut Cursor) -> Result<Self> {
        cursor.several(Cursor::i16).map(|[hue, saturation, lightness]| Self { hue, saturation, lightness })
    }

    fn write(&self, out: &mut Vec<u8>) -> Result<()> {
        put_all(out, &["hue"], &[self.hue], -180..=360)?;
        put_all(out, &["saturation", "lightness"], &[self.saturation, self.lightness], -100..=100).map(drop)
    }
}

settings! {
    /// A change to the hues in one range.
    #[derive(Copy)]
    pub struct HueRange {
        /// The hues in degrees at which it starts, is full, stops being full and ends.
        edges: [i16; 4] = [0; 4],
        /// The change.
        shift: HueShift = HueShift::default(),
    }
}

settings! {
    /// Hue/Saturation.
    pub struct HueSaturation {
        /// The change to all colours.
        master: HueShift = HueShift::default(),
        /// Reds, yellows, greens, cyans, blues and magentas.
        ranges: [HueRange; 6] = [0, 60, 120, 180, 240, 300].map(|middle: i16| HueRange {
            edges: [-45, -15, 15, 45].map(|edge| (middle + edge).rem_euclid(360)),
            shift: HueShift::default(),
        }),
        /// Applies `colorization` in place of the two above.
        colorize: bool = false,
        /// The one hue and saturation that all colours take. This hue runs from 0 to 360.
        colorization: HueShift = HueShift { saturation: 25, ..HueShift::default() },
    }
}

impl Settings for HueSaturation {
    fn read(_: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        let ([_, _, colorize, _], colorization) = (cursor.array()?, HueShift::read(cursor)?);
        // The file has it from -180 to 180, and the dialog from 0 to 360.
        let colorization = HueShift { hue: colorization.hue.rem_euclid(360), ..colorization };
        let mut settings =
            Self { colorize: colorize != 0, colorization, master: HueShift::read(cursor)?, ..Self::default() };
        // Photoshop 4 had fixed ranges, and stored no edges.
        let has_edges = cursor.remaining() >= 6 * 14;
        for range in &mut settings.ranges {
            range.edges = if has_edges { cursor.several(Cursor::i16)? } else { range.edges };
            range.shift = HueShift::read(cursor)?;
        }
        Ok(settings)
    }

    fn write(&self, _: &Job, record: &mut LayerRecord) -> Result<Vec<u8>> {
        let mut out = vec![0, 2, self.colorize.into(), 0];
        let hue = if (181..=360).contains(&self.colorization.hue) {
            self.colorization.hue - 360
        } else {
            self.colorization.hue
        };
        HueShift { hue, ..self.colorization }.write(&mut out).map_err(|error| error.under("colorization"))?;
        self.master.write(&mut out).map_err(|error| error.under("master"))?;
        for (index, range) in self.ranges.iter().enumerate() {
            let place = |error: Error| error.at_index(index).under("ranges");
            put_all(&mut out, &["edges"], &range.edges, 0..=360).map_err(place)?;
            range.shift.write(&mut out).map_err(|error| place(error.under("shift")))?;
        }
        // The swatch of each range in the Properties panel.
        let swatches: Vec<u8> = (0..6).flat_map(|range| [60 * range, 100, 50]).flat_map(u16::to_be_bytes).collect();
        Ok(with_trailer(out, record, b"hue2", &swatches))
    }
}

settings! {
    /// Color Balance. Each triple is cyan to red, magenta to green and yellow to blue, from -100 to 100.
    pub struct ColorBalance {
        /// For dark tones.
        shadows: [i16; 3] = [0; 3],
        /// For middle tones.
        midtones: [i16; 3] = [0; 3],
        /// For light tones.
        highlights: [i16; 3] = [0; 3],
        /// Keeps the overall lightness.
        preserve_luminosity: bool = true,
    }
}

impl Settings for ColorBalance {
    fn read(_: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        let [shadows, midtones, highlights] = cursor.several(|cursor| cursor.several(Cursor::i16))?;
        Ok(Self { shadows, midtones, highlights, preserve_luminosity: cursor.u8()? != 0 })
    }

    fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        for (name, sliders) in [("shadows", self.shadows), ("midtones", self.midtones), ("highlights", self.highlights)]
        {
            put_all(&mut out, &[name], &sliders, -100..=100)?;
        }
        out.u8(self.preserve_luminosity.into());
        Ok(out)
    }
}

settings! {
    /// Photo Filter.
    pub struct PhotoFilter {
        /// The filter's colour.
        color: Color = Color::rgb(236.0, 138.0, 0.0),
        /// From 0 to 100.
        density: i16 = 25,
        /// Keeps each pixel's lightness.
        preserve_luminosity: bool = true,
    }
}

impl Settings for PhotoFilter {
    fn read(_: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        let color = if cursor.u16()? == 3 {
            Color::from_lab(cursor.several(Cursor::i32)?.map(|hundredths| f64::from(hundredths) / 100.0))
        } else {
            Color::read(cursor)?.ok_or_else(|| Error::unsupported("The filter's colour is from a swatch book"))?
        };
        Ok(Self { color, density: cursor.u32()?.min(100) as i16, preserve_luminosity: cursor.u8()? != 0 })
    }

    fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
        let mut out = vec![0, 2];
        self.color.write(&mut out).map_err(|error| error.under("color"))?;
        out.i32(check("density", self.density, 0..=100)?.into()).u8(self.preserve_luminosity.into());
        Ok(out)
    }
}

settings! {
    /// What one output channel is mixed from, in percentages from -200 to 200.
    #[derive(Copy)]
    pub struct MixerRow {
        /// The share of each input channel. The fourth is for CMYK.
        weights: [i16; 4] = [0; 4],
        /// Added to the mix.
        constant: i16 = 0,
    }
}

settings! {
    /// Channel Mixer.
    pub struct ChannelMixer {
        /// Makes grey from the first row alone.
        monochrome: bool = false,
        /// One row for each output channel.
        rows: [MixerRow; 4] = [0, 1, 2, 3]
            .map(|row| MixerRow { weights: [0, 1, 2, 3].map(|column| 100 * i16::from(row == column)), constant: 0 }),
    }
}

impl Settings for ChannelMixer {
    fn read(_: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        let [_version, monochrome] = cursor.several(Cursor::u16)?;
        let mut mixer = Self { monochrome: monochrome != 0, ..Self::default() };
        for row in mixer.rows.iter_mut().take((cursor.remaining() / 10).max(1)) {
            *row = MixerRow { weights: cursor.several(Cursor::i16)?, constant: cursor.i16()? };
        }
        Ok(mixer)
    }

    fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
        let mut out = vec![0, 1, 0, self.monochrome.into()];
        for (index, row) in self.rows.iter().enumerate() {
            let place = |error: Error| error.at_index(index).under("rows");
            put_all(&mut out, &["weights"], &row.weights, -200..=200).map_err(place)?;
            put_all(&mut out, &["constant"], &[row.constant], -200..=200).map_err(place)?;
        }
        Ok(out)
    }
}

settings! {
    /// Selective Color. Each range has a change of cyan, magenta, yellow and black, from -100 to 100.
    pub struct SelectiveColor {
        /// Whether changes are amounts of ink, and not shares of the ink already there.
        absolute: bool = false,
        /// The change to reds.
        reds: [i16; 4] = [0; 4],
        /// The change to yellows.
        yellows: [i16; 4] = [0; 4],
        /// The change to greens.
        greens: [i16; 4] = [0; 4],
        /// The change to cyans.
        cyans: [i16; 4] = [0; 4],
        /// The change to blues.
        blues: [i16; 4] = [0; 4],
        /// The change to magentas.
        magentas: [i16; 4] = [0; 4],
        /// The change to whites.
        whites: [i16; 4] = [0; 4],
        /// The change to greys.
        neutrals: [i16; 4] = [0; 4],
        /// The change to blacks.
        blacks: [i16; 4] = [0; 4],
    }
}

impl SelectiveColor {
    pub fn ranges(&self) -> [[i16; 4]; 9] {
        let Self { reds, yellows, greens, cyans, blues, magentas, whites, neutrals, blacks, .. } = *self;
        [reds, yellows, greens, cyans, blues, magentas, whites, neutrals, blacks]
    }
}

impl Settings for SelectiveColor {
    fn read(_: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        let [_version, method] = cursor.several(Cursor::u16)?;
        let [_unused, reds, yellows, greens, cyans, blues, magentas, whites, neutrals, blacks] =
            cursor.several(|cursor| cursor.several(Cursor::i16))?;
        Ok(Self { absolute: method == 1, reds, yellows, greens, cyans, blues, magentas, whites, neutrals, blacks })
    }

    fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
        let mut out = vec![0, 1, 0, self.absolute.into()];
        out.raw(&[0; 8]);
        for (name, inks) in
            "reds yellows greens cyans blues magentas whites neutrals blacks".split(' ').zip(self.ranges())
        {
            put_all(&mut out, &[name], &inks, -100..=100)?;
        }
        Ok(out)
    }
}
