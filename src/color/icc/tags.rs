//! The tags of an ICC profile, versions 2 and 4, that say what its colours are. No other is looked at, so none can spoil it.

use super::grid::Grid;
use super::pipeline::{Curve, D50, Step};
use crate::color::{IDENTITY, invert};

type Signature = [u8; 4];

pub const GRAY: Signature = *b"GRAY";
pub const RGB: Signature = *b"RGB ";
pub const CMYK: Signature = *b"CMYK";
const LAB: Signature = *b"Lab ";
const XYZ: Signature = *b"XYZ ";

/// These bound what a stranger's profile takes, at 32 MB for a table. A press profile has under a million nodes.
const MOST_NODES: usize = 1 << 21;
const MOST_ENTRIES: usize = 1 << 16;
const MOST_TAGS: usize = 200;

#[derive(Clone, Copy)]
pub enum Intent {
    Perceptual,
    Colorimetric,
}

/// Bytes that are read from the front.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn at(bytes: &'a [u8], offset: usize) -> Option<Self> {
        bytes.get(offset..).map(Self)
    }

    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    fn short(&mut self) -> Option<usize> {
        self.array().map(|bytes| u16::from_be_bytes(bytes).into())
    }

    fn long(&mut self) -> Option<usize> {
        self.array().map(|bytes| u32::from_be_bytes(bytes) as usize)
    }

    fn fixed<const N: usize>(&mut self) -> Option<[f32; N]> {
        let words = self.0.split_off(..4 * N)?.as_chunks().0;
        Some(std::array::from_fn(|index| i32::from_be_bytes(words[index]) as f32 / 65536.0))
    }

    fn matrix(&mut self) -> Option<[[f32; 3]; 3]> {
        Some([self.fixed()?, self.fixed()?, self.fixed()?])
    }

    /// Numbers of one byte or of two, from 0 to 1.
    fn units(&mut self, count: usize, width: usize) -> Option<impl Iterator<Item = f32> + use<'a>> {
        let unit = |bytes: &[u8]| f32::from(u16::from_be_bytes([bytes[0], bytes[bytes.len() - 1]])) / 65535.0;
        Some(self.0.split_off(..count.checked_mul(width)?)?.chunks_exact(width).map(unit))
    }

    fn table(&mut self, entries: usize, width: usize) -> Option<Curve> {
        match entries {
            0 => Some(Curve::power(1.0)),
            2..=MOST_ENTRIES => Some(Curve::Table(self.units(entries, width)?.collect())),
            _ => None,
        }
    }

    fn curve(&mut self) -> Option<Curve> {
        let (kind, _reserved) = (self.array::<4>()?, self.long()?);
        match (&kind, self.long()?) {
            (b"curv", 1) => Some(Curve::power(self.short()? as f32 / 256.0)),
            (b"curv", entries) => self.table(entries, 2),
            (b"para", form) => {
                let mut given = [0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0];
                for number in &mut given[..*[1, 3, 4, 5, 7].get(form >> 16)?] {
                    [*number] = self.fixed()?;
                }
                let [gamma, a, b, c, d, e, f] = given;
                let (c, e) = if form >> 16 == 2 { (0.0, c) } else { (c, e) };
                Some(Curve::Formula { gamma, a, b, c, d, e, f })
            }
            _ => None,
        }
    }

    fn curves(mut self, count: usize) -> Option<Step> {
        let padded = |_| {
            let (before, curve) = (self.0.len(), self.curve()?);
            self.0 = self.0.get((before - self.0.len()).wrapping_neg() % 4..).unwrap_or_default();
            Some(curve)
        };
        (0..count).map(padded).collect::<Option<_>>().map(Step::Curves)
    }

    fn grid(&mut self, sizes: &[u8], outputs: usize, width: usize) -> Option<Step> {
        let sizes = Vec::from_iter(sizes.iter().copied().map(usize::from));
        let count = sizes.iter().try_fold(1usize, |count, size| count.checked_mul(*size));
        let count = count.filter(|count| *count <= MOST_NODES)?;
        let mut numbers = self.units(count * outputs, width)?;
        let node = |_| std::array::from_fn(|lane| if lane < outputs { numbers.next().unwrap_or(0.0) } else { 0.0 });
        Grid::new(sizes, (0..count).map(node).collect()).map(Step::Grid)
    }
}

