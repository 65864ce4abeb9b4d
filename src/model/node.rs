//! The tree of layers and groups, and what each node's record says of it.

use super::adjustment::Adjustment;
use super::values::BlendMode;
use super::values::slot::settings;
use super::{Document, blending, mask, shape, smart_object, text};
use crate::base::{Error, Job, Limit, Rect, Result, value};
use crate::format::{Cursor, Key, LayerRecord, key_name};
use crate::source::portable;
use macro_rules_attribute::apply;
use std::sync::Arc;

pub type NodeId = usize;
pub const ROOT: NodeId = 0;
pub const SECTION_KEYS: [&Key; 2] = [b"lsct", b"lsdk"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Document,
    Group,
    Layer,
}

portable! { enum Role { Document, Group, Layer } }

#[derive(Clone)]
pub struct Node {
    pub record: Arc<LayerRecord>,
    pub role: Role,
    /// The record that marks the bottom of a group. A damaged file may lack it.
    pub divider: Option<Arc<LayerRecord>>,
    pub parent: Option<NodeId>,
    /// Bottom first, as in the file.
    pub children: Vec<NodeId>,
}

portable! { Node { record, role, divider, parent, children } }

impl Node {
    pub fn new(record: LayerRecord, role: Role) -> Self {
        Self { record: Arc::new(record), role, divider: None, parent: None, children: Vec::new() }
    }
}

fn section_kind(record: &LayerRecord) -> u32 {
    SECTION_KEYS.iter().filter_map(|key| record.word(key)).max().unwrap_or(0)
}

/// Records run bottom to top: a divider opens a group, and the group's own record closes it.
pub fn build_tree(job: &Job, records: Vec<LayerRecord>) -> Result<Vec<Node>> {
    let mut nodes = Vec::with_capacity(records.len() + 1);
    nodes.push(Node::new(LayerRecord::default(), Role::Document));
    // Nodes that have no parent yet, and for each open group its divider and where its children start among them.
    let (mut waiting, mut open): (Vec<NodeId>, Vec<(LayerRecord, usize)>) = Default::default();
    for record in records {
        if BlendMode::from_key(&record.blend_mode).is_none() {
            let message = format!("Blend mode '{}' is not known, and counts as normal", key_name(&record.blend_mode));
            job.warn(Error::unsupported(message).at(record.offset))?;
        }
        let node = match section_kind(&record) {
            3 => {
                open.push((record, waiting.len()));
                job.limits.check(Limit::Nesting, open.len() as u64, "The tree of groups")?;
                continue;
            }
            1 | 2 => match open.pop() {
                Some((divider, start)) => {
                    let (divider, children) = (Some(Arc::new(divider)), waiting.split_off(start));
                    Node { divider, children, ..Node::new(record, Role::Group) }
                }
                None => {
                    job.warn(Error::corrupt("A group has no divider, and counts as empty").at(record.offset))?;
                    Node::new(record, Role::Group)
                }
            },
            _ => Node::new(record, Role::Layer),
        };
        waiting.push(nodes.len());
        nodes.push(node);
    }
    if let Some((divider, _)) = open.first() {
        job.warn(Error::corrupt("A divider has no group, so the layers above it stay ungrouped").at(divider.offset))?;
    }
    job.limits.check(Limit::Layers, nodes.len() as u64 - 1, "The document")?;
    nodes[ROOT].children = waiting;
    for id in 0..nodes.len() {
        for index in 0..nodes[id].children.len() {
            let child = nodes[id].children[index];
            nodes[child].parent = Some(id);
        }
    }
    Ok(nodes)
}

/// What a layer is made of.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum LayerKind {
    Pixel,
    Text,
    Shape,
    Fill,
    Adjustment,
    SmartObject,
}

impl LayerKind {
    pub fn of(record: &LayerRecord) -> Self {
        let has = |keys: &[&Key]| record.first_block(keys).is_some();
        if has(&text::KEYS) {
            Self::Text
        } else if has(&smart_object::KEYS) {
            Self::SmartObject
        } else if has(&shape::FILL_KEYS) {
            if has(&mask::VECTOR_KEYS) { Self::Shape } else { Self::Fill }
        } else if record.blocks.iter().any(|block| Adjustment::is_key(&block.key)) {
            Self::Adjustment
        } else {
            Self::Pixel
        }
    }
}

