//! Layer effects. Each makes a matte from the layer's shape, and paints through it onto the covered part of a pixel,
//! the uncovered part, or both. Those surfaces are premultiplied.

mod bevel;
mod contour;
mod glow;
mod overlay;
mod satin;
mod shadow;
mod spread;
mod stroke;

pub use spread::Softness;

use super::blend::{Brush, Colors, FULL, noise};
use super::compose::Painter;
use super::scene::{Banded, Builder};
use super::surface::Surface;
use super::zoom::Zoom;
use crate::base::{Rect, Result};
use crate::color::unit;
use crate::model::effects::Effects;
use crate::model::values::{BlendMode, Color, Fill, Solid};
use crate::raster::grid::Grid;

/// When an effect is painted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// Before the layer's own colour.
    Below,
    /// On it, or into it where interior effects blend as a group.
    Interior,
    Above,
    /// After the two parts are mixed.
    OverAll,
}

trait Effect: Send + Sync {
    fn order(&self) -> Order;

    /// How far from a pixel it looks at the shape.
    fn reach(&self) -> i32;

    /// Where it can paint, for a shape within `bounds`.
    fn extent(&self, bounds: Rect) -> Rect {
        bounds
    }

    /// How much larger than what it paints is the area that it works on.
    fn margin(&self) -> i32 {
        self.reach()
    }

    /// How many times it goes over that area.
    fn passes(&self) -> u8;

    fn needs_frame(&self) -> bool {
        false
    }

    fn needs_backdrop(&self) -> bool {
        false
    }

    /// Whether none of it shows where the layer is opaque.
    fn is_outer(&self) -> bool {
        self.order() == Order::Below
    }

    fn draw(&self, stage: &Stage, outside: Option<&mut Surface>, inside: &mut Surface) -> Result<()>;
}

/// What an effect is drawn from.
pub struct Stage<'a, 'p> {
    pub painter: &'a Painter<'p>,
    pub shape: Option<&'a Grid>,
    /// What is being drawn, and where the shape can be.
    pub area: Rect,
    pub bounds: Rect,
    /// A part of the area that the layer is known to hide.
    pub hidden: Rect,
    pub frame: kurbo::Rect,
    /// The canvas before the layer, with the shadows that the layer does not conceal, if an effect needs it.
    pub backdrop: Option<&'a Surface<'p>>,
}

impl<'p> Stage<'_, 'p> {
    /// The layer's shape over any rectangle within reach, or what it leaves uncovered.
    fn shape(&self, area: Rect, inverted: bool) -> Result<Grid> {
        let job = self.painter.job;
        let grid = self.shape.map_or_else(|| Grid::new(job, area), |shape| shape.crop(job, area))?;
        Ok(if inverted { grid.inverted() } else { grid })
    }

    /// A matte from a grid that covers `area`, through a contour.
    fn matte_through(
        &self,
        contour: &contour::Curve,
        grid: &Grid,
        area: Rect,
        convert: impl Fn(u16) -> f32,
    ) -> Result<Surface<'p>> {
        match contour.is_straight() {
            true => self.painter.matte_from(grid, area, convert),
            false => self.painter.matte_from(grid, area, |value| contour.at(convert(value))),
        }
    }
}

/// One colour, with how it is laid on.
#[derive(Clone, Copy)]
struct Ink {
    color: [f32; 4],
    mode: BlendMode,
    opacity: f32,
}

impl Ink {
    fn new(builder: &Builder, color: &Color, mode: BlendMode, opacity: f64) -> Self {
        Self { color: builder.color(color), mode, opacity: opacity as f32 }
    }

    fn paint(self, stage: &Stage, matte: &Surface, target: &mut Surface) {
        let strength = (self.opacity, Some(matte));
        stage
            .painter
            .paint(target, Brush { colors: Colors::Solid(self.color), mode: self.mode, strength, coverage: FULL });
    }
}

/// Whole pixels away from a light at `degrees`. Halves round away from zero.
pub fn offset(degrees: f64, distance: f64) -> (i32, i32) {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    let whole = |length: f64| (length * (1.0 + 1e-9)).round() as i32;
    (whole(-distance * cosine), whole(distance * sine))
}

/// The same in a scene: whole pixels, and the share of one that it goes back again.
fn zoomed_offset(zoom: Zoom, degrees: f64, distance: f64) -> ((i32, i32), [f32; 2]) {
    let (dx, dy) = offset(degrees, distance);
    let [dx, dy] = [f64::from(dx) * zoom.factors.x, f64::from(dy) * zoom.factors.y].map(|length| zoom.settled(length));
    ((dx.ceil() as i32, dy.ceil() as i32), [dx.ceil() - dx, dy.ceil() - dy])
}

