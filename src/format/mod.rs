//! The file's records, each with its reader and writer side by side. Nothing here knows what a record means.

pub mod block;
mod cursor;
pub mod descriptor;
mod file;
pub mod filter_cache;
mod header;
mod layer;
mod layer_section;
pub mod mask;
mod output;
pub mod plane;
pub mod resource;

pub use block::Block;
pub use cursor::{Cursor, Put};
pub use file::Outline;
pub use header::{ColorMode, Format, Header};
pub use layer::{ChannelRecord, LayerRecord};
pub use layer_section::LayerSection;
pub use output::Output;
pub use resource::Resource;

/// A four-letter code, as the format uses for signatures, blocks and blend modes.
pub type Key = [u8; 4];

pub fn key_name(key: &[u8]) -> String {
    key.escape_ascii().to_string()
}
