//! How a new picture is fitted to a smart object's frame.

use crate::model::smart_object::Placement;
use crate::raster::warp::Envelope;

/// What becomes of a picture whose shape is not the frame's.
#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Fit {
    Contain,
    Cover,
    Fill,
}

/// A frame's width over its height.
#[derive(Clone, Copy)]
pub struct Frame {
    /// That of the designer's contents. A picture of this shape is stretched over the frame just as they were.
    pub designed: Option<f64>,
    /// That which shows unsqueezed. A frame in perspective or under a warp has none, unless its contents are far off.
    shown: Option<f64>,
}

impl Frame {
    pub fn shaped(shape: f64) -> Self {
        Self { designed: None, shown: Some(shape) }
    }

    /// `designed` is known where the contents are no longer the designer's.
    pub fn of(placement: &Placement, designed: Option<f64>) -> Self {
        let is_shape = |shape: &f64| shape.is_normal() && *shape > 0.0;
        let designed = designed.or(Some(placement.width / placement.height)).filter(is_shape);
        let [a, b, c, d] = placement.perspective.map(kurbo::Point::from);
        let (across, down) = (((b - a) + (c - d)) / 2.0, ((d - a) + (c - b)) / 2.0);
        let slack = 1e-3 * across.hypot().max(down.hypot());
        let is_rectangle = ((b - a) - (c - d)).hypot() <= slack && (a.distance(c) - b.distance(d)).abs() <= slack;
        let whole = kurbo::Rect::new(0.0, 0.0, placement.width, placement.height);
        let is_flat =
            placement.warp.as_ref().is_none_or(|warp| Envelope::new(warp, whole).is_ok_and(|it| it.is_flat()));
        let is_far_off = |shown: f64| designed.is_none_or(|designed| !(1.0 / 3.0..3.0).contains(&(shown / designed)));
        let shown = Some(across.hypot() / down.hypot()).filter(is_shape);
        Self { designed, shown: shown.filter(|shown| (is_rectangle && is_flat) || is_far_off(*shown)) }
    }
}

impl Fit {
    /// The size that the picture has to be padded or cropped to, if it does not do as it is.
    pub(super) fn size(self, frame: Frame, width: usize, height: usize) -> Option<(usize, usize)> {
        let is_shaped = |shape: f64| (height as f64 * shape - width as f64).abs() <= 0.5 * shape.max(1.0);
        let shape = frame.shown.filter(|_| !frame.designed.is_some_and(is_shaped)).or(frame.designed)?;
        let whole = |side: f64| (side.round() as usize).max(1);
        let (wide, tall) = (whole(height as f64 * shape), whole(width as f64 / shape));
        if self == Self::Fill || wide == width || tall == height {
            return None;
        }
        Some(if (wide > width) == (self == Self::Contain) { (wide, height) } else { (width, tall) })
    }
}