/// The colour that marks a layer in the Layers panel.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum ColorLabel {
    None,
    Red,
    Orange,
    Yellow,
    Green,
    Blue,
    Violet,
    Gray,
    Seafoam,
    Indigo,
    Magenta,
    Fuchsia,
}

impl ColorLabel {
    fn of(record: &LayerRecord) -> Option<Self> {
        use ColorLabel::*;
        let code = record.block(b"lclr")?.cursor().u16().ok()?;
        let labels = [Red, Orange, Yellow, Green, Blue, Violet, Gray, Seafoam, Indigo, Magenta, Fuchsia];
        labels.into_iter().find(|label| *label as u16 == code)
    }
}

settings! {
    /// What Photoshop keeps a user from changing. The library's own edits ignore locks.
    #[derive(Copy)]
    pub struct Locks {
        /// Transparent pixels.
        transparency: bool = false,
        /// Image pixels.
        pixels: bool = false,
        /// Position.
        position: bool = false,
        /// Moving into and out of artboards.
        nesting: bool = false,
        /// Everything.
        all: bool = false,
    }
}

impl Locks {
    const BITS: [u32; 5] = [1, 2, 4, 8, 1 << 31];

    fn of(record: &LayerRecord) -> Option<Self> {
        let bits = record.word(b"lspf").unwrap_or((record.flags & LayerRecord::TRANSPARENCY_LOCKED).into());
        let [transparency, pixels, position, nesting, all] = Self::BITS.map(|bit| bits & bit != 0);
        (bits != 0).then_some(Self { transparency, pixels, position, nesting, all })
    }

    pub fn bits(self) -> u32 {
        let set = [self.transparency, self.pixels, self.position, self.nesting, self.all];
        Self::BITS.into_iter().zip(set).map(|(bit, set)| bit * u32::from(set)).sum()
    }
}

/// @internal
/// All that is cheap to know of a node. Whatever has its usual value is left out, since thousands cross at once.
#[apply(value)]
pub struct NodeInfo {
    pub name: String,
    pub id: Option<u32>,
    /// A layer has one, and a group has `children`.
    pub kind: Option<LayerKind>,
    pub parent: Option<NodeId>,
    /// Topmost first.
    pub children: Option<Vec<NodeId>>,
    /// Left, top, right and bottom.
    pub bounds: [i32; 4],
    pub hidden: Option<bool>,
    /// From 0 to 255.
    pub opacity: Option<u8>,
    /// From 0 to 255.
    pub fill_opacity: Option<u8>,
    pub blend_mode: Option<BlendMode>,
    pub clipped: Option<bool>,
    pub locks: Option<Locks>,
    pub color_label: Option<ColorLabel>,
    pub is_artboard: Option<bool>,
    pub is_collapsed: Option<bool>,
}

impl Node {
    pub fn is_visible(&self) -> bool {
        self.record.flags & LayerRecord::HIDDEN == 0
    }

    pub fn is_clipped(&self) -> bool {
        self.record.clipping != 0
    }

    pub fn fill_opacity(&self) -> u8 {
        self.record.byte(b"iOpa").unwrap_or(255)
    }

    pub fn blend_mode(&self) -> BlendMode {
        blend_mode_of(&self.record, self.role)
    }
}

/// A group's mode is in its section block, where it has one.
pub fn blend_mode_of(record: &LayerRecord, role: Role) -> BlendMode {
    let in_section = |key: &&Key| BlendMode::from_key(record.block(key)?.cursor().rest().get(8..)?.first_chunk()?);
    let in_section = SECTION_KEYS.iter().filter(|_| role == Role::Group).find_map(in_section);
    in_section.or(BlendMode::from_key(&record.blend_mode)).unwrap_or(BlendMode::Normal)
}

