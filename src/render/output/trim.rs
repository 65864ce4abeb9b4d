//! Finds and cuts off a picture's clear margins.

use super::{Alpha, Picture, wave_rows};
use crate::base::{Depth, Job, Rect, Result, Sample, parallel};
use parking_lot::Mutex;

/// From the first to the last item of row `y` that shows.
fn shown_part<T>(row: &[T], left: i32, y: i32, shows: impl Fn(&T) -> bool) -> Rect {
    let ends = row.iter().position(&shows).and_then(|first| Some((first, row.iter().rposition(&shows)?)));
    ends.map(|(first, last)| Rect::new(left + first as i32, y, left + last as i32 + 1, y + 1)).unwrap_or_default()
}

/// The box of the pixels in `area` that are not clear at `depth`. It costs up to one more drawing, and no memory.
pub fn covered<P: Picture>(job: &Job, picture: &mut P, area: Rect, depth: Depth) -> Result<Rect> {
    if picture.layout().alpha == Alpha::Opaque {
        return Ok(area);
    }
    if area.area() < 1 << 20 || picture.cost(area) < 8 * area.area() {
        return scan(job, picture, area, depth);
    }
    // What is large and costly is searched from each side inwards, until that side meets something.
    let (mut found, mut rest, mut step) = (Rect::default(), area, 16);
    while !found.contains(rest) {
        for side in 0..4 {
            let Rect { left, top, right, bottom } = rest;
            let (strip, inner, is_met) = match side {
                0 => (Rect { bottom: top + step, ..rest }, Rect { top: top + step, ..rest }, found.top <= top),
                1 => (
                    Rect { top: bottom - step, ..rest },
                    Rect { bottom: bottom - step, ..rest },
                    found.bottom >= bottom,
                ),
                2 => (Rect { right: left + step, ..rest }, Rect { left: left + step, ..rest }, found.left <= left),
                _ => (Rect { left: right - step, ..rest }, Rect { right: right - step, ..rest }, found.right >= right),
            };
            if !rest.is_empty() && (found.is_empty() || !is_met) {
                found = found.union(scan(job, picture, strip.intersect(rest), depth)?);
                rest = inner;
            }
        }
        step = (4 * step).min(Rect::REACH);
    }
    Ok(found)
}

fn scan<P: Picture>(job: &Job, picture: &mut P, area: Rect, depth: Depth) -> Result<Rect> {
    job.foresee(picture.cost(area))?;
    let faintest = if depth == Depth::ThirtyTwo { 0.0 } else { 0.5 / ((1u32 << depth as u32) - 1) as f32 };
    let (band_rows, spares, found) =
        (picture.band_rows(area.width()), parallel::Spares::default(), Mutex::new(Rect::default()));
    for wave in area.bands(wave_rows(picture, band_rows)) {
        picture.prepare(job, wave)?;
        parallel::for_each_with(job, &spares, wave.bands(band_rows), |scratch, band| {
            let mut rows = band.rows();
            picture.rows(job, band, scratch, &mut |planes| {
                let (alpha, y) = (planes[planes.len() - 1], rows.next().unwrap_or_default());
                let part = shown_part(alpha, band.left, y, |alpha| alpha.unit() > faintest);
                let mut found = found.lock();
                *found = found.union(part);
                Ok(())
            })
        })?;
    }
    Ok(found.into_inner())
}

/// Crops RGBA that covers `area`, and gives what it now covers.
pub fn cut<T: Sample>(samples: &mut Vec<T>, area: Rect) -> Rect {
    let pixels = samples.as_chunks_mut::<4>().0;
    let rows = pixels.chunks(area.width()).zip(area.rows());
    let kept = rows
        .map(|(row, y)| shown_part(row, area.left, y, |pixel| pixel[3].unit() > 0.0))
        .fold(Rect::default(), Rect::union);
    if kept != area {
        kept.rows().for_each(|y| pixels.copy_within(area.span_of(kept, y), kept.span_of(kept, y).start));
        samples.truncate(4 * kept.area() as usize);
        samples.shrink_to_fit();
    }
    kept
}
