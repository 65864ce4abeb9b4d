//! The composite and the embedded thumbnail, which every program but Photoshop shows in place of the layers.

use super::{SaveOptions, channels, sink};
use crate::base::{Depth, Error, Job, Result, Sample, parallel, simd, with_sample};
use crate::format::plane::{self, Compression, Encoder};
use crate::format::{ColorMode, Format, Output, Put, resource};
use crate::model::metadata::EmbeddedThumbnail;
use crate::model::{Document, ROOT};
use crate::render::output::{self, Picture};
use crate::render::{self, ImageOptions, Samples, Scene};
use crate::source::Span;
use macro_rules_attribute::apply;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Brings the document's previews up to date, and gives the composite as it will be written.
pub fn refresh(job: &Job, document: &mut Document, options: &SaveOptions) -> Result<Output> {
    let has_layers = !document.nodes[ROOT].children.is_empty();
    let was_stale = document.is_stale;
    // Without layers the composite is the only picture, so it cannot be left out.
    let is_left_out = options.composite == Some(false) && has_layers;
    let is_redrawn = !is_left_out && (was_stale || (options.composite == Some(true) && has_layers));
    if is_redrawn {
        redraw_composite(job, document, options)?;
    }
    if options.thumbnail.unwrap_or(true) && (was_stale || is_redrawn || options.thumbnail.is_some()) {
        let thumbnail = draw_thumbnail(job, document)?.to_bytes();
        document.outline.set_resource(resource::THUMBNAIL, Some(thumbnail));
        document.outline.set_resource(resource::OLD_THUMBNAIL, None);
    } else if options.thumbnail == Some(false) {
        [resource::THUMBNAIL, resource::OLD_THUMBNAIL]
            .into_iter()
            .for_each(|id| document.outline.set_resource(id, None));
    }
    let format = options.format.unwrap_or(document.header().format);
    if is_left_out {
        mark_composite(job, document, false)?;
        return placeholder(job, document, format);
    }
    let (header, mut out) = (document.header(), Output::default());
    let rows = u64::from(header.height) * u64::from(header.channels);
    if options.compression.is_none() || is_redrawn {
        if format == header.format {
            out.span(&document.outline.composite);
            return Ok(out);
        }
        if let Some(converted) = plane::convert_table(job, &document.outline.composite, rows, header.format)? {
            return Ok(converted);
        }
    }
    encode_afresh(job, document, options.compression, format)
}

/// The stored composite, decoded and encoded again.
pub fn encode_afresh(job: &Job, document: &Document, wanted: Option<Compression>, format: Format) -> Result<Output> {
    let plane = |index| copy_plane(job, document, index, composite_encoder(document, wanted, format));
    Ok(Encoder::join((0..document.header().channels).map(plane).collect::<Result<_>>()?))
}

/// A plane of the composite as it would be saved now. The extra channels keep the indexes that they were opened with.
pub fn current_plane(job: &Job, document: &Document, index: u16) -> Result<plane::Plane> {
    let is_drawn = index < document.color_channels() || Some(index) == document.transparency_channel(job)?;
    if !document.is_stale || !is_drawn {
        return document.composite_plane(job, index);
    }
    let mut current = document.clone();
    redraw_composite(job, &mut current, &SaveOptions::default())?;
    current.composite_plane(job, index)
}

/// Photoshop writes a composite as RLE, or raw when it is deep, and other programs read nothing else.
fn composite_encoder(document: &Document, wanted: Option<Compression>, format: Format) -> Encoder {
    let header = document.header();
    let is_raw = wanted.map_or(header.depth as u16 > 8, |wanted| {
        wanted == Compression::Raw || (wanted != Compression::Rle && header.depth as u16 > 8)
    });
    Encoder::new(if is_raw { Compression::Raw } else { Compression::Rle }, header.depth, format, header.width as usize)
        .with_even_rows()
}

