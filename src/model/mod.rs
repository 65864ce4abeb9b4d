//! Records resolved into a tree of typed values.
//!
//! The records are the only state. A typed value is parsed from its block when asked for, and an edit writes the block
//! back, so what is saved is always what was read.

pub mod adjustment;
pub mod blending;
mod composite;
pub mod comps;
mod document;
pub mod effects;
mod filter_caches;
pub mod filters;
pub mod linked;
pub mod mask;
pub mod metadata;
mod node;
pub mod pattern;
pub mod shape;
pub mod slices;
pub mod smart_object;
pub mod text;
pub mod values;

pub use document::{CreateOptions, Document};
pub use node::{ColorLabel, LayerKind, Locks, Node, NodeId, NodeInfo, ROOT, Role, SECTION_KEYS, blend_mode_of};
