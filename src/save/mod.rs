//! From the document back to bytes. Whatever no edit touched is copied from the source as it was, unless
//! Photoshop would not open it so.

mod channels;
mod conform;
mod previews;
mod sink;

pub use previews::current_plane;
pub use sink::{to_file, to_memory};

use crate::base::{Error, Job, Result, parallel};
use crate::format::plane::Compression;
use crate::format::{Format, LayerRecord, Put, resource};
use crate::model::{Document, NodeId, ROOT, Role};
use crate::source::Span;
use std::sync::Arc;

#[derive(Clone, Copy, Default, PartialEq, serde::Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct SaveOptions {
    pub format: Option<Format>,
    pub compression: Option<Compression>,
    pub trim: bool,
    /// Redraw or leave out. Without a choice, it is redrawn if it is stale.
    pub composite: Option<bool>,
    pub thumbnail: Option<bool>,
    pub no_background: bool,
}

/// Photoshop reads no PSD larger than this.
const LARGEST_PSD: u64 = i32::MAX as u64;

/// The file, as the spans that it is made of.
pub fn lay_out(job: &Job, original: &Document, options: &SaveOptions) -> Result<Vec<Span>> {
    let (from, mut options) = (original.header().format, *options);
    options.format = options.format.filter(|format| *format != from);
    if let Some(source) = original.source.as_ref().filter(|_| !original.is_edited && options == SaveOptions::default())
    {
        return Ok(vec![source.clone()]);
    }
    if let Some(damage) = original.lost_layers() {
        return Err(damage.clone().within("Saving would lose the layers that could not be read"));
    }
    let (mut document, format) = (original.clone(), options.format.unwrap_or(from));
    let longest = document.header().width.max(document.header().height);
    if options.format.is_some() && longest > format.longest_side() {
        return Err(too_large(&format!("{longest} pixels a side")));
    }
    if !document.comp_is_current {
        document.mark_applied_comp(job, None)?;
    }
    conform::layers(job, &mut document)?;
    document.draw_awaited(job)?;
    let mut records = Vec::new();
    collect_records(&document, ROOT, &mut records)?;
    renumber(job, &mut document, &records)?;
    let composite = previews::refresh(job, &mut document, &options)?;

    let mut layers: Vec<(Arc<LayerRecord>, Vec<Span>)> =
        records.into_iter().map(|record| (record, Vec::new())).collect();
    let writer = channels::Writer { document: &document, options };
    let write = |(place, (record, channels)): (usize, &mut (Arc<LayerRecord>, Vec<Span>))| {
        writer.layer(job, record, place == 0).map(|written| *channels = written)
    };
    // Only the job's own thread may wait for a remote source, and copying alone is not worth a second one.
    if options == SaveOptions::default() || original.source.as_ref().is_some_and(Span::is_remote) {
        layers.iter_mut().enumerate().try_for_each(write)?;
    } else {
        parallel::for_each(job, layers.iter_mut().enumerate(), write)?;
    }

    conform::file(job, &mut document, layers.len())?;
    document.outline.header.format = format;
    let section = document.outline.layers.write(format, document.header().depth, &layers)?;
    let mut out = document.outline.write(section)?;
    out.append(composite);
    let was_as_large = original.source.as_ref().is_some_and(|source| from == Format::Psd && source.len() > LARGEST_PSD);
    if format == Format::Psd && out.len() > LARGEST_PSD && !was_as_large {
        return Err(too_large(&format!("{} bytes", out.len())));
    }
    Ok(out.into_spans())
}

fn too_large(what: &str) -> Error {
    Error::unsupported(format!("A PSD cannot hold {what}; save with format 'psb'"))
}

/// The records below a node, bottom first, with each group between its divider and its own record.
fn collect_records(document: &Document, parent: NodeId, out: &mut Vec<Arc<LayerRecord>>) -> Result<()> {
    for &id in &document.nodes[parent].children {
        let node = &document.nodes[id];
        if node.role == Role::Group {
            out.push(node.divider.clone().map_or_else(|| document.new_divider().map(Arc::new), Ok)?);
            collect_records(document, id, out)?;
        }
        out.push(node.record.clone());
    }
    Ok(())
}

/// Some resources go by a record's place in the file, and have to follow when records come, go or move.
fn renumber(job: &Job, document: &mut Document, records: &[Arc<LayerRecord>]) -> Result<()> {
    let is_in_order = records.iter().enumerate().all(|(place, record)| record.index == Some(place));
    if is_in_order && records.len() == usize::from(document.outline.layers.count.unsigned_abs()) {
        return Ok(());
    }
    for (id, usual) in [(resource::LINKED_LAYERS, &[0, 0][..]), (resource::LINKS_ENABLED, &[1])] {
        let moved = document.resource(job, id, |cursor| {
            let entry = |record: &Arc<LayerRecord>| {
                record.index.and_then(|index| cursor.rest().chunks_exact(usual.len()).nth(index))
            };
            Ok(records.iter().flat_map(|record| entry(record).unwrap_or(usual)).copied().collect())
        })?;
        document.outline.set_resource(id, moved);
    }
    let target = document.resource(job, resource::TARGET_LAYER, |cursor| cursor.u16())?;
    let target = target.and_then(|old| records.iter().position(|record| record.index == Some(old.into())));
    document.outline.set_resource(resource::TARGET_LAYER, target.map(|place| Vec::new().u16(place as u16).clone()));
    document.outline.set_resource(resource::SELECTED_LAYERS, None);
    Ok(())
}
