//! The files that names ask for, and the part of the canvas that Generator gives each.
//!
//! An asset is cut to the canvas and to its artboard, and padded to where its own masks show. The masks and effects of the
//! groups around it are left out. The layers clipped to it, and the adjustments above it, are not.

use super::names::{self, Page, Sizing, Wish};
use super::{Form, check_shows};
use crate::base::{Error, Job, Limit, Rect, Result, Sample, quoted, value};
use crate::model::blending::Artboard;
use crate::model::mask::{MaskSettings, VectorMaskSettings};
use crate::model::{Document, LayerKind, NodeId, ROOT};
use crate::raster::outline::curves;
use crate::render::{self, Bitmap, Framing, ImageOptions, Samples};
use kurbo::Shape as _;
use macro_rules_attribute::apply;
use std::collections::HashSet;

/// Each layer's files are multiplied by the defaults.
const MOST_ASSETS: u64 = 100_000;

/// @internal
/// It is of a node, or else of the document under a layer comp.
#[apply(value)]
pub struct AssetInfo {
    pub file: String,
    pub format: String,
    /// From 1 to 100, or for a PNG its bits.
    pub quality: Option<u32>,
    pub sizing: Sizing,
    pub node: NodeId,
    pub comp: Option<i32>,
}

/// What cannot be made is left out with a warning.
pub fn assets(job: &Job, document: &Document) -> Result<Vec<AssetInfo>> {
    let resolution = document.resolution(job)?.horizontal;
    let sound = |wishes: Vec<Result<Wish>>, label: &str| -> Result<Vec<Wish>> {
        wishes
            .into_iter()
            .filter_map(|wish| job.salvage(wish.map_err(|error| error.within(label))).transpose())
            .collect()
    };
    let nodes = document.subtree(ROOT).skip(1).map(|id| (id, &*document.nodes[id].record));
    let nodes = Vec::from_iter(nodes.map(|(id, record)| (id, None, document.name(record), document.label(record))));
    let mut defaults = Vec::new();
    for (list, label) in nodes.iter().filter_map(|(.., name, label)| Some((names::defaults(name, resolution)?, label)))
    {
        match defaults.is_empty() {
            true => defaults = sound(list, label)?,
            false => {
                job.warn(Error::unsupported(format!("{label} is ignored, since only one layer can give defaults")))?
            }
        }
    }
    let comps = document.layer_comps(job)?.into_iter().map(|comp| {
        let label = format!("The layer comp {}", quoted(&comp.name));
        (ROOT, Some(comp.id), comp.name, label)
    });
    let (mut assets, mut taken, mut leases) = (Vec::new(), HashSet::new(), Vec::new());
    for (node, comp, name, label) in nodes.into_iter().chain(comps) {
        for own in sound(names::files(&name, resolution), &label)? {
            let defaults = if comp.is_none() { &defaults[..] } else { &[] };
            let derived = defaults.iter().map(|default| own.under(default));
            for wish in derived.chain(defaults.is_empty().then(|| own.clone())) {
                job.check()?;
                let (file, Wish { sizing, quality, extension, .. }) = (wish.path(), wish);
                leases.push(job.lease(2 * file.len() as u64, "The assets")?);
                if leases.len() as u64 > MOST_ASSETS {
                    return Err(Error::unsupported(format!("The names ask for over {MOST_ASSETS} files")));
                } else if taken.insert(file.to_lowercase()) {
                    let format = extension.to_ascii_lowercase().replace("jpg", "jpeg");
                    assets.push(AssetInfo { file, format, quality, sizing, node, comp });
                } else {
                    job.warn(Error::unsupported(format!(
                        "{label}: {} is left out, since it is named twice",
                        quoted(&file)
                    )))?;
                }
            }
        }
    }
    Ok(assets)
}

/// The box of what a node's masks let through.
fn mask_bounds(job: &Job, document: &Document, node: NodeId) -> Result<Rect> {
    let record = document.record(node)?;
    let vector =
        document.part(job, record, "vector mask", |job| VectorMaskSettings::of(job, record, document.header()))?;
    let vector = vector.filter(|mask| mask.enabled && LayerKind::of(record) != LayerKind::Shape);
    let mut shown =
        vector.map(|mask| Rect::around(curves(&mask.subpaths).bounding_box().inset(-1e-3))).unwrap_or_default();
    let Some(mask) = document.part(job, record, "mask", |_| MaskSettings::of(record))?.filter(|mask| mask.enabled)
    else {
        return Ok(shown);
    };
    if mask.default_color > 0 && !mask.bounds().contains(document.canvas()) {
        return Ok(Rect::EVERYWHERE);
    }
    let Some(mut plane) = job.salvage(document.layer_plane(job, record, mask.channel))?.flatten() else {
        return Ok(shown);
    };
    let (mut rows, size) = (mask.bounds().rows(), plane.depth.sample_bytes());
    plane.scan(job, |row| {
        let (y, column) = (rows.next().unwrap_or_default(), |byte: usize| mask.left + (byte / size) as i32);
        if let Some((first, last)) = row.iter().position(|byte| *byte > 0).zip(row.iter().rposition(|byte| *byte > 0)) {
            shown = shown.union(Rect::new(column(first), y, column(last) + 1, y + 1));
        }
        Ok(true)
    })?;
    Ok(shown)
}

