//! Chooses what a render shows, and the size that its scene is drawn at.

use super::output::{Framing, ImageOptions, Picture, trim};
use super::scene::{Content, Item, Scene, View};
use super::zoom::Zoom;
use crate::base::{Job, Rect, Result};
use crate::model::values::BlendMode;
use crate::model::{Document, LayerKind, NodeId, ROOT};

/// A draft has this many pixels along each of the picture's, so that edges and thin effects average out.
const OVERSAMPLING: f64 = 1.5;
/// The most stored pixels along one of a scene's, which bounds the rows that are decoded at a time.
const LONGEST_STEP: usize = 16;

pub struct Staged {
    pub scene: Scene,
    pub framing: Framing,
    /// The framing's area, in the scene's own pixels.
    pub drawn: Rect,
}

/// The scene at the canvas's size, and the framing that the options ask for.
/// With `sets_text`, that takes in whatever of the text's new outlines would be cut off.
fn frame(job: &Job, document: &Document, node: NodeId, options: &ImageOptions, sets_text: bool) -> Result<Staged> {
    job.adopt(document.layer_damage.iter().cloned())?;
    let mut scene = Scene::build(job, document, node, options, View::PLAIN)?;
    // The canvas, an artboard and a region have edges of their own.
    let has_edges = node == ROOT || options.region.is_some() || document.info(node)?.is_artboard.is_some();
    let (bounds, options) = (scene.bounds, ImageOptions { trim: options.trim.or(Some(!has_edges)), ..options.clone() });
    let mut framing = Framing::choose(job, document, &mut scene, bounds, &options)?;

    let has_text = || document.subtree(node).any(|id| LayerKind::of(&document.nodes[id].record) == LayerKind::Text);
    if sets_text && options.trim == Some(true) && options.framing.is_none() && has_text() {
        let looking = job.lenient_attempt();
        let mut set = Scene::build(&looking, document, node, &options, View { sets_text, ..View::PLAIN })?;
        if set.items.iter().any(|item| item.any(&|item| matches!(item.content, Content::Text(_)))) {
            let area = options.region.map_or(set.bounds, |region| region.intersect(set.bounds));
            let covered = trim::covered(&looking, &mut set, area, options.depth)?;
            if !framing.area.contains(covered) {
                framing = Framing::of(job, framing.area.union(covered), &options)?;
            }
        }
        job.pay_for(&looking)?;
    }
    Ok(Staged { scene, framing, drawn: framing.area })
}

/// The part of the canvas that a render of a node shows.
pub fn measure(job: &Job, document: &Document, node: NodeId, options: &ImageOptions, sets_text: bool) -> Result<Rect> {
    let options = ImageOptions { scale: Some(1.0), ..options.clone() };
    Ok(frame(job, document, node, &options, sets_text)?.framing.area)
}

/// `keeps_outlines` is for output in which text is not pixels at any size.
pub fn stage(
    job: &Job,
    document: &Document,
    node: NodeId,
    options: &ImageOptions,
    keeps_outlines: bool,
) -> Result<Staged> {
    let plain = frame(job, document, node, options, keeps_outlines || options.scale.is_some_and(|scale| scale > 1.0))?;
    let (framing @ Framing { area, size, .. }, sides) = (plain.framing, [plain.drawn.width(), plain.drawn.height()]);
    if framing.is_plain() {
        return Ok(plain);
    }
    let build = |job: &Job, size: [usize; 2], is_draft| {
        let zoom = Zoom::onto(area, size, is_draft);
        let zoom = if options.is_asset && !is_draft { zoom.as_in_photoshop() } else { zoom };
        let view = View { zoom, window: zoom.rect(area.grow(plain.scene.reach)), sets_text: zoom.enlarges() };
        let drawn = Framing { size, ..framing }.pixels();
        Scene::build(job, document, node, options, view).map(|scene| Staged { scene, framing, drawn })
    };
    let is_tiny = (0..2).any(|axis| 2 * sides[axis] > LONGEST_STEP * size[axis]);
    if framing.enlarges() || (!is_tiny && (options.scale.is_some() || options.framing.is_some())) {
        // Smart objects are drawn as the scene is built, so the work is checked before that.
        let growth = framing.pixels().area() as f64 / area.area() as f64;
        job.limits.check(crate::base::Limit::Work, (plain.scene.cost(area) as f64 * growth) as u64, "The render")?;
        return build(job, size, false);
    }
    let draft_size =
        [0, 1].map(|axis| ((OVERSAMPLING * size[axis] as f64) as usize).max(sides[axis].div_ceil(LONGEST_STEP)));
    let is_small = (0..2).all(|axis| 2 * draft_size[axis] <= sides[axis]) && area.area() >= 1 << 20;
    let has = |test: fn(&Item) -> bool| plain.scene.items.iter().any(|item| item.any(&test));
    if is_small && has(Item::is_costly) && !has(Item::is_abrupt) {
        let trying = job.lenient_attempt();
        let draft = build(&trying, draft_size, true)?;
        let said = Vec::from_iter(job.warnings().iter().map(ToString::to_string));
        let is_as_true = trying.warnings().iter().all(|warning| said.contains(&warning.to_string()));
        if is_as_true && draft.scene.cost(draft.drawn) < plain.scene.cost(area) / 3 {
            return Ok(draft);
        }
    }
    Ok(plain)
}

impl Item {
    /// Whether it does more for a pixel than read it.
    fn is_costly(&self) -> bool {
        !self.styles.is_empty() || matches!(self.content, Content::Fill(_) | Content::Shape | Content::Adjustment(_))
    }

    /// Whether what it makes of a mean of pixels may be far from the mean of what it makes of them.
    fn is_abrupt(&self) -> bool {
        matches!(self.mode, BlendMode::Dissolve | BlendMode::HardMix | BlendMode::Difference)
            || !self.blending.blend_if.is_empty()
            || matches!(&self.content, Content::Adjustment(adjuster) if adjuster.has_steps)
    }
}
