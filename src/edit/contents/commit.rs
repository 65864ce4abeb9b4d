//! New contents for smart objects, worked out ahead and committed later.

use super::Redrawn;
use crate::base::{Error, Job, Result};
use crate::model::filters::DisplacementMap;
use crate::model::linked::LinkedFile;
use crate::model::smart_object::Placement;
use crate::model::values::Point;
use crate::model::{Document, NodeId};

pub struct ContentsEdit {
    pub file: LinkedFile,
    /// The width and height of the new contents.
    pub size: [f64; 2],
    /// Their pixels per inch.
    pub resolution: f64,
    pub map: Option<DisplacementMap>,
    /// Each layer that shows them, where its first corner was when the edit began, and its new pixels.
    pub layers: Vec<(NodeId, Point, Redrawn)>,
}

impl Document {
    pub fn placement_to_edit(&self, job: &Job, id: NodeId) -> Result<Placement> {
        Placement::of(job, self.record(id)?)?.ok_or_else(|| Error::wrong_type("Only a smart object can take contents"))
    }

    /// The layers that show a linked file. Removed ones count, since they can be put back.
    pub fn layers_showing(&self, job: &Job, file: &str) -> Vec<NodeId> {
        let shows = |id: &NodeId| self.file_shown_by(job, *id).is_ok_and(|shown| shown.as_deref() == Some(file));
        (0..self.nodes.len()).filter(shows).collect()
    }

    pub fn file_shown_by(&self, job: &Job, id: NodeId) -> Result<Option<String>> {
        Ok(Placement::of(&job.lenient_attempt(), self.record(id)?)?.map(|placement| placement.id))
    }

    pub fn replace_contents(&mut self, job: &Job, edit: ContentsEdit) -> Result<()> {
        let mut changed = self.clone();
        for (id, corner, redrawn) in edit.layers {
            // The layer may have been moved while it was drawn.
            let (mut record, now) = (self.editable(id)?, self.placement_to_edit(job, id)?.transform[0]);
            Placement::store_contents(job, &mut record, edit.size, edit.resolution)?;
            record.displacement_map = edit.map.clone().map(DisplacementMap::into_parts).or(record.displacement_map);
            redrawn.commit(job, &mut changed, (id, record), [now.x - corner.x, now.y - corner.y])?;
        }
        match changed.linked_files.iter_mut().find(|old| old.info.id == edit.file.info.id) {
            Some(old) => *old = LinkedFile { entry: old.entry.take(), ..edit.file },
            None => changed.linked_files.push(edit.file),
        }
        *self = changed;
        Ok(())
    }
}
