//! "File Header Section", and the differences between PSD and PSB.

use super::{Cursor, Put};
use crate::base::{Code, Depth, Error, Rect, Result, value};
use crate::color::Space;
use crate::source::portable;
use bytes::Bytes;
use macro_rules_attribute::apply;

/// PSB is the large form of the format.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum Format {
    Psd,
    Psb,
}

impl Format {
    /// Bytes in the length of a section or a channel.
    pub fn length_bytes(self) -> u64 {
        if self == Self::Psb { 8 } else { 4 }
    }

    /// Bytes in each entry of an RLE row table.
    pub fn row_count_bytes(self) -> usize {
        if self == Self::Psb { 4 } else { 2 }
    }

    pub fn longest_side(self) -> u32 {
        if self == Self::Psb { 300_000 } else { 30_000 }
    }
}

/// How a document stores colour.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum ColorMode {
    Bitmap = 0,
    Grayscale = 1,
    Indexed = 2,
    Rgb = 3,
    Cmyk = 4,
    Multichannel = 7,
    Duotone = 8,
    Lab = 9,
}

impl ColorMode {
    /// The space of the stored planes. A palette's indexes and a multichannel's inks count as grey planes.
    pub fn space(self) -> Space {
        match self {
            Self::Rgb => Space::Rgb,
            Self::Cmyk => Space::Cmyk,
            Self::Lab => Space::Lab,
            _ => Space::Gray,
        }
    }
}

/// What the first 26 bytes of a file say.
#[apply(value)]
#[derive(Copy)]
pub struct Header {
    /// PSD or PSB.
    pub format: Format,
    /// The canvas's width in pixels.
    pub width: u32,
    /// The canvas's height in pixels.
    pub height: u32,
    /// Bits in a sample.
    #[cfg_attr(test, ts(type = "1 | 8 | 16 | 32"))]
    pub depth: Depth,
    /// How colour is stored.
    pub color_mode: ColorMode,
    /// Planes in the composite: colour, then transparency, saved selections and spot inks.
    pub channels: u16,
}

portable! { json Header }

impl Header {
    pub const LEN: u64 = 26;

    pub fn read(bytes: &Bytes) -> Result<Self> {
        if !bytes.starts_with(b"8BPS") {
            return Err(Error::new(Code::NotPsd, format!("Not a PSD or PSB file: {}", looks_like(bytes))).at(0));
        }
        if bytes.len() < Self::LEN as usize {
            return Err(Error::truncated("The file ends inside its header").at(bytes.len() as u64));
        }
        let mut cursor = Cursor::new(bytes, 0);
        cursor.skip(4);
        let format = match cursor.u16()? {
            1 => Format::Psd,
            2 => Format::Psb,
            version => return Err(Error::unsupported(format!("Format version {version} is not known")).at(4)),
        };
        cursor.skip(6);
        let (channels, height, width) = (cursor.u16()?, cursor.u32()?, cursor.u32()?);
        let depth = Depth::try_from(cursor.u16()?).map_err(|message| Error::corrupt(message).at(22))?;
        let mode = cursor.u16()?;
        use ColorMode::*;
        let color_mode = [Bitmap, Grayscale, Indexed, Rgb, Cmyk, Multichannel, Duotone, Lab]
            .into_iter()
            .find(|known| *known as u16 == mode)
            .ok_or_else(|| Error::unsupported(format!("Colour mode {mode} is not known")).at(24))?;
        if !(1..=64).contains(&channels) {
            return Err(Error::corrupt(format!("A document cannot have {channels} channels")).at(12));
        }
        // Other programs write PSDs past Photoshop's 30,000, so only PSB's bound is held to.
        if [width, height].iter().any(|side| !(1..=Format::Psb.longest_side()).contains(side)) {
            return Err(Error::corrupt(format!("A canvas cannot be {width} by {height} pixels")).at(14));
        }
        if (depth == Depth::One && color_mode.space() != Space::Gray) || (color_mode == Indexed && depth as u16 > 8) {
            return Err(Error::corrupt(format!("{color_mode:?} colour cannot have {} bits", depth as u16)).at(22));
        }
        Ok(Self { format, width, height, depth, color_mode, channels })
    }

    pub fn write(&self, out: &mut impl Put) {
        out.raw(b"8BPS").u16(if self.format == Format::Psb { 2 } else { 1 }).raw(&[0; 6]).u16(self.channels);
        out.u32(self.height).u32(self.width).u16(self.depth.into()).u16(self.color_mode as u16);
    }

    pub fn canvas(&self) -> Rect {
        Rect::sized(self.width, self.height)
    }
}

fn looks_like(bytes: &[u8]) -> String {
    let kind = match bytes {
        [] => return "it is empty".into(),
        [0x89, b'P', b'N', b'G', ..] => "a PNG image",
        [0xff, 0xd8, 0xff, ..] => "a JPEG image",
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => "a TIFF image",
        [b'G', b'I', b'F', b'8', ..] => "a GIF image",
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => "a WebP image",
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => "a HEIF, AVIF or MP4 file",
        [b'P', b'K', 3 | 5, ..] => "a ZIP archive",
        [0x1f, 0x8b, ..] => "a gzip archive",
        [b'R', b'a', b'r', b'!', ..] => "a RAR archive",
        [b'%', b'P', b'D', b'F', ..] => "a PDF or Illustrator file",
        [b'%', b'!', ..] | [0xc5, 0xd0, 0xd3, 0xc6, ..] => "a PostScript file",
        [0, 5, 0x16, 7, ..] => "the AppleDouble companion of another file",
        _ if bytes.starts_with(b"gimp xcf") => "a GIMP XCF image",
        _ if bytes.starts_with(b"version https://git-lfs") => "a Git LFS pointer",
        _ if bytes.trim_ascii_start().starts_with(b"<") => "HTML, SVG or XML",
        _ if bytes.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()) => "text",
        _ => return format!("it starts with the bytes {:02x?}", &bytes[..bytes.len().min(4)]),
    };
    format!("it looks like {kind}")
}
