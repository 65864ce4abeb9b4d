//! Rules for what the document keeps on behalf of its smart objects: their files, and their filters' caches.

use crate::base::{Depth, Error, Job, Limit, Rect, Result, quoted};
use crate::format::filter_cache::{ALPHA_SLOT, CacheContents, CacheLag, FilterCache, PLANE_FORMAT};
use crate::format::plane::{Compression, Encoder, Plane};
use crate::format::{Block, Header, Key, LayerRecord, Output, Put};
use crate::model::linked;
use crate::model::smart_object::Placement;
use crate::model::{Document, ROOT};
use crate::save::{previews, sink};
use crate::source::Span;
use std::collections::{HashMap, HashSet};

const CACHE_KEYS: [&Key; 2] = [b"FEid", b"FXid"];

/// One cache for each filtered layer, in the layers' order, showing what the layer now shows.
pub fn filter_caches(job: &Job, document: &mut Document) -> Result<()> {
    let mut blocks = Vec::new();
    for block in &document.outline.layers.blocks {
        if !CACHE_KEYS.contains(&&block.key) || block.data.is_empty() {
            blocks.push(block.clone());
            continue;
        }
        let current = current_caches(job, document, block).map_err(|error| error.within("The smart filters' caches"));
        blocks.extend(job.salvage(current)?.unwrap_or_else(|| Some(block.clone())));
    }
    document.outline.layers.blocks = blocks;
    Ok(())
}

/// `None` where no layer is left to need the block.
fn current_caches(job: &Job, document: &Document, block: &Block) -> Result<Option<Block>> {
    let (version, caches) = FilterCache::read_all(job, &block.data)?;
    let by_id: HashMap<&[u8], &FilterCache> = caches.iter().map(|cache| (&cache.id[..], cache)).collect();
    let (mut out, nodes) = (Output::default(), Vec::from_iter(document.subtree(ROOT)));
    out.u32(version);
    for record in nodes.into_iter().rev().map(|id| &document.nodes[id].record) {
        let Some(cache) = Placement::cache_id(job, record)?.and_then(|(id, _)| by_id.get(id.as_bytes())) else {
            continue;
        };
        if record.cache_lag == CacheLag::default() {
            out.span(&cache.entry).padding((cache.entry.len() % 4) as usize, 4);
        } else {
            caught_up(job, document, record, cache.contents(job)?)?.write(&cache.id, &mut out)?;
        }
    }
    Ok((out.len() > 4 || caches.is_empty()).then(|| Block::of_parts(block.key, out)))
}

fn caught_up(job: &Job, document: &Document, record: &LayerRecord, old: CacheContents) -> Result<CacheContents> {
    let CacheLag { dx, dy, has_new_contents } = record.cache_lag;
    let (own, depth, planes): (_, _, Vec<(u32, Plane)>) = if has_new_contents {
        // No filter has been applied to the new pixels, so they are what the cache holds.
        let (colors, alpha) = document.layer_planes(job, record)?;
        (
            record.bounds,
            document.header().depth,
            (0..).zip(colors).chain(alpha.map(|alpha| (ALPHA_SLOT, alpha))).collect(),
        )
    } else {
        let planes = old.planes.iter().map(|(slot, data)| Ok((*slot, old.plane(job, data)?)));
        (old.bounds.shift(dx, dy), old.depth, planes.collect::<Result<_>>()?)
    };
    // Photoshop's caches take in the canvas. For a layer far away from it, that would be nearly all void.
    let (canvas, whole) = (document.canvas(), own.union(document.canvas()));
    let bounds = if whole.area() / 16 <= own.area().max(canvas.area()) { whole } else { own };
    job.limits.check(Limit::Pixels, bounds.area(), "A filter cache")?;
    let planes = planes.into_iter().map(|(slot, plane)| Ok((slot, padded(job, plane, own, bounds, depth)?)));
    let mask = old.mask.map(|(bounds, data)| (bounds.shift(dx, dy), data));
    Ok(CacheContents { bounds, depth, planes: planes.collect::<Result<_>>()?, mask })
}

