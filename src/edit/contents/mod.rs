//! Smart objects: making them, and changing their contents and their filters.

mod adding;
mod commit;
mod filters;
mod fit;
mod redrawn;
mod source;

pub use adding::NewSmartObject;
pub use commit::ContentsEdit;
pub use fit::Fit;
pub use redrawn::Redrawn;
pub use source::{Given, Source};

use crate::base::{Error, Job, Result};
use crate::model::filters::DisplacementMap;
use crate::model::linked::LinkedFile;
use crate::model::smart_object::Placement;
use crate::model::{Document, NodeId};
use crate::render::placing::{Placing, is_placed_hard};
use crate::render::{Builder, ImageOptions};
use fit::Frame;

#[derive(Clone, Copy, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Interpolation {
    Bicubic,
    Nearest,
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ContentsOptions {
    pub fit: Fit,
    /// The name of the embedded file, without its extension.
    pub name: Option<String>,
    /// Without one, the contents are enlarged as the old ones were.
    pub interpolation: Option<Interpolation>,
}

pub fn replace(
    job: &Job,
    document: &Document,
    node: NodeId,
    (source, map): (Source, Option<DisplacementMap>),
    options: &ContentsOptions,
) -> Result<ContentsEdit> {
    let placement = document.placement_to_edit(job, node)?;
    let (id, old) = (&placement.id, document.linked_file(&placement.id).ok());
    let frame = Frame::of(&placement, old.and_then(|file| file.designed_shape));
    let (mut artwork, file) =
        source.load(job, document, |[width, height]| options.fit.size(frame, width, height).map(Into::into))?;
    let (size, resolution, drawing) = (artwork.size.map(|side| side as f64), file.resolution, ImageOptions::default());
    let is_hard = options.interpolation.map_or_else(
        || is_placed_hard(job, document, document.record(node)?),
        |way| Ok(way == Interpolation::Nearest),
    )?;

    let (builder, mut layers) = (Builder::plain(job, document, &drawing)?, Vec::new());
    for id in document.layers_showing(job, id) {
        let mut record = document.editable(id)?;
        Placement::store_contents(job, &mut record, size, resolution)?;
        record.displacement_map = map.clone().map(DisplacementMap::into_parts).or(record.displacement_map);
        builder.node.set(id);
        let warn = |error: Error| builder.warn(error);
        let placing =
            Placing::new(&builder, &record, is_hard, &warn).map_err(|error| error.within(document.label(&record)))?;
        layers.push((id, placing.placement().transform[0], Redrawn::new(&builder, &placing, Some(&mut artwork))?));
    }

    let old_name = old.map_or("Contents", |old| &old.info.name);
    let stem = options.name.as_deref().unwrap_or(old_name.rsplit_once('.').map_or(old_name, |(stem, _)| stem));
    let file = LinkedFile { designed_shape: frame.designed, is_hard: Some(is_hard), ..file.linked(id.clone(), stem) };
    Ok(ContentsEdit { file, size, resolution, map, layers })
}
