//! A smart object's new pixels, and the filter cache that goes with them.

use crate::base::{Job, Rect, Result, Sample, with_sample};
use crate::edit::{LayerPixels, channels};
use crate::format::LayerRecord;
use crate::format::filter_cache::{ALPHA_SLOT, CacheContents, CacheEdits, PLANE_FORMAT};
use crate::format::plane::Encoder;
use crate::model::{Document, NodeId};
use crate::raster::artwork::Artwork;
use crate::raster::planes::Planes;
use crate::render::Builder;
use crate::render::placing::{Drawn, Placing};

pub struct Redrawn {
    pixels: LayerPixels,
    cache: Option<CacheContents>,
}

impl Redrawn {
    /// Without `artwork`, it is drawn from the contents that the document holds.
    pub fn new(builder: &Builder, placing: &Placing, artwork: Option<&mut Artwork>) -> Result<Self> {
        let (job, header) = (builder.job, builder.document.header());
        with_sample!(header.depth, S => {
            let Drawn::<S> { placed, filtered } = artwork.map_or_else(|| placing.draw_own(), |artwork| placing.draw(artwork))?;
            let cache = (!placing.placement().filters.is_empty() || placing.cache.is_some()).then(|| cache_of(builder, placing, &placed)).transpose()?;
            Ok(Self { pixels: LayerPixels::drawn(job, header, filtered.unwrap_or(placed))?, cache })
        })
    }

    /// The layer may have moved since it was drawn.
    pub fn commit(
        self,
        job: &Job,
        document: &mut Document,
        (id, mut record): (NodeId, LayerRecord),
        [dx, dy]: [f64; 2],
    ) -> Result<()> {
        record.cache_edits =
            CacheEdits::of(self.cache.map(|cache| cache.shifted(dx.round() as i32, dy.round() as i32)));
        document.commit_pixels(job, id, record, self.pixels.moved(dx, dy))
    }
}

/// The pixels before any filter, with the mask that the filters had.
fn cache_of<S: Sample>(builder: &Builder, placing: &Placing, placed: &Planes<S>) -> Result<CacheContents> {
    let (job, depth, old) = (builder.job, builder.document.header().depth, placing.cache.as_ref());
    let anchor = old.filter(|_| placing.placement().is_liquified()).map(|old| old.bounds);
    let bounds = anchor.unwrap_or(placed.bounds.union(Rect::new(0, 0, i32::from(placed.bounds.is_empty()), 1)));
    let (mut samples, shared) = (placed.samples(), placed.bounds.intersect(bounds));
    samples.rotate_left(1);
    let slots = (0..samples.len() as u32 - 1).chain([ALPHA_SLOT]);
    let planes = slots.zip(samples).map(|(slot, plane)| {
        let mut whole = job.alloc::<S>(bounds.area(), "A filter cache")?;
        shared
            .rows()
            .for_each(|y| whole[bounds.span_of(shared, y)].copy_from_slice(&plane[placed.bounds.span_of(shared, y)]));
        Ok((slot, Encoder::channel(job, bytemuck::cast_slice(&whole), bounds.width(), depth, PLANE_FORMAT)?))
    });
    let mask = match old {
        Some(old) if old.depth != depth => channels::cache_mask_at(job, old, depth)?,
        old => old.and_then(|old| old.mask.clone()),
    };
    Ok(CacheContents { bounds, depth, planes: planes.collect::<Result<_>>()?, mask })
}
