//! What goes along when the canvas changes: the composite's planes, guides, saved paths and slices.

use super::Motion;
use crate::base::{Depth, Job, Rect, Result};
use crate::format::plane::{Compression, Encoder};
use crate::format::{ColorMode, resource};
use crate::model::metadata::{ChannelKind, Guide};
use crate::model::slices::SliceOrigin;
use crate::model::smart_object::Orientation;
use crate::model::{Document, ROOT};
use crate::raster::carry::Carriage;
use crate::source::Span;

impl Motion {
    pub(super) fn move_canvas(self, job: &Job, old: &Document, new: &mut Document) -> Result<()> {
        new.outline.composite = self.composite(job, old)?;
        [resource::THUMBNAIL, resource::OLD_THUMBNAIL].into_iter().for_each(|id| new.set_resource(id, None));
        let [across, _, _, down, left, top] = self.transform.as_coeffs();
        let moved = |Guide { orientation, position }| {
            let position =
                if orientation == Orientation::Vertical { position * across + left } else { position * down + top };
            Guide { orientation, position: position.clamp(-1e7, 1e7) }
        };
        let guides = Vec::from_iter(old.guides(job)?.into_iter().map(moved));
        if !guides.is_empty() {
            new.set_resource(resource::GUIDES, Some(old.guides_to_bytes(job, &guides)?));
        }
        for path in new
            .outline
            .resources
            .iter_mut()
            .filter(|it| it.id == resource::WORK_PATH || resource::SAVED_PATHS.contains(&it.id))
        {
            let mut records = path.data.read(job)?.to_vec();
            self.move_path(job, &mut records)?;
            path.data = records.into();
        }
        if old.outline.resource(resource::SLICES).is_some() {
            let mut slices = old.slices(job)?;
            for slice in &mut slices {
                let moved = self.transform.transform_rect_bbox(slice.bounds.real());
                slice.bounds = Rect::around(moved.round()).intersect(self.to.canvas());
            }
            slices.retain(|slice| !slice.bounds.is_empty() && slice.origin != SliceOrigin::Auto);
            new.set_slices(job, &slices)?;
        }
        Ok(())
    }

    /// Where there are layers, only the saved selections and the spot inks are worth carrying. The rest is redrawn.
    fn composite(self, job: &Job, old: &Document) -> Result<Span> {
        let (extras, header) = (old.extra_channels(job)?, self.to);
        let is_redrawn = old.is_stale || !old.nodes[ROOT].children.is_empty();
        let kind_of = |index| extras.iter().find(|channel| channel.index == index).map(|channel| channel.kind);
        let is_kept = |index| !is_redrawn || kind_of(index).is_some_and(|kind| kind != ChannelKind::Transparency);
        if !(0..header.channels).any(is_kept) {
            return Ok(Span::default());
        }
        let picks = header.color_mode == ColorMode::Indexed || header.depth == Depth::One;
        let carriage = Carriage { to: header.canvas(), picks, ..Carriage::new(old.canvas(), self.transform) };
        let compression = if header.depth as u16 > 8 { Compression::Raw } else { Compression::Rle };
        let plane = |index: u16| {
            // Beyond the old canvas is paper: no ink, and nothing selected.
            let paper = match header.color_mode {
                ColorMode::Indexed => lightest_entry(&old.palette(job)?),
                ColorMode::Bitmap => 0.0,
                ColorMode::Multichannel => 1.0,
                _ => f32::from(kind_of(index).is_none_or(|kind| kind == ChannelKind::Spot)),
            };
            let mut encoder =
                Encoder::new(compression, header.depth, header.format, header.width as usize).with_even_rows();
            let levels = match is_kept(index) {
                true => carriage.carry(job, &old.composite_plane(job, index)?.read_units(job)?, paper)?,
                false => job.alloc(header.width.into(), "A row")?,
            };
            encoder
                .push_units(job, levels.chunks(header.width as usize).cycle().take(header.height as usize))
                .map(|()| encoder)
        };
        let parts = Encoder::join((0..header.channels).map(plane).collect::<Result<_>>()?).into_spans();
        Ok(parts.iter().map(|part| part.read(job)).collect::<Result<Vec<_>>>()?.concat().into())
    }
}

/// The index that is clear, or else the lightest, as a share of 255.
fn lightest_entry(palette: &[[u8; 4]; 256]) -> f32 {
    let rank = |index: &u8| {
        let [r, g, b, alpha] = palette[usize::from(*index)].map(u32::from);
        (alpha == 0, r + g + b)
    };
    f32::from((0..=255).rev().max_by_key(rank).unwrap_or(0)) / 255.0
}
