//! Smart objects (`SoLd`, `SoLE`, and `PlLd` before them), and the warps that they share with text.

use super::filters::{Filter, SmartFilter};
use super::values::slot::prelude::*;
use super::values::{Bounds, Point};
use crate::format::{Block, Cursor, Key, LayerRecord, Put};

pub const KEYS: [&Key; 4] = [b"SoLd", b"SoLE", b"PlLd", b"plLd"];

keyed! {
    /// A preset warp, or `'custom'` for a mesh.
    pub enum WarpStyle("warpStyle") {
        None = "warpNone",
        Custom = "warpCustom",
        Arc = "warpArc",
        ArcLower = "warpArcLower",
        ArcUpper = "warpArcUpper",
        Arch = "warpArch",
        Bulge = "warpBulge",
        ShellLower = "warpShellLower",
        ShellUpper = "warpShellUpper",
        Flag = "warpFlag",
        Wave = "warpWave",
        Fish = "warpFish",
        Rise = "warpRise",
        Fisheye = "warpFisheye",
        Inflate = "warpInflate",
        Squeeze = "warpSqueeze",
        Twist = "warpTwist",
        Cylinder = "warpCylinder",
    }
}

keyed! {
    /// The direction of lines of text, of a warp or of a guide.
    pub enum Orientation("Ornt") { Horizontal = "Hrzn" | "horizontal", Vertical = "Vrtc" | "vertical", }
}

/// A grid of Bézier patches, in the contents' own pixels.
#[apply(value)]
pub struct WarpMesh {
    /// Control points in a row.
    pub columns: usize,
    /// Rows of control points.
    pub rows: usize,
    /// The control points, row by row.
    pub points: Vec<Point>,
    /// Where the patches meet across the contents, edges included. Empty for one patch.
    pub column_edges: Vec<f64>,
    /// Where the patches meet down the contents, edges included. Empty for one patch.
    pub row_edges: Vec<f64>,
}

/// How text or a smart object is bent.
#[apply(value)]
pub struct Warp {
    /// The shape.
    pub style: WarpStyle,
    /// From -100 to 100.
    pub bend: f64,
    /// From -100 to 100.
    pub horizontal_distortion: f64,
    /// From -100 to 100.
    pub vertical_distortion: f64,
    /// The direction of a preset.
    pub orientation: Orientation,
    /// The area that is bent.
    pub bounds: Option<Bounds>,
    /// The mesh of a custom warp.
    pub mesh: Option<WarpMesh>,
    /// The parameters of a cylinder.
    pub values: Option<Vec<f64>>,
}

impl Warp {
    pub fn preset(style: WarpStyle, bend: f64) -> Self {
        let (horizontal_distortion, vertical_distortion, bounds, mesh, values) = Default::default();
        let orientation = Orientation::Horizontal;
        Self { style, bend, horizontal_distortion, vertical_distortion, orientation, bounds, mesh, values }
    }

    /// The descriptor of a preset, as text has it.
    pub fn describe(&self) -> Descriptor {
        Descriptor::new("warp")
            .with("warpStyle", Value::choice("warpStyle", self.style.id()))
            .with("warpValue", Value::Double(self.bend))
            .with("warpPerspective", Value::Double(self.horizontal_distortion))
            .with("warpPerspectiveOther", Value::Double(self.vertical_distortion))
            .with("warpRotate", Value::choice("Ornt", self.orientation.id()))
    }

    /// `None` where nothing is bent.
    pub fn read(job: &Job, warp: &Descriptor) -> Result<Option<Self>> {
        let style = read_field(job, warp, At("warpStyle"), "warp")?;
        let Some(style) = style.filter(|style| *style != WarpStyle::None) else { return Ok(None) };
        let number = |key| warp.number(key).unwrap_or(0.0);
        let mesh = warp.object("customEnvelopeWarp").and_then(|mesh| {
            let points = mesh.object("meshPoints")?;
            let points = points.numbers("Hrzn").into_iter().zip(points.numbers("Vrtc")).map(|(x, y)| Point { x, y });
            let side = |key, order| warp.number(key).or(warp.number(order)).unwrap_or(4.0) as usize;
            let edges = |key| mesh.object(key).map(|edges| edges.numbers(key)).unwrap_or_default();
            Some(WarpMesh {
                columns: side("deformNumCols", "uOrder"),
                rows: side("deformNumRows", "vOrder"),
                points: points.collect(),
                column_edges: edges("quiltSliceX"),
                row_edges: edges("quiltSliceY"),
            })
        });
        Ok(Some(Self {
            style,
            bend: number("warpValue"),
            horizontal_distortion: number("warpPerspective"),
            vertical_distortion: number("warpPerspectiveOther"),
            orientation: read_field(job, warp, At("warpRotate"), "warp")?.unwrap_or(Orientation::Horizontal),
            bounds: warp.object("bounds").map(Bounds::read),
            mesh,
            values: warp.get("warpValues").map(|_| warp.numbers("warpValues")),
        }))
    }
}

