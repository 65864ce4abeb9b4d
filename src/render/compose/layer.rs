//! Lays one layer on the canvas, with its clipped layers, its effects and its advanced blending.
//!
//! A pixel is two parts: the share that the layer's shape covers, and the rest. Each is built as if it were the whole
//! pixel, and only then are they mixed by the shape. So no effect is ever multiplied by the layer's alpha, fill opacity
//! touches the layer's own colour alone, and opacity fades the finished result.
//!
//! Overlays cover the clipped layers, unless they blend as a group with the layer and the clipped layers do not.

use super::content::{Layer, multiplied};
use super::{Floors, Painter};
use crate::base::{Rect, Result};
use crate::model::blending::Knockout;
use crate::model::values::BlendMode;
use crate::render::blend::{Brush, Colors, FULL};
use crate::render::effects::{Order, Stage};
use crate::render::scene::{Content, Item};
use crate::render::surface::Surface;

impl<'a> Painter<'a> {
    /// Whether it has effects, and nothing below it shows in the part of a pixel that it covers. Most such layers do.
    pub(super) fn hides_backdrop(&self, item: &Item) -> bool {
        let blending = &item.blending;
        !item.styles.is_empty()
            && !item.styles.needs_backdrop()
            && (item.mode, item.fill) == (BlendMode::Normal, 1.0)
            && !self.context.has_knockout
            && item.text_gamma.is_none()
            && item.stroked.is_none()
            && blending.transparency_shapes_layer
            && blending.blend_if.is_empty()
            && blending.excluded_channels.is_empty()
            && (blending.clipped_layers_as_group || item.clipped.is_empty())
    }

    /// For such a layer, its own pixels are the covered part and the canvas is the rest, so neither is copied.
    fn lay_in_place(&self, item: &Item, stage: &Stage, mut pixels: Surface<'a>, canvas: &mut Surface) -> Result<()> {
        let (shape, mut nowhere) = (pixels.matte(self.job)?, self.pool.take(self.job, Rect::default(), self.colors())?);
        let stage = &Stage { hidden: shape.opaque_core(), ..*stage };
        pixels.alpha_mut().fill(1.0);
        self.draw_all(&item.clipped, &mut pixels, Floors::default())?;
        item.styles.draw(Order::Below, stage, Some(canvas), &mut nowhere)?;
        item.styles.draw(Order::Interior, stage, None, &mut pixels)?;
        item.styles.draw(Order::Above, stage, Some(canvas), &mut pixels)?;
        let coverage = (1.0, Some(&shape));
        self.paint(canvas, Brush { colors: Colors::Of(&pixels), mode: BlendMode::Normal, strength: FULL, coverage });
        item.styles.draw(Order::OverAll, stage, None, canvas)
    }

