//! A new smart object.

use super::{ContentsOptions, Fit, Interpolation, Source, filters};
use crate::base::{Error, Job, Result};
use crate::edit::{Change, Parts, Place};
use crate::format::Put;
use crate::format::descriptor::{Descriptor, Value};
use crate::model::filters::{DisplacementMap, FilterDraft};
use crate::model::linked::{LinkedFile, fresh_id};
use crate::model::smart_object::{Orientation, Warp, WarpMesh, WarpStyle};
use crate::model::values::slot::check;
use crate::model::{Document, NodeId, values};
use crate::raster::warp::{Envelope, Projection};
use kurbo::{Point, Rect, Size};

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct NewSmartObject {
    corners: Option<[values::Point; 4]>,
    /// Without corners, the contents keep their own size from here.
    left: Option<f64>,
    top: Option<f64>,
    warp: Option<WarpDraft>,
    filters: Vec<FilterDraft>,
}

#[derive(Default, serde::Deserialize)]
#[serde(rename_all = "camelCase", default, deny_unknown_fields)]
struct WarpDraft {
    style: Option<WarpStyle>,
    bend: Option<f64>,
    horizontal_distortion: f64,
    vertical_distortion: f64,
    orientation: Option<Orientation>,
    /// As shares of the frame.
    points: Option<[values::Point; 16]>,
}

fn custom(points: impl Iterator<Item = Point>) -> Warp {
    let points = points.map(|Point { x, y }| values::Point { x, y }).collect();
    let mesh = WarpMesh { columns: 4, rows: 4, points, column_edges: Vec::new(), row_edges: Vec::new() };
    Warp { mesh: Some(mesh), ..Warp::preset(WarpStyle::Custom, 0.0) }
}

impl WarpDraft {
    /// The warp, and the box of its control points.
    fn over(&self, whole: Rect) -> Result<(Warp, Rect)> {
        let amount = |name, amount| check(name, amount, -100.0..=100.0);
        let warp = match (self.points, self.style) {
            (Some(points), None | Some(WarpStyle::Custom)) => {
                points.iter().try_for_each(|at| check("points", at.x.abs().max(at.y.abs()), 0.0..=100.0).map(drop))?;
                custom(points.into_iter().map(|at| Point::new(at.x * whole.x1, at.y * whole.y1)))
            }
            (None, Some(style)) if !matches!(style, WarpStyle::Custom | WarpStyle::Cylinder) => Warp {
                horizontal_distortion: amount("horizontalDistortion", self.horizontal_distortion)?,
                vertical_distortion: amount("verticalDistortion", self.vertical_distortion)?,
                orientation: self.orientation.unwrap_or(Orientation::Horizontal),
                ..Warp::preset(style, amount("bend", self.bend.unwrap_or(50.0))?)
            },
            _ => return Err(Error::out_of_range("Expected the style of a preset, or else points")),
        };
        let envelope = Envelope::new(&warp, whole)?;
        // The corners of these would depend on how many points Photoshop gives their net, so they are stored as a mesh.
        let is_baked = matches!(warp.style, WarpStyle::Wave | WarpStyle::Inflate | WarpStyle::Squeeze);
        let warp = if is_baked { custom(envelope.points.iter().copied()) } else { warp };
        Envelope::new(&warp, whole).map(|envelope| (warp, envelope.hull))
    }
}

fn describe_warp(warp: &Warp, size: Size) -> Descriptor {
    let edges = [("Top ", 0.0), ("Left", 0.0), ("Btom", size.height), ("Rght", size.width)].into_iter();
    let bounds = edges.fold(Descriptor::new("classFloatRect"), |all, (key, edge)| all.with(key, Value::Double(edge)));
    let all = warp
        .describe()
        .with("bounds", Value::Object(bounds))
        .with("uOrder", Value::Integer(4))
        .with("vOrder", Value::Integer(4));
    let Some(mesh) = &warp.mesh else { return all };
    let axis = |along: fn(&values::Point) -> f64| Value::Units(*b"#Pxl", mesh.points.iter().map(along).collect());
    let points = Descriptor::new("rationalPoint").with("Hrzn", axis(|at| at.x)).with("Vrtc", axis(|at| at.y));
    all.with(
        "customEnvelopeWarp",
        Value::Object(Descriptor::new("customEnvelopeWarp").with("meshPoints", Value::Objects(16, points))),
    )
}

