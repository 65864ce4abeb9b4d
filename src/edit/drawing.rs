//! Nodes drawn into pixels: the shapes and fills that edits have changed, so that programs which only stack pixels show
//! them, and whatever is rasterised.

use super::{Change, Edit, Part, Place};
use crate::base::{Code, Error, Job, Rect, Result, Sample, with_sample};
use crate::format::plane::{Compression, Encoder};
use crate::format::{ChannelRecord, Header, LayerRecord};
use crate::model::blending::{ARTBOARD_KEYS, Blending};
use crate::model::effects::Effects;
use crate::model::mask::VectorMaskSettings;
use crate::model::shape::FILL_KEYS;
use crate::model::values::BlendMode;
use crate::model::{Document, LayerKind, Node, NodeId, ROOT, Role, SECTION_KEYS};
use crate::render::Scene;
use crate::render::output::{self, Picture};
use std::sync::Arc;

impl Document {
    pub fn draw_awaited(&mut self, job: &Job) -> Result<()> {
        let awaited = Vec::from_iter(self.subtree(ROOT).filter(|id| self.nodes[*id].record.awaits_pixels));
        let Some(mut bare) = (!awaited.is_empty()).then(|| self.clone()) else { return Ok(()) };
        // The composite repeats whatever there is to say of them.
        let drawing = job.lenient_attempt();
        for id in awaited {
            // Photoshop's own raster shows the fill and the stroke crisp.
            let crisp = |path| VectorMaskSettings { feather: 0.0, density: 1.0, ..path };
            match strip(&drawing, &mut bare, id, |path| Some(crisp(path))).and_then(|()| draw(&drawing, &bare, id)) {
                Ok(drawn) => store(drawn, Arc::make_mut(&mut self.nodes[id].record)),
                Err(error) if error.code() == Code::Limit || error.is_local() => {
                    let label = self.label(&self.nodes[id].record);
                    job.warn(Error::unsupported(format!(
                        "{label} is saved without pixels, which Photoshop draws afresh: {error}"
                    )))?;
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Gives the pixel layer, which for a group is a new node. The node's own masks, effects and blending stay as they are.
    pub fn rasterize(&mut self, job: &Job, id: NodeId) -> Result<NodeId> {
        let (mut bare, info) = (self.clone(), self.info(id)?);
        match info.kind {
            Some(LayerKind::Pixel) => return Ok(id),
            Some(LayerKind::Adjustment) => {
                return Err(Error::wrong_type("An adjustment has no pixels of its own to rasterize"));
            }
            Some(LayerKind::Text | LayerKind::SmartObject) => {
                let has_filters = self.filter_cache(job, self.record(id)?)?.is_some();
                let mut record = self.take_as_pixels(job, id)?;
                // The stored pixels lack the filters' mask.
                if has_filters {
                    strip(job, &mut bare, id, |_| None)?;
                    store(draw(job, &bare, id)?, &mut record);
                }
                if record.bounds.is_empty() {
                    job.warn(
                        Error::unsupported("it has no stored pixels, and becomes an empty layer")
                            .within(self.label(&record)),
                    )?;
                }
                self.commit(id, record);
            }
            Some(LayerKind::Fill | LayerKind::Shape) => {
                strip(job, &mut bare, id, Some)?;
                self.edit(job, Edit::Part(id, Box::new(Part::VectorMask(None))))?;
                let mut record = self.take_as_pixels(job, id)?;
                record.remove_blocks(&[&FILL_KEYS[..], &[b"vstk", b"sn2P"]].concat());
                store(draw(job, &bare, id)?, &mut record);
                self.commit(id, record);
            }
            None => return self.merge_group(job, id),
        }
        Ok(id)
    }

    fn merge_group(&mut self, job: &Job, id: NodeId) -> Result<NodeId> {
        let (mut bare, mut record) = (self.clone(), self.take_as_pixels(job, id)?);
        if self.passes_blending_through(id) {
            let lost = "some of its layers blended with what lies below the group, and now do not";
            job.warn(Error::unsupported(lost).within(self.label(&record)))?;
        }
        strip(job, &mut bare, id, |_| None)?;
        store(draw(job, &bare, id)?, &mut record);
        let mode = Some(self.nodes[id].blend_mode()).filter(|mode| *mode != BlendMode::PassThrough);
        record.blend_mode = mode.unwrap_or(BlendMode::Normal).key();
        record.remove_blocks(&[&SECTION_KEYS[..], &ARTBOARD_KEYS].concat());
        if let Some(effects) = record.block(b"lfxs").map(|_| Effects::descriptor(job, &record)).transpose()? {
            record.remove_blocks(&[b"lfxs"]);
            Effects::store_descriptor(job, effects.as_ref(), &mut record)?;
        }
        self.nodes.push(Node::new(record, Role::Layer));
        let merged = self.nodes.len() - 1;
        if let Some(parent) = self.nodes[id].parent {
            let index = self.nodes[parent].children.iter().rev().position(|child| *child == id).unwrap_or(0);
            self.detach(id);
            self.attach(merged, Place { parent, index });
        }
        Ok(merged)
    }

    fn passes_blending_through(&self, group: NodeId) -> bool {
        let blends = |id: &NodeId| {
            let node = &self.nodes[*id];
            let is_plain = matches!(node.blend_mode(), BlendMode::Normal | BlendMode::PassThrough);
            let adjusts = LayerKind::of(&node.record) == LayerKind::Adjustment;
            node.is_visible() && !node.is_clipped() && (!is_plain || adjusts || self.passes_blending_through(*id))
        };
        self.nodes[group].blend_mode() == BlendMode::PassThrough && self.nodes[group].children.iter().any(blends)
    }
}

fn store((bounds, channels): (Rect, Vec<ChannelRecord>), record: &mut LayerRecord) {
    record.set_pixels(bounds, channels);
    record.awaits_pixels = false;
}

/// Leaves a node's content at full strength, within what `path` makes of its vector mask.
fn strip(
    job: &Job,
    document: &mut Document,
    id: NodeId,
    path: impl Fn(VectorMaskSettings) -> Option<VectorMaskSettings>,
) -> Result<()> {
    let (full, blend_mode) = (Some(1.0), Some(BlendMode::Normal));
    let plain = Change { opacity: full, fill_opacity: full, blend_mode, clipped: Some(false), ..Change::default() };
    document.edit(job, Edit::Change(id, plain))?;
    let path = VectorMaskSettings::of(job, document.record(id)?, document.header())?.and_then(path);
    let parts = [Part::Effects(None), Part::Mask(None), Part::Blending(Blending::default()), Part::VectorMask(path)];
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
