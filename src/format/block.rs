//! "Additional Layer Information": tagged blocks, after each layer record and after all the layers.

use super::{Cursor, Format, Key, Output, Put, key_name};
use crate::base::{Error, Result, trace};
use crate::source::{Span, Walker, portable};
use bytes::Bytes;

/// Keys whose length has 8 bytes in PSB under either signature.
const LONG_KEYS: [&Key; 10] =
    [b"LMsk", b"Lr16", b"Layr", b"Mt16", b"Mtrn", b"Alph", b"lnk2", b"FEid", b"FXid", b"PxSD"];

/// The other long keys, which Photoshop signs `8B64`. It knows the length of most of them by that alone.
const SIGNED_LONG_KEYS: [&Key; 11] =
    [b"Lr32", b"Mt32", b"FMsk", b"lnk3", b"lnkE", b"pths", b"extd", b"extn", b"FELS", b"cinf", b"artd"];

/// The order of a layer's blocks in Photoshop's files.
pub const LAYER_ORDER: &[u8] = b"SoCoGdFlPtFlvscgbritlevlcurvexpAvibAhue2blncblwhphflmixrclrLnvrtpostthrsgrdmselcCgEd\
    lfx2lmfxlfxslrFXTyShvmskvsmsvowvvogklunilnsrlyidiOpaclblinfxknkotslylmgmvmgmlsctlsdklspfbrstlclrshmdPlLdSoLdSoLE\
    artbvstksn2Pfxrplyvr";

/// The same for the document's blocks.
pub const DOCUMENT_ORDER: &[u8] = b"MtrnMt16Mt32LayrLr16Lr32LMskPattPat2Pat3Txt2lnk2lnkDlnk3lnkEFEidFXidFMskartdcinf";

const MOST_BLOCKS: usize = 1 << 14;

#[derive(Clone)]
pub struct Block {
    pub signature: Key,
    pub key: Key,
    /// A layer's blocks are always in memory. The document's are read when asked for.
    pub data: Span,
    /// What follows `data`, in a block that was put together for saving.
    more: Vec<Span>,
    /// Zeros after the data that its length does not count. Writers pad to 2 or to 4, or not at all.
    padding: u8,
}

portable! { Block { signature, key, more, padding } at_hand { data } }

fn is_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(b"8BIM") || bytes.starts_with(b"8B64")
}

fn length_bytes(format: Format, signature: Key, key: Key) -> u64 {
    let is_long = || &signature == b"8B64" || LONG_KEYS.contains(&&key) || SIGNED_LONG_KEYS.contains(&&key);
    if format == Format::Psb && is_long() { 8 } else { 4 }
}

/// How many of the bytes after a block's data come before the next signature, or the end.
fn padding(after: &[u8]) -> u8 {
    let found = (0..4).find(|skip| after.get(*skip..).is_some_and(is_signature));
    found.unwrap_or_else(|| after.iter().take(3).take_while(|byte| **byte == 0).count()) as u8
}

impl Block {
    /// A block for a layer, whose length counts its padding.
    pub fn new(key: Key, mut data: Vec<u8>) -> Self {
        data.padding(data.len(), 4);
        Self::unpadded(key, data.into())
    }

    /// A block for the document, whose padding comes after its length.
    pub fn unpadded(key: Key, data: Span) -> Self {
        Self { signature: *b"8BIM", key, padding: (data.len().wrapping_neg() % 4) as u8, data, more: Vec::new() }
    }

    /// A block for the document that is only to be written, so that its parts are copied and never held in memory.
    pub fn of_parts(key: Key, parts: Output) -> Self {
        let padding = (parts.len().wrapping_neg() % 4) as u8;
        Self { padding, more: parts.into_spans(), ..Self::unpadded(key, Span::default()) }
    }

