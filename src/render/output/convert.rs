//! One row from planes in the document's colour to interleaved sRGB with straight alpha.

use super::{Alpha, ImageOptions, Layout};
use crate::base::{Depth, Job, Result, Sample, simd};
use crate::color::{CHUNK, Chunk, Profile, Space, unit};
use crate::model::Document;
use macro_rules_attribute::apply;
use std::sync::Arc;

pub struct Converter {
    pub alpha: Alpha,
    profile: Arc<Profile>,
    background: Option<[f32; 4]>,
    /// The document's own channels that take the place of sRGB.
    picked: Option<[usize; 3]>,
}

impl Converter {
    pub fn new(job: &Job, document: &Document, layout: Layout, options: &ImageOptions) -> Result<Self> {
        let (Layout { space, alpha }, depth) = (layout, document.header().depth);
        let profile = match options.ignore_profile {
            true => Profile::as_stored(space, depth),
            false if space == document.picture_space() => document.profile(job)?,
            false => Profile::get(space, depth, &[]),
        };
        let picked = options.sheet.map(|sheet| [0, 1, 2].map(|place| (3 * sheet + place).min(space.channels() - 1)));
        let background = options.background.map(|srgb @ [r, g, b, alpha]| {
            let Some([x, y, z]) = picked else { return srgb };
            // White is bare paper, whatever the profile makes of it.
            let own = if [r, g, b] == [1.0; 3] { space.white(depth) } else { profile.color_from_srgb([r, g, b]) };
            [own[x], own[y], own[z], alpha]
        });
        Ok(Self { alpha, profile, background, picked })
    }

    pub fn row<T: Sample, O: Sample>(&self, planes: &[&[T]], out: &mut [[O; 4]]) {
        let is_plain = self.profile.is_srgb() && self.background.is_none();
        let colors = || [0, 1, 2].map(|channel| planes[channel.min(self.profile.space.channels() - 1)]);
        let alpha = planes[planes.len() - 1];
        match self.alpha {
            Alpha::Opaque if self.profile.is_srgb() => interleave_opaque(colors(), out),
            Alpha::Straight if is_plain => interleave(colors(), alpha, out),
            Alpha::Premultiplied if is_plain => interleave_dividing(colors(), alpha, out),
            kind if self.profile.is_srgb()
                && self.picked.is_none()
                && self.background.is_some_and(|color| color[3] == 1.0) =>
            {
                interleave_on(self.background.unwrap_or_default(), kind, colors(), alpha, out)
            }
            Alpha::Opaque | Alpha::Straight if T::DEPTH == Depth::Eight && self.background.is_none() => {
                convert_runs(self, planes, out)
            }
            _ => convert(self, planes, out),
        }
    }
}

#[apply(simd)]
fn interleave_opaque<T: Sample, O: Sample>(colors: [&[T]; 3], out: &mut [[O; 4]]) {
    for (out, ((r, g), b)) in out.iter_mut().zip(colors[0].iter().zip(colors[1]).zip(colors[2])) {
        *out = O::pixel([r.to(), g.to(), b.to(), O::FULL]);
    }
}

#[apply(simd)]
fn interleave<T: Sample, O: Sample>(colors: [&[T]; 3], alpha: &[T], out: &mut [[O; 4]]) {
    for (out, (((r, g), b), a)) in out.iter_mut().zip(colors[0].iter().zip(colors[1]).zip(colors[2]).zip(alpha)) {
        *out = O::pixel([r.to(), g.to(), b.to(), a.to()]);
    }
}

#[inline(always)]
fn reciprocal(alpha: f32) -> f32 {
    if alpha > 1e-6 { 1.0 / alpha } else { 0.0 }
}

#[apply(simd)]
fn interleave_dividing<T: Sample, O: Sample>(colors: [&[T]; 3], alpha: &[T], out: &mut [[O; 4]]) {
    for (out, (((r, g), b), a)) in out.iter_mut().zip(colors[0].iter().zip(colors[1]).zip(colors[2]).zip(alpha)) {
        let scale = reciprocal(a.unit());
        let straight = |sample: &T| O::from_unit(sample.unit() * scale);
        *out = O::pixel([straight(r), straight(g), straight(b), O::from_unit(unit(a.unit()))]);
    }
}

/// On an opaque background.
#[apply(simd)]
fn interleave_on<T: Sample, O: Sample>(
    background: [f32; 4],
    kind: Alpha,
    colors: [&[T]; 3],
    alpha: &[T],
    out: &mut [[O; 4]],
) {
    let (is_straight, matte) = (kind == Alpha::Straight, f32::from(kind == Alpha::Matted));
    for (out, (((r, g), b), a)) in out.iter_mut().zip(colors[0].iter().zip(colors[1]).zip(colors[2]).zip(alpha)) {
        let (alpha, shown) = (a.unit(), unit(a.unit()));
        let scale = if is_straight { 1.0 } else { reciprocal(alpha) };
        let laid = |sample: &T, behind: f32| {
            O::from_unit(unit((sample.unit() - matte * (1.0 - alpha)) * scale) * shown + behind * (1.0 - shown))
        };
        *out = O::pixel([laid(r, background[0]), laid(g, background[1]), laid(b, background[2]), O::FULL]);
    }
}

