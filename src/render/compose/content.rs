//! An item's own pixels, before they meet the canvas.

use super::{Floors, Painter};
use crate::base::{Rect, Result};
use crate::raster::grid::Grid;
use crate::render::mask::Mask;
use crate::render::paint::Paint;
use crate::render::scene::{Content, Item};
use crate::render::surface::Surface;

pub struct Layer<'a> {
    /// Straight colour, with the layer's shape as its alpha. It may leave out what lies beyond the item's bounds.
    pub pixels: Surface<'a>,
    /// The pixels' own transparency, where that is not part of the shape.
    pub transparency: Option<Surface<'a>>,
    /// The shape as far around as the effects look.
    pub surroundings: Option<Grid>,
}

impl<'a> Painter<'a> {
    /// `backdrop` is what an adjustment works on.
    pub(super) fn layer(&self, item: &Item, area: Rect, backdrop: Option<&Surface<'a>>) -> Result<Layer<'a>> {
        let around = area.grow(item.styles.reach).intersect(item.bounds);
        // A group is drawn once for both purposes, or nested effects would double the work at each level.
        let is_shared = matches!(item.content, Content::Group(..)) || item.styles.reach == 0;
        let drawn = if is_shared { around } else { area.intersect(item.bounds) };
        let mut pixels = self.content(item, drawn, self.colors(), backdrop)?;
        let transparency = self.apply_masks(item, &mut pixels)?;
        let mut surroundings = None;
        if item.styles.reach > 0 {
            let separate = (!is_shared).then(|| self.shape(item, around)).transpose()?;
            surroundings = Some(separate.as_ref().unwrap_or(&pixels).to_grid(self.job)?);
        }
        let area = if self.hides_backdrop(item) { area.intersect(item.bounds) } else { area };
        let transparency = transparency.map(|matte| matte.into_cropped(self.job, area)).transpose()?;
        Ok(Layer { pixels: pixels.into_cropped(self.job, area)?, transparency, surroundings })
    }

    /// The layer's shape, as the alpha of a surface that may have no colours.
    pub fn shape(&self, item: &Item, area: Rect) -> Result<Surface<'a>> {
        let mut shape = self.content(item, area.intersect(item.bounds), 0, None)?;
        self.apply_masks(item, &mut shape)?;
        shape.into_cropped(self.job, area)
    }

    /// Makes the alpha the layer's shape, and gives back any transparency that is not part of it.
    fn apply_masks(&self, item: &Item, pixels: &mut Surface<'a>) -> Result<Option<Surface<'a>>> {
        let transparency = (!item.blending.transparency_shapes_layer).then(|| pixels.matte(self.job)).transpose()?;
        if transparency.is_some() {
            pixels.alpha_mut().fill(1.0);
        }
        if let Some(masks) = self.product(item.masks.iter().filter(|mask| !mask.hides_effects), pixels.area)? {
            pixels.mask(&masks);
        }
        Ok(transparency)
    }

    /// The masks multiplied together, or `None` where they hide nothing.
    pub fn product<'m>(&self, masks: impl Iterator<Item = &'m Mask>, area: Rect) -> Result<Option<Surface<'a>>> {
        masks
            .filter(|mask| !area.is_empty() && !mask.is_clear(area))
            .try_fold(None, |product, mask| Ok(Some(multiplied(product, mask.matte(self, area)?))))
    }

    /// With `colors` of 0, only the alpha is wanted.
    fn content(&self, item: &Item, area: Rect, colors: usize, backdrop: Option<&Surface<'a>>) -> Result<Surface<'a>> {
        let job = self.job;
        match &item.content {
            _ if area.is_empty() => self.pool.take(job, area, colors),
            Content::Pixels(stored) => self.stored(stored, area, colors),
            Content::Text(filling) => {
                let mut pixels = self.pool.filled(job, area, colors, 0.0)?;
                let mut planes = Vec::from_iter(pixels.planes_mut());
                planes.rotate_right(1);
                filling.cover(job, area, &mut planes).map(|()| pixels)
            }
            Content::Fill(paint) => {
                let mut pixels = self.pool.take(job, area, colors)?;
                paint.cover(item.frame, &mut pixels);
                Ok(pixels)
            }
            Content::Shape => match &item.stroked {
                Some(shape) => self.stroked_shape(shape, item.frame, area),
                None => self.pool.filled(job, area, colors, 0.0),
            },
            Content::Adjustment(adjuster) => {
                let Some(backdrop) = backdrop else { return self.pool.filled(job, area, colors, 1.0) };
                let mut pixels = backdrop.crop(job, area)?;
                adjuster.apply(job, &mut pixels).map(|()| pixels)
            }
            Content::Group(children, background) => {
                let mut pixels = self.pool.filled(job, area, self.colors(), 0.0)?;
                if let Some(color) = background {
                    Paint::Solid(*color).cover(item.frame, &mut pixels);
                }
                self.draw_all(children, &mut pixels, Floors::default())?;
                pixels.unpremultiply();
                Ok(pixels)
            }
        }
    }
}

pub fn multiplied<'a>(product: Option<Surface<'a>>, mut matte: Surface<'a>) -> Surface<'a> {
    product.inspect(|product| matte.mask(product));
    matte
}
