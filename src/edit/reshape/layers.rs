//! Takes layers through a motion. Pixels are resampled, and what can be drawn afresh and would gain by it is.

use super::{Motion, ReshapeOptions};
use crate::base::{Code, Error, Job, Rect, Result};
use crate::edit::channels::{self, Sheets};
use crate::edit::contents::Redrawn;
use crate::edit::{LayerPixels, shift};
use crate::format::descriptor::Value;
use crate::format::filter_cache::{CacheEdits, PLANE_FORMAT};
use crate::format::mask::MaskRecord;
use crate::format::{ChannelRecord, LayerRecord};
use crate::model::comps::{COMPS, FRAMES};
use crate::model::smart_object::Placement;
use crate::model::{Document, LayerKind, NodeId};
use crate::raster::carry::{Carriage, is_upright, whole_shift};
use crate::render::placing::{Placing, is_placed_hard};
use crate::render::{Builder, ImageOptions};

impl Motion {
    fn carriage(self, from: Rect) -> Result<Carriage> {
        let carriage = Carriage::new(from, self.transform);
        let (to, most) = (carriage.to, self.to.format.longest_side());
        if to.width().max(to.height()) > most as usize || !Rect::EVERYWHERE.grow(-Rect::REACH / 2).contains(to) {
            return Err(Error::out_of_range(format!("it would be over {most} pixels a side, or too far away")));
        }
        Ok(carriage)
    }

    fn carry_pixels(self, job: &Job, old: &Document, record: &mut LayerRecord) -> Result<()> {
        let sheets = Sheets::read(job, record.bounds, old.layer_planes(job, record)?)?
            .carried(job, self.carriage(record.bounds)?)?;
        sheets.store(job, record, sheets.shown(), self.to.depth, self.to.format)
    }

    fn carry_masks(self, job: &Job, old: &Document, record: &mut LayerRecord, scales_effects: bool) -> Result<()> {
        let Some(mut masks) = MaskRecord::read(record)? else { return Ok(()) };
        for (id, mask) in [-2, -3].into_iter().zip(std::iter::once(&mut masks.first).chain(&mut masks.second)) {
            let Some(mut plane) = old.layer_plane(job, record, id)?.filter(|_| !mask.bounds.is_empty()) else {
                continue;
            };
            let carriage = self.carriage(mask.bounds)?;
            let mut levels = carriage.carry(job, &plane.read_units(job)?, f32::from(mask.default_color) / 255.0)?;
            levels.iter_mut().for_each(|level| *level = level.clamp(0.0, 1.0));
            let data = channels::encode(job, &levels, [carriage.to; 2], self.to.depth, self.to.format)?;
            record
                .channels
                .iter_mut()
                .filter(|channel| channel.id == id)
                .for_each(|channel| *channel = ChannelRecord::new(id, data.clone()));
            mask.bounds = carriage.to;
        }
        for feather in
            [&mut masks.pixel.feather, &mut masks.vector.feather].into_iter().flatten().filter(|_| scales_effects)
        {
            *feather = (*feather * self.factor()).min(1000.0);
        }
        masks.write(record);
        Ok(())
    }

    fn carry_cache(self, job: &Job, old: &Document, record: &mut LayerRecord) -> Result<()> {
        let Some(cache) = job.salvage(old.filter_cache(job, record))?.flatten() else { return Ok(()) };
        let stack = Placement::descriptor(job, record)?;
        let is_white = stack.as_ref().and_then(|placed| placed.object("filterFX")?.flag("filterMaskExtendWithWhite"))
            != Some(false);
        let mask = cache.mask_plane(job)?.map(|(bounds, mut plane)| -> Result<_> {
            let carriage = Carriage::new(bounds, self.transform);
            let levels = carriage.carry(job, &plane.read_units(job)?, is_white.into())?;
            Ok((carriage.to, channels::encode(job, &levels, [carriage.to; 2], cache.depth, PLANE_FORMAT)?))
        });
        let sheets = Sheets::of_cache(job, &cache)?.carried(job, Carriage::new(cache.bounds, self.transform))?;
        record.cache_edits = CacheEdits::of(Some(sheets.to_cache(job, cache.depth, mask.transpose()?)?));
        Ok(())
    }

    /// Where its comps and frames put a layer.
    fn move_states(self, job: &Job, record: &mut LayerRecord) -> Result<()> {
        for states in [COMPS, FRAMES] {
            let Some(mut list) = job.salvage(states.read(job, record))?.flatten() else { continue };
            Self::move_point(&mut list, "origFXRefPoint", self.transform);
            for entry in list.list_mut(states.entries).iter_mut().filter_map(Value::object_mut) {
                ["FXRefPoint", "FXRf"].into_iter().for_each(|key| Self::move_point(entry, key, self.transform));
                Self::move_point(entry, "Ofst", self.linear());
                for key in ["layerMask", "vectorMask"] {
                    entry.object_mut(key).into_iter().for_each(|mask| Self::move_point(mask, "Ofst", self.linear()));
                }
            }
            states.write(record, Some(&list))?;
        }
        Ok(())
    }

