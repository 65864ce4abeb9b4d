//! What the document says of itself, mostly in its image resources.

mod channels;
mod notes;

pub use channels::{ChannelKind, ExtraChannel};
pub use notes::{Note, NoteKind};

use super::Document;
use super::smart_object::Orientation;
use super::values::path::{Path, Subpath};
use super::values::slot::prelude::*;
use crate::format::{Cursor, Put, resource};
use bytes::Bytes;

/// The size of a pixel in print.
#[apply(value)]
#[derive(Copy)]
pub struct Resolution {
    /// Pixels per inch, across.
    pub horizontal: f64,
    /// Pixels per inch, down.
    pub vertical: f64,
}

impl Resolution {
    /// `units` are those that Photoshop shows: by default pixels per inch, with sizes in inches.
    pub fn to_bytes(self, units: Option<[u16; 4]>) -> Result<Vec<u8>> {
        let (mut out, units) = (Vec::new(), units.unwrap_or([1; 4]));
        for (density, units) in [self.horizontal, self.vertical].into_iter().zip(units.chunks(2)) {
            out.u32((check("resolution", density, 1.0..=30_000.0)? * 65536.0).round() as u32)
                .u16(units[0])
                .u16(units[1]);
        }
        Ok(out)
    }
}

/// A guide line.
#[apply(value)]
pub struct Guide {
    /// The direction that it runs in.
    pub orientation: Orientation,
    /// Its distance from the top or the left, in pixels.
    pub position: f64,
}

/// The light that effects share.
#[apply(value)]
#[derive(Copy)]
pub struct GlobalLight {
    /// Degrees anticlockwise from the right.
    pub angle: f64,
    /// Degrees above the canvas.
    pub altitude: f64,
}

/// A path in the Paths panel.
#[apply(value)]
pub struct SavedPathInfo {
    /// Its name.
    pub name: String,
    /// Its outline, in pixels.
    pub subpaths: Vec<Subpath>,
    /// Whether page layout programs cut the picture out along it.
    pub is_clipping_path: bool,
}

/// The small JPEG that file browsers show.
#[derive(serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub struct EmbeddedThumbnail {
    pub width: u32,
    pub height: u32,
    /// Photoshop 4 swapped red and blue.
    pub is_bgr: bool,
    #[serde(skip)]
    pub jpeg: Bytes,
}

impl EmbeddedThumbnail {
    pub fn to_bytes(&self) -> Vec<u8> {
        let (mut out, row_bytes) = (Vec::new(), (self.width * 3).next_multiple_of(4));
        out.u32(1).u32(self.width).u32(self.height).u32(row_bytes).u32(row_bytes * self.height);
        out.u32(self.jpeg.len() as u32).u16(24).u16(1).raw(&self.jpeg);
        out
    }
}

/// Guides are stored in 32nds of a pixel.
const GUIDE_STEPS: f64 = 32.0;

impl Document {
    pub fn resolution(&self, job: &Job) -> Result<Resolution> {
        let read = |cursor: &mut Cursor| {
            let (horizontal, _units, vertical) = (cursor.fixed()?, cursor.u32()?, cursor.fixed()?);
            Ok(Resolution { horizontal, vertical })
        };
        Ok(self.resource(job, resource::RESOLUTION, read)?.unwrap_or(Resolution { horizontal: 72.0, vertical: 72.0 }))
    }

    /// A pixel's width over its height, within the range that Photoshop allows.
    pub fn pixel_aspect_ratio(&self, job: &Job) -> Result<f64> {
        let ratio =
            self.resource(job, resource::PIXEL_ASPECT_RATIO, |cursor| cursor.u32().and_then(|_version| cursor.real()))?;
        Ok(ratio.filter(|ratio| *ratio > 0.0).map_or(1.0, |ratio| ratio.clamp(0.1, 10.0)))
    }

    pub fn guides(&self, job: &Job) -> Result<Vec<Guide>> {
        let guide = |cursor: &mut Cursor| {
            let position = f64::from(cursor.i32()?) / GUIDE_STEPS;
            Ok(Guide {
                position,
                orientation: if cursor.u8()? == 0 { Orientation::Vertical } else { Orientation::Horizontal },
            })
        };
        let read = |cursor: &mut Cursor| {
            let [_version, _grid_across, _grid_down, count] = cursor.several(Cursor::u32)?;
            cursor.list(count, guide)
        };
        Ok(self.resource(job, resource::GUIDES, read)?.unwrap_or_default())
    }

    /// The guides resource with these guides, and the grid that it had.
    pub fn guides_to_bytes(&self, job: &Job, guides: &[Guide]) -> Result<Vec<u8>> {
        let head = self.resource(job, resource::GUIDES, |cursor| cursor.several(Cursor::u32))?;
        let ([version, across, down], mut out) = (head.unwrap_or([1, 576, 576]), Vec::new());
        out.u32(version).u32(across).u32(down).u32(guides.len() as u32);
        for guide in guides {
            out.i32((check("position", guide.position, -1e7..=1e7)? * GUIDE_STEPS).round() as i32);
            out.u8((guide.orientation == Orientation::Horizontal).into());
        }
        Ok(out)
    }

