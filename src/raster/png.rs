//! A PNG of RGBA, to embed in another file.

use crate::base::{Depth, Error, Job, Result, Sample};
use crate::format::Put;
use crate::raster::picture::Picture;
use flate2::{Compression, Crc, write::ZlibEncoder};
use std::io::Write;

const RGBA: u8 = 6;
const FILTER_UP: u8 = 2;
const LONGEST_CHUNK: usize = 1 << 30;

fn chunk(out: &mut Vec<u8>, kind: &[u8; 4], data: &[u8]) {
    let mut crc = Crc::new();
    crc.update(kind);
    crc.update(data);
    out.u32(data.len() as u32).raw(kind).raw(data).u32(crc.sum());
}

/// `effort` is deflate's, from 1 to 9.
pub fn encode<T: Sample>(job: &Job, picture: &Picture<T>, effort: u32) -> Result<Vec<u8>> {
    let side = |side: usize| i32::try_from(side).map_err(|_| Error::out_of_range("The picture is too large for a PNG"));
    let (width, height, sample_bytes) =
        (side(picture.width)?, side(picture.height)?, if T::DEPTH == Depth::Eight { 1 } else { 2 });
    let row_bytes = picture.width as u64 * 4 * sample_bytes as u64;
    let _lease = job.lease(row_bytes.saturating_mul(picture.height as u64), "The embedded picture")?;
    let (mut row, mut above) = (job.alloc::<u8>(row_bytes, "A row")?, job.alloc::<u8>(row_bytes, "A row")?);
    let mut zlib = ZlibEncoder::new(Vec::new(), Compression::new(effort));
    for y in 0..picture.height {
        job.check()?;
        let (start, pixels) = picture.row(y);
        row.fill(0);
        let (samples, out) = (pixels.as_flattened(), &mut row[start * 4 * sample_bytes..]);
        if sample_bytes == 1 {
            out.iter_mut().zip(samples).for_each(|(out, sample)| *out = sample.to());
        } else {
            out.as_chunks_mut()
                .0
                .iter_mut()
                .zip(samples)
                .for_each(|(out, sample)| *out = sample.to::<u16>().to_be_bytes());
        }
        above.iter_mut().zip(row.iter()).for_each(|(above, byte)| *above = byte.wrapping_sub(*above));
        zlib.write_all(&[FILTER_UP]).and_then(|()| zlib.write_all(&above))?;
        std::mem::swap(&mut row, &mut above);
    }
    let mut out = b"\x89PNG\r\n\x1a\n".to_vec();
    chunk(&mut out, b"IHDR", Vec::new().i32(width).i32(height).raw(&[8 * sample_bytes as u8, RGBA, 0, 0, 0]));
    chunk(&mut out, b"sRGB", &[0]);
    zlib.finish()?.chunks(LONGEST_CHUNK).for_each(|data| chunk(&mut out, b"IDAT", data));
    chunk(&mut out, b"IEND", &[]);
    Ok(out)
}
