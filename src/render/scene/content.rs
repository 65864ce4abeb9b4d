//! What one node is made of, and the masks on it.
//!
//! Text, smart objects and most fills and shapes carry Photoshop's own rasterisation. At their own size, that is used wherever it covers
//! what has to be drawn, and a shape's vector mask is then already part of it.

use super::shape::{Uses, place};
use super::{Builder, Content, Context, PlaneId, StoredPixels, StrokedShape};
use crate::base::{Rect, Result, quoted};
use crate::format::LayerRecord;
use crate::format::descriptor::Descriptor;
use crate::format::plane::Plane;
use crate::model::adjustment::Adjustment;
use crate::model::blending::{Artboard, Blending};
use crate::model::mask::{MaskSettings, VectorMaskSettings};
use crate::model::{LayerKind, NodeId, Role};
use crate::raster::outline::Outline;
use crate::render::adjustments::Adjuster;
use crate::render::mask::{Mask, MaskSource};

pub(super) struct Found {
    pub content: Content,
    pub bounds: Rect,
    /// The box of a shape's path, on the canvas.
    pub frame: Option<kurbo::Rect>,
    pub masks: Vec<Mask>,
    pub stroked: Option<Box<StrokedShape>>,
    /// Its paint is see-through, but its effects go by its whole path.
    pub is_shaped_by_path: bool,
}

impl Found {
    pub fn new(content: Content, bounds: Rect) -> Self {
        Self { content, bounds, frame: None, masks: Vec::new(), stroked: None, is_shaped_by_path: false }
    }

    pub fn nothing() -> Self {
        Self::new(Content::Group(Vec::new(), None), Rect::default())
    }
}

/// Blocks that any layer may have, and that say nothing of what it is made of.
const COMMON_KEYS: &str = "luni lnsr lyid clbl infx knko lspf lclr shmd fxrp lsct lsdk lyvr iOpa tsly lmgm vmgm brst lfx2 lmfx lfxs \
lrFX vmsk vsms vogk vowv vstk sn2P cust CgEd lfx3 shpa ffxi extn";

/// The key of a newer Photoshop's adjustment, such as Clarity and dehaze or Grain. Like all adjustments it has no pixels of its own.
fn unknown_content(record: &LayerRecord) -> Option<String> {
    let keys = record.blocks.iter().map(|block| String::from_utf8_lossy(&block.key).into_owned());
    let is_derived = record.flags & LayerRecord::PIXELS_DERIVED != 0;
    keys.filter(|_| is_derived).find(|key| !COMMON_KEYS.split_whitespace().any(|common| common == key))
}

impl Context {
    pub(super) fn add(&mut self, plane: Plane) -> PlaneId {
        self.planes.push(plane);
        self.planes.len() - 1
    }
}