    pub fn global_light(&self, job: &Job) -> Result<GlobalLight> {
        let read =
            |id, usual| self.resource(job, id, |cursor| cursor.i32()).map(|degrees| degrees.map_or(usual, f64::from));
        Ok(GlobalLight {
            angle: read(resource::GLOBAL_ANGLE, 120.0)?,
            altitude: read(resource::GLOBAL_ALTITUDE, 30.0)?,
        })
    }

    /// Whether Photoshop CS6 or later wrote the file, or `None` if no Photoshop did.
    fn is_recent(&self, job: &Job) -> Result<Option<bool>> {
        let program = self.resource(job, resource::VERSION_INFO, |cursor| {
            let (_version, _has_composite, _writer) = (cursor.u32()?, cursor.u8()?, cursor.unicode()?);
            cursor.unicode()
        })?;
        Ok(program.as_deref().and_then(is_recent_photoshop))
    }

    /// Photoshop redraws only what is edited, so the composite of such a file can keep the old program's pixels.
    pub fn was_begun_before_cs6(&self, job: &Job) -> Result<bool> {
        const HEAD: u64 = 16 << 10;
        let head = self
            .outline
            .resource(resource::XMP)
            .map(|xmp| xmp.slice(0, HEAD).read(job))
            .transpose()?
            .unwrap_or_default();
        let head = String::from_utf8_lossy(&head);
        let creator = head
            .split_once("CreatorTool")
            .and_then(|(_, rest)| rest.trim_start_matches(['>', '=', '"']).split(['<', '"']).next());
        Ok(creator.and_then(is_recent_photoshop) == Some(false))
    }

    pub fn is_before_cs6(&self, job: &Job) -> Result<bool> {
        Ok(self.is_recent(job)? == Some(false))
    }

    /// The gamma that text was most likely blended with. It is a preference, which the file does not record.
    /// It came with Photoshop CS6, and is on by default. Earlier versions and other programs blend text plainly.
    pub fn text_gamma(&self, job: &Job) -> Result<f32> {
        Ok(if self.is_recent(job)? == Some(true) { 1.45 } else { 0.0 })
    }

    /// One for each saved path, in the order of their resources.
    fn unicode_path_names(&self, job: &Job) -> Result<Vec<Option<String>>> {
        let stored = self.outline.layers.block(b"pths").filter(|block| !block.data.is_empty());
        let Some(block) = stored else { return Ok(Vec::new()) };
        let bytes = block.data.read(job)?;
        let all = job.salvage(Descriptor::read(job, &mut Cursor::new(&bytes, block.data.offset())))?;
        let paths = all.iter().flat_map(|all| all.objects("pathList"));
        Ok(paths.map(|path| path.text("pathUnicodeName").map(Into::into)).collect())
    }

    pub fn saved_paths(&self, job: &Job) -> Result<Vec<SavedPathInfo>> {
        let clipping = self.resource(job, resource::CLIPPING_PATH, |cursor| cursor.pascal(1))?;
        let (mut paths, mut names) = (Vec::new(), self.unicode_path_names(job)?.into_iter());
        for stored in &self.outline.resources {
            let is_work_path = stored.id == resource::WORK_PATH;
            if is_work_path || resource::SAVED_PATHS.contains(&stored.id) {
                let name = if is_work_path { Some("Work Path".into()) } else { names.next().flatten() };
                let bytes = stored.data.read(job)?;
                let path =
                    job.salvage(Path::read(job, &mut Cursor::new(&bytes, stored.data.offset()), self.header()))?;
                paths.extend(path.map(|path| SavedPathInfo {
                    name: name.unwrap_or_else(|| self.decode_name(&stored.name)),
                    subpaths: path.subpaths,
                    is_clipping_path: !is_work_path && clipping.as_ref() == Some(&stored.name),
                }));
            }
        }
        Ok(paths)
    }

    pub fn embedded_thumbnail(&self, job: &Job) -> Result<Option<EmbeddedThumbnail>> {
        let is_bgr = self.outline.resource(resource::THUMBNAIL).is_none();
        self.resource(job, if is_bgr { resource::OLD_THUMBNAIL } else { resource::THUMBNAIL }, |cursor| {
            let [kind, width, height, ..] = cursor.several::<u32, 7>(Cursor::u32)?;
            if kind != 1 || !cursor.rest().starts_with(&[0xff, 0xd8]) {
                return Err(Error::unsupported("The embedded thumbnail is not a JPEG").at(cursor.offset()));
            }
            Ok(EmbeddedThumbnail { width, height, is_bgr, jpeg: cursor.into_bytes() })
        })
    }
}

/// Whether a program is Photoshop CS6 or later, or `None` if it is no Photoshop.
fn is_recent_photoshop(program: &str) -> Option<bool> {
    let version = program.strip_prefix("Adobe Photoshop ")?.split(' ').next()?;
    Some(match version.split('.').next().and_then(|major| major.parse::<u32>().ok()) {
        Some(major) => major >= 13,
        None => !version.starts_with("CS") || version.starts_with("CS6"),
    })
}