/// Where a smart object's contents are placed.
#[apply(value)]
pub struct Placement {
    /// The id of the contents among `doc.linkedFiles`. Layers with the same id share them.
    pub id: String,
    /// The contents' own width.
    pub width: f64,
    /// The contents' own height.
    pub height: f64,
    /// The contents' pixels per inch.
    pub resolution: Option<f64>,
    /// Where the corners land, clockwise from the top left.
    pub transform: [Point; 4],
    /// The same corners with perspective, which is where they show.
    pub perspective: [Point; 4],
    /// The bend applied before the transform.
    pub warp: Option<Warp>,
    /// The smart filters, in the order that they apply.
    pub filters: Vec<SmartFilter>,
}

fn corners(numbers: &[f64]) -> Option<[Point; 4]> {
    let pairs: &[[f64; 2]; 4] = numbers.as_chunks().0.try_into().ok()?;
    Some(pairs.map(|[x, y]| Point { x, y }))
}

impl Placement {
    pub fn of(job: &Job, record: &LayerRecord) -> Result<Option<Self>> {
        let Some(block) = record.first_block(&KEYS) else { return Ok(None) };
        let mut cursor = block.cursor();
        cursor.skip(8);
        if block.key.ends_with(b"lLd") {
            return Self::read_old(job, &mut cursor).map(Some);
        }
        let placed = Descriptor::read(job, &mut cursor)?;
        let transform = corners(&placed.numbers("Trnf")).ok_or_else(|| cursor.corrupt("The transform is missing"))?;
        let size = |key| placed.object("Sz  ").and_then(|size| size.number(key)).unwrap_or(0.0);
        let warp = placed.object("quiltWarp").or(placed.object("warp"));
        let stack = placed.object("filterFX");
        Ok(Some(Self {
            id: placed.text("Idnt").unwrap_or_default().into(),
            width: size("Wdth"),
            height: size("Hght"),
            resolution: placed.number("Rslt"),
            transform,
            perspective: corners(&placed.numbers("nonAffineTransform")).unwrap_or(transform),
            warp: warp.map(|warp| Warp::read(job, warp)).transpose()?.flatten(),
            filters: stack.map(|stack| SmartFilter::read_all(job, stack)).transpose()?.unwrap_or_default(),
        }))
    }

    /// Makes a layer's blocks describe an embedded picture of this width and height, in the same place as before.
    pub fn store_contents(job: &Job, record: &mut LayerRecord, size: [f64; 2], resolution: f64) -> Result<()> {
        const RASTER: i32 = 2;
        let Some(old) = Self::of(job, record)? else { return Ok(()) };
        let scale = [size[0] / old.width, size[1] / old.height].map(|by| if by.is_normal() { by } else { 1.0 });
        for block in record.blocks.iter_mut().filter(|block| KEYS.contains(&&block.key)) {
            let mut cursor = block.cursor();
            let mut head = cursor.take(8)?.to_vec();
            if block.key.ends_with(b"lLd") {
                let (id, [_page, _pages, smoothing, _kind]) = (cursor.pascal(1)?, cursor.several(Cursor::i32)?);
                head.pascal(&id, 1).i32(1).i32(1).i32(smoothing).i32(RASTER).raw(cursor.take(8 * 8 + 4)?);
                let mut warp = Descriptor::read(job, &mut cursor)?;
                scale_warp(&mut warp, scale);
                *block = Block::new(block.key, warp.to_bytes(&head));
                continue;
            }
            let mut placed = Descriptor::read(job, &mut cursor)?;
            for (key, value) in [("PgNm", 1), ("totalPages", 1), ("frameCount", 1), ("Type", RASTER), ("comp", -1)] {
                placed.get_mut(key).into_iter().for_each(|old| *old = Value::Integer(value));
            }
            let comps = placed.object_mut("compInfo").into_iter().flat_map(|comps| &mut comps.items);
            comps.for_each(|(_, comp)| *comp = Value::Integer(-1));
            let sides =
                Descriptor::new("Pnt ").with("Wdth", Value::Double(size[0])).with("Hght", Value::Double(size[1]));
            placed.set("Sz  ", Value::Object(sides));
            placed.set("Rslt", Value::Unit(*b"#Rsl", resolution));
            for key in ["warp", "quiltWarp"] {
                placed.object_mut(key).into_iter().for_each(|warp| scale_warp(warp, scale));
            }
            // `SoLE` is the same record for a file outside the document.
            *block =
                Block::new(*b"SoLd", placed.to_bytes(if &block.key == b"SoLE" { b"soLD\0\0\0\x04" } else { &head }));
        }
        Ok(())
    }

