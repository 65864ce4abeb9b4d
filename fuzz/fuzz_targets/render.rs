//! Every kind of picture.
#![no_main]

use psd_napi::model::ROOT;
use psd_napi::render::{self, ImageOptions};
use psd_napi_fuzz::{coded, job, open};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(document) = open(bytes) else { return };
    let (full, small) = (ImageOptions::default(), ImageOptions { width: Some(7), ..ImageOptions::default() });
    coded(render::image(&job(), &document, &small, || Ok(&document)));
    coded(render::render(&job(), &document, ROOT, &full));
    let large = ImageOptions { scale: Some(1.7), ..ImageOptions::default() };
    coded(render::render(&job(), &document, ROOT, &large));
    coded(render::svg(&job(), &document, ROOT, &full));
    let last = document.nodes.len() - 1;
    coded(render::render(&job(), &document, last, &small));
    coded(render::layer_pixels(&job(), &document, last, &full));
    coded(render::mask_pixels(&job(), &document, last, &small));
    coded(render::pattern_pixels(&job(), &document, 0, &small));
});
