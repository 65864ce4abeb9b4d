//! The core of psd-napi. Data goes one way through the modules, in the order that docs/architecture.md gives.

pub mod api;
pub mod base;
mod binding;
pub mod codec;
pub mod color;
pub mod edit;
pub mod engine_data;
pub mod export;
pub mod format;
pub mod model;
pub mod raster;
pub mod render;
pub mod save;
pub mod source;
pub mod text;
#[cfg(test)]
mod typescript;