fn copy_plane(job: &Job, document: &Document, index: u16, mut encoder: Encoder) -> Result<Encoder> {
    let plane = document.composite_plane(job, index)?;
    let (rows, columns) = (0..plane.height, 0..plane.width);
    channels::encode(job, plane, rows, columns, &mut encoder).map(|()| encoder)
}

/// White in place of the colour. Saved selections and spot inks live in the composite too, and stay.
fn placeholder(job: &Job, document: &Document, format: Format) -> Result<Output> {
    let (header, transparency) = (document.header(), document.transparency_channel(job)?);
    let plane = |index: u16| {
        let mut encoder = composite_encoder(document, Some(Compression::Rle), format);
        if index >= document.color_channels() && Some(index) != transparency {
            return copy_plane(job, document, index, encoder);
        }
        with_sample!(header.depth, T => {
            let row = vec![T::FULL; header.width as usize];
            (0..header.height).try_for_each(|_| job.check().and_then(|()| encoder.push(job, bytemuck::cast_slice(&row)))).map(|()| encoder)
        })
    };
    Ok(Encoder::join((0..header.channels).map(plane).collect::<Result<_>>()?))
}

fn mark_composite(job: &Job, document: &mut Document, is_real: bool) -> Result<()> {
    let old = document.resource(job, resource::VERSION_INFO, |cursor| Ok(cursor.rest().to_vec()))?;
    let new = || Vec::new().u32(1).u8(0).unicode("psd-napi").unicode("psd-napi").u32(1).clone();
    let mut info = old.filter(|info| info.len() > 4).unwrap_or_else(new);
    info[4] = is_real.into();
    document.outline.set_resource(resource::VERSION_INFO, Some(info));
    Ok(())
}

fn redraw_composite(job: &Job, document: &mut Document, options: &SaveOptions) -> Result<()> {
    let (header, colors) = (*document.header(), document.color_channels());
    if header.color_mode == ColorMode::Multichannel {
        document.is_stale = false;
        return job.warn(Error::unsupported("The inks of a multichannel document are kept as they are stored"));
    }
    let encoder = || composite_encoder(document, options.compression, header.format);
    let (mut planes, is_opaque) = with_sample!(header.depth, T => draw_planes::<T>(job, document, &encoder)?);
    let (alpha, had) = (planes.pop().unwrap_or_default(), document.transparency_channel(job)?);
    for index in colors..header.channels {
        planes.push(if Some(index) == had { Vec::new() } else { vec![copy_plane(job, document, index, encoder())?] });
    }
    match had {
        Some(index) => planes[usize::from(index)] = alpha,
        None if !is_opaque => planes.insert(colors.into(), alpha),
        None => {}
    }
    document.outline.header.channels = header.channels.max(colors);
    if had.is_none() && !is_opaque {
        document.list_transparency_channel(job)?;
    }
    if had.is_some() || !is_opaque {
        document.outline.layers.declare_transparency(header.depth);
    }
    let composite = Encoder::join(planes.into_iter().flatten().collect());
    document.outline.composite = Span::from(sink::to_memory(job, &composite.into_spans())?);
    (document.has_composite, document.is_stale) = (true, false);
    mark_composite(job, document, true)
}

