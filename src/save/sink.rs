//! Copies spans into memory, or into a file that appears whole or not at all.

use crate::base::{Buffer, Error, Job, Result, entropy, parallel, quoted_path};
use crate::source::{Span, localize};
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

const PIECE: u64 = 1 << 20;
const BATCH: u64 = 16 << 20;

/// Calls `take` with the spans cut into pieces, a batch at a time, each ready to read.
fn in_batches(job: &Job, spans: &[Span], mut take: impl FnMut(&[Span]) -> Result<()>) -> Result<()> {
    let pieces =
        spans.iter().flat_map(|span| (0..span.len().div_ceil(PIECE)).map(|index| span.slice(index * PIECE, PIECE)));
    let mut pieces = pieces.peekable();
    while pieces.peek().is_some() {
        let mut bytes = 0;
        let mut batch = Vec::new();
        while let Some(piece) = pieces.next_if(|_| bytes < BATCH) {
            bytes += piece.len();
            batch.push(piece);
        }
        job.check()?;
        localize(job, &mut batch)?;
        take(&batch)?;
    }
    Ok(())
}

pub fn to_memory(job: &Job, spans: &[Span]) -> Result<Vec<u8>> {
    let mut out = job.alloc_result::<u8>(spans.iter().map(Span::len).sum(), "The file")?;
    let mut rest = &mut out[..];
    in_batches(job, spans, |batch| {
        let mut copies: Vec<_> =
            batch.iter().filter_map(|piece| Some((piece, rest.split_off_mut(..piece.len() as usize)?))).collect();
        // Threads that share a huge page would wait on each other to fault it in, so each takes a run of pieces.
        let total: u64 = batch.iter().map(Span::len).sum();
        let share = if total < PIECE {
            copies.len()
        } else {
            copies.len().div_ceil(parallel::threads()).min(copies.len().div_ceil(4))
        };
        parallel::for_each(job, copies.chunks_mut(share.max(1)), |copies| {
            copies.iter_mut().try_for_each(|(piece, out)| piece.copy_to(0, out))
        })
    })?;
    Ok(out.into_vec())
}

/// Where a chain of links ends, whether or not a file is there. In a circle of links, any of them.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 64;
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.into()), next).take(MOST_LINKS).last().unwrap_or_default()
}

/// A new file with the owner, the group and the permissions of the one that it will replace.
fn create_like(path: &Path, old: Option<fs::Metadata>) -> io::Result<File> {
    let mut options = OpenOptions::new();
    options.write(true).create_new(true);
    let Some(old) = old else { return options.open(path) };
    #[cfg(unix)]
    let file = {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
        let file = options.mode(0o600).open(path)?;
        // Only root may give a file away, and others may pass it only to a group of their own.
        let _ = fchown(&file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(&file, None, Some(old.gid())));
        file
    };
    #[cfg(not(unix))]
    let file = options.open(path)?;
    file.set_permissions(old.permissions()).map(|()| file)
}

/// Writes beside `path` and renames. `confirm` has the last word before the old file is replaced.
pub fn to_file(job: &Job, spans: &[Span], path: &Path, confirm: impl FnOnce() -> Result<()>) -> Result<()> {
    // A link stays a link, and its target is what is replaced.
    let target = follow_links(path);
    let temporary = target.with_file_name(format!(".psd-napi-{:016x}.tmp", entropy::random()));
    let write = || -> Result<()> {
        let old = match fs::metadata(&target) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            found => Some(found?),
        };
        if let Some(old) = old.as_ref().filter(|old| !old.is_file()) {
            let kind = if old.is_dir() { ErrorKind::IsADirectory } else { ErrorKind::InvalidInput };
            return Err(io::Error::new(kind, "not a regular file").into());
        }
        {
            // Windows renames no file that is open.
            let file = create_like(&temporary, old)?;
            stream(job, spans, &file)?;
            file.sync_all()?;
        }
        confirm().and_then(|()| job.check())?;
        Ok(fs::rename(&temporary, &target)?)
    };
    write().map_err(|error: Error| {
        // It may never have been made, and the first error is the one that matters.
        let _ = fs::remove_file(&temporary);
        error.within(format_args!("Cannot save {}", quoted_path(path)))
    })
}

fn stream(job: &Job, spans: &[Span], file: &File) -> Result<()> {
    let (mut out, mut scratch) = (io::BufWriter::with_capacity(256 << 10, file), Buffer::default());
    in_batches(job, spans, |batch| {
        batch.iter().try_for_each(|piece| Ok(out.write_all(piece.view(job, 0, piece.len(), &mut scratch)?)?))
    })?;
    Ok(out.flush()?)
}
