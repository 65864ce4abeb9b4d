//! Every change to a document, with the pixels that it redraws.
//!
//! An `Edit` is worked out on copies and committed last, so one that is refused changes nothing. Those that change much
//! may fail halfway, so they are for a copy of the document.

mod change;
mod channels;
mod comps;
pub mod contents;
mod copy;
mod drawing;
mod missing_fonts;
mod pixels;
mod reshape;
mod shift;
mod slices;
mod structure;
mod styles;
pub mod text;

pub use change::Change;
pub use comps::{CompDraft, View};
pub use pixels::{LayerPixels, encode_mask};
pub use reshape::ReshapeOptions;
pub use structure::Place;

use crate::base::{Error, Job, Result};
use crate::format::{LayerRecord, resource};
use crate::model::adjustment::Adjustment;
use crate::model::blending::{Artboard, Blending};
use crate::model::effects::Effects;
use crate::model::mask::{MaskSettings, VectorMaskSettings};
use crate::model::metadata::{GlobalLight, Guide, Resolution};
use crate::model::shape::ShapeStroke;
use crate::model::slices::{Follow, SliceInfo};
use crate::model::values::slot::check;
use crate::model::values::{BlendMode, Fill};
use crate::model::{self, Document, LayerKind, NodeId, Role};
use crate::source::Span;
use std::sync::Arc;

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Edit {
    Change(NodeId, Change),
    Part(NodeId, Box<Part>),
    Translate(NodeId, i32, i32),
    MoveTo(NodeId, Place),
    Remove(NodeId),
    AddGroup(Place, Change, Parts),
    /// A fill, shape or adjustment layer.
    AddLayer(Place, Change, Parts),
    AddComp(CompDraft),
    RemoveComp(i32),
    Slices(Vec<SliceInfo>),
    Guides(Vec<Guide>),
    Resolution(Resolution),
    GlobalLight(GlobalLight),
    Xmp(Option<String>),
}

/// One of the typed values that a node has. `None` removes it.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Part {
    Effects(Option<Effects>),
    Blending(Blending),
    Mask(Option<MaskSettings>),
    VectorMask(Option<VectorMaskSettings>),
    Stroke(Option<ShapeStroke>),
    Fill(Fill),
    Adjustment(Adjustment),
    Artboard(Option<Artboard>),
}

/// The typed values of a new node.
#[derive(Default, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Parts {
    fill: Option<Fill>,
    adjustment: Option<Adjustment>,
    vector_mask: Option<VectorMaskSettings>,
    stroke: Option<ShapeStroke>,
    effects: Option<Effects>,
    blending: Option<Blending>,
    artboard: Option<Artboard>,
}

impl Parts {
    fn all(&self) -> impl Iterator<Item = Part> {
        let given = [
            self.fill.clone().map(Part::Fill),
            self.adjustment.clone().map(Part::Adjustment),
            self.vector_mask.clone().map(Some).map(Part::VectorMask),
            self.stroke.clone().map(Some).map(Part::Stroke),
            self.effects.clone().map(Some).map(Part::Effects),
            self.blending.clone().map(Part::Blending),
            self.artboard.clone().map(Some).map(Part::Artboard),
        ];
        given.into_iter().flatten()
    }
}

