//! What Photoshop needs of a file. Every save but an unedited one passes through here, so that no edit has to know.
//!
//! Each rule looks for one fault and mends it, and finds none in what Photoshop itself wrote. A mend that loses
//! something is a warning. docs/editing.md lists the rules with their evidence.

mod capabilities;
mod document;
mod records;
mod shapes;
mod smart_objects;
mod styles;
mod text;

use crate::base::{Error, Job, Result};
use crate::format::LayerRecord;
use crate::model::{Document, ROOT, Role};
use std::collections::BTreeSet;
use std::sync::Arc;

type Rule = fn(&mut Layer) -> Result<()>;

const LAYER_RULES: [Rule; 10] = [
    records::blend_mode,
    records::adjustment,
    records::mask,
    records::name,
    shapes::fill_key,
    shapes::path,
    styles::group_key,
    styles::descriptors,
    text::warp_box,
    records::padding,
];

/// A record while the rules look at it.
struct Layer<'a> {
    job: &'a Job,
    document: &'a Document,
    role: Role,
    record: Arc<LayerRecord>,
    /// A mend has changed the picture.
    looks_different: bool,
    /// The ids that the document needs clear patterns for.
    missing_patterns: &'a mut BTreeSet<String>,
}

impl Layer<'_> {
    fn edit(&mut self) -> &mut LayerRecord {
        Arc::make_mut(&mut self.record)
    }

    /// Notes that something else is saved in place of what the layer has.
    fn substitute(&mut self, message: String) -> Result<()> {
        self.looks_different = true;
        self.job.warn(Error::unsupported(message))
    }
}

/// Mends the tree. It comes before the previews are drawn, so that they show what is saved.
pub fn layers(job: &Job, document: &mut Document) -> Result<()> {
    document::give_transparency_a_layer(job, document)?;
    let (nodes, mut missing_patterns) = (Vec::from_iter(document.subtree(ROOT).skip(1)), BTreeSet::new());
    document::unique_ids(job, document, &nodes)?;
    for id in nodes {
        job.check()?;
        text::sizes(job, document, id)?;
        let (node, mut looks_different) = (&document.nodes[id], false);
        let mut mend = |record: &Arc<LayerRecord>, role| {
            let (looking, missing_patterns, record) = (job.lenient_attempt(), &mut missing_patterns, record.clone());
            let mut layer = Layer { job: &looking, document, role, record, looks_different: false, missing_patterns };
            LAYER_RULES.iter().try_for_each(|rule| looking.salvage(rule(&mut layer)).map(drop))?;
            looks_different |= layer.looks_different;
            let warnings = looking.warnings().into_iter().map(|warning| warning.within(document.label(&layer.record)));
            job.adopt(warnings).map(|()| layer.record)
        };
        let record = mend(&node.record, node.role)?;
        let divider = node.divider.as_ref().map(|divider| mend(divider, Role::Layer)).transpose()?;
        (document.nodes[id].record, document.nodes[id].divider) = (record, divider);
        if looks_different {
            document.mark_stale();
        }
    }
    styles::add_clear_patterns(job, document, missing_patterns)
}

/// Checks and mends the laid-out document, once its previews and its `records` are as they will be written.
pub fn file(job: &Job, document: &mut Document, records: usize) -> Result<()> {
    smart_objects::filter_caches(job, document)?;
    smart_objects::linked_files(job, document)?;
    document::deep_data(job, document)?;
    document::artboard_count(job, document)?;
    document::block_order(document);
    document::counts(job, document, records)
}