/// Each colour plane laid on white and then the alpha, as one encoder a band. Also whether all is opaque.
fn draw_planes<T: Sample>(
    job: &Job,
    document: &Document,
    encoder: &(dyn Fn() -> Encoder + Sync),
) -> Result<(Vec<Vec<Encoder>>, bool)> {
    let mut scene = Scene::plain(job, document, ROOT)?;
    let (canvas, space, spares) = (document.canvas(), scene.layout().space, parallel::Spares::default());
    let (band_rows, is_opaque) = (scene.band_rows(canvas.width()).max(32), AtomicBool::new(true));
    let white = space.white(document.header().depth);
    let palette = (document.header().color_mode == ColorMode::Indexed).then(|| document.palette(job)).transpose()?;
    let mut planes: Vec<Vec<Encoder>> =
        (0..=document.header().color_mode.space().channels()).map(|_| Vec::new()).collect();
    job.foresee(scene.cost(canvas))?;
    for wave in canvas.bands(output::wave_rows(&scene, band_rows)) {
        scene.prepare(job, wave)?;
        let mut bands: Vec<Vec<Encoder>> =
            wave.bands(band_rows).map(|_| planes.iter().map(|_| encoder()).collect()).collect();
        parallel::for_each_with(job, &spares, wave.bands(band_rows).zip(&mut bands), |scratch, (band, encoders)| {
            let mut row = job.alloc::<T>(band.width() as u64, "A row")?;
            scene.rows(job, band, scratch, &mut |samples| {
                let alpha = samples[space.channels()];
                let indexes = palette.as_ref().map(|palette| nearest_entries(palette, samples));
                let indexed = indexes.as_ref().map(|indexes| [&indexes[..], alpha]);
                let samples = indexed.as_ref().map_or(samples, |planes| &planes[..]);
                for (index, (plane, encoder)) in samples.iter().zip(encoders.iter_mut()).enumerate() {
                    let matte = if index < space.channels() && indexed.is_none() { white[index] } else { 0.0 };
                    lay_on(matte, plane, alpha, &mut row);
                    encoder.push(job, bytemuck::cast_slice(&row))?;
                }
                if row.iter().fold(false, |found, alpha| found | (alpha.unit() < 0.999_99)) {
                    is_opaque.store(false, Relaxed);
                }
                Ok(())
            })
        })?;
        bands.into_iter().for_each(|band| planes.iter_mut().zip(band).for_each(|(plane, encoder)| plane.push(encoder)));
    }
    Ok((planes, is_opaque.into_inner()))
}

#[apply(simd)]
fn lay_on<T: Sample>(matte: f32, plane: &[f32], alpha: &[f32], out: &mut [T]) {
    out.iter_mut()
        .zip(plane)
        .zip(alpha)
        .for_each(|((out, value), alpha)| *out = T::from_unit(value + matte * (1.0 - alpha)));
}

/// The index of the colour that is nearest to each pixel of a row of premultiplied RGB and alpha, as a share of 255.
fn nearest_entries(palette: &[[u8; 4]; 256], row: &[&[f32]]) -> Vec<f32> {
    let mut known = std::collections::HashMap::new();
    let nearest = |x: usize| {
        let color = [0, 1, 2].map(|channel| u8::from_unit(row[channel][x] / row[3][x]));
        let distance = |entry: &[u8; 4]| (0..3).map(|c| u32::from(entry[c].abs_diff(color[c])).pow(2)).sum::<u32>();
        let search = || {
            (0..=255u8)
                .min_by_key(|index| (palette[usize::from(*index)][3] == 0, distance(&palette[usize::from(*index)])))
        };
        known.entry(color).or_insert_with(search).unwrap_or(0).unit()
    };
    (0..row[3].len()).map(nearest).collect()
}

fn draw_thumbnail(job: &Job, document: &Document) -> Result<EmbeddedThumbnail> {
    const SIDE: Option<u32> = Some(160);
    let options = ImageOptions {
        width: SIDE,
        height: SIDE,
        background: Some([1.0; 4]),
        depth: Depth::Eight,
        spot_inks: Some(true),
        ..Default::default()
    };
    let bitmap = render::image(job, document, &options, || Ok(document))?;
    let (width, height, mut jpeg) = (bitmap.width as u16, bitmap.height as u16, Vec::new());
    let Samples::Eight(rgba) = bitmap.samples else { return Err(Error::internal("A thumbnail is not 8-bit")) };
    let encoded = jpeg_encoder::Encoder::new(&mut jpeg, 85).encode(&rgba, width, height, jpeg_encoder::ColorType::Rgba);
    encoded.map_err(|error| Error::internal(error.to_string()))?;
    Ok(EmbeddedThumbnail { width: width.into(), height: height.into(), is_bgr: false, jpeg: jpeg.into() })
}
