//! Bounds on what a file may ask of the process.

use super::{Code, Error, Result, value};
use macro_rules_attribute::apply;

/// Bounds on what a file may ask for. Past one comes `ERR_PSD_LIMIT`, before the allocation.
#[apply(value)]
#[derive(Copy)]
#[serde(default)]
pub struct Limits {
    /// Bytes that one call may hold at a time, its result included. 4 GiB by default, or 1 GiB in a browser.
    pub memory: u64,
    /// Pixels in the canvas, or in one layer, mask, pattern or effect. One billion by default, or half that in a browser.
    pub pixels: u64,
    /// Pixels that one render may work on, summed over its layers and effects. 20 billion by default.
    pub work: u64,
    /// Layers and groups in a document. 32,767 by default, which is the most that the format can count.
    pub layers: u64,
    /// Depth of groups, descriptors and EngineData. 128 by default, 1,000 at most.
    pub nesting: u64,
    /// Bytes that one ZIP stream may inflate to. 16 GiB by default.
    pub inflated_bytes: u64,
    /// Bytes taken from a stream, which has to be held in memory. 2 GiB by default, or 1 GiB in a browser.
    pub stream_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        // With 32 bits, an input, a result and the work between them share 4 GiB, and planes are counted in a `usize`.
        let is_narrow = usize::BITS == 32;
        Self {
            memory: if is_narrow { 1 << 30 } else { 4 << 30 },
            pixels: if is_narrow { 500_000_000 } else { 1_000_000_000 },
            work: 20_000_000_000,
            layers: 32_767,
            nesting: 128,
            inflated_bytes: 16 << 30,
            stream_bytes: if is_narrow { 1 << 30 } else { 2 << 30 },
        }
    }
}

#[derive(Clone, Copy)]
pub enum Limit {
    Memory,
    Pixels,
    Work,
    Layers,
    Nesting,
    InflatedBytes,
    StreamBytes,
}

/// Groups and descriptors are walked by recursion, and thread stacks are sized for this depth.
const DEEPEST: u64 = 1000;

impl Limits {
    /// `total` bytes of input, which have to be held.
    pub fn check_input(&self, total: u64, is_stream: bool) -> Result<()> {
        if is_stream {
            self.check(Limit::StreamBytes, total, "The stream")?;
        }
        self.check(Limit::Memory, total, "The input")
    }

    pub fn check(&self, limit: Limit, value: u64, what: &str) -> Result<()> {
        let (most, unit, option) = match limit {
            Limit::Memory => (self.memory, "bytes of memory", "memory"),
            Limit::Pixels => (self.pixels, "pixels", "pixels"),
            Limit::Work => (self.work, "pixels of work", "work"),
            Limit::Layers => (self.layers, "layers", "layers"),
            Limit::Nesting => (self.nesting.min(DEEPEST), "levels of nesting", "nesting"),
            Limit::InflatedBytes => (self.inflated_bytes, "inflated bytes", "inflatedBytes"),
            Limit::StreamBytes => (self.stream_bytes, "bytes", "streamBytes"),
        };
        if value <= most {
            return Ok(());
        }
        let message =
            format!("{what} needs {value} {unit}, over the limit of {most}; raise limits.{option} to allow it");
        Err(Error::new(Code::Limit, message))
    }
}
