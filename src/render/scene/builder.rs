//! What resolving a layer needs from the document: its colours, its patterns and its light, and a place for warnings.

use crate::base::{Error, Job, Rect, Result};
use crate::color::Profile;
use crate::model::Document;
use crate::model::metadata::GlobalLight;
use crate::model::values::{Color, PatternReference};
use crate::render::blend::Medium;
use crate::render::paint::Tile;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::sync::Arc;

pub struct Builder<'a> {
    pub job: &'a Job,
    pub document: &'a Document,
    pub medium: Medium,
    pub profile: Arc<Profile>,
    pub light: GlobalLight,
    /// The artboard being resolved, or else the canvas.
    pub page: Cell<Rect>,
    /// The node being resolved.
    pub node: Cell<usize>,
    tiles: RefCell<HashMap<usize, Arc<Tile>>>,
}

impl<'a> Builder<'a> {
    pub fn new(job: &'a Job, document: &'a Document) -> Result<Self> {
        let (mode, depth) = (document.header().color_mode, document.header().depth);
        let space = if mode == crate::format::ColorMode::Indexed { document.picture_space() } else { mode.space() };
        // A broken profile is reported when the picture is converted, if it is.
        let profile = Some(document.profile(&job.lenient_attempt())?).filter(|profile| profile.space == space);
        Ok(Self {
            job,
            document,
            medium: Medium { space, depth },
            profile: profile.unwrap_or_else(|| Profile::get(space, depth, &[])),
            light: document.global_light(job)?,
            page: Cell::new(document.canvas()),
            node: Cell::new(0),
            tiles: RefCell::default(),
        })
    }

    pub fn warn(&self, error: Error) -> Result<()> {
        self.job.warn(error.within(self.document.label(self.document.record(self.node.get())?)))
    }

    pub fn approximated(&self, what: &str) -> Result<()> {
        self.warn(Error::unsupported(what))
    }

    pub fn color(&self, color: &Color) -> [f32; 4] {
        color.samples(&self.profile).map(|value| self.medium.snap(value))
    }

    pub fn tile(&self, wanted: &PatternReference) -> Result<Arc<Tile>> {
        let Some(index) = self.document.patterns.iter().position(|pattern| pattern.info.id == wanted.id) else {
            self.approximated(&format!(
                "the pattern {} is not in the document, and is not drawn",
                crate::base::quoted(&wanted.name)
            ))?;
            return Tile::clear(self.job).map(Arc::new);
        };
        if let Some(tile) = self.tiles.borrow().get(&index) {
            return Ok(tile.clone());
        }
        let tile = self.job.salvage(Tile::load(self.job, &self.document.patterns[index], &self.profile))?;
        let tile = Arc::new(tile.map_or_else(|| Tile::clear(self.job), Ok)?);
        self.tiles.borrow_mut().insert(index, tile.clone());
        Ok(tile)
    }
}