/// Stored artwork is mostly runs of one colour, and only the first pixel of each is converted.
#[apply(simd)]
fn convert_runs<T: Sample, O: Sample>(converter: &Converter, planes: &[&[T]], out: &mut [[O; 4]]) {
    const SPAN: usize = 4 * CHUNK;
    let (mut firsts, mut starts, mut converted) =
        ([[T::zeroed(); SPAN]; 5], [0u16; SPAN + 1], [[O::zeroed(); 4]; SPAN]);
    for (left, out) in (0..).step_by(SPAN).zip(out.chunks_mut(SPAN)) {
        let parts: [&[T]; 5] =
            std::array::from_fn(|plane| planes.get(plane).map_or(&[][..], |row| &row[left..left + out.len()]));
        let (parts, mut differs, mut runs) = (&parts[..planes.len()], [0u8; SPAN], 0);
        for part in parts {
            let pairs = part.iter().zip(&part[1..]);
            differs[1..].iter_mut().zip(pairs).for_each(|(differs, (before, own))| *differs |= u8::from(before != own));
        }
        differs[0] = 1;
        if 2 * differs.iter().map(|differs| usize::from(*differs)).sum::<usize>() > out.len() {
            convert(converter, parts, out);
            continue;
        }
        for (first, eight) in (0..).step_by(8).zip(differs.as_chunks::<8>().0) {
            let mut marks = u64::from_le_bytes(*eight);
            while marks != 0 {
                (starts[runs], runs, marks) =
                    (first + marks.trailing_zeros() as u16 / 8, runs + 1, marks & (marks - 1));
            }
        }
        starts[runs] = out.len() as u16;
        for (firsts, part) in firsts.iter_mut().zip(parts) {
            firsts.iter_mut().zip(&starts[..runs]).for_each(|(first, start)| *first = part[usize::from(*start)]);
        }
        convert(converter, &firsts.each_ref().map(|plane| &plane[..runs])[..planes.len()], &mut converted[..runs]);
        for (run, pixel) in starts[..=runs].windows(2).zip(&converted) {
            out[run[0].into()..run[1].into()].fill(*pixel);
        }
    }
}

#[apply(simd)]
fn convert<T: Sample, O: Sample>(converter: &Converter, planes: &[&[T]], out: &mut [[O; 4]]) {
    let Converter { alpha: kind, profile, background, picked } = converter;
    let (mut chunk, mut alpha): (Chunk, _) = ([[0.0; CHUNK]; 4], [1.0; CHUNK]);
    let (channels, neutral) = (profile.space.channels(), profile.lab_neutral());
    for (start, out) in (0..).step_by(CHUNK).zip(out.chunks_mut(CHUNK)) {
        let count = out.len();
        if *kind != Alpha::Opaque {
            alpha
                .iter_mut()
                .zip(&planes[channels][start..start + count])
                .for_each(|(alpha, stored)| *alpha = stored.unit());
        }
        for (channel, (colors, plane)) in chunk.iter_mut().zip(&planes[..channels]).enumerate() {
            let samples = colors.iter_mut().zip(&plane[start..start + count]);
            if matches!(kind, Alpha::Opaque | Alpha::Straight) {
                samples.for_each(|(color, stored)| *color = stored.unit());
                continue;
            }
            let white = if profile.space == Space::Lab && channel > 0 { neutral } else { 1.0 };
            let matte = if *kind == Alpha::Matted { white } else { 0.0 };
            for ((color, stored), alpha) in samples.zip(&alpha) {
                *color = (stored.unit() - matte * (1.0 - alpha)) * reciprocal(*alpha);
            }
        }
        if !profile.is_linear() && (T::DEPTH == Depth::ThirtyTwo || *kind == Alpha::Matted) {
            chunk[..channels]
                .iter_mut()
                .for_each(|colors| colors[..count].iter_mut().for_each(|color| *color = unit(*color)));
        }
        match picked {
            Some(picked) => (0..3).for_each(|place| chunk[place] = chunk[picked[place]]),
            None => profile.convert_to_srgb(&mut chunk, count),
        }
        let mut shown = alpha.map(unit);
        if let Some(background) = background {
            let totals = shown.map(|alpha| alpha + background[3] * (1.0 - alpha));
            for (colors, behind) in chunk[..3].iter_mut().zip(background) {
                for ((color, alpha), total) in colors.iter_mut().zip(&shown).zip(&totals) {
                    *color = (*color * alpha + behind * (total - alpha)) * reciprocal(*total);
                }
            }
            shown = totals;
        }
        interleave([&chunk[0][..], &chunk[1], &chunk[2]], &shown, out);
    }
}
