//! Rows of samples to stored planes.

use crate::base::{Depth, Error, Job, Lease, Result, Sample, value, with_sample};
use crate::codec::{packbits, rows, zip};
use crate::format::{Format, Output, Put};
use crate::source::Span;
use flate2::write::ZlibEncoder;
use macro_rules_attribute::apply;
use std::io::Write;

/// How pixels are stored in a file.
#[apply(value)]
#[derive(Copy, Eq)]
pub enum Compression {
    Raw,
    Rle,
    Zip,
    ZipPrediction,
}

impl Compression {
    pub fn from_code(code: [u8; 2]) -> Result<Self> {
        let known = [Self::Raw, Self::Rle, Self::Zip, Self::ZipPrediction];
        let code = u16::from_be_bytes(code);
        known.get(usize::from(code)).copied().ok_or_else(|| Error::corrupt(format!("Compression {code} is not known")))
    }

    /// What Photoshop uses for a layer.
    pub fn usual(depth: Depth) -> Self {
        if depth as u16 > 8 { Self::ZipPrediction } else { Self::Rle }
    }
}

/// Takes the rows of one plane in order.
pub struct Encoder {
    compression: Compression,
    depth: Depth,
    format: Format,
    row: Vec<u8>,
    table: Vec<u8>,
    data: Vec<u8>,
    deflater: Option<ZlibEncoder<Vec<u8>>>,
    lease: Lease,
    has_even_rows: bool,
}

impl Encoder {
    pub fn new(mut compression: Compression, depth: Depth, format: Format, width: usize) -> Self {
        // A PSD counts a packed row's bytes in 16 bits, which a wide and deep row can pass.
        let longest_row = packbits::worst_case(depth.row_bytes(width));
        if compression == Compression::Rle && format == Format::Psd && longest_row > usize::from(u16::MAX) {
            compression = Compression::Raw;
        }
        // Photoshop undoes prediction in every 32-bit ZIP stream, and for single bits it means nothing.
        match (compression, depth) {
            (Compression::Zip, Depth::ThirtyTwo) => compression = Compression::ZipPrediction,
            (Compression::ZipPrediction, Depth::One) => compression = Compression::Zip,
            _ => {}
        }
        let deflater = matches!(compression, Compression::Zip | Compression::ZipPrediction).then(zip::deflater);
        let (row, table, data, lease) = Default::default();
        Self { compression, depth, format, row, table, data, deflater, lease, has_even_rows: false }
    }

    /// Makes each packed row's length even, as Photoshop needs of a composite that is embedded beside smart filters.
    pub fn with_even_rows(self) -> Self {
        Self { has_even_rows: true, ..self }
    }

    /// Adds a row of samples in native byte order.
    pub fn push(&mut self, job: &Job, samples: &[u8]) -> Result<()> {
        self.row.clear();
        rows::encode(samples, self.depth, self.compression == Compression::ZipPrediction, &mut self.row);
        let data = self.deflater.as_mut().map_or(&mut self.data, ZlibEncoder::get_mut);
        let room = packbits::worst_case(self.row.len());
        if data.capacity() - data.len() < room {
            let more = room.max(data.len() / 2);
            self.lease = Lease::default();
            self.lease = job.lease((data.len() + more) as u64, "An encoded channel")?;
            data.try_reserve_exact(more).map_err(|_| std::io::Error::from(std::io::ErrorKind::OutOfMemory))?;
        }
        if let Some(deflater) = &mut self.deflater {
            deflater.write_all(&self.row)?;
        } else if self.compression == Compression::Rle {
            let start = self.data.len();
            packbits::pack(&self.row, &mut self.data);
            if self.has_even_rows {
                packbits::make_even(&mut self.data, start);
            }
            self.table.raw(&((self.data.len() - start) as u32).to_be_bytes()[4 - self.format.row_count_bytes()..]);
        } else {
            self.data.raw(&self.row);
        }
        Ok(())
    }

    /// A layer's channel.
    pub fn finish(self) -> Result<Span> {
        let mut data = self.deflater.map_or(Ok(self.data), ZlibEncoder::finish)?;
        data.splice(..0, (self.compression as u16).to_be_bytes().into_iter().chain(self.table));
        data.shrink_to_fit();
        Ok(data.into())
    }

    /// Adds rows of samples that are shares of full.
    pub fn push_units<'a>(&mut self, job: &Job, rows: impl Iterator<Item = &'a [f32]>) -> Result<()> {
        with_sample!(self.depth, T => {
            let mut samples = Vec::new();
            for row in rows {
                job.check()?;
                samples.clear();
                samples.extend(row.iter().copied().map(T::from_unit));
                self.push(job, bytemuck::cast_slice(&samples))?;
            }
            Ok(())
        })
    }

    /// The composite, from planes that are all raw or all RLE.
    pub fn join(planes: Vec<Self>) -> Output {
        let mut out = Output::default();
        out.u16(planes.first().map_or(0, |plane| plane.compression as u16));
        planes.iter().fold(&mut out, |out, plane| out.raw(&plane.table));
        planes.into_iter().fold(&mut out, |out, plane| out.span(&plane.data.into()));
        out
    }

    /// Stores whole planes of samples as a layer's channel.
    pub fn channel(job: &Job, samples: &[u8], width: usize, depth: Depth, format: Format) -> Result<Span> {
        let compression = if samples.is_empty() { Compression::Raw } else { Compression::usual(depth) };
        let mut encoder = Self::new(compression, depth, format, width);
        for row in samples.chunks((width * depth.sample_bytes()).max(1)) {
            job.check()?;
            encoder.push(job, row)?;
        }
        encoder.finish()
    }
}

/// Stored data as the other format has it. Only an RLE row table differs. `None` if a PSD cannot count a row's bytes.
pub fn convert_table(job: &Job, data: &Span, rows: u64, from: Format) -> Result<Option<Output>> {
    let (mut out, width) = (Output::default(), from.row_count_bytes());
    if data.slice(0, 2).read(job)? != [0, Compression::Rle as u8][..] {
        out.span(data);
        return Ok(Some(out));
    }
    let table = data.slice(2, rows * width as u64).read(job)?;
    out.u16(Compression::Rle as u16);
    for count in table.chunks_exact(width) {
        match count {
            [0, 0, short @ ..] if from == Format::Psb => out.raw(short),
            _ if from == Format::Psb => return Ok(None),
            _ => out.u16(0).raw(count),
        };
    }
    out.span(&data.skip(2 + table.len() as u64));
    Ok(Some(out))
}