impl Document {
    /// A layer's stored rectangle, or the union of those in a group.
    pub fn bounds(&self, id: NodeId) -> Rect {
        match &self.nodes[id] {
            Node { role: Role::Layer, record, .. } => record.bounds,
            Node { role: Role::Document, .. } => self.canvas(),
            group => group.children.iter().fold(Rect::default(), |all, child| all.union(self.bounds(*child))),
        }
    }

    pub fn info(&self, id: NodeId) -> Result<NodeInfo> {
        let node = self.node(id)?;
        let (record, bounds, is_layer) = (&*node.record, self.bounds(id), node.role == Role::Layer);
        Ok(NodeInfo {
            name: self.name(record),
            id: record.word(b"lyid"),
            kind: is_layer.then(|| LayerKind::of(record)),
            parent: node.parent,
            children: (!is_layer).then(|| node.children.iter().rev().copied().collect()),
            bounds: [bounds.left, bounds.top, bounds.right, bounds.bottom],
            hidden: (!node.is_visible()).then_some(true),
            opacity: Some(record.opacity).filter(|opacity| *opacity != 255),
            fill_opacity: Some(node.fill_opacity()).filter(|opacity| *opacity != 255),
            blend_mode: Some(node.blend_mode()).filter(|mode| *mode != BlendMode::Normal),
            clipped: node.is_clipped().then_some(true),
            locks: Locks::of(record),
            color_label: ColorLabel::of(record),
            is_artboard: (!is_layer && record.first_block(&blending::ARTBOARD_KEYS).is_some()).then_some(true),
            is_collapsed: (!is_layer && section_kind(record) == 2).then_some(true),
        })
    }

    /// The layer that a clipped one is cut to.
    pub fn clipping_base(&self, id: NodeId) -> Result<Option<NodeId>> {
        let node = self.node(id)?;
        let siblings = node.parent.filter(|_| node.is_clipped()).map_or(&[][..], |parent| &self.nodes[parent].children);
        Ok(siblings
            .iter()
            .copied()
            .take_while(|sibling| *sibling != id)
            .filter(|below| !self.nodes[*below].is_clipped())
            .last())
    }

    /// The artboard that a node lies on, or else the canvas.
    pub fn page_of(&self, job: &Job, id: NodeId) -> Result<Rect> {
        for record in self.ancestors(id).map(|above| &self.nodes[above].record) {
            if let Some(artboard) = self.part(job, record, "artboard", |job| blending::Artboard::of(job, record))? {
                return Ok(artboard.bounds);
            }
        }
        Ok(self.canvas())
    }

    /// What shows of the layers that are clipped to a node, and then of the adjustments above it, bottom first.
    pub fn companions(&self, id: NodeId) -> Vec<NodeId> {
        let above = |id: NodeId| {
            let siblings = self.nodes[id].parent.map_or(&[][..], |parent| &self.nodes[parent].children);
            siblings.iter().copied().skip_while(move |sibling| *sibling != id).skip(1)
        };
        let clipped = above(id).take_while(|other| !self.nodes[id].is_clipped() && self.nodes[*other].is_clipped());
        let adjusts = |other: &NodeId| {
            !self.nodes[*other].is_clipped() && LayerKind::of(&self.nodes[*other].record) == LayerKind::Adjustment
        };
        let open = self.ancestors(id).take_while(|group| self.nodes[*group].blend_mode() == BlendMode::PassThrough);
        let adjustments = std::iter::once(id).chain(open).flat_map(above).filter(adjusts);
        clipped.chain(adjustments).filter(|other| self.nodes[*other].is_visible()).collect()
    }

    /// The Background is the bottom layer, if that has no transparency.
    pub fn is_background(&self, id: NodeId) -> bool {
        let node = &self.nodes[id];
        self.nodes[ROOT].children.first() == Some(&id) && node.role == Role::Layer && node.record.channel(-1).is_none()
    }

    /// The point that a layer's patterns are tiled from.
    pub fn anchor(&self, record: &LayerRecord) -> kurbo::Point {
        let point = record.block(b"fxrp").and_then(|block| block.cursor().several(Cursor::real).ok());
        point.map_or(kurbo::Point::ZERO, |[x, y]: [f64; 2]| (x.clamp(-1e8, 1e8), y.clamp(-1e8, 1e8)).into())
    }
}
