//! Reaches the descriptors that say how a layer is painted: its fill, its stroke, its effects, and those of its comps.

use crate::base::{Job, Result};
use crate::format::descriptor::{Descriptor, Value};
use crate::format::{Block, LayerRecord};
use crate::model::comps::{COMPS, FRAMES};
use crate::model::effects::Effects;

/// Which kind of descriptor is being changed.
#[derive(Clone, Copy, PartialEq)]
pub enum Styling {
    Paint,
    Effects,
}

/// Only what `change` does change is written again.
pub fn restyle(job: &Job, record: &mut LayerRecord, mut change: impl FnMut(&mut Descriptor, Styling)) -> Result<()> {
    let mut changed = |old: Descriptor, styling| {
        let mut new = old.clone();
        change(&mut new, styling);
        (new != old).then_some(new)
    };
    for block in &mut record.blocks {
        let mut cursor = block.cursor();
        let prefix = match &block.key {
            b"SoCo" | b"GdFl" | b"PtFl" | b"vstk" | b"artb" => cursor.take(0)?,
            b"vscg" => cursor.take(4)?,
            _ => continue,
        };
        if let Some(new) = job.salvage(Descriptor::read(job, &mut cursor))?.and_then(|old| changed(old, Styling::Paint))
        {
            *block = Block::new(block.key, new.to_bytes(prefix));
        }
    }
    if let Some(new) =
        job.salvage(Effects::descriptor(job, record))?.flatten().and_then(|old| changed(old, Styling::Effects))
    {
        Effects::store_descriptor(job, Some(&new), record)?;
    }
    for states in [COMPS, FRAMES] {
        let Some(mut list) = job.salvage(states.read(job, record))?.flatten() else { continue };
        let mut is_changed = false;
        for old in list
            .list_mut(states.entries)
            .iter_mut()
            .filter_map(Value::object_mut)
            .filter_map(|entry| entry.object_mut("Lefx"))
        {
            if let Some(new) = changed(old.clone(), Styling::Effects) {
                (*old, is_changed) = (new, true);
            }
        }
        if is_changed {
            states.write(record, Some(&list))?;
        }
    }
    Ok(())
}
