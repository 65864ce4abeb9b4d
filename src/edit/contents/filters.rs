//! Giving a smart object other filters.

use super::Redrawn;
use crate::base::{Error, Job, Result};
use crate::format::LayerRecord;
use crate::model::filters::{DisplacementMap, FilterDraft};
use crate::model::smart_object::Placement;
use crate::model::{Document, NodeId};
use crate::raster::artwork::Artwork;
use crate::render::placing::{Placing, is_placed_hard};
use crate::render::{Builder, ImageOptions};

/// A Displace that names no file of its own gets the map embedded.
pub(super) fn store(
    job: &Job,
    record: &mut LayerRecord,
    filters: &[FilterDraft],
    map: Option<DisplacementMap>,
) -> Result<()> {
    Placement::rewrite(job, record, |placed| {
        FilterDraft::store_all(job, filters, placed)?;
        let mut lacks_map = false;
        placed.walk(&mut |settings| {
            if settings.class == *"Dspl" && !DisplacementMap::has_own_file(settings) {
                map.iter().for_each(|map| map.embed_in(settings));
                lacks_map |= settings.get("DspD").is_none();
            }
        });
        if lacks_map {
            Err(Error::wrong_type("Expected a displacementMap for the new Displace filter"))
        } else {
            Ok(())
        }
    })?;
    if filters.is_empty() {
        record.cache_edits = Default::default();
    }
    record.displacement_map = map.map(DisplacementMap::into_parts).or(record.displacement_map.take());
    Ok(())
}

impl Document {
    pub fn set_filters(
        &mut self,
        job: &Job,
        id: NodeId,
        filters: &[FilterDraft],
        map: Option<DisplacementMap>,
    ) -> Result<()> {
        let (mut record, _) = (self.editable(id)?, self.placement_to_edit(job, id)?);
        let is_hard = is_placed_hard(job, self, &record)?;
        if Placement::cache_id(job, &record)?.is_none() {
            return Err(Error::unsupported("It is too old to take filters").within(self.label(&record)));
        }
        store(job, &mut record, filters, map)?;
        self.redraw(job, (id, record), is_hard, None)
    }

    /// Commits a smart object's record with the pixels that it calls for.
    pub(super) fn redraw(
        &mut self,
        job: &Job,
        (id, record): (NodeId, LayerRecord),
        is_hard: bool,
        artwork: Option<&mut Artwork>,
    ) -> Result<()> {
        let options = ImageOptions::default();
        let redrawn = {
            let builder = Builder::plain(job, self, &options)?;
            builder.node.set(id);
            let warn = |error: Error| builder.warn(error);
            let redrawn = Placing::new(&builder, &record, is_hard, &warn)
                .and_then(|placing| Redrawn::new(&builder, &placing, artwork));
            redrawn.map_err(|error| error.within(self.label(&record)))?
        };
        redrawn.commit(job, self, (id, record), [0.0; 2])
    }
}