impl Document {
    /// Gives the new node, if the edit adds one.
    pub fn edit(&mut self, job: &Job, edit: Edit) -> Result<Option<NodeId>> {
        match edit {
            Edit::Change(id, change) => self.change(id, &change)?,
            Edit::Part(id, part) => {
                let mut record = self.editable(id)?;
                self.check_part_fits(id, &part)?;
                // Blocks hold more than their typed values, all of which stays for as long as the value does.
                if !self.holds(&job.lenient_attempt(), &record, &part).unwrap_or(false) {
                    self.store_part(job, &mut record, &part)?;
                    self.commit(id, record);
                }
            }
            Edit::Translate(id, dx, dy) => self.translate(job, id, dx, dy)?,
            Edit::MoveTo(id, place) => self.move_to(job, id, place)?,
            Edit::Remove(id) => self.remove(job, id)?,
            Edit::AddGroup(place, change, parts) => return self.add_group(job, place, &change, &parts).map(Some),
            Edit::AddLayer(place, change, parts) => {
                return self.add_layer(job, place, &change, &parts, |_| Ok(())).map(Some);
            }
            Edit::AddComp(comp) => self.add_comp(job, &comp)?,
            Edit::RemoveComp(id) => self.remove_comp(job, id)?,
            Edit::Slices(slices) if slices == self.slices(&job.lenient_attempt())? => {}
            Edit::Slices(slices) => self.set_slices(job, &slices)?,
            Edit::Guides(guides) if guides == self.guides(&job.lenient_attempt())? => {}
            Edit::Guides(guides) => self.set_resource(resource::GUIDES, Some(self.guides_to_bytes(job, &guides)?)),
            Edit::Resolution(resolution) if resolution == self.resolution(&job.lenient_attempt())? => {}
            Edit::Resolution(resolution) => {
                let units = self.resolution_units(&job.lenient_attempt())?;
                self.set_resource(resource::RESOLUTION, Some(resolution.to_bytes(units)?));
            }
            Edit::Xmp(xmp)
                if xmp
                    == self.resource(job, resource::XMP, |xmp| Ok(String::from_utf8_lossy(xmp.rest()).into()))? => {}
            Edit::GlobalLight(light) if light == self.global_light(&job.lenient_attempt())? => {}
            Edit::Xmp(xmp) => self.set_resource(resource::XMP, xmp.map(String::into_bytes)),
            Edit::GlobalLight(light) => {
                let (angle, altitude) =
                    (check("angle", light.angle, -360.0..=360.0)?, check("altitude", light.altitude, 0.0..=90.0)?);
                for (id, degrees) in [(resource::GLOBAL_ANGLE, angle), (resource::GLOBAL_ALTITUDE, altitude)] {
                    self.set_resource(id, Some((degrees.round() as i32).to_be_bytes().into()));
                }
                self.is_stale |= !self.is_flat();
            }
        }
        Ok(None)
    }

    fn set_resource(&mut self, id: u16, data: Option<Vec<u8>>) {
        self.outline.set_resource(id, data);
        self.is_edited = true;
    }

    /// A copy of a node's record, to change and then `commit`.
    pub fn editable(&self, id: NodeId) -> Result<LayerRecord> {
        let node = self.node(id)?;
        if node.role == Role::Document {
            return Err(Error::wrong_type("Expected a layer or a group, but got the document"));
        }
        Ok(LayerRecord::clone(&node.record))
    }

    /// Replaces a node's record with one that may look different.
    pub fn commit(&mut self, id: NodeId, record: LayerRecord) {
        self.nodes[id].record = Arc::new(record);
        self.mark_stale();
    }

    pub fn mark_stale(&mut self) {
        (self.is_edited, self.is_stale, self.comp_is_current) = (true, true, false);
    }

    fn change(&mut self, id: NodeId, change: &Change) -> Result<()> {
        let (mut record, before) = (self.editable(id)?, self.info(id)?);
        change.apply(&mut record, self.nodes[id].role)?;
        let old = std::mem::replace(&mut self.nodes[id].record, Arc::new(record));
        let after = self.info(id)?;
        let looks = |info: &crate::model::NodeInfo| {
            (info.hidden, info.opacity, info.fill_opacity, info.blend_mode, info.clipped)
        };
        if after == before {
            self.nodes[id].record = old;
        } else if looks(&after) == looks(&before) {
            self.is_edited = true;
        } else {
            self.mark_stale();
        }
        Ok(())
    }

    fn check_part_fits(&self, id: NodeId, part: &Part) -> Result<()> {
        let kind = self.info(id)?.kind;
        let (fits, wanted) = match part {
            Part::Fill(_) => (matches!(kind, Some(LayerKind::Fill | LayerKind::Shape)), "a fill or shape layer"),
            Part::Stroke(_) => (kind == Some(LayerKind::Shape), "a shape layer"),
            Part::Adjustment(_) => (kind == Some(LayerKind::Adjustment), "an adjustment layer"),
            Part::Artboard(Some(_)) => {
                (kind.is_none() && self.nodes[id].parent == Some(model::ROOT), "a group at the top level")
            }
            _ => return Ok(()),
        };
        if fits { Ok(()) } else { Err(Error::wrong_type(format!("Only {wanted} can take this value"))) }
    }

    fn holds(&self, job: &Job, record: &LayerRecord, part: &Part) -> Result<bool> {
        Ok(match part {
            Part::Effects(effects) => Effects::of(job, record)? == *effects,
            Part::Blending(blending) => Blending::of(record) == *blending,
            Part::Mask(mask) => MaskSettings::of(record)? == *mask,
            Part::VectorMask(mask) => VectorMaskSettings::of(job, record, self.header())? == *mask,
            Part::Stroke(stroke) => ShapeStroke::of(job, record)? == *stroke,
            Part::Artboard(artboard) => Artboard::of(job, record)? == *artboard,
            Part::Fill(fill) => Fill::of(job, record)?.as_ref() == Some(fill),
            Part::Adjustment(adjustment) => Adjustment::of(job, record)?.as_ref() == Some(adjustment),
        })
    }