/// The options with their framing settled. A `scale` among them multiplies the size in the name.
pub(super) fn framed(
    job: &Job,
    document: &Document,
    node: NodeId,
    sizing: &Sizing,
    options: ImageOptions,
    form: Form,
) -> Result<ImageOptions> {
    let (record, by) = (document.record(node)?, options.scale.unwrap_or(1.0));
    let artboard = document.part(job, record, "artboard", |job| Artboard::of(job, record))?;
    let (options, has_sides) = (ImageOptions { is_asset: true, ..options }, sizing.width.or(sizing.height).is_some());
    let (area, is_padded) = match artboard {
        _ if node == ROOT => (document.canvas(), true),
        Some(artboard) => (artboard.bounds, true),
        None => {
            let page = document.page_of(job, node)?.intersect(document.canvas());
            let sets_text = form == Form::Svg || has_sides || by * sizing.scale.unwrap_or(1.0) > 1.0;
            let within = ImageOptions { region: Some(page), trim: Some(true), ..options.clone() };
            let covered = render::measure(job, document, node, &within, sets_text)?;
            check_shows(document, node, covered.is_empty())?;
            let masks = mask_bounds(job, document, node)?.intersect(page);
            (covered.union(masks), !masks.is_empty())
        }
    };
    let across = sizing.width.map(|width| width / area.width().max(1) as f64);
    let down = sizing.height.map(|height| height / area.height().max(1) as f64);
    let factors = [across.or(down), down.or(across)].map(|factor| by * factor.or(sizing.scale).unwrap_or(1.0));
    let framing = Framing::scaled(job, area, factors, &options)?;
    // An edge that covers a part of a pixel leaves a margin once it is enlarged.
    Ok(ImageOptions { framing: Some(Framing { is_cut_last: !is_padded && !has_sides, ..framing }), ..options })
}

impl Page {
    /// Where a picture lies on it.
    fn place(self, picture: &Bitmap) -> Rect {
        let start =
            |room: u32, side: usize, shift: i32| ((i64::from(room) - side as i64) / 2 + i64::from(shift)) as i32;
        let (left, top) = (start(self.width, picture.width, self.x), start(self.height, picture.height, self.y));
        Rect::sized(picture.width as u32, picture.height as u32).shift(left, top)
    }
}

pub(super) fn on_page(job: &Job, bitmap: Bitmap, page: Page) -> Result<Bitmap> {
    fn moved<T: bytemuck::Pod>(job: &Job, samples: &[T], from: Rect, to: Rect) -> Result<Vec<T>> {
        let (mut out, shared) = (job.alloc::<[T; 4]>(to.area(), "The picture")?, from.intersect(to));
        shared
            .rows()
            .for_each(|y| out[to.span_of(shared, y)].copy_from_slice(&samples.as_chunks().0[from.span_of(shared, y)]));
        Ok(out.into_vec().into_flattened())
    }
    let (from, to) = (page.place(&bitmap), Rect::sized(page.width, page.height));
    job.limits.check(Limit::Pixels, to.area(), "The picture")?;
    let samples = match &bitmap.samples {
        Samples::Eight(samples) => moved(job, samples, from, to)?.into(),
        Samples::Sixteen(samples) => moved(job, samples, from, to)?.into(),
        Samples::Float(samples) => moved(job, samples, from, to)?.into(),
    };
    Ok(Bitmap { width: to.width(), height: to.height(), samples, ..bitmap })
}

pub(super) fn svg_on_page(file: Bitmap, page: Page) -> Bitmap {
    let (Rect { left, top, .. }, Page { width, height, .. }) = (page.place(&file), page);
    let size = format!("width=\"{width}\" height=\"{height}\" viewBox=\"{} {} {width} {height}\"", -left, -top);
    let bytes =
        [format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {size}>\n").as_bytes(), file.samples.as_ref(), b"</svg>\n"]
            .concat();
    Bitmap { width: width as usize, height: height as usize, samples: bytes.into(), ..file }
}

/// Lays whatever is over 1% opaque on white.
pub(super) fn matted(mut bitmap: Bitmap) -> Bitmap {
    if let Samples::Eight(samples) = &mut bitmap.samples {
        for pixel in samples.as_chunks_mut::<4>().0.iter_mut().filter(|pixel| pixel[3] > 2) {
            let alpha = pixel[3].unit();
            *pixel = [pixel[0], pixel[1], pixel[2], 255].map(|level| u8::from_unit(1.0 - (1.0 - level.unit()) * alpha));
        }
    }
    bitmap
}
