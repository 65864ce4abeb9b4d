//! The plain properties of a layer or a group.

use crate::base::{Error, Result};
use crate::format::{LayerRecord, Put};
use crate::model::SECTION_KEYS;
use crate::model::values::BlendMode;
use crate::model::values::slot::check;
use crate::model::{ColorLabel, Locks, Role};

#[derive(Default, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Change {
    pub name: Option<String>,
    pub visible: Option<bool>,
    pub opacity: Option<f64>,
    pub fill_opacity: Option<f64>,
    pub blend_mode: Option<BlendMode>,
    pub clipped: Option<bool>,
    pub locks: Option<Locks>,
    pub color_label: Option<ColorLabel>,
}

fn to_byte(name: &str, share: f64) -> Result<u8> {
    Ok((check(name, share, 0.0..=1.0)? * 255.0).round() as u8)
}

impl Change {
    pub fn apply(&self, record: &mut LayerRecord, role: Role) -> Result<()> {
        if let Some(name) = &self.name {
            check("the length of a name", name.encode_utf16().count(), 0..=255)?;
            record.name =
                name.chars().map(|character| if character.is_ascii() { character as u8 } else { b'?' }).collect();
            record.set_block(b"luni", Vec::new().unicode(name).clone());
        }
        if let Some(visible) = self.visible {
            record.set_flag(LayerRecord::HIDDEN, !visible);
        }
        if let Some(opacity) = self.opacity {
            record.opacity = to_byte("opacity", opacity)?;
        }
        if let Some(opacity) = self.fill_opacity {
            match to_byte("fillOpacity", opacity)? {
                255 => record.remove_blocks(&[b"iOpa"]),
                level => record.set_block(b"iOpa", vec![level]),
            }
        }
        if let Some(mode) = self.blend_mode {
            set_blend_mode(record, role, mode)?;
        }
        if let Some(clipped) = self.clipped {
            record.clipping = clipped.into();
        }
        if let Some(locks) = self.locks {
            record.set_block(b"lspf", locks.bits().to_be_bytes().into());
            record.set_flag(LayerRecord::TRANSPARENCY_LOCKED, locks.transparency);
        }
        if let Some(label) = self.color_label {
            record.set_block(b"lclr", vec![0, label as u8, 0, 0, 0, 0, 0, 0]);
        }
        Ok(())
    }
}

fn set_blend_mode(record: &mut LayerRecord, role: Role, mode: BlendMode) -> Result<()> {
    if mode == BlendMode::PassThrough && role != Role::Group {
        return Err(Error::out_of_range("Only a group can have the blend mode 'pass-through'"));
    }
    // Pass-through stands in the section block alone.
    record.blend_mode = if mode == BlendMode::PassThrough { BlendMode::Normal } else { mode }.key();
    for key in SECTION_KEYS.into_iter().filter(|_| role == Role::Group) {
        if let Some(old) = record.block(key).map(|block| block.cursor().rest()).filter(|old| old.len() >= 4) {
            record.set_block(key, [&old[..4], b"8BIM", &mode.key(), old.get(12..).unwrap_or_default()].concat());
        }
    }
    Ok(())
}