impl Builder<'_> {
    pub(super) fn content(&self, context: &mut Context, id: NodeId, blending: &Blending, uses: Uses) -> Result<Found> {
        let (job, document, node) = (self.job, self.document, self.document.node(id)?);
        let record = &*node.record;
        let vector =
            document.part(job, record, "vector mask", |job| VectorMaskSettings::of(job, record, document.header()))?;
        let mut vector = vector.filter(|mask| mask.enabled);
        self.node.set(id);
        let mut found = match LayerKind::of(record) {
            _ if node.role == Role::Group => self.group(context, id)?,
            LayerKind::Adjustment => {
                match document.part(job, record, "adjustment", |job| Adjustment::of(job, record))? {
                    Some(adjustment) => {
                        self.check_is_classic(record)?;
                        Found::new(Content::Adjustment(Adjuster::new(self, &adjustment)?), Rect::EVERYWHERE)
                    }
                    None => Found::nothing(),
                }
            }
            LayerKind::Fill | LayerKind::Shape => self.fill(context, record, &mut vector, uses)?,
            kind => 'found: {
                if let Some(found) = self.afresh(context, record, kind)? {
                    break 'found found;
                }
                if kind == LayerKind::SmartObject
                    && let Some(found) = self.with_filter_mask(context, record)?
                {
                    break 'found found;
                }
                if kind != LayerKind::Pixel && record.bounds.is_empty() && !self.is_blank_text(record)? {
                    self.approximated("it has no stored pixels, and is not drawn")?;
                }
                if kind == LayerKind::Pixel
                    && let Some(key) = unknown_content(record)
                {
                    self.approximated(&format!(
                        "it is a kind of layer that is not known ({}), and only its stored pixels are drawn",
                        quoted(&key)
                    ))?;
                }
                self.pixels(context, record)?
            }
        };
        if let Some(mut mask) = vector {
            place(&mut mask.subpaths, std::iter::repeat(self.zoom.affine()));
            let source = MaskSource::Vector(Outline::new(
                job,
                &mask.subpaths,
                mask.starts_filled,
                mask.inverted,
                self.sampling,
            )?);
            found.masks.push(Mask::new(
                source,
                mask.density,
                self.zoom.feather(mask.feather),
                blending.vector_mask_hides_effects,
            ));
        }
        let mask = document.part(job, record, "mask", |_| MaskSettings::of(record))?.filter(|mask| mask.enabled);
        if let Some(mask) = mask
            && let Some(plane) = job.salvage(document.layer_plane(job, record, mask.channel))?.flatten()
        {
            let outside = f32::from(mask.default_color) / 255.0;
            let source =
                MaskSource::Pixels { plane: context.add(plane), bounds: mask.bounds(), outside, zoom: self.zoom };
            if self.enlarges(mask.bounds()) {
                self.approximated("its mask is enlarged from stored pixels")?;
            }
            found.masks.push(Mask::new(
                source,
                mask.density,
                self.zoom.feather(mask.feather),
                blending.mask_hides_effects,
            ));
        }
        Ok(found)
    }

    /// Since Photoshop 27, Vibrance has another formula and sliders for white balance, and Brightness/Contrast a Light mode.
    fn check_is_classic(&self, record: &LayerRecord) -> Result<()> {
        let read = |key| record.block(key).and_then(|block| Descriptor::read(self.job, &mut block.cursor()).ok());
        let tone = read(b"CgEd").filter(|tone| tone.flag("useLegacy") != Some(true));
        if tone.is_some_and(|tone| tone.choice("brightnessMode") == Some(b"brightnessModeLight")) {
            return self.approximated("of Light, only the contrast is drawn, and as the older Brightness/Contrast");
        }
        let settings = read(b"vibA");
        let is_moved = |settings: &Descriptor, keys: &[&str]| {
            keys.iter().any(|key| settings.number(key).is_some_and(|at| at != 0.0))
        };
        match settings.filter(|settings| settings.flag("useLegacy") == Some(false)) {
            Some(new) if is_moved(&new, &["temperature", "tint"]) => {
                self.approximated("the temperature and tint of Color and vibrance are not drawn")
            }
            Some(new) if is_moved(&new, &["vibrance", "Strt"]) => {
                self.approximated("Color and vibrance is drawn as the older Vibrance")
            }
            _ => Ok(()),
        }
    }

    fn is_blank_text(&self, record: &LayerRecord) -> Result<bool> {
        Ok(self.document.text(self.job, record)?.is_some_and(|text| text.value.trim().is_empty()))
    }

    pub(super) fn pixels(&self, context: &mut Context, record: &LayerRecord) -> Result<Found> {
        let Some((colors, alpha)) = self.job.salvage(self.document.layer_planes(self.job, record))? else {
            return Ok(Found::nothing());
        };
        let (colors, bounds) = (colors.into_iter().map(|plane| context.add(plane)).collect(), record.bounds);
        let stored = StoredPixels { bounds, zoom: self.zoom, colors, alpha: alpha.map(|plane| context.add(plane)) };
        Ok(Found::new(Content::Pixels(stored), self.zoom.rect(bounds)))
    }

    fn group(&self, context: &mut Context, id: NodeId) -> Result<Found> {
        let node = self.document.node(id)?;
        let artboard = self.document.part(self.job, &node.record, "artboard", |job| Artboard::of(job, &node.record))?;
        let outer_page = self.page.replace(artboard.as_ref().map_or(self.page.get(), |artboard| artboard.bounds));
        let children = self.stack(context, &node.children)?;
        self.page.set(outer_page);
        let covered = children.iter().fold(Rect::default(), |all, child| all.union(child.extent));
        let background = artboard.as_ref().and_then(|artboard| artboard.background).map(|color| self.color(&color));
        Ok(Found::new(
            Content::Group(children, background),
            artboard.map_or(covered, |artboard| self.zoom.rect(artboard.bounds)),
        ))
    }
}
