//! Rules for the document as a whole.

use crate::base::{Depth, Error, Job, Result};
use crate::format::descriptor::{Descriptor, Value};
use crate::format::{Cursor, Key, Put};
use crate::model::blending::ARTBOARD_KEYS;
use crate::model::metadata::ChannelKind;
use crate::model::smart_object::Placement;
use crate::model::values::Color;
use crate::model::values::slot::Field;
use crate::model::{Document, NodeId, ROOT};
use std::collections::HashSet;
use std::sync::Arc;

/// Photoshop opens a file without layers as a Background, which cannot be transparent.
pub fn give_transparency_a_layer(job: &Job, document: &mut Document) -> Result<()> {
    if !document.nodes[ROOT].children.is_empty() || document.check_can_have_layers().is_err() {
        return Ok(());
    }
    let channels = document.extra_channels(job)?;
    let is_listed = channels.iter().any(|it| it.kind == ChannelKind::Transparency && it.name == "Transparency");
    if is_listed || !document.is_flat() { document.add_first_layer(job) } else { Ok(()) }
}

/// Photoshop mixes up layers that share an id, and finds a layer's filters by one.
pub fn unique_ids(job: &Job, document: &mut Document, nodes: &[NodeId]) -> Result<()> {
    let (mut seen, mut lacking) = (HashSet::with_capacity(nodes.len()), Vec::new());
    for &id in nodes.iter().rev() {
        let node = &document.nodes[id];
        for (is_divider, record) in [(false, &node.record)].into_iter().chain(node.divider.iter().map(|it| (true, it)))
        {
            let has_filters = || matches!(Placement::cache_id(job, record), Ok(Some((_, true))));
            if record.word(b"lyid").map_or_else(has_filters, |own| !seen.insert(own)) {
                lacking.push((id, is_divider));
            }
        }
    }
    if lacking.is_empty() {
        return Ok(());
    }
    for (new, (id, is_divider)) in document.take_layer_ids(job, lacking.len() as u32)?.zip(lacking) {
        let node = &mut document.nodes[id];
        let record = node.divider.as_mut().filter(|_| is_divider).unwrap_or(&mut node.record);
        Arc::make_mut(record).set_block(b"lyid", new.to_be_bytes().into());
    }
    Ok(())
}

/// The defaults of the HDR Toning dialog and of the preview's exposure.
fn default_toning() -> Vec<u8> {
    let mut out = Vec::new();
    out.raw(b"hdrt").u32(3).f32(0.23).u32(2).unicode("Default\0");
    // A straight curve of two points, and then the radius, the threshold, the exposure and the gamma.
    out.u16(2).u16(2).u16(0).u16(0).u16(255).u16(255).raw(&[1, 1]).u64(0).f32(16.0).u32(1).f32(0.0).f32(1.0);
    out.raw(b"hdra").u32(6).f32(0.0).f32(20.0).f32(30.0).f32(0.0).f32(0.0).f32(1.0).raw(&[0; 6]);
    out
}

/// What Photoshop's deep files have and its others do not. It refuses one of 32 bits without its toning.
pub fn deep_data(job: &Job, document: &mut Document) -> Result<()> {
    let (depth, outline) = (document.header().depth, &mut document.outline);
    if depth == Depth::ThirtyTwo && outline.color_data.slice(0, 4).read(job)? != b"hdrt"[..] {
        outline.color_data = default_toning().into();
    }
    if depth as u16 > 8 && document.source.is_none() {
        // Masks show as red at half opacity.
        outline
            .layers
            .set_block(b"LMsk", Vec::new().u16(0).u16(0xffff).raw(&[0; 6]).u16(50).u8(128).u8(0).clone().into());
    }
    Ok(())
}

/// A document with artboards has a block that counts them.
pub fn artboard_count(job: &Job, document: &mut Document) -> Result<()> {
    let count =
        document.subtree(ROOT).filter(|id| document.nodes[*id].record.first_block(&ARTBOARD_KEYS).is_some()).count();
    let stored = document.outline.layers.block(b"artd").map(|block| block.data.read(job)).transpose()?;
    let stored = stored.and_then(|bytes| Descriptor::read(job, &mut Cursor::new(&bytes, 0)).ok());
    if stored.as_ref().and_then(|stored| stored.number("Cnt ")).unwrap_or(0.0) == count as f64 {
        return Ok(());
    }
    let zero =
        || Value::Object(Descriptor::new("Pnt ").with("Hrzn", Value::Double(0.0)).with("Vrtc", Value::Double(0.0)));
    let usual = Descriptor::new("null")
        .with("Cnt ", Value::Integer(0))
        .with("autoExpandOffset", zero())
        .with("origin", zero())
        .with("autoExpandEnabled", Value::Bool(true))
        .with("autoNestEnabled", Value::Bool(true))
        .with("autoPositionEnabled", Value::Bool(true))
        .with("shrinkwrapOnSaveEnabled", Value::Bool(false))
        .with("docDefaultNewArtboardBackgroundColor", Color::WHITE.to_value(None)?)
        .with("docDefaultNewArtboardBackgroundType", Value::Integer(1));
    let mut data = stored.unwrap_or(usual).with("Cnt ", Value::Integer(count as i32)).to_bytes(&[]);
    data.padding(data.len(), 4);
    document.outline.layers.set_block(b"artd", data.into());
    Ok(())
}

/// Photoshop refuses a file in which a block of the first list comes after one of the second.
pub fn block_order(document: &mut Document) {
    const PAIRS: [([&Key; 2], [&Key; 2]); 2] =
        [([b"Mt16", b"Mt32"], [b"Lr16", b"Lr32"]), ([b"lnk2", b"lnkE"], [b"FEid", b"FXid"])];
    let blocks = &mut document.outline.layers.blocks;
    for (early, late) in PAIRS {
        if let Some(first_late) = blocks.iter().position(|block| late.contains(&&block.key)) {
            blocks[first_late..].sort_by_key(|block| !early.contains(&&block.key));
        }
    }
}

/// Nothing comes near to these, so the file is written as it is, for other programs.
pub fn counts(job: &Job, document: &Document, records: usize) -> Result<()> {
    let channels = usize::from(document.header().channels);
    for (count, most, what) in [(records, 8000, "layers, with each group as two"), (channels, 56, "channels")] {
        if count > most {
            job.warn(Error::unsupported(format!("Photoshop opens up to {most} {what}, and the file has {count}")))?;
        }
    }
    Ok(())
}