fn channels(space: Signature) -> Option<usize> {
    match space {
        GRAY => Some(1),
        RGB | LAB | XYZ => Some(3),
        CMYK => Some(4),
        _ => None,
    }
}

/// `lut8Type` and `lut16Type`.
fn old_table(tag: &[u8], [inputs, outputs]: [usize; 2], width: usize) -> Option<Vec<Step>> {
    let (size, mut fields) = (*tag.get(10)?, Fields::at(tag, 12)?);
    let matrix = Some(fields.matrix()?).filter(|matrix| inputs == 3 && *matrix != IDENTITY).map(Step::matrix);
    let entries = if width == 1 { [256; 2] } else { [fields.short()?, fields.short()?] };
    let curves = |fields: &mut Fields, count: usize, entries: usize| {
        (0..count).map(|_| fields.table(entries, width)).collect::<Option<_>>().map(Step::Curves)
    };
    let first = curves(&mut fields, inputs, entries[0])?;
    let grid =
        if size == 0 && inputs == outputs { None } else { Some(fields.grid(&[size; 4][..inputs], outputs, width)?) };
    Some(matrix.into_iter().chain([first]).chain(grid).chain([curves(&mut fields, outputs, entries[1])?]).collect())
}

/// `lutAToBType`, and `lutBToAType`, which has the same parts in the other order.
fn new_table(tag: &[u8], [inputs, outputs]: [usize; 2], is_a_to_b: bool) -> Option<Vec<Step>> {
    let (a_side, b_side) = if is_a_to_b { (inputs, outputs) } else { (outputs, inputs) };
    let (mut offsets, mut steps) = (Fields::at(tag, 12)?, Vec::new());
    for part in ["B", "matrix", "M", "grid", "A"] {
        let offset = offsets.long()?;
        let mut fields = Fields::at(tag, offset)?;
        steps.push(match part {
            "grid" if offset == 0 && inputs != outputs => return None,
            _ if offset == 0 => continue,
            "matrix" => Step::Affine(fields.matrix()?, fields.fixed()?),
            "grid" => {
                let (sizes, [width, ..]) = (fields.array::<16>()?, fields.array::<4>()?);
                fields.grid(&sizes[..inputs], outputs, Some(width.into()).filter(|width| matches!(width, 1 | 2))?)?
            }
            _ => fields.curves(if part == "A" { a_side } else { b_side })?,
        });
    }
    if is_a_to_b {
        steps.reverse();
    }
    Some(steps)
}

/// The factors and offsets that take a table's numbers, from 0 to 1, to Lab or XYZ.
fn encoding(space: Signature, kind: &Signature) -> Option<([f32; 3], [f32; 3])> {
    let full = if kind == b"mft2" { 65535.0 / 65280.0 } else { 1.0 };
    match space {
        LAB => Some(([100.0 * full, 255.0 * full, 255.0 * full], [0.0, -128.0, -128.0])),
        XYZ => Some(([65535.0 / 32768.0; 3], [0.0; 3])),
        _ => None,
    }
}

/// Pipelines take and give a device's numbers from 0 to 1, or else XYZ.
pub struct Tags<'a> {
    bytes: &'a [u8],
    pub version: u8,
    pub class: Signature,
    pub space: Signature,
    /// The connecting space, or what a device link leads to.
    pub other_space: Signature,
}