    pub(super) fn lay(
        &self,
        item: &Item,
        layer: Layer<'a>,
        canvas: &mut Surface<'a>,
        area: Rect,
        floors: Floors<'_, 'a>,
    ) -> Result<()> {
        let (job, blending) = (self.job, &item.blending);
        let Layer { mut pixels, mut transparency, surroundings } = layer;
        let mut veil = self.product(item.masks.iter().filter(|mask| mask.hides_effects), area)?;
        if let Some(base) = &item.cut_by {
            veil = Some(multiplied(veil, self.shape(base, area)?));
        }
        let (bounds, frame, hidden) = (item.bounds, item.frame, Rect::default());
        let stage = Stage { painter: self, shape: surroundings.as_ref(), area, bounds, hidden, frame, backdrop: None };
        if self.hides_backdrop(item) {
            if item.opacity == 1.0 && veil.is_none() {
                return self.lay_in_place(item, &stage, pixels, canvas);
            }
            let mut result = canvas.crop(job, area)?;
            self.lay_in_place(item, &stage, pixels, &mut result)?;
            canvas.mix(&result, item.opacity, veil.as_ref());
            return Ok(());
        }
        if !blending.blend_if.is_empty() {
            transparency = Some(multiplied(transparency, self.blend_if(&blending.blend_if, &pixels, canvas)?));
        }
        let gamma = item.text_gamma.as_deref();
        let is_covered = !item.clipped.is_empty() || item.styles.has(Order::Interior) || item.fill < 1.0;
        let stroked = item.stroked.as_deref().filter(|shape| shape.is_bare || (is_covered && shape.can_split()));
        let clips_as_group = blending.clipped_layers_as_group;
        let is_plain = item.styles.is_empty()
            && gamma.is_none()
            && stroked.is_none()
            && blending.knockout == Knockout::None
            && blending.excluded_channels.is_empty()
            && (clips_as_group || item.clipped.is_empty());
        if is_plain && item.clipped.is_empty() && veil.is_none() {
            let (strength, coverage) = ((item.fill, transparency.as_ref()), (item.opacity, Some(&pixels)));
            self.paint(canvas, Brush { colors: Colors::Of(&pixels), mode: item.mode, strength, coverage });
            return Ok(());
        }

        let mut shape = pixels.matte(job)?;
        let mut line = None;
        if let Some(stroked) = stroked {
            let stored = pixels.crop(job, area)?;
            let line = line.insert(self.split_shape(stroked, item.frame, &mut pixels)?);
            if matches!(item.content, Content::Pixels(_)) {
                line.follow(stroked, &stored, &pixels);
            }
            transparency = Some(multiplied(transparency, line.filled.matte(job)?));
        }
        pixels.alpha_mut().fill(1.0);
        if clips_as_group {
            self.draw_all(&item.clipped, &mut pixels, Floors::default())?;
            if self.context.has_knockout && !item.clipped.is_empty() {
                pixels.unpremultiply();
                transparency = Some(multiplied(transparency, pixels.matte(job)?));
                pixels.alpha_mut().fill(1.0);
            }
        }
        if blending.interior_effects_as_group {
            item.styles.draw(Order::Interior, &stage, None, &mut pixels)?;
        }
        let own = Brush {
            colors: Colors::Of(&pixels),
            mode: item.mode,
            strength: (item.fill, transparency.as_ref()),
            coverage: FULL,
        };
        if is_plain {
            veil.inspect(|veil| shape.mask(veil));
            self.paint(canvas, Brush { coverage: (item.opacity, Some(&shape)), ..own });
            return Ok(());
        }

        let mut outside = canvas.crop(job, area)?;
        let floor = match blending.knockout {
            Knockout::None => Some(&*canvas),
            Knockout::Shallow => floors.shallow,
            Knockout::Deep => floors.deep,
        };
        let mut inside =
            floor.map_or_else(|| self.pool.filled(job, area, self.colors(), 0.0), |floor| floor.crop(job, area))?;
        item.styles.draw(Order::Below, &stage, Some(&mut outside), &mut inside)?;
        let is_shadowed =
            item.styles.has(Order::Below) && item.styles.needs_backdrop() && blending.knockout == Knockout::None;
        let shadowed = is_shadowed.then(|| inside.crop(job, area)).transpose()?;
        let stage = Stage { backdrop: Some(shadowed.as_ref().unwrap_or(canvas)), ..stage };
        // Under the text gamma, plain text is faded as its edges are.
        let fades_by_gamma = gamma.is_some() && item.styles.is_empty() && blending.knockout == Knockout::None;
        let is_faded = fades_by_gamma && item.mode == BlendMode::Normal;
        self.paint(&mut inside, if is_faded { Brush { strength: (1.0, transparency.as_ref()), ..own } } else { own });
        if !clips_as_group {
            self.draw_all(&item.clipped, &mut inside, floors)?;
        }
        if !blending.interior_effects_as_group {
            item.styles.draw(Order::Interior, &stage, None, &mut inside)?;
        }
        if let Some((stroked, line)) = stroked.zip(line) {
            self.paint_line(stroked, &line, &mut inside);
        }
        item.styles.draw(Order::Above, &stage, Some(&mut outside), &mut inside)?;
        match gamma {
            Some(gamma) if fades_by_gamma => {
                gamma.mix(&mut outside, &inside, item.opacity * if is_faded { item.fill } else { 1.0 }, &shape)
            }
            Some(gamma) => gamma.mix(&mut outside, &inside, 1.0, &shape),
            None => outside.mix(&inside, 1.0, Some(&shape)),
        }
        item.styles.draw(Order::OverAll, &stage, None, &mut outside)?;
        for channel in blending.excluded_channels.iter().map(|id| *id as usize).filter(|id| *id < self.colors()) {
            outside.copy_plane(channel, canvas, channel);
        }
        canvas.mix(&outside, if fades_by_gamma { 1.0 } else { item.opacity }, veil.as_ref());
        Ok(())
    }
}
