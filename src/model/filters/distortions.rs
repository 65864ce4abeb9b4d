//! The filters that move pixels by a map or a mesh. Unlike the rest of the file, their raw data is little-endian.

use crate::base::Buffer;
use crate::format::Cursor;
use crate::model::values::Point;
use crate::model::values::slot::prelude::*;
use bytes::Bytes;

fn malformed() -> Error {
    Error::unsupported("its mesh cannot be read")
}

fn word(cursor: &mut Cursor) -> Result<u32> {
    cursor.array().map(u32::from_le_bytes)
}

fn float(cursor: &mut Cursor) -> Result<f32> {
    Some(f32::from_bits(word(cursor)?)).filter(|number| number.abs() < 1e8).ok_or_else(malformed)
}

keyed! {
    /// How a displacement map covers the canvas.
    pub enum MapFit("DspM") { Stretch = "StrF" | "stretchToFit", Tile = "Tile" | "tile", }
}

keyed! {
    /// What is read beyond the canvas.
    pub enum UndefinedAreas("UndA") { Repeat = "RptE" | "repeatEdgePixels", Wrap = "WrpA" | "wrapAround", }
}

described! {
    /// Displace. At a scale of 100, black in the map moves a pixel right or down by 128, and white left or up.
    pub struct Displace("Dspl") {
        /// From -999 to 999.
        horizontal_scale: f64 = 10.0 => whole("HrzS", -999.0, 999.0);
        /// From -999 to 999.
        vertical_scale: f64 = 10.0 => whole("VrtS", -999.0, 999.0);
        /// How the map covers the canvas.
        fit: MapFit = MapFit::Stretch => At("DspM");
        /// What is read beyond the canvas.
        undefined_areas: UndefinedAreas = UndefinedAreas::Repeat => At("UndA");
    }
}

#[derive(Clone)]
pub struct DisplacementMap {
    pub size: [usize; 2],
    /// The levels for across, and for down.
    pub planes: [Bytes; 2],
}

impl DisplacementMap {
    const TWO_PLANES: u16 = 3;
    /// Readers expect a path beside an embedded map. This one is empty: its signature, size and length, and a zero.
    const NO_PATH: &[u8] = b"txtu\x0e\0\0\0\x01\0\0\0\0\0";

    pub fn has_own_file(settings: &Descriptor) -> bool {
        settings.get("DspF").is_some() && settings.data("DspF").is_none_or(|(path, _)| path[..] != *Self::NO_PATH)
    }

    pub fn embedded_in(settings: &Descriptor) -> Option<Self> {
        let mut cursor = Cursor::new(settings.data("DspD")?.0, 0);
        let [height, width] = cursor.several(word).ok()?.map(|side| side as usize);
        let len = width.checked_mul(height).filter(|len| *len > 0)?;
        cursor.array().ok().filter(|mode| u16::from_le_bytes(*mode) == Self::TWO_PLANES)?;
        Some(Self { size: [width, height], planes: [cursor.bytes(len).ok()?, cursor.bytes(len).ok()?] })
    }

    /// As a layer's record holds it.
    pub fn into_parts(self) -> ([usize; 2], [Bytes; 2]) {
        (self.size, self.planes)
    }

    pub fn embed_in(&self, settings: &mut Descriptor) {
        let [width, height] = self.size.map(|side| (side as u32).to_le_bytes());
        let data = [&height[..], &width, &Self::TWO_PLANES.to_le_bytes(), &self.planes[0], &self.planes[1]].concat();
        settings.set("DspF", Value::Data(*b"Pth ", Self::NO_PATH.to_vec().into(), 0));
        settings.set("EmbF", Value::Bool(true));
        settings.set("DspD", Value::data(data));
    }
}

/// Where the smart object's corners were when a mesh was laid on it.
fn corners_in(settings: &Descriptor) -> Option<[Point; 4]> {
    let corner = |index| {
        Some(Point { x: settings.number(&format!("PuX{index}"))?, y: settings.number(&format!("PuY{index}"))? })
    };
    Some([corner(0)?, corner(1)?, corner(2)?, corner(3)?])
}

fn faces<const N: usize>(indexes: &[usize], from: &[Point], to: &[Point]) -> Result<Vec<[usize; N]>> {
    let is_whole =
        from.len() == to.len() && indexes.len().is_multiple_of(N) && indexes.iter().all(|index| *index < from.len());
    if is_whole { Ok(indexes.as_chunks().0.to_vec()) } else { Err(malformed()) }
}

/// Perspective Warp.
#[apply(value)]
pub struct PerspectiveWarp {
    /// The corners of the planes as they were laid out.
    pub vertices: Vec<Point>,
    /// Where each goes.
    pub warped_vertices: Vec<Point>,
    /// Each plane, by the places of its corners in those lists.
    pub quads: Vec<[usize; 4]>,
    /// Where the smart object's corners were then.
    pub corners: Option<[Point; 4]>,
}

