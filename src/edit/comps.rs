//! Applying a layer comp.

use super::Change;
use super::shift::shift;
use crate::base::{Error, Job, Result};
use crate::format::descriptor::{Descriptor, Value};
use crate::format::resource;
use crate::model::comps::COMPS;
use crate::model::effects::Effects;
use crate::model::values::{BlendMode, Point};
use crate::model::{Document, ROOT, Role};
use std::sync::Arc;

impl Document {
    /// Records which comp the layers now show, if any does.
    pub fn mark_applied_comp(&mut self, job: &Job, id: Option<i32>) -> Result<()> {
        let Some(mut all) = self.resource(job, resource::LAYER_COMPS, |cursor| Descriptor::read(job, cursor))? else {
            return Ok(());
        };
        all.remove("lastAppliedComp");
        id.into_iter().for_each(|id| all.set("lastAppliedComp", Value::Integer(id)));
        self.outline.set_resource(resource::LAYER_COMPS, Some(all.to_bytes(&[])));
        Ok(())
    }

    pub fn with_comp(&self, job: &Job, id: i32) -> Result<Self> {
        let comp = self.layer_comps(job)?.into_iter().find(|comp| comp.id == id);
        let comp = comp.ok_or_else(|| Error::not_found(format!("There is no layer comp {id}")))?;
        let mut view = self.clone();
        (view.is_edited, view.is_stale) = (true, true);
        for node in self.subtree(ROOT) {
            let record = self.record(node)?;
            let Some(list) = self.part(job, record, "comp states", |job| COMPS.read(job, record))? else { continue };
            let Some((_, state)) = COMPS.states(&list).into_iter().find(|(comp, _)| *comp == id) else { continue };
            let (mut record, mut change) = (record.clone(), Change::default());
            change.visible = comp.visibility.then_some(state.visible);
            if comp.appearance {
                (change.opacity, change.fill_opacity) = (Some(state.opacity), Some(state.fill_opacity));
                let is_group = self.node(node)?.role == Role::Group;
                change.blend_mode = Some(state.blend_mode).filter(|mode| is_group || *mode != BlendMode::PassThrough);
                Effects::store_descriptor(job, state.effects, &mut record)?;
            }
            change.apply(&mut record, self.node(node)?.role)?;
            if comp.position && state.offset != Point::default() {
                let (dx, dy) = (state.offset.x as i32, state.offset.y as i32);
                let moved = shift(job, &record, self.header(), dx, dy);
                record = self.part(job, &record, "comp position", |_| moved.map(Some))?.unwrap_or(record);
            }
            view.nodes[node].record = Arc::new(record);
        }
        view.mark_applied_comp(job, Some(id))?;
        view.comp_is_current = true;
        Ok(view)
    }
}
