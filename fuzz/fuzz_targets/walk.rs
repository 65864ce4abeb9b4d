//! The file walk, and every typed value.
#![no_main]

use psd_napi::model::adjustment::Adjustment;
use psd_napi::model::blending::{Artboard, Blending};
use psd_napi::model::effects::Effects;
use psd_napi::model::mask::{MaskSettings, VectorMaskSettings};
use psd_napi::model::shape::{LiveShape, ShapeStroke};
use psd_napi::model::smart_object::Placement;
use psd_napi::model::values::Fill;
use psd_napi_fuzz::{coded, job, open};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (Some(document), job) = (open(bytes), &job()) else { return };
    for (id, node) in document.nodes.iter().enumerate() {
        let record = &node.record;
        coded(document.info(id));
        coded(document.text(job, record));
        coded(Effects::of(job, record));
        coded(Adjustment::of(job, record));
        coded(Fill::of(job, record));
        coded(ShapeStroke::of(job, record));
        coded(LiveShape::of(job, record));
        coded(MaskSettings::of(record));
        coded(VectorMaskSettings::of(job, record, document.header()));
        coded(Placement::of(job, record));
        coded(Artboard::of(job, record));
        Blending::of(record);
    }
    coded(document.slices(job));
    coded(document.guides(job));
    coded(document.notes(job));
    coded(document.animation(job));
    coded(document.saved_paths(job));
    coded(document.extra_channels(job));
    coded(document.embedded_thumbnail(job));
    for comp in coded(document.layer_comps(job)).unwrap_or_default().iter().take(2) {
        coded(document.view(job, psd_napi::edit::View::Comp(comp.id)));
    }
});
