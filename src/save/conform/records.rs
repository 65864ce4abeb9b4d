//! Rules for any layer record.

use super::{Layer, capabilities};
use crate::base::{Error, Result, name_of};
use crate::edit::Change;
use crate::format::Block;
use crate::model::adjustment::{Adjustment, ColorLookup};
use crate::model::blending::Artboard;
use crate::model::values::BlendMode;
use crate::model::{Role, blend_mode_of, mask};

pub fn blend_mode(layer: &mut Layer) -> Result<()> {
    let (mode, mut saved) = (blend_mode_of(&layer.record, layer.role), None);
    if let Some((restriction, nearest)) = capabilities::barred_blend_mode(layer.document.header(), mode) {
        let (document, barred, name) = (restriction.name, name_of(&mode), name_of(&nearest));
        layer.substitute(format!("{document} cannot hold the blend mode '{barred}', so it is saved as '{name}'"))?;
        saved = Some(nearest);
    } else if mode == BlendMode::PassThrough && layer.role != Role::Group {
        saved = Some(BlendMode::Normal);
    } else if mode == BlendMode::PassThrough {
        if let Some(artboard) = Artboard::of(layer.job, &layer.record)? {
            // A background isolates the layers on it already.
            layer.looks_different |= artboard.background.is_none();
            saved = Some(BlendMode::Normal);
        } else if layer.record.blend_mode == mode.key() {
            saved = Some(mode);
        }
    }
    let role = layer.role;
    saved.map_or(Ok(()), |mode| Change { blend_mode: Some(mode), ..Change::default() }.apply(layer.edit(), role))
}

pub fn adjustment(layer: &mut Layer) -> Result<()> {
    let (job, header) = (layer.job, layer.document.header());
    let mut keys = layer.record.blocks.iter().map(|block| &block.key).filter(|key| Adjustment::is_key(key));
    let saved = if let Some(restriction) = keys.find_map(|key| capabilities::barred_adjustment(header, key)) {
        let barred = job.salvage(Adjustment::of(job, &layer.record))?.flatten();
        let nearest = capabilities::nearest_adjustment(header, barred.as_ref());
        let (document, name) = (restriction.name, nearest.kind());
        let barred = barred.map_or("its adjustment".into(), |barred| format!("the adjustment '{}'", barred.kind()));
        layer.substitute(format!("{document} cannot hold {barred}, so it is saved as '{name}'"))?;
        Some(nearest)
    } else if ColorLookup::lacks_profile(job, &layer.record)? {
        Adjustment::of(job, &layer.record)?
    } else {
        None
    };
    saved.map_or(Ok(()), |saved| saved.store(job, layer.edit()))
}

pub fn mask(layer: &mut Layer) -> Result<()> {
    if !mask::record_fits_channels(&layer.record) {
        mask::rewrite_record(layer.edit());
    }
    Ok(())
}

pub fn name(layer: &mut Layer) -> Result<()> {
    const LONGEST: usize = 255;
    if layer.record.word(b"luni").is_none_or(|units| units as usize <= LONGEST) {
        return Ok(());
    }
    let (whole, role) = (layer.document.name(&layer.record), layer.role);
    let mut units = 0;
    let fits = |character: &char| {
        units += character.len_utf16();
        units <= LONGEST
    };
    let name: String = whole.chars().take_while(fits).collect();
    if name != whole {
        layer
            .job
            .warn(Error::unsupported(format!("its name is cut to the {LONGEST} characters that Photoshop takes")))?;
    }
    Change { name: Some(name), ..Change::default() }.apply(layer.edit(), role)
}

/// After a block that is padded otherwise, Photoshop loses the rest of the layer's. It refuses a short gradient map.
pub fn padding(layer: &mut Layer) -> Result<()> {
    let is_right =
        |block: &Block| block.is_evenly_padded() && (&block.key != b"grdm" || block.data.len().is_multiple_of(4));
    if !layer.record.blocks.iter().all(is_right) {
        for block in layer.edit().blocks.iter_mut().filter(|block| !is_right(block)) {
            *block = Block::new(block.key, block.cursor().rest().into());
        }
    }
    Ok(())
}
