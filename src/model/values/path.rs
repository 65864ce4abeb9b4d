//! "Path resource format": Bézier paths in 26-byte records, whose points are shares of the canvas.

use super::Point;
use super::slot::check;
use crate::base::{Job, Result, value};
use crate::format::{Cursor, Header, Put};
use macro_rules_attribute::apply;

const RECORD: usize = 26;
/// In sides of the canvas.
const REACH: f64 = 127.0;
const ONE: f64 = (1 << 24) as f64;

/// A point on a path, in pixels.
#[apply(value)]
#[derive(Copy)]
pub struct Knot {
    /// The point that the path goes through.
    pub anchor: Point,
    /// The control point of the curve that arrives. Without one, it is the anchor.
    pub before: Option<Point>,
    /// The control point of the curve that leaves. Without one, it is the anchor.
    pub after: Option<Point>,
    /// Whether the two control points move together.
    #[serde(default)]
    pub linked: bool,
}

/// How a subpath joins the area so far. `'continue'` makes one shape with the subpath before, as a letter's hole does.
#[apply(value)]
#[derive(Copy, Default, Eq)]
pub enum PathOperation {
    Continue = -1,
    Exclude = 0,
    #[default]
    Combine = 1,
    Subtract = 2,
    Intersect = 3,
}

/// Which parts of a shape that crosses itself are inside.
#[apply(value)]
#[derive(Copy, Default, Eq)]
pub enum FillRule {
    #[default]
    EvenOdd,
    NonZero,
}

/// One run of curves.
#[apply(value)]
#[serde(default)]
pub struct Subpath {
    /// Whether the last knot leads back to the first.
    pub closed: bool,
    /// How it joins the subpaths before it.
    pub operation: PathOperation,
    /// Which parts are inside. A subpath that continues a shape follows the rule of that shape's first.
    pub fill_rule: FillRule,
    /// The points, in order.
    pub knots: Vec<Knot>,
}

impl Default for Subpath {
    fn default() -> Self {
        Self { closed: true, operation: PathOperation::Combine, fill_rule: FillRule::EvenOdd, knots: Vec::new() }
    }
}

#[derive(Clone, Default)]
pub struct Path {
    pub subpaths: Vec<Subpath>,
    /// With no subpaths, the path covers everything.
    pub starts_filled: bool,
}

fn is_knot(selector: u16) -> bool {
    matches!(selector, 1 | 2 | 4 | 5)
}

impl Path {
    pub fn read(job: &Job, cursor: &mut Cursor, header: &Header) -> Result<Self> {
        let _lease = job.lease(cursor.remaining() as u64 * 8, "A path")?;
        let point = |record: &mut Cursor| -> Result<Point> {
            let (y, x) = (f64::from(record.i32()?) / ONE, f64::from(record.i32()?) / ONE);
            Ok(Point { x: x * f64::from(header.width), y: y * f64::from(header.height) })
        };
        let mut path = Self::default();
        while let Ok(mut record) = cursor.part(RECORD) {
            match record.u16()? {
                selector @ (0 | 3) => {
                    let [_knots, operation, flags] = record.several(Cursor::i16)?;
                    use PathOperation::*;
                    let known = [Exclude, Combine, Subtract, Intersect].into_iter().find(|op| *op as i16 == operation);
                    path.subpaths.push(Subpath {
                        closed: selector == 0,
                        operation: known.unwrap_or(Continue),
                        fill_rule: if flags & 2 == 0 { FillRule::EvenOdd } else { FillRule::NonZero },
                        knots: Vec::new(),
                    });
                }
                selector if is_knot(selector) => {
                    let (before, anchor, after) = (point(&mut record)?, point(&mut record)?, point(&mut record)?);
                    let subpath = path.subpaths.last_mut().ok_or_else(|| record.corrupt("A knot has no subpath"))?;
                    subpath.knots.push(Knot {
                        anchor,
                        before: Some(before),
                        after: Some(after),
                        linked: selector % 3 == 1,
                    });
                }
                8 => path.starts_filled = record.u16()? == 1,
                _ => {}
            }
        }
        Ok(path)
    }

