//! The adjustments that work on each channel's tone.

use super::{Settings, put_all, with_trailer};
use crate::format::{Cursor, LayerRecord, Put};
use crate::model::values::slot::prelude::*;

settings! {
    /// Brightness/Contrast.
    pub struct BrightnessContrast {
        /// From -150 to 150.
        brightness: i16 = 0,
        /// From -100 to 100.
        contrast: i16 = 0,
        /// The straight-line form of Photoshop CS2 and before.
        legacy: bool = false,
        /// The level that legacy contrast turns about.
        mean: i16 = 127,
    }
}

impl Settings for BrightnessContrast {
    fn read(job: &Job, cursor: &mut Cursor, record: &LayerRecord) -> Result<Self> {
        let modern = record.block(b"CgEd").map(|block| Descriptor::read(job, &mut block.cursor())).transpose()?;
        let Some(modern) = modern.filter(|modern| modern.get("Brgh").is_some()) else {
            let [brightness, contrast, mean] = cursor.several(Cursor::i16)?;
            return Ok(Self { brightness, contrast, mean, legacy: true });
        };
        let [brightness, contrast] = ["Brgh", "Cntr"].map(|key| modern.number(key).unwrap_or(0.0) as i16);
        let mean = modern.number("means").unwrap_or(127.0) as i16;
        Ok(Self { brightness, contrast, mean, legacy: modern.flag("useLegacy") == Some(true) })
    }

    fn write(&self, _: &Job, record: &mut LayerRecord) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        put_all(&mut out, &["brightness"], &[self.brightness], -150..=150)?;
        put_all(&mut out, &["contrast"], &[self.contrast], -100..=100)?;
        put_all(&mut out, &["mean"], &[self.mean], 0..=255)?.u8(0);
        if !self.legacy {
            // Older programs would take the numbers for the straight-line form.
            out.fill(0);
        }
        let mut modern = Descriptor::new("null");
        for (key, number) in [("Vrsn", 1), ("Brgh", self.brightness), ("Cntr", self.contrast), ("means", self.mean)] {
            modern.set(key, Value::Integer(number.into()));
        }
        for (key, flag) in [("Lab ", false), ("useLegacy", self.legacy), ("Auto", false)] {
            modern.set(key, Value::Bool(flag));
        }
        record.set_block(b"CgEd", modern.to_bytes(&[]));
        Ok(out)
    }
}

settings! {
    /// The levels of one channel, from 0 to 255.
    #[derive(Copy)]
    pub struct LevelsChannel {
        /// The input that becomes darkest.
        input_black: i16 = 0,
        /// The input that becomes lightest.
        input_white: i16 = 255,
        /// The darkest output.
        output_black: i16 = 0,
        /// The lightest output.
        output_white: i16 = 255,
        /// From 0.01 to 9.99. Above 1 lightens.
        gamma: f64 = 1.0,
    }
}

settings! {
    /// Levels.
    pub struct Levels {
        /// Applies to all channels, after their own.
        master: LevelsChannel = LevelsChannel::default(),
        /// One for each of the document's channels, up to four.
        channels: Vec<LevelsChannel> = Vec::new(),
    }
}

/// Index 0 is the master.
fn in_channel(error: Error, index: usize) -> Error {
    if index == 0 { error.under("master") } else { error.at_index(index - 1).under("channels") }
}

impl Settings for Levels {
    fn read(_: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        cursor.skip(2);
        let channel = |cursor: &mut Cursor| {
            let [input_black, input_white, output_black, output_white, gamma] = cursor.several(Cursor::i16)?;
            Ok(LevelsChannel { input_black, input_white, output_black, output_white, gamma: f64::from(gamma) / 100.0 })
        };
        Ok(Self { master: channel(cursor)?, channels: cursor.list(4u8, channel)? })
    }

    fn write(&self, _: &Job, record: &mut LayerRecord) -> Result<Vec<u8>> {
        check("the number of channels", self.channels.len(), 0..=4)?;
        let mut out = vec![0, 2];
        let given = std::iter::once(self.master).chain(self.channels.iter().copied());
        for (index, channel) in given.chain(std::iter::repeat(LevelsChannel::default())).take(5).enumerate() {
            let place = |error| in_channel(error, index);
            let levels = [channel.input_black, channel.input_white, channel.output_black, channel.output_white];
            let gamma = check("a number", channel.gamma, 0.01..=9.99).map_err(|error| place(error.under("gamma")))?;
            let names = ["inputBlack", "inputWhite", "outputBlack", "outputWhite"];
            put_all(&mut out, &names, &levels, 0..=255).map_err(place)?.i16((gamma * 100.0).round() as i16);
        }
        // The records of extra channels follow, 29 in all and then up to 62 under a tag of their own.
        const NEUTRAL: [u8; 10] = [0, 0, 0, 255, 0, 0, 0, 255, 0, 100];
        let usual = [&NEUTRAL.repeat(24)[..], b"Lvls\0\x03\0\x3e", &NEUTRAL.repeat(33)].concat();
        Ok(with_trailer(out, record, b"levl", &usual))
    }
}

