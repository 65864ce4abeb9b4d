//! Rules for what the document keeps on behalf of its smart objects: their files, and their filters' caches.

use crate::base::{Depth, Error, Job, Limit, Rect, Result, quoted};
use crate::format::filter_cache::{CacheContents, CacheEdits, FilterCache, KEYS as CACHE_KEYS, PLANE_FORMAT};
use crate::format::plane::{Compression, Encoder, Plane};
use crate::format::{Block, Header, LayerRecord, Output, Put};
use crate::model::linked;
use crate::model::smart_object::Placement;
use crate::model::{Document, ROOT};
use crate::save::{previews, sink};
use crate::source::Span;
use std::collections::{HashMap, HashSet};

/// One cache for each filtered layer, in the layers' order, showing what the layer now shows.
pub fn filter_caches(job: &Job, document: &mut Document) -> Result<()> {
    const VERSION: [u8; 4] = [0, 0, 0, 3];
    /// Red, at half opacity.
    const MASK_DISPLAY: &[u8] = b"\0\0\xff\xff\0\0\0\0\0\0\0\x32";
    let is_cache = |block: &Block| CACHE_KEYS.contains(&&block.key) && !block.data.is_empty();
    let has_own = document.subtree(ROOT).any(|id| document.nodes[id].record.cache_edits.own.is_some());
    let section = &mut document.outline.layers;
    if has_own && !section.blocks.iter().any(is_cache) {
        section.set_block(CACHE_KEYS[0], VERSION.to_vec().into());
        if section.block(b"FMsk").is_none() {
            section.set_block(b"FMsk", MASK_DISPLAY.to_vec().into());
        }
    }
    let (mut blocks, mut takes_own) = (Vec::new(), true);
    for block in &document.outline.layers.blocks {
        if !is_cache(block) {
            blocks.push(block.clone());
            continue;
        }
        let current = current_caches(job, document, block, std::mem::take(&mut takes_own));
        let current = current.map_err(|error| error.within("The smart filters' caches"));
        blocks.extend(job.salvage(current)?.unwrap_or_else(|| Some(block.clone())));
    }
    document.outline.layers.blocks = blocks;
    Ok(())
}

/// `None` where no layer is left to need the block. `takes_own` adds the caches that edits have made.
fn current_caches(job: &Job, document: &Document, block: &Block, takes_own: bool) -> Result<Option<Block>> {
    let (version, caches) = FilterCache::read_all(job, &block.data)?;
    let by_id: HashMap<&[u8], &FilterCache> = caches.iter().map(|cache| (&cache.id[..], cache)).collect();
    let (mut out, nodes) = (Output::default(), Vec::from_iter(document.subtree(ROOT)));
    out.u32(version);
    for record in nodes.into_iter().rev().map(|id| &document.nodes[id].record) {
        let Some((id, true)) = Placement::cache_id(job, record)? else { continue };
        let CacheEdits { own, dx, dy } = &record.cache_edits;
        let contents = match (own, by_id.get(id.as_bytes())) {
            (Some(own), _) if takes_own => CacheContents::clone(own),
            (None, Some(cache)) if (*dx, *dy) != (0, 0) => cache.contents(job)?,
            (None, Some(cache)) => {
                out.span(&cache.entry).padding((cache.entry.len() % 4) as usize, 4);
                continue;
            }
            _ => continue,
        };
        over_canvas(job, document, record, contents.shifted(*dx, *dy))?.write(id.as_bytes(), &mut out)?;
    }
    Ok((out.len() > 4 || caches.is_empty()).then(|| Block::of_parts(block.key, out)))
}

/// Photoshop's caches take in the canvas. For a layer far away from it, that would be nearly all void.
fn over_canvas(job: &Job, document: &Document, record: &LayerRecord, old: CacheContents) -> Result<CacheContents> {
    let (own, canvas, whole) = (old.bounds, document.canvas(), old.bounds.union(document.canvas()));
    let is_anchor = Placement::of(job, record)?.is_some_and(|placement| placement.is_liquified());
    if whole == own || is_anchor || whole.area() / 16 > own.area().max(canvas.area()) {
        return Ok(old);
    }
    job.limits.check(Limit::Pixels, whole.area(), "A filter cache")?;
    let planes =
        old.planes.iter().map(|(slot, data)| Ok((*slot, padded(job, old.plane(job, data)?, own, whole, old.depth)?)));
    Ok(CacheContents { bounds: whole, planes: planes.collect::<Result<_>>()?, ..old })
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
    // Removed layers count too.
    let ever_shown: HashSet<String> =
        (0..document.nodes.len()).filter_map(|id| document.file_shown_by(job, id).ok()?).collect();
    let is_wanted = |file: &linked::LinkedFile| !is_known || shown.contains(&file.info.id);
    for file in document.linked_files.iter().filter(|file| !is_wanted(file) && !file.was_shown) {
        if !ever_shown.contains(&file.info.id) {
            let name = quoted(&file.info.name);
            job.warn(Error::unsupported(format!("The linked file {name} is left out, since no layer shows it")))?;
        }
    }
    if CACHE_KEYS.iter().any(|key| document.outline.layers.block(key).is_some()) {
        for file in document.linked_files.iter_mut().filter(|file| is_wanted(file)) {
            let evened = file.data.as_ref().map_or(Ok(None), |data| with_even_rows(&job.lenient_attempt(), data));
            let evened = evened.map_err(|error| error.within(format_args!("The embedded {}", quoted(&file.info.name))));
            if let Some(data) = job.salvage(evened)?.flatten() {
                (file.info.size, file.data, file.is_replaced, file.copied_entry) = (data.len(), Some(data), true, None);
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
