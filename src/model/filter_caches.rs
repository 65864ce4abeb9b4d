//! Finding a filtered layer's cache, which is the document's until an edit gives the layer one of its own.

use super::Document;
use super::smart_object::Placement;
use crate::base::{Job, Result};
use crate::format::LayerRecord;
use crate::format::filter_cache::{self, CacheContents, FilterCache};

impl Document {
    /// The cache as it lies on the canvas now.
    pub fn filter_cache(&self, job: &Job, record: &LayerRecord) -> Result<Option<CacheContents>> {
        let edits = &record.cache_edits;
        if let Some(own) = &edits.own {
            return Ok(Some(CacheContents::clone(own).shifted(edits.dx, edits.dy)));
        }
        let blocks = &self.outline.layers.blocks;
        let mut blocks =
            blocks.iter().filter(|block| filter_cache::KEYS.contains(&&block.key) && !block.data.is_empty()).peekable();
        if blocks.peek().is_none() {
            return Ok(None);
        }
        let Some((id, true)) = Placement::cache_id(job, record)? else { return Ok(None) };
        for block in blocks {
            if let Some(cache) = FilterCache::read_all(job, &block.data)?.1.iter().find(|cache| cache.id == id) {
                return Ok(Some(cache.contents(job)?.shifted(edits.dx, edits.dy)));
            }
        }
        Ok(None)
    }
}
