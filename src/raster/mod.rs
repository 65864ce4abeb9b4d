//! Tools on pixels and paths, which know no document: coverage, blurs, distances, warps and resampling.

pub mod artwork;
pub mod carry;
pub mod convolve;
pub mod field;
pub mod grid;
pub mod incoming;
pub mod neighbours;
pub mod outline;
pub mod picture;
pub mod planes;
pub mod png;
pub mod resample;
pub mod shape;
mod spans;
pub mod spline;
pub mod stretch;
pub mod stroke;
pub mod warp;
