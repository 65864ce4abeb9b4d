//! Pixels for the shapes and fills that edits have changed, so that programs which only stack pixels show them.

use crate::base::{Code, Error, Job, Rect, Result, Sample, with_sample};
use crate::edit::{Change, Edit, Part};
use crate::format::plane::{Compression, Encoder};
use crate::format::{ChannelRecord, Header};
use crate::model::blending::Blending;
use crate::model::mask::VectorMaskSettings;
use crate::model::values::BlendMode;
use crate::model::{Document, NodeId, ROOT};
use crate::render::Scene;
use crate::render::output::{self, Picture};
use std::sync::Arc;

pub fn draw_awaited(job: &Job, document: &mut Document) -> Result<()> {
    let awaited = Vec::from_iter(document.subtree(ROOT).filter(|id| document.nodes[*id].record.awaits_pixels));
    let Some(mut bare) = (!awaited.is_empty()).then(|| document.clone()) else { return Ok(()) };
    // The composite repeats whatever there is to say of them.
    let drawing = job.lenient_attempt();
    for id in awaited {
        match strip(&drawing, &mut bare, id).and_then(|()| draw(&drawing, &bare, id)) {
            Ok((bounds, channels)) => {
                let record = Arc::make_mut(&mut document.nodes[id].record);
                record.channels.retain(|channel| channel.id < -1);
                record.channels.splice(..0, channels);
                record.bounds = bounds;
            }
            Err(error) if error.code() == Code::Limit || error.is_local() => {
                let label = document.label(&document.nodes[id].record);
                job.warn(Error::unsupported(format!(
                    "{label} is saved without pixels, which Photoshop draws afresh: {error}"
                )))?;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// Leaves what Photoshop's own raster shows: the fill and the stroke, crisp and at full strength.
fn strip(job: &Job, document: &mut Document, id: NodeId) -> Result<()> {
    let (full, blend_mode) = (Some(1.0), Some(BlendMode::Normal));
    let plain = Change { opacity: full, fill_opacity: full, blend_mode, clipped: Some(false), ..Change::default() };
    document.edit(job, Edit::Change(id, plain))?;
    let path = VectorMaskSettings::of(job, document.record(id)?, document.header())?;
    let crisp = path.map(|path| VectorMaskSettings { feather: 0.0, density: 1.0, ..path });
    let parts = [Part::Effects(None), Part::Mask(None), Part::Blending(Blending::default()), Part::VectorMask(crisp)];
    parts.into_iter().try_for_each(|part| document.edit(job, Edit::Part(id, Box::new(part))).map(drop))
}

fn draw(job: &Job, document: &Document, id: NodeId) -> Result<(Rect, Vec<ChannelRecord>)> {
    let (Header { depth, format, color_mode, .. }, canvas) = (*document.header(), document.canvas());
    let mut scene = Scene::plain(job, document, id)?;
    let near = scene.bounds.intersect(canvas.grow(canvas.width().max(canvas.height()).max(1024) as i32));
    let bounds =
        if near.width().max(near.height()) > format.longest_side() as usize { near.intersect(canvas) } else { near };
    job.foresee(scene.cost(bounds))?;
    let colors = color_mode.space().channels();
    let mut encoders =
        Vec::from_iter((0..=colors).map(|_| Encoder::new(Compression::usual(depth), depth, format, bounds.width())));
    let (mut scratch, band_rows) = (Default::default(), scene.band_rows(bounds.width().max(1)));
    with_sample!(depth, T => {
        let mut row = job.alloc::<T>(bounds.width() as u64, "A row")?;
        for wave in bounds.bands(output::wave_rows(&scene, band_rows)) {
            scene.prepare(job, wave)?;
            scene.rows(job, wave, &mut scratch, &mut |planes| {
                for (index, (plane, encoder)) in planes.iter().zip(&mut encoders).enumerate() {
                    let straight = |(value, alpha): (&f32, &f32)| if index == colors || *alpha == 0.0 { *value } else { value / alpha };
                    row.iter_mut().zip(plane.iter().zip(planes[colors])).for_each(|(out, pixel)| *out = T::from_unit(straight(pixel)));
                    encoder.push(job, bytemuck::cast_slice(&row))?;
                }
                Ok(())
            })?;
        }
    });
    encoders.rotate_right(1);
    let channels = encoders.into_iter().zip(-1..).map(|(encoder, id)| Ok(ChannelRecord::new(id, encoder.finish()?)));
    Ok((bounds, channels.collect::<Result<_>>()?))
}
