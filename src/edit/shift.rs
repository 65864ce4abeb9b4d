//! Moves one record, with everything in it that has a place on the canvas.

use super::reshape::Motion;
use crate::base::{Job, Rect, Result};
use crate::format::descriptor::{Descriptor, Value};
use crate::format::mask::MaskRecord;
use crate::format::{Header, LayerRecord};
use crate::model::LayerKind;
use crate::model::comps::{COMPS, offset_of};
use crate::model::values::Point;
use crate::model::values::slot::check;
use kurbo::Affine;

const FARTHEST: i64 = Rect::REACH as i64 / 2;

pub fn shift(job: &Job, old: &LayerRecord, header: &Header, dx: i32, dy: i32) -> Result<LayerRecord> {
    let mut record = old.clone();
    shift_pixels(&mut record, dx, dy)?;
    // A fill covers the canvas wherever its mask goes.
    if LayerKind::of(&record) == LayerKind::Fill {
        record.bounds = old.bounds;
    }
    Motion::on(header, Affine::translate((f64::from(dx), f64::from(dy)))).move_blocks(job, &mut record)?;
    hold_positions(job, &mut record, dx, dy)?;
    Ok(record)
}

/// Moves its pixels, those of its masks, and those in its filter cache.
pub(super) fn shift_pixels(record: &mut LayerRecord, dx: i32, dy: i32) -> Result<()> {
    let moved = |bounds: Rect| -> Result<Rect> {
        for (edge, by) in [(bounds.left, dx), (bounds.top, dy)] {
            check("a position", i64::from(edge) + i64::from(by), -FARTHEST..=FARTHEST)?;
        }
        Ok(if bounds == Rect::default() { bounds } else { bounds.shift(dx, dy) })
    };
    record.bounds = moved(record.bounds)?;
    if let Some(mut masks) = MaskRecord::read(record)? {
        for mask in std::iter::once(&mut masks.first).chain(&mut masks.second) {
            mask.bounds = moved(mask.bounds)?;
        }
        masks.write(record);
    }
    let cache = &mut record.cache_edits;
    (cache.dx, cache.dy) = (cache.dx.saturating_add(dx), cache.dy.saturating_add(dy));
    Ok(())
}

/// Keeps a layer where each comp had it, after the layer itself has moved.
fn hold_positions(job: &Job, record: &mut LayerRecord, dx: i32, dy: i32) -> Result<()> {
    let Some(mut list) = COMPS.read(job, record)? else { return Ok(()) };
    let mut offset = Point::default();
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
    COMPS.write(record, Some(&list))
}
