//! Copying a node, within a document or from another, with the patterns, files and text that it needs.

mod convert;

use super::Place;
use super::reshape::Motion;
use crate::base::{Error, Job, Limit, Result};
use crate::format::descriptor::Value;
use crate::format::filter_cache::CacheEdits;
use crate::format::plane::Stored;
use crate::format::{Block, ChannelRecord, LayerRecord};
use crate::model::comps::{COMPS, FRAMES};
use crate::model::linked::{LinkedFile, fresh_id};
use crate::model::pattern::Pattern;
use crate::model::smart_object::Placement;
use crate::model::{Document, LayerKind, Node, NodeId, ROOT};
use crate::source::Span;
use convert::Conversion;
use std::collections::HashMap;
use std::sync::Arc;

/// Descriptors name a pattern by its id, wherever in a layer they lie.
fn uses(record: &LayerRecord, pattern: &Pattern) -> bool {
    let id = Vec::from_iter(pattern.info.id.encode_utf16().flat_map(u16::to_be_bytes));
    record.blocks.iter().any(|block| memchr::memmem::find(block.cursor().rest(), &id).is_some())
}

impl Document {
    /// A copy in which all that a node needs is in memory, so that it owes nothing to this document's source.
    pub fn excerpt(&self, job: &Job, id: NodeId) -> Result<Self> {
        let (mut excerpt, mut leases, mut shown) = (self.clone(), Vec::new(), Vec::new());
        let mut load = |span: &Span| {
            job.lease(span.len(), "The copy").map(|lease| leases.push(lease)).and_then(|()| span.load(job))
        };
        self.editable(id)?;
        for node in self.subtree(id) {
            let (old, mut record) = (self.record(node)?, self.editable(node)?);
            for channel in &mut record.channels {
                let data = match &channel.stored {
                    Stored::Alone(data) => load(data)?,
                    Stored::Among { .. } => convert::reencoded(job, self, old, channel.id, self.header())?,
                };
                *channel = ChannelRecord::new(channel.id, data);
            }
            let mut cache = job.salvage(self.filter_cache(job, old))?.flatten();
            if let Some(cache) = &mut cache {
                let planes = cache.planes.iter_mut().map(|(_, data)| data);
                planes
                    .chain(cache.mask.as_mut().map(|(_, data)| data))
                    .try_for_each(|data| load(data).map(|loaded| *data = loaded))?;
            }
            record.cache_edits = CacheEdits::of(cache);
            shown.extend(self.file_shown_by(job, node).ok().flatten());
            excerpt.nodes[node].record = Arc::new(record);
        }
        let mut used = Vec::new();
        for pattern in self.patterns.iter() {
            job.check()?;
            if self.subtree(id).any(|node| uses(&self.nodes[node].record, pattern)) {
                used.push(Pattern { record: load(&pattern.record)?, ..pattern.clone() });
            }
        }
        excerpt.patterns = Arc::new(used);
        let files = self.linked_files.iter().filter(|file| shown.contains(&file.info.id));
        excerpt.linked_files = files.map(|file| file.loaded(job)).collect::<Result<_>>()?;
        Ok(excerpt)
    }

