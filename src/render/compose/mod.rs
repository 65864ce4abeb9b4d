//! Draws items onto a band of canvas.

mod blend_if;
mod content;
mod layer;
mod shape;
mod stored;
mod text_gamma;

pub use text_gamma::TextGamma;

use super::blend::{Brush, Lanes};
use super::scene::{Content, Context, Item, PlaneId};
use super::surface::{Pool, Surface, lerp, straight};
use crate::base::{Job, Rect, Result, Sample, simd, with_sample};
use crate::format::plane;
use crate::model::blending::Knockout;
use crate::model::values::BlendMode;
use crate::raster::grid::{Grid, convert_all};
use macro_rules_attribute::apply;
use std::cell::RefCell;

/// What a thread keeps from band to band.
#[derive(Default)]
pub struct Scratch {
    pool: Pool,
    lanes: RefCell<Box<Lanes>>,
    plane: RefCell<plane::Scratch>,
}

pub struct Painter<'a> {
    pub job: &'a Job,
    pub context: &'a Context,
    pub pool: &'a Pool,
    scratch: &'a Scratch,
}

/// What a knockout cuts down to. With none, it cuts down to transparency.
#[derive(Clone, Copy, Default)]
pub struct Floors<'f, 'a> {
    /// The canvas as the enclosing pass-through group found it.
    shallow: Option<&'f Surface<'a>>,
    /// The Background, unless an isolated group stands between.
    deep: Option<&'f Surface<'a>>,
}

impl<'a> Painter<'a> {
    pub fn new(job: &'a Job, context: &'a Context, scratch: &'a Scratch) -> Self {
        Self { job, context, pool: &scratch.pool, scratch }
    }

    pub fn colors(&self) -> usize {
        self.context.medium.space.channels()
    }

    pub fn paint(&self, canvas: &mut Surface, brush: Brush) {
        brush.paint(canvas, self.context.medium, &mut self.scratch.lanes.borrow_mut());
    }

    /// Reads the part of a plane at `bounds` that lies in `area`, into samples that cover `area`.
    pub fn decode(&self, plane: PlaneId, bounds: Rect, area: Rect, out: &mut [f32]) -> Result<()> {
        let (plane, part) = (&self.context.planes[plane], area.intersect(bounds));
        if part.is_empty() {
            return Ok(());
        }
        let mut scratch = self.scratch.plane.borrow_mut();
        let mut rows = plane.rows(
            self.job,
            (part.top - bounds.top) as usize..(part.bottom - bounds.top) as usize,
            &mut scratch,
        )?;
        let columns = bounds.span_of(part, bounds.top);
        // A wide layer is decoded whole, however little of it shows.
        self.job.spend((plane.width * part.height() / 16) as u64)?;
        with_sample!(plane.depth, T => part.rows().try_for_each(|y| {
            rows.next::<T>().map(|row| widen(&row[columns.clone()], &mut out[area.span_of(part, y)]))
        }))
    }