/// The `PlLd` and `SoLd` blocks.
fn blocks(id: &str, corners: [Point; 4], warp: Descriptor, size: Size, resolution: f64) -> [Vec<u8>; 2] {
    const RASTER: i32 = 2;
    const SMOOTH: i32 = 16;
    let [a, b, c, d] = corners;
    // `Trnf` is the parallelogram that lies nearest.
    let skew = ((a - b) + (c - d)) / 4.0;
    let numbers = |corners: [Point; 4]| corners.into_iter().flat_map(|at| [at.x, at.y]);
    let affine = [a - skew, b + skew, c - skew, d + skew];
    let no_time = || {
        Value::Object(
            Descriptor::new("null").with("numerator", Value::Integer(0)).with("denominator", Value::Integer(600)),
        )
    };
    let sides =
        Descriptor::new("Pnt ").with("Wdth", Value::Double(size.width)).with("Hght", Value::Double(size.height));
    let comp = Descriptor::new("null").with("compID", Value::Integer(-1)).with("originalCompID", Value::Integer(-1));
    let mut old = b"plcL\0\0\0\x03".to_vec();
    numbers(affine).fold(old.pascal(id.as_bytes(), 1).i32(1).i32(1).i32(SMOOTH).i32(RASTER), Put::f64).u32(0);
    warp.write(&mut old);
    let placed = Descriptor::new("null")
        .with("Idnt", Value::text(id))
        .with("placed", Value::text(&fresh_id()))
        .with("PgNm", Value::Integer(1))
        .with("totalPages", Value::Integer(1))
        .with("frameStep", no_time())
        .with("duration", no_time())
        .with("frameCount", Value::Integer(1))
        .with("Annt", Value::Integer(SMOOTH))
        .with("Type", Value::Integer(RASTER))
        .with("Trnf", Value::List(numbers(affine).map(Value::Double).collect()))
        .with("nonAffineTransform", Value::List(numbers(corners).map(Value::Double).collect()))
        .with("warp", Value::Object(warp))
        .with("Sz  ", Value::Object(sides))
        .with("Rslt", Value::Unit(*b"#Rsl", resolution))
        .with("comp", Value::Integer(-1))
        .with("compInfo", Value::Object(comp));
    [old, placed.to_bytes(b"soLD\0\0\0\x04")]
}

fn corners_of(rect: Rect) -> [Point; 4] {
    [(rect.x0, rect.y0), (rect.x1, rect.y0), (rect.x1, rect.y1), (rect.x0, rect.y1)].map(Point::from)
}

impl NewSmartObject {
    /// Where contents of this size go if no corners are given: as Photoshop places them, unless a corner is.
    fn own_frame(&self, size: Size, page: Rect) -> Rect {
        if self.left.or(self.top).is_some() {
            return Rect::from_origin_size((self.left.unwrap_or(0.0), self.top.unwrap_or(0.0)), size);
        }
        let size = size * (page.width() / size.width).min(page.height() / size.height).min(1.0);
        Rect::from_origin_size((page.center() - size.to_vec2() / 2.0).floor(), size)
    }
}

impl Document {
    pub fn add_smart_object(
        &mut self,
        job: &Job,
        (place, change, parts): (Place, &Change, &Parts),
        (source, map): (Source, Option<DisplacementMap>),
        (new, options): (&NewSmartObject, &ContentsOptions),
    ) -> Result<NodeId> {
        let id = self.add_layer(job, place, change, parts, |_| Ok(()))?;
        let given = new.corners.map(|corners| corners.map(Point::from));
        let shape = given.map(|[a, b, c, d]| (a.distance(b) + d.distance(c)) / (a.distance(d) + b.distance(c)));
        let is_flat = given.is_some_and(|[a, b, c, d]| (c - a).cross(d - b).abs() < 1e-6);
        if is_flat || given.is_some_and(|corners| Projection::onto(corners).is_err()) {
            return Err(Error::out_of_range("Expected corners that make a convex shape"));
        }
        let cropped = |[width, height]: [usize; 2]| {
            let frame = super::fit::Frame::shaped(shape.filter(|_| options.fit == Fit::Cover)?);
            Fit::Cover.size(frame, width, height).map(Into::into)
        };
        let (mut artwork, file) = source.load(job, self, cropped)?;
        let size = Size::new(artwork.size[0] as f64, artwork.size[1] as f64);
        let frame = Projection::onto(given.unwrap_or(corners_of(new.own_frame(size, self.page_of(job, id)?.real()))))?;
        // To be contained, the contents take a smaller frame. So the file is embedded whole, and stays editable.
        let spare = shape.filter(|_| options.fit == Fit::Contain).map_or(1.0, |shape| shape * size.height / size.width);
        let used = Rect::from_center_size((0.5, 0.5), ((1.0 / spare).min(1.0), spare.min(1.0)));
        let warped =
            new.warp.as_ref().map(|warp| warp.over(size.to_rect())).transpose().map_err(|error| error.under("warp"))?;
        let (warp, hull) = warped.unwrap_or((Warp::preset(WarpStyle::None, 0.0), size.to_rect()));
        let corners = corners_of(hull).map(|at| {
            frame.at(used.x0 + used.width() * at.x / size.width, used.y0 + used.height() * at.y / size.height)
        });

        let (mut record, file_id) = (self.editable(id)?, fresh_id());
        let [old, placed] = blocks(&file_id, corners, describe_warp(&warp, size), size, file.resolution);
        record.set_block(b"PlLd", old);
        record.set_block(b"SoLd", placed);
        filters::store(job, &mut record, &new.filters, map)?;
        let is_hard = options.interpolation == Some(Interpolation::Nearest);
        let file = file.linked(file_id, options.name.as_deref().unwrap_or("Contents"));
        self.linked_files.push(LinkedFile { is_hard: Some(is_hard), ..file });
        self.redraw(job, (id, record), is_hard, Some(&mut artwork)).map(|()| id)
    }
}