    /// Takes the place of the block with its key, or else the place that `order` gives it.
    pub fn put_among(self, blocks: &mut Vec<Self>, order: &[u8]) {
        if let Some(old) = blocks.iter_mut().find(|block| block.key == self.key) {
            return *old = self;
        }
        let rank = |block: &Self| order.as_chunks().0.iter().position(|key| *key == block.key);
        let later = rank(&self).and_then(|own| blocks.iter().position(|block| rank(block) > Some(own)));
        blocks.insert(later.unwrap_or(blocks.len()), self);
    }

    /// Whether the next block starts where Photoshop looks for it in a layer, which is at the next even length.
    pub fn is_evenly_padded(&self) -> bool {
        u64::from(self.padding) == self.data.len() % 2
    }

    /// Reads a layer's blocks up to the end or the first damage, where it leaves the cursor.
    pub fn read_in_layer(cursor: &mut Cursor, format: Format, blocks: &mut Vec<Self>) -> Result<()> {
        while cursor.remaining() >= 12 {
            let mut next = *cursor;
            let (signature, key) = (next.key()?, next.key()?);
            if !is_signature(&signature) || blocks.len() >= MOST_BLOCKS {
                return if cursor.rest().iter().all(|byte| *byte == 0) {
                    Ok(())
                } else {
                    Err(unsigned(cursor.offset()))
                };
            }
            let len = if length_bytes(format, signature, key) == 8 { next.u64()? } else { next.u32()?.into() };
            trace::at(cursor.offset(), format_args!("  block {}, {len} bytes", key.escape_ascii()));
            let offset = next.offset();
            let data = next.bytes(usize::try_from(len).unwrap_or(usize::MAX)).map_err(|_| overrun(key, offset))?;
            let padding = padding(next.rest());
            next.skip(padding.into());
            blocks.push(Self { signature, key, data: Span::loaded(data, offset), more: Vec::new(), padding });
            *cursor = next;
        }
        Ok(())
    }

    /// Indexes the document's blocks up to the end or the first damage, where it leaves the walker.
    pub fn read_in_document(walker: &mut Walker, format: Format, blocks: &mut Vec<Self>) -> Result<()> {
        while walker.remaining() >= 12 {
            let (offset, start) = (walker.offset(), walker.peek(16)?);
            if !is_signature(&start) || blocks.len() >= MOST_BLOCKS {
                return if start.iter().all(|byte| *byte == 0) { Ok(()) } else { Err(unsigned(offset)) };
            }
            let (signature, key) = (walker.key()?, walker.key()?);
            let len = walker.number(length_bytes(format, signature, key))?;
            trace::at(offset, format_args!("block {}, {len} bytes", key.escape_ascii()));
            let data = walker.span(len);
            let is_cut = data.len() < len;
            let padding = padding(&walker.peek(7)?);
            walker.skip(padding.into());
            blocks.push(Self { signature, key, data, more: Vec::new(), padding });
            if is_cut {
                return Err(overrun(key, offset));
            }
        }
        Ok(())
    }

    pub fn write(&self, out: &mut Output, format: Format) -> Result<()> {
        let signature = match format {
            Format::Psd => *b"8BIM",
            Format::Psb if SIGNED_LONG_KEYS.contains(&&self.key) => *b"8B64",
            Format::Psb => self.signature,
        };
        let parts = || std::iter::once(&self.data).chain(&self.more);
        out.raw(&signature)
            .raw(&self.key)
            .length(parts().map(Span::len).sum(), length_bytes(format, signature, self.key))?;
        parts().fold(out, Output::span).raw(&[0; 3][..self.padding.into()]);
        Ok(())
    }

    /// A cursor on a layer's block.
    pub fn cursor(&self) -> Cursor<'_> {
        static EMPTY: Bytes = Bytes::new();
        Cursor::new(self.data.in_memory().unwrap_or(&EMPTY), self.data.offset())
    }
}

fn unsigned(offset: u64) -> Error {
    Error::corrupt("A tagged block has no signature").at(offset)
}

fn overrun(key: Key, offset: u64) -> Error {
    Error::truncated(format!("Block {} runs past its section", key_name(&key))).at(offset)
}
