//! Text from its fonts and smart objects from their contents, for a scene that is larger than the canvas.
//! Where either cannot be had, the stored pixels are enlarged, and a warning says why.

use super::content::Found;
use super::{Builder, Content, Context, StoredPixels};
use crate::base::{Code, Error, Rect, Result, Sample, quoted, with_sample};
use crate::format::plane::{Compression, Encoder, Plane, Stored};
use crate::format::{Format, LayerRecord};
use crate::model::LayerKind;
use crate::raster::planes::Planes;
use crate::render::filters::FilterMask;
use crate::render::placing::{Drawn, Placing, is_placed_hard};
use crate::render::zoom::Zoom;
use crate::text::{self, Fonts, Placed};

/// Whether new glyphs lie where the stored ones do. If not, the layout has missed something.
fn lands_on(drawn: Rect, stored: Rect) -> bool {
    let slack = 3.max(stored.height().min(stored.width()) as i32 / 10);
    stored.is_empty() || (stored.grow(slack).contains(drawn) && drawn.grow(slack).contains(stored))
}

impl Builder<'_> {
    /// Whether stored pixels at `bounds` would show larger than they are.
    pub(super) fn enlarges(&self, bounds: Rect) -> bool {
        self.zoom.enlarges() && !self.zoom.rect(bounds).intersect(self.window).is_empty()
    }

    pub(super) fn warn_if_enlarged(&self, record: &LayerRecord, cause: Option<Error>) -> Result<()> {
        let since = cause.map(|cause| format!(", since {cause}")).unwrap_or_default();
        match self.enlarges(record.bounds) {
            true => self.approximated(&format!("it is enlarged from stored pixels{since}")),
            false => Ok(()),
        }
    }

    /// `None` where the stored pixels have to do.
    pub(super) fn afresh(&self, context: &mut Context, record: &LayerRecord, kind: LayerKind) -> Result<Option<Found>> {
        let drawn = match kind {
            LayerKind::Text if self.sets_text => self.lettering(record).and_then(|placed| {
                let filling = placed.filling(self.job, self.zoom.affine(), &self.profile)?;
                let bounds = filling.bounds();
                Ok(Found::new(Content::Text(filling), bounds))
            }),
            LayerKind::SmartObject if self.enlarges(record.bounds) => self.placed(context, record),
            _ => return self.warn_if_enlarged(record, None).map(|()| None),
        };
        match drawn {
            Err(cause) if cause.is_local() || cause.code() == Code::Limit => {
                self.warn_if_enlarged(record, Some(cause)).map(|()| None)
            }
            drawn => drawn.map(Some),
        }
    }

    /// A text layer's outlines. A local error says why they would not show what its pixels do.
    pub fn lettering(&self, record: &LayerRecord) -> Result<Placed> {
        let setting = self.job.lenient_attempt();
        let mut text =
            self.document.text(&setting, record)?.ok_or_else(|| Error::corrupt("its text cannot be read"))?;
        let (mut fonts, mut is_replaced) = (self.fonts.borrow_mut(), false);
        let fonts = match &mut *fonts {
            Some(fonts) => fonts,
            none => none.insert(Fonts::new(self.job, &self.options.fonts)?),
        };
        for run in text.runs.iter().filter(|run| run.shows()) {
            let missing = || Error::unsupported(format!("the font {} is not found", quoted(&run.font)));
            is_replaced |= fonts.is_replaced(&run.font)?.ok_or_else(missing)?;
        }
        let (lettering, fit) = text::set(&setting, &mut text, fonts, text::Room::ANY)?;
        let placed = lettering.placed(&setting, &text)?;
        // The designer may have left lines outside the box, and that is the first warning.
        if let Some(fault) = setting.warnings().into_iter().nth(fit.overflows.into()) {
            return Err(fault);
        }
        if !is_replaced && !lands_on(placed.bounds(), record.bounds) {
            return Err(Error::unsupported("its fonts do not set it as Photoshop did"));
        }
        if is_replaced && fit.overflows {
            setting.warnings().into_iter().try_for_each(|warning| self.warn(warning))?;
        }
        Ok(placed)
    }

    fn placed(&self, context: &mut Context, record: &LayerRecord) -> Result<Found> {
        let placing = Placing::new(self, record, is_placed_hard(self.job, self.document, record)?, &Err)?;
        with_sample!(self.medium.depth, S => {
            let Drawn { placed, filtered } = placing.draw_own::<S>()?;
            let mask = filtered.as_ref().map(|_| FilterMask::of(self, record)).transpose()?.flatten();
            let masked = mask.zip(filtered.as_ref()).map(|(mask, filtered)| mask.on_drawn(&placed, filtered)).transpose()?;
            self.held(context, masked.or(filtered).unwrap_or(placed), Zoom::NONE)
        })
    }

    /// A smart object's stored pixels under its filters' mask, if that holds any back.
    pub(super) fn with_filter_mask(&self, context: &mut Context, record: &LayerRecord) -> Result<Option<Found>> {
        let masked = FilterMask::of(self, record).and_then(|mask| {
            let held = |mask: FilterMask| with_sample!(self.medium.depth, S => self.held(context, mask.on_stored::<S>(record)?, self.zoom));
            mask.map(held).transpose()
        });
        masked.or_else(|error| self.warn(error.within("its filters' mask")).map(|()| None))
    }

    /// `zoom` leads from the planes to the scene.
    fn held<S: Sample>(&self, context: &mut Context, drawn: Planes<S>, zoom: Zoom) -> Result<Found> {
        let keep = |samples: &[S]| self.keep(context, bytemuck::cast_slice(samples), drawn.bounds);
        let mut planes = drawn.samples().into_iter().map(keep).collect::<Result<Vec<_>>>()?;
        let stored = StoredPixels { bounds: drawn.bounds, zoom, colors: planes.split_off(1), alpha: planes.pop() };
        Ok(Found::new(Content::Pixels(stored), zoom.rect(drawn.bounds)))
    }

    /// Packs a drawn plane, since all of a scene's are held until it is done.
    fn keep(&self, context: &mut Context, samples: &[u8], bounds: Rect) -> Result<usize> {
        let (job, depth) = (self.job, self.medium.depth);
        let mut encoder = Encoder::new(Compression::Rle, depth, Format::Psb, bounds.width());
        samples.chunks((bounds.width() * depth.sample_bytes()).max(1)).try_for_each(|row| encoder.push(job, row))?;
        let data = encoder.finish()?;
        context.leases.push(job.lease(data.len(), "A smart object's pixels")?);
        Ok(context.add(Plane::new(job, &Stored::Alone(data), bounds, depth, Format::Psb, "A smart object".into())?))
    }
}
