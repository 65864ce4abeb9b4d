//! The four functions that lib/web/engine.ts lends the module. JavaScript only ever copies, and keeps no pointer.

use crate::base::{Code, Error, Fetch, Result};
use bytes::Bytes;
use std::ops::Range;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// The length of an input, or a negative number past the last.
    safe fn input_len(index: usize) -> f64;
    /// Writes a whole input at `to`.
    fn copy_input(index: usize, to: *mut u8);
    fn output(kind: u32, from: *const u8, len: usize);
    /// Answers the JSON last put out with new inputs, and tells whether it could. The module may be suspended meanwhile.
    safe fn ask() -> u32;
}

#[derive(Clone, Copy)]
pub enum Output {
    Json,
    Samples8,
    Samples16,
    Samples32,
    Fields,
    Bulk,
    Addresses,
    Panic,
    Trace,
}

pub fn put(kind: Output, bytes: impl AsRef<[u8]>) {
    let bytes = bytes.as_ref();
    // SAFETY: the host reads just these bytes, before it returns.
    unsafe { output(kind as u32, bytes.as_ptr(), bytes.len()) }
}

fn input(index: usize, len: usize) -> Result<Bytes> {
    let refused = |_| Error::new(Code::Limit, format!("An input needs {len} bytes, which the browser refused"));
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(len).map_err(refused)?;
    // SAFETY: there is room for the input's whole length, all of which the host writes.
    unsafe {
        copy_input(index, bytes.as_mut_ptr());
        bytes.set_len(len);
    }
    Ok(bytes.into())
}

pub fn inputs() -> Result<Vec<Bytes>> {
    let lengths = (0..).map(|index| (index, input_len(index))).take_while(|(_, len)| *len >= 0.0);
    lengths.map(|(index, len)| input(index, len as usize)).collect()
}

pub struct Host {
    /// It reads the file as streams, which the browser keeps filling by about a megabyte each.
    pub streams: bool,
}

fn answer_to(question: String) -> Result<Vec<Bytes>> {
    put(Output::Json, question);
    if ask() == 0 { Err(Error::new(Code::Aborted, "The host has yet to bring what was asked for")) } else { inputs() }
}

impl Fetch for Host {
    fn wave_bytes(&self) -> Option<usize> {
        self.streams.then_some(2 << 20)
    }

    fn fetch(&self, ranges: &[Range<u64>]) -> Result<Vec<Bytes>> {
        answer_to(crate::api::need(ranges))
    }

    fn decode(&self, file: Vec<u8>, size: [f64; 2]) -> Result<Option<(String, Bytes)>> {
        put(Output::Samples8, file);
        Ok(match &answer_to(crate::api::decode(size))?[..] {
            [description, samples] => Some((String::from_utf8_lossy(description).into(), samples.clone())),
            _ => None,
        })
    }
}
