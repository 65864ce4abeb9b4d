//! The part of the canvas that a picture shows, and the size that it has.

use super::{Bitmap, ImageOptions, Origin, Picture, Samples, trim};
use crate::base::{Error, Job, Limit, Rect, Result};
use crate::model::Document;
use crate::model::metadata::Resolution;
use crate::render::zoom::Zoom;

#[derive(Clone, Copy)]
pub struct Framing {
    pub area: Rect,
    pub size: [usize; 2],
    /// Clear margins are still to be cut off the finished picture.
    pub is_cut_last: bool,
}

impl Framing {
    /// `bounds` is all that the picture has.
    pub fn choose<P: Picture>(
        job: &Job,
        document: &Document,
        picture: &mut P,
        bounds: Rect,
        options: &ImageOptions,
    ) -> Result<Self> {
        if let Some(framing) = options.framing {
            return Ok(framing);
        }
        let mut area = options.region.map_or(bounds, |region| region.intersect(bounds));
        if area.is_empty() && bounds == document.canvas() && options.region.is_none_or(|region| !region.is_empty()) {
            return Err(Error::out_of_range("Expected a region that overlaps the canvas"));
        }
        job.limits.check(Limit::Pixels, area.area(), "The picture")?;
        if options.trim == Some(true) && !area.is_empty() {
            // Margins are cheapest to cut off a finished picture, but only while it still shows them pixel for pixel.
            let whole = Self::of(job, area, options).ok().filter(|whole| whole.area == area && whole.is_plain());
            if let Some(whole) = whole.filter(|_| options.background.is_none() && options.scale.is_none()) {
                return Ok(Self { is_cut_last: true, ..whole });
            }
            area = trim::covered(job, picture, area, options.depth)?;
        }
        Self::of(job, if area.is_empty() { bounds.with_rows(bounds.top..bounds.top) } else { area }, options)
    }

    /// An area at the size that the options ask for.
    pub fn of(job: &Job, area: Rect, options: &ImageOptions) -> Result<Self> {
        if area.is_empty() || options.scale.is_some() {
            return Self::scaled(job, area, [options.scale.unwrap_or(1.0); 2], options);
        }
        let aspect = options.pixel_aspect_ratio.unwrap_or(1.0);
        let (area, width, height) = options.fit.place(area, options.width, options.height, aspect);
        Ok(Self { area, size: [width, height], is_cut_last: false })
    }

    /// One that is too large is refused before anything is drawn for it.
    pub fn scaled(job: &Job, area: Rect, factors: [f64; 2], options: &ImageOptions) -> Result<Self> {
        let side =
            |side: usize, factor: f64| if area.is_empty() { 0 } else { ((side as f64 * factor).round() as u64).max(1) };
        let (width, height) = (side(area.width(), factors[0]), side(area.height(), factors[1]));
        let pixels = width.saturating_mul(height);
        job.limits.check(Limit::Pixels, pixels, "The picture")?;
        job.limits.check(
            Limit::Memory,
            pixels.saturating_mul(4 * options.depth.sample_bytes() as u64),
            "The picture",
        )?;
        if width.max(height) > Rect::REACH as u64 / 16 {
            return Err(Error::out_of_range(format!("A picture cannot be {width} by {height} pixels")));
        }
        Ok(Self { area, size: [width as usize, height as usize], is_cut_last: false })
    }

    pub fn pixels(self) -> Rect {
        Rect::sized(self.size[0] as u32, self.size[1] as u32)
    }

    /// Whether it shows its area pixel for pixel.
    pub fn is_plain(self) -> bool {
        self.area.is_empty() || self.size == [self.area.width(), self.area.height()]
    }

    pub fn enlarges(self) -> bool {
        self.size[0] > self.area.width() || self.size[1] > self.area.height()
    }

    pub fn bitmap(self, job: &Job, document: &Document, source: Origin, samples: Samples) -> Result<Bitmap> {
        let Self { area, size: [width, height], .. } = self;
        let Resolution { horizontal, vertical } = document.resolution(&job.lenient_attempt())?;
        let per = |ppi: f64, new: usize, old: usize| if area.is_empty() { ppi } else { ppi * new as f64 / old as f64 };
        let resolution = Resolution {
            horizontal: per(horizontal, width, area.width()),
            vertical: per(vertical, height, area.height()),
        };
        Ok(Bitmap { left: area.left, top: area.top, width, height, source, resolution, area, samples })
    }

    /// Describes a bitmap that has only some of the pixels.
    pub(super) fn cut_to(self, kept: Rect, bitmap: Bitmap) -> Bitmap {
        let on_canvas = Zoom::onto(self.area, self.size, false).back(kept).inset(-1e-6);
        let area = if kept.is_empty() { Rect::default() } else { Rect::around(on_canvas) };
        Bitmap { left: area.left, top: area.top, width: kept.width(), height: kept.height(), area, ..bitmap }
    }
}
