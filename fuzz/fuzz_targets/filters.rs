//! Any bytes as a smart object's `SoLd` block, whose warp and filters a small picture is then drawn through.
#![no_main]

use psd_napi::base::Depth;
use psd_napi::format::{ColorMode, LayerRecord};
use psd_napi::model::metadata::Resolution;
use psd_napi::model::{CreateOptions, Document};
use psd_napi::raster::artwork::Artwork;
use psd_napi::render::placing::Placing;
use psd_napi::render::{Builder, ImageOptions};
use psd_napi_fuzz::{coded, job, picture};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let color_mode = [ColorMode::Rgb, ColorMode::Grayscale, ColorMode::Cmyk][bytes.len() % 3];
    let resolution = Resolution { horizontal: 72.0, vertical: 72.0 };
    let (job, options) = (&job(), ImageOptions::default());
    let canvas = CreateOptions { width: 48, height: 40, color_mode, depth: Depth::Eight, resolution };
    let document = Document::create(job, &canvas, None).unwrap();
    let map = [0, 1].map(|start| picture()[start..][..16].to_vec().into());
    let mut record = LayerRecord { displacement_map: Some(([4, 4], map)), ..LayerRecord::default() };
    record.set_block(b"SoLd", bytes.to_vec());
    let builder = Builder::plain(job, &document, &options).unwrap();
    let mut artwork = Artwork::new(job, vec![picture().into()], Depth::Eight, [8, 8], true).unwrap();
    let left_out = |error| job.warn(error);
    let placing = Placing::new(&builder, &record, bytes.len().is_multiple_of(5), &left_out);
    coded(placing.and_then(|placing| placing.draw::<u8>(&mut artwork)));
});
