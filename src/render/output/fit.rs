//! The size that a picture is shrunk to. It is never enlarged.

use crate::base::Rect;

/// As in sharp. Where the result is smaller than a box that must be filled, sharp finishes the job.
#[derive(Clone, Copy, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Fit {
    #[default]
    Inside,
    Outside,
    Contain,
    Cover,
    Fill,
}

impl Fit {
    /// The part of `area` that shows, and its new width and height.
    /// `aspect` is a pixel's width over its height.
    pub fn place(self, area: Rect, width: Option<u32>, height: Option<u32>, aspect: f64) -> (Rect, usize, usize) {
        // Pixels become square by shrinking the side along which they are shorter.
        let squeeze = [aspect.min(1.0), (1.0 / aspect).min(1.0)];
        let size = [area.width() as f64 * squeeze[0], area.height() as f64 * squeeze[1]];
        let scales = match [width.map(|side| f64::from(side) / size[0]), height.map(|side| f64::from(side) / size[1])] {
            [Some(across), Some(down)] => match self {
                Self::Inside | Self::Contain => [across.min(down); 2],
                Self::Outside | Self::Cover => [across.max(down); 2],
                Self::Fill => [across, down],
            },
            [across, down] => [across.or(down).unwrap_or(1.0); 2],
        };
        let mut area = area;
        if let (Self::Cover, Some(width), Some(height)) = (self, width, height) {
            let whole = [area.width() as f64, area.height() as f64];
            let kept = [0, 1].map(|axis| {
                (f64::from([width, height][axis]) / scales[axis] / squeeze[axis]).round().clamp(1.0, whole[axis])
            });
            let [left, top] = [0, 1].map(|axis| ((whole[axis] - kept[axis]) / 2.0) as i32);
            area = Rect::sized(kept[0] as u32, kept[1] as u32).shift(area.left + left, area.top + top);
            let [across, down] = [0, 1].map(|axis| (kept[axis] * squeeze[axis]).round().max(1.0) as usize);
            return (area, across.min(width as usize), down.min(height as usize));
        }
        let [width, height] = [0, 1].map(|axis| (size[axis] * scales[axis].min(1.0)).round().max(1.0) as usize);
        (area, width, height)
    }
}
