//! Adjustment layers. Numbers are in the units of Photoshop's dialogs, and each kind reads and writes its own block.

mod color;
mod gradient_map;
mod lookup;
mod tone;

pub use color::*;
pub use gradient_map::GradientMap;
pub use lookup::ColorLookup;
pub use tone::*;

use crate::base::{Job, Result, kinds};
use crate::format::{Cursor, Key, LayerRecord};
use macro_rules_attribute::apply;

trait Settings: Sized {
    fn read(job: &Job, cursor: &mut Cursor, record: &LayerRecord) -> Result<Self>;
    /// Gives the block's bytes. `record` still has the old block, and takes any further one.
    fn write(&self, job: &Job, record: &mut LayerRecord) -> Result<Vec<u8>>;
}

macro_rules! adjustments {
    ($($kind:ident = $key:literal $(| $old_key:literal)?,)*) => {
        /// What an adjustment layer does, told apart by `kind`.
        #[apply(kinds)]
        pub enum Adjustment { $($kind($kind),)* }

        impl Adjustment {
            /// What JavaScript calls it.
pub fn kind(&self) -> String {
#[derive(serde::Serialize)]
#[serde(rename_all = "kebab-case")]
enum Kind { $($kind,)* }
crate::base::name_of(&match self { $(Self::$kind(_) => Kind::$kind,)* })
}

pub fn is_key(key: &Key) -> bool {
                matches!(key, $($key $(| $old_key)?)|*)
            }

            pub fn of(job: &Job, record: &LayerRecord) -> Result<Option<Self>> {
                $(if let Some(block) = record.first_block(&[$key $(, $old_key)?]) {
                    return <$kind as Settings>::read(job, &mut block.cursor(), record).map(Self::$kind).map(Some);
                })*
                Ok(None)
            }

            pub fn store(&self, job: &Job, record: &mut LayerRecord) -> Result<()> {
                // It names the preset, which changed settings no longer are.
record.remove_blocks(&[b"CgEd"]);
                let (key, data) = match self { $(Self::$kind(settings) => ($key, Settings::write(settings, job, record)?),)* };
                record.blocks.retain(|block| &block.key == key || !Self::is_key(&block.key));
                record.set_block(key, data);
                Ok(())
            }
        }
    };
}

adjustments! {
    BrightnessContrast = b"brit",
    Levels = b"levl",
    Curves = b"curv",
    Exposure = b"expA",
    Vibrance = b"vibA",
    HueSaturation = b"hue2" | b"hue ",
    ColorBalance = b"blnc",
    BlackAndWhite = b"blwh",
    PhotoFilter = b"phfl",
    ChannelMixer = b"mixr",
    ColorLookup = b"clrL",
    Invert = b"nvrt",
    Posterize = b"post",
    Threshold = b"thrs",
    GradientMap = b"grdm",
    SelectiveColor = b"selc",
}

/// Appends 16-bit numbers that share a range. Each has a name, or else they are the items of one field.
fn put_all<'a>(
    out: &'a mut Vec<u8>,
    names: &[&str],
    numbers: &[i16],
    range: std::ops::RangeInclusive<i16>,
) -> Result<&'a mut Vec<u8>> {
    for (index, number) in numbers.iter().enumerate() {
        let place = |error: crate::base::Error| match names {
            [name] if numbers.len() > 1 => error.at_index(index).under(name),
            _ => error.under(names[index]),
        };
        out.extend(super::values::slot::check("a whole number", *number, range.clone()).map_err(place)?.to_be_bytes());
    }
    Ok(out)
}

/// `known`, and after it what the old block had there, or else what Photoshop usually writes.
fn with_trailer(known: Vec<u8>, record: &LayerRecord, key: &Key, usual: &[u8]) -> Vec<u8> {
    let old = record.block(key).and_then(|block| block.cursor().rest().get(known.len()..)).unwrap_or_default();
    [&known[..], if old.len() >= usual.len() { old } else { usual }].concat()
}
