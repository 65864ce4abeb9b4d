//! "Image Resources Section": numbered blocks about the document as a whole.

use super::{Key, Output, Put};
use crate::base::{Error, Result, trace};
use crate::source::{Span, Walker, portable};
use bytes::Bytes;

pub const RESOLUTION: u16 = 1005;
pub const CHANNEL_NAMES: u16 = 1006;
pub const OLD_CHANNEL_DISPLAY: u16 = 1007;
pub const TARGET_LAYER: u16 = 1024;
pub const WORK_PATH: u16 = 1025;
pub const LINKED_LAYERS: u16 = 1026;
pub const GUIDES: u16 = 1032;
pub const OLD_THUMBNAIL: u16 = 1033;
pub const THUMBNAIL: u16 = 1036;
pub const GLOBAL_ANGLE: u16 = 1037;
pub const ICC_PROFILE: u16 = 1039;
pub const ID_SEED: u16 = 1044;
pub const UNICODE_CHANNEL_NAMES: u16 = 1045;
pub const TRANSPARENT_INDEX: u16 = 1047;
pub const GLOBAL_ALTITUDE: u16 = 1049;
pub const SLICES: u16 = 1050;
pub const CHANNEL_IDS: u16 = 1053;
pub const VERSION_INFO: u16 = 1057;
pub const EXIF: u16 = 1058;
pub const XMP: u16 = 1060;
pub const PIXEL_ASPECT_RATIO: u16 = 1064;
pub const LAYER_COMPS: u16 = 1065;
pub const DUOTONE_COLORS: u16 = 1066;
pub const SPOT_COLORS: u16 = 1067;
pub const SELECTED_LAYERS: u16 = 1069;
pub const LINKS_ENABLED: u16 = 1072;
pub const TIMELINE: u16 = 1075;
pub const CHANNEL_DISPLAY: u16 = 1077;
pub const SAVED_PATHS: std::ops::RangeInclusive<u16> = 2000..=2997;
pub const CLIPPING_PATH: u16 = 2999;
pub const PLUG_INS: std::ops::RangeInclusive<u16> = 4000..=4999;

const SIGNATURES: [&Key; 5] = [b"8BIM", b"MeSa", b"AgHg", b"PHUT", b"DCSR"];
/// One for each id. More than that is a way to fill memory, not a document.
const MOST_RESOURCES: usize = 1 << 16;

#[derive(Clone)]
pub struct Resource {
    pub signature: Key,
    pub id: u16,
    pub name: Bytes,
    pub data: Span,
}

portable! { Resource { signature, id, name } at_hand { data } }

impl Resource {
    pub fn new(id: u16, data: Vec<u8>) -> Self {
        Self { signature: *b"8BIM", id, name: Bytes::new(), data: data.into() }
    }

    /// The resources, and the rest of the section from the first damage on.
    pub fn read_all(mut walker: Walker) -> Result<(Vec<Self>, Span)> {
        let mut resources = Vec::new();
        while walker.remaining() >= 4 {
            let before = walker.unread().clone();
            let read = if resources.len() < MOST_RESOURCES {
                Self::read(&mut walker)
            } else {
                Err(Error::corrupt("There are too many").at(walker.offset()))
            };
            match walker.job.salvage(read.map_err(|error| error.within("Image resources")))? {
                Some(resource) => resources.push(resource),
                None => return Ok((resources, before)),
            }
        }
        Ok((resources, walker.rest()))
    }

    fn read(walker: &mut Walker) -> Result<Self> {
        let offset = walker.offset();
        let signature = walker.key()?;
        if !SIGNATURES.contains(&&signature) {
            return Err(Error::corrupt("A signature is wrong").at(offset));
        }
        let id = walker.number(2)? as u16;
        let name_len = walker.number(1)?;
        let name = walker.bytes(name_len)?;
        walker.skip((name_len + 1) % 2);
        let len = walker.number(4)?;
        trace::at(offset, format_args!("resource {id}, {len} bytes"));
        if len > walker.remaining() {
            return Err(Error::truncated(format!("Resource {id} runs past its section")).at(offset));
        }
        let data = walker.span(len);
        walker.skip(len % 2);
        Ok(Self { signature, id, name, data })
    }

    pub fn write(&self, out: &mut Output) -> Result<()> {
        out.raw(&self.signature).u16(self.id).pascal(&self.name, 2).length(self.data.len(), 4)?;
        out.span(&self.data).padding((self.data.len() % 2) as usize, 2);
        Ok(())
    }
}
