//! Rules for fills, shapes and paths.

use super::Layer;
use crate::base::Result;
use crate::format::descriptor::Descriptor;
use crate::model::mask::{LIVE_KEYS, VECTOR_KEYS};
use crate::model::values::path::Path;
use std::collections::HashSet;

/// `vscg` wraps the fill of a shape whose path is in `vsms`. A fill without a path has its own key.
pub fn fill_key(layer: &mut Layer) -> Result<()> {
    let Some(mut wrapped) = layer.record.block(b"vscg").map(|block| block.cursor()) else { return Ok(()) };
    match layer.record.first_block(&VECTOR_KEYS).map(|block| block.key) {
        None => {
            let (key, fill) = (wrapped.key()?, wrapped.rest().to_vec());
            layer.edit().remove_blocks(&[b"vscg", b"vstk"]);
            layer.edit().set_block(&key, fill);
        }
        Some(key) if &key == b"vmsk" => {
            layer.edit().blocks.iter_mut().filter(|block| block.key == key).for_each(|block| block.key = *b"vsms");
        }
        Some(_) => {}
    }
    Ok(())
}

/// Live parameters cover all the shapes of a path or none, and only a shape's first subpath has a fill rule.
pub fn path(layer: &mut Layer) -> Result<()> {
    let record = layer.record.clone();
    let path = record.first_block(&VECTOR_KEYS).map(|block| (block.key, block.cursor().rest()));
    if let Some(mut live) = record.block(b"vogk").map(|block| block.cursor()) {
        live.skip(4);
        let live = Descriptor::read(layer.job, &mut live)?;
        let numbers = live.objects("keyDescriptorList").filter_map(|shape| shape.number("keyOriginIndex"));
        let covered: HashSet<i32> = numbers.map(|number| number as i32).collect();
        let records = path.and_then(|(_, path)| path.get(8..));
        if !records.is_some_and(|records| Path::shape_numbers(records).all(|shape| covered.contains(&shape))) {
            layer.edit().remove_blocks(&LIVE_KEYS);
        }
    }
    if let Some((key, path)) = path {
        let mut cleared = path.to_vec();
        Path::clear_continuation_flags(cleared.get_mut(8..).unwrap_or_default());
        if cleared != path {
            layer.edit().set_block(&key, cleared);
        }
    }
    Ok(())
}