fn noise_amount(builder: &Builder, amount: f64) -> Result<f32> {
    if amount > 0.0 {
        builder.approximated("an effect's noise has another grain than Photoshop's")?;
    }
    Ok(amount as f32)
}

fn add_noise(matte: &mut Surface, amount: f32) {
    let area = matte.area;
    let places = area.rows().flat_map(|y| (area.left..area.right).map(move |x| (x, y)));
    for (value, (x, y)) in matte.alpha_mut().iter_mut().zip(places).take(if amount > 0.0 { usize::MAX } else { 0 }) {
        *value = unit(*value + amount * (2.0 * noise(x, y) - 1.0) * f32::from(*value >= 1.0 / 510.0));
    }
}

/// A layer's enabled effects, bottom first.
#[derive(Default)]
pub struct Styles {
    effects: Vec<Box<dyn Effect>>,
    pub reach: i32,
}

impl Styles {
    pub fn new(builder: &Builder, all: &Effects, anchor: kurbo::Point) -> Result<Self> {
        let mut effects: Vec<Box<dyn Effect>> = Vec::new();
        macro_rules! add {
            ($list:expr, |$settings:ident| $effect:expr) => {
                for $settings in $list.iter().rev().filter(|settings| settings.enabled) {
                    effects.push(Box::new($effect?));
                }
            };
        }
        let overlay = |fill: Fill, mode, opacity| overlay::Overlay::new(builder, &fill, anchor, mode, opacity);
        add!(all.drop_shadow, |settings| shadow::Shadow::new(builder, settings, false));
        add!(all.outer_glow, |settings| glow::Glow::new(builder, settings, false));
        add!(all.pattern_overlay, |own| overlay(Fill::Pattern(own.pattern.clone()), own.blend_mode, own.opacity));
        add!(all.gradient_overlay, |own| overlay(Fill::Gradient(own.gradient.clone()), own.blend_mode, own.opacity));
        add!(all.color_overlay, |own| overlay(Fill::Solid(Solid { color: own.color }), own.blend_mode, own.opacity));
        add!(all.satin, |settings| satin::Satin::new(builder, settings));
        add!(all.inner_glow, |settings| glow::Glow::new(builder, settings, true));
        add!(all.inner_shadow, |settings| shadow::Shadow::new(builder, settings, true));
        add!(all.stroke, |settings| stroke::Stroke::new(builder, settings, anchor));
        add!(all.bevel, |settings| bevel::Bevel::new(builder, settings, &all.stroke, anchor));
        Ok(Self { reach: effects.iter().map(|effect| effect.reach()).max().unwrap_or(0), effects })
    }

    pub fn is_empty(&self) -> bool {
        self.effects.is_empty()
    }

    pub fn has(&self, order: Order) -> bool {
        self.effects.iter().any(|effect| effect.order() == order)
    }

    pub fn extent(&self, bounds: Rect) -> Rect {
        self.effects.iter().fold(bounds, |all, effect| all.union(effect.extent(bounds)))
    }

    pub fn cost(&self, drawn: Banded, bounds: Rect) -> f64 {
        // Passes start with the whole margin, and end with none.
        let cost = |effect: &dyn Effect| {
            let (own, passes) = (drawn.within(effect.extent(bounds)), f64::from(effect.passes()));
            passes * (own.pixels() + own.grow(effect.margin()).pixels()) / 2.0
        };
        self.effects.iter().map(|effect| cost(&**effect)).sum()
    }

    pub fn needs_frame(&self) -> bool {
        self.effects.iter().any(|effect| effect.needs_frame())
    }

    pub fn needs_backdrop(&self) -> bool {
        self.effects.iter().any(|effect| effect.needs_backdrop())
    }

    pub fn draw(
        &self,
        order: Order,
        stage: &Stage,
        mut outside: Option<&mut Surface>,
        inside: &mut Surface,
    ) -> Result<()> {
        for effect in self.effects.iter().filter(|effect| effect.order() == order) {
            let whole = stage.area.intersect(effect.extent(stage.bounds));
            let (rim, cost) =
                (whole.without(stage.hidden.intersect(whole)), |part: &Rect| part.grow(effect.margin()).area());
            let mut rim = rim.iter().filter(|part| !part.is_empty());
            if effect.is_outer()
                && !stage.hidden.intersect(whole).is_empty()
                && rim.clone().map(cost).sum::<u64>() < cost(&whole)
            {
                rim.try_for_each(|area| effect.draw(&Stage { area: *area, ..*stage }, outside.as_deref_mut(), inside))?;
            } else {
                effect.draw(stage, outside.as_deref_mut(), inside)?;
            }
        }
        Ok(())
    }
}
