//! Warps and placements, as surfaces that say where each point lands.

mod envelope;
mod mesh;
mod net;
mod presets;
mod projection;

pub use envelope::{Envelope, hull_of};
pub use mesh::{Mesh, Vertex};
pub use projection::Projection;