settings! {
    /// A point on a curve, from 0 to 255.
    #[derive(Copy)]
    pub struct CurvePoint {
        /// The level before.
        input: i16 = 0,
        /// The level after.
        output: i16 = 0,
    }
}

settings! {
    /// Curves. A curve with no points changes nothing, and one drawn freehand has 256.
    pub struct Curves {
        /// Applies to all channels, after their own.
        master: Vec<CurvePoint> = Vec::new(),
        /// One for each of the document's channels, up to four.
        channels: Vec<Vec<CurvePoint>> = Vec::new(),
    }
}

impl Settings for Curves {
    fn read(_: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        let (is_freehand, version, present) = (cursor.u8()? != 0, cursor.u16()?, cursor.u32()?);
        let mut curves = vec![Vec::new(); 5];
        for (index, curve) in curves.iter_mut().enumerate() {
            if !(if version == 1 { present >> index & 1 == 1 } else { (index as u32) < present }) {
                continue;
            }
            *curve = if is_freehand {
                (0..)
                    .zip(cursor.take(256)?)
                    .map(|(input, output)| CurvePoint { input, output: (*output).into() })
                    .collect()
            } else {
                let count = cursor.u16()?;
                cursor.list(count, |cursor| Ok(CurvePoint { output: cursor.i16()?, input: cursor.i16()? }))?
            };
        }
        Ok(Self { master: curves.remove(0), channels: curves })
    }

    fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
        check("the number of channels", self.channels.len(), 0..=4)?;
        let all = (0u16..).zip(std::iter::once(&self.master).chain(&self.channels));
        let curves: Vec<_> = all.filter(|(_, curve)| !curve.is_empty()).collect();
        let is_freehand = !curves.is_empty() && curves.iter().all(|(_, curve)| curve.len() == 256);
        let mut bodies = Vec::new();
        for (index, curve) in &curves {
            let place = |error| in_channel(error, usize::from(*index));
            if !curve.is_sorted_by(|a, b| a.input < b.input) {
                return Err(place(Error::out_of_range("Expected a curve's points in rising order of input")));
            }
            let mut body = Vec::new();
            body.u16(
                check("the number of points", curve.len(), 2..=if is_freehand { 256 } else { 19 }).map_err(place)?
                    as u16,
            );
            for (at, point) in curve.iter().enumerate() {
                put_all(&mut body, &["output", "input"], &[point.output, point.input], 0..=255)
                    .map_err(|error| place(error.at_index(at)))?;
            }
            bodies.push(if is_freehand { curve.iter().map(|point| point.output as u8).collect() } else { body });
        }
        let mut out = Vec::new();
        out.u8(is_freehand.into()).u16(1).u32(curves.iter().map(|(index, _)| 1 << index).sum()).raw(&bodies.concat());
        // Since Photoshop CS the same curves follow again, each with its channel's number.
        out.raw(b"Crv ").u16(4).u32(curves.len() as u32);
        curves.iter().zip(&bodies).fold(&mut out, |out, ((index, _), body)| out.u16(*index).raw(body));
        Ok(out)
    }
}

settings! {
    /// Exposure.
    pub struct Exposure {
        /// In stops, from -20 to 20.
        exposure: f32 = 0.0,
        /// From -0.5 to 0.5.
        offset: f32 = 0.0,
        /// From 0.01 to 9.99.
        gamma: f32 = 1.0,
    }
}

impl Settings for Exposure {
    fn read(_: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        cursor.skip(2);
        let numbers: [f32; 3] = cursor.several(Cursor::f32)?;
        let [exposure, offset, gamma] = numbers;
        let is_finite = numbers.iter().all(|number| number.is_finite());
        is_finite.then_some(Self { exposure, offset, gamma }).ok_or_else(|| cursor.corrupt("A number is not finite"))
    }

    fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
        let mut out = vec![0, 1];
        out.f32(check("exposure", self.exposure, -20.0..=20.0)?).f32(check("offset", self.offset, -0.5..=0.5)?);
        out.f32(check("gamma", self.gamma, 0.01..=9.99)?);
        Ok(out)
    }
}

/// Invert.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(type = "object"))]
pub struct Invert {}

impl Settings for Invert {
    fn read(_: &Job, _: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        Ok(Self {})
    }

    fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
        Ok(Vec::new())
    }
}

settings! {
    /// Posterize.
    pub struct Posterize {
        /// Steps in each channel, from 2 to 255.
        levels: i16 = 4,
    }
}

impl Settings for Posterize {
    fn read(_: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        Ok(Self { levels: cursor.i16()? })
    }

    fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
        Ok(check("levels", self.levels, 2..=255)?.to_be_bytes().into())
    }
}

settings! {
    /// Threshold.
    pub struct Threshold {
        /// The darkest level that turns white, from 1 to 255.
        level: i16 = 128,
    }
}

impl Settings for Threshold {
    fn read(_: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        Ok(Self { level: cursor.i16()? })
    }

    fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
        Ok(check("level", self.level, 1..=255)?.to_be_bytes().into())
    }
}
