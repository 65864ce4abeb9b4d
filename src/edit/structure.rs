//! Adding, moving and removing nodes.

use super::shift::shift;
use super::{Change, LayerPixels, Parts};
use crate::base::{Error, Job, Limit, Result};
use crate::format::{ChannelRecord, ColorMode, LayerRecord, resource};
use crate::model::blending::Blending;
use crate::model::slices::Follow;
use crate::model::values::BlendMode;
use crate::model::values::slot::check;
use crate::model::{Document, Node, NodeId, ROOT, Role};
use std::collections::HashSet;
use std::sync::Arc;

/// A place among a parent's children, counted from the top.
#[derive(Clone, Copy, serde::Deserialize)]
pub struct Place {
    pub parent: NodeId,
    pub index: usize,
}

impl Document {
    pub fn check_can_have_layers(&self) -> Result<()> {
        match self.header().color_mode {
            mode @ (ColorMode::Bitmap | ColorMode::Indexed | ColorMode::Multichannel) => Err(Error::unsupported(
                format!("A document in {} mode cannot have layers", crate::base::name_of(&mode)),
            )),
            _ => Ok(()),
        }
    }

    fn blank_record(&self, name: &str) -> Result<LayerRecord> {
        let (blend_mode, flags) = (BlendMode::Normal.key(), LayerRecord::MODERN);
        let blending_ranges = [0, 0, 255, 255].repeat(10).into();
        let mut record = LayerRecord { blend_mode, opacity: 255, flags, blending_ranges, ..LayerRecord::default() };
        // No locks, no label, and patterns that start at the canvas's corner.
        [(b"lspf", 4), (b"lclr", 8), (b"fxrp", 16)]
            .into_iter()
            .for_each(|(key, len)| record.set_block(key, vec![0; len]));
        LayerPixels::empty(self.header()).store(&mut record);
        Change { name: Some(name.into()), ..Change::default() }.apply(&mut record, Role::Layer).map(|()| record)
    }

    /// A record that marks the bottom of a group.
    pub fn new_divider(&self) -> Result<LayerRecord> {
        let mut divider = self.blank_record("</Layer group>")?;
        divider.set_block(b"lsct", 3u32.to_be_bytes().into());
        divider.set_flag(LayerRecord::PIXELS_DERIVED, true);
        Ok(divider)
    }

    pub(super) fn add_group(&mut self, job: &Job, place: Place, change: &Change, parts: &Parts) -> Result<NodeId> {
        let mut record = self.blank_record("Group")?;
        record.set_block(b"lsct", b"\0\0\0\x018BIMpass\0\0\0\0".into());
        record.set_flag(LayerRecord::PIXELS_DERIVED, true);
        parts.all().try_for_each(|part| self.store_part(job, &mut record, &part))?;
        change.apply(&mut record, Role::Group)?;
        self.add(job, place, Node { divider: Some(Arc::new(self.new_divider()?)), ..Node::new(record, Role::Group) })
    }

    /// `furnish` gives the new record its pixels, or whatever else it is made of.
    pub fn add_layer(
        &mut self,
        job: &Job,
        place: Place,
        change: &Change,
        parts: &Parts,
        furnish: impl FnOnce(&mut LayerRecord) -> Result<()>,
    ) -> Result<NodeId> {
        let mut record = self.blank_record("Layer")?;
        Blending::default().store(&mut record)?;
        furnish(&mut record)?;
        parts.all().try_for_each(|part| self.store_part(job, &mut record, &part))?;
        let is_derived = parts.fill.is_some() || parts.adjustment.is_some();
        record.set_flag(LayerRecord::PIXELS_DERIVED, is_derived);
        change.apply(&mut record, Role::Layer)?;
        self.add(job, place, Node::new(record, Role::Layer))
    }

    fn add(&mut self, job: &Job, place: Place, mut node: Node) -> Result<NodeId> {
        self.check_can_have_layers()?;
        self.check_place(job, place, usize::from(node.role == Role::Group), 0)?;
        job.limits.check(Limit::Layers, self.subtree(ROOT).count() as u64, "The document")?;
        let background = self.is_flat().then(|| self.background_from_composite(job)).transpose()?;
        let mut ids =
            self.take_layer_ids(job, 1 + u32::from(node.divider.is_some()) + u32::from(background.is_some()))?;
        let mut identify = |record: &mut Arc<LayerRecord>| {
            ids.next().into_iter().for_each(|id| Arc::make_mut(record).set_block(b"lyid", id.to_be_bytes().into()));
        };
        if let Some(mut background) = background {
            identify(&mut background.record);
            self.nodes.push(background);
            self.attach(self.nodes.len() - 1, Place { parent: ROOT, index: 0 });
        }
        std::iter::once(&mut node.record).chain(&mut node.divider).for_each(identify);
        self.nodes.push(node);
        self.attach(self.nodes.len() - 1, place);
        Ok(self.nodes.len() - 1)
    }