impl<'a> Tags<'a> {
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let signature = |offset: usize| Fields::at(bytes, offset)?.array::<4>();
        signature(36).filter(|magic| magic == b"acsp")?;
        Some(Self {
            bytes,
            version: bytes[8],
            class: signature(12)?,
            space: signature(16)?,
            other_space: signature(20)?,
        })
    }

    pub fn find(&self, name: &Signature) -> Option<&'a [u8]> {
        let mut directory = Fields::at(self.bytes, 128)?;
        for _ in 0..directory.long()?.min(MOST_TAGS) {
            let (own, offset, len) = (directory.array::<4>()?, directory.long()?, directory.long()?);
            let tag = self.bytes.get(offset..).filter(|rest| own == *name && (1..=rest.len()).contains(&len));
            if tag.is_some() {
                // Some writers give a length that is too short, so the tag's own fields say where it ends.
                return tag;
            }
        }
        None
    }

    fn table(tag: &[u8], from: Signature, to: Signature) -> Option<Vec<Step>> {
        let (kind, counts) = (tag.first_chunk::<4>()?, [channels(from)?, channels(to)?]);
        tag.get(8..10).filter(|stored| *stored == counts.map(|count| count as u8))?;
        let mut table = match kind {
            b"mft1" => old_table(tag, counts, 1)?,
            b"mft2" => old_table(tag, counts, 2)?,
            b"mAB " | b"mBA " => new_table(tag, counts, kind == b"mAB ")?,
            _ => return None,
        };
        for step in &mut table {
            if let Step::Grid(grid) = step {
                grid.is_over_lab = from == LAB;
            }
        }
        let mut steps = Vec::from_iter((from == LAB).then_some(Step::XyzToLab));
        steps.extend(encoding(from, kind).map(|(factors, offsets)| {
            Step::scale(factors.map(f32::recip), [0, 1, 2].map(|axis| -offsets[axis] / factors[axis]))
        }));
        steps.extend(table);
        steps.extend(encoding(to, kind).map(|(factors, offsets)| Step::scale(factors, offsets)));
        steps.extend((to == LAB).then_some(Step::LabToXyz));
        Some(steps)
    }

    /// The table for an intent, or else the perceptual one.
    fn table_for(&self, [a, b, c]: [u8; 3], intent: Intent) -> Option<&'a [u8]> {
        self.find(&[a, b, c, b'0' + intent as u8]).or_else(|| self.find(&[a, b, c, b'0']))
    }

    pub fn curves(&self) -> Option<Vec<Curve>> {
        let names: &[&Signature] = match self.space {
            GRAY => &[b"kTRC"],
            RGB => &[b"rTRC", b"gTRC", b"bTRC"],
            _ => return None,
        };
        names.iter().map(|name| Fields(self.find(name)?).curve()).collect()
    }

    fn primaries(&self) -> Option<[[f32; 3]; 3]> {
        let column = |name: &Signature| Fields::at(self.find(name)?, 8)?.fixed::<3>();
        let columns = [column(b"rXYZ")?, column(b"gXYZ")?, column(b"bXYZ")?];
        Some([0, 1, 2].map(|row| columns.map(|column| column[row])))
    }

    pub fn connects(&self) -> bool {
        matches!(self.other_space, LAB | XYZ)
    }

    pub fn forward(&self, intent: Intent) -> Option<Vec<Step>> {
        if let Some(tag) = self.table_for(*b"A2B", intent) {
            return Self::table(tag, self.space, self.other_space);
        }
        let curves = Step::Curves(self.curves()?);
        Some(match (self.space, self.other_space) {
            (GRAY, LAB) => vec![curves, Step::scale([100.0, 0.0, 0.0], [0.0; 3]), Step::LabToXyz],
            (GRAY, _) => vec![curves, Step::matrix(D50.map(|white| [white, 0.0, 0.0]))],
            _ => vec![curves, Step::matrix(self.primaries()?)],
        })
    }

    pub fn backward(&self, intent: Intent) -> Option<Vec<Step>> {
        if let Some(tag) = self.table_for(*b"B2A", intent) {
            return Self::table(tag, self.other_space, self.space);
        }
        let curves = Step::Curves(self.curves()?.iter().map(Curve::inverse).collect());
        Some(match (self.space, self.other_space) {
            (GRAY, LAB) => vec![Step::XyzToLab, Step::scale([0.01, 0.0, 0.0], [0.0; 3]), curves],
            (GRAY, _) => vec![Step::matrix([[0.0, 1.0, 0.0]; 3]), curves],
            _ => {
                let inverse = Some(invert(&self.primaries()?));
                vec![
                    Step::matrix(inverse.filter(|it| it.as_flattened().iter().all(|number| number.is_finite()))?),
                    curves,
                ]
            }
        })
    }
}