    fn store_part(&self, job: &Job, record: &mut LayerRecord, part: &Part) -> Result<()> {
        let (name, stored) = match part {
            Part::Effects(effects) => ("effects", Effects::store(job, effects.as_ref(), record)),
            Part::Blending(blending) => ("blending", blending.store(record)),
            Part::Mask(mask) => ("mask", MaskSettings::store(mask.as_ref(), None, record)),
            Part::Adjustment(adjustment) => ("adjustment", adjustment.store(job, record)),
            Part::VectorMask(mask) => {
                ("vectorMask", VectorMaskSettings::store(job, mask.as_ref(), record, self.header()))
            }
            Part::Stroke(stroke) => {
                ("stroke", ShapeStroke::store(job, stroke.as_ref(), record, self.resolution(job)?.horizontal))
            }
            Part::Artboard(artboard) => ("artboard", Artboard::store(job, artboard.as_ref(), record)),
            Part::Fill(fill) => ("fill", fill.store(job, record)),
        };
        stored.map_err(|error| error.under(name))?;
        if matches!(part, Part::Artboard(Some(_)))
            && model::blend_mode_of(record, Role::Group) == BlendMode::PassThrough
        {
            Change { blend_mode: Some(BlendMode::Normal), ..Change::default() }.apply(record, Role::Group)?;
        }
        let is_of_shape = matches!(part, Part::VectorMask(_) | Part::Stroke(_) | Part::Fill(_));
        if is_of_shape && matches!(LayerKind::of(record), LayerKind::Fill | LayerKind::Shape) {
            // The stored raster shows the old shape. The renderer draws an empty one afresh.
            LayerPixels::empty(self.header()).store(record);
            record.awaits_pixels = true;
        }
        Ok(())
    }

    /// Replaces a layer's pixels. Text and smart objects become plain pixels, as Photoshop would redraw them otherwise.
    pub fn set_pixels(&mut self, job: &Job, id: NodeId, pixels: LayerPixels) -> Result<()> {
        self.editable(id)?;
        if !matches!(self.info(id)?.kind, Some(LayerKind::Pixel | LayerKind::Text | LayerKind::SmartObject)) {
            return Err(Error::wrong_type("Only a pixel, text or smart object layer can take pixels"));
        }
        let record = self.take_as_pixels(job, id)?;
        self.commit_pixels(job, id, record, pixels)
    }

    /// A node's record without its text or its smart object.
    fn take_as_pixels(&mut self, job: &Job, id: NodeId) -> Result<LayerRecord> {
        let mut record = self.editable(id)?;
        let shown = self.file_shown_by(job, id).ok().flatten();
        self.linked_files.iter_mut().for_each(|file| file.was_shown |= shown.as_ref() == Some(&file.info.id));
        record.remove_blocks(&[&model::text::KEYS[..], &model::smart_object::KEYS].concat());
        record.set_flag(LayerRecord::PIXELS_DERIVED, false);
        record.cache_edits = Default::default();
        Ok(record)
    }

    /// Commits a record with new pixels, and fits the layer's slice to them.
    pub fn commit_pixels(&mut self, job: &Job, id: NodeId, mut record: LayerRecord, pixels: LayerPixels) -> Result<()> {
        pixels.store(&mut record);
        let follow = |layer, _| (Some(layer) == record.word(b"lyid")).then_some(Follow::To(record.bounds));
        self.follow_with_slices(job, follow)?;
        self.commit(id, record);
        Ok(())
    }

    pub fn set_mask(&mut self, id: NodeId, mask: &MaskSettings, samples: Span) -> Result<()> {
        let mut record = self.editable(id)?;
        MaskSettings::store(Some(mask), Some(samples), &mut record)?;
        self.commit(id, record);
        Ok(())
    }

    fn follow_with_slices(
        &mut self,
        job: &Job,
        follow: impl Fn(u32, crate::base::Rect) -> Option<Follow>,
    ) -> Result<()> {
        if let Some(slices) = self.slices_following(&job.lenient_attempt(), follow)? {
            self.set_resource(resource::SLICES, Some(slices));
        }
        Ok(())
    }
}