    /// `excerpt` is of the document that has the node, if that is another. It is for a copy that a failure throws away.
    pub fn copy_node(&mut self, job: &Job, excerpt: Option<&Self>, id: NodeId, place: Place) -> Result<NodeId> {
        let before = self.clone();
        let source = excerpt.unwrap_or(&before);
        source.editable(id)?;
        self.check_can_have_layers()?;
        if self.is_flat() {
            self.add_first_layer(job)?;
        }
        self.check_place(job, place, source.height(id), 0)?;
        let nodes = Vec::from_iter(source.subtree(id));
        job.limits.check(Limit::Layers, (self.subtree(ROOT).count() + nodes.len() - 1) as u64, "The document")?;
        let conversion = excerpt.map(|source| Conversion::new(job, source, &before)).transpose()?;
        let renamed = excerpt.map(|source| self.take_in_resources(job, source)).transpose()?.unwrap_or_default();

        let first = self.nodes.len();
        let places: HashMap<NodeId, NodeId> = nodes.iter().copied().zip(first..).collect();
        let mut ids = self.take_layer_ids(job, 2 * nodes.len() as u32)?;
        for &node in &nodes {
            let (old, copying) = (&source.nodes[node], job.attempt());
            let mut copy = |record: &LayerRecord| -> Result<Arc<LayerRecord>> {
                let mut record = identified(&copying, source, record, ids.next().unwrap_or(0), excerpt.is_none())?;
                if let Some(conversion) = &conversion {
                    conversion.apply(&copying, &mut record)?;
                    let motion =
                        Motion { to: *before.header(), ..Motion::on(source.header(), kurbo::Affine::IDENTITY) };
                    motion.move_blocks(&copying, &mut record)?;
                    renamed.iter().try_for_each(|(from, to)| rename_file(job, &mut record, from, to))?;
                }
                Ok(Arc::new(record))
            };
            let within = |error: Error| error.within(source.label(&old.record));
            let (record, divider) =
                (copy(&old.record).map_err(within)?, old.divider.as_deref().map(&mut copy).transpose()?);
            job.pay_for(&copying)?;
            job.adopt(copying.warnings().into_iter().map(within))?;
            let place_of = |id: &NodeId| places.get(id).copied();
            let (parent, children) =
                (old.parent.as_ref().and_then(place_of), old.children.iter().filter_map(place_of).collect());
            self.nodes.push(Node { record, divider, parent, children, ..old.clone() });
        }
        self.attach(first, place);
        for (node, copy) in nodes
            .into_iter()
            .zip(first..)
            .filter(|(node, _)| LayerKind::of(&source.nodes[*node].record) == LayerKind::Text)
        {
            let Some(text) = source.text(job, source.record(node)?)? else { continue };
            let recolor = |color| conversion.as_ref().and_then(|conversion| conversion.color(color)).unwrap_or(color);
            self.enter_copied_text(job, copy, (text, recolor), excerpt)?;
        }
        self.draw_awaited(job).map(|()| first)
    }

    /// Takes the patterns and the files of an excerpt. Gives the old and the new id of each file whose own was taken.
    fn take_in_resources(&mut self, job: &Job, excerpt: &Self) -> Result<Vec<(String, String)>> {
        let is_new = |pattern: &&Pattern| self.patterns.iter().all(|own| own.info.id != pattern.info.id);
        self.add_patterns(job, excerpt.patterns.iter().filter(is_new).map(|pattern| pattern.record.clone()).collect())?;
        let mut renamed = Vec::new();
        for file in &excerpt.linked_files {
            let bytes = |file: &LinkedFile| file.data.as_ref().map(|data| data.read(job)).transpose();
            match self.linked_file(&file.info.id) {
                Err(_) => self.linked_files.push(file.clone()),
                Ok(own) if file.data.is_none() || (own.info.size == file.info.size && bytes(own)? == bytes(file)?) => {}
                Ok(_) => {
                    let mut other = LinkedFile { copied_entry: None, ..file.clone() };
                    other.info.id = fresh_id();
                    renamed.push((file.info.id.clone(), other.info.id.clone()));
                    self.linked_files.push(other);
                }
            }
        }
        Ok(renamed)
    }
}

/// A record under ids of its own. Its states in comps and frames mean nothing in another document.
fn identified(job: &Job, source: &Document, old: &LayerRecord, id: u32, keeps_states: bool) -> Result<LayerRecord> {
    let cache_edits = CacheEdits::of(job.salvage(source.filter_cache(job, old))?.flatten());
    let mut record = LayerRecord { index: None, cache_edits, ..old.clone() };
    record.set_block(b"lyid", id.to_be_bytes().into());
    let placed = Value::text(&fresh_id());
    job.salvage(Placement::rewrite(job, &mut record, |all| {
        all.set("placed", placed.clone());
        Ok(())
    }))?;
    for states in [COMPS, FRAMES] {
        let Some(mut list) = job.salvage(states.read(job, &record))?.flatten() else { continue };
        ["LyrI", "LaID"].into_iter().for_each(|key| list.map(key, |_| id.into()));
        states.write(&mut record, Some(&list).filter(|_| keeps_states))?;
    }
    Ok(record)
}

fn rename_file(job: &Job, record: &mut LayerRecord, from: &str, to: &str) -> Result<()> {
    if Placement::of(job, record)?.is_none_or(|placement| placement.id != from) {
        return Ok(());
    }
    for block in record.blocks.iter_mut().filter(|block| block.key.ends_with(b"lLd")) {
        let mut cursor = block.cursor();
        let (head, _id) = (cursor.take(8)?, cursor.pascal(1)?);
        *block = Block::new(block.key, [head, &[to.len() as u8], to.as_bytes(), cursor.rest()].concat());
    }
    Placement::rewrite(job, record, |placed| {
        placed.set("Idnt", Value::text(to));
        Ok(())
    })
}
