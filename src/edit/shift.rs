//! Moves one record, with everything in it that has a place on the canvas.

use crate::base::{Job, Rect, Result};
use crate::format::descriptor::{Descriptor, Value};
use crate::format::mask::MaskRecord;
use crate::format::{Block, Header, LayerRecord, Put};
use crate::model::LayerKind;
use crate::model::comps::{COMPS, find_item, offset_of};
use crate::model::values::Point;
use crate::model::values::path::Path;
use crate::model::values::slot::check;

const FARTHEST: i64 = Rect::REACH as i64 / 2;

pub fn shift(job: &Job, record: &LayerRecord, header: &Header, dx: i32, dy: i32) -> Result<LayerRecord> {
    let moved = |bounds: Rect| -> Result<Rect> {
        for (edge, by) in [(bounds.left, dx), (bounds.top, dy)] {
            check("a position", i64::from(edge) + i64::from(by), -FARTHEST..=FARTHEST)?;
        }
        Ok(if bounds == Rect::default() { bounds } else { bounds.shift(dx, dy) })
    };
    let mut record = record.clone();
    // A fill covers the canvas wherever its mask goes.
    if LayerKind::of(&record) != LayerKind::Fill {
        record.bounds = moved(record.bounds)?;
    }
    if let Some(mut masks) = MaskRecord::read(&record)? {
        for mask in std::iter::once(&mut masks.first).chain(&mut masks.second) {
            mask.bounds = moved(mask.bounds)?;
        }
        masks.write(&mut record);
    }
    for block in &mut record.blocks {
        if let Some(data) = shift_block(job, block, header, dx, dy)? {
            *block = Block::new(block.key, data);
        }
    }
    let lag = &mut record.cache_lag;
    (lag.dx, lag.dy) = (lag.dx.saturating_add(dx), lag.dy.saturating_add(dy));
    hold_positions(job, &mut record, dx, dy)?;
    Ok(record)
}

fn shift_block(job: &Job, block: &Block, header: &Header, dx: i32, dy: i32) -> Result<Option<Vec<u8>>> {
    let (old, by) = (block.cursor().rest(), [f64::from(dx), f64::from(dy)]);
    // `count` doubles from `start` on, which are x and y in turn.
    let doubles = |start: usize, count: usize| {
        let mut data = old.to_vec();
        let numbers = data.get_mut(start..).unwrap_or_default().as_chunks_mut::<8>().0.iter_mut().take(count);
        numbers
            .zip(by.into_iter().cycle())
            .for_each(|(bytes, by)| *bytes = (f64::from_be_bytes(*bytes) + by).to_be_bytes());
        data
    };
    let descriptor = |prefix: usize, shift: &dyn Fn(&mut Descriptor)| -> Result<Vec<u8>> {
        let mut cursor = block.cursor();
        let (prefix, mut descriptor) = (cursor.take(prefix)?, Descriptor::read(job, &mut cursor)?);
        shift(&mut descriptor);
        Ok(descriptor.to_bytes(prefix))
    };
    Ok(Some(match &block.key {
        b"fxrp" => doubles(0, 2),
        b"TySh" | b"tySh" => doubles(2 + 4 * 8, 2),
        b"PlLd" | b"plLd" => doubles(9 + usize::from(old.get(8).copied().unwrap_or(0)) + 16, 8),
        b"SoLd" | b"SoLE" => descriptor(8, &|placed| {
            for key in ["Trnf", "nonAffineTransform"] {
                placed.list_mut(key).iter_mut().zip(by.into_iter().cycle()).for_each(|(number, by)| number.add(by));
            }
        })?,
        b"vogk" => descriptor(4, &|shapes| shift_geometry(shapes, by))?,
        b"artb" | b"artd" | b"abdd" => descriptor(0, &|artboard| shift_geometry(artboard, by))?,
        b"vmsk" | b"vsms" => {
            let mut data = old.to_vec();
            Path::shift_records(data.get_mut(8..).unwrap_or_default(), dx, dy, header)?;
            data
        }
        _ => return Ok(None),
    }))
}

/// Moves every point, rectangle and transform in a descriptor.
fn shift_geometry(descriptor: &mut Descriptor, by: [f64; 2]) {
    for (key, value) in &mut descriptor.items {
        match (&key.bytes[..], value) {
            (b"Hrzn" | b"Left" | b"Rght" | b"tx", number) => number.add(by[0]),
            (b"Vrtc" | b"Top " | b"Btom" | b"ty", number) => number.add(by[1]),
            (_, Value::List(items)) => {
                items.iter_mut().filter_map(Value::object_mut).for_each(|item| shift_geometry(item, by))
            }
            (_, other) => other.object_mut().into_iter().for_each(|object| shift_geometry(object, by)),
        }
    }
}

/// Keeps a layer where each comp had it, after the layer itself has moved.
fn hold_positions(job: &Job, record: &mut LayerRecord, dx: i32, dy: i32) -> Result<()> {
    let Some((data, whole)) = find_item(record, COMPS.item)? else { return Ok(()) };
    let (mut list, mut offset) = (Descriptor::read(job, &mut { data })?, Point::default());
    for entry in list.list_mut(COMPS.entries).iter_mut().filter_map(Value::object_mut) {
        offset = offset_of(entry).unwrap_or(offset);
        // Comp 0 is the document's own state, which does move.
        let (dx, dy) = if entry.numbers(COMPS.ids) == [0.0] { (0, 0) } else { (dx, dy) };
        let held = |at: f64, moved: i32| Value::Integer((at as i32).saturating_sub(moved));
        entry.set(
            "Ofst",
            Value::Object(Descriptor::new("null").with("Hrzn", held(offset.x, dx)).with("Vrtc", held(offset.y, dy))),
        );
    }
    let (mut item, mut out) = (list.to_bytes(&[]), whole[..data.position() - 4].to_vec());
    item.padding(item.len(), 4);
    out.counted(&item).raw(&whole[data.position() + data.remaining()..]);
    record.set_block(b"shmd", out);
    Ok(())
}
