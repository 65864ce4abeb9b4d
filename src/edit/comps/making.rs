//! Making and removing layer comps.

use crate::base::{Error, Job, Result};
use crate::format::descriptor::{Descriptor, Value};
use crate::format::resource;
use crate::model::comps::COMPS;
use crate::model::effects::Effects;
use crate::model::values::slot::Field;
use crate::model::{Document, Node, ROOT};
use std::sync::Arc;

#[derive(serde::Deserialize)]
pub struct CompDraft {
    name: String,
    comment: String,
    visibility: bool,
    position: bool,
    appearance: bool,
}

fn ids(id: i32) -> Value {
    Value::List(vec![Value::Integer(id)])
}

/// A node's state now. It says all that an entry before it could have said otherwise.
fn entry(job: &Job, node: &Node, comp: &CompDraft, earlier: &[Value]) -> Result<Descriptor> {
    let in_place = Descriptor::new("null").with("Hrzn", Value::Integer(0)).with("Vrtc", Value::Integer(0));
    let mut entry =
        Descriptor::new("null").with("enab", Value::Bool(node.is_visible())).with("Ofst", Value::Object(in_place));
    if comp.appearance {
        let had_effects = earlier.iter().filter_map(Value::object).any(|entry| entry.get("Lefx").is_some());
        let none = || {
            Descriptor::new("null").with("Scl ", Value::Unit(*b"#Prc", 100.0)).with("masterFXSwitch", Value::Bool(true))
        };
        let effects = job.salvage(Effects::descriptor(job, &node.record))?.flatten().or(had_effects.then(none));
        effects.into_iter().for_each(|effects| entry.set("Lefx", Value::Object(effects)));
        let percent = |level: u8| Value::Unit(*b"#Prc", f64::from(level) / 2.55);
        let options = Descriptor::new("null")
            .with("Md  ", node.blend_mode().to_value(None)?)
            .with("Opct", percent(node.record.opacity))
            .with("fillOpacity", percent(node.fill_opacity()));
        entry.set("blendOptions", Value::Object(options));
    }
    Ok(entry)
}

impl Document {
    fn comp_list(&self, job: &Job) -> Result<Descriptor> {
        let stored = self.comps_descriptor(job)?;
        Ok(stored.unwrap_or_else(|| Descriptor::new("CompList")))
    }

    /// Records the layers as they are now, as the last comp.
    pub(in crate::edit) fn add_comp(&mut self, job: &Job, comp: &CompDraft) -> Result<()> {
        let (mut changed, mut all) = (self.clone(), self.comp_list(job)?);
        let taken = Vec::from_iter(self.layer_comps(job)?.into_iter().map(|comp| comp.id));
        let highest = taken.iter().copied().max().unwrap_or(0).max(0);
        let id = highest.checked_add(1).or_else(|| (1..).find(|id| !taken.contains(id))).unwrap_or(1);
        for node in self.subtree(ROOT).skip(1) {
            let mut record = self.editable(node)?;
            let layer_id =
                record.word(b"lyid").map_or_else(|| changed.take_layer_ids(job, 1).map(|ids| *ids.start()), Ok)?;
            record.set_block(b"lyid", layer_id.to_be_bytes().into());
            let list = job.salvage(COMPS.read(job, &record))?.flatten().unwrap_or_else(|| Descriptor::new("null"));
            let mut entries = list.list(COMPS.entries).to_vec();
            // The last entry is comp 0, the document's own state.
            entries.pop_if(|last| last.object().is_some_and(|last| last.numbers(COMPS.ids) == [0.0]));
            entries.push(Value::Object(entry(job, &self.nodes[node], comp, &entries)?.with(COMPS.ids, ids(id))));
            entries.push(Value::Object(Descriptor::new("null").with(COMPS.ids, ids(0))));
            let list = list.with("LyrI", Value::Integer(layer_id as i32)).with(COMPS.entries, Value::List(entries));
            COMPS.write(&mut record, Some(&list))?;
            changed.nodes[node].record = Arc::new(record);
        }
        let mut made = Descriptor::new("Comp").with("Nm  ", Value::text(&comp.name));
        if !comp.comment.is_empty() {
            made.set("comment", Value::text(&comp.comment));
        }
        let captured = i32::from(comp.visibility) | i32::from(comp.position) << 1 | i32::from(comp.appearance) << 2;
        let made = made.with("compID", Value::Integer(id)).with("capturedInfo", Value::Integer(captured));
        all.set("list", Value::List([all.list("list"), &[Value::Object(made)]].concat()));
        changed
            .set_resource(resource::LAYER_COMPS, Some(all.with("lastAppliedComp", Value::Integer(id)).to_bytes(&[])));
        changed.comp_is_current = true;
        *self = changed;
        Ok(())
    }

    pub(in crate::edit) fn remove_comp(&mut self, job: &Job, id: i32) -> Result<()> {
        let (mut changed, mut all, is_it) =
            (self.clone(), self.comp_list(job)?, |number: Option<f64>| number == Some(id.into()));
        let mut comps = all.list("list").to_vec();
        let place = comps.iter().position(|comp| is_it(comp.object().and_then(|comp| comp.number("compID"))));
        comps.remove(place.ok_or_else(|| Error::not_found(format!("There is no layer comp {id}")))?);
        for node in &mut changed.nodes[ROOT + 1..] {
            let Some(list) = job.salvage(COMPS.read(job, &node.record))?.flatten() else { continue };
            // An entry holds only what differs from the one before, so one that goes hands its settings on.
            let (mut entries, mut left) = (Vec::new(), Descriptor::new("null"));
            for entry in list.objects(COMPS.entries) {
                left.items.retain(|(key, _)| entry.items.iter().all(|(own, _)| own != key));
                left.items.extend(entry.items.iter().cloned());
                let others =
                    Vec::from_iter(entry.list(COMPS.ids).iter().filter(|other| !is_it(other.number())).cloned());
                if !others.is_empty() {
                    entries.push(Value::Object(
                        std::mem::replace(&mut left, Descriptor::new("null")).with(COMPS.ids, Value::List(others)),
                    ));
                }
            }
            let list = list.with(COMPS.entries, Value::List(entries));
            COMPS.write(Arc::make_mut(&mut node.record), Some(&list).filter(|_| !comps.is_empty()))?;
        }
        if is_it(all.number("lastAppliedComp")) {
            all.remove("lastAppliedComp");
        }
        changed.set_resource(
            resource::LAYER_COMPS,
            (!comps.is_empty()).then(|| all.with("list", Value::List(comps)).to_bytes(&[])),
        );
        *self = changed;
        Ok(())
    }
}