    /// Ids that no layer has had.
    pub fn take_layer_ids(&mut self, job: &Job, count: u32) -> Result<std::ops::RangeInclusive<u32>> {
        let last = check("the last layer id", self.last_layer_id(job)?, 0..=u32::MAX - count.max(1))?;
        self.set_resource(resource::ID_SEED, Some((last + count).to_be_bytes().into()));
        Ok(last + 1..=last + count)
    }

    /// Gives a document without layers its first: a flat file's picture, or else an empty one.
    pub fn add_first_layer(&mut self, job: &Job) -> Result<()> {
        let (place, was_flat) = (Place { parent: ROOT, index: 0 }, self.is_flat());
        let named = Change { name: Some("Layer 1".into()), ..Change::default() };
        let empty = self.add_layer(job, place, &named, &Parts::default(), |_| Ok(()))?;
        if was_flat {
            self.detach(empty);
        }
        Ok(())
    }

    /// The seed counts deleted layers too, which comps and slices may still name.
    fn last_layer_id(&self, job: &Job) -> Result<u32> {
        let seed = self.resource(job, resource::ID_SEED, |cursor| cursor.u32())?;
        let records = self.nodes.iter().flat_map(|node| std::iter::once(&node.record).chain(&node.divider));
        Ok(records.filter_map(|record| record.word(b"lyid")).chain(seed).max().unwrap_or(0))
    }

    /// A flat file's picture has to become a layer before another can lie on it.
    fn background_from_composite(&self, job: &Job) -> Result<Node> {
        let mut record = self.blank_record("Background")?;
        let colors = (0..self.color_channels()).map(|index| (index as i16, index));
        let planes = self.transparency_channel(job)?.map(|index| (-1, index)).into_iter().chain(colors);
        record.channels =
            planes.map(|(id, index)| ChannelRecord { id, stored: self.composite_channel(index) }).collect();
        record.bounds = self.canvas();
        Ok(Node::new(record, Role::Layer))
    }

    /// `height` is the levels of groups that will hang there, and `leaving` the children that make room.
    pub(super) fn check_place(&self, job: &Job, place: Place, height: usize, leaving: usize) -> Result<()> {
        let parent = self.node(place.parent)?;
        if parent.role == Role::Layer {
            return Err(Error::wrong_type("Expected the parent to be a group or the document, but got a layer"));
        }
        check("index", place.index, 0..=parent.children.len() - leaving)?;
        job.limits.check(Limit::Nesting, (self.ancestors(place.parent).count() + height) as u64, "The tree of groups")
    }

    pub(super) fn attach(&mut self, id: NodeId, place: Place) {
        let siblings = &mut self.nodes[place.parent].children;
        siblings.insert(siblings.len() - place.index, id);
        self.nodes[id].parent = Some(place.parent);
        self.mark_stale();
    }

    pub(super) fn detach(&mut self, id: NodeId) {
        if let Some(parent) = self.nodes[id].parent.take() {
            self.nodes[parent].children.retain(|child| *child != id);
            self.mark_stale();
        }
    }

    pub(super) fn height(&self, id: NodeId) -> usize {
        let node = &self.nodes[id];
        usize::from(node.role == Role::Group) + node.children.iter().map(|child| self.height(*child)).max().unwrap_or(0)
    }

    pub(super) fn move_to(&mut self, job: &Job, id: NodeId, place: Place) -> Result<()> {
        self.editable(id)?;
        if place.parent == id || self.ancestors(place.parent).any(|ancestor| ancestor == id) {
            return Err(Error::out_of_range("A group cannot move into itself"));
        }
        self.check_place(job, place, self.height(id), usize::from(self.nodes[id].parent == Some(place.parent)))?;
        if self.nodes[place.parent].children.iter().rev().nth(place.index) != Some(&id) {
            self.detach(id);
            self.attach(id, place);
        }
        Ok(())
    }

    fn layer_ids(&self, id: NodeId) -> HashSet<u32> {
        self.subtree(id).filter_map(|id| self.nodes[id].record.word(b"lyid")).collect()
    }

    pub(super) fn remove(&mut self, job: &Job, id: NodeId) -> Result<()> {
        self.editable(id)?;
        let gone = self.layer_ids(id);
        self.follow_with_slices(job, |layer, _| gone.contains(&layer).then_some(Follow::Detach))?;

        self.detach(id);
        Ok(())
    }

    pub(super) fn translate(&mut self, job: &Job, id: NodeId, dx: i32, dy: i32) -> Result<()> {
        self.editable(id)?;
        if (dx, dy) == (0, 0) {
            return Ok(());
        }
        let moved = self.subtree(id).map(|id| Ok((id, shift(job, self.record(id)?, self.header(), dx, dy)?)));
        let (moved, ids) = (moved.collect::<Result<Vec<_>>>()?, self.layer_ids(id));
        self.follow_with_slices(job, |layer, bounds| ids.contains(&layer).then(|| Follow::To(bounds.shift(dx, dy))))?;
        moved.into_iter().for_each(|(id, record)| self.commit(id, record));
        Ok(())
    }
}
