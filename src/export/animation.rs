//! The frames of an animation, all over one area.

use super::{Exported, check_shows, picture};
use crate::base::{Depth, Error, Job, Limit, Rect, Result};
use crate::model::{Document, NodeId, ROOT};
use crate::render::{self, Framing, ImageOptions, Origin};

pub fn frames(job: &Job, document: &Document, node: NodeId, options: ImageOptions) -> Result<Exported> {
    let (options, animation) = (ImageOptions { depth: Depth::Eight, ..options }, document.animation(job)?);
    let Some(animation) = animation.filter(|animation| !animation.frames.is_empty()) else {
        job.warn(Error::unsupported("The document has no frame animation, so the picture is a still"))?;
        let bitmap = picture(job, document, node, &options)?;
        return check_shows(document, node, bitmap.area.is_empty()).map(|()| Exported {
            bitmap,
            delays: Vec::new(),
            repeats: 0,
        });
    };
    // Unlike a still, a frame leaves out a node that is hidden in it.
    let view = |id: i32| {
        Ok::<_, Error>(Some(document.with_frame(job, id)?).filter(|view| node == ROOT || view.nodes[node].is_visible()))
    };
    document.node(node)?;
    let mut area = Rect::default();
    let is_fixed = node == ROOT && options.trim != Some(true);
    for frame in animation.frames.iter().take(if is_fixed { 1 } else { usize::MAX }) {
        let Some(view) = view(frame.id)? else { continue };
        area = area.union(render::measure(job, &view, node, &options, options.scale.is_some_and(|scale| scale > 1.0))?);
    }
    check_shows(document, node, area.is_empty())?;
    let framing = Framing::of(job, area, &options)?;
    let (options, pixels) = (ImageOptions { framing: Some(framing), ..options }, framing.pixels().area());
    let total = pixels.saturating_mul(animation.frames.len() as u64);
    job.limits.check(Limit::Pixels, total, "The animation")?;
    let mut all = job.alloc::<u8>(total.saturating_mul(4), "The animation")?;
    for (frame, out) in animation.frames.iter().zip(all.chunks_mut(4 * pixels as usize)) {
        match view(frame.id)? {
            Some(view) => out.copy_from_slice(render::render(job, &view, node, &options)?.samples.as_ref()),
            None => {
                out.as_chunks_mut().0.fill(options.background.unwrap_or_default().map(crate::base::Sample::from_unit))
            }
        }
    }
    let bitmap = framing.bitmap(job, document, Origin::Layers, all.into_vec().into())?;
    Ok(Exported {
        bitmap,
        delays: animation.frames.iter().map(|frame| frame.delay).collect(),
        repeats: animation.repeats,
    })
}
