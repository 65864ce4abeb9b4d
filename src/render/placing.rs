//! Drawing a smart object: its contents through its warp and its transform, and then through its filters.

use super::contents::Embedded;
use super::filters::Stack;
use super::scene::Builder;
use crate::base::{Error, Job, Rect, Result, Sample};
use crate::format::LayerRecord;
use crate::format::filter_cache::CacheContents;
use crate::model::Document;
use crate::model::smart_object::Placement;
use crate::raster::artwork::Artwork;
use crate::raster::planes::Planes;
use crate::raster::warp::Mesh;

pub struct Placing<'a, 'b> {
    builder: &'a Builder<'b>,
    record: &'a LayerRecord,
    placement: Placement,
    mesh: Mesh,
    pub cache: Option<CacheContents>,
    /// Is told of a warp or a filter that cannot be drawn, and may refuse to go on without it.
    left_out: &'a dyn Fn(Error) -> Result<()>,
}

pub struct Drawn<S> {
    pub placed: Planes<S>,
    /// `None` where no filter applies.
    pub filtered: Option<Planes<S>>,
}

impl<'a, 'b> Placing<'a, 'b> {
    /// `is_hard` keeps the pixels of enlarged contents as squares.
    pub fn new(
        builder: &'a Builder<'b>,
        record: &'a LayerRecord,
        is_hard: bool,
        left_out: &'a dyn Fn(Error) -> Result<()>,
    ) -> Result<Self> {
        let job = builder.job;
        let mut placement = Placement::of(job, record)?.ok_or_else(|| Error::corrupt("its placement is missing"))?;
        placement.perspective = placement.perspective.map(|corner| corner.through(builder.zoom.affine()));
        let mut mesh = Mesh::new(job, &placement, left_out)?;
        mesh.is_hard = is_hard;
        let cache = builder.document.filter_cache(job, record).or_else(|error| left_out(error).map(|()| None))?;
        Ok(Self { builder, record, placement, mesh, cache, left_out })
    }

    pub fn placement(&self) -> &Placement {
        &self.placement
    }

    pub fn draw<S: Sample>(&self, artwork: &mut Artwork) -> Result<Drawn<S>> {
        let Self { builder, record, placement, mesh, .. } = self;
        let (whole, is_filtered) = (mesh.bounds(), placement.filters.iter().any(|filter| filter.enabled));
        // An effect's gradient spans the whole layer, so that is cut only where it saves much.
        let is_cut = !is_filtered && whole.area() / 4 > builder.window.area();
        let bounds: Rect = if is_cut { whole.intersect(builder.window) } else { whole };
        let mut placed = Planes::<S>::new(builder.job, builder.document.header(), bounds)?;
        artwork.draw(builder.job, mesh, &builder.profile, &mut placed)?;
        placed.trim();
        let stack = is_filtered.then(|| Stack::new(builder, (record, placement), self.cache.as_ref(), placed.bounds));
        Ok(Drawn { filtered: stack.map(|stack| stack.apply(&placed, self.left_out)).transpose()?, placed })
    }

    /// The same from the contents that the document holds. A local error says why those will not do.
    pub fn draw_own<S: Sample>(&self) -> Result<Drawn<S>> {
        let (builder, id, span) = (self.builder, &self.placement.id, self.mesh.span());
        if !Placement::shows_contents_as_saved(builder.job, self.record)? {
            return Err(Error::unsupported("it shows one page, comp or frame of its contents"));
        }
        let mut last = builder.contents.borrow_mut();
        let contents = match last.take().filter(|last| last.serves(id, span)) {
            Some(same) => last.insert(same),
            None => last.insert(Embedded::read(builder.job, builder.document, id, span, builder.options)?),
        };
        let drawn = self.draw(&mut contents.artwork)?;
        contents.warnings.iter().try_for_each(|warning| builder.warn(warning.clone()))?;
        if (0..2).any(|axis| span[axis] > 1.05 * contents.artwork.size[axis] as f64 + 1.0) && !self.mesh.is_hard {
            builder.approximated("its contents are enlarged from their pixels")?;
        }
        Ok(drawn)
    }
}

/// Whether the designer enlarged the contents with Nearest Neighbor. A file does not say, but then the layer's pixels
/// change only where one of the contents' pixels ends.
pub fn is_placed_hard(job: &Job, document: &Document, record: &LayerRecord) -> Result<bool> {
    const ENOUGH_CHANGES: usize = 16;
    let Some(placement) = Placement::of(job, record)? else { return Ok(false) };
    if let Some(settled) = document.linked_file(&placement.id).ok().and_then(|file| file.is_hard) {
        return Ok(settled);
    }
    let [left, right, ..] = placement.perspective;
    let step = placement.width / (right.x - left.x);
    if !(step > 0.0 && step < 0.7) || (left.y - right.y).abs() > 1e-3 || !placement.filters.is_empty() {
        return Ok(false);
    }
    let cell = |x: usize| ((f64::from(record.bounds.left) + x as f64 + 0.5 - left.x) * step + 1e-6).floor();
    let (looking, mut changes, mut is_hard) = (job.lenient_attempt(), 0, true);
    let Some((colors, alpha)) = looking.salvage(document.layer_planes(&looking, record))? else { return Ok(false) };
    for mut plane in alpha.into_iter().chain(colors) {
        let size = plane.depth.sample_bytes();
        plane.scan(&looking, |row| {
            let pairs = row.chunks(size).zip(row.chunks(size).skip(1)).enumerate();
            for (x, _) in pairs.filter(|(_, (own, next))| own != next) {
                (changes, is_hard) = (changes + 1, is_hard && cell(x) != cell(x + 1));
            }
            Ok(is_hard)
        })?;
    }
    Ok(is_hard && changes >= ENOUGH_CHANGES)
}
