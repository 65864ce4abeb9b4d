//! Warps and placements, as surfaces that say where each point lands.

mod envelope;
mod mesh;
mod presets;

pub use envelope::Envelope;
pub use mesh::{Mesh, Vertex};
