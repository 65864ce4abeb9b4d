//! What resolving a layer needs from the document: its colours, its patterns and its light, and a place for warnings.

use crate::base::{Error, Job, Rect, Result};
use crate::color::Profile;
use crate::format::LayerRecord;
use crate::model::Document;
use crate::model::metadata::GlobalLight;
use crate::model::text::{AntiAlias, TypeTool};
use crate::model::values::{Color, PatternReference};
use crate::raster::shape::Sampling;
use crate::render::blend::Medium;
use crate::render::compose::TextGamma;
use crate::render::contents::Embedded;
use crate::render::output::ImageOptions;
use crate::render::paint::Tile;
use crate::render::zoom::Zoom;
use crate::text::Fonts;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;
use std::sync::Arc;

/// How a scene is looked at.
#[derive(Clone, Copy)]
pub struct View {
    pub zoom: Zoom,
    /// The part of the scene that bears on the picture.
    pub window: Rect,
    /// Text is drawn from its fonts, where they are found.
    pub sets_text: bool,
}

impl View {
    pub const PLAIN: Self = Self { zoom: Zoom::NONE, window: Rect::EVERYWHERE, sets_text: false };
}

pub struct Builder<'a> {
    pub job: &'a Job,
    pub document: &'a Document,
    pub options: &'a ImageOptions,
    pub zoom: Zoom,
    pub window: Rect,
    pub(super) sets_text: bool,
    pub(super) fonts: RefCell<Option<Fonts<'a>>>,
    /// The contents of the last smart object, which its copies mostly follow.
    pub contents: RefCell<Option<Embedded>>,
    pub medium: Medium,
    pub profile: Arc<Profile>,
    pub light: GlobalLight,
    pub sampling: Sampling,
    /// The artboard being resolved, or else the canvas.
    pub page: Cell<Rect>,
    /// The node being resolved.
    pub node: Cell<usize>,
    /// About how far enlarging its pixels has spread its edges.
    pub fringe: Cell<f64>,
    tiles: RefCell<HashMap<usize, Arc<Tile>>>,
    gamma: OnceCell<Option<Arc<TextGamma>>>,
}

impl<'a> Builder<'a> {
    pub fn new(job: &'a Job, document: &'a Document, options: &'a ImageOptions, view: View) -> Result<Self> {
        let View { zoom, window, sets_text } = view;
        let (mode, depth) = (document.header().color_mode, document.header().depth);
        let space = if mode == crate::format::ColorMode::Indexed { document.picture_space() } else { mode.space() };
        // A broken profile is reported when the picture is converted, if it is.
        let profile = Some(document.profile(&job.lenient_attempt())?).filter(|profile| profile.space == space);
        Ok(Self {
            job,
            document,
            options,
            zoom,
            window,
            sets_text,
            fonts: RefCell::default(),
            contents: RefCell::default(),
            medium: Medium { space, depth },
            profile: profile.unwrap_or_else(|| Profile::get(space, depth, &[])),
            light: document.global_light(job)?,
            sampling: if zoom.is_none() && document.is_before_cs6(job)? { Sampling::Coarse } else { Sampling::Fine },
            page: Cell::new(document.canvas()),
            node: Cell::new(0),
            fringe: Cell::new(0.0),
            tiles: RefCell::default(),
            gamma: OnceCell::new(),
        })
    }

    /// For drawing parts of layers just as they lie on the canvas.
    pub fn plain(job: &'a Job, document: &'a Document, options: &'a ImageOptions) -> Result<Self> {
        Self::new(job, document, options, View::PLAIN)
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

    /// Text that the system smoothed in grey has its gamma already.
    pub fn text_gamma(&self, record: &LayerRecord) -> Result<Option<Arc<TextGamma>>> {
        let tool = TypeTool::of(self.job, record).ok().flatten();
        if tool.is_none_or(|tool| tool.text.choice("AntA") == Some(AntiAlias::Platform.id().as_bytes())) {
            return Ok(None);
        } else if let Some(known) = self.gamma.get() {
            return Ok(known.clone());
        }
        let power = self.options.text_gamma.map_or_else(|| self.document.text_gamma(self.job), Ok)?;
        let gamma = TextGamma::new(power, self.medium).map(Arc::new);
        if gamma.is_some() && self.options.text_gamma.is_none() && self.document.was_begun_before_cs6(self.job)? {
            let message =
                "The file was begun before Photoshop CS6, so its composite may show text as textGamma: false draws it";
            self.job.warn(Error::unsupported(message))?;
        }
        Ok(self.gamma.get_or_init(|| gamma).clone())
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
