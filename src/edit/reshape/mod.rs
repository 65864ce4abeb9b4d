//! Transforming nodes, and resizing and cropping the document, which are all one `Motion`.
//!
//! These change much and may fail late, so they are for a copy that is thrown away if they do.

mod canvas;
mod layers;
mod motion;
mod paints;

pub use motion::Motion;

use crate::base::{Error, Job, Limit, Rect, Result};
use crate::format::Header;
use crate::model::slices::Follow;
use crate::model::values::slot::check;
use crate::model::{Document, NodeId, ROOT};
use crate::raster::carry::whole_shift;
use crate::text::FontOptions;
use kurbo::Affine;

#[derive(Default, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ReshapeOptions {
    pub fonts: FontOptions,
    /// Effects, strokes, feathers and smart filters grow and shrink too.
    pub scale_effects: bool,
}

impl Document {
    pub fn transform(&mut self, job: &Job, id: NodeId, matrix: [f64; 6], options: &ReshapeOptions) -> Result<()> {
        self.editable(id)?;
        matrix.into_iter().try_for_each(|number| check("a transform's number", number, -1e8..=1e8).map(drop))?;
        // A sine that should be zero seldom is.
        let transform = Affine::new(
            matrix.map(|number| if (number - number.round()).abs() < 1e-9 { number.round() } else { number }),
        );
        if transform.determinant().abs() < 1e-9 {
            return Err(Error::out_of_range("Expected a transform that does not flatten the layer"));
        }
        if let Some((dx, dy)) = whole_shift(transform) {
            return self.translate(job, id, dx, dy);
        }
        let (old, ids) = (self.clone(), Vec::from_iter(self.subtree(id)));
        Motion::on(old.header(), transform).move_layers(job, (&old, self), &ids, options)?;
        let moved =
            Vec::from_iter(ids.iter().filter_map(|id| Some((self.nodes[*id].record.word(b"lyid")?, self.bounds(*id)))));
        self.follow_with_slices(job, |layer, _| {
            moved.iter().find(|(own, _)| *own == layer).map(|(_, to)| Follow::To(*to))
        })
    }

    /// A side that is left out keeps the shape.
    pub fn resize(&mut self, job: &Job, [width, height]: [Option<u32>; 2], options: &ReshapeOptions) -> Result<()> {
        let (old_width, old_height) = (f64::from(self.header().width), f64::from(self.header().height));
        let along = |given: Option<u32>, by: f64| given.map(|side| (f64::from(side) * by).round().max(1.0) as u32);
        let sides =
            width.or(along(height, old_width / old_height)).zip(height.or(along(width, old_height / old_width)));
        let (width, height) = sides.ok_or_else(|| Error::wrong_type("Expected a width or a height"))?;
        let transform = Affine::scale_non_uniform(f64::from(width) / old_width, f64::from(height) / old_height);
        self.move_all(job, [width, height], transform, options)
    }

    pub fn crop(&mut self, job: &Job, region: Rect) -> Result<()> {
        let region = Rect::new(region.left, region.top, region.right, region.bottom);
        if self.is_flat() && !self.canvas().contains(region) && self.check_can_have_layers().is_ok() {
            self.add_first_layer(job)?;
        }
        let shift = Affine::translate(-region.real().origin().to_vec2());
        self.move_all(job, [region.width() as u32, region.height() as u32], shift, &ReshapeOptions::default())
    }

    fn move_all(
        &mut self,
        job: &Job,
        [width, height]: [u32; 2],
        transform: Affine,
        options: &ReshapeOptions,
    ) -> Result<()> {
        let from = *self.header();
        if (width, height, transform) == (from.width, from.height, Affine::IDENTITY) {
            return Ok(());
        }
        let sides = 1..=from.format.longest_side().max(from.width).max(from.height);
        let to =
            Header { width: check("width", width, sides.clone())?, height: check("height", height, sides)?, ..from };
        job.limits.check(Limit::Pixels, to.canvas().area(), "The canvas")?;
        let (old, motion) = (self.clone(), Motion { transform, from, to, is_of_canvas: true });
        (self.outline.header, self.has_new_canvas, self.is_edited) = (to, true, true);
        motion.move_canvas(job, &old, self)?;
        // A node that was removed goes along too, since it can be put back.
        motion.move_layers(job, (&old, self), &Vec::from_iter(ROOT + 1..old.nodes.len()), options)
    }
}
