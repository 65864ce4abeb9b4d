//! What a path covers, as one SVG path where that can be, and else as a mask.

use super::Writer;
use super::markup::{self, Element};
use crate::base::Result;
use crate::model::mask::VectorMaskSettings;
use crate::model::values::path::{FillRule, PathOperation, Subpath};
use crate::raster::outline::{curves, is_filled_at_first, shapes_of};
use crate::render::mask::MaskSource;
use crate::render::scene::Item;
use kurbo::{BezPath, Shape as _};

/// Past this many shapes, no time is spent on finding that none overlap.
const MOST_COMPARED: usize = 500;

/// An outline that one fill rule covers.
pub struct Path {
    pub curves: BezPath,
    rule: FillRule,
    /// No part of its curves lies within what it covers.
    pub is_all_edge: bool,
}

impl Path {
    pub fn element(&self, rule_name: &str) -> Element {
        markup::path(&self.curves).with_some(rule_name, (self.rule == FillRule::EvenOdd).then_some("evenodd"))
    }

    /// `None` where the shapes cut or overlap each other in a way that no rule says.
    fn of(mask: &VectorMaskSettings) -> Option<Self> {
        use PathOperation::*;
        let shapes = Vec::from_iter(shapes_of(&mask.subpaths));
        let (first, rest) =
            shapes.split_first().filter(|(first, _)| !matches!(first[0].operation, Subtract | Intersect))?;
        let all = |operation| rest.iter().all(|shape| shape[0].operation == operation);
        let is_even_odd = shapes.iter().all(|shape| shape[0].fill_rule == FillRule::EvenOdd || shape.len() == 1);
        let are_apart = || {
            let boxes = Vec::from_iter(shapes.iter().map(|shape| curves(shape).bounding_box()));
            (0..boxes.len()).all(|index| !boxes[..index].iter().any(|other| other.overlaps(boxes[index])))
        };
        let whole = |rule| Some(Self { curves: curves(&mask.subpaths), rule, is_all_edge: true });
        if mask.inverted {
            None
        } else if rest.is_empty() {
            whole(first[0].fill_rule)
        } else if is_even_odd && (all(Exclude) || (all(Combine) && shapes.len() <= MOST_COMPARED && are_apart())) {
            whole(FillRule::EvenOdd)
        } else {
            let clockwise = |curve: BezPath| if curve.area() < 0.0 { curve.reverse_subpaths() } else { curve };
            let curves = mask.subpaths.iter().map(Subpath::curve).flat_map(clockwise).collect();
            (all(Combine) && shapes.len() == mask.subpaths.len()).then_some(Self {
                curves,
                rule: FillRule::NonZero,
                is_all_edge: false,
            })
        }
    }
}

impl Writer<'_> {
    pub(super) fn path_of(&self, mask: &VectorMaskSettings) -> Option<Path> {
        Path::of(mask).map(|path| Path { curves: self.to_file * path.curves, ..path })
    }

    /// A group that shows what `body` makes white.
    pub(super) fn masked_by(&mut self, body: &str) -> Element {
        let room = self.to_file.transform_rect_bbox(self.zoom.back(self.drawn));
        let mask = Element::new("mask").with("maskUnits", "userSpaceOnUse").within(room);
        Element::new("g").with("mask", self.definitions.add(mask, body))
    }

    pub(super) fn clipped_to(&mut self, path: &Path) -> Element {
        let clip = self.definitions.add(Element::new("clipPath"), &path.element("clip-rule").empty());
        Element::new("g").with("clip-path", clip)
    }

    /// A group that shows only within a crisp vector mask.
    pub(super) fn region(&mut self, mask: &VectorMaskSettings) -> Option<Element> {
        if mask.feather > 0.0 || mask.density < 1.0 {
            return None;
        } else if let Some(path) = self.path_of(mask) {
            return Some(self.clipped_to(&path));
        }
        let is_filled = is_filled_at_first(&mask.subpaths, mask.starts_filled);
        let [inside, outside] = if mask.inverted { ["#000", "#fff"] } else { ["#fff", "#000"] };
        let (sheet, mut body) = (self.sheet(), String::new());
        if is_filled {
            body += &sheet.clone().with("fill", inside).empty();
        }
        for (index, shape) in shapes_of(&mask.subpaths).enumerate() {
            let path = Path { curves: self.to_file * curves(shape), rule: shape[0].fill_rule, is_all_edge: true };
            match shape[0].operation {
                PathOperation::Exclude if index > 0 => return None,
                PathOperation::Intersect if index > MOST_COMPARED / 10 => return None,
                PathOperation::Intersect => body = self.clipped_to(&path).around(&body),
                PathOperation::Subtract => body += &path.element("fill-rule").with("fill", outside).empty(),
                _ => body += &path.element("fill-rule").with("fill", inside).empty(),
            }
        }
        let floor = if mask.inverted { sheet.with("fill", outside).empty() } else { String::new() };
        Some(self.masked_by(&(floor + &body)))
    }

    /// A group for each of an item's masks. A shape's vector mask is part of the shape.
    pub(super) fn masks(&mut self, item: &Item, is_shape: bool) -> Result<Vec<Element>> {
        let (job, document) = (self.builder.job, self.builder.document);
        let vector = VectorMaskSettings::of(job, document.record(item.node)?, document.header()).ok().flatten();
        let region = vector.filter(|mask| mask.enabled && !is_shape).and_then(|mask| self.region(&mask));
        let drawn = Vec::from_iter(item.masks.iter().filter(|mask| match mask.source {
            MaskSource::Vector(_) => !is_shape && region.is_none(),
            MaskSource::Pixels { .. } => !mask.is_clear(item.extent),
        }));
        let matte = (!drawn.is_empty()).then(|| self.matte(item, &drawn)).transpose()?;
        Ok(region.into_iter().chain(matte.map(|matte| self.masked_by(&matte))).collect())
    }
}