    pub fn write(&self, out: &mut Vec<u8>, header: &Header) -> Result<()> {
        out.u16(6).raw(&[0; 24]).u16(8).u16(self.starts_filled.into()).raw(&[0; 22]);
        let mut shape = 0;
        for (index, subpath) in self.subpaths.iter().enumerate() {
            let count = check("the number of knots", subpath.knots.len(), 0..=u16::MAX.into())?;
            shape += u32::from(index > 0 && subpath.operation != PathOperation::Continue);
            let first = if subpath.closed { 0 } else { 3 };
            out.u16(first).u16(count as u16).i16(subpath.operation as i16);
            let flags = match (subpath.operation, subpath.fill_rule) {
                (PathOperation::Continue, _) if index > 0 => 0,
                (_, FillRule::EvenOdd) => 1,
                (_, FillRule::NonZero) => 2,
            };
            out.u16(flags).u32(0).u32(shape).raw(&[0; 10]);
            for knot in &subpath.knots {
                out.u16(first + if knot.linked { 1 } else { 2 });
                for point in [knot.before, Some(knot.anchor), knot.after].map(|point| point.unwrap_or(knot.anchor)) {
                    out.i32(fixed(point.y, header.height)?).i32(fixed(point.x, header.width)?);
                }
            }
        }
        Ok(())
    }

    /// The shapes that stored records make up, by the numbers that live shapes refer to them by.
    pub fn shape_numbers(records: &[u8]) -> impl Iterator<Item = i32> {
        let heads = records.as_chunks::<RECORD>().0.iter().filter(|record| matches!(record, [0, 0 | 3, ..]));
        heads.map(|head| i32::from_be_bytes([head[12], head[13], head[14], head[15]]))
    }

    /// Takes the fill rule off each stored subpath that continues a shape, since Photoshop never gives it one.
    pub fn clear_continuation_flags(records: &mut [u8]) {
        let heads = records.as_chunks_mut::<RECORD>().0.iter_mut().filter(|record| matches!(record, [0, 0 | 3, ..]));
        heads.skip(1).filter(|head| head[4..6] == [0xff; 2]).for_each(|head| head[6..8].fill(0));
    }

    /// Moves the knots of stored records from one canvas to another, and leaves all else in them as it is.
    /// One that goes too far from a new canvas stops short, which `false` tells. On the same canvas that is an error.
    pub fn move_records(records: &mut [u8], transform: kurbo::Affine, [from, to]: [&Header; 2]) -> Result<bool> {
        let (mut is_whole, may_stop) = (true, from.canvas() != to.canvas());
        for record in
            records.as_chunks_mut::<RECORD>().0.iter_mut().filter(|it| is_knot(u16::from_be_bytes([it[0], it[1]])))
        {
            for [y, x] in record[2..].as_chunks_mut::<4>().0.as_chunks_mut::<2>().0 {
                let pixels =
                    |number: &[u8; 4], side: u32| f64::from(i32::from_be_bytes(*number)) / ONE * f64::from(side);
                let moved = transform * kurbo::Point::new(pixels(x, from.width), pixels(y, from.height));
                for (number, at, side) in [(x, moved.x, to.width), (y, moved.y, to.height)] {
                    let near = if may_stop { at.clamp(-REACH * f64::from(side), REACH * f64::from(side)) } else { at };
                    (*number, is_whole) = (fixed(near, side)?.to_be_bytes(), is_whole && near == at);
                }
            }
        }
        Ok(is_whole)
    }
}

fn fixed(pixels: f64, side: u32) -> Result<i32> {
    let reach = REACH * f64::from(side);
    Ok((check("a path's coordinate", pixels, -reach..=reach)? / f64::from(side) * ONE).round() as i32)
}

impl Subpath {
    pub fn curve(&self) -> kurbo::BezPath {
        let mut curve = kurbo::BezPath::new();
        let Some(first) = self.knots.first() else { return curve };
        curve.move_to(first.anchor);
        for (from, to) in self.knots.iter().zip(self.knots[1..].iter().chain(self.closed.then_some(first))) {
            let (leaving, arriving) = (from.after.unwrap_or(from.anchor), to.before.unwrap_or(to.anchor));
            if leaving == from.anchor && arriving == to.anchor {
                curve.line_to(to.anchor);
            } else {
                curve.curve_to(leaving, arriving, to.anchor);
            }
        }
        if self.closed {
            curve.close_path();
        }
        curve
    }
}
