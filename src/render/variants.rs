//! Variants of one template differ in a few layers. One of their pictures is kept, and the next is drawn only where
//! its scene differs.

use super::output::{self, Bitmap, Framing, ImageOptions, Origin};
use super::scene::{Content, Item, Scene};
use crate::base::{Depth, Job, Rect, Result};
use crate::format::{LayerRecord, resource};
use crate::model::pattern::Pattern;
use crate::model::values::BlendMode;
use crate::model::{Document, NodeId};
use crate::source::Span;
use parking_lot::Mutex;
use std::collections::{HashMap, HashSet};
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

/// More parts than this are drawn as one.
const MOST_PARTS: usize = 32;

/// What a document and its clones share.
#[derive(Default)]
pub struct LastPicture(Mutex<Option<Arc<Kept>>>);

struct Kept {
    setting: Setting,
    traces: Vec<Trace>,
    samples: Vec<u8>,
}

/// All that bears on the picture, besides the layers.
struct Setting {
    options: (Depth, Option<[f32; 4]>, bool, Option<f32>, Option<usize>),
    canvas: Rect,
    has_knockout: bool,
    stored: Vec<Span>,
    patterns: Arc<Vec<Pattern>>,
}

/// What an item was drawn from.
struct Trace {
    node: NodeId,
    record: Arc<LayerRecord>,
    /// What the nodes around it have a say in.
    form: (Discriminant<Content>, [bool; 4]),
    extent: Rect,
    frame: kurbo::Rect,
    /// A change within it shows only where that change is.
    is_local: bool,
    children: Vec<Trace>,
    clipped: Vec<Trace>,
}

impl Setting {
    fn new(document: &Document, scene: &Scene, options: &ImageOptions) -> Self {
        // These two follow edits of layers, and are not drawn.
        let resources = document.outline.resources.iter().filter(|resource| resource.id != resource::SLICES);
        let blocks = document.outline.layers.blocks.iter().filter(|block| &block.key != b"Txt2");
        let stored = resources.map(|resource| &resource.data).chain(blocks.map(|block| &block.data));
        Self {
            options: (options.depth, options.background, options.ignore_profile, options.text_gamma, options.sheet),
            canvas: document.canvas(),
            has_knockout: scene.context.has_knockout,
            stored: stored.chain([&document.outline.color_data]).cloned().collect(),
            patterns: document.patterns.clone(),
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        (self.options, self.canvas, self.has_knockout) == (other.options, other.canvas, other.has_knockout)
            && Arc::ptr_eq(&self.patterns, &other.patterns)
            && self.stored.len() == other.stored.len()
            && self.stored.iter().zip(&other.stored).all(|(own, other)| own.is_same(other))
    }
}

fn trace(document: &Document, items: &[Item]) -> Vec<Trace> {
    let one = |item: &Item| Trace {
        node: item.node,
        record: document.nodes[item.node].record.clone(),
        form: (
            discriminant(&item.content),
            [item.is_background, item.stroked.is_some(), item.clipped.is_empty(), item.passes_through()],
        ),
        extent: item.extent,
        frame: item.frame,
        is_local: item.styles.is_empty() && (item.mode != BlendMode::PassThrough || item.passes_through()),
        children: trace(document, item.children()),
        clipped: trace(document, &item.clipped),
    };
    items.iter().map(one).collect()
}

/// Adds where two stacks may differ.
fn compare(old: &[Trace], new: &[Trace], parts: &mut Vec<Rect>) {
    let places: HashMap<NodeId, usize> = old.iter().enumerate().map(|(place, trace)| (trace.node, place)).collect();
    let (mut matched, mut next) = (HashSet::new(), 0);
    for own in new {
        let before = places.get(&own.node).filter(|place| **place >= next).map(|place| (*place, &old[*place]));
        let Some((place, before)) =
            before.filter(|(_, it)| Arc::ptr_eq(&it.record, &own.record) && it.form == own.form)
        else {
            parts.push(own.extent);
            continue;
        };
        next = place + 1;
        matched.insert(place);
        let known = parts.len();
        compare(&before.children, &own.children, parts);
        compare(&before.clipped, &own.clipped, parts);
        // A group's box follows its children, and only its effects are fitted to that.
        let is_open = own.is_local && own.form.0 == discriminant(&Content::Group(Vec::new(), None));
        let has_moved = !is_open && (before.extent, before.frame) != (own.extent, own.frame);
        if has_moved || (parts.len() > known && !own.is_local) {
            parts.truncate(known);
            parts.extend([before.extent, own.extent]);
        }
    }
    parts.extend(old.iter().enumerate().filter(|(place, _)| !matched.contains(place)).map(|(_, gone)| gone.extent));
}

/// Rectangles that cover all the parts, and do not overlap.
fn apart(parts: Vec<Rect>, canvas: Rect) -> Vec<Rect> {
    let mut joined: Vec<Rect> = Vec::new();
    for mut part in parts.into_iter().map(|part| part.intersect(canvas)).filter(|part| !part.is_empty()) {
        let is_crowded = joined.len() == MOST_PARTS;
        while let Some(place) = joined.iter().position(|other| is_crowded || !other.intersect(part).is_empty()) {
            part = part.union(joined.swap_remove(place));
        }
        joined.push(part);
    }
    joined
}

impl LastPicture {
    /// Draws the whole canvas at its own size.
    pub(super) fn draw(
        &self,
        job: &Job,
        document: &Document,
        scene: &mut Scene,
        framing: Framing,
        options: &ImageOptions,
    ) -> Result<Bitmap> {
        let (setting, traces) = (Setting::new(document, scene, options), trace(document, &scene.items));
        // The kept picture counts against the limit, beside the new one.
        let bytes = framing.area.area() * 4 * options.depth.sample_bytes() as u64;
        let has_room = bytes <= job.limits.memory / 8;
        let kept = self.0.lock().clone().filter(|kept| has_room && kept.setting.is_like(&setting));
        if let Some(kept) = kept {
            let mut parts = Vec::new();
            compare(&kept.traces, &traces, &mut parts);
            let parts = apart(parts, framing.area);
            if parts.iter().map(|part| part.area()).sum::<u64>() < framing.area.area() / 4 * 3 {
                let _lease = job.lease(bytes, "The last variant")?;
                return output::patch(job, document, scene, framing, (&kept.samples, &parts), options);
            }
        }
        // Damage is met as it is drawn, and the next variant would not be told of it.
        let drawing = job.attempt();
        let bitmap = output::fill(&drawing, document, scene, (framing.area, framing), options, Origin::Layers)?;
        if has_room && drawing.warnings().is_empty() {
            let mut samples = job.alloc(bytes, "The last variant")?;
            samples.copy_from_slice(bitmap.samples.as_ref());
            *self.0.lock() = Some(Arc::new(Kept { setting, traces, samples: samples.into_vec() }));
        }
        job.adopt(drawing.warnings()).and_then(|()| job.pay_for(&drawing)).map(|()| bitmap)
    }
}
