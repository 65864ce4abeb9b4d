//! Applying a layer comp, or a frame of an animation.

mod making;

pub use making::CompDraft;

use super::Change;
use super::shift::shift;
use crate::base::{Error, Job, Result};
use crate::format::descriptor::{Descriptor, Value};
use crate::format::resource;
use crate::model::comps::{COMPS, FRAMES, LayerComp, StateList};
use crate::model::effects::Effects;
use crate::model::values::{BlendMode, Point};
use crate::model::{Document, ROOT, Role};
use std::sync::Arc;

#[derive(Clone, Copy, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum View {
    Comp(i32),
    Frame(usize),
}

/// The parts of a layer's state that apply.
struct Recorded {
    visibility: bool,
    position: bool,
    blending: bool,
    effects: bool,
}

impl Document {
    /// Records which comp the layers now show, if any does.
    pub fn mark_applied_comp(&mut self, job: &Job, id: Option<i32>) -> Result<()> {
        let Some(mut all) = self.comps_descriptor(job)? else {
            return Ok(());
        };
        all.remove("lastAppliedComp");
        id.into_iter().for_each(|id| all.set("lastAppliedComp", Value::Integer(id)));
        self.outline.set_resource(resource::LAYER_COMPS, Some(all.to_bytes(&[])));
        Ok(())
    }

    pub fn view(&self, job: &Job, view: View) -> Result<Self> {
        match view {
            View::Comp(id) => self.with_comp(job, id),
            View::Frame(index) => {
                let frames = self.animation(job)?.map(|animation| animation.frames).unwrap_or_default();
                let missing =
                    || Error::not_found(format!("There is no frame {index}; the document has {}", frames.len()));
                self.with_frame(job, frames.get(index).ok_or_else(missing)?.id)
            }
        }
    }

    fn with_comp(&self, job: &Job, id: i32) -> Result<Self> {
        let comp = self.layer_comps(job)?.into_iter().find(|comp| comp.id == id);
        let LayerComp { visibility, position, appearance, .. } =
            comp.ok_or_else(|| Error::not_found(format!("There is no layer comp {id}")))?;
        let mut view = self.in_state(job, &COMPS, id, |_| Recorded {
            visibility,
            position,
            blending: appearance,
            effects: appearance,
        })?;
        view.mark_applied_comp(job, Some(id))?;
        view.comp_is_current = true;
        Ok(view)
    }

    /// A layer's frames record only what changes among them.
    pub fn with_frame(&self, job: &Job, id: i32) -> Result<Self> {
        self.in_state(job, &FRAMES, id, |list| {
            let has = |key| list.objects(FRAMES.entries).any(|entry| entry.get(key).is_some());
            Recorded { visibility: has("enab"), position: true, blending: has("blendOptions"), effects: has("Lefx") }
        })
    }

    fn in_state(
        &self,
        job: &Job,
        lists: &StateList,
        id: i32,
        recorded: impl Fn(&Descriptor) -> Recorded,
    ) -> Result<Self> {
        let mut view = self.clone();
        view.mark_stale();
        // A flat file's composite is its only picture.
        view.is_stale &= !self.is_flat();
        for node in self.subtree(ROOT) {
            let record = self.record(node)?;
            let Some(list) = self.part(job, record, "states", |job| lists.read(job, record))? else { continue };
            let Some((_, state)) = lists.states(&list).into_iter().find(|(own, _)| *own == id) else { continue };
            let (mut record, mut change, recorded) = (record.clone(), Change::default(), recorded(&list));
            change.visible = recorded.visibility.then_some(state.visible);
            if recorded.blending {
                (change.opacity, change.fill_opacity) = (Some(state.opacity), Some(state.fill_opacity));
                let is_group = self.node(node)?.role == Role::Group;
                change.blend_mode = Some(state.blend_mode).filter(|mode| is_group || *mode != BlendMode::PassThrough);
            }
            if recorded.effects {
                Effects::store_descriptor(job, state.effects, &mut record)?;
            }
            change.apply(&mut record, self.node(node)?.role)?;
            if recorded.position && state.offset != Point::default() {
                let (dx, dy) = (state.offset.x as i32, state.offset.y as i32);
                let moved = shift(job, &record, self.header(), dx, dy);
                record = self.part(job, &record, "position", |_| moved.map(Some))?.unwrap_or(record);
            }
            view.nodes[node].record = Arc::new(record);
        }
        Ok(view)
    }
}