    fn moved(self, job: &Job, old: &Document, id: NodeId, scales_effects: bool) -> Result<LayerRecord> {
        let (mut record, shift) = (old.editable(id)?, whole_shift(self.transform));
        let is_drawn = matches!(LayerKind::of(&record), LayerKind::Fill | LayerKind::Shape);
        // Photoshop's raster of a shape ends near the canvas's edge.
        let shows_more =
            || !self.transform.transform_rect_bbox(self.from.canvas().real()).contains_rect(self.to.canvas().real());
        if is_drawn && (shift.is_none() || shows_more()) {
            LayerPixels::empty(&self.to).store(&mut record);
            record.awaits_pixels = true;
        }
        match shift {
            Some((dx, dy)) => shift::shift_pixels(&mut record, dx, dy)?,
            None => {
                self.carry_cache(job, old, &mut record)?;
                self.carry_masks(job, old, &mut record, scales_effects)?;
                if !record.bounds.is_empty() {
                    self.carry_pixels(job, old, &mut record)?;
                }
            }
        }
        // The Background is always the size of the canvas.
        if self.is_of_canvas
            && old.is_background(id)
            && record.bounds != self.to.canvas()
            && record.bounds.contains(self.to.canvas())
        {
            let sheets = Sheets::read(job, record.bounds, old.layer_planes(job, &record)?)?;
            sheets.store(job, &mut record, self.to.canvas(), self.to.depth, self.to.format)?;
        }
        // Without a point of its own, a layer's patterns would stay at the corner of the canvas.
        if record.block(b"fxrp").is_none() {
            record.set_block(b"fxrp", vec![0; 16]);
        }
        self.move_blocks(job, &mut record)?;
        self.move_paints(job, &mut record, scales_effects, old.page_of(job, id)? == old.canvas())?;
        self.move_states(job, &mut record).map(|()| record)
    }

    /// `new` is a copy of `old` with the canvas that the motion ends on.
    pub(super) fn move_layers(
        self,
        job: &Job,
        (old, new): (&Document, &mut Document),
        ids: &[NodeId],
        options: &ReshapeOptions,
    ) -> Result<()> {
        for &id in ids {
            job.check()?;
            let (moving, within) = (job.attempt(), |error: Error| error.within(old.label(&old.nodes[id].record)));
            new.commit(id, self.moved(&moving, old, id, options.scale_effects).map_err(within)?);
            job.pay_for(&moving)?;
            job.adopt(moving.warnings().into_iter().map(within))?;
        }
        let [a, b, c, d, ..] = self.transform.as_coeffs();
        let enlarges = a.hypot(b).max(c.hypot(d)) > 1.001;
        if enlarges || !is_upright(self.transform) {
            self.draw_afresh(job, (old, new), ids, options, enlarges)?;
        }
        new.draw_awaited(job)
    }

    /// Text and smart objects, where their fonts and contents can be had.
    fn draw_afresh(
        self,
        job: &Job,
        (old, new): (&Document, &mut Document),
        ids: &[NodeId],
        options: &ReshapeOptions,
        enlarges: bool,
    ) -> Result<()> {
        let (moved, drawing) =
            (new.clone(), ImageOptions { fonts: options.fonts.clone().into(), ..ImageOptions::default() });
        let (before, after) = (Builder::plain(job, old, &drawing)?, Builder::plain(job, &moved, &drawing)?);
        for &id in ids.iter().filter(|id| !old.nodes[**id].record.bounds.is_empty()) {
            let (was, record) = (old.record(id)?, moved.editable(id)?);
            [&before, &after].into_iter().for_each(|builder| builder.node.set(id));
            let drawn = match LayerKind::of(was) {
                LayerKind::Text => before.lettering(was).and_then(|placed| {
                    let filling = placed.filling(job, self.transform, &after.profile)?;
                    new.commit_pixels(job, id, record, LayerPixels::of_text(job, &self.to, &filling)?)
                }),
                LayerKind::SmartObject => {
                    let placing = Placing::new(&after, &record, is_placed_hard(job, old, was)?, &Err);
                    let redrawn = placing.and_then(|placing| Redrawn::new(&after, &placing, None));
                    redrawn.and_then(|redrawn| redrawn.commit(job, new, (id, record.clone()), [0.0; 2]))
                }
                _ => Ok(()),
            };
            match drawn {
                Err(cause) if !cause.is_local() && cause.code() != Code::Limit => return Err(cause),
                Err(cause) if enlarges => {
                    after.approximated(&format!("it is enlarged from stored pixels, since {cause}"))?
                }
                _ => {}
            }
        }
        Ok(())
    }
}
