//! "Effects Layer": `lrFX`, which is all that Photoshop 5 wrote. Later versions keep a copy in it.

use super::{Bevel, BevelDirection, BevelStyle, ColorOverlay, Effects, Glow, GlowSource, Shadow};
use crate::base::Result;
use crate::format::{Cursor, Key, Put};
use crate::model::values::{BlendMode, Color};

pub fn read(cursor: &mut Cursor) -> Result<Effects> {
    let mut effects = Effects::default();
    let [_version, count] = cursor.several(Cursor::u16)?;
    for _ in 0..count {
        let (_signature, key, mut data) = (cursor.key()?, cursor.key()?, cursor.counted()?);
        let version = data.u32()?;
        match &key {
            b"cmnS" => effects.enabled = flag(&mut data)?,
            b"dsdw" => effects.drop_shadow = vec![shadow(&mut data)?],
            b"isdw" => effects.inner_shadow = vec![shadow(&mut data)?],
            b"oglw" => effects.outer_glow = vec![glow(&mut data)?],
            b"iglw" => {
                let glow = glow(&mut data)?;
                let source = if version >= 2 && !flag(&mut data)? { GlowSource::Center } else { GlowSource::Edge };
                effects.inner_glow = vec![Glow { source, ..glow }];
            }
            b"bevl" => effects.bevel = vec![bevel(&mut data)?],
            b"sofi" => {
                let (blend_mode, color) = (mode(&mut data)?, color(&mut data)?);
                let (opacity, enabled) = (opacity(&mut data)?, flag(&mut data)?);
                effects.color_overlay = vec![ColorOverlay { enabled, blend_mode, opacity, color }];
            }
            _ => {}
        }
    }
    Ok(effects)
}

fn flag(data: &mut Cursor) -> Result<bool> {
    Ok(data.u8()? != 0)
}

fn opacity(data: &mut Cursor) -> Result<f64> {
    Ok(f64::from(data.u8()?) / 255.0)
}

fn size(data: &mut Cursor) -> Result<f64> {
    Ok(data.fixed()?.clamp(0.0, 1000.0))
}

fn color(data: &mut Cursor) -> Result<Color> {
    Color::read(data).map(Option::unwrap_or_default)
}

fn mode(data: &mut Cursor) -> Result<BlendMode> {
    data.skip(4);
    Ok(BlendMode::from_key(&data.key()?).unwrap_or(BlendMode::Normal))
}

fn shadow(data: &mut Cursor) -> Result<Shadow> {
    let (blur, _intensity, angle, distance) = (size(data)?, data.fixed()?, data.fixed()? % 360.0, size(data)?);
    let (color, blend_mode, enabled, use_global_light) = (color(data)?, mode(data)?, flag(data)?, flag(data)?);
    let opacity = opacity(data)?;
    Ok(Shadow {
        size: blur,
        angle,
        distance,
        color,
        blend_mode,
        enabled,
        use_global_light,
        opacity,
        ..Shadow::default()
    })
}

fn glow(data: &mut Cursor) -> Result<Glow> {
    let (size, intensity, color, blend_mode) = (size(data)?, data.fixed()?, color(data)?, mode(data)?);
    let range = 1.0 / (1.0 + intensity.max(0.0) / 100.0);
    Ok(Glow { size, range, color, blend_mode, enabled: flag(data)?, opacity: opacity(data)?, ..Glow::default() })
}

fn bevel(data: &mut Cursor) -> Result<Bevel> {
    let (angle, strength, size) = (data.fixed()? % 360.0, size(data)?, size(data)?);
    use BevelStyle::*;
    Ok(Bevel {
        angle,
        size,
        depth: (strength / size.max(1.0)).min(10.0),
        highlight_blend_mode: mode(data)?,
        shadow_blend_mode: mode(data)?,
        highlight_color: color(data)?,
        shadow_color: color(data)?,
        style: [Inner, Outer, Inner, Emboss, PillowEmboss].get(usize::from(data.u8()?)).copied().unwrap_or(Inner),
        highlight_opacity: opacity(data)?,
        shadow_opacity: opacity(data)?,
        enabled: flag(data)?,
        use_global_light: flag(data)?,
        direction: if flag(data)? { BevelDirection::Down } else { BevelDirection::Up },
        ..Bevel::default()
    })
}

