//! An affine transform of layers, and what it does to the geometry in their blocks.

use crate::base::{Error, Job, Result};
use crate::format::descriptor::{Descriptor, Value};
use crate::format::{Block, Header, LayerRecord};
use crate::model::mask::LIVE_KEYS;
use crate::model::values::path::Path;
use crate::raster::carry::is_upright;
use kurbo::{Affine, Point, Vec2};

#[derive(Clone, Copy)]
pub struct Motion {
    pub transform: Affine,
    /// The canvas before and after. Paths are stored as shares of it.
    pub from: Header,
    pub to: Header,
    /// The whole document moves, with its comps, and not just some of its layers.
    pub is_of_canvas: bool,
}

impl Motion {
    pub fn on(header: &Header, transform: Affine) -> Self {
        Self { transform, from: *header, to: *header, is_of_canvas: false }
    }

    /// For lengths that have no direction.
    pub fn factor(self) -> f64 {
        self.transform.determinant().abs().sqrt()
    }

    /// For offsets, which do not move with the origin.
    pub fn linear(self) -> Affine {
        self.transform.with_translation(Vec2::ZERO)
    }

    pub fn move_path(self, job: &Job, records: &mut [u8]) -> Result<()> {
        match Path::move_records(records, self.transform, [&self.from, &self.to])? {
            true => Ok(()),
            false => job.warn(Error::unsupported(
                "a path reaches too far beyond the new canvas for a file to hold, and is cut short",
            )),
        }
    }

    pub fn move_blocks(self, job: &Job, record: &mut LayerRecord) -> Result<()> {
        if !is_upright(self.transform) {
            // A live shape's parameters would redraw the old outline.
            record.remove_blocks(&LIVE_KEYS);
        }
        for block in &mut record.blocks {
            if let Some(data) = self.moved_block(job, block)? {
                *block = Block::new(block.key, data);
            }
        }
        Ok(())
    }

    fn moved_block(self, job: &Job, block: &Block) -> Result<Option<Vec<u8>>> {
        let old = block.cursor().rest();
        // From `start` on, pairs of doubles go through these transforms in turn.
        let pairs = |start: usize, transforms: &[Affine]| {
            let mut data = old.to_vec();
            let numbers = data.get_mut(start..).unwrap_or_default().as_chunks_mut::<8>().0;
            for ([x, y], transform) in numbers.as_chunks_mut::<2>().0.iter_mut().zip(transforms) {
                let moved = *transform * Point::new(f64::from_be_bytes(*x), f64::from_be_bytes(*y));
                (*x, *y) = (moved.x.to_be_bytes(), moved.y.to_be_bytes());
            }
            data
        };
        let descriptor = |prefix: usize, change: &dyn Fn(&mut Descriptor)| -> Result<Vec<u8>> {
            let mut cursor = block.cursor();
            let (prefix, mut descriptor) = (cursor.take(prefix)?, Descriptor::read(job, &mut cursor)?);
            change(&mut descriptor);
            Ok(descriptor.to_bytes(prefix))
        };
        Ok(Some(match &block.key {
            b"fxrp" => pairs(0, &[self.transform]),
            b"TySh" | b"tySh" => pairs(2, &[self.linear(), self.linear(), self.transform]),
            b"PlLd" | b"plLd" => pairs(9 + usize::from(old.get(8).copied().unwrap_or(0)) + 16, &[self.transform; 4]),
            b"SoLd" | b"SoLE" => descriptor(8, &|placed| {
                for key in ["Trnf", "nonAffineTransform"] {
                    for [x, y] in placed.list_mut(key).as_chunks_mut::<2>().0 {
                        let moved = self.transform * Point::new(x.number().unwrap_or(0.0), y.number().unwrap_or(0.0));
                        x.map(|_| moved.x);
                        y.map(|_| moved.y);
                    }
                }
            })?,
            b"vogk" => descriptor(4, &|shapes| self.move_geometry(shapes))?,
            b"artb" | b"artd" | b"abdd" if !is_upright(self.transform) => {
                return Err(Error::out_of_range("Expected a transform that neither turns nor mirrors an artboard"));
            }
            b"artb" | b"artd" | b"abdd" => descriptor(0, &|artboard| {
                self.move_geometry(artboard);
                let edges = artboard.object_mut("artboardRect").into_iter().flat_map(|frame| &mut frame.items);
                edges.for_each(|(_, edge)| edge.map(f64::round));
            })?,
            b"vmsk" | b"vsms" => {
                let mut data = old.to_vec();
                self.move_path(job, data.get_mut(8..).unwrap_or_default())?;
                data
            }
            _ => return Ok(None),
        }))
    }

    /// Moves every point, rectangle and transform in a descriptor, upright.
    fn move_geometry(self, descriptor: &mut Descriptor) {
        let [across, _, _, down, left, top] = self.transform.as_coeffs();
        descriptor.walk(&mut |object| {
            for (key, value) in &mut object.items {
                match &key.bytes[..] {
                    b"Hrzn" | b"Left" | b"Rght" | b"tx" => value.map(|x| x * across + left),
                    b"Vrtc" | b"Top " | b"Btom" | b"ty" => value.map(|y| y * down + top),
                    b"topLeft" | b"topRight" | b"bottomLeft" | b"bottomRight" | b"keyOriginLineWeight" => {
                        value.map(|length| length * self.factor())
                    }
                    _ => {}
                }
            }
        });
    }

    /// Moves the point under a key by one of its transforms.
    pub fn move_point(object: &mut Descriptor, key: &str, transform: Affine) {
        let Some(point) = object.get_mut(key).and_then(Value::object_mut) else { return };
        let moved = transform * Point::new(point.number("Hrzn").unwrap_or(0.0), point.number("Vrtc").unwrap_or(0.0));
        point.map("Hrzn", |_| moved.x);
        point.map("Vrtc", |_| moved.y);
    }
}