    /// The descriptor, which the oldest blocks lack.
    pub fn descriptor(job: &Job, record: &LayerRecord) -> Result<Option<Descriptor>> {
        let Some(mut cursor) = record.first_block(&KEYS[..2]).map(Block::cursor) else { return Ok(None) };
        cursor.skip(8);
        Descriptor::read(job, &mut cursor).map(Some)
    }

    /// Changes the descriptor, if there is one.
    pub fn rewrite(job: &Job, record: &mut LayerRecord, change: impl Fn(&mut Descriptor) -> Result<()>) -> Result<()> {
        for block in record.blocks.iter_mut().filter(|block| KEYS[..2].contains(&&block.key)) {
            let mut cursor = block.cursor();
            let (head, mut placed) = (cursor.take(8)?, Descriptor::read(job, &mut cursor)?);
            change(&mut placed)?;
            *block = Block::new(block.key, placed.to_bytes(head));
        }
        Ok(())
    }

    /// False where it picks a page, a layer comp or a frame of them.
    pub fn shows_contents_as_saved(job: &Job, record: &LayerRecord) -> Result<bool> {
        let Some(placed) = Self::descriptor(job, record)? else { return Ok(true) };
        let is_within = |(key, most): (&str, f64)| placed.number(key).is_none_or(|number| number <= most);
        Ok([("PgNm", 1.0), ("frameCount", 1.0), ("comp", 0.0)].into_iter().all(is_within))
    }

    /// The id that a layer's filter cache goes by, and whether it has filters.
    pub fn cache_id(job: &Job, record: &LayerRecord) -> Result<Option<(String, bool)>> {
        let placed = Self::descriptor(job, record)?;
        Ok(placed.and_then(|placed| Some((placed.text("placed")?.into(), placed.get("filterFX").is_some()))))
    }

    /// A Liquify mesh lies in the corner of the filter cache, whose bounds therefore have to stay.
    pub fn is_liquified(&self) -> bool {
        self.filters.iter().any(|filter| matches!(filter.parameters, Some(Filter::Liquify(_))))
    }

    fn read_old(job: &Job, cursor: &mut Cursor) -> Result<Self> {
        let id = String::from_utf8_lossy(&cursor.pascal(1)?).into();
        cursor.skip(16);
        let transform = cursor.several(|cursor| Ok(Point { x: cursor.real()?, y: cursor.real()? }))?;
        cursor.skip(4);
        let warp = Descriptor::read(job, cursor)?;
        let bounds = warp.object("bounds").map(Bounds::read).unwrap_or_default();
        let (width, height, warp) = (bounds.right - bounds.left, bounds.bottom - bounds.top, Warp::read(job, &warp)?);
        Ok(Self { id, width, height, resolution: None, transform, perspective: transform, warp, filters: Vec::new() })
    }
}

/// A warp is measured in its contents' pixels, so it has to follow their size.
fn scale_warp(warp: &mut Descriptor, [x, y]: [f64; 2]) {
    let scale = |value: &mut Value, by: f64| match value {
        Value::Units(_, numbers) => numbers.iter_mut().for_each(|number| *number *= by),
        _ => value.map(|number| number * by),
    };
    for (key, value) in &mut warp.items {
        match (&key.bytes[..], value) {
            (_, Value::Object(inner) | Value::Objects(_, inner)) => scale_warp(inner, [x, y]),
            (b"Hrzn" | b"Left" | b"Rght" | b"quiltSliceX", value) => scale(value, x),
            (b"Vrtc" | b"Top " | b"Btom" | b"quiltSliceY", value) => scale(value, y),
            // A cylinder starts with two of its corners.
            (b"warpValues", Value::List(values)) => {
                values.iter_mut().zip([x, y, x, y]).for_each(|(value, by)| scale(value, by))
            }
            _ => {}
        }
    }
}