fn put_fixed<const N: usize>(out: &mut Vec<u8>, numbers: [f64; N]) -> &mut Vec<u8> {
    numbers.into_iter().fold(out, |out, number| out.i32((number.round() * 65536.0) as i32))
}

fn put_mode(out: &mut Vec<u8>, mode: BlendMode) -> &mut Vec<u8> {
    out.raw(b"8BIM").raw(&mode.key())
}

fn color_bytes(color: &Color) -> Result<Vec<u8>> {
    // A 32-bit document's colours can be brighter than white.
    let ([r, g, b], mut out) = ([color.r, color.g, color.b].map(|level| level.clamp(0.0, 255.0)), Vec::new());
    color.settled().unwrap_or(Color::rgb(r, g, b)).write(&mut out).map(|()| out)
}

fn level(share: f64) -> u8 {
    (share * 255.0).round() as u8
}

/// The topmost of a kind and whether it is on, or the defaults, which are off.
fn topmost<T: Clone + Default>(all: &[T], enabled: impl Fn(&T) -> bool) -> (T, u8) {
    (all.first().cloned().unwrap_or_default(), all.first().is_some_and(enabled).into())
}

/// The seven parts that Photoshop always writes.
pub fn write(effects: &Effects) -> Result<Vec<u8>> {
    let mut out = vec![0, 0, 0, 7];
    let mut part = |key: &Key, version: u8, data: &[u8]| {
        out.raw(b"8BIM").raw(key).counted(&[&[0, 0, 0, version], data].concat());
    };
    part(b"cmnS", 0, &[effects.enabled.into(), 0, 0]);
    for (key, all) in [(b"dsdw", &effects.drop_shadow), (b"isdw", &effects.inner_shadow)] {
        let ((it, on), mut data) = (topmost(all, |it| it.enabled), Vec::new());
        let color = color_bytes(&it.color)?;
        put_mode(put_fixed(&mut data, [it.size, 0.0, it.angle, it.distance]).raw(&color), it.blend_mode);
        part(key, 2, data.raw(&[on, it.use_global_light.into(), level(it.opacity)]).raw(&color));
    }
    for (key, all) in [(b"oglw", &effects.outer_glow), (b"iglw", &effects.inner_glow)] {
        let ((it, on), mut data) = (topmost(all, |it| it.enabled), Vec::new());
        let color = color_bytes(&it.color)?;
        put_mode(put_fixed(&mut data, [it.size, 0.0]).raw(&color), it.blend_mode).raw(&[on, level(it.opacity)]);
        data.extend((key == b"iglw").then_some(u8::from(it.source == GlowSource::Edge)));
        part(key, 2, data.raw(&color));
    }
    let ((it, on), mut data) = (topmost(&effects.bevel, |it| it.enabled), Vec::new());
    let colors = [color_bytes(&it.highlight_color)?, color_bytes(&it.shadow_color)?].concat();
    let style = match it.style {
        BevelStyle::Outer => 1,
        BevelStyle::Inner | BevelStyle::StrokeEmboss => 2,
        BevelStyle::Emboss => 3,
        BevelStyle::PillowEmboss => 4,
    };
    put_fixed(&mut data, [it.angle, it.depth * it.size, it.size]);
    put_mode(put_mode(&mut data, it.highlight_blend_mode), it.shadow_blend_mode).raw(&colors);
    data.raw(&[style, level(it.highlight_opacity), level(it.shadow_opacity), on, it.use_global_light.into()]);
    part(b"bevl", 2, data.u8((it.direction == BevelDirection::Down).into()).raw(&colors));
    let (it, on) = topmost(&effects.color_overlay, |it| it.enabled);
    let color = color_bytes(&it.color)?;
    part(b"sofi", 2, put_mode(&mut Vec::new(), it.blend_mode).raw(&color).raw(&[level(it.opacity), on]).raw(&color));
    Ok(out)
}
