//! Colour, gradient and pattern overlays, which paint all of the covered part.

use super::{Effect, Order, Stage};
use crate::base::Result;
use crate::model::values::{BlendMode, Fill};
use crate::render::blend::{Amount, Brush, Colors, FULL};
use crate::render::paint::Paint;
use crate::render::scene::Builder;
use crate::render::surface::Surface;

pub struct Overlay {
    pub paint: Paint,
    mode: BlendMode,
    opacity: f32,
}

impl Overlay {
    pub fn new(builder: &Builder, fill: &Fill, anchor: kurbo::Point, mode: BlendMode, opacity: f64) -> Result<Self> {
        Ok(Self { paint: Paint::new(builder, fill, anchor)?, mode, opacity: opacity as f32 })
    }

    pub fn is_opaque(&self) -> bool {
        matches!(self.paint, Paint::Solid(_)) && self.mode == BlendMode::Normal && self.opacity == 1.0
    }

    /// The paint over `area`, unless it is one colour.
    pub fn sheet<'p>(&self, stage: &Stage<'_, 'p>, area: crate::base::Rect) -> Result<Option<Surface<'p>>> {
        if matches!(self.paint, Paint::Solid(_)) {
            return Ok(None);
        }
        let mut sheet = stage.painter.pool.take(stage.painter.job, area, stage.painter.colors())?;
        self.paint.cover(stage.frame, &mut sheet);
        Ok(Some(sheet))
    }

    pub fn brush<'a>(&self, sheet: Option<&'a Surface<'a>>, coverage: Amount<'a>) -> Brush<'a> {
        let solid = if let Paint::Solid(color) = self.paint { color } else { [0.0; 4] };
        Brush {
            colors: sheet.map_or(Colors::Solid(solid), Colors::Of),
            mode: self.mode,
            strength: (self.opacity, sheet),
            coverage,
        }
    }
}

impl Effect for Overlay {
    fn order(&self) -> Order {
        Order::Interior
    }

    fn passes(&self) -> u8 {
        0
    }

    fn reach(&self) -> i32 {
        0
    }

    fn needs_frame(&self) -> bool {
        self.paint.needs_frame()
    }

    fn draw(&self, stage: &Stage, _: Option<&mut Surface>, inside: &mut Surface) -> Result<()> {
        let sheet = self.sheet(stage, stage.area.intersect(stage.bounds))?;
        stage.painter.paint(inside, self.brush(sheet.as_ref(), FULL));
        Ok(())
    }
}
