//! An earlier picture, with parts of it drawn again.

use super::{Bitmap, Converter, Framing, ImageOptions, Origin, Picture, wave_rows};
use crate::base::{Job, Rect, Result, parallel, with_sample};
use crate::model::Document;

/// `earlier` is the bytes of a picture with the same framing, which is plain, and the same options.
pub fn patch<P: Picture>(
    job: &Job,
    document: &Document,
    picture: &mut P,
    framing: Framing,
    (earlier, parts): (&[u8], &[Rect]),
    options: &ImageOptions,
) -> Result<Bitmap> {
    let (area, converter) = (framing.area, Converter::new(job, document, picture.layout(), options)?);
    job.foresee(parts.iter().map(|part| picture.cost(*part)).fold(0, u64::saturating_add))?;
    let (width, spares) = (area.width(), parallel::Spares::default());
    let widest = parts.iter().map(|part| part.width()).max().unwrap_or(width);
    let band_rows = picture.band_rows(widest).min(area.height().div_ceil(4 * parallel::threads()));
    let wave_rows = wave_rows(picture, band_rows);
    with_sample!(options.depth, O => {
        let mut out = job.alloc_result::<O>(area.area() * 4, "The picture")?;
        let (row_bytes, pixels) = (width * size_of::<[O; 4]>(), out.as_chunks_mut::<4>().0);
        for (wave, out) in area.bands(wave_rows).zip(pixels.chunks_mut(width.saturating_mul(wave_rows))) {
            picture.prepare(job, parts.iter().fold(Rect::default(), |all, part| all.union(part.intersect(wave))))?;
            let bands = wave.bands(band_rows).zip(out.chunks_mut(width * band_rows));
            parallel::for_each_with(job, &spares, bands, |scratch, (band, out)| {
                let bytes: &mut [u8] = bytemuck::cast_slice_mut(out);
                bytes.copy_from_slice(&earlier[(band.top - area.top) as usize * row_bytes..][..bytes.len()]);
                for part in parts.iter().map(|part| part.intersect(band)).filter(|part| !part.is_empty()) {
                    let mut rows = part.rows();
                    picture.rows(job, part, scratch, &mut |planes| {
                        rows.next().into_iter().for_each(|y| converter.row(planes, &mut out[band.span_of(part, y)]));
                        Ok(())
                    })?;
                }
                Ok(())
            })?;
        }
        framing.bitmap(job, document, Origin::Layers, out.into_vec().into())
    })
}
