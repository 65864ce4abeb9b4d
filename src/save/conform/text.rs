//! Rules for text layers.

use super::Layer;
use crate::base::{Error, Job, Result};
use crate::edit::text::{Entry, TextDraft, TextEdit};
use crate::model::text::{TextKind, TypeTool};
use crate::model::values::Bounds;
use crate::model::{Document, NodeId};
use memchr::memmem::Finder;
use std::sync::LazyLock;

/// In points. Far outside these, Photoshop turns the layer into pixels.
const SMALLEST: f64 = 0.01;
const LARGEST: f64 = 1296.0;

pub fn warp_box(layer: &mut Layer) -> Result<()> {
    let Some(mut tool) = TypeTool::of(layer.job, &layer.record)? else { return Ok(()) };
    let due = tool.due_tail();
    if tool.warp.is_some() && std::mem::replace(&mut tool.tail, due) != due {
        layer.edit().set_block(b"TySh", tool.to_bytes());
    }
    Ok(())
}

/// Every size that a block names, found without parsing it.
fn named_sizes(block: &[u8]) -> impl Iterator<Item = f64> {
    static KEY: LazyLock<Finder> = LazyLock::new(|| Finder::new(b"/FontSize "));
    KEY.find_iter(block).filter_map(|at| {
        let word = block[at + KEY.needle().len()..].split(u8::is_ascii_whitespace).next()?;
        std::str::from_utf8(word).ok()?.parse().ok()
    })
}

/// Brings the type's sizes within Photoshop's. The transform makes up the difference where it can.
pub fn sizes(job: &Job, document: &mut Document, id: NodeId) -> Result<()> {
    let record = document.nodes[id].record.clone();
    let Some(block) = record.block(b"TySh") else { return Ok(()) };
    if named_sizes(block.cursor().rest()).all(|size| (SMALLEST..=LARGEST).contains(&size)) {
        return Ok(());
    }
    // Sizes are stored in pixels.
    let largest = LARGEST * (document.resolution(job)?.vertical / 72.0).max(1.0);
    let Some(text) = document.text(job, &record)? else { return Ok(()) };
    let sizes = text.runs.iter().map(|run| run.font_size);
    let (least, most) = sizes.fold((f64::MAX, 0.0), |(least, most), size| (size.min(least), size.max(most)));
    if least >= SMALLEST && most <= largest {
        return Ok(());
    }
    let scale = (SMALLEST / least).max(1.0).min(largest / most);
    // The curve of text on a path lies in the text's own space, and is left alone.
    let scale = if text.kind != TextKind::Path && least > 0.0 && (1e-6..=1e6).contains(&scale) { scale } else { 1.0 };
    let mut revision = TextDraft::default().revise(job, text)?;
    revision.new.scale_space(scale);
    for run in &mut revision.new.runs {
        let size = run.font_size.clamp(SMALLEST, largest);
        if (std::mem::replace(&mut run.font_size, size) / size - 1.0).abs() > 1e-6 {
            let message =
                format!("Photoshop takes type from {SMALLEST} to {LARGEST} points, so its sizes are cut to those");
            job.warn(Error::unsupported(message).within(document.label(&record)))?;
        }
    }
    let ink = TypeTool::of(job, &record)?.and_then(|tool| tool.text.object("boundingBox").map(Bounds::read));
    let edit = TextEdit::new(job, document, Some(id), &revision, (ink.map(|ink| ink.scaled(scale)), None), Entry::Own)?;
    document.set_text(job, id, edit)
}
