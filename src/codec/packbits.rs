//! PackBits, Photoshop's run-length coding: a header byte `n` brings `n + 1` literal bytes if it is below 128, or
//! `257 - n` copies of one byte if it is above.

use crate::base::simd;
use macro_rules_attribute::apply;

/// Bytes past the row that `unpack` may scribble on. Copies of fixed size are far cheaper than exact ones.
pub const SLACK: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Exact,
    /// The runs ended early. The rest of the row is zero.
    Short,
    /// The runs went on past the row. The row itself is whole.
    Long,
}

/// WebAssembly makes a call of every copy or fill that is longer than a word, so there they go by words.
const BY_WORDS: bool = cfg!(target_arch = "wasm32");

#[inline(always)]
fn copy<const N: usize>(to: &mut [u8], from: &[u8]) {
    if !BY_WORDS {
        return to[..N].copy_from_slice(&from[..N]);
    }
    let words = to[..N].as_chunks_mut::<16>().0.iter_mut().zip(from[..N].as_chunks().0);
    words.for_each(|(to, from)| *to = u128::from_ne_bytes(*from).to_ne_bytes());
}

#[inline(always)]
fn fill<const N: usize>(to: &mut [u8], byte: u8) {
    if !BY_WORDS {
        return to[..N].fill(byte);
    }
    to[..N].as_chunks_mut().0.fill((u64::from(byte) * ONES).to_ne_bytes());
}

/// Unpacks `packed[..len]` into `row[..width]`. It is fastest when both have `SLACK` bytes to spare.
#[apply(simd)]
pub fn unpack(packed: &[u8], len: usize, row: &mut [u8], width: usize) -> Fit {
    let len = len.min(packed.len());
    let (mut from, mut to) = (0, 0);
    while from < len && to < width {
        let (Some(source), Some(target)) = (packed.get(from..from + SLACK + 1), row.get_mut(to..to + SLACK)) else {
            break;
        };
        let header = usize::from(source[0]);
        if header < 128 {
            if from + header + 2 > len {
                break;
            }
            copy::<32>(target, &source[1..]);
            if header >= 32 {
                copy::<96>(&mut target[32..], &source[33..]);
            }
            from += header + 2;
            to += header + 1;
        } else if header > 128 && from + 2 <= len {
            fill::<32>(target, source[1]);
            if header < 257 - 32 {
                fill::<96>(&mut target[32..], source[1]);
            }
            from += 2;
            to += 257 - header;
        } else {
            from += 1;
        }
    }
    if to > width { Fit::Long } else { unpack_exactly(&packed[from..len], &mut row[to..width]) }
}

pub(super) fn unpack_exactly(mut packed: &[u8], mut row: &mut [u8]) -> Fit {
    while !row.is_empty() {
        let (run, taken) = match *packed {
            [header @ 0..=127, ref rest @ ..] => {
                let literal = &rest[..rest.len().min(usize::from(header) + 1)];
                let kept = literal.len().min(row.len());
                row[..kept].copy_from_slice(&literal[..kept]);
                (literal.len(), literal.len() + 1)
            }
            [header @ 129..=255, value, ..] => {
                let run = 257 - usize::from(header);
                let kept = run.min(row.len());
                row[..kept].fill(value);
                (run, 2)
            }
            [_, ..] => (0, 1),
            [] => {
                row.fill(0);
                return Fit::Short;
            }
        };
        let Some(rest) = row.get_mut(run..) else { return Fit::Long };
        (row, packed) = (rest, &packed[taken..]);
    }
    // Some writers pad a row with one byte, or with no-op headers.
    if packed.len() <= 1 || packed.iter().all(|byte| matches!(byte, 0 | 128)) { Fit::Exact } else { Fit::Long }
}

const ONES: u64 = u64::MAX / 255;

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> Option<u64> {
    bytes.get(at..)?.first_chunk().copied().map(u64::from_le_bytes)
}

/// How many bytes are like the first.
#[inline(always)]
fn run_length(bytes: &[u8], first: u8) -> usize {
    let mut at = 0;
    while let Some(differs) = word(bytes, at).map(|word| word ^ (ONES * u64::from(first))) {
        if differs != 0 {
            return at + differs.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at + bytes[at..].iter().take_while(|byte| **byte == first).count()
}

/// How many bytes come before three that are alike.
#[inline(always)]
fn literal_length(bytes: &[u8]) -> usize {
    let mut at = 0;
    while let (Some(own), Some(next), Some(third)) = (word(bytes, at), word(bytes, at + 1), word(bytes, at + 2)) {
        let differs = (own ^ next) | (own ^ third);
        let zeros = differs.wrapping_sub(ONES) & !differs & (ONES * 0x80);
        if zeros != 0 {
            return at + zeros.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    bytes[at..]
        .windows(3)
        .position(|next| next[0] == next[1] && next[1] == next[2])
        .map_or(bytes.len(), |more| at + more)
}

pub fn pack(mut row: &[u8], out: &mut Vec<u8>) {
    while let Some(&first) = row.first() {
        let reach = &row[..row.len().min(128)];
        let mut taken = run_length(reach, first);
        if taken >= 3 {
            out.extend_from_slice(&[(257 - taken) as u8, first]);
        } else {
            taken = literal_length(reach);
            out.push((taken - 1) as u8);
            out.extend_from_slice(&reach[..taken]);
        }
        row = &row[taken..];
    }
}

/// Gives the packed row from `start` on an even length, by cutting the first byte off a literal. Runs and single
/// literals take two bytes, so an odd row has a longer literal.
pub fn make_even(out: &mut Vec<u8>, start: usize) {
    if (out.len() - start).is_multiple_of(2) {
        return;
    }
    if let Some(at) = (start..out.len()).step_by(2).find(|at| (1..128).contains(&out[*at])) {
        out.insert(at + 2, out[at] - 1);
        out[at] = 0;
    }
}

/// The most bytes that `pack` and `make_even` can make of a row.
pub fn worst_case(width: usize) -> usize {
    width + width.div_ceil(128) + 2
}
