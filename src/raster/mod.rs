//! Tools on pixels and paths, which know no document: coverage, blurs, distances, warps and resampling.

pub mod grid;
pub mod outline;
pub mod picture;
pub mod planes;
pub mod resample;
pub mod shape;
mod spans;
pub mod spline;
pub mod stroke;
pub mod warp;
