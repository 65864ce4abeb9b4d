//! Gradient Map, which keeps its ramp in fields and not in a descriptor.

use super::Settings;
use crate::format::{Cursor, LayerRecord, Put};
use crate::model::values::slot::prelude::*;
use crate::model::values::{
    Color, ColorStop, Interpolation, NoiseModel, OpacityStop, Ramp, RampKind, RampNoise, StopSource,
};

settings! {
    /// Gradient Map.
    pub struct GradientMap {
        /// The colours, from the darkest tone to the lightest.
        ramp: Ramp = Ramp::default(),
        /// How they are mixed.
        interpolation: Interpolation = Interpolation::Classic,
        /// Runs the ramp backwards.
        reverse: bool = false,
        /// Photoshop adds noise against banding. The renderer does not.
        dither: bool = false,
    }
}

fn read_place(cursor: &mut Cursor) -> Result<(f64, f64)> {
    Ok((f64::from(cursor.u32()?.min(4096)) / 4096.0, f64::from(cursor.u32()?.min(100)) / 100.0))
}

fn put_place(out: &mut Vec<u8>, location: f64, midpoint: f64) -> &mut Vec<u8> {
    out.u32((location * 4096.0).round() as u32).u32((midpoint * 100.0).round() as u32)
}

/// The level that stands for all of a channel.
const FULL: f64 = 32768.0;
const MODELS: [(u16, NoiseModel); 3] = [(3, NoiseModel::Rgb), (4, NoiseModel::Hsb), (6, NoiseModel::Lab)];

fn read_noise(cursor: &mut Cursor) -> Result<RampNoise> {
    let (seed, add_transparency, restrict_colors) = (cursor.i32()?.into(), cursor.u16()? != 0, cursor.u16()? != 0);
    let (roughness, model) = (f64::from(cursor.u32()?.min(4096)) / 4096.0, cursor.u16()?);
    let color_model = MODELS.iter().find(|(id, _)| *id == model).map_or(NoiseModel::Rgb, |(_, model)| *model);
    let mut shares = || cursor.several(|cursor| Ok((f64::from(cursor.u16()?) / FULL).min(1.0)));
    Ok(RampNoise { add_transparency, restrict_colors, color_model, seed, roughness, min: shares()?, max: shares()? })
}

fn put_noise(out: &mut Vec<u8>, noise: &RampNoise) {
    let model = MODELS.iter().find(|(_, model)| *model == noise.color_model).map_or(3, |(id, _)| *id);
    out.i32(noise.seed as i32).u16(noise.add_transparency.into()).u16(noise.restrict_colors.into());
    out.u32((noise.roughness * 4096.0).round() as u32).u16(model);
    for share in noise.min.iter().chain(&noise.max) {
        out.u16((share * FULL).round() as u16);
    }
}

impl Settings for GradientMap {
    fn read(job: &Job, cursor: &mut Cursor, _: &LayerRecord) -> Result<Self> {
        let (version, reverse, dither) = (cursor.u16()?, cursor.u8()? != 0, cursor.u8()? != 0);
        let method = if version >= 3 { job.salvage(Interpolation::from_id(&cursor.key()?))? } else { None };
        let (name, count) = (cursor.unicode()?, cursor.u16()?);
        let color_stops = cursor.list(count, |cursor| {
            let ((location, midpoint), color) = (read_place(cursor)?, Color::read(cursor)?.unwrap_or_default());
            cursor.skip(2);
            Ok(ColorStop { color, source: StopSource::User, location, midpoint })
        })?;
        let count = cursor.u16()?;
        let opacity_stops = cursor.list(count, |cursor| {
            let (location, midpoint) = read_place(cursor)?;
            Ok(OpacityStop { opacity: f64::from(cursor.u16()?.min(255)) / 255.0, location, midpoint })
        })?;
        let [_expansion, smoothness, _length, is_noise] = cursor.several(Cursor::u16)?;
        let kind = if is_noise == 0 { RampKind::Stops } else { RampKind::Noise };
        let noise = (kind == RampKind::Noise).then(|| read_noise(cursor).map(Box::new)).transpose()?;
        let smoothness = f64::from(smoothness.min(4096)) / 4096.0;
        let ramp = Ramp { name, kind, smoothness, color_stops, opacity_stops, noise };
        Ok(Self { ramp, interpolation: method.unwrap_or(Interpolation::Classic), reverse, dither })
    }

    fn write(&self, _: &Job, _: &mut LayerRecord) -> Result<Vec<u8>> {
        let ramp = &self.ramp;
        // The descriptor form checks every range.
        ramp.to_value(None).map_err(|error| error.under("ramp"))?;
        let is_classic = self.interpolation == Interpolation::Classic;
        let mut out = vec![0, if is_classic { 1 } else { 3 }, self.reverse.into(), self.dither.into()];
        out.raw(if is_classic { &[] } else { self.interpolation.id().as_bytes() }).unicode(&format!("{}\0", ramp.name));
        let fewest = usize::from(ramp.kind == RampKind::Stops);
        out.u16(check("the number of colour stops", ramp.color_stops.len(), fewest..=1000)? as u16);
        for stop in &ramp.color_stops {
            stop.color.write(put_place(&mut out, stop.location, stop.midpoint))?;
            out.u16(0);
        }
        let opacity_stops = OpacityStop::or_opaque(&ramp.opacity_stops);
        out.u16(check("the number of opacity stops", opacity_stops.len(), 1..=1000)? as u16);
        for stop in opacity_stops {
            put_place(&mut out, stop.location, stop.midpoint).u16((stop.opacity * 255.0).round() as u16);
        }
        out.u16(2).u16((ramp.smoothness * 4096.0).round() as u16).u16(32).u16((ramp.kind == RampKind::Noise).into());
        put_noise(&mut out, &ramp.noise.clone().filter(|_| ramp.kind == RampKind::Noise).unwrap_or_default());
        out.u16(0);
        Ok(out)
    }
}