impl PerspectiveWarp {
    pub(super) fn read(settings: &Descriptor) -> Result<Self> {
        let [vertices, warped_vertices] =
            ["vertices", "warpedVertices"].map(|key| Vec::from_iter(settings.objects(key).filter_map(Point::read)));
        let indexes = settings.objects("quads").flat_map(|quad| quad.numbers("indices")).map(|index| index as usize);
        let quads = faces(&Vec::from_iter(indexes), &vertices, &warped_vertices)?;
        Ok(Self { vertices, warped_vertices, quads, corners: corners_in(settings) })
    }
}

/// Puppet Warp.
#[apply(value)]
pub struct PuppetWarp {
    /// The points of the mesh at rest.
    pub vertices: Vec<Point>,
    /// Where the pins have pulled each.
    pub warped_vertices: Vec<Point>,
    /// Each triangle, by the places of its corners in those lists.
    pub triangles: Vec<[usize; 3]>,
    /// Where the smart object's corners were then.
    pub corners: Option<[Point; 4]>,
}

impl PuppetWarp {
    pub(super) fn read(settings: &Descriptor) -> Result<Self> {
        let (vertices, warped_vertices, triangles) = Default::default();
        let mut all = Self { vertices, warped_vertices, triangles, corners: corners_in(settings) };
        for shape in settings.objects("puppetShapeList") {
            let cursor = |key| shape.data(key).map(|(bytes, at)| Cursor::new(bytes, at)).ok_or_else(malformed);
            let point = |cursor: &mut Cursor| Ok(Point { x: float(cursor)?.into(), y: float(cursor)?.into() });
            let points = |key| cursor(key).and_then(|mut all| all.list(all.remaining() as u64 / 8, point));
            let (from, to, mut indexes) =
                (points("originalVertexArray")?, points("deformedVertexArray")?, cursor("indexArray")?);
            let indexes = indexes.list(indexes.remaining() as u64 / 4, |cursor| Ok(word(cursor)? as usize))?;
            let first = all.vertices.len();
            all.triangles
                .extend(faces::<3>(&indexes, &from, &to)?.into_iter().map(|face| face.map(|index| first + index)));
            all.vertices.extend(from);
            all.warped_vertices.extend(to);
        }
        Ok(all)
    }
}

/// Liquify. The mesh itself is left in `settings`.
#[apply(value)]
pub struct Liquify {
    /// The mesh's cells in a row.
    pub columns: u32,
    /// Its rows.
    pub rows: u32,
    /// The pixels that it spans across.
    pub width: u32,
    /// The pixels that it spans down.
    pub height: u32,
}

impl Liquify {
    /// Its size, and a cursor at its first row.
    fn head(settings: &Descriptor) -> Result<(Self, Cursor<'_>)> {
        let mut cursor = settings.data("LqMe").map(|(bytes, at)| Cursor::new(bytes, at)).ok_or_else(malformed)?;
        let (mark, [version, columns, rows, .., height, width]) = (cursor.take(12)?, cursor.several::<u32, 13>(word)?);
        let is_known = mark == b"\0\0\0\x04yfqLhseM" && version == 2 && ![columns, rows, width, height].contains(&0);
        is_known.then_some((Self { columns, rows, width, height }, cursor)).ok_or_else(malformed)
    }

    pub(super) fn read(settings: &Descriptor) -> Result<Self> {
        Self::head(settings).map(|(mesh, _)| mesh)
    }

    /// For the middle of each cell, how many cells away across and down the picture is read.
    pub fn shifts(job: &Job, settings: &Descriptor) -> Result<[Buffer<f32>; 2]> {
        let (Self { columns, rows, .. }, mut cursor) = Self::head(settings)?;
        // Each row takes a word at least.
        let count = Some(u64::from(columns) * u64::from(rows)).filter(|_| rows as usize <= cursor.remaining() / 4);
        let count = count.ok_or_else(malformed)?;
        job.spend(count)?;
        let [mut across, mut down] = [job.alloc(count, "A Liquify mesh")?, job.alloc(count, "A Liquify mesh")?];
        for (across, down) in across.chunks_mut(columns as usize).zip(down.chunks_mut(columns as usize)) {
            // Runs of cells that stay alternate with runs of cells that move.
            let (mut at, mut moves) = (0usize, false);
            while at < across.len() {
                let end = at
                    .checked_add(word(&mut cursor)? as usize)
                    .filter(|end| *end <= across.len())
                    .ok_or_else(malformed)?;
                for cell in (at..end).take_while(|_| moves) {
                    (across[cell], down[cell]) = (float(&mut cursor)?, float(&mut cursor)?);
                }
                (at, moves) = (end, !moves);
            }
        }
        Ok([across, down])
    }
}