/// A plane that lies at `own`, with zeros around it as far as `bounds`.
fn padded(job: &Job, mut plane: Plane, own: Rect, bounds: Rect, depth: Depth) -> Result<Span> {
    let (size, mut encoder) =
        (depth.sample_bytes(), Encoder::new(Compression::usual(depth), depth, PLANE_FORMAT, bounds.width()));
    let mut row = job.alloc::<u8>(bounds.width() as u64 * size as u64, "A row")?;
    let clear = |rows: std::ops::Range<i32>, row: &mut [u8], encoder: &mut Encoder| {
        row.fill(0);
        rows.into_iter().try_for_each(|_| job.check().and_then(|()| encoder.push(job, row)))
    };
    if own.is_empty() {
        return clear(bounds.rows(), &mut row, &mut encoder).and_then(|()| encoder.finish());
    }
    clear(bounds.top..own.top, &mut row, &mut encoder)?;
    plane.scan(job, |samples| {
        row[(own.left - bounds.left) as usize * size..][..samples.len()].copy_from_slice(samples);
        encoder.push(job, &row).map(|()| true)
    })?;
    clear(own.bottom..bounds.bottom, &mut row, &mut encoder)?;
    encoder.finish()
}

/// Photoshop refuses a file that no layer shows, and has nothing to show for a layer whose file is gone.
pub fn linked_files(job: &Job, document: &mut Document) -> Result<()> {
    // A layer that cannot be read may show any file.
    let (mut shown, mut is_known) = (HashSet::new(), true);
    let held: HashSet<&str> = document.linked_files.iter().map(|file| &*file.info.id).collect();
    for id in document.subtree(ROOT) {
        let file = document.file_shown_by(job, id);
        is_known &= file.is_ok();
        let Ok(Some(file)) = file else { continue };
        if !held.contains(&*file) {
            let lost = Error::unsupported("the document lacks its contents, which Photoshop will ask for");
            job.warn(lost.within(document.label(document.record(id)?)))?;
        }
        shown.insert(file);
    }
    let is_wanted = |file: &linked::LinkedFile| !is_known || shown.contains(&file.info.id);
    for file in document.linked_files.iter().filter(|file| !is_wanted(file) && !file.was_shown) {
        if document.layers_showing(job, &file.info.id).is_empty() {
            let name = quoted(&file.info.name);
            job.warn(Error::unsupported(format!("The linked file {name} is left out, since no layer shows it")))?;
        }
    }
    if CACHE_KEYS.iter().any(|key| document.outline.layers.block(key).is_some()) {
        for file in document.linked_files.iter_mut().filter(|file| is_wanted(file)) {
            let evened = file.data.as_ref().map_or(Ok(None), |data| with_even_rows(&job.lenient_attempt(), data));
            let evened = evened.map_err(|error| error.within(format_args!("The embedded {}", quoted(&file.info.name))));
            if let Some(data) = job.salvage(evened)?.flatten() {
                (file.info.size, file.data, file.is_replaced) = (data.len(), Some(data), true);
            }
        }
    }
    linked::write_changes(&mut document.outline.layers, &document.linked_files, is_wanted)
}

/// Beside filter caches, Photoshop refuses an embedded document with a packed row of odd length in its composite.
/// `None` where there is no such row.
fn with_even_rows(job: &Job, file: &Span) -> Result<Option<Span>> {
    if file.slice(0, 4).read(job)? != b"8BPS"[..] {
        return Ok(None);
    }
    let inner = Document::open_composite(job, file.clone())?;
    let (Header { format, height, channels, .. }, composite) = (*inner.header(), &inner.outline.composite);
    let width = format.row_count_bytes();
    let head = composite.slice(0, 2 + u64::from(height) * u64::from(channels) * width as u64).read(job)?;
    let table = head.strip_prefix(&[0, Compression::Rle as u8]).unwrap_or_default();
    if table.chunks_exact(width).all(|count| count[width - 1] % 2 == 0) {
        return Ok(None);
    }
    let mut out = Output::default();
    out.span(&file.slice(0, file.len() - composite.len()));
    out.append(previews::encode_afresh(job, &inner, Some(Compression::Rle), format)?);
    sink::to_memory(job, &out.into_spans()).map(|bytes| Some(bytes.into()))
}