    /// A matte over `area` from a grid that covers it.
    pub fn matte_from<T: bytemuck::Pod>(
        &self,
        grid: &Grid<T>,
        area: Rect,
        convert: impl Fn(T) -> f32,
    ) -> Result<Surface<'a>> {
        let mut matte = self.pool.take(self.job, area, 0)?;
        for (y, out) in area.rows().zip(matte.alpha_mut().chunks_mut(area.width().max(1))) {
            convert_all(grid.row(area, y), out, &convert);
        }
        Ok(matte)
    }

    pub fn draw_all(&self, items: &[Item], canvas: &mut Surface<'a>, floors: Floors<'_, 'a>) -> Result<()> {
        if let [background, rest @ ..] = items
            && background.is_background
            && self.context.has_knockout
        {
            self.draw(background, canvas, floors)?;
            let floor = canvas.crop(self.job, canvas.area)?;
            return self.draw_all(rest, canvas, Floors { shallow: Some(&floor), deep: Some(&floor) });
        }
        items.iter().try_for_each(|item| self.draw(item, canvas, floors))
    }

    fn draw(&self, item: &Item, canvas: &mut Surface<'a>, floors: Floors<'_, 'a>) -> Result<()> {
        let area = canvas.area.intersect(item.extent);
        match &item.content {
            _ if area.is_empty() => Ok(()),
            Content::Adjustment(_) => self.adjust(item, canvas, area),
            Content::Group(children, None) if item.passes_through() => {
                self.pass_through(item, children, canvas, area, floors)
            }
            _ => {
                let mut layer = self.layer(item, area, None)?;
                if item.mode == BlendMode::PassThrough && item.children().iter().any(Item::sees_backdrop) {
                    self.blend_through(item, canvas, floors, &mut layer.pixels)?;
                }
                self.lay(item, layer, canvas, area, floors)
            }
        }
    }

    /// The children draw straight onto the backdrop, and opacity and masks mix the result with what was there.
    fn pass_through(
        &self,
        item: &Item,
        children: &[Item],
        canvas: &mut Surface<'a>,
        area: Rect,
        floors: Floors<'_, 'a>,
    ) -> Result<()> {
        let is_cut = children.iter().any(|child| !item.extent.contains(child.extent.intersect(canvas.area)));
        let (opacity, veil) = (item.opacity * item.fill, self.product(item.masks.iter(), area)?);
        if opacity == 1.0 && veil.is_none() && !is_cut && !self.context.has_knockout {
            return self.draw_all(children, canvas, floors);
        }
        let mut result = canvas.crop(self.job, area)?;
        self.draw_all(children, &mut result, Floors { shallow: Some(canvas), ..floors })?;
        canvas.mix(&result, opacity, veil.as_ref());
        Ok(())
    }

    /// A pass-through group that has to be flattened still blends with its backdrop, within its own shape. Its colour
    /// is what its children make of the backdrop, less the share of that which they leave uncovered. Under a
    /// fill opacity, its soft edges keep some of their own colour.
    fn blend_through(
        &self,
        item: &Item,
        canvas: &Surface<'a>,
        floors: Floors<'_, 'a>,
        pixels: &mut Surface<'a>,
    ) -> Result<()> {
        let (area, children) = (pixels.area, item.children());
        let (backdrop, mut alone) =
            (canvas.crop(self.job, area)?, self.pool.filled(self.job, area, self.colors(), 0.0)?);
        let mut result = backdrop.crop(self.job, area)?;
        self.draw_all(children, &mut result, Floors { shallow: Some(&backdrop), ..floors })?;
        self.draw_all(children, &mut alone, Floors::default())?;
        let unblended = |alpha: f32| straight((1.0 - item.fill) * (1.0 - alpha), 1.0 - item.fill * alpha);
        for (channel, plane) in pixels.split_mut().0.enumerate() {
            let seen = result.plane(channel).iter().zip(backdrop.plane(channel));
            for ((out, (result, below)), alpha) in plane.iter_mut().zip(seen).zip(alone.alpha()) {
                let blended = straight(result - below * (1.0 - alpha), *alpha);
                *out = self.context.medium.snap(lerp(blended, *out, unblended(*alpha)));
            }
        }
        Ok(())
    }

    /// An adjustment is a layer whose colour is the backdrop's, adjusted. It leaves the backdrop's alpha alone.
    fn adjust(&self, item: &Item, canvas: &mut Surface<'a>, area: Rect) -> Result<()> {
        let mut opaque = canvas.crop(self.job, area)?;
        opaque.unpremultiply();
        opaque.alpha_mut().fill(1.0);
        let layer = self.layer(item, area, Some(&opaque))?;
        self.lay(item, layer, &mut opaque, area, Floors::default())?;
        opaque.copy_plane(opaque.colors, canvas, canvas.colors);
        opaque.premultiply();
        (0..opaque.colors).for_each(|plane| canvas.copy_plane(plane, &opaque, plane));
        Ok(())
    }
}

impl Item {
    /// Whether its colour depends on what lies below it. An adjustment alone does not open a flattened group.
    pub fn sees_backdrop(&self) -> bool {
        match self.mode {
            BlendMode::PassThrough => self.children().iter().any(Self::sees_backdrop),
            mode => mode != BlendMode::Normal && !matches!(self.content, Content::Adjustment(_)),
        }
    }

    /// A pass-through group is flattened like any other once something needs its pixels as a whole.
    pub fn passes_through(&self) -> bool {
        let blending = &self.blending;
        self.mode == BlendMode::PassThrough
            && self.fill == 1.0
            && self.styles.is_empty()
            && self.clipped.is_empty()
            && self.cut_by.is_none()
            && blending.knockout == Knockout::None
            && blending.blend_if.is_empty()
            && blending.excluded_channels.is_empty()
    }
}

#[apply(simd)]
fn widen<T: Sample>(row: &[T], out: &mut [f32]) {
    // A float that is not a number would spread through every blend above it.
    let finite = |value: f32| if size_of::<T>() < 4 || value.abs() <= 1e30 { value } else { 0.0 };
    out.iter_mut().zip(row).for_each(|(out, sample)| *out = finite(sample.unit()));
}
