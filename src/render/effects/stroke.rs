//! The stroke effect: the shape grown outwards, or its outside grown inwards. Half-covered pixels count as edge.
//!
//! Unless it overprints, a stroke replaces all that the layer has put down, and blends with the backdrop and its shadows.

use super::overlay::Overlay;
use super::spread::{edge_distance, grown};
use super::{Effect, Order, Stage};
use crate::base::{Rect, Result, Sample};
use crate::model::effects::{self, StrokePosition};
use crate::render::blend::FULL;
use crate::render::scene::Builder;
use crate::render::surface::Surface;

/// Where a stroke lies.
#[derive(Clone, Copy)]
pub struct Band {
    position: StrokePosition,
    size: f32,
}

impl Band {
    pub fn new(builder: &Builder, settings: &effects::Stroke) -> Self {
        let size = settings.size * builder.zoom.for_size(settings.size).factor();
        // It is measured from the faintest pixels of the edge.
        let fringe = builder.fringe.get() * if settings.position == StrokePosition::Center { 2.0 } else { 1.0 };
        Self { position: settings.position, size: (size - fringe).max(size / 2.0) as f32 }
    }

    /// How far it lies outside the edge.
    pub fn outer(self) -> f32 {
        match self.position {
            StrokePosition::Outside => self.size,
            StrokePosition::Center => self.size / 2.0,
            StrokePosition::Inside => 0.0,
        }
    }

    pub fn reach(self) -> i32 {
        self.size.ceil() as i32 + 2
    }

    /// What it covers where the shape does not.
    pub fn beyond<'p>(self, stage: &Stage<'_, 'p>, area: Rect) -> Result<Surface<'p>> {
        Self { position: StrokePosition::Outside, size: self.outer() }.matte(stage, area)
    }

    /// What it covers of each whole pixel.
    pub fn covered<'p>(self, stage: &Stage<'_, 'p>, area: Rect) -> Result<Surface<'p>> {
        let (mut band, shape) =
            (self.matte(stage, area)?, stage.shape(area, self.position == StrokePosition::Outside)?);
        if self.position != StrokePosition::Center {
            band.alpha_mut().iter_mut().zip(shape.values.iter()).for_each(|(band, side)| *band *= side.unit());
        }
        Ok(band)
    }

    /// Where a shape burst is along its ramp, which starts and ends on the first pixels beyond the stroke.
    fn across(self, edge_distance: f32) -> f32 {
        match self.position {
            StrokePosition::Outside => (self.size + edge_distance) / (self.size + 1.0),
            StrokePosition::Center => (self.size / 2.0 + edge_distance) / (self.size + 2.0),
            StrokePosition::Inside => edge_distance / (self.size + 1.0),
        }
    }

    fn matte<'p>(self, stage: &Stage<'_, 'p>, area: Rect) -> Result<Surface<'p>> {
        let grow = |radius: f32, inverted| {
            let distance = stage.shape(area.grow(radius.ceil() as i32 + 1), inverted)?.distance(stage.painter.job)?;
            stage.painter.matte_from(&distance, area, |distance| grown(distance, radius))
        };
        if self.position != StrokePosition::Center {
            return grow(self.size, self.position == StrokePosition::Inside);
        }
        let (mut outwards, inwards) = (grow(self.size / 2.0, false)?, grow(self.size / 2.0, true)?);
        outwards.alpha_mut().iter_mut().zip(inwards.alpha()).for_each(|(value, other)| *value = value.min(*other));
        Ok(outwards)
    }
}

pub struct Stroke {
    band: Band,
    overlay: Overlay,
    overprint: bool,
    /// How far it lies outside the edge, on the canvas.
    margin: f64,
}

impl Stroke {
    pub fn new(builder: &Builder, settings: &effects::Stroke, anchor: kurbo::Point) -> Result<Self> {
        let overlay = Overlay::new(builder, &settings.fill, anchor, settings.blend_mode, settings.opacity)?;
        let margin = Band { position: settings.position, size: settings.size as f32 }.outer().into();
        // An opaque stroke hides whatever it would replace.
        let overprint = settings.overprint || overlay.is_opaque();
        Ok(Self { band: Band::new(builder, settings), overlay, overprint, margin })
    }

    fn paint(&self, stage: &Stage, sheet: Option<&Surface>, matte: &Surface, target: &mut Surface) -> Result<()> {
        if let Some(backdrop) = stage.backdrop.filter(|_| !self.overprint) {
            let mut stroked = backdrop.crop(stage.painter.job, matte.area)?;
            stage.painter.paint(&mut stroked, self.overlay.brush(sheet, FULL));
            target.mix(&stroked, 1.0, Some(matte));
        } else {
            stage.painter.paint(target, self.overlay.brush(sheet, (1.0, Some(matte))));
        }
        Ok(())
    }
}

impl Effect for Stroke {
    fn order(&self) -> Order {
        Order::Above
    }

    fn passes(&self) -> u8 {
        if self.band.position == StrokePosition::Center { 8 } else { 4 }
    }

    fn reach(&self) -> i32 {
        self.band.reach()
    }

    fn extent(&self, bounds: Rect) -> Rect {
        bounds.grow(self.band.outer().ceil() as i32)
    }

    fn needs_frame(&self) -> bool {
        self.overlay.needs_frame()
    }

    fn is_outer(&self) -> bool {
        self.band.position == StrokePosition::Outside
    }

    fn needs_backdrop(&self) -> bool {
        !self.overprint
    }

    fn draw(&self, stage: &Stage, outside: Option<&mut Surface>, inside: &mut Surface) -> Result<()> {
        let area = stage.area.intersect(self.extent(stage.bounds));
        if area.is_empty() || self.band.size == 0.0 {
            return Ok(());
        }
        // A gradient spans the stroke's own outer edge.
        let frame = stage.frame.inflate(self.margin, self.margin);
        let (matte, mut sheet) = (self.band.matte(stage, area)?, self.overlay.sheet(&Stage { frame, ..*stage }, area)?);
        if let Some((ramp, sheet)) = self.overlay.paint.across_stroke().zip(sheet.as_mut()) {
            let distance = edge_distance(stage.painter.job, stage.shape(area.grow(self.reach()), false)?)?;
            let places = stage.painter.matte_from(&distance, area, |distance| self.band.across(distance))?;
            sheet.alpha_mut().copy_from_slice(places.alpha());
            ramp.look_up(sheet);
        }
        if let Some(outside) = outside.filter(|_| self.band.position != StrokePosition::Inside) {
            self.paint(stage, sheet.as_ref(), &matte, outside)?;
        }
        if self.band.position != StrokePosition::Outside {
            self.paint(stage, sheet.as_ref(), &matte, inside)?;
        }
        Ok(())
    }
}
