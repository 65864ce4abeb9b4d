//! "Layer mask / adjustment layer data", inside a layer record.
//!
//! Channel -2 is the pixel mask, unless Photoshop rasterised the vector mask into it. A layer with both kinds then
//! has its pixel mask in channel -3, described by a second header.

use super::{Cursor, LayerRecord, Put};
use crate::base::{Rect, Result};

#[derive(Clone, Copy, Default)]
pub struct MaskHeader {
    pub bounds: Rect,
    pub default_color: u8,
    pub flags: u8,
}

impl MaskHeader {
    pub const UNLINKED: u8 = 0x01;
    pub const DISABLED: u8 = 0x02;
    pub const INVERTED: u8 = 0x04;
    pub const RASTERISED: u8 = 0x08;
    pub const HAS_PARAMETERS: u8 = 0x10;
}

#[derive(Clone, Copy, Default)]
pub struct MaskParameters {
    pub density: Option<u8>,
    pub feather: Option<f64>,
}

#[derive(Clone, Copy, Default)]
pub struct MaskRecord {
    pub first: MaskHeader,
    pub second: Option<MaskHeader>,
    pub pixel: MaskParameters,
    pub vector: MaskParameters,
}

impl MaskRecord {
    pub fn read(layer: &LayerRecord) -> Result<Option<Self>> {
        if layer.mask.is_empty() {
            return Ok(None);
        }
        let mut cursor = Cursor::new(&layer.mask, layer.offset);
        let first = MaskHeader { bounds: cursor.rect()?, default_color: cursor.u8()?, flags: cursor.u8()? };
        let mut record = Self { first, ..Self::default() };
        if layer.channel(-3).is_some() && cursor.remaining() >= 18 {
            let [flags, default_color] = cursor.array()?;
            record.second = Some(MaskHeader { flags, default_color, bounds: cursor.rect()? });
        }
        if first.flags & MaskHeader::HAS_PARAMETERS != 0 && cursor.remaining() > 0 {
            let present = cursor.u8()?;
            for (parameters, present) in [(&mut record.pixel, present), (&mut record.vector, present >> 2)] {
                parameters.density = (present & 1 != 0).then(|| cursor.u8()).transpose()?;
                parameters.feather = (present & 2 != 0).then(|| cursor.real()).transpose()?;
            }
        }
        Ok(Some(record))
    }

    pub fn write(&self, layer: &mut LayerRecord) {
        let bits = |parameters: MaskParameters| {
            u8::from(parameters.density.is_some()) | u8::from(parameters.feather.is_some()) << 1
        };
        let present = bits(self.pixel) | bits(self.vector) << 2;
        let flags = self.first.flags & !MaskHeader::HAS_PARAMETERS;
        let mut out = Vec::new();
        out.rect(self.first.bounds).u8(self.first.default_color);
        out.u8(if present == 0 { flags } else { flags | MaskHeader::HAS_PARAMETERS });
        if let Some(second) = self.second {
            out.u8(second.flags).u8(second.default_color).rect(second.bounds);
        }
        if present != 0 {
            out.u8(present);
            for parameters in [self.pixel, self.vector] {
                out.extend(parameters.density);
                out.extend(parameters.feather.into_iter().flat_map(f64::to_be_bytes));
            }
        }
        out.padding(out.len(), 4);
        layer.mask = out.into();
    }

    pub fn header(&self, channel: i16) -> Option<MaskHeader> {
        if channel == -2 { Some(self.first) } else { self.second }
    }

    /// The channel that holds the mask a user painted.
    pub fn painted_channel(&self) -> Option<i16> {
        if self.second.is_some() { Some(-3) } else { (self.first.flags & MaskHeader::RASTERISED == 0).then_some(-2) }
    }
}
